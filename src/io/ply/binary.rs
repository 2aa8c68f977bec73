//! The body of a binary PLY.
//!
//! Rows whose lists have the same lengths have the same shape, so a run of them is copied a column at a time.

use bytemuck::cast_slice_mut;

use super::header::{Declaration, Header};
use super::slots::{Contents, Meaning, lowest_index, slot_of_each, slots};
use crate::error::{Error, ErrorKind, Place, Result};
use crate::io::Source;
use crate::io::cells::{Cells, copy_strided, limits, match_byte_order, size_of};
use crate::io::collect::{Lengths, out_of_range};
use crate::io::text::without_padding;
use crate::mesh::{Encoding, ValueType, Values, each_number_type};

/// A run stays in cache while its columns are copied.
const RUN_BYTES: usize = 1 << 15;
const RELEASE_BYTES: usize = 1 << 22;

pub fn read(source: Source, header: &Header) -> Result<Vec<Vec<Contents>>> {
    let from = |start: usize| {
        let mut reader = Reader { source, header, at: start, released: 0 };
        let tables =
            header.elements.iter().map(|element| reader.table(element)).collect::<Result<Vec<_>>>()?;
        let left = &source.bytes[reader.at..];
        if !without_padding(left).is_empty() {
            let cause =
                format!("{} bytes follow the last row; a count or a type in the header is wrong", left.len());
            return Err(Error::malformed(cause).at(Place::Byte(reader.at as u64)));
        }
        Ok((tables, left.is_empty()))
    };
    match from(header.body.at) {
        first @ (Err(_) | Ok((_, false))) if header.may_start_later => from(header.body.at + 1).or(first),
        first => first,
    }
    .map(|(tables, _)| tables)
}

struct Reader<'a> {
    source: Source<'a>,
    header: &'a Header<'a>,
    at: usize,
    released: usize,
}

/// A list, or neighbouring properties of one slot.
struct Field {
    slot: usize,
    kind: ValueType,
    length: Option<ValueType>,
    /// Where its numbers go among the `width` that the slot gets from a row.
    lane: usize,
    width: usize,
    /// Where its numbers begin in a row of the current run, and how many they are.
    offset: usize,
    count: usize,
}

