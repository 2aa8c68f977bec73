//! Writes a mesh in the format that the options, the output's name or the mesh's origin ask for.

use std::fmt::Display;

use anyhow::{Result, ensure};
use meshz::{
    CompressOptions, Compressed, Encoding, Format, Mesh, Precision, Progress, WriteOptions, Written,
};

use super::args::FormatArgs;
use super::formats::{self, MESHZ};
use super::output::{Content, Output};
use super::{progress, report};

/// Writes `mesh`, and reports what the format cannot hold. A `.meshz` keeps every number and the order.
pub fn save(mesh: &Mesh, output: &Output, format: &FormatArgs) -> Result<()> {
    if is_meshz(output, format) {
        ensure!(!format.ascii, "{output}: a .meshz has no text form; leave out --ascii");
        return save_meshz(mesh, output);
    }
    let options = write_options(mesh, output, format);
    let written =
        output.write(content(mesh, output, &options)?, |out| Ok(meshz::write(mesh, out, &options)?))?;
    report_written(output, format, &options, &written);
    Ok(())
}

/// Whether the output is to be a `.meshz`.
pub fn is_meshz(output: &Output, args: &FormatArgs) -> bool {
    args.format.is_none() && formats::has_extension(output.path(), MESHZ)
}

/// The format that [`save`] will write; none for a `.meshz`.
pub fn format_for(mesh: &Mesh, output: &Output, args: &FormatArgs) -> Option<Format> {
    let inherited = mesh.origin.map_or(Format::Ply, |origin| origin.format);
    args.format.or(formats::of_extension(output.path())).or((!is_meshz(output, args)).then_some(inherited))
}

fn save_meshz(mesh: &Mesh, output: &Output) -> Result<()> {
    let mut options = CompressOptions::default();
    options.precision = Precision::Lossless;
    options.keep_order = true;
    let compressed = compress(mesh, options, output).map_err(|error| error.in_file(output.path()))?;
    output.write_bytes(&compressed.bytes)
}

/// Compresses under a progress bar that shows `name`.
pub fn compress(mesh: &Mesh, mut options: CompressOptions, name: impl Display) -> meshz::Result<Compressed> {
    let counter = Progress::default();
    options.progress = Some(counter.clone());
    progress::watch(&format!("compressing {name}"), || counter.get(), || meshz::compress(mesh, &options))
}

fn asked_format(output: &Output, args: &FormatArgs) -> Option<Format> {
    args.format.or_else(|| formats::of_extension(output.path()))
}

pub fn write_options(mesh: &Mesh, output: &Output, args: &FormatArgs) -> WriteOptions {
    let format =
        asked_format(output, args).or(mesh.origin.map(|origin| origin.format)).unwrap_or(Format::Ply);
    let mut options = WriteOptions::new(format);
    if args.ascii {
        options.encoding = Some(Encoding::Text);
    } else if args.binary && options.encoding_for(mesh).ok() != Some(Encoding::BigEndian) {
        options.encoding = Some(Encoding::LittleEndian);
    }
    options
}

/// Text or binary, or an error if the format lacks the one that was asked for.
pub fn content(mesh: &Mesh, output: &Output, options: &WriteOptions) -> Result<Content> {
    let encoding = options.encoding_for(mesh).map_err(|error| error.in_file(output.to_string()))?;
    Ok(if encoding == Encoding::Text { Content::Text } else { Content::Binary })
}

/// Warns of what the format could not hold, and of a name that promises another format.
pub fn report_written(output: &Output, args: &FormatArgs, options: &WriteOptions, written: &Written) {
    if asked_format(output, args).is_none() && output.is_file() && output.path().extension().is_some() {
        let name = options.format.name().to_uppercase();
        report::warn(format_args!("{output}: meshz does not know this extension, and wrote {name}"));
    }
    written.warnings.iter().for_each(|warning| report::warn(format_args!("{output}: {warning}")));
}
