//! Accessors: from their places in buffers to values, and back.

use serde_json::{Value, json};

use super::document::Scene;
use super::json::Field;
use super::table::{Component, ElementType, SHAPES, Table};
use crate::error::{Error, ErrorKind, Result};
use crate::mesh::Values;

/// Accessors may overlap or be sparse, so a small file can announce any amount of data. They may take this many
/// bytes, and so many more for each byte of the buffers, but never more than a GLB holds.
const FREE_BYTES: u64 = 256 << 20;
const BYTES_PER_BYTE: u64 = 64;

/// The elements of an accessor, with any sparse ones put in their places.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Accessor {
    /// All elements, one after the other. A matrix lies column by column.
    pub values: Values,
    /// The values in an element: 3 for a `VEC3`, 16 for a `MAT4`.
    pub width: usize,
    /// Whether integers stand for fractions of the largest value of their type.
    pub normalized: bool,
}

/// Elements in a view, all of which lie within it.
struct Run<'a> {
    bytes: &'a [u8],
    element: ElementType,
    count: usize,
    stride: usize,
}

impl Run<'_> {
    fn words(&self) -> Vec<u32> {
        let offsets: Vec<usize> = (0..self.element.width()).map(|value| self.element.offset(value)).collect();
        let mut words = Vec::with_capacity(self.count * offsets.len());
        for bytes in (0..self.count).map(|element| &self.bytes[element * self.stride..]) {
            words.extend(offsets.iter().map(|&at| self.element.component.read(&bytes[at..])));
        }
        words
    }
}

/// Where the data of an accessor lies.
struct Located<'a> {
    element: ElementType,
    count: usize,
    dense: Option<Run<'a>>,
    /// The numbers of the elements that are replaced, and what replaces them.
    sparse: Option<(Vec<u32>, Run<'a>)>,
}

impl Located<'_> {
    fn has_data(&self) -> bool {
        self.count > 0 && (self.dense.is_some() || self.sparse.is_some())
    }

    fn memory(&self) -> u64 {
        (self.count as u64).saturating_mul(4 * self.element.width() as u64)
    }

    fn table(self) -> Table {
        let width = self.element.width();
        let mut words = self.dense.map_or_else(|| vec![0; self.count * width], |run| run.words());
        if let Some((places, values)) = self.sparse {
            for (&place, value) in places.iter().zip(values.words().chunks_exact(width)) {
                words[place as usize * width..][..width].copy_from_slice(value);
            }
        }
        Table { element: self.element, words }
    }
}

impl Scene {
    /// The values of the accessor with this number.
    ///
    /// # Errors
    /// If there is no such accessor, or it announces more zeros than a scene may have.
    pub fn accessor(&self, number: usize) -> Result<Accessor> {
        let located = self.locate(number)?;
        self.check_memory(number, located.memory())?;
        let Table { element, words } = located.table();
        fn cast<T>(words: Vec<u32>, cast: impl Fn(u32) -> T) -> Vec<T> {
            words.into_iter().map(cast).collect()
        }
        let values = match element.component {
            Component::I8 => cast(words, |word| word as i8).into(),
            Component::U8 => cast(words, |word| word as u8).into(),
            Component::I16 => cast(words, |word| word as i16).into(),
            Component::U16 => cast(words, |word| word as u16).into(),
            Component::I32 => cast(words, |word| word as i32).into(),
            Component::U32 => words.into(),
            Component::F32 => cast(words, f32::from_bits).into(),
        };
        let normalized = self.list("accessors")[number]["normalized"] == true;
        Ok(Accessor { values, width: element.width(), normalized })
    }

    /// The table of each accessor; none if it is empty, or has no data and so stands for zeros.
    pub(super) fn tables(&self) -> Result<Vec<Option<Table>>> {
        let table = |number| Ok(Some(self.locate(number)?).filter(Located::has_data).map(Located::table));
        (0..self.list("accessors").len()).map(table).collect()
    }

    /// Refuses data outside its view, and accessors that take too much memory.
    pub(super) fn check_accessors(&self) -> Result<()> {
        let (mut memory, most) = (0u64, self.most_memory());
        for number in 0..self.list("accessors").len() {
            let located = self.locate(number)?;
            memory = memory.saturating_add(if located.has_data() { located.memory() } else { 0 });
            if memory > most {
                return self.check_memory(number, memory);
            }
        }
        Ok(())
    }

    pub(super) fn most_memory(&self) -> u64 {
        let stored: u64 = self.buffers.iter().map(|buffer| buffer.len() as u64).sum();
        (FREE_BYTES + BYTES_PER_BYTE * stored).min(u32::MAX.into())
    }

    fn check_memory(&self, number: usize, memory: u64) -> Result<()> {
        if memory <= FREE_BYTES || memory <= self.most_memory() {
            return Ok(());
        }
        let most = self.most_memory();
        let cause = format!("accessors take {memory} bytes, and buffers of this size allow {most}");
        Err(Error::new(ErrorKind::Limit, format!("/accessors/{number}: {cause}")))
    }

