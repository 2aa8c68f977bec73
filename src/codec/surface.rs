//! Which coders a codec and a level stand for. A new codec or level is registered here.

use super::likeness::Likeness;
use crate::attributes::Effort;
use crate::connectivity::cut_border::{self, BorderSize};
use crate::connectivity::{Counts, Decoded, Order, Symbols};
use crate::container::{Kind, Section, Streams};
use crate::error::{Malformed, Result};
use crate::options::{Codec, Level};
use crate::positions::{Point, fast};
use crate::topology::CornerTable;

const NEEDS_BASE: Malformed = Malformed("a level of detail has no base mesh to refine");

/// A codec's id, in the header and as the method of its connectivity stream.
pub(super) fn codec_id(codec: Codec) -> u8 {
    match codec {
        Codec::CutBorder => 1,
        Codec::Progressive => 5,
        Codec::Cpm => 6,
    }
}

/// A level's id, in the header and as the method of its positions stream.
pub(super) fn level_id(level: Level) -> u8 {
    match level {
        Level::Fast => 1,
    }
}

pub(super) fn codec_of(id: u8) -> Option<Codec> {
    Codec::ALL.iter().copied().find(|&codec| codec_id(codec) == id)
}

pub(super) fn level_of(id: u8) -> Option<Level> {
    Level::ALL.iter().copied().find(|&level| level_id(level) == id)
}

/// The codec that a level uses unless it is told another.
pub(super) fn default_codec(level: Level) -> Codec {
    match level {
        Level::Fast => Codec::CutBorder,
    }
}

/// How hard a level works on all that is not the manifold.
pub(super) fn effort(level: Level) -> Effort {
    match level {
        Level::Fast => Effort::Fast,
    }
}

/// What the later stages need to know of a coded manifold.
#[derive(Default)]
pub(super) struct Coded {
    pub order: Order,
    pub border: BorderSize,
    pub likeness: Likeness,
}

/// A manifold as the decoder has it.
#[derive(Default)]
pub(super) struct Surface {
    pub triangles: Vec<[u32; 3]>,
    pub points: Vec<Point>,
    pub likeness: Likeness,
}

/// Adds the connectivity and positions streams of a manifold with at least one triangle. `points` has
/// one for each vertex of the table.
pub(super) fn encode(
    codec: Codec,
    level: Level,
    table: &CornerTable,
    points: &[Point],
    section: &mut Section,
) -> Coded {
    let (encoded, border) = match codec {
        Codec::CutBorder => cut_border::encode(table),
        Codec::Progressive | Codec::Cpm => unreachable!("a base mesh has a single-rate codec"),
    };
    section.add(Kind::Connectivity, codec_id(codec), encoded.bytes);
    let points: Vec<Point> = encoded.order.vertices.iter().map(|&vertex| points[vertex as usize]).collect();
    let bytes = match level {
        Level::Fast => fast::encode(&points, &encoded.parents),
    };
    section.add(Kind::Positions, level_id(level), bytes);
    Coded { order: encoded.order, border, likeness: Likeness::default() }
}

fn counts(streams: &Streams) -> Counts {
    Counts { vertices: streams.size.surface_vertices, triangles: streams.size.surface_triangles }
}

/// Decodes what [`encode`] added.
pub(super) fn decode(streams: &Streams, border: BorderSize) -> Result<Surface> {
    let (connectivity, positions) = (streams.need(Kind::Connectivity)?, streams.need(Kind::Positions)?);
    let codec = codec_of(connectivity.method).ok_or_else(|| connectivity.unknown_method())?;
    let level = level_of(positions.method).ok_or_else(|| positions.unknown_method())?;
    let Decoded { triangles, parents } = connectivity.decode(|bytes| match codec {
        Codec::CutBorder => cut_border::decode(bytes, counts(streams), border),
        Codec::Progressive | Codec::Cpm => Err(NEEDS_BASE),
    })?;
    let points = positions.decode(|bytes| match level {
        Level::Fast => fast::decode(bytes, &parents),
    })?;
    Ok(Surface { triangles, points, likeness: Likeness::default() })
}

/// Counts the symbols of a section's connectivity stream.
pub(super) fn symbols(streams: &Streams) -> Result<Symbols> {
    let Some(connectivity) = streams.get(Kind::Connectivity) else { return Ok(Symbols::new()) };
    let codec = codec_of(connectivity.method).ok_or_else(|| connectivity.unknown_method())?;
    connectivity.decode(|bytes| match codec {
        Codec::CutBorder => cut_border::symbols(bytes, counts(streams)),
        Codec::Progressive | Codec::Cpm => Err(NEEDS_BASE),
    })
}
