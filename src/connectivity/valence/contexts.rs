//! What predicts the valence of a new vertex.

use super::border::Slot;
use crate::entropy::tables::{Prior, Tables};

/// Where an edge would lie if the mesh came from splitting every triangle of a coarser one into 16.
///
/// In such a mesh only the coarse vertices can have a valence other than 6. A phase is `4 * y + x` for an
/// edge that starts at `x` steps along itself and `y` steps towards its tip from a coarse vertex, modulo 4.
#[derive(Clone, Copy, Default)]
pub(super) struct Phase(u8);

impl Phase {
    #[inline(always)]
    fn new(x: u8, y: u8) -> Self {
        Self((y & 3) << 2 | x & 3)
    }

    /// A tip whose valence is not 6 is taken for a coarse vertex.
    #[inline(always)]
    pub fn given_tip(self, valence: u8) -> Self {
        std::hint::select_unpredictable(valence == 6, self, Self::new(0, 3))
    }

    /// The phase of the edge from this one's start to its tip.
    #[inline(always)]
    pub fn left(self) -> Self {
        let (x, y) = (self.0 & 3, self.0 >> 2);
        Self::new(x + y, 4 - x)
    }

    /// The phase of the edge from this one's tip to its end.
    #[inline(always)]
    pub fn right(self) -> Self {
        let (x, y) = (self.0 & 3, self.0 >> 2);
        Self::new(3 - y, x + y + 1)
    }
}

/// Contexts below this tell apart what the gate's ends lack and the valences of three neighbours.
const REGULAR: usize = 9 * 125;
/// From [`REGULAR`] to here, all three have valence 6 and the phase is the context.
const AT_BOUNDARY: usize = REGULAR + 16;
/// From [`AT_BOUNDARY`] to here, one end of the gate or both lie on the mesh's boundary.
const CONTEXTS: usize = AT_BOUNDARY + 36;

/// The context of the tip of the gate from `start` to `end`.
#[inline(always)]
pub(super) fn of_gate(before: &Slot, start: &Slot, end: &Slot, after: &Slot) -> usize {
    if !before.is_live() | !end.is_live() {
        let state = |slot: &Slot, inner: bool| 3 * usize::from(inner) + slot.missing.clamp(1, 3) as usize - 1;
        return AT_BOUNDARY + 6 * state(start, before.is_live()) + state(end, end.is_live());
    }
    // An end that lacks two triangles will join the tip to its other neighbour on the border.
    let third = std::hint::select_unpredictable(start.missing == 2, before.valence, 6);
    let third = std::hint::select_unpredictable(end.missing == 2, after.valence, third);
    let valences = [start.valence, end.valence, third]
        .iter()
        .fold(0, |sum, &valence| 5 * sum + usize::from(valence.clamp(4, 8) - 4));
    let [at_start, at_end] = [start, end].map(|slot| slot.missing.clamp(2, 4) as usize - 2);
    std::hint::select_unpredictable(
        valences == 2 * (25 + 5 + 1),
        REGULAR + usize::from(start.phase.0),
        (3 * at_start + at_end) * 125 + valences,
    )
}

/// Large valences lie beside small ones, so a family is the contexts with one sum of valences.
pub(super) fn tip_tables() -> Tables {
    const PRIOR: Prior = [2, 2, 4, 16, 32, 64, 32, 16, 4, 2, 1, 1, 1, 1, 1, 1];
    Tables::new(CONTEXTS, [PRIOR; 17], |context| match context {
        ..REGULAR => context / 25 % 5 + context / 5 % 5 + context % 5,
        REGULAR..AT_BOUNDARY => 13,
        _ => {
            14 + usize::from((context - AT_BOUNDARY) / 6 == 0) + usize::from((context - AT_BOUNDARY) % 6 == 0)
        }
    })
}
