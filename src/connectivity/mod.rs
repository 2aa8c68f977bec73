//! The single-rate connectivity codecs, one folder each.
//!
//! Every codec has the same three functions:
//!
//! - `encode(&CornerTable) -> Encoded`, for a table with at least one triangle
//! - `decode(&[u8], Counts) -> Result<Decoded, Malformed>`
//! - `symbols(&[u8], Counts) -> Result<Symbols, Malformed>`

pub(crate) mod cut_border;
pub(crate) mod edgebreaker;
pub(crate) mod strip_tree;
mod strips;
pub(crate) mod valence;

use crate::topology::{CornerTable, next, prev};
use crate::walk::Parents;

/// The size of the manifold in a stream. The container stores it, so a codec does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Counts {
    pub vertices: usize,
    pub triangles: usize,
}

/// The order in which a decoder meets the triangles and vertices of the encoder's table.
#[derive(Clone, Debug, Default)]
pub(crate) struct Order {
    /// For each decoded triangle, the corner of the table that becomes its first.
    pub corners: Vec<u32>,
    /// For each decoded vertex, the vertex of the table.
    pub vertices: Vec<u32>,
}

impl Order {
    /// The triangles of `table` as its decoder has them.
    pub fn triangles(&self, table: &CornerTable) -> Vec<[u32; 3]> {
        let mut numbers = vec![0; table.vertex_count];
        (0..).zip(&self.vertices).for_each(|(number, &vertex)| numbers[vertex as usize] = number);
        let triangle =
            |&first: &u32| [first, next(first), prev(first)].map(|c| numbers[table.vertex(c) as usize]);
        self.corners.iter().map(triangle).collect()
    }
}

/// What an encoder gives.
#[derive(Clone, Debug, Default)]
pub(crate) struct Encoded {
    pub bytes: Vec<u8>,
    pub order: Order,
    /// The same as [`Decoded::parents`].
    pub parents: Vec<Parents>,
}

/// What a decoder gives. Whatever its input, it has exactly the announced counts and every index is in
/// range; only a forged stream gives triangles that are not a manifold.
#[derive(Clone, Debug, Default)]
pub(crate) struct Decoded {
    pub triangles: Vec<[u32; 3]>,
    /// For each vertex, in the decoder's numbering.
    pub parents: Vec<Parents>,
}

/// How often a stream has each symbol, by name.
pub(crate) type Symbols = Vec<(String, u64)>;
