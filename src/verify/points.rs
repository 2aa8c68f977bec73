//! Finds the candidates of items that lie in space, through a grid of cells.

use super::channel::{Channel, DECODED, ORIGINAL, mix};
use super::matching::{Candidates, Kinds, Odd};

/// Items of both sides that each have a point.
pub trait Points: Sync {
    fn count(&self, side: usize) -> usize;
    fn place(&self, side: usize, item: usize) -> [f64; 3];
    /// How far a point may have moved on each axis.
    fn reach(&self) -> f64;
    /// A hash that is equal for items that fit each other.
    fn digest(&self, side: usize, item: usize) -> u64;
    /// A hash of all that a decoded item has.
    fn identity(&self, item: usize) -> u64;
    fn fits(&self, original: usize, decoded: usize) -> bool;
}

/// Which decoded items each original one may be.
pub struct Near {
    pub kinds: Kinds,
    pub candidates: Candidates,
}

impl Near {
    /// The error is an item that is left over, however the others are paired.
    pub fn find(points: &impl Points) -> Result<Self, Odd> {
        // Cells of this size hold few points, and a search seldom needs more than two of them. They are shifted so
        // that round numbers do not lie on their borders.
        let (reach, scale) = (points.reach(), 1.0 / (10.0 * points.reach()));
        let is_exact = |x: f64| reach == 0.0 || !x.is_finite();
        let cell = |x: f64, shift: f64| {
            if is_exact(x) { x.to_bits() as i64 } else { ((x + shift) * scale + 0.37).floor() as i64 }
        };
        let key =
            |digest: u64, cell: [i64; 3]| cell.iter().fold(digest, |hash, &index| mix(hash, index as u64));
        let home =
            |item| key(points.digest(DECODED, item), points.place(DECODED, item).map(|x| cell(x, 0.0)));
        let kinds = Kinds::new(points.count(DECODED), home, |item| points.identity(item));

        let candidates = Candidates::new(points.count(ORIGINAL), |item, found| {
            let (place, digest) = (points.place(ORIGINAL, item), points.digest(ORIGINAL, item));
            let span = |axis: usize| {
                let low = cell(place[axis], -reach);
                low..=cell(place[axis], reach).min(low.saturating_add(2))
            };
            for x in span(0) {
                for y in span(1) {
                    for z in span(2) {
                        let kinds = kinds.with_key(key(digest, [x, y, z]));
                        found.extend(kinds.iter().filter(|&&kind| points.fits(item, kind as usize)));
                    }
                }
            }
            if found.len() > 1 {
                let distance =
                    |kind: u32| squared_distance(place, points.place(DECODED, kind as usize)).to_bits();
                found.sort_unstable_by_key(|&kind| (distance(kind), kind));
                found.dedup();
            }
        });
        candidates.share_out(&kinds)?;
        Ok(Self { kinds, candidates })
    }

    #[inline]
    pub fn fits(&self, original: u32, decoded: u32) -> bool {
        self.candidates.of(original as usize).contains(&self.kinds.first[decoded as usize])
    }
}

/// Coordinates that are not finite count for nothing.
#[inline]
pub fn squared_distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    (0..3).filter(|&axis| a[axis].is_finite()).map(|axis| (a[axis] - b[axis]) * (a[axis] - b[axis])).sum()
}

/// The rows of two tables.
impl Points for Channel<'_> {
    fn count(&self, side: usize) -> usize {
        self.sides[side].row_count()
    }

    fn place(&self, side: usize, row: usize) -> [f64; 3] {
        self.place(side, row)
    }

    fn reach(&self) -> f64 {
        self.reach()
    }

    fn digest(&self, side: usize, row: usize) -> u64 {
        self.digest(side, row)
    }

    fn identity(&self, row: usize) -> u64 {
        self.identity(DECODED, row)
    }

    fn fits(&self, original: usize, decoded: usize) -> bool {
        self.fits(original, decoded)
    }
}
