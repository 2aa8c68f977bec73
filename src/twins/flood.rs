//! The flood that matches the vertices of a region, triangle by triangle.

use std::collections::VecDeque;

use crate::mesh::NONE;
use crate::topology::{CornerTable, next, prev};

/// Two vertices, of which a region's motion takes `source` to `image`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Pair {
    pub image: u32,
    pub source: u32,
}

/// Where a flood starts: two corners that face twin edges.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Seed {
    pub image: u32,
    pub source: u32,
    /// Whether the two sides wind in opposite directions.
    pub reversed: bool,
}

/// Steers a flood.
pub(super) trait Guide {
    /// Whether all of `proposed` are twins. `matched` are those of the region so far, and `corner` is the
    /// tip of the image triangle that the flood would enter.
    fn accept(&mut self, proposed: &[Pair], matched: &[Pair], corner: u32) -> bool;
}

/// What the flood with a certain number knows about a vertex.
#[derive(Clone, Copy, Default)]
struct Marks {
    image_in: u32,
    source_in: u32,
    /// Its source, where it is an image.
    mate: u32,
}

/// A quad that is split along different diagonals on the two sides.
///
/// ```text
///      q --- p        q'--- p'
///      |   / |        | \   |
///      | /   |        |   \ |
///      a --- b        a'--- b'      gate a-b, image tip p, source tip q'
/// ```
struct Flip {
    pairs: [Pair; 2],
    /// The corner at `q`.
    far: u32,
    /// The corners that face the three outer edges from within, as image and source.
    sides: [[u32; 2]; 3],
}

pub(super) struct Flood<'a> {
    table: &'a CornerTable,
    number: u32,
    marks: Vec<Marks>,
    /// For each triangle, the last flood that entered it as an image.
    entered: Vec<u32>,
    gates: VecDeque<(u32, u32)>,
    /// What the last flood matched, in order.
    pub pairs: Vec<Pair>,
    /// How many gates all floods have looked at.
    pub work: usize,
}

#[inline(always)]
fn turn(corner: u32, backwards: bool) -> u32 {
    if backwards { prev(corner) } else { next(corner) }
}

impl<'a> Flood<'a> {
    pub fn new(table: &'a CornerTable) -> Self {
        Self {
            table,
            number: 0,
            marks: vec![Marks::default(); table.vertex_count],
            entered: vec![0; table.triangle_count()],
            gates: VecDeque::new(),
            pairs: Vec::new(),
            work: 0,
        }
    }

    /// Matches a region into `self.pairs`.
    #[inline(always)]
    pub fn run(&mut self, seed: Seed, guide: &mut impl Guide) {
        let Seed { image, source, reversed } = seed;
        self.number += 1;
        self.pairs.clear();
        for backwards in [false, true] {
            self.join(self.pair(turn(image, backwards), turn(source, backwards != reversed)));
        }
        self.gates.push_back((image, source));
        self.cross([image, source]);
        while let Some((image, source)) = self.gates.pop_front() {
            self.work += 1;
            if self.has_entered(image) || self.has_entered(source) && self.folds(image, source, reversed) {
                continue;
            }
            let tips = self.pair(image, source);
            let status = self.status(tips);
            if status.is_some_and(|is_matched| is_matched || guide.accept(&[tips], &self.pairs, image)) {
                if status == Some(false) {
                    self.join(tips);
                }
                self.entered[image as usize / 3] = self.number;
                self.cross([next(image), turn(source, reversed)]);
                self.cross([prev(image), turn(source, !reversed)]);
            } else {
                self.try_flips(Seed { image, source, reversed }, guide);
            }
        }
    }

    fn try_flips(&mut self, gate: Seed, guide: &mut impl Guide) {
        let mut flips = [false, true].into_iter().filter_map(|backwards| self.flip(gate, backwards));
        let Some(flip) = flips.find(|flip| guide.accept(&flip.pairs, &self.pairs, gate.image)) else {
            return;
        };
        for pair in flip.pairs {
            if self.status(pair) == Some(false) {
                self.join(pair);
            }
        }
        self.entered[gate.image as usize / 3] = self.number;
        self.entered[flip.far as usize / 3] = self.number;
        flip.sides.into_iter().for_each(|side| self.cross(side));
    }

    /// The flip drawn at [`Flip`], or its mirror image, unless it contradicts what is matched.
    #[inline(always)]
    fn flip(&self, Seed { image, source, reversed }: Seed, backwards: bool) -> Option<Flip> {
        let source_backwards = backwards != reversed;
        let far = self.table.opposite(turn(image, !backwards));
        let source_far = self.table.opposite(turn(source, source_backwards));
        if far == NONE || source_far == NONE || self.has_entered(far) {
            return None;
        }
        let pairs = [self.pair(image, source_far), self.pair(far, source)];
        self.status(pairs[0]).and(self.status(pairs[1]))?;
        let sides = [
            [turn(image, backwards), turn(source_far, source_backwards)],
            [turn(far, backwards), turn(source_far, !source_backwards)],
            [turn(far, !backwards), turn(source, !source_backwards)],
        ];
        Some(Flip { pairs, far, sides })
    }

    #[inline(always)]
    fn pair(&self, image: u32, source: u32) -> Pair {
        Pair { image: self.table.vertex(image), source: self.table.vertex(source) }
    }

    /// Whether `pair` is matched already, or `None` if one of its vertices is matched otherwise.
    #[inline(always)]
    fn status(&self, pair: Pair) -> Option<bool> {
        let image = self.marks[pair.image as usize];
        if image.image_in == self.number {
            return (image.mate == pair.source).then_some(true);
        }
        (self.marks[pair.source as usize].source_in != self.number).then_some(false)
    }

    /// Whether the ends of a gate are matched both ways round, as where a flood reaches a mirror plane.
    /// Beyond it there are only the same pairs again.
    fn folds(&self, image: u32, source: u32, reversed: bool) -> bool {
        [false, true].into_iter().all(|backwards| {
            self.status(self.pair(turn(source, backwards != reversed), turn(image, backwards))) == Some(true)
        })
    }

    #[inline(always)]
    fn has_entered(&self, corner: u32) -> bool {
        self.entered[corner as usize / 3] == self.number
    }

    #[inline(always)]
    fn join(&mut self, pair: Pair) {
        let image = &mut self.marks[pair.image as usize];
        (image.image_in, image.mate) = (self.number, pair.source);
        self.marks[pair.source as usize].source_in = self.number;
        self.pairs.push(pair);
    }

    /// Queues the triangles beyond the edges that two corners face.
    #[inline(always)]
    fn cross(&mut self, corners: [u32; 2]) {
        let [image, source] = corners.map(|corner| self.table.opposite(corner));
        if image != NONE && source != NONE && !self.has_entered(image) {
            self.gates.push_back((image, source));
        }
    }
}
