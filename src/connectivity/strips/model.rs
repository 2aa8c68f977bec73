//! The context-modelled code: one symbol for each strip, with its length and its end, from the last strip to
//! the first.
//!
//! A strip of more than one triangle has only two possible ends, since a vertex has at least three
//! triangles. So the symbols are E, L, and then a pair for each length: one child, or S.

use std::hint::select_unpredictable;

use super::border::Borders;
use super::{End, Outline, Strip, StripShape};
use crate::connectivity::Counts;
use crate::cpu::vectorized;
use crate::entropy::rans::{Rans, RansDecoder, RansEncoder};
use crate::entropy::tables::{FLAT, Prior, Tables};
use crate::error::{Malformed, require};

/// Strips with this many new vertices or more share their symbols, and a number follows.
const LONG_RUN: u32 = 6;
/// Contexts tell from 1 to this many triangles at a vertex apart.
const LEVELS: usize = 7;
const PRIOR: Prior = [16, 8, 32, 8, 32, 8, 16, 4, 4, 2, 2, 1, 1, 1, 2, 1];

pub(in crate::connectivity) fn encode(strips: &[Strip], outline: &Outline, shape: StripShape) -> Vec<u8> {
    let mut encoder = RansEncoder::default();
    code(&mut encoder, &mut strips.to_vec(), outline, shape, usize::MAX).expect("there is no limit");
    encoder.finish()
}

/// Decodes the strips of a surface of the size `open`.
pub(in crate::connectivity) fn decode(
    bytes: &[u8],
    outline: &Outline,
    shape: StripShape,
    open: Counts,
) -> Result<Vec<Strip>, Malformed> {
    let mut strips = vec![Strip { length: 1, end: End::E }; outline.strips(open)];
    vectorized(
        #[inline(always)]
        || {
            // A local decoder stays in registers, and each shape gets a loop of its own.
            let (mut decoder, vertices) = (RansDecoder::new(bytes), outline.closed(open).vertices);
            match shape {
                StripShape::Fan => code(&mut decoder, &mut strips, outline, StripShape::Fan, vertices)?,
                StripShape::ZigZag => code(&mut decoder, &mut strips, outline, StripShape::ZigZag, vertices)?,
            }
            decoder.finish()
        },
    )?;
    Ok(strips)
}

#[inline(always)]
fn code(
    coder: &mut impl Rans,
    strips: &mut [Strip],
    outline: &Outline,
    shape: StripShape,
    mut vertices: usize,
) -> Result<(), Malformed> {
    let mut symbols = Tables::<{ LEVELS * LEVELS }>::new([PRIOR; LEVELS], |context| context / LEVELS);
    let mut long_runs = Tables::<2>::new([FLAT], |_| 0);
    let mut borders = Borders::new(strips.len(), &outline.seams);
    let level = |triangles: u32| (triangles as usize).clamp(1, LEVELS) - 1;
    for (number, strip) in strips.iter_mut().enumerate().rev() {
        let [nearest, next] = borders.next_to_close(shape);
        let symbol = symbols.symbol(coder, LEVELS * level(nearest) + level(next), symbol_of(*strip));
        let mut run = (symbol as u32 / 2).saturating_sub(1);
        if run == LONG_RUN {
            run =
                run.saturating_add(long_runs.number(coder, symbol % 2, strip.length.saturating_sub(run + 1)));
        }
        require(run as usize <= vertices, "the strips have too many vertices")?;
        vertices -= run as usize;
        let end = select_unpredictable(symbol % 2 == 1, End::S, shape.only_child(run));
        let end = select_unpredictable(symbol < 2, End::ALL[symbol % 2], end);
        *strip = Strip { length: run + 1, end };
        borders.join(number, strip.end);
        borders.close(shape, run);
    }
    Ok(())
}

#[inline(always)]
fn symbol_of(Strip { length, end }: Strip) -> usize {
    match end {
        End::E | End::L if length == 1 => end as usize,
        _ => 2 * length.min(LONG_RUN + 1) as usize + usize::from(end == End::S),
    }
}
