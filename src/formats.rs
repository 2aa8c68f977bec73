//! Reading and writing a mesh in any format: glTF by way of a [`Scene`], and the others by `io`.

use std::io::Write;

use crate::error::{Error, Result};
use crate::io::{self, Loaded, WriteOptions, Written};
use crate::mesh::{Format, Mesh};
use crate::scene::{Scene, is_gltf};

/// Reads a mesh file of any [`Format`], told apart by content. One that is compressed with gzip may unpack
/// to 4 GiB. A glTF scene is flattened as by
/// [`Scene::to_mesh`]; one that refers to other files needs `read_file` or [`Scene::read`].
///
/// ```
/// let loaded = meshz::read(b"v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n")?;
/// assert_eq!(loaded.mesh.faces.get(0), [0, 1, 2, 3]);
/// assert!(loaded.warnings.is_empty());
/// # Ok::<(), meshz::Error>(())
/// ```
///
/// # Errors
/// A broken or ambiguous file gets an error with the line or byte and the cause. Other formats get
/// [`ErrorKind::Unsupported`](crate::ErrorKind::Unsupported).
pub fn read(bytes: &[u8]) -> Result<Loaded> {
    if is_gltf(bytes) { Scene::read(bytes, no_folder)?.to_mesh() } else { io::read(bytes) }
}

/// Reads a mesh file of any [`Format`], whatever its name. A glTF may refer to files within its folder.
///
/// The file is copied into memory. [`FileBytes`](crate::FileBytes) maps it instead, which takes less.
///
/// # Errors
/// Those of [`FileBytes::open`](crate::FileBytes::open) and [`read`], naming the file.
#[cfg(feature = "files")]
pub fn read_file(path: impl AsRef<std::path::Path>) -> Result<Loaded> {
    let (path, bytes) = (path.as_ref(), io::FileBytes::copy_of(path.as_ref())?);
    let fetch = |name: &str| io::Root::new(path.parent().unwrap_or(path), None)?.read(name);
    let loaded = if is_gltf(&bytes) {
        Scene::read(&bytes, fetch).and_then(|it| it.to_mesh())
    } else {
        bytes.read_mesh()
    };
    loaded.map_err(|error| error.in_file(path))
}

/// Writes `mesh` to `out`, which needs no buffer, and flushes it. A glTF written this way has no textures, since
/// no other file is opened: [`Scene::from_mesh`] takes those in.
///
/// ```
/// use meshz::{Format, Mesh, WriteOptions};
///
/// let mesh = Mesh::new(vec![[0f32, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.1, 0.0]], vec![[0, 1, 2]]);
/// let mut file = Vec::new();
/// meshz::write(&mesh, &mut file, &WriteOptions::new(Format::Obj))?;
/// assert_eq!(file, b"v 0 0 0\nv 1 0 0\nv 0 0.1 0\nf 1 2 3\n");
/// # Ok::<(), meshz::Error>(())
/// ```
///
/// # Errors
/// Those of [`Mesh::check`] and [`WriteOptions::encoding_for`], and [`ErrorKind::Io`](crate::ErrorKind::Io)
/// if `out` fails.
pub fn write(mesh: &Mesh, mut out: impl Write, options: &WriteOptions) -> Result<Written> {
    if !matches!(options.format, Format::Glb | Format::Gltf) {
        return io::write(mesh, out, options);
    }
    options.encoding_for(mesh)?;
    let scene = Scene::from_mesh(mesh, no_folder)?;
    out.write_all(&if options.format == Format::Glb { scene.to_glb()? } else { scene.to_gltf(None)?.0 })?;
    out.flush()?;
    Ok(Written { warnings: scene.warnings, ..Written::default() })
}

fn no_folder(name: &str) -> Result<Vec<u8>> {
    Err(Error::invalid(format!("there is no folder in which to look for {name:?}")))
}
