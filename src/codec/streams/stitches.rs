//! The stream that joins a chunk to the others.
//!
//! Chunks share vertices, and rows of indexed attributes. The first chunk that has such an item gives it
//! the next seam number, and later ones quote that number. Vertices are listed along the chunk's borders,
//! where the shared ones come in runs and their seam numbers count up or down by one.

use std::collections::HashMap;

use super::surgery_log::code_rising;
use crate::entropy::models::{BitModel, NumberModel};
use crate::entropy::range::{Coder, RangeDecoder, RangeEncoder};
use crate::error::{Malformed, require};
use crate::mesh::{Faces, NONE};

/// A shared item's place in the chunk's listing, and its seam number unless this chunk is the first to have it.
pub(crate) type Stitch = (u32, Option<u32>);

/// Every vertex once: first those along borders, in the order of the borders.
///
/// No adjacency is needed. Around a vertex, the differences between the next and the previous vertex of
/// each face cancel, and so do those of their squares, but for its two neighbours along a border.
/// The order of the faces plays no part.
pub(crate) fn listing(faces: &Faces, vertex_count: usize) -> Vec<u32> {
    let mut sums = vec![[0i64; 2]; vertex_count];
    let mut add = |before: u32, vertex: u32, after: u32| {
        let ([plain, squares], from, to) = (&mut sums[vertex as usize], i64::from(before), i64::from(after));
        *plain = plain.wrapping_add(to - from);
        *squares = squares.wrapping_add((to - from) * (to + from));
    };
    if let Some(triangles) = faces.as_triangles() {
        for &[a, b, c] in triangles {
            add(c, a, b);
            add(a, b, c);
            add(b, c, a);
        }
    } else {
        for face in faces.iter().filter(|face| face.len() >= 3) {
            let (mut before, mut vertex) = (face[face.len() - 2], face[face.len() - 1]);
            for &after in face {
                add(before, vertex, after);
                (before, vertex) = (vertex, after);
            }
        }
    }
    let successor = |vertex: usize| {
        let [plain, squares] = sums[vertex];
        let twice = squares.checked_div(plain)?.checked_add(plain)?;
        usize::try_from(twice).ok().map(|twice| twice / 2).filter(|&next| next < vertex_count)
    };
    let (mut listing, mut listed) = (Vec::with_capacity(vertex_count), vec![false; vertex_count]);
    for start in (0..vertex_count).filter(|&vertex| sums[vertex][0] != 0) {
        let mut next = Some(start);
        while let Some(vertex) = next.filter(|&vertex| !listed[vertex]) {
            listed[vertex] = true;
            listing.push(vertex as u32);
            next = successor(vertex);
        }
    }
    listing.extend((0..vertex_count as u32).filter(|&vertex| !listed[vertex as usize]));
    listing
}

/// The encoder's seam numbers for one table, by the items' numbers in the mesh.
#[derive(Default)]
pub(crate) struct SeamNumbers(HashMap<u32, u32>);

impl SeamNumbers {
    /// The stitches of the next chunk, from each shared item's place in its listing and number in the mesh.
    pub fn stitch(&mut self, shared: impl Iterator<Item = (u32, u32)>) -> Vec<Stitch> {
        let stitch = |(place, item): (u32, u32)| {
            let next = self.0.len() as u32;
            let number = *self.0.entry(item).or_insert(next);
            (place, (number != next).then_some(number))
        };
        shared.map(stitch).collect()
    }
}

/// The decoder's numbering of one table across the chunks.
#[derive(Default)]
pub(crate) struct SeamNumbering {
    by_seam_number: Vec<u32>,
    count: u32,
}

impl SeamNumbering {
    /// The items so far.
    pub fn count(&self) -> u32 {
        self.count
    }

    /// The number in the whole mesh of each of the next chunk's `count` items. Here a stitch names the item
    /// itself, not its place in the listing.
    pub fn number(&mut self, count: usize, stitches: &[Stitch]) -> Result<Vec<u32>, Malformed> {
        let mut numbers = vec![NONE; count];
        for (item, seam_number) in stitches.iter().filter_map(|&(item, number)| Some((item, number?))) {
            let earlier = self.by_seam_number.get(seam_number as usize);
            numbers[item as usize] = *earlier.ok_or(Malformed("a stitch names no earlier item"))?;
        }
        require(count < (NONE - self.count) as usize, "the chunks hold too many items")?;
        for number in numbers.iter_mut().filter(|number| **number == NONE) {
            *number = self.count;
            self.count += 1;
        }
        let firsts = stitches.iter().filter(|stitch| stitch.1.is_none());
        self.by_seam_number.extend(firsts.map(|&(item, _)| numbers[item as usize]));
        Ok(numbers)
    }
}

/// Codes the stitches of each table.
pub(crate) fn encode(tables: &[Vec<Stitch>]) -> Vec<u8> {
    let mut coder = RangeEncoder::default();
    for stitches in tables {
        code(&mut coder, stitches, NONE as usize).expect("places are below the largest number");
    }
    coder.finish()
}

/// Decodes the stitches of tables that have `counts` items in this chunk.
pub(crate) fn decode(bytes: &[u8], counts: &[usize]) -> Result<Vec<Vec<Stitch>>, Malformed> {
    let mut coder = RangeDecoder::new(bytes);
    let tables = counts.iter().map(|&count| code(&mut coder, &[], count)).collect::<Result<_, _>>()?;
    coder.finish()?;
    Ok(tables)
}

fn code(coder: &mut impl Coder, known: &[Stitch], count: usize) -> Result<Vec<Stitch>, Malformed> {
    let places = code_rising(coder, &known.iter().map(|stitch| stitch.0).collect::<Vec<_>>(), count)?;
    let (mut quotes, mut steps) = ([BitModel::default(); 2], NumberModel::default());
    let (mut quoted, mut last) = (false, 0u32);
    let stitch = |(at, place): (usize, u32)| {
        let number = known.get(at).and_then(|stitch| stitch.1);
        quoted = quotes[usize::from(quoted)].code(coder, number.is_some());
        if quoted {
            last = last
                .wrapping_add_signed(steps.code_signed(coder, number.unwrap_or(0).wrapping_sub(last) as i32));
        }
        (place, quoted.then_some(last))
    };
    Ok(places.into_iter().enumerate().map(stitch).collect())
}
