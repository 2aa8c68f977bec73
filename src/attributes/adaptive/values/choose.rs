//! The encoder's choice of a method, by trying each on a sample of the sites.

use super::normals::direction;
use super::{Field, Method, Rule, Weighting};
use crate::arithmetic::Double3;
use crate::entropy::context::Effort;
use crate::entropy::rough_log2;
use crate::floats::round;
use crate::topology::adjacency::unit;

const SAMPLE: usize = 1024;

fn cost(error: f64) -> f64 {
    rough_log2(1.0 + error.abs())
}

impl Field<'_> {
    pub(super) fn choose(&self, cells: &[i64]) -> Method {
        let stride = (self.walk.len() / SAMPLE + 1).next_power_of_two();
        let row = |site: usize| &cells[site * self.width..][..self.width];
        let sample = (0..self.walk.len()).step_by(stride);
        let is_repeat =
            |&site: &usize| site > 0 && self.near(site).iter().any(|&parent| row(parent) == row(site));
        let flat = 25 * sample.clone().filter(is_repeat).count() > sample.len();
        let (repeats, sites): (Vec<usize>, Vec<usize>) = sample.partition(|site| flat && is_repeat(site));
        let miss = |site: usize, normal: Double3| {
            let expected = self.norm.map_or(normal, |norm| norm.scaled(normal));
            (direction(row(site)) - expected)
                .to_array()
                .map(|error| round(error) as f64)
                .into_iter()
                .map(cost)
                .sum::<f64>()
        };

        let mut best = (f64::INFINITY, Method::default());
        let mut guess = vec![0; self.width];
        for rule in Rule::ALL {
            let mut totals = [0.0; 2];
            for &site in &sites {
                self.predict(rule, site, cells, &mut guess);
                if self.norm.is_some() {
                    totals = totals.map(|total| total + miss(site, unit(direction(&guess))));
                    continue;
                }
                let mut carry = 0.0;
                for (column, (cell, guess)) in row(site).iter().zip(&guess).enumerate() {
                    let error = cell.wrapping_sub(*guess) as f64;
                    totals = [totals[0] + cost(error), totals[1] + cost(error - carry)];
                    carry = if column < 2 { error } else { 0.0 };
                }
            }
            for (total, chained) in totals.into_iter().zip([false, true]) {
                if total < best.0 {
                    best = (total, Method { rule, chained, flat, ..Method::default() });
                }
            }
        }
        for weighting in Weighting::ALL {
            let normals = self.normals(weighting, false, stride);
            for (sign, flipped) in [(1.0, false), (-1.0, true)].into_iter().filter(|_| !normals.is_empty()) {
                let total = |sites: &[usize]| {
                    sites.iter().map(|&site| miss(site, normals[site / stride] * sign)).sum::<f64>()
                };
                let (total, of_repeats) = (total(&sites), total(&repeats));
                // Flags cost about a bit each, and the geometry may tell the repeats for less.
                let flat = of_repeats > repeats.len() as f64;
                if total < best.0 {
                    best = (total, Method { weighting: Some(weighting), flipped, flat, ..best.1 });
                }
            }
        }
        let has_copies = self.surface.is_some_and(|surface| !surface.copies.is_empty());
        let is_smooth = best.1.weighting.is_some() || best.1.rule != Rule::Copy;
        Method {
            blended: self.can_blend() && (self.effort == Effort::Max || has_copies && is_smooth),
            ..best.1
        }
    }
}
