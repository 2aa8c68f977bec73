//! Closes cracks and T-junctions: open edges that already lie on each other.

use glam::DVec3;

use super::ChangeKind;
use super::workpiece::{Blend, Lineage, Workpiece, area_normal, repeats_a_vertex};
use crate::measure::bvh::{Bvh, Extent};
use crate::measure::intersections::is_flat;
use crate::mesh::NONE;
use crate::parallel;
use crate::validate::cracks;

/// Among long edges whose boxes overlap, a vertex looks at no more than this many.
const MOST_EDGES_TRIED: usize = 1 << 10;

pub(super) fn open_edges(piece: &Workpiece) -> Vec<[u32; 2]> {
    piece.links().open().map(|sides| piece.ends(sides[0])).collect()
}

/// Returns the furthest that a vertex has moved.
pub(super) fn weld(piece: &mut Workpiece, distance: f64) -> f64 {
    let joins = cracks::join(&piece.positions, open_edges(piece), distance);
    if joins.firsts.is_empty() {
        return 0.0;
    }
    let merged = (0..).zip(&joins.firsts).filter(|(vertex, first)| vertex != *first);
    piece.log.extend(merged.map(|(_, &first)| (ChangeKind::WeldedVertices, first)));
    let mut collapsed = Vec::new();
    for (number, triangle) in (0..).zip(piece.triangles_mut()) {
        *triangle = triangle.map(|vertex| joins.firsts[vertex as usize]);
        collapsed.extend(repeats_a_vertex(*triangle).then_some((number, ChangeKind::RemovedDegenerateFaces)));
    }
    piece.remove(collapsed);
    joins.furthest
}

/// Removes triangles without area from open edges inwards. One with neighbours all round holds them
/// together, and stays.
pub(super) fn peel_flat_triangles(piece: &mut Workpiece) {
    let links = piece.links();
    let mut waiting: Vec<u32> = links.open().flatten().map(|side| side / 3).collect();
    let mut flat = std::collections::BTreeSet::new();
    while let Some(triangle) = waiting.pop() {
        if is_flat(piece.points(triangle)) && flat.insert(triangle) {
            let across = &links.opposites[3 * triangle as usize..][..3];
            waiting.extend(across.iter().filter(|&&side| side != NONE).map(|side| side / 3));
        }
    }
    piece.remove(flat.into_iter().map(|triangle| (triangle, ChangeKind::RemovedDegenerateFaces)));
}

/// A vertex that lies on the open side of a triangle.
struct Junction {
    side: u32,
    /// How far along the side.
    share: f64,
    vertex: u32,
    gap: f64,
}

/// Splits each triangle at the vertices that lie within `distance` of its open sides.
///
/// ```text
///         c                c
///       /   \            / | \
///      a-----b    =>    a--v--b
///      a--v--b           \ | /
///       \ | /
/// ```
pub(super) fn close_junctions(piece: &mut Workpiece, distance: f64) {
    let mut junctions = find_junctions(piece, distance);
    junctions.sort_by(|a, b| a.side.cmp(&b.side).then(a.share.total_cmp(&b.share)));
    for on_triangle in junctions.chunk_by(|a, b| a.side / 3 == b.side / 3) {
        let number = on_triangle[0].side as usize / 3;
        let mut parts = vec![(piece.triangles()[number], piece.lineages[number].corners)];
        for on_side in on_triangle.chunk_by(|a, b| a.side == b.side) {
            let [from, to] = piece.ends(on_side[0].side);
            let starts_side =
                |vertices: &[u32; 3]| (0..3).find(|&k| [vertices[k], vertices[(k + 1) % 3]] == [from, to]);
            let Some((at, turn)) = (0..parts.len()).find_map(|at| Some((at, starts_side(&parts[at].0)?)))
            else {
                continue;
            };
            let (mut vertices, mut corners) = parts.swap_remove(at);
            vertices.rotate_left(turn);
            corners.rotate_left(turn);
            let ends = [corners[0], corners[1]];
            for junction in on_side {
                let corner = piece.input_corners + piece.blends.len() as u32;
                piece.blends.push(Blend { ends, share: junction.share });
                parts.push(([vertices[0], junction.vertex, vertices[2]], [corners[0], corner, corners[2]]));
                (vertices[0], corners[0]) = (junction.vertex, corner);
                piece.log.push((ChangeKind::ClosedTJunctions, junction.vertex));
                piece.furthest_bend = piece.furthest_bend.max(junction.gap);
            }
            parts.push((vertices, corners));
        }
        (piece.triangles_mut()[number], piece.lineages[number].corners) = parts[0];
        for &(vertices, corners) in &parts[1..] {
            piece.add_triangle(vertices, Lineage { corners, ..piece.lineages[number] });
        }
    }
}

/// At most one for each vertex: on the nearest side along which one of its own open edges runs.
fn find_junctions(piece: &Workpiece, distance: f64) -> Vec<Junction> {
    let links = piece.links();
    let segments = links.borders.iter().map(|&side| piece.ends(side)).map(|[from, to]| [from, to, to]);
    let tree = Bvh::new(&piece.positions, segments.collect::<Vec<_>>());
    let mut spokes: Vec<[u32; 2]> =
        open_edges(piece).into_iter().flat_map(|[a, b]| [[a, b], [b, a]]).collect();
    spokes.sort_unstable();
    let on_side = |star: &[[u32; 2]], side: u32| {
        let (vertex, [from, to]) = (star[0][0], piece.ends(side).map(|end| piece.point(end)));
        let length = from.distance(to);
        let along = (to - from) / length;
        let off_line = |point: DVec3| (point - from).cross(along).length();
        let point = piece.point(vertex);
        let (share, gap) = ((point - from).dot(along) / length, off_line(point));
        let runs_along = |&[_, other]: &[u32; 2]| {
            off_line(piece.point(other))
                <= distance * (1.0 + 2.0 * piece.point(other).distance(point) / length)
        };
        let is_junction = share > 0.0 && share < 1.0 && gap <= distance
            && !piece.triangles()[side as usize / 3].contains(&vertex)
            // A triangle that is thinner than the gap may lie in it.
            && area_normal(piece.points(side / 3)).length() > gap * length
            && star.iter().any(runs_along);
        is_junction.then_some(Junction { side, share, vertex, gap })
    };
    let nearest = |star: &&[[u32; 2]]| {
        let near =
            tree.touching(Extent::of([piece.point(star[0][0])]).grown(distance)).take(MOST_EDGES_TRIED);
        near.filter_map(|border| on_side(star, links.borders[border as usize]))
            .min_by(|a, b| a.gap.total_cmp(&b.gap))
    };
    let stars: Vec<_> = spokes.chunk_by(|a, b| a[0] == b[0]).collect();
    let found =
        parallel::map(stars.chunks(1 << 12), |stars| stars.iter().filter_map(nearest).collect::<Vec<_>>());
    found.into_iter().flatten().collect()
}
