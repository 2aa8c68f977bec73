//! The distribution that the network's outputs describe: logistic bells and single values. It codes a
//! value, and tells the network how it should have answered.

use super::fixed::{mantissa, scale};
use super::lanes::lanes;
use super::network::MAX_ERROR;
use super::{ABSENT, ANCHORS, CANDIDATES, Habit, Query, WITH_CANDIDATES, WITHOUT_CANDIDATES};
use crate::entropy::range::Coder;

// The outputs are each anchor's logit, then their moves and their widths, then each candidate's logit.
const MOVES: usize = ANCHORS;
const WIDTHS: usize = 2 * ANCHORS;

const CERTAIN: i64 = 1 << 30;
/// The logistic function is tabulated up to this many widths from the mean, 32 times a width.
const REACH: i64 = 24;
/// Parts with less than this weight, of the 2^15 that the heaviest has, are left out when coding.
const MIN_WEIGHT: i32 = 8;
/// The search for a value's bounds ends at steps of this size.
const MAX_STEP: i64 = 1 << 33;
const MIN_LOG_WIDTH: i32 = -5 * 256;
const MAX_LOG_WIDTH: i32 = 30 * 256;
/// In units of 2^-10.
const HALF_LN_2: i64 = 355;

/// `CERTAIN / (1 + 2^-z)`.
static LOGISTIC: [i32; 64 * REACH as usize + 2] = {
    let mut table = [0; _];
    let mut place = 0;
    while place < table.len() {
        let log = 8 * (32 * REACH as i32 - place as i32);
        let power = (mantissa(log) as i128) << (REACH as i32 + 1 + (log >> 8));
        let one = 1 << (REACH + 15);
        table[place] = (CERTAIN as i128 * one / (one + power)) as i32;
        place += 1;
    }
    table
};

/// `z` is in units of 2^-16 and within `REACH`.
#[inline(always)]
fn logistic(z: i64) -> i64 {
    let place = (z + (REACH << 16)) as usize;
    let [low, high] = [LOGISTIC[place >> 11], LOGISTIC[(place >> 11) + 1]].map(i64::from);
    low + (((high - low) * (place as i64 & 2047)) >> 11)
}

#[derive(Clone, Copy, Default)]
struct Bell {
    anchor: usize,
    weight: i64,
    /// In units of 1/256.
    mean: i64,
    log_width: i32,
    /// The anchor's unit over the width.
    log_sharpness: i32,
    /// A factor and a shift that divide by the width.
    inverse: (i64, u32),
}

impl Bell {
    /// How many widths the lower edge of `value` is above the mean.
    #[inline(always)]
    fn z(&self, value: i64) -> i64 {
        (((256 * value - 128 - self.mean) * self.inverse.0) >> self.inverse.1)
            .clamp(-REACH << 16, REACH << 16)
    }
}

/// The lower edge of a value, with the mass of the bells and the weight of the candidates below it.
#[derive(Clone, Copy)]
struct Edge {
    value: i64,
    mass: i64,
    singles: i32,
}

/// `part / (part + rest)` as a chance for the range coder. The sum is from 1 to 2^48.
#[inline(always)]
fn chance(part: i64, rest: i64) -> i64 {
    (((part as u64) << 16) / (part + rest) as u64).clamp(1, 65535) as i64
}

pub(super) struct Mixture<'a, const OUTPUTS: usize> {
    bells: [Bell; ANCHORS],
    bell_count: usize,
    candidates: &'a [i32; CANDIDATES],
    /// Of the candidates.
    weights: [i32; CANDIDATES],
}

impl<'a, const OUTPUTS: usize> Mixture<'a, OUTPUTS> {
    const HAS_CANDIDATES: bool = OUTPUTS == WITH_CANDIDATES;

