//! The command line: the subcommands in `commands`, and beside it the files and messages that they share.

#[cfg(target_os = "linux")]
mod allocator;
mod args;
mod audience;
mod batch;
mod beside;
mod bundled;
mod coding;
mod commands;
#[cfg(unix)]
mod fatal;
mod formats;
mod identity;
mod input;
mod lod;
#[cfg(test)]
mod manual;
mod numbers;
mod output;
mod picture;
mod plan;
mod problems;
mod progress;
mod proof;
mod references;
mod report;
mod rewrite;
mod save;
mod scene;
mod stream;
mod temporary;
mod textures;
mod verdicts;

use std::ffi::OsString;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::{Context, Result, bail};
use clap::{Parser, Subcommand};

use args::Settings;
use commands::{
    bench, compare, completions, compress, convert, decompress, inspect, repair, simplify, validate, verify,
};

const EXAMPLES: &str = "\
Examples:
  meshz compress scan.ply           # writes scan.ply.meshz
  meshz inspect scan.ply.meshz
  meshz decompress scan.ply.meshz -o copy.ply";

/// Compress, validate, simplify and inspect 3D meshes without losing their data
///
/// Inputs are PLY, OBJ, STL, OFF, 3MF, Draco, glTF or .meshz files, told apart by content. The name - stands
/// for standard input or output. Results go to standard output, messages to standard error.
///
/// No input is ever deleted or replaced. Another existing file is replaced only with --force, and only
/// once its successor is complete.
#[derive(Parser)]
#[command(name = "meshz", bin_name = "meshz", version, max_term_width = 100, args_override_self = true)]
#[command(after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    #[command(flatten)]
    settings: Settings,
}

// The help of a subcommand is the comment on its `Args`.
#[derive(Subcommand)]
enum Command {
    Compress(compress::Args),
    Decompress(decompress::Args),
    Verify(verify::Args),
    Inspect(inspect::Args),
    Validate(validate::Args),
    Repair(repair::Args),
    Simplify(simplify::Args),
    Compare(compare::Args),
    Convert(convert::Args),
    Bench(bench::Args),
    Completions(completions::Args),
}

impl Command {
    fn run(&self, settings: &Settings) -> Result<Outcome> {
        match self {
            Self::Compress(args) => compress::run(args, settings),
            Self::Decompress(args) => decompress::run(args, settings),
            Self::Verify(args) => verify::run(args, settings),
            Self::Inspect(args) => inspect::run(args, settings),
            Self::Validate(args) => validate::run(args, settings),
            Self::Repair(args) => repair::run(args, settings),
            Self::Simplify(args) => simplify::run(args, settings),
            Self::Compare(args) => compare::run(args, settings),
            Self::Convert(args) => convert::run(args, settings),
            Self::Bench(args) => bench::run(args, settings),
            Self::Completions(args) => completions::run(args),
        }
    }
}

/// How a subcommand ended. The number is the exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Outcome {
    Done = 0,
    /// What was asked for does not hold.
    Unmet = 1,
    /// There were errors, and they have been reported.
    Failed = 2,
}

impl Outcome {
    fn of(error: &anyhow::Error) -> Self {
        if error.is::<Unmet>() { Self::Unmet } else { Self::Failed }
    }
}

/// An error that only says that what was asked for does not hold.
#[derive(Debug)]
struct Unmet(String);

impl std::fmt::Display for Unmet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Unmet {}

/// Runs a command line, which begins with the program's name, and returns the exit code. The Python package
/// calls this too.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let outcome = match Cli::try_parse_from(arguments) {
        Ok(cli) => conclude(guarded(|| start(&cli))),
        Err(help) if !help.use_stderr() => {
            conclude(help.print().map(|()| Outcome::Done).context("standard output"))
        }
        Err(usage) => {
            // The message repeats arguments, which may be file names from a wildcard.
            usage.to_string().lines().for_each(report::message);
            Outcome::Failed
        }
    };
    outcome as u8
}

fn start(Cli { command, settings }: &Cli) -> Result<Outcome> {
    if !settings.quiet {
        progress::enable();
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(settings.threads.into()).use_current_thread();
    pool.build_global().context("cannot start threads; ask for fewer with --threads")?;
    command.run(settings)
}

/// Turns a panic into an error, so that it gets the exit code of one and does not stop a batch.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| bail!("internal error; this is a bug in meshz"))
}

/// Reports an error, unless it is only that the reader of the output has left.
fn conclude(result: Result<Outcome>) -> Outcome {
    result.unwrap_or_else(|error| {
        let io =
            error.downcast_ref::<io::Error>().or_else(|| error.downcast_ref::<meshz::Error>()?.io_error());
        if io.is_some_and(|io| io.kind() == io::ErrorKind::BrokenPipe) {
            return Outcome::Done;
        }
        report::error(&error);
        Outcome::of(&error)
    })
}
