//! Keeps account of what a writer takes from a mesh, so that all the rest is reported.

use super::cells::Cells;
use super::text::quoted;
use super::{Warning, names, title};
use crate::mesh::{Attribute, Element, Encoding, Format, Mesh, ValueType};

/// A mesh on its way into a file.
pub struct Report<'a> {
    pub mesh: &'a Mesh,
    pub format: Format,
    pub encoding: Encoding,
    attributes: Vec<Option<&'a Attribute>>,
    elements: Vec<Option<&'a Element>>,
    taken_keys: Vec<&'a str>,
    latin1: bool,
    warnings: Vec<Warning>,
}

impl<'a> Report<'a> {
    pub fn new(mesh: &'a Mesh, format: Format, encoding: Encoding) -> Self {
        Self {
            mesh,
            format,
            encoding,
            attributes: mesh.attributes.iter().map(Some).collect(),
            elements: mesh.elements.iter().map(Some).collect(),
            // These say how a file was spelled, and are no data of their own.
            taken_keys: vec![names::PLY_LAYOUT, names::CHARSET],
            latin1: mesh
                .metadata
                .iter()
                .any(|entry| entry.key == names::CHARSET && entry.value == names::LATIN1),
            warnings: Vec::new(),
        }
    }

    /// Whether the mesh came from another format, or from none.
    pub fn is_conversion(&self) -> bool {
        self.mesh.origin.is_none_or(|origin| origin.format != self.format)
    }

    /// The first attribute left that is `wanted`, which now counts as written.
    pub fn take(&mut self, wanted: impl Fn(&Attribute) -> bool) -> Option<&'a Attribute> {
        self.attributes.iter_mut().find_map(|slot| slot.take_if(|attribute| wanted(attribute)))
    }

    pub fn take_all(&mut self, wanted: impl Fn(&Attribute) -> bool) -> Vec<&'a Attribute> {
        self.attributes.iter_mut().filter_map(|slot| slot.take_if(|attribute| wanted(attribute))).collect()
    }

    pub fn take_elements(&mut self, wanted: impl Fn(&Element) -> bool) -> Vec<&'a Element> {
        self.elements.iter_mut().filter_map(|slot| slot.take_if(|element| wanted(element))).collect()
    }

    pub fn take_metadata(&mut self, key: &'static str) -> Vec<&'a [u8]> {
        self.taken_keys.push(key);
        self.mesh.metadata.iter().filter(|entry| entry.key == key).map(|entry| &entry.value[..]).collect()
    }

    /// The metadata whose keys begin with `prefix`.
    #[cfg(feature = "draco")]
    pub fn take_metadata_under(&mut self, prefix: &str) -> Vec<&'a crate::mesh::Metadata> {
        let taken: Vec<_> = self.mesh.metadata.iter().filter(|entry| entry.key.starts_with(prefix)).collect();
        self.taken_keys.extend(taken.iter().map(|entry| &entry.key[..]));
        taken
    }

    /// Appends each line of the metadata of `key` to `text`, after `marker`.
    pub fn write_lines(&mut self, key: &'static str, marker: &str, text: &mut Vec<u8>) {
        for line in self.take_metadata(key).into_iter().flat_map(|value| value.split(|&byte| byte == b'\n')) {
            text.extend(marker.bytes());
            if marker != "#" && line.first().is_some_and(|first| !matches!(first, b' ' | b'\t')) {
                text.push(b' ');
            }
            text.extend(self.one_line(line));
            text.push(b'\n');
        }
    }

    /// `text` without control codes, so that it stays on its line.
    pub fn one_line(&mut self, text: &[u8]) -> Vec<u8> {
        let line: Vec<u8> = text
            .iter()
            .map(|&byte| if byte.is_ascii_control() && byte != b'\t' { b' ' } else { byte })
            .collect();
        if line != text {
            self.warn(Warning::rounded("control codes in names or comments are written as spaces"));
        }
        line
    }

    /// A name as the last thing on a line, in the character set that it was read in.
    pub fn label(&mut self, name: &str) -> Vec<u8> {
        let latin1 = name.chars().map(|character| u8::try_from(character).ok()).collect::<Option<Vec<u8>>>();
        self.one_line(latin1.as_deref().filter(|_| self.latin1).unwrap_or(name.as_bytes()))
    }

    /// `line` without a last backslash, which would swallow the next line.
    pub fn ended(&mut self, mut line: Vec<u8>) -> Vec<u8> {
        if let Some(last) =
            line.iter_mut().rfind(|byte| !byte.is_ascii_whitespace()).filter(|last| **last == b'\\')
        {
            *last = b'/';
            self.warn(Warning::rounded("a backslash at the end of a name is written as a slash"));
        }
        line
    }

    pub fn warn(&mut self, warning: Warning) {
        // Repeats come close together, and a full search would be quadratic in the attributes.
        if !self.warnings.iter().rev().take(16).any(|known| *known == warning) {
            self.warnings.push(warning);
        }
    }

    /// Reports that `what` is not in the file.
    pub fn drop(&mut self, what: impl std::fmt::Display) {
        self.warn(Warning::dropped(format!("left out, as {} cannot hold it: {what}", title(self.format))));
    }

    /// Reports a column of `element` that is not in the file.
    pub fn drop_column(&mut self, element: &Element, column: &Attribute) {
        self.drop(format_args!("{} of the element {}", quoted(&column.name), quoted(&element.name)));
    }

    pub fn finish(mut self) -> Vec<Warning> {
        let mesh = self.mesh;
        let mut left: Vec<String> =
            self.attributes.iter().flatten().map(|attribute| describe(attribute)).collect();
        left.extend(
            self.elements.iter().flatten().map(|element| format!("the element {}", quoted(&element.name))),
        );
        let mut keys = std::collections::HashSet::<&str>::from_iter(self.taken_keys.iter().copied());
        left.extend(mesh.metadata.iter().filter(|entry| keys.insert(&entry.key)).map(
            |entry| match &entry.key[..] {
                names::COMMENT => "the comments".into(),
                names::STL_HEADER => "the binary STL's header".into(),
                names::MATERIAL_LIBRARY => "the material library (mtllib)".into(),
                key => format!("the metadata {}", quoted(key)),
            },
        ));
        if !left.is_empty() {
            self.drop(left.join(", "));
        }
        let columns =
            mesh.attributes.iter().chain(mesh.elements.iter().flat_map(|element| &element.attributes));
        let numbers = columns.filter(|column| is_numeric(column)).map(|column| Cells::of(&column.values));
        let mut numbers = numbers.chain([Cells::of_positions(&mesh.positions)]);
        if self.encoding == Encoding::Text && numbers.any(|cells| cells.has_marked_nan()) {
            self.warn(Warning::rounded("text cannot hold the payload bits of a NaN; binary PLY can"));
        }
        self.warnings
    }
}

pub fn is_numeric(attribute: &Attribute) -> bool {
    attribute.values.value_type() != ValueType::Text
}

/// The attribute in a message.
pub fn describe(attribute: &Attribute) -> String {
    format!("the {} attribute {}", attribute.domain.name(), quoted(&attribute.name))
}
