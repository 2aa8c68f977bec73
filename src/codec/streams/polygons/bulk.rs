//! The bulk method: one symbol for each triangle, with a bit for each edge towards an earlier one.
//!
//! Most polygons are quads, so a triangle tends to have exactly one diagonal, its longest edge.

use super::facing_longest_edge;
use crate::cpu::vectorized;
use crate::entropy::bytes::{ByteReader, PutBytes};
use crate::entropy::tans::{Tans, TansEncoder, TansTables};
use crate::error::{Malformed, require};
use crate::mesh::NONE;
use crate::point::Point;
use crate::topology::links::Links;
use crate::topology::{next, prev};

/// What an edge tells a later triangle. It is 0 for a missing edge.
const OF_PAIRED: u8 = 1;
const OF_SINGLE: u8 = 2;
/// The edge is its triangle's longest, or the last that can still give it a diagonal.
const LIKELY: u8 = 3;
const CONTEXTS: usize = 3 * 4 * 4 * 4;

/// Unless it `measures` the edges, the stream is larger and decodes sooner.
pub(super) fn encode(diagonals: &[u32], triangles: &[[u32; 3]], points: &[Point], measures: bool) -> Vec<u8> {
    let mut coder = TansEncoder::new(CONTEXTS, CONTEXTS, triangles.len());
    let found = code(&mut coder, diagonals, triangles, points, measures).expect("only a decoder refuses");
    // The few diagonals that no link leads across are named outright.
    let missed: Vec<usize> = (0..found.len())
        .filter(|&corner| found[corner] != diagonals[corner] && diagonals[corner] as usize > corner)
        .collect();
    let mut bytes = vec![measures.into()];
    bytes.put_varint(missed.len() as u64);
    missed.iter().for_each(|&corner| {
        [corner as u64, diagonals[corner].into()].into_iter().for_each(|end| bytes.put_varint(end))
    });
    bytes.extend(coder.finish(1));
    bytes
}

pub(super) fn decode(bytes: &[u8], triangles: &[[u32; 3]], points: &[Point]) -> Result<Vec<u32>, Malformed> {
    let mut input = ByteReader::new(bytes);
    let measures = input.count(1)? == 1;
    let missed = (0..2 * input.count(bytes.len())?)
        .map(|_| input.count(3 * triangles.len()).map(|corner| corner as u32));
    let missed = missed.collect::<Result<Vec<u32>, _>>()?;
    let tables = TansTables::<CONTEXTS>::read(input.rest())?;
    let mut diagonals = vectorized(
        #[inline(always)]
        || {
            let mut coder = tables.decoder::<1>();
            let diagonals = code(&mut coder, &[], triangles, points, measures)?;
            coder.finish().map(|()| diagonals)
        },
    )?;
    let vertex = |corner: u32| triangles.as_flattened().get(corner as usize);
    for &[a, b] in missed.as_chunks().0 {
        let meet = vertex(next(a)) == vertex(prev(b)) && vertex(prev(a)) == vertex(next(b));
        require(meet && vertex(a).and(vertex(b)).is_some(), "a diagonal has two different edges")?;
        pair(&mut diagonals, a, b)?;
    }
    Ok(diagonals)
}

/// Makes a diagonal of the edge that two corners face.
#[inline(always)]
fn pair(diagonals: &mut [u32], a: u32, b: u32) -> Result<(), Malformed> {
    let are_free = diagonals[a as usize] & diagonals[b as usize] == NONE && a / 3 != b / 3;
    (diagonals[a as usize], diagonals[b as usize]) = (b, a);
    require(are_free, "an edge is a diagonal twice")
}

#[inline(always)]
fn code<C: Tans>(
    coder: &mut C,
    known: &[u32],
    triangles: &[[u32; 3]],
    points: &[Point],
    measures: bool,
) -> Result<Vec<u32>, Malformed> {
    let links = Links::of_triangles(triangles, points.len());
    let mut diagonals = vec![NONE; 3 * triangles.len()];
    // For each corner, what its edge tells. A missing edge finds the entry after the last.
    let mut hints = vec![0u8; diagonals.len() + 1];
    for (triangle, (vertices, edges)) in triangles.iter().zip(links.behind.as_chunks::<3>().0).enumerate() {
        let first = 3 * triangle;
        let hint = |edge: u32| usize::from(hints[(edge as usize).min(hints.len() - 1)]);
        let told = [hint(edges[0]), hint(edges[1]), hint(edges[2])];
        let longest =
            if measures { [1, 2, 0, 0][usize::from(facing_longest_edge(vertices, points)) % 4] } else { 0 };
        let is_diagonal =
            |k: usize| !C::DECODES && told[k] != 0 && known[first + (k + 2) % 3] == prev(edges[k]);
        let symbol =
            usize::from(is_diagonal(0)) + 2 * usize::from(is_diagonal(1)) + 4 * usize::from(is_diagonal(2));
        let symbol = coder.symbol(0, 3 * (16 * told[2] + 4 * told[0] + told[1]) + longest, symbol);
        let open = u8::from(told[0] == 0) + u8::from(told[1] == 0) + u8::from(told[2] == 0);
        let mut own = [if symbol != 0 { OF_PAIRED } else { OF_SINGLE + u8::from(open == 1) }; 3];
        own[longest] = if symbol != 0 { OF_PAIRED } else { LIKELY };
        hints[first..first + 3].copy_from_slice(&own);

        let mut rest = symbol;
        while rest != 0 {
            let k = rest.trailing_zeros() as usize;
            require(told.get(k).is_some_and(|&told| told != 0), "a diagonal has no triangle beyond it")?;
            pair(&mut diagonals, (first + (k + 2) % 3) as u32, prev(edges[k]))?;
            hints[edges[k] as usize / 3 * 3..][..3].copy_from_slice(&[OF_PAIRED; 3]);
            rest &= rest - 1;
        }
    }
    Ok(diagonals)
}