    #[inline(always)]
    pub fn new<const INPUTS: usize>(outputs: &[i32; OUTPUTS], query: &'a Query<INPUTS>) -> Self {
        const NEVER: i32 = -1 << 24;
        let is_there = |k: usize| Self::HAS_CANDIDATES && query.candidates[k] != ABSENT;
        let logits: [i32; CANDIDATES] =
            lanes(|k| if is_there(k) { outputs[OUTPUTS - CANDIDATES + k] } else { NEVER });
        let mut top = NEVER;
        for logit in logits {
            top = top.max(logit);
        }
        for (anchor, &logit) in query.anchors.iter().zip(outputs) {
            top = if anchor.is_some() { top.max(logit) } else { top };
        }
        // Logits count double, so that the network needs no large weights to be sure.
        let weight = |logit: i32| {
            let log = (2 * (logit - top)).max(-15 * 256);
            (2 * mantissa(log)) >> -(log >> 8)
        };
        let (mut bells, mut bell_count) = ([Bell::default(); ANCHORS], 0);
        for (k, anchor) in query.anchors.iter().enumerate() {
            let Some(anchor) = anchor else { continue };
            let log_unit = anchor.log_unit.clamp(MIN_LOG_WIDTH, MAX_LOG_WIDTH);
            let log_width = (log_unit + outputs[WIDTHS + k] - 256).clamp(MIN_LOG_WIDTH, MAX_LOG_WIDTH);
            let moved = scale(i64::from(outputs[MOVES + k].clamp(-8191, 8191)) << 16, log_unit - 16 * 256);
            bells[bell_count] = Bell {
                anchor: k,
                weight: weight(outputs[k]).into(),
                mean: anchor.centre + moved,
                log_width,
                log_sharpness: log_unit - log_width,
                inverse: (mantissa(-log_width).into(), (6 - (-log_width >> 8)) as u32),
            };
            bell_count += 1;
        }
        let weights = lanes(|k| if is_there(k) { weight(logits[k]) } else { 0 });
        Self { bells, bell_count, candidates: &query.candidates, weights }
    }

    /// Codes `value` by questions of the form "is it below this?": which side of the heaviest bell's
    /// mean, then how many doubling steps away, then by halving. Where the mixture has no mass left the
    /// answers cost a bit each, so no value is expensive.
    #[inline(always)]
    pub fn code(&self, coder: &mut impl Coder, habit: Option<&impl Habit>, value: i64) -> i64 {
        let (mut bells, mut count) = (self.bells, 0);
        let (mut heaviest, mut total, mut finest) = (&self.bells[0], 0, MAX_LOG_WIDTH);
        for bell in &self.bells[..self.bell_count] {
            heaviest = if bell.weight > heaviest.weight { bell } else { heaviest };
            if bell.weight >= MIN_WEIGHT.into() {
                (bells[count], count) = (*bell, count + 1);
                (total, finest) = (total + bell.weight, finest.min(bell.log_width));
            }
        }
        let weights: [i32; CANDIDATES] =
            lanes(|k| if self.weights[k] >= MIN_WEIGHT { self.weights[k] } else { 0 });
        let mut low = Edge { value: i64::MIN, mass: 0, singles: 0 };
        let mut high = Edge { value: i64::MAX, mass: total * CERTAIN, singles: weights.iter().sum() };
        let mut step = scale(1 << 17, heaviest.log_width - 16 * 256).max(1);
        let flat = scale(1 << 16, finest - 16 * 256);
        let mut split = ((heaviest.mean + 256) >> 8).clamp(-1 << 32, 1 << 32);
        let mut is_bounded = false;
        loop {
            let mut middle = Edge { value: split, mass: 0, singles: 0 };
            for bell in &bells[..count] {
                middle.mass += bell.weight * logistic(bell.z(split));
            }
            if Self::HAS_CANDIDATES {
                let bound = split.clamp(i32::MIN.into(), i32::MAX.into()) as i32;
                for (&candidate, weight) in self.candidates.iter().zip(weights) {
                    middle.singles += if candidate < bound { weight } else { 0 };
                }
            }
            let mut masses = [((middle.mass - low.mass) >> 3) + 512, ((high.mass - middle.mass) >> 3) + 512];
            if let Some(habit) = habit.filter(|_| is_bounded) {
                masses = sharpened(masses, [low.value, split, high.value], habit);
            }
            let singles = [middle.singles - low.singles, high.singles - middle.singles];
            let [below, above] = lanes(|side| masses[side] + i64::from(singles[side]) * (CERTAIN >> 3));
            let is_below = coder.bit(chance(below, above) as u32, value < split);
            (low, high) = if is_below { (low, middle) } else { (middle, high) };

            is_bounded = low.value != i64::MIN && high.value != i64::MAX;
            if !is_bounded {
                split += if is_below { -step } else { step };
                if step > MAX_STEP {
                    return split;
                }
                step *= 2;
                continue;
            }
            let span = high.value - low.value;
            if span == 1 {
                return low.value;
            }
            let is_flat = span <= flat && low.singles == high.singles;
            if is_flat && habit.is_none_or(|habit| habit.below(low.value) == habit.below(high.value)) {
                return low.value
                    + i64::from(coder.uniform(span as u32, value.wrapping_sub(low.value) as u32));
            }
            split = low.value + span / 2;
        }
    }

