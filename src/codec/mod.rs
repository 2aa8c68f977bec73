//! Compression and decompression: the only place that joins the stages.
//!
//! ```text
//! Mesh -> lattice -> partition -> for each chunk: surgery -> manifold -> logs -> attributes -> container
//! ```

mod decode;
mod encode;
mod header;
mod partition;
mod reorder;
mod streams;

pub use decode::buffers::decompress_buffers;
pub use decode::connectivity_info::{ConnectivityInfo, inspect_connectivity};
pub use decode::decompress::decompress;
pub use decode::lods::{DecodedLod, LodDecoder, decompress_lod};
pub use decode::pieces::{Piece, Pieces};
pub use encode::compress::{Compressed, compress};
pub(crate) use header::ids::default_codec;
pub use header::inspect::{AttributeInfo, ByteCounts, Info, Lod, inspect};
