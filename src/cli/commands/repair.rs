//! `meshz repair`: from a broken mesh to a solid.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use meshz::{
    Change, ChangeKind, Distance, Format, Mesh, Paint, Panel, ProblemKind, RepairOptions, Repaired,
    ValidateOptions,
};
use serde_json::{Value, json};

use crate::cli::args::{self, FormatArgs, Settings};
use crate::cli::input::Input;
use crate::cli::numbers::{counted, grouped, rounded};
use crate::cli::output::Output;
use crate::cli::picture::Picture;
use crate::cli::plan::{FileArgs, Job};
use crate::cli::problems::{flaws, mark, problem_mark};
use crate::cli::rewrite::{self, SameName};
use crate::cli::save::save;
use crate::cli::verdicts::{self, Verdict};
use crate::cli::{Outcome, batch, progress, report};

/// Counting the triangles that cross takes several times as long as a repair. Up to this many, nobody waits.
const CROSSINGS_COUNTED_UP_TO: usize = 500_000;

const EXAMPLES: &str = "\
Examples:
  meshz repair part.stl -o solid.stl
  meshz repair part.stl -o solid.stl --png changes.png
  meshz repair scan.ply -o patched.ply --max-hole 200
  meshz repair -r uploads -o ready --json";

/// Make a broken mesh a solid that prints
///
/// Welds cracks, closes T-junctions, removes degenerate and duplicate faces and inner walls, orients faces,
/// splits what is non-manifold, fills holes, and turns shells outwards and cavities inwards. A sound mesh, and
/// the sound parts of a broken one, stay as they are. Faces that cross are counted and left.
///
/// The exit code is 0 if the file as written passes validate --require solid. If it does not, the best result
/// is still written, and the exit code is 1.
///
/// Several files are repaired in parallel. Each gets one line, of text or JSON, and the exit code is the
/// highest of theirs.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Meshes, folders with -r, or - for standard input
    #[arg(value_name = "IN", required = true, value_hint = clap::ValueHint::AnyPath)]
    inputs: Vec<Input>,

    /// The file to write, - for standard output, or the folder for several inputs [default for a pipe: -]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Take the meshes in folders and below them, and mirror their tree in the folder of -o
    #[arg(short, long)]
    recursive: bool,

    /// Close cracks and T-junctions up to this wide, in model units or as a share of the diagonal
    /// [default: 0.01%, adjusted to the mesh's edges and the precision of its numbers]
    #[arg(long, value_name = "D", value_parser = args::width)]
    weld_distance: Option<Distance>,

    /// Leave holes of more than N edges open
    #[arg(long, value_name = "N")]
    max_hole: Option<usize>,

    /// Count the triangles that cross in a mesh of more than 500,000 too, which takes longer than the repair
    #[arg(long)]
    intersections: bool,

    /// Print the report as JSON
    #[arg(long)]
    json: bool,

    /// Draw the mesh before and after, with each kind of change in its own colour
    #[arg(long, value_name = "FILE")]
    png: Option<PathBuf>,

    #[command(flatten)]
    format: FormatArgs,

    /// Replace existing files
    #[arg(short, long)]
    force: bool,
}

pub fn run(args: &Args, settings: &Settings) -> Result<Outcome> {
    let files = FileArgs::new(&args.inputs, args.output.as_deref(), args.recursive, args.force);
    if files.is_batch() {
        ensure!(args.png.is_none(), "--png draws one mesh; name one input");
        ensure!(args.output.is_some(), "name the folder for the outputs with -o");
    }
    let mut plan = files.plan(&SameName(args.format.format))?;
    let open = batch::opener(&plan, &files);
    if files.is_batch() {
        return verdicts::run(plan, args.json, ["solid", "not solid"], settings, |Job { input, output }| {
            let output = open(&output?, &input)?;
            Ok(verdict(&mend(&input, &output, None, args, settings)?, &output))
        });
    }

    let Job { input, output } = plan.jobs.remove(0);
    let path = output?;
    input.output_or_stdout(args.output.as_deref())?;
    let output = open(&path, &input)?;
    let picture = args.png.as_deref().map(|path| Picture::new(path, args.force, &input)).transpose()?;
    rewrite::refuse_clashes(Some(&output), picture.as_ref(), args.json)?;
    let repaired = mend(&input, &output, picture.as_ref(), args, settings)?;
    let verdict = verdict(&repaired, &output);
    if args.json {
        report::json(&verdict.json_for(&input))?;
    } else if output.is_stdout() || picture.is_some_and(|picture| picture.output.is_stdout()) {
        text(&repaired).iter().filter(|_| !settings.quiet).for_each(report::message);
    } else {
        report::lines(text(&repaired))?;
    }
    if !verdict.ok {
        report::message(format_args!("meshz: {output} is not a solid: {}", flaws(&repaired.validation)));
    }
    Ok(verdict.outcome())
}

