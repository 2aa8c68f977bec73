//! Whole glTF scenes as inputs and outputs.

use std::fmt::Display;
use std::io::{BufRead, BufReader};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use meshz::{
    Bundle, BundleInfo, CompressOptions, Compressed, DecompressOptions, Format, Mesh, Progress, Root, Scene,
};

use super::args::{FormatArgs, Settings};
use super::input::Input;
use super::output::{Content, Output, folder_of};
use super::{beside, formats, progress, report, save};

/// Whether these are all the bytes of a compressed scene. Errors are left to whoever decodes them.
pub fn is_compressed(bytes: &[u8]) -> bool {
    meshz::is_bundle(bytes) && Bundle::open(bytes).ok().is_none_or(|bundle| bundle.is_scene())
}

impl Input {
    /// The scene in this input's `bytes`, if they are glTF or a compressed scene. References stay within `root`,
    /// or else the input's folder. A pipe has no folder, so its references start from `root`.
    pub fn scene(&self, bytes: &[u8], root: Option<&Path>, settings: &Settings) -> Result<Option<Scene>> {
        if is_compressed(bytes) {
            return self
                .decoding(settings.decompress_options(), |it| meshz::decompress_scene(bytes, it))
                .map(Some);
        }
        if !meshz::is_gltf(bytes) {
            return Ok(None);
        }
        let folder = if self.is_stream() { root } else { Some(folder_of(self.name())) };
        let fetch = |name: &str| match folder {
            Some(folder) => Root::new(folder, root)?.read(name),
            None => {
                Err(std::io::Error::other(format!("a pipe has no folder to find {name:?} in; give --root"))
                    .into())
            }
        };
        let scene = progress::spin(&format!("reading {self}"), || Scene::read(bytes, fetch));
        scene.map(Some).map_err(|error| self.blame(error))
    }

    /// The default scene as one mesh. What that leaves out is reported.
    pub fn flatten(&self, scene: &Scene) -> Result<Mesh> {
        let loaded = progress::spin(&format!("flattening {self}"), || scene.to_mesh());
        let loaded = loaded.map_err(|error| self.blame(error))?;
        loaded.warnings.iter().for_each(|warning| self.warn(warning));
        Ok(loaded.mesh)
    }

    /// The directory of a regular file, if that is a bundle.
    pub fn bundle_header(&self) -> Result<Option<BundleInfo>> {
        let mut file = BufReader::new(self.open()?);
        let is_bundle = meshz::is_bundle(file.fill_buf().with_context(|| self.to_string())?);
        is_bundle.then(|| meshz::inspect_bundle(file).map_err(|error| self.blame(error))).transpose()
    }

    /// If a regular file is a compressed scene, the format of its original.
    pub fn scene_format(&self) -> Result<Option<Format>> {
        let Some(info) = self.bundle_header()?.filter(|info| info.is_scene) else { return Ok(None) };
        let is_binary = info.scene().map_err(|error| self.blame(error))?.is_binary;
        Ok(Some(if is_binary { Format::Glb } else { Format::Gltf }))
    }

    fn decoding<T>(
        &self,
        mut options: DecompressOptions,
        decode: impl FnOnce(&DecompressOptions) -> meshz::Result<T>,
    ) -> Result<T> {
        let counter = Progress::default();
        options.progress = Some(counter.clone());
        progress::watch(&format!("decoding {self}"), || counter.get(), || decode(&options))
            .map_err(|error| self.blame_decoding(error))
    }
}

/// Compresses under a progress bar that shows `name`.
pub fn compress(
    scene: &Scene,
    mut options: CompressOptions,
    name: impl Display,
) -> meshz::Result<Compressed> {
    let counter = Progress::default();
    options.progress = Some(counter.clone());
    progress::watch(
        &format!("compressing {name}"),
        || counter.get(),
        || meshz::compress_scene(scene, &options),
    )
}

