//! The material libraries and textures of a mesh, on their way into a bundle and out of it.
//!
//! A bundle names them from the lowest folder that holds them all and the mesh: `models/a.obj`,
//! `models/a.mtl` and `textures/a.png`, if the library says `../textures/a.png`.

use std::fs;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, bail};
use meshz::{Bundle, DecompressOptions, Mesh, NamedFile, PartKind, Scene};

use super::identity::FileId;
use super::input::Input;
use super::numbers::{counted, listed};
use super::output::{Output, folder_of};
use super::{beside, formats, references, report, textures};

/// The `.meshz` of a mesh inside `bytes`, which are that or a bundle.
pub fn mesh_part<'a>(input: &Input, bytes: &'a [u8]) -> Result<&'a [u8]> {
    match meshz::is_bundle(bytes) {
        true => Bundle::open(bytes).and_then(|bundle| bundle.mesh()).map_err(|error| input.blame(error)),
        false => Ok(bytes),
    }
}

/// What goes into a bundle beside the mesh.
#[derive(Default)]
pub struct Belongings {
    mesh_name: String,
    files: Vec<NamedFile>,
    /// Where each of those was read, and its length.
    pub sources: Vec<(PathBuf, u64)>,
}

impl Belongings {
    /// Reads the files that `mesh` refers to, which must lie within `root`. Those that are missing get a warning.
    pub fn gather(mesh: &Mesh, input: &Input, root: Option<&Path>) -> Result<Self> {
        let names = mesh.referenced_files();
        if names.is_empty() {
            return Ok(Self::default());
        }
        let Some(folder) = input.folder().or(root) else {
            bail!("{input}: a pipe has no folder to look for {} in; name one with --root", listed(&names));
        };
        let resolve = |path: &Path| path.canonicalize().with_context(|| path.display().to_string());
        let (home, limit) = (resolve(folder)?, resolve(root.unwrap_or(folder))?);
        let is_inside = |path: &Path| path.canonicalize().is_ok_and(|real| real.starts_with(&limit));
        let (mut found, mut missing) = (Vec::new(), Vec::new());
        for reference in references::follow(&names, &home, is_inside) {
            let Some(path) = reference.path else {
                missing.push(reference.name);
                continue;
            };
            let (place, name) = (without_dots(&path), reference.name);
            if !is_inside(&path) || !place.starts_with(&limit) {
                bail!(
                    "{input}: it refers to {name}, which lies outside {}; a wider --root allows it",
                    limit.display()
                );
            }
            if !reference.is_missing && Path::new(&name).is_absolute() {
                input.warn(format_args!(
                    "{name} is bundled, but its absolute name will not lead to the restored file"
                ));
            }
            if FileId::of(&path) != input.id() {
                found.push((place, path));
            }
        }
        if !missing.is_empty() {
            input.warn(format_args!("not found, and so not in the bundle: {}", listed(&missing)));
        }
        found.sort();
        found.dedup_by(|a, b| a.0 == b.0);

        let holds_all = |top: &&Path| found.iter().all(|(place, _)| place.starts_with(top));
        let top = home.ancestors().find(holds_all).unwrap_or(&limit);
        let name_of = |place: &Path| {
            let parts: Option<Vec<&str>> =
                place.strip_prefix(top)?.iter().map(|part| part.to_str()).collect();
            parts
                .map(|parts| parts.join("/"))
                .with_context(|| format!("{}: the name is not UTF-8", place.display()))
        };
        let read = |(place, path): &(PathBuf, PathBuf)| {
            Ok(NamedFile::new(name_of(place)?, fs::read(path).with_context(|| path.display().to_string())?))
        };
        // Only the folder of the mesh matters, so a name that a bundle cannot have may change.
        let own = formats::without_gzip(input.file_name().as_ref()).to_string_lossy().into_owned();
        let own = own.replace(|c: char| c.is_control() || c == ':' || c == '\\', "_");
        let files: Vec<NamedFile> = found.iter().map(read).collect::<Result<_>>()?;
        let sources =
            found.iter().zip(&files).map(|((_, path), file)| (path.clone(), file.bytes.len() as u64));
        Ok(Self { mesh_name: name_of(&home.join(own))?, sources: sources.collect(), files })
    }

    /// The bundle of `packed` and the files, or `packed` itself if there are none.
    pub fn around(&self, packed: Vec<u8>) -> meshz::Result<Vec<u8>> {
        if self.files.is_empty() {
            Ok(packed)
        } else {
            meshz::bundle(&NamedFile::new(&self.mesh_name, packed), &self.files)
        }
    }
}

/// `path` with each `..` taken out together with the folder before it.
fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        if part == Component::ParentDir { _ = plain.pop() } else { plain.push(part) }
    }
    plain
}

