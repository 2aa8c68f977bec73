//! The library's one error type.

use std::fmt;
use std::path::{Path, PathBuf};

/// The result of every fallible function of this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input breaks the rules of its format.
    Malformed,
    /// The input ends before all that it announces.
    Truncated,
    /// A checksum does not match.
    Damaged,
    /// The input may be valid, but needs something that this release lacks.
    Unsupported,
    /// The input exceeds a documented limit.
    Limit,
    /// An option or a [`Mesh`](crate::Mesh) from the caller cannot be used.
    Invalid,
    /// The operating system refused a read or a write.
    Io,
    /// The caller has asked for the work to stop, with [`Progress::cancel`](crate::Progress::cancel).
    Cancelled,
}

/// Where in the input an [`Error`] arose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// A line of text, counted from 1.
    Line(u64),
    /// An offset, counted from 0.
    Byte(u64),
}

/// What went wrong and where. It prints as `part.obj:8: face uses vertex 5, but the file has 4`.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    cause: String,
    place: Option<Place>,
    path: Option<PathBuf>,
    io: Option<std::io::Error>,
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, cause: cause.into(), place: None, path: None, io: None }))
    }

    #[cold]
    pub(crate) fn malformed(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Malformed, cause)
    }

    #[cold]
    pub(crate) fn invalid(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, cause)
    }

    /// The error for a `.meshz` that uses `what`, which a later release may define.
    #[cold]
    pub(crate) fn unsupported(what: impl fmt::Display) -> Self {
        Self::new(
            ErrorKind::Unsupported,
            format!("the file has {what}, which this release does not know: upgrade meshz"),
        )
    }

    /// The error for data that is too large to decode. `what` ends in a verb, such as "the files take".
    #[cold]
    pub(crate) fn over_memory_limit(what: &str, bytes: u64, limit: u64) -> Self {
        Self::new(
            ErrorKind::Limit,
            format!("{what} {bytes} bytes, which is above the memory limit of {limit}"),
        )
    }

    /// Moves an error about a part of a bundle, whose offsets count from the part's `start`, to the whole file.
    pub(crate) fn in_part(mut self, start: Place) -> Self {
        self.0.place = match (self.0.place, start) {
            (Some(Place::Byte(offset)), Place::Byte(start)) => {
                Some(Place::Byte(start.saturating_add(offset)))
            }
            _ => Some(start),
        };
        self
    }

    /// Says in front of the cause what was being done or read.
    pub(crate) fn within(mut self, context: impl fmt::Display) -> Self {
        self.0.cause = format!("{context}: {}", self.0.cause);
        self
    }

    /// Sets the place, unless a more exact one is known already.
    pub(crate) fn at(mut self, place: Place) -> Self {
        self.0.place.get_or_insert(place);
        self
    }

    /// Names the file that the error is about, unless it has one.
    #[must_use]
    pub fn in_file(mut self, path: impl AsRef<Path>) -> Self {
        self.0.path.get_or_insert_with(|| path.as_ref().to_owned());
        self
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The line or byte of the input, if one is to blame.
    pub fn place(&self) -> Option<Place> {
        self.0.place
    }

    /// The file, if the input came from one.
    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// The operating system's error behind [`ErrorKind::Io`].
    pub fn io_error(&self) -> Option<&std::io::Error> {
        self.0.io.as_ref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.path().map(Path::display), self.place()) {
            (Some(path), Some(Place::Line(line))) => write!(f, "{path}:{line}: ")?,
            (Some(path), Some(Place::Byte(byte))) => write!(f, "{path}: byte {byte}: ")?,
            (Some(path), None) => write!(f, "{path}: ")?,
            (None, Some(Place::Line(line))) => write!(f, "line {line}: ")?,
            (None, Some(Place::Byte(byte))) => write!(f, "byte {byte}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.0.cause)
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(io: std::io::Error) -> Self {
        let mut error = Self::new(ErrorKind::Io, io.to_string());
        error.0.io = Some(io);
        error
    }
}

/// Why a stream of a `.meshz` cannot be decoded. The caller, who knows where the stream lies, turns
/// it into an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Malformed(pub &'static str);

/// Refuses a stream for `cause` unless `condition` holds.
#[inline]
pub(crate) fn require(condition: bool, cause: &'static str) -> Result<(), Malformed> {
    if condition { Ok(()) } else { Err(Malformed(cause)) }
}

impl From<Malformed> for Error {
    fn from(Malformed(cause): Malformed) -> Self {
        Self::malformed(cause)
    }
}
