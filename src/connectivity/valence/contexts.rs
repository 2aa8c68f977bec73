//! What predicts the valence of a new vertex.

use std::hint::select_unpredictable;

use super::border::Slot;
use crate::entropy::tables::{Prior, Tables};

/// Where an edge would lie if the mesh came from splitting every triangle of a coarser one into 16.
///
/// In such a mesh only the coarse vertices can have a valence other than 6. A phase is `4 * y + x` for an
/// edge that starts at `x` steps along itself and `y` steps towards its tip from a coarse vertex, modulo 4.
#[derive(Clone, Copy, Default)]
pub(super) struct Phase(u8);

impl Phase {
    /// The phases of the edges from this one's start to its tip and from there to its end. A tip whose
    /// valence is not 6 is taken for a coarse vertex.
    #[inline(always)]
    pub fn of_sides(self, tip_grade: u8) -> [Self; 2] {
        const fn phase(x: u8, y: u8) -> Phase {
            Phase((y & 3) << 2 | x & 3)
        }
        static SIDES: [[Phase; 2]; 256] = {
            let (mut sides, mut at) = ([[Phase(0); 2]; 256], 0);
            while at < 128 {
                let (x, y) = if at % 8 == SIX { (at >> 3 & 3, at >> 5) } else { (0, 3) };
                sides[at as usize] = [phase(x + y, 4 - x), phase(3 - y, x + y + 1)];
                at += 1;
            }
            sides
        };
        SIDES[usize::from(8 * self.0 + tip_grade)]
    }
}

/// Contexts below this tell apart what the gate's ends lack and the valences of three neighbours.
const REGULAR: usize = 9 * 125;
/// From [`REGULAR`] to here, all three have valence 6 and the phase is the context.
const AT_BOUNDARY: usize = REGULAR + 16;
/// From [`AT_BOUNDARY`] to here, one end of the gate or both lie on the mesh's boundary.
pub(super) const COUNT: usize = AT_BOUNDARY + 36;

const SIX: u8 = grade(6);

/// The five kinds of valence, up to 15, that contexts tell apart.
#[inline(always)]
pub(super) const fn grade(valence: u8) -> u8 {
    [0, 0, 0, 0, 0, 1, 2, 3, 4, 4, 4, 4, 4, 4, 4, 4][valence as usize % 16]
}

/// The context of the tip of a gate that has live edges on both sides.
#[inline(always)]
pub(super) fn of_inner_gate(before: &Slot, start: &Slot, end: &Slot, after: &Slot) -> usize {
    // An end that lacks two triangles will join the tip to its other neighbour on the border.
    let third = if end.missing == 2 {
        after.grade
    } else {
        select_unpredictable(start.missing == 2, before.grade, SIX)
    };
    let grades = 25 * usize::from(start.grade) + 5 * usize::from(end.grade) + usize::from(third);
    let [at_start, at_end] = [start, end].map(|slot| slot.missing.wrapping_sub(2).min(2) as usize);
    let is_regular = grades == usize::from(31 * SIX);
    select_unpredictable(
        is_regular,
        REGULAR + usize::from(start.phase.0),
        (3 * at_start + at_end) * 125 + grades,
    )
}

/// The context of the tip of any other gate.
pub(super) fn of_cut_gate(start: &Slot, end: &Slot) -> usize {
    let state = |slot: &Slot| 3 * usize::from(slot.dead == 0) + slot.missing.clamp(1, 3) as usize - 1;
    AT_BOUNDARY + 6 * state(start) + state(end)
}

/// Large valences lie beside small ones, so a family is the contexts with one sum of valences.
pub(super) fn tip_tables() -> Tables<COUNT> {
    const PRIOR: Prior = [2, 2, 4, 16, 32, 64, 32, 16, 4, 2, 1, 1, 1, 1, 1, 1];
    Tables::new([PRIOR; 17], |context| match context {
        ..REGULAR => context / 25 % 5 + context / 5 % 5 + context % 5,
        REGULAR..AT_BOUNDARY => 13,
        _ => {
            14 + usize::from((context - AT_BOUNDARY) / 6 == 0)
                + usize::from((context - AT_BOUNDARY).is_multiple_of(6))
        }
    })
}
