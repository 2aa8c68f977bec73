//! Vectors of two, three and four doubles. Every sum runs from the first component to the last.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, DivAssign, Index, Mul, MulAssign, Neg, Sub, SubAssign};

/// An operator between two vectors, component by component, and between a vector and a number.
macro_rules! operator {
    ($name:ident [$($part:ident)*] $operator:ident $method:ident $assigning:ident $assign:ident) => {
        impl $operator for $name {
            type Output = Self;
            #[inline]
            fn $method(self, other: Self) -> Self {
                Self { $($part: self.$part.$method(other.$part)),* }
            }
        }

        impl $operator<f64> for $name {
            type Output = Self;
            #[inline]
            fn $method(self, number: f64) -> Self {
                Self { $($part: self.$part.$method(number)),* }
            }
        }

        impl<T> $assigning<T> for $name where Self: $operator<T, Output = Self> {
            #[inline]
            fn $assign(&mut self, other: T) {
                *self = (*self).$method(other);
            }
        }
    };
}

macro_rules! vector {
    ($name:ident, $count:literal, $first:ident $($rest:ident)*) => {
        vector!($name, $count, [$first $($rest)*], $first $($rest)*);
    };
    ($name:ident, $count:literal, [$($part:ident)*], $first:ident $($rest:ident)*) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq)]
        pub(crate) struct $name {
            $(pub $part: f64),*
        }

        #[allow(dead_code, reason = "not every width needs every method")]
        impl $name {
            pub const ZERO: Self = Self { $($part: 0.0),* };
            pub const ONE: Self = Self { $($part: 1.0),* };

            #[inline]
            pub const fn new($($part: f64),*) -> Self {
                Self { $($part),* }
            }

            #[inline]
            pub fn to_array(self) -> [f64; $count] {
                [$(self.$part),*]
            }

            #[inline]
            pub fn map(self, change: impl Fn(f64) -> f64) -> Self {
                Self { $($part: change(self.$part)),* }
            }

            #[inline]
            pub fn abs(self) -> Self {
                self.map(f64::abs)
            }

            #[inline]
            pub fn is_finite(self) -> bool {
                $(self.$part.is_finite())&&*
            }

            #[inline]
            pub fn element_sum(self) -> f64 {
                self.$first $(+ self.$rest)*
            }

            /// The largest component. A NaN hides those before it.
            #[inline]
            pub fn max_element(self) -> f64 {
                let most = self.$first;
                $(let most = if most > self.$rest { most } else { self.$rest };)*
                most
            }

            /// The place of the first of the largest components.
            #[inline]
            pub fn max_position(self) -> usize {
                (1..$count).fold(0, |best, place| if self[place] > self[best] { place } else { best })
            }

            #[inline]
            pub fn dot(self, other: Self) -> f64 {
                (self * other).element_sum()
            }

            #[inline]
            pub fn length_squared(self) -> f64 {
                self.dot(self)
            }

            #[inline]
            pub fn length(self) -> f64 {
                self.length_squared().sqrt()
            }

            #[inline]
            pub fn distance_squared(self, other: Self) -> f64 {
                (self - other).length_squared()
            }

            #[inline]
            pub fn distance(self, other: Self) -> f64 {
                (self - other).length()
            }

            /// The vector times the inverse of its length, unless that is 0 or not finite.
            #[inline]
            pub fn try_normalize(self) -> Option<Self> {
                let inverse = 1.0 / self.length();
                (inverse.is_finite() && inverse > 0.0).then(|| self * inverse)
            }
        }

        impl From<[f64; $count]> for $name {
            #[inline]
            fn from([$($part),*]: [f64; $count]) -> Self {
                Self { $($part),* }
            }
        }

        impl Index<usize> for $name {
            type Output = f64;
            #[inline]
            fn index(&self, place: usize) -> &f64 {
                [$(&self.$part),*][place]
            }
        }

        impl Neg for $name {
            type Output = Self;
            #[inline]
            fn neg(self) -> Self {
                self.map(f64::neg)
            }
        }

        impl Sum for $name {
            #[inline]
            fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
                terms.fold(Self::ZERO, Self::add)
            }
        }

        operator!($name [$($part)*] Add add AddAssign add_assign);
        operator!($name [$($part)*] Sub sub SubAssign sub_assign);
        operator!($name [$($part)*] Mul mul MulAssign mul_assign);
        operator!($name [$($part)*] Div div DivAssign div_assign);
    };
}

vector!(Double2, 2, x y);
vector!(Double3, 3, x y z);
vector!(Double4, 4, x y z w);

impl Double2 {
    pub const X: Self = Self::new(1.0, 0.0);

    /// The product of the two as complex numbers.
    #[inline]
    pub fn rotate(self, other: Self) -> Self {
        Self::new(self.x * other.x - self.y * other.y, self.y * other.x + self.x * other.y)
    }

    /// Twice the signed area between the two.
    #[inline]
    pub fn perp_dot(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    #[inline]
    pub fn extend(self, z: f64) -> Double3 {
        Double3::new(self.x, self.y, z)
    }
}

impl Double3 {
    pub const Z: Self = Self::new(0.0, 0.0, 1.0);

    #[inline]
    pub fn cross(self, other: Self) -> Self {
        Self::new(
            self.y * other.z - self.z * other.y,
            self.z * other.x - self.x * other.z,
            self.x * other.y - self.y * other.x,
        )
    }

    /// Two unit vectors that are square to this one, which has length 1, and to each other (Duff and others,
    /// "Building an orthonormal basis, revisited", 2017).
    pub fn square_pair(self) -> (Self, Self) {
        let Self { x, y, z } = self;
        let side = z.signum();
        let scale = -1.0 / (side + z);
        let mixed = x * y * scale;
        (
            Self::new(1.0 + side * x * x * scale, side * mixed, -side * x),
            Self::new(mixed, side + y * y * scale, -y),
        )
    }

    #[inline]
    pub fn truncate(self) -> Double2 {
        Double2::new(self.x, self.y)
    }

    #[inline]
    pub fn extend(self, w: f64) -> Double4 {
        Double4::new(self.x, self.y, self.z, w)
    }
}

impl Double4 {
    #[inline]
    pub fn truncate(self) -> Double3 {
        Double3::new(self.x, self.y, self.z)
    }
}
