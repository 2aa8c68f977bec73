use glam::{DMat3, DVec3};

use super::plane::mirror_planes;
use super::*;
use crate::connectivity::valence;
use crate::testing::shapes::{self, Random};
use crate::topology::CornerTable;
use crate::walk::Walk;

const SIDE: u32 = 20;
const PART: usize = (SIDE * SIDE) as usize;

/// Copies of one rough sheet of quads. `split` says for each quad of each copy which diagonal it has.
fn sheets(motions: &[(DMat3, DVec3)], mut split: impl FnMut(usize) -> bool) -> (Vec<Point>, Walk) {
    let mut random = Random::new(7);
    let mut rough = |k: u32| {
        let noise = DVec3::from(random.point().map(f64::from));
        (60.0 * (DVec3::new((k % SIDE).into(), (k / SIDE).into(), 0.0) + 0.6 * noise)).round()
    };
    let sheet: Vec<DVec3> = (0..SIDE * SIDE).map(&mut rough).collect();
    let (mut points, mut corners) = (Vec::new(), Vec::new());
    for (copy, &(matrix, shift)) in motions.iter().enumerate() {
        for k in (0..SIDE * (SIDE - 1)).filter(|k| k % SIDE != SIDE - 1) {
            let mut quad = [k, k + 1, k + SIDE + 1, k + SIDE].map(|k| k + points.len() as u32);
            quad.rotate_left(split(copy).into());
            if matrix.determinant() < 0.0 {
                quad.swap(1, 3);
            }
            corners.extend([0, 1, 2, 0, 2, 3].map(|place| quad[place]));
        }
        points.extend(
            sheet.iter().map(|&point| (matrix * point + shift + 5000.0).round().as_ivec3().to_array()),
        );
    }
    walked(&points, corners)
}

/// The walk over triangles, and their points in its order.
fn walked(points: &[Point], corners: Vec<u32>) -> (Vec<Point>, Walk) {
    let (_, order, walk) = valence::encode_walk(&CornerTable::new(corners, points.len()));
    (order.vertices.iter().map(|&vertex| points[vertex as usize]).collect(), walk)
}

/// Checks the round trip and every promise of `Fit`, and returns the fits and the size of the stream.
fn search(points: &[Point], walk: &Walk, effort: SearchEffort) -> (Vec<Fit>, usize) {
    let (twins, bytes) = encode(points, walk, effort);
    assert_eq!(decode(&bytes, walk).unwrap(), twins);
    let fit = |vertex: usize| {
        let twin = twins.of(vertex)?;
        let (guess, fit) = (twin.predict(points[..vertex][twin.source]), twin.fit());
        let error = (0..3).map(|axis| (guess[axis] - points[vertex][axis]).abs()).max().unwrap();
        assert!(fit == Fit::Loose || error <= fit as i32, "{fit:?} is off by {error}");
        Some(fit)
    };
    ((0..points.len()).filter_map(fit).collect(), bytes.len())
}

const STILL: (DMat3, DVec3) = (DMat3::IDENTITY, DVec3::ZERO);
const MIRROR: (DMat3, DVec3) = (DMat3::from_diagonal(DVec3::new(-1.0, 1.0, 1.0)), DVec3::ZERO);

#[test]
fn a_mirrored_part_is_exact_and_nearly_free() {
    let (points, walk) = sheets(&[STILL, MIRROR], |_| false);
    let (fits, size) = search(&points, &walk, SearchEffort::Quick);
    assert_eq!(fits, [Fit::Exact; PART]);
    assert!(size < 40, "{size} bytes");
}

#[test]
fn matching_survives_other_diagonals() {
    let mut random = Random::new(1);
    let all_flipped = sheets(&[STILL, MIRROR], |copy| copy == 1);
    let some_flipped = sheets(&[STILL, MIRROR], |_| random.below(2) == 1);
    for (points, walk) in [all_flipped, some_flipped] {
        let (fits, size) = search(&points, &walk, SearchEffort::Quick);
        assert_eq!(fits, [Fit::Exact; PART]);
        assert!(8 * size < 2 * PART, "{size} bytes");
    }
}

#[test]
fn turned_and_moved_parts_are_found_within_rounding() {
    let turn = DMat3::from_axis_angle(DVec3::new(1.0, 2.0, 3.0).normalize(), 0.7);
    let shift = DVec3::new(1500.3, 200.6, -900.1);
    let (points, walk) = sheets(&[(turn, DVec3::ZERO), (turn, shift), (-turn * turn, shift)], |_| false);
    for effort in [SearchEffort::Quick, SearchEffort::Thorough] {
        let (fits, size) = search(&points, &walk, effort);
        assert_eq!(fits.len(), 2 * PART);
        assert!(size < 72, "{size} bytes");
    }
}

#[test]
fn a_mesh_without_twins_has_an_empty_stream() {
    let (points, walk) = sheets(&[STILL], |_| false);
    assert_eq!(search(&points, &walk, SearchEffort::Thorough), (vec![], 0));
    assert!(decode(&[], &walk).unwrap().is_empty());
}

#[test]
fn symmetric_and_collapsed_shapes_round_trip_on_any_lattice() {
    for mesh in [shapes::torus(24, 12), shapes::sphere(3), shapes::tube(16, 9), shapes::sheet(9, 9)] {
        let bounds = mesh.positions.bounds();
        for bits in [0, 3, 14, 30] {
            let scale = f64::from(1 << bits) / bounds.longest_side();
            let place = |point: [f64; 3]| [0, 1, 2].map(|k| ((point[k] - bounds.min[k]) * scale) as i32);
            let points: Vec<Point> = mesh.positions.iter().map(place).collect();
            let (points, walk) = walked(&points, mesh.faces.indices().to_vec());
            search(&points, &walk, SearchEffort::Thorough);
        }
    }
}

#[test]
fn forged_streams_are_refused_or_give_earlier_twins() {
    let mut random = Random::new(2);
    let turn = DMat3::from_rotation_z(1.0);
    let (points, walk) = sheets(&[STILL, MIRROR, (turn, DVec3::ZERO)], |_| random.below(2) == 1);
    let valid = encode(&points, &walk, SearchEffort::Quick).1;
    for _ in 0..2000 {
        let mut bytes = valid.clone();
        bytes[random.below(valid.len())] = random.next() as u8;
        if let Ok(twins) = decode(&bytes, &walk) {
            for vertex in 0..points.len() {
                let guess = twins.of(vertex).map(|twin| twin.predict(points[..vertex][twin.source]));
                assert!(guess.is_none_or(|point| point.iter().all(|q| (0..=1 << 30).contains(q))));
            }
        }
    }
}

#[test]
fn a_mirror_plane_is_found_beside_parts_that_break_the_symmetry() {
    let mut random = Random::new(3);
    let half: Vec<[f32; 3]> = (0..3000).map(|_| random.point()).collect();
    let mirrored = half.iter().take(1000).map(|&[x, y, z]| [x, -0.5 - y, z]);
    let points: Vec<[f32; 3]> = half.iter().copied().chain(mirrored).chain([[f32::NAN; 3]]).collect();
    let [x, y, z] = mirror_planes(&points.into(), 1e-4);
    assert!(x.is_none() && z.is_none() && (y.unwrap() + 0.25).abs() < 1e-6);
}
