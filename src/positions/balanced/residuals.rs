//! The coding of one residual, given about how large it should be.

use crate::entropy::rans::{MAX_PLAIN_BITS, Rans, SYMBOLS};
use crate::entropy::tables::{Prior, Tables};

/// A symbol stands for the codes from its base, shifted left by the level's shift, to the next base.
const BASES: [u32; SYMBOLS] = [0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 64, 128, 256, 512, 1024];
const WIDTHS: [u32; SYMBOLS] = [0, 0, 0, 0, 1, 1, 2, 2, 3, 3, 5, 6, 7, 8, 9, 0];
/// The symbol for any code too large for the others.
const ESCAPE: usize = 15;
/// The largest shift whose plain bits fit in the symbol's own step.
const SHORT_SHIFT: u32 = MAX_PLAIN_BITS - WIDTHS[ESCAPE - 1];

/// A level is the length in bits of eight times the expected code.
const LEVELS: usize = 32;
/// Levels from this one up differ only by their shift, and form one family.
const FIRST_SHIFTED: usize = 5;

const PRIORS: [Prior; FIRST_SHIFTED + 1] = [
    [400, 100, 30, 12, 10, 5, 4, 2, 2, 1, 1, 1, 1, 1, 1, 1],
    [400, 100, 30, 12, 10, 5, 4, 2, 2, 1, 1, 1, 1, 1, 1, 1],
    [400, 160, 50, 20, 14, 6, 4, 2, 2, 1, 1, 1, 1, 1, 1, 1],
    [400, 220, 90, 40, 30, 10, 8, 4, 2, 1, 1, 1, 1, 1, 1, 1],
    [300, 230, 150, 90, 90, 40, 30, 10, 8, 3, 3, 2, 1, 1, 1, 1],
    [170, 150, 130, 105, 150, 90, 95, 40, 35, 14, 14, 5, 2, 1, 1, 1],
];

/// The distributions of residuals, for each of a few roles.
pub(super) struct Residuals(Tables);

impl Residuals {
    pub fn new(roles: usize) -> Self {
        let family_of =
            |context: usize| context / LEVELS * PRIORS.len() + (context % LEVELS).min(FIRST_SHIFTED);
        Self(Tables::new(roles * LEVELS, (0..roles).flat_map(|_| PRIORS), family_of))
    }

    /// `scale` is about eight times the code that is expected.
    #[inline(always)]
    pub fn code(&mut self, coder: &mut impl Rans, role: usize, scale: u32, code: u32) -> u32 {
        let level = (scale | 1).ilog2();
        let (context, shift) = (role * LEVELS + level as usize, level.saturating_sub(FIRST_SHIFTED as u32));
        if shift > SHORT_SHIFT {
            let low_bits = shift - SHORT_SHIFT;
            let high = self.code_shifted(coder, context, SHORT_SHIFT, code >> low_bits);
            return high << low_bits | coder.plain(low_bits, code);
        }
        self.code_shifted(coder, context, shift, code)
    }

    #[inline(always)]
    fn code_shifted(&mut self, coder: &mut impl Rans, context: usize, shift: u32, code: u32) -> u32 {
        let symbol = symbol_of(code >> shift);
        let bits = if symbol == ESCAPE { 0 } else { code - (BASES[symbol] << shift) };
        let (symbol, bits) = self.0.step(coder, context, (symbol, bits), |symbol| WIDTHS[symbol] + shift);
        if symbol == ESCAPE {
            let length = coder.plain(5, (code | 1).ilog2());
            return 1 << length | coder.plain(length, code);
        }
        (BASES[symbol] << shift) + bits
    }
}

#[inline(always)]
fn symbol_of(high: u32) -> usize {
    const SMALL: [u8; 32] =
        [0, 1, 2, 3, 4, 4, 5, 5, 6, 6, 6, 6, 7, 7, 7, 7, 8, 8, 8, 8, 8, 8, 8, 8, 9, 9, 9, 9, 9, 9, 9, 9];
    SMALL.get(high as usize).map_or_else(|| (high.ilog2() as usize + 5).min(ESCAPE), |&symbol| symbol.into())
}
