//! Remembers which coordinates have occurred together, for meshes on lattices and from CAD programs.

use crate::entropy::learned::ABSENT;
use crate::positions::{MAX_COORDINATE, Point};

#[derive(Clone, Copy)]
struct Slot {
    check: u32,
    /// The latest different values, the newest first.
    values: [i32; 3],
}

pub(super) struct Repeats {
    slots: Vec<Slot>,
    shift: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Key {
    /// The other end of an edge from this coordinate, on the same axis, upwards or downwards.
    Step(i32, bool),
    /// A point with this coordinate on this other axis.
    Beside(usize, i32),
    /// A point with these coordinates on the next two axes.
    Line(i32, i32),
}

impl Repeats {
    pub fn new(vertex_count: usize) -> Self {
        let bits = (vertex_count.max(1).ilog2() + 4).min(18);
        Self { slots: vec![Slot { check: 0, values: [ABSENT; 3] }; 1 << bits], shift: 64 - bits }
    }

    #[inline(always)]
    fn place(&self, axis: usize, key: Key) -> (usize, u32) {
        let (kind, first, second) = match key {
            Key::Step(from, up) => (usize::from(up), from, 0),
            Key::Beside(other, value) => (2 + other, value, 0),
            Key::Line(first, second) => (5, first, second),
        };
        let word =
            (u64::from(first as u32) << 32 | u64::from(second as u32)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let hash = (word ^ word >> 32 ^ (3 * kind + axis + 1) as u64).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        ((hash >> self.shift) as usize, (hash >> 16) as u32)
    }

    /// The values that `key` has had, the nearest to `expected` first.
    #[inline(always)]
    pub fn get(&self, axis: usize, key: Key, expected: i64) -> [i32; 3] {
        let (place, check) = self.place(axis, key);
        let slot = self.slots[place];
        if slot.check != check {
            return [ABSENT; 3];
        }
        let expected = expected.clamp(0, MAX_COORDINATE.into()) as i32;
        let rank =
            |k: usize| u64::from(slot.values[k].abs_diff(expected)) << 32 | u64::from(slot.values[k] as u32);
        let [a, b, c] = [rank(0), rank(1), rank(2)];
        let (low, high) = (a.min(b), a.max(b));
        [low.min(c) as i32, low.max(c).min(high) as i32, high.max(c) as i32]
    }

    #[inline(always)]
    fn put(&mut self, axis: usize, key: Key, value: i32) {
        let (place, check) = self.place(axis, key);
        let slot = &mut self.slots[place];
        let [first, second, third] = if slot.check == check { slot.values } else { [ABSENT; 3] };
        let values = [
            value,
            if value == first { second } else { first },
            if value == first || value == second { third } else { second },
        ];
        *slot = Slot { check, values };
    }

    /// Notes a new point and the ends of its gate.
    #[inline(always)]
    pub fn add(&mut self, point: Point, ends: [Point; 2]) {
        for axis in 0..3 {
            let (second, third, value) = ((axis + 1) % 3, (axis + 2) % 3, point[axis]);
            self.put(axis, Key::Beside(second, point[second]), value);
            self.put(axis, Key::Beside(third, point[third]), value);
            self.put(axis, Key::Line(point[second], point[third]), value);
            for end in ends {
                let other = end[axis];
                if other != value {
                    self.put(axis, Key::Step(other, value > other), value);
                    self.put(axis, Key::Step(value, other > value), other);
                }
            }
        }
    }
}
