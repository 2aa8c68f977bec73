//! A range coder: arithmetic coding that emits whole bytes (Martin, 1979).
//!
//! [`Coder`] serves both directions, so a model is written once: the encoder passes each value in and
//! gets it back, and the decoder passes anything and gets the decoded value.

use crate::error::{Malformed, require};

/// Probabilities are shares of `1 << PROBABILITY_BITS`.
pub(crate) const PROBABILITY_BITS: u32 = 16;
/// The range never stays below this.
const MIN_RANGE: u32 = 1 << 24;

/// One direction of the range coder.
pub(crate) trait Coder {
    /// Whether the values passed in are ignored.
    const DECODES: bool;

    /// Codes a bit whose chance of being set is `chance`, from 1 to 65,535.
    fn bit(&mut self, chance: u32, bit: bool) -> bool;

    /// Codes one of `count` equally likely values, `count` from 1 to 65,536.
    fn digit(&mut self, count: u32, value: u32) -> u32;

    /// Whether a decoder has read past the end of its stream, so that a long loop can give up early.
    fn is_overrun(&self) -> bool {
        false
    }

    /// Codes one of `count` equally likely values, for any `count` but 0.
    fn uniform(&mut self, count: u32, value: u32) -> u32 {
        if count <= 1 << 16 {
            return self.digit(count, value);
        }
        let last = count - 1;
        let high = self.digit((last >> 16) + 1, value >> 16);
        let low_count = if high == last >> 16 { (last & 0xFFFF) + 1 } else { 1 << 16 };
        high << 16 | self.digit(low_count, value & 0xFFFF)
    }

    /// Codes the lowest `count` bits of `value`, up to 64, as they are.
    fn raw(&mut self, mut count: u32, value: u64) -> u64 {
        let mut result = 0;
        while count > 0 {
            let take = count.min(16);
            count -= take;
            let digit = (value >> count) as u32 & ((1 << take) - 1);
            result = result << take | u64::from(self.digit(1 << take, digit));
        }
        result
    }
}

/// The writing direction.
pub(crate) struct RangeEncoder {
    bytes: Vec<u8>,
    low: u32,
    range: u32,
}

impl Default for RangeEncoder {
    fn default() -> Self {
        Self { bytes: Vec::new(), low: 0, range: u32::MAX }
    }
}

impl RangeEncoder {
    #[inline(always)]
    fn narrow(&mut self, skip: u32, range: u32) {
        let carry;
        (self.low, carry) = self.low.overflowing_add(skip);
        if carry {
            for byte in self.bytes.iter_mut().rev() {
                *byte = byte.wrapping_add(1);
                if *byte != 0 {
                    break;
                }
            }
        }
        self.range = range;
        while self.range < MIN_RANGE {
            self.bytes.push((self.low >> 24) as u8);
            self.low <<= 8;
            self.range <<= 8;
        }
    }

    /// The length of the stream so far.
    pub fn written(&self) -> usize {
        self.bytes.len()
    }

    /// Ends the stream with one byte, which picks a point of the range when three zeros follow it.
    pub fn finish(mut self) -> Vec<u8> {
        self.narrow(MIN_RANGE - 1, MIN_RANGE);
        self.bytes.push((self.low >> 24) as u8);
        self.bytes
    }
}

impl Coder for RangeEncoder {
    const DECODES: bool = false;

    #[inline(always)]
    fn bit(&mut self, chance: u32, bit: bool) -> bool {
        debug_assert!((1..1 << PROBABILITY_BITS).contains(&chance));
        let split = (self.range >> PROBABILITY_BITS) * chance;
        let (skip, range) = if bit { (0, split) } else { (split, self.range - split) };
        self.narrow(skip, range);
        bit
    }

    #[inline]
    fn digit(&mut self, count: u32, value: u32) -> u32 {
        debug_assert!(value < count);
        let share = self.range / count;
        self.narrow(share * value, share);
        value
    }
}

/// The reading direction. It never fails on the way; call [`RangeDecoder::finish`] at the end.
pub(crate) struct RangeDecoder<'a> {
    bytes: &'a [u8],
    position: usize,
    offset: u32,
    range: u32,
}

impl<'a> RangeDecoder<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let offset = u32::from_be_bytes(std::array::from_fn(|at| bytes.get(at).copied().unwrap_or(0)));
        Self { bytes, position: 4, offset, range: u32::MAX }
    }

    #[inline(always)]
    fn narrow(&mut self, skip: u32, range: u32) {
        self.offset -= skip;
        self.range = range;
        while self.range < MIN_RANGE {
            self.offset = self.offset << 8 | u32::from(self.bytes.get(self.position).copied().unwrap_or(0));
            self.position += 1;
            self.range <<= 8;
        }
    }

    /// Refuses a stream that was too short or too long for what was decoded.
    pub fn finish(self) -> Result<(), Malformed> {
        require(self.position == self.bytes.len() + 3, "a range-coded stream has the wrong length")
    }
}

impl Coder for RangeDecoder<'_> {
    const DECODES: bool = true;

    fn is_overrun(&self) -> bool {
        self.position > self.bytes.len() + 3
    }

    #[inline(always)]
    fn bit(&mut self, chance: u32, _: bool) -> bool {
        let split = (self.range >> PROBABILITY_BITS) * chance;
        let bit = self.offset < split;
        let (skip, range) = if bit { (0, split) } else { (split, self.range - split) };
        self.narrow(skip, range);
        bit
    }

    #[inline]
    fn digit(&mut self, count: u32, _: u32) -> u32 {
        let share = self.range / count;
        let value = (self.offset / share).min(count - 1);
        self.narrow(share * value, share);
        value
    }
}
