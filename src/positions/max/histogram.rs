//! Counts the values of one coordinate. Meshes that were saved with few digits, sampled on a lattice or
//! drawn with round measures use only some of the grid's.

use crate::entropy::learned::Habit;
use crate::entropy::learned::fixed::log2;

const BLOCK: usize = 256;
/// Higher values are not counted.
const RANGE: usize = BLOCK * BLOCK;
const MAX_COUNT: u32 = (1 << 24) - 1;
/// A histogram's prior is `4^(strength - 1)` sixty-fourths, and strength 0 means that there is none.
pub(super) const MAX_STRENGTH: u32 = 5;

pub(super) struct Histogram {
    /// For each block, the count of the values in the blocks before it.
    blocks: [u32; BLOCK + 1],
    /// For each value, the count of the lower ones in its block.
    within: Vec<[u32; BLOCK]>,
    prior: i64,
}

impl Histogram {
    pub fn new(strength: u32) -> Option<Self> {
        let prior = 1 << (2 * strength.checked_sub(1)?);
        Some(Self { blocks: [0; BLOCK + 1], within: bytemuck::zeroed_vec(BLOCK + 1), prior })
    }

    #[inline(always)]
    pub fn add(&mut self, value: i32) {
        let (block, place) = (value as usize / BLOCK, value as usize % BLOCK);
        if block < BLOCK && self.blocks[BLOCK] < MAX_COUNT {
            for (counts, last) in [(&mut self.blocks[..], block), (&mut self.within[block], place)] {
                counts[last + 1..].iter_mut().for_each(|count| *count += 1);
            }
        }
    }

    /// The histogram for a pass whose value is `sign * (coordinate - origin)`.
    #[inline(always)]
    pub fn seen_from(&self, origin: i64, sign: i64) -> View<'_> {
        View { histogram: self, origin: origin + i64::from(sign < 0), sign }
    }
}

pub(super) struct View<'a> {
    histogram: &'a Histogram,
    origin: i64,
    sign: i64,
}

impl Habit for View<'_> {
    #[inline(always)]
    fn below(&self, value: i64) -> i64 {
        let edge = (self.origin + self.sign * value).clamp(0, RANGE as i64) as usize;
        let Histogram { blocks, within, .. } = self.histogram;
        self.sign * i64::from(blocks[edge / BLOCK] + within[edge / BLOCK][edge % BLOCK])
    }

    #[inline(always)]
    fn prior(&self) -> i64 {
        self.histogram.prior
    }
}

/// The strength with which a histogram best predicts the low bits of `values`, or 0 if none pays.
pub(super) fn best_strength(values: impl Iterator<Item = i32>) -> u32 {
    const CELL: u64 = 32;
    /// In units of 1/256 bit for each value.
    const MIN_GAIN: i64 = 16;
    let (mut counts, mut cells) = (vec![0u16; RANGE], vec![0u16; RANGE / CELL as usize]);
    let mut gains = [0; MAX_STRENGTH as usize + 1];
    for value in values.take(u16::MAX.into()).map(|value| value as usize).filter(|&value| value < RANGE) {
        let (count, cell) = (&mut counts[value], &mut cells[value / CELL as usize]);
        gains[0] += MIN_GAIN;
        for (gain, prior) in gains[1..].iter_mut().zip((0..).map(|strength| 1 << (2 * strength))) {
            let [part, whole] =
                [CELL * (64 * u64::from(*count) + prior), 64 * u64::from(*cell) + CELL * prior];
            *gain += i64::from(log2(part) - log2(whole));
        }
        (*count, *cell) = (*count + 1, *cell + 1);
    }
    (0..=MAX_STRENGTH).rev().max_by_key(|&strength| gains[strength as usize]).unwrap_or(0)
}
