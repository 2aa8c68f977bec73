//! `meshz completions`: a script that completes subcommands and options in a shell.

use anyhow::Result;
use clap::CommandFactory;
use clap_complete::Shell;

use crate::cli::{Cli, Outcome, report};

const EXAMPLES: &str = "\
Examples:
  meshz completions bash > ~/.local/share/bash-completion/completions/meshz
  meshz completions fish > ~/.config/fish/completions/meshz.fish";

/// Print the completion script for a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell
    shell: Shell,
}

pub fn run(args: &Args) -> Result<Outcome> {
    report::lines(script(args.shell).lines())?;
    Ok(Outcome::Done)
}

pub fn script(shell: Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "meshz", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}
