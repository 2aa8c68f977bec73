//! The materials and outside files that a mesh names.

use std::collections::HashSet;
use std::path::Path;

use super::names;
use crate::mesh::{Mesh, Values};

impl Mesh {
    /// The names of the materials that an OBJ uses, each once.
    pub fn materials(&self) -> Vec<&str> {
        let columns =
            self.attributes.iter().chain(self.elements.iter().flat_map(|element| &element.attributes));
        let tables = columns.filter_map(|column| match &column.values {
            Values::Text(table) if column.name == names::MATERIAL => Some(table),
            _ => None,
        });
        let mut seen = HashSet::new();
        tables.flatten().map(String::as_str).filter(|name| !name.is_empty() && seen.insert(*name)).collect()
    }

    /// The files that the mesh refers to, each once: material libraries and the textures that a PLY
    /// names in its comments. They are relative to the mesh's file, and are not opened.
    ///
    /// ```
    /// let mesh = meshz::read(b"mtllib garden shed.mtl\nmtllib a.mtl b.mtl\nv 0 0 0\n")?.mesh;
    /// assert_eq!(mesh.referenced_files(), ["garden shed.mtl", "a.mtl", "b.mtl"]);
    /// # Ok::<(), meshz::Error>(())
    /// ```
    pub fn referenced_files(&self) -> Vec<String> {
        let mut files = Vec::new();
        for entry in &self.metadata {
            let text = super::text::decode(&entry.value);
            if entry.key == names::MATERIAL_LIBRARY {
                files.extend(libraries(&text));
            } else if entry.key == names::COMMENT {
                files.extend(text.lines().filter_map(texture).map(str::to_owned));
            }
        }
        let mut seen = HashSet::new();
        files.retain(|file| !file.is_empty() && seen.insert(file.clone()));
        files
    }

    /// The textures that a PLY names in its comments, in the order in which its faces number them.
    pub(crate) fn comment_textures(&self) -> Vec<String> {
        let comments = self.metadata.iter().filter(|entry| entry.key == names::COMMENT);
        let texts: Vec<_> = comments.map(|entry| super::text::decode(&entry.value)).collect();
        texts.iter().flat_map(|text| text.lines()).filter_map(texture).map(str::to_owned).collect()
    }
}

/// A line may list several libraries, and a name may hold spaces: a word that ends in `.mtl` ends a name.
fn libraries(line: &str) -> Vec<String> {
    let mut files = vec![String::new()];
    for word in line.split_inclusive([' ', '\t']) {
        let last = files.len() - 1;
        files[last].push_str(word);
        if Path::new(word.trim().trim_matches('"'))
            .extension()
            .is_some_and(|end| end.eq_ignore_ascii_case("mtl"))
        {
            files.push(String::new());
        }
    }
    files.iter().map(|file| file.trim().trim_matches('"').to_owned()).collect()
}

fn texture(comment: &str) -> Option<&str> {
    let (word, file) = comment.trim().split_once([' ', '\t'])?;
    word.eq_ignore_ascii_case("TextureFile").then(|| file.trim())
}
