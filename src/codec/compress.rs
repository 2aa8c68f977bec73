//! From a mesh to a file.

use super::description::{Description, stored_error};
use super::encode_chunk::{EncodedChunk, Source};
use super::lattice::Placed;
use super::partition::Partition;
use super::stitches::{self, SeamNumbers};
use super::surface;
use crate::connectivity::cut_border::BorderSize;
use crate::container::{self, Kind, Section};
use crate::error::Result;
use crate::mesh::{Mesh, Positions};
use crate::options::{CompressOptions, Precision};
use crate::parallel;
use crate::topology::surgery::MAX_TRIANGLES;

/// A `.meshz` file, and what compression did to the positions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compressed {
    /// The file.
    pub bytes: Vec<u8>,
    /// No vertex has moved further than this, in model units.
    pub max_error: f64,
    /// With [`Precision::Bits`] or [`Precision::Error`], how many vertices have landed on the same point as
    /// a vertex that was somewhere else. They are still separate vertices.
    pub merged_vertices: usize,
}

/// Compresses any mesh. The bytes depend on the mesh and the options alone, not on the machine or its threads.
///
/// ```
/// use meshz::{CompressOptions, DecompressOptions, Mesh, Precision};
///
/// let mesh = Mesh::new(vec![[0.0f32, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.3, 0.0]], vec![[0, 1, 2]]);
/// let mut options = CompressOptions::default();
/// options.precision = Precision::Bits(12);
/// let compressed = meshz::compress(&mesh, &options)?;
/// assert!(compressed.max_error < 0.001);
///
/// let back = meshz::decompress(&compressed.bytes, &DecompressOptions::default())?;
/// assert_eq!(back.faces.len(), 1);
/// # Ok::<(), meshz::Error>(())
/// ```
///
/// # Errors
/// If the mesh fails [`Mesh::check`], or an option is out of its range.
pub fn compress(mesh: &Mesh, options: &CompressOptions) -> Result<Compressed> {
    let (checked, bounds) = parallel::join(|| mesh.check(), || mesh.positions.bounds());
    checked?;
    let placed = Placed::new(mesh, bounds, options)?;
    let mut description = Description {
        codec: options.codec.unwrap_or(surface::default_codec(options.level)),
        level: options.level,
        origin: mesh.origin,
        double: matches!(mesh.positions, Positions::F64(_)),
        keeps_order: options.keep_order || mesh.order_matters,
        order_matters: mesh.order_matters,
        bounds,
        lattice: placed.lattice.clone(),
        max_error: stored_error(placed.max_error),
        border: BorderSize::default(),
    };
    let may_merge = matches!(options.precision, Precision::Bits(_) | Precision::Error(_));
    let chunk_size =
        Some(options.chunk_triangles).filter(|&size| size > 0).unwrap_or(usize::MAX).min(MAX_TRIANGLES / 2);
    let (partition, merged_vertices) = parallel::join(
        || Partition::new(&mesh.faces, &placed.points, chunk_size),
        || if may_merge { placed.merged_vertices() } else { 0 },
    );
    let source = Source { mesh, placed: &placed, description: &description, partition: partition.as_ref() };
    let count = partition.as_ref().map_or(1, Partition::len);
    options.progress.iter().for_each(|progress| progress.expect(count));
    let chunks = parallel::map(0..count, |chunk| {
        let encoded = source.encode_chunk(chunk);
        options.progress.iter().for_each(|progress| progress.advance(1));
        encoded
    });
    let chunks = chunks.into_iter().collect::<Result<Vec<_>>>()?;
    for EncodedChunk { border, .. } in &chunks {
        description.border.vertices = description.border.vertices.max(border.vertices);
        description.border.parts = description.border.parts.max(border.parts);
    }
    let bytes = container::write(&description.records(), &[stitch(chunks)]);
    Ok(Compressed { bytes, max_error: description.max_error, merged_vertices })
}

/// The chunks' sections, with the streams that join them.
fn stitch(chunks: Vec<EncodedChunk>) -> Vec<Section> {
    let mut seams: Vec<SeamNumbers> = Vec::new();
    let stitch = |EncodedChunk { mut section, shared, .. }| {
        seams.resize_with(seams.len().max(shared.len()), SeamNumbers::default);
        let tables: Vec<_> =
            seams.iter_mut().zip(&shared).map(|(seams, shared)| seams.stitch(shared)).collect();
        if tables.iter().any(|stitches| !stitches.is_empty()) {
            section.size.repeated_vertices = tables[0].iter().filter(|stitch| stitch.1.is_some()).count();
            section.add(Kind::Stitches, 0, stitches::encode(&tables));
        }
        section
    };
    chunks.into_iter().map(stitch).collect()
}
