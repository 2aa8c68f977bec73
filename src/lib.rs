//! Compress, validate, simplify and inspect 3D meshes without losing their data.
//!
//! [`read`] gives a [`Mesh`] from PLY, OBJ, STL or OFF, and [`write()`] does the reverse. [`compress`] and
//! [`decompress`] go between a mesh and a `.meshz`, which [`inspect`] describes from its header. [`Pieces`] decodes
//! a large file chunk by chunk, and [`LodDecoder`] a progressive one as its bytes arrive. [`validate()`],
//! [`simplify()`] and [`compare()`] work on any mesh.
//!
//! ```
//! let mesh = meshz::read(b"v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n")?.mesh;
//! let file = meshz::compress(&mesh, &meshz::CompressOptions::default())?.bytes;
//! let back = meshz::decompress(&file, &meshz::DecompressOptions::default())?;
//! assert_eq!(back.faces.get(0).len(), 4);
//! # Ok::<(), meshz::Error>(())
//! ```
//!
//! Without default features the library needs no files, threads or terminal. `files` adds reading by path, and
//! `threads` spreads the work over the current rayon pool without changing any result.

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
mod point;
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
