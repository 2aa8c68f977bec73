//! What has been conquered so far.

use std::ops::Range;

use crate::connectivity::Counts;
use crate::error::{Malformed, require};
use crate::mesh::NONE;
use crate::topology::CornerTable;
use crate::walk::{Stencil, Walk};

const TOO_MANY: Malformed = Malformed("the valences give more vertices or triangles than were announced");

/// Where a finished component lies in the region.
#[derive(Clone)]
pub(super) struct Component {
    pub vertices: Range<usize>,
    pub triangles: Range<usize>,
}

/// `LINKS` says whether opposite corners are wanted. They have their full length from the start.
pub(super) struct Region<const LINKS: bool> {
    pub triangles: Vec<[u32; 3]>,
    pub opposites: Vec<[u32; 3]>,
    stencils: Vec<Stencil>,
    announced: Counts,
}

/// Appends to a list that was made with room for all that was announced. The one test serves `push` too.
#[inline(always)]
fn append<T>(list: &mut Vec<T>, item: T) -> Result<u32, Malformed> {
    if list.len() == list.capacity() {
        return Err(TOO_MANY);
    }
    list.push(item);
    Ok(list.len() as u32 - 1)
}

impl<const LINKS: bool> Region<LINKS> {
    pub fn new(announced: Counts) -> Self {
        let triangles = Vec::with_capacity(announced.triangles);
        Self {
            opposites: vec![[NONE; 3]; if LINKS { triangles.capacity() } else { 0 }],
            triangles,
            stencils: Vec::with_capacity(announced.vertices),
            announced,
        }
    }

    #[inline(always)]
    pub fn made(&self) -> Counts {
        Counts { vertices: self.stencils.len(), triangles: self.triangles.len() }
    }

    #[inline(always)]
    pub fn has_all_triangles(&self) -> bool {
        self.triangles.len() >= self.announced.triangles
    }

    /// Appends a vertex, and returns its number.
    #[inline(always)]
    pub fn add_vertex(&mut self, stencil: Stencil) -> Result<u32, Malformed> {
        append(&mut self.stencils, stencil)
    }

    /// Appends a triangle whose first corners face `facing`, and returns its first corner.
    #[inline(always)]
    pub fn add_triangle<const N: usize>(
        &mut self,
        vertices: [u32; 3],
        facing: [u32; N],
    ) -> Result<u32, Malformed> {
        let first = 3 * append(&mut self.triangles, vertices)?;
        for (corner, opposite) in (first..).zip(facing) {
            self.face(corner, opposite);
        }
        Ok(first)
    }

    #[inline(always)]
    pub fn face(&mut self, corner: u32, opposite: u32) {
        if LINKS {
            self.opposites.as_flattened_mut()[corner as usize] = opposite;
            self.opposites.as_flattened_mut()[opposite as usize] = corner;
        }
    }

    /// Appends a copy of `original`, whose triangles turn the other way if it `is_mirrored`.
    pub fn repeat(&mut self, original: &Component, is_mirrored: bool) -> Result<(), Malformed> {
        let vertex_shift = (self.made().vertices - original.vertices.start) as u32;
        let corner_shift = 3 * (self.made().triangles - original.triangles.start) as u32;
        for (place, vertex) in original.vertices.clone().enumerate() {
            let mut stencil = self.stencils[vertex];
            stencil.near.iter_mut().for_each(|near| *near += vertex_shift);
            self.add_vertex(if place < 3 {
                Stencil::without_gate(self.made().vertices as u32)
            } else {
                stencil
            })?;
        }
        let turn = if is_mirrored { [0, 2, 1] } else { [0, 1, 2] };
        let moved = |corner: u32| {
            let is_inside = original.triangles.contains(&(corner as usize / 3));
            if is_inside { corner / 3 * 3 + turn[corner as usize % 3] as u32 + corner_shift } else { NONE }
        };
        for triangle in original.triangles.clone() {
            let [a, b, c] = self.triangles[triangle].map(|vertex| vertex + vertex_shift);
            self.add_triangle(if is_mirrored { [a, c, b] } else { [a, b, c] }, [])?;
            if LINKS {
                let corners = self.opposites[triangle];
                self.opposites[self.triangles.len() - 1] =
                    [moved(corners[0]), moved(corners[turn[1]]), moved(corners[turn[2]])];
            }
        }
        Ok(())
    }

    pub fn into_walk(mut self) -> Result<Walk, Malformed> {
        require(self.made() == self.announced, "the valences do not give the announced vertices")?;
        self.opposites.truncate(self.triangles.len());
        let (vertices, opposites) = (self.triangles.into_flattened(), self.opposites.into_flattened());
        Ok(Walk {
            table: CornerTable { vertices, opposites, vertex_count: self.stencils.len() },
            stencils: self.stencils,
        })
    }
}
