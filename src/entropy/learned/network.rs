//! A perceptron with two hidden layers that learns by gradient descent, in batches.
//!
//! No sum can overflow: activations are below 2^11 in size, weights and errors below 2^13, a layer has
//! at most 128 inputs, and errors flow back through at most 32 outputs.

use super::kernel::{Kernel, RowPair, pack, unpack};
use super::lanes::lanes;
use crate::cpu::vectorized;

/// The units in each hidden layer. The last is the constant 1.
const HIDDEN: usize = 32;
/// How many values are coded between two changes of the weights.
pub(super) const BATCH: usize = 32;

/// Activations are in units of 1/256.
const MAX_ACTIVATION: i16 = 2047;
/// Weights are in units of `2^-WEIGHT_BITS`.
pub(super) const WEIGHT_BITS: u32 = 11;
/// Learning keeps this many more bits of each weight.
pub(super) const FINE_BITS: u32 = 12;
pub(super) const MAX_WEIGHT: i32 = 8191;
/// Errors are in units of 2^-10.
pub(super) const MAX_ERROR: i32 = 8191;

/// The size to which shifts bring gradients on average, and the most that one counts for.
const USUAL_STEP: i32 = 192;
const MAX_STEP: i32 = 1024;
const FIRST_SHIFT: i32 = 11 * 64;
const MIN_SHIFT: i32 = 5 * 64;

/// The weight that a stored byte stands for. Small weights have finer steps.
pub(super) fn weight_of(byte: u8) -> i32 {
    let code = i32::from(byte as i8);
    (code * (code.abs() + 2) / 2).max(-MAX_WEIGHT)
}

/// What a layer has learned about the weights of one input.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Row<const OUT: usize> {
    fine: [i32; OUT],
    /// For each weight, the shift that brings its usual gradient to a standard size, in units of 1/64.
    shifts: [i32; OUT],
}

/// How the weights follow one batch's gradient.
#[derive(Clone, Copy)]
struct Pace {
    rate: i32,
    /// How fast the shifts move.
    agility: i32,
}

impl<const OUT: usize> Row<OUT> {
    /// Each weight takes steps of about the same size, as with RMSProp, but without a division: its shift
    /// grows while the shifted gradient is large, and shrinks while it is small.
    #[inline(always)]
    fn adapt(&mut self, gradient: &[i32; OUT], pace: Pace) {
        let most = MAX_WEIGHT << FINE_BITS;
        for (k, &gradient) in gradient.iter().enumerate() {
            let size = (gradient.abs() >> (self.shifts[k] >> 6 & 31)).min(MAX_STEP);
            let step = if gradient < 0 { -size } else { size };
            self.fine[k] = (self.fine[k] - step * pace.rate).clamp(-most, most);
            self.shifts[k] = (self.shifts[k] + (((size - USUAL_STEP) * pace.agility) >> 10)).max(MIN_SHIFT);
        }
    }
}

#[cfg(any(test, feature = "train"))]
type Change<'a> = dyn FnMut(usize, &[i32], &mut [i32]) + 'a;

struct Layer<const IN: usize, const OUT: usize> {
    weights: Vec<RowPair<OUT>>,
    rows: Vec<Row<OUT>>,
    inputs: [[i16; IN]; BATCH],
    errors: [[i16; OUT]; BATCH],
}

#[inline(always)]
fn packed(values: &[i16]) -> impl Iterator<Item = i32> {
    values.as_chunks().0.iter().map(|&[first, second]| pack(first.into(), second.into()))
}

impl<const IN: usize, const OUT: usize> Layer<IN, OUT> {
    fn new(stored: &mut &[u8]) -> Self {
        let bytes = stored.split_off(..IN * OUT).expect("there are starting weights for every layer");
        let row = |bytes: &[u8; OUT]| Row {
            fine: lanes(|k| weight_of(bytes[k]) << FINE_BITS),
            shifts: [FIRST_SHIFT; OUT],
        };
        let mut layer = Self {
            weights: vec![RowPair::ZERO; IN / 2],
            rows: bytes.as_chunks().0.iter().map(row).collect(),
            inputs: [[0; IN]; BATCH],
            errors: [[0; OUT]; BATCH],
        };
        (0..IN / 2).for_each(|pair| layer.round(pair));
        layer
    }

    #[inline(always)]
    fn round(&mut self, pair: usize) {
        let [first, second] = [&self.rows[2 * pair].fine, &self.rows[2 * pair + 1].fine];
        self.weights[pair] = RowPair(lanes(|k| pack(first[k] >> FINE_BITS, second[k] >> FINE_BITS)));
    }

    #[inline(always)]
    fn forward(&self, kernel: Kernel, sample: usize) -> [i32; OUT] {
        let sums = kernel.combine(&self.weights[..IN / 2], packed(&self.inputs[sample]));
        lanes(|k| sums[k] >> WEIGHT_BITS)
    }

    /// Takes the outputs of the layer before, rectified.
    #[inline(always)]
    fn activate(&mut self, sample: usize, sums: [i32; IN]) {
        self.inputs[sample] = lanes(|k| sums[k].clamp(0, MAX_ACTIVATION.into()) as i16);
        self.inputs[sample][IN - 1] = 256;
    }

