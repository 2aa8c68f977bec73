//! Twins: vertices that are a moved, turned or mirrored copy of an earlier one.
//!
//! This is LZ77 for meshes. The encoder finds *regions*: a rigid motion and one edge matched with its twin,
//! from which a flood over the connectivity matches the neighbours. It stores the motions, and then each
//! vertex's twin as seen from those of its gate. That needs no positions, so it is decoded between
//! connectivity and positions. `format-spec/twins.md` has the format.

mod fit;
mod flood;
mod hinges;
mod motion;
mod moves;
pub(crate) mod plane;
mod rings;
mod search;
mod stream;
mod sweep;
#[cfg(test)]
mod tests;

use crate::mesh::NONE;
use crate::point::Point;
use motion::Motion;
pub(crate) use search::{SearchEffort, encode};
pub(crate) use stream::decode;

/// How well a twin predicts its vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Fit {
    /// The vertex is at the prediction, so a position coder need not code it.
    Exact,
    /// No coordinate is off by more than 1.
    Rounded,
    /// The error is small as a rule, but has no limit.
    Loose,
}

/// A vertex's twin, and the place of the move that takes the twin to the vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Link {
    twin: u32,
    by: u32,
}

impl Link {
    const NONE: Self = Self { twin: NONE, by: NONE };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Move {
    motion: Motion,
    fit: Fit,
    /// Whether the two sides wind in opposite directions.
    reversed: bool,
    /// The place of the move that undoes this one.
    inverse: u32,
}

/// For each vertex, the earlier vertex that it copies, if any.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Twins {
    /// Empty if no vertex has a twin. Only a link to an earlier vertex counts.
    links: Vec<Link>,
    moves: Vec<Move>,
}

impl Twins {
    /// The number of vertices, or 0 if none has a twin.
    pub fn len(&self) -> usize {
        self.links.len()
    }

    pub fn is_empty(&self) -> bool {
        self.links.is_empty()
    }

    /// The same among `count` vertices, of which `number` gives one for each of these. Where several become
    /// one, the first that has a twin counts.
    pub fn renumbered(&self, number: impl Fn(u32) -> u32, count: usize) -> Self {
        let mut links = vec![Link::NONE; count];
        for (vertex, link) in
            (0..self.len() as u32).zip(&self.links).rev().filter(|(vertex, link)| link.twin < *vertex)
        {
            links[number(vertex) as usize] = Link { twin: number(link.twin), by: link.by };
        }
        Self { links, moves: self.moves.clone() }
    }

    /// The twin of `vertex`, which has a lower number.
    #[inline(always)]
    pub fn of(&self, vertex: usize) -> Option<Twin<'_>> {
        let link = self.links.get(vertex).filter(|link| (link.twin as usize) < vertex)?;
        Some(Twin { source: link.twin as usize, by: &self.moves[link.by as usize] })
    }
}

/// The earlier vertex that one vertex copies.
#[derive(Clone, Copy)]
pub(crate) struct Twin<'a> {
    pub source: usize,
    by: &'a Move,
}

impl Twin<'_> {
    #[inline(always)]
    pub fn fit(self) -> Fit {
        self.by.fit
    }

    /// The lattice point nearest to where the vertex should be, if the twin is at `point`.
    #[inline(always)]
    pub fn predict(self, point: Point) -> Point {
        self.by.motion.apply(point)
    }

    /// The same in sixteenths of a step, before it is rounded and clamped.
    #[inline(always)]
    pub fn predict_finely(self, point: Point) -> [i64; 3] {
        self.by.motion.apply_finely(point)
    }

    /// The rows of the matrix that turns a direction at the twin, such as a normal, into the same at the
    /// vertex, in units of 2^-30.
    pub fn turn(self) -> [[i32; 3]; 3] {
        self.by.motion.matrix
    }
}
