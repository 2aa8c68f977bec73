//! Edgebreaker: Rossignac, Safonova and Szymczak, "3D Compression Made Simple: Edgebreaker on a Corner-Table",
//! 2001, decoded by Wrap&Zip.
//!
//! Each triangle gets a letter. C brings a new vertex, and the walk goes on to the right. At an old vertex it
//! goes right (L), left (R), both ways (S) or ends (E). So a run of Cs and the letter after it are a fan, and
//! the CLERS string is a tree of [strips](super::strips) in preorder.

mod fixed;

use super::strips::{Forest, Outline, StripShape, glue, model, walk};
use super::{Counts, Decoded, Encoded, Symbols};
use crate::entropy::bytes::ByteReader;
use crate::error::Malformed;
use crate::topology::CornerTable;
use fixed::Code;

// The byte that says how the string is coded.
const PLAIN: u8 = 0;
const BOUNDED: u8 = 1;
const MODELLED: u8 = 2;

pub(crate) fn encode(table: &CornerTable) -> Encoded {
    let (Forest { outline, strips }, order, parents) = walk(table, StripShape::Fan);
    let modelled = model::encode(&strips, &outline, StripShape::Fan);
    let [plain, bounded] = Code::candidates(&strips);
    let size = |(_, bits): (Code, u64)| bits.div_ceil(8);
    let (method, string) = if (modelled.len() as u64) < size(plain).min(size(bounded)) {
        (MODELLED, modelled)
    } else if size(bounded) < size(plain) {
        (BOUNDED, bounded.0.write(&strips))
    } else {
        (PLAIN, plain.0.write(&strips))
    };
    let mut bytes = Vec::new();
    outline.write(&mut bytes);
    bytes.push(method);
    bytes.extend(string);
    Encoded { bytes, order, parents }
}

pub(crate) fn decode(bytes: &[u8], counts: Counts) -> Result<Decoded, Malformed> {
    let forest = read(bytes, counts)?;
    glue(&forest, StripShape::Fan, counts)?.open(&forest.outline.dummies, counts)
}

pub(crate) fn symbols(bytes: &[u8], counts: Counts) -> Result<Symbols, Malformed> {
    let forest = read(bytes, counts)?;
    Ok([("C".to_owned(), fixed::count_c(&forest.strips))].into_iter().chain(forest.symbols()).collect())
}

fn read(bytes: &[u8], counts: Counts) -> Result<Forest, Malformed> {
    let mut input = ByteReader::new(bytes);
    let outline = Outline::read(&mut input, counts)?;
    let strips = match input.byte()? {
        MODELLED => model::decode(input.rest(), &outline, StripShape::Fan, counts)?,
        method @ (PLAIN | BOUNDED) => fixed::read(input.rest(), method == BOUNDED, outline.strips(counts))?,
        _ => return Err(Malformed("the code of a CLERS string is unknown")),
    };
    Ok(Forest { outline, strips })
}

#[cfg(test)]
mod tests;
