//! The cells of a sequence, row by row. The cells at one place of every row make a *lane*.

use crate::entropy::context::{Effort, SizedNumbers, bit_length, level};
use crate::entropy::models::{BitModel, NumberModel};
use crate::entropy::range::Coder;
use crate::error::{Malformed, require};

/// Weights, in halves, of a lane's last four cells, the latest first. Each lane takes the predictor that has done
/// best on it lately. Those that reach further back than their degree needs are less upset by rounding.
const PREDICTORS: [[i64; 4]; 6] =
    [[2, 0, 0, 0], [4, -2, 0, 0], [3, 0, -1, 0], [5, -4, 1, 0], [6, -6, 2, 0], [4, 0, -4, 2]];
const LEVELS: usize = 48;

/// What is known of a lane that moves.
struct Lane {
    place: usize,
    recent: [i64; 4],
    /// Fading sums of each predictor's errors.
    errors: [u64; PREDICTORS.len()],
    /// The size of the residuals lately, in sixteenths, and the last one.
    size: u64,
    residual: i64,
}

/// The largest component of a unit quaternion follows from the others, nearly always to within the tolerance.
pub(super) struct Rotations<'a> {
    parts: f64,
    /// The encoder's floats.
    given: Option<&'a [u32]>,
    /// The places and values of the components that were found that way. They lie between the steps.
    pub derived: Vec<(usize, f32)>,
}

impl<'a> Rotations<'a> {
    pub fn new(parts: f64, given: Option<&'a [u32]>) -> Self {
        Self { parts, given, derived: Vec::new() }
    }
}

pub(super) struct RowCoder {
    residuals: SizedNumbers<4>,
    /// Whether a first cell is that of the model, and if not, 0: by whether the lane moves and the last one was.
    first_is: [[[BitModel; 2]; 2]; 2],
    first: [NumberModel; 2],
    correction: [NumberModel; 2],
}

impl RowCoder {
    pub fn new(effort: Effort) -> Self {
        let (first_is, first, correction) = Default::default();
        let sizes = [LEVELS * 4, LEVELS * 12, LEVELS * PREDICTORS.len(), LEVELS * 12];
        Self { residuals: SizedNumbers::new(effort, sizes), first_is, first, correction }
    }

    pub fn first_row(&mut self, coder: &mut impl Coder, row: &mut [i32], model: &[i32], moves: &[bool]) {
        let mut was_same = true;
        for (lane, cell) in row.iter_mut().enumerate() {
            let (guess, moves) = (model.get(lane).copied().unwrap_or(0), usize::from(moves[lane]));
            let [is_same, is_zero] = &mut self.first_is[moves][usize::from(was_same)];
            was_same = is_same.code(coder, *cell == guess);
            *cell = if was_same {
                guess
            } else if guess != 0 && is_zero.code(coder, *cell == 0) {
                0
            } else {
                guess.wrapping_add(self.first[moves].code_signed(coder, cell.wrapping_sub(guess)))
            };
        }
    }

