//! Fits the built-in weights of the stencil.

use super::encode::{sample, widened};
use super::fit::{self, Eliminated, Moments};
use super::weights::{CLASSES, DEFAULT_UNITS, SPOKES};
use crate::arithmetic::Float4;
use crate::positions::Point;
use crate::twins::Twins;
use crate::walk::Walk;

/// The weights that suit `meshes` best. Each mesh of 1,000 vertices or more counts alike.
pub(in crate::positions) fn train(meshes: &[(Walk, Vec<Point>)]) -> Vec<[[i8; SPOKES]; 2]> {
    let mut all = Box::new([[[0.75, -0.5, 0.0, 0.0, 0.0, 0.0].map(Float4::splat); 2]; CLASSES]);
    for _ in 0..4 {
        let mut totals = vec![[Moments::default(); 2]; CLASSES];
        for (walk, points) in meshes {
            let sample = sample(points.len(), &Twins::default()).0;
            let share = 1000.0 / sample.len().max(1000) as f64;
            let moments = fit::moments(&widened(points), &walk.stencils, sample.into_iter(), &all);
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

#[cfg(test)]
mod tests {
    use super::super::tests::walked;
    use super::super::weights::class;
    use super::*;
    use crate::testing::shapes;

    #[test]
    fn a_flat_grid_teaches_weights_that_predict_it() {
        let mesh = shapes::fanned(&shapes::quads(40, 40, [false; 2], |u, v| [u, v, 0.3 * u]));
        let meshes = [walked(&mesh, 16383.0)];
        let (table, (walk, points)) = (train(&meshes), &meshes[0]);
        let is_close = |vertex: &usize| {
            let (stencil, x) = (&walk.stencils[*vertex], |vertex: u32| f64::from(points[vertex as usize][0]));
            let terms = table[class(stencil)][0].iter().zip(&stencil.near[1..]);
            let sum: f64 =
                terms.map(|(&weight, &near)| f64::from(weight) * (x(near) - x(stencil.near[0]))).sum();
            (x(stencil.near[0]) + sum / f64::from(DEFAULT_UNITS) - x(*vertex as u32)).abs() < 20.0
        };
        assert!((0..points.len()).filter(is_close).count() > points.len() * 3 / 4);
    }
}
