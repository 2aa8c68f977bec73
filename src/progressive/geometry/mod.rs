//! Codes the position of each inserted vertex in the local frame of its patch.

mod frame;
mod learned;
mod plain;
mod regression;
mod residual;

use super::Model;
use super::arithmetic::limit;
use super::fine::FineMesh;
use super::patch::Patch;
use crate::entropy::range::Coder;
use crate::point::Point;
use frame::Frame;
use learned::Learned;
use plain::Plain;
use residual::Residuals;

/// Patches are told apart by degree (3, 4, 5, 6, more) and by having an open side.
const CLASSES: usize = 6;

/// How far predictions were off: along the surface in the frame's units, and in height in lattice steps.
type Miss = [f32; 2];

enum Predictor {
    Plain(Plain),
    Learned(Box<Learned>),
}

pub(super) struct Geometry {
    predictor: Predictor,
    residuals: Box<[Residuals; 3]>,
    /// For each vertex, a running mean over its own prediction and those of its later neighbours.
    misses: Vec<Miss>,
    /// A running mean over all predictions.
    recent: Miss,
}

/// One vertex while it is being coded.
struct Site<'a, C> {
    surface: &'a FineMesh,
    patch: &'a Patch,
    frame: Frame,
    class: usize,
    /// The mean over the ring.
    nearby: Miss,
    recent: Miss,
    coder: &'a mut C,
    residuals: &'a mut [Residuals; 3],
    /// The vertex from the frame's origin, along its axes. The decoder fills it in.
    offset: [i32; 3],
    /// In the frame's units.
    errors: [f32; 3],
}

impl<C: Coder> Site<'_, C> {
    /// Codes the coordinate on the frame's `axis`, which is expected at `mean` with a mean absolute error
    /// of `spread`, and returns it. All three are in the frame's units.
    #[inline(always)]
    fn code(&mut self, axis: usize, mean: f32, spread: f32) -> f32 {
        let (zero, unit) = (self.frame.zero(axis, self.offset), self.frame.units.to_array()[axis]);
        self.offset[axis] =
            self.residuals[axis].code(self.coder, zero + mean * unit, spread * unit, self.offset[axis]);
        let value = limit((self.offset[axis] as f32 - zero) * self.frame.inverse_unit(axis), -8.0, 8.0);
        self.errors[axis] = (value - mean).abs();
        value
    }
}

impl Geometry {
    pub fn new(vertices: usize, model: Model) -> Self {
        const FIRST: Miss = [0.25; 2];
        let predictor = match model {
            Model::Plain => Predictor::Plain(Plain::default()),
            Model::Learned => Predictor::Learned(Box::default()),
        };
        Self { predictor, residuals: Box::default(), misses: vec![FIRST; vertices], recent: FIRST }
    }

    /// Codes the vertex that is about to be inserted into `patch`.
    #[inline(always)]
    pub fn code(&mut self, coder: &mut impl Coder, surface: &FineMesh, patch: &Patch, point: Point) -> Point {
        let frame = Frame::new(&surface.points, patch, surface.products);
        let mut nearby = [0.0; 2];
        for &vertex in &*patch.ring {
            let miss = self.misses[vertex as usize];
            nearby = [nearby[0] + miss[0], nearby[1] + miss[1]];
        }
        let share = 1.0 / patch.degree() as f32;
        let along = |axis: usize| point[frame.axes[axis]].wrapping_sub(frame.origin(axis));
        let mut site = Site {
            surface,
            patch,
            class: if patch.open.is_some() { CLASSES - 1 } else { patch.degree().min(7) - 3 },
            nearby: [nearby[0] * share, nearby[1] * share],
            recent: self.recent,
            coder,
            residuals: &mut self.residuals,
            offset: [along(0), along(1), along(2)],
            errors: [0.0; 3],
            frame,
        };
        match &mut self.predictor {
            Predictor::Plain(plain) => plain.code(&mut site),
            Predictor::Learned(learned) => learned.code(&mut site),
        }

        let Site { frame, offset, errors, .. } = site;
        let miss = [(errors[0] + errors[1]) * 0.5, errors[2] * frame.units.z];
        let blend =
            |old: Miss, rate: f32| [old[0] + (miss[0] - old[0]) * rate, old[1] + (miss[1] - old[1]) * rate];
        self.recent = blend(self.recent, 0.0625);
        for &vertex in &*patch.ring {
            self.misses[vertex as usize] = blend(self.misses[vertex as usize], 0.375);
        }
        self.misses.push(miss);
        let mut point = [0; 3];
        for axis in 0..3 {
            // Only a forged stream leaves the lattice.
            point[frame.axes[axis]] = frame.origin(axis).wrapping_add(offset[axis]).clamp(0, 1 << 30);
        }
        point
    }
}
