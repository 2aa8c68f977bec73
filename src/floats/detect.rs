//! Finds out from a sample what kind of numbers a list holds.

use foldhash::HashSet;

use super::pattern::{FloatType, Ladder, Pattern};
use super::{CellScale, MAX_PATTERNS};
use crate::arithmetic::Extremes;
use crate::entropy::rough_log2;

/// Patterns are chosen on about this many distinct numbers.
const SAMPLE: usize = 300;
/// Repeats are counted among at most about this many numbers.
const CENSUS: usize = 1 << 15;

/// Two to the power of `exponent`, which is held within the range of normal doubles.
pub(crate) fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent.clamp(-1000, 1000) + 1023) as u64) << 52)
}

/// What is known of the sizes of a list of floats. Signs play no part.
pub(crate) struct FloatSurvey {
    float: FloatType,
    patterns: Vec<Pattern>,
    /// Distinct finite sizes other than zero, in rising order.
    sizes: Vec<f64>,
    /// The share of the numbers whose size no earlier one has.
    pub fresh_share: f64,
    /// The typical distance between neighbouring distinct sizes.
    pub gap: f64,
    any_not_finite: bool,
}

impl FloatSurvey {
    pub fn new(float: FloatType, numbers: impl ExactSizeIterator<Item = f64>) -> Self {
        // Choosing by value, not by place, keeps all repeats of whatever is chosen.
        let count = numbers.len();
        let thinning = (count / CENSUS + 1).next_power_of_two() as u64;
        let (mut chosen, mut spread, mut any_not_finite) = (HashSet::default(), HashSet::default(), false);
        let stride = (count / SAMPLE) | 1;
        let mut until_next = 0;
        for size in numbers.map(f64::abs) {
            any_not_finite |= !size.is_finite();
            let bits = size.to_bits();
            if ((bits ^ bits >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) & (thinning - 1) == 0 {
                chosen.insert(bits);
            }
            if until_next == 0 {
                spread.insert(bits);
                until_next = if stride.is_multiple_of(3) { stride + 2 } else { stride };
            }
            until_next -= 1;
        }
        let distinct = (chosen.len() * thinning as usize).max(spread.len());
        let thinning = if chosen.len() < spread.len() { 1 } else { thinning };
        let mut sizes: Vec<u64> =
            if chosen.len() < spread.len() { spread } else { chosen }.into_iter().collect();
        sizes.sort_unstable();
        let sizes: Vec<f64> = sizes.into_iter().map(f64::from_bits).filter(|size| size.is_normal()).collect();
        let gaps = sizes.windows(2).map(|pair| pair[1] - pair[0]);
        let gap = quantile(gaps.collect(), 0.5).unwrap_or(1.0) / thinning as f64;
        let sizes: Vec<f64> = sizes.iter().step_by(sizes.len() / SAMPLE + 1).copied().collect();
        let fresh_share = distinct as f64 / count.max(1) as f64;
        Self { float, patterns: choose_patterns(float, &sizes), sizes, fresh_share, gap, any_not_finite }
    }

    fn large_size(&self) -> f64 {
        self.sizes.get(self.sizes.len() * 9 / 10).copied().unwrap_or(1.0)
    }

    /// The distance between the floats near the larger numbers.
    pub fn float_spacing(&self) -> f64 {
        Ladder::Floats(self.float).spacing(self.large_size())
    }

    /// The finest pattern, if it holds nearly all numbers.
    fn usual_pattern(&self) -> Option<Pattern> {
        let pattern = *self.patterns.last()?;
        let held = self.sizes.iter().filter(|&&size| holds(pattern.ladder(size), self.float, size)).count();
        (20 * held >= 19 * self.sizes.len()).then_some(pattern)
    }

    /// The divisor of an even grid that holds nearly all numbers and is no finer than their type.
    pub fn grid(&self) -> Option<f64> {
        self.usual_pattern()?.divisor().filter(|divisor| divisor * self.float_spacing() < 1.0)
    }

    /// The divisor of a grid that numbers keep close to but not exactly, as bytes over 255 do in print.
    pub fn loose_grid(&self) -> Option<f64> {
        let is_near = |cells: f64| cells < 1e6 && (cells - super::round(cells) as f64).abs() < 0.04;
        [255.0, 65535.0].into_iter().find(|divisor| {
            self.sizes.len() > 8
                && self.sizes.iter().all(|size| size * divisor > 0.5 && is_near(size * divisor))
        })
    }

    /// How finely the larger numbers are resolved.
    pub fn resolution(&self) -> f64 {
        let size = self.large_size();
        let own = self.float_spacing();
        self.usual_pattern().map_or(own, |pattern| pattern.ladder(size).spacing(size).greater(own))
    }

    /// The scale whose cells are the points of a grid.
    pub fn on_grid(&self, divisor: f64) -> CellScale {
        CellScale {
            divisor,
            patterns: self.patterns.clone(),
            centred: true,
            repeats: self.fresh_share < 0.9 || self.any_not_finite,
        }
    }

    /// The scale whose step is the largest power of two not above `step`.
    pub fn with_step(&self, step: f64) -> CellScale {
        let exponent = (step.to_bits() >> 52 & 0x7FF) as i32 - 1023;
        CellScale { centred: false, ..self.on_grid(power_of_two(-exponent)) }
    }
}

/// The value that this share of `values` lies below.
pub(crate) fn quantile(mut values: Vec<f64>, share: f64) -> Option<f64> {
    let at = (values.len().checked_sub(1)? as f64 * share) as usize;
    Some(*values.select_nth_unstable_by(at, f64::total_cmp).1)
}

fn holds(ladder: Ladder, float: FloatType, size: f64) -> bool {
    float.bits(ladder.value(ladder.nearest(size))) == float.bits(size)
}

/// What a pattern does for each size: nothing if it is no coarser than the type, else the bits that it
/// saves, which are 0 if it does not hold the size.
struct PatternTrial {
    pattern: Pattern,
    savings: Vec<Option<f32>>,
    coarseness: f64,
}

/// Adds one pattern after the other for as long as that saves bits.
fn choose_patterns(float: FloatType, sizes: &[f64]) -> Vec<Pattern> {
    let try_pattern = |pattern: Pattern| {
        let mut coarseness = 0.0;
        let saving = |&size: &f64| {
            let ladder = pattern.ladder(size);
            let bits = rough_log2(ladder.spacing(size)) - rough_log2(Ladder::Floats(float).spacing(size));
            coarseness += bits;
            (bits > 0.0).then(|| if holds(ladder, float, size) { bits as f32 } else { 0.0 })
        };
        PatternTrial { pattern, savings: sizes.iter().map(saving).collect(), coarseness }
    };
    let mut trials: Vec<PatternTrial> = Pattern::all().map(try_pattern).collect();
    trials.retain(|trial| trial.savings.iter().any(|saving| saving.is_some_and(|bits| bits > 0.0)));
    trials.sort_by(|a, b| b.coarseness.total_cmp(&a.coarseness));
    let (mut chosen, mut best) = (Vec::new(), 0.0);
    for _ in 0..MAX_PATTERNS {
        let base = chosen.clone();
        // A further pattern must be worth more than chance gives to the best of so many.
        best += 16.0 + 0.1 * sizes.len() as f64;
        for extra in (0..trials.len()).filter(|extra| !base.contains(extra)) {
            let mut set = [&base[..], &[extra]].concat();
            set.sort_unstable();
            let saved = total_saving(set.iter().map(|&at| &trials[at]), sizes.len());
            if saved > best {
                (chosen, best) = (set, saved);
            }
        }
        if chosen == base {
            break;
        }
    }
    chosen.into_iter().map(|at| trials[at].pattern).collect()
}

/// The bits saved if each size takes the first pattern that holds it, less those that say which.
fn total_saving<'a>(trials: impl Iterator<Item = &'a PatternTrial>, count: usize) -> f64 {
    let (mut taken, mut total) = (vec![false; count], 0.0);
    for trial in trials {
        let mut answers = [0.0; 2];
        for (taken, saving) in taken.iter_mut().zip(&trial.savings) {
            if let (false, Some(bits)) = (*taken, *saving) {
                *taken = bits > 0.0;
                answers[usize::from(*taken)] += 1.0;
                total += f64::from(bits);
            }
        }
        let asked = answers[0] + answers[1];
        total -= answers.iter().filter(|&&n| n > 0.0).map(|n| n * rough_log2(asked / n)).sum::<f64>();
    }
    total
}
