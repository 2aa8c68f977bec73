//! Three whole coordinates in one vector register, with a fourth lane that is never looked at.
//!
//! They need SSE2 by name, since the compiler does not keep them in vectors; the plain version is what other
//! CPUs run.

use crate::arithmetic::Float4;
use crate::positions::Point;

#[cfg(not(target_arch = "x86_64"))]
pub(super) use plain::Ints;
#[cfg(target_arch = "x86_64")]
pub(super) use sse2::Ints;

impl Ints {
    #[inline(always)]
    pub fn new(lanes: [i32; 4]) -> Self {
        Self(bytemuck::cast(lanes))
    }

    #[inline(always)]
    pub fn splat(value: i32) -> Self {
        Self::new([value; 4])
    }

    #[inline(always)]
    pub fn lanes(self) -> [i32; 4] {
        bytemuck::cast(self.0)
    }

    #[inline(always)]
    pub fn of([x, y, z]: Point) -> Self {
        Self::new([x, y, z, 0])
    }

    #[inline(always)]
    pub fn point(self) -> Point {
        let [x, y, z, _] = self.lanes();
        [x, y, z]
    }

    /// The bits of floats.
    #[inline(always)]
    pub fn bits_of(floats: Float4) -> Self {
        Self(bytemuck::cast(floats.to_array()))
    }

    /// All ones where `a` is greater than `b`.
    #[inline(always)]
    pub fn where_greater(a: Float4, b: Float4) -> Self {
        Self::bits_of(a.exceeds(b))
    }

    #[inline(always)]
    pub fn unsigned(self) -> [u32; 4] {
        bytemuck::cast(self.0)
    }

    /// [`crate::entropy::zigzag`] in each lane.
    #[inline(always)]
    pub fn zigzag(self) -> Self {
        self.plus(self).xor(Self::splat(0).exceeds(self))
    }

    /// [`crate::entropy::unzigzag`] in each lane.
    #[inline(always)]
    pub fn unzigzag(self) -> Self {
        self.halved().xor(Self::splat(0).minus(self.and(Self::splat(1))))
    }

    /// `floats` where this has ones, and 0 where it has zeros.
    #[inline(always)]
    pub fn keep(self, floats: Float4) -> Float4 {
        Float4::from_array(bytemuck::cast(self.and(Self::bits_of(floats)).0))
    }

    /// `set` where this has ones and `clear` where it has zeros.
    #[inline(always)]
    pub fn select(self, set: Self, clear: Self) -> Self {
        clear.xor(self.and(set.xor(clear)))
    }
}

#[cfg(any(test, not(target_arch = "x86_64")))]
mod plain {
    use std::array::from_fn;

    use super::Float4;

    #[derive(Clone, Copy)]
    pub(crate) struct Ints(pub(super) [i32; 4]);

    impl Ints {
        /// The nearest integers, ties to even, or -2^31 for a float that has none in 32 bits.
        pub fn nearest(floats: Float4) -> Self {
            let nearest = |float: f32| {
                if float.abs() < 2_147_483_648.0 { float.round_ties_even() as i32 } else { i32::MIN }
            };
            Self(floats.to_array().map(nearest))
        }

        pub fn floats(self) -> Float4 {
            Float4::from_array(self.0.map(|lane| lane as f32))
        }

        pub fn turned(self) -> Self {
            Self([1, 2, 0, 3].map(|lane| self.0[lane]))
        }

        pub fn turned_back(self) -> Self {
            Self([2, 0, 1, 3].map(|lane| self.0[lane]))
        }

        pub fn plus(self, other: Self) -> Self {
            Self(from_fn(|lane| self.0[lane].wrapping_add(other.0[lane])))
        }

        pub fn minus(self, other: Self) -> Self {
            Self(from_fn(|lane| self.0[lane].wrapping_sub(other.0[lane])))
        }

        pub fn and(self, other: Self) -> Self {
            Self(from_fn(|lane| self.0[lane] & other.0[lane]))
        }

        pub fn xor(self, other: Self) -> Self {
            Self(from_fn(|lane| self.0[lane] ^ other.0[lane]))
        }

        /// One lane in all four. `LANES` is its number times 0x55.
        pub fn spread<const LANES: i32>(self) -> Self {
            Self([self.0[LANES as usize % 4]; 4])
        }

