//! Finds the vertices that lie at exactly the same point.

use std::hash::{BuildHasher, RandomState};

use super::buckets::{Buckets, blocks};
use crate::mesh::Positions;
use crate::parallel;

const BUCKET_SIZE: usize = 1 << 13;

/// For each vertex, the first one at the same point; empty if no two share a point. The two zeros are
/// equal, and a point that is not finite equals no other.
pub(crate) fn first_at_same_point(positions: &Positions) -> Vec<u32> {
    let repeats = match positions {
        Positions::F32(points) => repeats(points),
        Positions::F64(points) => repeats(points),
    };
    if repeats.iter().all(Vec::is_empty) {
        return Vec::new();
    }
    let mut firsts: Vec<u32> = (0..positions.len() as u32).collect();
    repeats.iter().flatten().for_each(|&[vertex, first]| firsts[vertex as usize] = first);
    firsts
}

/// Lists of a vertex and the first at its point.
fn repeats<T: Copy + PartialEq + Into<f64> + Sync>(points: &[[T; 3]]) -> Vec<Vec<[u32; 2]>> {
    // The outcome does not depend on the seed, which only keeps a file from aiming at collisions.
    let seed = RandomState::new().hash_one(0);
    let bucket_count = points.len().div_ceil(BUCKET_SIZE).min(1 << 10);
    let buckets = Buckets::new(points.len(), bucket_count, |vertices| {
        (vertices.start as u32..).zip(&points[vertices]).filter_map(|(vertex, point)| {
            let point: [f64; 3] = point.map(Into::into);
            let hash = point.iter().fold(seed, |hash, x| mix(hash ^ (x + 0.0).to_bits()));
            let bucket = ((hash >> 32) * bucket_count as u64) >> 32;
            point.iter().all(|x| x.is_finite()).then_some((bucket as usize, [hash as u32, vertex + 1]))
        })
    });
    let groups = blocks(points.len()).count();
    parallel::map(0..groups, |group| {
        let (mut table, mut repeats) = (Vec::new(), Vec::new());
        for bucket in (group..bucket_count).step_by(groups) {
            let length: usize = buckets.runs(bucket).map(<[_]>::len).sum();
            // A sparse table makes the first probe nearly always the last.
            let mask = (length * if length < 4 * BUCKET_SIZE { 4 } else { 2 }).next_power_of_two() - 1;
            table.clear();
            table.resize(mask + 1, [0u32; 2]);
            for &[hash, number] in buckets.runs(bucket).flatten() {
                let mut slot = hash as usize & mask;
                let same = |[other_hash, other]: [u32; 2]| {
                    other_hash == hash && points[other as usize - 1] == points[number as usize - 1]
                };
                while table[slot][1] != 0 && !same(table[slot]) {
                    slot = (slot + 1) & mask;
                }
                match table[slot][1] {
                    0 => table[slot] = [hash, number],
                    first => repeats.push([number - 1, first - 1]),
                }
            }
        }
        repeats
    })
}

#[inline]
fn mix(value: u64) -> u64 {
    let product = u128::from(value) * 0x9E37_79B9_7F4A_7C15;
    product as u64 ^ (product >> 64) as u64
}
