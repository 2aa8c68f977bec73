//! What the conquest hands to the coders of positions.

use crate::connectivity::{Counts, Parents};
use crate::mesh::NONE;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub(crate) struct Stencil {
    pub near: [u32; 7],
    pub shape: u32,
}

impl Stencil {
    pub(super) fn without_gate(vertex: u32, rank: u32) -> Self {
        Self { near: [vertex.saturating_sub(1); 7], shape: rank }
    }

    pub fn parents(&self) -> Parents {
        [self.near[0], self.near[1], self.near[2]]
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Walk {
    pub triangles: Vec<[u32; 3]>,
    pub opposites: Vec<[u32; 3]>,
    pub stencils: Vec<Stencil>,
}

impl Walk {
    pub(super) fn with_capacity(counts: Counts) -> Self {
        Self {
            triangles: Vec::with_capacity(counts.triangles),
            opposites: Vec::with_capacity(counts.triangles),
            stencils: Vec::with_capacity(counts.vertices),
        }
    }

    /// Appends a triangle whose corners face `opposites`, and returns its first corner.
    #[inline(always)]
    pub(super) fn add_triangle(&mut self, vertices: [u32; 3], opposites: [u32; 3]) -> u32 {
        let first = 3 * self.triangles.len() as u32;
        self.triangles.push(vertices);
        self.opposites.push(opposites);
        for (corner, opposite) in (first..).zip(opposites) {
            if opposite != NONE {
                self.opposites.as_flattened_mut()[opposite as usize] = corner;
            }
        }
        first
    }
}
