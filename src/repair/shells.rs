//! Whole components: those that enclose nothing go, and those that face the wrong way are turned.

use super::ChangeKind;
use super::workpiece::Workpiece;
use crate::topology::union_find::UnionFind;

/// The triangles of the components that `vertices` lie in.
fn triangles_around(piece: &Workpiece, vertices: &[u32]) -> Vec<u32> {
    let components = UnionFind::new(piece.positions.len());
    for &[a, b, c] in piece.triangles() {
        components.join(components.join(a, b), c);
    }
    let mut wanted = vec![false; piece.positions.len()];
    vertices.iter().for_each(|&vertex| wanted[components.root(vertex) as usize] = true);
    let members =
        (0..).zip(piece.triangles()).filter(|(_, triangle)| wanted[components.root(triangle[0]) as usize]);
    members.map(|(number, _)| number).collect()
}

/// Turns the components of `vertices`, which has one of each.
pub(super) fn turn(piece: &mut Workpiece, vertices: &[u32]) {
    triangles_around(piece, vertices).into_iter().for_each(|triangle| piece.reverse(triangle).turned ^= true);
    piece.log.extend(vertices.iter().map(|&vertex| (ChangeKind::TurnedShells, vertex)));
}

/// Removes the components of `vertices`, or only their patches.
pub(super) fn remove(piece: &mut Workpiece, vertices: &[u32], only_patches: bool) {
    let mut doomed = triangles_around(piece, vertices);
    doomed.retain(|&triangle| !only_patches || piece.lineages[triangle as usize].is_patch);
    piece.remove(doomed.into_iter().map(|triangle| (triangle, ChangeKind::RemovedStrayFaces)));
}
