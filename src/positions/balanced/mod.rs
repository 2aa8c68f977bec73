//! Level `balanced`: a fitted stencil, the normal axis last, twins, and residuals coded by context.
//!
//! `format-spec/balanced.md` has the format.

mod encode;
mod fit;
mod frame;
mod lanes;
mod predict;
mod residuals;
mod ruler;
#[cfg(test)]
mod tests;
#[cfg(any(test, feature = "train"))]
pub(super) mod training;
mod weights;

use crate::cpu::vectorized;
use crate::entropy::bytes::ByteReader;
use crate::entropy::rans::{Rans, RansDecoder};
use crate::entropy::tans::TansTables;
use crate::error::Malformed;
use crate::point::Point;
use crate::twins::{self, Twins};
use crate::walk::Walk;
pub(crate) use encode::encode;
use lanes::Ints;
use predict::Predictor;
use residuals::{CONTEXTS, LANES};
use ruler::Ruler;
use weights::Corrections;

/// What the encoder has chosen for a whole mesh.
struct Preamble {
    has_repeats: bool,
    rulers: [Ruler; 3],
    corrections: Corrections,
}

impl Preamble {
    /// Writes this, or reads into it.
    fn code(&mut self, coder: &mut impl Rans, vertex_count: usize) -> Result<(), Malformed> {
        self.has_repeats = coder.plain(1, self.has_repeats.into()) == 1;
        weights::code(coder, &mut self.corrections);
        self.rulers.iter_mut().try_for_each(|ruler| ruler.code(coder, vertex_count))
    }
}

/// The points may be off the lattice if the stream is forged.
pub(crate) fn decode(bytes: &[u8], walk: &Walk) -> Result<(Vec<Point>, Twins), Malformed> {
    let mut reader = ByteReader::new(bytes);
    let twins = twins::decode(reader.block()?, walk)?;
    let mut preamble =
        Preamble { has_repeats: false, rulers: Default::default(), corrections: weights::no_corrections() };
    let mut coder = RansDecoder::new(reader.block()?);
    preamble.code(&mut coder, walk.stencils.len())?;
    coder.finish()?;
    let predictor = Predictor {
        stencils: &walk.stencils,
        twins: &twins,
        weights: &weights::weights(&preamble.corrections),
    };
    let decode = if preamble.has_repeats { decode_points::<true> } else { decode_points::<false> };
    let mut points = decode(reader.rest(), &predictor)?;
    (0..3).try_for_each(|axis| preamble.rulers[axis].apply(&mut points, axis))?;
    Ok((points, twins))
}

fn decode_points<const HAS_REPEATS: bool>(
    bytes: &[u8],
    predictor: &Predictor,
) -> Result<Vec<Point>, Malformed> {
    let tables = TansTables::<CONTEXTS>::read(bytes)?;
    let mut points = vec![Ints::splat(0); predictor.stencils.len()];
    vectorized(
        #[inline(always)]
        || {
            let mut coder = tables.decoder::<LANES>();
            residuals::code::<_, HAS_REPEATS>(&mut coder, predictor.stencils, predictor.twins, &mut points);
            coder.finish()
        },
    )?;
    predictor.restore::<HAS_REPEATS>(&mut points);
    Ok(points.iter().copied().map(Ints::point).collect())
}
