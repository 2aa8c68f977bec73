//! The conquest that encoder and decoder both make, triangle by triangle.

use super::border::{Border, Slot};
use super::contexts::{self, Phase};
use super::walk::{Stencil, Walk};
use crate::connectivity::Counts;
use crate::entropy::rans::Rans;
use crate::entropy::tables::{FLAT, Tables};
use crate::error::{Malformed, require};
use crate::mesh::NONE;

/// The tip of the gate's triangle is on the border already.
pub(super) const SPLIT: usize = 0;
/// The tip is a new vertex on the mesh's boundary.
pub(super) const BOUNDARY: usize = 1;
/// The tip is a new inner vertex of valence 16 or more. The symbols before this are the valences from 3.
pub(super) const LARGE: usize = 15;

/// What the encoder knows and the decoder reads. Corners are those of the encoder's table.
pub(super) trait Oracle {
    /// A corner of a component that has not been conquered.
    fn seed(&mut self) -> u32;
    /// The symbol for the vertex of `corner`, and its valence.
    fn tip(&self, corner: u32) -> (usize, u32);
    /// The number of triangles between `corner` and the boundary, on the side of the gate's start.
    fn before_boundary(&self, corner: u32) -> u32;
    /// The slot whose gap holds `corner`, and how many of its triangles lie on the side of the gate's start.
    fn gap(&self, border: &Border, corner: u32) -> (u32, u32);
    fn conquer_vertex(&mut self, corner: u32);
    /// Notes the triangle whose first corner is `corner`, and returns what lies across its other two corners.
    fn conquer_triangle(&mut self, corner: u32) -> [u32; 2];
    fn opposite(&self, corner: u32) -> u32;
    fn turn(&self, corner: u32) -> u32;
    /// Notes that the edge which `corner` faces starts at `slot`.
    fn bind(&mut self, corner: u32, slot: u32);
    /// Is told each symbol.
    fn tally(&mut self, _symbol: usize) {}
}

/// The contexts of the numbers that follow rare symbols.
mod rare {
    pub const SEED: usize = 0;
    pub const LARGE: usize = 1;
    pub const SPLIT_RANK: usize = 2;
    pub const SPLIT_SHARE: usize = 6;
    pub const BEFORE_BOUNDARY: usize = 14;
    pub const AFTER_BOUNDARY: usize = 30;
    pub const COUNT: usize = 62;
}

pub(super) struct Conquest<C, O> {
    pub coder: C,
    pub oracle: O,
    pub walk: Walk,
    counts: Counts,
    border: Border,
    /// Slots that may have become ears or empty.
    changed: Vec<u32>,
    /// Holds a slot of every loop but the one that is being worked on.
    waiting: Vec<u32>,
    tips: Tables,
    rare: Tables,
}

impl<C: Rans, O: Oracle> Conquest<C, O> {
    pub fn new(coder: C, oracle: O, counts: Counts) -> Self {
        Self {
            coder,
            oracle,
            walk: Walk::with_capacity(counts),
            counts,
            border: Border::default(),
            changed: Vec::new(),
            waiting: Vec::new(),
            tips: contexts::tip_tables(),
            rare: Tables::new(rare::COUNT, [FLAT; rare::COUNT], |context| context),
        }
    }

    #[inline(always)]
    pub fn run(&mut self) -> Result<(), Malformed> {
        while self.walk.triangles.len() < self.counts.triangles {
            self.start_component()?;
            while let Some(mut focus) = self.settle()? {
                while let Some(next) = self.advance(focus)? {
                    focus = next;
                }
            }
        }
        let made = Counts { vertices: self.walk.stencils.len(), triangles: self.walk.triangles.len() };
        require(made == self.counts, "the valences do not give the announced vertices and triangles")
    }

    fn start_component(&mut self) -> Result<(), Malformed> {
        let first = self.walk.stencils.len() as u32;
        let seed = self.oracle.seed();
        let (mut corner, mut ends) = (seed, [[0; 2]; 3]);
        for (vertex, ends) in (first..).zip(&mut ends) {
            let (symbol, valence) = self.oracle.tip(corner);
            let symbol = self.rare.symbol(&mut self.coder, rare::SEED, symbol);
            self.oracle.tally(symbol);
            require(symbol != SPLIT, "a component starts with a split")?;
            *ends = self.add_vertex(vertex, corner, symbol, valence, [0, 0]);
            self.walk.stencils.push(Stencil::without_gate(vertex, vertex - first));
            corner = self.oracle.turn(corner);
        }
        let base = self.walk.add_triangle([first, first + 1, first + 2], [NONE; 3]);
        let [second, third] = self.oracle.conquer_triangle(seed);
        let ahead = [self.oracle.opposite(seed), second, third];
        for k in 0..3 {
            self.join(
                ends[(k + 2) % 3][1],
                ends[(k + 1) % 3][0],
                base + k as u32,
                first + k as u32,
                ahead[k],
                Phase::default(),
            );
        }
        self.changed.extend(ends.as_flattened());
        Ok(())
    }