        /// Each lane, as an unsigned number, over two.
        pub fn halved(self) -> Self {
            Self(self.0.map(|lane| (lane as u32 >> 1) as i32))
        }

        /// A bit for each lane that is negative.
        pub fn signs(self) -> usize {
            (0..4).map(|lane| usize::from(self.0[lane] < 0) << lane).sum()
        }

        /// All ones where the two are equal.
        pub fn equals(self, other: Self) -> Self {
            Self(from_fn(|lane| -i32::from(self.0[lane] == other.0[lane])))
        }

        /// All ones where this is the greater.
        pub fn exceeds(self, other: Self) -> Self {
            Self(from_fn(|lane| -i32::from(self.0[lane] > other.0[lane])))
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod sse2 {
    use std::arch::x86_64::*;

    use super::Float4;

    #[derive(Clone, Copy)]
    pub(crate) struct Ints(pub(super) __m128i);

    macro_rules! methods {
        ($(fn $name:ident($($parameters:tt)*) -> $output:ty { $body:expr })*) => {$(
            #[inline(always)]
            pub fn $name($($parameters)*) -> $output {
                // SAFETY: SSE2 is part of x86-64, and these instructions touch no memory.
                unsafe { $body }
            }
        )*};
    }

    impl Ints {
        #[inline(always)]
        pub fn spread<const LANES: i32>(self) -> Self {
            // SAFETY: as for the other methods.
            Self(unsafe { _mm_shuffle_epi32::<LANES>(self.0) })
        }

        methods! {
            fn nearest(floats: Float4) -> Self { Self(_mm_cvtps_epi32(bytemuck::cast(floats.to_array()))) }
            fn floats(self) -> Float4 { Float4::from_array(bytemuck::cast(_mm_cvtepi32_ps(self.0))) }
            fn turned(self) -> Self { Self(_mm_shuffle_epi32::<0b11_00_10_01>(self.0)) }
            fn turned_back(self) -> Self { Self(_mm_shuffle_epi32::<0b11_01_00_10>(self.0)) }
            fn plus(self, other: Self) -> Self { Self(_mm_add_epi32(self.0, other.0)) }
            fn minus(self, other: Self) -> Self { Self(_mm_sub_epi32(self.0, other.0)) }
            fn and(self, other: Self) -> Self { Self(_mm_and_si128(self.0, other.0)) }
            fn xor(self, other: Self) -> Self { Self(_mm_xor_si128(self.0, other.0)) }
            fn halved(self) -> Self { Self(_mm_srli_epi32::<1>(self.0)) }
            fn signs(self) -> usize { _mm_movemask_ps(_mm_castsi128_ps(self.0)) as usize }
            fn equals(self, other: Self) -> Self { Self(_mm_cmpeq_epi32(self.0, other.0)) }
            fn exceeds(self, other: Self) -> Self { Self(_mm_cmpgt_epi32(self.0, other.0)) }
        }
    }
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use super::*;
    use crate::testing::shapes::Random;

    #[test]
    fn the_twins_agree() {
        macro_rules! results {
            ($ints:ty, $floats:expr, $other:expr) => {{
                let (a, b) = (<$ints>::nearest($floats), <$ints>::nearest($other));
                let all = [
                    a,
                    a.turned(),
                    a.turned_back(),
                    a.plus(b),
                    a.minus(b),
                    a.and(b),
                    a.xor(b),
                    a.exceeds(b),
                    a.equals(b),
                    a.halved(),
                    a.spread::<0xAA>(),
                ];
                (
                    all.map(|ints| bytemuck::cast::<_, [i32; 4]>(ints.0)),
                    a.plus(b).floats().to_array(),
                    a.signs(),
                )
            }};
        }
        let mut random = Random::new(1);
        let mut floats = || {
            let half = (random.below(99) as f32 - 50.0) / 2.0;
            Float4::from_array([
                half,
                f32::from_bits(random.next() as u32),
                6e9 * (random.unit() - 0.5),
                f32::NAN,
            ])
        };
        for _ in 0..2000 {
            let (a, b) = (floats(), floats());
            assert_eq!(results!(sse2::Ints, a, b), results!(plain::Ints, a, b));
        }
    }
}
