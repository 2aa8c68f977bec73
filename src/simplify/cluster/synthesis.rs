//! The point that stands for each cluster. It never leaves its cell.

use glam::{DVec3, UVec3, Vec3A, Vec4, Vec4Swizzles};

use super::elimination::Survivors;
use super::grid::{Cloud, Clusters, Grid};
use crate::cpu;
use crate::quadric::solve_symmetric;
use crate::simplify::triangulation::Triangulation;

/// The spring that ties a representative to the mean of its cluster, as a share of the planes' weight.
const STIFFNESS: f64 = 0.003;
/// The share of the bulge over a new triangle by which its corners rise: a paraboloid's mean over a
/// triangle is three quarters of its height at the middle.
const LIFT: f32 = 0.75;

/// A quadric and a mean, in fine cells from `corner`. Single precision is enough so near to the origin.
#[derive(Clone, Copy)]
struct Sums {
    corner: Vec3A,
    /// The rows of the normal equations, each with its right side.
    rows: [Vec4; 3],
    /// The weighted sum of the points, and of the weights.
    mass: Vec4,
}

/// The points that are nearest to the planes of their clusters' triangles (Lindstrom, 2000).
pub(super) fn by_quadrics(
    source: &Triangulation,
    cloud: &Cloud,
    grid: Grid,
    clusters: &Clusters,
    survivors: &Survivors,
) -> Vec<DVec3> {
    let empty = |first: UVec3| Sums { corner: first.as_vec3a(), rows: [Vec4::ZERO; 3], mass: Vec4::ZERO };
    let firsts = clusters.cells.iter().copied().chain(clusters.loners.iter().map(|_| UVec3::ZERO));
    let mut sums: Vec<Sums> = firsts.map(empty).collect();
    let (points, scale) = (cloud.points.as_slice(), grid.scale());
    cpu::vectorized(
        #[inline(always)]
        || {
            for &triangle @ [a, b, c] in source.triangles.iter() {
                let corners =
                    [points[a as usize] * scale, points[b as usize] * scale, points[c as usize] * scale];
                let cross = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
                // A triangle without area still draws the mean to its corners.
                let area = cross.length() + 1e-18;
                let normal = cross / area;
                for (corner, cluster) in corners.into_iter().zip(clusters.of_triangle(triangle)) {
                    let sums = &mut sums[cluster as usize];
                    let local = corner - sums.corner;
                    let plane = cross.extend(cross.dot(local));
                    sums.rows[0] += plane * normal.x;
                    sums.rows[1] += plane * normal.y;
                    sums.rows[2] += plane * normal.z;
                    sums.mass += local.extend(1.0) * area;
                }
            }
        },
    );
    let mut best: Vec<Vec3A> = sums.iter().map(Sums::best_point).collect();
    let confine = |point: Vec3A, first: UVec3| point.max(Vec3A::ZERO).min(grid.widths(first).as_vec3a());
    best.iter_mut().zip(&clusters.cells).for_each(|(point, &first)| *point = confine(*point, first));
    for (point, &vertex) in best[clusters.cells.len()..].iter_mut().zip(&clusters.loners) {
        *point = points[vertex as usize] * scale;
    }

    // A surviving triangle began where three cells meet, which is near its new middle. So it knows how far
    // the surface bulges there, and the corners move to share that.
    let mut lifts = vec![Vec4::ZERO; best.len()];
    for (triangle, &origin) in survivors.triangles.iter().zip(&survivors.origins) {
        let base = sums[triangle[0] as usize].corner;
        let new = |k: usize| sums[triangle[k] as usize].corner - base + best[triangle[k] as usize];
        let old = |k: usize| points[source.triangles[origin as usize][k] as usize] * scale - base;
        let (a, b, c) = (new(0), new(1), new(2));
        let cross = (b - a).cross(c - a);
        let area = cross.length() + 1e-18;
        let height = cross.dot((old(0) + old(1) + old(2)) / 3.0 - a) / area;
        let lift = (cross * height).extend(area);
        triangle.iter().for_each(|&cluster| lifts[cluster as usize] += lift);
    }

    let cell_size = cloud.side / f64::from(scale);
    let in_cells = best.iter().zip(lifts).zip(&clusters.cells).map(|((&point, lift), &first)| {
        let local = confine(point + Vec3A::from_vec4(lift) * (LIFT / (lift.w + 1e-18)), first);
        (cloud.min + (first.as_dvec3() + local.as_dvec3()) * cell_size).min(cloud.max)
    });
    let loners = clusters.loners.iter().map(|&vertex| source.mesh.positions.get(vertex as usize).into());
    in_cells.chain(loners).collect()
}

