//! The coding of one residual, given about how large it should be.

use crate::entropy::rans::{MAX_PLAIN_BITS, Rans, SYMBOLS};
use crate::entropy::tables::{Prior, Tables};

/// A level is the base-2 logarithm of about eight times the code that is expected.
pub(super) const LEVELS: usize = 32;
/// The symbol for any code too large for the others.
const ESCAPE: usize = SYMBOLS - 1;

#[inline(always)]
pub(super) fn level(scale: u32) -> u32 {
    (scale | 1).ilog2()
}

/// How codes are cut into a symbol and plain bits.
pub(super) struct Alphabet {
    /// For each level up to `last_level` and each symbol: its first code, and the number of its plain bits.
    spans: [[(u32, u32); SYMBOLS]; LEVELS],
    /// At higher levels the lowest bits of a code are plain, and the rest is cut as at this level.
    last_level: u32,
    /// From this level on, each level doubles all spans.
    first_shifted: u32,
    /// The symbols of the codes below 32 when nothing is shifted. Each later symbol is an octave.
    small: [u8; 32],
}

impl Alphabet {
    /// `bases` are where the symbols start when nothing is shifted.
    const fn new(bases: [u32; SYMBOLS], first_shifted: u32) -> Self {
        let last_level = first_shifted + MAX_PLAIN_BITS - (bases[ESCAPE] - bases[ESCAPE - 1]).ilog2();
        let (mut spans, mut small, mut at) = ([[(0, 0); SYMBOLS]; LEVELS], [0; 32], 0);
        while at < (last_level as usize + 1) * ESCAPE {
            let (level, symbol) = (at / ESCAPE, at % ESCAPE);
            let shift = (level as u32).saturating_sub(first_shifted);
            spans[level][symbol] =
                (bases[symbol] << shift, (bases[symbol + 1] - bases[symbol]).ilog2() + shift);
            at += 1;
        }
        at = 1;
        while at < 32 {
            small[at] = small[at - 1] + (bases[small[at - 1] as usize + 1] == at as u32) as u8;
            at += 1;
        }
        Self { spans, last_level, first_shifted, small }
    }

    /// Codes `code` in the context of `role` and `level`.
    #[inline(always)]
    pub fn code<const N: usize>(
        &self,
        coder: &mut impl Rans,
        tables: &mut Tables<N>,
        role: usize,
        level: u32,
        code: u32,
    ) -> u32 {
        let context = role * LEVELS + level as usize;
        if level > self.last_level {
            let low_bits = level - self.last_level;
            let high = self.code_high(coder, tables, context, self.last_level, code >> low_bits);
            return high << low_bits | coder.plain(low_bits, code);
        }
        self.code_high(coder, tables, context, level, code)
    }

    #[inline(always)]
    fn code_high<const N: usize>(
        &self,
        coder: &mut impl Rans,
        tables: &mut Tables<N>,
        context: usize,
        level: u32,
        code: u32,
    ) -> u32 {
        let spans = &self.spans[level as usize];
        let high = code >> level.saturating_sub(self.first_shifted);
        let octaves = (high | 16).ilog2() as usize - 4;
        let symbol = (usize::from(self.small[high.min(31) as usize]) + octaves).min(ESCAPE);
        let bits = if symbol == ESCAPE { 0 } else { code - spans[symbol].0 };
        let (symbol, bits) = tables.step(coder, context, (symbol, bits), |symbol| spans[symbol].1);
        if symbol == ESCAPE {
            let length = coder.plain(5, (code | 1).ilog2());
            return 1 << length | coder.plain(length, code);
        }
        spans[symbol].0 + bits
    }
}

/// For residuals whose size is known to within a few octaves.
pub(super) static NARROW: Alphabet =
    Alphabet::new([0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 64, 128, 256, 512, 1024], 5);
/// For residuals that may have any size.
pub(super) static WIDE: Alphabet =
    Alphabet::new([0, 1, 2, 3, 4, 6, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096], 9);

/// Tables for [`NARROW`], with `N / LEVELS` roles. The levels that differ only by a shift are one family.
pub(super) fn narrow_tables<const N: usize>() -> Tables<N> {
    const PRIORS: [Prior; 4] = [
        [400, 160, 50, 20, 14, 6, 4, 2, 2, 1, 1, 1, 1, 1, 1, 1],
        [400, 220, 90, 40, 30, 10, 8, 4, 2, 1, 1, 1, 1, 1, 1, 1],
        [300, 230, 150, 90, 90, 40, 30, 10, 8, 3, 3, 2, 1, 1, 1, 1],
        [170, 150, 130, 105, 150, 90, 95, 40, 35, 14, 14, 5, 2, 1, 1, 1],
    ];
    Tables::new((0..N / LEVELS).flat_map(|_| PRIORS), |context| {
        context / LEVELS * 4 + (context % LEVELS).clamp(2, 5) - 2
    })
}

/// Tables for [`WIDE`]. Each role is a family.
pub(super) fn wide_tables<const N: usize>() -> Tables<N> {
    const PRIOR: Prior = [16, 8, 8, 4, 6, 4, 10, 10, 10, 10, 10, 8, 6, 4, 3, 3];
    Tables::new((0..N / LEVELS).map(|_| PRIOR), |context| context / LEVELS)
}
