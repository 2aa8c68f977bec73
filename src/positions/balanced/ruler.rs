//! The values that one axis takes again and again: the planes of a part, the rows of a height field, the
//! grid of a marching-cubes volume, or a scanner's steps where they are coarser than the lattice's.

use super::fit::rough_log2;
use crate::entropy::rans::Rans;
use crate::entropy::tables::{FLAT, Tables};
use crate::error::{Malformed, require};
use crate::positions::MAX_COORDINATE;

/// A rising list of marks, which may be empty.
#[derive(Default)]
pub(super) struct Ruler {
    pub marks: Vec<i32>,
    /// For each run of `1 << shift` values, the number of marks below it.
    index: Vec<u32>,
    shift: u32,
}

impl Ruler {
    pub fn new(marks: Vec<i32>) -> Self {
        let Some(&last) = marks.last() else { return Self::default() };
        let shift = (last as usize / (2 * marks.len())).next_power_of_two().ilog2();
        let mut index = vec![0; (last as usize >> shift) + 2];
        marks.iter().for_each(|&mark| index[(mark as usize >> shift) + 1] += 1);
        (1..index.len()).for_each(|run| index[run] += index[run - 1]);
        Self { marks, index, shift }
    }

    /// The place of the first mark that is not below `value`, or else of the last. There must be one.
    #[inline(always)]
    fn reaching(&self, value: i32) -> usize {
        let value = value.clamp(0, self.marks[self.marks.len() - 1]);
        let run = value as usize >> self.shift;
        let (from, to) = (self.index[run] as usize, self.index[run + 1] as usize);
        from + self.marks[from..to].partition_point(|&mark| mark < value)
    }

    pub fn place_of(&self, value: i32) -> Option<usize> {
        (!self.marks.is_empty()).then(|| self.reaching(value)).filter(|&place| self.marks[place] == value)
    }

    /// The place of the mark nearest to `value`, the higher of two, and the gap between the marks there.
    #[inline(always)]
    pub fn nearest(&self, value: i32) -> (usize, u32) {
        let above = self.reaching(value);
        let below = above.saturating_sub(1);
        let (low, high) = (self.marks[below], self.marks[above]);
        (if value.abs_diff(low) < value.abs_diff(high) { below } else { above }, high.abs_diff(low))
    }

    /// Writes this ruler, or reads one of at most `most` marks.
    pub fn code<R: Rans>(&mut self, coder: &mut R, most: usize) -> Result<(), Malformed> {
        let count = coder.plain(most.ilog2() + 1, self.marks.len() as u32) as usize;
        require(count <= most, "a ruler has more marks than there are vertices")?;
        self.marks.resize(count, 0);
        let mut tables = Tables::<64>::new([FLAT], |_| 0);
        let (mut least, mut context) = (0, 0);
        for mark in &mut self.marks {
            let gap = tables.number(coder, context, (*mark as u32).wrapping_sub(least));
            require(
                u64::from(least) + u64::from(gap) <= MAX_COORDINATE as u64,
                "a ruler runs off the lattice",
            )?;
            (*mark, least) = ((least + gap) as i32, least + gap + 1);
            context = context % 8 * 8 + if gap < 5 { gap } else { (4 + gap.ilog2() / 2).min(7) } as usize;
        }
        if R::DECODES {
            *self = Self::new(std::mem::take(&mut self.marks));
        }
        Ok(())
    }
}

/// The different `values`, rising, and how often each occurs.
pub(super) fn tally(mut values: Vec<i32>) -> Vec<(i32, u32)> {
    let highest = values.iter().copied().max().unwrap_or(0) as usize;
    if highest > 16 * values.len() {
        values.sort_unstable();
        return values.chunk_by(i32::eq).map(|run| (run[0], run.len() as u32)).collect();
    }
    let mut counts = vec![0; highest + 1];
    values.iter().for_each(|&value| counts[value as usize] += 1);
    let (mut tally, mut length) = (vec![(0, 0); values.len().min(highest + 1) + 1], 0);
    for entry in (0..).zip(counts) {
        tally[length] = entry;
        length += usize::from(entry.1 > 0);
    }
    tally.truncate(length);
    tally
}

/// About the bits that a ruler with all values of `tally` saves, after its own.
pub(super) fn saving(tally: &[(i32, u32)]) -> f64 {
    let saving = |marks: &[(i32, u32)]| {
        let bits = rough_log2(f64::from(marks[2].0 - marks[0].0) / 2.0);
        (f64::from(marks[1].1) - 1.0) * bits - (2.0 * bits).min(1.5)
    };
    // The values at the ends are counted as saving a few bits each time.
    let ends = tally.iter().take(1).chain(tally.last()).map(|&(_, count)| 4.0 * f64::from(count));
    tally.windows(3).map(saving).chain(ends).sum()
}

/// The values of `tally` that occur far more often than those around them.
pub(super) fn favourites(tally: &[(i32, u32)]) -> Vec<i32> {
    let is_favourite = |&(at, &(_, count)): &(usize, &(i32, u32))| {
        let around = &tally[at.saturating_sub(8)..tally.len().min(at + 9)];
        let span = f64::from(around[around.len() - 1].0 - around[0].0) + 1.0;
        let chance = || f64::from(around.iter().map(|entry| entry.1.min(count)).sum::<u32>()) / span;
        count > 3 && f64::from(count - 3) >= 12.0 * chance()
    };
    tally.iter().enumerate().filter(is_favourite).map(|(_, entry)| entry.0).collect()
}
