//! The sixteen guesses of the sharp method.
//!
//! The first four are the weighted sum and three parallelograms. The others start at one of four vertices of
//! the stencil, the *anchor*, and stay there, go on straight, or go on round a circle.

use std::hint::select_unpredictable;

use glam::Vec4;

use super::frame::Frame;
use super::lanes::{Ints, total};
use crate::connectivity::valence::Stencil;
use crate::entropy::rans::{Rans, SYMBOLS};
use crate::entropy::tables::{FLAT, Tables};

/// The places of the anchors in a stencil.
const ANCHORS: [usize; 4] = [0, 1, 3, 4];

pub(super) struct Guesses {
    /// For each vertex, the nearest of its anchors: the vertex before it on a curve.
    trail: Vec<u32>,
    /// For each vertex, the kind of guess that it took.
    kinds: Vec<u8>,
    /// For the encoder: how often each guess was taken of late.
    popularity: [u32; SYMBOLS],
    tables: Tables<{ 3 * 25 }>,
}

impl Guesses {
    pub fn new(vertex_count: usize) -> Self {
        Self {
            trail: vec![0; vertex_count],
            kinds: vec![0; vertex_count],
            popularity: [16; SYMBOLS],
            tables: Tables::new([FLAT], |_| 0),
        }
    }

    /// The last two steps of the curve that arrives at the anchor of `guess`, the last first.
    #[inline(always)]
    pub fn steps(&self, guess: usize, points: &[Ints], stencil: &Stencil) -> [Vec4; 2] {
        let anchor = stencil.near[ANCHORS[guess % 4]] as usize;
        let before = self.trail[anchor] as usize;
        let earlier = self.trail[before] as usize;
        [points[anchor].minus(points[before]).floats(), points[before].minus(points[earlier]).floats()]
    }

    /// Where `guess` puts a vertex, relative to the gate's start.
    #[inline(always)]
    pub fn offset(&self, guess: usize, frame: &Frame, points: &[Ints], stencil: &Stencil) -> Vec4 {
        let [end, behind, before, after, ..] = frame.spokes;
        if guess < 4 {
            return [frame.along, end - behind, after - end, end + before][guess];
        }
        let [last, earlier] = self.steps(guess, points, stencil);
        // On a circle, each step is the one before last, mirrored in the last.
        let turned = last * (total(last * earlier) * 2.0 / total(last * last).max(Vec4::ONE)) - earlier;
        [Vec4::ZERO, end, before, after][guess % 4] + [Vec4::ZERO, last, turned][guess / 4 - 1]
    }

    /// The guess that looks cheapest for `point`, of which only the axes count in which `is_open` is 1.
    #[inline(always)]
    pub fn choose(
        &mut self,
        frame: &Frame,
        points: &[Ints],
        stencil: &Stencil,
        point: Ints,
        is_open: Vec4,
    ) -> usize {
        let (offset, mut best) = (point.minus(frame.origin).floats(), (f32::INFINITY, 0));
        for guess in 0..SYMBOLS {
            let odds = (offset - self.offset(guess, frame, points, stencil)).abs() * is_open + 0.7;
            // The product stands for the sum of the logarithms.
            let cost = odds.x * odds.y * odds.z / self.popularity[guess] as f32;
            best = select_unpredictable(cost < best.0, (cost, guess), best);
        }
        self.popularity[best.1] += 16;
        if self.popularity[best.1] > 8000 {
            self.popularity = self.popularity.map(|count| count / 2 + 2);
        }
        best.1
    }

    /// Codes the guess of a vertex that has `open` coordinates with residuals, one at least.
    #[inline(always)]
    pub fn code(
        &mut self,
        coder: &mut impl Rans,
        vertex: usize,
        stencil: &Stencil,
        open: usize,
        guess: usize,
    ) -> usize {
        let kind = |end: usize| usize::from(self.kinds[stencil.near[end] as usize]);
        let guess = self.tables.symbol(coder, 25 * (open - 1) + 5 * kind(0) + kind(1), guess);
        self.kinds[vertex] = guess as u8 / 4 + u8::from(guess > 0);
        guess
    }

    /// Notes that `vertex` is at `point`.
    #[inline(always)]
    pub fn follow(&mut self, points: &[Ints], vertex: usize, stencil: &Stencil, point: Ints) {
        let mut best = (f32::INFINITY, 0);
        for anchor in ANCHORS {
            let anchor = stencil.near[anchor];
            let distance = total(point.minus(points[anchor as usize]).floats().abs()).x;
            best = select_unpredictable(distance < best.0, (distance, anchor), best);
        }
        self.trail[vertex] = best.1;
    }
}
