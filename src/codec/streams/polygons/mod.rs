//! The stream that says which edges of the manifold are diagonals of polygons.

mod adaptive;
mod bulk;

use crate::codec::header::ids::{ADAPTIVE, BULK};
use crate::container::{Kind, Section, Stream};
use crate::error::Result;
use crate::options::Level;
use crate::point::Point;

/// Codes [`Log::diagonals`](crate::topology::surgery::Log::diagonals) for the decoder's triangles and points.
pub(crate) fn encode(
    diagonals: &[u32],
    triangles: &[[u32; 3]],
    points: &[Point],
    (is_bulk, level): (bool, Level),
    section: &mut Section,
) {
    match is_bulk {
        true => {
            section.add(Kind::Polygons, BULK, bulk::encode(diagonals, triangles, points, level > Level::Fast))
        }
        false => section.add(Kind::Polygons, ADAPTIVE, adaptive::encode(diagonals, triangles, points)),
    }
}

pub(crate) fn decode(stream: Stream, triangles: &[[u32; 3]], points: &[Point]) -> Result<Vec<u32>> {
    match stream.method {
        ADAPTIVE => stream.decode(|bytes| adaptive::decode(bytes, triangles, points)),
        BULK => stream.decode(|bytes| bulk::decode(bytes, triangles, points)),
        _ => Err(stream.unknown_method()),
    }
}

/// The first corner that faces a longest edge.
#[inline(always)]
fn facing_longest_edge(&[a, b, c]: &[u32; 3], points: &[Point]) -> u8 {
    let [a, b, c] = [&points[a as usize], &points[b as usize], &points[c as usize]];
    let square = |from: &Point, to: &Point| {
        let [x, y, z] = [i64::from(to[0] - from[0]), i64::from(to[1] - from[1]), i64::from(to[2] - from[2])];
        x * x + y * y + z * z
    };
    let [first, second, third] = [square(b, c), square(c, a), square(a, b)];
    std::hint::select_unpredictable(third > first.max(second), 2, u8::from(second > first))
}
