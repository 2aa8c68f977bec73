//! Surgery: turns any faces into the oriented manifold of triangles that the codecs want.
//!
//! Polygons become fans, faces that disagree with their neighbours are flipped, the triangles around a
//! non-manifold edge are paired, and every fan gets a vertex of its own. Degenerate and duplicate faces, and
//! scraps of a hopeless tangle, are set aside. The [`Log`] says how to undo it all.

mod aside;
mod fanning;
mod log;
mod orient;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

pub(crate) use log::{Arrangement, Log};

use super::edges::Edges;
use super::fans::Fans;
use super::{CornerTable, matchmaker};
use crate::mesh::{Faces, NONE};
use aside::Aside;
use fanning::Fanning;

/// The most triangles that surgery takes at once: their corners, and so their vertices, fit in 31 bits.
pub(crate) const MAX_TRIANGLES: usize = 1 << 28;

/// A manifold and where its parts came from.
pub(crate) struct Surgery {
    pub table: CornerTable,
    /// For each vertex of the table, the vertex of the mesh.
    pub origins: Vec<u32>,
    fanning: Fanning,
    aside: Aside,
    /// For each face of the mesh, or empty if none is flipped.
    flipped: Vec<bool>,
}

impl Surgery {
    /// Leaves in the manifold all that can be part of one, whatever it costs.
    pub fn with_scraps(faces: &Faces, vertex_count: usize) -> Self {
        Self::operate(faces, vertex_count, Aside::new(faces))
    }

    pub fn new(faces: &Faces, vertex_count: usize) -> Self {
        let surgery = Self::with_scraps(faces, vertex_count);
        let scraps = aside::triangles_of_scraps(&surgery.table, &surgery.origins, vertex_count);
        if !is_worth_a_pass(scraps.len(), surgery.table.triangle_count()) {
            return surgery;
        }
        let Self { fanning, mut aside, .. } = surgery;
        scraps.into_iter().for_each(|triangle| aside.add_loose(fanning.face(triangle), faces));
        Self::operate(faces, vertex_count, aside)
    }

    fn operate(faces: &Faces, vertex_count: usize, mut aside: Aside) -> Self {
        let mut loosened = Loosened::new(faces, vertex_count);
        let mut flipped = Vec::new();
        let (mut fanning, mut vertices, mut edges) = loosened.triangles(faces, &aside, &flipped);

        let tangled: Vec<u32> =
            edges.tangles.iter().flatten().map(|corner| fanning.face(corner / 3)).collect();
        let may_pay = aside.duplicates.is_empty() && is_worth_a_pass(tangled.len() / 4, vertices.len() / 3);
        if may_pay && aside.add_duplicates(tangled, faces) {
            (fanning, vertices, edges) = loosened.triangles(faces, &aside, &flipped);
        }

        // A diagonal must stay inside its polygon, so it may not share its ends with any other edge.
        let diagonal_ends: Vec<u32> =
            edges.tangles.iter().flatten().filter_map(|&c| fanning.diagonal_end(c)).collect();
        flipped = orient::faces_to_flip(&edges, &vertices, &fanning, faces.len());
        if !flipped.is_empty() || !diagonal_ends.is_empty() {
            diagonal_ends.into_iter().for_each(|corner| loosened.loosen(corner as usize));
            (fanning, vertices, edges) = loosened.triangles(faces, &aside, &flipped);
        }

        let mut fans = matchmaker::pair_in_file_order(&vertices, edges, loosened.count());
        fans.open_pillows();
        let Fans { table, mut origins } = fans;
        if !loosened.origins.is_empty() {
            origins.iter_mut().for_each(|vertex| *vertex = loosened.origin(*vertex));
        }
        Self { table, origins, fanning, aside, flipped }
    }
}

/// Whether setting `some` triangles aside saves enough to find the edges of `all` once more.
fn is_worth_a_pass(some: usize, all: usize) -> bool {
    400 * some > all
}

/// The vertex of each corner of the mesh, where some corners have been given a copy of their own.
struct Loosened<'a> {
    indices: Cow<'a, [u32]>,
    /// The vertex behind each copy. Copies are numbered from `vertex_count` on.
    origins: Vec<u32>,
    vertex_count: usize,
}

impl<'a> Loosened<'a> {
    /// Leaves no polygon with one vertex twice.
    fn new(faces: &'a Faces, vertex_count: usize) -> Self {
        let mut loosened =
            Self { indices: Cow::Borrowed(faces.indices()), origins: Vec::new(), vertex_count };
        if faces.as_triangles().is_none() {
            let mut last_face = vec![NONE; vertex_count];
            for face in (0..faces.len()).filter(|&face| faces.corners(face).len() > 3) {
                for (corner, &vertex) in faces.corners(face).zip(faces.get(face)) {
                    if std::mem::replace(&mut last_face[vertex as usize], face as u32) == face as u32 {
                        loosened.loosen(corner);
                    }
                }
            }
        }
        loosened
    }

    /// The triangles of the faces that are not aside, their vertices and their edges.
    fn triangles(&self, faces: &Faces, aside: &Aside, flipped: &[bool]) -> (Fanning, Cow<'_, [u32]>, Edges) {
        let fanning = Fanning::new(faces, aside, flipped);
        let vertices = fanning.vertices(&self.indices);
        let edges = Edges::new(&vertices, self.count());
        (fanning, vertices, edges)
    }

    fn count(&self) -> usize {
        self.vertex_count + self.origins.len()
    }

    fn origin(&self, vertex: u32) -> u32 {
        (vertex as usize).checked_sub(self.vertex_count).map_or(vertex, |copy| self.origins[copy])
    }

    fn loosen(&mut self, corner: usize) {
        let (origin, copy) = (self.origin(self.indices[corner]), self.count() as u32);
        self.indices.to_mut()[corner] = copy;
        self.origins.push(origin);
    }
}
