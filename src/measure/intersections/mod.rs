//! Pairs of triangles that cross.
//!
//! Two triangles cross if they have a common point beyond the corners, or the edge, that they share.
//! Corners are shared by position, so an unwelded seam is no crossing. Triangles without area are left out.

mod hubs;
mod predicates;
#[cfg(test)]
mod tests;

pub(crate) use predicates::{cross, is_flat};

use super::bvh::Bvh;
use crate::mesh::Mesh;
use crate::topology::triangulate::for_each_triangle;
use crate::topology::weld::first_at_same_point;

/// A pile of faces has quadratically many crossings. All are counted, but a task lists no more than this.
const MOST_LISTED: usize = 1 << 14;

/// The number of pairs of triangles that cross, and the pairs of faces that they belong to, rising.
pub(crate) fn crossings(mesh: &Mesh) -> (usize, Vec<[u32; 2]>) {
    let (triangles, owners) = solid_triangles(mesh);
    let tree = Bvh::new(&mesh.positions, triangles);
    let found = search(&tree, mesh.positions.len());
    let count = found.iter().map(|task| task.count).sum();
    let pairs = found.into_iter().flat_map(|task| task.pairs);
    let mut pairs: Vec<_> = pairs.map(|pair| pair.map(|triangle| owners[triangle as usize])).collect();
    pairs.sort_unstable();
    pairs.dedup();
    (count, pairs)
}

/// The triangles that have an area, with one vertex for each point, and the face of each.
fn solid_triangles(mesh: &Mesh) -> (Vec<[u32; 3]>, Vec<u32>) {
    let firsts = first_at_same_point(&mesh.positions);
    let (mut triangles, mut owners) = (Vec::with_capacity(mesh.faces.triangle_count()), Vec::new());
    for_each_triangle(mesh, |face, corners| {
        let vertices = corners.map(|corner| mesh.faces.indices()[corner]);
        if !is_flat(vertices.map(|vertex| mesh.positions.get(vertex as usize).into())) {
            triangles.push(vertices.map(|vertex| firsts.get(vertex as usize).copied().unwrap_or(vertex)));
            owners.push(face as u32);
        }
    });
    (triangles, owners)
}

/// Calls [`Found::test`] for every pair that may cross, once.
fn search(tree: &Bvh<'_>, vertex_count: usize) -> Vec<Found> {
    let test = |found: &mut Found, a: u32, b: u32| found.test(tree, a, b);
    let hubs = hubs::busiest_vertices(tree.triangles().iter().copied(), vertex_count);
    let mut found = tree.fold_near_pairs(&hubs, test);
    found.extend(hubs::fold_pairs_at_hubs(tree, &hubs, test));
    found
}

#[derive(Default)]
struct Found {
    count: usize,
    pairs: Vec<[u32; 2]>,
}

impl Found {
    fn test(&mut self, tree: &Bvh<'_>, a: u32, b: u32) {
        if cross(tree.corners(a), tree.corners(b)) {
            self.count += 1;
            if self.count <= MOST_LISTED {
                self.pairs.push([a.min(b), a.max(b)]);
            }
        }
    }
}
