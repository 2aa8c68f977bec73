//! The method for machined parts and lattices, where coordinates repeat and vertices follow curves.
//!
//! Each coordinate may repeat one of the stencil's or lie on a mark of its axis's ruler. For those that do
//! not repeat, the encoder picks one of sixteen guesses.

use super::coder::{Known, Method, Scales, decodes};
use super::frame::Frame;
use super::guesses::Guesses;
use super::lanes::{Ints, total};
use super::plan::Plan;
use super::residuals::{LEVELS, WIDE, level, wide_tables};
use crate::connectivity::valence::Stencil;
use crate::entropy::rans::Rans;
use crate::entropy::tables::{Prior, Tables};
use crate::entropy::{unzigzag, zigzag};

/// Modes below this repeat the coordinate of that vertex of the stencil. This one has a residual.
const FREE: usize = 7;
/// The coordinate is a mark of the ruler, and has a residual that counts marks.
const MARKED: usize = 8;

pub(super) struct Sharp {
    plan: Plan,
    guesses: Guesses,
    modes: Tables<{ 16 * 21 }>,
    residuals: Tables<{ 24 * LEVELS }>,
}

/// What is chosen for a vertex before its residuals.
struct Choices {
    /// For each axis, in the order of coding.
    modes: [usize; 3],
    guess: usize,
    /// The point, of which the decoder has only the coordinates that repeat.
    lanes: [i32; 4],
}

impl Sharp {
    pub fn new(plan: Plan, vertex_count: usize) -> Self {
        const MODES: Prior = [16, 16, 4, 4, 4, 2, 2, 32, 8, 0, 0, 0, 0, 0, 0, 0];
        Self {
            guesses: Guesses::new(if plan.has_choices { vertex_count } else { 0 }),
            plan,
            modes: Tables::new([MODES; 16], |context| context / 21),
            residuals: wide_tables(),
        }
    }

    /// The mode of each axis, in the order of `axes`.
    #[inline(always)]
    fn code_modes(
        &mut self,
        streams: &mut [impl Rans; 3],
        near: &[[i32; 4]; 7],
        axes: [usize; 3],
        point: [i32; 4],
    ) -> [usize; 3] {
        let (mut modes, mut history, decodes) = ([FREE; 3], 0, decodes(streams));
        for ((mode, axis), stream) in modes.iter_mut().zip(axes).zip(streams) {
            let ruler = &self.plan.rulers[axis];
            if !decodes {
                let other = || if ruler.place_of(point[axis]).is_some() { MARKED } else { FREE };
                *mode = near.iter().position(|near| near[axis] == point[axis]).unwrap_or_else(other);
            }
            let same = |a: usize, b: usize| usize::from(near[a][axis] == near[b][axis]);
            let likeness = 8 * same(0, 1) + 4 * same(0, 2) + 2 * same(1, 2) + (same(1, 4) | same(0, 3));
            *mode = self.modes.symbol(stream, 21 * likeness + history, *mode);
            if *mode > FREE {
                *mode = if ruler.marks.is_empty() { FREE } else { MARKED };
            }
            history = 4 * history + 1 + [0, 1, 2, 2, 2, 2, 2, 3, 3][*mode];
        }
        modes
    }

    #[inline(always)]
    fn code_choices(
        &mut self,
        streams: &mut [impl Rans; 3],
        points: &[Ints],
        (vertex, stencil): (usize, &Stencil),
        frame: &Frame,
        point: Ints,
    ) -> Choices {
        let (axes, mut lanes) = (frame.axes(), point.lanes());
        if !self.plan.has_choices {
            let mode =
                |turn: usize| if self.plan.rulers[axes[turn]].marks.is_empty() { FREE } else { MARKED };
            return Choices { modes: [mode(0), mode(1), mode(2)], guess: 0, lanes };
        }
        let mut near = [[0; 4]; 7];
        near.iter_mut().zip(stencil.near).for_each(|(near, vertex)| *near = points[vertex as usize].lanes());
        let modes = self.code_modes(streams, &near, axes, lanes);
        let mut is_open = [0.0; 4];
        for (mode, axis) in modes.into_iter().zip(axes) {
            is_open[axis] = f32::from(mode >= FREE);
            lanes[axis] = near.get(mode).map_or(lanes[axis], |near| near[axis]);
        }
        let (open, mut guess) = (modes.iter().filter(|&&mode| mode >= FREE).count(), 0);
        if open > 0 {
            if !decodes(streams) {
                guess = self.guesses.choose(frame, points, stencil, point, is_open.into());
            }
            guess = self.guesses.code(&mut streams[0], vertex, stencil, open, guess);
        }
        Choices { modes, guess, lanes }
    }

