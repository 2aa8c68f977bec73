//! The corner table (Rossignac, Safonova and Szymczak, 2001): adjacency in two flat arrays.
//!
//! Corner `c` belongs to triangle `c / 3`. It faces the edge from `next(c)` to `prev(c)`.
//!
//! ```text
//!                c
//!              /   \
//!        next(c)---prev(c)
//!              \   /
//!           opposite(c)
//! ```

use std::hint::select_unpredictable;

use super::edges::Edges;
use crate::mesh::NONE;

/// The corner after `corner` in its triangle.
#[inline(always)]
pub(crate) fn next(corner: u32) -> u32 {
    corner.wrapping_add_signed(select_unpredictable(corner % 3 == 2, -2, 1))
}

/// The corner before `corner` in its triangle.
#[inline(always)]
pub(crate) fn prev(corner: u32) -> u32 {
    corner.wrapping_add_signed(select_unpredictable(corner.is_multiple_of(3), 2, -1))
}

/// An oriented manifold of triangles, as surgery makes it and the connectivity codecs take it.
///
/// It may have any number of components, borders and handles. Every vertex is used and has one fan, open
/// or closed; a closed fan has at least three triangles. No triangle repeats a vertex, and no two edges
/// have the same two ends.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct CornerTable {
    /// The vertex of each corner.
    pub vertices: Vec<u32>,
    /// The corner that faces each corner's edge from the other side, or [`NONE`] at a border.
    pub opposites: Vec<u32>,
    pub vertex_count: usize,
}

impl CornerTable {
    /// Finds the opposite corners of triangles that are meant to form such a manifold. If they do not, the
    /// table is still symmetric, and opposite corners still face one edge in its two directions.
    pub fn new(vertices: Vec<u32>, vertex_count: usize) -> Self {
        let opposites = Edges::new(&vertices, vertex_count).opposites;
        Self { vertices, opposites, vertex_count }
    }

    #[inline(always)]
    pub fn vertex(&self, corner: u32) -> u32 {
        self.vertices[corner as usize]
    }

    #[inline(always)]
    pub fn opposite(&self, corner: u32) -> u32 {
        self.opposites[corner as usize]
    }

    pub fn triangle_count(&self) -> usize {
        self.vertices.len() / 3
    }

    /// The next corner of the same vertex, across the edge that comes into it, or [`NONE`] at a border.
    /// Seen from outside, this turns counter-clockwise.
    #[inline(always)]
    pub fn swing(&self, corner: u32) -> u32 {
        let across = self.opposite(next(corner));
        if across == NONE { NONE } else { next(across) }
    }

    /// The inverse of [`CornerTable::swing`].
    #[inline(always)]
    pub fn unswing(&self, corner: u32) -> u32 {
        let across = self.opposite(prev(corner));
        if across == NONE { NONE } else { prev(across) }
    }
}
