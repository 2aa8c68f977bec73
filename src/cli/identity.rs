//! Tells whether two names lead to one file.

use std::path::Path;

/// What all names of one file have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct FileId(#[cfg(unix)] (u64, u64), #[cfg(not(unix))] std::path::PathBuf);

#[cfg(unix)]
impl FileId {
    pub fn of(path: &Path) -> Option<Self> {
        path.metadata().ok().map(Self::new)
    }

    /// The file behind standard input or output.
    pub fn of_stream(stream: impl std::os::fd::AsFd) -> Option<Self> {
        std::fs::File::from(stream.as_fd().try_clone_to_owned().ok()?).metadata().ok().map(Self::new)
    }

    fn new(metadata: std::fs::Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;
        Self((metadata.dev(), metadata.ino()))
    }
}

#[cfg(not(unix))]
impl FileId {
    pub fn of(path: &Path) -> Option<Self> {
        path.canonicalize().ok().map(Self)
    }

    /// The file behind standard input or output, which only Unix tells.
    pub fn of_stream<T>(_stream: T) -> Option<Self> {
        None
    }
}
