//! The borders of the submeshes that the strips from some point to the last one make.
//!
//! Going through a preorder backwards, every strip comes after its children. So it is known how many
//! triangles each vertex on their borders has so far, which says much about whether the strip will close it.

use super::outline::Seam;
use super::{End, StripShape};

/// A free edge of a strip's last triangle, numbered as a seam's mate is.
#[derive(Clone, Copy, Default)]
struct Edge {
    before: u32,
    after: u32,
    /// The triangles at the vertex that it leaves.
    triangles: u32,
}

/// The border of a submesh without its gate: a list of edges from `b` to `a`.
#[derive(Clone, Copy, Default)]
struct Submesh {
    first: u32,
    last: u32,
    /// The triangles at `a`, which no edge of the list leaves.
    at_a: u32,
}

/// Takes any strips without failing: wrong ones give useless counts, and are refused when they are glued.
pub(super) struct Borders<'a> {
    edges: Vec<Edge>,
    top: Submesh,
    below: Vec<Submesh>,
    /// Those that are still to come.
    seams: &'a [Seam],
}

impl<'a> Borders<'a> {
    #[inline(always)]
    pub fn new(strips: usize, seams: &'a [Seam]) -> Self {
        Self {
            edges: vec![Edge::default(); 2 * strips + 1],
            top: Submesh::default(),
            below: Vec::new(),
            seams,
        }
    }

    /// The triangles at the two vertices that a strip on the latest submesh closes first: `a`, and then its
    /// neighbour on the border for a fan, or `b` for a zig-zag.
    #[inline(always)]
    pub fn next_to_close(&self, shape: StripShape) -> [u32; 2] {
        let edge = if shape == StripShape::Fan { self.top.last } else { self.top.first };
        [self.top.at_a, self.edges[edge as usize].triangles]
    }

    /// Adds the last triangle of the strip `number`, which joins its children.
    #[inline(always)]
    pub fn join(&mut self, number: usize, end: End) {
        let lone =
            |side| Submesh { first: 2 * number as u32 + side, last: 2 * number as u32 + side, at_a: 0 };
        let (first, second) = match end {
            End::R => (lone(0), self.top),
            End::L => (self.top, lone(1)),
            End::S => (self.top, self.second_child(number)),
            End::E => {
                self.below.push(self.top);
                (lone(0), lone(1))
            }
        };
        self.edges[first.last as usize].after = second.first;
        self.edges[second.first as usize].before = first.last;
        self.add(second.first, first.at_a + 1);
        self.add(first.first, 1);
        self.top = Submesh { first: first.first, last: second.last, at_a: second.at_a + 1 };
    }

    /// At a seam, the border is cut open at the mate, and its loose ends stand in for a second child.
    #[inline(always)]
    fn second_child(&mut self, number: usize) -> Submesh {
        let Some(seam) = self.seams.last().filter(|seam| seam.split as usize == number) else {
            return self.below.pop().unwrap_or_default();
        };
        self.seams = &self.seams[..self.seams.len() - 1];
        let mate = self.edges[seam.mate as usize];
        Submesh { first: mate.after, last: mate.before, at_a: mate.triangles }
    }

    /// Adds the `run` triangles before the last one of a strip, each of which closes a vertex.
    #[inline(always)]
    pub fn close(&mut self, shape: StripShape, run: u32) {
        for step in (0..run).rev() {
            if shape.takes_second(step) {
                self.top.first = self.edges[self.top.first as usize].after;
            } else {
                let last = self.edges[self.top.last as usize];
                (self.top.last, self.top.at_a) = (last.before, last.triangles);
            }
            self.add(self.top.first, 1);
            self.top.at_a += 1;
        }
    }

    /// Counts stop at 255, where they have long ceased to tell anything.
    #[inline(always)]
    fn add(&mut self, edge: u32, triangles: u32) {
        let count = &mut self.edges[edge as usize].triangles;
        *count = (*count + triangles).min(255);
    }
}
