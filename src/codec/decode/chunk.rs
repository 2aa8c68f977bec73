//! The stages that turn one section back into a chunk.

use super::attributes;
use crate::attributes::bulk::welded_vertex_count;
use crate::codec::header::description::Description;
use crate::codec::reorder::is_indexed;
use crate::codec::streams::manifold::{self, Manifold};
use crate::codec::streams::stitches::{self, Stitch};
use crate::codec::streams::{polygons, surgery_log, unused};
use crate::container::{Digest, Kind, Streams};
use crate::error::Result;
use crate::mesh::{Attribute, Mesh};
use crate::order::FileOrder;
use crate::point::{MAX_COORDINATE, Point};
use crate::topology::surgery::Log;

/// One chunk, in its own numbering.
pub(super) struct DecodedChunk {
    pub mesh: Mesh,
    pub order: Option<FileOrder>,
    /// The memory that its attributes take.
    pub data_size: u64,
    stitches: Vec<Vec<Stitch>>,
}

impl DecodedChunk {
    /// The items in each table that chunks can share: the vertices, then the rows of each indexed attribute.
    pub fn table_sizes(&self) -> Vec<usize> {
        let rows =
            self.mesh.attributes.iter().filter(|attribute| is_indexed(attribute)).map(Attribute::row_count);
        [self.mesh.positions.len()].into_iter().chain(rows).collect()
    }

    /// The items of one of those tables that other chunks have too.
    pub fn stitches(&self, table: usize) -> &[Stitch] {
        self.stitches.get(table).map_or(&[], Vec::as_slice)
    }
}

pub(super) fn decode_chunk(description: &Description, streams: &Streams) -> Result<DecodedChunk> {
    let surface = match streams.size.surface_triangles {
        0 => Manifold::default(),
        _ => manifold::decode(streams, description.border)?,
    };
    decode_rest(description, streams, surface)
}

/// Decodes all that follows the manifold.
pub(super) fn decode_rest(
    description: &Description,
    streams: &Streams,
    surface: Manifold,
) -> Result<DecodedChunk> {
    let Manifold { triangles, mut points, likeness } = surface;
    // Until its attributes are decoded, a chunk may have fewer vertices, since those along seams are welded.
    let mut size = streams.size;
    if let Some(seams) = streams.get(Kind::Seams).filter(|_| !description.schema.attributes.is_empty()) {
        size.vertices = seams.decode_plain(|bytes| welded_vertex_count(bytes, size.vertices))?;
    }
    check_range(&points, streams)?;
    let mut log = match streams.get(Kind::Surgery) {
        Some(stream) => stream.decode_plain(|bytes| surgery_log::decode(bytes, size))?,
        None => Log::default(),
    };
    if let Some(stream) = streams.get(Kind::Polygons) {
        log.diagonals = polygons::decode(stream, &triangles, &points)?;
    }
    let faces =
        log.undo(triangles, points.len(), size.corners).map_err(|malformed| streams.refuse(malformed.0))?;
    log.drop_copies(&mut points);
    // Only the copies are of further use.
    log = Log { copies: log.copies, ..Log::default() };
    let counts = (faces.len(), faces.triangle_count(), faces.indices().len());
    if counts != (size.faces, size.triangles, size.corners) || points.len() > size.vertices {
        return Err(streams.refuse("the streams do not give the announced vertices, faces and corners"));
    }
    if points.len() < size.vertices {
        let unused = unused::decode(streams, size.vertices - points.len())?;
        check_range(&unused, streams)?;
        if points.is_empty() { points = unused } else { points.extend(unused) }
    }
    let effort = description.effort();
    let mesh = Mesh::new(description.lattice.decode(&points, description.double, effort, streams)?, faces);
    let mut result = Digest::default();
    result.add_geometry(&mesh);

    let mut chunk = DecodedChunk { mesh, order: None, data_size: 0, stitches: Vec::new() };
    if !description.schema.attributes.is_empty() {
        let digest;
        (chunk.data_size, digest) =
            attributes::decode(description, streams, (&likeness, &log, points), &mut chunk.mesh)?;
        result.join(digest);
    }
    if description.keeps_order {
        chunk.order = Some(
            streams.need(Kind::Order)?.decode_plain(|bytes| FileOrder::decode(bytes, &chunk.mesh, effort))?,
        );
    }
    chunk.order.iter().for_each(|order| result.add_order(order));
    if let Some(stream) = streams.get(Kind::Stitches) {
        chunk.stitches = stream.decode_plain(|bytes| stitches::decode(bytes, &chunk.table_sizes()))?;
        result.add_stitches(&chunk.stitches);
        let listing = stitches::listing(&chunk.mesh.faces, streams.size.vertices);
        chunk.stitches[0].iter_mut().for_each(|(place, _)| *place = listing[*place as usize]);
    }
    if chunk.stitches(0).iter().filter(|stitch| stitch.1.is_some()).count() != size.repeated_vertices {
        return Err(streams.refuse("the stitches do not repeat the announced vertices"));
    }
    streams.check_result(result).map(|()| chunk)
}

/// The later stages rely on the range of [`Point`].
pub(super) fn check_range(points: &[Point], streams: &Streams) -> Result<()> {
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
