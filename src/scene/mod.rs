//! A glTF 2.0 scene: its JSON, its accessors, and their way into a bundle and back.
//!
//! ```text
//! GLB or .gltf -> Scene -> tables -> coded meshes, accessors and strips -+
//!                      \-> the JSON as a template ----------------------+-> bundle -> GLB
//! ```

mod accessor;
mod document;
pub(crate) mod json;
mod nodes;
#[allow(dead_code, reason = "for compression")]
pub(crate) mod primitive;
mod read;
#[allow(dead_code, reason = "for compression")]
mod table;
mod template;
mod unpack;
mod uri;
mod write;

pub use accessor::Accessor;
pub use document::Scene;
pub use read::is_gltf;
