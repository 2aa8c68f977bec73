//! Codes one vertex after another, from its stencil or from its twin.

use super::copies::Copies;
use super::frame::{Codes, Frame};
use super::lanes::Ints;
use super::residuals::{LEVELS, NARROW, level, narrow_tables};
use super::weights::{self, CLASSES, Weights};
use crate::connectivity::valence::Stencil;
use crate::cpu::vectorized;
use crate::entropy::rans::Rans;
use crate::entropy::tables::Tables;
use crate::twins::Twins;

/// About four times the codes at and around a vertex.
#[derive(Clone, Copy, Default)]
pub(super) struct Scales {
    pub along: u32,
    pub above: u32,
}

impl Scales {
    /// What the ends of a gate expect of its tip.
    #[inline(always)]
    pub fn at(stencil: &Stencil, scales: &[Self]) -> Self {
        let (start, end) = (scales[stencil.near[0] as usize], scales[stencil.near[1] as usize]);
        Self { along: start.along.wrapping_add(end.along), above: start.above.wrapping_add(end.above) }
    }

    /// The scales of a vertex of which these were expected.
    #[inline(always)]
    pub fn after(self, [first, second, third]: Codes) -> Self {
        Self {
            along: first.wrapping_add(second).wrapping_mul(12).wrapping_add(self.along) / 8,
            above: third.wrapping_mul(24).wrapping_add(self.above) / 8,
        }
    }
}

/// What is known when a vertex is coded.
pub(super) struct Known<'a> {
    /// Zero from the vertex on.
    pub points: &'a [Ints],
    pub scales: &'a [Scales],
    pub weights: &'a [Weights; CLASSES],
}

impl Known<'_> {
    #[inline(always)]
    pub fn frame(&self, stencil: &Stencil) -> Frame {
        Frame::new(stencil, self.points, &self.weights[weights::class(stencil)])
    }
}

/// A way to code the vertices that have no twin. The decoder's `point` is ignored.
pub(super) trait Method {
    fn code(
        &mut self,
        streams: &mut [impl Rans; 3],
        known: &Known,
        vertex: usize,
        stencil: &Stencil,
        point: Ints,
    ) -> (Ints, Scales);

    /// Is told where a vertex is that has a twin.
    fn note(&mut self, _points: &[Ints], _vertex: usize, _stencil: &Stencil, _point: Ints) {}
}

/// The method for curved surfaces: three residuals, each in a stream of its own. Their contexts need no
/// geometry, so the decoder works on them side by side and ahead of the prediction.
pub(super) struct Smooth(Tables<{ 3 * LEVELS }>);

impl Default for Smooth {
    fn default() -> Self {
        Self(narrow_tables())
    }
}

impl Method for Smooth {
    #[inline(always)]
    fn code(
        &mut self,
        streams: &mut [impl Rans; 3],
        known: &Known,
        _: usize,
        stencil: &Stencil,
        point: Ints,
    ) -> (Ints, Scales) {
        let decodes = decodes(streams);
        let codes = if decodes { [0; 3] } else { known.frame(stencil).codes(point) };
        let expected = Scales::at(stencil, known.scales);
        let codes = [
            NARROW.code(&mut streams[0], &mut self.0, 0, level(expected.along), codes[0]),
            NARROW.code(&mut streams[1], &mut self.0, 1, level(expected.along), codes[1]),
            NARROW.code(&mut streams[2], &mut self.0, 2, level(expected.above), codes[2]),
        ];
        (if decodes { known.frame(stencil).point(codes) } else { point }, expected.after(codes))
    }
}

#[inline(always)]
pub(super) fn decodes<R: Rans>(_: &[R; 3]) -> bool {
    R::DECODES
}

/// Codes all vertices and returns their points. The decoder's `source` is empty.
pub(super) fn code_all<R: Rans>(
    streams: [R; 3],
    method: impl Method,
    weights: &[Weights; CLASSES],
    (stencils, twins): (&[Stencil], &Twins),
    source: &[Ints],
) -> ([R; 3], Vec<Ints>) {
    vectorized(
        #[inline(always)]
        move || {
            // Locals, unlike captures, stay in registers.
            let (mut streams, mut method) = (streams, method);
            let mut points = vec![Ints::splat(0); stencils.len()];
            let mut scales = vec![Scales::default(); stencils.len()];
            let mut copies = Copies::new(if twins.is_empty() { 0 } else { stencils.len() });
            for (vertex, stencil) in stencils.iter().enumerate() {
                let point = if R::DECODES { Ints::splat(0) } else { source[vertex] };
                if let Some(twin) = twins.source(vertex as u32) {
                    let guess = twins.move_finely(vertex as u32, points[twin as usize].point());
                    points[vertex] = copies.code(&mut streams, vertex, stencil, guess, point);
                    scales[vertex] = scales[twin as usize];
                    method.note(&points, vertex, stencil, points[vertex]);
                } else {
                    let known = Known { points: &points, scales: &scales, weights };
                    (points[vertex], scales[vertex]) =
                        method.code(&mut streams, &known, vertex, stencil, point);
                }
            }
            (streams, points)
        },
    )
}
