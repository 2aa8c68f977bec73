//! Learns from several clues how large the error of a blend will be, and codes it.

use super::WIDEST;
use super::guesses::KINDS;
use crate::arithmetic::Extremes;
use crate::entropy::context::{Effort, SizedNumbers};
use crate::entropy::range::Coder;
use crate::entropy::rough_log2;
use crate::floats::round;

const FEATURES: usize = 7;
/// Thirds of an octave. Larger sizes share the last three.
const LEVELS: usize = 24;
const FRACTIONS: usize = 4;
const OCTAVES: usize = 12;

/// What hints at the errors of one site.
pub(super) struct Clues {
    pub kind: usize,
    /// The errors in each column at the site's mate, and at its neighbours.
    pub mate: Option<[f32; WIDEST]>,
    pub nearby: [f32; WIDEST],
    /// How far apart the values around the site lie.
    pub reach: f64,
}

pub(super) struct Sizes {
    residuals: SizedNumbers<4>,
    /// A linear model of the logarithm of the error, for first and later columns, without and with a mate.
    weights: [[f64; FEATURES]; 2 * WIDEST],
    biases: [[f64; KINDS]; 2 * WIDEST],
    /// The logarithm of the latest error, and by how much it exceeded its expectation.
    last: [f64; 2],
    /// A running mean of the excess.
    drift: f64,
}

fn log_size(size: f64) -> f64 {
    rough_log2(size.lesser(1e19) + 0.25)
}

impl Sizes {
    pub fn new(effort: Effort) -> Self {
        let sizes = [
            LEVELS * FRACTIONS,
            LEVELS * KINDS * 2 * WIDEST,
            OCTAVES * OCTAVES * FRACTIONS,
            OCTAVES * OCTAVES * 2 * WIDEST,
        ];
        Self {
            residuals: SizedNumbers::new(effort, sizes),
            weights: [[0.25, 0.0, 0.0, 0.3, 0.0, 0.2, 0.0]; 2 * WIDEST],
            biases: [[-0.3; KINDS]; 2 * WIDEST],
            last: [0.0; 2],
            drift: 0.0,
        }
    }

    /// Codes `value` against `guess`, from which the predictors differ by `spread`.
    #[inline]
    pub fn code(
        &mut self,
        coder: &mut impl Coder,
        clues: &Clues,
        column: usize,
        (guess, spread): (f64, f64),
        value: i64,
    ) -> i64 {
        let nearby = log_size(clues.nearby[column].into());
        let centre = round(guess);
        let fraction = (guess - centre as f64).clamp(-0.5, 0.5);
        let [last, excess] = if column == 0 { [nearby, 0.0] } else { self.last };
        let features = [
            log_size(spread) - nearby,
            0.5 * (log_size(clues.reach) - nearby - 3.0),
            clues.mate.map_or(0.0, |errors| log_size(errors[column].into()) - nearby),
            excess,
            last - nearby,
            self.drift,
            0.25 * nearby,
        ]
        .map(|feature| feature.clamp(-8.0, 8.0));
        let set = 2 * column + usize::from(clues.mate.is_some());
        let (weights, bias) = (&mut self.weights[set], &mut self.biases[set][clues.kind]);
        let expected =
            nearby + *bias + weights.iter().zip(features).map(|(weight, x)| weight * x).sum::<f64>();

        let level = ((3.0 * (expected + 2.0)) as usize).min(192);
        let class = if level < LEVELS { level } else { LEVELS - 3 + level % 3 };
        let part = if level < 12 { ((fraction.abs() * 8.0) as usize).min(FRACTIONS - 1) } else { 0 };
        let octave = |log: f64| ((log + 2.0) as usize).min(OCTAVES - 1);
        let contexts = [
            class * FRACTIONS + part,
            (class * KINDS + clues.kind) * 2 * WIDEST + set,
            (octave(expected) * OCTAVES + octave(log_size(spread))) * FRACTIONS + part,
            (octave(nearby) * OCTAVES + octave(last)) * 2 * WIDEST + set,
        ];
        // The side on which the guess lies is the likelier, so it is always the positive one.
        let side = if fraction < 0.0 { -1 } else { 1 };
        let pivot = (level as u32 / 3).saturating_sub(2).max(1);
        let error =
            self.residuals.code(coder, &contexts, pivot, value.wrapping_sub(centre).wrapping_mul(side));

        let actual = log_size((error as f64 - fraction.abs()).abs());
        let excess = (actual - expected).clamp(-4.0, 4.0);
        let step = 0.02 * excess / (4.0 + features.iter().map(|x| x * x).sum::<f64>());
        weights.iter_mut().zip(features).for_each(|(weight, x)| *weight += step * x);
        *bias += 0.02 * excess;
        (self.last, self.drift) = ([actual, excess], 0.75 * self.drift + 0.25 * excess);
        centre.wrapping_add(error.wrapping_mul(side))
    }
}
