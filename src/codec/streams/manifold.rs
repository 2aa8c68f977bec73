//! The connectivity and positions streams, by the coders that a codec and a level stand for.

use super::likeness::Likeness;
use crate::codec::header::ids::{codec_id, codec_of, level_id, level_of};
use crate::connectivity::cut_border::{self, BorderSize};
use crate::connectivity::{Counts, Decoded, Order, Symbols, edgebreaker, strip_tree, valence};
use crate::container::{Kind, Section, Streams};
use crate::error::{Malformed, Result};
use crate::options::{Codec, Level};
use crate::point::Point;
use crate::positions::{balanced, fast, max};
use crate::topology::CornerTable;
use crate::twins::Twins;
use crate::walk::Walk;

const NEEDS_BASE: Malformed = Malformed("a level of detail has no base mesh to refine");

/// What the later stages need to know of a coded manifold.
#[derive(Default)]
pub(crate) struct Coded {
    pub order: Order,
    pub border: BorderSize,
    pub likeness: Likeness,
}

/// A manifold as the decoder has it.
#[derive(Default)]
pub(crate) struct Manifold {
    pub triangles: Vec<[u32; 3]>,
    pub points: Vec<Point>,
    pub likeness: Likeness,
}

/// Adds the connectivity and positions streams of a manifold with at least one triangle. `points` has
/// one for each vertex of the table.
pub(crate) fn encode(
    codec: Codec,
    level: Level,
    table: &CornerTable,
    points: &[Point],
    section: &mut Section,
) -> Coded {
    if codec == Codec::Valence && level != Level::Fast {
        // This codec's own walk is the one that the level needs.
        let (bytes, order, walk) = valence::encode_walk(table);
        section.add(Kind::Connectivity, codec_id(codec), bytes);
        let twins = encode_along(&walk, level, &picked(points, &order.vertices), section);
        return Coded { order, likeness: Likeness { twins, order: Vec::new() }, ..Coded::default() };
    }
    let (encoded, border) = match codec {
        Codec::CutBorder => cut_border::encode(table),
        Codec::Edgebreaker => (edgebreaker::encode(table), BorderSize::default()),
        Codec::StripTree => (strip_tree::encode(table), BorderSize::default()),
        Codec::Valence => (valence::encode(table), BorderSize::default()),
        Codec::Progressive | Codec::Cpm => unreachable!("a base mesh has a single-rate codec"),
    };
    section.add(Kind::Connectivity, codec_id(codec), encoded.bytes);
    let points = picked(points, &encoded.order.vertices);
    let likeness = if level == Level::Fast {
        section.add(Kind::Positions, level_id(level), fast::encode(&points, &encoded.parents));
        Likeness::default()
    } else {
        let (walk, order) = valence::walk_over(&encoded.order.triangles(table), points.len())
            .expect("the table is a manifold");
        Likeness { twins: encode_along(&walk, level, &picked(&points, &order), section), order }
    };
    Coded { order: encoded.order, border, likeness }
}

/// Adds the positions stream of `points`, which are in the order of `walk`. Level `max` keeps the stream
/// of level `balanced` unless its own is smaller.
fn encode_along(walk: &Walk, level: Level, points: &[Point], section: &mut Section) -> Twins {
    let plain = (Level::Balanced, balanced::encode(walk, points));
    let learned = (level == Level::Max).then(|| (level, max::encode(walk, points)));
    let (level, (bytes, twins)) =
        learned.filter(|(_, (bytes, _))| bytes.len() < plain.1.0.len()).unwrap_or(plain);
    section.add(Kind::Positions, level_id(level), bytes);
    twins
}

fn decode_along(walk: &Walk, level: Level, bytes: &[u8]) -> Result<(Vec<Point>, Twins), Malformed> {
    if level == Level::Max { max::decode(bytes, walk) } else { balanced::decode(bytes, walk) }
}

fn picked(points: &[Point], vertices: &[u32]) -> Vec<Point> {
    vertices.iter().map(|&vertex| points[vertex as usize]).collect()
}

/// The inverse of [`picked`], for `vertices` that name each point once.
fn put_back(points: &[Point], vertices: &[u32]) -> Vec<Point> {
    let mut restored = vec![[0; 3]; points.len()];
    vertices.iter().zip(points).for_each(|(&vertex, &point)| restored[vertex as usize] = point);
    restored
}

fn counts(streams: &Streams) -> Counts {
    Counts { vertices: streams.size.surface_vertices, triangles: streams.size.surface_triangles }
}

/// Decodes what [`encode`] added.
pub(crate) fn decode(streams: &Streams, border: BorderSize) -> Result<Manifold> {
    let (connectivity, positions) = (streams.need(Kind::Connectivity)?, streams.need(Kind::Positions)?);
    let codec = codec_of(connectivity.method).ok_or_else(|| connectivity.unknown_method())?;
    let level = level_of(positions.method).ok_or_else(|| positions.unknown_method())?;
    if codec == Codec::Valence && level != Level::Fast {
        let with_opposites = level == Level::Max;
        let walk =
            connectivity.decode(|bytes| valence::decode_walk(bytes, counts(streams), with_opposites))?;
        let (points, twins) = positions.decode(|bytes| decode_along(&walk, level, bytes))?;
        let likeness = Likeness { twins, order: Vec::new() };
        return Ok(Manifold { triangles: bytemuck::cast_vec(walk.table.vertices), points, likeness });
    }
    let Decoded { triangles, parents } = connectivity.decode(|bytes| match codec {
        Codec::CutBorder => cut_border::decode(bytes, counts(streams), border),
        Codec::Edgebreaker => edgebreaker::decode(bytes, counts(streams)),
        Codec::StripTree => strip_tree::decode(bytes, counts(streams)),
        Codec::Valence => valence::decode(bytes, counts(streams)),
        Codec::Progressive | Codec::Cpm => Err(NEEDS_BASE),
    })?;
    let (points, likeness) = match level {
        Level::Fast => (positions.decode(|bytes| fast::decode(bytes, &parents))?, Likeness::default()),
        Level::Balanced | Level::Max => {
            drop(parents);
            let (walk, order) =
                connectivity.decode(|_| valence::walk_over(&triangles, counts(streams).vertices))?;
            let (points, twins) = positions.decode(|bytes| decode_along(&walk, level, bytes))?;
            (put_back(&points, &order), Likeness { twins, order })
        }
    };
    Ok(Manifold { triangles, points, likeness })
}

/// Counts the symbols of a section's connectivity stream.
pub(crate) fn symbols(streams: &Streams) -> Result<Symbols> {
    let Some(connectivity) = streams.get(Kind::Connectivity) else { return Ok(Symbols::new()) };
    let codec = codec_of(connectivity.method).ok_or_else(|| connectivity.unknown_method())?;
    connectivity.decode(|bytes| match codec {
        Codec::CutBorder => cut_border::symbols(bytes, counts(streams)),
        Codec::Edgebreaker => edgebreaker::symbols(bytes, counts(streams)),
        Codec::StripTree => strip_tree::symbols(bytes, counts(streams)),
        Codec::Valence => valence::symbols(bytes, counts(streams)),
        Codec::Progressive | Codec::Cpm => Err(NEEDS_BASE),
    })
}

/// The nodes of a section's strip trees, if it has some that can be checked without building the mesh.
pub(crate) fn check_strip_trees(streams: &Streams) -> Result<Option<usize>> {
    let trees = streams.get(Kind::Connectivity).filter(|stream| stream.method == codec_id(Codec::StripTree));
    trees.map_or(Ok(None), |trees| trees.decode(|bytes| strip_tree::check(bytes, counts(streams))))
}
