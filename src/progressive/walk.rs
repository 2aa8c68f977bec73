//! The order in which the finest level is handed on.
//!
//! Refinement scatters neighbouring triangles and vertices over the whole table. The later stages, and
//! whoever draws the mesh, do better if each triangle lies next to the one before it.

use crate::connectivity::Order;
use crate::mesh::NONE;
use crate::topology::{CornerTable, next, prev};

/// Walks each component in a spiral, turning right where it can, and numbers the vertices as it meets
/// them. Returns that order and the triangles in it. A vertex that no triangle has is left out.
pub(crate) fn walk(table: &CornerTable) -> (Order, Vec<[u32; 3]>) {
    let count = table.triangle_count();
    let (mut corners, mut triangles) = (Vec::with_capacity(count), Vec::with_capacity(count));
    let (mut numbers, mut vertices, mut met) =
        (vec![NONE; table.vertex_count], vec![0; table.vertex_count + 1], 0);
    // The last entry stands for what lies beyond a border.
    let mut done = vec![false; count + 1];
    done[count] = true;
    let face = |corner: u32| (corner as usize / 3).min(count);
    let mut waiting = Vec::new();
    for start in 0..count as u32 {
        waiting.push(3 * start);
        while let Some(mut corner) = waiting.pop() {
            while !std::mem::replace(&mut done[face(corner)], true) {
                let mut number = |corner: u32| {
                    let vertex = table.vertex(corner);
                    let number = numbers[vertex as usize].min(met);
                    (numbers[vertex as usize], vertices[met as usize]) = (number, vertex);
                    met += u32::from(number == met);
                    number
                };
                let (right, left) = (table.opposite(next(corner)), table.opposite(prev(corner)));
                triangles.push([number(next(corner)), number(prev(corner)), number(corner)]);
                corners.push(next(corner));
                if done[face(right)] {
                    corner = left;
                } else {
                    waiting.push(left);
                    corner = right;
                }
            }
        }
    }
    vertices.truncate(met as usize);
    (Order { corners, vertices }, triangles)
}
