//! A linear predictor that fits its weights by least squares while it codes. It gives the network the
//! precision that smooth, regular meshes need.

use super::stencil::LANES;
use crate::entropy::learned::fixed::log2;
use crate::entropy::learned::is_lesson;
use crate::entropy::learned::lanes::{lanes, scaled};

const WEIGHT_BITS: u32 = 12;
const MAX_WEIGHT: i64 = 4 << WEIGHT_BITS;
/// Draws the weights towards zero while there are few samples.
const RIDGE: i64 = 4 * 64 * 64;
/// The samples between two sweeps of Gauss and Seidel over the normal equations.
const SWEEP_PERIOD: u32 = 8;
/// After this many samples, the sums lose an eighth. Terms are below 2^10, so sums stay below 2^30.
const DECAY_PERIOD: u32 = 128;
const MAX_TERM: i32 = 1023;

#[derive(Clone, Default)]
#[repr(C, align(64))]
pub(super) struct Linear {
    /// The sums of the terms' products with each other, and last with the target.
    products: [[i32; LANES]; LANES + 1],
    weights: [i32; LANES],
    /// How many samples have been offered, and how many of them taken.
    offered: u64,
    samples: u32,
}

#[inline(always)]
fn dot(a: &[i32; LANES], b: &[i32; LANES]) -> i64 {
    let mut sum = 0;
    for (&a, &b) in a.iter().zip(b) {
        sum += i64::from(a) * i64::from(b);
    }
    sum
}

impl Linear {
    #[inline(always)]
    pub fn predict(&self, terms: &[i32; LANES]) -> i32 {
        (dot(terms, &self.weights) >> WEIGHT_BITS).clamp(-65536, 65536) as i32
    }

    /// Samples count for less the larger their `noise`, so that outliers do no harm.
    #[inline(always)]
    pub fn learn(&mut self, terms: &[i32; LANES], target: i32, noise: u64) {
        self.offered += 1;
        if !is_lesson(self.offered / 4, 64) {
            return;
        }
        let mut largest = target.abs();
        for term in terms {
            largest = largest.max(term.abs());
        }
        let log = 7 * 256 - log2(noise + largest as u64 / 16 + 1);
        let rounded = |doubled: i32| ((doubled + 1) >> 1).clamp(-MAX_TERM, MAX_TERM);
        let (doubled, target) = (scaled(*terms, log), rounded(scaled([target], log)[0]));
        let terms: [i32; LANES] = lanes(|k| rounded(doubled[k]));
        for (row, sums) in self.products.iter_mut().enumerate() {
            let factor = if row < LANES { terms[row] } else { target };
            *sums = lanes(|k| sums[k] + factor * terms[k]);
        }
        self.samples = self.samples.wrapping_add(1);
        if self.samples.is_multiple_of(SWEEP_PERIOD) {
            for k in 0..LANES {
                let weight = i64::from(self.weights[k]);
                let wanted = i64::from(self.products[LANES][k]) << WEIGHT_BITS;
                let lacking = wanted - dot(&self.products[k], &self.weights) - RIDGE * weight;
                let change = lacking / (i64::from(self.products[k][k]) + RIDGE);
                self.weights[k] = (weight + change).clamp(-MAX_WEIGHT, MAX_WEIGHT) as i32;
            }
        }
        if self.samples.is_multiple_of(DECAY_PERIOD) {
            self.products.as_flattened_mut().iter_mut().for_each(|sum| *sum -= *sum >> 3);
        }
    }
}