    /// Codes `value`, a mark on `axis`, by how many marks it is from that nearest to `predicted`.
    #[inline(always)]
    fn code_mark<R: Rans>(
        &mut self,
        coder: &mut R,
        axis: usize,
        (role, size): (usize, u32),
        predicted: i32,
        value: i32,
    ) -> i32 {
        let ruler = &self.plan.rulers[axis];
        let (nearest, gap) = ruler.nearest(predicted);
        let place = if R::DECODES { 0 } else { ruler.place_of(value).unwrap_or(0) };
        let code = zigzag(place as i32 - nearest as i32);
        let steps =
            unzigzag(WIDE.code(coder, &mut self.residuals, role + 1, size.saturating_sub(level(gap)), code));
        ruler.marks[nearest.saturating_add_signed(steps as isize).min(ruler.marks.len() - 1)]
    }
}

impl Method for Sharp {
    #[inline(always)]
    fn code(
        &mut self,
        streams: &mut [impl Rans; 3],
        known: &Known,
        vertex: usize,
        stencil: &Stencil,
        point: Ints,
    ) -> (Ints, Scales) {
        let (frame, expected) = (known.frame(stencil), Scales::at(stencil, known.scales));
        let Choices { modes, guess, mut lanes } =
            self.code_choices(streams, known.points, (vertex, stencil), &frame, point);
        let along = self.guesses.offset(guess, &frame, known.points, stencil);
        let through = if guess == 0 { frame.through } else { along };
        let step = || total(self.guesses.steps(guess, known.points, stencil)[0].abs()).x as u32;
        let first_size = level(if guess < 4 { expected.along } else { step() });

        let mut errors = [expected.along / 8, expected.along / 8, expected.above / 8];
        let mut last_size = None;
        for (turn, (stream, axis)) in streams.iter_mut().zip(frame.axes()).enumerate() {
            if modes[turn] < FREE {
                continue;
            }
            let offset = if turn < 2 {
                Ints::nearest(along)
            } else {
                frame.height(Ints::new(lanes).minus(frame.origin), through).0
            };
            let predicted = frame.origin.plus(offset).lanes()[axis];
            let (role, size) = match last_size {
                _ if turn == 2 && guess < 4 => (2, level(expected.above)),
                Some(size) if self.plan.has_choices => (turn, size),
                Some(_) => (turn, first_size),
                None => (0, first_size),
            };
            let role = 6 * (guess / 4) + 2 * role;
            lanes[axis] = if modes[turn] == MARKED {
                self.code_mark(stream, axis, (role, size), predicted, lanes[axis])
            } else {
                let code = zigzag(lanes[axis].wrapping_sub(predicted));
                predicted.wrapping_add(unzigzag(WIDE.code(stream, &mut self.residuals, role, size, code)))
            };
            errors[turn] = zigzag(lanes[axis].wrapping_sub(predicted));
            last_size = Some(level(errors[turn].saturating_mul(4)));
        }
        self.note(known.points, vertex, stencil, Ints::new(lanes));
        (Ints::new(lanes), expected.after(errors))
    }

    #[inline(always)]
    fn note(&mut self, points: &[Ints], vertex: usize, stencil: &Stencil, point: Ints) {
        if self.plan.has_choices {
            self.guesses.follow(points, vertex, stencil, point);
        }
    }
}
