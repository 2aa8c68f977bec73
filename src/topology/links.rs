//! For each edge of a face, the earlier face beyond it, found in one pass.
//!
//! A connectivity decoder grows a region. The edges that still wait for a neighbour lie on its border, and few
//! of those start at any one vertex, so each vertex remembers only its latest two. An edge that this misses
//! costs a coder a few bits.

use std::hint::select_unpredictable;

use crate::mesh::{Faces, NONE};

/// The *edge* of a corner runs from its vertex to that of the next corner.
pub(crate) struct Links {
    /// For each corner, an earlier one whose edge runs the other way, or [`NONE`].
    pub behind: Vec<u32>,
    /// The next and the previous corner of each; empty if all faces are triangles.
    turns: Vec<[u32; 2]>,
}

/// For each vertex, the two latest edges from it that found no neighbour: a corner in the high half of each,
/// and the vertex where it ends in the low half. The entry after the last takes what is not to be remembered.
struct Waiting(Vec<[u64; 2]>);

impl Waiting {
    fn new(vertex_count: usize) -> Self {
        Self(vec![[u64::MAX; 2]; vertex_count + 1])
    }

    #[inline(always)]
    fn link(&mut self, corner: u32, from: u32, to: u32) -> u32 {
        let [latest, older] = self.0[to as usize];
        let edge = select_unpredictable(older as u32 == from, older, u64::MAX);
        let behind = (select_unpredictable(latest as u32 == from, latest, edge) >> 32) as u32;
        let place = select_unpredictable(behind == NONE, from as usize, self.0.len() - 1);
        self.0[place] = [u64::from(corner) << 32 | u64::from(to), self.0[place][0]];
        behind
    }
}

impl Links {
    pub fn of_triangles(triangles: &[[u32; 3]], vertex_count: usize) -> Self {
        let (mut waiting, mut behind, mut first) =
            (Waiting::new(vertex_count), vec![[0; 3]; triangles.len()], 0);
        for (&[a, b, c], behind) in triangles.iter().zip(&mut behind) {
            *behind =
                [waiting.link(first, a, b), waiting.link(first + 1, b, c), waiting.link(first + 2, c, a)];
            first += 3;
        }
        Self { behind: behind.into_flattened(), turns: Vec::new() }
    }

    pub fn new(faces: &Faces, vertex_count: usize) -> Self {
        if let Some(triangles) = faces.as_triangles() {
            return Self::of_triangles(triangles, vertex_count);
        }
        let vertices = faces.indices();
        let mut turns: Vec<[u32; 2]> =
            (0..vertices.len() as u32).map(|corner| [corner + 1, corner.wrapping_sub(1)]).collect();
        for corners in (0..faces.len()).map(|face| faces.corners(face)).filter(|corners| !corners.is_empty())
        {
            (turns[corners.end - 1][0], turns[corners.start][1]) =
                (corners.start as u32, corners.end as u32 - 1);
        }
        let (mut waiting, mut behind) = (Waiting::new(vertex_count), vec![0; vertices.len()]);
        for (corner, ((behind, &from), turn)) in behind.iter_mut().zip(vertices).zip(&turns).enumerate() {
            *behind = waiting.link(corner as u32, from, vertices[turn[0] as usize]);
        }
        Self { behind, turns }
    }

    /// The next and the previous corner.
    #[inline(always)]
    pub fn around(&self, corner: u32) -> [u32; 2] {
        const STEPS: [[i32; 2]; 3] = [[1, 2], [1, -1], [-2, -1]];
        if let Some(&turn) = self.turns.get(corner as usize) {
            return turn;
        }
        let [next, prev] = STEPS[corner as usize % 3];
        [corner.wrapping_add_signed(next), corner.wrapping_add_signed(prev)]
    }

    #[inline(always)]
    pub fn next(&self, corner: u32) -> u32 {
        self.around(corner)[0]
    }

    #[inline(always)]
    pub fn prev(&self, corner: u32) -> u32 {
        self.around(corner)[1]
    }
}
