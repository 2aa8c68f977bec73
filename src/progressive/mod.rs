//! Progressive coding of one manifold: a base mesh, and levels that each insert more of its vertices.
//!
//! Both codecs coarsen the mesh in *passes*. A pass removes vertices whose patches share no triangle, and
//! fills each hole in a way that a decoder can recognize. They differ in how they choose the vertices and
//! name the patches, and share all else. `format-spec/layers.md` is the exact description.

mod arithmetic;
mod coarse;
mod conquest;
mod cpm;
mod fine;
mod geometry;
mod hierarchy;
mod patch;
mod refiner;
mod spiral;
#[cfg(test)]
mod tests;
mod votes;

pub(crate) use arithmetic::Products;
pub(crate) use hierarchy::{CodedLevel, Hierarchy};
pub(crate) use patch::corners_around;
pub(crate) use refiner::Refiner;
pub(crate) use spiral::walk;

/// The most passes in all levels together. Each may cost a decoder a walk over the whole mesh.
const MAX_PASSES: usize = 256;

/// Which of the two codecs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Conquest,
    Cpm,
}

/// How much work goes into predicting the codes and the positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Model {
    Plain,
    Learned,
}
