//! Wrap&Zip (Rossignac and Szymczak, 1999): rebuilds a surface from its strips.
//!
//! Wrapping joins the triangles at their gates only, which makes one polygon of each component. Its corners
//! are called slots here: one for each tip, and two more for the seed. Zipping then glues the polygon's edges
//! in pairs, from the last vertex to the first. The free edges of the triangles that bring a vertex form a
//! spanning tree, in which the last vertex is always a leaf, so the two edges at its slot are a pair:
//!
//! ```text
//!    before   after               before = after
//!         \   /           =>            |
//!          slot                        slot
//! ```
//!
//! The slots are kept in a linked ring, so no step turns about a vertex and time is linear at any valence.

use std::hint::select_unpredictable;

use super::number::number_vertices;
use super::outline::Seam;
use super::{End, Forest, StripShape};
use crate::connectivity::{Counts, Decoded};
use crate::error::{Malformed, require};
use crate::mesh::NONE;

const WRONG_COUNTS: &str = "the strips do not have the announced counts";
const NO_SURFACE: &str = "the strips do not glue to a surface";

/// A closed surface whose vertices are numbered as the walk met them.
pub(in crate::connectivity) struct Glued {
    /// Each is `[tip, a, b]`.
    pub triangles: Vec<[u32; 3]>,
    behind: Vec<u32>,
    pub vertex_count: usize,
}

/// Glues a forest whose outline was read for a surface of the size `open`.
pub(in crate::connectivity) fn glue(
    forest: &Forest,
    shape: StripShape,
    open: Counts,
) -> Result<Glued, Malformed> {
    let closed = forest.outline.closed(open);
    let lengths: u64 = forest.strips.iter().map(|strip| u64::from(strip.length)).sum();
    require(lengths + forest.outline.components as u64 == closed.triangles as u64, WRONG_COUNTS)?;
    let mut polygons = wrap(forest, shape, closed)?;
    require(polygons.firsts.len() == closed.vertices, WRONG_COUNTS)?;
    if !forest.outline.seams.is_empty() {
        polygons.sew(&forest.outline.seams)?;
    }
    polygons.zip()?;
    polygons.resolve()
}

impl Glued {
    /// Takes the plugs out again.
    pub fn open(mut self, dummies: &[u32], counts: Counts) -> Result<Decoded, Malformed> {
        let dummies = dummies.iter().copied();
        let parents = number_vertices(&mut self.triangles, &self.behind, self.vertex_count, dummies).parents;
        require(counts == Counts { vertices: parents.len(), triangles: self.triangles.len() }, WRONG_COUNTS)?;
        Ok(Decoded { triangles: self.triangles, parents })
    }
}

/// A slot's neighbours in its ring, which runs `b`, tip, `a`. An edge is named after the slot that it leaves.
#[derive(Clone, Copy)]
struct Slot {
    before: u32,
    after: u32,
    /// The earlier slot that this one was merged into, or [`NONE`].
    merged: u32,
}

/// The slots of a triangle's gate and of the vertex behind it.
#[derive(Clone, Copy)]
struct Gate {
    a: u32,
    b: u32,
    behind: u32,
}

struct Polygons {
    slots: Vec<Slot>,
    triangles: Vec<[u32; 3]>,
    behind: Vec<u32>,
    /// The last triangle of each strip, if there are seams.
    ends: Vec<u32>,
    /// The first slot of each vertex.
    firsts: Vec<u32>,
    /// The first vertex of each component.
    seeds: Vec<u32>,
}

#[inline(always)]
fn wrap(forest: &Forest, shape: StripShape, closed: Counts) -> Result<Polygons, Malformed> {
    let Forest { outline, strips } = forest;
    let mut polygons = Polygons {
        slots: Vec::with_capacity(closed.triangles + 2 * outline.components),
        triangles: Vec::with_capacity(closed.triangles),
        behind: Vec::with_capacity(closed.triangles),
        ends: Vec::new(),
        firsts: Vec::with_capacity(closed.vertices),
        seeds: Vec::with_capacity(outline.components),
    };
    let mut seams = outline.seams.iter().map(|seam| seam.split as usize).peekable();
    let mut waiting = Vec::new();
    let mut strips = strips.iter().enumerate();
    for _ in 0..outline.components {
        let mut gate = polygons.seed();
        loop {
            let (number, strip) = strips.next().ok_or(Malformed("a tree of strips is cut short"))?;
            for step in 0..strip.length - 1 {
                polygons.firsts.push(polygons.slots.len() as u32);
                let [first, second] = polygons.add(gate);
                gate = if shape.takes_second(step) { second } else { first };
            }
            if !outline.seams.is_empty() {
                polygons.ends.push(polygons.triangles.len() as u32);
            }
            let [first, second] = polygons.add(gate);
            gate = select_unpredictable(strip.end.has_first(), first, second);
            if strip.end == End::S && seams.next_if_eq(&number).is_none() {
                waiting.push(second);
            } else if strip.end == End::E {
                let Some(second) = waiting.pop() else { break };
                gate = second;
            }
        }
    }
    require(strips.len() == 0, WRONG_COUNTS)?;
    require(seams.len() == 0, "a handle does not start at an S")?;
    Ok(polygons)
}

