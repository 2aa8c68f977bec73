//! From a file to a mesh: whole, piece by piece, or level by level.

mod assemble;
mod attributes;
pub(super) mod buffers;
mod chunk;
mod chunks;
mod climb;
pub(super) mod connectivity_info;
pub(super) mod decompress;
pub(super) mod lods;
pub(super) mod pieces;
#[cfg(test)]
mod tests;
