//! Chooses the grid for a precision and puts the vertices on it.

use super::grid::{Float, Grid, LANES};
use super::{MAX_COORDINATE, Point};
use crate::arithmetic::Extremes;
use crate::mesh::{Bounds, Faces, Positions};
use crate::{cpu, parallel};

/// The vertices or faces in one piece of parallel work.
const BLOCK: usize = 1 << 16;
const FEWEST_AUTO_BITS: u32 = 14;
pub(crate) const MAX_BITS: u32 = 30;

/// Vertices on a grid.
pub(crate) struct Quantized {
    pub points: Vec<Point>,
    /// In rising order, the coordinates (three times the vertex, plus the axis) that the grid does not
    /// hold well enough. They are kept exactly.
    pub exceptions: Vec<u32>,
    /// The furthest that a vertex moves.
    pub max_error: f64,
}

/// How far a coordinate may move before it becomes an exception.
#[derive(Clone, Copy)]
pub(crate) enum Tolerance {
    /// Half a step, and a hundredth for rounding to the type of the mesh.
    HalfStep,
    /// This far, even between the shortest decimals of the two values; and a second time, not at all.
    Strict(f64),
}

/// The fewest bits that make the step at most 1/16 of the median edge, or `None` if positions should be exact.
pub(crate) fn auto_bits(positions: &Positions, faces: &Faces, bounds: Bounds) -> Option<u32> {
    let side = bounds.longest_side();
    // Lengths are relative to the longest side, so that no square overflows.
    let shortest: Vec<f64> =
        (FEWEST_AUTO_BITS..=MAX_BITS).map(|bits| 16.0 / f64::from((1u32 << bits) - 1)).collect();
    let blocks = parallel::map((0..faces.len()).step_by(BLOCK), |first| {
        let mut needs = [0usize; (MAX_BITS - FEWEST_AUTO_BITS + 2) as usize];
        let scale = 1.0 / side;
        for face in (first..faces.len().min(first + BLOCK)).map(|face| faces.get(face)) {
            let Some(mut from) = face.last().map(|&vertex| positions.get(vertex as usize)) else { continue };
            for to in face.iter().map(|&vertex| positions.get(vertex as usize)) {
                let square: f64 =
                    [0, 1, 2].map(|axis| (to[axis] - from[axis]) * scale).map(|d| d * d).iter().sum();
                if to != from && square.is_finite() {
                    needs[shortest.iter().take_while(|&&length| square < length * length).count()] += 1;
                }
                from = to;
            }
        }
        needs
    });
    let edges: usize = blocks.iter().flatten().sum();
    let mut served = 0;
    let bits = (FEWEST_AUTO_BITS..=MAX_BITS).find(|bits| {
        served += blocks.iter().map(|needs| needs[(bits - FEWEST_AUTO_BITS) as usize]).sum::<usize>();
        2 * served > edges
    })?;
    let epsilon = if matches!(positions, Positions::F64(_)) { f64::EPSILON } else { f32::EPSILON.into() };
    (Grid::with_bits(bounds, bits).step >= largest_coordinate(bounds) * epsilon).then_some(bits)
}

fn largest_coordinate(bounds: Bounds) -> f64 {
    bounds.min.iter().chain(&bounds.max).fold(0.0, |largest, value| value.abs().greater(largest))
}

/// The step of the grid, anchored at the origin, on which no vertex moves further than `distance`.
///
/// It has four significant bits, so single and double precision agree on its multiples up to a million.
pub(crate) fn step_for_error(distance: f64) -> f64 {
    const SIGNIFICANT: u64 = u64::MAX << 49;
    f64::from_bits((distance.lesser(1e300) * (1.99 / 3f64.sqrt())).to_bits() & SIGNIFICANT)
}

/// The grid of this step through the origin, if points can span `bounds` on it.
pub(crate) fn grid_through_origin(step: f64, bounds: Bounds) -> Option<Grid> {
    let fits = largest_coordinate(bounds) / step < (1u64 << 50) as f64
        && bounds.longest_side() / step < f64::from(MAX_COORDINATE - 4);
    let offset = bounds.min.map(|min| (min * (1.0 / step)).round_ties_even() as i64);
    (fits && step.is_normal()).then_some(Grid { step, anchor: [0.0; 3], offset })
}

