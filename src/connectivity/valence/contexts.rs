//! What predicts the valence of a new vertex.

use std::hint::select_unpredictable;

use super::border::Slot;

/// Where an edge would lie if the mesh came from splitting every triangle of a coarser one into 16.
///
/// In such a mesh only the coarse vertices can have a valence other than 6. A phase is `4 * y + x` for an
/// edge that starts at `x` steps along itself and `y` steps towards its tip from a coarse vertex, modulo 4.
#[derive(Clone, Copy, Default)]
pub(super) struct Phase(u8);

impl Phase {
    /// That of an edge whose tip is a coarse vertex.
    const COARSE: Self = Self::at(0, 3);

    const fn at(x: u8, y: u8) -> Self {
        Self((y & 3) << 2 | x & 3)
    }

    const fn sides(self) -> [Self; 2] {
        let (x, y) = (self.0 & 3, self.0 >> 2);
        [Self::at(x + y, 4 - x), Self::at(3 - y, x + y + 1)]
    }

    /// [`Phase::sides`], and then the first side of the second.
    #[inline(always)]
    fn looked_up(self, tip_grade: u8) -> &'static [Self; 4] {
        static SIDES: [[Phase; 4]; 16] = {
            let (mut sides, mut at) = ([[Phase(0); 4]; 16], 0);
            while at < 16 {
                let [left, right] = Phase(at as u8).sides();
                sides[at] = [left, right, right.sides()[0], Phase(0)];
                at += 1;
            }
            sides
        };
        &SIDES[usize::from(select_unpredictable(tip_grade == SIX, self, Self::COARSE).0) % 16]
    }

    /// The phases of the edges from this one's start to its tip and from there to its end. A tip whose
    /// valence is not 6 is taken for a coarse vertex.
    #[inline(always)]
    pub fn of_sides(self, tip_grade: u8) -> [Self; 2] {
        let &[left, right, ..] = self.looked_up(tip_grade);
        [left, right]
    }

    /// The same, but the second edge is covered in turn, by a triangle whose tip has `next_grade`, and the
    /// first side of that takes its place.
    #[inline(always)]
    pub fn of_two_steps(self, tip_grade: u8, next_grade: u8) -> [Self; 2] {
        let &[left, _, further, _] = self.looked_up(tip_grade);
        [left, select_unpredictable(next_grade == SIX, further, const { Self::COARSE.sides()[0] })]
    }
}

/// Contexts below this tell apart the valences of three neighbours of the tip.
const REGULAR: usize = 65;
/// From [`REGULAR`] to here, all three have valence 6 and the phase is the context.
const AT_BOUNDARY: usize = REGULAR + 16;
/// From [`AT_BOUNDARY`] to here, one end of the gate or both lie on the mesh's boundary. The rest are the
/// first contexts of what is coded besides the tips of gates.
pub(super) const SEED: usize = AT_BOUNDARY + 36;
pub(super) const LARGE: usize = SEED + 1;
pub(super) const REPEAT: usize = LARGE + 1;
pub(super) const FAR_SPLIT: usize = REPEAT + 1;
pub(super) const SPLIT_RANK: usize = FAR_SPLIT + 1;
pub(super) const SPLIT_SHARE: usize = SPLIT_RANK + 4;
pub(super) const BEFORE_BOUNDARY: usize = SPLIT_SHARE + 8;
pub(super) const AFTER_BOUNDARY: usize = BEFORE_BOUNDARY + 16;
pub(super) const COUNT: usize = AFTER_BOUNDARY + 32;

const SIX: u8 = 2;

/// The five kinds of valence that contexts tell apart.
#[inline(always)]
pub(super) fn grade(valence: u32) -> u8 {
    valence.clamp(4, 8) as u8 - 4
}

/// The context of the tip of a gate that has live edges on both sides. Large valences lie beside small
/// ones, so contexts are in the order of their sum.
#[inline(always)]
pub(super) fn of_inner_gate(start: &Slot, end: &Slot, after: &Slot) -> usize {
    // An end that lacks two triangles will join the tip to its other neighbour on the border.
    let third = if end.missing == 2 { after.grade } else { SIX };
    let context = 5 * (usize::from(start.grade) + usize::from(third)) + 6 * usize::from(end.grade);
    let is_regular = (context == usize::from(16 * SIX)) & (third == SIX);
    select_unpredictable(is_regular, REGULAR + usize::from(start.phase.0), context)
}

/// The context of the tip of any other gate.
#[inline(always)]
pub(super) fn of_cut_gate(start: &Slot, end: &Slot) -> usize {
    let state = |slot: &Slot| 3 * usize::from(slot.dead == 0) + slot.missing.clamp(1, 3) as usize - 1;
    AT_BOUNDARY + 6 * state(start) + state(end)
}
