//! What the header says of a file.

use std::io::Read;

use super::description::Description;
use super::lattice::Lattice;
use super::ledger::{self, Account};
use super::sizes::{decoded_size, total_size};
use crate::container::{self, ChunkSize, Contents, Entry, Kind};
use crate::error::Result;
use crate::mesh::{Attribute, Bounds, Domain, Metadata, Origin, ValueType};
use crate::options::{Codec, Level};

/// What the header of a `.meshz` file says.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Info {
    /// The version of the file format.
    pub format_version: u32,
    /// The connectivity codec.
    pub codec: Codec,
    /// The level that was asked for.
    pub level: Level,
    /// The kind of file that was compressed.
    pub origin: Option<Origin>,
    /// The number of vertices.
    pub vertices: usize,
    /// The number of faces.
    pub faces: usize,
    /// The number of triangles that the faces split into.
    pub triangles: usize,
    /// The box around the finite coordinates before compression.
    pub bounds: Bounds,
    /// The attributes of vertices, corners and faces.
    pub attributes: Vec<AttributeInfo>,
    /// The mesh's metadata.
    pub metadata: Vec<Metadata>,
    /// Whether vertices and faces come back in their original order.
    pub keeps_order: bool,
    /// The bits of the grid, if it was chosen by them.
    pub bits: Option<u32>,
    /// The step of the grid, unless positions are exact.
    pub step: Option<f64>,
    /// No vertex has moved further than this.
    pub max_error: f64,
    /// The most vertices on the cut-border, for the codec that has one.
    pub max_cut_border: Option<usize>,
    /// The most parts of the cut-border, for the codec that has one.
    pub max_parts: Option<usize>,
    /// The number of independently coded chunks.
    pub chunks: usize,
    /// The bytes that the decoded mesh takes, as [`memory_limit`](crate::DecompressOptions::memory_limit) counts them.
    pub decoded_size: u64,
    /// Where the file's bytes go.
    pub bytes: ByteCounts,
    /// The levels of detail, coarsest first. A single-rate file has one.
    pub lods: Vec<Lod>,
}

/// One attribute of a compressed mesh.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct AttributeInfo {
    /// Its name.
    pub name: String,
    /// What it is attached to.
    pub domain: Domain,
    /// The type of its values.
    pub value_type: ValueType,
    /// The values in a row.
    pub width: usize,
    /// The bytes that it takes in the file. Files of release 1.0 do not say.
    pub bytes: Option<u64>,
    /// The bits that it was rounded to, if it was and the file says so.
    pub bits: Option<u32>,
    /// No value has moved further than this, beyond the rounding to its type; 0 if all are exact. For
    /// normals and tangents it is the distance between unit vectors. Files of release 1.0 do not say.
    pub max_error: Option<f64>,
}

// The error is never NaN.
impl Eq for AttributeInfo {}

impl AttributeInfo {
    fn of(attribute: &Attribute, account: Option<Account>) -> Self {
        Self {
            name: attribute.name.clone(),
            domain: attribute.domain,
            value_type: attribute.values.value_type(),
            width: attribute.width,
            bytes: account.map(|account| account.bytes),
            bits: account.and_then(|account| Some(account.rounding?.0)),
            max_error: account.map(|account| account.rounding.map_or(0.0, |(_, error)| error)),
        }
    }
}

/// The bytes of a file by what they hold. The five parts add up to `total`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ByteCounts {
    /// The length that the file should have.
    pub total: u64,
    /// The header, with the stream table, checksums and metadata.
    pub header: u64,
    /// Triangles, and how they join into polygons.
    pub connectivity: u64,
    /// Positions.
    pub positions: u64,
    /// Attributes and elements.
    pub attributes: u64,
    /// The log of the surgery, the stitches between chunks, and the original order.
    pub other: u64,
}

/// One level of detail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lod {
    /// Its vertices.
    pub vertices: usize,
    /// Its triangles.
    pub triangles: usize,
    /// How many bytes from the start of the file it needs.
    pub end_byte: u64,
}

/// Reads the header of a `.meshz` file, and nothing after it.
///
/// ```
/// let mesh = meshz::Mesh::new(vec![[0.0f32; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], vec![[0, 1, 2]]);
/// let file = meshz::compress(&mesh, &Default::default())?.bytes;
/// let info = meshz::inspect(&file[..])?;
/// assert_eq!((info.vertices, info.faces, info.bytes.total), (3, 1, file.len() as u64));
/// # Ok::<(), meshz::Error>(())
/// ```
///
/// # Errors
/// If the header cannot be read, or is cut short, damaged, invalid or newer than this release.
pub fn inspect(input: impl Read) -> Result<Info> {
    let contents = Contents::read(&container::read_header(input)?)?;
    let description = Description::read(&contents)?;
    let total = total_size(contents.finest())?;
    let (bits, step) = match description.lattice {
        Lattice::Grid { grid, bits } => (bits, Some(grid.step)),
        Lattice::Exact(_) => (None, None),
    };
    let border = (description.codec == Codec::CutBorder).then_some(description.border);
    let (vertices, faces, attributes) = match &description.welding {
        Some(welding) => (
            welding.vertices,
            total.faces.saturating_sub(welding.loose),
            welding.templates(&description.schema.attributes),
        ),
        None => (total.vertices, total.faces, description.schema.attributes.clone()),
    };
    let accounts = ledger::read(&contents.records, description.schema.attributes.len()).ok().flatten();
    let attribute = |(place, attribute): (usize, &Attribute)| {
        AttributeInfo::of(attribute, accounts.as_ref().map(|accounts| accounts[place]))
    };
    let lod = |(layer, entries): (usize, &Vec<Entry>)| {
        let ChunkSize { vertices: own, triangles, .. } = total_size(entries)?;
        let vertices = if layer + 1 == contents.layers.len() { vertices } else { own };
        Ok(Lod { vertices, triangles, end_byte: contents.end_of(layer) })
    };
    Ok(Info {
        format_version: contents.version.into(),
        codec: description.codec,
        level: description.level,
        origin: description.origin,
        vertices,
        faces,
        triangles: total.triangles,
        bounds: description.bounds,
        attributes: attributes.iter().enumerate().map(attribute).collect(),
        metadata: description.schema.metadata.clone(),
        keeps_order: description.keeps_order,
        bits,
        step,
        max_error: description.max_error,
        max_cut_border: border.map(|border| border.vertices),
        max_parts: border.map(|border| border.parts),
        chunks: contents.finest().len(),
        decoded_size: decoded_size(&contents, &description)?,
        bytes: byte_counts(&contents),
        lods: contents.layers.iter().enumerate().map(lod).collect::<Result<_>>()?,
    })
}

fn byte_counts(contents: &Contents) -> ByteCounts {
    let total = contents.end_of(contents.layers.len() - 1);
    let mut counts = ByteCounts { total, header: contents.header_length, ..ByteCounts::default() };
    for &(kind, _, length) in contents.layers.iter().flatten().flat_map(|entry| &entry.streams) {
        *match kind {
            Some(Kind::Connectivity | Kind::Polygons) => &mut counts.connectivity,
            Some(Kind::Positions | Kind::Points | Kind::Exceptions | Kind::Refinement) => {
                &mut counts.positions
            }
            Some(Kind::Attributes | Kind::Seams | Kind::Elements | Kind::Preview) => &mut counts.attributes,
            Some(Kind::Surgery | Kind::Stitches | Kind::Order) | None => &mut counts.other,
        } += length;
    }
    counts
}
