//! The names that a bundle's files may have: none can lead out of a folder, on any system.

use crate::error::{Malformed, require};

const LONGEST: usize = 4096;

/// Refuses a name that is not a plain relative path.
pub(crate) fn check_name(name: &str) -> Result<(), Malformed> {
    require(name.len() <= LONGEST, "has more than 4096 bytes")?;
    require(!name.starts_with('/'), "is absolute")?;
    let is_odd = |letter: char| letter.is_control() || matches!(letter, '\\' | ':');
    require(!name.contains(is_odd), "has a backslash, a colon or a control code")?;
    // Windows drops the dots and spaces at the end of a name, so that ".. " climbs too.
    let is_void = |part: &str| part.bytes().all(|byte| matches!(byte, b'.' | b' '));
    require(!name.split('/').any(is_void), "has a part that is empty or only dots")
}

/// Finds a name that is not allowed, that is given twice, or that is also the folder of another.
pub(super) fn check_names<'a>(names: impl Iterator<Item = &'a str>) -> Result<(), String> {
    let mut names: Vec<&str> = names.collect();
    for name in &names {
        check_name(name).map_err(|cause| format!("the file name {name:?} {}", cause.0))?;
    }
    // Sorted by their parts, the names in a folder come straight after the folder's own.
    names.sort_unstable_by(|a, b| a.split('/').cmp(b.split('/')));
    let clash = |pair: &&[&str]| {
        pair[1].strip_prefix(pair[0]).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
    };
    match names.windows(2).find(clash) {
        Some(pair) => Err(format!("the file names {:?} and {:?} collide", pair[0], pair[1])),
        None => Ok(()),
    }
}
