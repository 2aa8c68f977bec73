//! `meshz inspect`: what a file holds and, for a `.meshz`, where its bytes go.

mod container;
mod contents;
mod scene;

use std::cmp::Ordering;
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use meshz::{Bundle, FileBytes, Mesh, Panel};
use serde_json::{Map, Value, json};

use crate::cli::Outcome;
use crate::cli::args::Settings;
use crate::cli::input::Input;
use crate::cli::numbers::grouped;
use crate::cli::output::folder_of;
use crate::cli::picture::Picture;
use crate::cli::report::{self, Table};
use contents::MeshFacts;

/// The names of materials lie in the chunks of a `.meshz`, which are decoded for them only if that takes
/// a moment: if the file and its mesh are no larger than these.
const SMALL_FILE: u64 = 512 << 10;
const SMALL_MESH: u64 = 32 << 20;

const EXAMPLES: &str = "\
Examples:
  meshz inspect shed.obj
  meshz inspect shed.obj --png shed.png
  meshz inspect scan.ply.meshz --json
  meshz inspect scan.ply.meshz --symbols";

/// Show what a file holds
///
/// For any mesh: its counts, bounds, attributes and materials, and which of the files that it refers to
/// are missing. For a .meshz also how it was compressed and where its bytes go.
///
/// For a glTF scene: how many nodes, meshes and other things it has. For its .meshz also the bytes of each part.
///
/// Of a .meshz only the header is read, unless it is small and has materials to list. A file of the wrong
/// length is reported; to test every byte, validate it.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A mesh, a glTF scene or a .meshz file, or - for standard input
    #[arg(value_name = "IN", value_hint = clap::ValueHint::FilePath)]
    input: Input,

    /// Print JSON
    #[arg(long)]
    json: bool,

    /// Decode a .meshz, and count how often each symbol of its connectivity codec occurs
    #[arg(long)]
    symbols: bool,

    /// Draw the mesh from four sides, in its colours or with a checker over its texture coordinates
    #[arg(long, value_name = "FILE")]
    png: Option<PathBuf>,

    /// Replace an existing picture
    #[arg(short, long)]
    force: bool,
}

/// What has been found, in both forms.
#[derive(Default)]
struct Inspection {
    json: Map<String, Value>,
    table: Table,
}

impl Inspection {
    /// Adds the keys of a JSON object.
    fn keys(&mut self, object: Value) {
        if let Value::Object(keys) = object {
            self.json.extend(keys);
        }
    }

    fn print(self, json: bool) -> Result<()> {
        if json { report::json(&self.json.into()) } else { self.table.print() }
    }
}