    fn locate(&self, number: usize) -> Result<Located<'_>> {
        let place = || format!("/accessors/{number}");
        let Some(entry) = self.list("accessors").get(number) else {
            return Err(Error::invalid(format!("there is no {}", place())));
        };
        let field = Field::new(entry, &place);
        let shape = SHAPES.iter().position(|shape| entry["type"] == shape.0);
        let shape =
            shape.ok_or_else(|| field.refuse("\"type\" is none of SCALAR, VEC2 to VEC4 and MAT2 to MAT4"))?;
        let element = ElementType { component: component(field)?, shape: shape as u8, is_aligned: false };
        let count = field.number("count")?;
        let dense = (!entry["bufferView"].is_null()).then(|| self.run(field, element, count)).transpose()?;
        let sparse = &entry["sparse"];
        let sparse = (!sparse.is_null()).then(|| self.sparse(sparse, &place, element, count)).transpose()?;
        Ok(Located { element, count, dense, sparse })
    }

    fn sparse(
        &self,
        sparse: &Value,
        accessor: &dyn Fn() -> String,
        element: ElementType,
        elements: usize,
    ) -> Result<(Vec<u32>, Run<'_>)> {
        let [whole, indices, values] =
            ["", "/indices", "/values"].map(|end| move || format!("{}/sparse{end}", accessor()));
        let (whole, indices) = (Field::new(sparse, &whole), Field::new(&sparse["indices"], &indices));
        let count = whole.number("count")?;
        if count > elements {
            return Err(whole.refuse(format_args!("it replaces {count} elements of {elements}")));
        }
        let scalar = ElementType { component: component(indices)?, shape: 0, is_aligned: false };
        let places = self.run(indices, scalar, count)?.words();
        if let Some(place) = places.iter().find(|&&place| place as usize >= elements) {
            return Err(
                indices.refuse(format_args!("it names element {place}, but the accessor has {elements}"))
            );
        }
        Ok((places, self.run(Field::new(&sparse["values"], &values), element, count)?))
    }

    /// The elements at the view and offset that `field` names.
    fn run(&self, field: Field, element: ElementType, count: usize) -> Result<Run<'_>> {
        let views = self.list("bufferViews");
        let number = field.reference("bufferView", views.len(), "views")?;
        let (view, start) = (self.view(number)?, field.optional("byteOffset")?.unwrap_or(0));
        let stride =
            Field::new(&views[number], &|| format!("/bufferViews/{number}")).optional("byteStride")?;
        let stride = stride.filter(|&stride| stride > 0).unwrap_or(element.stride());
        let length =
            count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride).saturating_add(element.span()));
        let bytes = view.get(start..).filter(|rest| rest.len() >= length).ok_or_else(|| {
            let has = view.len();
            field.refuse(format_args!(
                "its {length} bytes from {start} on lie outside view {number}, which has {has}"
            ))
        })?;
        Ok(Run { bytes, element, count, stride })
    }

    /// Gives an accessor, which keeps its `type`, these values. Doubles become floats; wider integers are cut.
    pub(crate) fn set_accessor(&mut self, number: usize, values: &Values) {
        let component = match values {
            Values::I8(_) => Component::I8,
            Values::U8(_) => Component::U8,
            Values::I16(_) => Component::I16,
            Values::U16(_) => Component::U16,
            Values::I32(_) | Values::I64(_) => Component::I32,
            Values::U32(_) | Values::U64(_) => Component::U32,
            _ => Component::F32,
        };
        let word = |at| match (values, values.number(at).unwrap_or(0.0)) {
            (Values::F32(floats), _) => floats[at].to_bits(),
            (_, number) if component == Component::F32 => (number as f32).to_bits(),
            (_, number) => number as i64 as u32,
        };
        let shape = SHAPES.iter().position(|shape| self.json["accessors"][number]["type"] == shape.0);
        let element = ElementType { component, shape: shape.unwrap_or(0) as u8, is_aligned: false };
        let mut table = Table { element, words: (0..values.len()).map(word).collect() };
        table.words.truncate(table.count() * element.width());
        let mut bytes = Vec::new();
        table.pack(&mut bytes);
        let view = self.add_view(bytes);
        let entry = &mut self.json["accessors"][number];
        entry["bufferView"] = view.into();
        entry["byteOffset"] = 0.into();
        entry["componentType"] = (Component::FIRST_CODE + component as usize).into();
        entry["count"] = table.count().into();
    }

    /// Adds an accessor whose elements have `width` values, from 1 to 4, and returns its number.
    pub(crate) fn add_accessor(&mut self, values: &Values, width: usize) -> usize {
        let number = self.push("accessors", json!({ "type": SHAPES[width - 1].0 }));
        self.set_accessor(number, values);
        number
    }
}

fn component(field: Field) -> Result<Component> {
    let code = field.number("componentType")?;
    let known = Component::ALL.get(code.wrapping_sub(Component::FIRST_CODE));
    known
        .copied()
        .ok_or_else(|| field.refuse(format_args!("\"componentType\" {code} is not from 5120 to 5126")))
}
