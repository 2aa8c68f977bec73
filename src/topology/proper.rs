//! The faces that take part in a mesh's topology.
//!
//! An edge from a vertex to itself is no edge, and a face with fewer than three other edges is no face.
//! So the quad `a b c c` is a triangle, and the triangle `a b b` is left out.

use std::borrow::Cow;

use super::buckets::blocks;
use crate::mesh::{Faces, NONE};
use crate::parallel;

pub(crate) struct ProperFaces<'a> {
    pub faces: Cow<'a, Faces>,
    /// The faces of the mesh that repeat a vertex or have under three corners.
    pub degenerate: Vec<u32>,
    /// The mesh's number for each face; empty if none is degenerate.
    origins: Vec<u32>,
}

impl<'a> ProperFaces<'a> {
    pub fn new(all: &'a Faces, vertex_count: usize) -> Self {
        let degenerate = degenerate_faces(all, vertex_count);
        if degenerate.is_empty() {
            return Self { faces: Cow::Borrowed(all), degenerate, origins: Vec::new() };
        }
        let (mut faces, mut origins, mut kept) = (Faces::new(), Vec::new(), Vec::new());
        for (number, face) in (0..).zip(all.iter()) {
            kept.clear();
            kept.extend(
                (0..face.len()).filter(|&corner| starts_edge(face, corner)).map(|corner| face[corner]),
            );
            if kept.len() >= 3 {
                faces.push(&kept);
                origins.push(number);
            }
        }
        Self { faces: Cow::Owned(faces), degenerate, origins }
    }

    /// The mesh's number for one of these faces.
    pub fn origin(&self, face: u32) -> u32 {
        self.origins.get(face as usize).copied().unwrap_or(face)
    }

    /// Copies `vertices`, one for each corner of these faces, to the corners of `all` that they came from.
    pub fn write_back(&self, vertices: &[u32], all: &mut Faces) {
        if self.degenerate.is_empty() {
            return all.indices_mut().copy_from_slice(vertices);
        }
        for (face, &origin) in self.origins.iter().enumerate() {
            let (old, new) = (all.get(origin as usize).to_vec(), &vertices[self.faces.corners(face)]);
            let (corners, mut kept) = (all.corners(origin as usize), 0);
            for (corner, vertex) in all.indices_mut()[corners].iter_mut().enumerate() {
                *vertex = new[kept % new.len()];
                kept += usize::from(starts_edge(&old, corner));
            }
        }
    }
}

fn starts_edge(face: &[u32], corner: usize) -> bool {
    face[corner] != *face.get(corner + 1).unwrap_or(&face[0])
}

fn degenerate_faces(faces: &Faces, vertex_count: usize) -> Vec<u32> {
    if let Some(triangles) = faces.as_triangles() {
        let repeats = |&face: &u32| {
            let [a, b, c] = triangles[face as usize];
            (a == b) | (b == c) | (c == a)
        };
        let search =
            |block: std::ops::Range<usize>| (block.start as u32..block.end as u32).filter(repeats).collect();
        return parallel::map::<_, Vec<u32>>(blocks(triangles.len()), search).concat();
    }
    let mut last_face = vec![NONE; vertex_count];
    let is_degenerate = |&number: &u32| {
        let face = faces.get(number as usize);
        face.len() < 3
            || face.iter().any(|&v| std::mem::replace(&mut last_face[v as usize], number) == number)
    };
    (0..faces.len() as u32).filter(is_degenerate).collect()
}
