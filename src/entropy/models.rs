//! Adaptive models for the range coder.

use super::range::Coder;
use super::{unzigzag, zigzag};

/// Learns how often one bit is set: quickly at first, then with a memory of about 128 bits.
#[derive(Clone, Copy)]
pub(crate) struct BitModel {
    /// A share of 2^24.
    chance: u32,
    seen: u8,
}

impl Default for BitModel {
    fn default() -> Self {
        Self { chance: 1 << 23, seen: 0 }
    }
}

impl BitModel {
    #[inline(always)]
    pub fn code(&mut self, coder: &mut impl Coder, bit: bool) -> bool {
        let bit = coder.bit((self.chance >> 8).max(1), bit);
        let shift = (u32::from(self.seen) + 2).ilog2();
        if bit {
            self.chance += (0xFF_FFFF - self.chance) >> shift;
        } else {
            self.chance -= self.chance >> shift;
        }
        self.seen += u8::from(self.seen < 126);
        bit
    }
}

/// Learns a distribution over `N` symbols, a power of two, as a binary tree of bits.
#[derive(Clone)]
pub(crate) struct SymbolModel<const N: usize>([BitModel; N]);

impl<const N: usize> Default for SymbolModel<N> {
    fn default() -> Self {
        const { assert!(N.is_power_of_two()) };
        Self([BitModel::default(); N])
    }
}

impl<const N: usize> SymbolModel<N> {
    #[inline]
    pub fn code(&mut self, coder: &mut impl Coder, symbol: usize) -> usize {
        let mut node = 1;
        for bit in (0..N.ilog2()).rev() {
            node = 2 * node + usize::from(self.0[node].code(coder, symbol >> bit & 1 == 1));
        }
        node - N
    }
}

/// Learns a distribution over all 32-bit numbers: the length of a number in bits, in unary, then the
/// bit below its leading one. Lower bits are taken as uniform.
#[derive(Clone)]
pub(crate) struct NumberModel {
    longer: [BitModel; 32],
    second_bit: [BitModel; 33],
}

impl Default for NumberModel {
    fn default() -> Self {
        Self { longer: [BitModel::default(); 32], second_bit: [BitModel::default(); 33] }
    }
}

impl NumberModel {
    pub fn code(&mut self, coder: &mut impl Coder, value: u32) -> u32 {
        let mut length = 0;
        while length < 32 && self.longer[length as usize].code(coder, value >> length != 0) {
            length += 1;
        }
        if length < 2 {
            return length;
        }
        let low_bits = length - 2;
        let second = self.second_bit[length as usize].code(coder, value >> low_bits & 1 == 1);
        (2 + u32::from(second)) << low_bits | coder.raw(low_bits, value.into()) as u32
    }

    pub fn code_signed(&mut self, coder: &mut impl Coder, value: i32) -> i32 {
        unzigzag(self.code(coder, zigzag(value)))
    }
}

#[cfg(test)]
mod tests {
    use super::super::range::{RangeDecoder, RangeEncoder};
    use super::*;
    use crate::testing::shapes::Random;

    fn code_all(coder: &mut impl Coder, values: &[u32]) -> Vec<[u32; 4]> {
        let (mut bit, mut symbol, mut number) =
            (BitModel::default(), SymbolModel::<8>::default(), NumberModel::default());
        let code = |&value: &u32| {
            [
                bit.code(coder, value < 9).into(),
                symbol.code(coder, value as usize % 8) as u32,
                number.code(coder, value),
                coder.uniform(100_003, value % 100_003),
            ]
        };
        values.iter().map(code).collect()
    }

    #[test]
    fn every_model_round_trips() {
        let mut random = Random::new(1);
        for count in (0..200).chain([20_000]) {
            let values: Vec<u32> = (0..count).map(|_| random.next() as u32 >> random.below(32)).collect();
            let mut encoder = RangeEncoder::default();
            let written = code_all(&mut encoder, &values);
            let bytes = encoder.finish();
            let mut decoder = RangeDecoder::new(&bytes);
            assert_eq!(code_all(&mut decoder, &vec![0; count]), written);
            assert_eq!(decoder.finish(), Ok(()));
            assert!(written.iter().zip(&values).all(|(row, &value)| row[2] == value));
        }
    }
}
