//! Wedges: the corners of one vertex that no seam parts.
//!
//! The vertices on seams are listed first. Only their corners say which wedge they are in, as a rule that of
//! a neighbour.
//!
//! ```text
//!              \  ahead  /
//!      seam ==== vertex -----       The corner of the new face has its own edge towards `ahead`, and
//!              /  new  \  back      the edge of the corner before it towards `back`.
//! ```

use super::Ground;
use super::rising::code_rising;
use crate::entropy::tans::Tans;
use crate::error::{Malformed, require};
use crate::mesh::NONE;
use crate::topology::links::Links;

/// The contexts of corners come first, and that of the list of vertices after those of groupings.
pub(super) const CONTEXTS: usize = 9 * 16;

/// The symbols of a corner. After these come the vertex's wedges, latest first.
const FRESH: usize = 0;
const FIRST_NEIGHBOUR: usize = 1;
const SECOND_NEIGHBOUR: usize = 2;
const LATEST: usize = 3;
/// How many of its vertex's wedges a corner names. A further one is simply made twice.
const REACH: usize = 8;

/// Wedges are numbered by their first corners. Each vertex without a corner then gets one too.
pub(super) struct Wedges {
    pub of_corner: Vec<u32>,
    /// The first corner of each wedge that has one.
    pub corners: Vec<u32>,
    pub vertices: Vec<u32>,
    /// For each wedge, the one before it at its vertex, or [`NONE`]. Empty if there are no seams.
    pub siblings: Vec<u32>,
}

/// The state of a vertex is its latest wedge or this, plus [`ON_SEAM`] if it is on one.
const UNMET: u32 = ON_SEAM - 1;
const ON_SEAM: u32 = 1 << 31;

/// Wedges as they are being made.
struct Wedger<'a> {
    indices: &'a [u32],
    /// For each corner, or empty if they are not asked.
    creases: &'a [u8],
    states: Vec<u32>,
    of_corner: Vec<u32>,
    /// These two have room for one more wedge than there can be.
    corners: Vec<u32>,
    siblings: Vec<u32>,
    count: u32,
}

impl<'a> Wedger<'a> {
    fn new(indices: &'a [u32], vertex_count: usize) -> Self {
        let (states, of_corner) = (vec![UNMET; vertex_count], vec![NONE; indices.len()]);
        Self {
            indices,
            creases: &[],
            states,
            of_corner,
            corners: vec![0; vertex_count + 1],
            siblings: Vec::new(),
            count: 0,
        }
    }

    /// Takes the corners from `start` on, up to the first at a seam, which it returns. No branch depends on
    /// whether a vertex is new.
    #[inline(always)]
    fn smooth_corners(&mut self, start: usize) -> Option<usize> {
        let (states, corners, mut count) = (&mut self.states[..], &mut self.corners[..], self.count);
        let (indices, of_corner) = (self.indices, &mut self.of_corner[..self.indices.len()]);
        let mut corner = start;
        while corner < indices.len() {
            let state = &mut states[indices[corner] as usize];
            if *state >= ON_SEAM {
                break;
            }
            let wedge = count.min(*state);
            (*state, of_corner[corner], corners[count as usize]) = (wedge, wedge, corner as u32);
            count += u32::from(wedge == count);
            corner += 1;
        }
        self.count = count;
        (corner < indices.len()).then_some(corner)
    }

    /// Of an edge with a face beyond it: that face's wedge at the `near` end, and whether the edge is a seam at
    /// the end where this face has the corner `far`: 0 no, 1 perhaps, 2 yes. An edge without such a face has 3.
    #[inline(always)]
    fn side(&self, links: &Links, edge: u32, far: u32, is_ahead: bool) -> (u32, usize) {
        if edge == NONE {
            return (NONE, 3);
        }
        let ends = [self.of_corner[edge as usize], self.of_corner[links.next(edge) as usize]];
        let (near, beyond) = if is_ahead { (ends[1], ends[0]) } else { (ends[0], ends[1]) };
        let known = match self.of_corner[far as usize] {
            NONE => (self.states[self.indices[far as usize] as usize] / ON_SEAM) as usize,
            own => 2 * usize::from(own != beyond),
        };
        (near, known)
    }

