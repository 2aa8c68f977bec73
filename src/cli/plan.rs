//! Turns the inputs, folders and `-o` of a command into pairs of an input and an output path.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ffi::OsString;
use std::fs::{self, DirEntry};
use std::io;
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};

use super::input::Input;
use super::output::folder_of;

/// Writing there tests files and keeps nothing, so it is the one device that many inputs may share.
const NULL_DEVICE: &str = if cfg!(windows) { "NUL" } else { "/dev/null" };

/// The files of `compress` and `decompress`.
#[derive(clap::Args)]
pub struct FileArgs {
    /// Files, folders with -r, or - for standard input
    #[arg(value_name = "IN", required = true, value_hint = clap::ValueHint::AnyPath)]
    inputs: Vec<Input>,

    /// The file to write, - for standard output, or the folder for several inputs [default: beside the
    /// input; standard output for a pipe]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Take the files in folders and below them, and mirror their tree in the folder of -o
    #[arg(short, long)]
    recursive: bool,

    /// Replace existing files
    #[arg(short, long)]
    pub force: bool,

    /// Leave out the inputs whose output exists, as after an interruption
    #[arg(long, conflicts_with = "force")]
    pub skip_existing: bool,
}

/// How a subcommand finds and names its files.
pub trait Naming {
    /// Whether `-r` takes a file of this name.
    fn takes(&self, path: &Path) -> bool;

    /// The name, without a folder, of the output for a regular file.
    fn output_name(&self, input: &Input) -> Result<OsString>;
}

pub struct Job {
    pub input: Input,
    /// Where the result goes, or why there can be none.
    pub output: Result<PathBuf>,
}

#[derive(Default)]
pub struct Jobs {
    pub jobs: Vec<Job>,
    /// Whether `-o` is a folder, which is made as needed.
    pub makes_folders: bool,
    /// The entries of folders that `-r` did not take.
    pub skipped: Vec<PathBuf>,
}

impl FileArgs {
    /// For a command that has these arguments with a help of its own.
    pub fn new(inputs: &[Input], output: Option<&Path>, recursive: bool, force: bool) -> Self {
        Self {
            inputs: inputs.to_vec(),
            output: output.map(Path::to_owned),
            recursive,
            force,
            skip_existing: false,
        }
    }

    /// For a command that only reads.
    pub fn without_outputs(inputs: &[Input], recursive: bool) -> Self {
        Self::new(inputs, Some(Path::new(NULL_DEVICE)), recursive, false)
    }

    /// Whether there may be several files, so that a failure is one among others.
    pub fn is_batch(&self) -> bool {
        self.recursive || self.inputs.len() > 1
    }

    /// The folder, given with `-r`, in which `input` was found.
    pub fn tree_of(&self, input: &Input) -> Option<&Path> {
        let holds =
            |tree: &&Input| self.recursive && input.name().starts_with(tree.name()) && tree.is_folder();
        self.inputs.iter().find(holds).map(Input::name)
    }

    /// The folder that was named for the outputs, or else the tree in which they lie beside their inputs.
    pub fn output_tree(&self, input: &Input) -> Option<&Path> {
        if self.output.is_some() { self.output_folder().ok().flatten() } else { self.tree_of(input) }
    }

    pub fn plan(&self, naming: &impl Naming) -> Result<Jobs> {
        let folder = self.output_folder()?;
        let job = |input: Input, subfolder: &Path| Job {
            output: self.output_of(&input, folder.map(|folder| folder.join(subfolder)), naming),
            input,
        };
        let mut plan = Jobs { makes_folders: folder.is_some(), ..Jobs::default() };
        for input in &self.inputs {
            if !self.recursive || !input.is_folder() {
                plan.jobs.push(job(input.clone(), Path::new("")));
                continue;
            }
            let mut subfolders = vec![PathBuf::new()];
            while let Some(subfolder) = subfolders.pop() {
                let path = input.name().join(&subfolder);
                let entries = sorted_entries(&path).unwrap_or_else(|error| {
                    let output = Err(error).with_context(|| path.display().to_string());
                    plan.jobs.push(Job { input: Input::from(&path), output });
                    Vec::new()
                });
                for entry in entries {
                    // A link to a folder is not followed, since it could lead in a circle.
                    if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                        subfolders.push(subfolder.join(entry.file_name()));
                    } else if naming.takes(&entry.path())
                        && !entry.path().metadata().is_ok_and(|found| !found.is_file())
                    {
                        plan.jobs.push(job(Input::from(entry.path()), &subfolder));
                    } else {
                        plan.skipped.push(entry.path());
                    }
                }
            }
        }
        settle_clashes(&mut plan.jobs);
        Ok(plan)
    }

    /// The value of `-o`, if it stands for a folder.
    fn output_folder(&self) -> Result<Option<&Path>> {
        let Some(output) = self.output.as_deref().filter(|&output| output != Path::new(NULL_DEVICE)) else {
            return Ok(None);
        };
        if output == Path::new("-") {
            ensure!(!self.is_batch(), "several outputs cannot share standard output; name a folder with -o");
            return Ok(None);
        }
        let is_folder =
            self.is_batch() || output.is_dir() || output.to_string_lossy().ends_with(path::is_separator);
        ensure!(
            !is_folder || output.is_dir() || !output.exists(),
            "{}: is not a folder, as -o must be for several inputs",
            output.display()
        );
        Ok(is_folder.then_some(output))
    }

    fn output_of(&self, input: &Input, folder: Option<PathBuf>, naming: &impl Naming) -> Result<PathBuf> {
        ensure!(!input.is_folder(), "{input}: is a folder; use -r for the files in it");
        input.check()?;
        match (&self.output, folder) {
            (Some(output), None) => Ok(output.clone()),
            (None, _) if input.is_stream() && !self.is_batch() => Ok("-".into()),
            (_, folder) => {
                ensure!(
                    !input.is_stream(),
                    "{input}: a pipe has no name to give its output; pass it alone, with -o FILE"
                );
                let name = naming.output_name(input)?;
                let path =
                    folder.map_or_else(|| input.name().with_file_name(&name), |folder| folder.join(&name));
                Ok(path)
            }
        }
    }
}

fn sorted_entries(folder: &Path) -> io::Result<Vec<DirEntry>> {
    let mut entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_cached_key(DirEntry::file_name);
    Ok(entries)
}

/// Of inputs that would share an output, the first gets it and the others fail. A file that was named
/// twice is done once.
fn settle_clashes(jobs: &mut Vec<Job>) {
    let mut owners = HashMap::new();
    jobs.retain_mut(|job| {
        let Some(output) = job.output.as_ref().ok().filter(|&output| output != Path::new(NULL_DEVICE)) else {
            return true;
        };
        let folder = folder_of(output);
        let place = (
            folder.canonicalize().unwrap_or_else(|_| folder.to_owned()),
            output.file_name().map(OsString::from),
        );
        match owners.entry(place) {
            Entry::Vacant(free) => drop(free.insert(job.input.clone())),
            Entry::Occupied(owner) if owner.get().id() == job.input.id() => return false,
            Entry::Occupied(owner) => {
                job.output = Err(anyhow!(
                    "{}: its output {} is also that of {}",
                    job.input,
                    output.display(),
                    owner.get()
                ));
            }
        }
        true
    });
}
