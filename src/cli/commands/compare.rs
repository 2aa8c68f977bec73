//! `meshz compare`: how far two meshes lie from each other.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use meshz::{Agreement, Comparison, Distance, Mesh, Paint, Panel, RenderOptions};
use serde_json::json;

use crate::cli::args::{Settings, distance};
use crate::cli::input::Input;
use crate::cli::numbers::{bound, counted, rounded};
use crate::cli::output::{Content, Output};
use crate::cli::report::{self, Table};
use crate::cli::{Outcome, progress};

const EXAMPLES: &str = "\
Examples:
  meshz compare scan.ply scan.ply.meshz
  meshz compare scan.ply small.ply --png error.png
  meshz compare part.stl light.stl --within 0.05 --json";

/// Measure the distance between two meshes, and compare their topology and looks
///
/// Distances are measured in both directions, in model units. The maximum is a proven bound on the
/// Hausdorff distance, at most 1% above it. The topology is the same if components, boundary loops and
/// genus agree, and both or neither are closed, manifold and orientable.
///
/// Orientation, colours, normals and texture coordinates are the same if each mesh has the other's values
/// at the same places: colours to less than a level of a byte, normals to a degree, and texture
/// coordinates to a thousandth. To check a .meshz exactly, use verify.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A mesh, a glTF scene or a .meshz file, or - for standard input; shares are of its box diagonal
    #[arg(value_name = "A", value_hint = clap::ValueHint::FilePath)]
    first: Input,

    /// The mesh to compare it with
    #[arg(value_name = "B", value_hint = clap::ValueHint::FilePath)]
    second: Input,

    /// Exit with 1 unless the maximum is at most D: model units, or a share of the diagonal such as 0.1%
    #[arg(long, value_name = "D", value_parser = limit, allow_negative_numbers = true)]
    within: Option<Distance>,

    /// Print the report as JSON
    #[arg(long)]
    json: bool,

    /// Draw both meshes, each coloured by its distance from the other, with a scale
    #[arg(long, value_name = "FILE")]
    png: Option<PathBuf>,

    /// Replace an existing picture
    #[arg(short, long)]
    force: bool,
}

fn limit(text: &str) -> Result<Distance, &'static str> {
    if text.trim_end_matches('%').parse() == Ok(0.0) { Ok(Distance::Units(0.0)) } else { distance(text) }
}

pub fn run(args: &Args, settings: &Settings) -> Result<Outcome> {
    let inputs = [&args.first, &args.second];
    ensure!(
        !inputs.iter().all(|input| input.is_stdin()),
        "only one of the meshes can come from standard input"
    );
    let picture = args.png.as_deref().map(|path| Output::new(path, args.force, &inputs)).transpose()?;
    picture.iter().try_for_each(|picture| picture.accept(Content::Binary))?;
    let is_piped = picture.as_ref().is_some_and(Output::is_stdout);
    ensure!(!(is_piped && args.json), "only one of --json and --png can go to standard output");

    let mut meshes = [args.first.view(settings)?, args.second.view(settings)?];
    // Beside doubles, text stands for its decimals and not for the nearest singles.
    if meshes.iter().any(|mesh| matches!(mesh.positions, meshz::Positions::F64(_))) {
        meshes.iter_mut().for_each(|mesh| mesh.keep_decimals_within(meshz::Distance::Units(0.0)));
    }
    let found = progress::spin("measuring", || meshz::compare(&meshes[0], &meshes[1]))
        .with_context(|| format!("{} and {}", args.first, args.second))?;
    if let Some(picture) = picture {
        picture.write_bytes(&progress::spin("drawing", || draw(&meshes, inputs, &found))?)?;
    }
    let limit = args.within.map(|limit| match limit {
        Distance::Share(share) => share * found.diagonal,
        Distance::Units(length) => length,
        _ => unreachable!("the parser gives no other"),
    });
    let is_within = limit.map(|limit| found.max <= limit);
    if args.json {
        report::json(&json!({
            "rms": found.rms,
            "max": found.max,
            "max_found": found.max_found,
            "diagonal": found.diagonal,
            "same_topology": found.same_topology,
            "same_orientation": found.orientation.is_same(),
            "same_colors": found.colors.is_same(),
            "same_normals": found.normals.is_same(),
            "same_texcoords": found.texcoords.is_same(),
            "within": is_within,
        }))?;
    } else if !is_piped {
        let mut table = Table::default();
        table.row("rms", bound(found.rms, found.diagonal));
        table.row("max", bound(found.max, found.diagonal));
        table.row("diagonal", rounded(found.diagonal));
        table.row("topology", if found.same_topology { "same" } else { "different" });
        let looks = [found.orientation, found.colors, found.normals, found.texcoords];
        for (label, agreement) in
            ["orientation", "colours", "normals", "texture coordinates"].iter().zip(looks)
        {
            match agreement {
                Agreement::Neither => {}
                Agreement::Same => table.row(label, "same"),
                Agreement::Different(share) => {
                    table.row(label, format_args!("different in {}% of places", rounded(100.0 * share)));
                }
                Agreement::OnlyFirst => table.row(label, format_args!("different: only in {}", args.first)),
                _ => table.row(label, format_args!("different: only in {}", args.second)),
            }
        }
        table.print()?;
    }
    if let Some(limit) = limit.filter(|_| is_within == Some(false)) {
        let (max, limit) = (bound(found.max, found.diagonal), rounded(limit));
        report::message(format_args!(
            "meshz: {} and {} lie up to {max} apart, not within {limit}",
            args.first, args.second
        ));
        return Ok(Outcome::Unmet);
    }
    Ok(Outcome::Done)
}

fn draw(meshes: &[Mesh; 2], inputs: [&Input; 2], found: &Comparison) -> Result<Vec<u8>> {
    let maps = [meshz::distance_map(&meshes[0], &meshes[1])?, meshz::distance_map(&meshes[1], &meshes[0])?];
    let panels = [0, 1].map(|k| {
        let mut panel = Panel::new(&maps[k].mesh);
        panel.paint = Paint::Heat(&maps[k].distances);
        let size = counted(meshes[k].faces.triangle_count(), "triangle", "triangles");
        panel.caption = format!("{}: {size}", inputs[k].name().file_name().unwrap_or_default().display());
        panel
    });
    let mut options = RenderOptions::default();
    options.views = 2;
    options.size = 640;
    options.title =
        format!("rms {}, max {}", bound(found.rms, found.diagonal), bound(found.max, found.diagonal));
    options.scale_label = "distance to the other mesh".into();
    Ok(meshz::render(&panels, &options)?)
}
