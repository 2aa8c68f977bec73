//! Quadric error metrics (Garland and Heckbert, 1997): a weighted sum of squared distances to any
//! number of planes, held in ten numbers. They steer simplification and the codec `cpm`.

use std::ops::{Add, AddAssign};

use crate::arithmetic::{Double3, Extremes};

/// The points `p` with `normal·p + offset = 0`. The normal has length 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Plane {
    pub normal: Double3,
    pub offset: f64,
}

impl Plane {
    #[inline(always)]
    pub fn through(point: Double3, normal: Double3) -> Self {
        Self { normal, offset: -normal.dot(point) }
    }

    /// The plane and the area of a triangle, if it has any area.
    #[inline(always)]
    pub fn of_triangle(corners: [impl Into<Double3>; 3]) -> Option<(Self, f64)> {
        let [a, b, c] = corners.map(Into::into);
        let normal = (b - a).cross(c - a);
        let length = normal.length();
        length.is_normal().then(|| (Self::through(a, normal * length.recip()), 0.5 * length))
    }

    /// The plane that stands upright on this one along an edge. It holds a border or a seam in place.
    pub fn wall(&self, from: impl Into<Double3>, to: impl Into<Double3>) -> Option<Self> {
        let (from, to): (Double3, Double3) = (from.into(), to.into());
        (to - from).cross(self.normal).try_normalize().map(|normal| Self::through(from, normal))
    }

    #[inline(always)]
    pub fn distance(&self, point: impl Into<Double3>) -> f64 {
        (self.normal.dot(point.into()) + self.offset).abs()
    }
}

/// The function `pᵀAp + 2 b·p + c`. Its terms cancel, so keep the origin near the mesh.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Quadric {
    /// xx, yy and zz of the symmetric matrix A.
    squares: Double3,
    /// Its xy, yz and zx.
    products: Double3,
    linear: Double3,
    constant: f64,
}

impl Quadric {
    /// `weight` times the squared distance to `plane`.
    #[inline(always)]
    pub fn of_plane(Plane { normal, offset }: Plane, weight: f64) -> Self {
        let weighted = normal * weight;
        Self {
            squares: weighted * normal,
            products: weighted * Double3::new(normal.y, normal.z, normal.x),
            linear: weighted * offset,
            constant: weight * offset * offset,
        }
    }

    /// The sum of the weights of the planes.
    #[inline(always)]
    pub fn weight(&self) -> f64 {
        self.squares.element_sum()
    }

    /// The weighted sum of squared distances from `point` to the planes.
    #[inline(always)]
    pub fn error(&self, point: Double3) -> f64 {
        (point.dot(self.times(point) + self.linear * 2.0) + self.constant).greater(0.0)
    }

    /// The point of least error, tied to `anchor` by a spring that has `stiffness` times the weight of the
    /// planes. The spring settles the directions that flat and straight regions leave free.
    #[inline(always)]
    pub fn minimum_near(&self, anchor: Double3, stiffness: f64) -> Double3 {
        self.minimum_with_error(anchor, stiffness).0
    }

    /// [`Quadric::minimum_near`] and its error, which comes almost for free.
    #[inline(always)]
    pub fn minimum_with_error(&self, anchor: Double3, stiffness: f64) -> (Double3, f64) {
        let spring = stiffness * self.weight() + f64::MIN_POSITIVE;
        let slope = self.times(anchor) + self.linear;
        let step = solve_symmetric(self.squares + spring, self.products, slope);
        let at_anchor = anchor.dot(slope + self.linear) + self.constant;
        (anchor - step, (at_anchor - step.dot(slope + step * spring)).greater(0.0))
    }

    #[inline(always)]
    fn times(&self, p: Double3) -> Double3 {
        let Double3 { x: xy, y: yz, z: zx } = self.products;
        self.squares * p + Double3::new(xy * p.y + zx * p.z, xy * p.x + yz * p.z, zx * p.x + yz * p.y)
    }
}

/// Solves a positive definite system with this diagonal and these xy, yz and zx. Unlike Cramer's rule,
/// elimination stays accurate when the matrix is nearly of rank one, as on a flat region.
#[inline(always)]
pub(crate) fn solve_symmetric(diagonal: Double3, products: Double3, right: Double3) -> Double3 {
    let Double3 { x: xy, y: yz, z: zx } = products;
    let over_x = 1.0 / diagonal.x;
    let (y_by_x, z_by_x) = (xy * over_x, zx * over_x);
    let over_y = 1.0 / (diagonal.y - y_by_x * xy);
    let yz = yz - z_by_x * xy;
    let z_by_y = yz * over_y;
    let right_y = right.y - y_by_x * right.x;
    let z = (right.z - z_by_x * right.x - z_by_y * right_y) / (diagonal.z - z_by_x * zx - z_by_y * yz);
    let y = right_y * over_y - z_by_y * z;
    Double3::new(right.x * over_x - y_by_x * y - z_by_x * z, y, z)
}

impl Add for Quadric {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self {
            squares: self.squares + other.squares,
            products: self.products + other.products,
            linear: self.linear + other.linear,
            constant: self.constant + other.constant,
        }
    }
}

impl AddAssign for Quadric {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn through(point: Double3, normal: [f64; 3], weight: f64) -> Quadric {
        Quadric::of_plane(Plane::through(point, Double3::from(normal).try_normalize().unwrap()), weight)
    }

    #[test]
    fn three_planes_meet_in_their_corner() {
        let corner = Double3::new(1.0, -2.0, 3.0);
        let sum = through(corner, [1.0, 2.0, 0.0], 1.0)
            + through(corner, [0.0, 1.0, -1.0], 2.0)
            + through(corner, [3.0, 0.0, 1.0], 0.5);
        assert!(sum.minimum_near(Double3::ZERO, 1e-12).distance(corner) < 1e-9);
        let (point, error) = sum.minimum_with_error(Double3::ZERO, 0.1);
        assert!(error > 0.1 && (error - sum.error(point)).abs() < 1e-12);
        assert!((sum.weight() - 3.5).abs() < 1e-12);
    }

    #[test]
    fn one_plane_projects_the_anchor() {
        let quadric = through(Double3::Z, [0.0, 0.0, 1.0], 2.0);
        assert_eq!(quadric.error(Double3::new(5.0, 6.0, 4.0)), 18.0);
        assert!(
            quadric.minimum_near(Double3::new(5.0, 6.0, 4.0), 1e-9).distance([5.0, 6.0, 1.0].into()) < 1e-8
        );
        assert_eq!(Quadric::default().minimum_near(Double3::ONE, 1e-9), Double3::ONE);
    }
}
