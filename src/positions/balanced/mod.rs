//! Level `balanced`: a fitted stencil, the normal axis last, twins, and residuals coded by context.
//!
//! `format-spec/balanced.md` has the format.

mod coder;
mod copies;
mod defaults;
mod fit;
mod frame;
mod guesses;
mod lanes;
mod plan;
mod residuals;
mod ruler;
mod sharp;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod train;
mod weights;

use super::{MAX_COORDINATE, Point};
use crate::connectivity::valence::Walk;
use crate::entropy::bytes::{ByteReader, PutBytes};
use crate::entropy::rans::{Rans, RansDecoder, RansEncoder};
use crate::error::{Malformed, require};
use crate::twins::{self, Effort, Twins};
use coder::{Smooth, code_all};
use lanes::Ints;
use plan::Plan;
use sharp::Sharp;

/// Codes `points`, which are in the order of `walk`.
pub(crate) fn encode(walk: &Walk, points: &[Point]) -> (Vec<u8>, Twins) {
    let (twins, twin_bytes) = twins::encode(points, &walk.table, Effort::Quick);
    let points = widened(points);
    let vertices: Vec<u32> =
        (0..points.len() as u32).filter(|&vertex| twins.source(vertex).is_none()).collect();
    let sample = sample(&vertices);
    let mut corrections =
        fit::fit(&points, &walk.stencils, &sample, vertices.len() as f64 / sample.len() as f64);
    let weights = weights::weights(&corrections);
    let mut trial = |plan: Option<Plan>| {
        let mut streams: [RansEncoder; 3] = Default::default();
        weights::code(&mut streams[0], &mut corrections);
        streams[0].plain(1, plan.is_some().into());
        let (streams, _) = match plan {
            None => code_all(streams, Smooth::default(), &weights, (&walk.stencils, &twins), &points),
            Some(mut plan) => {
                plan.code(&mut streams[0], points.len()).expect("a ruler's marks are coordinates");
                code_all(streams, Sharp::new(plan, points.len()), &weights, (&walk.stencils, &twins), &points)
            }
        };
        let [first, second, third] = streams.map(RansEncoder::finish);
        let mut bytes = Vec::new();
        for block in [&twin_bytes, &first, &second] {
            bytes.put_block(block);
        }
        bytes.extend(third);
        bytes
    };
    let smooth = trial(None);
    let sharp = Plan::propose(&points, &walk.stencils, &vertices, &sample).map(|plan| trial(Some(plan)));
    // The sharp method is the slower to decode, so it must be clearly the smaller.
    (sharp.filter(|sharp| sharp.len() < smooth.len() - smooth.len() / 16).unwrap_or(smooth), twins)
}

fn widened(points: &[Point]) -> Vec<Ints> {
    points.iter().copied().map(Ints::of).collect()
}

/// Enough of `vertices` to fit and choose by. Short runs are kind to the cache, and cannot fall in step with
/// a pattern in the mesh.
fn sample(vertices: &[u32]) -> Vec<u32> {
    let wanted = 4000 + vertices.len() / 32;
    vertices.chunks(13).step_by(vertices.len().div_ceil(wanted).max(1)).flatten().copied().collect()
}

/// Whether decoding `bytes` needs the opposite corners of the walk.
pub(crate) fn needs_opposites(bytes: &[u8]) -> bool {
    bytes.first().is_some_and(|&length| length != 0)
}

pub(crate) fn decode(bytes: &[u8], walk: &Walk) -> Result<(Vec<Point>, Twins), Malformed> {
    let mut reader = ByteReader::new(bytes);
    let twins = twins::decode(reader.block()?, || &walk.table)?;
    let mut streams = [reader.block()?, reader.block()?, reader.rest()].map(RansDecoder::new);
    let mut corrections = weights::no_corrections();
    weights::code(&mut streams[0], &mut corrections);
    let (weights, count) = (weights::weights(&corrections), walk.stencils.len());
    let (streams, points) = if streams[0].plain(1, 0) == 0 {
        code_all(streams, Smooth::default(), &weights, (&walk.stencils, &twins), &[])
    } else {
        let mut plan = Plan::default();
        plan.code(&mut streams[0], count)?;
        code_all(streams, Sharp::new(plan, count), &weights, (&walk.stencils, &twins), &[])
    };
    streams.into_iter().try_for_each(RansDecoder::finish)?;
    let points: Vec<Point> = points.into_iter().map(Ints::point).collect();
    let highest = points.as_flattened().iter().fold(0, |highest, &coordinate| highest.max(coordinate as u32));
    require(highest <= MAX_COORDINATE as u32, "a position is off the lattice")?;
    Ok((points, twins))
}
