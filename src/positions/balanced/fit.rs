//! The encoder's choice of weights: reweighted least squares on a sample of the vertices.

use super::frame::Frame;
use super::lanes::Ints;
use super::weights::{self, CLASSES, Correction, Corrections, MAX_PRECISION, MAX_STEPS, SPOKES, Weights};
use crate::arithmetic::{Extremes, Float4};
use crate::cpu::vectorized;
use crate::entropy::rough_log2;
use crate::walk::Stencil;

/// The spokes, then the error that they should explain.
const TERMS: usize = SPOKES + 1;

/// No vertex is trusted to be nearer to its prediction than this share of its squared spokes.
const LEAST_DOUBT: Float4 = Float4::from_array([0.003, 0.003, 0.003, 0.03]);
/// What halving the weighted squared error saves on each coordinate: more than half a bit, since the
/// weights follow the errors.
const BITS_PER_OCTAVE: f64 = 0.7;

/// The sums of the products of two terms, for `row <= column`, and how many vertices they stand for.
#[derive(Clone, Copy, Default)]
pub(super) struct Moments {
    pub sums: [[f64; TERMS]; TERMS],
    pub count: f64,
}

/// Fits the weights to `sample`, of which each vertex stands for `share` vertices.
pub(super) fn fit(points: &[Ints], stencils: &[Stencil], sample: &[u32], share: f64) -> Corrections {
    let mut corrections = weights::no_corrections();
    // The first round only tells the outliers from the rest.
    for stride in [if sample.len() > 2000 { 3 } else { 1 }, 1] {
        let sample = sample.iter().copied().step_by(stride);
        let moments = moments(points, stencils, sample, &weights::weights(&corrections));
        for (class, sets) in corrections.iter_mut().enumerate() {
            for (set, correction) in sets.iter_mut().enumerate() {
                *correction = improve(&moments[class][set], correction, share * stride as f64);
            }
        }
    }
    corrections
}

/// For each class and set. A vertex counts less the worse `weights` predict it, since bits grow only with
/// the logarithm of an error.
pub(super) fn moments(
    points: &[Ints],
    stencils: &[Stencil],
    sample: impl Iterator<Item = u32>,
    weights: &[Weights; CLASSES],
) -> Vec<[Moments; 2]> {
    // The lanes are the three axes, without the normal one, and then the height over the plane.
    let mut sums = vec![([Float4::ZERO; TERMS * (TERMS + 1) / 2], 0); CLASSES];
    vectorized(
        #[inline(always)]
        || {
            for vertex in sample {
                let stencil = &stencils[vertex as usize];
                let class = weights::class(stencil);
                let frame = Frame::new(stencil, points, &weights[class]);
                let axis = frame.axes()[2];
                let is_along = Float4::ONE - Float4::AXES[axis] - Float4::AXES[3];
                let slope = frame.slope(axis);
                let lanes = |along: Float4, above: Float4| {
                    along * is_along + (above * slope).total() * Float4::AXES[3]
                };
                let offset = points[vertex as usize].minus(frame.origin).floats();
                let mut terms = [lanes(offset - frame.along, offset - frame.through); TERMS];
                for (term, &spoke) in terms.iter_mut().zip(&frame.spokes) {
                    *term = lanes(spoke, spoke);
                }
                let spread = terms[..SPOKES].iter().fold(Float4::ZERO, |sum, &term| sum + term * term);
                let doubt = terms[SPOKES] * terms[SPOKES] + spread * LEAST_DOUBT + 0.4;
                let along = doubt.total().x;
                let weight = Float4::ONE / Float4::from_array([along, along, along, doubt.w]);
                let (products, count) = &mut sums[class];
                let mut at = 0;
                for row in 0..TERMS {
                    for column in row..TERMS {
                        products[at] += terms[row] * weight * terms[column];
                        at += 1;
                    }
                }
                *count += 1;
            }
        },
    );
    let split = |(products, count): &([Float4; _], u32)| {
        let mut moments = [2, 1].map(|axes| Moments { count: f64::from(axes * count), ..Moments::default() });
        let places = (0..TERMS).flat_map(|row| (row..TERMS).map(move |column| (row, column)));
        for ((row, column), sum) in places.zip(products).filter(|_| *count > 0) {
            moments[0].sums[row][column] = f64::from(sum.x + sum.y + sum.z);
            moments[1].sums[row][column] = f64::from(sum.w);
        }
        moments
    };
    sums.iter().map(split).collect()
}