    /// The errors of the layer before, for the whole batch.
    #[inline(never)]
    fn propagate(&self, kernel: Kernel, earlier: &mut [[i16; IN]; BATCH]) {
        let mut transposed = [RowPair::<IN>::ZERO; HIDDEN / 2];
        for (pair, rows) in self.weights[..IN / 2].iter().enumerate() {
            for (column, &[first, second]) in transposed.iter_mut().zip(rows.0.as_chunks().0) {
                let ([a, b], [c, d]) = (unpack(first), unpack(second));
                column.0.as_chunks_mut().0[pair] = [pack(a, c), pack(b, d)];
            }
        }
        vectorized(
            #[inline(always)]
            || {
                for ((earlier, errors), inputs) in earlier.iter_mut().zip(&self.errors).zip(&self.inputs) {
                    let sums = kernel.combine(&transposed[..OUT / 2], packed(errors));
                    *earlier = lanes(|k| {
                        let error = (((sums[k] >> (WEIGHT_BITS - 1)) + 1) >> 1).clamp(-MAX_ERROR, MAX_ERROR);
                        if inputs[k] > 0 && inputs[k] < MAX_ACTIVATION { error as i16 } else { 0 }
                    });
                    earlier[IN - 1] = 0;
                }
            },
        );
    }

    /// Calls `change` with each input's number, gradient and row, then rounds the weights.
    #[inline(always)]
    fn descend(&mut self, kernel: Kernel, mut change: impl FnMut(usize, &[i32; OUT], &mut Row<OUT>)) {
        let mut errors = [RowPair::ZERO; BATCH / 2];
        let mut inputs = [RowPair::ZERO; BATCH / 2];
        for pair in 0..BATCH / 2 {
            errors[pair] = RowPair::new(&self.errors[2 * pair], &self.errors[2 * pair + 1]);
            inputs[pair] = RowPair::new(&self.inputs[2 * pair], &self.inputs[2 * pair + 1]);
        }
        for pair in 0..IN / 2 {
            for input in 2 * pair..2 * pair + 2 {
                let gradient = kernel.combine(&errors, inputs.iter().map(|pairs| pairs.0[input]));
                change(input, &gradient, &mut self.rows[input]);
            }
            self.round(pair);
        }
    }

    #[inline(never)]
    fn adapt(&mut self, kernel: Kernel, pace: Pace) {
        vectorized(
            #[inline(always)]
            || {
                self.descend(
                    kernel,
                    #[inline(always)]
                    |_, gradient, row| row.adapt(gradient, pace),
                )
            },
        );
    }

    #[cfg(any(test, feature = "train"))]
    fn train(&mut self, kernel: Kernel, first: usize, change: &mut Change) {
        vectorized(
            #[inline(always)]
            || {
                self.descend(kernel, |input, gradient, row| {
                    change(first + input * OUT, gradient, &mut row.fine)
                })
            },
        );
    }
}

pub(super) struct Network<const INPUTS: usize, const OUTPUTS: usize> {
    kernel: Kernel,
    first: Layer<INPUTS, HIDDEN>,
    second: Layer<HIDDEN, HIDDEN>,
    last: Layer<HIDDEN, OUTPUTS>,
    /// The place in the batch of the value that is being coded.
    sample: usize,
    batches: u32,
}

impl<const INPUTS: usize, const OUTPUTS: usize> Network<INPUTS, OUTPUTS> {
    /// The inputs and outputs of each layer.
    #[cfg(any(test, feature = "train"))]
    pub const SHAPES: [[usize; 2]; 3] = [[INPUTS, HIDDEN], [HIDDEN, HIDDEN], [HIDDEN, OUTPUTS]];
    pub const WEIGHTS: usize = (INPUTS + HIDDEN + OUTPUTS) * HIDDEN;

    pub fn new(mut stored: &[u8]) -> Self {
        const { assert!(INPUTS <= 128 && INPUTS.is_multiple_of(16) && (OUTPUTS == 16 || OUTPUTS == 32)) };
        let stored = &mut stored;
        let (first, second, last) = (Layer::new(stored), Layer::new(stored), Layer::new(stored));
        Self { kernel: Kernel::detect(), first, second, last, sample: 0, batches: 0 }
    }

    /// The outputs, in units of 1/256.
    #[inline(always)]
    pub fn forward(&mut self, inputs: &[i16; INPUTS]) -> [i32; OUTPUTS] {
        let (kernel, sample) = (self.kernel, self.sample % BATCH);
        self.first.inputs[sample] = lanes(|k| inputs[k].clamp(-MAX_ACTIVATION, MAX_ACTIVATION));
        self.second.activate(sample, self.first.forward(kernel, sample));
        self.last.activate(sample, self.second.forward(kernel, sample));
        self.last.forward(kernel, sample)
    }

    /// Takes the errors of the last outputs, and says whether they complete a batch.
    #[inline(always)]
    pub fn backward(&mut self, errors: &[i16; OUTPUTS]) -> bool {
        self.last.errors[self.sample] = *errors;
        self.sample = (self.sample + 1) % BATCH;
        if self.sample == 0 {
            self.last.propagate(self.kernel, &mut self.second.errors);
            self.second.propagate(self.kernel, &mut self.first.errors);
        }
        self.sample == 0
    }

    /// Learns from a complete batch.
    #[inline(always)]
    pub fn adapt(&mut self) {
        let rate = 20 + 20_000 / (400 + self.batches);
        let agility = 16 + 1024 / (8 + self.batches);
        let pace = Pace { rate: rate as i32, agility: agility as i32 };
        self.first.adapt(self.kernel, pace);
        self.second.adapt(self.kernel, pace);
        self.last.adapt(self.kernel, pace);
        self.batches = (self.batches + 1).min(1 << 20);
    }

    /// Instead of [`Network::adapt`]: calls `change` with the place of each row among the stored weights,
    /// its gradient, and its fine weights.
    #[cfg(any(test, feature = "train"))]
    pub fn train(&mut self, change: &mut Change) {
        self.first.train(self.kernel, 0, change);
        self.second.train(self.kernel, INPUTS * HIDDEN, change);
        self.last.train(self.kernel, (INPUTS + HIDDEN) * HIDDEN, change);
    }
}
