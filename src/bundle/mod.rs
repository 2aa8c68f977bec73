//! Format version 2: a directory, then coded meshes, files and other parts, each with its own checksum.
//!
//! A bundle holds a mesh with the files that it refers to, or a scene. Nothing here knows how a mesh or a scene
//! is coded. `format-spec/bundle.md` has the layout.

mod names;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use names::check_name;
pub use read::{Bundle, BundleInfo, PartInfo, inspect_bundle, is_bundle};
pub use write::bundle;
pub(crate) use write::{Part, write};

use crate::container::BUNDLE_VERSION;

/// The first byte of the directory: what the parts make together.
pub(crate) const HOLDS_MESH: u8 = b'M';
pub(crate) const HOLDS_SCENE: u8 = b'S';

/// How a part's bytes are stored.
const STORED: u8 = 0;
const PACKED: u8 = 1;
const SAME_AS_EARLIER: u8 = 2;

/// A file that belongs to a mesh or a scene, such as a texture.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NamedFile {
    /// A path below the folder of the mesh or scene, with `/` between its parts.
    pub name: String,
    /// The contents.
    pub bytes: Vec<u8>,
}

impl NamedFile {
    /// A file of this name.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), bytes: bytes.into() }
    }
}

/// What a part of a bundle is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PartKind {
    /// A whole `.meshz` of one mesh.
    Mesh = 1,
    /// A file beside a mesh.
    File = 2,
    /// The JSON of a scene.
    Json = 3,
    /// How the other parts of a scene fill its buffer.
    Plan = 4,
    /// Accessors of a scene that are in no coded mesh: animation, matrices, lines.
    Accessors = 5,
    /// An image of a scene.
    Image = 6,
    /// A buffer view of a scene that only an extension can read.
    View = 7,
    /// The indices of a scene's strips and fans.
    Strips = 8,
}

impl PartKind {
    const NAMES: [(Self, &str); 8] = [
        (Self::Mesh, "mesh"),
        (Self::File, "file"),
        (Self::Json, "json"),
        (Self::Plan, "plan"),
        (Self::Accessors, "accessors"),
        (Self::Image, "image"),
        (Self::View, "view"),
        (Self::Strips, "strips"),
    ];

    fn from_id(id: u8) -> Option<Self> {
        Self::NAMES.get(usize::from(id).wrapping_sub(1)).map(|&(kind, _)| kind)
    }

    /// The kind's name in lower case.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize - 1].1
    }
}