/// The moments after Gaussian elimination, in which the error of a change of weights is a sum of squares.
pub(super) struct Eliminated([[f64; TERMS]; TERMS]);

impl Eliminated {
    /// `ridge` pulls the change towards `home`.
    pub fn new(moments: &Moments, ridge: f64, home: [f64; SPOKES]) -> Self {
        let mut sums = moments.sums;
        for k in 0..SPOKES {
            // The share covers the rounding of the sums.
            let ridge = ridge + sums[k][k] * 1e-6;
            sums[k][k] += ridge;
            sums[k][SPOKES] += ridge * home[k];
            sums[SPOKES][SPOKES] += ridge * home[k] * home[k];
        }
        for pivot in 0..SPOKES {
            for row in pivot + 1..TERMS {
                let factor = sums[pivot][row] / sums[pivot][pivot];
                let above = sums[pivot];
                for (sum, above) in sums[row][row..].iter_mut().zip(&above[row..]) {
                    *sum -= factor * above;
                }
            }
        }
        Self(sums)
    }

    /// Lets `choose` pick each change, from the last to the first, given the best one beside those already
    /// picked, so that later ones make up for the rounding of earlier ones. Returns the error that is left.
    pub fn solve(&self, mut choose: impl FnMut(usize, f64) -> f64) -> f64 {
        let (mut changes, mut error) = ([0.0; SPOKES], self.0[SPOKES][SPOKES].greater(0.0));
        for (k, row) in self.0[..SPOKES].iter().enumerate().rev() {
            let best =
                (k + 1..SPOKES).fold(row[SPOKES], |sum, later| sum - row[later] * changes[later]) / row[k];
            changes[k] = choose(k, best);
            error += row[k] * (changes[k] - best) * (changes[k] - best);
        }
        error
    }
}

/// The correction that saves the most bits, its own included. `moments` were taken with `current`.
fn improve(moments: &Moments, current: &Correction, share: f64) -> Correction {
    if moments.count * share < 12.0 {
        return Correction::default();
    }
    let home = current.steps.map(|steps| -f64::from(steps as f32 * Correction::step(current.precision)));
    let system = Eliminated::new(moments, 6.0 / share.greater(1.0).sqrt(), home);
    let plain_error = system.solve(|k, _| home[k]);
    // The error that the sample's own noise lets the weights explain is no gain.
    let luck = SPOKES as f64 * (share - 1.0) * BITS_PER_OCTAVE;
    let mut best = (0.0, Correction::default());
    for precision in 1..=MAX_PRECISION {
        let (step, mut steps) = (f64::from(Correction::step(precision)), [0; SPOKES]);
        let error = system.solve(|k, change| {
            steps[k] = ((change - home[k]) / step)
                .round_ties_even()
                .clamp((-MAX_STEPS).into(), MAX_STEPS.into()) as i32;
            home[k] + f64::from(steps[k]) * step
        });
        let cost: f64 = steps.iter().map(|&steps| 2.2 + 1.3 * rough_log2(1.0 + f64::from(steps.abs()))).sum();
        let gain =
            BITS_PER_OCTAVE * moments.count * share * rough_log2((plain_error + 1e-9) / (error + 1e-9))
                - cost
                - luck;
        if gain > best.0 {
            best = (gain, Correction { precision, steps });
        }
    }
    best.1
}
