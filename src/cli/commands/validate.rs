//! `meshz validate`: what is wrong with a mesh, and where.

mod findings;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use meshz::{Codec, Format, Mesh, ValidateOptions, Validation};

use crate::cli::args::{FormatArgs, Settings};
use crate::cli::input::Input;
use crate::cli::output::Output;
use crate::cli::picture::Picture;
use crate::cli::save::{format_for, save};
use crate::cli::{Outcome, progress, report};
use findings::Findings;

const EXAMPLES: &str = "\
Examples:
  meshz validate part.stl --require closed,oriented
  meshz validate scan.ply --intersections --png problems.png
  meshz validate seams.obj --weld --json
  meshz validate voxels.obj --split -o manifold.obj";

/// Say what is wrong with a mesh, and where
///
/// Counts components, borders and handles, and lists each kind of problem with its first few places as the
/// file numbers them. A .meshz is decoded in full, which verifies every checksum and stream. Before
/// that, the strip tree of a mesh without holes or handles is checked on its own.
///
/// The exit code is 0 if the mesh meets --require, 1 if it does not, and 2 if it cannot be read. With
/// --split the report is on the input, and --require is judged on the output.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group(clap::ArgGroup::new("writing").args(["format", "ascii", "binary"]).multiple(true).requires("split")))]
pub struct Args {
    /// A PLY, OBJ, STL, OFF or .meshz file, or - for standard input
    #[arg(value_name = "IN", value_hint = clap::ValueHint::FilePath)]
    input: Input,

    /// Print the report as JSON
    #[arg(long)]
    json: bool,

    /// What the mesh must be for exit code 0; several may be given, with commas
    #[arg(long, value_name = "WHAT", value_delimiter = ',', default_value = "manifold", ignore_case = true)]
    require: Vec<Requirement>,

    /// Also find the pairs of triangles that cross
    #[arg(long)]
    intersections: bool,

    /// First merge the vertices that lie at exactly the same point, as is always done for STL
    #[arg(long)]
    weld: bool,

    /// Draw the mesh from four sides, with each kind of problem in its own colour
    #[arg(long, value_name = "FILE")]
    png: Option<PathBuf>,

    /// Write a manifold with the same faces in the same places, by copying few vertices
    #[arg(long)]
    split: bool,

    /// Where --split writes, or - for standard output [default for a pipe: -]
    #[arg(short, long, value_name = "OUT", requires = "split")]
    output: Option<PathBuf>,

    #[command(flatten)]
    format: FormatArgs,

    /// Replace existing files
    #[arg(short, long)]
    force: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Requirement {
    /// No non-manifold edges or vertices; borders are allowed
    Manifold,
    /// A manifold whose faces agree on which side is outside
    Oriented,
    /// A manifold without borders
    Closed,
    /// A simple triangle mesh: one closed piece without handles
    Stm,
    /// No triangles cross; implies --intersections
    NoIntersections,
}

impl Requirement {
    /// What the mesh is, if it fails.
    fn failure(self, found: &Validation) -> Option<&'static str> {
        match self {
            Self::NoIntersections => {
                (found.self_intersections != Some(0)).then_some("has triangles that cross")
            }
            _ if !found.manifold => Some("is not a manifold"),
            Self::Manifold => None,
            Self::Oriented => (!found.oriented).then_some("is not oriented"),
            Self::Closed => (!found.closed).then_some("is not closed"),
            Self::Stm => (!found.stm).then_some("is not a simple triangle mesh"),
        }
    }
}

