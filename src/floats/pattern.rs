//! The sets of floats that files draw their numbers from.

use super::{power_of_two, round};
use crate::error::Malformed;
use crate::mesh::ValueType;

/// The powers of ten that a double holds exactly.
const TENS: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18,
    1e19, 1e20, 1e21, 1e22,
];

/// A type of float. Its numbers are handled as bit patterns, which keeps the payload of a NaN.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FloatType {
    Single,
    Double,
}

impl FloatType {
    pub fn of(value_type: ValueType) -> Option<Self> {
        match value_type {
            ValueType::F32 => Some(Self::Single),
            ValueType::F64 => Some(Self::Double),
            _ => None,
        }
    }

    pub fn width(self) -> u32 {
        if self == Self::Single { 32 } else { 64 }
    }

    pub fn sign_bit(self) -> u64 {
        1 << (self.width() - 1)
    }

    #[inline(always)]
    pub fn value(self, bits: u64) -> f64 {
        if self == Self::Single { f32::from_bits(bits as u32).into() } else { f64::from_bits(bits) }
    }

    /// The nearest float.
    #[inline(always)]
    pub fn bits(self, x: f64) -> u64 {
        if self == Self::Single { (x as f32).to_bits().into() } else { x.to_bits() }
    }

    /// The lowest float that is not below `x`, which is not negative.
    fn ceiling(self, x: f64) -> u64 {
        self.bits(x) + u64::from(self.value(self.bits(x)) < x)
    }
}

/// A set of numbers that are not negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pattern {
    /// Multiples of 10^-n.
    Decimals(i32),
    /// Decimal numbers of so many significant digits.
    Digits(i32),
    /// Multiples of 2^-n.
    Fractions(i32),
    /// Every float of a type.
    Floats(FloatType),
}

impl Pattern {
    /// The patterns that a stream can name.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..=Self::Floats(FloatType::Single).id()).filter_map(|id| Self::from_id(id).ok())
    }

    pub fn id(self) -> u8 {
        match self {
            Self::Decimals(places) => places as u8,
            Self::Digits(digits) => 22 + digits as u8,
            Self::Fractions(places) => 37 + places as u8,
            Self::Floats(_) => 70,
        }
    }

    pub fn from_id(id: u8) -> Result<Self, Malformed> {
        match i32::from(id) {
            id @ 0..=22 => Ok(Self::Decimals(id)),
            id @ 23..=37 => Ok(Self::Digits(id - 22)),
            id @ 38..=69 => Ok(Self::Fractions(id - 37)),
            70 => Ok(Self::Floats(FloatType::Single)),
            _ => Err(Malformed("a pattern of numbers is unknown")),
        }
    }

    /// The cells in one unit, if the numbers are evenly spaced.
    pub fn divisor(self) -> Option<f64> {
        match self {
            Self::Decimals(places) => Some(TENS[places as usize]),
            Self::Fractions(places) => Some(power_of_two(places)),
            _ => None,
        }
    }

    /// How the numbers from `low` upwards are counted.
    #[inline]
    pub fn ladder(self, low: f64) -> Ladder {
        match self {
            Self::Decimals(places) => Ladder::Over(TENS[places as usize]),
            Self::Fractions(places) => Ladder::Over(power_of_two(places)),
            Self::Floats(float) => Ladder::Floats(float),
            Self::Digits(digits) => {
                let whole_digits = if low >= 1.0 {
                    TENS.partition_point(|&ten| ten <= low) as i32
                } else {
                    1 - TENS.partition_point(|&ten| low * ten < 1.0) as i32
                };
                match (digits - whole_digits).min(22) {
                    places @ 0.. => Ladder::Over(TENS[places as usize]),
                    places => Ladder::Times(TENS[-places as usize]),
                }
            }
        }
    }
}

/// Rising numbers, each on a numbered rung.
#[derive(Clone, Copy)]
pub(crate) enum Ladder {
    Over(f64),
    Times(f64),
    Floats(FloatType),
}

impl Ladder {
    #[inline]
    pub fn value(self, rung: u64) -> f64 {
        match self {
            Self::Over(divisor) => rung as f64 / divisor,
            Self::Times(step) => rung as f64 * step,
            Self::Floats(float) => float.value(rung),
        }
    }

    #[inline]
    pub fn nearest(self, x: f64) -> u64 {
        match self {
            Self::Over(divisor) => round(x * divisor) as u64,
            Self::Times(step) => round(x / step) as u64,
            Self::Floats(float) => float.bits(x),
        }
    }

    /// The first rung whose value, as a `float`, is not below `x`.
    #[inline]
    pub fn ceiling(self, x: f64, float: FloatType) -> u64 {
        if let Self::Floats(own) = self {
            return own.ceiling(x);
        }
        let rung = self.nearest(x);
        rung + u64::from(float.value(float.bits(self.value(rung))) < x)
    }

    /// The distance to the next rung near `x`.
    pub fn spacing(self, x: f64) -> f64 {
        match self {
            Self::Over(divisor) => 1.0 / divisor,
            Self::Times(step) => step,
            Self::Floats(float) => float.value(float.bits(x) | 1) - float.value(float.bits(x) & !1),
        }
    }
}