impl Polygons {
    /// Starts a component, and returns the gate of its tree.
    #[inline(always)]
    fn seed(&mut self) -> Gate {
        let a = self.slots.len() as u32;
        let b = a + 1;
        self.seeds.push(self.firsts.len() as u32);
        self.firsts.extend([a, b, b + 1]);
        self.slots.extend([b, a].map(|other| Slot { before: other, after: other, merged: NONE }));
        self.add(Gate { a, b, behind: a })[0]
    }

    /// Adds a triangle, and returns its first and second edges as gates.
    #[inline(always)]
    fn add(&mut self, Gate { a, b, behind }: Gate) -> [Gate; 2] {
        let tip = self.slots.len() as u32;
        self.slots.push(Slot { before: b, after: a, merged: NONE });
        self.slots[b as usize].after = tip;
        self.slots[a as usize].before = tip;
        self.triangles.push([tip, a, b]);
        self.behind.push(behind);
        [Gate { a: tip, b, behind: a }, Gate { a, b: tip, behind: b }]
    }

    /// Glues the two edges of each seam. The slots about one vertex form a chain across seams, and merge.
    fn sew(&mut self, seams: &[Seam]) -> Result<(), Malformed> {
        let mut across = vec![NONE; self.slots.len()];
        let mut edges = Vec::with_capacity(2 * seams.len());
        for seam in seams {
            let pair = [2 * seam.split + 1, seam.mate].map(|edge| {
                let [tip, _, b] = self.triangles[self.ends[edge as usize / 2] as usize];
                if edge % 2 == 1 { tip } else { b }
            });
            for (edge, other) in [(pair[0], pair[1]), (pair[1], pair[0])] {
                require(across[edge as usize] == NONE, "two handles share an edge")?;
                across[edge as usize] = self.slots[other as usize].after;
                edges.push(edge);
            }
        }
        edges.retain(|&edge| across[self.slots[edge as usize].before as usize] == NONE);
        for start in edges {
            // No two slots lead to the same one and none leads to `start`, so the chain ends.
            let onward = |&slot: &u32| Some(across[slot as usize]).filter(|&slot| slot != NONE);
            let chain = std::iter::successors(Some(start), onward);
            let (kept, last) = chain.clone().fold((start, start), |(kept, _), slot| (kept.min(slot), slot));
            chain.filter(|&slot| slot != kept).for_each(|slot| self.slots[slot as usize].merged = kept);
            self.link(self.slots[start as usize].before, kept, self.slots[last as usize].after);
        }
        Ok(())
    }

    fn zip(&mut self) -> Result<(), Malformed> {
        let mut end = self.firsts.len();
        for component in (0..self.seeds.len()).rev() {
            let seed = self.seeds[component] as usize;
            for vertex in (seed + 2..end).rev() {
                let Slot { before, after, .. } = self.slots[self.firsts[vertex] as usize];
                require(before != after, NO_SURFACE)?;
                let kept = before.min(after);
                self.slots[before.max(after) as usize].merged = kept;
                self.link(self.slots[before as usize].before, kept, self.slots[after as usize].after);
            }
            end = seed;
        }
        Ok(())
    }

    #[inline(always)]
    fn link(&mut self, before: u32, slot: u32, after: u32) {
        self.slots[slot as usize].before = before;
        self.slots[slot as usize].after = after;
        self.slots[before as usize].after = slot;
        self.slots[after as usize].before = slot;
    }

    /// Turns slots into vertices. The first slot of each vertex must be the only one that was not merged.
    fn resolve(self) -> Result<Glued, Malformed> {
        let Self { mut slots, mut triangles, mut behind, firsts, .. } = self;
        require(firsts.iter().all(|&slot| slots[slot as usize].merged == NONE), NO_SURFACE)?;
        // The ring is of no more use, so `before` takes the vertex.
        let mut count = 0;
        for at in 0..slots.len() {
            let merged = slots[at].merged;
            let earlier = slots[select_unpredictable(merged == NONE, 0, merged as usize)].before;
            slots[at].before = select_unpredictable(merged == NONE, count, earlier);
            count += u32::from(merged == NONE);
        }
        require(count as usize == firsts.len(), NO_SURFACE)?;
        for list in [triangles.as_flattened_mut(), &mut behind] {
            list.iter_mut().for_each(|slot| *slot = slots[*slot as usize].before);
        }
        Ok(Glued { triangles, behind, vertex_count: firsts.len() })
    }
}
