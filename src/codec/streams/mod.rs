//! The streams of a chunk. Each file has the encoder and the decoder of one.

pub(super) mod columns;
pub(super) mod elements;
pub(super) mod likeness;
pub(super) mod manifold;
pub(super) mod polygons;
pub(super) mod preview;
mod results;
pub(super) mod stitches;
pub(super) mod surgery_log;
pub(super) mod unused;
