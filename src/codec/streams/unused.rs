//! The stream of the points that are not in the manifold, which are all of a point cloud.

use crate::container::{Kind, Section, Streams};
use crate::error::Result;
use crate::options::Level;
use crate::point::Point;
use crate::positions::{cloud, octree};

/// Each point is predicted at the one before.
const CHAIN: u8 = 0;
const OCTREE: u8 = 1;

/// Adds the stream for `vertices`, and leaves them in the order that the decoder will have.
pub(crate) fn encode(
    vertices: &mut Vec<(Point, u32)>,
    level: Level,
    keeps_order: bool,
    section: &mut Section,
) {
    let points = |vertices: &[(Point, u32)]| vertices.iter().map(|&(point, _)| point).collect::<Vec<_>>();
    // A scanner's own order can be better than any other.
    let mut best = (CHAIN, cloud::encode(&points(vertices)));
    if !keeps_order {
        let mut sorted = vertices.clone();
        sorted.sort_by(|a, b| cloud::along_curve(a.0, b.0));
        let other = match level {
            Level::Fast => (CHAIN, cloud::encode(&points(&sorted))),
            _ => (OCTREE, octree::encode(&points(&sorted))),
        };
        if other.1.len() < best.1.len() {
            (best, *vertices) = (other, sorted);
        }
    }
    section.add(Kind::Points, best.0, best.1);
}

pub(crate) fn decode(streams: &Streams, count: usize) -> Result<Vec<Point>> {
    let stream = streams.need(Kind::Points)?;
    match stream.method {
        CHAIN => stream.decode(|bytes| cloud::decode(bytes, count)),
        OCTREE => stream.decode(|bytes| octree::decode(bytes, count)),
        _ => Err(stream.unknown_method()),
    }
}
