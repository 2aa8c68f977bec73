//! `meshz compress`: meshes to `.meshz` files.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use meshz::{Attribute, CompressOptions, Compressed, Precision, Values, Warning};

use crate::cli::args::Settings;
use crate::cli::batch::{self, Sizes, Task};
use crate::cli::coding::CodingArgs;
use crate::cli::formats::{self, MESHZ};
use crate::cli::input::Input;
use crate::cli::numbers::{counted, rounded, size};
use crate::cli::output::{Content, Output};
use crate::cli::plan::{FileArgs, Naming};
use crate::cli::{Outcome, report, save, scene};

const EXAMPLES: &str = "\
Examples:
  meshz compress scan.ply                            # writes scan.ply.meshz
  meshz compress part.stl --error 0.01               # no vertex moves further
  meshz compress scan.ply --lossless --keep-order    # the same numbers in the same order
  meshz compress scan.ply --codec progressive        # with levels of detail
  meshz compress robot.glb                           # a whole glTF scene
  meshz compress -r scans -o packed                  # a whole tree
  cat part.obj | meshz compress - > part.meshz";

/// Compress meshes and glTF scenes into .meshz files
///
/// Polygons, attributes, names and comments are kept, and no vertex or face is merged, split, dropped or
/// flipped. Positions, normals and texture coordinates are rounded unless --lossless is given. Vertices
/// and faces may change places unless --keep-order is given.
///
/// A GLB, or a .gltf with its buffers and images, becomes one file. All of its JSON is kept, and its
/// colours, skin weights, morph targets and animation values are rounded too.
///
/// a.ply becomes a.ply.meshz, and a line on standard error gives the sizes and the largest error. Several
/// files are compressed in parallel, and one that fails does not stop the rest. With -r, a folder stands
/// for the files below it whose names end in .ply, .obj, .stl, .off, .3mf, .drc, .glb or .gltf, with or
/// without .gz.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    files: FileArgs,

    /// Follow references to other files anywhere within DIR [default: the input's folder]
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    root: Option<PathBuf>,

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
    const TAKES: &str = ".ply, .obj, .stl, .off, .3mf, .drc, .glb or .gltf";

    fn perform(&self, input: &Input, output: &Output, settings: &Settings) -> Result<Sizes> {
        output.accept(Content::Binary)?;
        let options = self.coding.options();
        let bytes = input.bytes()?;
        let mut read = bytes.len() as u64;
        let (compressed, vertices) = if let Some(whole) =
            input.scene(&bytes, self.root.as_deref(), settings)?
        {
            drop(bytes);
            read += whole.fetched_files().iter().map(|file| file.1).sum::<u64>();
            accept(input, whole.warnings(), &options)?;
            self.coding.warn_of_idle_names(&whole.float_attributes(), input);
            (scene::compress(&whole, options.clone(), input), whole.counts().vertices as usize)
        } else {
            let (mut mesh, warnings) = input.parse(&bytes, settings)?;
            drop(bytes);
            if let Precision::Error(distance) = options.precision {
                mesh.keep_decimals_within(distance);
            }
            accept(input, &warnings, &options)?;
            let is_float = |it: &&Attribute| matches!(it.values, Values::F32(_) | Values::F64(_));
            let names: Vec<&str> = mesh.attributes.iter().filter(is_float).map(|it| &it.name[..]).collect();
            self.coding.warn_of_idle_names(&names, input);
            (save::compress(&mesh, options.clone(), input), mesh.positions.len())
        };
        let compressed = compressed.map_err(|error| input.blame(error))?;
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
            report::message(format_args!("{input} -> {output}: {}", summary(read, &compressed, vertices)));
        }
        Ok(Sizes { read, written: compressed.bytes.len() as u64 })
    }
}

/// Reports what the reader left out, which `--lossless` refuses.
fn accept(input: &Input, warnings: &[Warning], options: &CompressOptions) -> Result<()> {
    if options.precision == Precision::Lossless
        && let Some(loss) = warnings.iter().find(|warning| warning.is_loss())
    {
        bail!("{input}: {loss}; --lossless refuses that, so leave it out to compress the rest");
    }
    warnings.iter().for_each(|warning| input.warn(warning));
    Ok(())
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
