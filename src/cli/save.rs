//! Writes a mesh in the format that the options, the output's name or the mesh's origin ask for.

use std::fmt::Display;

use anyhow::{Result, ensure};
use meshz::{CompressOptions, Compressed, Encoding, Format, Mesh, Precision, Progress, WriteOptions};

use super::args::FormatArgs;
use super::formats::{self, MESHZ};
use super::output::{Content, Output};
use super::{progress, report};

/// Writes `mesh`, and reports what the format cannot hold. A `.meshz` keeps every number and the order.
pub fn save(mesh: &Mesh, output: &Output, format: &FormatArgs) -> Result<()> {
    if format.format.is_none() && formats::has_extension(output.path(), MESHZ) {
        ensure!(!format.ascii, "{output}: a .meshz has no text form; leave out --ascii");
        return save_meshz(mesh, output);
    }
    let options = write_options(mesh, output, format);
    let encoding = options.encoding_for(mesh).map_err(|error| error.in_file(output.to_string()))?;
    let content = if encoding == Encoding::Text { Content::Text } else { Content::Binary };
    let written = output.write(content, |writer| Ok(meshz::write(mesh, writer, &options)?))?;
    written.warnings.iter().for_each(|warning| report::warn(format_args!("{output}: {warning}")));
    Ok(())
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

fn write_options(mesh: &Mesh, output: &Output, args: &FormatArgs) -> WriteOptions {
    let format = args.format.or_else(|| formats::of_extension(output.path())).unwrap_or_else(|| {
        let format = mesh.origin.map_or(Format::Ply, |origin| origin.format);
        if output.is_file() && output.path().extension().is_some() {
            let name = formats::name(format).to_uppercase();
            report::warn(format_args!("{output}: meshz does not know this extension, and writes {name}"));
        }
        format
    });
    let mut options = WriteOptions::new(format);
    if args.ascii {
        options.encoding = Some(Encoding::Text);
    } else if args.binary && options.encoding_for(mesh).ok() != Some(Encoding::BigEndian) {
        options.encoding = Some(Encoding::LittleEndian);
    }
    options
}
