//! Valence-driven coding: Touma and Gotsman, "Triangle Mesh Compression", 1998, with a choice of focus after
//! Alliez and Desbrun, "Valence-Driven Connectivity Encoding for 3D Meshes", 2001.
//!
//! A region grows from one triangle. Each new vertex comes with its valence, so the decoder knows how many
//! triangles every vertex still lacks, and adds the last one of each without being told.

mod border;
mod conquest;
mod contexts;
mod oracle;
mod region;
mod repeats;

use super::{Counts, Decoded, Encoded, Order, Symbols};
use crate::cpu::vectorized;
use crate::entropy::tans::{TansEncoder, TansTables};
use crate::error::{Malformed, require};
use crate::topology::CornerTable;
use crate::walk::{Stencil, Walk};
use conquest::Conquest;
use oracle::{KnownMesh, Oracle};
use repeats::Catalogue;

/// The tip of the gate's triangle is on the border already.
const SPLIT: usize = 0;
/// The tip is a new vertex on the mesh's boundary.
const BOUNDARY: usize = 1;
/// The tip is a new inner vertex of valence 16 or more. The symbols before this are the valences from 3.
const LARGE: usize = 15;

pub(crate) fn encode(table: &CornerTable) -> Encoded {
    let (bytes, order, walk) = encode_walk(table);
    Encoded { bytes, order, parents: walk.stencils.iter().map(Stencil::parents).collect() }
}

/// The stream, and the walk that [`decode_walk`] will give with its opposites.
pub(crate) fn encode_walk(table: &CornerTable) -> (Vec<u8>, Order, Walk) {
    try_encode_walk(table, Some(Catalogue::default())).expect("the table is a manifold")
}

/// The walk over the triangles that another codec has decoded, and the vertex of theirs for each of its own.
pub(crate) fn walk_over(triangles: &[[u32; 3]], vertex_count: usize) -> Result<(Walk, Vec<u32>), Malformed> {
    let table = CornerTable::new(triangles.as_flattened().to_vec(), vertex_count);
    require(oracle::has_single_fans(&table), "the decoded triangles are not a manifold")?;
    let (_, order, walk) = try_encode_walk(&table, None)?;
    Ok((walk, order.vertices))
}

fn try_encode_walk(
    table: &CornerTable,
    catalogue: Option<Catalogue>,
) -> Result<(Vec<u8>, Order, Walk), Malformed> {
    let counts = Counts { vertices: table.vertex_count, triangles: table.triangle_count() };
    let mut conquest = Conquest::<_, _, true>::new(
        TansEncoder::new(contexts::COUNT, contexts::LARGE, counts.vertices),
        KnownMesh::new(table, catalogue),
        counts,
    );
    conquest.run()?;
    Ok((conquest.coder.finish(1), conquest.oracle.order, conquest.region.into_walk()?))
}

pub(crate) fn decode(bytes: &[u8], counts: Counts) -> Result<Decoded, Malformed> {
    let walk = decode_walk(bytes, counts, false)?;
    let parents = walk.stencils.iter().map(Stencil::parents).collect();
    Ok(Decoded { triangles: bytemuck::cast_vec(walk.table.vertices), parents })
}

/// Opposite corners cost time and memory, so they are only found `with_opposites`.
pub(crate) fn decode_walk(bytes: &[u8], counts: Counts, with_opposites: bool) -> Result<Walk, Malformed> {
    let decode = if with_opposites { decode_with::<(), true> } else { decode_with::<(), false> };
    Ok(decode(bytes, counts)?.0)
}

fn decode_with<O: Oracle + Default, const LINKS: bool>(
    bytes: &[u8],
    counts: Counts,
) -> Result<(Walk, O), Malformed> {
    let tables = TansTables::<{ contexts::COUNT }>::read(bytes)?;
    vectorized(
        #[inline(always)]
        || {
            let mut conquest = Conquest::<_, _, LINKS>::new(tables.decoder::<1>(), O::default(), counts);
            conquest.run()?;
            conquest.coder.finish()?;
            Ok((conquest.region.into_walk()?, conquest.oracle))
        },
    )
}

/// A component that repeats another has no symbols.
pub(crate) fn symbols(bytes: &[u8], counts: Counts) -> Result<Symbols, Malformed> {
    let name = |symbol| match symbol {
        SPLIT => "split".to_owned(),
        BOUNDARY => "boundary".to_owned(),
        LARGE => "valence 16 or more".to_owned(),
        _ => format!("valence {}", symbol + 1),
    };
    Ok((0..).map(name).zip(decode_with::<[u64; LARGE + 1], false>(bytes, counts)?.1).collect())
}

#[cfg(test)]
mod tests;
