//! Chooses faces to flip so that neighbours agree wherever they can.

use super::fanning::Fanning;
use crate::mesh::NONE;
use crate::topology::edges::Edges;
use crate::topology::next;

/// Whether to flip each face, or nothing if none needs it. In each component the minority is flipped.
/// Where a surface cannot be oriented, some neighbours still disagree, and it is cut between them.
pub(super) fn faces_to_flip(
    edges: &Edges,
    vertices: &[u32],
    fanning: &Fanning,
    face_count: usize,
) -> Vec<bool> {
    let mut disagreeing = edges.tangles.iter().filter(|tangle| tangle.len() == 2).peekable();
    if disagreeing.peek().is_none() {
        return Vec::new();
    }
    let mut across = edges.opposites.clone();
    disagreeing.for_each(|pair| (across[pair[0] as usize], across[pair[1] as usize]) = (pair[1], pair[0]));

    let triangles = (vertices.len() / 3) as u32;
    let mut flips: Vec<Option<bool>> = vec![None; face_count];
    // Takes in all triangles of a face at once, so that they flip together.
    let reach = |flips: &mut [Option<bool>], queue: &mut Vec<u32>, triangle: u32, flip: bool| {
        let face = fanning.face(triangle);
        if flips[face as usize].is_none() {
            flips[face as usize] = Some(flip);
            let in_face = |&other: &u32| fanning.face(other) == face;
            queue.extend(
                (0..triangle).rev().take_while(in_face).chain((triangle..triangles).take_while(in_face)),
            );
        }
    };
    let mut flipped = vec![false; face_count];
    let mut queue = Vec::new();
    for seed in 0..triangles {
        queue.clear();
        reach(&mut flips, &mut queue, seed, false);
        let (mut done, mut flip_count) = (0, 0);
        while let Some(&triangle) = queue.get(done) {
            let flip = flips[fanning.face(triangle) as usize] == Some(true);
            (done, flip_count) = (done + 1, flip_count + usize::from(flip));
            for corner in 3 * triangle..3 * triangle + 3 {
                let other = across[corner as usize];
                if other != NONE {
                    let disagree = vertices[next(corner) as usize] == vertices[next(other) as usize];
                    reach(&mut flips, &mut queue, other / 3, flip != disagree);
                }
            }
        }
        for face in queue.iter().map(|&triangle| fanning.face(triangle) as usize) {
            flipped[face] = flips[face] == Some(2 * flip_count <= done);
        }
    }
    flipped
}
