//! The geometry around a new vertex, in the frame of its passes.

use super::frame::Frame;
use super::stencil::{A, B, C, LANES, WideStencil};
use crate::entropy::learned::fixed::log2;
use crate::entropy::learned::lanes::{lanes, scaled, shifted, squashed};
use crate::positions::Point;

pub(super) type Vector = [i64; 3];

#[inline(always)]
pub(super) fn minus(a: Point, b: Point) -> Vector {
    lanes(|k| i64::from(a[k] - b[k]))
}

#[inline(always)]
pub(super) fn dot(a: Vector, b: Vector) -> i64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// The logarithm of the length of `vector`.
#[inline(always)]
pub(super) fn log_length(vector: Vector) -> i32 {
    log2(dot(vector, vector) as u64) / 2
}

/// Lengths in *local units* are steps of the lattice times `2^shift`, which makes the triangle behind the
/// gate from 2^12 to 2^13 in size.
pub(super) struct Site<'a> {
    pub stencil: &'a WideStencil,
    /// The point of `a`.
    pub origin: Point,
    pub frame: Frame,
    /// The logarithm of the mean side of the triangle behind the gate.
    pub log_size: i32,
    pub log_gate: i32,
    pub shift: i32,
    /// For each pass, the directed parts of the stencil's points, in local units.
    places: [[i32; 8]; 3],
    /// The same for how far each lane is from what its hinge predicts.
    pub defects: [[i32; LANES]; 3],
    /// The offset of the parallelogram's fourth corner, as `[y, x, z]`.
    pub across: Vector,
}

impl<'a> Site<'a> {
    /// `log_size` serves if the vertex has no gate.
    #[inline(always)]
    pub fn new(stencil: &'a WideStencil, points: &[Point], log_size: i32, sheared: bool) -> Self {
        let origin = points[stencil.vertex(A) as usize];
        let (mut offsets, mut defects) = ([[0; 8]; 3], [[0; LANES]; 3]);
        for (lane, hinge) in stencil.hinges.iter().enumerate() {
            let [p, q, r, s] = lanes(|k| points[hinge[k] as usize]);
            for axis in 0..3 {
                defects[axis][lane] = (p[axis] - q[axis]).wrapping_sub(r[axis] - s[axis]);
                if lane < 8 {
                    offsets[axis][lane] = p[axis] - origin[axis];
                }
            }
        }
        let column = |rows: &[[i32; 8]; 3], lane: usize| -> Vector { lanes(|axis| rows[axis][lane].into()) };
        let (b, c) = (column(&offsets, B), column(&offsets, C));
        let across: Vector = lanes(|k| b[k] - c[k]);
        let squares = dot(b, b) as u64 + dot(c, c) as u64 + dot(across, across) as u64;
        let log_size = if stencil.has(B) { log2(squares / 3) / 2 } else { log_size };
        let shift = 12 - (log_size >> 8);
        let offsets = [shifted(offsets[0], shift), shifted(offsets[1], shift), shifted(offsets[2], shift)];
        let defects = [shifted(defects[0], shift), shifted(defects[1], shift), shifted(defects[2], shift)];
        let frame = Frame::new(column(&offsets, B), column(&offsets, C), sheared);
        Self {
            stencil,
            origin,
            log_size,
            log_gate: log_length(b),
            shift,
            places: frame.directed_parts(&offsets),
            defects: frame.directed_parts(&defects),
            across: frame.ordered(across),
            frame,
        }
    }

    /// The offset of `point` from the origin, as `[y, x, z]`.
    #[inline(always)]
    pub fn offset(&self, point: Point) -> Vector {
        self.frame.ordered(minus(point, self.origin))
    }

    /// From units of 1/256 step to local units.
    #[inline(always)]
    pub fn to_local(&self, fine: i64) -> i32 {
        ((fine << 12) >> (20 - self.shift)).clamp(-1 << 18, 1 << 18) as i32
    }

    #[inline(always)]
    pub fn to_fine(&self, local: i32) -> i64 {
        (i64::from(local) << 28) >> (20 + self.shift)
    }

    /// Where the first eight lanes lie in the direction of a pass, seen from `place`, as inputs.
    #[inline(always)]
    pub fn shape(&self, pass: usize, place: i32) -> [i32; 8] {
        let offsets = lanes(|k| if self.stencil.has(k) { self.places[pass][k] - place } else { 0 });
        squashed(scaled(offsets, 256 * (8 - self.shift) - self.log_size - self.frame.log_gains[pass]))
    }
}
