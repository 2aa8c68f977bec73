//! Chooses each batch of collapses by quadric error (Garland and Heckbert, 1997).

use super::super::coarse::{Coarse, Kind};
use super::super::patch::{MAX_DEGREE, Patch, fan};
use crate::mesh::NONE;
use crate::quadric::{Plane, Quadric};
use crate::topology::{next, prev};

/// A batch is drawn from this share of the possible collapses, the cheapest. A larger share would spend
/// fewer bits on marks, and follow the error less closely.
const CHEAPEST_SHARE: f64 = 0.625;
/// Where the surface is flat, short edges go first.
const LENGTH_WEIGHT: f64 = 1e-4;

pub(in super::super) struct Collapser {
    /// For each vertex, the planes of the finest mesh that it stands for.
    quadrics: Vec<Quadric>,
}

struct Candidate {
    error: f64,
    /// A corner of the vertex that goes, and the place in its ring of the one that stays.
    corner: u32,
    target: usize,
}

impl Collapser {
    pub fn new(coarse: &Coarse) -> Self {
        let table = &coarse.table;
        let mut quadrics = vec![Quadric::default(); table.vertex_count];
        let mut add = |quadric: Quadric, corners: &[u32]| {
            for vertex in corners.iter().map(|&corner| table.vertex(corner) as usize) {
                quadrics[vertex] += quadric;
            }
        };
        let point = |corner: u32| coarse.point(table.vertex(corner));
        for first in (0..table.vertices.len() as u32).step_by(3) {
            let corners = [first, first + 1, first + 2];
            let Some((plane, area)) = Plane::of_triangle(corners.map(point)) else { continue };
            add(Quadric::of_plane(plane, area), &corners);
            for corner in corners.into_iter().filter(|&corner| table.opposite(corner) == NONE) {
                let (from, to) = (point(next(corner)), point(prev(corner)));
                if let Some(wall) = plane.wall(from, to) {
                    add(Quadric::of_plane(wall, from.distance_squared(to)), &[next(corner), prev(corner)]);
                }
            }
        }
        Self { quadrics }
    }

    /// Collapses one batch.
    pub fn collapse(&mut self, coarse: &mut Coarse) {
        let mut seen = vec![false; coarse.table.vertex_count];
        let mut candidates: Vec<Candidate> = (0..coarse.table.vertices.len() as u32)
            .filter(|&corner| !std::mem::replace(&mut seen[coarse.table.vertex(corner) as usize], true))
            .filter_map(|corner| self.cheapest(coarse, corner))
            .collect();
        candidates.sort_by(|a, b| a.error.total_cmp(&b.error));
        candidates.truncate((candidates.len() as f64 * CHEAPEST_SHARE).ceil() as usize);

        let vertices: Vec<u32> =
            candidates.iter().map(|candidate| coarse.table.vertex(candidate.corner)).collect();
        let (mut in_ring, mut splits) = (vec![false; seen.len()], vec![false; seen.len()]);
        for (Candidate { corner, target, .. }, vertex) in candidates.into_iter().zip(vertices) {
            if in_ring[vertex as usize] {
                continue;
            }
            let Some(patch) = coarse.patch(corner, MAX_DEGREE).map(|patch| patch.turned(target)) else {
                break;
            };
            let (kept, tiling) = (patch.ring[0] as usize, fan(patch.degree()));
            if !splits[kept] && coarse.stays_manifold(&patch, tiling) {
                splits[kept] = true;
                patch.ring.iter().for_each(|&vertex| in_ring[vertex as usize] = true);
                self.quadrics[kept] = self.quadrics[kept] + self.quadrics[vertex as usize];
                coarse.remove(vertex, &patch, tiling, false);
            }
        }
        coarse.end_pass(Kind::Collapsing);
    }

    /// The best collapse of the vertex of `corner` that keeps the topology and turns no triangle over.
    fn cheapest(&self, coarse: &Coarse, corner: u32) -> Option<Candidate> {
        let (vertex, patch) = (coarse.table.vertex(corner), coarse.patch(corner, MAX_DEGREE)?);
        let (own, degree) = (&self.quadrics[vertex as usize], patch.degree());
        let mut errors = [(0.0, 0); MAX_DEGREE];
        let mut count = 0;
        for target in (0..degree).filter(|&target| may_reach(&patch, target)) {
            let point = coarse.point(patch.ring[target]);
            let length = own.weight() * point.distance_squared(coarse.point(vertex));
            errors[count] = (own.error(point) + LENGTH_WEIGHT * length, target);
            count += 1;
        }
        errors[..count].sort_by(|a, b| a.0.total_cmp(&b.0));
        let is_sound = |&(_, target): &(f64, usize)| {
            let patch = patch.turned(target);
            !coarse.flips_normal(vertex, &patch, fan(degree)) && coarse.stays_manifold(&patch, fan(degree))
        };
        let (error, target) = errors[..count].iter().copied().find(is_sound)?;
        Some(Candidate { error, corner, target })
    }
}

/// A vertex on a border moves only along it.
fn may_reach(patch: &Patch, target: usize) -> bool {
    patch.open.is_none_or(|side| target == side || target == (side + 1) % patch.degree())
}