impl Reader<'_> {
    fn table(&mut self, element: &Declaration) -> Result<Vec<Contents>> {
        let slots = slots(element);
        let mut fields: Vec<Field> = Vec::new();
        let mut filled = vec![0; slots.len()];
        for (property, slot) in element.properties.iter().zip(slot_of_each(&slots)) {
            let (kind, length) = (property.value.kind, property.length.map(|length| length.kind));
            match fields.last_mut().filter(|last| last.slot == slot) {
                Some(last) => last.count += 1,
                None => fields.push(Field {
                    slot,
                    kind,
                    length,
                    lane: filled[slot],
                    width: slots[slot].members.len(),
                    offset: 0,
                    count: 1,
                }),
            }
            filled[slot] += 1;
        }
        let empty = |member: usize| Values::empty(element.properties[member].value.kind);
        let mut table: Vec<Contents> = slots
            .iter()
            .map(|slot| Contents { values: empty(slot.members[0]), lengths: Lengths::default() })
            .collect();
        let mut row = 0;
        while row < element.count && !fields.is_empty() {
            let stride =
                self.measure_row(&mut fields).map_err(|cause| self.refuse_row(element, row, cause))?;
            let rows = self.measure_run(&fields, stride, element.count - row);
            for field in &fields {
                let contents = &mut table[field.slot];
                let first = self.copy(field, contents, stride, rows, element.count - row);
                if matches!(slots[field.slot].meaning, Meaning::Indices) {
                    self.check_indices(element, Cells::of(&contents.values), first).map_err(
                        |(at, index)| {
                            let (row_in_run, corner) = (at / field.count, at % field.count);
                            let user = format!("{} {}", element.shown(), row + row_in_run + 1);
                            let byte =
                                self.at + row_in_run * stride + field.offset + corner * size_of(field.kind);
                            Error::malformed(out_of_range(&user, "vertex", index, self.header.vertices()))
                                .at(Place::Byte(byte as u64))
                        },
                    )?;
                }
            }
            (row, self.at) = (row + rows, self.at + rows * stride);
            if self.at - self.released >= RELEASE_BYTES {
                (self.source.release)(&self.source.bytes[self.released..self.at]);
                self.released = self.at;
            }
        }
        Ok(table)
    }

    /// Finds where each field lies in the next row, and returns the row's size. The error is a negative
    /// length, or nothing if the file ends within the row.
    fn measure_row(&self, fields: &mut [Field]) -> Result<usize, Option<i128>> {
        let rest = &self.source.bytes[self.at..];
        let mut size = 0usize;
        for field in fields {
            if let Some(kind) = field.length {
                let bytes = rest.get(size..size + size_of(kind)).ok_or(None)?;
                let join = |value: i128, &byte: &u8| value << 8 | i128::from(byte);
                let length = match self.header.encoding {
                    Encoding::BigEndian => bytes.iter().fold(0, join),
                    _ => bytes.iter().rev().fold(0, join),
                };
                if length > limits(kind).1 {
                    return Err(Some(length - (1 << (8 * bytes.len()))));
                }
                field.count = usize::try_from(length).map_err(|_| None)?;
                field.width = field.count;
                size += bytes.len();
            }
            field.offset = size;
            size = size.saturating_add(field.count.saturating_mul(size_of(field.kind)));
            if size > rest.len() {
                return Err(None);
            }
        }
        Ok(size)
    }

    /// How many rows from here on, up to `most`, have the shape of the first.
    fn measure_run(&self, fields: &[Field], stride: usize, most: usize) -> usize {
        let rest = &self.source.bytes[self.at..];
        let most = most.min(rest.len().min(RUN_BYTES.max(stride)) / stride);
        let mut lengths =
            fields.iter().filter_map(|field| Some(field.offset - size_of(field.length?)..field.offset));
        let Some(first) = lengths.next() else { return most };
        let rows = rest.chunks_exact(stride).take(most);
        if first.len() == 1 && lengths.clone().next().is_none() {
            return rows.take_while(|row| row[first.start] == rest[first.start]).count();
        }
        let lengths = lengths.chain([first]);
        rows.take_while(|row| lengths.clone().flatten().all(|at| row[at] == rest[at])).count()
    }

    /// Copies one field of a run, and returns the place of the run's first number in its slot.
    fn copy(
        &self,
        field: &Field,
        contents: &mut Contents,
        stride: usize,
        rows: usize,
        rows_left: usize,
    ) -> usize {
        let (rest, size) = (&self.source.bytes[self.at..], size_of(field.kind));
        if field.length.is_some() {
            contents.lengths.push(field.count, rows);
        }
        let (first, into): (usize, &mut [u8]) = each_number_type!(&mut contents.values, list => {
            if list.capacity() == 0 {
                list.reserve_exact(rows_left.min(rest.len() / stride) * field.width);
            }
            if field.lane == 0 {
                list.resize(list.len() + rows * field.width, Default::default());
            }
            let first = list.len() - rows * field.width;
            (first, cast_slice_mut(&mut list[first..]))
        }, _ => unreachable!("text is not a number"));
        let to = (&mut into[field.lane * size..], field.width * size);
        copy_strided((&rest[field.offset..], stride), to, field.count * size, rows);
        if field.lane + field.count == field.width {
            match_byte_order(into, size, self.header.encoding);
        }
        first
    }

    /// Finds the first index from `first` on that names no vertex, and its place counted from there.
    fn check_indices(&self, element: &Declaration, cells: Cells, first: usize) -> Result<(), (usize, f64)> {
        let vertices = self.header.vertices();
        let fresh = Cells { bytes: &cells.bytes[first * size_of(cells.kind)..], ..cells };
        if size_of(cells.kind) == 4 {
            let indices: &[u32] = bytemuck::cast_slice(fresh.bytes);
            if indices.iter().fold(true, |fine, &index| fine & (index < vertices as u32)) {
                return Ok(());
            }
        }
        let allowed = lowest_index(element) as f64..vertices as f64;
        // Strips of unsigned indices restart at the greatest one.
        let restarts = |index: f64| allowed.start < 0.0 && index == limits(cells.kind).1 as f64;
        let outside =
            fresh.numbers().enumerate().find(|&(_, index)| !allowed.contains(&index) && !restarts(index));
        outside.map_or(Ok(()), Err)
    }

    fn refuse_row(&self, element: &Declaration, row: usize, negative_length: Option<i128>) -> Error {
        let row = format!("{} {} of {}", element.shown(), row + 1, element.count);
        match negative_length {
            Some(length) => Error::malformed(format!("{row} has a list of length {length}")),
            None => Error::new(ErrorKind::Truncated, format!("the file ends early, within {row}")),
        }
        .at(Place::Byte(self.at as u64))
    }
}
