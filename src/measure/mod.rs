//! Distances between surfaces.

pub(crate) mod bvh;
