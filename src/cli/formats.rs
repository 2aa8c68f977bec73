//! File formats, as the extensions of names tell them.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::path::Path;

use meshz::Format;

pub const MESHZ: &str = "meshz";

/// The extensions of formats that meshz does not write: meshes, scenes, CAD, point clouds and archives.
const FOREIGN: &str = "3dm 3ds 3dxml abc ac amf blend bvh c4d dae dwg dxf fbx iv lwo ma max mb md2 md3 mdl mesh msh \
    mtl smd skp splat spz u3d usd usda usdc usdz vox vrm vrml vtk vtp vtu wrl x x3d x3db \
    brep f3d iges igs ifc ipt jt sat scad sldprt step stp x_t gcode e57 las laz pcd pts ptx xyz \
    7z bz2 gz rar tar tgz xz zip zst jpeg jpg pdf png svg";

/// The extension of a name that promises one of those.
pub fn foreign_extension(path: &Path) -> Option<&'static str> {
    FOREIGN
        .split_whitespace()
        .find(|extension| has_extension(path, extension))
        .filter(|_| of_extension(path).is_none())
}

/// The name without the `.gz` after that of a mesh.
pub fn without_gzip(path: &Path) -> Cow<'_, Path> {
    let inner = path.with_extension("");
    if has_extension(path, "gz") && of_extension(&inner).is_some() { inner.into() } else { path.into() }
}

/// Whether `-r` takes this file for an original. A gzip file beside its own contents would need the same output.
pub fn is_original(path: &Path) -> bool {
    let inner = without_gzip(path);
    of_extension(&inner).is_some() && (inner == path || !inner.exists())
}

/// The name of the `.meshz` of an original.
pub fn packed_name(original: &OsStr) -> OsString {
    with_added(without_gzip(original.as_ref()).as_os_str(), MESHZ)
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// The format that a file's name promises.
pub fn of_extension(path: &Path) -> Option<Format> {
    Format::ALL.iter().copied().find(|&format| has_extension(path, format.name()))
}

/// `name` with one more extension.
pub fn with_added(name: &OsStr, extension: &str) -> OsString {
    [name, OsStr::new(extension)].join(OsStr::new("."))
}