/// Repairs, writes and draws. The result's validation is that of the file as written.
fn mend(
    input: &Input,
    output: &Output,
    picture: Option<&Picture<'_>>,
    args: &Args,
    settings: &Settings,
) -> Result<Repaired> {
    let mesh = input.load(settings)?;
    let mut options = RepairOptions::default();
    (options.weld_distance, options.max_hole) = (args.weld_distance, args.max_hole);
    options.intersections = args.intersections || mesh.faces.triangle_count() <= CROSSINGS_COUNTED_UP_TO;
    options.output = rewrite::write_options(&mesh, output, &args.format);
    let blame_output = |error: meshz::Error| error.in_file(output.to_string());
    options.output.as_ref().map(|written| written.encoding_for(&mesh)).transpose().map_err(blame_output)?;
    let mut repaired =
        progress::spin("repairing", || meshz::repair(&mesh, &options)).map_err(|error| input.blame(error))?;
    repaired.warnings.iter().for_each(|warning| input.warn(warning));
    save(&repaired.mesh, output, &args.format)?;
    if let Some(picture) = picture {
        draw(&mesh, &repaired, picture)?;
    }
    // A repair for STL has allowed for its reader.
    if let Some(written) = options.output.filter(|written| written.format != Format::Stl)
        && let Some(read_back) = rewrite::read_back(&repaired.mesh, &written).map_err(blame_output)?
    {
        let crossings = repaired.validation.self_intersections;
        repaired.validation =
            meshz::validate(&read_back, &ValidateOptions::default()).map_err(blame_output)?;
        repaired.validation.self_intersections = crossings;
    }
    Ok(repaired)
}

/// What was done, to one thing and to several, and its colour in pictures.
fn style(kind: ChangeKind) -> (&'static str, &'static str, &'static str, [u8; 3]) {
    use ChangeKind::*;
    match kind {
        WeldedVertices => ("welded", "vertex", "vertices", [0, 195, 205]),
        ClosedTJunctions => ("closed", "T-junction", "T-junctions", [10, 105, 240]),
        RemovedDegenerateFaces => ("removed", "degenerate face", "degenerate faces", [105, 45, 175]),
        RemovedDuplicateFaces => ("removed", "duplicate face", "duplicate faces", [245, 215, 0]),
        RemovedWallFaces => ("removed", "face of an inner wall", "faces of inner walls", [140, 85, 35]),
        RemovedStrayFaces => {
            ("removed", "face that bounds nothing", "faces that bound nothing", [225, 25, 35])
        }
        FlippedFaces => ("flipped", "face", "faces", [150, 175, 50]),
        CopiedVertices => ("copied", "vertex", "vertices", [215, 30, 200]),
        FilledHoles => ("filled", "hole", "holes", [0, 160, 70]),
        TurnedShells => ("turned", "shell", "shells", [130, 150, 235]),
        SeparatedVertices => ("moved apart", "vertex", "vertices", [255, 150, 175]),
        _ => ("made", kind.name(), kind.name(), [128; 3]),
    }
}

fn headline(change: &Change) -> String {
    let (verb, one, many, _) = style(change.kind);
    format!("{verb} {}", counted(change.count, one, many))
}

fn text(repaired: &Repaired) -> Vec<String> {
    let (found, mut lines) =
        (&repaired.validation, repaired.changes.iter().map(headline).collect::<Vec<_>>());
    lines.extend(lines.is_empty().then(|| "no changes".into()));
    lines.push(String::new());
    let mut row = |label: &str, value: String| lines.push(format!("{label:22}{value}"));
    row("weld distance", rounded(repaired.weld_distance));
    row("furthest move", rounded(repaired.furthest_move));
    row("triangles", grouped(found.triangles));
    row(
        "self-intersections",
        found.self_intersections.map_or("not counted; --intersections does that".into(), grouped),
    );
    row("solid", if found.solid { "yes".into() } else { format!("no: {}", flaws(found)) });
    lines
}

fn verdict(repaired: &Repaired, output: &Output) -> Verdict {
    let found = &repaired.validation;
    let mut parts = vec![if found.solid { "solid".into() } else { format!("not a solid: {}", flaws(found)) }];
    let changes: Vec<String> = repaired.changes.iter().map(headline).collect();
    parts.push(if changes.is_empty() { "no changes".into() } else { changes.join(", ") });
    parts.extend(
        (repaired.furthest_move > 0.0).then(|| format!("furthest move {}", rounded(repaired.furthest_move))),
    );
    let crossings = found.self_intersections.filter(|&pairs| pairs > 0);
    parts.extend(
        crossings.map(|pairs| counted(pairs, "pair of triangles crosses", "pairs of triangles cross")),
    );

    let spoilers = found.problems.iter().filter(|problem| problem.kind.spoils_a_solid());
    let json = json!({
        "output": output.to_string(),
        "changes": Value::from_iter(ChangeKind::ALL.iter().map(|&kind| (kind.name(), repaired.count(kind)))),
        "weld_distance": repaired.weld_distance,
        "furthest_move": repaired.furthest_move,
        "triangles": found.triangles,
        "volume": found.volume,
        "self_intersections": found.self_intersections,
        "remaining": Value::from_iter(spoilers.map(|problem| (problem.kind.name(), problem.count))),
    });
    Verdict { ok: found.solid, line: parts.join("; "), json }
}

/// What was removed is shown on the input, and all else on the result.
fn draw(input: &Mesh, repaired: &Repaired, picture: &Picture<'_>) -> Result<()> {
    let mut panels = [(input, "before"), (&repaired.mesh, "after")].map(|(mesh, caption)| {
        let mut panel = Panel::new(mesh);
        (panel.paint, panel.caption) = (Paint::Plain, caption.into());
        panel
    });
    let left = repaired.validation.problems.iter().filter(|problem| problem.kind.spoils_a_solid());
    panels[1].marks.extend(left.map(problem_mark));
    for change in &repaired.changes {
        panels[usize::from(!change.kind.is_removal())].marks.push(mark(
            headline(change),
            style(change.kind).3,
            &change.sites,
        ));
    }
    let crossings =
        repaired.validation.problems.iter().filter(|problem| problem.kind == ProblemKind::SelfIntersections);
    panels[1].marks.extend(crossings.map(problem_mark));
    picture.draw_all(&mut panels, if repaired.changes.is_empty() { ", no changes" } else { "" })
}
