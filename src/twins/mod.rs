//! Twins: vertices that are a moved, turned or mirrored copy of an earlier one.
//!
//! This is LZ77 for meshes. A *region* is a rigid motion and one edge matched with its twin. From there a
//! flood over the connectivity matches the neighbours, steered by about one well-predicted bit for each
//! pair. The stream needs no positions, so it is decoded between connectivity and positions.
//! `format-spec/twins.md` has the format.

mod fit;
mod flood;
mod hinges;
mod motion;
pub(crate) mod plane;
mod search;
mod stream;
#[cfg(test)]
mod tests;

use crate::mesh::NONE;
use crate::point::Point;
use flood::Pair;
use motion::Motion;
pub(crate) use search::{Effort, encode};
pub(crate) use stream::decode;

/// How well a twin predicts its vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    /// The vertex is at the prediction, so a position coder need not code it.
    Exact,
    /// No coordinate is off by more than 1.
    Rounded,
    /// The error is small as a rule, but has no limit.
    Loose,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Link {
    source: u32,
    /// A place in `Twins::motions`.
    motion: u32,
}

/// For each vertex, the earlier vertex that it copies, if any.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Twins {
    /// Empty if no vertex has a twin.
    links: Vec<Link>,
    /// For each region, its motion and the inverse of that.
    motions: Vec<(Motion, Fit)>,
}

impl Twins {
    pub fn is_empty(&self) -> bool {
        self.links.is_empty()
    }

    #[inline(always)]
    fn link(&self, vertex: u32) -> Option<Link> {
        self.links.get(vertex as usize).copied().filter(|link| link.source != NONE)
    }

    /// The twin of `vertex`, which has a lower number.
    #[inline(always)]
    pub fn source(&self, vertex: u32) -> Option<u32> {
        self.link(vertex).map(|link| link.source)
    }

    /// Where its twin puts `vertex`. Only the points before it are read.
    #[inline(always)]
    pub fn predict(&self, vertex: u32, points: &[Point]) -> Option<(Point, Fit)> {
        let link = self.link(vertex)?;
        let (motion, fit) = &self.motions[link.motion as usize];
        Some((motion.apply(points[link.source as usize]), *fit))
    }

    /// [`Twins::predict`] in sixteenths of a step, before it is rounded and clamped.
    #[inline(always)]
    pub fn predict_finely(&self, vertex: u32, points: &[Point]) -> Option<([i64; 3], Fit)> {
        let link = self.link(vertex)?;
        let (motion, fit) = &self.motions[link.motion as usize];
        Some((motion.apply_finely(points[link.source as usize]), *fit))
    }

    /// [`Twins::predict_finely`] for a vertex that has a twin, which is at `source`.
    #[inline(always)]
    pub fn move_finely(&self, vertex: u32, source: Point) -> ([i64; 3], Fit) {
        let (motion, fit) = &self.motions[self.links[vertex as usize].motion as usize];
        (motion.apply_finely(source), *fit)
    }

    /// The rows of the matrix that turns a direction at the twin of `vertex`, such as a normal, into the
    /// same at `vertex`, in units of 2^-30.
    pub fn turn(&self, vertex: u32) -> Option<[[i32; 3]; 3]> {
        self.link(vertex).map(|link| self.motions[link.motion as usize].0.matrix)
    }

    /// Links the later vertex of each pair to the earlier one, unless it has a twin already.
    fn add_region(&mut self, vertex_count: usize, motion: Motion, fit: Fit, pairs: &[Pair]) {
        self.links.resize(vertex_count, Link { source: NONE, motion: 0 });
        let forward = self.motions.len() as u32;
        self.motions.extend([(motion, fit), (motion.inverse(), fit)]);
        for &Pair { image, source } in pairs {
            let link = &mut self.links[image.max(source) as usize];
            if link.source == NONE && image != source {
                *link = Link { source: image.min(source), motion: forward + u32::from(image < source) };
            }
        }
    }

    /// Whether `pair` would give a vertex its first twin.
    #[inline(always)]
    fn gains(&self, pair: Pair) -> bool {
        self.link(pair.image.max(pair.source)).is_none()
    }
}
