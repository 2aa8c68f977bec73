//! Says which float of its cell each number is.

use foldhash::HashMap;

use super::pattern::{FloatType, Ladder};
use super::{CellScale, MAX_PATTERNS, power_of_two};
use crate::entropy::context::{ContextModel, Effort, bit_length};
use crate::entropy::models::NumberModel;
use crate::entropy::range::Coder;
use crate::mesh::NONE;

/// So many of the latest distinct numbers of a cell can be named again.
const REMEMBERED: usize = 12;
/// The cell around zero is cut into at most this many octaves.
const OCTAVES: u32 = 255;

const HINT: usize = 0;
const CENTRE: usize = 1;
const CENTRE_ZERO: usize = 2;
const SIGN: usize = 3;
const SIGN_OF_ZERO: usize = 4;
const IN_CELL: usize = 5;
const PATTERN: usize = 6;
/// How a number was told: by the hint, as a repeat, as the centre, by one of the patterns, or otherwise.
const WAYS: usize = 4 + MAX_PATTERNS;

/// A number that its cell has held.
struct Memory {
    size: u64,
    /// The place of its latest use.
    place: usize,
    uses: u8,
    older: u32,
}

struct Refinement<'a, F> {
    scale: &'a CellScale,
    float: FloatType,
    width: usize,
    /// The cell of the number at each place.
    cell: F,
    questions: ContextModel<3>,
    repeats: ContextModel<3>,
    octaves: NumberModel,
    memories: Vec<Memory>,
    latest: HashMap<u64, u32>,
    /// The last way in each of the first columns, and the very last.
    ways: [usize; 4],
    way: usize,
}

impl CellScale {
    /// Codes `bits`, the floats whose cells are `cells`, in rows of `width`. `hints` is empty, or holds a
    /// guess of each float.
    pub fn refine<C: Coder>(
        &self,
        coder: &mut C,
        (effort, float): (Effort, FloatType),
        width: usize,
        (cells, hints): (&[i64], &[u64]),
        bits: &mut [u64],
    ) {
        self.refine_in_place(coder, (effort, float), width, (|place| cells[place], hints), bits);
    }

    /// The same for cells that are computed as they are needed, and `bits` of any width that holds a `float`.
    pub fn refine_in_place<C: Coder, T: Copy + Default + Into<u64> + TryFrom<u64>>(
        &self,
        coder: &mut C,
        (effort, float): (Effort, FloatType),
        width: usize,
        (cell, hints): (impl Fn(usize) -> i64, &[u64]),
        bits: &mut [T],
    ) {
        // Only a forged stream gives more bits than the type has.
        let narrow =
            |bits: u64| T::try_from(bits & u64::MAX >> (64 - 8 * size_of::<T>())).unwrap_or_default();
        let centres = (0..bits.len()).map(|place| float.bits(self.centre(cell(place))));
        let all_centres = !C::DECODES && centres.clone().eq(bits.iter().map(|&bits| bits.into()));
        if coder.digit(2, all_centres.into()) == 1 {
            bits.iter_mut().zip(centres).for_each(|(bits, centre)| *bits = narrow(centre));
            return;
        }
        let mut refiner = Refinement {
            scale: self,
            float,
            width,
            cell,
            questions: ContextModel::new(effort, [4 * WAYS, 4 * WAYS, 65], PATTERN + MAX_PATTERNS),
            repeats: ContextModel::new(effort, [3 * 2 * 2 * 3 * 2, 4 * WAYS * 3, 24 * 4], 3),
            octaves: NumberModel::default(),
            memories: Vec::new(),
            latest: HashMap::default(),
            ways: [0; 4],
            way: 0,
        };
        for (place, bits) in bits.iter_mut().enumerate() {
            *bits = narrow(refiner.code(coder, place, hints.get(place).copied(), (*bits).into()));
        }
    }
}

