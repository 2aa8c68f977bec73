//! What `repair` and `validate --split` share: they write a mesh again, changed, and judge what they wrote.

use std::ffi::OsString;
use std::path::Path;

use anyhow::{Result, ensure};
use meshz::{Format, Mesh, WriteOptions};

use super::args::FormatArgs;
use super::formats::{self, MESHZ};
use super::input::Input;
use super::output::Output;
use super::picture::Picture;
use super::plan::Naming;
use super::save;

/// Takes every mesh, and gives its output the same name, unless a format is asked for.
pub struct SameName(pub Option<Format>);

impl Naming for SameName {
    fn takes(&self, path: &Path) -> bool {
        formats::of_extension(&formats::without_gzip(path)).is_some() || formats::has_extension(path, MESHZ)
    }

    fn output_name(&self, input: &Input) -> Result<OsString> {
        let name = formats::without_gzip(Path::new(input.file_name()));
        Ok(self.0.map_or_else(|| name.as_os_str().into(), |format| name.with_extension(format.name()).into()))
    }
}

/// Refuses a mesh, a picture and a report that would go to the same place.
pub fn refuse_clashes(output: Option<&Output>, picture: Option<&Picture<'_>>, json: bool) -> Result<()> {
    let png = picture.map(|picture| &picture.output);
    if let Some(picture) = png {
        let place = |output: &Output| std::path::absolute(output.path()).ok();
        let clash = picture.is_file() && output.is_some_and(|output| place(output) == place(picture));
        ensure!(!clash, "{picture}: -o and --png name the same file");
    }
    let piped = output.into_iter().chain(png).filter(|output| output.is_stdout()).count();
    ensure!(piped + usize::from(json) <= 1, "only one of --json, -o and --png can go to standard output");
    Ok(())
}

/// How `mesh` will be written; `None` for a `.meshz`.
pub fn write_options(mesh: &Mesh, output: &Output, format: &FormatArgs) -> Option<WriteOptions> {
    (!save::is_meshz(output, format)).then(|| save::write_options(mesh, output, format))
}

/// The mesh that a reader gets, unless the file is sure to have the same vertices and faces.
pub fn read_back(mesh: &Mesh, options: &WriteOptions) -> meshz::Result<Option<Mesh>> {
    let mut plain = WriteOptions::new(options.format);
    plain.encoding = options.encoding;
    if *options == plain && matches!(options.format, Format::Ply | Format::Obj | Format::Off) {
        return Ok(None);
    }
    let mut file = Vec::new();
    meshz::write(mesh, &mut file, options)?;
    Ok(Some(meshz::read(&file)?.mesh))
}
