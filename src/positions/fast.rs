//! Level `fast`: the parallelogram rule (Touma and Gotsman, 1998) and static codes.
//!
//! The three residuals of a vertex tend to be alike in size, so their lengths in bits are coded together:
//! one symbol for the longest, and one for the shape, which is how far each falls short of it. Short
//! residuals need only one symbol. The bits below each leading one are stored as they are.

#![allow(
    clippy::needless_range_loop,
    reason = "plain loops over the axes are unrolled; array adapters are not always inlined"
)]

use std::hint::select_unpredictable;

use super::Point;
use crate::entropy::bits::{BitReader, BitWriter, WIDE};
use crate::entropy::bytes::ByteReader;
use crate::entropy::{huffman, unzigzag, zigzag};
use crate::error::{Malformed, require};
use crate::walk::Parents;

/// Up to this length, the scale symbol holds all three lengths.
const SHORT: usize = 3;
/// The scale symbol for a longest length of `SHORT + 1`.
const FIRST_LONG: usize = 64;
const SCALES: usize = FIRST_LONG + 32 - SHORT;
/// The shortfall of a residual that is at least this many bits shorter than the longest, but not zero.
const FAR: usize = 5;
/// The shortfall of a residual of zero.
const ZERO: usize = 6;
const SHAPE_COUNT: usize = 127;

/// The triples of shortfalls that have a 0, in rising order, and the place of each in that list.
const SHAPES: ([[u8; 3]; 128], [u8; 512]) = {
    let (mut shapes, mut symbols) = ([[0; 3]; 128], [0; 512]);
    let (mut key, mut count) = (0, 0);
    while key < 512 {
        let [x, y, z] = [key >> 6, key >> 3 & 7, key & 7];
        if x <= ZERO && y <= ZERO && z <= ZERO && x * y * z == 0 {
            shapes[count] = [x as u8, y as u8, z as u8];
            symbols[key] = count as u8;
            count += 1;
        }
        key += 1;
    }
    assert!(count == SHAPE_COUNT);
    (shapes, symbols)
};

/// How the three residuals of one pair of symbols are stored.
#[derive(Clone, Copy)]
#[repr(align(8))]
struct Fields {
    /// The bits stored for each.
    counts: [u8; 3],
    /// For each, 1 if a leading one is implied.
    leading_ones: [u8; 3],
    total: u8,
}

/// The fields of each short scale, then those of each shape of each long scale, 128 apart.
static FIELDS: [Fields; 128 * (1 + 32 - SHORT)] = {
    let mut table = [Fields { counts: [0; 3], leading_ones: [0; 3], total: 0 }; 128 * (1 + 32 - SHORT)];
    let mut at = 0;
    while at < 3 * table.len() {
        let (row, shape, axis) = (at / 3 / 128, at / 3 % 128, at % 3);
        let shortfall =
            if row == 0 { SHORT - (shape >> (4 - 2 * axis) & 3) } else { SHAPES.0[shape][axis] as usize };
        if shortfall <= FAR && shortfall < SHORT + row {
            let fields = &mut table[at / 3];
            fields.leading_ones[axis] = (shortfall < FAR) as u8;
            fields.counts[axis] = (SHORT + row - shortfall) as u8 - fields.leading_ones[axis];
            fields.total += fields.counts[axis];
        }
        at += 1;
    }
    table
};

/// The fields of a scale and, if that is long, of a shape.
#[inline(always)]
fn fields(scale: u8, shape: u8) -> &'static Fields {
    let (scale, shape) = (usize::from(scale), usize::from(shape));
    &FIELDS
        [select_unpredictable(scale < FIRST_LONG, scale, (scale + 1).wrapping_sub(FIRST_LONG) << 7 | shape)]
}

#[inline(always)]
fn predict(points: &[Point], [a, b, c]: Parents) -> Point {
    let (a, b, c) = (&points[a as usize], &points[b as usize], &points[c as usize]);
    let mut predicted = [0; 3];
    for axis in 0..3 {
        predicted[axis] = a[axis].wrapping_add(b[axis]).wrapping_sub(c[axis]);
    }
    predicted
}

/// Codes `points`, which are in the decoder's order.
pub(crate) fn encode(points: &[Point], parents: &[Parents]) -> Vec<u8> {
    let (mut scales, mut shapes) = (vec![0; points.len()], vec![0; points.len()]);
    let (long, bits) = crate::cpu::vectorized(
        #[inline(always)]
        || {
            let (mut long, mut bits) = (0, BitWriter::with_capacity(4 * points.len()));
            for (vertex, ((point, &parents), scale)) in
                points.iter().zip(parents).zip(&mut scales).enumerate()
            {
                let predicted = if vertex == 0 { [0; 3] } else { predict(points, parents) };
                let (mut residuals, mut lengths) = ([0; 3], [0; 3]);
                for axis in 0..3 {
                    residuals[axis] = zigzag(point[axis].wrapping_sub(predicted[axis]));
                    lengths[axis] = (32 - residuals[axis].leading_zeros()) as usize;
                }
                let shape;
                (*scale, shape) = symbols(lengths);
                shapes[long] = shape;
                long += usize::from(usize::from(*scale) >= FIRST_LONG);
                write_fields(fields(*scale, shape), residuals, &mut bits);
            }
            (long, bits)
        },
    );
    let mut bytes = Vec::with_capacity(4 * points.len() + 256);
    huffman::encode(&scales, &mut bytes);
    huffman::encode(&shapes[..long], &mut bytes);
    bytes.extend(bits.finish());
    bytes
}

