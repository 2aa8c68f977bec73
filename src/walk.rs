//! What the decoding of connectivity hands to the coders of positions and twins: the earlier vertices
//! from which each new one is predicted.

use crate::topology::CornerTable;

/// Three earlier vertices `[a, b, c]` from which a vertex is predicted at `a + b - c`: the ends of its
/// gate and the vertex behind the gate. A vertex without a gate has [`no_gate`].
pub(crate) type Parents = [u32; 3];

/// The parents that predict `vertex` at the one before it. Vertex 0 names itself and is predicted at zero.
#[inline(always)]
pub(crate) fn no_gate(vertex: u32) -> Parents {
    [vertex.saturating_sub(1); 3]
}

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
    pub shape: Shape,
}

/// The surroundings of a new vertex, as the digits of one number. A vertex without a gate has ends that
/// lack nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Shape(pub u32);

impl Shape {
    pub const COUNT: usize = 8 * 8 * 16 * 4;

    /// `cuts` has bit 0 set if the boundary cuts the border at the gate's start, and bit 1 at its end.
    #[inline(always)]
    pub(crate) fn of_gate(start: u32, end: u32, cuts: u8) -> Self {
        Self(start.min(7) + 8 * end.min(7) + 1024 * u32::from(cuts))
    }

    /// The shape of an inner vertex.
    #[inline(always)]
    pub(crate) fn with_valence(self, valence: u32) -> Self {
        Self(self.0 + 64 * valence.min(15))
    }

    /// How many triangles the gate's start and end lacked, up to 7.
    pub const fn lacking(self) -> [usize; 2] {
        [self.0 as usize % 8, self.0 as usize / 8 % 8]
    }

    /// Up to 15, or 0 for a vertex on the boundary.
    pub const fn valence(self) -> usize {
        self.0 as usize / 64 % 16
    }

    pub const fn is_cut(self) -> [bool; 2] {
        [self.0 & 1024 != 0, self.0 & 2048 != 0]
    }
}

impl Stencil {
    /// All seven are the vertex before, as in [`no_gate`].
    pub(crate) fn without_gate(vertex: u32) -> Self {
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
