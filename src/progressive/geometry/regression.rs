//! Least squares that learns as it goes, alike in the encoder and the decoder.

use super::super::arithmetic::{fold, limit};

pub(super) const INPUTS: usize = 8;

/// A weighted sum of [`INPUTS`] inputs. Each lesson adds to the normal equations and solves one of them anew
/// (Gauss-Seidel), so the weights follow the best fit at a small, even cost.
#[derive(Clone)]
pub(super) struct Regression {
    moments: [[f32; INPUTS]; INPUTS],
    targets: [f32; INPUTS],
    weights: [f32; INPUTS],
    prior: [f32; INPUTS],
    stiffness: f32,
    lessons: usize,
}

impl Regression {
    /// Starts at `prior`, and leans toward it as much as `stiffness` lessons with an input of 1 would.
    pub fn new(prior: &[f32], stiffness: f32) -> Self {
        let prior = std::array::from_fn(|k| prior.get(k).copied().unwrap_or(0.0));
        Self {
            moments: [[0.0; INPUTS]; INPUTS],
            targets: [0.0; INPUTS],
            weights: prior,
            prior,
            stiffness,
            lessons: 0,
        }
    }

    #[inline(always)]
    pub fn predict(&self, inputs: &[f32; INPUTS]) -> f32 {
        fold::<INPUTS>(std::array::from_fn(|k| self.weights[k] * inputs[k]))
    }

    #[inline(always)]
    pub fn learn(&mut self, inputs: &[f32; INPUTS], target: f32, importance: f32) {
        let weighted = inputs.map(|input| input * importance);
        for (row, &input) in self.moments.iter_mut().zip(inputs) {
            for k in 0..INPUTS {
                row[k] += weighted[k] * input;
            }
        }
        for (sum, weighted) in self.targets.iter_mut().zip(&weighted) {
            *sum += weighted * target;
        }
        let k = self.lessons % INPUTS;
        let pull = self.stiffness * (self.prior[k] - self.weights[k]);
        let step =
            (self.targets[k] - self.predict(&self.moments[k]) + pull) / (self.moments[k][k] + self.stiffness);
        self.weights[k] = limit(self.weights[k] + step, -64.0, 64.0);
        self.lessons += 1;
        if self.lessons.is_multiple_of(64) {
            // Finer levels differ from coarser ones, so old lessons fade.
            self.moments.as_flattened_mut().iter_mut().chain(&mut self.targets).for_each(|sum| *sum *= 0.875);
        }
    }
}
