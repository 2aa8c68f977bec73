//! Lists of places in rising order.

use crate::entropy::tans::Tans;
use crate::error::{Malformed, require};

/// The contexts that a list takes.
pub(super) const CONTEXTS: usize = 3;

/// Codes the encoder's `places`, which are below `end`, by the gaps between them, and hands each to `take`.
/// A last gap reaches `end`.
#[inline(always)]
pub(super) fn code_rising(
    coder: &mut impl Tans,
    first_context: usize,
    places: &[u32],
    end: usize,
    mut take: impl FnMut(usize),
) -> Result<(), Malformed> {
    let (mut places, mut place, mut gap) = (places.iter(), 0, 0);
    loop {
        let next = places.next().map_or(end, |&next| next as usize);
        let context = first_context + usize::from(gap > 0) + usize::from(gap > 3);
        gap = coder.number(context, (next - place) as u32) as usize;
        require(gap <= end - place, "a list runs past its end")?;
        place += gap;
        if place == end {
            return Ok(());
        }
        take(place);
        place += 1;
    }
}
