//! The record that names a mesh's attributes and elements, and holds its metadata.

use super::ids::id_in;
use crate::entropy::bytes::{ByteReader, PutBytes};
use crate::entropy::context::{Effort, decode_strings, encode_strings};
use crate::error::{Error, ErrorKind, Malformed, Result, require};
use crate::mesh::{Attribute, Domain, Element, Layout, Mesh, Metadata, Role, ValueType, Values};

/// The most bytes of names and metadata, with [`STRING_SIZE`] for each.
const MAX_TEXT: u64 = 64 << 20;
/// What a string takes in memory beside its bytes.
pub(crate) const STRING_SIZE: u64 = 64;
const MAX_WIDTH: usize = 1 << 16;

const DOMAINS: [Domain; 4] = [Domain::Vertex, Domain::Corner, Domain::Face, Domain::Element];
const ROLES: [Role; 8] = [
    Role::Other,
    Role::Normal,
    Role::TexCoord,
    Role::Color,
    Role::VertexIndex,
    Role::FacetNormal,
    Role::PositionDetail,
    Role::Tangent,
];
const TYPES: [ValueType; 11] = {
    use ValueType::*;
    [I8, U8, I16, U16, I32, U32, I64, U64, F32, F64, Text]
};
const LAYOUTS: [Layout; 3] = [Layout::Direct, Layout::Indexed(Vec::new()), Layout::List(Vec::new())];

/// All of a mesh but its data: every attribute here is a template, with empty values and layout.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Schema {
    pub attributes: Vec<Attribute>,
    pub elements: Vec<Element>,
    pub metadata: Vec<Metadata>,
    /// The bytes that the attributes of all chunks and the elements take once decoded.
    pub data_size: u64,
}

fn template(attribute: &Attribute) -> Attribute {
    let same_kind =
        |layout: &Layout| std::mem::discriminant(layout) == std::mem::discriminant(&attribute.layout);
    let layout = LAYOUTS.into_iter().find(same_kind).expect("the table lists every variant");
    attribute.with_data(Values::empty(attribute.values.value_type()), layout)
}

impl Schema {
    /// The schema of `mesh` with only these of its attributes.
    pub fn new<'a>(mesh: &Mesh, attributes: impl Iterator<Item = &'a Attribute>) -> Result<Self> {
        let element =
            |e: &Element| Element::new(&*e.name, e.count, e.attributes.iter().map(template).collect());
        let schema = Self {
            attributes: attributes.map(template).collect(),
            elements: mesh.elements.iter().map(element).collect(),
            metadata: mesh.metadata.clone(),
            data_size: 0,
        };
        if schema.strings().iter().map(|text| 2 * STRING_SIZE + text.len() as u64).sum::<u64>() > MAX_TEXT {
            return Err(Error::new(
                ErrorKind::Limit,
                format!("names and metadata exceed the limit of {MAX_TEXT} bytes"),
            ));
        }
        if let Some(wide) = schema.columns().find(|attribute| attribute.width > MAX_WIDTH) {
            let cause = format!("attribute {:?} is wider than the limit of {MAX_WIDTH} values", wide.name);
            return Err(Error::new(ErrorKind::Limit, cause));
        }
        Ok(schema)
    }

    fn columns(&self) -> impl Iterator<Item = &Attribute> {
        self.attributes.iter().chain(self.elements.iter().flat_map(|element| &element.attributes))
    }

    fn strings(&self) -> Vec<&[u8]> {
        let names = self
            .columns()
            .map(|column| &column.name)
            .chain(self.elements.iter().map(|element| &element.name));
        let metadata = self.metadata.iter().flat_map(|entry| [entry.key.as_bytes(), &entry.value]);
        names.map(String::as_bytes).chain(metadata).collect()
    }

    /// Up to `most_plain` bytes of strings are stored as they are.
    pub fn write(&self, effort: Effort, most_plain: usize) -> Vec<u8> {
        let mut out = Vec::new();
        out.put_varint(self.data_size);
        write_templates(&self.attributes, &mut out);
        out.put_varint(self.elements.len() as u64);
        for element in &self.elements {
            out.put_varint(element.count as u64);
            write_templates(&element.attributes, &mut out);
        }
        let (strings, mut plain) = (self.strings(), Vec::new());
        strings.iter().for_each(|text| plain.put_block(text));
        let coded = (plain.len() > most_plain)
            .then(|| encode_strings(&strings, effort))
            .filter(|coded| coded.len() < plain.len());
        out.push(coded.is_some().into());
        out.extend(coded.unwrap_or(plain));
        out
    }

    pub fn read(bytes: &[u8], effort: Effort) -> Result<Self> {
        let input = &mut ByteReader::new(bytes);
        let mut schema =
            Self { data_size: input.varint()?, attributes: read_templates(input, false)?, ..Self::default() };
        for _ in 0..input.varint()? {
            schema.elements.push(Element::new(
                "",
                input.count(Mesh::MAX_COUNT)?,
                read_templates(input, true)?,
            ));
        }
        let mut strings = Vec::new();
        match input.byte()? {
            0 => {
                while !input.rest().is_empty() {
                    strings.push(input.block()?.to_vec());
                }
            }
            1 => strings = decode_strings(input.rest(), effort, &mut { MAX_TEXT })?,
            coding => return Err(Error::unsupported(format!("names coded by method {coding}"))),
        }
        let mut strings = strings.into_iter();
        let text = |bytes: Option<Vec<u8>>| {
            bytes
                .and_then(|bytes| String::from_utf8(bytes).ok())
                .ok_or(Malformed("a name is missing or is not UTF-8"))
        };
        let element_columns = schema.elements.iter_mut().flat_map(|element| &mut element.attributes);
        for column in schema.attributes.iter_mut().chain(element_columns) {
            column.name = text(strings.next())?;
        }
        for element in &mut schema.elements {
            element.name = text(strings.next())?;
        }
        while let Some(key) = strings.next() {
            let value = strings.next().ok_or(Malformed("a key of the metadata has no value"))?;
            schema.metadata.push(Metadata::new(text(Some(key))?, value));
        }
        Ok(schema)
    }
}

fn write_templates(templates: &[Attribute], out: &mut Vec<u8>) {
    out.put_varint(templates.len() as u64);
    for template in templates {
        out.push(id_in(&ROLES, template.role) << 2 | id_in(&DOMAINS, template.domain));
        out.push(id_in(&TYPES, template.values.value_type()) << 2 | id_in(&LAYOUTS, template.layout.clone()));
        out.put_varint(template.width as u64);
    }
}

fn read_templates(input: &mut ByteReader, in_element: bool) -> Result<Vec<Attribute>> {
    let count = input.count(input.rest().len())?;
    let mut read = || {
        let [meaning, storage] = input.array()?.map(usize::from);
        let (domain, width) = (DOMAINS[meaning % 4], input.count(MAX_WIDTH)?);
        require(
            width > 0 && (domain == Domain::Element) == in_element,
            "an attribute has no width or the wrong domain",
        )?;
        let (Some(&role), Some(&value_type), Some(layout)) =
            (ROLES.get(meaning / 4), TYPES.get(storage / 4), LAYOUTS.get(storage % 4).cloned())
        else {
            return Err(Error::unsupported("an attribute of a new role, type or layout"));
        };
        Ok(Attribute::new("", domain, width, Values::empty(value_type)).with_role(role).with_layout(layout))
    };
    (0..count).map(|_| read()).collect()
}
