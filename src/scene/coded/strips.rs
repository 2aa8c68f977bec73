//! The indices of strips and fans, as walks over triangles that the decoder has already.
//!
//! A strip nearly always goes on to the triangle across its last edge, so most indices cost a small part of a bit.
//!
//! ```text
//!     a ----- c ----- e        after a b c d, the only triangle
//!      \     / \     /         on the edge from c to d that has
//!       \   /   \   /          not been used gives e
//!         b ----- d
//! ```

use super::plan::ListKind;
use crate::entropy::models::{BitModel, NumberModel};
use crate::entropy::range::Coder;
use crate::error::{Malformed, require};

/// The ways to an index, in the order in which they are asked about.
const ACROSS: usize = 0;
const SAME: usize = 1;
const BACK: usize = 2;
const NEIGHBOUR: usize = 3;
const JUMP: usize = 4;
/// So many of a vertex's triangles are looked at, which keeps the time linear around a hub.
const MOST_NEIGHBOURS: usize = 16;

/// The triangles of a set, each once for each of its corners, turned to start there, and sorted.
pub(in crate::scene) struct Wedges {
    sorted: Vec<[u32; 3]>,
    is_used: Vec<bool>,
    vertices: usize,
}

impl Wedges {
    /// The result does not depend on the order of the triangles, or on where each starts.
    pub fn new(triangles: &[[u32; 3]], vertices: usize) -> Self {
        let mut sorted: Vec<_> =
            triangles.iter().flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]]).collect();
        sorted.sort_unstable();
        Self { is_used: vec![false; sorted.len()], sorted, vertices }
    }

    /// The places of the unused wedges among the first few that begin with `start`.
    fn unused<'a>(&'a self, start: &'a [u32]) -> impl Iterator<Item = usize> + 'a {
        let first = self.sorted.partition_point(|wedge| wedge[..start.len()] < *start);
        let places = (first..self.sorted.len()).take(MOST_NEIGHBOURS);
        places.take_while(move |&at| self.sorted[at].starts_with(start)).filter(|&at| !self.is_used[at])
    }

    fn use_up(&mut self, [a, b, c]: [u32; 3]) {
        for wedge in [[a, b, c], [b, c, a], [c, a, b]] {
            let place = self.unused(&wedge).next();
            place.into_iter().for_each(|at| self.is_used[at] = true);
        }
    }
}

/// What has been learned from the lists of one coded mesh.
pub(in crate::scene) struct StripModel {
    /// By the last three ways, and whether there is a triangle across.
    ways: Vec<[BitModel; 4]>,
    length: NumberModel,
    jump: NumberModel,
}

impl StripModel {
    pub fn new() -> Self {
        let (length, jump) = Default::default();
        Self { ways: vec![Default::default(); 250], length, jump }
    }

    /// Codes one list. The decoder passes an empty one, and refuses more indices than `budget`.
    /// `last` is the index before it in its set.
    pub fn code<C: Coder>(
        &mut self,
        coder: &mut C,
        (kind, given): (ListKind, &[u32]),
        wedges: &mut Wedges,
        last: &mut u32,
        budget: &mut u64,
    ) -> Result<Vec<u32>, Malformed> {
        let length = self.length.code(coder, given.len() as u32);
        *budget = budget.checked_sub(4 * u64::from(length)).ok_or(Malformed("strips exceed their size"))?;
        let (mut list, mut history) = (Vec::new(), 124);
        for at in 0..length as usize {
            let edge = match (kind, &list[..]) {
                (ListKind::Fan, &[hub, .., rim]) => Some([hub, rim]),
                (_, &[.., a, b]) => Some(if at % 2 == 0 { [a, b] } else { [b, a] }),
                _ => None,
            };
            let across =
                edge.and_then(|edge| wedges.unused(&edge).next()).map(|place| wedges.sorted[place][2]);
            let wanted = given.get(at).copied();
            let models = &mut self.ways[2 * history + usize::from(across.is_some())];
            let offers = [
                (ACROSS, across),
                (SAME, list.last().copied()),
                (BACK, at.checked_sub(2).map(|at| list[at])),
            ];
            let taken = offers.into_iter().find_map(|(way, offer)| {
                offer.filter(|_| models[way].code(coder, offer == wanted)).map(|index| (way, index))
            });
            let (way, index) = taken.unwrap_or_else(|| {
                let around = |place: usize| [wedges.sorted[place][1], wedges.sorted[place][2]];
                let mut near: Vec<u32> = wedges.unused(&[*last]).flat_map(around).collect();
                near.sort_unstable();
                near.dedup();
                let place = near.iter().position(|&index| Some(index) == wanted);
                if at > 0 && !near.is_empty() && models[NEIGHBOUR].code(coder, place.is_some()) {
                    return (
                        NEIGHBOUR,
                        near[coder.digit(near.len() as u32, place.unwrap_or(0) as u32) as usize],
                    );
                }
                let step = self.jump.code_signed(coder, wanted.unwrap_or(0).wrapping_sub(*last) as i32);
                (JUMP, last.wrapping_add_signed(step))
            });
            require((index as usize) < wedges.vertices, "a strip names a vertex that is not there")?;
            require(!coder.is_overrun(), "strips run past the end of their stream")?;
            if let Some([a, b]) = edge {
                wedges.use_up([a, b, index]);
            }
            (history, *last) = (history % 25 * 5 + way, index);
            list.push(index);
        }
        Ok(list)
    }
}
