//! Tabled asymmetric numeral systems (Duda, 2013) with stored distributions: a symbol is one look-up.
//!
//! It decodes faster than the adaptive tables of [`super::tables`], and pays for that with the
//! few bytes that each distribution takes. As with the range coder, [`Tans`] serves both directions.
//! `format-spec/tans.md` has the format.

mod decode;
mod distribution;
mod encode;
#[cfg(test)]
mod tests;

pub(crate) use decode::TansTables;
pub(crate) use encode::TansEncoder;

/// The size of every alphabet.
pub(crate) const SYMBOLS: usize = 64;
/// A table has from `1 << MIN_LOG` to `1 << MAX_LOG` slots.
const MIN_LOG: u32 = 7;
const MAX_LOG: u32 = 10;

/// One direction of the coder. The encoder gets back what it passes in; the decoder ignores it.
///
/// A stream has a state for each *lane*, so that a decoder can work on as many symbols at once.
pub(crate) trait Tans {
    const DECODES: bool;

    /// Codes one of [`SYMBOLS`] symbols.
    fn symbol(&mut self, lane: usize, context: usize, symbol: usize) -> usize;

    /// Codes any numbers, one in each of the first lanes: a symbol for its half octave, and its lower bits as
    /// they are.
    fn numbers<const N: usize>(&mut self, contexts: [usize; N], values: [u32; N]) -> [u32; N];

    #[inline(always)]
    fn number(&mut self, context: usize, value: u32) -> u32 {
        self.numbers([context], [value])[0]
    }
}

/// For each symbol of a number: its first value, and how many plain bits follow.
static SPANS: [(u32, u32); SYMBOLS] = {
    let (mut spans, mut symbol) = ([(0, 0); SYMBOLS], 1);
    while symbol < SYMBOLS as u32 {
        let width = (symbol / 2).saturating_sub(1);
        spans[symbol as usize] = (if symbol < 2 { symbol } else { (2 + symbol % 2) << width }, width);
        symbol += 1;
    }
    spans
};

/// The symbol of a number: about twice its logarithm.
#[inline(always)]
fn half_octave(value: u32) -> usize {
    let width = (value | 2).ilog2() - 1;
    (2 * width + (value >> width)) as usize
}
