//! Collapses as far as an allowed error lets them go.
//!
//! No estimator bounds the true distance, so the work goes in rounds and each is measured. Where a round
//! has gone too far, the vertices that it merged there are pinned and it is done again. Those few places
//! keep their detail, while the rest of the surface goes on shrinking.

use glam::DVec3;

use super::collapser::Collapser;
use super::fit::fit;
use super::patch::{Freedom, Patch, State};
use super::queue::BUCKETS;
use super::source::Original;
use crate::measure::surface::Surface;
use crate::mesh::Positions;
use crate::simplify::Estimator;
use crate::simplify::judge::{CHECK_MARGIN, Judge};

/// The rounds after the first failure, and the repeats of one round.
const ROUNDS: i32 = 16;
const REPEATS: usize = 16;
/// The share of the unpinned vertices that one of those rounds removes.
const PACE: f64 = 0.3;

/// A compact state that is within `allowed` of the original, if rounding to the output's precision is.
pub(super) fn reduce(source: &Original, allowed: f64, judge: &Judge) -> State {
    // A round allows a little more than the one before, so that what passed once is sure to pass again.
    let limit = |round: i32| (round..ROUNDS).fold(allowed, |limit, _| limit / CHECK_MARGIN);
    let attempt = |state: State, budget: usize, ceiling: usize| {
        let mut collapser = Collapser::new(state);
        let last = collapser.run(budget, ceiling);
        let (mut state, became) = collapser.finish();
        if source.options.estimator == Estimator::Quadric {
            fit(source, &mut state.patch);
        }
        Trial { state, became, last }
    };

    // Until something fails, each round halves the mesh. The first starts from the source, not from a copy.
    let mut passed: Option<State> = None;
    loop {
        let count = passed.as_ref().map_or(source.triangle_count, |state| state.patch.triangles.len());
        let trial = attempt(passed.clone().unwrap_or_else(|| source.start()), count / 2, BUCKETS).state;
        let positions = stored(&trial.patch);
        if trial.patch.triangles.len() == count
            || !judge.excesses(&surface(&positions, &trial.patch), limit(0), 1).is_empty()
        {
            break;
        }
        passed = Some(trial);
    }
    let mut state = passed.unwrap_or_else(|| Collapser::new(source.start()).finish().0);

    let freedoms =
        |state: &State| state.patch.freedoms.iter().filter(|&&freedom| freedom != Freedom::Pinned).count();
    for round in 1..=ROUNDS {
        let count = state.patch.triangles.len();
        let budget = count.saturating_sub((2.0 * PACE * freedoms(&state) as f64).ceil() as usize);
        let (before, triangles) = (stored(&state.patch), state.patch.triangles.clone());
        let before = Surface::new(&before, triangles.as_slice().into());
        let mut ceiling = BUCKETS;
        for _ in 0..REPEATS {
            let trial = attempt(state.clone(), budget, ceiling);
            ceiling = trial.last;
            let positions = stored(&trial.state.patch);
            let after = surface(&positions, &trial.state.patch);
            let excesses = judge.excesses(&after, limit(round), usize::MAX);
            if excesses.is_empty() {
                drop(after);
                state = trial.state;
                break;
            }
            if !pin(&mut state.patch, &trial, [&before, &after], &excesses) {
                return state;
            }
        }
        if 50 * state.patch.triangles.len() > 49 * count {
            break;
        }
    }
    state
}

/// The outcome of a round.
struct Trial {
    state: State,
    /// For each vertex before it, the vertex after it.
    became: Vec<u32>,
    /// The last bucket of the queue.
    last: usize,
}

/// Pins whatever became a corner of the triangles nearest to `excesses`, before the trial or after it.
/// Says whether any of that was not pinned yet.
fn pin(patch: &mut Patch, trial: &Trial, [before, after]: [&Surface; 2], excesses: &[DVec3]) -> bool {
    let mut is_guilty = vec![false; trial.state.patch.points.len()];
    for &point in excesses {
        let nearest = |surface: &Surface| surface.search(point, 0, 0.0, &mut 0).triangle as usize;
        let old = patch.triangles[nearest(before)].map(|vertex| trial.became[vertex as usize]);
        for vertex in old.into_iter().chain(trial.state.patch.triangles[nearest(after)]) {
            is_guilty[vertex as usize] = true;
        }
    }
    let mut is_progress = false;
    for (freedom, &vertex) in patch.freedoms.iter_mut().zip(&trial.became) {
        if is_guilty[vertex as usize] {
            is_progress |= std::mem::replace(freedom, Freedom::Pinned) != Freedom::Pinned;
        }
    }
    is_progress
}

/// The points as the output will hold them.
fn stored(patch: &Patch) -> Positions {
    Positions::F64(patch.points.iter().map(|&point| patch.storable(point).to_array()).collect())
}

fn surface<'a>(positions: &'a Positions, patch: &'a Patch) -> Surface<'a> {
    Surface::new(positions, patch.triangles.as_slice().into())
}
