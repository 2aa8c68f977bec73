use glam::{I64Vec3, Vec3};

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
        let points: Vec<_> = triangles.iter().flatten().map(|p| (p.as_dvec3() + 1e9).to_array()).collect();
        let mesh = Mesh::new(points, (0..60).map(|t| [3 * t, 3 * t + 1, 3 * t + 2]).collect::<Vec<_>>());
        let pairs = (0..60).flat_map(|a| (a + 1..60).map(move |b| [a, b]));
        let wanted: Vec<[u32; 2]> =
            pairs.filter(|&[a, b]| cross_by_clipping(triangles[a as usize], triangles[b as usize])).collect();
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

#[test]
fn crowds_around_a_vertex_or_an_edge_miss_no_pair() {
    let mut random = Random::new(6);
    for round in 0..6 {
        // Coarse points give triangles that lie on each other, and that span nearly half a turn.
        let coarse = |point: [f32; 3]| (Vec3::from(point) * [5.0, 1000.0][round % 2]).floor().to_array();
        let points: Vec<_> = (0..200).map(|_| coarse(random.point())).collect();
        let mut among = |count: usize| random.below(count) as u32;
        let triangles: Vec<_> =
            (0..300).map(|_| [among(2), among([4, 200, 3][round % 3]), among(200)]).collect();
        let mesh = Mesh::new(points, triangles);
        let tree = Bvh::of(&mesh);
        let pairs = (0..300).flat_map(|a| (0..a).map(move |b| (a, b)));
        assert_eq!(
            crossings(&mesh).0,
            pairs.filter(|&(a, b)| cross(tree.corners(a), tree.corners(b))).count()
        );
    }
}

#[test]
fn a_large_fan_and_a_thick_book_have_no_crossings() {
    const COUNT: u32 = 20_000;
    let rim = (0..COUNT).map(|k| (f64::from(k) * 6.0 / f64::from(COUNT)).sin_cos()).map(|(y, x)| [x, y, 0.0]);
    let points: Vec<_> = rim.chain([[0.0, 0.0, 1.0], [0.0, 0.0, -1.0]]).collect();
    let shapes: [fn(u32) -> [u32; 3]; 3] =
        [|k| [0, k - 1, k], |k| [COUNT, k - 1, k], |k| [COUNT, COUNT + 1, k]];
    for triangle in shapes {
        assert_eq!(crossings(&Mesh::new(points.clone(), (2..COUNT).map(triangle).collect::<Vec<_>>())).0, 0);
    }
}
