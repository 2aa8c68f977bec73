//! Finds the vertices to weld: those that meet where two borders run along each other.

use foldhash::HashMap;

use crate::mesh::{Faces, Positions};
use crate::topology::union_find::UnionFind;

/// Welding must spare at least this many vertices, and one in so many, to pay.
const FEWEST_SPARED: usize = 12;
const SPARED_ONE_IN: usize = 200;

/// For each vertex, the lowest that it becomes one with, unless that spares too few beside the `cost` of
/// welding, in vertices.
pub(crate) fn sew(faces: &Faces, positions: &Positions, cost: usize) -> Option<Vec<u32>> {
    let enough = FEWEST_SPARED.max(positions.len() / SPARED_ONE_IN);
    let spared = |leaders: &[u32]| (0..).zip(leaders).filter(|&(vertex, &leader)| vertex != leader).count();
    if faces.is_empty() || positions.len() > 1 << 15 && repeats_in_sample(positions) < enough / 2 {
        return None;
    }
    let places = first_at_same_place(positions);
    if spared(&places) < enough {
        return None;
    }
    let leaders = join_borders(faces, &places);
    (spared(&leaders) >= enough + cost).then_some(leaders)
}

#[inline(always)]
fn for_each_edge(faces: &Faces, mut take: impl FnMut(u32, u32)) {
    for face in faces.iter() {
        let mut from = face.last().copied().unwrap_or(0);
        face.iter().for_each(|&to| take(std::mem::replace(&mut from, to), to));
    }
}

/// Estimates how many vertices repeat an earlier position, from a sample that is drawn by position.
fn repeats_in_sample(positions: &Positions) -> usize {
    let thinning = (positions.len() >> 14).next_power_of_two();
    let hash = |point: [f64; 3]| {
        point.iter().fold(0u64, |hash, x| {
            (hash.rotate_left(29) ^ x.to_bits() ^ x.to_bits() >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        })
    };
    let mut seen = foldhash::HashSet::default();
    let sample = positions.iter().map(hash).filter(|hash| (hash >> 40) as usize & (thinning - 1) == 0);
    thinning * sample.filter(|&hash| !seen.insert(hash)).count()
}

/// For each vertex, the first that has the same position, bit for bit.
fn first_at_same_place(positions: &Positions) -> Vec<u32> {
    fn firsts<Key: std::hash::Hash + Eq>(keys: impl ExactSizeIterator<Item = Key>) -> Vec<u32> {
        let mut firsts = HashMap::with_capacity_and_hasher(keys.len(), Default::default());
        (0..).zip(keys).map(|(vertex, key)| *firsts.entry(key).or_insert(vertex)).collect()
    }
    let bits = |x: f32| x.to_bits();
    match positions {
        Positions::F32(points) => {
            firsts(points.iter().map(|&[x, y, z]| (u64::from(bits(x)) << 32 | u64::from(bits(y)), bits(z))))
        }
        Positions::F64(points) => firsts(points.iter().map(|point| point.map(f64::to_bits))),
    }
}

/// Two border edges are sewn if they run both ways between two places and no third does, so the surface stays
/// as manifold as it was.
fn join_borders(faces: &Faces, places: &[u32]) -> Vec<u32> {
    let mut is_shared = vec![false; places.len()];
    for (vertex, &place) in places.iter().enumerate().filter(|&(vertex, &place)| vertex != place as usize) {
        (is_shared[vertex], is_shared[place as usize]) = (true, true);
    }
    // Each edge that touches a shared place: its two places, its vertices there, and whether it runs upwards.
    let mut edges: Vec<(u64, [u32; 2], bool)> = Vec::new();
    for_each_edge(faces, |from, to| {
        if is_shared[from as usize] | is_shared[to as usize] && places[from as usize] != places[to as usize] {
            let rises = places[from as usize] < places[to as usize];
            let ends = if rises { [from, to] } else { [to, from] };
            edges.push((
                u64::from(places[ends[0] as usize]) << 32 | u64::from(places[ends[1] as usize]),
                ends,
                rises,
            ));
        }
    });
    edges.sort_unstable_by_key(|edge| edge.0);
    let (sets, mut borders) = (UnionFind::new(places.len()), Vec::new());
    for between in edges.chunk_by_mut(|a, b| a.0 == b.0).filter(|between| between.len() > 1) {
        between.sort_unstable();
        borders.clear();
        for joined in between.chunk_by(|a, b| a.1 == b.1) {
            // Edges that run both ways between the same two vertices are no borders.
            let rising = joined.iter().filter(|edge| edge.2).count();
            let paired = rising.min(joined.len() - rising);
            borders.extend(&joined[paired..joined.len() - paired]);
        }
        if let [(_, one, rises), (_, other, other_rises)] = borders[..]
            && rises != other_rises
        {
            sets.join(one[0], other[0]);
            sets.join(one[1], other[1]);
        }
    }
    (0..places.len() as u32).map(|vertex| sets.root(vertex)).collect()
}
