//! From a mesh to a file.

mod attributes;
mod chunk;
pub(super) mod compress;
mod job;
mod levels;