    /// How the cost of `value` changes with each output.
    #[inline(always)]
    pub fn gradient(&self, value: i64) -> [i16; OUTPUTS] {
        let bells = &self.bells[..self.bell_count];
        let hits: [i32; CANDIDATES] =
            lanes(|k| if self.candidates[k] == value as i32 { self.weights[k] } else { 0 });
        let hit_total: i32 = hits.iter().sum();
        // Weights times chances of `value`, in units of 2^-42.
        let (mut likelihood, mut likelihoods) = (i64::from(hit_total) << 42, [0; ANCHORS]);
        let mut total: i32 = self.weights.iter().sum();
        // The slopes of the logarithm of each bell's chance by its move and its width, in units of 2^-10.
        let mut slopes = [[0; 2]; ANCHORS];
        for (k, bell) in bells.iter().enumerate() {
            let (low, high) = (bell.z(value), bell.z(value + 1));
            let (below, above) = (logistic(low), CERTAIN - logistic(high));
            let (chance, spread) = if bell.log_width > 256 {
                // The density serves for a wide bell. The logarithm of ln 2 is -135.
                (scale((below * above) >> 18, -bell.log_width - 135), 1024)
            } else {
                let chance = CERTAIN - below - above;
                let edges = (below * (CERTAIN - below) + above * (CERTAIN - above)) >> 30;
                (chance << 12, (((edges * (high - low) * HALF_LN_2) >> 16) / chance.max(1)).min(1024))
            };
            let tilt = (below - above) >> 20;
            let by_move = scale(tilt, bell.log_sharpness.clamp(-2048, 512));
            slopes[k] = [by_move, ((tilt * (low + high) * HALF_LN_2) >> 26) - spread];
            likelihoods[k] = bell.weight * chance;
            (likelihood, total) = (likelihood + likelihoods[k], total + bell.weight as i32);
        }
        if likelihood == 0 {
            // The value is beyond the reach of every bell. The first one takes it on.
            (likelihoods[0], likelihood) = (1, 1);
        }
        let zeros = likelihood.leading_zeros() - 1;
        let inverse = (1 << 50) / (likelihood << zeros >> 42);
        // The share of the likelihood, in units of 2^-10.
        let share = |part: i64| (((part << zeros >> 42) * inverse) >> 40) as i32;
        let per_weight = (1 << 30) / total;

        let mut errors = [0; OUTPUTS];
        if Self::HAS_CANDIDATES {
            let per_hit = (share(i64::from(hit_total) << 42) << 20) / hit_total.max(1);
            for (k, error) in errors[WITHOUT_CANDIDATES..].iter_mut().enumerate() {
                *error = ((self.weights[k] * per_weight - hits[k] * per_hit + (1 << 18)) >> 19) as i16;
            }
        }
        for (k, bell) in bells.iter().enumerate() {
            let share = share(likelihoods[k]);
            let error = |slope: i64| ((512 - share * slope as i32) >> 10).clamp(-MAX_ERROR, MAX_ERROR) as i16;
            errors[bell.anchor] = (((bell.weight as i32 * per_weight) >> 19) - 2 * share) as i16;
            errors[MOVES + bell.anchor] = error(slopes[k][0]);
            let is_narrowest = bell.log_width == MIN_LOG_WIDTH && slopes[k][1] < 0;
            errors[WIDTHS + bell.anchor] = if is_narrowest { 0 } else { error(slopes[k][1]) };
        }
        errors
    }
}

/// Shares the two masses between the three edges anew, by how common their values have been.
#[inline(always)]
fn sharpened([below, above]: [i64; 2], edges: [i64; 3], habit: &impl Habit) -> [i64; 2] {
    let counts = [habit.below(edges[0]), habit.below(edges[1]), habit.below(edges[2])];
    let density = |side: usize| {
        1024 * (counts[side + 1] - counts[side]) / (edges[side + 1] - edges[side]) + 16 * habit.prior()
    };
    let plain = chance(below, above) >> 4;
    let sharp = chance((plain + 1) * density(0), (4096 - plain) * density(1));
    let part = (((below + above) >> 8) * sharp) >> 8;
    [part, below + above - part]
}