    /// Codes all rows but the first. The cells of `exact` floats take much larger steps.
    pub fn later_rows(
        &mut self,
        coder: &mut impl Coder,
        cells: &mut [i32],
        moves: &[bool],
        exact: bool,
        mut rotations: Option<&mut Rotations>,
    ) -> Result<(), Malformed> {
        let width = moves.len();
        let start = |place: usize| Lane {
            place,
            recent: [cells[place].into(); 4],
            errors: Default::default(),
            size: if exact { 1 << 24 } else { 256 },
            residual: 0,
        };
        let mut lanes: Vec<Lane> = (0..width).filter(|&place| moves[place]).map(start).collect();
        let mut correction = 0;
        if lanes.is_empty() {
            (width..cells.len()).for_each(|at| cells[at] = cells[at - width]);
            return Ok(());
        }
        for row in 1..cells.len() / width {
            let first = row * width;
            let (before, cells) = cells[first - width..first + width].split_at_mut(width);
            require(!coder.is_overrun(), "a sequence runs past the end of its stream")?;
            for place in (0..width).filter(|&place| !moves[place]) {
                cells[place] = before[place];
            }
            let largest = || (0..width).rev().max_by_key(|&place| before[place].unsigned_abs());
            let derived = rotations.as_ref().and_then(|_| largest()).filter(|&place| moves[place]);
            // The size of the last residual in this row.
            let mut beside = 0;
            for lane in lanes.iter_mut().filter(|lane| Some(lane.place) != derived) {
                cells[lane.place] = self.cell(coder, lane, row, beside, cells[lane.place]);
                beside = level(lane.residual.unsigned_abs()).min(11);
            }
            if let (Some(place), Some(rotations)) = (derived, &mut rotations) {
                let others = (0..width).filter(|&other| other != place).map(|other| f64::from(cells[other]));
                let rest = others.fold(rotations.parts * rotations.parts, |rest, cell| rest - cell * cell);
                let size = if rest > 0.0 { rest.sqrt() } else { 0.0 };
                let guess = if before[place] < 0 { -size } else { size };
                let given =
                    rotations.given.map_or(0.0, |words| f64::from(f32::from_bits(words[first + place])));
                let wanted = (given * rotations.parts - guess).round_ties_even() as i32;
                correction = self.correction[usize::from(correction != 0)].code_signed(coder, wanted);
                let value = guess + f64::from(correction);
                rotations.derived.push((first + place, (value / rotations.parts) as f32));
                cells[place] = value.round_ties_even() as i32;
                lanes.iter_mut().filter(|lane| lane.place == place).for_each(|lane| {
                    lane.advance(lane.guesses(), cells[place], row);
                });
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn cell(&mut self, coder: &mut impl Coder, lane: &mut Lane, row: usize, beside: usize, cell: i32) -> i32 {
        let guesses = lane.guesses();
        let best = (0..PREDICTORS.len()).min_by_key(|&k| lane.errors[k]).unwrap_or(0);
        // The second key has only the first to go by. For the third, a straight line is the safest guess.
        let best = if row == 2 { 1 } else { best };
        let size = level(lane.size).min(LEVELS - 1);
        let rests = lane.residual == 0 && lane.recent[0] == lane.recent[1];
        let phase = if row < 3 { row } else { 3 * usize::from(rests) };
        let last = level(lane.residual.unsigned_abs()).min(11);
        let contexts =
            [4 * size + phase, 12 * size + last, PREDICTORS.len() * size + best, 12 * size + beside];
        // With the sign of the last residual taken out, the model learns whether signs stay or alternate.
        let sign = if lane.residual < 0 { -1 } else { 1 };
        let wanted = i64::from(cell.wrapping_sub(guesses[best])) * sign;
        let pivot = bit_length(lane.size >> 4).clamp(1, 32);
        let residual = self.residuals.code(coder, &contexts, pivot, wanted).wrapping_mul(sign) as i32;
        let cell = guesses[best].wrapping_add(residual);
        lane.advance(guesses, cell, row);
        lane.residual = residual.into();
        let size = 16 * u64::from(residual.unsigned_abs());
        lane.size = if row == 1 { size / 2 } else { (lane.size + size) / 2 };
        cell
    }
}

impl Lane {
    #[inline(always)]
    fn guesses(&self) -> [i32; PREDICTORS.len()] {
        PREDICTORS.map(|weights| (((0..4).map(|k| weights[k] * self.recent[k]).sum::<i64>() + 1) >> 1) as i32)
    }

    #[inline(always)]
    fn advance(&mut self, guesses: [i32; PREDICTORS.len()], cell: i32, row: usize) {
        let cell = i64::from(cell);
        if row == 1 {
            // What came before the first key is taken to lie on the line through the first two.
            let (first, step) = (self.recent[0], cell - self.recent[0]);
            self.recent = [cell, first, first - step, first - 2 * step];
            return;
        }
        for (error, guess) in self.errors.iter_mut().zip(guesses) {
            *error = *error - *error / 4 + 16 * cell.abs_diff(guess.into());
        }
        self.recent = [cell, self.recent[0], self.recent[1], self.recent[2]];
    }
}
