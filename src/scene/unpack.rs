//! Data that an extension has compressed already.

use super::document::Scene;
use crate::error::{Error, ErrorKind, Result};

/// Runs once the buffers are loaded, and before views and accessors are checked.
pub(super) fn unpack(scene: &mut Scene) -> Result<()> {
    let packed = ["KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_meshopt_compression"];
    match packed.iter().find(|&&name| scene.list("extensionsUsed").iter().any(|used| used == name)) {
        Some(name) => Err(Error::new(ErrorKind::Unsupported, format!("/extensionsUsed: {name} is not read"))),
        None => Ok(()),
    }
}
