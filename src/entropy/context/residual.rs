//! Signed numbers of up to 64 bits whose size is roughly known in advance.

use super::{ContextModel, Effort};
use crate::entropy::range::Coder;

const ZERO: usize = 0;
const LONG: usize = 1;
const SIGN: usize = 2;
const UP: usize = 3;
const DOWN: usize = UP + STEPS;
const SECOND: usize = DOWN + STEPS;
const NODES: usize = SECOND + 5;
/// Steps away from the expected length that have a node of their own.
const STEPS: usize = 8;

pub(crate) fn bit_length(value: u64) -> u32 {
    u64::BITS - value.leading_zeros()
}

/// The half-octave of `expected`, a size counted in sixteenths: 0, 1, 2, 3, 4-5, 6-7, 8-11, ...
#[inline(always)]
pub(crate) fn level(expected: u64) -> usize {
    let length = bit_length(expected) as usize;
    if length < 2 { length } else { 2 * length - 2 + (expected >> (length - 2) & 1) as usize }
}

/// Codes whether a number is zero, its length by steps from the expected one, the bit below its
/// leading one, its lower bits as they are, and its sign.
pub(crate) struct SizedNumbers<const N: usize>(ContextModel<N>);

impl<const N: usize> SizedNumbers<N> {
    pub fn new(effort: Effort, sizes: [usize; N]) -> Self {
        Self(ContextModel::new(effort, sizes, NODES))
    }

    /// `pivot`, from 1 to 63, is about the expected length.
    #[inline(always)]
    pub fn code(&mut self, coder: &mut impl Coder, contexts: &[usize; N], pivot: u32, value: i64) -> i64 {
        let size = value.unsigned_abs();
        if self.0.code(coder, contexts, ZERO, size == 0) {
            return 0;
        }
        let actual = bit_length(size);
        let long = self.0.code(coder, contexts, LONG, actual > pivot);
        let (mut length, end, nodes) = if long { (pivot + 1, 64, UP) } else { (pivot, 1, DOWN) };
        let mut steps = 0;
        while length != end && self.0.code(coder, contexts, nodes + steps.min(STEPS - 1), length != actual) {
            length = if long { length + 1 } else { length - 1 };
            steps += 1;
        }
        let mut decoded = 1;
        if length > 1 {
            let low_bits = length - 2;
            let node = SECOND + (length + 1).saturating_sub(pivot).min(4) as usize;
            let second = self.0.code(coder, contexts, node, size >> low_bits & 1 == 1);
            decoded = (2 + u64::from(second)) << low_bits | coder.raw(low_bits, size);
        }
        let negative = self.0.code(coder, contexts, SIGN, value < 0);
        if negative { (decoded as i64).wrapping_neg() } else { decoded as i64 }
    }
}
