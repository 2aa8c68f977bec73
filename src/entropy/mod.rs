//! Byte and bit I/O and entropy coders. Nothing here knows of meshes.

pub(crate) mod bits;
pub(crate) mod bytes;
pub(crate) mod huffman;
pub(crate) mod learned;
pub(crate) mod models;
pub(crate) mod range;
pub(crate) mod rans;
pub(crate) mod tables;
pub(crate) mod tans;

/// Interleaves signed numbers as 0, -1, 1, -2, ... so that small ones stay small.
#[inline(always)]
pub(crate) fn zigzag(value: i32) -> u32 {
    ((value << 1) ^ (value >> 31)) as u32
}

/// The inverse of [`zigzag`].
#[inline(always)]
pub(crate) fn unzigzag(code: u32) -> i32 {
    (code >> 1) as i32 ^ -((code & 1) as i32)
}
