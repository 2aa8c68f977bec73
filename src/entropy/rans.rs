//! Range asymmetric numeral systems (Duda, 2013) over 16 symbols: one step decodes a symbol together with
//! the plain bits that go with it, and needs no division.
//!
//! As with the range coder, [`Rans`] serves both directions, so a model is written once.

use crate::error::{Malformed, require};

/// The size of every alphabet.
pub(crate) const SYMBOLS: usize = 16;
/// Probabilities are shares of `1 << SHARE_BITS`.
pub(crate) const SHARE_BITS: u32 = 15;
/// The most plain bits that one step can carry.
pub(crate) const MAX_PLAIN_BITS: u32 = 16;

/// Where each symbol's share starts, from 0 and strictly rising, and then `1 << SHARE_BITS`.
pub(crate) type Starts = [u16; SYMBOLS + 1];

/// One direction of the coder. The encoder gets back what it passes in; the decoder ignores it.
pub(crate) trait Rans {
    /// Codes a symbol and the `width(symbol)` plain bits that go with it.
    fn step(&mut self, starts: &Starts, value: (usize, u32), width: impl Fn(usize) -> u32) -> (usize, u32);

    /// Codes the lowest `count` bits of `value`, up to 32, as they are.
    fn plain(&mut self, count: u32, value: u32) -> u32;
}

/// The writing direction. It only takes notes until it is finished, since the last symbol is coded first.
#[derive(Default)]
pub(crate) struct RansEncoder {
    steps: Vec<Step>,
}

struct Step {
    start: u16,
    share: u16,
    bits: u16,
    width: u16,
}

impl RansEncoder {
    /// The words from the first written to the last, then the state without its leading zero bytes.
    pub fn finish(self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(self.steps.len());
        let mut state = 0u64;
        for step in self.steps.iter().rev() {
            let (share, used) = (u64::from(step.share), SHARE_BITS + u32::from(step.width));
            if state >> (64 - used) >= share {
                bytes.extend_from_slice(&(state as u32).to_le_bytes());
                state >>= 32;
            }
            let slot = u64::from(step.start) + state % share;
            state = (state / share) << used | u64::from(step.bits) << SHARE_BITS | slot;
        }
        bytes.extend_from_slice(&state.to_le_bytes()[..8 - state.leading_zeros() as usize / 8]);
        bytes
    }
}

impl Rans for RansEncoder {
    #[inline(always)]
    fn step(&mut self, starts: &Starts, value: (usize, u32), width: impl Fn(usize) -> u32) -> (usize, u32) {
        let (symbol, bits) = value;
        let (start, width) = (starts[symbol], width(symbol));
        debug_assert!(width <= MAX_PLAIN_BITS && bits >> width == 0);
        self.steps.push(Step {
            start,
            share: starts[symbol + 1] - start,
            bits: bits as u16,
            width: width as u16,
        });
        value
    }

    fn plain(&mut self, count: u32, value: u32) -> u32 {
        for (shift, width) in plain_pieces(count) {
            let bits = (value >> shift & ((1 << width) - 1)) as u16;
            self.steps.push(Step { start: 0, share: 1 << SHARE_BITS, bits, width: width as u16 });
        }
        value & ((1u64 << count) - 1) as u32
    }
}

/// The place and width of the pieces in which `count` plain bits are coded, lowest first.
#[inline(always)]
fn plain_pieces(count: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..count.div_ceil(MAX_PLAIN_BITS))
        .map(move |piece| (piece * MAX_PLAIN_BITS, (count - piece * MAX_PLAIN_BITS).min(MAX_PLAIN_BITS)))
}

/// The reading direction. It never fails on the way; call [`RansDecoder::finish`] at the end.
pub(crate) struct RansDecoder<'a> {
    state: u64,
    words: &'a [[u8; 4]],
    /// Counts down, and wraps when no word is left.
    next: usize,
}

