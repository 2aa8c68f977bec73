//! Codes one vertex after another, from its stencil or from its twin.

use super::frame::{Codes, Frame};
use super::lanes::Ints;
use super::residuals::Residuals;
use super::weights::{self, CLASSES, Weights};
use crate::connectivity::valence::Stencil;
use crate::entropy::rans::Rans;
use crate::entropy::tables::Tables;
use crate::entropy::{unzigzag, zigzag};
use crate::twins::{Fit, Twins};

/// How large the codes were at and around a vertex.
#[derive(Clone, Copy, Default)]
struct Scales {
    along: u32,
    above: u32,
}

pub(super) struct Coder<R> {
    /// One for each of a vertex's three codes, so that they are decoded side by side.
    pub streams: [R; 3],
    /// The encoder has all from the start.
    pub points: Vec<Ints>,
    scales: Vec<Scales>,
    weights: Box<[Weights; CLASSES]>,
    residuals: Residuals,
    misses: Vec<u16>,
    patterns: Tables,
}

impl<R: Rans> Coder<R> {
    pub fn new(streams: [R; 3], points: Vec<Ints>, weights: Box<[Weights; CLASSES]>, twins: &Twins) -> Self {
        Self {
            streams,
            scales: vec![Scales::default(); points.len()],
            misses: vec![0; if twins.is_empty() { 0 } else { points.len() }],
            points,
            weights,
            residuals: Residuals::new(6),
            patterns: Tables::new(
                2 * 27 * 4,
                [[64, 8, 8, 2, 8, 2, 2, 1, 2, 2, 2, 0, 0, 0, 0, 8]; 8],
                |context| context / 27,
            ),
        }
    }

    #[inline(always)]
    pub fn run(&mut self, stencils: &[Stencil], twins: &Twins) {
        for (vertex, stencil) in stencils.iter().enumerate() {
            match twins.source(vertex as u32) {
                None => self.code_from_stencil(vertex, stencil),
                Some(source) => self.code_from_twin(vertex, stencil, source as usize, twins),
            }
        }
    }

    #[inline(always)]
    fn code_from_stencil(&mut self, vertex: usize, stencil: &Stencil) {
        // Vertex 0 is its own stencil, which the decoder has at zero.
        let known = if !R::DECODES && vertex == 0 { &[Ints::splat(0)][..] } else { &self.points };
        let frame = Frame::new(stencil, known, &self.weights[weights::class(stencil)]);
        let codes = if R::DECODES { [0; 3] } else { frame.codes(self.points[vertex]) };
        let codes = self.code_residuals(vertex, stencil, codes);
        if R::DECODES {
            self.points[vertex] = frame.point(codes);
        }
    }

    #[inline(always)]
    fn code_residuals(&mut self, vertex: usize, stencil: &Stencil, codes: Codes) -> Codes {
        let (start, end) = (self.scales[stencil.near[0] as usize], self.scales[stencil.near[1] as usize]);
        let (along, above) = (start.along.wrapping_add(end.along), start.above.wrapping_add(end.above));
        let first = self.residuals.code(&mut self.streams[0], 0, along, codes[0]);
        let second = self.residuals.code(&mut self.streams[1], 1, along, codes[1]);
        let third = self.residuals.code(&mut self.streams[2], 2, above, codes[2]);
        self.scales[vertex] = Scales {
            along: first.wrapping_add(second).wrapping_mul(12).wrapping_add(along) / 8,
            above: third.wrapping_mul(24).wrapping_add(above) / 8,
        };
        [first, second, third]
    }

    #[inline(always)]
    fn code_from_twin(&mut self, vertex: usize, stencil: &Stencil, source: usize, twins: &Twins) {
        self.scales[vertex] = self.scales[source];
        let [x, y, z, _] = self.points[source].lanes();
        let (fine, fit) = twins.move_finely(vertex as u32, [x, y, z]);
        let nearest = fine.map(|fine| ((fine + 8) >> 4).clamp(0, 1 << 30) as i32);
        if fit == Fit::Exact {
            if R::DECODES {
                self.points[vertex] = Ints::new([nearest[0], nearest[1], nearest[2], 0]);
            }
            return;
        }
        let flips = fine.map(|fine| -i32::from(fine & 8 == 0));
        let point = self.points[vertex].lanes();
        let mut codes: Codes = std::array::from_fn(|k| {
            zigzag((point[k].wrapping_sub(nearest[k]) ^ flips[k]).wrapping_sub(flips[k]))
        });
        let near = u32::from(self.misses[stencil.near[0] as usize])
            + u32::from(self.misses[stencil.near[1] as usize]);
        let doubt = fine.iter().fold(0, |sum, &fine| {
            3 * sum + [0, 0, 1, 1, 1, 2, 2, 2, 2, 2, 2, 1, 1, 1, 0, 0][fine as usize & 15]
        });
        let level = usize::from(near >= 2) + usize::from(near >= 18) + usize::from(near >= 40);
        let pattern = match codes {
            [x @ 0..2, y @ 0..2, z @ 0..2] => (x + 2 * y + 4 * z) as usize,
            [2, 0, 0] => 8,
            [0, 2, 0] => 9,
            [0, 0, 2] => 10,
            _ => 15,
        };
        let pattern = self.patterns.symbol(
            &mut self.streams[0],
            (4 * usize::from(fit == Fit::Loose) + level) * 27 + doubt,
            pattern,
        );
        if pattern == 15 {
            for k in 0..3 {
                codes[k] = self.residuals.code(&mut self.streams[k], 3 + k, near / 3, codes[k]);
            }
        } else {
            codes = [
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
                [0; 3],
                [0; 3],
                [0; 3],
                [0; 3],
            ][pattern];
        }
        self.misses[vertex] = (4 * codes.iter().map(|&code| code.min(1000)).sum::<u32>() + near / 4) as u16;
        if R::DECODES {
            let [x, y, z] = std::array::from_fn(|k| {
                nearest[k].wrapping_add((unzigzag(codes[k]) ^ flips[k]).wrapping_sub(flips[k]))
            });
            self.points[vertex] = Ints::new([x, y, z, 0]);
        }
    }
}
