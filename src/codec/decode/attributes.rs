//! The attributes of one chunk, by either method.

use crate::attributes::AttributeCoder;
use crate::attributes::bulk::{BlockDecoder, Ground};
use crate::codec::header::description::Description;
use crate::codec::header::ids::{ADAPTIVE, BULK};
use crate::codec::streams::columns::ColumnReader;
use crate::codec::streams::likeness::Likeness;
use crate::container::{Digest, Kind, Streams};
use crate::error::Result;
use crate::mesh::{Attribute, Mesh};
use crate::point::Point;
use crate::topology::surgery::Log;

/// Gives `mesh` its attributes, parts its vertices if they were welded, and returns the memory that the
/// attributes take and their digest. `points` are those of its vertices.
pub(super) fn decode(
    description: &Description,
    streams: &Streams,
    (likeness, log, points): (&Likeness, &Log, Vec<Point>),
    mesh: &mut Mesh,
) -> Result<(u64, Digest)> {
    let (stream, seams, schema) =
        (streams.need(Kind::Attributes)?, streams.get(Kind::Seams), &description.schema);
    let mut reader = ColumnReader::new(stream.bytes, schema.data_size);
    match (stream.method, seams) {
        (ADAPTIVE, None) => {
            let copies = likeness.copies(log, streams.size.surface_vertices, points.len());
            drop(points);
            let mut coder = AttributeCoder::new(mesh, description.effort()).with_copies(copies);
            let next = |template: &Attribute| reader.next(&mut coder, template, mesh.count(template.domain));
            let attributes = stream.decode(|_| schema.attributes.iter().map(next).collect())?;
            drop(coder);
            mesh.attributes = attributes;
        }
        (ADAPTIVE, Some(_)) => return Err(streams.refuse("there are seams for a method that has none")),
        (BULK, _) => {
            let twins = likeness.twins(log, streams.size.surface_vertices, points.len());
            let ground = Ground { faces: &mesh.faces, points: &points, twins: &twins };
            let decoder = match seams {
                Some(seams) => seams.decode_plain(|bytes| BlockDecoder::with_seams(ground, bytes))?,
                None => BlockDecoder::without_seams(ground),
            };
            let attributes = stream.decode(|_| reader.all_blocks(&decoder, &schema.attributes))?;
            let unwelding = decoder.unwelding();
            drop(decoder);
            unwelding.into_iter().for_each(|unwelding| unwelding.apply(mesh));
            mesh.attributes = attributes;
        }
        _ => return Err(stream.unknown_method()),
    }
    stream.decode(|_| reader.finish())
}
