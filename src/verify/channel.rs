//! An attribute of the original beside its decoded counterpart.

use std::ops::Range;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::mesh::{Attribute, Layout, NONE, ValueType, Values, each_number_type};

/// The two sides of everything that is compared.
pub const ORIGINAL: usize = 0;
pub const DECODED: usize = 1;

/// How far a value may have moved.
#[derive(Clone, Copy, PartialEq)]
pub enum Tolerance {
    Exact,
    /// Each number by this much.
    Within(f64),
    /// The unit vector of the first three numbers by `turn`, and their length by the share `stretch`.
    Direction {
        turn: f64,
        stretch: f64,
    },
}

#[derive(Clone, Copy)]
pub struct Channel<'a> {
    pub sides: [&'a Attribute; 2],
    pub tolerance: Tolerance,
}

pub fn describe(attribute: &Attribute) -> String {
    format!("the {} attribute {:?}", attribute.domain.name(), attribute.name)
}

/// A hash of `hash` followed by `more`.
#[inline]
pub fn mix(hash: u64, more: u64) -> u64 {
    let product = u128::from(hash.rotate_left(23) ^ more ^ 0x2d35_8dcc_aa6c_78a5) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}

/// The longest side of the box around the finite rows.
pub fn longest_side(attribute: &Attribute) -> f64 {
    let side = |lane: usize| {
        let numbers = (lane..attribute.values.len())
            .step_by(attribute.width)
            .filter_map(|at| attribute.values.number(at));
        let (low, high) = numbers
            .filter(|x| x.is_finite())
            .fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)));
        high - low
    };
    (0..attribute.width).map(side).fold(0.0, f64::max)
}

#[inline]
fn bytes(values: &Values, places: Range<usize>) -> &[u8] {
    each_number_type!(values, list => bytemuck::cast_slice(&list[places]), _ => &[])
}

impl<'a> Channel<'a> {
    /// The error says how the two differ in kind.
    pub fn new(
        original: &'a Attribute,
        decoded: &'a Attribute,
        tolerance: Tolerance,
    ) -> Result<Self, String> {
        let kind = |found: &Attribute| format!("{} x {}", found.values.value_type().name(), found.width);
        if kind(original) != kind(decoded) {
            return Err(format!("{} is {} and not {}", describe(original), kind(decoded), kind(original)));
        }
        if original.role != decoded.role {
            return Err(format!("{} has another meaning", describe(original)));
        }
        Ok(Self { sides: [original, decoded], tolerance })
    }

    /// A hash of the values that `item` has.
    #[inline]
    pub fn identity(&self, side: usize, item: usize) -> u64 {
        let attribute = self.sides[side];
        match (&attribute.values, attribute.places(item)) {
            (Values::Text(texts), places) => {
                texts[places].iter().fold(1, |seed, text| xxh3_64_with_seed(text.as_bytes(), seed))
            }
            (numbers, places) => xxh3_64_with_seed(bytes(numbers, places), 0),
        }
    }

    /// A hash that is equal for items that fit each other.
    #[inline]
    pub fn digest(&self, side: usize, item: usize) -> u64 {
        if self.tolerance == Tolerance::Exact { self.identity(side, item) } else { 0 }
    }

    /// Whether the original's item `a` may have become the decoded item `b`.
    #[inline]
    pub fn fits(&self, a: usize, b: usize) -> bool {
        let [original, decoded] = self.sides;
        let (a, b) = (original.places(a), decoded.places(b));
        if let (Values::Text(these), Values::Text(those)) = (&original.values, &decoded.values) {
            return these[a] == those[b];
        }
        if bytes(&original.values, a.clone()) == bytes(&decoded.values, b.clone()) {
            return true;
        }
        let mut rows = a.clone().zip(b.clone()).step_by(original.width);
        self.tolerance != Tolerance::Exact && a.len() == b.len() && rows.all(|(a, b)| self.row_fits([a, b]))
    }

    fn number(&self, side: usize, at: usize) -> f64 {
        self.sides[side].values.number(at).unwrap_or(0.0)
    }

    /// The share by which rounding to its type may move a number.
    fn epsilon(&self) -> f64 {
        if self.sides[ORIGINAL].values.value_type() == ValueType::F32 {
            f32::EPSILON.into()
        } else {
            4.0 * f64::EPSILON
        }
    }

    /// The direction and the length of the three numbers from `at` on.
    fn direction(&self, side: usize, at: usize) -> ([f64; 3], f64) {
        let vector = [0, 1, 2].map(|lane| self.number(side, at + lane));
        let length = vector.iter().map(|x| x * x).sum::<f64>().sqrt();
        (if length.is_normal() { vector.map(|x| x / length) } else { vector }, length)
    }

    fn row_fits(&self, starts: [usize; 2]) -> bool {
        let is_within = |lane: usize, error: f64| {
            let [a, b] = [ORIGINAL, DECODED].map(|side| self.number(side, starts[side] + lane));
            a.to_bits() == b.to_bits()
                || a.is_finite() && (a - b).abs() <= error + (a.abs() + error) * self.epsilon()
        };
        let width = self.sides[ORIGINAL].width;
        match self.tolerance {
            Tolerance::Exact => false,
            Tolerance::Within(error) => (0..width).all(|lane| is_within(lane, error)),
            Tolerance::Direction { turn, stretch } => {
                let [(a, before), (b, after)] =
                    [ORIGINAL, DECODED].map(|side| self.direction(side, starts[side]));
                let slack = 4.0 * self.epsilon();
                // A length within a hundredth of 1 is that of a unit vector with few digits.
                let is_unit = (before - 1.0).abs() <= 0.01 && (after - 1.0).abs() <= slack;
                (0..3).map(|lane| (a[lane] - b[lane]).powi(2)).sum::<f64>().sqrt() <= turn + slack
                    && (is_unit || (before - after).abs() <= before * (stretch + slack))
                    && (3..width).all(|lane| is_within(lane, 0.0))
            }
        }
    }

    /// A point for the values of `item`, which moves by at most [`Self::reach`] on each axis.
    pub fn place(&self, side: usize, item: usize) -> [f64; 3] {
        let places = self.sides[side].places(item);
        match self.tolerance {
            Tolerance::Exact => [0.0; 3],
            Tolerance::Within(_) => {
                [0, 1, 2].map(|lane| places.clone().nth(lane).map_or(0.0, |at| self.number(side, at)))
            }
            Tolerance::Direction { .. } => self.direction(side, places.start).0,
        }
    }

    pub fn reach(&self) -> f64 {
        match self.tolerance {
            Tolerance::Exact => 0.0,
            // Rounding to the type picks the nearest number, and the original is one, so it at most doubles a move.
            Tolerance::Within(error) => 2.01 * error,
            Tolerance::Direction { turn, .. } => turn + 4.0 * self.epsilon(),
        }
    }

    /// The rows of each side's table that no item has.
    pub fn unused_rows(&self) -> [Attribute; 2] {
        self.sides.map(|attribute| {
            let mut unused = Vec::new();
            if let Layout::Indexed(rows) = &attribute.layout {
                let mut used = vec![false; attribute.row_count()];
                rows.iter().filter(|&&row| row != NONE).for_each(|&row| used[row as usize] = true);
                unused.extend((0..attribute.values.len()).filter(|at| !used[at / attribute.width]));
            }
            attribute.with_data(attribute.values.gather(unused.into_iter()), Layout::Direct)
        })
    }
}
