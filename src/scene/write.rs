//! Writes a scene as a GLB, or as a `.gltf` with its files.

use foldhash::{HashMap, HashSet};

use super::document::Scene;
use super::primitive::Primitive;
use super::table::Table;
use super::template::{self, Content, Source, Template, Use};
use super::{json, uri};
use crate::bundle::NamedFile;
use crate::error::Result;

impl Scene {
    /// The scene as one GLB, with its images inside. Every accessor gets a view of its own, and none is sparse.
    ///
    /// # Errors
    /// [`ErrorKind::Limit`](crate::ErrorKind::Limit) if it exceeds the 4 GiB that a GLB holds.
    pub fn to_glb(&self) -> Result<Vec<u8>> {
        self.glb(&HashMap::default())
    }

    /// The scene as the text of a `.gltf`, and the files that belong beside it: its buffer, which is named
    /// `buffer_name`, and the images that were files. Without a name, everything is inside the text.
    ///
    /// # Errors
    /// Those of [`Scene::to_glb`].
    pub fn to_gltf(&self, buffer_name: Option<&str>) -> Result<(Vec<u8>, Vec<NamedFile>)> {
        let (mut files, mut outside, mut written) = (Vec::new(), HashMap::default(), HashSet::default());
        for (number, name) in
            self.image_names.iter().filter(|(_, name)| buffer_name.is_some_and(|it| it != name))
        {
            let Some(bytes) = self.image(*number) else { continue };
            outside.insert(*number, uri::of_file(name));
            if written.insert(name) {
                files.push(NamedFile::new(name, bytes));
            }
        }
        let glb = self.glb(&outside)?;
        let text_length = u32::from_le_bytes([glb[12], glb[13], glb[14], glb[15]]) as usize;
        let (text, rest) = glb[20..].split_at(text_length);
        let mut document = json::parse(text)?;
        if let Some(buffer) = document.get_mut("buffers").map(|buffers| &mut buffers[0]) {
            let data = rest.get(8..).unwrap_or_default();
            buffer["uri"] = buffer_name.map_or_else(|| uri::of_buffer(data), uri::of_file).into();
            files.extend(buffer_name.map(|name| NamedFile::new(name, data)));
        }
        Ok(((json::print(&document) + "\n").into(), files))
    }

    /// The tables of the accessors, aligned as their uses demand, and those uses.
    pub(super) fn used_tables(&self, primitives: &[Primitive]) -> Result<(Vec<Option<Table>>, Vec<Use>)> {
        let (mut tables, uses) = (self.tables()?, template::uses(self, primitives));
        for (table, usage) in tables.iter_mut().zip(&uses) {
            table
                .iter_mut()
                .for_each(|table| table.element.is_aligned = usage.for_vertices && !usage.for_indices);
        }
        Ok((tables, uses))
    }

    /// The bytes of an image or a kept view.
    pub(super) fn opaque(&self, source: Source) -> Result<&[u8]> {
        match source {
            Source::Kept(view) => self.view(view),
            Source::Image(number) => Ok(self.image(number).unwrap_or_default()),
            Source::Accessor(_) => Ok(&[]),
        }
    }

    fn glb(&self, outside: &HashMap<usize, String>) -> Result<Vec<u8>> {
        let (mut tables, uses) = self.used_tables(&self.primitives()?)?;
        let template = Template::new(self, &tables, &uses, outside);
        let (mut contents, mut views, mut stored) = (Vec::new(), Vec::new(), HashMap::default());
        for &source in &template.views {
            if let Source::Accessor(number) = source {
                views.push(contents.len());
                contents.extend(tables[number].take().map(Content::Table));
            } else {
                let bytes = self.opaque(source)?;
                views.push(*stored.entry((bytes.as_ptr(), bytes.len())).or_insert_with(|| {
                    contents.push(Content::Bytes(bytes.into()));
                    contents.len() - 1
                }));
            }
        }
        template::fill(&template.bytes, &views, &contents, u64::MAX)
    }
}
