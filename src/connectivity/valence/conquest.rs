//! The conquest that encoder and decoder both make, triangle by triangle.

use super::border::{Border, DEAD_AFTER, DEAD_BEFORE, Edge, Place, Slot};
use super::contexts::{self, Phase};
use super::oracle::Oracle;
use super::region::{Component, Region};
use super::{BOUNDARY, LARGE, SPLIT};
use crate::connectivity::Counts;
use crate::entropy::tans::Tans;
use crate::error::{Malformed, require};
use crate::walk::Stencil;

/// How many slots behind a focus a new one starts.
const FOCUS_GAP: usize = 8;

/// Why the quick loop stopped.
enum Halt {
    /// These slots have changed, and one may be an ear or empty.
    Unsettled([Place; 3]),
    /// One of these two slots has a dead edge.
    AtBoundary([Place; 2]),
    /// The symbol of this gate is not a small valence.
    RareTip([Place; 2], usize),
}

/// `LINKS` says whether opposite corners are wanted.
pub(super) struct Conquest<C, O, const LINKS: bool> {
    pub coder: C,
    pub oracle: O,
    pub region: Region<LINKS>,
    /// The components that are not repeats.
    originals: Vec<Component>,
    border: Border,
    /// Slots that may have become ears or empty.
    changed: Vec<Place>,
    /// Holds a slot of every loop but the one that is being worked on.
    waiting: Vec<Place>,
    /// The foci that come next. Steps at four take turns, so that a decoder can work on several at once.
    others: [Place; 3],
}

impl<C: Tans, O: Oracle, const LINKS: bool> Conquest<C, O, LINKS> {
    pub fn new(coder: C, oracle: O, counts: Counts) -> Self {
        Self {
            coder,
            oracle,
            region: Region::new(counts),
            originals: Vec::new(),
            border: Border::default(),
            changed: Vec::new(),
            waiting: Vec::new(),
            others: [Place::NOWHERE; 3],
        }
    }

    #[inline(always)]
    pub fn run(&mut self) -> Result<(), Malformed> {
        while !self.region.has_all_triangles() {
            let (seed, start) = (self.oracle.seed(), self.region.made());
            if self.repeat_component(seed)? {
                continue;
            }
            self.start_component(seed)?;
            while let Some(focus) = self.settle()? {
                match self.advance(focus)? {
                    Halt::Unsettled(places) => self.changed.extend(places),
                    Halt::AtBoundary([a, b]) => self.advance_at_boundary(a, b)?,
                    Halt::RareTip([a, b], symbol) => self.add_any_tip(a, b, symbol)?,
                }
            }
            let end = self.region.made();
            self.originals.push(Component {
                vertices: start.vertices..end.vertices,
                triangles: start.triangles..end.triangles,
            });
        }
        Ok(())
    }

    /// Codes whether the next component has the connectivity of an earlier one, and if so copies that.
    fn repeat_component(&mut self, seed: u32) -> Result<bool, Malformed> {
        let (repeat, count) =
            (self.oracle.conquer_repeat(&self.region, &self.originals, seed), self.originals.len());
        let code = repeat.map_or(0, |(place, is_mirrored)| 2 * (count - place) - usize::from(!is_mirrored));
        let code = if count == 0 { 0 } else { self.coder.number(contexts::REPEAT, code as u32) as usize };
        if code > 0 {
            let place =
                count.checked_sub(code.div_ceil(2)).ok_or(Malformed("a repeat names no component"))?;
            self.region.repeat(&self.originals[place], code.is_multiple_of(2))?;
        }
        Ok(code > 0)
    }

    fn start_component(&mut self, seed: u32) -> Result<(), Malformed> {
        let first = self.region.made().vertices as u32;
        let mut ends = [[Place::NOWHERE; 2]; 3];
        for (k, ends) in (0..).zip(&mut ends) {
            let symbol = self.oracle.tip(seed + k).0;
            let symbol = self.coder.symbol(0, contexts::SEED, symbol);
            self.oracle.tally(symbol);
            require(symbol != SPLIT, "a component starts with a split")?;
            *ends = self.add_vertex(seed + k, symbol, Stencil::without_gate(first + k))?;
        }
        let corner = self.region.add_triangle([first, first + 1, first + 2], [])?;
        for (k, ahead) in self.oracle.conquer_triangle(seed).into_iter().enumerate() {
            let edge = Edge { corner: corner + k as u32, behind: first + k as u32, ahead };
            self.join(ends[(k + 2) % 3][1], ends[(k + 1) % 3][0], edge, Phase::default());
        }
        self.changed.extend(ends.as_flattened());
        Ok(())
    }

