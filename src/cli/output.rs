//! Where bytes go. A file appears whole or not at all, and never in the place of an input.

use std::collections::HashSet;
use std::fmt;
use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use anyhow::{Context, Result, bail, ensure};

use super::audience::Audience;
use super::identity::FileId;
use super::input::Input;
use super::progress;

/// Whether an output can be shown on a terminal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Text,
    Binary,
}

/// A destination that has been checked. Make it before the work, so that a bad `-o` fails at once.
pub struct Output {
    /// As the user wrote it.
    path: PathBuf,
    kind: Kind,
    written: AtomicU64,
    force: bool,
    inputs: Arc<HashSet<FileId>>,
    /// The folder of the input that it is made from.
    source: Option<PathBuf>,
    audience: Audience,
}

enum Kind {
    Stdout,
    /// A device or a named pipe, which is written directly.
    Device,
    /// A regular file, with links followed.
    File {
        target: PathBuf,
        replace: bool,
    },
}

impl Output {
    /// `-` is standard output. An existing file needs `force`, and must be none of `inputs`.
    pub fn new(path: &Path, force: bool, inputs: &[&Input]) -> Result<Self> {
        let output =
            Self::sparing(path, force, &Arc::new(inputs.iter().filter_map(|input| input.id()).collect()))?;
        Ok(inputs.iter().rev().fold(output, |output, input| output.made_from(input)))
    }

    /// Like [`Output::new`], for many outputs that share their inputs.
    pub fn sparing(path: &Path, force: bool, inputs: &Arc<HashSet<FileId>>) -> Result<Self> {
        let kind = Kind::of(path, force, inputs).with_context(|| path.display().to_string())?;
        let (path, inputs) = (path.to_owned(), inputs.clone());
        Ok(Self {
            path,
            kind,
            written: AtomicU64::new(0),
            force,
            inputs,
            source: None,
            audience: Audience::default(),
        })
    }

    /// The same, made from `input`. Nobody may read it who may not read that.
    pub fn made_from(self, input: &Input) -> Self {
        let audience = input.metadata().map_or(self.audience, |about| self.audience.within(&about));
        Self { source: input.folder().map(Path::to_owned), audience, ..self }
    }

    /// A further output of the same command.
    pub fn sibling(&self, path: &Path) -> Result<Self> {
        Ok(Self { audience: self.audience, ..Self::sparing(path, self.force, &self.inputs)? })
    }

    /// The folder of the input that it is made from, unless that is a pipe.
    pub fn source(&self) -> Option<&Path> {
        self.source.as_deref()
    }

    /// The path as it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// How many bytes have been written.
    pub fn written(&self) -> u64 {
        self.written.load(Relaxed)
    }

    /// Whether this is a regular file, and no stream or device.
    pub fn is_file(&self) -> bool {
        matches!(self.kind, Kind::File { .. })
    }

    /// Where large temporary data fits: beside a file, since the system's folder may be held in memory.
    pub fn scratch_folder(&self) -> PathBuf {
        match &self.kind {
            Kind::File { target, .. } => folder_of(target).to_owned(),
            _ => std::env::temp_dir(),
        }
    }

    /// Whether this is standard output, where a report would mix with the data.
    pub fn is_stdout(&self) -> bool {
        matches!(self.kind, Kind::Stdout)
    }

    /// Refuses binary for standard output on a terminal. Writing checks it too, but only after the work.
    pub fn accept(&self, content: Content) -> Result<()> {
        refuse_terminal(self.is_stdout() && io::stdout().is_terminal(), content)
            .with_context(|| self.to_string())
    }

    /// Writes finished binary data, such as a `.meshz` or a picture.
    pub fn write_bytes(&self, bytes: &[u8]) -> Result<()> {
        self.write(Content::Binary, |writer| Ok(writer.write_all(bytes)?))
    }

