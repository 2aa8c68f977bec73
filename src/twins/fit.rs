//! Finds the rigid motion that best takes sources to their images. Only the encoder does this, and with
//! nothing but IEEE 754 sums, products, quotients and square roots, so every machine finds the same.

use super::flood::Pair;
use super::motion::{MATRIX_BITS, MAX_QUATERNION_BITS, SHIFT_BITS, StoredMotion, Turn};
use crate::arithmetic::{Double3, Extremes, Matrix3};
use crate::point::Point;

/// A fit looks at no more than about this many pairs.
const SAMPLES: usize = 256;

/// Evenly spread pairs, each as image and source.
pub(super) fn sample(pairs: &[Pair], points: &[Point]) -> impl Iterator<Item = [Double3; 2]> + Clone {
    pairs.iter().step_by(pairs.len() / SAMPLES + 1).map(|pair| places(*pair, points))
}

#[inline(always)]
pub(super) fn places(pair: Pair, points: &[Point]) -> [Double3; 2] {
    [pair.image, pair.source].map(|vertex| Double3::from(points[vertex as usize].map(f64::from)))
}

fn outer(a: Double3, b: Double3) -> Matrix3 {
    Matrix3([a * b.x, a * b.y, a * b.z])
}

fn centroids(sample: impl Iterator<Item = [Double3; 2]>) -> [Double3; 2] {
    let (mut sums, mut count) = ([Double3::ZERO; 2], 0.0);
    for [image, source] in sample {
        (sums, count) = ([sums[0] + image, sums[1] + source], count + 1.0);
    }
    sums.map(|sum| sum / count)
}

/// A motion in floating point.
#[derive(Clone, Copy)]
pub(super) struct Estimate {
    matrix: Matrix3,
    shift: Double3,
}

impl From<StoredMotion> for Estimate {
    fn from(stored: StoredMotion) -> Self {
        let unit = f64::from(1 << MATRIX_BITS);
        let rows = stored.turn.matrix().map(|row| row.map(|entry| f64::from(entry) / unit));
        let shift = Double3::from(stored.shift.map(|part| part as f64)) / f64::from(1 << SHIFT_BITS);
        Self { matrix: Matrix3::from_rows(rows), shift }
    }
}

impl Estimate {
    /// The motion between two hinges, unless they have no area. A flat hinge does not show whether the
    /// motion mirrors, and then `mirrors` decides.
    pub fn from_hinges(pairs: &[Pair; 4], points: &[Point], mirrors: bool) -> Option<Self> {
        let quads = pairs.map(|pair| places(pair, points));
        let frame = |side: usize| {
            let [a, b, c, d] = quads.map(|pair| pair[side]);
            let (along, normal) = ((d - b).try_normalize()?, (c - a).cross(d - b).try_normalize()?);
            Some((along, normal.cross(along), normal, normal.dot(b - a)))
        };
        let (image, source) = (frame(0)?, frame(1)?);
        let is_bent = image.3.abs().lesser(source.3.abs()) > 1.0;
        let mirrors = if is_bent { image.3 * source.3 < 0.0 } else { mirrors };
        let normal = if mirrors { -image.2 } else { image.2 };
        let matrix = outer(image.0, source.0) + outer(image.1, source.1) + outer(normal, source.2);
        let [image, source] = centroids(quads.into_iter());
        Some(Self { matrix, shift: image - matrix * source })
    }

    /// The largest coordinate of the distance from an image to its moved source.
    #[inline(always)]
    pub fn error(&self, [image, source]: [Double3; 2]) -> f64 {
        (self.matrix * source + self.shift - image).abs().max_element()
    }

    /// One step of Gauss and Newton towards the least squared error.
    pub fn refine(&mut self, pairs: &[Pair], points: &[Point]) {
        let [image_centre, source_centre] = centroids(sample(pairs, points));
        // Starting from the identity keeps points on a line from spinning about it.
        let (mut inertia, mut torque) = (Matrix3::IDENTITY, Double3::ZERO);
        for [image, source] in sample(pairs, points) {
            let arm = self.matrix * (source - source_centre);
            inertia = inertia + (Matrix3::IDENTITY * arm.length_squared() - outer(arm, arm));
            torque += arm.cross(image - image_centre);
        }
        let half = inertia.try_inverse().map_or(Double3::ZERO, |inverse| inverse * torque / 2.0);
        if let Some(turn) = half.extend(1.0).try_normalize() {
            self.matrix = Matrix3::from_quaternion(turn) * self.matrix;
        }
        self.shift = image_centre - self.matrix * source_centre;
    }

    /// The nearest turn that maps axes to axes, if there is a clear one.
    pub fn axis_turn(&self) -> Option<Turn> {
        let rows = [0, 1, 2].map(|row| self.matrix.row(row));
        let order = rows.map(|row| row.abs().max_position());
        Turn::from_axes(order, [0, 1, 2].map(|row| rows[row][order[row]] < 0.0))
    }

    /// The turn with just enough bits to keep the sources of `pairs` within a small part of a step.
    pub fn free_turn(&self, pairs: &[Pair], points: &[Point]) -> Turn {
        let [_, centre] = centroids(sample(pairs, points));
        let radius =
            sample(pairs, points).fold(1.0, |most, [_, source]| source.distance(centre).greater(most));
        let bits = ((radius as u64).ilog2() + 3).min(MAX_QUATERNION_BITS);
        let mirrors = self.matrix.determinant() < 0.0;
        let quaternion = (self.matrix * if mirrors { -1.0 } else { 1.0 }).to_quaternion();
        let largest = quaternion.abs().max_position();
        let parts = quaternion
            .to_array()
            .map(|part| (part / quaternion[largest] * f64::from(1 << bits)).round() as i32);
        Turn::Free { mirrors, bits, largest, parts: parts.map(|part| if part.abs() > 1 { part } else { 0 }) }
    }
}

/// `turn` with the shift that suits `pairs` best.
pub(super) fn with_shift(turn: Turn, pairs: &[Pair], points: &[Point]) -> StoredMotion {
    let [image, source] = centroids(sample(pairs, points));
    let shift = image - Estimate::from(StoredMotion { turn, shift: [0; 3] }).matrix * source;
    StoredMotion {
        turn,
        shift: shift.to_array().map(|part| (part * f64::from(1 << SHIFT_BITS)).round() as i64),
    }
}
