//! Floats as integers and back.
//!
//! A float falls into a *cell*, the nearest multiple of a step. Predictors see only cells; where a number
//! must be exact, a refinement then says which float of its cell it is.

mod detect;
mod pattern;
mod refine;

pub(crate) use detect::{FloatSurvey, power_of_two, quantile};
pub(crate) use pattern::FloatType;
use pattern::Pattern;

use crate::entropy::bytes::{ByteReader, PutBytes};
use crate::error::{Malformed, require};

/// The most patterns that a scale may name.
const MAX_PATTERNS: usize = 3;

/// Rounds half away from zero. It saturates, and NaN gives 0.
#[inline(always)]
pub(crate) fn round(x: f64) -> i64 {
    (x + 0.5f64.copysign(x)) as i64
}

/// How the floats of one attribute, or the positions, map to cells.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct CellScale {
    /// Cells in one unit.
    pub divisor: f64,
    /// What the numbers look like, coarsest first.
    patterns: Vec<Pattern>,
    /// Most numbers are the centres of their cells.
    centred: bool,
    /// Numbers often repeat earlier ones, perhaps with the other sign.
    repeats: bool,
}

impl CellScale {
    /// Cells of which nothing more is known.
    pub fn plain(divisor: f64) -> Self {
        Self { divisor, patterns: Vec::new(), centred: false, repeats: false }
    }

    #[inline(always)]
    pub fn cell(&self, x: f64) -> i64 {
        let cells = x * self.divisor;
        if cells.abs() < (1u64 << 61) as f64 { round(cells) } else { 0 }
    }

    #[inline(always)]
    pub fn centre(&self, cell: i64) -> f64 {
        cell as f64 / self.divisor
    }

    pub fn write(&self, out: &mut Vec<u8>) {
        out.push(self.patterns.len() as u8 | u8::from(self.centred) << 2 | u8::from(self.repeats) << 3);
        // Round numbers end in zero bytes, which then cost nothing.
        out.put_varint(self.divisor.to_bits().swap_bytes());
        out.extend(self.patterns.iter().map(|pattern| pattern.id()));
    }

    pub fn read(input: &mut ByteReader) -> Result<Self, Malformed> {
        let flags = input.byte()?;
        let divisor = f64::from_bits(input.varint()?.swap_bytes());
        require(flags < 16 && divisor.is_normal() && divisor > 0.0, "a scale of numbers is not valid")?;
        let patterns = input.take(usize::from(flags & 3))?.iter().map(|&id| Pattern::from_id(id));
        Ok(Self {
            divisor,
            patterns: patterns.collect::<Result<_, _>>()?,
            centred: flags & 4 != 0,
            repeats: flags & 8 != 0,
        })
    }
}
