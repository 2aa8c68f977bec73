//! Data that an extension has compressed already. It is decoded on reading, and the extension is removed.

#[cfg(feature = "draco")]
mod draco;
#[cfg(feature = "meshopt")]
mod meshopt;

use super::document::Scene;
use crate::error::{Error, ErrorKind, Result};

const DRACO: &str = "KHR_draco_mesh_compression";
const MESHOPT: [&str; 2] = ["EXT_meshopt_compression", "KHR_meshopt_compression"];

/// Runs once the buffers are loaded, and before views and accessors are checked.
pub(super) fn unpack(scene: &mut Scene) -> Result<()> {
    let (meshopt, draco) = (cfg!(feature = "meshopt"), cfg!(feature = "draco"));
    let extensions =
        [(MESHOPT[0], "meshopt", meshopt), (MESHOPT[1], "meshopt", meshopt), (DRACO, "draco", draco)];
    for (name, feature, is_built) in extensions {
        for key in ["extensionsUsed", "extensionsRequired"] {
            if !scene.list(key).iter().any(|used| used == name) {
                continue;
            }
            if !is_built {
                let cause = format!("/{key}: {name} needs a meshz built with the feature `{feature}`");
                return Err(Error::new(ErrorKind::Unsupported, cause));
            }
            let others: Vec<_> = scene.list(key).iter().filter(|&used| used != name).cloned().collect();
            match scene.json.as_object_mut() {
                Some(document) if others.is_empty() => drop(document.shift_remove(key)),
                _ => scene.json[key] = others.into(),
            }
        }
    }
    #[cfg(any(feature = "draco", feature = "meshopt"))]
    let mut budget = Budget(scene.most_memory());
    #[cfg(feature = "meshopt")]
    meshopt::unpack(scene, &mut budget)?;
    #[cfg(feature = "draco")]
    draco::unpack(scene, &mut budget)?;
    Ok(())
}

/// The bytes that may still be unpacked. A small file could name one stream over and over.
#[cfg(any(feature = "draco", feature = "meshopt"))]
struct Budget(u64);

#[cfg(any(feature = "draco", feature = "meshopt"))]
impl Budget {
    fn spend(&mut self, bytes: usize, place: &str) -> Result<()> {
        let cause = || format!("{place}: the unpacked data exceeds what buffers of this size allow");
        self.0 = self.0.checked_sub(bytes as u64).ok_or_else(|| Error::new(ErrorKind::Limit, cause()))?;
        Ok(())
    }
}

/// Takes an extension off an object, and with it an `extensions` that is then empty.
#[cfg(any(feature = "draco", feature = "meshopt"))]
fn take_extension(object: &mut serde_json::Value, name: &str) -> Option<serde_json::Value> {
    let extensions = object.get_mut("extensions")?.as_object_mut()?;
    let taken = extensions.shift_remove(name)?;
    if extensions.is_empty() {
        object.as_object_mut()?.shift_remove("extensions");
    }
    Some(taken)
}
