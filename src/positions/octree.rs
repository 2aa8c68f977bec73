//! A set of points without an order, as counts in halved boxes (Devillers and Gandoin, 2000).
//!
//! Each box is halved along x, y and z in turn, and says how many of its points are in the lower half.
//! That spends no bits on which point comes first.

use super::Point;
use crate::entropy::models::BitModel;
use crate::entropy::range::{Coder, RangeDecoder, RangeEncoder};
use crate::error::Malformed;

/// The bits of a coordinate.
const BITS: usize = 31;
/// Boxes are told apart by their depth and by the number of bits in their count, up to this.
const SIZES: usize = 6;

/// Codes points that are sorted by [`along_curve`](super::cloud::along_curve).
pub(crate) fn encode(points: &[Point]) -> Vec<u8> {
    let mut coder = RangeEncoder::default();
    code(&mut coder, &mut points.to_vec());
    coder.finish()
}

pub(crate) fn decode(bytes: &[u8], count: usize) -> Result<Vec<Point>, Malformed> {
    let (mut coder, mut points) = (RangeDecoder::new(bytes), vec![[0; 3]; count]);
    code(&mut coder, &mut points);
    coder.finish().map(|()| points)
}

/// The decoder passes zeros and gets their bits set.
fn code(coder: &mut impl Coder, points: &mut [Point]) {
    let highest = points.as_flattened().iter().fold(0, |all, coordinate| all | coordinate);
    let bits = coder.digit(BITS as u32 + 1, 32 - highest.leading_zeros()) as usize;
    let mut models = vec![[[BitModel::default(); 2]; SIZES]; 3 * BITS];
    // Each box with the number of halvings that it still has to go through.
    let mut boxes = vec![(points, 3 * bits)];
    while let Some((points, halvings)) = boxes.pop() {
        let Some(depth) = halvings.checked_sub(1).filter(|_| !points.is_empty()) else { continue };
        let (axis, bit, count) = (2 - depth % 3, 1 << (depth / 3), points.len());
        let known = points.partition_point(|point| point[axis] & bit == 0);
        let [is_split, is_upper] = &mut models[depth][(count.ilog2() as usize).min(SIZES - 1)];
        let lower = if count > 1 && is_split.code(coder, 0 < known && known < count) {
            1 + coder.uniform(count as u32 - 1, (known as u32).wrapping_sub(1)) as usize
        } else if is_upper.code(coder, known == 0) {
            0
        } else {
            count
        };
        let (lower, upper) = points.split_at_mut(lower);
        upper.iter_mut().for_each(|point| point[axis] |= bit);
        boxes.extend([(upper, depth), (lower, depth)]);
    }
}

#[cfg(test)]
mod tests {
    use super::super::cloud::along_curve;
    use super::*;
    use crate::testing::shapes::Random;

    #[test]
    fn random_points_come_back_without_paying_for_an_order() {
        let mut random = Random::new(5);
        for (count, side) in [(1, 1), (50, 2), (3, (1 << 30) + 1), (4096, 1 << 10)] {
            let mut points: Vec<Point> =
                (0..count).map(|_| [(); 3].map(|()| random.below(side) as i32)).collect();
            points.sort_by(|&a, &b| along_curve(a, b));
            let bytes = encode(&points);
            assert_eq!(decode(&bytes, count).unwrap(), points);
            // 30 bits a point, less 10.6 for the order.
            assert!(8 * bytes.len() < 4096 * 20);
        }
    }
}
