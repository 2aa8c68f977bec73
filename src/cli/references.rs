//! Looks for the files that a mesh names: material libraries, and the textures that those name in turn.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use super::formats::has_extension;
use super::output::folder_of;

/// No real material library is larger, and a mesh may name any file as one.
const LARGEST_LIBRARY: u64 = 64 << 20;

pub struct Reference {
    /// As the mesh or its library spells it.
    pub name: String,
    /// Whether there is no file just where the name says.
    pub is_missing: bool,
    /// That file, or else the one that other programs would fall back on.
    pub path: Option<PathBuf>,
}

/// Each of `names` in `folder`, followed by its textures if it is a material library. With no folder to
/// look in, nothing is known to be missing.
pub fn look_up(names: &[String], folder: Option<&Path>) -> Vec<Reference> {
    match folder {
        Some(folder) => follow(names, folder, |_| true),
        None => {
            names.iter().map(|name| Reference { name: name.clone(), is_missing: false, path: None }).collect()
        }
    }
}

/// Like [`look_up`], but reads only the libraries that it `may_open`.
pub fn follow(names: &[String], folder: &Path, may_open: impl Fn(&Path) -> bool) -> Vec<Reference> {
    let (mut references, mut seen) = (Vec::new(), HashSet::new());
    let mut add = |name: &str, home: &Path| {
        seen.insert(home.join(name)).then_some(())?;
        let exact = find(name, home);
        let is_missing = exact.is_none();
        let path = exact.or_else(|| find(name, folder)).or_else(|| find_loosely(name, home));
        references.push(Reference { name: name.to_owned(), is_missing, path: path.clone() });
        path
    };
    for name in names {
        if let Some(path) = add(name, folder).filter(|path| may_open(path))
            && let Some(text) = library(&path)
        {
            for name in text.split(['\n', '\r']).filter_map(texture) {
                add(name, folder_of(&path));
            }
        }
    }
    references
}

/// The text of a file, if it can be a material library. Pictures have zeros near their start.
pub fn library(path: &Path) -> Option<String> {
    let mut bytes = Vec::new();
    let mut file = File::open(path)
        .ok()
        .filter(|file| file.metadata().is_ok_and(|found| found.len() <= LARGEST_LIBRARY))?;
    file.by_ref().take(512).read_to_end(&mut bytes).ok()?;
    (has_extension(path, "mtl") || !bytes.contains(&0)).then_some(())?;
    file.read_to_end(&mut bytes).ok()?;
    let wide = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    let text = match bytes[..] {
        [0xff, 0xfe, ..] => wide(u16::from_le_bytes),
        [0xfe, 0xff, ..] => wide(u16::from_be_bytes),
        _ => decode(&bytes),
    };
    Some(text.trim_start_matches('\u{feff}').to_owned())
}

/// Text as UTF-8 if it is that, and otherwise as Latin-1, like the names in a mesh.
pub fn decode(bytes: &[u8]) -> String {
    std::str::from_utf8(bytes).map_or_else(|_| bytes.iter().copied().map(char::from).collect(), str::to_owned)
}

/// The file that `name` leads to from `folder`.
pub fn find(name: &str, folder: &Path) -> Option<PathBuf> {
    // Files from Windows separate folders with backslashes. A network path is not followed, because
    // merely looking at one makes Windows log in to its host.
    let portable = name.replace('\\', "/");
    [name, &portable]
        .into_iter()
        .filter(|_| !portable.starts_with("//"))
        .map(|name| folder.join(name))
        .find(|path| path.is_file())
}

/// Exporters write paths of their own machine, and Windows minds no case, so viewers also try the bare name.
fn find_loosely(name: &str, folder: &Path) -> Option<PathBuf> {
    let portable = name.split(" #").next()?.trim_end().replace('\\', "/");
    let (above, bare) = portable.rsplit_once('/').unwrap_or(("", &portable));
    let own = (!portable.starts_with('/')).then(|| folder.join(above));
    own.into_iter().chain([folder.to_owned()]).find_map(|folder| {
        let paths = fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path());
        let is_alike = |path: &PathBuf| path.file_name().is_some_and(|own| own.eq_ignore_ascii_case(bare));
        paths
            .filter(|path| is_alike(path) && path.is_file())
            .min_by_key(|path| (!path.ends_with(bare), path.clone()))
    })
}

/// The file in a line such as `map_Bump -bm 0.5 old wall.png`.
pub fn texture(line: &str) -> Option<&str> {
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
