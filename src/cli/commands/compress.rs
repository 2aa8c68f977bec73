//! `meshz compress`: meshes to `.meshz` files.

use std::ffi::OsString;
use std::path::Path;

use anyhow::{Result, bail};
use meshz::{Compressed, Precision};

use crate::cli::args::Settings;
use crate::cli::batch::{self, Sizes, Task};
use crate::cli::coding::CodingArgs;
use crate::cli::formats::{self, MESHZ};
use crate::cli::input::Input;
use crate::cli::numbers::{counted, rounded, size};
use crate::cli::output::{Content, Output};
use crate::cli::plan::{FileArgs, Naming};
use crate::cli::{Outcome, report, save};

const EXAMPLES: &str = "\
Examples:
  meshz compress scan.ply                            # writes scan.ply.meshz
  meshz compress part.stl --error 0.01               # no vertex moves further
  meshz compress scan.ply --lossless --keep-order    # the same numbers in the same order
  meshz compress scan.ply --codec progressive        # with levels of detail
  meshz compress -r scans -o packed                  # a whole tree
  cat part.obj | meshz compress - > part.meshz";

/// Compress meshes into .meshz files
///
/// Polygons, attributes, names and comments are kept, and no vertex or face is merged, split, dropped or
/// flipped. Positions, normals and texture coordinates are rounded unless --lossless is given. Vertices
/// and faces may change places unless --keep-order is given.
///
/// a.ply becomes a.ply.meshz, and a line on standard error gives the sizes and the largest error. Several
/// files are compressed in parallel, and one that fails does not stop the rest. With -r, a folder stands
/// for the files below it whose names end in .ply, .obj, .stl or .off, with or without .gz.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    files: FileArgs,

    #[command(flatten)]
    coding: CodingArgs,
}

pub fn run(args: &Args, settings: &Settings) -> Result<Outcome> {
    args.coding.check()?;
    batch::run(args, &args.files, settings)
}

impl Naming for Args {
    fn takes(&self, path: &Path) -> bool {
        // A gzip file beside its own contents would need the same output.
        let inner = formats::without_gzip(path);
        formats::of_extension(&inner).is_some() && (inner == path || !inner.exists())
    }

    fn output_name(&self, input: &Input) -> Result<OsString> {
        Ok(formats::with_added(formats::without_gzip(input.file_name().as_ref()).as_os_str(), MESHZ))
    }
}

impl Task for Args {
    const DONE: &str = "compressed";
    const TAKES: &str = ".ply, .obj, .stl or .off";

    fn perform(&self, input: &Input, output: &Output, settings: &Settings) -> Result<Sizes> {
        output.accept(Content::Binary)?;
        let options = self.coding.options();
        let bytes = input.bytes()?;
        let read = bytes.len() as u64;
        let (mut mesh, warnings) = input.parse(&bytes, settings)?;
        drop(bytes);
        if let Precision::Error(distance) = options.precision {
            mesh.keep_decimals_within(distance);
        }
        if options.precision == Precision::Lossless
            && let Some(loss) = warnings.iter().find(|warning| warning.is_loss())
        {
            bail!("{input}: {loss}; --lossless refuses that, so leave it out to compress the rest");
        }
        warnings.iter().for_each(|warning| input.warn(warning));
        self.coding.warn_of_idle_names(&mesh, input);

        let compressed = save::compress(&mesh, options.clone(), input).map_err(|error| input.blame(error))?;
        output.write_bytes(&compressed.bytes)?;

        let finer = match options.precision {
            Precision::Bits(_) => Some("more --bits"),
            Precision::Error(_) => Some("a smaller --error"),
            _ => None,
        };
        if let Some(finer) = finer
            && let collided @ 1.. = compressed.collided_vertices
        {
            let collided = counted(collided, "distinct vertex lands", "distinct vertices land");
            input
                .warn(format_args!("{collided} on the same point as another; {finer} would keep them apart"));
        }
        if !settings.quiet {
            report::message(format_args!(
                "{input} -> {output}: {}",
                summary(read, &compressed, mesh.positions.len())
            ));
        }
        Ok(Sizes { read, written: compressed.bytes.len() as u64 })
    }
}

fn summary(read: u64, compressed: &Compressed, vertices: usize) -> String {
    let written = compressed.bytes.len() as u64;
    let mut line =
        format!("{} to {}, ratio {}", size(read), size(written), rounded(read as f64 / written as f64));
    if vertices > 0 {
        line += &format!(", {:.2} bits a vertex", 8.0 * written as f64 / vertices as f64);
    }
    line + &format!(", largest error {}", rounded(compressed.max_error))
}
