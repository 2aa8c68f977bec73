//! The values that one axis takes again and again: the planes of a part, the rows of a height field, or a
//! scanner's steps where they are coarser than the lattice's. Such an axis is coded by its ranks among them.

use crate::entropy::rans::Rans;
use crate::entropy::rough_log2;
use crate::entropy::tables::{FLAT, Tables};
use crate::error::{Malformed, require};
use crate::point::{MAX_COORDINATE, Point};
use crate::walk::Stencil;

/// A rising list of marks. An axis whose ruler has none is coded as it is.
#[derive(Default)]
pub(super) struct Ruler(Vec<i32>);

impl Ruler {
    /// The ruler of `axis`, the rank on it of each of `points` and about the bits that it saves, unless it
    /// clearly saves none. The vertices of `sample` stand for `share` each.
    pub fn propose(
        points: &[Point],
        axis: usize,
        stencils: &[Stencil],
        (sample, share): (&[u32], f64),
    ) -> Option<(Self, Vec<i32>, f64)> {
        let (marks, ranks) = ranked(points.iter().map(|point| point[axis]))?;
        let bits = |value: &dyn Fn(u32) -> i32, vertex: u32| {
            let [start, end, behind] =
                stencils[vertex as usize].parents().map(|near| value(near) - value(vertex));
            let error = (f64::from(start) + f64::from(end) - f64::from(behind)).abs();
            if start == 0 || end == 0 { 0.0 } else { rough_log2(1.0 + 2.0 * error) }
        };
        let saving = |&vertex: &u32| {
            bits(&|near| points[near as usize][axis], vertex) - bits(&|near| ranks[near as usize], vertex)
        };
        let gap_bits = |marks: &[i32]| {
            1.0 + rough_log2(1.0 + f64::from((marks[2] - marks[1]).abs_diff(marks[1] - marks[0])))
        };
        let saving = 4.0 * share * sample.iter().step_by(4).map(saving).sum::<f64>()
            - marks.windows(3).map(gap_bits).sum::<f64>();
        (saving > 0.1 * share * sample.len() as f64).then_some((Self(marks), ranks, saving))
    }

    /// The coordinates for the ranks on `axis`.
    pub fn apply(&self, points: &mut [Point], axis: usize) -> Result<(), Malformed> {
        for point in points.iter_mut().take_while(|_| !self.0.is_empty()) {
            point[axis] = *self.0.get(point[axis] as usize).ok_or(Malformed("a rank is beyond its ruler"))?;
        }
        Ok(())
    }

    /// Writes this ruler, or reads one of at most `most` marks.
    pub fn code(&mut self, coder: &mut impl Rans, most: usize) -> Result<(), Malformed> {
        if coder.plain(1, (!self.0.is_empty()).into()) == 0 {
            return Ok(());
        }
        let count = coder.plain(most.max(1).ilog2() + 1, self.0.len() as u32) as usize;
        require(count <= most, "a ruler has more marks than there are vertices")?;
        self.0.resize(count, 0);
        let mut tables = Tables::<64>::new([FLAT], |_| 0);
        let (mut least, mut context) = (0, 0);
        for mark in &mut self.0 {
            let gap = tables.number(coder, context, (*mark as u32).wrapping_sub(least));
            require(
                u64::from(least) + u64::from(gap) <= MAX_COORDINATE as u64,
                "a ruler runs off the lattice",
            )?;
            (*mark, least) = ((least + gap) as i32, least + gap + 1);
            context = context % 8 * 8 + if gap < 5 { gap } else { (4 + gap.ilog2() / 2).min(7) } as usize;
        }
        Ok(())
    }
}

/// The different `values`, rising, and the place among those of each, unless they are too many to pay.
fn ranked(values: impl ExactSizeIterator<Item = i32> + Clone) -> Option<(Vec<i32>, Vec<i32>)> {
    let (count, highest) = (values.len(), values.clone().max()? as usize);
    let may_pay = |marks: usize| 2 * marks < count && 5 * marks < 4 * highest;
    if highest > 1024 * count {
        let mut marks: Vec<i32> = values.clone().collect();
        marks.sort_unstable();
        marks.dedup();
        let rank = |value| marks.partition_point(|&mark| mark < value) as i32;
        let ranks = may_pay(marks.len()).then(|| values.map(rank).collect())?;
        return Some((marks, ranks));
    }
    let mut words = vec![0u64; highest / 64 + 1];
    values.clone().for_each(|value| words[value as usize / 64] |= 1 << (value % 64));
    if !may_pay(words.iter().map(|word| word.count_ones() as usize).sum()) {
        return None;
    }
    let (mut marks, mut before) = (Vec::new(), Vec::with_capacity(words.len()));
    for (first, mut word) in (0..).step_by(64).zip(words.iter().copied()) {
        before.push(marks.len() as u32);
        while word != 0 {
            marks.push(first + word.trailing_zeros() as i32);
            word &= word - 1;
        }
    }
    let rank =
        |value: usize| before[value / 64] + (words[value / 64] & ((1 << (value % 64)) - 1)).count_ones();
    Some((marks, values.map(|value| rank(value as usize) as i32).collect()))
}