/// The scale and the shape of residuals with these lengths.
#[inline(always)]
fn symbols(lengths: [usize; 3]) -> (u8, u8) {
    let longest = lengths[0].max(lengths[1]).max(lengths[2]);
    let (mut short, mut key) = (0, 0);
    for length in lengths {
        short = short << 2 | length;
        key = key << 3 | select_unpredictable(length == 0, ZERO, (longest - length).min(FAR));
    }
    let scale = select_unpredictable(longest <= SHORT, short, FIRST_LONG - SHORT - 1 + longest);
    (scale as u8, SHAPES.1[key % 512])
}

#[inline(always)]
fn write_fields(fields: &Fields, residuals: [u32; 3], bits: &mut BitWriter) {
    let stored = |axis: usize| residuals[axis] ^ u32::from(fields.leading_ones[axis]) << fields.counts[axis];
    let [first, second, _] = fields.counts;
    if u32::from(fields.total) <= WIDE {
        let word = (u64::from(stored(2)) << second | u64::from(stored(1))) << first | u64::from(stored(0));
        bits.put_wide(word, fields.total.into());
    } else {
        for axis in 0..3 {
            bits.put(stored(axis), fields.counts[axis].into());
        }
    }
}

#[inline(always)]
fn read_fields(fields: &Fields, bits: &mut BitReader) -> [u32; 3] {
    let mut residuals = [0; 3];
    if u32::from(fields.total) <= WIDE {
        let mut word = bits.peek();
        bits.skip(fields.total.into());
        for axis in 0..3 {
            residuals[axis] = word as u32 & !(u32::MAX << fields.counts[axis]);
            word >>= fields.counts[axis];
        }
    } else {
        for axis in 0..3 {
            residuals[axis] = bits.get(fields.counts[axis].into());
        }
    }
    for axis in 0..3 {
        residuals[axis] |= u32::from(fields.leading_ones[axis]) << fields.counts[axis];
    }
    residuals
}

/// Decodes one point for each entry of `parents`.
pub(crate) fn decode(bytes: &[u8], parents: &[Parents]) -> Result<Vec<Point>, Malformed> {
    let mut input = ByteReader::new(bytes);
    let scales = huffman::decode(&mut input, parents.len())?;
    let shapes = huffman::decode(&mut input, parents.len())?;
    let highest =
        |symbols: &[u8]| usize::from(symbols.iter().fold(0, |highest, &symbol| symbol.max(highest)));
    require(highest(&scales) < SCALES && highest(&shapes) < SHAPE_COUNT, "a residual's symbol is unknown")?;
    let mut points: Vec<Point> = bytemuck::zeroed_vec(parents.len());
    let (long, bits) = crate::cpu::vectorized(
        #[inline(always)]
        || {
            let (points, shapes) = (&mut points[..], &shapes[..]);
            let (mut long, mut bits) = (0, BitReader::new(input.rest()));
            for (vertex, (&scale, &parents)) in scales.iter().zip(parents).enumerate() {
                let residuals = read_fields(fields(scale, shapes.get(long).copied().unwrap_or(0)), &mut bits);
                long += usize::from(usize::from(scale) >= FIRST_LONG);
                let predicted = predict(points, parents);
                for axis in 0..3 {
                    points[vertex][axis] = predicted[axis].wrapping_add(unzigzag(residuals[axis]));
                }
            }
            (long, bits)
        },
    );
    require(
        scales.len() == parents.len() && shapes.len() == long,
        "the residuals do not match the vertices",
    )?;
    bits.finish().map(|()| points)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::shapes::Random;
    use crate::walk::no_gate;

    #[test]
    fn residuals_of_every_size_come_back() {
        let mut random = Random::new(4);
        for count in [1, 2, 5, 5_000] {
            let mut coordinate = || (random.next() as u32 >> 2 >> random.below(31)) as i32;
            let points: Vec<Point> = (0..count).map(|_| [coordinate(), coordinate(), coordinate()]).collect();
            let parents: Vec<Parents> = (0..count)
                .map(|vertex| if vertex < 3 { no_gate(vertex) } else { [1, 2, 3].map(|back| vertex - back) })
                .collect();
            assert_eq!(decode(&encode(&points, &parents), &parents).unwrap(), points);
        }
    }
}
