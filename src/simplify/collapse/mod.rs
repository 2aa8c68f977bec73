//! Simplification by edge collapses in order of error.
//!
//! `source` welds the original, `features` finds the lines that must survive, and a `patch` holds the mesh
//! as it shrinks. The `collapser` takes edges from the `queue` as the `estimator` ranks them. Then `fit`
//! moves vertices onto the original, and `export` finds their data. `tolerance` repeats this under a
//! limit on the error.

mod collapser;
mod estimator;
mod export;
mod features;
mod fit;
mod hole;
mod patch;
mod queue;
mod source;
mod tolerance;

use super::judge::Judge;
use super::options::Goal;
use super::{Estimator, Simplified, SimplifyOptions};
use crate::mesh::Mesh;
use collapser::Collapser;
use source::Original;

/// The levels, finest first, without their errors.
pub(super) fn levels(
    mesh: &Mesh,
    options: &SimplifyOptions,
    goal: Goal,
    count: usize,
    judge: &Judge,
) -> Vec<Simplified> {
    let source = Original::new(mesh, options);
    let (mut state, mut budget) = match goal {
        Goal::Triangles(budget) => (source.start(), Some(budget)),
        Goal::Error(allowed) => (tolerance::reduce(&source, allowed, judge), None),
        Goal::Grid(_) => unreachable!("the options allow a grid only for clustering"),
    };
    let mut levels = Vec::new();
    for _ in 0..count {
        if let Some(budget) = budget {
            let mut collapser = Collapser::new(state);
            collapser.run(budget, queue::BUCKETS);
            state = collapser.finish().0;
            if options.estimator == Estimator::Quadric && state.patch.triangles.len() < source.triangle_count
            {
                fit::fit(&source, &mut state.patch);
            }
        }
        let triangles = state.patch.triangles.len();
        // A coarser level only aims at half, so it has not failed unless it is far from that.
        let is_short =
            budget.is_some_and(|budget| triangles > if levels.is_empty() { budget } else { budget * 3 / 2 });
        levels.push(Simplified {
            mesh: export::draft(&source, &state.patch)
                .finish(&source.triangulation, options.single_precision),
            error: None,
            grid: None,
            shortfall: is_short.then(|| state.patch.obstacle()),
        });
        budget = Some(triangles.div_ceil(2));
    }
    levels
}
