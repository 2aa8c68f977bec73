//! The weights of the stencil: two sets for each class of vertex, built in or corrected by the stream.

use glam::Vec4;

use super::defaults::DEFAULTS;
use crate::connectivity::valence::Stencil;
use crate::entropy::rans::Rans;
use crate::entropy::tables::Tables;
use crate::entropy::{unzigzag, zigzag};

/// The vertices of a stencil besides the gate's start.
pub(super) const SPOKES: usize = 6;
pub(super) const CLASSES: usize = 64;
/// The built-in weights are in units of one over this.
pub(super) const DEFAULT_UNITS: f32 = 64.0;
/// The finest step of a correction has this precision.
pub(super) const MAX_PRECISION: u32 = 7;

/// The set for the axes along the surface and that for the normal axis, each weight in every lane.
pub(super) type Weights = [[Vec4; SPOKES]; 2];

/// Vertices of one class have alike surroundings: the angles at a vertex are shared among its triangles.
#[inline(always)]
pub(super) fn class(stencil: &Stencil) -> usize {
    /// `unit` times how far a number is above `least`, up to `most`; lower numbers count as `below`.
    const fn steps(least: usize, most: usize, below: usize, unit: usize) -> [u8; 256] {
        let (mut steps, mut at) = ([0; 256], 0);
        while at < 256 {
            let number = if at < least {
                below
            } else if at > most {
                most
            } else {
                at
            };
            steps[at] = (unit * (number - least)) as u8;
            at += 1;
        }
        steps
    }
    static STEPS: [[u8; 256]; 3] = [steps(2, 5, 5, 5), steps(2, 4, 4, 20), steps(4, 8, 4, 1)];
    let [start, end] = stencil.lacking.map(usize::from);
    if stencil.cuts != 0 && (start == 1 || end == 1) {
        return 60 + usize::from(start == 1) + 2 * usize::from(end == 1);
    }
    usize::from(STEPS[0][start] + STEPS[1][end] + STEPS[2][usize::from(stencil.valence)]) % CLASSES
}

/// What the stream adds to one built-in set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Correction {
    /// 0 for no correction.
    pub precision: u32,
    pub steps: [i32; SPOKES],
}

impl Correction {
    pub fn step(precision: u32) -> f32 {
        1.0 / (8 << precision) as f32
    }

    /// The corrected weights of set `set` of class `class`.
    pub fn apply(&self, class: usize, set: usize) -> [f32; SPOKES] {
        let default = |k: usize| f32::from(DEFAULTS[class][set][k]) / DEFAULT_UNITS;
        std::array::from_fn(|k| default(k) + self.steps[k] as f32 * Self::step(self.precision))
    }
}

pub(super) type Corrections = [[Correction; 2]; CLASSES];

pub(super) fn no_corrections() -> Corrections {
    [[Correction::default(); 2]; CLASSES]
}

/// Writes `corrections`, or reads into them.
pub(super) fn code(coder: &mut impl Rans, corrections: &mut Corrections) {
    const PRECISIONS: [u16; 16] = [32, 8, 8, 8, 4, 2, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0];
    const STEPS: [u16; 16] = [24, 16, 16, 12, 12, 8, 8, 6, 24, 12, 6, 2, 1, 1, 1, 1];
    let mut tables = Tables::<3>::new([PRECISIONS, STEPS], |context| usize::from(context == 2));
    let mut context = 0;
    for correction in corrections.as_flattened_mut() {
        correction.precision = tables.symbol(coder, context, correction.precision as usize) as u32;
        context = usize::from(correction.precision > 0);
        if correction.precision > 0 {
            correction.steps = correction.steps.map(|step| unzigzag(tables.number(coder, 2, zigzag(step))));
        }
    }
}

pub(super) fn weights(corrections: &Corrections) -> Box<[Weights; CLASSES]> {
    Box::new(std::array::from_fn(|class| {
        [0, 1].map(|set| corrections[class][set].apply(class, set).map(Vec4::splat))
    }))
}
