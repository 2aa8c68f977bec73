//! The border of the conquered region, and what the conquest has built behind it.
//!
//! The border is a set of loops of slots. A slot is a gap in the fan of one vertex, and counts the
//! triangles that are missing from it. The edge from a slot to the next is *live* if a triangle is still
//! to come on it, and *dead* where it stands for a stretch of the mesh's own boundary.

use super::contexts::Phase;
use crate::mesh::NONE;

#[derive(Clone, Copy, Default)]
pub(super) struct Slot {
    pub vertex: u32,
    pub prev: u32,
    pub next: u32,
    /// How many triangles the gap lacks.
    pub missing: u32,
    /// The conquered corner that faces the edge to `next`, or [`NONE`] if that edge is dead.
    pub edge: u32,
    /// The vertex of that corner.
    pub behind: u32,
    /// The number of triangles around the vertex, up to 15, or 0 in a free slot.
    pub valence: u8,
    /// Of the edge to `next`.
    pub phase: Phase,
    /// For the encoder: the corner of its table that faces the edge from the other side.
    pub ahead: u32,
}

impl Slot {
    #[inline(always)]
    pub fn is_live(&self) -> bool {
        self.edge != NONE
    }
}

#[derive(Default)]
pub(super) struct Border {
    slots: Vec<Slot>,
    free: Vec<u32>,
}

impl std::ops::Index<u32> for Border {
    type Output = Slot;

    #[inline(always)]
    fn index(&self, slot: u32) -> &Slot {
        &self.slots[slot as usize]
    }
}

impl std::ops::IndexMut<u32> for Border {
    #[inline(always)]
    fn index_mut(&mut self, slot: u32) -> &mut Slot {
        &mut self.slots[slot as usize]
    }
}

impl Border {
    /// How many slots there are, the free ones included.
    pub fn len(&self) -> u32 {
        self.slots.len() as u32
    }

    /// Stores `slot` in the place that was freed last, or in a new one.
    #[inline(always)]
    pub fn add(&mut self, slot: Slot) -> u32 {
        if let Some(at) = self.free.pop() {
            self[at] = slot;
            return at;
        }
        self.slots.push(slot);
        self.len() - 1
    }

    #[inline(always)]
    pub fn link(&mut self, from: u32, to: u32) {
        self[from].next = to;
        self[to].prev = from;
    }

    /// Takes a slot out of its loop, and returns those before and after it.
    #[inline(always)]
    pub fn remove(&mut self, slot: u32) -> (u32, u32) {
        let Slot { prev, next, .. } = self[slot];
        self.link(prev, next);
        self[slot].missing = 0;
        self[slot].valence = 0;
        self.free.push(slot);
        (prev, next)
    }

    #[inline(always)]
    pub fn is_free(&self, slot: u32) -> bool {
        self[slot].valence == 0
    }

    /// Whether the one triangle that a slot lacks must join its two neighbours.
    #[inline(always)]
    pub fn is_ear(&self, slot: u32) -> bool {
        self[slot].missing == 1 && self[slot].is_live() && self[self[slot].prev].is_live()
    }

    /// The slot at or near `slot` that lacks the fewest triangles. Filling the deepest bays first keeps the
    /// border smooth, so that it seldom touches itself.
    #[inline(always)]
    pub fn tightest_near(&self, slot: u32) -> u32 {
        let mut best = (self[slot].missing, slot);
        if best.0 > 2 {
            for (forward, steps) in [(true, 2), (false, 4)] {
                let mut at = slot;
                for _ in 0..steps {
                    at = if forward { self[at].next } else { self[at].prev };
                    best = std::hint::select_unpredictable(
                        self[at].missing < best.0,
                        (self[at].missing, at),
                        best,
                    );
                }
            }
        }
        best.1
    }

    /// The slots that a split from `gate` could reach, nearest first, in turn after and before the gate.
    pub fn near_splits(&self, gate: [u32; 2]) -> impl Iterator<Item = u32> {
        const REACH: usize = 64;
        let steps = (0..2 * REACH).scan(gate, |[before, after], step| {
            let slot = if step % 2 == 0 { after } else { before };
            *slot = if step % 2 == 0 { self[*slot].next } else { self[*slot].prev };
            Some(*slot)
        });
        // A split leaves at least one triangle beside each live edge.
        steps.filter(|&slot| {
            self[slot].missing > u32::from(self[slot].is_live()) + u32::from(self[self[slot].prev].is_live())
        })
    }
}
