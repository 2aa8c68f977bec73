//! Makes the built-in weights.

use super::fit::{self, Eliminated, Moments};
use super::weights::{self, CLASSES, DEFAULT_UNITS, SPOKES};
use crate::connectivity::valence::Walk;
use crate::positions::Point;
use crate::twins::Twins;
use glam::Vec4;

/// The weights that suit `meshes` best, each mesh counting alike.
pub(crate) fn train(meshes: &[(Walk, Vec<Point>)]) -> Vec<[[i8; SPOKES]; 2]> {
    let mut all = Box::new([[[0.75, -0.5, 0.0, 0.0, 0.0, 0.0].map(Vec4::splat); 2]; CLASSES]);
    for _ in 0..4 {
        let mut totals = vec![[Moments::default(); 2]; CLASSES];
        for (walk, points) in meshes {
            let (sample, _) = super::sample(&Twins::default(), points.len());
            let share = 1000.0 / sample.len().max(1000) as f64;
            let moments = fit::moments(&super::widened(points), &walk.stencils, sample.into_iter(), &all);
            for (total, moments) in totals.as_flattened_mut().iter_mut().zip(moments.as_flattened()) {
                let sums = total.sums.as_flattened_mut().iter_mut().zip(moments.sums.as_flattened());
                sums.for_each(|(total, sum)| *total += share * sum);
            }
        }
        for (weights, total) in all.as_flattened_mut().iter_mut().zip(totals.as_flattened()) {
            Eliminated::new(total, 30.0, [0.0; SPOKES]).solve(|k, change| {
                let change = (change as f32 * DEFAULT_UNITS).round() / DEFAULT_UNITS;
                weights[k] += change;
                change.into()
            });
        }
    }
    all.iter().map(|sets| sets.map(|set| set.map(|weight| (weight.x * DEFAULT_UNITS) as i8))).collect()
}
