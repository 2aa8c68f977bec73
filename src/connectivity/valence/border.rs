//! The border of the conquered region.
//!
//! The border is a set of loops of slots. A slot is a gap in the fan of one vertex, and counts the
//! triangles that are missing from it. The edge from a slot to the next is *live* if a triangle is still
//! to come on it, and *dead* where it stands for a stretch of the mesh's own boundary.

use std::hint::select_unpredictable;

use super::contexts::Phase;
use crate::walk::{Shape, Stencil};

/// The edge that comes into a slot is dead.
pub(super) const DEAD_BEFORE: u8 = 1;
/// The edge that leaves a slot is dead.
pub(super) const DEAD_AFTER: u8 = 2;

/// The slot is not in use.
const FREE: u8 = 4;

/// The place of a slot. Only a [`Border`] makes these, so each is in range.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Place(u32);

/// Places count in units of 8 bytes, which x86 scales for free and lets 2^30 slots be named.
const UNIT: u32 = (size_of::<Slot>() / 8) as u32;

impl Place {
    /// The place of a slot that is always free.
    pub const NOWHERE: Self = Self(0);

    pub fn number(self) -> u32 {
        self.0 / UNIT
    }
}

/// A live edge of the border.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    /// The conquered corner that faces it.
    pub corner: u32,
    /// The vertex of that corner.
    pub behind: u32,
    /// For the encoder: the corner of its table that faces the edge from the other side.
    pub ahead: u32,
}

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Slot {
    pub vertex: u32,
    pub prev: Place,
    pub next: Place,
    /// How many triangles the gap lacks.
    pub missing: u32,
    /// The edge to `next`, unless that is dead.
    pub edge: Edge,
    /// Of that edge.
    pub phase: Phase,
    /// The vertex's valence as contexts see it.
    pub grade: u8,
    /// [`DEAD_BEFORE`] and [`DEAD_AFTER`], or [`FREE`].
    pub dead: u8,
}

impl Slot {
    /// Whether the one triangle that the slot lacks must join its two neighbours.
    #[inline(always)]
    pub fn is_ear(&self) -> bool {
        self.missing == 1 && self.dead == 0
    }

    #[inline(always)]
    pub fn is_free(&self) -> bool {
        self.dead & FREE != 0
    }
}

pub(super) struct Border {
    /// Never shrinks.
    slots: Vec<Slot>,
    /// The slot that was freed last. The others follow by `next`.
    free: Place,
}

impl Default for Border {
    fn default() -> Self {
        Self { slots: vec![Slot { dead: FREE, ..Slot::default() }], free: Place::NOWHERE }
    }
}

// A step of the conquest looks at a dozen slots, so their bounds are not checked.
impl std::ops::Index<Place> for Border {
    type Output = Slot;

    #[inline(always)]
    fn index(&self, place: Place) -> &Slot {
        debug_assert!((place.number() as usize) < self.slots.len());
        // SAFETY: a conquest has one border, which makes places only for slots that it has and keeps.
        unsafe { &*self.slots.as_ptr().byte_add(8 * place.0 as usize) }
    }
}

impl std::ops::IndexMut<Place> for Border {
    #[inline(always)]
    fn index_mut(&mut self, place: Place) -> &mut Slot {
        debug_assert!((place.number() as usize) < self.slots.len());
        // SAFETY: as for `index`.
        unsafe { &mut *self.slots.as_mut_ptr().byte_add(8 * place.0 as usize) }
    }
}

impl Border {
    /// The place with this number, if there is one and its slot is in use.
    pub fn place(&self, number: u32) -> Option<Place> {
        self.slots.get(number as usize).filter(|slot| !slot.is_free()).map(|_| Place(number * UNIT))
    }

    /// Stores `slot` in the place that was freed last, or in a new one.
    #[inline(always)]
    pub fn add(&mut self, slot: Slot) -> Place {
        let mut place = self.free;
        if place == Place::NOWHERE {
            place = Place(self.slots.len() as u32 * UNIT);
            self.slots = grown(std::mem::take(&mut self.slots));
        }
        self.free = std::mem::replace(&mut self[place], slot).next;
        place
    }

    #[inline(always)]
    pub fn link(&mut self, from: Place, to: Place) {
        self[from].next = to;
        self[to].prev = from;
    }

    /// Takes a slot out of its loop, and returns those before and after it.
    #[inline(always)]
    pub fn remove(&mut self, place: Place) -> (Place, Place) {
        let Slot { prev, next, .. } = self[place];
        self.link(prev, next);
        (self[place].dead, self[place].next) = (FREE, self.free);
        self.free = place;
        (prev, next)
    }

    /// The slot at or near `place` that lacks the fewest triangles. Filling the deepest bays first keeps
    /// the border smooth, so that it seldom touches itself and new vertices have known neighbours.
    #[inline(always)]
    pub fn tightest_near(&self, place: Place) -> Place {
        let (mut least, mut best) = (self[place].missing, place);
        for (forward, steps) in [(true, 2), (false, 3)] {
            let mut at = place;
            for _ in 0..steps {
                at = if forward { self[at].next } else { self[at].prev };
                best = select_unpredictable(self[at].missing < least, at, best);
                least = least.min(self[at].missing);
            }
        }
        best
    }

    /// The stencil of the tip of the gate from `a` to `b`, but for its valence.
    #[inline(always)]
    pub fn stencil<const MAY_BE_CUT: bool>(&self, a: Place, b: Place) -> Stencil {
        let (start, end) = (&self[a], &self[b]);
        let (before, after) = (&self[start.prev], &self[end.next]);
        let cuts = if MAY_BE_CUT { start.dead & DEAD_BEFORE | end.dead & DEAD_AFTER } else { 0 };
        let behind = start.edge.behind;
        let left = if cuts & DEAD_BEFORE == 0 {
            [before.vertex, before.edge.behind]
        } else {
            [start.vertex, behind]
        };
        let right =
            if cuts & DEAD_AFTER == 0 { [after.vertex, end.edge.behind] } else { [end.vertex, behind] };
        Stencil {
            near: [start.vertex, end.vertex, behind, left[0], right[0], left[1], right[1]],
            shape: Shape::of_gate(start.missing, end.missing, cuts),
        }
    }

    /// The slots near `gate` that a split could reach, nearest first, in turn after and before the gate.
    pub fn near_splits(&self, gate: [Place; 2]) -> impl Iterator<Item = Place> {
        const REACH: usize = 64;
        let steps = (0..2 * REACH).scan(gate, |[before, after], step| {
            let place = if step % 2 == 0 { after } else { before };
            *place = if step % 2 == 0 { self[*place].next } else { self[*place].prev };
            Some(*place)
        });
        // A split leaves at least one triangle beside each live edge.
        steps.filter(|&place| self[place].missing > 2 - (self[place].dead & !FREE).count_ones())
    }
}

/// Takes the slots by value, so that the compiler can keep their address in a register in the caller.
#[cold]
#[inline(never)]
fn grown(mut slots: Vec<Slot>) -> Vec<Slot> {
    slots.push(Slot::default());
    slots
}
