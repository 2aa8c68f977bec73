//! `meshz validate`: what is wrong with a mesh, and where.

mod findings;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use meshz::{Codec, Distance, Mesh, Separated, ValidateOptions, Validation};

use crate::cli::args::{self, FormatArgs, Settings};
use crate::cli::input::Input;
use crate::cli::output::Output;
use crate::cli::picture::Picture;
use crate::cli::plan::{FileArgs, Job};
use crate::cli::rewrite::{self, SameName};
use crate::cli::save::save;
use crate::cli::verdicts::{self, Verdict};
use crate::cli::{Outcome, batch, problems, progress, report};
use findings::Findings;

const EXAMPLES: &str = "\
Examples:
  meshz validate part.stl --require solid
  meshz validate -r uploads --require solid --json
  meshz validate scan.ply --intersections --png problems.png
  meshz validate seams.obj --weld --json
  meshz validate voxels.obj --split -o manifold.obj";

/// Say what is wrong with a mesh, and where
///
/// Counts components, borders and handles, and lists each kind of problem with its first few places as the
/// file numbers them. --require solid is the check before printing. A .meshz is decoded in full, which
/// verifies every checksum and stream. Before that, the strip tree of a mesh without holes or handles is
/// checked on its own.
///
/// The exit code is 0 if the mesh meets --require, 1 if it does not, and 2 if it cannot be read. With
/// --split the report is on the input, and --require is judged on the file as written.
///
/// Several files are checked in parallel. Each gets one line, of text or JSON, and the exit code is the
/// highest of theirs.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group(clap::ArgGroup::new("writing").args(["format", "ascii", "binary"]).multiple(true).requires("split")))]
pub struct Args {
    /// Meshes, folders with -r, or - for standard input
    #[arg(value_name = "IN", required = true, value_hint = clap::ValueHint::AnyPath)]
    inputs: Vec<Input>,

    /// Take the meshes in folders and below them
    #[arg(short, long)]
    recursive: bool,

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

    /// First close the cracks up to this wide, in model units or as a share of the diagonal such as 0.01%
    #[arg(long, value_name = "D", value_parser = args::width)]
    weld_distance: Option<Distance>,

    /// Draw the mesh from four sides, with each kind of problem in its own colour
    #[arg(long, value_name = "FILE")]
    png: Option<PathBuf>,

    /// Write a manifold with the same faces in the same places, by copying few vertices
    #[arg(long)]
    split: bool,

    /// Where --split writes: a file, - for standard output, or the folder for several inputs [default for a pipe: -]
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
    /// Ready to print: closed, oriented, with shells facing outwards and cavities inwards
    Solid,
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
            Self::Solid => (!found.solid).then_some("is not a solid"),
            _ if !found.manifold => Some("is not a manifold"),
            Self::Manifold => None,
            Self::Oriented => (!found.oriented).then_some("is not oriented"),
            Self::Closed => (!found.closed).then_some("is not closed"),
            Self::Stm => (!found.stm).then_some("is not a simple triangle mesh"),
        }
    }

    /// Whether every solid meets it, so that a repair helps.
    fn follows_from_solid(self) -> bool {
        !matches!(self, Self::Stm | Self::NoIntersections)
    }
}

pub fn run(args: &Args, settings: &Settings) -> Result<Outcome> {
    let files = match args.split {
        true => FileArgs::new(&args.inputs, args.output.as_deref(), args.recursive, args.force),
        false => FileArgs::without_outputs(&args.inputs, args.recursive),
    };
    if files.is_batch() {
        ensure!(args.png.is_none(), "--png draws one mesh; name one input");
        ensure!(!args.split || args.output.is_some(), "name the folder for the outputs with -o");
        let plan = files.plan(&SameName(args.format.format))?;
        let open = batch::opener(&plan, &files);
        return verdicts::run(plan, args.json, ["passed", "failed"], settings, |Job { input, output }| {
            let path = output?;
            let output = args.split.then(|| open(&path, &input)).transpose()?;
            Ok(examine(&input, output.as_ref(), None, args, settings)?.verdict)
        });
    }

    let input = &args.inputs[0];
    ensure!(!input.is_folder(), "{input}: is a folder, not a mesh; use -r for the files in it");
    let path = args.split.then(|| input.output_or_stdout(args.output.as_deref())).transpose()?;
    let output = path.map(|path| Output::new(path, args.force, &[input])).transpose()?;
    let picture = args.png.as_deref().map(|path| Picture::new(path, args.force, input)).transpose()?;
    rewrite::refuse_clashes(output.as_ref(), picture.as_ref(), args.json)?;
    let Examined { verdict, text, can_be_mended } =
        examine(input, output.as_ref(), picture.as_ref(), args, settings)?;
    if args.json {
        report::json(&verdict.json_for(input))?;
    } else if output.iter().chain(picture.iter().map(|picture| &picture.output)).any(Output::is_stdout) {
        text.iter().filter(|_| !settings.quiet).for_each(report::message);
    } else {
        report::lines(text)?;
    }
    if !verdict.ok {
        let name = output.as_ref().map_or(input.to_string(), Output::to_string);
        report::message(format_args!("meshz: {name} {}", verdict.line));
    }
    if can_be_mended {
        report::message(format_args!("meshz: to mend it, run: {}", repair_command(input)));
    }
    Ok(verdict.outcome())
}

