//! Valence-driven coding: Touma and Gotsman, "Triangle Mesh Compression", 1998, with a choice of focus after
//! Alliez and Desbrun, "Valence-Driven Connectivity Encoding for 3D Meshes", 2001.
//!
//! A region grows from one triangle. Each new vertex comes with its valence, so the decoder knows how many
//! triangles every vertex still lacks, and adds the last one of each without being told.

mod border;
mod conquest;
mod contexts;
mod oracle;
mod walk;

pub(crate) use walk::{Stencil, Walk};

use super::{Counts, Decoded, Encoded, Order, Symbols};
use crate::cpu::vectorized;
use crate::entropy::rans::{RansDecoder, RansEncoder};
use crate::error::Malformed;
use crate::topology::CornerTable;
use conquest::{BOUNDARY, Conquest, LARGE, SPLIT};
use oracle::{Source, Tally};

pub(crate) fn encode(table: &CornerTable) -> Encoded {
    let (bytes, order, walk) = encode_walk(table);
    Encoded { bytes, order, parents: walk.stencils.iter().map(Stencil::parents).collect() }
}

pub(crate) fn encode_walk(table: &CornerTable) -> (Vec<u8>, Order, Walk) {
    let counts = Counts { vertices: table.vertex_count, triangles: table.triangle_count() };
    let mut conquest = Conquest::new(RansEncoder::default(), Source::new(table), counts);
    vectorized(
        #[inline(always)]
        || conquest.run(),
    )
    .expect("the table is a manifold");
    (conquest.coder.finish(), conquest.oracle.order, conquest.walk)
}

pub(crate) fn decode(bytes: &[u8], counts: Counts) -> Result<Decoded, Malformed> {
    let walk = decode_walk(bytes, counts)?;
    Ok(Decoded { parents: walk.stencils.iter().map(Stencil::parents).collect(), triangles: walk.triangles })
}

pub(crate) fn decode_walk(bytes: &[u8], counts: Counts) -> Result<Walk, Malformed> {
    Ok(decode_and_tally(bytes, counts)?.0)
}

fn decode_and_tally(bytes: &[u8], counts: Counts) -> Result<(Walk, Tally), Malformed> {
    let mut conquest = Conquest::new(RansDecoder::new(bytes), Tally::default(), counts);
    vectorized(
        #[inline(always)]
        || conquest.run(),
    )?;
    conquest.coder.finish()?;
    Ok((conquest.walk, conquest.oracle))
}

pub(crate) fn symbols(bytes: &[u8], counts: Counts) -> Result<Symbols, Malformed> {
    let name = |symbol| match symbol {
        SPLIT => "split".to_owned(),
        BOUNDARY => "boundary".to_owned(),
        LARGE => "valence 16 or more".to_owned(),
        _ => format!("valence {}", symbol + 1),
    };
    Ok((0..).map(name).zip(decode_and_tally(bytes, counts)?.1.0).collect())
}

#[cfg(test)]
mod tests;
