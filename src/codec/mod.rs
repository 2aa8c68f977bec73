//! Compression and decompression: the only place that joins the stages.
//!
//! ```text
//! Mesh -> lattice -> partition -> for each chunk: surgery -> surface -> logs -> attributes -> container
//! ```

mod assemble;
mod chunk_attributes;
mod chunks;
mod columns;
mod compress;
mod connectivity_info;
mod decode_chunk;
mod decompress;
mod description;
mod elements;
mod encode_chunk;
mod inspect;
mod lattice;
mod likeness;
mod partition;
mod pieces;
mod polygons;
mod progressive;
mod reorder;
mod schema;
mod sizes;
mod stitches;
mod surface;
mod surgery_log;
mod unused;

pub use compress::{Compressed, compress};
pub use connectivity_info::{ConnectivityInfo, inspect_connectivity};
pub use decompress::decompress;
pub use inspect::{AttributeInfo, ByteCounts, Info, Lod, inspect};
pub use pieces::{Piece, Pieces};
pub use progressive::{DecodedLod, LodDecoder, decompress_lod};
