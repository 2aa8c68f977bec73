//! The encoder's mesh on its way down to the base mesh, and the record of what was removed.

use super::patch::{Conquered, Patch, Tiling, corners_around};
use crate::arithmetic::Double3;
use crate::mesh::NONE;
use crate::point::Point;
use crate::topology::{CornerTable, next, prev};

/// An edge between two vertices with more triangles than this is taken to exist without a search, which
/// keeps the cost of each removal bounded.
const LONGEST_SEARCH: u32 = 64;

/// How one pass picks its vertices and fills their patches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Decimating,
    Cleaning,
    Collapsing,
}

/// One removed vertex, in the numbering of the finest mesh.
#[derive(Clone, Copy)]
pub(super) struct Removal {
    pub vertex: u32,
    pub point: Point,
    /// The ends of its patch's side 0.
    pub gate: [u32; 2],
    pub degree: u8,
    pub open: Option<u8>,
    /// Whether a decoder must be told where this patch is, because no earlier one leads to it.
    pub is_seed: bool,
}

/// Removals whose patches share no triangle.
pub(super) struct Pass {
    pub kind: Kind,
    pub removals: Vec<Removal>,
}

pub(super) struct Coarse<'a> {
    /// Its vertices keep the numbers of the finest mesh.
    pub table: CornerTable,
    pub conquered: Conquered,
    points: &'a [Point],
    /// For a vertex that other chunks have too, a number that its copies share; else [`NONE`].
    seams: &'a [u32],
    /// The number of triangles at each vertex.
    fans: Vec<u32>,
    /// How many more vertices may go.
    pub allowance: usize,
    removals: Vec<Removal>,
    pub passes: Vec<Pass>,
}

impl<'a> Coarse<'a> {
    pub fn new(table: &CornerTable, points: &'a [Point], seams: &'a [u32], base_vertices: usize) -> Self {
        let mut coarse = Self {
            table: table.clone(),
            conquered: Conquered::default(),
            points,
            seams,
            fans: vec![0; points.len()],
            allowance: points.len().saturating_sub(base_vertices),
            removals: Vec::new(),
            passes: Vec::new(),
        };
        table.vertices.iter().for_each(|&vertex| coarse.fans[vertex as usize] += 1);
        coarse.conquered.reset(table);
        coarse
    }

    pub fn point(&self, vertex: u32) -> Double3 {
        Double3::from(self.points[vertex as usize].map(f64::from))
    }

    fn is_locked(&self, vertex: u32) -> bool {
        self.seams.get(vertex as usize).is_some_and(|&seam| seam != NONE)
    }

    /// The patch around the vertex of `corner`, if that may go and has at most `most` neighbours.
    pub fn patch(&self, corner: u32, most: usize) -> Option<Patch> {
        let vertex = self.table.vertex(corner);
        let may_go =
            self.allowance > 0 && !self.is_locked(vertex) && self.fans[vertex as usize] as usize <= most;
        may_go.then(|| Patch::around(&self.table, corner, most)).flatten()
    }

    /// Whether the mesh keeps its topology, and that of its seams with other chunks, if `tiling`
    /// replaces the fan.
    pub fn stays_manifold(&self, patch: &Patch, tiling: &Tiling) -> bool {
        let degree = patch.degree();
        if degree == 3 && patch.open.is_none() {
            let [a, b] = [patch.outside[0], patch.outside[1]];
            let is_tetrahedron = a != NONE && b != NONE && a / 3 == b / 3;
            return !is_tetrahedron && !patch.ring.iter().all(|&vertex| self.is_locked(vertex));
        }
        let edges = tiling.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        edges.map(|edge| edge.map(usize::from)).all(|[from, to]| {
            let is_new = if to == (from + 1) % degree { patch.open == Some(from) } else { from < to };
            !is_new || !self.may_be_joined(patch, patch.ring[from], patch.ring[to])
        })
    }

    /// Whether two vertices of the ring share an edge already, here or perhaps in another chunk.
    fn may_be_joined(&self, patch: &Patch, a: u32, b: u32) -> bool {
        let effort = |vertex: u32| (self.is_locked(vertex), self.fans[vertex as usize]);
        let (a, b) = if effort(a) <= effort(b) { (a, b) } else { (b, a) };
        if self.is_locked(a) || self.fans[a as usize] > LONGEST_SEARCH {
            return true;
        }
        let table = &self.table;
        let mut corners = patch.faces.iter().flat_map(|&face| 3 * face..3 * face + 3);
        let start = corners.find(|&corner| table.vertex(corner) == a).expect("a ring touches its fan");
        let is_b = |vertex: u32| {
            vertex == b || self.is_locked(b) && self.seams[vertex as usize] == self.seams[b as usize]
        };
        corners_around(table, start).any(|c| is_b(table.vertex(next(c))) || is_b(table.vertex(prev(c))))
    }

    pub fn remove(&mut self, vertex: u32, patch: &Patch, tiling: &Tiling, is_seed: bool) {
        for &face in &*patch.faces {
            self.conquered.take(face);
            for &vertex in &self.table.vertices[3 * face as usize..][..3] {
                self.fans[vertex as usize] -= 1;
            }
        }
        for &place in tiling.as_flattened() {
            self.fans[patch.ring[usize::from(place)] as usize] += 1;
        }
        patch.remove(&mut self.table, tiling);
        self.allowance -= 1;
        self.removals.push(Removal {
            vertex,
            point: self.points[vertex as usize],
            gate: [patch.ring[0], patch.ring[1]],
            degree: patch.degree() as u8,
            open: patch.open.map(|side| side as u8),
            is_seed,
        });
    }

    /// Files the removals since the last pass, if any, and closes the gaps that they left in the table.
    pub fn end_pass(&mut self, kind: Kind) {
        if !self.removals.is_empty() {
            self.passes.push(Pass { kind, removals: std::mem::take(&mut self.removals) });
        }
        let CornerTable { vertices, opposites, .. } = &mut self.table;
        let mut kept = 0;
        for corner in 0..vertices.len() {
            if vertices[corner] != NONE {
                let opposite = opposites[corner];
                (vertices[kept], opposites[kept]) = (vertices[corner], opposite);
                if opposite != NONE {
                    opposites[opposite as usize] = kept as u32;
                }
                kept += 1;
            }
        }
        vertices.truncate(kept);
        opposites.truncate(kept);
        self.conquered.reset(&self.table);
    }

    /// Whether any triangle of `tiling` would face against the patch around `vertex`.
    pub fn flips_normal(&self, vertex: u32, patch: &Patch, tiling: &Tiling) -> bool {
        let normal: Double3 = self.spokes(vertex, patch).map(|[from, to]| from.cross(to)).sum();
        tiling.iter().any(|triangle| {
            let [a, b, c] = triangle.map(|place| self.point(patch.ring[usize::from(place)]));
            normal != Double3::ZERO && (b - a).cross(c - a).dot(normal) <= 0.0
        })
    }

    /// The ends of each side that has a triangle, as seen from `vertex`.
    fn spokes(&self, vertex: u32, patch: &Patch) -> impl Iterator<Item = [Double3; 2]> {
        let spoke = move |place: usize| self.point(patch.ring[place % patch.degree()]) - self.point(vertex);
        (0..patch.degree())
            .filter(|&side| patch.open != Some(side))
            .map(move |side| [spoke(side), spoke(side + 1)])
    }
}