/// What [`quantize`] would make of `positions` on the grid of this step through the origin, for
/// meshes too large for points to span.
pub(crate) fn snap(positions: &Positions, step: f64, tolerance: f64) -> (Positions, f64) {
    fn snap_all<T: Float>(values: &[[T; 3]], step: f64, tolerance: f64) -> Vec<[T; 3]> {
        let nearest = |value: T| T::nearest((value.into() * (1.0 / step)).round_ties_even() * step + 0.0);
        let snap = |value: T| {
            let near = nearest(value);
            if strictly_near(value, near, tolerance) && nearest(near).rank() == near.rank() {
                near
            } else {
                value
            }
        };
        values.iter().map(|point| point.map(snap)).collect()
    }
    let snapped: Positions = match positions {
        Positions::F32(values) => snap_all(values, step, tolerance).into(),
        Positions::F64(values) => snap_all(values, step, tolerance).into(),
    };
    let moves =
        positions.iter().zip(snapped.iter()).map(|(a, b)| [0, 1, 2].map(|axis| (a[axis] - b[axis]) / step));
    let furthest =
        moves.map(|by| by.iter().filter(|d| d.is_finite()).map(|d| d * d).sum()).fold(0.0, f64::greater);
    (snapped, if furthest > 0.0 { furthest.sqrt() * step } else { 0.0 })
}

#[inline(always)]
fn strictly_near<T: Float>(value: T, near: T, tolerance: f64) -> bool {
    let (value, near): (f64, f64) = (value.into(), near.into());
    (value - near).abs() + value.abs().greater(near.abs()) * T::EPSILON <= tolerance
}

/// Rounds every vertex to the nearest point of `grid`, which must span them.
pub(crate) fn quantize(positions: &Positions, grid: Grid, tolerance: Tolerance) -> Quantized {
    let mut points: Vec<Point> = bytemuck::zeroed_vec(positions.len());
    let blocks = parallel::map(points.chunks_mut(BLOCK).enumerate(), |(block, points)| match positions {
        Positions::F32(values) => quantize_block(values, block * BLOCK, grid, tolerance, points),
        Positions::F64(values) => quantize_block(values, block * BLOCK, grid, tolerance, points),
    });
    let max_error = blocks.iter().fold(0.0, |largest, block| block.1.greater(largest));
    Quantized { points, exceptions: blocks.into_iter().flat_map(|block| block.0).collect(), max_error }
}

/// Returns the exceptions and the largest error of the block that starts at vertex `first`.
fn quantize_block<T: Float>(
    values: &[[T; 3]],
    first: usize,
    grid: Grid,
    tolerance: Tolerance,
    points: &mut [Point],
) -> (Vec<u32>, f64) {
    let (unit, lanes) = (if grid.step > 0.0 { grid.step } else { 1.0 }, grid.lanes());
    let (mut exceptions, mut furthest) = (Vec::new(), 0.0);
    cpu::vectorized(
        #[inline(always)]
        || {
            // How far each coordinate moves, in steps, squared; not a number for an exception.
            let mut squares = [0.0; LANES];
            let runs =
                points.as_flattened_mut().chunks_mut(LANES).zip(values[first..].as_flattened().chunks(LANES));
            for (start, (indices, values)) in (3 * first..).step_by(LANES).zip(runs) {
                let count = indices.len().min(values.len()).min(LANES);
                let mut all_hold = true;
                for lane in 0..count {
                    let value = values[lane];
                    indices[lane] = lanes.index(value.into(), lane);
                    let near: T = lanes.value(indices[lane], lane);
                    let moved = (value.into() - near.into()) * (1.0 / unit);
                    let holds = match tolerance {
                        Tolerance::HalfStep => moved.abs() <= 0.51,
                        Tolerance::Strict(most) => {
                            let again: T = lanes.value(lanes.index(near.into(), lane), lane);
                            (moved == 0.0) | strictly_near(value, near, most) & (again.into() == near.into())
                        }
                    };
                    squares[lane] = if holds { moved * moved } else { f64::NAN };
                    all_hold &= holds;
                }
                for lane in 0..if all_hold { 0 } else { count } {
                    if squares[lane].is_nan() {
                        squares[lane] = 0.0;
                        indices[lane] = if values[lane].into().is_finite() { indices[lane] } else { 0 };
                        exceptions.push((start + lane) as u32);
                    }
                }
                for [x, y, z] in squares[..count].as_chunks().0 {
                    furthest = if x + y + z > furthest { x + y + z } else { furthest };
                }
            }
        },
    );
    (exceptions, furthest.sqrt() * unit)
}
