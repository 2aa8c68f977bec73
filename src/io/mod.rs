//! One reader and one writer for each file format.

mod adapt;
pub(crate) mod cells;
mod collect;
mod comments;
mod convert;
#[cfg(feature = "draco")]
pub(crate) mod drc;
#[cfg(feature = "files")]
mod file;
mod gzip;
mod interop;
pub(crate) mod mtl;
mod obj;
mod off;
mod pieces;
mod ply;
mod references;
mod report;
#[cfg(feature = "files")]
mod root;
mod rounding;
mod sniff;
mod stl;
mod table;
mod text;
mod threemf;
mod warning;

use std::io::Write;

#[cfg(feature = "files")]
pub use file::FileBytes;
pub use pieces::{PieceWriter, Totals};
#[cfg(feature = "files")]
pub use root::Root;
pub use warning::{Warning, WarningKind};

use crate::error::{Error, Result};
use crate::mesh::names;
use crate::mesh::{Encoding, Format, Mesh};
use report::Report;
use sniff::Content;
use text::Cursor;

/// A mesh as it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The mesh.
    pub mesh: Mesh,
    /// What the reader left out or found odd.
    pub warnings: Vec<Warning>,
}

/// The outcome of writing a mesh.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Written {
    /// What the format could not hold, or had to round.
    pub warnings: Vec<Warning>,
    /// Options that would keep more, or let more programs read the file: one line each, which names the
    /// option by its flag.
    pub advice: Vec<String>,
}

/// The kind of file to write.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The format.
    pub format: Format,
    /// Text or binary. With `None`, a mesh that came from this format keeps its encoding; otherwise PLY
    /// and STL are binary. OBJ and OFF are always text.
    pub encoding: Option<Encoding>,
    /// Split polygons into triangles.
    pub triangulate: bool,
    /// Give each vertex one normal, texture coordinate and colour, by copying those that have several.
    pub split_vertices: bool,
    /// Round doubles to single precision, and the colours of a PLY to bytes.
    pub float: bool,
}

impl WriteOptions {
    /// A file of this format.
    pub fn new(format: Format) -> Self {
        Self { format, encoding: None, triangulate: false, split_vertices: false, float: false }
    }

    /// The same in this encoding.
    #[must_use]
    pub fn with_encoding(self, encoding: Encoding) -> Self {
        Self { encoding: Some(encoding), ..self }
    }

    /// The encoding in which `mesh` would be written.
    ///
    /// # Errors
    /// [`ErrorKind::Invalid`](crate::ErrorKind::Invalid) if the format lacks the encoding that was asked for.
    pub fn encoding_for(&self, mesh: &Mesh) -> Result<Encoding> {
        let offered: &[Encoding] = match self.format {
            Format::Ply => &[Encoding::LittleEndian, Encoding::BigEndian, Encoding::Text],
            Format::Stl => &[Encoding::LittleEndian, Encoding::Text],
            Format::Obj | Format::Off | Format::Gltf => &[Encoding::Text],
            Format::Drc | Format::Glb | Format::ThreeMf => &[Encoding::LittleEndian],
        };
        let Some(asked) = self.encoding else {
            let former =
                mesh.origin.filter(|origin| origin.format == self.format).map(|origin| origin.encoding);
            return Ok(former.filter(|former| offered.contains(former)).unwrap_or(offered[0]));
        };
        match self.format {
            _ if offered.contains(&asked) => Ok(asked),
            Format::Stl => Err(Error::invalid("STL has no big-endian form")),
            format if !offered.contains(&Encoding::Text) => {
                Err(Error::invalid(format!("{} is written as little-endian binary only", title(format))))
            }
            format => Err(Error::invalid(format!(
                "{} is written as text only; PLY and STL can be binary",
                title(format)
            ))),
        }
    }
}

/// The format's name in a message.
fn title(format: Format) -> String {
    format.name().to_uppercase()
}

/// The bytes of a file, and whom to tell that a part of them has been parsed.
#[derive(Clone, Copy)]
struct Source<'a> {
    bytes: &'a [u8],
    release: &'a (dyn Fn(&[u8]) + Sync),
}

impl Source<'_> {
    /// Applies `parse` to a block of the text, and releases the block.
    fn parse<'b, R>(&self, block: Cursor<'b>, parse: impl FnOnce(Cursor<'b>) -> R) -> R {
        let result = parse(block);
        (self.release)(block.rest());
        result
    }
}

/// [`read`](crate::read) for every format but glTF.
pub fn read(bytes: &[u8]) -> Result<Loaded> {
    read_source(Source { bytes, release: &|_| {} })
}

fn read_source(source: Source) -> Result<Loaded> {
    if let Some(bytes) = gzip::unpack(source.bytes, gzip::DEFAULT_LIMIT)? {
        (source.release)(source.bytes);
        return read(&bytes);
    }
    let text = || Source { bytes: text::without_padding(source.bytes), ..source };
    match sniff::sniff(source.bytes)? {
        Content::Ply => ply::read(source),
        Content::Obj => obj::read(source),
        Content::Off => off::read(text()),
        Content::TextStl => stl::read_text(text()),
        Content::BinaryStl => stl::read_binary(source),
        #[cfg(feature = "draco")]
        Content::Draco => drc::read(source.bytes),
        Content::Zip => threemf::read(source.bytes),
        Content::Recoded(text) => {
            (source.release)(source.bytes);
            read(&text)
        }
    }
}

/// [`write`](crate::write) for every format but glTF.
pub fn write(mesh: &Mesh, mut out: impl Write, options: &WriteOptions) -> Result<Written> {
    mesh.check()?;
    let encoding = options.encoding_for(mesh)?;
    let mut changes = Vec::new();
    let mesh = adapt::adapt(mesh, options, &mut changes)?;
    let mut report = Report::new(&mesh, options.format, encoding);
    changes.into_iter().for_each(|change| report.warn(change));
    match options.format {
        Format::Ply => ply::write(&mut report, &mut out)?,
        Format::Obj => obj::write(&mut report, &mut out)?,
        Format::Stl => stl::write(&mut report, &mut out)?,
        Format::Off => off::write(&mut report, &mut out)?,
        Format::ThreeMf => threemf::write(&mut report, &mut out)?,
        Format::Glb | Format::Gltf => unreachable!("glTF is written as a scene"),
        #[cfg(feature = "draco")]
        Format::Drc => drc::write(&mut report, &mut out)?,
        #[cfg(not(feature = "draco"))]
        Format::Drc => {
            return Err(Error::new(crate::ErrorKind::Unsupported, "writing DRC needs the feature `draco`"));
        }
    }
    out.flush()?;
    Ok(report.finish())
}
