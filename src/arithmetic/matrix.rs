//! Matrices of three rows and columns, and turns as quaternions.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

use super::{Double3, Double4};

/// Three columns.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Matrix3(pub [Double3; 3]);

impl Matrix3 {
    pub const IDENTITY: Self = Self([Double3::new(1.0, 0.0, 0.0), Double3::new(0.0, 1.0, 0.0), Double3::Z]);

    pub fn from_rows(rows: [[f64; 3]; 3]) -> Self {
        Self(rows.map(Double3::from)).transpose()
    }

    #[inline]
    pub fn row(&self, row: usize) -> Double3 {
        self.0.map(|column| column[row]).into()
    }

    #[inline]
    pub fn transpose(&self) -> Self {
        Self(from_fn(|row| self.row(row)))
    }

    pub fn determinant(&self) -> f64 {
        self.0[0].dot(self.0[1].cross(self.0[2]))
    }

    /// The inverse, if it is finite.
    pub fn try_inverse(&self) -> Option<Self> {
        let [a, b, c] = self.0;
        let rows = Self([b.cross(c), c.cross(a), a.cross(b)]) * (1.0 / self.determinant());
        rows.0.iter().all(|row| row.is_finite()).then(|| rows.transpose())
    }

    /// The turn of a quaternion of length 1, whose real part is `w`.
    pub fn from_quaternion(Double4 { x, y, z, w }: Double4) -> Self {
        let twice = |a: f64, b: f64| a * (b + b);
        Self::from_rows([
            [1.0 - (twice(y, y) + twice(z, z)), twice(x, y) - twice(w, z), twice(x, z) + twice(w, y)],
            [twice(x, y) + twice(w, z), 1.0 - (twice(x, x) + twice(z, z)), twice(y, z) - twice(w, x)],
            [twice(x, z) - twice(w, y), twice(y, z) + twice(w, x), 1.0 - (twice(x, x) + twice(y, y))],
        ])
    }

    /// The inverse of [`Matrix3::from_quaternion`].
    ///
    /// Sums of entries give four times the product of any two parts. The diagonal tells which part is large,
    /// and dividing the four products with that one is accurate.
    pub fn to_quaternion(self) -> Double4 {
        let [a, b, c] = self.0;
        let (xy, xz, yz) = (a.y + b.x, a.z + c.x, b.z + c.y);
        let (wx, wy, wz) = (b.z - c.y, c.x - a.z, a.y - b.x);
        let (difference, sum) = (b.y - a.x, b.y + a.x);
        let (large, products) = match (c.z <= 0.0, difference <= 0.0, sum <= 0.0) {
            (true, true, _) => (0, [1.0 - c.z - difference, xy, xz, wx]),
            (true, false, _) => (1, [xy, 1.0 - c.z + difference, yz, wy]),
            (false, _, true) => (2, [xz, yz, 1.0 + c.z - sum, wz]),
            (false, _, false) => (3, [wx, wy, wz, 1.0 + c.z + sum]),
        };
        Double4::from(products) * (0.5 / products[large].sqrt())
    }
}

impl Add for Matrix3 {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self(from_fn(|column| self.0[column] + other.0[column]))
    }
}

impl Sub for Matrix3 {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(from_fn(|column| self.0[column] - other.0[column]))
    }
}

impl Mul<f64> for Matrix3 {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self(self.0.map(|column| column * factor))
    }
}

impl Mul<Double3> for Matrix3 {
    type Output = Double3;
    #[inline]
    fn mul(self, vector: Double3) -> Double3 {
        self.0[0] * vector.x + self.0[1] * vector.y + self.0[2] * vector.z
    }
}

impl Mul for Matrix3 {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self(other.0.map(|column| self * column))
    }
}
