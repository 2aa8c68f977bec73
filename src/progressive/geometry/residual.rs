//! Codes a coordinate, given where it is expected and how far off that is likely to be.
//!
//! Lattice points are ranked by their distance from the expectation. The rank is cut into buckets whose
//! width follows the expected error, so one learned shape serves all scales.

use super::super::arithmetic::{limit, log2};
use crate::entropy::models::BitModel;
use crate::entropy::range::Coder;
use crate::entropy::{unzigzag, zigzag};

/// So many buckets have the first width. Each later one is twice as wide as the one before.
const EVEN_BUCKETS: usize = 6;
const BUCKETS: usize = 40;
/// Errors under two steps are told apart by half octaves, and by where the expectation lies in its cell.
const CLASSES: usize = 12 * 3;

#[derive(Clone)]
pub(super) struct Residuals {
    beyond: [[BitModel; BUCKETS]; CLASSES],
}

impl Default for Residuals {
    fn default() -> Self {
        Self { beyond: [[BitModel::default(); BUCKETS]; CLASSES] }
    }
}

impl Residuals {
    /// Codes `value`, which is expected at `mean` with a mean absolute error of `spread`.
    #[inline(always)]
    pub fn code(&mut self, coder: &mut impl Coder, mean: f32, spread: f32, value: i32) -> i32 {
        const FAR: f32 = (1 << 30) as f32;
        let mean = limit(mean, -FAR, FAR);
        let nearest = (mean + 0.5f32.copysign(mean)) as i32;
        let lean = mean - nearest as f32;
        let sign = if lean > 0.0 { -1 } else { 1 };
        let rank = zigzag(value.wrapping_sub(nearest).wrapping_mul(sign));

        let scale = limit(log2(spread) * 2.0 + 7.0, 0.0, 11.0) as usize;
        let class = 3 * scale + if scale < 8 { limit(lean.abs() * 6.0, 0.0, 2.0) as usize } else { 0 };
        let mut width = limit(spread + 0.5, 1.0, FAR) as u32;
        let mut start = 0u32;
        for (bucket, beyond) in self.beyond[class].iter_mut().enumerate() {
            if bucket >= EVEN_BUCKETS {
                width = width.saturating_mul(2);
            }
            let Some(end) = start.checked_add(width) else { break };
            if !beyond.code(coder, rank >= end) {
                break;
            }
            start = end;
        }
        let within = rank.wrapping_sub(start);
        let rank = start.wrapping_add(if width <= 1 << 16 {
            coder.digit(width, within)
        } else {
            coder.uniform(width, within)
        });
        nearest.wrapping_add(unzigzag(rank).wrapping_mul(sign))
    }
}
