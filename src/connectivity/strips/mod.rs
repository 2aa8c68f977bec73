//! What Edgebreaker and strip trees share: a surface as binary trees of triangle strips.
//!
//! Both enter a triangle through its gate and look at its tip. While the tip is a new vertex, a strip goes
//! on. At an old vertex it ends, and what lies beyond its last two edges are its children. The codecs differ
//! in the [`StripShape`] of their strips (Ivrissimtzis, Rössl and Seidel, section 4.4) and in how they write them.
//!
//! ```text
//!                   tip
//!    second edge   /   \   first edge
//!                 a --- b
//!                  \   /        a -> b is the gate
//!                  behind
//! ```

mod border;
mod glue;
pub(super) mod model;
mod number;
mod outline;
mod walk;

pub(super) use glue::glue;
pub(super) use outline::Outline;
pub(super) use walk::walk;

/// Through which edge a strip leaves each of its triangles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum StripShape {
    /// Always the first, so that it turns about one vertex.
    Fan,
    /// The first and the second by turns.
    ZigZag,
}

impl StripShape {
    /// Whether a strip leaves its triangle number `step`, counted from 0, through the second edge.
    #[inline(always)]
    fn takes_second(self, step: u32) -> bool {
        self == Self::ZigZag && step % 2 == 1
    }

    /// The end of a strip that has `run` new vertices and one child; a single triangle may also be an L. The
    /// other child's edge folds onto the strip, and on the wrong side that would leave a vertex of valence 2.
    #[inline(always)]
    pub fn only_child(self, run: u32) -> End {
        if run > 0 && self.takes_second(run - 1) { End::L } else { End::R }
    }
}

/// Beyond which edges of a strip's last triangle the surface goes on, in Edgebreaker's letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    /// Neither.
    E,
    /// The first.
    L,
    /// The second.
    R,
    /// Both.
    S,
}

impl End {
    pub const ALL: [Self; 4] = [Self::E, Self::L, Self::R, Self::S];

    #[inline(always)]
    pub fn has_first(self) -> bool {
        self as u8 & 1 != 0
    }

    #[inline(always)]
    pub fn has_second(self) -> bool {
        self as u8 & 2 != 0
    }
}

/// A node of a tree. All its triangles but the last bring a new vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Strip {
    pub length: u32,
    pub end: End,
}

/// A closed surface: for each component a seed triangle, which is not listed, and a tree in preorder.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Forest {
    pub outline: Outline,
    pub strips: Vec<Strip>,
}

impl Forest {
    /// The number of strips that `matches` accepts.
    pub fn count(&self, matches: impl Fn(&Strip) -> bool) -> u64 {
        self.strips.iter().filter(|strip| matches(strip)).count() as u64
    }

    /// How many strips have each [`End`], and then the holes and handles.
    pub fn symbols(&self) -> impl Iterator<Item = (String, u64)> {
        let named = |end| (format!("{end:?}"), self.count(|strip| strip.end == end));
        let holes = ("hole".to_owned(), self.outline.dummies.len() as u64);
        let handles = ("handle".to_owned(), self.outline.seams.len() as u64 / 2);
        [End::L, End::E, End::R, End::S].map(named).into_iter().chain([holes, handles])
    }
}

#[cfg(test)]
pub(super) mod tests;