pub fn run(args: &Args, settings: &Settings) -> Result<Outcome> {
    let input = &args.input;
    let picture = args.png.as_deref().map(|path| Picture::new(path, args.force, input)).transpose()?;
    let piped_picture = picture.as_ref().is_some_and(|picture| picture.output.is_stdout());
    ensure!(!(piped_picture && args.json), "only one of --json and --png can go to standard output");
    let print = |findings: Inspection| if piped_picture { Ok(()) } else { findings.print(args.json) };
    // A pipe can be read only once, and its length is known only at its end.
    let mut piped = input.is_stream().then(|| input.bytes()).transpose()?;
    let mut findings = Inspection::default();
    let bundle = match &piped {
        Some(bytes) if meshz::is_bundle(bytes) => {
            Some((meshz::inspect_bundle(&bytes[..]).map_err(|error| input.blame(error))?, bytes.len() as u64))
        }
        None => input.bundle_header()?.zip(Some(input.name().metadata()?.len())),
        _ => None,
    };
    if let Some((info, length)) = &bundle {
        if info.is_scene {
            ensure!(!args.symbols, "{input}: --symbols is for the .meshz of one mesh, and this is a scene");
            if let Some(picture) = &picture {
                picture.draw(
                    Panel::new(&input.parse(&piped.map_or_else(|| input.bytes(), Ok)?, settings)?.0),
                    "",
                )?;
            }
            scene::describe_compressed(&info.scene().map_err(|error| input.blame(error))?, &mut findings);
            scene::describe_parts(info, &mut findings);
            print(findings)?;
            return check_length(input, info.total_bytes, *length).map(|()| Outcome::Done);
        }
        // From here on, the mesh of the bundle is inspected as if it had come through a pipe.
        let bytes = piped.take().map_or_else(|| input.bytes(), Ok)?;
        let mesh = Bundle::open(&bytes).and_then(|bundle| FileBytes::from_reader(bundle.mesh()?));
        piped = Some(mesh.map_err(|error| input.blame(error))?);
    }
    let header = match &piped {
        Some(bytes) if meshz::is_meshz(bytes) => {
            Some((meshz::inspect(&bytes[..]).map_err(|error| input.blame(error))?, bytes.len() as u64))
        }
        None if input.is_meshz()? => Some((input.header()?, input.name().metadata()?.len())),
        _ => None,
    };
    let folder = (!input.is_stream() && bundle.is_none()).then(|| folder_of(input.name()));
    let bytes = || piped.map_or_else(|| input.bytes(), Ok);

    let Some((info, length)) = header else {
        ensure!(!args.symbols, "{input}: only a .meshz has symbols; compress the mesh first");
        let bytes = bytes()?;
        if let Some(whole) = input.scene(&bytes, None, settings)? {
            whole.warnings().iter().for_each(|warning| input.warn(warning));
            if let Some(picture) = &picture {
                picture.draw(Panel::new(&whole.to_mesh().map_err(|error| input.blame(error))?.mesh), "")?;
            }
            scene::describe(&whole, &mut findings);
            return print(findings).map(|()| Outcome::Done);
        }
        let (mesh, warnings) = input.parse(&bytes, settings)?;
        input.warn_of_doubts(&warnings);
        if let Some(picture) = &picture {
            picture.draw(Panel::new(&mesh), "")?;
        }
        MeshFacts::of_mesh(&mesh).describe(folder, &mut findings);
        for warning in warnings.iter().filter(|warning| warning.kind == meshz::WarningKind::Dropped) {
            findings.table.row("not read", warning);
        }
        print(findings)?;
        return Ok(Outcome::Done);
    };

    let whole = check_length(input, info.bytes.total, length);
    let mut contents = MeshFacts::of_header(&info);
    let is_small = length <= SMALL_FILE && info.decoded_size <= SMALL_MESH.min(settings.memory_limit);
    let wants_materials = contents.materials.is_none() && is_small;
    let bytes =
        (whole.is_ok() && (wants_materials || args.symbols || picture.is_some())).then(bytes).transpose()?;
    if let Some(bytes) = bytes.as_ref().filter(|_| wants_materials) {
        contents.materials = Some(materials(&input.decode(bytes, settings.decompress_options())?));
    }
    if let (Some(bytes), Some(picture)) = (&bytes, &picture) {
        picture.draw(Panel::new(&input.decode(bytes, settings.decompress_options())?), "")?;
    }
    contents.describe(folder, &mut findings);
    container::describe(&info, &mut findings);
    if let Some(bytes) = bytes.as_ref().filter(|_| args.symbols) {
        let connectivity = meshz::inspect_connectivity(bytes, &settings.decompress_options())
            .map_err(|error| input.blame_decoding(error))?;
        describe_symbols(&connectivity.symbols, &mut findings);
    }
    bundle.iter().for_each(|(info, _)| scene::describe_parts(info, &mut findings));
    print(findings)?;
    whole.map(|()| Outcome::Done)
}

fn materials(mesh: &Mesh) -> Vec<String> {
    mesh.materials().into_iter().map(String::from).collect()
}

fn check_length(input: &Input, total: u64, length: u64) -> Result<()> {
    let (found, announced) = (grouped(length), grouped(total));
    match length.cmp(&total) {
        Ordering::Less => bail!("{input}: the file is cut short: it has {found} of {announced} bytes"),
        Ordering::Greater => {
            bail!("{input}: the file has {found} bytes, but its data ends after {announced}")
        }
        Ordering::Equal => Ok(()),
    }
}

fn describe_symbols(symbols: &[(String, u64)], findings: &mut Inspection) {
    let total: u64 = symbols.iter().map(|(_, count)| count).sum();
    findings.table.row("symbols", format_args!("{:>13}", grouped(total)));
    for (name, count) in symbols {
        findings.table.row(format_args!("  {name}"), share(*count, total));
    }
    let counts: Map<_, _> = symbols.iter().map(|(name, count)| (name.clone(), json!(count))).collect();
    findings.keys(json!({ "symbols": counts }));
}

/// A count and its part of a whole, in columns.
fn share(count: u64, total: u64) -> String {
    format!("{:>13} {:6.1}%", grouped(count), 100.0 * count as f64 / total.max(1) as f64)
}
