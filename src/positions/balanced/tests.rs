use super::*;
use crate::connectivity::valence;
use crate::mesh::Mesh;
use crate::positions::fast;
use crate::testing::codecs::table;
use crate::testing::shapes::{self, Random};

/// The walk over a manifold, and its points in that order with `steps` to the longest side.
pub(super) fn walked(mesh: &Mesh, steps: f64) -> (Walk, Vec<Point>) {
    let (_, order, walk) = valence::encode_walk(&table(mesh));
    let places: Vec<_> = order.vertices.iter().map(|&vertex| mesh.positions.get(vertex as usize)).collect();
    let reach = places.as_flattened().iter().fold(0.0, |reach: f64, coordinate| reach.max(coordinate.abs()));
    let point =
        |place: &[f64; 3]| place.map(|coordinate| ((coordinate / reach + 1.0) * steps / 2.0).round() as i32);
    (walk, places.iter().map(point).collect())
}

fn round_trip(walk: &Walk, points: &[Point]) -> Vec<u8> {
    let bytes = encode(walk, points).0;
    assert_eq!(decode(&bytes, walk).unwrap().0, points);
    bytes
}

fn fast_size(walk: &Walk, points: &[Point]) -> usize {
    fast::encode(points, &walk.stencils.iter().map(valence::Stencil::parents).collect::<Vec<_>>()).len()
}

#[test]
fn points_come_back_on_every_lattice() {
    for seed in 0..124 {
        let mut random = Random::new(seed);
        let mesh = if seed % 4 == 0 { shapes::torus(20, 12) } else { shapes::any_manifold(&mut random) };
        let (walk, points) = walked(&mesh, f64::from(1 << (seed % 31)));
        round_trip(&walk, &points);
    }
}

#[test]
fn the_largest_residuals_come_back() {
    let mut random = Random::new(1);
    let (walk, mut points) = walked(&shapes::sphere(3), 1000.0);
    for share in [200, 10, 1] {
        for coordinate in points.as_flattened_mut() {
            if random.below(share) == 0 {
                *coordinate = [0, MAX_COORDINATE][random.below(2)];
            }
        }
        round_trip(&walk, &points);
    }
}

#[test]
fn a_smooth_surface_takes_far_less_than_by_parallelograms() {
    let mesh = shapes::quads(60, 60, [false; 2], |u, v| {
        [u + 0.3 * u * v, v + 0.2 * u * u * v, (5.0 * u * v + v).sin()]
    });
    let (walk, points) = walked(&shapes::fanned(&mesh), 1e5);
    let (size, fast_size) = (round_trip(&walk, &points).len(), fast_size(&walk, &points));
    assert!(size * 10 < fast_size * 8, "{size} bytes against {fast_size}");
}

#[test]
fn a_mirrored_copy_is_nearly_free() {
    let mut random = Random::new(2);
    let part = shapes::sphere(3);
    let rough: Vec<_> = (0..part.positions.len())
        .map(|vertex| {
            part.positions.get(vertex).map(|coordinate| coordinate as f32 + 2.0 + 0.05 * random.unit())
        })
        .collect();
    let triangles = part.faces.as_triangles().unwrap();
    let mirrored = Mesh::new(
        rough.iter().map(|&[x, y, z]| [-x, y, z]).collect::<Vec<_>>(),
        triangles.iter().map(|&[a, b, c]| [a, c, b]).collect::<Vec<_>>(),
    );
    let part = Mesh::new(rough, triangles.to_vec());
    let [one, both] = [part.clone(), shapes::joined(&[part, mirrored])].map(|mesh| {
        let (walk, points) = walked(&mesh, 16384.0);
        round_trip(&walk, &points).len()
    });
    assert!(both < one + one / 8, "{both} bytes for two parts, {one} for one");
}

#[test]
fn damaged_streams_are_refused_or_stay_on_the_lattice() {
    for seed in 0..30 {
        let mut random = Random::new(seed);
        let mesh = if seed % 2 == 0 { shapes::torus(12, 8) } else { shapes::any_manifold(&mut random) };
        let (walk, points) = walked(&mesh, f64::from(1 << seed));
        let bytes = encode(&walk, &points).0;
        for _ in 0..20 {
            let (mut bytes, at) = (bytes.clone(), random.below(bytes.len()));
            match random.below(3) {
                0 => bytes.truncate(at),
                1 => bytes[at] ^= 1 << random.below(8),
                _ => bytes[at..].fill_with(|| random.next() as u8),
            }
            if let Ok((decoded, _)) = decode(&bytes, &walk) {
                assert_eq!(decoded.len(), points.len());
                assert!(
                    decoded.as_flattened().iter().all(|coordinate| (0..=MAX_COORDINATE).contains(coordinate))
                );
            }
        }
    }
}
