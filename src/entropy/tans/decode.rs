//! The reading direction.

use super::distribution::{Distribution, spread};
use super::{MAX_LOG, MIN_LOG, SPANS, SYMBOLS, Tans};
use crate::cpu::vectorized;
use crate::entropy::bits::{BitReader, WIDE};
use crate::error::{Malformed, require};

/// What a state stands for. The next state is `base` plus the next `bits` bits of the stream. A number is
/// `first` plus the bits after those, up to `length`.
#[derive(Clone, Copy, Default)]
#[repr(C, align(8))]
struct Entry {
    bits: u8,
    length: u8,
    base: u16,
    first: u32,
}

/// The spans of a distribution of plain symbols.
static SYMBOL_SPANS: [(u32, u32); SYMBOLS] = {
    let (mut spans, mut symbol) = ([(0, 0); SYMBOLS], 0);
    while symbol < SYMBOLS {
        spans[symbol].0 = symbol as u32;
        symbol += 1;
    }
    spans
};

/// A stream whose tables have been built.
pub(crate) struct TansTables<const CONTEXTS: usize> {
    entries: Vec<Entry>,
    /// Where each context's table starts.
    starts: [u32; CONTEXTS],
    log: u32,
    /// The stream and then zeros, so that a whole word can be read at any of its bytes.
    padded: Vec<u8>,
    /// The bit after the tables.
    position: u64,
}

impl<const CONTEXTS: usize> TansTables<CONTEXTS> {
    pub fn read(bytes: &[u8]) -> Result<Self, Malformed> {
        let (mut bits, mut starts) = (BitReader::new(bytes), [0; CONTEXTS]);
        let log = MIN_LOG + bits.get(2);
        let entries = read_tables(&mut bits, log, &mut starts)?;
        Ok(Self { entries, starts, log, padded: [bytes, &[0; 8]].concat(), position: bits.position() })
    }

    #[inline(always)]
    pub fn decoder<const LANES: usize>(&self) -> TansDecoder<'_, CONTEXTS, LANES> {
        let Self { entries, starts, padded, .. } = self;
        let mut decoder =
            TansDecoder { entries, starts, padded, position: self.position, states: [0; LANES] };
        for lane in 0..LANES {
            decoder.states[lane] = decoder.peek() as u32 % (1 << self.log);
            decoder.position += u64::from(self.log);
        }
        decoder
    }
}

/// Reads distributions until each context has the start of a table.
fn read_tables(bits: &mut BitReader, log: u32, mut starts: &mut [u32]) -> Result<Vec<Entry>, Malformed> {
    vectorized(
        #[inline(always)]
        || {
            let (mut entries, mut slots) = (Vec::with_capacity(16 << log), [0; 1 << MAX_LOG]);
            while !starts.is_empty() {
                let spans = if bits.get(1) == 1 { &SPANS } else { &SYMBOL_SPANS };
                let run = starts.split_off_mut(..=bits.gamma()? as usize);
                run.ok_or(Malformed("a distribution serves more contexts than there are"))?
                    .fill(entries.len() as u32);
                let mut ranks = Distribution::read(bits)?.shares(log);
                spread(&ranks, log, &mut slots);
                let start = entries.len();
                entries.resize(start + (1 << log), Entry::default());
                for (entry, &symbol) in entries[start..].iter_mut().zip(&slots) {
                    let symbol = usize::from(symbol) % SYMBOLS;
                    let (rank, (first, width)) = (ranks[symbol], spans[symbol]);
                    let bits = rank.leading_zeros() + log - 31;
                    let base = (rank << bits) - (1 << log);
                    ranks[symbol] = rank + 1;
                    *entry =
                        Entry { bits: bits as u8, length: (bits + width) as u8, base: base as u16, first };
                }
            }
            Ok(entries)
        },
    )
}

/// It never fails on the way; call [`TansDecoder::finish`] at the end.
pub(crate) struct TansDecoder<'a, const CONTEXTS: usize, const LANES: usize> {
    entries: &'a [Entry],
    starts: &'a [u32; CONTEXTS],
    states: [u32; LANES],
    padded: &'a [u8],
    position: u64,
}

impl<'a, const CONTEXTS: usize, const LANES: usize> TansDecoder<'a, CONTEXTS, LANES> {
    /// At least the next [`WIDE`] bits.
    #[inline(always)]
    fn peek(&self) -> u64 {
        let at = (self.position / 8) as usize;
        let word = self.padded.get(at..at.wrapping_add(8)).and_then(|word| word.try_into().ok());
        word.map_or(0, u64::from_le_bytes) >> (self.position % 8)
    }

    #[inline(always)]
    fn entry(&self, lane: usize, context: usize) -> &'a Entry {
        &self.entries[(self.starts[context] + self.states[lane]) as usize]
    }

    /// Moves past the symbol of `entry`, whose bits are the lowest of `ahead`, and returns its value.
    #[inline(always)]
    fn take(&mut self, lane: usize, entry: &Entry, ahead: u64) -> u32 {
        let own = ahead - (ahead >> entry.length << entry.length);
        let plain = own >> entry.bits;
        self.states[lane] = u32::from(entry.base) + (own - (plain << entry.bits)) as u32;
        self.position += u64::from(entry.length);
        entry.first + plain as u32
    }

    /// Refuses a stream that holds more or less than was decoded.
    #[inline(always)]
    pub fn finish(self) -> Result<(), Malformed> {
        let is_at_end = self.position.div_ceil(8) + 8 == self.padded.len() as u64;
        require(is_at_end && self.states == [0; LANES], "a tANS stream does not end where it should")
    }
}

impl<const CONTEXTS: usize, const LANES: usize> Tans for TansDecoder<'_, CONTEXTS, LANES> {
    const DECODES: bool = true;

    #[inline(always)]
    fn symbol(&mut self, lane: usize, context: usize, _: usize) -> usize {
        let entry = self.entry(lane, context);
        self.take(lane, entry, self.peek()) as usize % SYMBOLS
    }

    #[inline(always)]
    fn numbers<const N: usize>(&mut self, contexts: [usize; N], mut values: [u32; N]) -> [u32; N] {
        let (mut entries, mut length) = ([self.entry(0, contexts[0]); N], 0);
        for lane in 0..N {
            entries[lane] = self.entry(lane, contexts[lane]);
            length += u32::from(entries[lane].length);
        }
        if N > 1 && length > WIDE {
            for lane in 0..N {
                values[lane] = self.take(lane, entries[lane], self.peek());
            }
            return values;
        }
        let mut ahead = self.peek();
        for lane in 0..N {
            values[lane] = self.take(lane, entries[lane], ahead);
            ahead >>= entries[lane].length;
        }
        values
    }
}
