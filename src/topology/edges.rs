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

/// One triangle's side of an edge, in a list that is sorted by the lower vertex.
#[derive(Clone, Copy)]
struct Side {
    /// Twice the higher vertex, plus one if the side runs towards it.
    high_and_direction: u32,
    /// With [`FIRST`] added for the first side of a lower vertex.
    corner: u32,
}

const FIRST: u32 = 1 << 31;

impl Edges {
    /// `vertices` has three for each triangle, fewer than 2^31 in all, and `vertex_count` is at most 2^31.
    pub fn new(vertices: &[u32], vertex_count: usize) -> Self {
        let mut sides = sides_by_lower_vertex(vertices, vertex_count);
        let mut opposites = vec![0; vertices.len()];
        // For each vertex, the last side that had it as its higher end: a number for the side's lower end
        // with its direction, and its corner, or `NONE` if it was the second on its edge.
        let mut latest = vec![[0; 2]; vertex_count];
        let (mut low, mut tangled) = (0, Vec::new());
        for (at, &Side { high_and_direction, corner }) in sides.iter().enumerate() {
            low += corner / FIRST;
            let (key, corner) = (low << 1 | high_and_direction & 1, corner % FIRST);
            let latest = &mut latest[high_and_direction as usize >> 1];
            let [seen_key, seen] = *latest;
            let same_edge = seen_key >> 1 == low;
            *latest = [key, select_unpredictable(same_edge, NONE, corner)];
            // The same direction again, or any direction after two sides: one test, which rarely holds.
            if (seen_key ^ key) & !(seen / FIRST) == 0 {
                tangled.push(at);
                continue;
            }
            opposites[select_unpredictable(same_edge, seen, corner) as usize] = corner;
            opposites[corner as usize] = select_unpredictable(same_edge, seen, NONE);
        }

        let (mut tangles, mut end) = (Vec::new(), 0);
        for at in tangled {
            if at < end {
                continue;
            }
            let is_first = |at: &usize| sides[*at].corner >= FIRST;
            let start = (0..at).rfind(is_first).unwrap_or(0);
            end = (at..sides.len()).find(is_first).unwrap_or(sides.len());
            sides[start].corner -= FIRST;
            let around = &mut sides[start..end];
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

/// A counting sort.
fn sides_by_lower_vertex(vertices: &[u32], vertex_count: usize) -> Vec<Side> {
    let triangles = vertices.as_chunks::<3>().0;
    let mut places = vec![0u32; vertex_count];
    for &[a, b, c] in triangles {
        for low in [b.min(c), c.min(a), a.min(b)] {
            places[low as usize] += 1;
        }
    }
    let mut total = 0;
    for place in &mut places {
        total += std::mem::replace(place, total | FIRST);
    }
    let mut sides = vec![Side { high_and_direction: 0, corner: 0 }; vertices.len()];
    for (triangle, &[a, b, c]) in triangles.iter().enumerate() {
        let first = 3 * triangle as u32;
        for (corner, from, to) in [(first, b, c), (first + 1, c, a), (first + 2, a, b)] {
            let place = &mut places[from.min(to) as usize];
            let high_and_direction = from.max(to) << 1 | u32::from(from < to);
            sides[(*place % FIRST) as usize] = Side { high_and_direction, corner: corner | *place & FIRST };
            *place = *place % FIRST + 1;
        }
    }
    sides
}