impl<'a> RansDecoder<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        // Once there is a word, the state has five to eight bytes.
        let (words, state) = bytes.split_at(bytes.len().saturating_sub(5) / 4 * 4);
        let state = state.iter().rev().fold(0, |state, &byte| state << 8 | u64::from(byte));
        Self { state, words: words.as_chunks().0, next: (words.len() / 4).wrapping_sub(1) }
    }

    /// Takes a step's share and plain bits out of the state, and returns the bits.
    #[inline(always)]
    fn advance(&mut self, start: u32, share: u32, width: u32) -> u32 {
        let (slot, rest) = (self.state & ((1 << SHARE_BITS) - 1), self.state >> SHARE_BITS);
        let mut state = u64::from(share) * (rest >> width) + slot - u64::from(start);
        if let Some(&word) = self.words.get(self.next) {
            // Whether a word is due is as good as random, so a branch would be slow.
            let due = state <= u64::from(u32::MAX);
            let refilled = state << 32 | u64::from(u32::from_le_bytes(word));
            state = std::hint::select_unpredictable(due, refilled, state);
            self.next = self.next.wrapping_sub(usize::from(due));
        }
        self.state = state;
        (rest & ((1 << width) - 1)) as u32
    }

    /// Refuses a stream that holds more than was decoded.
    pub fn finish(self) -> Result<(), Malformed> {
        require(self.state == 0 && self.next == usize::MAX, "an rANS stream does not end where it should")
    }
}

impl Rans for RansDecoder<'_> {
    #[inline(always)]
    fn step(&mut self, starts: &Starts, _: (usize, u32), width: impl Fn(usize) -> u32) -> (usize, u32) {
        let symbol = find(starts, self.state as u16 & ((1 << SHARE_BITS) - 1)) % SYMBOLS;
        let (start, end) = (u32::from(starts[symbol]), u32::from(starts[symbol + 1]));
        (symbol, self.advance(start, end - start, width(symbol)))
    }

    #[inline(always)]
    fn plain(&mut self, count: u32, _: u32) -> u32 {
        plain_pieces(count)
            .fold(0, |value, (shift, width)| value | self.advance(0, 1 << SHARE_BITS, width) << shift)
    }
}

/// The symbol whose share holds `slot`.
#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
fn find_plain(starts: &Starts, slot: u16) -> usize {
    starts[1..].iter().map(|&end| usize::from(end <= slot)).sum()
}

#[cfg(not(target_arch = "x86_64"))]
use find_plain as find;

/// The same with SSE2, which every x86-64 has. The compiler does not find this form by itself.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn find(starts: &Starts, slot: u16) -> usize {
    use std::arch::x86_64::{__m128i, _mm_cmpgt_epi16, _mm_movemask_epi8, _mm_packs_epi16, _mm_set1_epi16};
    let [low, high]: [__m128i; 2] = bytemuck::pod_read_unaligned(bytemuck::cast_slice(&starts[..SYMBOLS]));
    // SAFETY: SSE2 is part of x86-64, and these instructions touch no memory.
    let later = unsafe {
        let slot = _mm_set1_epi16(slot as i16);
        _mm_movemask_epi8(_mm_packs_epi16(_mm_cmpgt_epi16(low, slot), _mm_cmpgt_epi16(high, slot)))
    };
    (later >> 1 | 1 << (SYMBOLS - 1)).trailing_zeros() as usize
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::shapes::Random;

    const STARTS: Starts = [
        0, 1, 2, 9, 20_000, 20_001, 25_000, 26_000, 27_000, 28_000, 29_000, 30_000, 31_000, 32_000, 32_766,
        32_767, 32_768,
    ];

    #[test]
    fn the_vector_search_agrees_with_the_plain_one() {
        assert!((0..1 << SHARE_BITS).all(|slot| find(&STARTS, slot) == find_plain(&STARTS, slot)));
    }

    fn code_all(coder: &mut impl Rans, values: &[u32]) -> Vec<((usize, u32), u32)> {
        let code = |(at, &value): (usize, &u32)| {
            let symbol = value as usize % SYMBOLS;
            let step =
                coder.step(&STARTS, (symbol, value >> 16 >> (15 - symbol)), |symbol| symbol as u32 + 1);
            (step, coder.plain(at as u32 % 33, value))
        };
        values.iter().enumerate().map(code).collect()
    }

    #[test]
    fn symbols_and_bits_round_trip() {
        let mut random = Random::new(1);
        for count in (0..300).chain([20_000]) {
            let values: Vec<u32> =
                (0..count).map(|_| (random.next() >> 32 >> random.below(32)) as u32).collect();
            let mut encoder = RansEncoder::default();
            let written = code_all(&mut encoder, &values);
            let bytes = encoder.finish();
            let mut decoder = RansDecoder::new(&bytes);
            assert_eq!(code_all(&mut decoder, &vec![0; count]), written);
            assert_eq!(decoder.finish(), Ok(()));
        }
    }
}