    /// Makes the live edge from one slot to another.
    #[inline(always)]
    fn join(&mut self, from: Place, to: Place, edge: Edge, phase: Phase) {
        self.border.link(from, to);
        self.set_edge(from, edge, phase);
    }

    #[inline(always)]
    fn set_edge(&mut self, from: Place, edge: Edge, phase: Phase) {
        let slot = &mut self.border[from];
        (slot.edge.behind, slot.phase) = (edge.behind, phase);
        if LINKS {
            slot.edge.corner = edge.corner;
        }
        if !C::DECODES {
            slot.edge.ahead = edge.ahead;
            self.oracle.bind(edge.ahead, from);
        }
    }

    /// Conquers new inner vertices from `focus` on, until something rare happens.
    #[inline(always)]
    fn advance(&mut self, focus: Place) -> Result<Halt, Malformed> {
        let mut b = focus;
        loop {
            if self.border[b].missing != 2 {
                b = self.border.tightest_near(b);
            }
            let mut a = self.border[b].prev;
            if self.border[a].dead | self.border[b].dead != 0 {
                return Ok(Halt::AtBoundary([a, b]));
            }
            let symbol = self.inner_tip(a, b);
            if !(BOUNDARY + 1..LARGE).contains(&symbol) {
                return Ok(Halt::RareTip([a, b], symbol));
            }
            self.oracle.conquer_vertex(self.border[a].edge.ahead);
            let slot = self.add_stencil(self.border.stencil::<false>(a, b), symbol as u32 + 1, true)?;
            let mut tip = b;
            if self.border[b].missing == 2 {
                self.replace_end(a, b, slot, symbol as u32 - 1)?;
            } else {
                tip = self.border.add(Slot { missing: symbol as u32, ..slot });
                self.cover_gate(a, b, tip, tip)?;
            }
            b = self.border[tip].next;
            while self.border[a].missing.min(self.border[b].missing).min(self.border[tip].missing) < 2 {
                if self.border[tip].missing < 2 {
                    return Ok(Halt::Unsettled([b, tip, a]));
                } else if self.border[b].is_ear() {
                    b = self.close_ear(b)?.1;
                } else if self.border[a].is_ear() {
                    a = self.close_ear(a)?.0;
                } else {
                    return Ok(Halt::Unsettled([b, tip, a]));
                }
            }
            let [mut next, second, third] = self.others;
            if next == b || self.border[next].is_free() {
                next = (0..FOCUS_GAP).fold(b, |place, _| self.border[place].prev);
            }
            (self.others, b) = ([second, third, b], next);
        }
    }

    /// Codes the symbol of the tip of a gate that has live edges on both sides.
    #[inline(always)]
    fn inner_tip(&mut self, a: Place, b: Place) -> usize {
        let (start, end) = (&self.border[a], &self.border[b]);
        let context = contexts::of_inner_gate(start, end, &self.border[end.next]);
        let symbol = self.coder.symbol(0, context, self.oracle.tip(start.edge.ahead).0);
        self.oracle.tally(symbol);
        symbol
    }

    /// Adds the gate's triangle and the ear that it leaves at `b`, whose slot goes to the tip. Most steps
    /// are of this kind, and they change no links.
    ///
    /// ```text
    ///                               tip
    ///                              /#|#\
    ///     a --- b --- c    =>    a --b-- c
    /// ```
    #[inline(always)]
    fn replace_end(&mut self, a: Place, b: Place, tip: Slot, missing: u32) -> Result<(), Malformed> {
        let (start, end) = (self.border[a], self.border[b]);
        let after = self.border[end.next];
        let corner = self.region.add_triangle([tip.vertex, start.vertex, end.vertex], [start.edge.corner])?;
        self.region.add_triangle([after.vertex, tip.vertex, end.vertex], [corner + 1, end.edge.corner])?;
        let [_, between, left] = self.oracle.conquer_triangle(start.edge.ahead);
        let right = self.oracle.conquer_triangle(between)[2];
        let phases = start.phase.of_two_steps(tip.grade, after.grade);
        self.set_edge(a, Edge { corner: corner + 2, behind: end.vertex, ahead: left }, phases[0]);
        self.set_edge(b, Edge { corner: corner + 5, behind: end.vertex, ahead: right }, phases[1]);
        let slot = &mut self.border[b];
        (slot.vertex, slot.grade, slot.missing) = (tip.vertex, tip.grade, missing);
        self.border[a].missing = start.missing.wrapping_sub(1);
        self.border[end.next].missing = after.missing.wrapping_sub(1);
        Ok(())
    }

