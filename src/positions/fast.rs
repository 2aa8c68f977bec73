//! Level `fast`: the parallelogram rule (Touma and Gotsman, 1998) and static codes.
//!
//! The three residuals of a vertex tend to be alike in size, so their lengths in bits are coded together:
//! one symbol for the longest, and one for the shape, which is how far each falls short of it. Short
//! residuals need only one symbol. The bits below each leading one are stored as they are.

use super::Point;
use crate::connectivity::Parents;
use crate::entropy::bits::{BitReader, BitWriter};
use crate::entropy::bytes::ByteReader;
use crate::entropy::{huffman, unzigzag, zigzag};
use crate::error::{Malformed, require};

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

/// For each longest length and shortfall: the leading one, if it is implied, and the number of stored bits.
const FIELDS: [[(u32, u32); 8]; 33] = {
    let mut fields = [[(0, 0); 8]; 33];
    let mut at = 0;
    while at < 33 * 8 {
        let (longest, shortfall) = (at / 8, at % 8);
        if shortfall <= FAR && shortfall < longest {
            let length = (longest - shortfall) as u32;
            fields[longest][shortfall] =
                if shortfall == FAR { (0, length) } else { (1 << (length - 1), length - 1) };
        }
        at += 1;
    }
    fields
};

#[inline(always)]
fn predict<const N: usize>(points: &[[i32; N]], parents: Parents) -> [i32; N] {
    let [a, b, c] = parents.map(|parent| points[parent as usize]);
    std::array::from_fn(|axis| a[axis].wrapping_add(b[axis]).wrapping_sub(c[axis]))
}

/// Codes `points`, which are in the decoder's order.
pub(crate) fn encode(points: &[Point], parents: &[Parents]) -> Vec<u8> {
    let (mut scales, mut shapes) = (Vec::with_capacity(points.len()), Vec::with_capacity(points.len()));
    let mut bits = BitWriter::default();
    crate::cpu::vectorized(
        #[inline(always)]
        || {
            for (vertex, (point, &parents)) in points.iter().zip(parents).enumerate() {
                let predicted = if vertex == 0 { [0; 3] } else { predict(points, parents) };
                let residuals = [0, 1, 2].map(|axis| zigzag(point[axis].wrapping_sub(predicted[axis])));
                let lengths = residuals.map(|residual| (32 - residual.leading_zeros()) as usize);
                let longest = lengths[0].max(lengths[1]).max(lengths[2]).max(SHORT);
                let shortfalls =
                    lengths.map(|length| if length == 0 { ZERO } else { (longest - length).min(FAR) });
                if longest == SHORT {
                    scales.push((lengths[0] << 4 | lengths[1] << 2 | lengths[2]) as u8);
                } else {
                    scales.push((FIRST_LONG + longest - SHORT - 1) as u8);
                    shapes.push(SHAPES.1[shortfalls[0] << 6 | shortfalls[1] << 3 | shortfalls[2]]);
                }
                for (residual, shortfall) in residuals.into_iter().zip(shortfalls) {
                    let (leading_one, count) = FIELDS[longest][shortfall];
                    bits.put(residual - leading_one, count);
                }
            }
        },
    );
    let mut bytes = Vec::new();
    huffman::encode(&scales, &mut bytes);
    huffman::encode(&shapes, &mut bytes);
    bytes.extend(bits.finish());
    bytes
}

/// Decodes one point for each entry of `parents`.
pub(crate) fn decode(bytes: &[u8], parents: &[Parents]) -> Result<Vec<Point>, Malformed> {
    let mut input = ByteReader::new(bytes);
    let scales = huffman::decode(&mut input, parents.len())?;
    let shapes = huffman::decode(&mut input, parents.len())?;
    let highest =
        |symbols: &[u8]| usize::from(symbols.iter().fold(0, |highest, &symbol| symbol.max(highest)));
    require(highest(&scales) < SCALES && highest(&shapes) < SHAPE_COUNT, "a residual's symbol is unknown")?;
    let long = scales.iter().filter(|&&scale| usize::from(scale) >= FIRST_LONG).count();
    require(
        scales.len() == parents.len() && shapes.len() == long,
        "the residuals do not match the vertices",
    )?;
    let mut points: Vec<Point> = bytemuck::zeroed_vec(parents.len());
    let mut bits = BitReader::new(input.rest());
    crate::cpu::vectorized(
        #[inline(always)]
        || {
            let mut next_shape = 0;
            for (vertex, (&scale, &parents)) in scales.iter().zip(parents).enumerate() {
                let scale = usize::from(scale);
                let is_long = scale >= FIRST_LONG;
                let shape = usize::from(shapes.get(next_shape).copied().unwrap_or(0));
                next_shape += usize::from(is_long);
                let (longest, shortfalls) = if is_long {
                    (scale + SHORT + 1 - FIRST_LONG, SHAPES.0[shape % 128].map(usize::from))
                } else {
                    (SHORT, [4, 2, 0].map(|shift| SHORT - (scale >> shift & 3)))
                };
                let predicted = predict(&points, parents);
                points[vertex] = [0, 1, 2].map(|axis| {
                    let (leading_one, count) = FIELDS[longest][shortfalls[axis] % 8];
                    predicted[axis].wrapping_add(unzigzag(leading_one | bits.get(count)))
                });
            }
        },
    );
    bits.finish()?;
    Ok(points)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::connectivity::no_gate;
    use crate::testing::shapes::Random;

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
