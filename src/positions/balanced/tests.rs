use super::*;
use crate::connectivity::valence;
use crate::mesh::Mesh;
use crate::point::MAX_COORDINATE;
use crate::positions::fast;
use crate::testing::codecs::table;
use crate::testing::shapes::{self, Random};

/// The walk over a manifold, and its points in that order with `steps` to the longest side.
pub(super) fn walked(mesh: &Mesh, steps: f64) -> (Walk, Vec<Point>) {
    let (_, order, walk) = valence::encode_walk(&table(mesh));
    let places: Vec<_> = order.vertices.iter().map(|&vertex| mesh.positions.get(vertex as usize)).collect();
    let extreme = |pick: fn(f64, f64) -> f64| {
        [0, 1, 2].map(|axis| places.iter().map(|place| place[axis]).fold(f64::NAN, pick))
    };
    let (low, high) = (extreme(f64::min), extreme(f64::max));
    let side = (0..3).map(|axis| high[axis] - low[axis]).fold(0.0, f64::max);
    let point =
        |place: &[f64; 3]| [0, 1, 2].map(|axis| ((place[axis] - low[axis]) / side * steps).round() as i32);
    (walk, places.iter().map(point).collect())
}

/// In turn one with twins, one whose coordinates repeat, and one of noise.
fn any_kind(turn: u64, random: &mut Random) -> Mesh {
    let values: Vec<_> = (0..16).map(|_| random.point()).collect();
    match turn % 3 {
        0 => shapes::torus(16, 8),
        1 => lattice(16, 8, |column, row| [values[column][0], values[row][1], values[column * row % 5][2]]),
        _ => shapes::any_manifold(random),
    }
}

fn round_trip(walk: &Walk, points: &[Point]) -> Vec<u8> {
    let bytes = encode(walk, points).0;
    assert_eq!(decode(&bytes, walk).unwrap().0, points);
    bytes
}

fn fast_size(walk: &Walk, points: &[Point]) -> usize {
    fast::encode(points, &walk.stencils.iter().map(crate::walk::Stencil::parents).collect::<Vec<_>>()).len()
}

#[test]
fn points_come_back_on_every_lattice() {
    for seed in 0..93 {
        let mut random = Random::new(seed);
        let mesh = any_kind(seed, &mut random);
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
    // The pair is three times as wide as the part.
    let [one, both] =
        [(part.clone(), 5461.0), (shapes::joined(&[part, mirrored]), 16384.0)].map(|(mesh, steps)| {
            let (walk, points) = walked(&mesh, steps);
            round_trip(&walk, &points).len()
        });
    assert!(both < one + one / 8, "{both} bytes for two parts, {one} for one");
}

#[test]
fn damaged_streams_are_refused_or_give_every_point() {
    for seed in 0..30 {
        let mut random = Random::new(seed);
        let mesh = any_kind(seed, &mut random);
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
            }
        }
    }
}

#[test]
fn an_extruded_outline_pays_for_it_once() {
    let mut random = Random::new(3);
    let outline: Vec<_> = (0..200).map(|_| random.point()).collect();
    let heights: Vec<_> = (0..12).map(|_| random.unit()).collect();
    let place = |column: usize, row: usize| [outline[column][0], outline[column][1], heights[row]];
    let (walk, points) = walked(&lattice(200, 12, place), 16384.0);
    // The outline alone holds 700 bytes of noise, and its 2,400 vertices would hold 12,600.
    let size = round_trip(&walk, &points).len();
    assert!(size < 1700, "{size} bytes");
}

#[test]
fn coordinates_on_a_coarse_grid_cost_what_they_would_there() {
    let mut random = Random::new(4);
    let mut jitter = || random.below(40) as i32;
    let coarse: Vec<Point> =
        (0..4900).map(|k| [k % 70 * 9 + jitter(), k / 70 * 9 + jitter(), jitter()]).collect();
    let (walk, points) = walked(&lattice(70, 70, |column, row| [column as f32, row as f32, 0.0]), 69.0);
    let [on_grid, finer] = [1.0, 23.7].map(|scale| {
        let point =
            |&[x, y, _]: &Point| coarse[(70 * y + x) as usize].map(|part| (f64::from(part) * scale) as i32);
        round_trip(&walk, &points.iter().map(point).collect::<Vec<_>>()).len()
    });
    assert!(finer < on_grid + on_grid / 12, "{finer} bytes against {on_grid}");
}

/// A sheet of triangles with a vertex at `place(column, row)`.
fn lattice(columns: usize, rows: usize, place: impl Fn(usize, usize) -> [f32; 3]) -> Mesh {
    let points: Vec<_> = (0..columns * rows).map(|k| place(k % columns, k / columns)).collect();
    let cells = (0..columns * (rows - 1))
        .filter(|k| k % columns + 1 < columns)
        .map(|k| (k as u32, (k + columns) as u32));
    Mesh::new(
        points,
        cells.flat_map(|(low, high)| [[low, low + 1, high], [high, low + 1, high + 1]]).collect::<Vec<_>>(),
    )
}
