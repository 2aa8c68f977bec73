//! Points that no triangle uses: each is predicted at the one before it, along a space-filling curve.

use std::cmp::Ordering;

use super::{Point, fast};
use crate::error::{Malformed, require};
use crate::walk::{Parents, no_gate};

/// The order of Morton's curve: the axis with the highest differing bit decides.
pub(crate) fn along_curve(a: Point, b: Point) -> Ordering {
    let higher = |best: usize, axis: usize| {
        let (old, new) = (a[best] ^ b[best], a[axis] ^ b[axis]);
        if old < new && old < old ^ new { axis } else { best }
    };
    let axis = higher(higher(0, 1), 2);
    a[axis].cmp(&b[axis])
}

fn chain(count: usize) -> Vec<Parents> {
    (0..count as u32).map(no_gate).collect()
}

pub(crate) fn encode(points: &[Point]) -> Vec<u8> {
    fast::encode(points, &chain(points.len()))
}

pub(crate) fn decode(bytes: &[u8], count: usize) -> Result<Vec<Point>, Malformed> {
    require(count / 8 <= bytes.len(), "there are fewer bits than points")?;
    fast::decode(bytes, &chain(count))
}
