//! Measures results against the original, which is indexed once and only if needed.

use std::cell::OnceCell;

use glam::DVec3;

use crate::measure::hausdorff::{self, COMPARE_MARGIN};
use crate::measure::surface::Surface;
use crate::mesh::Mesh;

/// How many times the true distance a proof may claim. A looser proof is faster.
const PROOF_MARGIN: f64 = 1.1;
/// A check against an allowed error passes for sure if the true distance is this many times smaller.
pub(super) const CHECK_MARGIN: f64 = 1.005;

pub(super) struct Judge<'a> {
    mesh: &'a Mesh,
    surface: OnceCell<Surface<'a>>,
}

impl<'a> Judge<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        Self { mesh, surface: OnceCell::new() }
    }

    pub fn original(&self) -> &Surface<'a> {
        self.surface.get_or_init(|| Surface::of(self.mesh))
    }

    /// The error to report. It is never under what `compare` says, and `result` is accepted for it.
    pub fn error(&self, result: &Mesh) -> f64 {
        hausdorff::bound(self.original(), &Surface::of(result), PROOF_MARGIN).upper
            * COMPARE_MARGIN
            * CHECK_MARGIN
    }

    /// Points where `compare` might find more than the allowed error; `most` for each part of the work.
    pub fn excesses(&self, result: &Surface, allowed: f64, most: usize) -> Vec<DVec3> {
        hausdorff::excesses(self.original(), result, allowed / COMPARE_MARGIN, CHECK_MARGIN, most)
    }

    pub fn accepts(&self, result: &Mesh, allowed: f64) -> bool {
        self.excesses(&Surface::of(result), allowed, 1).is_empty()
    }
}
