//! The decoder's conquest, which discovers the patches in the coarser mesh.
//!
//! The code at a gate is the degree of a patch, or null. It is sent as one answer for each triangle that
//! the retriangulation table would add next: does the patch cover it? No answer is sent for a triangle
//! that is conquered already or that would repeat a vertex. That is the paper's code packing.

use super::super::Model;
use super::super::coarse::{Kind, Removal};
use super::super::fine::{Fine, FineMesh, Streams};
use super::super::patch::Patch;
use super::Conquest;
use super::questions::{Question, Questions, Step};
use super::tags::Gate;
use crate::entropy::models::NumberModel;
use crate::entropy::range::Coder;
use crate::error::{Malformed, require};
use crate::topology::{CornerTable, next};

pub(in super::super) struct Discovery {
    conquest: Conquest,
    seeds: NumberModel,
    questions: Questions,
}

impl Discovery {
    pub fn new(model: Model) -> Self {
        Self {
            conquest: Conquest::default(),
            seeds: NumberModel::default(),
            questions: Questions::new(model),
        }
    }

    /// Codes one pass and inserts its vertices. `removals` is empty in the decoder.
    #[inline(always)]
    pub fn code<C: Coder>(
        &mut self,
        streams: &mut Streams<C>,
        fine: &mut Fine,
        kind: Kind,
        removals: &[Removal],
    ) -> Result<(), Malformed> {
        self.conquest.reset(&fine.surface.table);
        let corners = fine.surface.table.vertices.len() as u32;
        let seeds = find_seeds(fine, removals);
        let count = self
            .seeds
            .code(&mut streams.connectivity, seeds.len().saturating_sub(1) as u32)
            .saturating_add(1);
        let mut least = 0;
        for index in 0..count {
            let (seed, mut script) = seeds.get(index as usize).copied().unwrap_or((least, &[]));
            let seed = code_seed(&mut streams.connectivity, least..corners, count - index, seed)
                .filter(|&seed| fine.surface.conquered.is_free(seed))
                .ok_or(Malformed("a conquest starts outside the free triangles"))?;
            least = seed + 1;
            self.conquest.seed(&fine.surface.table, &fine.surface.conquered, seed);
            while let Some(corner) = self.conquest.next_gate(&fine.surface.conquered) {
                let removal = script.first().filter(|removal| !C::DECODES && fine.is_gate(corner, removal));
                let degree = removal.map_or(0, |removal| removal.degree);
                let (coder, surface) = (&mut streams.connectivity, &fine.surface);
                let gate = self.conquest.gate(&surface.table, kind, corner);
                let front = Step::new(corner, gate);
                let question = if kind == Kind::Cleaning { Question::Cleaning } else { Question::Front };
                if corner != seed
                    && !self.questions.ask(coder, surface, &self.conquest.tags, question, front, degree > 0)
                {
                    self.conquest.pass_null_patch(&fine.surface.table, &mut fine.surface.conquered, corner);
                    fine.tally[0] += 1;
                    continue;
                }
                let mut patch = Patch::default();
                self.discover(coder, surface, kind, front, degree, &mut patch)?;
                let sides = 1..patch.degree();
                fine.insert(streams, &mut patch, sides, removal)?;
                self.conquest.pass_patch(
                    &fine.surface.table,
                    &mut fine.surface.conquered,
                    kind,
                    gate,
                    &patch,
                );
                script = script.get(1..).unwrap_or_default();
            }
        }
        Ok(())
    }

