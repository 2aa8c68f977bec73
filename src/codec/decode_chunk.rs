//! The stages that turn one section back into a chunk.

use super::description::Description;
use super::stitches::{self, Stitch};
use super::surface::{self, Surface};
use super::{polygons, surgery_log};
use crate::container::{Kind, Streams};
use crate::error::Result;
use crate::mesh::Mesh;
use crate::positions::{MAX_COORDINATE, Point, cloud};
use crate::topology::surgery::Log;

/// One chunk, in its own numbering.
pub(super) struct DecodedChunk {
    pub mesh: Mesh,
    /// For each table, vertices first, the items that other chunks have too. Empty if there are none.
    pub stitches: Vec<Vec<Stitch>>,
}

pub(super) fn decode_chunk(description: &Description, streams: &Streams) -> Result<DecodedChunk> {
    let surface = match streams.size.triangles {
        0 => Surface::default(),
        _ => surface::decode(streams, description.border)?,
    };
    decode_rest(description, streams, surface)
}

/// Decodes all that follows the manifold.
pub(super) fn decode_rest(
    description: &Description,
    streams: &Streams,
    surface: Surface,
) -> Result<DecodedChunk> {
    let Surface { triangles, mut points } = surface;
    let size = streams.size;
    check_range(&points, streams)?;
    let mut log = match streams.get(Kind::Surgery) {
        Some(stream) => stream.decode_plain(|bytes| surgery_log::decode(bytes, size))?,
        None => Log::default(),
    };
    if let Some(stream) = streams.get(Kind::Polygons) {
        log.diagonals = stream.decode_plain(|bytes| polygons::decode(bytes, &triangles, &points))?;
    }
    let faces = log.undo(triangles, points.len()).map_err(|malformed| streams.refuse(malformed.0))?;
    log.drop_copies(&mut points);
    if (faces.len(), faces.indices().len()) != (size.faces, size.corners) || points.len() > size.vertices {
        return Err(streams.refuse("the streams do not give the announced vertices, faces and corners"));
    }
    if points.len() < size.vertices {
        let count = size.vertices - points.len();
        let unused = streams.need(Kind::Points)?.decode_plain(|bytes| cloud::decode(bytes, count))?;
        check_range(&unused, streams)?;
        points.extend(unused);
    }
    let mesh = Mesh::new(description.lattice.decode(&points, description.double, streams)?, faces);

    let mut stitches = Vec::new();
    if let Some(stream) = streams.get(Kind::Stitches) {
        stitches = stream.decode_plain(|bytes| stitches::decode(bytes, &[size.vertices]))?;
        let listing = stitches::listing(&mesh.faces, size.vertices);
        stitches[0].iter_mut().for_each(|(place, _)| *place = listing[*place as usize]);
    }
    if stitches.iter().take(1).flatten().filter(|stitch| stitch.1.is_some()).count() != size.repeated_vertices
    {
        return Err(streams.refuse("the stitches do not repeat the announced vertices"));
    }
    Ok(DecodedChunk { mesh, stitches })
}

/// The later stages rely on the range of [`Point`].
fn check_range(points: &[Point], streams: &Streams) -> Result<()> {
    let highest = crate::cpu::vectorized(
        #[inline(always)]
        || points.as_flattened().iter().fold(0, |highest, &coordinate| (coordinate as u32).max(highest)),
    );
    if highest > MAX_COORDINATE as u32 {
        Err(streams.refuse("a point is outside the lattice"))
    } else {
        Ok(())
    }
}
