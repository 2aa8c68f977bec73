//! The encoder's choices: twins, repeats, rulers and weights.

use super::lanes::Ints;
use super::predict::Predictor;
use super::residuals::{self, CONTEXTS, LANES, SKIPPED};
use super::ruler::Ruler;
use super::{Preamble, fit, weights};
use crate::cpu::vectorized;
use crate::entropy::bytes::PutBytes;
use crate::entropy::rans::RansEncoder;
use crate::entropy::tans::TansEncoder;
use crate::point::Point;
use crate::twins::{self, SearchEffort, Twins};
use crate::walk::{Stencil, Walk};

/// Codes `points`, which are in the order of `walk`.
pub(crate) fn encode(walk: &Walk, points: &[Point]) -> (Vec<u8>, Twins) {
    let plain = encode_with(walk, points, Default::default());
    let (sample, share) = sample(points.len(), &plain.1);
    let (mut rulers, mut ranks, mut saving) = (<[Ruler; 3]>::default(), Vec::new(), 0.0);
    for axis in 0..3 {
        if let Some((ruler, on_axis, bits)) = Ruler::propose(points, axis, &walk.stencils, (&sample, share)) {
            if ranks.is_empty() {
                ranks = points.to_vec();
            }
            ranks.iter_mut().zip(on_axis).for_each(|(point, rank)| point[axis] = rank);
            (rulers[axis], saving) = (ruler, saving + bits);
        }
    }
    // Uneven rulers bend the mesh and so can hide its twins: only a trial tells.
    let least_share = if plain.1.is_empty() { 0.04 } else { 0.15 };
    let ruled =
        (saving > least_share * 8.0 * plain.0.len() as f64).then(|| encode_with(walk, &ranks, rulers));
    ruled.filter(|ruled| ruled.0.len() < plain.0.len() - plain.0.len() / 50).unwrap_or(plain)
}

/// `points` are ranks on the axes that have a ruler.
fn encode_with(walk: &Walk, points: &[Point], rulers: [Ruler; 3]) -> (Vec<u8>, Twins) {
    let (twins, twin_bytes) = twins::encode(points, walk, SearchEffort::Quick);
    let (points, (sample, share)) = (widened(points), sample(points.len(), &twins));
    let corrections = fit::fit(&points, &walk.stencils, &sample, share);
    let predictor =
        Predictor { stencils: &walk.stencils, twins: &twins, weights: &weights::weights(&corrections) };
    let plain = encode_points::<false>(&points, &predictor);
    // Repeats slow the decoder, so they must be clearly the smaller.
    let with_repeats = often_repeats(&points, &walk.stencils, &sample)
        .then(|| encode_points::<true>(&points, &predictor))
        .filter(|bytes| bytes.len() < plain.len() - plain.len() / 10);
    let (has_repeats, residuals) = (with_repeats.is_some(), with_repeats.unwrap_or(plain));

    let (mut preamble, mut coder) = (Preamble { has_repeats, rulers, corrections }, RansEncoder::default());
    preamble.code(&mut coder, points.len()).expect("a ruler's marks are coordinates");
    let mut bytes = Vec::new();
    bytes.put_block(&twin_bytes);
    bytes.put_block(&coder.finish());
    bytes.extend(residuals);
    (bytes, twins)
}

fn encode_points<const HAS_REPEATS: bool>(points: &[Ints], predictor: &Predictor) -> Vec<u8> {
    let mut residuals = predictor.residuals::<HAS_REPEATS>(points);
    let mut coder = TansEncoder::new(CONTEXTS, SKIPPED, (3 + usize::from(HAS_REPEATS)) * points.len());
    vectorized(
        #[inline(always)]
        || residuals::code::<_, HAS_REPEATS>(&mut coder, predictor.stencils, predictor.twins, &mut residuals),
    );
    coder.finish(LANES)
}

pub(super) fn widened(points: &[Point]) -> Vec<Ints> {
    points.iter().copied().map(Ints::of).collect()
}

/// Enough of the vertices without a twin to fit and choose by, and how many each stands for. Short runs are
/// kind to the cache, and cannot fall in step with a pattern in the mesh.
pub(super) fn sample(vertex_count: usize, twins: &Twins) -> (Vec<u32>, f64) {
    let vertices: Vec<u32> =
        (0..vertex_count as u32).filter(|&vertex| twins.of(vertex as usize).is_none()).collect();
    let stride = vertices.len().div_ceil(2000 + vertices.len() / 32).max(1);
    let sample: Vec<u32> = vertices.chunks(13).step_by(stride).flatten().copied().collect();
    let share = vertices.len() as f64 / sample.len() as f64;
    (sample, share)
}

/// Whether coordinates equal those of their gate's ends more often than by chance, which makes a difference
/// of 0 no likelier than one of 1 or -1.
fn often_repeats(points: &[Ints], stencils: &[Stencil], sample: &[u32]) -> bool {
    let mut excess = Ints::splat(0);
    for &vertex in sample {
        for &end in &stencils[vertex as usize].near[..2] {
            let offset = points[vertex as usize].minus(points[end as usize]);
            let is = |value: i32| offset.equals(Ints::splat(value));
            excess = excess.plus(is(1)).plus(is(-1)).minus(is(0)).minus(is(0));
        }
    }
    f64::from(excess.point().iter().sum::<i32>()) > 0.3 * sample.len() as f64
}
