//! Strip trees: Ivrissimtzis, Rössl and Seidel, "Tree-based Data Structures for Triangle Mesh Connectivity
//! Encoding".
//!
//! A zig-zag strip grows until it meets a conquered vertex, which divides the mesh in two. The strip's length
//! is a node of a binary tree, and the two submeshes are its children. The paper's left child is the first
//! one of [strips](super::strips).
//!
//! ```text
//!         right   *   left
//!                / \
//!               *---*
//!               | \ |        a strip of length 3
//!               a---b
//! ```

use super::strips::{End, Forest, Outline, Strip, StripShape, glue, model, walk};
use super::{Counts, Decoded, Encoded, Symbols};
use crate::entropy::bytes::ByteReader;
use crate::error::{Malformed, require};
use crate::mesh::NONE;
use crate::topology::CornerTable;
use crate::topology::edges::Edges;

/// [`symbols`] counts the strips of this length or more together.
const LONG: u32 = 7;

pub(crate) fn encode(table: &CornerTable) -> Encoded {
    let (Forest { outline, strips }, order, parents) = walk(table, StripShape::ZigZag);
    let mut bytes = Vec::new();
    outline.write(&mut bytes);
    bytes.extend(model::encode(&strips, &outline, StripShape::ZigZag));
    Encoded { bytes, order, parents }
}

pub(crate) fn decode(bytes: &[u8], counts: Counts) -> Result<Decoded, Malformed> {
    build(&read(bytes, counts)?, counts)
}

pub(crate) fn symbols(bytes: &[u8], counts: Counts) -> Result<Symbols, Malformed> {
    let forest = read(bytes, counts)?;
    let lengths = (1..=LONG).map(|length| {
        let name = format!("length {length}{}", if length == LONG { " or more" } else { "" });
        (name, forest.count(|strip| strip.length.min(LONG) == length))
    });
    Ok(lengths.chain(forest.symbols()).collect())
}

/// Checks a stream by Proposition 6, without building its mesh, and returns the number of nodes. The
/// proposition says nothing of a surface with holes or handles, which gives `None`.
pub(crate) fn check(bytes: &[u8], counts: Counts) -> Result<Option<usize>, Malformed> {
    if !Outline::read(&mut ByteReader::new(bytes), counts)?.is_spheres() {
        return Ok(None);
    }
    let Forest { outline, strips } = read(bytes, counts)?;
    let borders = border_lengths(&strips)?;
    require(borders == vec![3; outline.components], "a strip tree does not close on its first triangle")?;
    Ok(Some(strips.len()))
}

fn read(bytes: &[u8], counts: Counts) -> Result<Forest, Malformed> {
    let mut input = ByteReader::new(bytes);
    let outline = Outline::read(&mut input, counts)?;
    let strips = model::decode(input.rest(), &outline, StripShape::ZigZag, counts)?;
    Ok(Forest { outline, strips })
}

fn build(forest: &Forest, counts: Counts) -> Result<Decoded, Malformed> {
    let glued = glue(forest, StripShape::ZigZag, counts)?;
    // A tree can glue and still join two vertices twice.
    let opposites = Edges::new(glued.triangles.as_flattened(), glued.vertex_count).opposites;
    let has_loop = glued.triangles.iter().any(|&[tip, a, b]| tip == a || tip == b);
    require(!has_loop && !opposites.contains(&NONE), "a strip tree makes a doubled edge")?;
    glued.open(&forest.outline.dummies, counts)
}

/// Proposition 6: the trees, given in preorder, are planar meshes if and only if this succeeds. It returns
/// the edges on the border of each, last tree first. For `n` nodes of total length `t` these are `2n - t + 2`.
fn border_lengths(strips: &[Strip]) -> Result<Vec<u64>, Malformed> {
    let mut borders: Vec<u64> = Vec::new();
    for &Strip { length, end } in strips.iter().rev() {
        // An empty submesh is its gate, seen from both sides.
        let mut child = |exists| if exists { borders.pop() } else { Some(2) };
        let (Some(left), Some(right)) = (child(end.has_first()), child(end.has_second())) else {
            return Err(Malformed("a node of a strip tree lacks a child"));
        };
        let border = (left + right).saturating_sub(length.into());
        require(border >= 3, "a strip is longer than the borders of its submeshes allow")?;
        let folds_well = length == 1 || end == End::S || end == StripShape::ZigZag.only_child(length - 1);
        require(folds_well, "a strip has its only submesh on the wrong side")?;
        borders.push(border);
    }
    Ok(borders)
}

#[cfg(test)]
mod tests;
