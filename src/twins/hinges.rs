//! Hinges: pairs of triangles that share their longest edge. They are the anchors of the search.
//!
//! Shape alone picks them, so twins have the same hinges. The hinge of a quad is the quad, and its keys do
//! not depend on the diagonal that splits it.

use super::flood::{Pair, Seed};
use crate::arithmetic::{Double3, Extremes};
use crate::mesh::NONE;
use crate::point::Point;
use crate::topology::{CornerTable, next, prev};

const EDGES: [[usize; 2]; 6] = [[0, 1], [1, 2], [2, 3], [3, 0], [0, 2], [1, 3]];
/// Rounding changes a length by about 0.6 steps, so most lengths stay in a cell of this many steps.
const CELL: f32 = 4.0;
/// How much two lengths of twins may differ, in steps.
const LENGTH_TOLERANCE: f64 = 2.0;

/// A hinge with what no rigid motion changes.
#[derive(Clone, Copy)]
pub(super) struct Anchor {
    /// One of the two corners that face the shared edge.
    pub corner: u32,
    /// The first is the same for exact twins, and the second often for rounded ones.
    pub keys: [u32; 2],
}

#[inline(always)]
fn squared_distance(a: [f32; 3], b: [f32; 3]) -> f32 {
    let [x, y, z] = [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
    x * x + y * y + z * z
}

#[inline(always)]
fn scatter(value: u32) -> u32 {
    let product = value.wrapping_mul(0x9E37_79B1);
    (product ^ product >> 15).wrapping_mul(0x85EB_CA6B)
}

#[inline(always)]
fn relative(point: Point, origin: Point) -> [f32; 3] {
    std::array::from_fn(|axis| (point[axis] - origin[axis]) as f32)
}

/// All hinges, in the order of their later triangle.
#[inline(always)]
pub(super) fn anchors(table: &CornerTable, points: &[Point]) -> Vec<Anchor> {
    let triangles = table.vertices.as_chunks::<3>().0;
    let mut longest = vec![0u32; triangles.len()];
    let mut corners = vec![0u32; triangles.len()];
    let mut count = 0;
    for (number, triangle) in triangles.iter().enumerate() {
        let [a, b, c] = triangle.map(|vertex| points[vertex as usize]);
        let [b, c] = [relative(b, a), relative(c, a)];
        let sides = [squared_distance(b, c), squared_distance(c, [0.0; 3]), squared_distance(b, [0.0; 3])];
        let place = if sides[2] > sides[0].greater(sides[1]) { 2 } else { u32::from(sides[1] > sides[0]) };
        let corner = 3 * number as u32 + place;
        longest[number] = corner;
        let across = table.opposite(corner);
        corners[count] = corner;
        count += usize::from((across < corner) & (longest[across.min(corner) as usize / 3] == across));
    }
    let mut anchors = Vec::with_capacity(count);
    for &corner in &corners[..count] {
        let quad = Hinge::new(table, corner).vertices.map(|vertex| points[vertex as usize]);
        let quad = quad.map(|point| relative(point, quad[0]));
        let squares = EDGES.map(|[from, to]| squared_distance(quad[from], quad[to]));
        let mut keys = [0u32; 2];
        for square in squares {
            keys[0] = keys[0].wrapping_add(scatter(square.to_bits()));
            keys[1] = keys[1].wrapping_add(scatter((square.sqrt() / CELL + 8_388_608.0).to_bits()));
        }
        anchors.push(Anchor { corner, keys });
    }
    anchors
}

/// The four vertices around a hinge, counter-clockwise.
#[derive(Clone, Copy)]
pub(super) struct Hinge {
    pub vertices: [u32; 4],
    /// The corner that faces the edge from each vertex to the next.
    sides: [u32; 4],
}

impl Hinge {
    #[inline(always)]
    pub fn new(table: &CornerTable, corner: u32) -> Self {
        let across = table.opposite(corner);
        debug_assert!(across != NONE);
        Self {
            vertices: [corner, next(corner), across, prev(corner)].map(|corner| table.vertex(corner)),
            sides: [prev(corner), next(across), prev(across), next(corner)],
        }
    }

    fn lengths(&self, points: &[Point]) -> [[f64; 4]; 4] {
        let quad = self.vertices.map(|vertex| Double3::from(points[vertex as usize].map(f64::from)));
        let mut lengths = [[0.0; 4]; 4];
        for [from, to] in EDGES {
            lengths[from][to] = quad[from].distance(quad[to]);
            lengths[to][from] = lengths[from][to];
        }
        lengths
    }

    /// The ways, of eight, to lay `source` on this hinge that keep all lengths.
    pub fn alignments(self, source: Self, points: &[Point]) -> impl Iterator<Item = (Seed, [Pair; 4])> {
        let (lengths, source_lengths) = (self.lengths(points), source.lengths(points));
        (0..8).filter_map(move |way| {
            let (first, reversed) = (way % 4, way < 4);
            let place = |k: usize| (if reversed { first + 4 - k } else { first + k }) % 4;
            let keeps = |[from, to]: [usize; 2]| {
                (lengths[from][to] - source_lengths[place(from)][place(to)]).abs() <= LENGTH_TOLERANCE
            };
            EDGES.into_iter().all(keeps).then(|| {
                let side = source.sides[place(usize::from(reversed))];
                let pair = |k| Pair { image: self.vertices[k], source: source.vertices[place(k)] };
                (Seed { image: self.sides[0], source: side, reversed }, std::array::from_fn(pair))
            })
        })
    }
}
