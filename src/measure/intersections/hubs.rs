//! Crowds of triangles around one vertex, a hub, or one edge.
//!
//! All their boxes touch, so the tree alone would try every pair. But two triangles at a hub cross only
//! if they leave it in a common direction, and two on an edge only if they lie in one plane. So each
//! crowd gets a tree of its own, over directions.

use glam::DVec3;

use super::predicates::Triangle;
use crate::measure::bvh::Bvh;
use crate::mesh::{NONE, Positions};
use crate::parallel;

/// Fewer triangles are quicker to try pair by pair.
const CROWD: u32 = 48;
/// Far more than the rounding of a unit vector.
const SLACK: f64 = 1e-14;

/// For each list of vertices, the one that most lists have, or [`NONE`] if that is no crowd. Empty if
/// there is no crowd at all.
pub(super) fn busiest_vertices<const N: usize>(
    lists: impl Iterator<Item = [u32; N]> + Clone,
    vertex_count: usize,
) -> Vec<u32> {
    let mut uses = vec![0u32; vertex_count];
    lists.clone().flatten().for_each(|vertex| uses[vertex as usize] += 1);
    if uses.iter().all(|&uses| uses < CROWD) {
        return Vec::new();
    }
    let busiest = |list: [u32; N]| list.into_iter().map(|vertex| (uses[vertex as usize], vertex)).max();
    lists.map(|list| busiest(list).filter(|&(uses, _)| uses >= CROWD).map_or(NONE, |found| found.1)).collect()
}

/// Calls `visit` once for each pair of triangles that have the same one of `hubs` and may cross.
pub(super) fn fold_pairs_at_hubs<State: Default + Send>(
    tree: &Bvh<'_>,
    hubs: &[u32],
    visit: impl Fn(&mut State, u32, u32) + Sync,
) -> Vec<State> {
    let search = |crowd: Vec<u32>| {
        // The other two corners of each triangle: their vertices, and their offsets from the hub.
        let from_hub = |&triangle: &u32| {
            let (vertices, points) = (tree.triangles()[triangle as usize], tree.corners(triangle));
            let hub = vertices.iter().position(|&vertex| vertex == hubs[triangle as usize]).unwrap_or(0);
            let others = [(hub + 1) % 3, (hub + 2) % 3];
            (others.map(|k| vertices[k]), others.map(|k| points[k] - points[hub]))
        };
        let (rims, offsets): (Vec<[u32; 2]>, Vec<[DVec3; 2]>) = crowd.iter().map(from_hub).unzip();
        let mut neighbours = rims.as_flattened().to_vec();
        neighbours.sort_unstable();
        let local = |vertex: u32| neighbours.partition_point(|&other| other < vertex) as u32;
        let rims: Vec<[u32; 2]> = rims.iter().map(|rim| rim.map(local)).collect();
        let spokes = busiest_vertices(rims.iter().copied(), neighbours.len());
        let visit = |state: &mut State, a: u32, b: u32| visit(state, crowd[a as usize], crowd[b as usize]);
        let mut states = fold_touching(offsets.iter().map(|&offsets| arc(offsets)), &spokes, visit);
        for (spoke, pages) in members(&spokes).into_iter().map(|pages| (spokes[pages[0] as usize], pages)) {
            let normals = pages.iter().map(|&page| {
                let [a, b] = offsets[page as usize];
                if rims[page as usize][0] == spoke { normal(a, b) } else { normal(b, a) }
            });
            states.extend(fold_touching(normals, &[], |state, a, b| {
                visit(state, pages[a as usize], pages[b as usize])
            }));
        }
        states
    };
    parallel::map(members(hubs), search).into_iter().flatten().collect()
}

/// The places in `groups` of each number but [`NONE`].
fn members(groups: &[u32]) -> Vec<Vec<u32>> {
    let mut places: Vec<u32> =
        (0..groups.len() as u32).filter(|&place| groups[place as usize] != NONE).collect();
    places.sort_by_key(|&place| groups[place as usize]);
    places.chunk_by(|&a, &b| groups[a as usize] == groups[b as usize]).map(<[u32]>::to_vec).collect()
}

/// A box, as a triangle along its diagonal, around all directions between two.
fn arc(offsets: [DVec3; 2]) -> Triangle {
    let [a, b] = offsets.map(|offset| offset / offset.length());
    let bulge = 0.25 * a.distance_squared(b) + SLACK;
    [a.min(b) - bulge, a.max(b) + bulge, a]
}

/// A box around a unit normal. Rounding blurs that of a sliver.
fn normal(a: DVec3, b: DVec3) -> Triangle {
    let sine = (a / a.length()).cross(b / b.length());
    let (unit, blur) = (sine.normalize_or_zero(), (SLACK / sine.length()).min(2.0));
    [unit - blur, unit + blur, unit]
}

fn fold_touching<State: Default + Send>(
    boxes: impl Iterator<Item = Triangle>,
    groups: &[u32],
    visit: impl Fn(&mut State, u32, u32) + Sync,
) -> Vec<State> {
    let positions = Positions::F64(boxes.flatten().map(Into::into).collect());
    let triangles: Vec<[u32; 3]> =
        (0..positions.len() as u32).step_by(3).map(|k| [k, k + 1, k + 2]).collect();
    Bvh::new(&positions, triangles).fold_near_pairs(groups, visit)
}
