//! Pairs of triangles that cross, decided by Shewchuk's exact predicates.
//!
//! Two triangles cross if they have a common point beyond the corners, or the edge, that they share.
//! Corners are shared by position, so an unwelded seam is no crossing. Triangles without area are left out.

use glam::DVec3;
use robust::{Coord, Coord3D};

use super::bvh::Bvh;
use crate::mesh::Mesh;

/// A pile of faces has quadratically many crossings. All are counted, but a task lists no more than this.
const MOST_LISTED: usize = 1 << 14;

type Triangle = [DVec3; 3];

/// The number of pairs of triangles that cross, and the pairs of faces that they belong to, rising.
pub(crate) fn crossings(mesh: &Mesh) -> (usize, Vec<[u32; 2]>) {
    let tree = Bvh::of(mesh);
    let found = tree.fold_near_pairs(|(count, pairs): &mut (usize, Vec<[u32; 2]>), a, b| {
        if cross(tree.corners(a), tree.corners(b)) {
            *count += 1;
            pairs.extend((*count <= MOST_LISTED).then_some([a.min(b), a.max(b)]));
        }
    });
    let count = found.iter().map(|task| task.0).sum();
    let mut pairs: Vec<[u32; 2]> = found.into_iter().flat_map(|task| task.1).collect();
    if mesh.faces.as_triangles().is_none() && count > 0 {
        let owners =
            (0..).zip(mesh.faces.iter()).flat_map(|(number, face)| (2..face.len()).map(move |_| number));
        let owners: Vec<u32> = owners.collect();
        pairs.as_flattened_mut().iter_mut().for_each(|triangle| *triangle = owners[*triangle as usize]);
    }
    pairs.sort_unstable();
    pairs.dedup();
    (count, pairs)
}

/// Whether three points lie exactly on one line.
pub(crate) fn is_flat(triangle: Triangle) -> bool {
    (0..3).all(|axis| turn(axis, triangle) == 0)
}

fn cross(mut first: Triangle, mut second: Triangle) -> bool {
    // Shared corners move to the front of both.
    let mut shared = 0;
    for corner in 0..3 {
        if let Some(other) = (shared..3).find(|&other| second[other] == first[corner]) {
            first.swap(shared, corner);
            second.swap(shared, other);
            shared += 1;
        }
    }
    let meet = match shared {
        3 => true,
        2 => {
            // Only triangles folded flat onto each other meet beyond their edge.
            let same_side = |axis| turn(axis, first) == turn(axis, second);
            (0..3).all(same_side) && side(first, second[2]) == 0
        }
        _ => {
            let sides = |plane: Triangle, points: Triangle| {
                let sides = [0, 1, 2].map(|k| if k < shared { 0 } else { side(plane, points[k]) });
                (sides[2] == 0 || sides[shared..].iter().any(|&side| side != sides[2])).then_some(sides)
            };
            let Some(of_second) = sides(first, second) else { return false };
            let Some(of_first) = sides(second, first) else { return false };
            // What the two have in common is convex, and ends on an edge of one of them. From a shared
            // corner it can only end on an edge opposite that corner.
            let edges: &[[usize; 2]] = if shared == 1 { &[[1, 2]] } else { &[[1, 2], [2, 0], [0, 1]] };
            edges.iter().any(|&[p, q]| {
                segment_meets([first[p], first[q]], [of_first[p], of_first[q]], second)
                    || segment_meets([second[p], second[q]], [of_second[p], of_second[q]], first)
            })
        }
    };
    meet && !is_flat(first) && !is_flat(second)
}

/// Whether a segment, whose ends are on these `sides` of a triangle's plane, has a point in the triangle.
fn segment_meets([p, q]: [DVec3; 2], sides: [i8; 2], triangle: Triangle) -> bool {
    let [a, b, c] = triangle;
    let edges = [[a, b], [b, c], [c, a]];
    if sides[0] != sides[1] {
        let around = edges.map(|[from, to]| side([p, q, from], to));
        return !(around.contains(&1) && around.contains(&-1));
    }
    if sides[0] != 0 {
        return false;
    }
    // In one plane, they are apart only if the line through an edge or through the segment parts them.
    (0..3).map(|axis| (axis, turn(axis, triangle))).find(|&(_, inside)| inside != 0).is_some_and(
        |(axis, inside)| {
            let outside =
                |&[from, to]: &[DVec3; 2]| [p, q].iter().all(|&end| turn(axis, [from, to, end]) == -inside);
            !edges.iter().any(outside)
                && triangle.map(|corner| turn(axis, [p, q, corner])).iter().sum::<i8>().abs() < 3
        },
    )
}

/// The side of a triangle's plane that a point is on: -1, 0 or 1.
#[inline]
fn side([a, b, c]: Triangle, point: DVec3) -> i8 {
    let space = |DVec3 { x, y, z }| Coord3D { x, y, z };
    sign(robust::orient3d(space(a), space(b), space(c), space(point)))
}

