//! Splits polygons, concave ones too, into triangles that cover them.

use std::borrow::Cow;

use glam::DVec3;

use crate::mesh::Mesh;

/// Calls `emit` with each face's number and the corners of each of its triangles. A polygon of `n`
/// corners always gives `n - 2` triangles, wound like the polygon.
pub(crate) fn for_each_triangle(mesh: &Mesh, mut emit: impl FnMut(usize, [usize; 3])) {
    let mut splitter = Splitter::default();
    for face in 0..mesh.faces.len() {
        let corners = mesh.faces.corners(face);
        let first = corners.start;
        if corners.len() == 3 {
            emit(face, [first, first + 1, first + 2]);
        } else {
            let points = mesh.faces.get(face).iter().map(|&vertex| mesh.positions.get(vertex as usize));
            for triangle in splitter.split(points) {
                emit(face, triangle.map(|corner| first + corner as usize));
            }
        }
    }
}

/// The vertices of the triangles that [`for_each_triangle`] gives.
pub(crate) fn triangles_of(mesh: &Mesh) -> Cow<'_, [[u32; 3]]> {
    if let Some(triangles) = mesh.faces.as_triangles() {
        return triangles.into();
    }
    let mut triangles = Vec::with_capacity(mesh.faces.triangle_count());
    for_each_triangle(mesh, |_, corners| triangles.push(corners.map(|corner| mesh.faces.indices()[corner])));
    triangles.into()
}

/// Splits one polygon after another, and keeps its buffers between them.
#[derive(Default)]
pub(crate) struct Splitter {
    points: Vec<DVec3>,
    flat: Vec<[f64; 2]>,
    triangles: Vec<u32>,
    earcut: earcut::Earcut<f64>,
}

impl Splitter {
    /// The triangles of the polygon with these corners, as places in it.
    pub fn split(&mut self, corners: impl Iterator<Item = [f64; 3]>) -> &[[u32; 3]] {
        self.points.clear();
        self.points.extend(corners.map(DVec3::from));
        self.triangles.clear();
        let count = self.points.len() as u32;
        if count > 3 && self.flatten() && !self.fan_covers() {
            self.clip_ears();
        }
        if self.triangles.is_empty() {
            self.triangles.extend((2..count).flat_map(|k| [0, k - 1, k]));
        }
        self.triangles.as_chunks().0
    }

    /// Projects the polygon along an axis so that it winds counter-clockwise, if it has any area.
    fn flatten(&mut self) -> bool {
        let origin = self.points[0];
        let normal: DVec3 =
            self.points.windows(2).map(|edge| (edge[0] - origin).cross(edge[1] - origin)).sum();
        if !normal.is_finite() || normal == DVec3::ZERO {
            return false;
        }
        let axis = normal.abs().max_position();
        let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
        let (u, v) = if normal[axis] > 0.0 { (u, v) } else { (v, u) };
        self.flat.clear();
        self.flat.extend(self.points.iter().map(|point| [point[u] - origin[u], point[v] - origin[v]]));
        true
    }

    fn fan_covers(&self) -> bool {
        self.flat[1..].windows(2).all(|edge| edge[0][0] * edge[1][1] >= edge[0][1] * edge[1][0])
    }

    fn clip_ears(&mut self) {
        self.earcut.earcut(self.flat.iter().copied(), &[], &mut self.triangles);
        let count = self.flat.len() as u32;
        let mut used = vec![false; count as usize];
        for triangle in self.triangles.as_chunks_mut::<3>().0 {
            // Corners in rising order wind like the polygon.
            triangle.sort_unstable();
            triangle.iter().for_each(|&corner| used[corner as usize] = true);
        }
        // Ear clipping skips corners on a straight line. Flat triangles put them back, so that
        // the neighbouring faces still meet this one edge to edge.
        if let Some(start) = used.iter().position(|&used| used) {
            let mut anchor = start as u32;
            for corner in (1..count).map(|k| (start as u32 + k) % count) {
                if used[corner as usize] {
                    anchor = corner;
                } else {
                    self.triangles.extend([anchor, corner, (corner + 1) % count]);
                }
            }
        }
        // A polygon that touches itself needs fewer triangles, and one that crosses itself has no right answer.
        while self.triangles.len() < 3 * (count as usize - 2) && !self.triangles.is_empty() {
            self.triangles.extend([0, 0, 1]);
        }
        if self.triangles.len() != 3 * (count as usize - 2) {
            self.triangles.clear();
        }
    }
}
