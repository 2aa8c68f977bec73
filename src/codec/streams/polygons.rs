//! The stream that says which edges of the manifold are diagonals of polygons.

use crate::entropy::models::BitModel;
use crate::entropy::range::{Coder, RangeDecoder, RangeEncoder};
use crate::error::Malformed;
use crate::mesh::NONE;
use crate::point::Point;
use crate::topology::edges::Edges;
use crate::topology::{next, prev};

/// Codes [`Log::diagonals`](crate::topology::surgery::Log::diagonals) for the decoder's triangles and points.
pub(crate) fn encode(diagonals: &[u32], triangles: &[[u32; 3]], points: &[Point]) -> Vec<u8> {
    let mut coder = RangeEncoder::default();
    code(&mut coder, diagonals, triangles, points);
    coder.finish()
}

pub(crate) fn decode(bytes: &[u8], triangles: &[[u32; 3]], points: &[Point]) -> Result<Vec<u32>, Malformed> {
    let mut coder = RangeDecoder::new(bytes);
    let diagonals = code(&mut coder, &[], triangles, points);
    coder.finish()?;
    Ok(diagonals)
}

/// One bit for each inner edge, at the first of its triangles. Most polygons are quads, so a triangle
/// tends to have exactly one diagonal, its longest edge, and a vertex two.
fn code(coder: &mut impl Coder, known: &[u32], triangles: &[[u32; 3]], points: &[Point]) -> Vec<u32> {
    let vertices = triangles.as_flattened();
    let opposites = Edges::new(vertices, points.len()).opposites;
    let longest: Vec<u8> =
        triangles.iter().map(|triangle| facing_longest_edge(triangle.map(|v| points[v as usize]))).collect();
    let mut diagonals = vec![NONE; vertices.len()];
    // For each triangle, its diagonals so far and its inner edges still to come.
    let mut states: Vec<[u8; 2]> =
        opposites.chunks(3).map(|across| [0, across.iter().filter(|&&c| c != NONE).count() as u8]).collect();
    let mut at_vertex = vec![0u8; points.len()];
    let mut models = vec![BitModel::default(); 10 * 10 * 4];
    for (corner, &across) in
        (0..).zip(&opposites).filter(|&(corner, &across)| across != NONE && across > corner)
    {
        let side = |corner: u32| {
            let [found, open] = states[corner as usize / 3].map(usize::from);
            let state = if found > 0 { 2 + found } else { open - 1 };
            2 * state + usize::from(u32::from(longest[corner as usize / 3]) == corner % 3)
        };
        let ends = [next(corner), prev(corner)].map(|end| vertices[end as usize] as usize);
        let crowding = ends.map(|end| usize::from(at_vertex[end] >= 2));
        let context = (side(corner) * 10 + side(across)) * 4 + 2 * crowding[0] + crowding[1];
        let is_diagonal =
            models[context].code(coder, known.get(corner as usize).is_some_and(|&mate| mate != NONE));
        for triangle in [corner / 3, across / 3] {
            let [found, open] = &mut states[triangle as usize];
            (*found, *open) = (*found + u8::from(is_diagonal), *open - 1);
        }
        if is_diagonal {
            (diagonals[corner as usize], diagonals[across as usize]) = (across, corner);
            ends.into_iter().for_each(|end| at_vertex[end] = at_vertex[end].saturating_add(1));
        }
    }
    diagonals
}

/// The first corner that faces a longest edge.
fn facing_longest_edge(corners: [Point; 3]) -> u8 {
    let square = |a: Point, b: Point| (0..3).map(|axis| i64::from(a[axis] - b[axis]).pow(2)).sum::<i64>();
    let lengths = [0, 1, 2].map(|k| square(corners[(k + 1) % 3], corners[(k + 2) % 3]));
    (1..3).fold(0, |best, k| if lengths[k] > lengths[best] { k } else { best }) as u8
}
