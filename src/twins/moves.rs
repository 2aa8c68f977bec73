//! The list of moves, which take vertices to their twins.

use super::motion::{MAX_QUATERNION_BITS, SHIFT_BITS, StoredMotion, Turn};
use super::{Fit, Move};
use crate::entropy::models::{BitModel, NumberModel};
use crate::entropy::range::{Coder, RangeDecoder, RangeEncoder};
use crate::error::{Malformed, require};

/// The lowest bits of a shift in whole steps, which are stored as they are.
const RAW_SHIFT_BITS: u32 = 4;
/// How many of the latest moves the encoder looks through for the same motion.
pub(super) const RECENT: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct StoredMove {
    pub motion: StoredMotion,
    pub fit: Fit,
    /// Whether the two sides wind in opposite directions.
    pub reversed: bool,
}

/// Each move and then its inverse. A move that undoes itself, as most mirrors do, names itself as that.
pub(super) fn both_ways(stored: &[StoredMove]) -> Vec<Move> {
    let mut moves = Vec::with_capacity(2 * stored.len());
    for &StoredMove { motion, fit, reversed } in stored {
        let (motion, place) = (motion.motion(), moves.len() as u32);
        let back = motion.inverse();
        moves.push(Move { motion, fit, reversed, inverse: place + u32::from(back != motion) });
        moves.push(Move { motion: back, fit, reversed, inverse: place });
    }
    moves
}

pub(super) fn encode(moves: &[StoredMove]) -> Vec<u8> {
    let (mut coder, mut models) = (RangeEncoder::default(), Models::default());
    NumberModel::default().code(&mut coder, moves.len() as u32);
    for &next in moves {
        models.code(&mut coder, next).expect("the encoder's own move is valid");
    }
    coder.finish()
}

/// Reads at most `most` moves.
pub(super) fn decode(bytes: &[u8], most: usize) -> Result<Vec<StoredMove>, Malformed> {
    let (mut coder, mut models) = (RangeDecoder::new(bytes), Models::default());
    let count = NumberModel::default().code(&mut coder, 0);
    require(count as usize <= most, "there are too many moves of twins")?;
    let motion = StoredMotion { turn: Turn::Axes(0), shift: [0; 3] };
    for _ in 0..count {
        models.code(&mut coder, StoredMove { motion, fit: Fit::Exact, reversed: false })?;
    }
    coder.finish().map(|()| models.moves)
}

/// One direction of the list.
#[derive(Default)]
struct Models {
    moves: Vec<StoredMove>,
    reversed: BitModel,
    fit: [BitModel; 2],
    known: BitModel,
    age: NumberModel,
    same_turn: BitModel,
    free: BitModel,
    quaternion_bits: NumberModel,
    zero_part: [BitModel; 4],
    fine: [BitModel; 2],
    zero_shift: [BitModel; 3],
    shift: NumberModel,
}

impl Models {
    /// Codes a move and appends it to `self.moves`.
    fn code(&mut self, coder: &mut impl Coder, next: StoredMove) -> Result<(), Malformed> {
        let reversed = self.reversed.code(coder, next.reversed);
        let fit = if self.fit[0].code(coder, next.fit == Fit::Exact) {
            Fit::Exact
        } else if self.fit[1].code(coder, next.fit == Fit::Rounded) {
            Fit::Rounded
        } else {
            Fit::Loose
        };
        let age = self.moves.iter().rev().take(RECENT).position(|earlier| earlier.motion == next.motion);
        let motion = if !self.moves.is_empty() && self.known.code(coder, age.is_some()) {
            let earlier = self.moves.iter().nth_back(self.age.code(coder, age.unwrap_or(0) as u32) as usize);
            earlier.ok_or(Malformed("a move names a motion that is not stored"))?.motion
        } else {
            let turn = self.code_turn(coder, next.motion.turn)?;
            StoredMotion { turn, shift: self.code_shift(coder, turn, next.motion.shift) }
        };
        self.moves.push(StoredMove { motion, fit, reversed });
        Ok(())
    }

    fn code_turn(&mut self, coder: &mut impl Coder, turn: Turn) -> Result<Turn, Malformed> {
        if let Some(last) = self.moves.last().map(|last| last.motion)
            && self.same_turn.code(coder, turn == last.turn)
        {
            return Ok(last.turn);
        }
        let (code, mirrors, bits, largest, mut parts) = match turn {
            Turn::Axes(code) => (code, false, 0, 0, [0; 4]),
            Turn::Free { mirrors, bits, largest, parts } => (0, mirrors, bits, largest, parts),
        };
        if !self.free.code(coder, matches!(turn, Turn::Free { .. })) {
            return Ok(Turn::Axes(coder.digit(Turn::AXES_COUNT, code)));
        }
        let mirrors = coder.digit(2, mirrors.into()) == 1;
        let bits = self.quaternion_bits.code(coder, bits);
        require(bits <= MAX_QUATERNION_BITS, "a twin's rotation has too many bits")?;
        let largest = coder.digit(4, largest as u32) as usize;
        let one = 1 << bits;
        for (place, part) in parts.iter_mut().enumerate() {
            *part = if place == largest {
                one
            } else if self.zero_part[place].code(coder, *part == 0) {
                0
            } else {
                coder.uniform(2 * one as u32 + 1, (*part + one) as u32) as i32 - one
            };
        }
        Ok(Turn::Free { mirrors, bits, largest, parts })
    }

    fn code_shift(&mut self, coder: &mut impl Coder, turn: Turn, shift: [i64; 3]) -> [i64; 3] {
        let has_fraction = shift.iter().any(|part| part % (1 << SHIFT_BITS) != 0);
        let fine = self.fine[usize::from(matches!(turn, Turn::Free { .. }))].code(coder, has_fraction);
        let (unit, low_bits) = (if fine { 0 } else { SHIFT_BITS }, RAW_SHIFT_BITS + SHIFT_BITS);
        std::array::from_fn(|axis| {
            if self.zero_shift[axis].code(coder, shift[axis] == 0) {
                return 0;
            }
            let high = self.shift.code_signed(coder, (shift[axis] >> low_bits) as i32);
            let low = coder.raw(low_bits - unit, (shift[axis] >> unit) as u64);
            i64::from(high) << low_bits | (low as i64) << unit
        })
    }
}
