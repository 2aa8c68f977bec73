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
    let vertices = total.surface_vertices.max(total.vertices + total.repeated_vertices).max(split) as u64;
    let polygons =
        if total.faces == total.triangles && total.corners == 3 * total.faces { 0 } else { total.faces };
    let indices = total.corners.max(3 * total.triangles) as u64 + polygons as u64;
    let geometry = vertices * if description.double { 24 } else { 12 } + 4 * indices;
    Ok(geometry.saturating_add(description.schema.data_size))
}