    /// Makes the live edge from one slot to another.
    #[inline(always)]
    fn join(&mut self, from: u32, to: u32, edge: u32, behind: u32, ahead: u32, phase: Phase) {
        self.border.link(from, to);
        let slot = &mut self.border[from];
        (slot.edge, slot.behind, slot.phase) = (edge, behind, phase);
        if !C::DECODES {
            slot.ahead = ahead;
            self.oracle.bind(ahead, from);
        }
    }

    /// Conquers the triangle on the gate that ends at `focus`. Returns the next focus, or nothing if the
    /// border must settle first.
    #[inline(always)]
    fn advance(&mut self, focus: u32) -> Result<Option<u32>, Malformed> {
        let focus = self.border.tightest_near(focus);
        let (mut a, mut b) = (self.border[focus].prev, focus);
        if !self.border[a].is_live() {
            (a, b) = (focus, self.border[focus].next);
            require(self.border[a].is_live(), "a vertex lacks triangles that no edge leads to")?;
        }
        let (start, end) = (self.border[a], self.border[b]);
        let (before, after) = (self.border[start.prev], self.border[end.next]);
        let (symbol, valence) = self.oracle.tip(start.ahead);
        let context = contexts::of_gate(&before, &start, &end, &after);
        let symbol = self.tips.symbol(&mut self.coder, context, symbol);
        self.oracle.tally(symbol);
        if symbol == SPLIT {
            self.split(a, b)?;
            return Ok(None);
        }
        let vertex = self.walk.stencils.len() as u32;
        require((vertex as usize) < self.counts.vertices, "the valences give too many vertices")?;
        let [left, right] =
            self.add_vertex(vertex, start.ahead, symbol, valence, [start.missing, end.missing]);
        let or = |slot: &Slot, value: u32, other: u32| if slot.is_live() { value } else { other };
        self.walk.stencils.push(Stencil {
            near: [
                start.vertex,
                end.vertex,
                start.behind,
                or(&before, before.vertex, start.vertex),
                or(&end, after.vertex, end.vertex),
                or(&before, before.behind, start.behind),
                or(&end, end.behind, start.behind),
            ],
            shape: start.missing.min(15) << 8
                | end.missing.min(15) << 4
                | u32::from(self.border[left].valence),
        });
        self.cover_gate(a, b, left, right);
        if left == right {
            while self.border[left].missing > 1 && self.border.is_ear(b) {
                b = self.close_ear(b)?.1;
            }
            while self.border[left].missing > 1 && self.border.is_ear(a) {
                a = self.close_ear(a)?.0;
            }
            if self.border[a].missing.min(self.border[b].missing).min(self.border[left].missing) > 1 {
                return Ok(Some(b));
            }
        }
        self.changed.extend([b, right, left, a]);
        Ok(None)
    }

    /// Makes the slot of a new vertex, or the two on either side of the boundary, with its first triangle
    /// counted as there. `gate` is what the gate's ends lack.
    #[inline(always)]
    fn add_vertex(
        &mut self,
        vertex: u32,
        corner: u32,
        symbol: usize,
        valence: u32,
        gate: [u32; 2],
    ) -> [u32; 2] {
        self.oracle.conquer_vertex(corner);
        let slot = |missing, valence: u32| Slot {
            vertex,
            missing,
            valence: valence.clamp(1, 15) as u8,
            edge: NONE,
            ..Slot::default()
        };
        if symbol == BOUNDARY {
            let [start, end] = gate.map(|missing| missing.min(3) as usize);
            let before = self.oracle.before_boundary(corner);
            let after = valence.wrapping_sub(before + 1);
            let before = if start == 1 {
                0
            } else {
                self.rare.number(&mut self.coder, rare::BEFORE_BOUNDARY + 4 * start + end, before)
            };
            let after = if end == 1 {
                0
            } else {
                self.rare.number(
                    &mut self.coder,
                    rare::AFTER_BOUNDARY + 4 * before.min(7) as usize + end,
                    after,
                )
            };
            let valence = before.saturating_add(after).saturating_add(1);
            let ends = [self.border.add(slot(before, valence)), self.border.add(slot(after, valence))];
            self.border.link(ends[0], ends[1]);
            return ends;
        }
        let valence = match symbol {
            LARGE => {
                self.rare.number(&mut self.coder, rare::LARGE, valence.wrapping_sub(16)).saturating_add(16)
            }
            _ => symbol as u32 + 1,
        };
        [self.border.add(slot(valence - 1, valence)); 2]
    }

