//! What the conquest hands to the coders of positions.

use crate::connectivity::Parents;
use crate::topology::CornerTable;

/// The earlier vertices around a new vertex `v`, as the border had them when `v` was conquered.
///
/// ```text
///                      v
///     before --- start --- end --- after
///          \     /   \     /  \     /
///       left wing    behind   right wing
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Stencil {
    /// `start`, `end`, `behind`, `before`, `after`, the left wing and the right wing. Where the mesh's
    /// boundary cuts the border, `before` is `start`, `after` is `end` and a wing is `behind`.
    pub near: [u32; 7],
    /// How many triangles `start` and `end` lacked, up to 255; both 0 if `v` has no gate.
    pub lacking: [u8; 2],
    /// The number of triangles around `v`, up to 15.
    pub valence: u8,
    /// Whether the boundary cuts the border at `start` (1) or at `end` (2).
    pub cuts: u8,
}

impl Stencil {
    /// All seven are the vertex before, as in [`no_gate`](crate::connectivity::no_gate).
    pub(super) fn without_gate(vertex: u32) -> Self {
        Self { near: [vertex.saturating_sub(1); 7], ..Self::default() }
    }

    pub fn parents(&self) -> Parents {
        [self.near[0], self.near[1], self.near[2]]
    }
}

/// A manifold whose vertices and triangles are numbered in the order of the conquest.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Walk {
    /// Its opposites are empty unless they were asked for.
    pub table: CornerTable,
    /// One for each vertex.
    pub stencils: Vec<Stencil>,
}
