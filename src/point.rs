//! The integer positions that every coder works on.

/// A position on the lattice. Each coordinate is from 0 to 2^30, both included.
pub(crate) type Point = [i32; 3];

/// The highest coordinate of a [`Point`].
pub(crate) const MAX_COORDINATE: i32 = 1 << 30;