    /// Adds the triangle on the gate from `a` to `b`, whose tip has the slots `left` and `right`.
    ///
    /// ```text
    ///                     left right
    ///                       /###\
    ///     a --- b    =>    a ### b
    /// ```
    #[inline(always)]
    fn cover_gate(&mut self, a: u32, b: u32, left: u32, right: u32) {
        let (start, end) = (self.border[a], self.border[b]);
        let corner = self
            .walk
            .add_triangle([self.border[left].vertex, start.vertex, end.vertex], [start.edge, NONE, NONE]);
        let [across_a, across_b] = self.oracle.conquer_triangle(start.ahead);
        let phase = start.phase.given_tip(self.border[left].valence);
        self.join(a, left, corner + 2, end.vertex, across_b, phase.left());
        self.join(right, b, corner + 1, start.vertex, across_a, phase.right());
        self.border[a].missing = start.missing.wrapping_sub(1);
        self.border[b].missing = end.missing.wrapping_sub(1);
    }

    /// Adds the triangle whose tip is some slot of the border. That cuts a loop in two or, at a handle,
    /// joins two loops: the links change in the same way.
    #[inline(never)]
    fn split(&mut self, a: u32, b: u32) -> Result<(), Malformed> {
        require(self.walk.triangles.len() < self.counts.triangles, "the valences give too many triangles")?;
        let (mut tip, share) = self.oracle.gap(&self.border, self.border[a].ahead);
        let rank =
            if C::DECODES { None } else { self.border.near_splits([a, b]).position(|slot| slot == tip) };
        let context = rare::SPLIT_RANK
            + 2 * usize::from(self.border[a].missing == 1)
            + usize::from(self.border[b].missing == 1);
        let rank = self.rare.number(&mut self.coder, context, rank.map_or(0, |rank| rank as u32 + 1));
        tip = match rank.checked_sub(1) {
            Some(rank) => self.border.near_splits([a, b]).nth(rank as usize).unwrap_or(NONE),
            None => self.coder.plain(self.border.len().next_power_of_two().ilog2(), tip),
        };
        require(tip < self.border.len() && !self.border.is_free(tip), "a split names no slot of the border")?;
        let old = self.border[tip];
        let share = self.rare.number(&mut self.coder, rare::SPLIT_SHARE + old.missing.min(7) as usize, share);
        require(share < old.missing, "a split takes more triangles than its slot lacks")?;
        let left = self.border.add(Slot { missing: share, ..old });
        self.border.link(left, old.next);
        if old.is_live() {
            self.oracle.bind(old.ahead, left);
        }
        self.border[tip].missing = old.missing - 1 - share;
        self.cover_gate(a, b, left, tip);
        self.changed.extend([b, tip, left, a]);
        Ok(())
    }

    /// Adds the one triangle that `slot` lacks, and returns the slots that were before and after it.
    ///
    /// ```text
    ///     a       c        a ----- c
    ///      \     /    =>    \#####/
    ///        slot             slot
    /// ```
    #[inline(always)]
    fn close_ear(&mut self, slot: u32) -> Result<(u32, u32), Malformed> {
        require(self.walk.triangles.len() < self.counts.triangles, "the valences give too many triangles")?;
        let ear = self.border[slot];
        let (a, c) = self.border.remove(slot);
        let (start, end) = (self.border[a], self.border[c]);
        // The last triangle of a loop has conquered triangles on all three sides.
        let third = if end.next == a { end.edge } else { NONE };
        let corner =
            self.walk.add_triangle([end.vertex, start.vertex, ear.vertex], [start.edge, ear.edge, third]);
        let [_, across] = self.oracle.conquer_triangle(start.ahead);
        self.join(a, c, corner + 2, ear.vertex, across, start.phase.given_tip(end.valence).left());
        self.border[a].missing = start.missing.wrapping_sub(1);
        self.border[c].missing = end.missing.wrapping_sub(1);
        Ok((a, c))
    }

    /// Closes every ear and drops every empty slot, then finds the next focus.
    #[inline(always)]
    fn settle(&mut self) -> Result<Option<u32>, Malformed> {
        while let Some(slot) = self.changed.pop() {
            if self.border.is_free(slot) {
                continue;
            }
            if self.border[slot].missing == 0 {
                let (before, after) = self.border.remove(slot);
                self.border[before].edge = NONE;
                self.waiting.push(after);
            } else if self.border.is_ear(slot) {
                let (before, after) = self.close_ear(slot)?;
                self.changed.extend([after, before]);
            } else {
                self.waiting.push(slot);
            }
        }
        Ok(std::iter::from_fn(|| self.waiting.pop()).find(|&slot| !self.border.is_free(slot)))
    }
}
