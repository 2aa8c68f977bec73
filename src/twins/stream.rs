//! The stored form of the twins: their moves, and then the sweep.

use std::collections::HashMap;

use super::moves::{self, StoredMove};
use super::rings::Rings;
use super::sweep::{self, CONTEXTS, SEED_MOVE};
use super::{Link, Twins};
use crate::cpu::vectorized;
use crate::entropy::bytes::{ByteReader, PutBytes};
use crate::entropy::tans::{TansEncoder, TansTables};
use crate::error::Malformed;
use crate::mesh::NONE;
use crate::walk::Walk;

/// Codes `links`, which lead to earlier vertices. Each names twice its place in `regions`, plus one for the
/// inverse of that move. Returns the twins as the decoder will have them.
pub(super) fn encode(mut links: Vec<Link>, regions: &[StoredMove], walk: &Walk) -> (Twins, Vec<u8>) {
    // Each move is stored once, in the order of its first use.
    let (mut stored, mut places, mut numbers) = (Vec::new(), HashMap::new(), vec![NONE; regions.len()]);
    for region in links.iter().filter(|link| link.twin != NONE).map(|link| link.by as usize / 2) {
        if numbers[region] == NONE {
            numbers[region] = *places.entry(regions[region]).or_insert_with(|| {
                stored.push(regions[region]);
                2 * (stored.len() as u32 - 1)
            });
        }
    }
    let moves = moves::both_ways(&stored);
    for link in links.iter_mut().filter(|link| link.twin != NONE) {
        let forward = numbers[link.by as usize / 2];
        link.by = if link.by % 2 == 0 { forward } else { moves[forward as usize].inverse };
    }
    let mut coder = TansEncoder::new(CONTEXTS, SEED_MOVE, links.len());
    let rings = Rings::new(&walk.table.vertices, links.len());
    let links =
        sweep::code(&mut coder, (&rings, &walk.stencils), &moves, &links).expect("the links are valid");
    let mut bytes = Vec::new();
    bytes.put_block(&moves::encode(&stored));
    bytes.extend(coder.finish(1));
    (Twins { links, moves }, bytes)
}

/// Reads what [`super::encode`] wrote. The opposites of `walk` are not needed.
pub(crate) fn decode(bytes: &[u8], walk: &Walk) -> Result<Twins, Malformed> {
    if bytes.is_empty() {
        return Ok(Twins::default());
    }
    let mut reader = ByteReader::new(bytes);
    let moves = moves::both_ways(&moves::decode(reader.block()?, walk.stencils.len() / 2)?);
    let tables = TansTables::<CONTEXTS>::read(reader.rest())?;
    let links = vectorized(
        #[inline(always)]
        || {
            let (rings, mut coder) =
                (Rings::new(&walk.table.vertices, walk.stencils.len()), tables.decoder::<1>());
            let links = sweep::code(&mut coder, (&rings, &walk.stencils), &moves, &[])?;
            coder.finish().map(|()| links)
        },
    )?;
    Ok(Twins { links, moves })
}
