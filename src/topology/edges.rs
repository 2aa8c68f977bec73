//! Finds the triangles on each edge, in linear time and without hashing.

use std::hint::select_unpredictable;

use crate::mesh::NONE;

/// The edges of any triangles.
pub(crate) struct Edges {
    /// As in a corner table, for the edges that have exactly two triangles, one in each direction.
    pub opposites: Vec<u32>,
    /// For every other edge with more than one triangle, the corners that face it, in rising order.
    pub tangles: Vec<Vec<u32>>,
}

/// One triangle's side of an edge.
#[derive(Clone, Copy)]
struct Side {
    low: u32,
    /// Twice the higher vertex, plus one if the side runs towards it.
    high_and_direction: u32,
    corner: u32,
}

impl Edges {
    /// `vertices` has three for each triangle, all below `vertex_count`, which is at most 2^31.
    pub fn new(vertices: &[u32], vertex_count: usize) -> Self {
        let (mut sides, ends) = sides_by_lower_vertex(vertices, vertex_count);
        let mut opposites = vec![NONE; vertices.len()];
        // For each vertex, the last side that had it as its higher end: the side's lower end and
        // direction, and its corner, or `NONE` if it was the second on its edge.
        let mut latest = vec![(NONE, NONE); vertex_count];
        let mut tangled = Vec::new();
        for &Side { low, high_and_direction, corner } in &sides {
            let key = low << 1 | high_and_direction & 1;
            let latest = &mut latest[high_and_direction as usize >> 1];
            let (seen_key, seen) = *latest;
            let same_edge = seen_key >> 1 == low;
            *latest = (key, select_unpredictable(same_edge, NONE, corner));
            if same_edge & ((seen_key == key) | (seen == NONE)) {
                tangled.push(low as usize);
                continue;
            }
            opposites[select_unpredictable(same_edge, seen, corner) as usize] = corner;
            opposites[corner as usize] = select_unpredictable(same_edge, seen, NONE);
        }
        tangled.dedup();
        let mut tangles = Vec::new();
        for low in tangled {
            let around = &mut sides[if low == 0 { 0 } else { ends[low - 1] as usize }..ends[low] as usize];
            around.sort_unstable_by_key(|side| (side.high_and_direction >> 1, side.corner));
            for edge in around.chunk_by(|a, b| a.high_and_direction >> 1 == b.high_and_direction >> 1) {
                if edge.len() > 2
                    || edge.len() == 2 && edge[0].high_and_direction == edge[1].high_and_direction
                {
                    edge.iter().for_each(|side| opposites[side.corner as usize] = NONE);
                    tangles.push(edge.iter().map(|side| side.corner).collect());
                }
            }
        }
        Self { opposites, tangles }
    }
}

/// A counting sort. Also returns where each vertex's sides end.
fn sides_by_lower_vertex(vertices: &[u32], vertex_count: usize) -> (Vec<Side>, Vec<u32>) {
    let triangles = vertices.as_chunks::<3>().0;
    let mut places = vec![0u32; vertex_count];
    for &[a, b, c] in triangles {
        for low in [b.min(c), c.min(a), a.min(b)] {
            places[low as usize] += 1;
        }
    }
    let mut total = 0;
    for place in &mut places {
        total += std::mem::replace(place, total);
    }
    let mut sides = vec![Side { low: 0, high_and_direction: 0, corner: 0 }; vertices.len()];
    for (first, &[a, b, c]) in (0..).step_by(3).zip(triangles) {
        for (corner, from, to) in [(first, b, c), (first + 1, c, a), (first + 2, a, b)] {
            let (low, high_and_direction) = (from.min(to), from.max(to) << 1 | u32::from(from < to));
            let place = &mut places[low as usize];
            sides[*place as usize] = Side { low, high_and_direction, corner };
            *place += 1;
        }
    }
    (sides, places)
}
