//! Which polygons meet at each edge, for any mesh however dirty, and the geometry that predictors use.

use super::copies::Copies;
use super::stars::Stars;
use crate::arithmetic::Double3;
use crate::mesh::{Mesh, NONE};
use crate::topology;

/// The direction of `vector`, or zero if it has none.
#[inline(always)]
pub(crate) fn unit(vector: Double3) -> Double3 {
    let length = vector.dot(vector).sqrt();
    if length > 0.0 && length < f64::INFINITY { vector / length } else { Double3::ZERO }
}

/// A mesh with adjacency. The *edge* of a corner runs from its vertex to that of the next corner.
pub(crate) struct Adjacency<'a> {
    pub mesh: &'a Mesh,
    pub copies: Copies,
    /// The face, the next and the previous corner of each corner; empty if all faces are triangles.
    links: Vec<[u32; 3]>,
    /// For each corner, the corner whose edge runs the other way, or [`NONE`].
    pub across: Vec<u32>,
    /// The corners of each vertex.
    pub corners: Stars,
}

impl<'a> Adjacency<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        let mut links = Vec::new();
        for face in (0..mesh.faces.len()).filter(|_| mesh.faces.as_triangles().is_none()) {
            let [start, end] = [mesh.faces.corners(face).start as u32, mesh.faces.corners(face).end as u32];
            let link = |at: u32| {
                [
                    face as u32,
                    if at + 1 == end { start } else { at + 1 },
                    if at == start { end - 1 } else { at - 1 },
                ]
            };
            links.extend((start..end).map(link));
        }
        let corners = Stars::of_keys(mesh.faces.indices(), mesh.positions.len());
        let mut surface = Self { mesh, copies: Copies::default(), links, across: Vec::new(), corners };
        surface.across = surface.pair_edges();
        surface
    }

    pub fn with_copies(self, copies: Copies) -> Self {
        Self { copies, ..self }
    }

    /// Between two vertices, the k-th edge one way is paired with the k-th edge the other way.
    fn pair_edges(&self) -> Vec<u32> {
        let mut across = vec![NONE; self.mesh.faces.indices().len()];
        // Lists of the edges that wait for a partner, by their far end, linked through `across`.
        let mut waiting = vec![NONE; self.mesh.positions.len()];
        let mut incoming = Vec::new();
        for vertex in 0..waiting.len() as u32 {
            incoming.clear();
            for &corner in self.corners.of(vertex).iter().rev() {
                let (to, before) = (self.vertex(self.next(corner)), self.prev(corner));
                if to > vertex {
                    across[corner as usize] = std::mem::replace(&mut waiting[to as usize], corner);
                }
                incoming.extend((self.vertex(before) > vertex).then_some(before));
            }
            if !incoming.is_sorted_by(|a, b| a > b) {
                incoming.sort_unstable_by(|a, b| b.cmp(a));
            }
            for &edge in incoming.iter().rev() {
                let first = &mut waiting[self.vertex(edge) as usize];
                if *first != NONE {
                    across[edge as usize] = *first;
                    *first = std::mem::replace(&mut across[*first as usize], edge);
                }
            }
            for &corner in self.corners.of(vertex) {
                let first = &mut waiting[self.vertex(self.next(corner)) as usize];
                while *first != NONE {
                    *first = std::mem::replace(&mut across[*first as usize], NONE);
                }
            }
        }
        across
    }

    #[inline(always)]
    pub fn face(&self, corner: u32) -> u32 {
        self.links.get(corner as usize).map_or(corner / 3, |link| link[0])
    }

    /// The corners of a face.
    #[inline(always)]
    pub fn span(&self, face: u32) -> std::ops::Range<u32> {
        let corners = self.mesh.faces.corners(face as usize);
        corners.start as u32..corners.end as u32
    }

    #[inline(always)]
    pub fn next(&self, corner: u32) -> u32 {
        self.links.get(corner as usize).map_or_else(|| topology::next(corner), |link| link[1])
    }

    #[inline(always)]
    pub fn prev(&self, corner: u32) -> u32 {
        self.links.get(corner as usize).map_or_else(|| topology::prev(corner), |link| link[2])
    }

    #[inline(always)]
    pub fn vertex(&self, corner: u32) -> u32 {
        self.mesh.faces.indices()[corner as usize]
    }

    #[inline(always)]
    fn point(&self, vertex: u32) -> Double3 {
        self.mesh.positions.get(vertex as usize).into()
    }

    /// The position of a corner's vertex.
    #[inline(always)]
    pub fn at(&self, corner: u32) -> Double3 {
        self.point(self.vertex(corner))
    }

    /// The normal of a face, as long as twice its area.
    #[inline(always)]
    pub fn area(&self, face: u32) -> Double3 {
        let [first, second, third, rest @ ..] = self.mesh.faces.get(face as usize) else {
            return Double3::ZERO;
        };
        let origin = self.point(*first);
        let offset = |vertex: &u32| self.point(*vertex) - origin;
        let mut last = offset(third);
        let mut sum = offset(second).cross(last);
        for next in rest.iter().map(offset) {
            (sum, last) = (sum + last.cross(next), next);
        }
        sum
    }
}
