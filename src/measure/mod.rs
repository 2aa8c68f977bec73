//! Distances between surfaces, and crossings within one.
//!
//! `hausdorff` bounds the largest distance with a `prover`, which shows for one piece after another that
//! the other `surface` is near: by a `cover` of triangles, found on a `walk`, or by cutting the `polygon`.

pub(crate) mod bvh;
mod cover;
pub(crate) mod hausdorff;
pub(crate) mod intersections;
mod polygon;
mod prover;
pub(crate) mod samples;
pub(crate) mod surface;
pub(crate) mod walk;
mod witness;
