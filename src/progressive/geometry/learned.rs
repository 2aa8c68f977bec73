//! The thorough model: regressions, learned while coding, for each coordinate and for its likely error.

use super::super::arithmetic::{exp2, limit, log2};
use super::super::patch::MAX_DEGREE;
use super::regression::{INPUTS, Regression};
use super::{CLASSES, Site};
use crate::arithmetic::Float4;
use crate::entropy::range::Coder;
use crate::mesh::NONE;
use crate::topology::{next, prev};

type Inputs = [f32; INPUTS];

#[derive(Clone)]
struct Class {
    /// Serves both axes along the surface.
    tangent: Regression,
    height: Regression,
    /// The binary logarithm of each axis's error.
    spreads: [Regression; 3],
}

pub(super) struct Learned([Class; CLASSES]);

impl Default for Learned {
    fn default() -> Self {
        let along = Regression::new(&[-2.5, 0.5, 0.25], 10.0);
        let class = Class {
            tangent: Regression::new(&[], 3.0),
            height: Regression::new(&[0.75, 0.25], 5.0),
            spreads: [along.clone(), along, Regression::new(&[-4.0, 0.375, 0.125, 0.25, 0.125], 10.0)],
        };
        Self(std::array::from_fn(|_| class.clone()))
    }
}

/// What the patch and the triangles around it say, in the patch's frame.
struct PatchClues {
    /// The ring, then the wings and, around a small patch, the vertices behind them.
    cloud: [Float4; 2 * MAX_DEGREE],
    count: usize,
    /// Vectors that the vertex tends to follow.
    hints: [Float4; INPUTS],
    /// How far parallelograms on the settled wings land from the barycentre.
    skew: f32,
    /// The mean height of the ring over its plane, without sign.
    warp: f32,
}

impl PatchClues {
    #[inline(always)]
    fn new<C>(site: &Site<C>) -> Self {
        let Site { surface, patch, frame, .. } = site;
        let (table, degree) = (&surface.table, patch.degree());
        let local = |vertex: u32| frame.local(surface.points[vertex as usize]);
        let mut cloud = [Float4::ZERO; 2 * MAX_DEGREE];
        for (point, &vertex) in cloud.iter_mut().zip(&*patch.ring) {
            *point = local(vertex);
        }
        let mut hints = [Float4::ZERO; INPUTS];
        let (mut count, mut settled, mut skew, mut warp, mut area) = (degree, 0.5, 0.5, 0.0, 0.0625);
        for side in 0..degree {
            let (from, to) = (cloud[side], cloud[if side + 1 == degree { 0 } else { side + 1 }]);
            warp += from.z.abs();
            hints[0] += from * (6.0 / f32::from(surface.fans[patch.ring[side] as usize].max(3)) - 1.0);
            hints[1] += from * ((from.x * from.x + from.y * from.y) * 0.5);
            let sector = (from.x * to.y - from.y * to.x).abs();
            hints[2] += (from + to) * sector;
            area += sector;
            let corner = patch.outside[side];
            if corner == NONE {
                continue;
            }
            let wing = local(table.vertex(corner));
            let parallelogram = from + to - wing;
            // A wing in a free triangle may yet give way to a new vertex.
            if surface.conquered.is_free(corner) {
                hints[3] += parallelogram;
            } else {
                let is_new = table.vertex(corner) >= surface.first_new;
                hints[4 + usize::from(is_new)] += parallelogram;
                hints[6] += from + to;
                skew += parallelogram.x.abs() + parallelogram.y.abs();
                settled += 1.0;
            }
            cloud[count] = wing;
            count += 1;
            for behind in [table.opposite(next(corner)), table.opposite(prev(corner))] {
                if behind != NONE && degree <= 4 {
                    cloud[count] = local(table.vertex(behind));
                    count += 1;
                }
            }
        }
        let share = 1.0 / degree as f32;
        hints.iter_mut().for_each(|hint| *hint *= share);
        hints[2] /= area * share;
        hints[7] = patch.open.map_or(cloud[0], |side| cloud[side] + cloud[(side + 1) % degree]);
        Self { cloud, count, hints, skew: skew / settled, warp: warp * share }
    }

