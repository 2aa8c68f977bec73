//! Codes a vertex that has a twin, by how far it is from where the twin puts it.

use super::coder::decodes;
use super::frame::Codes;
use super::lanes::Ints;
use super::residuals::{LEVELS, NARROW, level, narrow_tables};
use crate::connectivity::valence::Stencil;
use crate::entropy::rans::Rans;
use crate::entropy::tables::{Prior, Tables};
use crate::entropy::{unzigzag, zigzag};
use crate::positions::MAX_COORDINATE;
use crate::twins::Fit;

/// The codes that rounding gives, which have a symbol each. Any later symbol says that three codes follow.
const PATTERNS: [Codes; 11] = [
    [0, 0, 0],
    [1, 0, 0],
    [0, 1, 0],
    [1, 1, 0],
    [0, 0, 1],
    [1, 0, 1],
    [0, 1, 1],
    [1, 1, 1],
    [2, 0, 0],
    [0, 2, 0],
    [0, 0, 2],
];

/// How near a prediction is to the middle between two lattice points, by its sixteenths.
const DOUBTS: [u8; 16] = [0, 0, 1, 1, 1, 2, 2, 2, 2, 2, 2, 1, 1, 1, 0, 0];

pub(super) struct Copies {
    /// How far the twins were off at and around each vertex.
    misses: Vec<u16>,
    patterns: Tables<{ 8 * 27 }>,
    residuals: Tables<{ 3 * LEVELS }>,
}

impl Copies {
    pub fn new(vertex_count: usize) -> Self {
        const PRIOR: Prior = [64, 8, 8, 2, 8, 2, 2, 1, 2, 2, 2, 8, 0, 0, 0, 0];
        Self {
            misses: vec![0; vertex_count],
            patterns: Tables::new([PRIOR; 8], |context| context / 27),
            residuals: narrow_tables(),
        }
    }

    /// `fine` is the prediction in sixteenths of a step. The decoder's `point` is ignored.
    #[inline(always)]
    pub fn code(
        &mut self,
        streams: &mut [impl Rans; 3],
        vertex: usize,
        stencil: &Stencil,
        (fine, fit): ([i64; 3], Fit),
        point: Ints,
    ) -> Ints {
        let nearest = |axis: usize| ((fine[axis] + 8) >> 4).clamp(0, MAX_COORDINATE.into()) as i32;
        let nearest = Ints::of([nearest(0), nearest(1), nearest(2)]);
        if fit == Fit::Exact {
            return nearest;
        }
        // Signs are flipped so that code 1 is always the second nearest point.
        let flips = Ints::of([fine[0] as i32, fine[1] as i32, fine[2] as i32]).and(Ints::splat(8));
        let flips = Ints::splat(8).exceeds(flips);
        let [x, y, z] = point.minus(nearest).xor(flips).minus(flips).point();
        let mut codes = [zigzag(x), zigzag(y), zigzag(z)];
        let pattern = if decodes(streams) {
            0
        } else {
            PATTERNS.iter().position(|&pattern| pattern == codes).unwrap_or(PATTERNS.len())
        };

        let around = u32::from(self.misses[stencil.near[0] as usize])
            + u32::from(self.misses[stencil.near[1] as usize]);
        let unrest = usize::from(around >= 2) + usize::from(around >= 18) + usize::from(around >= 40);
        let doubt = |axis: usize| usize::from(DOUBTS[fine[axis] as usize % 16]);
        let context =
            27 * (4 * usize::from(fit == Fit::Loose) + unrest) + 9 * doubt(0) + 3 * doubt(1) + doubt(2);
        match PATTERNS.get(self.patterns.symbol(&mut streams[0], context, pattern)) {
            Some(&pattern) => codes = pattern,
            None => {
                for (axis, (stream, code)) in streams.iter_mut().zip(&mut codes).enumerate() {
                    *code = NARROW.code(stream, &mut self.residuals, axis, level(around / 3), *code);
                }
            }
        }
        let [x, y, z] = codes;
        self.misses[vertex] = (4 * (x.min(1000) + y.min(1000) + z.min(1000)) + around / 4) as u16;
        nearest.plus(Ints::of([unzigzag(x), unzigzag(y), unzigzag(z)]).xor(flips).minus(flips))
    }
}
