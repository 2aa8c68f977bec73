//! `meshz simplify`: fewer triangles, and the error that this costs.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use meshz::{
    Distance, Estimator, Format, Mesh, Method, Representative, Shortfall, Simplified, SimplifyOptions, Target,
};
use serde_json::json;

use crate::cli::args::{FormatArgs, Settings, distance, one_of};
use crate::cli::input::Input;
use crate::cli::numbers::{bound, counted, grouped};
use crate::cli::output::Output;
use crate::cli::save::{format_for, save};
use crate::cli::{Outcome, formats, progress, report};

const EXAMPLES: &str = "\
Examples:
  meshz simplify scan.ply -o small.ply --ratio 0.1
  meshz simplify part.stl -o light.stl --error 0.05
  meshz simplify tile.obj -o tile.meshz --error 0.1% --lock-border
  meshz simplify city.ply -o city.ply --method cluster --triangles 200000 --lods 4 --json";

/// Make a mesh of fewer triangles, and say how far it lies from the original
///
/// The reported error is a proven bound: no point of either surface is further from the other. Without a
/// target, half of the triangles are kept.
///
/// The exit code is 0 if the target was met, and 1 if it could not be. The nearest result is then written,
/// and a message says what was in the way.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group(clap::ArgGroup::new("target").args(["ratio", "triangles", "error", "grid"])))]
pub struct Args {
    /// A mesh, a glTF scene or a .meshz file, or - for standard input
    #[arg(value_name = "IN", value_hint = clap::ValueHint::FilePath)]
    input: Input,

    /// The file to write, or - for standard output [default for a pipe: -]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// collapse keeps topology, seams and materials; cluster is far faster and may merge parts
    /// [default: collapse, or cluster with --grid]
    #[arg(long, ignore_case = true, value_parser = one_of(&[Method::Collapse, Method::Cluster], method_name))]
    method: Option<Method>,

    /// Keep at most this share of the triangles, such as 0.1
    #[arg(long, value_name = "R", value_parser = ratio, allow_negative_numbers = true)]
    ratio: Option<f64>,

    /// Keep at most this many triangles
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    triangles: Option<u64>,

    /// Stay within this distance of the original: model units, or a share of the box diagonal such as 1%
    #[arg(long, value_name = "D", value_parser = distance, allow_negative_numbers = true)]
    error: Option<Distance>,

    /// Cluster on this many cubic cells along the longest side
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(Target::MAX_GRID)))]
    grid: Option<u32>,

    /// Leave borders exactly in place, so that tiles still meet
    #[arg(long)]
    lock_border: bool,

    /// Write N levels of detail, from OUT.lod0.ply, the coarsest, to the one that meets the target; each has
    /// about twice the triangles of the one before
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=32))]
    lods: Option<u8>,

    /// How collapse ranks edges: quadric has less error, planes moves no vertex [default: quadric]
    #[arg(long, ignore_case = true, value_parser = one_of(&[Estimator::Quadric, Estimator::Planes], estimator_name))]
    estimator: Option<Estimator>,

    /// What stands for a cell of cluster: quadric has less error, vertex is one of the original's
    /// [default: quadric]
    #[arg(long, ignore_case = true)]
    #[arg(value_parser = one_of(&[Representative::Quadric, Representative::Vertex], representative_name))]
    representative: Option<Representative>,

    /// With cluster, keep triangles that shrink to an edge or a point, as lines and points
    #[arg(long)]
    keep_thin: bool,

    /// Print the report as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    format: FormatArgs,

    /// Replace existing files
    #[arg(short, long)]
    force: bool,
}

fn method_name(method: Method) -> &'static str {
    if method == Method::Cluster { "cluster" } else { "collapse" }
}

fn estimator_name(estimator: Estimator) -> &'static str {
    if estimator == Estimator::Planes { "planes" } else { "quadric" }
}

fn representative_name(representative: Representative) -> &'static str {
    if representative == Representative::Vertex { "vertex" } else { "quadric" }
}

fn ratio(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&ratio| ratio > 0.0 && ratio <= 1.0)
        .ok_or("give a share above 0 and up to 1, such as 0.1")
}

impl Args {
    fn options(&self) -> Result<SimplifyOptions> {
        let mut options = SimplifyOptions::default();
        options.method =
            self.method.unwrap_or(if self.grid.is_some() { Method::Cluster } else { Method::Collapse });
        for (is_given, flag, method) in [
            (self.grid.is_some(), "--grid", Method::Cluster),
            (self.keep_thin, "--keep-thin", Method::Cluster),
            (self.representative.is_some(), "--representative", Method::Cluster),
            (self.estimator.is_some(), "--estimator", Method::Collapse),
        ] {
            ensure!(!is_given || options.method == method, "{flag} needs --method {}", method_name(method));
        }
        let triangles = self.triangles.map(|count| Target::Triangles(count.try_into().unwrap_or(usize::MAX)));
        let targets = [
            self.ratio.map(Target::Ratio),
            triangles,
            self.error.map(Target::Error),
            self.grid.map(Target::Grid),
        ];
        options.target = targets.into_iter().flatten().next().unwrap_or(options.target);
        options.estimator = self.estimator.unwrap_or_default();
        options.representative = self.representative.unwrap_or_default();
        (options.lock_border, options.keep_thin) = (self.lock_border, self.keep_thin);
        Ok(options)
    }

