//! What a collapse costs, and where it leaves its vertex.

use glam::DVec3;

use super::features::Features;
use super::source::Original;
use crate::cpu;
use crate::quadric::{Plane, Quadric};
use crate::simplify::Estimator;
use crate::simplify::planes::SupportingPlanes;
use crate::topology::{next, prev};

/// A feature edge counts like a face of this many times its squared length.
const WALL_WEIGHT: f64 = 1.0;
/// The spring that ties a new vertex to the middle of its edge. See [`Quadric::minimum_near`].
const STIFFNESS: f64 = 1e-4;
/// An edge costs at least a deviation of the root of this times its length. So flat regions lose their
/// short edges first, and no vertex swallows all its neighbours.
const LENGTH_COST: f64 = 1e-9;

#[derive(Clone)]
enum Metric {
    /// One for each vertex, relative to the centre of the mesh.
    Quadrics(Vec<Quadric>, DVec3),
    Planes(SupportingPlanes),
}

#[derive(Clone)]
pub(super) struct Costs {
    metric: Metric,
    /// Makes costs independent of the mesh's size.
    scale: f64,
}

impl Costs {
    pub fn new(source: &Original, points: &[DVec3], features: &Features) -> Self {
        let sheet = source.sheet();
        let bounds = sheet.positions.bounds();
        let over_area = bounds.diagonal().max(1e-60).powi(2).recip();
        let walls = |origin: DVec3| {
            features.corners.iter().filter_map(move |&corner| {
                let ends = [next(corner), prev(corner)].map(|corner| sheet.vertex(corner));
                let [from, to] = ends.map(|vertex| points[vertex as usize] - origin);
                let (plane, _) = Plane::of_triangle([sheet.point(corner) - origin, from, to])?;
                Some((ends, plane.wall(from, to)?, from.distance_squared(to)))
            })
        };
        if source.options.estimator == Estimator::Planes {
            let mut planes = SupportingPlanes::new(points, sheet.triangles);
            walls(DVec3::ZERO).for_each(|(ends, wall, _)| planes.add(wall, &ends));
            return Self { metric: Metric::Planes(planes), scale: over_area };
        }
        let centre = DVec3::from(bounds.min).midpoint(bounds.max.into());
        let mut quadrics = vec![Quadric::default(); points.len()];
        let mut add = |vertices: &[u32], quadric: Quadric| {
            vertices.iter().for_each(|&vertex| quadrics[vertex as usize] += quadric);
        };
        for triangle in sheet.triangles {
            let point = |k: usize| points[triangle[k] as usize] - centre;
            if let Some((plane, area)) = Plane::of_triangle([point(0), point(1), point(2)]) {
                add(triangle, Quadric::of_plane(plane, area));
            }
        }
        walls(centre)
            .for_each(|(ends, wall, length)| add(&ends, Quadric::of_plane(wall, WALL_WEIGHT * length)));
        Self { metric: Metric::Quadrics(quadrics, centre), scale: over_area * over_area }
    }

    /// The cost of moving `removed` onto `kept`.
    pub fn onto(&self, points: &[DVec3], [removed, kept]: [u32; 2]) -> f64 {
        let point = points[kept as usize];
        let least = LENGTH_COST * points[removed as usize].distance_squared(point);
        match &self.metric {
            Metric::Quadrics(quadrics, centre) => {
                let sum = quadrics[removed as usize] + quadrics[kept as usize];
                (sum.error((point - *centre).into()) + least * sum.weight()) * self.scale
            }
            Metric::Planes(planes) => {
                let distance = planes.distance(removed, point).max(planes.distance(kept, point));
                (distance * distance + least) * self.scale
            }
        }
    }

    /// The best point for the merged ends of an edge and its cost, if the estimator moves vertices.
    #[inline(always)]
    pub fn at_best(&self, points: &[DVec3], a: u32, b: u32) -> Option<(DVec3, f64)> {
        let Metric::Quadrics(quadrics, centre) = &self.metric else { return None };
        let (from, to) = (points[a as usize], points[b as usize]);
        let sum = quadrics[a as usize] + quadrics[b as usize];
        let (point, error) = sum.minimum_with_error((from.midpoint(to) - *centre).into(), STIFFNESS);
        let point = DVec3::from(point);
        Some((point + *centre, (error + LENGTH_COST * from.distance_squared(to) * sum.weight()) * self.scale))
    }

    #[inline(always)]
    pub fn prefetch(&self, vertex: u32) {
        if let Metric::Quadrics(quadrics, _) = &self.metric {
            // A quadric lies in two lines of the cache.
            cpu::prefetch(quadrics, vertex as usize);
            cpu::prefetch(quadrics, vertex as usize + 1);
        }
    }

    #[inline(always)]
    pub fn merge(&mut self, removed: u32, kept: u32) {
        match &mut self.metric {
            Metric::Quadrics(quadrics, _) => {
                let handed = quadrics[removed as usize];
                quadrics[kept as usize] += handed;
            }
            Metric::Planes(planes) => planes.merge(removed, kept),
        }
    }

    /// Keeps only `vertices`, in that order.
    pub fn retain(&mut self, vertices: &[u32]) {
        match &mut self.metric {
            Metric::Quadrics(quadrics, _) => {
                *quadrics = vertices.iter().map(|&at| quadrics[at as usize]).collect()
            }
            Metric::Planes(planes) => planes.retain(vertices),
        }
    }
}
