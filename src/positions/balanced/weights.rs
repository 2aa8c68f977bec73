//! The weights of the stencil: two sets for each class of vertex, built in or corrected by the stream.

use crate::arithmetic::Float4;
use crate::entropy::rans::Rans;
use crate::entropy::tables::Tables;
use crate::entropy::{unzigzag, zigzag};
use crate::walk::{Shape, Stencil};

/// The vertices of a stencil besides the gate's start.
pub(super) const SPOKES: usize = 6;
pub(super) const CLASSES: usize = 70;
/// The built-in weights of each class and set, as signed bytes. `docs/training.md` says where they come from.
static DEFAULTS: &[u8; CLASSES * 2 * SPOKES] = include_bytes!("weights.bin");
/// They are in units of one over this.
pub(super) const DEFAULT_UNITS: f32 = 64.0;
/// No correction counts for more steps than this, so every sum stays finite.
pub(super) const MAX_STEPS: i32 = 4096;
/// The finest step of a correction has this precision.
pub(super) const MAX_PRECISION: u32 = 7;

/// The set for the axes along the surface and that for the normal axis, each weight in every lane.
pub(super) type Weights = [[Float4; SPOKES]; 2];

/// Vertices of one class have alike surroundings: the angles at a vertex are shared among its triangles.
#[inline(always)]
pub(super) fn class(stencil: &Stencil) -> usize {
    const fn within(number: usize, least: usize, most: usize) -> usize {
        if number < least || number > most { most - least } else { number - least }
    }
    const fn class_of(shape: Shape) -> usize {
        let ([start, end], valence) = (shape.lacking(), shape.valence());
        match shape.is_cut() {
            [false, false] if valence == 0 => 60 + within(end, 2, 4),
            [false, false] if valence < 4 => 5 * within(start, 2, 5) + 20 * within(end, 2, 4),
            [false, false] => 5 * within(start, 2, 5) + 20 * within(end, 2, 4) + within(valence, 4, 8),
            [true, false] => 63 + within(end, 2, 4),
            [false, true] => 66 + within(start, 2, 4),
            [true, true] => 69,
        }
    }
    static CLASS_OF_SHAPE: [u8; Shape::COUNT] = {
        let (mut classes, mut at) = ([0; Shape::COUNT], 0);
        while at < Shape::COUNT {
            classes[at] = class_of(Shape(at as u32)) as u8;
            at += 1;
        }
        classes
    };
    usize::from(CLASS_OF_SHAPE[stencil.shape.0 as usize % Shape::COUNT])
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
    let mut all = Box::new([[[Float4::ZERO; SPOKES]; 2]; CLASSES]);
    let sets = corrections.as_flattened().iter().zip(DEFAULTS.as_chunks::<SPOKES>().0);
    for (weights, (correction, defaults)) in all.as_flattened_mut().iter_mut().zip(sets) {
        let step = Correction::step(correction.precision);
        for ((weight, steps), &default) in weights.iter_mut().zip(correction.steps).zip(defaults) {
            *weight = Float4::splat(
                f32::from(default as i8) / DEFAULT_UNITS + steps.clamp(-MAX_STEPS, MAX_STEPS) as f32 * step,
            );
        }
    }
    all
}
