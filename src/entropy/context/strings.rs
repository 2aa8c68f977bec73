//! A list of byte strings that stands alone, for metadata and names.

use super::{Effort, code_strings};
use crate::entropy::models::NumberModel;
use crate::entropy::range::{RangeDecoder, RangeEncoder};
use crate::error::{Malformed, require};

/// What a string takes of the memory limit beside its bytes.
const STRING_OVERHEAD: u64 = 64;

pub(crate) fn encode_strings(strings: &[&[u8]], effort: Effort) -> Vec<u8> {
    let mut coder = RangeEncoder::default();
    NumberModel::default().code(&mut coder, strings.len() as u32);
    let coded = code_strings(&mut coder, effort, strings, strings.len(), &mut { u64::MAX });
    debug_assert!(coded.is_ok());
    coder.finish()
}

/// Refuses strings that take more bytes than `budget`, and takes them off it.
pub(crate) fn decode_strings(
    bytes: &[u8],
    effort: Effort,
    budget: &mut u64,
) -> Result<Vec<Vec<u8>>, Malformed> {
    let mut coder = RangeDecoder::new(bytes);
    let count = NumberModel::default().code(&mut coder, 0);
    require(STRING_OVERHEAD * u64::from(count) <= *budget, "text exceeds the memory limit")?;
    *budget -= STRING_OVERHEAD * u64::from(count);
    let strings = code_strings(&mut coder, effort, &[], count as usize, budget)?;
    coder.finish().map(|()| strings)
}
