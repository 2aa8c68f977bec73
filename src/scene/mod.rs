//! A glTF 2.0 scene: its JSON, its accessors, and their way into a bundle and back.
//!
//! ```text
//! GLB or .gltf -> Scene -> tables -> coded meshes, accessors and strips -+
//!                      \-> the JSON as a template ----------------------+-> bundle -> GLB
//! ```

mod accessor;
mod coded;
mod counts;
mod decode;
mod document;
mod encode;
pub(crate) mod json;
mod nodes;
pub(crate) mod primitive;
mod read;
mod table;
mod template;
mod unpack;
mod uri;
mod write;

pub use accessor::Accessor;
pub use coded::summary::SceneInfo;
pub use counts::SceneCounts;
pub(crate) use decode::grid_steps;
pub use decode::{decompress_glb, decompress_scene};
pub use document::Scene;
pub use encode::compress_scene;
pub use read::is_gltf;
