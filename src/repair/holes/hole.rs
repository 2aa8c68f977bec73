//! A hole, and a patch for it.

use glam::DVec3;

use crate::measure::bvh::Extent;
use crate::mesh::NONE;
use crate::repair::workpiece::{Workpiece, area_normal, centroid};
use crate::topology::{next, prev};

/// The cosine of the sharpest angle between two faces of a smooth surface.
const SMOOTH: f64 = 0.8;

/// A rim, and perhaps others within it. Its places run the way that the patch winds.
pub(super) struct OpenHole {
    /// For each place, the side of the mesh that lies between it and the next.
    pub sides: Vec<u32>,
    pub vertices: Vec<u32>,
    pub points: Vec<DVec3>,
    /// The unit normal and the centroid of the triangle on each side.
    pub banks: Vec<(DVec3, DVec3)>,
    /// The place at which each inner rim begins.
    pub inner_rims: Vec<u32>,
    /// The direction in which the outer rim encloses most area, and that area.
    pub normal: DVec3,
    pub area: f64,
    pub centre: DVec3,
    /// How far the outer rim strays from the plane through `centre`.
    pub warp: f64,
    pub extent: Extent,
}

/// Triangles over the places of a hole, and over `inner` points, whose numbers follow those.
#[derive(Clone, Default)]
pub(super) struct HolePatch {
    pub triangles: Vec<[u32; 3]>,
    pub inner: Vec<DVec3>,
}

impl OpenHole {
    pub fn new(piece: &Workpiece, sides: Vec<u32>) -> Self {
        let vertices: Vec<u32> = sides.iter().map(|&side| piece.ends(side)[1]).collect();
        let points: Vec<DVec3> = vertices.iter().map(|&vertex| piece.point(vertex)).collect();
        let centre = points.iter().sum::<DVec3>() / points.len() as f64;
        let twice: DVec3 = points.windows(2).map(|edge| area_normal([points[0], edge[0], edge[1]])).sum();
        let normal = twice.normalize_or_zero();
        Self {
            banks: sides.iter().map(|&side| bank(piece, side)).collect(),
            inner_rims: Vec::new(),
            normal,
            area: 0.5 * twice.length(),
            centre,
            warp: points.iter().map(|&point| normal.dot(point - centre).abs()).fold(0.0, f64::max),
            extent: Extent::of(points.iter().copied()),
            sides,
            vertices,
            points,
        }
    }

    pub fn add_inner_rim(&mut self, mut inner: Self) {
        self.inner_rims.push(self.sides.len() as u32);
        self.sides.append(&mut inner.sides);
        self.vertices.append(&mut inner.vertices);
        self.points.append(&mut inner.points);
        self.banks.append(&mut inner.banks);
    }

    /// The edge that leaves a place of a hole with one rim.
    pub fn edge(&self, place: usize) -> [DVec3; 2] {
        [self.points[place], self.points[(place + 1) % self.points.len()]]
    }

    /// Points as they are seen against the normal, so that the outer rim runs counter-clockwise.
    pub fn flattened(&self, points: &[DVec3]) -> Vec<[f64; 2]> {
        let across = self.normal.normalize_or(DVec3::Z).any_orthonormal_vector();
        let up = self.normal.cross(across);
        points.iter().map(|&point| [across.dot(point - self.centre), up.dot(point - self.centre)]).collect()
    }

    /// Whether the surface was curved where it is missing. The faces around a lost flat face lean away from it
    /// too, but only those of a curved surface go on bending further out.
    pub fn is_in_a_curve(&self, piece: &Workpiece) -> bool {
        if self.sides.len() < 4 || !self.inner_rims.is_empty() {
            return false;
        }
        let (mut length, mut facing, mut needed, mut found) = (0.0, 0.0, 0.0, 0.0);
        for (place, &(normal, middle)) in self.banks.iter().enumerate() {
            let [from, to] = self.edge(place);
            let (weight, outwards) =
                (from.distance(to), (middle - self.centre).reject_from_normalized(normal));
            let across_hole = (normal - self.normal).dot(outwards) / outwards.length_squared();
            if across_hole.is_finite() {
                length += weight;
                facing += weight * normal.dot(self.normal);
                needed += weight * across_hole * across_hole;
                found +=
                    weight * across_hole * curvature_beyond(piece, self.sides[place], outwards.normalize());
            }
        }
        facing > 0.3 * length && found > 0.3 * needed && needed * self.area > 1e-8 * length
    }
}

fn bank(piece: &Workpiece, side: u32) -> (DVec3, DVec3) {
    let points = piece.points(side / 3);
    (area_normal(points).normalize_or_zero(), centroid(points))
}

/// How fast the normal turns on a walk of a few triangles from `side`, away from the hole. A crease ends the walk.
fn curvature_beyond(piece: &Workpiece, mut side: u32, outwards: DVec3) -> f64 {
    let opposites = &piece.links().opposites;
    let first = bank(piece, side);
    let mut last = first;
    for _ in 0..4 {
        let onward = [next(side), prev(side)]
            .map(|exit| opposites[exit as usize])
            .into_iter()
            .filter(|&entry| entry != NONE);
        let furthest = onward
            .map(|entry| (entry, bank(piece, entry)))
            .max_by(|a, b| a.1.1.dot(outwards).total_cmp(&b.1.1.dot(outwards)));
        let Some(step) = furthest.filter(|(_, (normal, _))| normal.dot(last.0) > SMOOTH) else { break };
        (side, last) = step;
    }
    let way = (last.1 - first.1).dot(outwards);
    if way > 0.3 * last.1.distance(first.1) { (last.0 - first.0).dot(outwards) / way } else { 0.0 }
}
