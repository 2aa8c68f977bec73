//! Byte and bit I/O and entropy coders. Nothing here knows of meshes.

pub(crate) mod bits;
pub(crate) mod bytes;
pub(crate) mod context;
pub(crate) mod guesses;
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

/// The base-2 logarithm of a positive number to within 0.09, the same on every machine. Encoders weigh
/// their choices with it.
pub(crate) fn rough_log2(x: f64) -> f64 {
    x.to_bits() as f64 / (1u64 << 52) as f64 - 1023.0
}
