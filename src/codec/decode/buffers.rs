//! From a file to what a GPU takes.

use super::decompress::decompress;
use crate::buffers::Buffers;
use crate::error::Result;
use crate::options::DecompressOptions;

/// Decodes a `.meshz` file to [`Buffers`].
///
/// # Errors
/// Those of [`decompress()`]. [`DecompressOptions::memory_limit`] holds for the split vertices too.
pub fn decompress_buffers(bytes: &[u8], options: &DecompressOptions) -> Result<Buffers> {
    Buffers::of_checked(decompress(bytes, options)?, options.memory_limit)
}