    /// Conquers one triangle where an edge beside the gate, or the edge from `a` to `b` itself, is dead.
    #[inline(always)]
    fn advance_at_boundary(&mut self, a: Place, b: Place) -> Result<(), Malformed> {
        let (a, b) = if self.border[b].dead & DEAD_BEFORE == 0 { (a, b) } else { (b, self.border[b].next) };
        let (start, end) = (&self.border[a], &self.border[b]);
        require(start.dead & DEAD_AFTER == 0, "a vertex lacks triangles that no edge leads to")?;
        let symbol = self.oracle.tip(start.edge.ahead).0;
        let symbol = self.coder.symbol(0, contexts::of_cut_gate(start, end), symbol);
        self.oracle.tally(symbol);
        self.add_any_tip(a, b, symbol)
    }

    #[inline(always)]
    fn add_any_tip(&mut self, a: Place, b: Place, symbol: usize) -> Result<(), Malformed> {
        let [left, right] = match symbol {
            SPLIT => self.split(a, b)?,
            _ => self.add_vertex(self.border[a].edge.ahead, symbol, self.border.stencil::<true>(a, b))?,
        };
        self.changed.extend([b, right, left, a]);
        self.cover_gate(a, b, left, right)
    }

    /// Numbers a new vertex, and returns a slot for it that is not yet linked.
    #[inline(always)]
    fn add_stencil(&mut self, mut stencil: Stencil, valence: u32, is_inner: bool) -> Result<Slot, Malformed> {
        if is_inner {
            stencil.shape = stencil.shape.with_valence(valence);
        }
        let vertex = self.region.add_vertex(stencil)?;
        Ok(Slot { vertex, grade: contexts::grade(if is_inner { valence } else { 6 }), ..Slot::default() })
    }

    /// Makes the slot of a new vertex, or the two on either side of the boundary, with its first triangle
    /// counted as there.
    #[inline(always)]
    fn add_vertex(&mut self, corner: u32, symbol: usize, stencil: Stencil) -> Result<[Place; 2], Malformed> {
        let valence = self.oracle.tip(corner).1;
        self.oracle.conquer_vertex(corner);
        let mut number = |context, value| self.coder.number(context, value).min(1 << 30);
        if symbol != BOUNDARY {
            let valence = if symbol >= LARGE {
                16 + number(contexts::LARGE, valence.wrapping_sub(16))
            } else {
                symbol as u32 + 1
            };
            let vertex = self.add_stencil(stencil, valence, true)?;
            return Ok([self.border.add(Slot { missing: valence - 1, ..vertex }); 2]);
        }
        // If this is the last triangle at an end of the gate, the edge from there to the tip is boundary.
        let [start, end] = stencil.shape.lacking();
        let [start, end] = [start.min(3), end.min(3)];
        let before = self.oracle.before_boundary(corner);
        let before = if start == 1 { 0 } else { number(contexts::BEFORE_BOUNDARY + 4 * start + end, before) };
        let context = contexts::AFTER_BOUNDARY + 4 * before.min(7) as usize + end;
        let after = if end == 1 { 0 } else { number(context, valence.wrapping_sub(before + 1)) };
        let vertex = self.add_stencil(stencil, before + after + 1, false)?;
        let left = self.border.add(Slot { missing: before, dead: DEAD_AFTER, ..vertex });
        let right = self.border.add(Slot { missing: after, dead: DEAD_BEFORE, ..vertex });
        self.border.link(left, right);
        Ok([left, right])
    }

    /// Adds the triangle on the gate from `a` to `b`, whose tip has the slots `left` and `right`.
    ///
    /// ```text
    ///                     left right
    ///                       /###\
    ///     a --- b    =>    a ### b
    /// ```
    #[inline(always)]
    fn cover_gate(&mut self, a: Place, b: Place, left: Place, right: Place) -> Result<(), Malformed> {
        let (tip, start, end) = (self.border[left], self.border[a], self.border[b]);
        let corner = self.region.add_triangle([tip.vertex, start.vertex, end.vertex], [start.edge.corner])?;
        let ahead = self.oracle.conquer_triangle(start.edge.ahead);
        let phases = start.phase.of_sides(tip.grade);
        self.join(a, left, Edge { corner: corner + 2, behind: end.vertex, ahead: ahead[2] }, phases[0]);
        self.join(right, b, Edge { corner: corner + 1, behind: start.vertex, ahead: ahead[1] }, phases[1]);
        self.border[a].missing = start.missing.wrapping_sub(1);
        self.border[b].missing = end.missing.wrapping_sub(1);
        Ok(())
    }

