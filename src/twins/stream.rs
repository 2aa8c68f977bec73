//! The stored form of the regions.

use super::flood::{CONTEXTS, Flood, Guide, Pair, Seed};
use super::motion::{MAX_QUATERNION_BITS, SHIFT_BITS, StoredMotion, Turn};
use super::{Fit, Twins};
use crate::entropy::models::{BitModel, NumberModel};
use crate::entropy::range::{Coder, RangeDecoder};
use crate::error::{Malformed, require};
use crate::topology::CornerTable;

/// The floods of a stream may look at this many gates for each triangle.
pub(super) const MAX_WORK: usize = 16;
/// The lowest bits of a shift in whole steps, which are stored as they are.
const RAW_SHIFT_BITS: u32 = 4;

/// What stands before the answers to a region's flood.
#[derive(Clone, Copy)]
pub(super) struct Header {
    pub seed: Seed,
    pub motion: StoredMotion,
    /// How many other motions have been stored since this one, if it is not new.
    pub age: Option<u32>,
    pub fit: Fit,
}

/// One direction of the stream.
#[derive(Default)]
pub(super) struct Models {
    pub motions: Vec<StoredMotion>,
    last_seed: Seed,
    more: BitModel,
    image: NumberModel,
    distance: NumberModel,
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
    pub answers: [BitModel; CONTEXTS],
}

impl Models {
    /// Codes whether another region follows.
    pub fn code_more(&mut self, coder: &mut impl Coder, more: bool) -> bool {
        self.more.code(coder, more)
    }

    pub fn code_header(&mut self, coder: &mut impl Coder, header: Header) -> Result<Header, Malformed> {
        let (seed, last) = (header.seed, self.last_seed);
        let distance = |seed: Seed| seed.image.wrapping_sub(seed.source);
        let mut code_change = |model: &mut NumberModel, from: u32, to: u32| {
            from.wrapping_add_signed(model.code_signed(coder, to.wrapping_sub(from) as i32))
        };
        let image = code_change(&mut self.image, last.image, seed.image);
        let source = image.wrapping_sub(code_change(&mut self.distance, distance(last), distance(seed)));
        let seed = Seed { image, source, reversed: self.reversed.code(coder, seed.reversed) };
        self.last_seed = seed;

        let fit = if self.fit[0].code(coder, header.fit == Fit::Exact) {
            Fit::Exact
        } else if self.fit[1].code(coder, header.fit == Fit::Rounded) {
            Fit::Rounded
        } else {
            Fit::Loose
        };

        let known = !self.motions.is_empty() && self.known.code(coder, header.age.is_some());
        let age = known.then(|| self.age.code(coder, header.age.unwrap_or(0)));
        if !known {
            let turn = self.code_turn(coder, header.motion.turn)?;
            let shift = self.code_shift(coder, turn, header.motion.shift);
            self.motions.push(StoredMotion { turn, shift });
        }
        let motion = self.motions.iter().nth_back(age.unwrap_or(0) as usize);
        let motion = *motion.ok_or(Malformed("a twin region names a motion that is not stored"))?;
        Ok(Header { seed, motion, age, fit })
    }

    fn code_turn(&mut self, coder: &mut impl Coder, turn: Turn) -> Result<Turn, Malformed> {
        if let Some(last) = self.motions.last()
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

struct Reader<'a, 'b> {
    coder: &'a mut RangeDecoder<'b>,
    answers: &'a mut [BitModel; CONTEXTS],
}

impl Guide for Reader<'_, '_> {
    #[inline(always)]
    fn accept(&mut self, context: usize, _: &[Pair], _: &[Pair], _: u32) -> bool {
        self.answers[context].code(self.coder, false)
    }
}

/// Reads what [`super::encode`] wrote. `table` is not called for a mesh without twins. Its indices must be
/// in range, but it need not be a manifold.
pub(crate) fn decode<'a>(bytes: &[u8], table: impl FnOnce() -> &'a CornerTable) -> Result<Twins, Malformed> {
    let mut twins = Twins::default();
    if bytes.is_empty() {
        return Ok(twins);
    }
    let table = table();
    let (mut coder, mut models, mut flood) = (RangeDecoder::new(bytes), Models::default(), Flood::new(table));
    let motion = StoredMotion { turn: Turn::Axes(0), shift: [0; 3] };
    let blank = Header { seed: Seed::default(), motion, age: None, fit: Fit::Exact };
    for _ in 0..table.vertex_count / 2 {
        let Header { seed, motion, fit, .. } = models.code_header(&mut coder, blank)?;
        let is_corner = (seed.image.max(seed.source) as usize) < table.vertices.len();
        require(is_corner, "a twin region starts outside the mesh")?;
        flood.run(seed, &twins, &mut Reader { coder: &mut coder, answers: &mut models.answers });
        require(flood.work <= MAX_WORK * table.triangle_count(), "twin regions overlap too much")?;
        twins.add_region(table.vertex_count, motion.motion(), fit, &flood.pairs);
        if !models.code_more(&mut coder, false) {
            coder.finish()?;
            return Ok(twins);
        }
    }
    Err(Malformed("there are too many twin regions"))
}
