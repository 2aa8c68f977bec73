//! Keeps a mesh's textures when it is written. An OBJ names them through its materials, and a PLY as
//! MeshLab does: with a `TextureFile` comment for each, and a `texnumber` on each face if there are several.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use anyhow::Result;
use meshz::{Attribute, Domain, Format, Layout, Mesh, Metadata, Role, Values};

use super::identity::FileId;
use super::numbers::listed;
use super::output::{Output, folder_of};
use super::{beside, references, report};

const COMMENT: &str = "comment";
const LIBRARY: &str = "mtllib";
const MATERIAL: &str = "material";
const NUMBER: &str = "texnumber";

/// Whether [`translate`] may have work to do.
pub fn need_translating(mesh: &Mesh, format: Format) -> bool {
    matches!(format, Format::Obj | Format::Ply)
        && mesh.origin.is_some_and(|origin| origin.format != format)
        && mesh.attributes.iter().any(|attribute| attribute.role == Role::TexCoord)
        && !mesh.referenced_files().is_empty()
}

/// The mesh with its textures named as `format` does it, unless it has none or they already are. For an
/// OBJ, this writes a material library beside `output`.
pub fn translate(mesh: &Mesh, format: Format, output: &Output) -> Result<Option<Mesh>> {
    match format {
        _ if !need_translating(mesh, format) => Ok(None),
        Format::Obj => to_materials(mesh, output),
        _ => Ok(to_comments(mesh, output)),
    }
}

fn texture_file(comment: &[u8]) -> Option<&[u8]> {
    let comment = comment.trim_ascii();
    let (word, file) = comment.split_at(comment.iter().position(u8::is_ascii_whitespace)?);
    word.eq_ignore_ascii_case(b"TextureFile").then(|| file.trim_ascii())
}

/// Puts `prefix` before the name of each file that `mesh` refers to.
pub fn prefix_references(mesh: &mut Mesh, prefix: &str) {
    let mut libraries = Mesh::default();
    (libraries.metadata, mesh.metadata) = mesh.metadata.drain(..).partition(|entry| entry.key == LIBRARY);
    for entry in mesh.metadata.iter_mut().filter(|entry| entry.key == COMMENT) {
        let change = |line: &[u8]| match texture_file(line) {
            Some(file) => [b" TextureFile ", prefix.as_bytes(), file].concat(),
            None => line.to_vec(),
        };
        entry.value = entry.value.split(|&byte| byte == b'\n').map(change).collect::<Vec<_>>().join(&b'\n');
    }
    let names = libraries.referenced_files();
    mesh.metadata.extend(names.iter().map(|name| Metadata::new(LIBRARY, format!("{prefix}{name}"))));
}

fn to_materials(mesh: &Mesh, output: &Output) -> Result<Option<Mesh>> {
    let comments = mesh.metadata.iter().filter(|entry| entry.key == COMMENT);
    let lines = comments.flat_map(|entry| entry.value.split(|&byte| byte == b'\n'));
    let (files, others): (Vec<&[u8]>, Vec<&[u8]>) = lines.partition(|line| texture_file(line).is_some());
    if files.is_empty()
        || mesh.attribute(MATERIAL).is_some_and(|found| matches!(found.values, Values::Text(_)))
    {
        return Ok(None);
    }
    let Some(stem) = output.path().file_stem().filter(|_| output.is_file()) else {
        report::warn(format_args!(
            "{output}: the textures need a material library, which only a file can have beside it"
        ));
        return Ok(None);
    };
    let numbers = mesh.attribute(NUMBER).filter(|found| found.domain == Domain::Face);
    let row =
        |face: usize| match numbers.and_then(|numbers| numbers.values.number(numbers.places(face).next()?)) {
            Some(number) if (0.0..files.len() as f64).contains(&number) => number as u32,
            Some(_) => files.len() as u32,
            None => 0,
        };
    let rows: Vec<u32> = (0..mesh.faces.len()).map(row).collect();
    let mut names: Vec<String> = (0..files.len()).map(|number| format!("texture{number}")).collect();
    if rows.contains(&(files.len() as u32)) {
        names.push("untextured".into());
    }
    let mut library = Vec::new();
    for (number, name) in names.iter().enumerate() {
        library.extend(format!("newmtl {name}\nKd 1 1 1\n").bytes());
        if let Some(file) = files.get(number).and_then(|line| texture_file(line)) {
            let file = file.iter().map(|&byte| if byte.is_ascii_control() { b' ' } else { byte });
            library.extend(b"map_Kd ".iter().copied().chain(file).chain(*b"\n"));
        }
    }
    // Most programs end the name of a library at a space.
    let is_awkward = |c: char| c.is_whitespace() || c.is_control() || "#:\\\"".contains(c);
    let name = stem.to_string_lossy().replace(is_awkward, "_") + ".mtl";
    beside::write(&[(&name, &library)], output)?;

    let mut mesh = mesh.clone();
    mesh.metadata.retain(|entry| entry.key != COMMENT);
    mesh.metadata.extend((!others.is_empty()).then(|| Metadata::new(COMMENT, others.join(&b'\n'))));
    mesh.metadata.push(Metadata::new(LIBRARY, name));
    mesh.attributes.retain(|attribute| attribute.name != NUMBER);
    mesh.attributes.push(Attribute::new(MATERIAL, Domain::Face, 1, names).with_layout(Layout::Indexed(rows)));
    Ok(Some(mesh))
}

