//! Where meshes come from: a file or standard input, in any format.

use std::fmt;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use meshz::{FileBytes, Mesh, Warning};

use super::args::Settings;
use super::identity::FileId;
use super::{progress, report};

/// A path from the command line, where `-` is standard input.
#[derive(Clone, Debug)]
pub struct Input(PathBuf);

impl<P: Into<std::ffi::OsString>> From<P> for Input {
    fn from(path: P) -> Self {
        Self(path.into().into())
    }
}

impl Input {
    pub fn is_stdin(&self) -> bool {
        self.0 == Path::new("-")
    }

    /// Whether this is standard input, another pipe or a device: nothing that an output can be named after.
    pub fn is_stream(&self) -> bool {
        let is_stdin_link =
            || self.0.is_symlink() && self.id().is_some_and(|id| Some(id) == FileId::of_stream(io::stdin()));
        self.is_stdin()
            || self.0.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
            || is_stdin_link()
    }

    /// The value of `-o`. Without one, input from a pipe goes to standard output.
    pub fn output_or_stdout<'a>(&self, output: Option<&'a Path>) -> Result<&'a Path> {
        ensure!(output.is_some() || self.is_stream(), "{self}: name the output with -o");
        Ok(output.unwrap_or(Path::new("-")))
    }

    /// The name in messages.
    pub fn name(&self) -> &Path {
        if self.is_stdin() { Path::new("standard input") } else { &self.0 }
    }

    pub fn id(&self) -> Option<FileId> {
        if self.is_stdin() { FileId::of_stream(io::stdin()) } else { FileId::of(&self.0) }
    }

    /// All of the input. A pipe can be read only once.
    pub fn bytes(&self) -> Result<FileBytes> {
        self.check()?;
        let bytes = if self.is_stdin() {
            FileBytes::from_reader(io::stdin().lock())
        } else {
            FileBytes::open(&self.0)
        };
        bytes.map_err(|error| self.blame(error))
    }

    fn check(&self) -> Result<()> {
        if self.is_stdin() {
            ensure!(!io::stdin().is_terminal(), "standard input is a terminal; name a file, or pipe one in");
        } else {
            ensure!(!self.0.is_dir(), "{self}: is a folder, not a mesh");
        }
        Ok(())
    }

    /// Reads a PLY, OBJ, STL, OFF or `.meshz`, and reports what the reader left out.
    pub fn load(&self, settings: &Settings) -> Result<Mesh> {
        let (mesh, warnings) = self.parse(&self.bytes()?, settings)?;
        warnings.iter().for_each(|warning| self.warn(warning));
        Ok(mesh)
    }

    /// The mesh in this input's `bytes`, and the warnings, which are left to the caller.
    pub fn parse(&self, bytes: &FileBytes, _settings: &Settings) -> Result<(Mesh, Vec<Warning>)> {
        let loaded = progress::spin(&format!("reading {self}"), || bytes.read_mesh());
        loaded.map(|loaded| (loaded.mesh, loaded.warnings)).map_err(|error| self.blame(error))
    }

    /// Names this input in an error of the library.
    pub fn blame(&self, error: meshz::Error) -> anyhow::Error {
        error.in_file(self.name()).into()
    }

    pub fn warn(&self, text: impl fmt::Display) {
        report::warn(format_args!("{self}: {text}"));
    }
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name().display().fmt(f)
    }
}
