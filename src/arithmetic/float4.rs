//! Four floats in one vector register. A point in space uses three, and its fourth is never looked at.

use std::ops::{Add, AddAssign, Deref, Div, DivAssign, Mul, MulAssign, Sub, SubAssign};

use bytemuck::{Pod, Zeroable, cast, cast_ref};

#[cfg(not(target_arch = "x86_64"))]
use plain as register;
#[cfg(target_arch = "x86_64")]
use sse2 as register;

/// Its lanes read as `x`, `y`, `z` and `w`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Float4(register::Register);

#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct NamedLanes {
    pub x: f32,
    pub y: f32,
    pub z: f32,
    pub w: f32,
}

// SAFETY: four floats have no padding, and any bits are a float.
unsafe impl Zeroable for NamedLanes {}
// SAFETY: as above.
unsafe impl Pod for NamedLanes {}

impl Deref for Float4 {
    type Target = NamedLanes;
    #[inline]
    fn deref(&self) -> &NamedLanes {
        cast_ref(&self.0)
    }
}

impl Float4 {
    pub const ZERO: Self = Self::splat(0.0);
    pub const ONE: Self = Self::splat(1.0);
    /// A 1 in one lane.
    pub const AXES: [Self; 4] = [
        Self::from_array([1.0, 0.0, 0.0, 0.0]),
        Self::from_array([0.0, 1.0, 0.0, 0.0]),
        Self::from_array([0.0, 0.0, 1.0, 0.0]),
        Self::from_array([0.0, 0.0, 0.0, 1.0]),
    ];

    #[inline]
    pub const fn from_array(lanes: [f32; 4]) -> Self {
        // SAFETY: a register is four floats.
        #[allow(clippy::useless_transmute, reason = "it is an array only on some CPUs")]
        Self(unsafe { std::mem::transmute::<[f32; 4], register::Register>(lanes) })
    }

    #[inline]
    pub const fn splat(value: f32) -> Self {
        Self::from_array([value; 4])
    }

    #[inline]
    pub const fn xyz(x: f32, y: f32, z: f32) -> Self {
        Self::from_array([x, y, z, z])
    }

    #[inline]
    pub fn to_array(self) -> [f32; 4] {
        cast(self.0)
    }

    /// Each axis gets the value of the next: `[y, z, x]`.
    #[inline]
    pub fn turned(self) -> Self {
        Self(register::shuffle::<0b11_00_10_01>(self.0))
    }

    /// Each axis gets the value of the one before: `[z, x, y]`.
    #[inline]
    pub fn turned_back(self) -> Self {
        Self(register::shuffle::<0b11_01_00_10>(self.0))
    }

    /// `(x + y) + z` in every lane.
    #[inline]
    pub fn total(self) -> Self {
        let [x, y, z] = [
            register::shuffle::<0>(self.0),
            register::shuffle::<0x55>(self.0),
            register::shuffle::<0xAA>(self.0),
        ];
        Self(x) + Self(y) + Self(z)
    }

    #[inline]
    pub fn cross(self, other: Self) -> Self {
        (self * other.turned() - self.turned() * other).turned()
    }

    /// Each lane that is above that of `least`, and else that of `least`.
    #[inline]
    pub fn at_least(self, least: Self) -> Self {
        Self(register::at_least(self.0, least.0))
    }

    #[inline]
    pub fn abs(self) -> Self {
        self.at_least(Self::ZERO - self)
    }

    #[inline]
    pub fn sqrt(self) -> Self {
        Self(register::sqrt(self.0))
    }

    /// The nearest whole numbers, the even one of two. Each lane must be smaller than 2^31.
    #[inline]
    pub fn round(self) -> [i32; 4] {
        register::round(self.0)
    }

    /// The x, the y and the z of four points.
    #[inline]
    pub fn axes([a, b, c, d]: [Self; 4]) -> [Self; 3] {
        let [x, y, z] = register::transpose([a.0, b.0, c.0, d.0]);
        [Self(x), Self(y), Self(z)]
    }

    /// The lanes that `mask` has ones for, and zeros in the others.
    #[inline]
    pub fn masked(self, mask: Self) -> Self {
        Self(register::and(self.0, mask.0))
    }