    /// Writes what `fill` produces. If that fails, a file is left as it was.
    pub fn write<T>(
        &self,
        content: Content,
        fill: impl FnOnce(&mut BufWriter<Sink>) -> Result<T>,
    ) -> Result<T> {
        self.accept(content)?;
        let name = || self.to_string();
        match &self.kind {
            Kind::Stdout => self.fill(Target::Stream(&mut io::stdout().lock()), fill),
            Kind::Device => {
                let mut device = File::options().write(true).open(&self.path).with_context(name)?;
                refuse_terminal(device.is_terminal(), content).with_context(name)?;
                self.fill(Target::Stream(&mut device), fill)
            }
            Kind::File { target, replace } => {
                let old = target.metadata().ok();
                let mut temporary =
                    self.audience.create(folder_of(target), old.as_ref()).with_context(name)?;
                let result = progress::spin(&format!("writing {self}"), || {
                    self.fill(Target::File(temporary.file()), fill)
                })?;
                temporary.rename(target, *replace).with_context(name)?;
                Ok(result)
            }
        }
    }

    fn fill<T>(&self, target: Target, fill: impl FnOnce(&mut BufWriter<Sink>) -> Result<T>) -> Result<T> {
        let mut writer = BufWriter::with_capacity(1 << 16, Sink { target, count: &self.written });
        let result = fill(&mut writer).and_then(|result| Ok(writer.flush().map(|()| result)?));
        // When decoding and writing take turns, an error may already be about the input.
        result.map_err(|error| match error.downcast_ref::<meshz::Error>().and_then(meshz::Error::path) {
            Some(_) => error,
            None => error.context(self.to_string()),
        })
    }
}

impl Kind {
    fn of(path: &Path, force: bool, inputs: &HashSet<FileId>) -> Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::Stdout);
        }
        let mut target = path.to_owned();
        match path.metadata() {
            Ok(found) if found.is_dir() => bail!("is a folder; name a file in it"),
            Ok(found) => {
                let id = FileId::of(path);
                let is_input = found.is_file() && id.as_ref().is_some_and(|id| inputs.contains(id));
                ensure!(!is_input, "is also an input, which is never replaced; choose another name");
                // `/dev/stdout` is a link, and leads to a regular file when the shell redirects to one.
                if path.is_symlink() && id.is_some() && id == FileId::of_stream(io::stdout()) {
                    return Ok(Self::Stdout);
                }
                if !found.is_file() {
                    return Ok(Self::Device);
                }
                target = path.canonicalize()?;
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                let folder = folder_of(path);
                ensure!(folder.is_dir(), "there is no folder {}", folder.display());
            }
            Err(error) => return Err(error.into()),
        }
        ensure!(force || fs::symlink_metadata(path).is_err(), "already exists; use --force to replace it");
        Ok(Self::File { target, replace: force })
    }
}

impl fmt::Display for Output {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_stdout() { f.write_str("standard output") } else { self.path.display().fmt(f) }
    }
}

/// An open output, which counts its bytes. It can seek if it [`Output::is_file`].
pub struct Sink<'a, 'b> {
    target: Target<'a>,
    count: &'b AtomicU64,
}

enum Target<'a> {
    Stream(&'a mut dyn Write),
    File(&'a mut File),
}

impl Target<'_> {
    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Stream(stream) => stream,
            Self::File(file) => file,
        }
    }
}

impl Write for Sink<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.target.writer().write(bytes)?;
        self.count.fetch_add(written as u64, Relaxed);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.target.writer().flush()
    }
}

impl Seek for Sink<'_, '_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        match &mut self.target {
            Target::Stream(_) => Err(io::ErrorKind::NotSeekable.into()),
            Target::File(file) => file.seek(to),
        }
    }
}

/// The folder that holds `path`.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn refuse_terminal(is_terminal: bool, content: Content) -> Result<()> {
    ensure!(
        !is_terminal || content == Content::Text,
        "binary data is not written to a terminal; redirect it, or name a file with -o"
    );
    Ok(())
}
