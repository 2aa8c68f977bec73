//! Follows the references of a file, but only within one folder.

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// The folder that references may not leave, and the folder that they start from.
#[derive(Clone, Debug)]
pub struct Root {
    folder: PathBuf,
    /// With its links resolved.
    limit: PathBuf,
}

impl Root {
    /// References start from `folder`, and stay within it, or within `root` if that is given.
    ///
    /// # Errors
    /// [`ErrorKind::Io`](crate::ErrorKind::Io) if the folder is not there.
    pub fn new(folder: &Path, root: Option<&Path>) -> Result<Self> {
        let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        let limit = root.unwrap_or(folder);
        let limit = limit.canonicalize().map_err(|error| Error::from(error).in_file(limit))?;
        Ok(Self { folder: folder.to_owned(), limit })
    }

    /// The contents of the file that `name` refers to. A backslash counts as `/`.
    ///
    /// # Errors
    /// If `name` is a URL, leads outside the root by itself or through a link, or names no regular file.
    pub fn read(&self, name: &str) -> Result<Vec<u8>> {
        if name.contains("://") {
            return Err(Error::invalid(format!("{name:?} is a URL, which meshz never fetches")));
        }
        let unreadable = |error| Error::from(error).within(format_args!("cannot read {name:?}"));
        let path = self.folder.join(name.replace('\\', "/")).canonicalize().map_err(unreadable)?;
        if !path.starts_with(&self.limit) {
            let limit = self.limit.display();
            return Err(Error::invalid(format!("{name:?} lies outside {limit}; a wider --root allows it")));
        }
        // A pipe or a device might never end.
        if !path.is_file() {
            return Err(Error::invalid(format!("{name:?} is not a regular file")));
        }
        fs::read(path).map_err(unreadable)
    }
}