impl<F: Fn(usize) -> i64> Refinement<'_, F> {
    fn code(&mut self, coder: &mut impl Coder, place: usize, hint: Option<u64>, bits: u64) -> u64 {
        let (cell, sign_bit) = ((self.cell)(place), self.float.sign_bit());
        let column = (place % self.width).min(3);
        let contexts = [
            column * WAYS + self.way,
            column * WAYS + self.ways[column],
            bit_length(cell.unsigned_abs()) as usize,
        ];
        let hint = hint.filter(|&hint| self.scale.cell(self.float.value(hint)) == cell);
        let mut sign = if cell < 0 || cell == 0 && bits & sign_bit != 0 { sign_bit } else { 0 };
        let mut size = bits ^ sign;
        if let Some(hint) = hint
            && self.questions.code(
                coder,
                &contexts,
                HINT,
                (hint ^ bits) & !sign_bit == 0 && (cell == 0 || hint == bits),
            )
        {
            (size, self.way) = (hint & !sign_bit, 0);
        } else if let Some(repeated) = self.code_repeat(coder, place, size) {
            (size, self.way) = (repeated, 1);
        } else {
            (size, self.way) = self.code_fresh(coder, &contexts, cell.unsigned_abs(), size);
            if self.scale.repeats && self.memories.len() < NONE as usize {
                let older = self.latest.insert(cell.unsigned_abs(), self.memories.len() as u32);
                self.memories.push(Memory { size, place, uses: 0, older: older.unwrap_or(NONE) });
            }
        }
        self.ways[column] = self.way;
        if cell == 0 {
            let node = if size == 0 { SIGN_OF_ZERO } else { SIGN };
            let hinted = hint.filter(|_| self.way == 0).map_or(0, |hint| hint & sign_bit);
            sign = hinted
                ^ if self.questions.code(coder, &contexts, node, sign != hinted) { sign_bit } else { 0 };
        }
        size ^ sign
    }

    /// Offers the numbers that the cell, or its mirror image, has held, latest first.
    fn code_repeat(&mut self, coder: &mut impl Coder, place: usize, size: u64) -> Option<u64> {
        if !self.scale.repeats {
            return None;
        }
        let latest = self.latest.get_mut(&(self.cell)(place).unsigned_abs())?;
        let (column, mut at, mut newer) = (place % self.width, *latest, NONE);
        for rank in 0..REMEMBERED {
            let memory = self.memories.get(at as usize)?;
            // Mirrored and extruded points repeat more than one of their coordinates.
            let source_column = memory.place % self.width;
            let is_shared = |&other: &usize| {
                let [here, there] =
                    [place - column, memory.place - source_column].map(|row| (self.cell)(row + other));
                other != column && here.unsigned_abs() == there.unsigned_abs()
            };
            let shared = (0..self.width.min(3)).filter(is_shared).count().min(2);
            let uses = usize::from(memory.uses);
            let kind =
                (shared * 2 + usize::from(source_column == column)) * 2 + usize::from(memory.older == NONE);
            let contexts = [
                (kind * 3 + uses.min(2)) * 2 + usize::from(self.way == 1),
                (column.min(3) * WAYS + self.ways[column.min(3)]) * 3 + shared,
                (bit_length((place - memory.place) as u64) as usize).min(23) * 4 + uses.min(3),
            ];
            let Memory { size: offered, older, .. } = *memory;
            if self.repeats.code(coder, &contexts, rank.min(2), offered == size) {
                let memory = &mut self.memories[at as usize];
                (memory.place, memory.uses) = (place, memory.uses.saturating_add(1));
                if newer != NONE {
                    memory.older = std::mem::replace(latest, at);
                    self.memories[newer as usize].older = older;
                }
                return Some(offered);
            }
            (newer, at) = (at, older);
        }
        None
    }

    fn code_fresh(
        &mut self,
        coder: &mut impl Coder,
        contexts: &[usize; 3],
        cell: u64,
        size: u64,
    ) -> (u64, usize) {
        let (float, divisor) = (self.float, self.scale.divisor);
        let centre = float.bits(cell as f64 / divisor);
        let node = if cell == 0 { CENTRE_ZERO } else { CENTRE };
        if (cell == 0 || self.scale.centred) && self.questions.code(coder, contexts, node, size == centre) {
            return (centre, 2);
        }
        let x = float.value(size);
        let (mut low, mut high) = ((cell as f64 - 0.5) / divisor, (cell as f64 + 0.5) / divisor);
        if cell == 0 {
            let top = |octave: u32| high * power_of_two(-(octave as i32));
            let octave = (0..OCTAVES).take_while(|octave| x > 0.0 && x < top(octave + 1)).count();
            let octave = self.octaves.code(coder, octave as u32).min(OCTAVES);
            (low, high) = (top(octave + 1), top(octave));
        }
        let span = |ladder: Ladder| {
            let first = ladder.ceiling(low, float);
            (first, ladder.ceiling(high, float).saturating_sub(first))
        };
        let (first_float, floats) = span(Ladder::Floats(float));
        for (rank, pattern) in self.scale.patterns.iter().enumerate() {
            let ladder = pattern.ladder(low);
            let (first, count) = span(ladder);
            if count == 0 || count >= floats {
                continue;
            }
            let rung = ladder.nearest(x);
            let holds = rung.wrapping_sub(first) < count && float.bits(ladder.value(rung)) == size;
            if self.questions.code(coder, contexts, PATTERN + rank, holds) {
                let rung = first + code_below(coder, count, rung.wrapping_sub(first));
                return (float.bits(ladder.value(rung)), 3 + rank);
            }
        }
        let offset = size.wrapping_sub(first_float);
        if floats > 0 && self.questions.code(coder, contexts, IN_CELL, offset < floats) {
            return (first_float + code_below(coder, floats, offset), WAYS - 1);
        }
        (coder.raw(float.width(), size), WAYS - 1)
    }
}

/// Codes one of `count` equally likely values.
fn code_below(coder: &mut impl Coder, count: u64, value: u64) -> u64 {
    let low_bits = bit_length(count - 1).saturating_sub(12);
    let high = coder.digit(((count - 1) >> low_bits) as u32 + 1, (value >> low_bits) as u32);
    (u64::from(high) << low_bits | coder.raw(low_bits, value)).min(count - 1)
}