/// The files that `mesh` refers to and that are there, by their names and paths. A pipe's are only named.
pub fn referred_to(mesh: &Mesh, input: &Input) -> Vec<(String, Option<PathBuf>)> {
    let found = references::look_up(&mesh.referenced_files(), input.folder()).into_iter();
    let is_there = |path: &Option<PathBuf>| {
        input.is_stream() || path.as_deref().is_some_and(|path| FileId::of(path) != input.id())
    };
    found.map(|found| (found.name, found.path)).filter(|(_, path)| is_there(path)).collect()
}

/// The other files that a scene was read from, and their lengths.
pub fn fetched_by(scene: &Scene, input: &Input) -> Vec<(PathBuf, u64)> {
    let folder = input.folder().unwrap_or(Path::new(""));
    scene
        .fetched_files()
        .iter()
        .map(|(name, length)| (folder.join(name.replace('\\', "/")), *length))
        .collect()
}

/// Where the bundle's file `name` lies if its mesh, `mesh_name`, lies in `folder`.
pub fn place(folder: &Path, mesh_name: &str, name: &str) -> PathBuf {
    let mut climbed = folder.to_owned();
    for above in Path::new(mesh_name).ancestors().skip(1) {
        if let Ok(rest) = Path::new(name).strip_prefix(above) {
            return climbed.join(rest);
        }
        climbed.push("..");
    }
    folder.join(name)
}

/// The files around `original` that `packed` holds, by its directory.
pub fn held_by(packed: &Path, original: &Input) -> Vec<PathBuf> {
    let file = packed.is_file().then(|| fs::File::open(packed).ok()).flatten();
    let info = file.and_then(|file| meshz::inspect_bundle(std::io::BufReader::new(file)).ok());
    let (Some(info), Some(folder)) = (info, original.folder()) else { return Vec::new() };
    let names = |kind| info.parts.iter().filter(move |part| part.kind == kind).map(|part| &part.name[..]);
    let mesh_name = names(PartKind::Mesh).next().unwrap_or_default();
    names(PartKind::File).map(|name| place(folder, mesh_name, name)).collect()
}

/// What the mesh of a bundle needs once its files have been put back.
pub struct Restored {
    /// The folder below the mesh's to which its references must now lead. It is empty if they work as they are.
    detour: String,
}

impl Restored {
    /// Puts the files in `bytes` back around `output`, if they are a bundle. They stay within its folder, or
    /// within `tree` if the command was told to write there.
    pub fn files(
        input: &Input,
        bytes: &[u8],
        options: &DecompressOptions,
        output: &Output,
        tree: Option<&Path>,
    ) -> Result<Self> {
        let in_place = Self { detour: String::new() };
        if !meshz::is_bundle(bytes) {
            return Ok(in_place);
        }
        let bundle = Bundle::open(bytes).map_err(|error| input.blame(error))?;
        if bundle.is_scene() {
            return Ok(in_place);
        }
        let files = bundle.files(options).map_err(|error| input.blame_decoding(error))?;
        if output.is_stdout() && !files.is_empty() {
            let files = counted(files.len(), "bundled file", "bundled files");
            input.warn(format_args!("standard output has no room for its {files}; name a file with -o"));
        }
        let (folder, mesh_name) = (folder_of(output.path()), bundle.mesh_name());
        let is_there = |file: &NamedFile| beside::holds(&place(folder, mesh_name, &file.name), &file.bytes);
        if !output.is_file() || files.iter().all(is_there) {
            return Ok(in_place);
        }
        let files: Vec<(&str, &[u8])> = files.iter().map(|file| (&file.name[..], &file.bytes[..])).collect();
        let home = mesh_name.rsplit_once('/').map_or("", |(home, _)| home);
        let has_room =
            tree.and_then(|tree| folder.strip_prefix(tree).ok()).is_some_and(|below| below.ends_with(home));
        if home.is_empty() || has_room {
            let top = folder.ancestors().nth(Path::new(home).iter().count()).unwrap_or(folder);
            return beside::write_in(top, &files, output).map(|()| in_place);
        }
        beside::write(&files, output)?;
        report::warn(format_args!(
            "{output}: some of its files lay above its folder, so all are put below it, and its references now start with {home}/"
        ));
        Ok(Self { detour: format!("{home}/") })
    }

    /// Whether the mesh can be written as it is.
    pub fn is_in_place(&self) -> bool {
        self.detour.is_empty()
    }

    /// Makes the references of `mesh` lead to the files.
    pub fn lead(&self, mut mesh: Mesh) -> Mesh {
        if !self.is_in_place() {
            textures::prefix_references(&mut mesh, &self.detour);
        }
        mesh
    }
}
