//! The size of the mesh that a header announces, which is known before anything is allocated.

use super::description::Description;
use crate::container::{ChunkSize, Contents, Entry};
use crate::error::Result;
use crate::mesh::Mesh;

/// The size of the mesh that the chunks of one layer make together; `vertices` counts each once.
pub(crate) fn total_size(layer: &[Entry]) -> Result<ChunkSize> {
    let sum = |count: fn(&ChunkSize) -> usize, most: usize| {
        let sum: u64 = layer.iter().map(|entry| count(&entry.size) as u64).sum();
        let refuse = || layer[0].refuse("the chunks add up to more than a mesh can have");
        usize::try_from(sum).ok().filter(|&sum| sum <= most).ok_or_else(refuse)
    };
    Ok(ChunkSize {
        triangles: sum(|size| size.triangles, Mesh::MAX_COUNT)?,
        surface_triangles: sum(|size| size.surface_triangles, usize::MAX)?,
        surface_vertices: sum(|size| size.surface_vertices, usize::MAX)?,
        vertices: sum(|size| size.vertices - size.repeated_vertices, Mesh::MAX_COUNT)?,
        repeated_vertices: sum(|size| size.repeated_vertices, usize::MAX)?,
        faces: sum(|size| size.faces, Mesh::MAX_COUNT)?,
        corners: sum(|size| size.corners, 3 * Mesh::MAX_COUNT + 2)?,
    })
}

/// The bytes of the decoded mesh, with every copy of a vertex and every triangle of a polygon counted.
pub(crate) fn decoded_size(contents: &Contents, description: &Description) -> Result<u64> {
    let total = total_size(contents.finest())?;
    let split = description.welding.as_ref().map_or(0, |welding| welding.vertices);
    let vertices = (total.vertices + total.repeated_vertices).max(split);
    Ok(geometry_size(ChunkSize { vertices, ..total }, description)
        .saturating_add(description.schema.data_size))
}

/// The same for the largest chunk. The header has only the total of the attributes, so each gets its share.
pub(crate) fn largest_chunk_size(contents: &Contents, description: &Description) -> u64 {
    let sizes = contents.finest().iter().map(|entry| geometry_size(entry.size, description));
    let (largest, all) = (sizes.clone().max().unwrap_or(0), sizes.map(u128::from).sum::<u128>());
    let share = u128::from(description.schema.data_size) * u128::from(largest) / all.max(1);
    largest.saturating_add(share as u64)
}

fn geometry_size(size: ChunkSize, description: &Description) -> u64 {
    let vertices = size.surface_vertices.max(size.vertices) as u64;
    let polygons =
        if size.faces == size.triangles && size.corners == 3 * size.faces { 0 } else { size.faces };
    let indices = size.corners.max(3 * size.triangles) as u64 + polygons as u64;
    vertices * if description.double { 24 } else { 12 } + 4 * indices
}
