//! Finds the nearest triangle, or point of a cloud, at every sample of one view.

use std::ops::Range;

use glam::{Vec2, Vec3};

use super::camera::Camera;
use crate::mesh::{Mesh, NONE};
use crate::topology::triangulate::for_each_triangle;

/// Samples along the side of a pixel.
const SUPERSAMPLING: usize = 3;
/// The most samples that one view fills, overdraw included. A pile of large faces gets fewer samples
/// for each pixel, so that its picture takes seconds and not hours.
const SAMPLE_BUDGET: f64 = 1e9;

/// The triangles of a mesh.
pub(super) struct Triangles<'a> {
    pub mesh: &'a Mesh,
    /// The face and three corners of each triangle; empty if all faces are triangles.
    split: Vec<[u32; 4]>,
    count: usize,
}

impl<'a> Triangles<'a> {
    pub fn of(mesh: &'a Mesh) -> Self {
        let mut split = Vec::new();
        if mesh.faces.as_triangles().is_none() {
            for_each_triangle(mesh, |face, [a, b, c]| {
                split.push([face, a, b, c].map(|number| number as u32))
            });
        }
        Self { mesh, split, count: mesh.faces.triangle_count() }
    }

    /// Whether the mesh is drawn as points.
    pub fn is_cloud(&self) -> bool {
        self.count == 0
    }

    pub fn face(&self, triangle: usize) -> usize {
        self.split.get(triangle).map_or(triangle, |split| split[0] as usize)
    }

    #[inline]
    pub fn corners(&self, triangle: usize) -> [usize; 3] {
        match self.split.get(triangle) {
            Some(&[_, a, b, c]) => [a as usize, b as usize, c as usize],
            None => [3 * triangle, 3 * triangle + 1, 3 * triangle + 2],
        }
    }

    #[inline]
    pub fn vertices(&self, triangle: usize) -> [usize; 3] {
        self.corners(triangle).map(|corner| self.mesh.faces.indices()[corner] as usize)
    }
}

/// What one view sees. Lengths are in samples, whose centres have whole coordinates.
pub(super) struct Raster {
    /// The samples along a side.
    pub side: usize,
    /// The length of a pixel.
    pub pixel: f32,
    /// Where each vertex lands.
    pub points: Vec<Vec3>,
    pub depths: Vec<f32>,
    /// The triangle at each sample, or the vertex of a cloud, or [`NONE`].
    pub seen: Vec<u32>,
}

impl Raster {
    /// Draws `triangles` for a view of `size` pixels.
    pub fn new(triangles: &Triangles<'_>, camera: &Camera, size: usize) -> Self {
        let mut points: Vec<Vec3> =
            triangles.mesh.positions.iter().map(|point| camera.project(point)).collect();
        let areas =
            (0..triangles.count).map(|t| twice_area(triangles.vertices(t).map(|vertex| points[vertex])));
        let cover: f64 = areas.filter(|area| area.is_finite()).map(|area| 0.5 * f64::from(area.abs())).sum();
        let side = (SUPERSAMPLING * size).min((SAMPLE_BUDGET / cover).sqrt() as usize).max(16);
        points.iter_mut().for_each(|point| *point = *point * side as f32 - 0.5);
        let (depths, seen) = (vec![f32::INFINITY; side * side], vec![NONE; side * side]);
        let mut raster = Self { side, pixel: side as f32 / size as f32, points, depths, seen };
        if triangles.is_cloud() {
            raster.draw_cloud();
        }
        for triangle in 0..triangles.count {
            raster.draw_triangle(triangles.vertices(triangle).map(|v| raster.points[v]), triangle as u32);
        }
        raster
    }

    /// The rows or columns whose centres lie from `low` to `high`.
    #[inline]
    pub fn between(&self, low: f32, high: f32) -> Range<usize> {
        let (floor, end) = (low as u32, (high + 1.0) as u32);
        floor as usize + usize::from((floor as f32) < low)..(end as usize).min(self.side)
    }

    #[inline]
    fn draw_triangle(&mut self, corners: [Vec3; 3], triangle: u32) {
        let [a, b, c] = corners;
        let (min, max) = (a.min(b).min(c), a.max(b).max(c));
        let (rows, normal) = (self.between(min.y, max.y), (b - a).cross(c - a));
        if rows.is_empty() || normal.z == 0.0 || !normal.is_finite() {
            return;
        }
        let slope = -normal.truncate() / normal.z;
        // Both triangles of an edge follow it from its upper end, so rounding opens no crack between them.
        let edges = [(a, b), (b, c), (c, a)].map(|(from, to)| {
            let (top, bottom) = if from.y < to.y { (from, to) } else { (to, from) };
            (top, bottom.y, if top.y < bottom.y { (bottom.x - top.x) / (bottom.y - top.y) } else { 0.0 })
        });
        for row in rows {
            let (y, mut left, mut right) = (row as f32, f32::INFINITY, f32::NEG_INFINITY);
            for (top, bottom, lean) in edges {
                if top.y <= y && y <= bottom {
                    let x = top.x + (y - top.y) * lean;
                    (left, right) = (left.min(x), right.max(x));
                }
            }
            for column in self.between(left, right) {
                let depth = a.z + slope.dot(Vec2::new(column as f32 - a.x, y - a.y));
                self.put(row * self.side + column, depth.max(min.z).min(max.z), triangle);
            }
        }
    }

    fn draw_cloud(&mut self) {
        let spacing = self.side as f32 / (self.points.len() as f32).sqrt();
        let radius = (0.5 * spacing).clamp(0.4 * self.pixel, 2.5 * self.pixel);
        for vertex in 0..self.points.len() {
            let point = self.points[vertex];
            for sample in self.disc(point, radius) {
                self.put(sample, point.z, vertex as u32);
            }
        }
    }

    /// The samples within `radius` of `centre`.
    pub fn disc(&self, centre: Vec3, radius: f32) -> impl Iterator<Item = usize> + use<> {
        let [columns, rows] =
            [centre.x, centre.y].map(|middle| self.between(middle - radius, middle + radius));
        let side = self.side;
        rows.flat_map(move |row| columns.clone().map(move |column| (row, column))).filter_map(
            move |(row, column)| {
                let offset = Vec2::new(column as f32, row as f32) - centre.truncate();
                (offset.length_squared() <= radius * radius).then_some(row * side + column)
            },
        )
    }

    #[inline]
    fn put(&mut self, sample: usize, depth: f32, item: u32) {
        // Of two equal faces the later shows, which is the one that is marked as a duplicate.
        if depth <= self.depths[sample] {
            (self.depths[sample], self.seen[sample]) = (depth, item);
        }
    }
}

/// Twice the signed area of a triangle in the view.
pub(super) fn twice_area([a, b, c]: [Vec3; 3]) -> f32 {
    (b - a).truncate().perp_dot((c - a).truncate())
}
