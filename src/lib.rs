//! Compress, validate, simplify and inspect 3D meshes without losing their data.

#![warn(missing_docs)]

#[cfg(test)]
extern crate self as meshz;

mod attributes;
mod codec;
mod compare;
mod connectivity;
mod container;
mod cpu;
mod entropy;
mod error;
mod io;
mod measure;
mod mesh;
mod options;
mod parallel;
mod positions;
mod progressive;
mod render;
mod simplify;
#[cfg(test)]
mod testing;
mod topology;
mod twins;
mod validate;

pub use codec::*;
pub use compare::{Comparison, DistanceMap, compare, distance_map};
pub use error::{Error, ErrorKind, Place, Result};
pub use io::*;
pub use mesh::*;
pub use options::*;
#[cfg(feature = "train")]
#[doc(hidden)]
pub use positions::max::training::train_weights;
pub use render::*;
pub use simplify::*;
pub use validate::*;
