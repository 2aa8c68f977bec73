//! The adaptive method: one bit for each inner edge.

use super::facing_longest_edge;
use crate::entropy::models::BitModel;
use crate::entropy::range::{Coder, RangeDecoder, RangeEncoder};
use crate::error::Malformed;
use crate::mesh::NONE;
use crate::point::Point;
use crate::topology::edges::Edges;
use crate::topology::{next, prev};

pub(super) fn encode(diagonals: &[u32], triangles: &[[u32; 3]], points: &[Point]) -> Vec<u8> {
    let mut coder = RangeEncoder::default();
    code(&mut coder, diagonals, triangles, points);
    coder.finish()
}

pub(super) fn decode(bytes: &[u8], triangles: &[[u32; 3]], points: &[Point]) -> Result<Vec<u32>, Malformed> {
    let mut coder = RangeDecoder::new(bytes);
    let diagonals = code(&mut coder, &[], triangles, points);
    coder.finish()?;
    Ok(diagonals)
}

/// One bit for each inner edge, at the first of its triangles. Most polygons are quads, so a triangle
/// tends to have exactly one diagonal, its longest edge, and a vertex two.
fn code(coder: &mut impl Coder, known: &[u32], triangles: &[[u32; 3]], points: &[Point]) -> Vec<u32> {
    let vertices = triangles.as_flattened();
    let mut opposites = Edges::new(vertices, points.len()).opposites;
    let longest: Vec<u8> = triangles.iter().map(|triangle| facing_longest_edge(triangle, points)).collect();
    // For each triangle, its diagonals so far and its inner edges still to come.
    let mut states: Vec<[u8; 2]> =
        opposites.chunks(3).map(|across| [0, across.iter().filter(|&&c| c != NONE).count() as u8]).collect();
    let mut at_vertex = vec![0u8; points.len()];
    let mut models = vec![BitModel::default(); 10 * 10 * 4];
    for corner in 0..opposites.len() as u32 {
        let across = opposites[corner as usize];
        if across == NONE || across < corner {
            continue;
        }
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
            ends.into_iter().for_each(|end| at_vertex[end] = at_vertex[end].saturating_add(1));
        } else {
            (opposites[corner as usize], opposites[across as usize]) = (NONE, NONE);
        }
    }
    opposites
}
