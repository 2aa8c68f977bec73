//! File formats, as the extensions of names tell them.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use meshz::Format;

pub const MESHZ: &str = "meshz";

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
