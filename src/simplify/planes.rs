//! The estimator of Ronfard and Rossignac (1996): the largest distance from a vertex to the planes that
//! supported any of the vertices that have collapsed into it.

use glam::DVec3;

use crate::arithmetic::Double3;
use crate::quadric::Plane;

// Planes and quadrics also serve a codec, and so have the coders' own vectors.
impl From<DVec3> for Double3 {
    #[inline]
    fn from(vector: DVec3) -> Self {
        vector.to_array().into()
    }
}

impl From<Double3> for DVec3 {
    #[inline]
    fn from(vector: Double3) -> Self {
        vector.to_array().into()
    }
}

/// A corner is sharp if the cosine between one of its normals and their mean is below this.
const SHARP: f64 = std::f64::consts::FRAC_1_SQRT_2;

/// The supporting planes of each vertex.
#[derive(Clone, Debug, Default)]
pub(crate) struct SupportingPlanes {
    planes: Vec<Plane>,
    /// For each vertex, rising places in `planes`.
    of_vertex: Vec<Vec<u32>>,
}

impl SupportingPlanes {
    /// Gives each vertex the planes of its triangles. At a sharp corner these nearly share a line, along
    /// which the vertex could slide far unnoticed, so it gets one more plane across the mean normal.
    ///
    /// ```text
    ///     ----*----   the extra plane
    ///        / \
    ///       /   \
    /// ```
    pub fn new(points: &[DVec3], triangles: &[[u32; 3]]) -> Self {
        let mut all = Self { planes: Vec::new(), of_vertex: vec![Vec::new(); points.len()] };
        for triangle in triangles {
            if let Some((plane, _)) = Plane::of_triangle(triangle.map(|vertex| points[vertex as usize])) {
                all.add(plane, triangle);
            }
        }
        for (vertex, &point) in points.iter().enumerate() {
            let normals =
                || all.of_vertex[vertex].iter().map(|&plane| DVec3::from(all.planes[plane as usize].normal));
            if let Some(mean) = normals().sum::<DVec3>().try_normalize()
                && normals().any(|normal| normal.dot(mean) < SHARP)
            {
                all.add(Plane::through(point.into(), mean.into()), &[vertex as u32]);
            }
        }
        all
    }

    /// Makes `plane` support `vertices` too.
    pub fn add(&mut self, plane: Plane, vertices: &[u32]) {
        for &vertex in vertices {
            self.of_vertex[vertex as usize].push(self.planes.len() as u32);
        }
        self.planes.push(plane);
    }

    /// The largest distance from `point` to a plane of `vertex`.
    pub fn distance(&self, vertex: u32, point: DVec3) -> f64 {
        let planes = self.of_vertex[vertex as usize].iter();
        planes.map(|&plane| self.planes[plane as usize].distance(point)).fold(0.0, f64::max)
    }

    /// Keeps only `vertices`, which differ, in that order.
    pub fn retain(&mut self, vertices: &[u32]) {
        self.of_vertex =
            vertices.iter().map(|&at| std::mem::take(&mut self.of_vertex[at as usize])).collect();
    }

    /// Hands the planes of `removed` to `kept`.
    pub fn merge(&mut self, removed: u32, kept: u32) {
        let handed = std::mem::take(&mut self.of_vertex[removed as usize]);
        let planes = &mut self.of_vertex[kept as usize];
        planes.extend(handed);
        // The stable sort merges two rising runs in linear time.
        planes.sort();
        planes.dedup();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A pyramid without a base, whose tip is vertex 0.
    fn pyramid(height: f64) -> SupportingPlanes {
        let points = [DVec3::Z * height, DVec3::X, DVec3::Y, -DVec3::X, -DVec3::Y];
        SupportingPlanes::new(&points, &[[0, 1, 2], [0, 2, 3], [0, 3, 4], [0, 4, 1]])
    }

    #[test]
    fn a_needle_cannot_be_shortened_unnoticed() {
        assert!((pyramid(100.0).distance(0, DVec3::ZERO) - 100.0).abs() < 1e-9);
    }

    #[test]
    fn sliding_on_a_plane_is_free() {
        assert_eq!(pyramid(0.0).distance(0, DVec3::new(7.0, 3.0, 0.0)), 0.0);
    }

    #[test]
    fn a_vertex_inherits_planes() {
        let mut planes = pyramid(0.5);
        assert!(planes.distance(1, DVec3::X) < 1e-12);
        let expected = planes.distance(0, DVec3::X);
        planes.merge(0, 1);
        assert!(expected > 0.5 && planes.distance(1, DVec3::X) == expected);
    }
}
