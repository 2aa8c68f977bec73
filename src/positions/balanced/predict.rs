//! The way between the points of all vertices and their residuals, by stencil or by twin.
//!
//! A vertex's residuals are four lanes: three codes, and its repeats.

use super::frame::Frame;
use super::lanes::Ints;
use super::weights::{self, CLASSES, Weights};
use crate::cpu::vectorized;
use crate::twins::Twins;
use crate::walk::Stencil;

pub(super) struct Predictor<'a> {
    pub stencils: &'a [Stencil],
    pub twins: &'a Twins,
    pub weights: &'a [Weights; CLASSES],
}

/// The lattice point nearest to a twin's prediction in sixteenths of a step, and all ones where that is
/// rounded down. Signs are flipped there, so that code 1 is always the second nearest point.
#[inline(always)]
fn rounded([x, y, z]: [i64; 3]) -> (Ints, Ints) {
    let nearest = |fine: i64| ((fine + 8) >> 4) as i32;
    let halves = Ints::of([x as i32, y as i32, z as i32]).and(Ints::splat(8));
    (Ints::of([nearest(x), nearest(y), nearest(z)]), halves.equals(Ints::splat(0)))
}

impl Predictor<'_> {
    /// The residuals of `points`. Those of the first are its coordinates.
    pub fn residuals<const HAS_REPEATS: bool>(&self, points: &[Ints]) -> Vec<Ints> {
        vectorized(
            #[inline(always)]
            || {
                let mut residuals = Vec::with_capacity(points.len());
                residuals.extend(points.first());
                for (vertex, stencil) in self.stencils.iter().enumerate().skip(1) {
                    residuals.push(match self.twins.of(vertex) {
                        Some(twin) => {
                            let (nearest, flips) = rounded(twin.predict_finely(points[twin.source].point()));
                            points[vertex]
                                .minus(nearest)
                                .xor(flips)
                                .minus(flips)
                                .zigzag()
                                .and(Ints::new([-1, -1, -1, 0]))
                        }
                        None => self.frame(stencil, points).residuals::<HAS_REPEATS>(points[vertex]),
                    });
                }
                residuals
            },
        )
    }

    /// The inverse of [`Predictor::residuals`], in place.
    pub fn restore<const HAS_REPEATS: bool>(&self, points: &mut [Ints]) {
        vectorized(
            #[inline(always)]
            move || {
                let stencils = &self.stencils[..points.len()];
                for vertex in 1..points.len() {
                    points[vertex] = match self.twins.of(vertex) {
                        Some(twin) => {
                            let (nearest, flips) = rounded(twin.predict_finely(points[twin.source].point()));
                            nearest.plus(points[vertex].unzigzag().xor(flips).minus(flips))
                        }
                        None => self.frame(&stencils[vertex], points).point::<HAS_REPEATS>(points[vertex]),
                    };
                }
            },
        )
    }

    #[inline(always)]
    fn frame(&self, stencil: &Stencil, points: &[Ints]) -> Frame {
        Frame::new(stencil, points, &self.weights[weights::class(stencil)])
    }
}
