//! Directions: predicted from the geometry, and coded as their two smaller components.

use super::{Errors, Field};
use crate::arithmetic::Double3;
use crate::entropy::models::BitModel;
use crate::entropy::range::Coder;
use crate::floats::round;
use crate::topology::adjacency::unit;

/// What the three cells of a direction add up to.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Norm {
    /// Their sizes sum to exactly this: they are a point of an octahedron.
    Sum(i64),
    /// Their length is about this.
    Length(f64),
}

/// The first axis on which `vector` is largest.
#[inline(always)]
pub(super) fn largest(vector: Double3) -> usize {
    let axis = usize::from(vector.y > vector.x);
    if vector.z > vector[axis] { 2 } else { axis }
}

impl Norm {
    /// `direction`, of unit length, scaled to cells.
    #[inline(always)]
    pub(super) fn scaled(self, direction: Double3) -> Double3 {
        let sum = direction.x.abs() + direction.y.abs() + direction.z.abs();
        match self {
            Self::Sum(radius) if sum > 0.0 => direction * (radius as f64 / sum),
            Self::Sum(_) => direction,
            Self::Length(length) => direction * length,
        }
    }

    /// The size that is left for the third cell.
    #[inline(always)]
    pub(super) fn rest(self, cells: [i64; 2]) -> f64 {
        let [x, y] = cells.map(|cell| cell as f64);
        match self {
            Self::Sum(radius) => radius as f64 - x.abs() - y.abs(),
            Self::Length(length) => (length * length - x * x - y * y).clamp(0.0, 1e38).sqrt(),
        }
    }

    /// Codes the first three cells of `row`, expected along `normal` or else along `guess`.
    #[inline(always)]
    pub(super) fn code(
        self,
        coder: &mut impl Coder,
        errors: &mut Errors,
        normal: Option<Double3>,
        guess: &[i64],
        row: &mut [i64],
    ) {
        let normal = normal.filter(|&normal| normal != Double3::ZERO);
        // In single precision, a normal that the exporter computed as we do is met exactly.
        let expected =
            self.scaled(normal.unwrap_or_else(|| unit(direction(guess))).map(|x| f64::from(x as f32)));
        let major = largest(expected.abs());
        let minors = [(major + 1) % 3, (major + 2) % 3];
        // Mirroring into the first octant makes the errors of the two components agree everywhere.
        let signed = |axis: usize, cell: i64| if expected[axis] < 0.0 { cell.wrapping_neg() } else { cell };
        for (column, axis) in minors.into_iter().enumerate() {
            row[axis] = signed(
                axis,
                errors.code(coder, column, round(expected[axis].abs()), signed(axis, row[axis])),
            );
        }
        let is_met =
            matches!(self, Self::Length(_)) && minors.iter().all(|&axis| row[axis] == round(expected[axis]));
        let size =
            round(if is_met { expected[major].abs() } else { self.rest(minors.map(|axis| row[axis])) });
        let cell = signed(major, row[major]);
        let cell = match self {
            Self::Sum(_) if errors.flips.code(coder, cell < 0) => size.wrapping_neg(),
            Self::Sum(_) => size,
            Self::Length(_) if errors.flips.code(coder, cell < 0) => {
                errors.code(coder, 2, size, cell.wrapping_neg()).wrapping_neg()
            }
            Self::Length(_) => errors.code(coder, 2, size, cell),
        };
        row[major] = signed(major, cell);
    }
}

/// Flags for directions that point away from their prediction.
#[derive(Default)]
pub(super) struct Flips {
    models: [BitModel; 4],
    history: usize,
}

impl Flips {
    #[inline(always)]
    pub fn code(&mut self, coder: &mut impl Coder, flip: bool) -> bool {
        let flip = self.models[self.history].code(coder, flip);
        self.history = (2 * self.history + usize::from(flip)) % 4;
        flip
    }
}

#[inline(always)]
pub(super) fn direction(row: &[i64]) -> Double3 {
    Double3::new(row[0] as f64, row[1] as f64, row[2] as f64)
}

/// How the faces around a vertex make its normal. Each is what some modelling program does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Weighting {
    Area,
    Equal,
    Angle,
    AngleAndArea,
    /// Exact on a sphere (Max, 1999).
    Sphere,
}

impl Weighting {
    pub const ALL: [Self; 5] = [Self::Area, Self::Equal, Self::Angle, Self::AngleAndArea, Self::Sphere];

    /// What a corner adds, given its two edges and the normal of its face at the length that this weighting uses.
    #[inline(always)]
    fn share(self, [out, back]: [Double3; 2], face: Double3) -> Double3 {
        let share = match self {
            Self::Area | Self::Equal => face,
            Self::Angle | Self::AngleAndArea => {
                face * arc_cosine(out.dot(back) / (out.dot(out) * back.dot(back)).sqrt())
            }
            Self::Sphere => out.cross(back) * (1.0 / (out.dot(out) * back.dot(back))),
        };
        if share.element_sum().is_finite() { share } else { Double3::ZERO }
    }
}

/// To within 0.0001, by formula 4.4.45 of Abramowitz and Stegun.
#[inline(always)]
fn arc_cosine(cosine: f64) -> f64 {
    let x = cosine.abs();
    let angle =
        (1.0 - x).abs().sqrt() * (1.570_728_8 + x * (-0.212_114_4 + x * (0.074_261 - x * 0.018_729_3)));
    if cosine < 0.0 { std::f64::consts::PI - angle } else { angle }
}

impl Field<'_> {
    /// The unit normal of every `stride`-th site, a power of two, or zero where the geometry gives none.
    pub(super) fn normals(&self, weighting: Weighting, flipped: bool, stride: usize) -> Vec<Double3> {
        let Some(surface) = self.surface.filter(|_| self.norm.is_some()) else { return Vec::new() };
        let mut sums = vec![Double3::ZERO; self.walk.len().div_ceil(stride)];
        if self.walk.are_faces {
            let faces = self.walk.items.iter().step_by(stride);
            sums.iter_mut().zip(faces).for_each(|(sum, &face)| *sum = surface.area(face));
        }
        let is_wanted = |corner: &u32| self.walk.corner_sites[*corner as usize] as usize & (stride - 1) == 0;
        for face in 0..if self.walk.are_faces { 0 } else { surface.mesh.faces.len() as u32 } {
            if !surface.span(face).any(|corner| is_wanted(&corner)) {
                continue;
            }
            let area = surface.area(face);
            let normal =
                if matches!(weighting, Weighting::Equal | Weighting::Angle) { unit(area) } else { area };
            for corner in surface.span(face).filter(is_wanted) {
                let at = surface.at(corner);
                let edges = [surface.at(surface.next(corner)) - at, surface.at(surface.prev(corner)) - at];
                sums[self.walk.corner_sites[corner as usize] as usize >> stride.ilog2()] +=
                    weighting.share(edges, normal);
            }
        }
        sums.into_iter().map(|sum| if flipped { -unit(sum) } else { unit(sum) }).collect()
    }
}