    /// Codes which triangles a patch covers beyond its front one. The drawing is for a gate whose right
    /// end is plus, and is mirrored otherwise. Only a gate with two plus ends uses `other`, for degree 5.
    ///
    /// ```text
    ///                  *
    ///                /   \
    ///               / far \
    ///     *--------*-------*
    ///      \ other/ \ mid / \
    ///       \    /   \dle/   \
    ///        \  /front\ / near\
    ///        left----right-----*
    /// ```
    #[inline(always)]
    fn discover(
        &mut self,
        coder: &mut impl Coder,
        surface: &FineMesh,
        kind: Kind,
        front: Step,
        degree: u8,
        patch: &mut Patch,
    ) -> Result<(), Malformed> {
        let table = &surface.table;
        let [a, b, c] = [front.tip, front.left, front.right].map(|corner| table.vertex(corner));
        require(a != b && b != c && c != a, "a patch covers a degenerate triangle")?;
        let (questions, tags) = (&mut self.questions, &self.conquest.tags);
        // The triangle behind the edge that `corner` faces, unless a patch cannot grow into it.
        macro_rules! behind {
            ($corner:expr $(, $taken:expr)*) => {{
                let tip = table.opposite($corner);
                let is_new = |vertex| (vertex != a) & (vertex != b) & (vertex != c) $(& (vertex != table.vertex($taken.tip)))*;
                (surface.conquered.is_free(tip) && is_new(table.vertex(tip))).then(|| Step::new(tip, front.gate))
            }};
        }
        macro_rules! covers {
            ($question:ident, $step:expr, $yes:expr) => {
                questions.ask(coder, surface, tags, Question::$question, $step, $yes)
            };
        }
        let mut sides = [front.tip, front.left, front.right, 0, 0, 0];
        patch.faces.push(front.tip / 3);
        if kind == Kind::Decimating
            && let Some(middle) = behind!(front.left)
            && covers!(Middle, middle, degree > 3)
        {
            sides = [front.tip, middle.left, middle.right, front.right, 0, 0];
            patch.faces.push(middle.tip / 3);
            let is_uneven = front.gate == Gate::BothPlus;
            if is_uneven
                && let Some(other) = behind!(front.right, middle)
                && covers!(Other, other, degree == 5)
            {
                sides = [front.tip, middle.left, middle.right, other.left, other.right, 0];
                patch.faces.push(other.tip / 3);
            } else if let Some(far) = behind!(middle.right, middle)
                && (is_uneven || covers!(Far, far, degree > 4))
            {
                if let Some(near) = behind!(middle.left, middle, far)
                    && covers!(Near, near, degree == 6)
                {
                    sides = [front.tip, near.left, near.right, far.left, far.right, front.right];
                    patch.faces.push(far.tip / 3);
                    patch.faces.push(near.tip / 3);
                } else if !is_uneven {
                    sides = [front.tip, middle.left, far.left, far.right, front.right, 0];
                    patch.faces.push(far.tip / 3);
                }
            }
        }
        outline(table, &sides[..patch.faces.len() + 2], front.gate, patch);
        Ok(())
    }
}

/// Gives `patch` the sides that these corners face, which run clockwise behind a mirrored gate.
#[inline(always)]
fn outline(table: &CornerTable, sides: &[u32], gate: Gate, patch: &mut Patch) {
    patch.push_side(table, sides[0]);
    for place in 1..sides.len() {
        let place = std::hint::select_unpredictable(gate == Gate::RightMinus, sides.len() - place, place);
        patch.push_side(table, sides[place]);
    }
}

/// The seeds as rising corners of the decoder's mesh, each with the removals from its own on.
fn find_seeds<'a>(fine: &Fine, removals: &'a [Removal]) -> Vec<(u32, &'a [Removal])> {
    let mut seeds: Vec<(u32, usize)> = removals
        .iter()
        .enumerate()
        .filter(|(_, removal)| removal.is_seed)
        .map(|(at, removal)| (removal.gate[0], at))
        .collect();
    if seeds.is_empty() {
        return Vec::new();
    }
    seeds.sort_unstable();
    let script = |corner: u32| {
        let left = fine.source(next(corner));
        let at = seeds[seeds.binary_search_by_key(&left, |seed| seed.0).ok()?].1;
        fine.is_gate(corner, &removals[at]).then(|| (corner, &removals[at..]))
    };
    (0..fine.surface.table.vertices.len() as u32).filter_map(script).collect()
}

/// Codes the first of `count` seeds in `range`: in unary, which stretch of the mean gap's length it lies
/// in, and then its place there.
fn code_seed(coder: &mut impl Coder, range: std::ops::Range<u32>, count: u32, seed: u32) -> Option<u32> {
    let stretch = (range.len() as u32).div_ceil(count);
    let mut start = range.start;
    while range.end - start > stretch && coder.bit(24_000, seed >= start + stretch) {
        start += stretch;
    }
    (stretch > 0).then(|| start + coder.uniform(stretch.min(range.end - start), seed.wrapping_sub(start)))
}
