//! Puts the faces on an edge in order.
//!
//! Seen along the edge of a solid, wedges of solid and of air take turns. Going round, a face that runs
//! against the edge opens a wedge of solid, and the next face closes it.
//!
//! ```text
//!              closes
//!                |###
//!     opens -----o----- opens
//!             ###|
//!              closes
//! ```

use std::collections::HashMap;

use crate::arithmetic::Double3;
use crate::mesh::{Faces, Positions};
use crate::parallel;
use crate::topology::{next, prev};

/// Faces whose angles differ by less than this lie on each other, and rounding must not decide their order.
const SAME_ANGLE: f64 = 1e-9;

/// One face's side of an edge.
#[derive(Clone, Copy)]
pub(super) struct Side {
    /// Its corners at the edge's lower and higher vertex.
    pub corners: [u32; 2],
    pub opens: bool,
}

impl Side {
    /// The side that `corner` of the triangles in `vertices` faces.
    fn new(corner: u32, vertices: &[u32]) -> Self {
        let (from, to) = (next(corner), prev(corner));
        let opens = vertices[from as usize] > vertices[to as usize];
        Self { corners: if opens { [to, from] } else { [from, to] }, opens }
    }

    pub fn facing_corner(self) -> u32 {
        let [a, b] = self.corners;
        if next(a) == b { prev(a) } else { next(a) }
    }
}

/// The order that pairs the n-th triangle in one direction with the n-th in the other. Triangles of one
/// sheet tend to be near each other in the file.
pub(super) fn in_file_order(tangle: &[u32], vertices: &[u32]) -> Vec<Side> {
    let sides = tangle.iter().map(|&corner| Side::new(corner, vertices));
    let (opening, closing): (Vec<_>, Vec<_>) = sides.partition(|side| side.opens);
    take_turns([&opening, &closing]).copied().collect()
}

fn take_turns<T>(lists: [&[T]; 2]) -> impl Iterator<Item = &T> {
    (0..lists[0].len().max(lists[1].len())).flat_map(move |k| lists.map(|list| list.get(k))).flatten()
}

/// The sides of each tangle by angle. `vertices` holds triangles, and `owners` the face of each.
pub(super) fn in_space(
    tangles: &[Vec<u32>],
    vertices: &[u32],
    owners: &[u32],
    faces: &Faces,
    positions: &Positions,
) -> Vec<Vec<Side>> {
    let point = |vertex: u32| Double3::from(positions.get(vertex as usize));
    let normal = |face: u32| {
        let face = faces.get(face as usize);
        let spoke = |vertex: u32| point(vertex) - point(face[0]);
        face[1..].windows(2).map(|edge| spoke(edge[0]).cross(spoke(edge[1]))).sum::<Double3>()
    };
    // A large polygon may lie on as many tangles as it has edges.
    let mut large = HashMap::new();
    for face in tangles.iter().flatten().map(|&corner| owners[corner as usize / 3]) {
        if faces.corners(face as usize).len() > 8 {
            large.entry(face).or_insert_with(|| normal(face));
        }
    }
    // Where faces are flipped, their directions no longer tell solid from air, but their order still does.
    let has_flips = tangles.iter().any(|tangle| tangle.len() == 2);
    let arrange_one = |tangle: &Vec<u32>| {
        let side = |corner: u32| Side::new(corner, vertices);
        let [low, high] = side(tangle[0]).corners.map(|corner| point(vertices[corner as usize]));
        let (u, v) = (high - low).try_normalize().unwrap_or(Double3::Z).square_pair();
        let with_angle = |&corner: &u32| {
            let (side, face) = (side(corner), owners[corner as usize / 3]);
            let normal = large.get(&face).copied().unwrap_or_else(|| normal(face));
            let forwards = if side.opens { -normal } else { normal };
            (angle(forwards.dot(u), forwards.dot(v)), side)
        };
        let mut sides = sort(tangle.iter().map(with_angle).collect());
        if has_flips && sides.len().is_multiple_of(2) {
            let agreeing = (0..sides.len()).filter(|&k| sides[k].opens == (k % 2 == 0)).count();
            let phase = usize::from(2 * agreeing < sides.len());
            sides.iter_mut().enumerate().for_each(|(k, side)| side.opens = k % 2 == phase);
        }
        sides
    };
    let batches =
        parallel::map(tangles.chunks(1 << 12), |batch| batch.iter().map(arrange_one).collect::<Vec<_>>());
    batches.into_iter().flatten().collect()
}

/// A number from 0 to 4 that rises with the angle of a direction, without trigonometry. It starts at an
/// odd angle, so that faces along the axes do not fall on both sides of the start.
fn angle(x: f64, y: f64) -> f64 {
    let angle = ((1.0 - x / (x.abs() + y.abs())).copysign(y) + 2.371_594_3) % 4.0;
    if angle.is_nan() { 0.0 } else { angle }
}

/// Sorts by angle. Faces that lie on each other take turns to close and open, as between two solids
/// that touch.
fn sort(mut sides: Vec<(f64, Side)>) -> Vec<Side> {
    sides.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut sorted = Vec::with_capacity(sides.len());
    for pile in sides.chunk_by_mut(|a, b| b.0 - a.0 < SAME_ANGLE) {
        // Seen from each of its edges, a pile must have the same face on top.
        pile.sort_by_key(|(_, side)| {
            (side.opens, if side.opens { !side.corners[0] } else { side.corners[0] })
        });
        let (closing, opening) = pile.split_at(pile.partition_point(|(_, side)| !side.opens));
        let turns = if closing.len() >= opening.len() { [closing, opening] } else { [opening, closing] };
        sorted.extend(take_turns(turns).map(|&(_, side)| side));
    }
    sorted
}
