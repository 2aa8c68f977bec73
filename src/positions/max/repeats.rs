//! Remembers which coordinates have occurred together, for meshes on lattices and from CAD programs.

use std::hint::select_unpredictable;

use crate::entropy::learned::ABSENT;
use crate::positions::Point;

/// The table has at most this many bits, so that it stays in the cache.
const MAX_BITS: u32 = 15;

#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    /// The two latest different values, the newer first.
    values: [i32; 2],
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

impl Key {
    #[inline(always)]
    fn hash(self, axis: usize) -> u32 {
        let (kind, word) = match self {
            Self::Step(from, up) => (usize::from(up), from),
            Self::Beside(other, value) => (2 + other, value),
            Self::Line(first, second) => (5, first.wrapping_mul(0x2C1B_3C6D).wrapping_add(second)),
        };
        let salt = ((3 * kind + axis + 1) as u32).wrapping_mul(0x297A_2D39);
        (word as u32 ^ salt).wrapping_mul(0x9E37_79B1)
    }
}

impl Repeats {
    pub fn new(vertex_count: usize) -> Self {
        let bits = (vertex_count.max(1).ilog2() + 4).min(MAX_BITS);
        Self { slots: vec![Slot { hash: 0, values: [ABSENT; 2] }; 1 << bits], shift: 32 - bits }
    }

    /// The values that `key` has had, the nearer to `expected` first.
    #[inline(always)]
    pub fn get(&self, axis: usize, key: Key, expected: i32) -> [i32; 2] {
        let hash = key.hash(axis);
        let slot = self.slots[(hash >> self.shift) as usize];
        let [newer, older] = select_unpredictable(slot.hash == hash, slot.values, [ABSENT; 2]);
        select_unpredictable(
            older.abs_diff(expected) < newer.abs_diff(expected),
            [older, newer],
            [newer, older],
        )
    }

    #[inline(always)]
    fn put(&mut self, axis: usize, key: Key, value: i32) {
        let hash = key.hash(axis);
        let slot = &mut self.slots[(hash >> self.shift) as usize];
        let older = select_unpredictable(slot.values[0] == value, slot.values[1], slot.values[0]);
        *slot = Slot { hash, values: [value, select_unpredictable(slot.hash == hash, older, ABSENT)] };
    }

    /// Notes a new point and the ends of its gate.
    #[inline(always)]
    pub fn add(&mut self, point: Point, [a, b]: [Point; 2]) {
        for axis in 0..3 {
            let (second, third, value) = ((axis + 1) % 3, (axis + 2) % 3, point[axis]);
            self.put(axis, Key::Beside(second, point[second]), value);
            self.put(axis, Key::Beside(third, point[third]), value);
            self.put(axis, Key::Line(point[second], point[third]), value);
            let other = select_unpredictable(a[axis] == value, b[axis], a[axis]);
            if other != value {
                self.put(axis, Key::Step(other, value > other), value);
                self.put(axis, Key::Step(value, other > value), other);
            }
        }
    }
}
