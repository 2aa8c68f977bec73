//! Level `balanced`: a fitted stencil, the normal axis last, twins, and residuals coded by context.
//!
//! `format-spec/balanced.md` has the format.

mod defaults;
mod fit;
mod frame;
mod lanes;
mod residuals;
mod smooth;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod train;
mod weights;

use super::{MAX_COORDINATE, Point};
use crate::connectivity::valence::Walk;
use crate::cpu::vectorized;
use crate::entropy::bytes::{ByteReader, PutBytes};
use crate::entropy::rans::{RansDecoder, RansEncoder};
use crate::error::{Malformed, require};
use crate::twins::{self, Effort, Twins};
use lanes::Ints;
use smooth::Coder;

/// Codes `points`, which are in the order of `walk`.
pub(crate) fn encode(walk: &Walk, points: &[Point]) -> (Vec<u8>, Twins) {
    let (twins, twin_bytes) = twins::encode(points, &walk.table, Effort::Quick);
    let points = widened(points);
    let (sample, share) = sample(&twins, points.len());
    let mut corrections = fit::fit(&points, &walk.stencils, &sample, share);
    let mut streams: [RansEncoder; 3] = Default::default();
    weights::code(&mut streams[0], &mut corrections);
    let mut coder = Coder::new(streams, points, weights::weights(&corrections), &twins);
    vectorized(
        #[inline(always)]
        || coder.run(&walk.stencils, &twins),
    );
    let mut bytes = Vec::new();
    bytes.put_block(&twin_bytes);
    let [first, second, third] = coder.streams.map(RansEncoder::finish);
    bytes.put_block(&first);
    bytes.put_block(&second);
    bytes.extend(third);
    (bytes, twins)
}

fn widened(points: &[Point]) -> Vec<Ints> {
    points.iter().map(|&[x, y, z]| Ints::new([x, y, z, 0])).collect()
}

/// Some of the vertices that have no twin, and for how many each stands.
fn sample(twins: &Twins, count: usize) -> (Vec<u32>, f64) {
    let mut vertices: Vec<u32> = (0..count as u32).filter(|&vertex| twins.source(vertex).is_none()).collect();
    let (all, wanted) = (vertices.len(), 4000 + vertices.len() / 16);
    if all > wanted {
        // Short runs are kind to the cache, and cannot fall in step with a pattern in the mesh.
        vertices = vertices.chunks(13).step_by(all.div_ceil(wanted)).flatten().copied().collect();
    }
    let share = all as f64 / vertices.len().max(1) as f64;
    (vertices, share)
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
    let points = vec![Ints::splat(0); walk.stencils.len()];
    let mut coder = Coder::new(streams, points, weights::weights(&corrections), &twins);
    vectorized(
        #[inline(always)]
        || coder.run(&walk.stencils, &twins),
    );
    coder.streams.into_iter().try_for_each(RansDecoder::finish)?;
    let points: Vec<Point> =
        coder.points.iter().map(|point| std::array::from_fn(|axis| point.lanes()[axis])).collect();
    let highest = points.as_flattened().iter().fold(0, |highest, &coordinate| highest.max(coordinate as u32));
    require(highest <= MAX_COORDINATE as u32, "a position is off the lattice")?;
    Ok((points, twins))
}