    /// Fits a quadric height field to the cloud, with most weight near (`x`, `y`). Returns its height
    /// there and the root mean square of its errors.
    #[inline(always)]
    fn fit(&self, x: f32, y: f32, aspect: [f32; 2]) -> (f32, f32) {
        let mut moments = [[0.0f32; 8]; 7];
        for point in &self.cloud[..self.count] {
            let (u, v) = ((point.x - x) * aspect[0], (point.y - y) * aspect[1]);
            let nearness = 1.0 / (u * u + v * v + 0.1875);
            let terms = [u * u, u * v, v * v, u, v, 1.0, point.z, 0.0];
            let weight = nearness * nearness * nearness;
            for (row, term) in moments.iter_mut().zip(terms) {
                let factor = term * weight;
                (0..8).for_each(|k| row[k] += factor * terms[k]);
            }
        }
        let total = moments[5][5];
        for pivot in 0..6 {
            if pivot < 5 {
                moments[pivot][pivot] += total * 0.0005;
            }
            let source = moments[pivot];
            let inverse = 1.0 / source[pivot];
            for row in &mut moments[pivot + 1..] {
                let factor = row[pivot] * inverse;
                (0..8).for_each(|k| row[k] -= factor * source[k]);
            }
        }
        (limit(moments[5][6] / moments[5][5], -2.0, 2.0), limit(moments[6][6] / total, 0.0, 4.0).sqrt())
    }
}

impl Learned {
    #[inline(never)]
    pub fn code(&mut self, site: &mut Site<impl Coder>) {
        crate::cpu::vectorized(
            #[inline(always)]
            || self.0[site.class].code(site),
        )
    }
}

impl Class {
    #[inline(always)]
    fn code(&mut self, site: &mut Site<impl Coder>) {
        let stencil = PatchClues::new(site);
        let step = site.frame.inverse_unit(2);
        let aspect = [site.frame.units.x * step, site.frame.units.y * step];
        let hints: [Inputs; 2] =
            [0, 1].map(|axis| stencil.hints.map(|hint| limit(hint.to_array()[axis], -4.0, 4.0)));
        let means = [self.tangent.predict(&hints[0]), self.tangent.predict(&hints[1])];
        let scale = |value: f32| log2(limit(value, 0.0, 64.0) + 0.004) + 2.0;
        let mut clues = [
            1.0,
            scale(site.nearby[0]),
            scale(site.recent[0]),
            scale(means[0].abs() + means[1].abs()),
            scale(stencil.skew) - 2.0,
            scale(stencil.hints[1].x.abs() + stencil.hints[1].y.abs()),
            log2(aspect[0]),
            scale(stencil.warp) + 1.0,
        ];
        let (x, first) = code_axis(site, 0, means[0], &mut self.spreads[0], &clues);
        clues[6] = log2(aspect[1]);
        clues[7] = scale(site.errors[0] + 0.3 * first.spread);
        let (y, second) = code_axis(site, 1, means[1], &mut self.spreads[1], &clues);
        self.tangent.learn(&hints[0], x, first.importance);
        self.tangent.learn(&hints[1], y, second.importance);

        let (fit, misfit) = stencil.fit(x, y, aspect);
        let (mut nearness, mut blend) = (0.0, 0.0);
        for point in &stencil.cloud[..site.patch.degree()] {
            let (u, v) = ((point.x - x) * aspect[0], (point.y - y) * aspect[1]);
            let weight = 1.0 / (u * u + v * v + 0.02);
            nearness += weight;
            blend += weight * point.z;
        }
        let [_, twist, bulge, free, old, new, ..] = stencil.hints.map(|hint| hint.z);
        let heights =
            [fit, blend / nearness, fit * limit(misfit * 8.0, 0.0, 1.0), twist, bulge, free, old, new];
        let heights = heights.map(|height| limit(height, -2.0, 2.0));
        let mean = self.height.predict(&heights);
        let scale = |value: f32| log2(limit(value, 0.0, 64.0) + 0.1 * step) + 4.0;
        let clues = [
            1.0,
            scale(site.nearby[1] * step),
            scale(site.recent[1] * step),
            scale(misfit),
            scale(stencil.warp),
            scale(mean.abs()),
            2.0 - log2(limit(nearness, 0.0625, 1024.0)),
            log2(1.0 + site.frame.tilt()),
        ];
        let (z, third) = code_axis(site, 2, mean, &mut self.spreads[2], &clues);
        self.height.learn(&heights, z, third.importance);
    }
}

struct Outcome {
    spread: f32,
    /// The weight of this vertex as a lesson: small where errors are large, so that outliers teach little.
    importance: f32,
}

/// Codes one coordinate with the error that `model` expects from `clues`, and teaches `model` the outcome.
#[inline(always)]
fn code_axis(
    site: &mut Site<impl Coder>,
    axis: usize,
    mean: f32,
    model: &mut Regression,
    clues: &Inputs,
) -> (f32, Outcome) {
    let step = site.frame.inverse_unit(axis);
    let spread = limit(exp2(limit(model.predict(clues), -32.0, 4.0)), 0.05 * step, 16.0);
    let value = site.code(axis, mean, spread);
    let error = site.errors[axis];
    // One step of Fisher scoring for the scale of a Laplace distribution.
    model.learn(clues, log2(spread) + (limit(error / spread, 0.0, 4.0) - 1.0) * 1.5, 1.0);
    let importance = 1.0 / (2.0 * spread * spread + error * error + 0.1 * step * step + 1e-9);
    (value, Outcome { spread, importance })
}