impl Sums {
    #[inline(always)]
    fn best_point(&self) -> Vec3A {
        let weight = f64::from(self.mass.w) + 1e-100;
        let mean = self.mass.xyz().as_dvec3() / weight;
        let [x, y, z] = self.rows.map(|row| row.as_dvec4());
        let pull = DVec3::new(x.w - x.xyz().dot(mean), y.w - y.xyz().dot(mean), z.w - z.xyz().dot(mean));
        let diagonal = DVec3::new(x.x, y.y, z.z) + STIFFNESS * weight;
        (mean + DVec3::from(solve_symmetric(diagonal.into(), [x.y, y.z, z.x].into(), pull.into()))).as_vec3a()
    }
}

/// The vertices that are nearest to the means of their clusters, weighted by grade.
pub(super) fn by_grades(source: &Triangulation, clusters: &Clusters) -> Vec<DVec3> {
    let positions = &source.mesh.positions;
    let mut sums = vec![(DVec3::ZERO, 0.0); clusters.len()];
    for ((point, grade), &cluster) in positions.iter().zip(grades(source)).zip(&clusters.of_vertex) {
        let (mean, weight) = &mut sums[cluster as usize];
        if grade > 0.0 {
            *weight += grade;
            *mean += (DVec3::from(point) - *mean) * (grade / *weight);
        }
    }
    let means: Vec<DVec3> = sums.iter().map(|sum| sum.0).collect();
    nearest_vertices(source, clusters, &means)
        .iter()
        .map(|&vertex| positions.get(vertex as usize).into())
        .collect()
}

/// For each cluster, the vertex of a triangle in it that is nearest to its point.
pub(super) fn nearest_vertices(source: &Triangulation, clusters: &Clusters, points: &[DVec3]) -> Vec<u32> {
    let mut is_used = vec![false; clusters.of_vertex.len()];
    source.triangles.as_flattened().iter().for_each(|&vertex| is_used[vertex as usize] = true);
    let mut nearest = vec![(f64::INFINITY, 0); clusters.len()];
    for (vertex, point) in source.mesh.positions.iter().enumerate().filter(|&(vertex, _)| is_used[vertex]) {
        let cluster = clusters.of_vertex[vertex] as usize;
        let distance = points[cluster].distance_squared(point.into());
        if distance < nearest[cluster].0 {
            nearest[cluster] = (distance, vertex as u32);
        }
    }
    nearest.into_iter().map(|(_, vertex)| vertex).collect()
}

/// How much each vertex matters to the eye: more if its faces are large, and more if the widest angle
/// between its edges is narrow, since it is then often on the silhouette. Unused vertices have 0.
fn grades(source: &Triangulation) -> Vec<f64> {
    let point = |vertex: u32| DVec3::from(source.mesh.positions.get(vertex as usize));
    let count = source.mesh.positions.len();
    let for_each_edge = |visit: &mut dyn FnMut(usize, Vec3A)| {
        for [from, to] in source.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]) {
            if let Some(direction) = (point(to) - point(from)).try_normalize() {
                visit(from as usize, direction.as_vec3a());
                visit(to as usize, -direction.as_vec3a());
            }
        }
    };
    // Trying all pairs of edges is quadratic in the valence. The edge furthest from their mean, and the
    // edge furthest from that one, are the widest pair or close to it.
    let furthest_from = |directions: &[Vec3A]| {
        let mut furthest = vec![(f32::INFINITY, Vec3A::ZERO); count];
        for_each_edge(&mut |vertex, direction| {
            let cosine = direction.dot(directions[vertex]);
            if cosine < furthest[vertex].0 {
                furthest[vertex] = (cosine, direction);
            }
        });
        furthest.into_iter().map(|(_, direction)| direction).collect::<Vec<_>>()
    };
    let mut means = vec![Vec3A::ZERO; count];
    for_each_edge(&mut |vertex, direction| means[vertex] += direction);
    let first = furthest_from(&means);
    let second = furthest_from(&first);

    let mut grades = vec![0.0; count];
    for triangle in source.triangles.iter() {
        let [a, b, c] = triangle.map(point);
        let area = (b - a).cross(c - a).length() + 1e-200;
        triangle.iter().for_each(|&vertex| grades[vertex as usize] += area);
    }
    // The chord stands in for the angle, which would need a function that differs between systems.
    let chords = first.iter().zip(&second).map(|(a, b)| f64::from(a.distance(*b)));
    grades.iter().zip(chords).map(|(area, chord)| area / chord.max(0.01)).collect()
}