    /// Codes the wedge of a corner at a seam. `agree` says whether two corners of one vertex may share one.
    #[inline(always)]
    fn seam_corner<C: Tans>(
        &mut self,
        coder: &mut C,
        links: &Links,
        corner: u32,
        agree: &impl Fn(u32, u32) -> bool,
    ) -> Result<(), Malformed> {
        let vertex = self.indices[corner as usize] as usize;
        let (latest, mut chosen) = (self.states[vertex] - ON_SEAM, self.count);
        if latest != UNMET {
            let [next, prev] = links.around(corner);
            let ahead = self.side(links, links.behind[corner as usize], next, true);
            let back = self.side(links, links.behind[prev as usize], prev, false);
            let (first, second, edges) =
                if back.1 < ahead.1 { (back, ahead, [prev, corner]) } else { (ahead, back, [corner, prev]) };
            let chain =
                || std::iter::successors(Some(latest), |&wedge| self.siblings.get(wedge as usize).copied());
            let clue = match self.creases.is_empty() {
                true => u8::from(self.siblings[latest as usize] == NONE),
                false => 3 * self.creases[edges[0] as usize] + self.creases[edges[1] as usize],
            };
            let context = 16 * usize::from(clue) + 4 * first.1 + second.1;
            let fits = |wedge: u32| wedge != NONE && agree(corner, self.corners[wedge as usize]);
            let symbol = match () {
                _ if C::DECODES || fits(first.0) => FIRST_NEIGHBOUR,
                _ if fits(second.0) => SECOND_NEIGHBOUR,
                _ => chain().take(REACH).position(fits).map_or(FRESH, |rank| LATEST + rank),
            };
            chosen = match coder.symbol(0, context, symbol) {
                symbol @ ..LATEST => [chosen, first.0, second.0][symbol],
                symbol => chain().nth(symbol - LATEST).unwrap_or(NONE),
            };
            require(chosen != NONE, "a corner names a wedge that is not there")?;
        }
        self.of_corner[corner as usize] = chosen;
        if chosen == self.count {
            if latest != UNMET {
                self.corners.push(0);
                self.siblings.push(NONE);
                self.siblings[chosen as usize] = latest;
            }
            (self.corners[chosen as usize], self.states[vertex]) = (corner, chosen + ON_SEAM);
            self.count += 1;
        }
        Ok(())
    }

    fn finish(self) -> Wedges {
        let Self { indices, states, of_corner, mut corners, mut siblings, count, .. } = self;
        let total = corners.len() - 1;
        corners.truncate(count as usize);
        siblings.truncate(total);
        let mut vertices = super::sites::pick(indices, &corners);
        if vertices.len() < total {
            vertices.extend(
                (0..states.len() as u32).filter(|&vertex| states[vertex as usize] % ON_SEAM == UNMET),
            );
        }
        Wedges { of_corner, corners, vertices, siblings }
    }
}

impl Wedges {
    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    /// One wedge for each vertex.
    pub fn without_seams(indices: &[u32], vertex_count: usize) -> Self {
        let mut wedger = Wedger::new(indices, vertex_count);
        wedger.smooth_corners(0);
        wedger.finish()
    }

    /// The encoder knows the vertices `on_seams`, in rising order, and which corners `agree`. `context` is the
    /// first that is free for the list.
    #[inline(always)]
    pub fn code<C: Tans>(
        (coder, context): (&mut C, usize),
        (ground, links, creases): (Ground, &Links, &[u8]),
        on_seams: &[u32],
        agree: impl Fn(u32, u32) -> bool,
    ) -> Result<Self, Malformed> {
        let (indices, vertex_count) = (ground.faces.indices(), ground.points.len());
        require(indices.len() + vertex_count < UNMET as usize, "there are too many corners for wedges")?;
        let mut wedger =
            Wedger { creases, siblings: vec![NONE; vertex_count + 1], ..Wedger::new(indices, vertex_count) };
        code_rising(coder, context, on_seams, vertex_count, |vertex| wedger.states[vertex] += ON_SEAM)?;
        let mut start = 0;
        while let Some(corner) = wedger.smooth_corners(start) {
            wedger.seam_corner(coder, links, corner as u32, &agree)?;
            start = corner + 1;
        }
        Ok(wedger.finish())
    }
}
