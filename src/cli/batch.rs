//! Works through the files of `compress` and `decompress`. One bad file does not stop the rest.

use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use anyhow::{Context, Result, ensure};

use super::args::Settings;
use super::input::Input;
use super::numbers::{counted, grouped, size};
use super::output::{Output, folder_of};
use super::plan::{FileArgs, Job, Jobs, Naming};
use super::{Outcome, guarded, progress, report};

/// What a subcommand does to each file.
pub trait Task: Naming + Sync {
    /// The first word of the summary, such as `compressed`.
    const DONE: &str;
    /// The files that `-r` takes.
    const TAKES: &str;

    fn perform(&self, input: &Input, output: &Output, settings: &Settings) -> Result<Sizes>;
}

/// The bytes that a task has read and written.
#[derive(Clone, Copy, Default)]
pub struct Sizes {
    pub read: u64,
    pub written: u64,
}

pub fn run<T: Task>(task: &T, files: &FileArgs, settings: &Settings) -> Result<Outcome> {
    let mut plan = files.plan(task)?;
    ensure!(!plan.jobs.is_empty(), "found no {} files", T::TAKES);
    let open = opener(&plan, files);
    let perform = |Job { input, output }| {
        let output = open(&output?, &input)?;
        guarded(|| task.perform(&input, &output, settings))
    };
    if !files.is_batch() {
        return perform(plan.jobs.remove(0)).map(|_| Outcome::Done);
    }

    let count = plan.jobs.len();
    let Tally { sizes, mut failed } = in_parallel(plan.jobs, perform);
    if !settings.quiet || !failed.is_empty() {
        let (done, all) = (grouped(count - failed.len()), counted(count, "file", "files"));
        report::message(format_args!(
            "{} {done} of {all}: {} to {}",
            T::DONE,
            size(sizes.read),
            size(sizes.written)
        ));
        if plan.skipped > 0 {
            report::message(format_args!(
                "skipped {} not named {}",
                counted(plan.skipped, "file", "files"),
                T::TAKES
            ));
        }
    }
    failed.sort_by(|a, b| a.name().cmp(b.name()));
    failed.iter().for_each(|input| report::message(format_args!("failed: {input}")));
    Ok(if failed.is_empty() { Outcome::Done } else { Outcome::Failed })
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

#[derive(Default)]
struct Tally {
    sizes: Sizes,
    failed: Vec<Input>,
}

fn in_parallel(jobs: Vec<Job>, perform: impl Fn(Job) -> Result<Sizes> + Sync) -> Tally {
    let tally = Mutex::new(Tally::default());
    for_each(jobs, |job| {
        let input = job.input.clone();
        let result = perform(job).inspect_err(report::error);
        let mut tally = tally.lock().expect("no holder panics");
        match result {
            Ok(sizes) => {
                tally.sizes.read += sizes.read;
                tally.sizes.written += sizes.written;
            }
            Err(_) => tally.failed.push(input),
        }
    });
    tally.into_inner().expect("no holder panics")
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
