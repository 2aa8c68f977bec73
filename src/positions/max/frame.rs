//! The directions in which a vertex is coded: away from the gate, along it, and out of the surface.
//!
//! The lattice stays the user's. Its axes are renamed so that `z` is nearest to the normal and `x` to the
//! gate, and a shear turns the offset `(x, y, z)` from `a` into three integers, one for each *pass*:
//! `y - round(slope * x)`, which is constant along the gate, then `x`, then `z`.

use super::site::Vector;
use crate::entropy::learned::fixed::log2;
use crate::entropy::learned::lanes::lanes;

/// Factors are in units of `2^-BITS`.
const BITS: u32 = 13;
const ONE: i64 = 1 << BITS;

#[inline(always)]
fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

pub(super) struct Frame {
    /// The lattice axis of each pass: `y`, `x` and `z`.
    pub axes: [usize; 3],
    slope: i64,
    /// How far `x` follows the first pass's value on the way straight out from the gate.
    drift: i64,
    /// The slopes of the surface by `y` and `x`.
    tilt: [i64; 2],
    /// For each pass, whether its value falls in the pass's direction.
    pub signs: [i32; 3],
    /// For each pass, the logarithm of how much its value changes over a unit of length.
    pub log_gains: [i32; 3],
}

impl Frame {
    /// `along` leads from `a` to `b` and `back` from `a` to `c`, with coordinates up to 2^16 in size. If
    /// `sheared` is false, the passes code the plain coordinates.
    #[inline(always)]
    pub fn new(along: Vector, back: Vector, sheared: bool) -> Self {
        let mut normal = cross(back, along);
        let mut z = 2;
        for axis in [1, 0] {
            z = if normal[axis].abs() > normal[z].abs() { axis } else { z };
        }
        normal[z] += i64::from(normal[z] == 0);
        let (mut x, mut y) = ((z + 1) % 3, (z + 2) % 3);
        let mut handed = normal[z].signum();
        if along[y].abs() > along[x].abs() {
            (x, y, handed) = (y, x, -handed);
        }
        let tilt = [-normal[y] * ONE / normal[z], -normal[x] * ONE / normal[z]];
        let slope = if sheared && along[x] != 0 { along[y] * ONE / along[x] } else { 0 };
        // The way along the gate is (1, slope, rise); the way out is at right angles to it in the surface.
        let rise = tilt[1] + ((tilt[0] * slope) >> BITS);
        let along_square = ONE * ONE + slope * slope + rise * rise;
        let drift = -(slope * ONE + rise * tilt[0]) * ONE / along_square;
        let log_along = log2(along_square as u64) / 2 - 256 * BITS as i32;
        let log_normal =
            log2((ONE * ONE + tilt[0] * tilt[0] + tilt[1] * tilt[1]) as u64) / 2 - 256 * BITS as i32;
        let forward = if along[x] < 0 { -1 } else { 1 };
        Self {
            axes: [y, x, z],
            slope,
            drift,
            tilt,
            signs: [-forward * handed as i32, forward, normal[z].signum() as i32],
            log_gains: [log_along - log_normal, -log_along, log_normal],
        }
    }

    /// `vector` as `[y, x, z]`.
    #[inline(always)]
    pub fn ordered(&self, vector: Vector) -> Vector {
        lanes(|pass| vector[self.axes[pass]])
    }

    pub fn is_sheared(&self) -> bool {
        self.slope != 0
    }

    /// What the first pass takes from `y`.
    #[inline(always)]
    fn shear(&self, x: i64) -> i64 {
        (self.slope * x + ONE / 2) >> BITS
    }

    /// The value of a pass for a point with the offset `[y, x, z]`.
    #[inline(always)]
    pub fn value(&self, pass: usize, offset: Vector) -> i64 {
        if pass == 0 { offset[0] - self.shear(offset[1]) } else { offset[pass] }
    }

    /// The offset `[y, x, z]` that the values of the passes stand for.
    #[inline(always)]
    pub fn offset(&self, values: Vector) -> Vector {
        [values[0] + self.shear(values[1]), values[1], values[2]]
    }

    /// The part of a pass's value that follows from those of the passes before, in units of 1/256.
    #[inline(always)]
    pub fn implied(&self, pass: usize, values: Vector) -> i64 {
        match pass {
            0 => 0,
            1 => (self.drift * values[0]) >> (BITS - 8),
            _ => (self.tilt[0] * self.offset(values)[0] + self.tilt[1] * values[1]) >> (BITS - 8),
        }
    }

    /// The rest of each pass's value for the offset `[y, x, z]`, in units of 1/256: its *part*.
    #[inline(always)]
    pub fn parts(&self, [y, x, z]: Vector) -> Vector {
        let out = (ONE * y - self.slope * x) >> (BITS - 8);
        let up = (ONE * z - self.tilt[0] * y - self.tilt[1] * x) >> (BITS - 8);
        [out, 256 * x - ((self.drift * out) >> BITS), up]
    }

    /// [`Frame::parts`] for offsets up to 2^16 in size, in their own units and in the passes' directions.
    #[inline(always)]
    pub fn directed_parts<const N: usize>(&self, offsets: &[[i32; N]; 3]) -> [[i32; N]; 3] {
        let [y, x, z] = [&offsets[self.axes[0]], &offsets[self.axes[1]], &offsets[self.axes[2]]];
        let [slope, drift, by_y, by_x] =
            [self.slope, self.drift, self.tilt[0], self.tilt[1]].map(|factor| factor as i32);
        let out: [i32; N] = lanes(|k| y[k] - ((slope * x[k]) >> BITS));
        [
            lanes(|k| self.signs[0] * out[k]),
            lanes(|k| self.signs[1] * (x[k] - ((drift * out[k]) >> BITS))),
            lanes(|k| self.signs[2] * (z[k] - ((by_y * y[k] + by_x * x[k]) >> BITS))),
        ]
    }
}
