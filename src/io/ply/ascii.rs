//! The body of a text PLY.

use std::ops::Range;

use super::header::{Declaration, Header, shown};
use super::slots::{Contents, Meaning, lowest_index, slot_of_each, slots};
use crate::error::{Error, Result};
use crate::io::Source;
use crate::io::cells::{is_float, limits, with_type};
use crate::io::collect::{Lengths, Reals, out_of_range};
use crate::io::comments::Comments;
use crate::io::text::{Cursor, Fit, parse_rows, without_padding};
use crate::mesh::{ValueType, Values};

/// The slots of each element, and the comments among them.
type Body = (Vec<Vec<Contents>>, Comments);

/// Reads a row from each line. Should that fail, the rows may be wrapped, or share lines.
pub fn read(source: Source, header: &Header) -> Result<Body> {
    let source = Source { bytes: without_padding(source.bytes), ..source };
    let start = header.body.at.min(source.bytes.len());
    read_as(source, header, start, false)
        .or_else(|error| read_as(source, header, start, true).map_err(|_| error))
}

fn read_as(source: Source, header: &Header, start: usize, free_form: bool) -> Result<Body> {
    let mut cursor = Cursor { bytes: source.bytes, at: start };
    let (mut tables, mut comments) = (Vec::new(), Comments::default());
    for element in &header.elements {
        let parser = Parser::new(element, header.vertices(), source.bytes);
        let rows = if element.properties.is_empty() { 0 } else { element.count };
        let mut table = parser.parse::<true>(&mut cursor, 0..if free_form { rows } else { 0 })?;
        if !free_form {
            let parse = |mut block: Cursor, rows| parser.parse::<false>(&mut block, rows);
            cursor.at =
                parse_rows(source, cursor.at, (rows, &element.shown()), &mut comments, parse, |parts| {
                    table.iter_mut().zip(parts).for_each(|(whole, part)| whole.append(part));
                })?;
        }
        tables.push(table.into_iter().map(Part::finish).collect());
    }
    comments
        .append(Comments::among(if free_form { Cursor { at: start, ..cursor } } else { cursor }, |_| false));
    if cursor.next_row() {
        return Err(cursor.error("the file goes on after the last row; a count in the header is too low"));
    }
    Ok((tables, comments))
}

/// How to read one property.
struct Field {
    slot: usize,
    is_list: bool,
    /// The values allowed, if they are integers.
    range: Option<(i128, i128)>,
    is_indices: bool,
    /// It and the next two are floats of one slot.
    begins_three: bool,
}

struct Parser<'a> {
    element: &'a Declaration,
    fields: Vec<Field>,
    /// The type in which each slot is collected.
    kinds: Vec<ValueType>,
    vertices: usize,
    file: &'a [u8],
}

#[derive(Default)]
struct Collected {
    reals: Reals,
    integers: Vec<i64>,
    lengths: Lengths,
}

impl<'a> Parser<'a> {
    fn new(element: &'a Declaration, vertices: usize, file: &'a [u8]) -> Self {
        let slots = slots(element);
        let mut kinds = vec![ValueType::F64; slots.len()];
        let slot_of = slot_of_each(&slots);
        let fields =
            element.properties.iter().zip(&slot_of).enumerate().map(|(number, (property, &slot))| {
                let is_indices = matches!(slots[slot].meaning, Meaning::Indices);
                let range = match property.value.kind {
                    _ if is_indices => Some((ValueType::I32, (lowest_index(element), vertices as i128 - 1))),
                    kind => (!is_float(kind)).then(|| (kind, limits(kind))),
                };
                kinds[slot] = range.map_or(property.value.kind, |(kind, _)| kind);
                let begins_three = range.is_none() && slot_of[number..].starts_with(&[slot; 3]);
                Field {
                    slot,
                    begins_three,
                    is_list: property.length.is_some(),
                    range: range.map(|(_, range)| range),
                    is_indices,
                }
            });
        Self { element, fields: fields.collect(), kinds, vertices, file }
    }

