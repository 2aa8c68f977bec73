//! Floating-point steps that every machine repeats exactly: each is a fixed sequence of correctly
//! rounded 32-bit operations, with no library function and no fused or reordered sum.

use crate::arithmetic::Float4;
use crate::point::Point;

const ONE: i32 = 0x3F80_0000;
const OCTAVE: f32 = (1 << 23) as f32;

/// The binary logarithm of a positive number, exact at powers of two and linear between them.
#[inline(always)]
pub(super) fn log2(value: f32) -> f32 {
    (value.to_bits() as i32).wrapping_sub(ONE) as f32 * (1.0 / OCTAVE)
}

/// The inverse of [`log2`], for an exponent from -100 to 100.
#[inline(always)]
pub(super) fn exp2(exponent: f32) -> f32 {
    f32::from_bits(((exponent * OCTAVE) as i32 + ONE) as u32)
}

/// The nearest number from `low` to `high`. What is not a number becomes `low`.
#[inline(always)]
pub(super) fn limit(value: f32, low: f32, high: f32) -> f32 {
    let value = if value > low { value } else { low };
    if value < high { value } else { high }
}

/// The vector from one point to another.
#[inline(always)]
pub(super) fn offset(from: Point, to: Point) -> Float4 {
    let along = |axis: usize| to[axis].wrapping_sub(from[axis]) as f32;
    Float4::xyz(along(0), along(1), along(2))
}

/// Whether the products in a cross product are rounded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Products {
    /// As the specification says.
    #[default]
    Rounded,
    /// As release 1.0 did where the CPU had fused multiply-add. It serves only to read what those builds wrote.
    Fused,
}

impl Products {
    #[inline(always)]
    pub(super) fn cross(self, a: Float4, b: Float4) -> Float4 {
        if self == Self::Rounded { a.cross(b) } else { fused_cross(a, b) }
    }
}

/// The product that is subtracted is not rounded first.
#[cold]
#[allow(clippy::disallowed_methods, reason = "IEEE 754 fixes the result of an explicit fusing on every CPU")]
fn fused_cross(a: Float4, b: Float4) -> Float4 {
    Float4::xyz(
        (-a.z).mul_add(b.y, a.y * b.z),
        (-a.x).mul_add(b.z, a.z * b.x),
        (-a.y).mul_add(b.x, a.x * b.y),
    )
}

#[inline(always)]
pub(super) fn dot(a: Float4, b: Float4) -> f32 {
    let product = a * b;
    product.x + product.y + product.z
}

#[inline(always)]
pub(super) fn square(vector: Float4) -> f32 {
    dot(vector, vector)
}

/// Adds a power of two of terms by folding the upper half onto the lower, again and again.
#[inline(always)]
pub(super) fn fold<const N: usize>(mut terms: [f32; N]) -> f32 {
    const { assert!(N.is_power_of_two()) };
    let mut half = N / 2;
    while half > 0 {
        for k in 0..half {
            terms[k] += terms[k + half];
        }
        half /= 2;
    }
    terms[0]
}
