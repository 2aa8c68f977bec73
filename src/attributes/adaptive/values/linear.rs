//! Predictions from the three parents of a site.

use super::Field;
use crate::arithmetic::{Double2, Double3};
use crate::floats::round;
use crate::mesh::NONE;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Rule {
    /// The row of `a`, for labels and noise.
    #[default]
    Copy,
    /// Halfway between `a` and `b`.
    Middle,
    /// `a + b - c`, or `2a - c` in line.
    Parallelogram,
    /// The map from the surface to the values goes on as it does between the parents.
    Unfolded,
}

impl Rule {
    pub const ALL: [Self; 4] = [Self::Copy, Self::Middle, Self::Parallelogram, Self::Unfolded];
}

/// Where `point` lies beside the edge from `a` to `b`: along it and away from it, in lengths of the edge.
#[inline(always)]
pub(super) fn beside(a: Double3, b: Double3, point: Double3) -> Double2 {
    let (edge, offset) = (b - a, point - a);
    let normal = edge.cross(offset);
    Double2::new(edge.dot(offset), normal.dot(normal).sqrt()) / edge.dot(edge)
}

/// The weights of `b - a` and `c - a` that give `x - a` once `x` and `c` lie flat on either side of the edge.
#[inline(always)]
pub(super) fn unfold([a, b, c]: [Double3; 3], x: Double3) -> Option<[f64; 2]> {
    let (x, c) = (beside(a, b, x), beside(a, b, c));
    let ratio = x.y / c.y;
    let weights = [x.x + ratio * c.x, -ratio];
    weights.iter().all(|weight| weight.abs() < 64.0).then_some(weights)
}

impl Field<'_> {
    /// Fills `guess` for `site` from the rows before it.
    #[inline(always)]
    pub(super) fn predict(&self, rule: Rule, site: usize, known: &[i64], guess: &mut [i64]) {
        if site == 0 {
            return guess.fill(0);
        }
        let (parents, [a, b]) = (self.walk.parents[site], self.near(site));
        let has_c = parents.sites[2] != NONE;
        let c = if has_c { parents.sites[2] as usize } else { a };
        let parallelogram = if parents.in_line { [0.0, -1.0] } else { [1.0, -1.0] };
        let unfolded =
            || unfold([self.position(a)?, self.position(b)?, self.position(c)?], self.position(site)?);
        let [of_b, of_c] = match rule {
            Rule::Copy => [0.0, 0.0],
            Rule::Parallelogram if has_c => parallelogram,
            Rule::Unfolded if has_c => unfolded().unwrap_or(parallelogram),
            _ => [0.5, 0.0],
        };
        let [a, b, c] = [a, b, c].map(|parent| &known[parent * guess.len()..][..guess.len()]);
        for (column, guess) in guess.iter_mut().enumerate() {
            let [to_b, to_c] = [b, c].map(|other| other[column].wrapping_sub(a[column]) as f64);
            *guess = a[column].wrapping_add(round(of_b * to_b + of_c * to_c));
        }
    }
}
