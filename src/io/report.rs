//! Keeps account of what a writer takes from a mesh, so that all the rest is reported.

use super::cells::Cells;
use super::text::quoted;
use super::{Warning, Written, names, title};
use crate::mesh::{Attribute, Domain, Element, Encoding, Format, Mesh, Role, ValueType, Values};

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
    advice: Vec<String>,
    dropped_columns: Vec<String>,
}

/// A list in a message names so many things, and counts the rest.
const MOST_NAMED: usize = 4;
const MOST_WARNINGS: usize = 10;

impl<'a> Report<'a> {
    pub fn new(mesh: &'a Mesh, format: Format, encoding: Encoding) -> Self {
        // These only note how a file was spelled, and the writer of its format looks them up.
        let is_data =
            |attribute: &&Attribute| ![names::DIVISOR, names::COLOR_SCALE].contains(&&attribute.name[..]);
        let is_off = mesh.origin.is_some_and(|origin| origin.format == Format::Off);
        Self {
            mesh,
            format,
            encoding,
            attributes: mesh.attributes.iter().filter(|found| !is_off || is_data(found)).map(Some).collect(),
            elements: mesh.elements.iter().map(Some).collect(),
            // These say how a file was spelled, and are no data of their own.
            taken_keys: vec![names::PLY_LAYOUT, names::CHARSET],
            latin1: mesh
                .metadata
                .iter()
                .any(|entry| entry.key == names::CHARSET && entry.value == names::LATIN1),
            warnings: Vec::new(),
            advice: Vec::new(),
            dropped_columns: Vec::new(),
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

    /// Whether an attribute that is `wanted` is not written yet.
    pub fn has_left(&self, wanted: impl Fn(&Attribute) -> bool) -> bool {
        self.attributes.iter().flatten().any(|attribute| wanted(attribute))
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
            self.write_line(line, marker, text);
        }
    }

    /// Like [`Self::write_lines`] for the comments. The words by which an STL's exporter signs it are one.
    pub fn write_comments(&mut self, marker: &str, text: &mut Vec<u8>) {
        let is_words = |header: &[u8]| header.iter().all(|byte| matches!(byte, b' '..=b'~'));
        let mut headers = self.mesh.metadata.iter().filter(|entry| entry.key == names::STL_HEADER);
        let mut signs = Vec::new();
        if headers.all(|entry| is_words(&entry.value)) {
            signs = self.take_metadata(names::STL_HEADER);
        }
        let is_lone_solid =
            |attribute: &Attribute| attribute.name == names::SOLID && attribute.values.len() == 1;
        if self.format != Format::Obj
            && let Some(Attribute { values: Values::Text(solid), .. }) =
                self.take(|attribute| !is_numeric(attribute) && is_lone_solid(attribute))
        {
            signs.push(solid[0].as_bytes());
        }
        for sign in signs.into_iter().map(<[u8]>::trim_ascii).filter(|sign| !sign.is_empty()) {
            self.write_line(&[b" ", sign].concat(), marker, text);
        }
        self.write_lines(names::COMMENT, marker, text);
    }

    fn write_line(&mut self, line: &[u8], marker: &str, text: &mut Vec<u8>) {
        text.extend(marker.bytes());
        if marker != "#" && line.first().is_some_and(|first| !matches!(first, b' ' | b'\t')) {
            text.push(b' ');
        }
        text.extend(self.one_line(line));
        text.push(b'\n');
        // Some programs join the next line even to a comment, so they get an empty one.
        if self.format == Format::Obj && line.trim_ascii_end().ends_with(b"\\") {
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
        self.dropped_columns.push(format!(
            "{} of the element {}",
            quoted(&column.name),
            quoted(&element.name)
        ));
    }

    /// Names an option that would keep more, or let more programs read the file.
    pub fn advise(&mut self, text: &str) {
        if !self.advice.iter().any(|known| known == text) {
            self.advice.push(text.to_owned());
        }
    }

    pub fn finish(mut self) -> Written {
        let mesh = self.mesh;
        // What follows from the positions is no loss in a format that has no use for it.
        self.take_all(|attribute| matches!(attribute.role, Role::FacetNormal | Role::PositionDetail));
        let mut left = Vec::new();
        for domain in [Domain::Vertex, Domain::Corner, Domain::Face] {
            let own = self.attributes.iter().flatten().filter(|attribute| attribute.domain == domain);
            let what = format!("the {} attribute", domain.name());
            left.extend(named(&what, own.map(|attribute| quoted(&attribute.name)).collect()));
        }
        left.extend(named(
            "the element",
            self.elements.iter().flatten().map(|found| quoted(&found.name)).collect(),
        ));
        left.extend(named("the column", std::mem::take(&mut self.dropped_columns)));
        let mut other_keys = Vec::new();
        let mut keys = std::collections::HashSet::<&str>::from_iter(self.taken_keys.iter().copied());
        for entry in mesh.metadata.iter().filter(|entry| keys.insert(&entry.key)) {
            match &entry.key[..] {
                names::COMMENT => left.push("the comments".into()),
                names::STL_HEADER => left.push("the binary STL's header".into()),
                names::MATERIAL_LIBRARY => left.push("the material library (mtllib)".into()),
                names::UNIT => {
                    left.push(format!("the unit {}, in which the numbers still are", quoted(&entry.value)))
                }
                key => other_keys.push(quoted(key)),
            }
        }
        left.extend(named("the metadata key", other_keys));
        if self.warnings.len() > MOST_WARNINGS {
            let rest = self.warnings.split_off(MOST_WARNINGS - 1);
            let kind = rest.iter().find(|warning| warning.is_loss()).unwrap_or(&rest[0]).kind;
            self.warnings
                .push(Warning { kind, ..Warning::remark(format!("and {} more like these", rest.len())) });
        }
        if !left.is_empty() {
            self.drop(left.join("; "));
        }
        let columns =
            mesh.attributes.iter().chain(mesh.elements.iter().flat_map(|element| &element.attributes));
        let numbers = columns.filter(|column| is_numeric(column)).map(|column| Cells::of(&column.values));
        let mut numbers = numbers.chain([Cells::of_positions(&mesh.positions)]);
        if self.encoding == Encoding::Text && numbers.any(|cells| cells.has_marked_nan()) {
            self.warn(Warning::rounded("text cannot hold the payload bits of a NaN; binary PLY can"));
        }
        Written { warnings: self.warnings, advice: self.advice }
    }
}

/// `the element "a"`, or `the elements "a", "b", "c" and 9 more`.
fn named(what: &str, names: Vec<String>) -> Option<String> {
    match names.len() {
        0 => None,
        1 => Some(format!("{what} {}", names[0])),
        2..=MOST_NAMED => Some(format!("{what}s {}", names.join(", "))),
        count => Some(format!(
            "{what}s {} and {} more",
            names[..MOST_NAMED - 1].join(", "),
            count + 1 - MOST_NAMED
        )),
    }
}

pub fn is_numeric(attribute: &Attribute) -> bool {
    attribute.values.value_type() != ValueType::Text
}

/// The attribute in a message.
pub fn describe(attribute: &Attribute) -> String {
    format!("the {} attribute {}", attribute.domain.name(), quoted(&attribute.name))
}
