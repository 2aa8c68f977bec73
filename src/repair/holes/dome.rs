//! Curves a patch like the surface around it.
//!
//! The patch is refined as in Liepa's "Filling holes in meshes". Each new point then rises along a normal
//! blended from those around the rim. On a circle, a chord is square to the sum of the normals at its ends, and
//! that gives a height for each face of the rim. On a sphere or a cylinder they all agree.

use glam::DVec3;

use super::hole::{HolePatch, OpenHole};
use super::span::IsTaken;
use crate::repair::workpiece::{area_normal, centroid};
use crate::topology::flips::flip_edges;

/// The most that a point rises, as a share of the hole's diagonal.
pub(super) const HIGHEST: f64 = 0.25;
/// New edges are no shorter than this share of it, so that the work is linear in the length of the rim.
const FINEST: f64 = 1.0 / 24.0;
const MOST_ROUNDS: usize = 10;
const MOST_POINTS: usize = 2000;

/// `None` if the hole is too small for a new point.
pub(super) fn raise(hole: &OpenHole, taut: &HolePatch, is_taken: IsTaken) -> Option<HolePatch> {
    let mut patch = refine(hole, taut, is_taken);
    let (most, edges) =
        (HIGHEST * hole.extent.diagonal(), (0..hole.points.len()).map(|place| hole.edge(place)));
    let edges: Vec<(DVec3, f64)> = edges.map(|[from, to]| (0.5 * (from + to), from.distance(to))).collect();
    for point in &mut patch.inner {
        let nearness = |&(middle, length): &(DVec3, f64)| length / middle.distance_squared(*point);
        let normal: DVec3 = edges.iter().zip(&hole.banks).map(|(edge, bank)| bank.0 * nearness(edge)).sum();
        let normal = normal.normalize_or(hole.normal);
        let (mut heights, mut weights) = (0.0, 0.0);
        for (edge, &(other, centre)) in
            edges.iter().zip(&hole.banks).filter(|(_, bank)| bank.0.dot(normal) > -0.5)
        {
            let weight = nearness(edge) / edge.0.distance(*point);
            heights += weight * (centre - *point).dot(normal + other) / normal.dot(normal + other);
            weights += weight;
        }
        let height = heights / weights;
        *point += normal * if height.is_finite() { height.clamp(-most, most) } else { 0.0 };
    }
    (!patch.inner.is_empty()).then_some(patch)
}

/// Splits triangles at their centroids until they are about as large as the edges of the rim.
fn refine(hole: &OpenHole, taut: &HolePatch, is_taken: IsTaken) -> HolePatch {
    let (count, finest) = (hole.points.len(), FINEST * hole.extent.diagonal());
    let length = |place: usize| hole.edge(place % count)[0].distance(hole.edge(place % count)[1]);
    let mut scales: Vec<f64> =
        (0..count).map(|place| finest.max(0.5 * (length(place) + length(place + count - 1)))).collect();
    let mean = scales.iter().sum::<f64>() / count as f64;
    scales.resize(count + taut.inner.len(), mean);
    let (mut points, mut triangles) = ([&hole.points[..], &taut.inner].concat(), taut.triangles.clone());
    for _ in 0..MOST_ROUNDS {
        let before = points.len();
        for number in 0..triangles.len() {
            let [a, b, c] = triangles[number];
            let (corners, sizes) =
                ([a, b, c].map(|v| points[v as usize]), [a, b, c].map(|v| scales[v as usize]));
            let (centre, scale) = (centroid(corners), sizes.iter().sum::<f64>() / 3.0);
            let is_wide = area_normal(corners).length() > 0.5 * scale * scale;
            let is_far = |k: usize| 1.3 * centre.distance(corners[k]) > scale.max(sizes[k]);
            if is_wide && (0..3).all(is_far) && points.len() < count + MOST_POINTS {
                let new = points.len() as u32;
                points.push(centre);
                scales.push(scale);
                triangles[number] = [a, b, new];
                triangles.extend([[b, c, new], [c, a, new]]);
            }
        }
        if points.len() == before && before > count {
            break;
        }
        flip_edges(&mut triangles, |quad| {
            is_plumper_flipped(quad.map(|v| points[v as usize])) && !is_taken(quad[2], quad[3])
        });
        if points.len() == count && triangles == taut.triangles {
            break;
        }
    }
    HolePatch { triangles, inner: points.split_off(count) }
}

/// Delaunay's test for the edge `a b` between `c` and `d`, if the flip folds nothing over.
fn is_plumper_flipped([a, b, c, d]: [DVec3; 4]) -> bool {
    let cosine = |apex: DVec3| (a - apex).normalize_or_zero().dot((b - apex).normalize_or_zero());
    cosine(c) + cosine(d) < -1e-6 && area_normal([a, d, c]).dot(area_normal([d, b, c])) > 0.0
}
