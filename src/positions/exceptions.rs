//! The few coordinates that are kept exactly beside a grid.

use super::grid::Float;
use crate::entropy::models::NumberModel;
use crate::entropy::range::{Coder, RangeDecoder, RangeEncoder};
use crate::error::{Malformed, require};
use crate::mesh::Positions;

/// A coordinate (three times the vertex, plus the axis), and how many values of its type the exact one
/// lies above the grid's.
type Exception = (u32, i64);

/// Codes how to get from `near` to `exact`. `coordinates` pairs a place in the first, in rising order, with
/// one in the second.
pub(crate) fn encode(coordinates: &[(u32, u32)], near: &Positions, exact: &Positions) -> Vec<u8> {
    let rank = |positions: &Positions, at: u32| match positions {
        Positions::F32(values) => values.as_flattened()[at as usize].rank(),
        Positions::F64(values) => values.as_flattened()[at as usize].rank(),
    };
    let mut coder = RangeEncoder::default();
    let mut models = Models::default();
    models.count.code(&mut coder, coordinates.len() as u32);
    for &(at, source) in coordinates {
        models.code(&mut coder, (at, rank(exact, source).wrapping_sub(rank(near, at))));
    }
    coder.finish()
}

/// Makes the exceptions among `positions` exact.
pub(crate) fn apply(bytes: &[u8], positions: &mut Positions) -> Result<(), Malformed> {
    match positions {
        Positions::F32(values) => apply_to(bytes, values.as_flattened_mut()),
        Positions::F64(values) => apply_to(bytes, values.as_flattened_mut()),
    }
}

fn apply_to<T: Float>(bytes: &[u8], values: &mut [T]) -> Result<(), Malformed> {
    let mut coder = RangeDecoder::new(bytes);
    let mut models = Models::default();
    let count = models.count.code(&mut coder, 0);
    require(count as usize <= values.len(), "there are more exceptions than coordinates")?;
    for _ in 0..count {
        let (at, distance) = models.code(&mut coder, (0, 0));
        let value = values.get_mut(at as usize).ok_or(Malformed("an exception names no coordinate"))?;
        *value = T::from_rank(value.rank().wrapping_add(distance));
    }
    coder.finish()
}

#[derive(Default)]
struct Models {
    count: NumberModel,
    gap: NumberModel,
    length: NumberModel,
    next_coordinate: u32,
}

impl Models {
    fn code(&mut self, coder: &mut impl Coder, (at, distance): Exception) -> Exception {
        let at =
            self.next_coordinate.saturating_add(self.gap.code(coder, at.wrapping_sub(self.next_coordinate)));
        self.next_coordinate = at.saturating_add(1);
        let code = (distance << 1 ^ distance >> 63) as u64;
        let code = match self.length.code(coder, 64 - code.leading_zeros()).min(64) {
            0 => 0,
            length => 1 << (length - 1) | coder.raw(length - 1, code),
        };
        (at, (code >> 1) as i64 ^ -((code & 1) as i64))
    }
}