struct Examined {
    verdict: Verdict,
    /// The full report.
    text: Vec<String>,
    /// Whether it fails in a way that `meshz repair` deals with.
    can_be_mended: bool,
}

fn examine(
    input: &Input,
    output: Option<&Output>,
    picture: Option<&Picture<'_>>,
    args: &Args,
    settings: &Settings,
) -> Result<Examined> {
    let blame = |error| input.blame(error);
    let (mut mesh, strip_tree_nodes) = load(input, args.split, settings)?;
    let origins = weld(&mut mesh, input, args)?;
    let check = |mesh: &Mesh, intersections: bool| {
        let mut options = ValidateOptions::default();
        options.intersections = intersections || args.require.contains(&Requirement::NoIntersections);
        options.cracks =
            args.require.iter().any(|wanted| matches!(wanted, Requirement::Solid | Requirement::Closed));
        progress::spin("checking", || meshz::validate(mesh, &options)).map_err(blame)
    };
    let found = check(&mesh, args.intersections)?;
    let separated = Separated::default();
    let mut findings =
        Findings { mesh: &mesh, found: &found, origins: &origins, split: None, separated, strip_tree_nodes };
    if let Some(picture) = picture {
        findings.draw(picture)?;
    }
    let mut written = None;
    if let Some(output) = output {
        let mut split = progress::spin("splitting", || meshz::split_nonmanifold(&mesh)).map_err(blame)?;
        findings.split = Some((split.added_vertices, split.added_by_cutting));
        let blame = |error: meshz::Error| error.in_file(output.to_string());
        let options = rewrite::write_options(&mesh, output, &args.format);
        // Where nothing was split, vertices that coincide on open edges are seams, which reading may weld.
        if let Some(options) = options.as_ref().filter(|_| split.added_vertices > 0 || found.closed) {
            findings.separated = meshz::separate_vertices(&mut split.mesh, options).map_err(blame)?;
        }
        save(&split.mesh, output, &args.format)?;
        let read_back =
            options.map(|options| rewrite::read_back(&split.mesh, &options)).transpose().map_err(blame)?;
        written = Some(check(&read_back.flatten().unwrap_or(split.mesh), false)?);
    }

    let judged = written.as_ref().unwrap_or(&found);
    let unmet =
        args.require.iter().find_map(|&requirement| Some((requirement, requirement.failure(judged)?)));
    let line = match unmet {
        None => "ok".into(),
        Some((requirement, failure)) if requirement.follows_from_solid() => {
            let cracks = findings::cracks(judged).map(|cracks| format!("; {cracks}")).unwrap_or_default();
            format!("{failure}: {}{cracks}", problems::flaws(judged))
        }
        Some((_, failure)) => failure.into(),
    };
    Ok(Examined {
        verdict: Verdict {
            ok: unmet.is_none(),
            line,
            json: if args.json { findings.json() } else { serde_json::Value::Null },
        },
        text: findings.text(),
        can_be_mended: unmet.is_some_and(|(unmet, _)| unmet.follows_from_solid())
            && !judged.components.is_empty(),
    })
}

/// A command that can be pasted into a shell.
fn repair_command(input: &Input) -> String {
    if input.is_stream() {
        return "meshz repair - -o OUT".into();
    }
    let quoted = |path: &std::path::Path| {
        let text = path.display().to_string();
        let text = if text.starts_with('-') { format!("./{text}") } else { text };
        let is_plain = text.chars().all(|c| c.is_alphanumeric() || "._-+/".contains(c));
        if is_plain { text } else { format!("'{}'", text.replace('\'', r"'\''")) }
    };
    let mut name = std::ffi::OsString::from("repaired-");
    name.push(input.file_name());
    format!("meshz repair {} -o {}", quoted(input.name()), quoted(&input.name().with_file_name(name)))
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

/// Welds `mesh` as far as asked, and returns the file's number for each vertex that is left, or none.
fn weld(mesh: &mut Mesh, input: &Input, args: &Args) -> Result<Vec<u32>> {
    let mut origins = Vec::new();
    for distance in args.weld.then_some(None).into_iter().chain(args.weld_distance.map(Some)) {
        let welded =
            distance.map_or_else(|| meshz::weld(mesh), |distance| meshz::weld_cracks(mesh, distance));
        let welded = welded.map_err(|error| input.blame(error))?;
        for (new, old) in welded.mesh.attributes.iter().zip(&mesh.attributes) {
            if args.split && new.domain != old.domain {
                let name = &old.name;
                input.warn(format_args!(
                    "welded vertices differ in `{name}`, so it moves to the corners of faces"
                ));
            }
        }
        *mesh = welded.mesh;
        origins = welded
            .origins
            .iter()
            .map(|&vertex| origins.get(vertex as usize).copied().unwrap_or(vertex))
            .collect();
    }
    Ok(origins)
}