/// The way that three points turn when seen along an axis: -1, 0 or 1.
#[inline]
fn turn(axis: usize, [a, b, c]: Triangle) -> i8 {
    let plane = |point: DVec3| Coord { x: point[(axis + 1) % 3], y: point[(axis + 2) % 3] };
    sign(robust::orient2d(plane(a), plane(b), plane(c)))
}

fn sign(value: f64) -> i8 {
    i8::from(value > 0.0) - i8::from(value < 0.0)
}

#[cfg(test)]
mod tests {
    use glam::I64Vec3;

    use super::*;
    use crate::testing::shapes::{self, Random};

    /// A second method, in whole numbers: clips one triangle by the five half-spaces that make up the other,
    /// and looks for a point that is left beyond what they share. Points are fractions with a weight.
    fn cross_by_clipping(first: [I64Vec3; 3], second: [I64Vec3; 3]) -> bool {
        let normal = |[a, b, c]: [I64Vec3; 3]| (b - a).cross(c - a);
        if normal(first) == I64Vec3::ZERO || normal(second) == I64Vec3::ZERO {
            return false;
        }
        let mut planes = vec![(normal(second), second[0]), (-normal(second), second[0])];
        planes.extend((0..3).map(|k| (normal(second).cross(second[(k + 1) % 3] - second[k]), second[k])));
        let mut left: Vec<(I64Vec3, i64)> = first.iter().map(|&point| (point, 1)).collect();
        for (inwards, base) in planes {
            let height = |(point, weight): (I64Vec3, i64)| inwards.dot(point - base * weight);
            let old = std::mem::take(&mut left);
            for (&p, &q) in old.iter().zip(old.iter().cycle().skip(1)) {
                left.extend((height(p) >= 0).then_some(p));
                if height(p).signum() * height(q).signum() < 0 {
                    let (u, v) = (height(q).abs(), height(p).abs());
                    let (point, weight) = (p.0 * u + q.0 * v, p.1 * u + q.1 * v);
                    let common = point.to_array().into_iter().fold(weight, greatest_divisor);
                    left.push((point / common, weight / common));
                }
            }
        }
        let shared: Vec<_> = first.into_iter().filter(|point| second.contains(point)).collect();
        left.iter().any(|&(point, weight)| match shared[..] {
            [a] => point != a * weight,
            [a, b] => (point - a * weight).cross(b - a) != I64Vec3::ZERO,
            _ => true,
        })
    }

    fn greatest_divisor(a: i64, b: i64) -> i64 {
        if b == 0 { a.abs() } else { greatest_divisor(b, a % b) }
    }

    #[test]
    fn crossings_on_a_coarse_lattice_equal_those_of_brute_force() {
        let mut random = Random::new(4);
        for round in 0..60 {
            let (size, spread) = ([[3, 3, 3], [4, 4, 1], [6, 6, 6], [2, 5, 2]][round % 4], 1 + round / 12);
            let mut triangle = || {
                let base = I64Vec3::from([spread, spread, 1].map(|count| random.below(count) as i64));
                [(); 3].map(|()| base + I64Vec3::from(size.map(|count| random.below(count) as i64)))
            };
            let triangles: Vec<_> = (0..60).map(|_| triangle()).collect();
            let points: Vec<_> =
                triangles.iter().flatten().map(|p| (p.as_dvec3() + 1e9).to_array()).collect();
            let mesh = Mesh::new(points, (0..60).map(|t| [3 * t, 3 * t + 1, 3 * t + 2]).collect::<Vec<_>>());
            let pairs = (0..60).flat_map(|a| (a + 1..60).map(move |b| [a, b]));
            let wanted: Vec<[u32; 2]> = pairs
                .filter(|&[a, b]| cross_by_clipping(triangles[a as usize], triangles[b as usize]))
                .collect();
            assert_eq!(crossings(&mesh), (wanted.len(), wanted));
        }
    }

    #[test]
    fn the_tree_misses_no_pair_of_any_polygons() {
        let mut random = Random::new(5);
        for _ in 0..20 {
            let mesh = shapes::soup(&mut random, true);
            let tree = Bvh::of(&mesh);
            let pairs = (0..tree.triangles().len() as u32).flat_map(|a| (0..a).map(move |b| (a, b)));
            assert_eq!(
                crossings(&mesh).0,
                pairs.filter(|&(a, b)| cross(tree.corners(a), tree.corners(b))).count()
            );
        }
    }

    #[test]
    fn neighbours_do_not_cross_whether_flat_or_curved() {
        let flat = shapes::quads(9, 9, [false; 2], |u, v| [u, v, u + v]);
        for mesh in [flat, shapes::sphere(3), shapes::torus(12, 7)] {
            assert_eq!(crossings(&mesh).0, 0);
        }
    }
}