/// What a library says of a material.
#[derive(Default)]
struct Material {
    /// The texture of its colour, from the mesh's folder.
    texture: Option<String>,
    has_other_maps: bool,
}

fn materials(mesh: &Mesh, output: &Output) -> HashMap<String, Material> {
    let mut materials = HashMap::<String, Material>::new();
    // The files of a bundle have just been put beside the output.
    let folders = || output.source().into_iter().chain(output.is_file().then(|| folder_of(output.path())));
    for name in mesh.referenced_files() {
        let text = folders().find_map(|folder| references::library(&references::find(&name, folder)?));
        let portable = name.replace('\\', "/");
        let home = &portable[..portable.rfind('/').map_or(0, |slash| slash + 1)];
        let mut current = String::new();
        for line in text.unwrap_or_default().split(['\n', '\r']) {
            let (keyword, rest) = line.trim().split_once([' ', '\t']).unwrap_or_default();
            if keyword.eq_ignore_ascii_case("newmtl") {
                current = rest.trim().to_owned();
            } else if let Some(file) = references::texture(line).map(|file| file.replace('\\', "/")) {
                let material = materials.entry(current.clone()).or_default();
                if keyword.eq_ignore_ascii_case("map_Kd") {
                    let is_absolute = file.starts_with('/') || file.contains(':');
                    material.texture = Some(if is_absolute { file } else { format!("{home}{file}") });
                } else {
                    material.has_other_maps = true;
                }
            }
        }
    }
    materials
}

fn to_comments(mesh: &Mesh, output: &Output) -> Option<Mesh> {
    let labels = mesh.attribute(MATERIAL).filter(|labels| labels.domain == Domain::Face)?;
    let Values::Text(names) = &labels.values else { return None };
    let materials = materials(mesh, output);
    let (mut files, mut number_of_file, mut is_whole) = (Vec::new(), HashMap::new(), true);
    let mut number_of_row = vec![None; names.len()];
    let mut number = |face: usize| {
        let Some(row) = labels.places(face).next() else { return -1 };
        *number_of_row[row].get_or_insert_with(|| {
            let material = materials.get(&names[row]);
            is_whole &= material.is_some_and(|found| found.texture.is_some() && !found.has_other_maps);
            material.and_then(|found| found.texture.as_ref()).map_or(-1, |file| {
                *number_of_file.entry(file).or_insert_with(|| {
                    files.push(format!(" TextureFile {file}"));
                    files.len() as i32 - 1
                })
            })
        })
    };
    let numbers: Vec<i32> = (0..mesh.faces.len()).map(&mut number).collect();
    if files.is_empty() {
        return None;
    }
    if !is_whole {
        report::warn(format_args!(
            "{output}: of the materials, PLY keeps only the textures of their colours"
        ));
    }
    let mut mesh = mesh.clone();
    mesh.metadata.retain(|entry| entry.key != LIBRARY);
    mesh.metadata.insert(0, Metadata::new(COMMENT, files.join("\n")));
    mesh.attributes.retain(|attribute| attribute.name != MATERIAL);
    if numbers.iter().any(|&number| number != 0) {
        mesh.attributes.push(Attribute::new(NUMBER, Domain::Face, 1, numbers));
    }
    Some(mesh)
}

/// Warns if a mesh that names these files has been written into a folder where they are not.
pub fn check_references(names: &[String], output: &Output) {
    let folder = folder_of(output.path());
    if !output.is_file() || output.source().is_some_and(|source| FileId::of(source) == FileId::of(folder)) {
        return;
    }
    let before = references::look_up(names, output.source());
    let is_same = |a: &Path, b: &Path| FileId::of(a) == FileId::of(b) || fs::read(a).ok() == fs::read(b).ok();
    let mut broken = Vec::new();
    for now in references::look_up(names, Some(folder)) {
        let former =
            before.iter().find(|former| former.name == now.name).and_then(|former| former.path.as_ref());
        match (now.path, former) {
            (Some(path), Some(former)) if !is_same(&path, former) => broken.push(now.name),
            (Some(_), _) => {}
            (None, _) => broken.push(now.name),
        }
    }
    if !broken.is_empty() {
        let (them, names) = (if broken.len() == 1 { "it" } else { "them" }, listed(&broken));
        report::warn(format_args!(
            "{output}: its references to {names} do not work from there; copy {them} beside it"
        ));
    }
}
