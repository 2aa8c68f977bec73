//! Coders for positions on an integer lattice, one for each level.

pub(crate) mod balanced;
pub(crate) mod cloud;
pub(crate) mod collisions;
pub(crate) mod exceptions;
pub(crate) mod fast;
pub(crate) mod grid;
pub(crate) mod max;
pub(crate) mod octree;
pub(crate) mod quantize;

/// A position on the lattice. Each coordinate is from 0 to 2^30, both included.
pub(crate) type Point = [i32; 3];

/// The highest coordinate of a [`Point`].
pub(crate) const MAX_COORDINATE: i32 = 1 << 30;
