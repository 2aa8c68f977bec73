//! Codes the residuals of all vertices. Their contexts need no geometry, so this is a loop of its own.

use std::hint::select_unpredictable;

use super::lanes::Ints;
use crate::entropy::tans::Tans;
use crate::twins::{Fit, Twins};
use crate::walk::Stencil;

/// One for each residual of a vertex.
pub(super) const LANES: usize = 3;

/// The contexts of repeats come first, one for each pair of kinds at the ends of the gate. This one is for
/// the residual of a coordinate that repeats, which is always zero.
pub(super) const SKIPPED: usize = 64;
/// The first contexts of the residuals along the surface, above it, and of twins: one for each level, so
/// that neighbours can share a distribution.
const ALONG: usize = SKIPPED + 1;
const ABOVE: usize = ALONG + 32;
const COPIES: usize = ABOVE + 32;
pub(super) const CONTEXTS: usize = COPIES + 32;

#[inline(always)]
fn level(scale: u32) -> usize {
    (scale | 1).ilog2() as usize
}

/// About four times the codes at and around a vertex: those along the surface in the low half, and those
/// above it in the high half. Each is below 2^29.
#[derive(Clone, Copy, Default)]
struct Scales(u64);

/// Codes the three codes and the repeats of each vertex, or reads into them.
#[inline(always)]
pub(super) fn code<T: Tans, const HAS_REPEATS: bool>(
    coder: &mut T,
    stencils: &[Stencil],
    twins: &Twins,
    residuals: &mut [Ints],
) {
    let count = stencils.len();
    let (scales, residuals) = (&mut vec![Scales::default(); count][..count], &mut residuals[..count]);
    // Which axes repeat at each vertex, and how far the twins were off at and around it.
    let mut kinds = vec![0u8; if HAS_REPEATS { count } else { 0 }];
    let mut misses = vec![0u16; twins.len()];
    for vertex in 0..count {
        let [start, end] = [stencils[vertex].near[0] as usize, stencils[vertex].near[1] as usize];
        let [x, y, z, repeats] = if T::DECODES { [0; 4] } else { residuals[vertex].unsigned() };
        let (mut codes, mut repeats) = ([x, y, z], if HAS_REPEATS { repeats } else { 0 });
        if let Some(twin) = twins.of(vertex) {
            scales[vertex] = scales[twin.source];
            if HAS_REPEATS {
                kinds[vertex] = kinds[twin.source];
            }
            if twin.fit() != Fit::Exact {
                let around = u32::from(misses[start]) + u32::from(misses[end]);
                codes = coder.numbers([COPIES + level(around); 3], codes);
                let sum = codes[0].wrapping_add(codes[1]).wrapping_add(codes[2]);
                misses[vertex] = (4 * sum.min(4096) + around / 4) as u16;
            }
        } else {
            if HAS_REPEATS {
                let context = usize::from(8 * kinds[end] + kinds[start]) % SKIPPED;
                repeats = coder.symbol(2, context, repeats as usize) as u32;
                kinds[vertex] = ((repeats | repeats >> 3) & 7) as u8;
            }
            let expected = scales[start].0 + scales[end].0;
            let (along, above) = (expected as u32, (expected >> 32) as u32);
            let is_free = |turn: u32| repeats & 9 << turn == 0;
            let context = |turn, free| select_unpredictable(is_free(turn), free, SKIPPED);
            let (first, last) = (ALONG + level(along), ABOVE + level(above));
            codes = coder.numbers([context(0, first), context(1, first), context(2, last)], codes);

            let code =
                |turn, expected: u32| select_unpredictable(is_free(turn), codes[turn as usize], expected / 8);
            let along = code(0, along).wrapping_add(code(1, along)).wrapping_mul(12).wrapping_add(along) / 8;
            let above = code(2, above).wrapping_mul(24).wrapping_add(above) / 8;
            scales[vertex] = Scales(u64::from(above) << 32 | u64::from(along));
        }
        if T::DECODES {
            residuals[vertex] = Ints::new(bytemuck::cast([codes[0], codes[1], codes[2], repeats]));
        }
    }
}
