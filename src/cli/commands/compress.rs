//! `meshz compress`: meshes to `.meshz` files.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use meshz::{Attribute, CompressOptions, Compressed, Mesh, Precision, Scene, Values, Warning};

use crate::cli::args::Settings;
use crate::cli::batch::{self, Task, Work};
use crate::cli::bundled::{self, Belongings};
use crate::cli::coding::CodingArgs;
use crate::cli::formats;
use crate::cli::input::Input;
use crate::cli::numbers::{counted, listed, rounded, size};
use crate::cli::output::{Content, Output};
use crate::cli::plan::{FileArgs, Naming};
use crate::cli::proof::{self, Proof};
use crate::cli::{Outcome, Unmet, report, save, scene};

const EXAMPLES: &str = "\
Examples:
  meshz compress scan.ply                            # writes scan.ply.meshz
  meshz compress part.stl --error 0.01               # no vertex moves further
  meshz compress scan.ply --lossless --keep-order    # the same numbers in the same order
  meshz compress scan.ply --codec progressive        # with levels of detail
  meshz compress robot.glb                           # a whole glTF scene
  meshz compress -r scans -o packed --bundle         # a whole tree, with its textures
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

    /// Store the material libraries and textures that an OBJ or a PLY refers to
    #[arg(long)]
    bundle: bool,

    /// Decode each result and compare it with its input, as verify does, before it gets its name
    #[arg(long)]
    verify: bool,

    /// Follow references to other files anywhere within DIR [default: the input's folder, or that of -r]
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
        formats::is_original(path)
    }

    fn output_name(&self, input: &Input) -> Result<OsString> {
        Ok(formats::packed_name(input.file_name()))
    }
}

/// The result for one input.
struct Packed {
    compressed: Compressed,
    vertices: usize,
    /// The other files that went into it, and their lengths.
    files: Vec<(PathBuf, u64)>,
}

impl Args {
    fn root<'a>(&'a self, input: &Input) -> Option<&'a Path> {
        self.root.as_deref().or_else(|| self.files.tree_of(input))
    }

    fn pack_scene(&self, input: &Input, whole: &Scene, settings: &Settings) -> Result<Packed> {
        let options = self.coding.options();
        accept(input, whole.warnings(), &options)?;
        self.coding.warn_of_idle_names(&whole.float_attributes(), input);
        let compressed = scene::compress(whole, options, input).map_err(|error| input.blame(error))?;
        if self.verify {
            demand(input, proof::of_scene(whole, input, &compressed.bytes, input, settings)?)?;
        }
        let files = bundled::fetched_by(whole, input);
        Ok(Packed { compressed, vertices: whole.counts().vertices as usize, files })
    }

    fn pack_mesh(
        &self,
        input: &Input,
        mut mesh: Mesh,
        warnings: &[Warning],
        settings: &Settings,
    ) -> Result<Packed> {
        let options = self.coding.options();
        if let Precision::Error(distance) = options.precision {
            mesh.keep_decimals_within(distance);
        }
        accept(input, warnings, &options)?;
        let is_float = |it: &&Attribute| matches!(it.values, Values::F32(_) | Values::F64(_));
        let names: Vec<&str> = mesh.attributes.iter().filter(is_float).map(|it| &it.name[..]).collect();
        self.coding.warn_of_idle_names(&names, input);
        let mut belongings = Belongings::default();
        if self.bundle {
            belongings = Belongings::gather(&mesh, input, self.root(input))?;
        } else if let outside @ [_, ..] = &bundled::referred_to(&mesh, input)[..] {
            let names: Vec<_> = outside.iter().map(|(name, _)| name).collect();
            input.warn(format_args!(
                "files that it refers to stay outside: {}; --bundle would store them",
                listed(&names)
            ));
        }
        let blame = |error| input.blame(error);
        let mut compressed = save::compress(&mesh, options, input).map_err(blame)?;
        compressed.bytes = belongings.around(compressed.bytes).map_err(blame)?;
        let vertices = mesh.positions.len();
        if self.verify {
            demand(input, proof::of_mesh((&mesh, warnings), input, &compressed.bytes, input, settings)?)?;
        }
        Ok(Packed { compressed, vertices, files: belongings.sources })
    }
}

/// Fails unless `--verify` has found nothing.
fn demand(input: &Input, proof: Proof) -> Result<()> {
    match proof.difference.or(proof.is_reordered.then(|| "the order has changed".into())) {
        Some(difference) => Err(Unmet(format!("{input}: its .meshz fails --verify: {difference}")).into()),
        None => Ok(()),
    }
}

impl Task for Args {
    const DONE: &str = "compressed";
    const TAKES: &str = ".ply, .obj, .stl, .off, .3mf, .drc, .glb or .gltf";
    const MAKES_ARCHIVE: bool = true;

    fn pass_over(&self, input: &Input, output: &Path, settings: &Settings) -> Result<Vec<PathBuf>> {
        if self.verify {
            demand(input, proof::of_files(input, &Input::from(output), self.root(input), settings)?)?;
        }
        let mut held = bundled::held_by(output, input);
        if formats::has_extension(input.name(), "gltf")
            && let Some(whole) = input.scene(&input.bytes()?, self.root(input), settings)?
        {
            held.extend(bundled::fetched_by(&whole, input).into_iter().map(|(path, _)| path));
        }
        Ok(held)
    }

    fn perform(&self, input: &Input, output: &Output, settings: &Settings) -> Result<Work> {
        output.accept(Content::Binary)?;
        let bytes = input.contents(settings)?;
        let mut read = bytes.len() as u64;
        let Packed { compressed, vertices, files } = match input.scene(&bytes, self.root(input), settings)? {
            Some(whole) => {
                drop(bytes);
                self.pack_scene(input, &whole, settings)?
            }
            None => {
                let (mesh, warnings) = input.parse(&bytes, settings)?;
                input.warn_of_bundled_files(&bytes);
                drop(bytes);
                self.pack_mesh(input, mesh, &warnings, settings)?
            }
        };
        read += files.iter().map(|(_, length)| length).sum::<u64>();
        output.write_bytes(&compressed.bytes)?;

        let finer = match self.coding.options().precision {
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
        let held = files.into_iter().map(|(path, _)| path).collect();
        Ok(Work { read, written: compressed.bytes.len() as u64, held })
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
