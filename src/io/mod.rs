//! One reader and one writer for each file format.

mod basic;
#[cfg(feature = "files")]
mod file;
mod names;
mod references;
mod text;
mod warning;

use std::io::Write;

#[cfg(feature = "files")]
pub use file::{FileBytes, read_file};
pub use warning::{Warning, WarningKind};

use crate::error::{Error, Result};
use crate::mesh::{Encoding, Format, Mesh};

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
}

/// The kind of file to write.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The format.
    pub format: Format,
    /// Text or binary. With `None`, a mesh that came from this format keeps its encoding; otherwise PLY
    /// and STL are binary. OBJ and OFF are always text.
    pub encoding: Option<Encoding>,
}

impl WriteOptions {
    /// A file of this format.
    pub fn new(format: Format) -> Self {
        Self { format, encoding: None }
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
            Format::Obj | Format::Off => &[Encoding::Text],
        };
        let Some(asked) = self.encoding else {
            let former =
                mesh.origin.filter(|origin| origin.format == self.format).map(|origin| origin.encoding);
            return Ok(former.filter(|former| offered.contains(former)).unwrap_or(offered[0]));
        };
        match self.format {
            _ if offered.contains(&asked) => Ok(asked),
            Format::Stl => Err(Error::invalid("STL has no big-endian form")),
            format => Err(Error::invalid(format!(
                "{} is written as text only; PLY and STL can be binary",
                title(format)
            ))),
        }
    }
}

/// The format's name in a message.
fn title(format: Format) -> &'static str {
    match format {
        Format::Ply => "PLY",
        Format::Obj => "OBJ",
        Format::Stl => "STL",
        Format::Off => "OFF",
    }
}

/// The bytes of a file, and whom to tell that a part of them has been parsed.
#[derive(Clone, Copy)]
struct Source<'a> {
    bytes: &'a [u8],
    release: &'a (dyn Fn(&[u8]) + Sync),
}

/// Reads a PLY, OBJ, STL or OFF file, told apart by content.
///
/// ```
/// let loaded = meshz::read(b"v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n")?;
/// assert_eq!(loaded.mesh.faces.get(0), [0, 1, 2, 3]);
/// assert!(loaded.warnings.is_empty());
/// # Ok::<(), meshz::Error>(())
/// ```
///
/// # Errors
/// A broken or ambiguous file gets an error with the line or byte and the cause. Other formats get
/// [`ErrorKind::Unsupported`](crate::ErrorKind::Unsupported).
pub fn read(bytes: &[u8]) -> Result<Loaded> {
    read_source(Source { bytes, release: &|_| {} })
}

fn read_source(source: Source) -> Result<Loaded> {
    basic::read(source.bytes)
}

/// Writes `mesh` to `out`, which needs no buffer, and flushes it.
///
/// ```
/// use meshz::{Format, Mesh, WriteOptions};
///
/// let mesh = Mesh::new(vec![[0f32, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.1, 0.0]], vec![[0, 1, 2]]);
/// let mut file = Vec::new();
/// meshz::write(&mesh, &mut file, &WriteOptions::new(Format::Obj))?;
/// assert_eq!(file, b"v 0 0 0\nv 1 0 0\nv 0 0.1 0\nf 1 2 3\n");
/// # Ok::<(), meshz::Error>(())
/// ```
///
/// # Errors
/// Those of [`Mesh::check`] and [`WriteOptions::encoding_for`], and [`ErrorKind::Io`](crate::ErrorKind::Io)
/// if `out` fails.
pub fn write(mesh: &Mesh, mut out: impl Write, options: &WriteOptions) -> Result<Written> {
    mesh.check()?;
    basic::write(mesh, &mut out, options.format, options.encoding_for(mesh)?)?;
    Ok(Written::default())
}
