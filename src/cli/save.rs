//! Writes a mesh in the format that the options, the output's name or the mesh's origin ask for.

use std::fmt::Display;
use std::io::Write;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use meshz::{
    CompressOptions, Compressed, Encoding, Format, Mesh, Precision, Progress, Root, Scene, WriteOptions,
    Written,
};

use super::args::FormatArgs;
use super::formats::{self, MESHZ};
use super::output::{Content, Output};
use super::{progress, report, textures};

/// Writes `mesh`, and reports what the format cannot hold. A `.meshz` keeps every number and the order.
pub fn save(mesh: &Mesh, output: &Output, format: &FormatArgs) -> Result<()> {
    save_within(mesh, output, format, None)
}

/// The same, where the textures that go into a glTF may lie anywhere within `root`.
pub fn save_within(mesh: &Mesh, output: &Output, format: &FormatArgs, root: Option<&Path>) -> Result<()> {
    if is_meshz(output, format) {
        ensure!(!format.ascii, "{output}: a .meshz has no text form; leave out --ascii");
        ensure!(
            !(format.triangulate || format.split_vertices || format.float),
            "{output}: a .meshz holds the mesh as it is; leave out --triangulate, --split-vertices and --float"
        );
        save_meshz(mesh, output)?;
        textures::check_references(&mesh.referenced_files(), output);
        return Ok(());
    }
    let options = write_options(mesh, output, format);
    let content = content(mesh, output, format, &options)?;
    if matches!(options.format, Format::Glb | Format::Gltf) {
        return save_gltf(mesh, output, options.format, content, root);
    }
    let translated = textures::translate(mesh, options.format, output)?;
    let mesh = translated.as_ref().unwrap_or(mesh);
    let written = output.write(content, |out| Ok(meshz::write(mesh, out, &options)?))?;
    report_written(&mesh.referenced_files(), output, format, &options, &written);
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

/// The file has the mesh's materials and textures inside, if they lie within its folder or `root`.
fn save_gltf(
    mesh: &Mesh,
    output: &Output,
    format: Format,
    content: Content,
    root: Option<&Path>,
) -> Result<()> {
    let homeless = |name: &str| std::io::Error::other(format!("a pipe has no folder to find {name:?} in"));
    let fetch =
        |name: &str| Root::new(output.source().or(root).ok_or_else(|| homeless(name))?, root)?.read(name);
    let written = Scene::from_mesh(mesh, fetch).and_then(|scene| {
        Ok((if format == Format::Glb { scene.to_glb()? } else { scene.to_gltf(None)?.0 }, scene))
    });
    let (file, scene) = written.map_err(|error| error.in_file(output.path()))?;
    output.write(content, |out| Ok(out.write_all(&file)?))?;
    scene.warnings().iter().for_each(|warning| report::warn(format_args!("{output}: {warning}")));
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

fn asked_format(output: &Output, args: &FormatArgs) -> Option<Format> {
    args.format.or_else(|| formats::of_extension(output.path()))
}

pub fn write_options(mesh: &Mesh, output: &Output, args: &FormatArgs) -> WriteOptions {
    let format =
        asked_format(output, args).or(mesh.origin.map(|origin| origin.format)).unwrap_or(Format::Ply);
    let mut options = WriteOptions::new(format);
    (options.triangulate, options.split_vertices) = (args.triangulate, args.split_vertices);
    options.float = args.float;
    if args.ascii {
        options.encoding = Some(Encoding::Text);
    } else if args.binary && options.encoding_for(mesh).ok() != Some(Encoding::BigEndian) {
        options.encoding = Some(Encoding::LittleEndian);
    }
    options
}

/// Text or binary, or an error if the name or the options ask for what meshz cannot write.
pub fn content(mesh: &Mesh, output: &Output, args: &FormatArgs, options: &WriteOptions) -> Result<Content> {
    if let Some(extension) = formats::foreign_extension(output.path()).filter(|_| args.format.is_none()) {
        let known: Vec<_> = Format::ALL.iter().map(|format| format.name()).collect();
        bail!("{output}: meshz cannot write .{extension} files; it writes {} and {MESHZ}", known.join(", "));
    }
    let encoding = options.encoding_for(mesh).map_err(|error| error.in_file(output.to_string()))?;
    Ok(if encoding == Encoding::Text { Content::Text } else { Content::Binary })
}

/// Warns of what the format could not hold, of a name that promises another format, and of `references`
/// that no longer work.
pub fn report_written(
    references: &[String],
    output: &Output,
    args: &FormatArgs,
    options: &WriteOptions,
    written: &Written,
) {
    if asked_format(output, args).is_none() && output.is_file() && output.path().extension().is_some() {
        let name = options.format.name().to_uppercase();
        report::warn(format_args!("{output}: meshz does not know this extension, and wrote {name}"));
    }
    written.warnings.iter().for_each(|warning| report::warn(format_args!("{output}: {warning}")));
    written.advice.iter().for_each(|advice| report::warn(format_args!("{output}: {advice}")));
    if matches!(options.format, Format::Obj | Format::Ply) {
        textures::check_references(references, output);
    }
}
