//! Feature edges, which must survive as lines: borders, seams, and edges where the mesh is no oriented
//! manifold. They decide how freely each vertex may go.
//!
//! ```text
//!     P---L---L---P---L       P is pinned: feature lines meet, end or change their kind there.
//!      \ / \ / \ /|\ /        L may collapse along its line, onto a neighbour.
//!       F---F---F-L-F         F is free to collapse along any edge, and to move.
//! ```

use std::collections::HashMap;

use super::source::Original;
use crate::simplify::Shortfall;
use crate::topology::rings::is_degenerate;
use crate::topology::{next, prev};

/// One end of a feature edge.
#[derive(Clone, Copy, PartialEq, Eq)]
struct End {
    /// The triangles on the edge, and how many more of them run one way than the other.
    triangles: usize,
    imbalance: usize,
    /// How many vertices of the uncut mesh these triangles have at this end.
    copies: usize,
}

/// A vertex on a feature edge.
pub(super) struct Held {
    /// Its two neighbours along the line, unless it is pinned.
    pub line: Option<[u32; 2]>,
    /// What to blame if it is in the way.
    pub cause: Shortfall,
}

pub(super) struct Features {
    /// The corners that face a feature edge.
    pub corners: Vec<u32>,
    /// The ends of each feature edge.
    pub edges: Vec<[u32; 2]>,
    pub held: HashMap<u32, Held>,
    /// Whether an edge between faces of opposite winding is a feature.
    pub keeps_winding: bool,
}

impl Features {
    /// `wedges` has the firm and the loose wedge of each corner, or is empty.
    pub fn find(source: &Original, wedges: &[[u32; 2]]) -> Self {
        let sheet = source.sheet();
        let is_paired = |corner: u32| {
            let across = sheet.rings.across(corner);
            let is_firmly_joined = |&[a, b]: &[u32; 2]| wedges[a as usize][0] == wedges[b as usize][0];
            across != corner
                && sheet.rings.across(across) == corner
                && (wedges.is_empty() || source.ends(corner).iter().all(is_firmly_joined))
        };
        let is_oriented =
            |corner: u32| sheet.vertex(next(corner)) == sheet.vertex(prev(sheet.rings.across(corner)));
        let mut corners: Vec<u32> = (0..3 * sheet.triangles.len() as u32)
            .filter(|&corner| !(is_paired(corner) && is_oriented(corner)))
            .filter(|&corner| !is_degenerate(sheet.triangles[corner as usize / 3]))
            .collect();
        // A few faces that are wound the wrong way must not grow. If very many are, winding means nothing.
        let keeps_winding =
            corners.iter().filter(|&&corner| is_paired(corner)).count() < sheet.triangles.len() / 8 + 8;
        corners.retain(|&corner| keeps_winding || !is_paired(corner));

        let mut is_seen = vec![false; 3 * sheet.triangles.len()];
        let (mut edges, mut ends, mut ring) = (Vec::new(), Vec::new(), Vec::new());
        for &corner in &corners {
            if is_seen[corner as usize] {
                continue;
            }
            ring.clear();
            ring.extend(sheet.rings.around(corner));
            ring.iter().for_each(|&corner| is_seen[corner as usize] = true);
            let [a, b] = [next(corner), prev(corner)].map(|corner| sheet.vertex(corner));
            let (at_a, at_b) = (End::new(source, &ring, a), End::new(source, &ring, b));
            // Where a cut ends, the collapse of its last vertex would close it.
            let is_even = at_a.copies == at_b.copies;
            edges.push([a, b]);
            ends.extend([(a, b, at_a, is_even), (b, a, at_b, is_even)]);
        }

        ends.sort_unstable_by_key(|end| (end.0, end.1));
        let held = ends.chunk_by(|a, b| a.0 == b.0).map(|ends| {
            let any = |test: fn(End) -> bool| ends.iter().any(|end| test(end.2));
            let cause = if source.options.lock_border && any(|end| end.triangles == 1 || end.copies > 1) {
                Shortfall::LockedBorder
            } else if any(|end| end.triangles > 2 || end.imbalance > 1) {
                Shortfall::NonManifold
            } else if any(|end| end.triangles == 2) {
                Shortfall::Seams
            } else {
                Shortfall::Topology
            };
            let line = match *ends {
                [(_, a, at_a, true), (_, b, at_b, true)] if at_a == at_b => Some([a, b]),
                _ => None,
            };
            (ends[0].0, Held { line: line.filter(|_| cause != Shortfall::LockedBorder), cause })
        });
        Self { held: held.collect(), corners, edges, keeps_winding }
    }
}

impl End {
    /// The end at `vertex` of the edge that the corners of `ring` face.
    fn new(source: &Original, ring: &[u32], vertex: u32) -> Self {
        let sheet = source.sheet();
        let starts_here = |corner: u32| sheet.vertex(next(corner)) == vertex;
        let at_end = ring.iter().map(|&corner| if starts_here(corner) { next(corner) } else { prev(corner) });
        let mut copies: Vec<u32> = at_end.map(|corner| source.triangulation.vertex(corner)).collect();
        copies.sort_unstable();
        copies.dedup();
        let leaving = ring.iter().filter(|&&corner| starts_here(corner)).count();
        Self {
            triangles: ring.len(),
            imbalance: leaving.abs_diff(ring.len() - leaving),
            copies: if source.is_soup { 1 } else { copies.len() },
        }
    }
}
