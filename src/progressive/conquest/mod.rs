//! The valence-driven conquest of Alliez and Desbrun, "Progressive Compression for Lossless Transmission
//! of Triangle Meshes", 2001.
//!
//! A conquest spreads over the mesh through a queue of gates. Behind each gate lies either a patch or a
//! lone triangle, the null patch. Removing a vertex leaves the sides of its patch as they were, so the
//! encoder on the finer mesh and the decoder on the coarser one pass the same gates in the same order.
//! This file is that shared walk.

mod decimate;
mod discover;
mod questions;
mod tags;

pub(super) use decimate::{Rules, decimate};
pub(super) use discover::Discovery;

use super::coarse::Kind;
use super::patch::{Conquered, Patch};
use crate::topology::{CornerTable, next, prev};
use tags::{Gate, Tag};

/// The state of one conquest. A gate is named by the corner that faces it from its front triangle.
#[derive(Default)]
struct Conquest {
    /// The queue is `gates[head..tail]`. An edge enters it once, or twice if it is a seed.
    gates: Vec<u32>,
    head: usize,
    tail: usize,
    tags: Vec<Tag>,
}

impl Conquest {
    fn reset(&mut self, table: &CornerTable) {
        self.gates.resize(self.gates.len().max(table.vertices.len() / 2 + 2), 0);
        self.tags.clear();
        self.tags.resize(table.vertex_count, Tag::Free);
    }

    /// Starts on a component, from both sides of one edge.
    fn seed(&mut self, table: &CornerTable, conquered: &Conquered, gate: u32) {
        (self.head, self.tail) = (0, 0);
        self.tag(table.vertex(next(gate)), Tag::Minus);
        self.tag(table.vertex(prev(gate)), Tag::Plus);
        self.push(conquered, gate);
        self.push(conquered, table.opposite(gate));
    }

    #[inline(always)]
    fn next_gate(&mut self, conquered: &Conquered) -> Option<u32> {
        while self.head < self.tail {
            let gate = self.gates[self.head];
            self.head += 1;
            if conquered.is_free(gate) {
                return Some(gate);
            }
        }
        None
    }

    /// The row of the retriangulation table. A cleaning conquest has no choice, and needs only one.
    #[inline(always)]
    fn gate(&self, table: &CornerTable, kind: Kind, gate: u32) -> Gate {
        if kind == Kind::Cleaning {
            return Gate::LeftMinus;
        }
        Gate::new(self.tags[table.vertex(next(gate)) as usize], self.tags[table.vertex(prev(gate)) as usize])
    }

    /// Queues `gate` if it leads to a free triangle, without a branch that would be hard to predict.
    #[inline(always)]
    fn push(&mut self, conquered: &Conquered, gate: u32) {
        self.gates[self.tail] = gate;
        self.tail += usize::from(conquered.is_free(gate));
    }

    /// A vertex keeps the first tag that it gets.
    #[inline(always)]
    fn tag(&mut self, vertex: u32, tag: Tag) {
        let old = &mut self.tags[vertex as usize];
        *old = std::hint::select_unpredictable(*old == Tag::Free, tag, *old);
    }

    /// Conquers the front triangle alone.
    #[inline(always)]
    fn pass_null_patch(&mut self, table: &CornerTable, conquered: &mut Conquered, gate: u32) {
        conquered.take(gate / 3);
        self.tag(table.vertex(gate), Tag::Passed);
        self.push(conquered, table.opposite(next(gate)));
        self.push(conquered, table.opposite(prev(gate)));
    }

    /// Goes on from a patch that was entered through side 0. A cleaning conquest also takes the triangles
    /// next to it, since in a regular mesh one triangle lies between any two of its patches.
    #[inline(always)]
    fn pass_patch(
        &mut self,
        table: &CornerTable,
        conquered: &mut Conquered,
        kind: Kind,
        gate: Gate,
        patch: &Patch,
    ) {
        for (&vertex, &tag) in patch.ring[2..].iter().zip(gate.tags(patch.degree())) {
            self.tag(vertex, tag);
        }
        for &outside in &patch.outside[1..] {
            if kind != Kind::Cleaning {
                self.push(conquered, outside);
            } else if conquered.is_free(outside) {
                self.pass_null_patch(table, conquered, outside);
            }
        }
    }
}