/// The form of glTF that the options or the output's name ask for, else the original's. `None` for a mesh format.
fn form(output: &Output, args: &FormatArgs, was_binary: bool) -> Result<Option<Format>> {
    let is_binary = args.binary || was_binary && !args.ascii;
    let usual = if is_binary { Format::Glb } else { Format::Gltf };
    let format = args.format.or_else(|| formats::of_extension(output.path())).unwrap_or(usual);
    let is_other = args.format.is_none() && formats::foreign_extension(output.path()).is_some();
    if !matches!(format, Format::Glb | Format::Gltf) || is_other {
        return Ok(None);
    }
    ensure!(!(args.ascii && format == Format::Glb), "{output}: a GLB is binary; .gltf is its form as text");
    ensure!(!(args.binary && format == Format::Gltf), "{output}: a .gltf is text; .glb is its binary form");
    Ok(Some(format))
}

/// Writes a scene whole: as GLB, as `.gltf` with its files, or as a `.meshz` that keeps every number and the order.
/// Returns false, with nothing written, if the output is to be a mesh.
pub fn save_whole(scene: &Scene, output: &Output, args: &FormatArgs) -> Result<bool> {
    let blame = |error: meshz::Error| error.in_file(output.path());
    if save::is_meshz(output, args) {
        ensure!(!args.ascii, "{output}: a .meshz has no text form; leave out --ascii");
        let mut options = CompressOptions::default();
        (options.precision, options.keep_order) = (meshz::Precision::Lossless, true);
        return output.write_bytes(&compress(scene, options, output).map_err(blame)?.bytes).map(|()| true);
    }
    match form(output, args, scene.is_binary())? {
        None => return Ok(false),
        Some(Format::Glb) => output.write_bytes(&scene.to_glb().map_err(blame)?)?,
        Some(_) => {
            // Only a file has a folder to put others in. Anything else gets them inside its text.
            let stem = output.path().file_stem().filter(|_| output.is_file());
            let name = stem.map(|stem| format!("{}.bin", stem.to_string_lossy()));
            let (text, files) = scene.to_gltf(name.as_deref()).map_err(blame)?;
            let files: Vec<_> = files.iter().map(|file| (&file.name[..], &file.bytes[..])).collect();
            beside::write(&files, output)?;
            output.write(Content::Text, |out| Ok(std::io::Write::write_all(out, &text)?))?;
        }
    }
    Ok(true)
}

/// Writes the compressed scene in `bytes` as the options and the output's name ask.
pub fn decompress(
    input: &Input,
    bytes: &[u8],
    options: DecompressOptions,
    output: &Output,
    args: &FormatArgs,
) -> Result<()> {
    let info =
        meshz::inspect_bundle(bytes).and_then(|info| info.scene()).map_err(|error| input.blame(error))?;
    if !save::is_meshz(output, args) && form(output, args, info.is_binary)? == Some(Format::Glb) {
        output.accept(Content::Binary)?;
        return output.write_bytes(&input.decoding(options, |it| meshz::decompress_glb(bytes, it))?);
    }
    let scene = input.decoding(options, |it| meshz::decompress_scene(bytes, it))?;
    if !save_whole(&scene, output, args)? {
        save::save(&input.flatten(&scene)?, output, args)?;
    }
    Ok(())
}

/// Whether the options or the output's name ask for glTF.
pub fn is_asked_for(output: &Output, args: &FormatArgs) -> bool {
    matches!(args.format.or_else(|| formats::of_extension(output.path())), Some(Format::Glb | Format::Gltf))
}

/// Writes the mesh of a bundle as glTF, with the textures that lie in the bundle.
pub fn save_bundled(
    input: &Input,
    bytes: &[u8],
    options: DecompressOptions,
    output: &Output,
    args: &FormatArgs,
) -> Result<()> {
    let scene = input.decoding(options, |it| Scene::from_meshz(bytes, it))?;
    save_whole(&scene, output, args)?;
    scene.warnings().iter().for_each(|warning| report::warn(format_args!("{output}: {warning}")));
    Ok(())
}
