//! `meshz convert`: one format to another.

use std::path::PathBuf;

use anyhow::Result;

use crate::cli::Outcome;
use crate::cli::args::{FormatArgs, Settings};
use crate::cli::bundled::Restored;
use crate::cli::input::Input;
use crate::cli::output::Output;
use crate::cli::save::{save, save_within};
use crate::cli::scene;

const EXAMPLES: &str = "\
Examples:
  meshz convert part.obj -o part.stl
  meshz convert shed.obj -o shed.glb
  meshz convert scan.ply -o text.ply --ascii
  meshz convert shed.obj -o shed.ply --triangulate --split-vertices --float
  meshz convert - -o - --format off < scan.ply";

/// Write a mesh in another format
///
/// The file gets the form that most programs read, where that loses nothing that matters. Otherwise a
/// warning names the option that would help, and whatever the new format cannot hold. Textures follow
/// between OBJ and PLY; for those an OBJ gets a material library beside it.
///
/// A glTF scene stays whole as GLB, .gltf or .meshz, and becomes one mesh in any other format. An output
/// whose name ends in .meshz keeps every number bit for bit, and the order of vertices and faces.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A mesh, a glTF scene or a .meshz file, or - for standard input
    #[arg(value_name = "IN", value_hint = clap::ValueHint::FilePath)]
    input: Input,

    /// The file to write, or - for standard output [default for a pipe: -]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    #[command(flatten)]
    format: FormatArgs,

    /// Follow references to buffers and textures anywhere within DIR [default: the input's folder]
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    root: Option<PathBuf>,

    /// Replace an existing file
    #[arg(short, long)]
    force: bool,
}

pub fn run(args: &Args, settings: &Settings) -> Result<Outcome> {
    let output =
        Output::new(args.input.output_or_stdout(args.output.as_deref())?, args.force, &[&args.input])?;
    let (input, format, root) = (&args.input, &args.format, args.root.as_deref());
    let bytes = input.contents(settings)?;
    if let Some(scene) = input.scene(&bytes, root, settings)? {
        drop(bytes);
        if scene::save_whole(&scene, &output, format)? {
            scene.warnings().iter().for_each(|warning| input.warn(warning));
        } else {
            save(&input.flatten(&scene)?, &output, format)?;
        }
    } else if meshz::is_bundle(&bytes) && scene::is_asked_for(&output, format) {
        scene::save_bundled(input, &bytes, settings.decompress_options(), &output, format)?;
    } else {
        let (mesh, warnings) = input.parse(&bytes, settings)?;
        warnings.iter().for_each(|warning| input.warn(warning));
        let restored = Restored::files(input, &bytes, &settings.decompress_options(), &output, None)?;
        drop(bytes);
        save_within(&restored.lead(mesh), &output, format, root)?;
    }
    Ok(Outcome::Done)
}
