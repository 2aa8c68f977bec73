//! The frame of a `.meshz`: a header that lists sections of streams, and checksums over all of it.
//!
//! Nothing here knows how a stream or a record is coded. `format-spec/container.md` has the layout.

mod digest;
mod read;
mod write;

pub(crate) use digest::{Digest, results_record};
pub use read::is_meshz;
pub(crate) use read::{
    Contents, Entry, Record, Stream, Streams, check_length, checked_fields, damaged, header_length,
    read_header,
};
pub(crate) use write::write;

pub(crate) const MAGIC: [u8; 6] = *b"\x89MESHZ";
/// The format version of a lone mesh.
pub(crate) const VERSION: u8 = 1;
/// That of a bundle, which is the newest that this release reads.
pub(crate) const BUNDLE_VERSION: u8 = 2;
const CHECKSUM_SIZE: usize = 8;
/// A reader skips a record or stream that it does not know if its id is at least this, and else refuses the file.
pub(crate) const FIRST_OPTIONAL: u8 = 128;

/// What a stream holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Connectivity = 1,
    Positions = 2,
    Points = 3,
    Exceptions = 4,
    Refinement = 5,
    Surgery = 6,
    Polygons = 7,
    Stitches = 8,
    Attributes = 9,
    Order = 10,
    Elements = 11,
    Preview = 12,
    Seams = 13,
}

impl Kind {
    const NAMES: &[(Self, &str)] = &[
        (Self::Connectivity, "connectivity"),
        (Self::Positions, "positions"),
        (Self::Points, "points"),
        (Self::Exceptions, "exceptions"),
        (Self::Refinement, "refinement"),
        (Self::Surgery, "surgery"),
        (Self::Polygons, "polygons"),
        (Self::Stitches, "stitches"),
        (Self::Attributes, "attributes"),
        (Self::Order, "order"),
        (Self::Elements, "elements"),
        (Self::Preview, "preview"),
        (Self::Seams, "seams"),
    ];

    pub fn from_id(id: u8) -> Option<Self> {
        Self::NAMES.iter().map(|&(kind, _)| kind).find(|&kind| kind as u8 == id)
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize - 1].1
    }
}

/// The size of one chunk at one level of detail.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ChunkSize {
    pub triangles: usize,
    /// The triangles and the vertices of the manifold that surgery made.
    pub surface_triangles: usize,
    pub surface_vertices: usize,
    pub vertices: usize,
    /// How many of the vertices an earlier chunk has too.
    pub repeated_vertices: usize,
    pub faces: usize,
    pub corners: usize,
}

/// The streams of one chunk at one level of detail, ready to be written.
#[derive(Debug, Default)]
pub(crate) struct Section {
    pub size: ChunkSize,
    /// The kind, method and bytes of each.
    pub streams: Vec<(Kind, u8, Vec<u8>)>,
    /// Of what a decoder will make of them.
    pub result: Digest,
}

impl Section {
    pub fn new(size: ChunkSize) -> Self {
        Self { size, ..Self::default() }
    }

    pub fn add(&mut self, kind: Kind, method: u8, bytes: Vec<u8>) {
        self.streams.push((kind, method, bytes));
    }
}
