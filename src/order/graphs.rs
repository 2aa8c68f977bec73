//! FaceGraph, vertices and rows as the items of a walk.

use super::sequence::Graph;
use crate::entropy::context::{ContextModel, Effort};
use crate::entropy::range::Coder;
use crate::mesh::{Attribute, Domain, NONE};
use crate::topology::adjacency::Adjacency;
use crate::topology::stars::Stars;

/// Only so many corners of a vertex or of a face are looked at, which keeps the work linear.
const REACH: usize = 12;
/// Larger faces have their first corner coded without prediction.
const LARGEST_PREDICTED: usize = 4;

/// Vertices, whose neighbours share an edge with them.
pub(super) struct Vertices<'a>(pub &'a Adjacency<'a>);

impl Graph for Vertices<'_> {
    fn neighbours(&self, vertex: u32, out: &mut Vec<(u32, usize)>) {
        let surface = self.0;
        for &corner in surface.corners.of(vertex).iter().take(REACH) {
            out.push((surface.vertex(surface.next(corner)), 0));
            let before = surface.prev(corner);
            out.extend((surface.across[before as usize] == NONE).then(|| (surface.vertex(before), 0)));
        }
    }
}

/// The rows of an indexed attribute. Those of corners have the rows beside them in their faces as neighbours.
pub(super) struct RowGraph<'a> {
    surface: &'a Adjacency<'a>,
    row_of: &'a [u32],
    corners: Stars,
}

impl<'a> RowGraph<'a> {
    pub fn new(surface: &'a Adjacency<'a>, attribute: &Attribute, row_of: &'a [u32]) -> Self {
        let count = attribute.row_count();
        let row_of = if attribute.domain == Domain::Corner { row_of } else { &[] };
        let keys: Vec<u32> = row_of.iter().map(|&row| row.min(count as u32)).collect();
        Self { surface, row_of, corners: Stars::of_keys(&keys, count + 1) }
    }
}

impl Graph for RowGraph<'_> {
    fn neighbours(&self, row: u32, out: &mut Vec<(u32, usize)>) {
        for &corner in self.corners.of(row).iter().take(REACH) {
            let beside = [self.surface.next(corner), self.surface.prev(corner)]
                .map(|other| self.row_of[other as usize]);
            out.extend(beside.into_iter().filter(|&other| other != NONE).map(|other| (other, 0)));
        }
    }
}

/// Faces, whose neighbours share an edge or a vertex with them. Each visit codes a face's first corner.
pub(super) struct FaceGraph<'a> {
    surface: &'a Adjacency<'a>,
    /// For each face, the offset of the corner that the file has first.
    pub firsts: Vec<u32>,
    /// The file's number of each vertex if that is known, else the order of first use so far, or NONE.
    pub ranks: Vec<u32>,
    /// The vertices in the order of first use.
    pub used: Vec<u32>,
    /// For each vertex, the latest visit that used it, counted from 1, and its corner there.
    latest: Vec<(u32, u8)>,
    visits: u32,
    model: ContextModel<3>,
    /// The features of the corners that came first in the last two faces.
    history: [usize; 2],
}

impl<'a> FaceGraph<'a> {
    pub fn new(surface: &'a Adjacency<'a>, effort: Effort, firsts: Vec<u32>, ranks: Vec<u32>) -> Self {
        let model = ContextModel::new(effort, [25 * 4 * 4 * 2, 100 * 100, 100 * 4 * 64], 1);
        let latest = vec![(0, 0); ranks.len()];
        Self { surface, firsts, ranks, used: Vec::new(), latest, visits: 0, model, history: [0; 2] }
    }

    /// The corners of a face, from the file's first one on.
    pub fn corners(surface: &Adjacency, firsts: &[u32], face: u32) -> impl Iterator<Item = u32> + use<> {
        let span = surface.span(face);
        let first = span.start + firsts[face as usize];
        (first..span.end).chain(span.start..first)
    }

    /// 0 for an unused vertex, 1 to 3 for one at that corner of the face before, else 4.
    fn role(&self, corner: u32) -> usize {
        match self.latest[self.surface.vertex(corner) as usize] {
            (0, _) => 0,
            (visit, place) if visit == self.visits => 1 + usize::from(place).min(2),
            _ => 4,
        }
    }

    /// Asks of each corner whether it is the first, starting at the vertex of lowest rank.
    fn code_first(&mut self, coder: &mut impl Coder, face: u32) -> u32 {
        let (surface, span) = (self.surface, self.surface.span(face));
        if span.len() > LARGEST_PREDICTED || span.is_empty() {
            return coder.uniform(span.len().max(1) as u32, self.firsts[face as usize]);
        }
        let rank = |corner: u32| self.ranks[surface.vertex(corner) as usize];
        let mut corner = span.clone().min_by_key(|&corner| rank(corner)).unwrap_or(span.start);
        let rising = usize::from(rank(surface.next(corner)) < rank(surface.prev(corner)));
        for step in 0..span.len() {
            let roles = self.role(corner) * 5 + self.role(surface.next(corner));
            let feature = roles * 4 + step;
            let age = |corner: u32| {
                let age = self.visits - self.latest[surface.vertex(corner) as usize].0;
                [0, 1, 6].iter().filter(|&&limit| age > limit).count()
            };
            let ages = (age(corner) * 4 + age(surface.next(corner))) * 4 + age(surface.prev(corner));
            let contexts = [
                (feature * 4 + self.history[0] % 4) * 2 + rising,
                feature * 100 + self.history[0],
                (feature * 4 + self.history[1] % 4) * 64 + ages,
            ];
            if step + 1 == span.len()
                || self.model.code(coder, &contexts, 0, corner - span.start == self.firsts[face as usize])
            {
                self.history = [feature, self.history[0]];
                break;
            }
            corner = surface.next(corner);
        }
        corner - span.start
    }
}

impl Graph for FaceGraph<'_> {
    fn visit(&mut self, coder: &mut impl Coder, face: u32) {
        self.firsts[face as usize] = self.code_first(coder, face);
        self.visits += 1;
        for (place, corner) in Self::corners(self.surface, &self.firsts, face).enumerate() {
            let vertex = self.surface.vertex(corner);
            if self.latest[vertex as usize].0 == 0 {
                if self.ranks[vertex as usize] == NONE {
                    self.ranks[vertex as usize] = self.used.len() as u32;
                }
                self.used.push(vertex);
            }
            self.latest[vertex as usize] = (self.visits, place.min(2) as u8);
        }
    }

    fn neighbours(&self, face: u32, out: &mut Vec<(u32, usize)>) {
        let surface = self.surface;
        let corners = || Self::corners(surface, &self.firsts, face).take(REACH).enumerate();
        for (place, corner) in corners() {
            let other = surface.across[corner as usize];
            out.extend((other != NONE).then(|| (surface.face(other), place.min(3))));
        }
        for (place, corner) in corners().take(4) {
            let around = surface.corners.of(surface.vertex(corner)).iter().take(REACH);
            out.extend(around.map(|&other| (surface.face(other), 4 + place)));
        }
    }

    /// How many of its first corners have vertices that no face has used yet.
    fn state(&self, face: u32) -> usize {
        let unused = |&corner: &u32| self.latest[self.surface.vertex(corner) as usize].0 == 0;
        self.surface.span(face).take(4).filter(unused).count().min(3)
    }
}