    /// The files of a chain. A name without a known extension gets that of the format.
    fn level_outputs(&self, path: &Path, levels: u8, mesh: &Mesh) -> Result<Vec<Output>> {
        let is_known = formats::of_extension(path).is_some() || formats::has_extension(path, formats::MESHZ);
        let format = self.format.format.or(mesh.origin.map(|origin| origin.format)).unwrap_or(Format::Ply);
        let extension = path.extension().filter(|_| is_known).unwrap_or(format.name().as_ref());
        let stem = if is_known { path.with_extension("") } else { path.to_owned() };
        let output = |level| {
            let mut name = stem.clone().into_os_string();
            name.push(format!(".lod{level}."));
            name.push(extension);
            Output::new(name.as_ref(), self.force, &[&self.input])
        };
        (0..levels).map(output).collect()
    }
}

pub fn run(args: &Args, settings: &Settings) -> Result<Outcome> {
    let mut options = args.options()?;
    let path = args.input.output_or_stdout(args.output.as_deref())?;
    let is_device =
        path == Path::new("-") || path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir());
    let chain = args.lods.filter(|&levels| levels > 1 || !is_device);
    ensure!(
        chain.is_none() || !is_device,
        "--lods writes a file for each level, so -o must be a name for files"
    );
    let single = chain.is_none().then(|| Output::new(path, args.force, &[&args.input])).transpose()?;
    let is_piped = single.as_ref().is_some_and(Output::is_stdout);

    let mesh = args.input.load(settings)?;
    let outputs = match single {
        Some(output) => vec![output],
        None => args.level_outputs(path, chain.unwrap_or(1), &mesh)?,
    };
    let format = format_for(&mesh, &outputs[0], &args.format);
    options.single_precision = format == Some(Format::Stl);
    let has_lines = !matches!(format, Some(Format::Stl | Format::Off));
    if options.keep_thin && !has_lines {
        report::warn(format_args!(
            "{}: this format has no lines or points, so --keep-thin keeps none",
            outputs[0]
        ));
        options.keep_thin = false;
    }
    let levels = progress::spin("simplifying", || meshz::simplify_lods(&mesh, &options, outputs.len()));
    let levels = levels.map_err(|error| args.input.blame(error))?;
    if !options.keep_thin && levels[0].mesh.faces.is_empty() {
        ensure!(has_lines, "{}: no triangle is left, and this format holds nothing else", outputs[0]);
        args.input.warn("no triangle is left, so the result has only lines and points");
    }
    for element in
        mesh.elements.iter().filter(|old| levels[0].mesh.elements.iter().all(|new| new.name != old.name))
    {
        args.input
            .warn(format_args!("`{}` describes the original's vertices, and is left out", element.name));
    }
    for (level, output) in levels.iter().zip(&outputs) {
        save(&level.mesh, output, &args.format)?;
    }

    if args.json && is_piped {
        report::message(to_json(args, &levels, &outputs));
    } else if args.json {
        report::json(&to_json(args, &levels, &outputs))?;
    } else {
        let lines = levels.iter().zip(&outputs).map(|(level, output)| describe(&mesh, level, output));
        if is_piped {
            lines.filter(|_| !settings.quiet).for_each(report::message)
        } else {
            report::lines(lines)?
        }
    }
    let mut outcome = Outcome::Done;
    for (level, output) in levels.iter().zip(&outputs) {
        if let Some(shortfall) = level.shortfall {
            let left = counted(level.mesh.faces.len(), "triangle", "triangles");
            report::message(format_args!(
                "meshz: {output} misses its target at {left}: {shortfall}; {}",
                advice(shortfall)
            ));
            outcome = Outcome::Unmet;
        }
    }
    Ok(outcome)
}

fn advice(shortfall: Shortfall) -> &'static str {
    match shortfall {
        Shortfall::LockedBorder => "leave out --lock-border, or ask for more triangles",
        Shortfall::Grid => "ask for more triangles or fewer levels",
        Shortfall::Precision => "allow a larger error, or write PLY, OBJ or OFF",
        Shortfall::NonManifold => {
            "try --method cluster, or first mend the mesh with `meshz validate --split`"
        }
        _ => "try --method cluster, which is free to merge them, or ask for more triangles",
    }
}

fn describe(original: &Mesh, level: &Simplified, output: &Output) -> String {
    let (before, after) = (grouped(original.faces.triangle_count()), grouped(level.mesh.faces.len()));
    let grid = level.grid.map(|cells| format!(", grid {cells}")).unwrap_or_default();
    let error = bound(level.error.unwrap_or_default(), original.positions.bounds().diagonal());
    format!("{output}: {after} of {before} triangles{grid}, error at most {error}")
}

/// The keys at the top are those of the finest level.
fn to_json(args: &Args, levels: &[Simplified], outputs: &[Output]) -> serde_json::Value {
    let of_level = |level: &Simplified| {
        json!({
            "triangles": level.mesh.faces.len(),
            "vertices": level.mesh.positions.len(),
            "error": level.error,
            "grid": level.grid,
            "shortfall": level.shortfall.map(|shortfall| shortfall.to_string()),
        })
    };
    let mut whole = of_level(&levels[levels.len() - 1]);
    if args.lods.is_some() {
        let with_path = |(level, output): (&Simplified, &Output)| {
            let mut entry = of_level(level);
            entry["path"] = output.path().to_string_lossy().into();
            entry
        };
        whole["lods"] = levels.iter().zip(outputs).map(with_path).collect();
    }
    whole
}