    /// Finds the slot of the border that is the gate's tip, and cuts it in two. The gate's triangle then
    /// cuts a loop in two or, at a handle, joins two loops: the links change in the same way.
    fn split(&mut self, a: Place, b: Place) -> Result<[Place; 2], Malformed> {
        let (tip, share) = self.oracle.gap(&self.border, self.border[a].edge.ahead);
        let rank =
            if C::DECODES { None } else { self.border.near_splits([a, b]).position(|place| place == tip) };
        let [at_start, at_end] = [a, b].map(|place| usize::from(self.border[place].missing == 1));
        let context = contexts::SPLIT_RANK + 2 * at_start + at_end;
        let tip = match self.coder.number(context, rank.map_or(0, |rank| rank as u32 + 1)) {
            0 => self.border.place(self.coder.number(contexts::FAR_SPLIT, tip.number())),
            rank => self.border.near_splits([a, b]).nth(rank as usize - 1),
        };
        let tip = tip
            .filter(|&tip| tip != a && tip != b)
            .ok_or(Malformed("a split names no slot of the border"))?;
        let old = self.border[tip];
        let share = self.coder.number(contexts::SPLIT_SHARE + old.missing.min(7) as usize, share);
        require(share < old.missing, "a split takes more triangles than its slot lacks")?;
        let left = self.border.add(Slot { missing: share, dead: old.dead & DEAD_AFTER, ..old });
        self.border.link(left, old.next);
        if old.dead & DEAD_AFTER == 0 {
            self.oracle.bind(old.edge.ahead, left);
        }
        (self.border[tip].missing, self.border[tip].dead) = (old.missing - 1 - share, old.dead & DEAD_BEFORE);
        Ok([left, tip])
    }

    /// Adds the one triangle that `ear` lacks, and returns the slots that were before and after it.
    ///
    /// ```text
    ///     a       c        a ----- c
    ///      \     /    =>    \#####/
    ///        ear              ear
    /// ```
    #[inline(always)]
    fn close_ear(&mut self, ear: Place) -> Result<(Place, Place), Malformed> {
        let middle = self.border[ear];
        let (a, c) = self.border.remove(ear);
        let (start, end) = (self.border[a], self.border[c]);
        let corner = self.region.add_triangle(
            [end.vertex, start.vertex, middle.vertex],
            [start.edge.corner, middle.edge.corner],
        )?;
        // The last triangle of a loop has conquered triangles on all three sides.
        if LINKS && end.next == a && end.dead & DEAD_AFTER == 0 {
            self.region.face(corner + 2, end.edge.corner);
        }
        let ahead = self.oracle.conquer_triangle(start.edge.ahead)[2];
        self.join(
            a,
            c,
            Edge { corner: corner + 2, behind: middle.vertex, ahead },
            start.phase.of_sides(end.grade)[0],
        );
        self.border[a].missing = start.missing.wrapping_sub(1);
        self.border[c].missing = end.missing.wrapping_sub(1);
        Ok((a, c))
    }

    /// Closes every ear and drops every empty slot. Returns the next focus, unless the component is complete.
    #[inline(always)]
    fn settle(&mut self) -> Result<Option<Place>, Malformed> {
        while let Some(place) = self.changed.pop() {
            let slot = &self.border[place];
            if slot.is_free() {
                continue;
            }
            if slot.missing == 0 {
                let (before, after) = self.border.remove(place);
                self.border[before].dead |= DEAD_AFTER;
                self.border[after].dead |= DEAD_BEFORE;
                self.waiting.push(after);
            } else if slot.is_ear() {
                let (before, after) = self.close_ear(place)?;
                self.changed.extend([after, before]);
            } else {
                self.waiting.push(place);
            }
        }
        let mut waiting = std::iter::from_fn(|| self.waiting.pop()).chain(self.others);
        Ok(waiting.find(|&place| !self.border[place].is_free()))
    }
}
