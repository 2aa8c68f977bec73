//! The names of file formats, which are also their extensions.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use meshz::Format;

/// Every format but `.meshz`.
pub const FORMATS: &[Format] = &[Format::Ply, Format::Obj, Format::Stl, Format::Off];
pub const MESHZ: &str = "meshz";

pub fn name(format: Format) -> &'static str {
    match format {
        Format::Ply => "ply",
        Format::Obj => "obj",
        Format::Stl => "stl",
        Format::Off => "off",
        _ => "unknown",
    }
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// The format that a file's name promises.
pub fn of_extension(path: &Path) -> Option<Format> {
    FORMATS.iter().copied().find(|&format| has_extension(path, name(format)))
}

/// `name` with one more extension.
pub fn with_added(name: &OsStr, extension: &str) -> OsString {
    [name, OsStr::new(extension)].join(OsStr::new("."))
}
