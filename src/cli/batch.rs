//! Works through the files of `compress` and `decompress`. One bad file does not stop the rest.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use anyhow::{Context, Result, ensure};

use super::args::Settings;
use super::identity::FileId;
use super::input::Input;
use super::numbers::{counted, grouped, listed, size};
use super::output::{Output, folder_of};
use super::plan::{FileArgs, Job, Jobs, Naming};
use super::{Outcome, formats, guarded, progress, report};

/// What a subcommand does to each file.
pub trait Task: Naming + Sync {
    /// The first word of the summary, such as `compressed`.
    const DONE: &str;
    /// The files that `-r` takes.
    const TAKES: &str;
    /// Whether the user may take the outputs for all of a folder, and so must hear what they lack.
    const MAKES_ARCHIVE: bool = false;

    fn perform(&self, input: &Input, output: &Output, settings: &Settings) -> Result<Work>;

    /// What is left to do if `--skip-existing` finds the output there. Returns [`Work::held`].
    fn pass_over(&self, _input: &Input, _output: &Path, _settings: &Settings) -> Result<Vec<PathBuf>> {
        Ok(Vec::new())
    }
}

/// What a task has done.
#[derive(Default)]
pub struct Work {
    /// In bytes.
    pub read: u64,
    pub written: u64,
    /// The files beside the input that went into the output.
    pub held: Vec<PathBuf>,
}

#[derive(Default)]
struct Tally {
    work: Work,
    /// The inputs whose output was there.
    passed: usize,
    failed: Vec<(Input, Outcome)>,
}

pub fn run<T: Task>(task: &T, files: &FileArgs, settings: &Settings) -> Result<Outcome> {
    let mut plan = files.plan(task)?;
    ensure!(!plan.jobs.is_empty(), "found no {} files", T::TAKES);
    let (open, tally) = (opener(&plan, files), Mutex::new(Tally::default()));
    let perform = |Job { input, output }| {
        let path = output?;
        let is_there = files.skip_existing && path != Path::new("-") && path.is_file();
        let work = guarded(|| match is_there {
            true => Ok(Work { held: task.pass_over(&input, &path, settings)?, ..Work::default() }),
            false => task.perform(&input, &open(&path, &input)?, settings),
        })?;
        if is_there && !files.is_batch() && !settings.quiet {
            report::message(format_args!("{input}: skipped, as {} exists", path.display()));
        }
        let mut tally = tally.lock().expect("no holder panics");
        tally.passed += usize::from(is_there);
        tally.work.read += work.read;
        tally.work.written += work.written;
        tally.work.held.extend(work.held);
        anyhow::Ok(())
    };
    if !files.is_batch() {
        return perform(plan.jobs.remove(0)).map(|()| Outcome::Done);
    }

    let count = plan.jobs.len();
    for_each(plan.jobs, |job| {
        let input = job.input.clone();
        if let Err(error) = perform(job) {
            report::error(&error);
            tally.lock().expect("no holder panics").failed.push((input, Outcome::of(&error)));
        }
    });
    let Tally { work, passed, mut failed } = tally.into_inner().expect("no holder panics");
    if !settings.quiet || !failed.is_empty() {
        let (done, all) = (grouped(count - passed - failed.len()), counted(count, "file", "files"));
        let mut line = format!("{} {done} of {all}: {} to {}", T::DONE, size(work.read), size(work.written));
        if passed > 0 {
            line += &format!("; {} there already", counted(passed, "was", "were"));
        }
        report::message(line);
        report_skipped::<T>(&plan.skipped, &work.held);
    }
    failed.sort_by(|a, b| a.0.name().cmp(b.0.name()));
    failed.iter().for_each(|(input, _)| report::message(format_args!("failed: {input}")));
    Ok(failed
        .iter()
        .map(|&(_, outcome)| outcome)
        .max_by_key(|&outcome| outcome as u8)
        .unwrap_or(Outcome::Done))
}

fn report_skipped<T: Task>(skipped: &[PathBuf], held: &[PathBuf]) {
    if skipped.is_empty() {
        return;
    }
    let (outside, mut line) = (not_held(skipped, held), counted(skipped.len(), "file", "files"));
    line = format!("skipped {line} not named {}", T::TAKES);
    let is_meshz = |path: &&PathBuf| formats::has_extension(path, formats::MESHZ);
    if let inside @ 1.. = skipped.len() - outside.len() - skipped.iter().filter(is_meshz).count() {
        line += &format!("; the archive holds {} of them in bundles", grouped(inside));
    }
    report::message(line);
    if T::MAKES_ARCHIVE && !outside.is_empty() {
        report::message(format_args!(
            "{} not in the archive: {}",
            counted(outside.len(), "file is", "files are"),
            listed(&outside)
        ));
    }
}

/// The names of the `skipped` files that are neither `held` nor a `.meshz` themselves.
pub fn not_held<'a>(skipped: &'a [PathBuf], held: &[PathBuf]) -> Vec<std::path::Display<'a>> {
    let held: HashSet<_> = held.iter().filter_map(|path| FileId::of(path)).collect();
    let is_held = |path: &Path| FileId::of(path).is_some_and(|id| held.contains(&id));
    let outside =
        skipped.iter().filter(|path| !is_held(path) && !formats::has_extension(path, formats::MESHZ));
    outside.map(|path| path.display()).collect()
}

/// Checks the output of a job of `plan`, which may be none of its inputs, and makes the folder for it.
pub fn opener(plan: &Jobs, files: &FileArgs) -> impl Fn(&Path, &Input) -> Result<Output> + Sync + use<> {
    let inputs = Arc::new(plan.jobs.iter().filter_map(|job| job.input.id()).collect());
    let (makes_folders, force) = (plan.makes_folders, files.force);
    move |path, input| {
        if makes_folders {
            let folder = folder_of(path);
            fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
        }
        Ok(Output::sparing(path, force, &inputs)?.made_from(input))
    }
}

/// Works on as many files at once as there are threads, under a bar that counts them.
pub fn for_each<T: Send>(files: Vec<T>, perform: impl Fn(T) + Sync) {
    let (count, finished) = (files.len(), AtomicU64::new(0));
    let queue = Mutex::new(files.into_iter());
    let next = || queue.lock().expect("no holder panics").next();
    let work = || {
        while let Some(file) = next() {
            perform(file);
            finished.fetch_add(1, Relaxed);
        }
    };
    // One loop for each thread, and not one task for each file: a thread that waits inside a mesh takes
    // other tasks, and would hold any number of meshes in memory. Idle threads help with the last ones.
    progress::watch(
        &counted(count, "file", "files"),
        || (finished.load(Relaxed), count as u64),
        || rayon::scope(|scope| (0..rayon::current_num_threads()).for_each(|_| scope.spawn(|_| work()))),
    );
}
