//! Looks for the files that a mesh names: material libraries, and the textures that those name in turn.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::cli::formats::has_extension;
use crate::cli::output::folder_of;

/// No real material library is larger, and a mesh may name any file as one.
const LARGEST_LIBRARY: u64 = 64 << 20;

pub struct Reference {
    /// As the mesh or its library spells it.
    pub name: String,
    pub is_missing: bool,
}

/// Each of `names` in `folder`, followed by its textures if it is a material library. With no folder to
/// look in, nothing is known to be missing.
pub fn look_up(names: &[String], folder: Option<&Path>) -> Vec<Reference> {
    let Some(folder) = folder else {
        return names.iter().map(|name| Reference { name: name.clone(), is_missing: false }).collect();
    };
    let (mut references, mut seen) = (Vec::new(), HashSet::new());
    let mut add = |name: &str, folder: &Path| {
        let path = find(name, folder);
        let is_new = seen.insert(folder.join(name));
        if is_new {
            references.push(Reference { name: name.to_owned(), is_missing: path.is_none() });
        }
        path.filter(|_| is_new)
    };
    for name in names {
        let is_library = |path: &PathBuf| {
            has_extension(path, "mtl") && path.metadata().is_ok_and(|found| found.len() <= LARGEST_LIBRARY)
        };
        if let Some(library) = add(name, folder).filter(is_library)
            && let Ok(bytes) = fs::read(&library)
        {
            for name in String::from_utf8_lossy(&bytes).split(['\n', '\r']).filter_map(texture) {
                add(name, folder_of(&library));
            }
        }
    }
    references
}

fn find(name: &str, folder: &Path) -> Option<PathBuf> {
    // Files from Windows separate folders with backslashes. A network path is not followed, because
    // merely looking at one makes Windows log in to its host.
    let portable = name.replace('\\', "/");
    [name, &portable]
        .into_iter()
        .filter(|_| !portable.starts_with("//"))
        .map(|name| folder.join(name))
        .find(|path| path.is_file())
}

/// The file in a line such as `map_Bump -bm 0.5 old wall.png`.
fn texture(line: &str) -> Option<&str> {
    fn split(text: &str) -> Option<(&str, &str)> {
        text.trim().split_once([' ', '\t']).map(|(word, rest)| (word, rest.trim_start()))
    }
    let (keyword, mut rest) = split(line)?;
    let keyword = keyword.to_ascii_lowercase();
    let is_map = keyword.starts_with("map_") && keyword != "map_aat";
    if !is_map && !["bump", "decal", "disp", "norm", "refl"].contains(&keyword.as_str()) {
        return None;
    }
    // An option has one value of any kind, and perhaps more numbers.
    while rest.starts_with('-')
        && let Some((_, after)) = split(rest).and_then(|(_, values)| split(values))
    {
        rest = after;
        while let Some((_, after)) = split(rest).filter(|(word, _)| word.parse::<f64>().is_ok()) {
            rest = after;
        }
    }
    Some(rest.trim_matches('"'))
}

#[cfg(test)]
mod tests {
    use super::texture;

    #[test]
    fn a_texture_follows_its_options() {
        assert_eq!(texture("map_Kd wall.png"), Some("wall.png"));
        assert_eq!(texture("\tmap_Bump -bm 0.5 -s 1 -2 1 -clamp on old wall.png "), Some("old wall.png"));
        assert_eq!(texture("bump -imfchan r \"-1.png\""), Some("-1.png"));
        assert_eq!(["Kd 0.5", "map_Kd", "map_aat on", "# map_Kd a.png"].map(texture), [None; 4]);
    }
}