pub fn run(args: &Args, settings: &Settings) -> Result<Outcome> {
    let (output, picture) = outputs(args)?;
    let (mut mesh, strip_tree_nodes) = load(&args.input, args.split, settings)?;
    let origins = if args.weld { weld(&mut mesh, args)? } else { Vec::new() };
    let check = |mesh: &Mesh, intersections: bool| {
        let mut options = ValidateOptions::default();
        options.intersections = intersections || args.require.contains(&Requirement::NoIntersections);
        progress::spin("checking", || meshz::validate(mesh, &options))
            .map_err(|error| args.input.blame(error))
    };
    let found = check(&mesh, args.intersections)?;
    let mut findings =
        Findings { mesh: &mesh, found: &found, origins: &origins, split: None, strip_tree_nodes };
    if let Some(picture) = &picture {
        findings.draw(picture)?;
    }
    let mut written = None;
    if let Some(output) = &output {
        let split = progress::spin("splitting", || meshz::split_nonmanifold(&mesh));
        let split = split.map_err(|error| args.input.blame(error))?;
        save(&split.mesh, output, &args.format)?;
        if split.added_vertices > 0 && format_for(&mesh, output, &args.format) == Some(Format::Stl) {
            let advice = "so reading it welds the split again; write PLY, OBJ or OFF to keep it";
            report::warn(format_args!("{output}: STL has no vertex numbers, {advice}"));
        }
        findings.split = Some((split.added_vertices, split.added_by_cutting));
        written = Some((output.to_string(), check(&split.mesh, false)?));
    }

    if args.json {
        report::json(&findings.json())?;
    } else if output.iter().chain(picture.iter().map(|picture| &picture.output)).any(Output::is_stdout) {
        findings.text().iter().filter(|_| !settings.quiet).for_each(report::message);
    } else {
        report::lines(findings.text())?;
    }
    let (name, judged) = written.unwrap_or((args.input.to_string(), found));
    match args.require.iter().find_map(|requirement| requirement.failure(&judged)) {
        Some(failure) => report::message(format_args!("meshz: {name} {failure}")),
        None => return Ok(Outcome::Done),
    }
    Ok(Outcome::Unmet)
}

/// The mesh, and the nodes of its strip trees that were checked before it was built.
fn load(input: &Input, writes: bool, settings: &Settings) -> Result<(Mesh, Option<usize>)> {
    let bytes = input.bytes()?;
    let mut nodes = None;
    if meshz::is_meshz(&bytes) && meshz::inspect(&bytes[..]).is_ok_and(|info| info.codec == Codec::StripTree)
    {
        let checked = meshz::inspect_connectivity(&bytes, &settings.decompress_options());
        nodes = checked.map_err(|error| input.blame_decoding(error))?.checked_tree_nodes;
    }
    let (mesh, warnings) = input.parse(&bytes, settings)?;
    if writes {
        warnings.iter().for_each(|warning| input.warn(warning));
    } else {
        input.warn_of_doubts(&warnings);
    }
    Ok((mesh, nodes))
}

/// Where the split and the picture go.
fn outputs(args: &Args) -> Result<(Option<Output>, Option<Picture<'_>>)> {
    let path = args.split.then(|| args.input.output_or_stdout(args.output.as_deref())).transpose()?;
    let output = path.map(|path| Output::new(path, args.force, &[&args.input])).transpose()?;
    let picture = args.png.as_deref().map(|path| Picture::new(path, args.force, &args.input)).transpose()?;
    let png = picture.as_ref().map(|picture| &picture.output);
    if let Some(picture) = png {
        let place = |output: &Output| std::path::absolute(output.path()).ok();
        let clash =
            picture.is_file() && output.as_ref().is_some_and(|output| place(output) == place(picture));
        ensure!(!clash, "{picture}: -o and --png name the same file");
    }
    let piped = output.iter().chain(png).filter(|output| output.is_stdout()).count();
    ensure!(
        piped + usize::from(args.json) <= 1,
        "only one of --json, --split and --png can go to standard output"
    );
    Ok((output, picture))
}

/// Welds `mesh`, and returns the file's number for each vertex that is left.
fn weld(mesh: &mut Mesh, args: &Args) -> Result<Vec<u32>> {
    let welded = meshz::weld(mesh).map_err(|error| args.input.blame(error))?;
    for (new, old) in welded.mesh.attributes.iter().zip(&mesh.attributes) {
        if args.split && new.domain != old.domain {
            let name = &old.name;
            args.input.warn(format_args!(
                "welded vertices differ in `{name}`, so it moves to the corners of faces"
            ));
        }
    }
    *mesh = welded.mesh;
    Ok(welded.origins)
}
