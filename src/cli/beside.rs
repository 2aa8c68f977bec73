//! Writes the files that belong to a mesh beside it. Their names come from a stranger, so none may lead
//! out of the folder.

use std::collections::HashSet;
use std::fs;
use std::path::{self, Component, Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::output::{Output, folder_of};

/// Writes each file under its name in the folder of `output`, which is to be written afterwards. One that
/// is already there and equal is left alone. Nothing is written unless all have a place.
pub fn write(files: &[(&str, &[u8])], output: &Output) -> Result<()> {
    write_in(folder_of(output.path()), files, output)
}

/// Like [`write`], in a folder that holds `output` further down.
pub fn write_in(folder: &Path, files: &[(&str, &[u8])], output: &Output) -> Result<()> {
    let own = path::absolute(output.path())?;
    let names: HashSet<&Path> = files.iter().map(|(name, _)| Path::new(name)).collect();
    ensure!(names.len() == files.len(), "{output}: two of its files have one name");
    let mut missing = Vec::new();
    for &(name, bytes) in files {
        let is_plain = Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
        ensure!(
            is_plain && !name.is_empty(),
            "{output}: the name {name:?} of one of its files leads out of its folder"
        );
        let path = folder.join(name);
        let is_in_a_file = Path::new(name).ancestors().skip(1).any(|above| names.contains(above));
        let place = path::absolute(&path)?;
        ensure!(
            !(is_in_a_file || place.starts_with(&own) || own.starts_with(&place)),
            "{output}: the name {name:?} of one of its files collides with another"
        );
        if !holds(&path, bytes) {
            if check_way(folder, Path::new(name))? {
                output.sibling(&path)?;
            }
            missing.push((path, bytes));
        }
    }
    for (path, bytes) in missing {
        let folder = folder_of(&path);
        fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
        let written = output.sibling(&path).and_then(|file| file.write_bytes(bytes));
        // Another mesh of the batch may have brought the same file meanwhile.
        written.or_else(|error| if holds(&path, bytes) { Ok(()) } else { Err(error) })?;
    }
    Ok(())
}

/// Whether `path` is a file of just these bytes.
pub fn holds(path: &Path, bytes: &[u8]) -> bool {
    path.metadata().is_ok_and(|found| found.is_file() && found.len() == bytes.len() as u64)
        && fs::read(path).is_ok_and(|found| found == bytes)
}

/// Refuses a way that has anything but plain folders, and perhaps a plain file at its end. Says whether it has.
fn check_way(folder: &Path, name: &Path) -> Result<bool> {
    let (mut path, end) = (PathBuf::from(folder), folder.join(name));
    for part in name {
        path.push(part);
        match fs::symlink_metadata(&path) {
            Ok(found) if found.is_symlink() => {
                bail!("{}: is a link, and no file is written through one", path.display())
            }
            Ok(found) if path == end => {
                ensure!(found.is_file(), "{}: is in the way of a file", path.display())
            }
            Ok(found) => ensure!(found.is_dir(), "{}: is in the way of a folder", path.display()),
            Err(_) => return Ok(false),
        }
    }
    Ok(true)
}
