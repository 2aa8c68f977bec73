//! Coders for positions on an integer lattice, one for each level.

pub(crate) mod fast;

/// A position on the lattice. Each coordinate is from 0 to 2^30, both included.
pub(crate) type Point = [i32; 3];
