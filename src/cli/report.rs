//! Everything that is printed: results on standard output, messages on standard error.
//!
//! File names and the names inside files are other people's text, so all of it is escaped here.

use std::fmt::{Display, Write as _};
use std::io::{self, Write};

use anyhow::{Context, Result};

use super::progress;

/// Whether a character could start a line, steer a terminal or reverse the text around it.
fn is_unsafe(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text as one line that a terminal shows and does not obey.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unsafe(c) { escaped.extend(c.escape_default()) } else { escaped.push(c) }
    }
    escaped
}

/// Prints one line on standard error.
pub fn message(text: impl Display) {
    let line = escape(&text.to_string()) + "\n";
    // There is nowhere left to report that standard error has failed.
    progress::suspend(|| drop(io::stderr().write_all(line.as_bytes())));
}

/// Reports something that the user may not want, but that does not stop the work.
pub fn warn(text: impl Display) {
    message(format_args!("meshz: warning: {text}"));
}

/// Reports an error with its causes.
pub fn error(error: &anyhow::Error) {
    message(format_args!("meshz: {error:#}"));
}

/// Prints results. A closed pipe is no error, so the exit code still tells what was found.
fn print(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("standard output"),
    }
}

/// Prints lines of results.
pub fn lines(lines: impl IntoIterator<Item = impl AsRef<str>>) -> Result<()> {
    print(&lines.into_iter().map(|line| escape(line.as_ref()) + "\n").collect::<String>())
}

/// Prints a result as JSON. Numbers that are not finite are `null`.
pub fn json(value: &serde_json::Value) -> Result<()> {
    print_json(&format!("{value:#}\n"))
}

/// Prints one result among several as JSON, on one line.
pub fn json_line(value: &serde_json::Value) -> Result<()> {
    print_json(&format!("{value}\n"))
}

fn print_json(json: &str) -> Result<()> {
    let mut text = String::new();
    for c in json.chars() {
        // serde_json has escaped the codes below 32 in strings; the line ends that remain are its own.
        if c != '\n' && is_unsafe(c) { write!(text, "\\u{:04x}", u32::from(c))? } else { text.push(c) }
    }
    print(&text)
}

/// Results for people: labels on the left, values lined up beside them.
#[derive(Default)]
pub struct Table(Vec<(String, String)>);

impl Table {
    pub fn row(&mut self, label: impl Display, value: impl Display) {
        self.0.push((label.to_string(), value.to_string()));
    }

    pub fn print(&self) -> Result<()> {
        let width = self.0.iter().map(|(label, _)| label.chars().count()).max().unwrap_or(0);
        lines(self.0.iter().map(|(label, value)| format!("{label:width$}  {value}").trim_end().to_owned()))
    }
}