    /// A 1 in every bit of each lane that is above that of `other`, and else zeros.
    #[inline]
    pub fn exceeds(self, other: Self) -> Self {
        Self(register::exceeds(self.0, other.0))
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $assigning:ident $assign:ident),*) => {$(
        impl $operator for Float4 {
            type Output = Self;
            #[inline]
            fn $method(self, other: Self) -> Self {
                Self(register::$method(self.0, other.0))
            }
        }

        impl $operator<f32> for Float4 {
            type Output = Self;
            #[inline]
            fn $method(self, number: f32) -> Self {
                self.$method(Self::splat(number))
            }
        }

        impl<T> $assigning<T> for Float4 where Self: $operator<T, Output = Self> {
            #[inline]
            fn $assign(&mut self, other: T) {
                *self = (*self).$method(other);
            }
        }
    )*};
}
operators!(
    Add add AddAssign add_assign, Sub sub SubAssign sub_assign,
    Mul mul MulAssign mul_assign, Div div DivAssign div_assign
);

#[cfg(not(target_arch = "x86_64"))]
mod plain {
    pub type Register = [f32; 4];

    macro_rules! lanewise {
        ($($name:ident($a:ident, $b:ident) = $lane:expr;)*) => {$(
            #[inline]
            pub fn $name(a: Register, b: Register) -> Register {
                let lane = |$a: f32, $b: f32| $lane;
                [lane(a[0], b[0]), lane(a[1], b[1]), lane(a[2], b[2]), lane(a[3], b[3])]
            }
        )*};
    }

    lanewise! {
        add(a, b) = a + b;
        sub(a, b) = a - b;
        mul(a, b) = a * b;
        div(a, b) = a / b;
        and(a, b) = f32::from_bits(a.to_bits() & b.to_bits());
        at_least(a, b) = if a > b { a } else { b };
        exceeds(a, b) = f32::from_bits(if a > b { !0 } else { 0 });
    }

    #[inline]
    pub fn sqrt([x, y, z, w]: Register) -> Register {
        [x.sqrt(), y.sqrt(), z.sqrt(), w.sqrt()]
    }

    #[inline]
    pub fn round([x, y, z, w]: Register) -> [i32; 4] {
        let round = |lane: f32| lane.round_ties_even() as i32;
        [round(x), round(y), round(z), round(w)]
    }

    #[inline]
    pub fn transpose([a, b, c, d]: [Register; 4]) -> [Register; 3] {
        let lane = |k: usize| [a[k], b[k], c[k], d[k]];
        [lane(0), lane(1), lane(2)]
    }

    /// Each two bits of `ORDER`, lowest first, name the lane that goes there.
    #[inline]
    pub fn shuffle<const ORDER: i32>(lanes: Register) -> Register {
        let lane = |place: i32| lanes[(ORDER >> (2 * place)) as usize & 3];
        [lane(0), lane(1), lane(2), lane(3)]
    }
}

#[cfg(target_arch = "x86_64")]
mod sse2 {
    use std::arch::x86_64::*;

    pub type Register = __m128;

    macro_rules! lanewise {
        ($($name:ident = $instruction:ident;)*) => {$(
            #[inline]
            pub fn $name(a: Register, b: Register) -> Register {
                // SAFETY: SSE2 is part of x86-64, and these instructions touch no memory.
                unsafe { $instruction(a, b) }
            }
        )*};
    }

    lanewise! {
        add = _mm_add_ps;
        sub = _mm_sub_ps;
        mul = _mm_mul_ps;
        div = _mm_div_ps;
        and = _mm_and_ps;
        at_least = _mm_max_ps;
        exceeds = _mm_cmpgt_ps;
        low_pairs = _mm_unpacklo_ps;
        high_pairs = _mm_unpackhi_ps;
    }

    #[inline]
    pub fn sqrt(lanes: Register) -> Register {
        // SAFETY: as for the other instructions.
        unsafe { _mm_sqrt_ps(lanes) }
    }

    #[inline]
    pub fn round(lanes: Register) -> [i32; 4] {
        // SAFETY: as for the other instructions.
        bytemuck::cast(unsafe { _mm_cvtps_epi32(lanes) })
    }

    #[inline]
    pub fn transpose([a, b, c, d]: [Register; 4]) -> [Register; 3] {
        let (low_ac, low_bd) = (low_pairs(a, c), low_pairs(b, d));
        [low_pairs(low_ac, low_bd), high_pairs(low_ac, low_bd), low_pairs(high_pairs(a, c), high_pairs(b, d))]
    }

    #[inline]
    pub fn shuffle<const ORDER: i32>(lanes: Register) -> Register {
        // SAFETY: as for the other instructions.
        unsafe { _mm_shuffle_ps::<ORDER>(lanes, lanes) }
    }
}