    fn parse<const FREE_FORM: bool>(&self, start: &mut Cursor, rows: Range<usize>) -> Result<Vec<Part>> {
        let mut slots: Vec<Collected> = self.kinds.iter().map(|_| Collected::default()).collect();
        let mut cursor = *start;
        for row in rows {
            cursor.next_row();
            let mut wrapped = false;
            let mut next = 0;
            while let Some(field) = self.fields.get(next) {
                let (into, number) = (&mut slots[field.slot], next);
                next += 1;
                if field.begins_three && cursor.more() && into.reals.read_plain_three(&mut cursor) {
                    next += 2;
                    continue;
                }
                if let Some(indices) = field.is_indices.then(|| cursor.triangle(self.vertices)).flatten() {
                    into.integers.extend_from_slice(&indices.map(i64::from));
                    into.lengths.push(3, 1);
                    continue;
                }
                let mut seek = |cursor: &mut Cursor| {
                    if cursor.more() {
                        return Ok(());
                    }
                    wrapped = true;
                    if FREE_FORM && cursor.next_row() {
                        Ok(())
                    } else {
                        Err(self.no_value(*cursor, row, number))
                    }
                };
                let mut count = 1;
                if field.is_list {
                    seek(&mut cursor)?;
                    let word = cursor;
                    count =
                        usize::try_from(cursor.integer()?).map_err(|_| word.not_a("the length of a list"))?;
                }
                for _ in 0..count {
                    seek(&mut cursor)?;
                    let Some((least, most)) = field.range else {
                        into.reals.read(&mut cursor)?;
                        continue;
                    };
                    let value = cursor.integer()?;
                    if value < least || value > most {
                        return Err(self.out_of_range(cursor, value, row, number));
                    }
                    into.integers.push(value as i64);
                }
                if field.is_list {
                    into.lengths.push(count, 1);
                }
            }
            // A wrapped row must end with a line, or a short row would borrow from its neighbour unnoticed.
            if (wrapped || !FREE_FORM) && cursor.more() {
                return Err(
                    cursor.error(format!("{} has more values than the header declares", self.name(row)))
                );
            }
        }
        *start = cursor;
        Ok(slots.into_iter().zip(&self.kinds).map(|(slot, &kind)| Part::new(slot, kind)).collect())
    }

    fn name(&self, row: usize) -> String {
        format!("{} {} of {}", self.element.shown(), row + 1, self.element.count)
    }

    #[cold]
    fn no_value(&self, cursor: Cursor, row: usize, property: usize) -> Error {
        let lack = if self.fields[property].is_list { "too few values" } else { "no value" };
        let name = shown(&self.element.properties[property].name);
        cursor.lacks(self.file, format!("{} has {lack} for {name}", self.name(row)))
    }

    #[cold]
    fn out_of_range(&self, cursor: Cursor, value: i128, row: usize, number: usize) -> Error {
        let property = &self.element.properties[number];
        cursor.error(if self.fields[number].is_indices {
            out_of_range(&format!("{} {}", self.element.shown(), row + 1), "vertex", value, self.vertices)
        } else {
            format!("{value} is out of range for {}, a {}", shown(&property.name), property.value.kind.name())
        })
    }
}

/// The numbers of a slot: those of a `float` are still `singles`, and all others have their type.
struct Part {
    singles: Reals,
    contents: Contents,
}

impl Part {
    #[allow(clippy::unnecessary_cast, reason = "one cast serves every type")]
    fn new(Collected { reals, integers, lengths }: Collected, kind: ValueType) -> Self {
        let (singles, values): (_, Values) = match kind {
            ValueType::F64 => (Reals::default(), reals.values.into()),
            _ => (
                reals,
                with_type!(kind, T => integers.iter().map(|&value| value as T).collect::<Vec<T>>().into()),
            ),
        };
        Self { singles, contents: Contents { values, lengths } }
    }

    fn append(&mut self, more: Self) {
        self.singles.append_narrow(&more.singles);
        self.contents.values.append(more.contents.values);
        self.contents.lengths.append(&more.contents.lengths);
    }

    fn finish(mut self) -> Contents {
        // The header calls them single, so they are, unless that loses digits.
        if self.contents.values.value_type() == ValueType::F32 {
            self.contents.values = self.singles.finish(Fit::Overprinted);
        }
        self.contents
    }
}
