//! `meshz verify`: proves that `.meshz` files hold their originals.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Result, ensure};
use serde_json::json;

use crate::cli::args::Settings;
use crate::cli::formats;
use crate::cli::input::Input;
use crate::cli::numbers::{counted, listed};
use crate::cli::plan::{FileArgs, Job, Naming};
use crate::cli::proof::{self, Proof};
use crate::cli::verdicts::{self, Verdict};
use crate::cli::{Outcome, batch, report};

const EXAMPLES: &str = "\
Examples:
  meshz verify scan.ply scan.ply.meshz
  meshz verify -r scans archive          # before you delete scans
  meshz verify -r scans archive --json | jq -r 'select(.ok | not) | .file'";

/// Check that .meshz files hold their originals
///
/// Every vertex, face, attribute, name, comment and bundled file must be there, exactly or within the
/// precision that the .meshz states, in whatever order. The first difference is named, and so is an
/// original that has no .meshz; the exit code is then 1.
///
/// A warning names the other files that the archive does not hold, such as textures that were not bundled.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The mesh or scene that was compressed, a folder with -r, or - for standard input
    #[arg(value_name = "ORIGINAL", value_hint = clap::ValueHint::AnyPath)]
    original: Input,

    /// Its .meshz, or the folder that compress wrote into
    #[arg(value_name = "PACKED", value_hint = clap::ValueHint::AnyPath)]
    packed: Input,

    /// Check every mesh in ORIGINAL and below it against the same tree in PACKED
    #[arg(short, long)]
    recursive: bool,

    /// Follow a scene's references anywhere within DIR [default: the folder of ORIGINAL]
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    root: Option<PathBuf>,

    /// Print JSON, one object for each original
    #[arg(long)]
    json: bool,
}

impl Naming for Args {
    fn takes(&self, path: &Path) -> bool {
        formats::is_original(path)
    }

    fn output_name(&self, input: &Input) -> Result<OsString> {
        Ok(formats::packed_name(input.file_name()))
    }
}

pub fn run(args: &Args, settings: &Settings) -> Result<Outcome> {
    let (original, packed) = (&args.original, &args.packed);
    ensure!(
        !(original.is_stdin() && packed.is_stdin()),
        "only one of the files can come from standard input"
    );
    let is_tree = original.is_folder();
    if is_tree {
        ensure!(packed.is_folder(), "{packed}: is not a folder, as it must be for the folder {original}");
    } else if !packed.is_folder() {
        packed.check()?;
        let verdict = judge(original, packed, args.root.as_deref(), &Default::default(), settings)?;
        match args.json {
            true => report::json_line(&verdict.json_for(original))?,
            false => report::lines([format!("{original}: {}", verdict.line)])?,
        }
        return Ok(verdict.outcome());
    }

    let mut plan =
        FileArgs::new(std::slice::from_ref(original), Some(packed.name()), true, false).plan(args)?;
    let (skipped, held) = (std::mem::take(&mut plan.skipped), Mutex::default());
    let root = args.root.as_deref().or(is_tree.then(|| original.name()));
    let judge = |Job { input, output }| judge(&input, &Input::from(output?), root, &held, settings);
    let outcome = verdicts::run(plan, args.json, ["whole", "not whole"], settings, judge)?;
    let outside = batch::not_held(&skipped, &held.into_inner().expect("no holder panics"));
    if !outside.is_empty() {
        let files = counted(outside.len(), "other file", "other files");
        report::warn(format_args!("{packed} does not hold {files} of {original}: {}", listed(&outside)));
    }
    Ok(outcome)
}

/// Adds the files around `original` that `packed` holds to `held`.
fn judge(
    original: &Input,
    packed: &Input,
    root: Option<&Path>,
    held: &Mutex<Vec<PathBuf>>,
    settings: &Settings,
) -> Result<Verdict> {
    let proof = if packed.is_stdin() || packed.name().exists() {
        proof::of_files(original, packed, root, settings)?
    } else {
        Proof { difference: Some(format!("there is no {packed}")), ..Proof::default() }
    };
    held.lock().expect("no holder panics").extend(proof.held);
    if proof.is_reordered {
        original.warn(format_args!("{packed} has all of it, but in another order"));
    }
    if !proof.outside.is_empty() {
        original
            .warn(format_args!("{packed} does not hold {}; compress --bundle would", listed(&proof.outside)));
    }
    Ok(Verdict {
        ok: proof.difference.is_none(),
        line: proof.difference.clone().unwrap_or_else(|| "ok".into()),
        json: json!({ "packed": packed.to_string(), "difference": proof.difference, "outside_files": proof.outside }),
    })
}
