//! `meshz convert`: one format to another.

use std::path::PathBuf;

use anyhow::Result;

use crate::cli::Outcome;
use crate::cli::args::{FormatArgs, Settings};
use crate::cli::bundled::Restored;
use crate::cli::input::Input;
use crate::cli::output::Output;
use crate::cli::save::save;

const EXAMPLES: &str = "\
Examples:
  meshz convert part.obj -o part.stl
  meshz convert scan.ply -o text.ply --ascii
  meshz convert shed.obj -o shed.ply --triangulate --split-vertices --float
  meshz convert - -o - --format off < scan.ply";

/// Write a mesh in another format
///
/// The file gets the form that most programs read, where that loses nothing that matters. Otherwise a
/// warning names the option that would help, and whatever the new format cannot hold. Textures follow
/// between OBJ and PLY; for those an OBJ gets a material library beside it.
///
/// An output whose name ends in .meshz keeps every number bit for bit, and the order of vertices and faces.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A PLY, OBJ, STL, OFF or .meshz file, or - for standard input
    #[arg(value_name = "IN", value_hint = clap::ValueHint::FilePath)]
    input: Input,

    /// The file to write, or - for standard output [default for a pipe: -]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    #[command(flatten)]
    format: FormatArgs,

    /// Replace an existing file
    #[arg(short, long)]
    force: bool,
}

pub fn run(args: &Args, settings: &Settings) -> Result<Outcome> {
    let output =
        Output::new(args.input.output_or_stdout(args.output.as_deref())?, args.force, &[&args.input])?;
    let (input, bytes) = (&args.input, args.input.contents(settings)?);
    let (mesh, warnings) = input.parse(&bytes, settings)?;
    warnings.iter().for_each(|warning| input.warn(warning));
    let restored = Restored::files(input, &bytes, &settings.decompress_options(), &output, None)?;
    drop(bytes);
    save(&restored.lead(mesh), &output, &args.format)?;
    Ok(Outcome::Done)
}
