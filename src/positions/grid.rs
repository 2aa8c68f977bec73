//! A cubic grid, and the way between coordinates and its points.

use super::Point;
use crate::cpu::vectorized;
use crate::mesh::{Bounds, Positions};

/// Coordinate `q` of a point stands for `anchor + (offset + q) * step`, rounded to the type of the mesh.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Grid {
    pub step: f64,
    pub anchor: [f64; 3],
    /// At most 2^51 in size, so that sums with it are exact as doubles.
    pub offset: [i64; 3],
}

/// `f32` or `f64`.
pub(crate) trait Float: Copy + Into<f64> + Send + Sync + bytemuck::Pod {
    /// The largest gap between neighbouring values, relative to their size.
    const EPSILON: f64;
    fn nearest(value: f64) -> Self;
    /// The bits, arranged so that they count the values in rising order.
    fn rank(self) -> i64;
    fn from_rank(rank: i64) -> Self;
}

macro_rules! float {
    ($float:ty, $signed:ty) => {
        impl Float for $float {
            const EPSILON: f64 = <$float>::EPSILON as f64;

            #[inline(always)]
            fn nearest(value: f64) -> Self {
                value as Self
            }

            fn rank(self) -> i64 {
                let bits = self.to_bits() as $signed;
                (if bits < 0 { bits ^ <$signed>::MAX } else { bits }).into()
            }

            fn from_rank(rank: i64) -> Self {
                let rank = rank as $signed;
                Self::from_bits((if rank < 0 { rank ^ <$signed>::MAX } else { rank }) as _)
            }
        }
    };
}
float!(f32, i32);
float!(f64, i64);

/// Adding this to a double of at most 2^51 leaves its nearest integer in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

impl Grid {
    /// The grid from the low corner of `bounds` that has 2^bits - 1 steps along their longest side.
    pub fn with_bits(bounds: Bounds, bits: u32) -> Self {
        Self {
            step: bounds.longest_side() / f64::from((1u32 << bits) - 1),
            anchor: bounds.min,
            offset: [0; 3],
        }
    }

    /// Moves a grid from [`Grid::with_bits`] by about half a step at most, so that `planes`, which cut the
    /// mesh, mirror it onto itself.
    pub fn centred(mut self, planes: [Option<f64>; 3]) -> Self {
        for (axis, plane) in planes.into_iter().enumerate() {
            let Some(plane) = plane else { continue };
            let steps = (plane - self.anchor[axis]) / self.step;
            if (2.0 * steps - (2.0 * steps).round()).abs() < 0.004 {
                continue;
            }
            // Rounding up a little early keeps the lowest index from being -1.
            let steps = (steps + 0.501).floor();
            if plane.abs() < 0.002 * self.step {
                (self.anchor[axis], self.offset[axis]) =
                    (0.0, -((0.501 - self.anchor[axis] / self.step) as i64));
            } else {
                self.anchor[axis] = plane - steps * self.step;
            }
        }
        self
    }

    /// The positions that `points` stand for.
    pub fn positions(&self, points: &[Point], double: bool) -> Positions {
        if double { self.values::<f64>(points).into() } else { self.values::<f32>(points).into() }
    }

    fn values<T: Float>(&self, points: &[Point]) -> Vec<[T; 3]> {
        let mut values: Vec<[T; 3]> = bytemuck::zeroed_vec(points.len());
        vectorized(
            #[inline(always)]
            || {
                let lanes = self.lanes();
                for (values, points) in values.chunks_mut(LANES / 3).zip(points.chunks(LANES / 3)) {
                    for (lane, (value, &index)) in
                        (0..LANES).zip(values.as_flattened_mut().iter_mut().zip(points.as_flattened()))
                    {
                        *value = lanes.value(index, lane);
                    }
                }
            },
        );
        values
    }

    pub fn lanes(&self) -> Lanes {
        Lanes {
            step: self.step,
            scale: if self.step > 0.0 { 1.0 / self.step } else { 0.0 },
            anchor: std::array::from_fn(|lane| self.anchor[lane % 3]),
            offset: std::array::from_fn(|lane| self.offset[lane % 3] as f64),
        }
    }
}

/// The coordinates that a loop takes at a time, so that the compiler can use vector instructions.
pub(crate) const LANES: usize = 96;

/// A grid spread over a run of coordinates that starts with an x.
pub(crate) struct Lanes {
    step: f64,
    scale: f64,
    anchor: [f64; LANES],
    offset: [f64; LANES],
}

impl Lanes {
    /// The nearest grid coordinate to a finite `value`.
    #[inline(always)]
    pub fn index(&self, value: f64, lane: usize) -> i32 {
        let rounded = (value - self.anchor[lane]) * self.scale + ROUNDER;
        (rounded - self.offset[lane]).to_bits() as i32
    }

    #[inline(always)]
    pub fn value<T: Float>(&self, index: i32, lane: usize) -> T {
        T::nearest(self.anchor[lane] + (self.offset[lane] + f64::from(index)) * self.step)
    }
}
