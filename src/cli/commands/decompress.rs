//! `meshz decompress`: `.meshz` files back to meshes.

use std::ffi::OsString;
use std::path::Path;

use anyhow::{Result, ensure};
use meshz::Format;

use crate::cli::args::{FormatArgs, Settings};
use crate::cli::batch::{self, Task, Work};
use crate::cli::bundled::{self, Restored};
use crate::cli::formats::{self, MESHZ};
use crate::cli::input::Input;
use crate::cli::lod::ReadLessArgs;
use crate::cli::output::Output;
use crate::cli::plan::{FileArgs, Naming};
use crate::cli::save::save;
use crate::cli::stream::decode_and_save;
use crate::cli::{Outcome, scene};

const EXAMPLES: &str = "\
Examples:
  meshz decompress scan.ply.meshz               # writes scan.ply
  meshz decompress scan.ply.meshz -o scan.obj   # another format
  meshz decompress scan.ply.meshz --lod 3       # a coarse level of a progressive file
  meshz decompress robot.glb.meshz -o a.gltf    # a scene, with its files beside it
  meshz decompress -r packed -o scans           # a whole tree
  meshz decompress -r packed -o /dev/null       # only test the files";

/// Turn .meshz files back into meshes and scenes
///
/// a.ply.meshz becomes a.ply, in the format that was compressed: text comes back as text and binary as
/// binary. Whatever another format cannot hold is named on standard error. A file that is damaged or cut
/// short is refused, and leaves no output file; see --partial for the start of a progressive file.
///
/// The files of a bundle are put back around the mesh. One that is already there and equal is left alone.
/// A scene comes back as one GLB, or as a .gltf with a .bin of the same name and the images that were files.
///
/// A large mesh is written chunk by chunk, in little memory, unless it keeps its order or has data that
/// the format lays out for the whole mesh, such as indexed texture coordinates or names.
///
/// Several files are decompressed in parallel, and one that fails does not stop the rest. With -r, a
/// folder stands for the files below it whose names end in .meshz.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    files: FileArgs,

    #[command(flatten)]
    format: FormatArgs,

    /// Read progressive files as meshz 1.0 wrote them on ARM, or in a build with fused multiply-add
    ///
    /// Those builds rounded differently. Without this option their rounding is tried where a file fails to
    /// decode, which could miss one. No other file is affected.
    #[arg(long)]
    fused: bool,

    #[command(flatten)]
    read_less: ReadLessArgs,
}

pub fn run(args: &Args, settings: &Settings) -> Result<Outcome> {
    batch::run(args, &args.files, settings)
}

impl Naming for Args {
    fn takes(&self, path: &Path) -> bool {
        formats::has_extension(path, MESHZ)
    }

    fn output_name(&self, input: &Input) -> Result<OsString> {
        let name = Path::new(input.file_name());
        let inner = name.file_stem().filter(|_| self.takes(name)).map(Path::new);
        let format = match (inner.filter(|inner| formats::of_extension(inner).is_some()), self.format.format)
        {
            (Some(inner), Some(format)) if !formats::has_extension(inner, format.name()) => {
                return Ok(inner.with_extension(format.name()).into());
            }
            (Some(inner), _) => return Ok(inner.into()),
            (None, Some(format)) => format,
            (None, None) => match input.scene_format()? {
                Some(format) => format,
                None => input.header()?.origin.map_or(Format::Ply, |origin| origin.format),
            },
        };
        Ok(formats::with_added(inner.unwrap_or(name).as_os_str(), format.name()))
    }
}

impl Task for Args {
    const DONE: &str = "decompressed";
    const TAKES: &str = ".meshz";

    fn perform(&self, input: &Input, output: &Output, settings: &Settings) -> Result<Work> {
        let mut options = settings.decompress_options();
        options.fused = self.fused;
        let tree = self.files.output_tree(input);
        let restore =
            |bytes: &[u8]| Restored::files(input, bytes, &settings.decompress_options(), output, tree);
        if self.read_less.is_given() {
            ensure!(
                input.is_stream() || input.scene_format()?.is_none(),
                "{input}: a scene has no levels of detail to choose from"
            );
            let (mesh, read) = self.read_less.decode(input, &options, settings.quiet)?;
            // The files of a bundle follow its mesh, so a pipe is not waited for, and a part of a file has none.
            let header = if input.is_stream() { None } else { input.bundle_header()? };
            let bytes = header.map(|info| anyhow::Ok((input.bytes()?, info.total_bytes))).transpose()?;
            let whole = bytes.as_ref().filter(|(bytes, total)| bytes.len() as u64 >= *total);
            save(&restore(whole.map_or(&[], |(bytes, _)| bytes))?.lead(mesh), output, &self.format)?;
            return Ok(Work { read, written: output.written(), ..Work::default() });
        }
        let bytes = input.bytes()?;
        if scene::is_compressed(&bytes) {
            scene::decompress(input, &bytes, options, output, &self.format)?;
        } else if meshz::is_bundle(&bytes) && scene::is_asked_for(output, &self.format) {
            scene::save_bundled(input, &bytes, options, output, &self.format)?;
        } else {
            let (mesh, restored) = (bundled::mesh_part(input, &bytes)?, restore(&bytes)?);
            if restored.is_in_place() {
                decode_and_save(input, mesh, options, output, &self.format)?;
            } else {
                save(&restored.lead(input.decode(mesh, options)?), output, &self.format)?;
            }
        }
        Ok(Work { read: bytes.len() as u64, written: output.written(), ..Work::default() })
    }
}
