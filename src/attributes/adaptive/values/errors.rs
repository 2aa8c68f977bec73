//! Codes cells against their predictions, expecting errors as large as those nearby.

use super::{Field, Flips};
use crate::entropy::context::{SizedNumbers, level};
use crate::entropy::range::Coder;

/// Columns beyond these share the models of the last.
const COLUMNS: usize = 4;
/// Larger sizes share the last two levels, since only their half-octave matters.
const LEVELS: usize = 20;
/// How the error of the column before compared with its expectation: none yet, zero, small, or large with
/// either sign.
const SURPRISES: usize = 5;

pub(super) struct Errors {
    residuals: SizedNumbers<2>,
    pub flips: Flips,
    width: usize,
    /// For each cell, a running mean of the errors on the way to it, in sixteenths.
    sizes: Vec<u64>,
    site: usize,
    near: [usize; 2],
    surprise: usize,
}

impl Errors {
    pub fn new(field: &Field) -> Self {
        let columns = field.width.min(COLUMNS);
        Self {
            residuals: SizedNumbers::new(field.effort, [columns * LEVELS * SURPRISES, LEVELS]),
            flips: Flips::default(),
            width: field.width,
            sizes: vec![0; field.walk.len() * field.width],
            site: 0,
            near: [0; 2],
            surprise: 0,
        }
    }

    /// A site that is not coded passes on the sizes of `source`.
    pub fn inherit(&mut self, site: usize, source: usize) {
        self.sizes.copy_within(source * self.width..(source + 1) * self.width, site * self.width);
    }

    #[inline(always)]
    pub fn begin(&mut self, site: usize, near: [usize; 2]) {
        (self.site, self.near, self.surprise) = (site, near, 0);
    }

    /// Codes `cell` against `guess` with the statistics of `column`.
    #[inline(always)]
    pub fn code(&mut self, coder: &mut impl Coder, column: usize, guess: i64, cell: i64) -> i64 {
        let size = |site: usize| self.sizes[site * self.width + column];
        let expected =
            (3 * (size(self.near[0]) + size(self.near[1])) + 2 * size(self.site.saturating_sub(1))) / 8;
        let level = level(expected);
        let class = if level < LEVELS { level } else { LEVELS - 2 + level % 2 };
        let contexts = [(column.min(COLUMNS - 1) * LEVELS + class) * SURPRISES + self.surprise, class];
        let pivot = (level as u32 / 2).saturating_sub(4).max(1);
        let error = self.residuals.code(coder, &contexts, pivot, cell.wrapping_sub(guess));
        let size = 16 * error.unsigned_abs().min(1 << 56);
        self.sizes[self.site * self.width + column] = (size + expected) / 2;
        self.surprise = match size {
            0 => 1,
            _ if size <= expected => 2,
            _ => 3 + usize::from(error < 0),
        };
        guess.wrapping_add(error)
    }
}
