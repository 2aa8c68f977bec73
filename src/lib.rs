//! Compress, validate, simplify and inspect 3D meshes without losing their data.
//!
//! [`read`] gives a [`Mesh`] from PLY, OBJ, STL, OFF, 3MF, Draco or glTF, and [`write()`] does the reverse. [`compress`] and
//! [`decompress`] go between a mesh and a `.meshz`, which [`inspect`] describes from its header. [`Pieces`] decodes
//! a large file chunk by chunk, and [`LodDecoder`] a progressive one as its bytes arrive. [`validate()`],
//! [`repair()`], [`simplify()`] and [`compare()`] work on any mesh. A glTF file is a [`Scene`], which [`compress_scene`] and
//! [`decompress_glb`] take whole.
//!
//! [`Mesh::from_slices`] makes a mesh of flat arrays, and [`Buffers`] is a mesh in the form that a GPU takes.
//!
//! ```
//! let mesh = meshz::read(b"v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n")?.mesh;
//! let file = meshz::compress(&mesh, &meshz::CompressOptions::default())?.bytes;
//! let back = meshz::decompress(&file, &meshz::DecompressOptions::default())?;
//! assert_eq!(back.faces.get(0).len(), 4);
//! # Ok::<(), meshz::Error>(())
//! ```
//!
//! # Features
//!
//! Without any, the library needs no files, threads or terminal.
//!
//! | feature | adds |
//! |---|---|
//! | `files` | `read_file` and `FileBytes`, which read by path. |
//! | `threads` | Work spread over the current rayon pool. No result changes. |
//! | `render` | `render`, which draws meshes as PNG. |
//! | `draco` | Draco's `.drc` files, and Draco data inside glTF. |
//! | `meshopt` | The data of meshopt compression inside glTF. |
//! | `cli` (default) | All of those, and the `meshz` command. |
//! | `tobj`, `ply-rs` | Conversions between a [`Mesh`] and the types of those crates. |

#![warn(missing_docs, unnameable_types)]
// The rules of `clippy.toml` hold in every module but those that allow them, which no coder may call.
#![cfg_attr(not(test), deny(clippy::disallowed_methods, clippy::disallowed_types))]

#[cfg(test)]
extern crate self as meshz;

mod arithmetic;
mod attributes;
mod buffers;
mod bundle;
mod codec;
#[allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "decides no coded bit")]
mod compare;
mod connectivity;
mod container;
mod cpu;
mod entropy;
mod error;
mod floats;
mod formats;
mod heap;
mod io;
#[allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "decides no coded bit")]
mod measure;
mod mesh;
mod options;
mod order;
mod parallel;
mod point;
mod positions;
mod progressive;
mod quadric;
#[cfg(feature = "render")]
#[allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "decides no coded bit")]
mod render;
#[allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "decides no coded bit")]
mod repair;
mod scene;
#[allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "decides no coded bit")]
mod scene_mesh;
#[allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "decides no coded bit")]
mod simplify;
#[cfg(test)]
mod testing;
mod topology;
mod twins;
#[allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "decides no coded bit")]
mod validate;
#[allow(clippy::disallowed_methods, reason = "decides no coded bit")]
mod verify;
mod walk;
mod welding;

pub use buffers::{Buffers, Group, Indices, Interleaved};
pub use bundle::{Bundle, BundleInfo, NamedFile, PartInfo, PartKind, bundle, inspect_bundle, is_bundle};
pub use codec::decompress_buffers;
pub use codec::{
    AttributeInfo, ByteCounts, Compressed, ConnectivityInfo, DecodedLod, Info, Lod, LodDecoder, Piece,
    Pieces, compress, decompress, decompress_lod, inspect, inspect_connectivity,
};
pub use compare::{Agreement, Comparison, DistanceMap, compare, distance_map};
pub use container::is_meshz;
pub use error::{Error, ErrorKind, Place, Result};
#[cfg(feature = "files")]
pub use formats::read_file;
pub use formats::{read, write};
#[cfg(feature = "files")]
pub use io::{FileBytes, Root};
pub use io::{Loaded, PieceWriter, Totals, Warning, WarningKind, WriteOptions, Written};
pub use mesh::{
    Attribute, Bounds, Domain, Element, Encoding, Faces, Format, Layout, Mesh, Metadata, Origin, Positions,
    Role, ValueType, Values,
};
pub use options::{
    Codec, CompressOptions, DecompressOptions, Distance, Level, Precision, Progress, ProgressiveOptions,
};
#[cfg(feature = "train")]
#[doc(hidden)]
pub use positions::training::train_weights;
#[cfg(feature = "render")]
pub use render::{Mark, Paint, Panel, RenderOptions, render};
pub use repair::{Change, ChangeKind, RepairOptions, Repaired, Separated, repair, separate_vertices};
pub use scene::{
    Accessor, Scene, SceneCounts, SceneInfo, compress_scene, decompress_glb, decompress_scene, is_gltf,
};
pub use simplify::{
    Estimator, Method, Representative, Shortfall, Simplified, SimplifyOptions, Target, simplify,
    simplify_lods,
};
pub use validate::{
    Component, Problem, ProblemKind, Site, Split, StmTests, ValidateOptions, Validation, Welded,
    split_nonmanifold, validate, weld, weld_cracks,
};
pub use verify::{Verdict, verify, verify_scene};

#[cfg(all(doctest, feature = "files"))]
#[doc = include_str!("../docs/buffers.md")]
struct BuffersPage;

#[cfg(all(doctest, feature = "files"))]
#[doc = include_str!("../README.md")]
struct Readme;
