//! The one product of a vector and a matrix that the network's forward and backward passes and its
//! gradient all use.

use super::lanes::lanes;

/// Two 16-bit numbers in one word, the first in the low half.
#[inline(always)]
pub(super) fn pack(first: i32, second: i32) -> i32 {
    first & 0xFFFF | second << 16
}

#[inline(always)]
pub(super) fn unpack(pair: i32) -> [i32; 2] {
    [(pair as i16).into(), pair >> 16]
}

/// Two neighbouring rows of a matrix, packed as the vector instructions want them.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct RowPair<const WIDTH: usize>(pub [i32; WIDTH]);

impl<const WIDTH: usize> RowPair<WIDTH> {
    pub const ZERO: Self = Self([0; WIDTH]);

    #[inline(always)]
    pub fn new(first: &[i16; WIDTH], second: &[i16; WIDTH]) -> Self {
        Self(lanes(|column| pack(first[column].into(), second[column].into())))
    }
}

/// Which instructions do the product.
#[derive(Clone, Copy)]
pub(super) struct Kernel {
    #[cfg(target_arch = "x86_64")]
    avx2: bool,
}

impl Kernel {
    pub fn detect() -> Self {
        Self {
            #[cfg(target_arch = "x86_64")]
            avx2: crate::cpu::has_avx2(),
        }
    }

    /// The sum of `rows`, each times its packed factor. The callers' limits keep the sums within 32 bits.
    #[inline(always)]
    pub fn combine<const WIDTH: usize>(
        self,
        rows: &[RowPair<WIDTH>],
        factors: impl Iterator<Item = i32>,
    ) -> [i32; WIDTH] {
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            // SAFETY: `detect` has found that the CPU has AVX2.
            return unsafe { combine_avx2(rows, factors) };
        }
        combine_plain(rows, factors)
    }
}

#[inline(never)]
fn combine_plain<const WIDTH: usize>(
    rows: &[RowPair<WIDTH>],
    factors: impl Iterator<Item = i32>,
) -> [i32; WIDTH] {
    let mut sums = [0; WIDTH];
    for (row, [first, second]) in rows.iter().zip(factors.map(unpack)) {
        for (sum, &pair) in sums.iter_mut().zip(&row.0) {
            let [low, high] = unpack(pair);
            *sum += low * first + high * second;
        }
    }
    sums
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
#[inline]
fn combine_avx2<const WIDTH: usize>(
    rows: &[RowPair<WIDTH>],
    factors: impl Iterator<Item = i32>,
) -> [i32; WIDTH] {
    use std::arch::x86_64::{_mm256_add_epi32, _mm256_madd_epi16, _mm256_set1_epi32};

    use bytemuck::cast;
    const { assert!(WIDTH.is_multiple_of(8)) };
    let mut sums = [0; WIDTH];
    for (row, factor) in rows.iter().zip(factors) {
        let factor = _mm256_set1_epi32(factor);
        for (sum, pairs) in sums.as_chunks_mut::<8>().0.iter_mut().zip(row.0.as_chunks::<8>().0) {
            *sum = cast(_mm256_add_epi32(cast(*sum), _mm256_madd_epi16(cast(*pairs), factor)));
        }
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::shapes::Random;

    #[test]
    fn the_vector_kernel_equals_its_plain_twin() {
        let mut random = Random::new(1);
        let mut pair =
            |bits: u32| pack(random.next() as i32 >> (32 - bits), random.next() as i32 >> (32 - bits));
        let rows: Vec<RowPair<32>> = (0..64).map(|_| RowPair(lanes(|_| pair(14)))).collect();
        let factors: Vec<i32> = (0..64).map(|_| pair(12)).collect();
        let plain = combine_plain(&rows, factors.iter().copied());
        assert_eq!(Kernel::detect().combine(&rows, factors.iter().copied()), plain);
        assert_eq!(combine_plain(&[RowPair([pack(-3, 5); 8])], [pack(7, -2)].into_iter()), [-31; 8]);
    }
}
