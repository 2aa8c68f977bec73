//! Distances between surfaces.

pub(crate) mod bvh;
pub(crate) mod intersections;
