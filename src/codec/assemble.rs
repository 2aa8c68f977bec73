//! Joins decoded chunks into one mesh.

use super::decode_chunk::DecodedChunk;
use super::stitches::Numbering;
use crate::container::ChunkSize;
use crate::error::Malformed;
use crate::mesh::{Faces, Mesh, Positions};

/// Numbers the vertices of chunk after chunk.
#[derive(Default)]
pub(super) struct Stitcher {
    vertices: Numbering,
}

impl Stitcher {
    /// The number in the whole mesh of each vertex of the next chunk.
    pub fn number_vertices(&mut self, chunk: &DecodedChunk) -> Result<Vec<u32>, Malformed> {
        self.vertices.number(chunk.mesh.positions.len(), chunk.stitches.first().map_or(&[], Vec::as_slice))
    }
}

/// A mesh that grows by one chunk at a time.
pub(super) struct Assembly {
    stitcher: Stitcher,
    positions: Positions,
    indices: Vec<u32>,
    starts: Vec<u32>,
    all_triangles: bool,
}

impl Assembly {
    /// `total` is the size of the whole mesh.
    pub fn new(total: ChunkSize, double: bool) -> Self {
        let positions = match double {
            true => Positions::F64(Vec::with_capacity(total.vertices)),
            false => Positions::F32(Vec::with_capacity(total.vertices)),
        };
        let indices = Vec::with_capacity(total.corners);
        Self { stitcher: Stitcher::default(), positions, indices, starts: Vec::new(), all_triangles: true }
    }

    pub fn add(&mut self, chunk: DecodedChunk) -> Result<(), Malformed> {
        let known = self.stitcher.vertices.count();
        let numbers = self.stitcher.number_vertices(&chunk)?;
        fn extend<T: Copy>(all: &mut Vec<T>, more: &[T], numbers: &[u32], known: u32) {
            all.extend(
                more.iter().zip(numbers).filter(|&(_, &number)| number >= known).map(|(&item, _)| item),
            );
        }
        match (&mut self.positions, &chunk.mesh.positions) {
            (Positions::F32(all), Positions::F32(more)) => extend(all, more, &numbers, known),
            (Positions::F64(all), Positions::F64(more)) => extend(all, more, &numbers, known),
            _ => unreachable!("the chunks of a file have one type of positions"),
        }
        let (faces, base) = (&chunk.mesh.faces, self.indices.len() as u32);
        if faces.as_triangles().is_none() && std::mem::take(&mut self.all_triangles) {
            self.starts.extend((0..=base).step_by(3));
        }
        if !self.all_triangles {
            self.starts.extend((0..faces.len()).map(|face| base + faces.corners(face).end as u32));
        }
        self.indices.extend(faces.indices().iter().map(|&vertex| numbers[vertex as usize]));
        Ok(())
    }

    pub fn finish(self) -> Mesh {
        Mesh::new(self.positions, Faces::from_parts(self.indices, self.starts))
    }
}
