//! What the options ask of each attribute's precision, whichever method codes it.

use std::ops::RangeInclusive;

use crate::arithmetic::Extremes;
use crate::error::{Error, Result};
use crate::floats::{FloatType, power_of_two};
use crate::mesh::{Attribute, Domain, Role, Values};
use crate::options::{CompressOptions, Precision};

/// Texture coordinates spread their bits over at most this many repeats of the texture.
const MAX_TILES: f64 = 4.0;
const TANGENT_BITS: u32 = 8;
/// A direction whose length is this close to 1 is a unit vector that was printed with few digits.
pub(super) const UNIT_TOLERANCE: f64 = 0.01;
pub(super) const DIRECTION_BITS: RangeInclusive<u32> = 2..=30;

/// How far the floats of an attribute may move.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Rounding {
    #[default]
    Exact,
    /// To the nearest multiple of `1 / divisor`, which `bits` have given.
    Steps { bits: u32, divisor: f64 },
    /// The first three values of a row move to a point of an octahedron.
    Directions { bits: u32 },
}

impl Rounding {
    /// Refuses precisions that are out of range.
    pub fn check(options: &CompressOptions) -> Result<()> {
        let fixed = [("normals", options.normal_bits), ("texture coordinates", options.uv_bits)];
        let named = options.attribute_bits.iter().map(|(name, bits)| (name.as_str(), *bits));
        match fixed.into_iter().chain(named).find(|(_, bits)| !DIRECTION_BITS.contains(bits)) {
            Some((what, bits)) => Err(Error::invalid(format!("{bits} bits for {what} are not from 2 to 30"))),
            None => Ok(()),
        }
    }

    pub fn new(attribute: &Attribute, options: &CompressOptions) -> Self {
        let is_float = FloatType::of(attribute.values.value_type()).is_some();
        if !is_float || options.precision == Precision::Lossless || attribute.role == Role::VertexIndex {
            return Self::Exact;
        }
        let asked = options.bits_for(&attribute.name).filter(|_| attribute.domain != Domain::Element);
        let steps = |bits: u32| ((1u64 << bits) - 1) as f64;
        let (bits, divisor) = match (attribute.role, attribute.width, asked) {
            (Role::Normal, 3, _) => return Self::Directions { bits: asked.unwrap_or(options.normal_bits) },
            (Role::Tangent, 4, _) => return Self::Directions { bits: asked.unwrap_or(TANGENT_BITS) },
            // An even number of cells in a repeat keeps the borders and middles of tiles exact.
            (Role::TexCoord, ..) => {
                let bits = asked.unwrap_or(options.uv_bits);
                (bits, (steps(bits) / widest_range(attribute, MAX_TILES) / 2.0).ceil() * 2.0)
            }
            (.., Some(bits)) => (bits, steps(bits) / widest_range(attribute, f64::INFINITY)),
            (.., None) => return Self::Exact,
        };
        if divisor.is_normal() { Self::Steps { bits, divisor } } else { Self::Exact }
    }

    /// The bits that were asked for, and the furthest that a value or a unit vector moves.
    pub fn promise(self) -> Option<(u32, f64)> {
        match self {
            Self::Exact => None,
            Self::Steps { bits, divisor } => Some((bits, 0.5 / divisor)),
            // Rounding moves a point by at most sqrt(2/3), and the octahedron comes as near as 1/sqrt(3).
            Self::Directions { bits } => Some((bits, std::f64::consts::SQRT_2 / f64::from(radius(bits)))),
        }
    }
}

/// What the sizes of the three cells of a direction add up to.
pub(super) fn radius(bits: u32) -> i32 {
    (1 << (bits - 1)) - 1
}

/// Directions whose lengths all differ from 1 by no more than this come back with a length of 1.
pub(super) fn length_tolerance(bits: u32) -> f64 {
    UNIT_TOLERANCE.lesser(power_of_two(4 - bits as i32))
}

/// The largest distance between two finite values of one column, but no more than `most`.
fn widest_range(attribute: &Attribute, most: f64) -> f64 {
    fn range<T: Copy + Into<f64>>(values: &[T], width: usize, column: usize) -> f64 {
        let (mut low, mut high) = (f64::MAX, f64::MIN);
        for x in values.chunks_exact(width).map(|row| row[column].into()).filter(|x: &f64| x.is_finite()) {
            (low, high) = (if x < low { x } else { low }, if x > high { x } else { high });
        }
        high - low
    }
    let of_column = |column: usize| match &attribute.values {
        Values::F32(list) => range(list, attribute.width, column),
        Values::F64(list) => range(list, attribute.width, column),
        _ => 0.0,
    };
    (0..attribute.width).map(of_column).fold(0.0, f64::greater).lesser(most)
}
