//! Finds starting weights with Adam (Kingma and Ba, 2015). The passes through the network are the coder's
//! own, so the weights are trained for the integer arithmetic that will use them.

use super::network::{BATCH, FINE_BITS, MAX_WEIGHT, Network, WEIGHT_BITS, weight_of};
use super::{Model, Query};
use crate::arithmetic::Extremes;

/// How many of the network's batches make one step.
const BATCHES_PER_STEP: usize = 128 / BATCH;

const PEAK_RATE: f32 = 0.008;
const WEIGHT_DECAY: f32 = 0.005;
/// Adding this leaves a float's nearest integer in its low bits.
const ROUNDER: f32 = (3 << 22) as f32;

/// A value and what was known before it.
pub(crate) type Sample<const INPUTS: usize> = (Query<INPUTS>, i64);

/// The nearest stored form of each weight.
fn stored(weights: &[f32]) -> Vec<u8> {
    let nearest = |weight: &f32| {
        let miss = |&byte: &u8| (weight_of(byte) - (weight * (1 << WEIGHT_BITS) as f32) as i32).abs();
        (0..=255).min_by_key(miss).unwrap_or(0)
    };
    weights.iter().map(nearest).collect()
}

/// Learns from `count` samples drawn by `random`, and returns the weights as they are stored.
pub(crate) fn train<const INPUTS: usize, const OUTPUTS: usize>(
    samples: &[Sample<INPUTS>],
    count: usize,
    mut random: impl FnMut() -> u64,
) -> Vec<u8> {
    let mut weights = Vec::new();
    for (layer, [inputs, outputs]) in Network::<INPUTS, OUTPUTS>::SHAPES.into_iter().enumerate() {
        let size = if layer == 2 { 0.02 } else { (3.0 / inputs as f32).sqrt() };
        weights.extend((0..inputs * outputs).map(|_| size * (random() as i16 as f32 / 32768.0)));
    }
    let mut model = Model::<INPUTS, OUTPUTS>::new(&stored(&weights));
    let mut adam = Adam::new(weights);
    let steps = count / (BATCH * BATCHES_PER_STEP);
    for step in 0..steps {
        let done = step as f32 / steps as f32;
        adam.rate = PEAK_RATE * (1.0 - done).lesser(50.0 * done + 0.01);
        adam.memory = (1.0 / (step + 1) as f32).greater(0.005);
        for batch in 1..=BATCHES_PER_STEP {
            // Copying the whole batch first lets its reads from memory overlap.
            let drawn: Vec<_> =
                (0..BATCH).map(|_| samples[(random() % samples.len() as u64) as usize]).collect();
            for (query, value) in &drawn {
                let mixture = model.predict(query);
                model.judge(&mixture, *value);
            }
            model.network.train(&mut |first, gradient, fine| {
                adam.take(first, gradient, (batch == BATCHES_PER_STEP).then_some(fine))
            });
        }
    }
    stored(&adam.weights)
}

struct Adam {
    weights: Vec<f32>,
    sums: Vec<f32>,
    means: Vec<f32>,
    powers: Vec<f32>,
    rate: f32,
    /// The share of the newest gradient in `powers`.
    memory: f32,
}

impl Adam {
    fn new(weights: Vec<f32>) -> Self {
        let [sums, means, powers] = [(); 3].map(|()| vec![0.0; weights.len()]);
        Self { weights, sums, means, powers, rate: 0.0, memory: 1.0 }
    }

    /// Adds up the gradient of a row. If its `fine` weights are given, takes a step and sets them.
    #[inline(never)]
    fn take(&mut self, first: usize, gradient: &[i32], fine: Option<&mut [i32]>) {
        let row = first..first + gradient.len();
        let sums = &mut self.sums[row.clone()];
        sums.iter_mut().zip(gradient).for_each(|(sum, &part)| *sum += part as f32);
        let Some(fine) = fine else { return };
        let (unit, rate, memory) = ((1 << WEIGHT_BITS) as f32, self.rate, self.memory);
        let (most, keep) = (MAX_WEIGHT as f32 / unit, 1.0 - rate * WEIGHT_DECAY);
        let moments = self.means[row.clone()].iter_mut().zip(&mut self.powers[row.clone()]);
        for (((weight, fine), sum), (mean, power)) in
            self.weights[row].iter_mut().zip(fine).zip(sums).zip(moments)
        {
            // The small constant keeps the moments of unused weights from becoming subnormal, and slow.
            let sum = std::mem::take(sum) + 1e-3;
            *mean += 0.1 * (sum - *mean);
            *power += memory * (sum * sum - *power);
            *weight = (keep * *weight - rate * *mean / (power.sqrt() + 1000.0)).clamp(-most, most);
            *fine = ((*weight * unit + ROUNDER).to_bits() << FINE_BITS) as i32;
        }
    }
}
