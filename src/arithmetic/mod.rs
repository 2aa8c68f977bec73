//! The floating point of the coders, which every machine and every build repeats bit for bit.
//!
//! IEEE 754 fixes the result of a sum, a product, a quotient and a square root. It leaves open the last bits
//! of a sine or a logarithm, and a library of vectors may fuse a product with a sum on one CPU or reorder the
//! terms in its next version. So each formula that a coder needs is spelled out here, in the order of
//! `format-spec/`, and `clippy.toml` forbids the rest.

mod doubles;
mod float4;
mod matrix;

pub(crate) use doubles::{Double2, Double3, Double4};
pub(crate) use float4::Float4;
pub(crate) use matrix::Matrix3;

/// `min` and `max` for floats. Those of the standard library choose between 0 and -0 as the CPU likes.
pub(crate) trait Extremes {
    /// The lower of the two, or `self` if they are equal. A NaN loses to any number.
    fn lesser(self, other: Self) -> Self;
    /// The higher of the two, by the same rules.
    fn greater(self, other: Self) -> Self;
}

macro_rules! extremes {
    ($($float:ty),*) => {$(
        impl Extremes for $float {
            #[inline]
            fn lesser(self, other: Self) -> Self {
                if other < self || self.is_nan() { other } else { self }
            }

            #[inline]
            fn greater(self, other: Self) -> Self {
                if other > self || self.is_nan() { other } else { self }
            }
        }
    )*};
}
extremes!(f32, f64);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_of_two_zeros_wins_and_a_nan_loses() {
        for (a, b) in [(0.0f64, -0.0), (-0.0, 0.0)] {
            assert_eq!([a.lesser(b), a.greater(b)].map(f64::to_bits), [a.to_bits(); 2]);
        }
        assert_eq!([f32::NAN.lesser(1.0), 1.0.lesser(f32::NAN), f32::NAN.greater(1.0)], [1.0; 3]);
        assert_eq!([1.0.lesser(2.0), 1.0.greater(2.0)], [1.0, 2.0]);
    }

    #[test]
    fn a_cross_product_rounds_both_of_its_products() {
        // 4097 * 4097 needs 25 bits, so a fused difference would leave 1 or -1.
        let vector = std::hint::black_box(Float4::xyz(4097.0, 4097.0, 4097.0));
        assert_eq!(vector.cross(vector).to_array()[..3], [0.0; 3]);
    }

    #[test]
    fn a_turn_survives_the_way_through_its_quaternion() {
        for largest in 0..4 {
            let parts = std::array::from_fn(|k| if k == largest { 0.9 } else { 0.1 * k as f64 - 0.25 });
            let unit = Double4::from(parts).try_normalize().unwrap();
            let turn = Matrix3::from_quaternion(unit);
            assert!((turn.to_quaternion() - unit).length() < 1e-14);
            let back = turn.try_inverse().unwrap() * (turn * Double3::ONE);
            assert!(back.distance(Double3::ONE) < 1e-14 && (turn.determinant() - 1.0).abs() < 1e-14);
        }
    }
}
