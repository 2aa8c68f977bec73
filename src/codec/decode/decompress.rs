//! From a file to a whole mesh.

use super::assemble::Assembly;
use super::chunks::{self, Chunks, Held, Opened};
use super::climb::Climb;
use crate::bundle::{Bundle, is_bundle};
use crate::codec::header::description::Description;
use crate::codec::header::sizes::total_size;
use crate::codec::reorder;
use crate::codec::streams::elements;
use crate::container::Kind;
use crate::error::Result;
use crate::mesh::Mesh;
use crate::options::DecompressOptions;

/// Decodes a `.meshz` file. Of a mesh with its files it gives the mesh; [`Bundle::files`] has the rest.
///
/// # Errors
/// If the file is cut short, damaged, invalid, newer than this release, or larger than
/// [`DecompressOptions::memory_limit`] once decoded. [`Error::kind`](crate::Error::kind) tells which.
pub fn decompress(bytes: &[u8], options: &DecompressOptions) -> Result<Mesh> {
    let mesh = if is_bundle(bytes) { Bundle::open(bytes)?.mesh()? } else { bytes };
    decompress_from(mesh, options, Vec::new())
}

/// The same for a file whose coarse levels `climbs` have decoded already, if there are any.
pub(super) fn decompress_from(bytes: &[u8], options: &DecompressOptions, climbs: Vec<Climb>) -> Result<Mesh> {
    let (file, mut chunks) = chunks::open(bytes, options, Held::Mesh)?;
    if !climbs.is_empty() {
        chunks.climbs = climbs.into_iter();
    }
    let mesh = whole(&file, chunks);
    if file.sections.len() == 1 || !file.is_fused.into_inner() {
        return mesh;
    }
    // What one chunk has shown holds for all, and the others may have gone astray unnoticed.
    drop(mesh);
    decompress(bytes, &DecompressOptions { fused: true, ..options.clone() })
}

/// The mesh of a file of which no chunk has been handed out.
pub(super) fn whole(file: &Opened, mut chunks: Chunks) -> Result<Mesh> {
    let total = total_size(file.contents.finest())?;
    let is_whole = file.sections.len() == 1 && file.sections[0].get(Kind::Stitches).is_none();
    let (mut mesh, order) = if is_whole {
        chunks
            .next(file)
            .transpose()?
            .map(|(chunk, _)| (chunk.mesh, chunk.order.unwrap_or_default()))
            .unwrap_or_default()
    } else {
        let mut assembly = Assembly::new(total, file.description.double, &file.description.schema.attributes);
        chunks.stream(file, |chunk| {
            let (chunk, streams) = chunk?;
            assembly.add(chunk).map_err(|malformed| streams.refuse(malformed.0))
        })?;
        assembly.finish()
    };
    let (description, last) = (&file.description, &file.sections[file.sections.len() - 1]);
    if description.keeps_order {
        reorder::restore(&mut mesh, &order).map_err(|malformed| last.refuse(malformed.0))?;
    }
    if let Some(welding) = &description.welding {
        mesh = welding.undo(mesh).map_err(|malformed| last.refuse(malformed.0))?;
        if (mesh.positions.len(), mesh.faces.len() + welding.loose) != (welding.vertices, total.faces) {
            return Err(last.refuse("undoing the welding does not give the announced vertices and faces"));
        }
    }
    if !description.schema.elements.is_empty() {
        let decode = |bytes| {
            elements::decode(
                bytes,
                &description.schema.elements,
                chunks.budget,
                description.effort(),
                file.contents.elements_result,
            )
        };
        mesh.elements = last.need(Kind::Elements)?.decode_plain(decode)?;
    }
    Ok(finish(mesh, description))
}

/// Gives a mesh or a piece what the header holds.
pub(super) fn finish(mut mesh: Mesh, description: &Description) -> Mesh {
    if !description.keeps_order {
        reorder::group_faces(&mut mesh);
    }
    let (origin, order_matters) = (description.origin, description.order_matters);
    Mesh { metadata: description.schema.metadata.clone(), origin, order_matters, ..mesh }
}
