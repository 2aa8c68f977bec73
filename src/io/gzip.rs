//! Files that are compressed with gzip.

use std::io::{self, Read};

use flate2::bufread::GzDecoder;

use super::stl;
use super::text::without_padding;
use crate::error::{Error, ErrorKind, Result};

const MAGIC: &[u8] = b"\x1f\x8b\x08";
pub const DEFAULT_LIMIT: u64 = 4 << 30;

/// The contents of `bytes`, if they are a gzip file. Those may take `limit` bytes.
pub fn unpack(bytes: &[u8], limit: u64) -> Result<Option<Vec<u8>>> {
    if !bytes.starts_with(MAGIC) {
        return Ok(None);
    }
    match unpack_members(bytes, limit) {
        // The header of a binary STL may say anything.
        Err(_) if stl::has_binary_size(bytes) => Ok(None),
        // Each layer could multiply the size by a thousand, and a file can even hold itself.
        Ok(contents) if contents.starts_with(MAGIC) => {
            Err(Error::new(ErrorKind::Unsupported, "this is a gzip file within a gzip file; unpack it first"))
        }
        contents => contents.map(Some),
    }
}

/// Parallel compressors write several members, and tapes add zeros.
fn unpack_members(mut rest: &[u8], limit: u64) -> Result<Vec<u8>> {
    let mut contents = Vec::new();
    while !without_padding(rest).is_empty() {
        let room = limit.saturating_add(1) - contents.len() as u64;
        GzDecoder::new(&mut rest).take(room).read_to_end(&mut contents).map_err(|error| {
            match error.kind() {
                io::ErrorKind::UnexpectedEof => Error::new(ErrorKind::Truncated, "the gzip file ends early"),
                io::ErrorKind::OutOfMemory => error.into(),
                _ => Error::new(ErrorKind::Damaged, format!("the gzip file is damaged: {error}")),
            }
        })?;
        if contents.len() as u64 > limit {
            return Err(Error::new(
                ErrorKind::Limit,
                format!("the gzip file unpacks to more than {limit} bytes"),
            ));
        }
    }
    Ok(contents)
}
