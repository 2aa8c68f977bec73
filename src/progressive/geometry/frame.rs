//! The local frame of a patch.
//!
//! The paper rotates into the patch's Frenet frame and rounds, which cannot reach every lattice point.
//! This frame is made of shears instead, so it loses nothing. The lattice axis nearest to the patch's
//! normal is coded last, as a height over the patch's plane. The other two come first, the second
//! relative to the line along which the ring is stretched.

use super::super::arithmetic::{Products, limit, offset};
use super::super::patch::Patch;
use crate::arithmetic::Float4;
use crate::point::Point;

pub(super) struct Frame {
    /// The ring's first vertex.
    origin: Point,
    /// The lattice axes in the order in which they are coded.
    pub axes: [usize; 3],
    /// The barycentre of the ring, from the origin, along `axes`.
    centre: Float4,
    /// What a step along the first axis adds to each coordinate, and what one along the second does.
    shears: [Float4; 2],
    /// The ring's extent along each axis of the frame. That of the third is the ring's radius.
    pub units: Float4,
    inverse_units: Float4,
}

impl Frame {
    #[inline(always)]
    pub fn new(points: &[Point], patch: &Patch, fusing: Products) -> Self {
        let degree = patch.degree();
        let origin = points[patch.ring[0] as usize];
        let mut last = Float4::ZERO;
        let (mut normal, mut sum, mut squares, mut products) =
            (Float4::ZERO, Float4::ZERO, Float4::ZERO, Float4::ZERO);
        for place in 1..degree {
            let point = offset(origin, points[patch.ring[place] as usize]);
            normal += fusing.cross(last, point);
            sum += point;
            squares += point * point;
            products += point * Float4::xyz(point.y, point.z, point.x);
            last = point;
        }
        let share = 1.0 / degree as f32;
        let centre = sum * share;
        let squares = squares * share - centre * centre;
        let products = products * share - centre * Float4::xyz(centre.y, centre.z, centre.x);

        let size = Float4::xyz(normal.x.abs(), normal.y.abs(), normal.z.abs());
        let first = usize::from((size.x > size.y) & (size.x > size.z));
        let first = first + 2 * ((1 - first) & usize::from(size.y > size.z));
        let axes = [[0, 1, 2], [1, 2, 0], [2, 0, 1]][first];
        let (normal, centre, squares) =
            (permute(normal, axes), permute(centre, axes), permute(squares, axes));
        let radius = limit(squares.x + squares.y + squares.z, 0.25, f32::MAX);
        // A little of the radius is added in each direction, since thin patches do not confine the vertex.
        let round = 0.02 * radius + 0.25;
        let (along, product) = (limit(squares.x + round, 0.25, f32::MAX), products.to_array()[first]);
        let down = if normal.z == 0.0 { 1.0 } else { -normal.z };
        let ratios = Float4::xyz(product, normal.x, normal.y) / Float4::xyz(along, down, down);
        let across = limit(squares.y + round - ratios.x * product, 0.25, f32::MAX);
        let units = Float4::xyz(along.sqrt(), across.sqrt(), radius.sqrt());
        let shears = [Float4::xyz(0.0, ratios.x, ratios.y), Float4::xyz(0.0, 0.0, ratios.z)];
        Self { origin, axes, centre, shears, units, inverse_units: Float4::ONE / units }
    }

    /// A lattice point in the frame, where the ring is about a circle of radius 1.4 around zero.
    #[inline(always)]
    pub fn local(&self, point: Point) -> Float4 {
        let along = |k: usize| point[self.axes[k]].wrapping_sub(self.origin[self.axes[k]]) as f32;
        let vector = Float4::xyz(along(0), along(1), along(2)) - self.centre;
        (vector - self.shears[0] * vector.x - self.shears[1] * vector.y) * self.inverse_units
    }

    /// The lattice coordinate, from the origin's, at which the frame's `axis` is zero. `known` holds those
    /// of the earlier axes.
    #[inline(always)]
    pub fn zero(&self, axis: usize, known: [i32; 3]) -> f32 {
        let (first, second) = (known[0] as f32 - self.centre.x, known[1] as f32 - self.centre.y);
        match axis {
            0 => self.centre.x,
            1 => self.centre.y + self.shears[0].y * first,
            _ => self.centre.z + self.shears[0].z * first + self.shears[1].z * second,
        }
    }

    pub fn origin(&self, axis: usize) -> i32 {
        self.origin[self.axes[axis]]
    }

    pub fn inverse_unit(&self, axis: usize) -> f32 {
        self.inverse_units.to_array()[axis]
    }

    /// The sum of the squares of the plane's two slopes.
    pub fn tilt(&self) -> f32 {
        self.shears[0].z * self.shears[0].z + self.shears[1].z * self.shears[1].z
    }
}

#[inline(always)]
fn permute(vector: Float4, axes: [usize; 3]) -> Float4 {
    let lanes = vector.to_array();
    Float4::xyz(lanes[axes[0]], lanes[axes[1]], lanes[axes[2]])
}
