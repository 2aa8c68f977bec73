//! Where meshes come from: a file or standard input, in any format.

use std::ffi::{OsStr, OsString};
use std::fmt;
use std::fs::File;
use std::io::{self, BufRead, BufReader, IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use meshz::{DecompressOptions, ErrorKind, FileBytes, Info, Mesh, Progress, Warning, WarningKind};

use super::args::Settings;
use super::identity::FileId;
use super::{progress, report};

/// A path from the command line, where `-` is standard input.
#[derive(Clone, Debug)]
pub struct Input(PathBuf);

impl<P: Into<OsString>> From<P> for Input {
    fn from(path: P) -> Self {
        Self(path.into().into())
    }
}

impl Input {
    pub fn is_stdin(&self) -> bool {
        self.0 == Path::new("-")
    }

    pub fn is_folder(&self) -> bool {
        !self.is_stdin() && self.0.is_dir()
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

    /// The last part of the path.
    pub fn file_name(&self) -> &OsStr {
        self.0.file_name().unwrap_or_default()
    }

    pub fn id(&self) -> Option<FileId> {
        if self.is_stdin() { FileId::of_stream(io::stdin()) } else { FileId::of(&self.0) }
    }

    /// What the system knows of the file, also of one behind standard input.
    pub fn metadata(&self) -> io::Result<std::fs::Metadata> {
        #[cfg(unix)]
        if self.is_stdin() {
            return File::from(std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned()?).metadata();
        }
        self.0.metadata()
    }

    /// All of the input. A pipe can be read only once.
    pub fn bytes(&self) -> Result<FileBytes> {
        self.check()?;
        let bytes = if self.is_stdin() {
            FileBytes::from_reader(io::stdin().lock())
        } else {
            FileBytes::open(&self.0)
        };
        let bytes = bytes.map_err(|error| self.blame(error))?;
        #[cfg(unix)]
        super::fatal::watch_input(&bytes, &self.to_string());
        Ok(bytes)
    }

    /// Refuses what cannot be read at all.
    pub fn check(&self) -> Result<()> {
        if self.is_stdin() {
            ensure!(!io::stdin().is_terminal(), "standard input is a terminal; name a file, or pipe one in");
        } else {
            let found = self.0.metadata().with_context(|| self.to_string())?;
            ensure!(!found.is_dir(), "{self}: is a folder, not a mesh");
        }
        Ok(())
    }

    pub fn open(&self) -> Result<File> {
        self.check()?;
        File::open(&self.0).with_context(|| self.to_string())
    }

    /// Whether a regular file begins like a `.meshz`.
    pub fn is_meshz(&self) -> Result<bool> {
        let mut start = Vec::new();
        self.open()?.take(64).read_to_end(&mut start).with_context(|| self.to_string())?;
        Ok(meshz::is_meshz(&start))
    }

    /// The header of a `.meshz` that is a regular file.
    pub fn header(&self) -> Result<Info> {
        let mut file = BufReader::new(self.open()?);
        // The mesh of a bundle follows its directory.
        if meshz::is_bundle(file.fill_buf().with_context(|| self.to_string())?) {
            meshz::inspect_bundle(&mut file).map_err(|error| self.blame(error))?;
        }
        meshz::inspect(file).map_err(|error| self.blame(error))
    }

    /// Reads a mesh of any format, or a scene as one mesh, and reports what the reader left out.
    pub fn load(&self, settings: &Settings) -> Result<Mesh> {
        let bytes = self.bytes()?;
        let (mesh, warnings) = self.parse(&bytes, settings)?;
        warnings.iter().for_each(|warning| self.warn(warning));
        self.warn_of_bundled_files(&bytes);
        Ok(mesh)
    }

    /// Like [`Input::bytes`], unpacked if they are a gzip file.
    pub fn contents(&self, settings: &Settings) -> Result<FileBytes> {
        let bytes = self.bytes()?;
        Ok(bytes.gunzip(settings.memory_limit).map_err(|error| self.blame_decoding(error))?.unwrap_or(bytes))
    }

    /// For a command that writes only the mesh in this input's `bytes`.
    pub fn warn_of_bundled_files(&self, bytes: &[u8]) {
        if meshz::is_bundle(bytes) && meshz::inspect_bundle(bytes).is_ok_and(|info| !info.is_scene) {
            self.warn("its bundled files are left out; decompress puts them back");
        }
    }

    /// Like [`Input::load`], for a command that writes no mesh.
    pub fn view(&self, settings: &Settings) -> Result<Mesh> {
        let (mesh, warnings) = self.parse(&self.bytes()?, settings)?;
        self.warn_of_doubts(&warnings);
        Ok(mesh)
    }

    /// Reports all but what a written file would lack.
    pub fn warn_of_doubts(&self, warnings: &[Warning]) {
        let doubts = warnings.iter().filter(|warning| warning.kind != WarningKind::Dropped);
        doubts.for_each(|warning| self.warn(warning));
    }

    /// The folder in which the files that it names are looked for. A pipe has none.
    pub fn folder(&self) -> Option<&Path> {
        let folder = self.0.parent().filter(|folder| !folder.as_os_str().is_empty());
        (!self.is_stream()).then(|| folder.unwrap_or(Path::new(".")))
    }

    /// The mesh in this input's `bytes`, and the warnings, which are left to the caller.
    pub fn parse(&self, bytes: &FileBytes, settings: &Settings) -> Result<(Mesh, Vec<Warning>)> {
        let unpacked = bytes.gunzip(settings.memory_limit).map_err(|error| self.blame_decoding(error))?;
        let bytes = unpacked.as_ref().unwrap_or(bytes);
        if let Some(scene) = self.scene(bytes, None, settings)? {
            // Even a command that writes nothing says which parts of a scene it does not see.
            return Ok((self.flatten(&scene)?, Vec::new()));
        }
        if meshz::is_meshz(bytes) {
            return Ok((self.decode(bytes, settings.decompress_options())?, Vec::new()));
        }
        let loaded = progress::spin(&format!("reading {self}"), || bytes.read_mesh());
        loaded.map(|loaded| (loaded.mesh, loaded.warnings)).map_err(|error| self.blame(error))
    }

    /// The mesh in this input's `bytes`, which must be a `.meshz`.
    pub fn decode(&self, bytes: &[u8], mut options: DecompressOptions) -> Result<Mesh> {
        let counter = Progress::default();
        options.progress = Some(counter.clone());
        progress::watch(&format!("decoding {self}"), || counter.get(), || meshz::decompress(bytes, &options))
            .map_err(|error| self.blame_decoding(error))
    }

    /// Like [`Input::blame`], and names the option that lifts the decoder's limit.
    pub fn blame_decoding(&self, error: meshz::Error) -> anyhow::Error {
        match error.kind() {
            ErrorKind::Limit => anyhow!("{}; --memory-limit raises the limit on memory", self.blame(error)),
            _ => self.blame(error),
        }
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
