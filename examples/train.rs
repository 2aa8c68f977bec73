//! Trains the weights that are built into levels `balanced` and `max`. `docs/training.md` has the command that made those in use.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Parser;

/// Train the built-in weights on a folder of meshes.
#[derive(Parser)]
struct Arguments {
    /// The folder, which is searched to any depth. Files that are not meshes are skipped.
    folder: PathBuf,
    /// The folder in which to write balanced/weights.bin and max/weights.bin.
    #[arg(short, long)]
    output: PathBuf,
    /// Take only the meshes whose paths within the folder are in this file, one a line.
    #[arg(long)]
    list: Option<PathBuf>,
    /// How many samples each of the six networks sees.
    #[arg(long, default_value_t = 6_000_000)]
    samples: usize,
    /// The same seed and meshes give the same weights.
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

fn files_under(folder: &Path) -> Result<Vec<PathBuf>> {
    let (mut files, mut folders) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(&folder).with_context(|| folder.display().to_string())? {
            let entry = entry?;
            if entry.file_type()?.is_dir() { &mut folders } else { &mut files }.push(entry.path());
        }
    }
    files.sort();
    Ok(files)
}

fn main() -> Result<()> {
    let Arguments { folder, output, list, samples, seed } = Arguments::parse();
    let mut meshes = Vec::new();
    if let Some(list) = list {
        for line in fs::read_to_string(&list).with_context(|| list.display().to_string())?.lines() {
            meshes.push(meshz::read_file(folder.join(line))?.mesh);
        }
    } else {
        for path in files_under(&folder)? {
            match meshz::read_file(&path) {
                Ok(loaded) => meshes.push(loaded.mesh),
                Err(error) => eprintln!("skipped {error}"),
            }
        }
    }
    eprintln!("training on {} meshes", meshes.len());
    let weights = meshz::train_weights(meshes, samples, seed)
        .with_context(|| format!("{}: no mesh has a surface", folder.display()))?;
    for (level, weights) in ["balanced", "max"].into_iter().zip(weights) {
        let folder = output.join(level);
        fs::create_dir_all(&folder)
            .and_then(|()| fs::write(folder.join("weights.bin"), weights))
            .with_context(|| folder.display().to_string())?;
    }
    Ok(())
}
