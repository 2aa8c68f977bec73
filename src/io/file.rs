//! The bytes of an input file, mapped or read.

use std::fs::File;
use std::io::Read;
use std::ops::Deref;
use std::path::Path;

use memmap2::Mmap;

use super::{Loaded, Source, read_source};
use crate::error::{Error, Result};

/// The contents of a file or pipe. It dereferences to a slice of bytes.
///
/// # Safety contract
/// A regular file of 1 MiB or more is mapped into memory, so that only the parts in use are resident.
/// Nothing may change or shorten that file while the value lives: the operating system may end the
/// process (`SIGBUS`), and Rust leaves the outcome undefined. Deleting it, or renaming another file over
/// it, does no harm. For a file that others may write to, use [`read_file`](crate::read_file) or [`FileBytes::from_reader`].
#[derive(Debug)]
pub struct FileBytes(Storage);

#[derive(Debug)]
enum Storage {
    Mapped(Mmap, File),
    Read(Vec<u8>),
}

impl FileBytes {
    /// Mapping a smaller file is no faster than reading it.
    const LEAST_MAPPED: u64 = 1 << 20;

    /// Maps the file, or reads it if it is small or cannot be mapped, like a pipe.
    ///
    /// # Errors
    /// [`ErrorKind::Io`](crate::ErrorKind::Io), naming the file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let open = || {
            let file = File::open(&path)?;
            if file.metadata().is_ok_and(|about| about.is_file() && about.len() >= Self::LEAST_MAPPED) {
                // SAFETY: the type's contract forbids changing the file.
                if let Ok(map) = unsafe { Mmap::map(&file) } {
                    return Ok(Self(Storage::Mapped(map, file)));
                }
            }
            Self::from_file(&file)
        };
        open().map_err(|error: Error| error.in_file(&path))
    }

    /// Reads the file without mapping it, so that others may change it meanwhile.
    pub(crate) fn copy_of(path: &Path) -> Result<Self> {
        File::open(path)
            .map_err(Error::from)
            .and_then(|file| Self::from_file(&file))
            .map_err(|error| error.in_file(path))
    }

    fn from_file(file: &File) -> Result<Self> {
        let length = file.metadata().map_or(0, |about| about.len());
        let bytes = Self::from_reader(file)?;
        check_length(file, length).map(|()| bytes)
    }

    /// Reads `reader` to its end.
    ///
    /// # Errors
    /// [`ErrorKind::Io`](crate::ErrorKind::Io) if reading fails.
    pub fn from_reader(mut reader: impl Read) -> Result<Self> {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes)?;
        Ok(Self(Storage::Read(bytes)))
    }

    /// Like [`read`](crate::read) on these bytes, but the pages of a mapped file are given back as soon as
    /// they are parsed. It does not take glTF.
    ///
    /// # Errors
    /// Those of [`read`](crate::read), and [`ErrorKind::Io`](crate::ErrorKind::Io) if the file has shrunk.
    pub fn read_mesh(&self) -> Result<Loaded> {
        let loaded = read_source(Source { bytes: self, release: &|part| self.release(part) });
        // What is cut from the last page of a map reads as zeros, without a fault.
        if let Storage::Mapped(map, file) = &self.0 {
            check_length(file, map.len() as u64)?;
        }
        loaded
    }

    /// The contents of these bytes if they are a gzip file, which may unpack to `limit` bytes.
    ///
    /// # Errors
    /// If it is cut short or damaged, and [`ErrorKind::Limit`](crate::ErrorKind::Limit) if it holds more.
    pub fn gunzip(&self, limit: u64) -> Result<Option<Self>> {
        Ok(super::gzip::unpack(self, limit)?.map(|contents| Self(Storage::Read(contents))))
    }

    /// Lets the system take back the pages under `part`. They come back if they are touched again.
    #[cfg_attr(not(unix), allow(unused_variables))]
    fn release(&self, part: &[u8]) {
        #[cfg(unix)]
        if let Storage::Mapped(map, _) = &self.0 {
            let start = part.as_ptr().addr().wrapping_sub(map.as_ptr().addr());
            if start < map.len() && part.len() <= map.len() - start {
                // SAFETY: the range lies in a shared, read-only map of a file, so the pages read the same
                // afterwards. If the advice is refused they merely stay resident.
                let _ = unsafe {
                    map.unchecked_advise_range(memmap2::UncheckedAdvice::DontNeed, start, part.len())
                };
            }
        }
    }
}

/// Refuses a regular file that is shorter than the `length` it had before it was read.
fn check_length(file: &File, length: u64) -> Result<()> {
    if file.metadata().is_ok_and(|about| about.is_file() && about.len() < length) {
        return Err(std::io::Error::other("the file became shorter while it was being read").into());
    }
    Ok(())
}

impl Deref for FileBytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match &self.0 {
            Storage::Mapped(map, _) => map,
            Storage::Read(bytes) => bytes,
        }
    }
}
