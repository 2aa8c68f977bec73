use xxhash_rust::xxh3::xxh3_64;

use super::*;
use crate::connectivity::valence;
use crate::mesh::Mesh;
use crate::positions::{MAX_COORDINATE, balanced};
use crate::testing::codecs::table;
use crate::testing::shapes::{self, Random};
use crate::walk::Walk;

/// The walk over `mesh`, and `place` of each of its vertices in that order.
fn walked(mesh: &Mesh, mut place: impl FnMut(u32) -> Point) -> (Walk, Vec<Point>) {
    let (_, order, walk) = valence::encode_walk(&table(mesh));
    (walk, order.vertices.iter().map(|&vertex| place(vertex)).collect())
}

/// A sheet of 24 by 24 vertices, placed by column and row without any floating point.
fn sheet(mut place: impl FnMut(i32, i32) -> Point) -> (Walk, Vec<Point>) {
    let mesh = shapes::fanned(&shapes::quads(24, 24, [false; 2], |_, _| [0.0; 3]));
    walked(&mesh, |vertex| place(vertex as i32 % 24, vertex as i32 / 24))
}

fn round_trip(walk: &Walk, points: &[Point]) -> Vec<u8> {
    let (bytes, twins) = encode(walk, points);
    assert_eq!(decode(&bytes, walk), Ok((points.to_vec(), twins)));
    bytes
}

/// Both sets of networks, whichever would win, with histograms and twins.
fn each_stream(walk: &Walk, points: &[Point]) -> (Twins, [Vec<u8>; 2]) {
    let (connectivity, twins) =
        (Connectivity::new(&walk.table), twins::encode(points, walk, SearchEffort::Thorough).0);
    let mut free = Free::start(&connectivity, &twins, [0, 1, MAX_STRENGTH]);
    let mut aligned = Aligned::start(&connectivity, &twins, [0, 1, MAX_STRENGTH]);
    free.encode(0..points.len(), points);
    aligned.encode(0..points.len(), points);
    let streams = [free.models.coder.finish(), aligned.models.coder.finish()];
    (twins, streams)
}

fn hills(random: &mut Random) -> (Walk, Vec<Point>) {
    sheet(|u, v| {
        let [x, y] = [200 * u + 31 * v, 190 * v + 7 * u].map(|at| at + random.below(90) as i32);
        [x, y, 9000 + (x * x - 2 * y * y + x * y) / 20_000]
    })
}

#[test]
fn the_weights_fill_the_networks_within_their_limit() {
    assert_eq!(WEIGHTS.len(), FREE_BYTES + 3 * Model::<ALIGNED_INPUTS, WITH_CANDIDATES>::STORED_BYTES);
    assert!(WEIGHTS.len() < 64 << 10);
}

/// Debug builds check every sum for overflow.
#[test]
fn any_points_on_any_manifold_round_trip() {
    for seed in 0..12 {
        let mut random = Random::new(seed);
        let mesh = shapes::any_manifold(&mut random);
        let mut coordinate = || match seed % 6 {
            0 => 77,
            1 => random.below(3) as i32,
            2 => random.below(2) as i32 * MAX_COORDINATE,
            3 => random.below(1 << 30) as i32,
            4 => (random.below(1 << 30) >> random.below(31)) as i32,
            _ => random.below(4) as i32 + if random.below(40) == 0 { MAX_COORDINATE - 3 } else { 0 },
        };
        let (walk, points) = walked(&mesh, |_| [coordinate(), coordinate(), coordinate()]);
        let (twins, streams) = each_stream(&walk, &points);
        for stream in streams {
            assert_eq!(decode_points(&stream, &walk.table, &twins).as_ref(), Ok(&points), "seed {seed}");
        }
    }
}

#[test]
fn a_smooth_surface_takes_less_than_at_level_balanced() {
    let (walk, points) = hills(&mut Random::new(1));
    assert!(round_trip(&walk, &points).len() < balanced::encode(&walk, &points).0.len());
}

#[test]
fn an_uneven_lattice_costs_little_more_than_its_heights() {
    let mut random = Random::new(2);
    let lines: Vec<i32> = (0..24).map(|k| 300 * k + random.below(250) as i32).collect();
    let (walk, points) = sheet(|u, v| [lines[u as usize], random.below(16) as i32, lines[v as usize]]);
    let bits = 8 * round_trip(&walk, &points).len();
    assert!(bits < 8 * points.len(), "{bits} bits for {} heights of 4 bits", points.len());
}

#[test]
fn a_histogram_is_used_where_values_are_sparse() {
    let mut random = Random::new(3);
    assert_ne!(histogram::best_strength((0..3000).map(|_| random.below(500) as i32 * 11)), 0);
    assert_eq!(histogram::best_strength((0..3000).map(|_| random.below(5500) as i32)), 0);
}

/// These bytes are the format. They are the same in every build, with vector code or without.
#[test]
fn the_bytes_are_pinned() {
    let (walk, points) = hills(&mut Random::new(4));
    let hashes = each_stream(&walk, &points).1.map(|stream| xxh3_64(&stream));
    assert_eq!(hashes, [5_914_119_520_831_107_801, 10_161_659_748_369_283_728]);
}

#[test]
fn forged_streams_are_refused_or_stay_on_the_lattice() {
    let mut random = Random::new(5);
    let mesh = shapes::torus(8, 6);
    let (mut walk, points) =
        walked(&mesh, |vertex| mesh.positions.get(vertex as usize).map(|x| (x * 1e8 + 5e8) as i32));
    let (twins, streams) = each_stream(&walk, &points);
    for round in 0..120 {
        let mut bytes = streams[round % 2].clone();
        let at = random.below(bytes.len());
        bytes[at..]
            .iter_mut()
            .take(1 << random.below(8))
            .for_each(|byte| *byte = [0, 255, random.next() as u8][round % 3]);
        if round >= 60 {
            let corners = walk.table.vertices.len();
            walk.table.opposites[random.below(corners)] = random.below(corners) as u32;
            walk.table.vertices[random.below(corners)] = random.below(points.len()) as u32;
        }
        if let Ok(decoded) = decode_points(&bytes, &walk.table, &twins) {
            assert!(decoded.as_flattened().iter().all(|value| (0..=MAX_COORDINATE).contains(value)));
        }
    }
}
