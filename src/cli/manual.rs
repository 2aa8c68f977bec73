//! Makes the pages and completions in `man/` from the definitions of the arguments, and tests that they
//! are current. `MESHZ_UPDATE_MAN=1 cargo test --bin meshz` rewrites them.

use std::path::Path;
use std::{env, fs};

use clap::{Command, CommandFactory};
use clap_complete::{Generator, Shell};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::Cli;
use super::commands::completions;

const EXIT_CODES: [(&str, &str); 3] = [
    ("0", "Done, or the reader of the output closed its pipe."),
    (
        "1",
        "What was asked for does not hold: a difference for verify, the limit of compare, a check of validate, the solid of repair, or a budget of simplify.",
    ),
    ("2", "Any error. The message names the file, the line or byte, and the cause."),
];

fn page(command: &Command, see_also: &str) -> String {
    let bare = command.clone().after_help(None::<&str>).after_long_help(None::<&str>).version(None::<&str>);
    let title = command.get_display_name().unwrap_or(command.get_name()).to_uppercase();
    let mut page = Vec::new();
    Man::new(bare)
        .title(title)
        .source(concat!("meshz ", env!("CARGO_PKG_VERSION")))
        .render(&mut page)
        .unwrap();

    // What follows the options in the help is a list of headings, such as `Examples:`, and their lines.
    let mut rest = Roff::new();
    let after = command.get_after_long_help().or(command.get_after_help()).map(ToString::to_string);
    for line in after.unwrap_or_default().lines().filter(|line| !line.is_empty()) {
        match line.strip_suffix(':').filter(|heading| !heading.starts_with(' ')) {
            Some(heading) => rest.control("SH", [heading.to_uppercase().as_str()]).control("nf", []),
            None => rest.text([roman(line.strip_prefix("  ").unwrap_or(line))]),
        };
    }
    rest.control("fi", []).control("SH", ["EXIT STATUS"]);
    for (code, meaning) in EXIT_CODES {
        rest.control("TP", []).text([roman(code)]).text([roman(meaning)]);
    }
    rest.control("SH", ["SEE ALSO"]).text([roman(see_also)]);
    // Hyphenation would break the names of options.
    String::from_utf8(page).unwrap().replacen(".SH NAME", ".nh\n.ad l\n.SH NAME", 1) + &rest.to_roff()
}

/// Each file's path in `man/`, and its text.
fn files() -> Vec<(String, String)> {
    let mut meshz = Cli::command().disable_help_subcommand(true);
    meshz.build();
    let mut files = vec![("meshz.1".to_owned(), page(&meshz, "meshz(5)"))];
    for command in meshz.get_subcommands() {
        files.push((format!("meshz-{}.1", command.get_name()), page(command, "meshz(1), meshz(5)")));
    }
    for shell in [Shell::Bash, Shell::Zsh, Shell::Fish, Shell::PowerShell] {
        files.push((format!("completions/{}", shell.file_name("meshz")), completions::script(shell)));
    }
    files
}

#[test]
fn pages_and_completions_are_current() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("man");
    let files = files();
    for (name, text) in &files {
        if env::var_os("MESHZ_UPDATE_MAN").is_some() {
            fs::create_dir_all(folder.join("completions")).unwrap();
            fs::write(folder.join(name), text).unwrap();
        }
        // Git may check files out with CRLF.
        let stored = fs::read_to_string(folder.join(name)).unwrap_or_default().replace("\r\n", "\n");
        assert!(stored == *text, "man/{name} is stale; run MESHZ_UPDATE_MAN=1 cargo test --bin meshz");
    }
    for entry in fs::read_dir(folder).unwrap() {
        let found = entry.unwrap().file_name().into_string().unwrap();
        let is_expected = !found.ends_with(".1") || files.iter().any(|(name, _)| *name == found);
        assert!(is_expected, "man/{found} is the page of no subcommand");
    }
}

#[test]
fn every_subcommand_has_examples_that_parse() {
    Cli::command().debug_assert();
    for command in Cli::command().get_subcommands() {
        let after = command
            .get_after_long_help()
            .or(command.get_after_help())
            .map(ToString::to_string)
            .unwrap_or_default();
        let calls = after
            .split(['\n', '|', '#', '<', '>', '&'])
            .filter(|call| call.trim_start().starts_with("meshz "));
        let parsed = calls.map(|call| {
            Cli::command()
                .try_get_matches_from(call.split_whitespace())
                .unwrap_or_else(|error| panic!("{call}: {error}"))
        });
        assert!(parsed.count() > 0, "{} has no example", command.get_name());
    }
}
