//! Any `.meshz` as a scene.

use crate::bundle::{Bundle, is_bundle};
use crate::codec::decompress;
use crate::error::{Error, Result};
use crate::options::DecompressOptions;
use crate::scene::{Scene, decompress_scene};

impl Scene {
    /// The scene in a `.meshz`. If that holds a mesh, it is the scene of [`Scene::from_mesh`], with the materials
    /// and textures that are bundled with it.
    ///
    /// # Errors
    /// Those of [`decompress`] and [`decompress_scene`].
    pub fn from_meshz(bytes: &[u8], options: &DecompressOptions) -> Result<Self> {
        let bundle = is_bundle(bytes).then(|| Bundle::open(bytes)).transpose()?;
        let (mesh, mesh_name, files) = match &bundle {
            Some(bundle) if bundle.is_scene() => return decompress_scene(bytes, options),
            Some(bundle) => (bundle.mesh()?, bundle.mesh_name(), bundle.files(options)?),
            None => (bytes, "", Vec::new()),
        };
        Self::from_mesh(&decompress(mesh, options)?, |name| {
            let path = resolved(mesh_name, name);
            let file = files.iter().find(|file| file.name.eq_ignore_ascii_case(&path));
            file.map(|file| file.bytes.clone())
                .ok_or_else(|| Error::invalid(format!("{name:?} is not in the .meshz")))
        })
    }
}

/// The path of the file that the one at `from` calls `name`.
fn resolved(from: &str, name: &str) -> String {
    let mut parts: Vec<&str> = from.split('/').collect();
    parts.pop();
    for part in name.split(['/', '\\']) {
        match part {
            "" | "." => {}
            ".." => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}
