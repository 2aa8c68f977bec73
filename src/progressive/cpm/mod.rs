//! Compressed progressive meshes (Pajarola and Rossignac, 2000): batches of edge collapses, chosen by
//! their error, and undone by vertex splits.
//!
//! ```text
//!        left              left
//!         |                /  \
//!         s      ---->    s----v      The split of s cuts the mesh open along two of its edges. The
//!         |      split     \  /       triangles between them pass to the new vertex v.
//!       right              right
//! ```
//!
//! An edge collapses onto one of its ends, as in the same authors' Squeeze, so every level is made of
//! vertices of the finest. The triangles that pass to `v` are its patch, and the patches of one batch
//! share no triangle, so its splits do not depend on each other.

mod collapse;
mod split;

pub(super) use collapse::Collapser;
pub(super) use split::Splitter;
