//! Batches that judge each file, as `validate`, `verify` and `repair` do: a line or a JSON object for each, in the order
//! of the files, and a summary.

use std::collections::BTreeMap;
use std::sync::Mutex;

use anyhow::Result;
use serde_json::{Value, json};

use super::args::Settings;
use super::input::Input;
use super::numbers::{counted, grouped};
use super::plan::{Job, Jobs};
use super::{Outcome, batch, guarded, report};

/// What was found of one file.
pub struct Verdict {
    pub ok: bool,
    /// What follows the file's name on its line.
    pub line: String,
    /// An object, without `file` and `ok`.
    pub json: Value,
}

impl Verdict {
    pub fn json_for(&self, input: &Input) -> Value {
        let mut object = json!({ "file": input.to_string(), "ok": self.ok });
        self.json.as_object().into_iter().flatten().for_each(|(key, value)| object[key] = value.clone());
        object
    }

    pub fn outcome(&self) -> Outcome {
        if self.ok { Outcome::Done } else { Outcome::Unmet }
    }
}

/// The results that wait for an earlier file, and how many of each outcome have been printed.
#[derive(Default)]
struct Ledger {
    waiting: BTreeMap<usize, (Input, Result<Verdict>)>,
    counts: [usize; 3],
    /// The first error in printing.
    trouble: Option<anyhow::Error>,
}

impl Ledger {
    fn print_next(&mut self, as_json: bool) {
        while let Some((input, result)) = self.waiting.remove(&self.counts.iter().sum()) {
            self.counts[result.as_ref().map_or(Outcome::Failed, Verdict::outcome) as usize] += 1;
            let verdict = result.unwrap_or_else(|error| {
                report::error(&error);
                Verdict { ok: false, line: "error".into(), json: json!({ "error": format!("{error:#}") }) }
            });
            let printed = match as_json {
                true => report::json_line(&verdict.json_for(&input)),
                false => report::lines([format!("{input}: {}", verdict.line)]),
            };
            self.trouble = self.trouble.take().or(printed.err());
        }
    }
}

/// `words` name the files that are `ok` and those that are not, for the summary.
pub fn run(
    plan: Jobs,
    as_json: bool,
    words: [&str; 2],
    settings: &Settings,
    judge: impl Fn(Job) -> Result<Verdict> + Sync,
) -> Result<Outcome> {
    anyhow::ensure!(!plan.jobs.is_empty(), "found no mesh files");
    let (count, ledger) = (plan.jobs.len(), Mutex::new(Ledger::default()));
    batch::for_each(plan.jobs.into_iter().enumerate().collect(), |(number, job)| {
        let done = (job.input.clone(), guarded(|| judge(job)));
        let mut ledger = ledger.lock().expect("no holder panics");
        ledger.waiting.insert(number, done);
        ledger.print_next(as_json);
    });
    let Ledger { counts: [ok, unmet, failed], trouble, .. } = ledger.into_inner().expect("no holder panics");
    if !settings.quiet {
        let mut summary = format!(
            "{}: {} {}, {} {}",
            counted(count, "file", "files"),
            grouped(ok),
            words[0],
            grouped(unmet),
            words[1]
        );
        if failed > 0 {
            summary += &format!(", {}", counted(failed, "error", "errors"));
        }
        if !plan.skipped.is_empty() {
            summary +=
                &format!("; skipped {} not named as a mesh", counted(plan.skipped.len(), "file", "files"));
        }
        report::message(summary);
    }
    let outcome = if failed > 0 {
        Outcome::Failed
    } else if unmet > 0 {
        Outcome::Unmet
    } else {
        Outcome::Done
    };
    trouble.map_or(Ok(outcome), Err)
}
