//! Writes rows of numbers, as PLY and OFF have them, in text or binary.

use std::borrow::Cow;
use std::io::Write;
use std::ops::Range;

use super::cells::{self, Cells, copy_strided, is_float, match_byte_order, size_of, with_type};
use super::text::print::Print;
use crate::error::Result;
use crate::mesh::{Attribute, Domain, Encoding, Faces, Layout, Positions, ValueType};
use crate::parallel;

/// So many rows are spelled as one piece of work.
pub const BLOCK_ROWS: usize = 1 << 13;

/// Which cells belong to a row.
#[derive(Clone, Copy)]
pub enum Span<'a> {
    /// `length` cells from `offset + row * stride` on.
    Fixed { stride: usize, offset: usize, length: usize },
    /// So many cells for each corner of a face.
    Corners(&'a Faces, usize),
    /// So many cells for each entry of a list.
    Lists(&'a [u32], usize),
}

/// One number, or one list of numbers, in each row.
#[derive(Clone, Copy)]
pub struct Column<'a> {
    pub cells: Cells<'a>,
    pub span: Span<'a>,
    /// The type in the file, which must hold every cell.
    pub stored: ValueType,
    /// The type of the length that goes before the numbers, if one does.
    pub length: Option<ValueType>,
    /// For each row of an OFF's colours: 0 if every number needs a point, or else what makes them whole.
    pub scales: Option<&'a [u8]>,
}

impl<'a> Column<'a> {
    fn new(cells: Cells<'a>, span: Span<'a>) -> Self {
        Self { cells, span, stored: cells.kind, length: None, scales: None }
    }

    pub fn of_positions(positions: &'a Positions) -> Self {
        Self::new(Cells::of_positions(positions), Span::Fixed { stride: 3, offset: 0, length: 3 })
    }

    pub fn of_indices(faces: &'a Faces) -> Self {
        // No vertex has a number that `i32` lacks.
        let cells = Cells { bytes: bytemuck::cast_slice(faces.indices()), kind: ValueType::I32 };
        Self::new(cells, Self::corners(faces, 1)).as_list()
    }

    /// All of an attribute that is not indexed. One on corners has a row for each of `faces`.
    pub fn of(attribute: &'a Attribute, faces: &'a Faces) -> Self {
        let width = attribute.width;
        let span = match &attribute.layout {
            Layout::List(starts) => Span::Lists(starts, width),
            _ if attribute.domain == Domain::Corner => Self::corners(faces, width),
            _ => Span::Fixed { stride: width, offset: 0, length: width },
        };
        Self::new(Cells::of(&attribute.values), span)
    }

    fn corners(faces: &'a Faces, width: usize) -> Span<'a> {
        match faces.as_triangles() {
            Some(_) => Span::Fixed { stride: 3 * width, offset: 0, length: 3 * width },
            None => Span::Corners(faces, width),
        }
    }

    pub fn as_list(self) -> Self {
        Self { length: Some(ValueType::U8), ..self }
    }

    /// One of the `width` numbers that each row has.
    pub fn lane(self, lane: usize, width: usize) -> Self {
        Self { span: Span::Fixed { stride: width, offset: lane, length: 1 }, ..self }
    }

    /// Whether it is one of several numbers of an attribute.
    pub fn is_lane(&self) -> bool {
        matches!(self.span, Span::Fixed { stride, length, .. } if stride > length)
    }

    #[inline]
    fn places(&self, row: usize) -> Range<usize> {
        match self.span {
            Span::Fixed { stride, offset, length } => offset + row * stride..offset + row * stride + length,
            Span::Corners(faces, width) => faces.corners(row).start * width..faces.corners(row).end * width,
            Span::Lists(starts, width) => starts[row] as usize * width..starts[row + 1] as usize * width,
        }
    }

    /// The most cells in any of the first `rows` rows.
    pub fn longest(&self, rows: usize) -> usize {
        match self.span {
            Span::Fixed { length, .. } => length,
            _ => (0..rows).map(|row| self.places(row).len()).max().unwrap_or(0),
        }
    }

    /// Whether `kind` holds every cell of the first `rows` rows exactly.
    #[allow(clippy::unnecessary_cast, reason = "one cast serves every type")]
    pub fn fits(&self, kind: ValueType, rows: usize) -> bool {
        let mut numbers = (0..rows).flat_map(|row| self.places(row)).map(|at| self.cells.number(at));
        let is_exact = is_float(self.cells.kind) || size_of(self.cells.kind) < 8;
        is_exact && with_type!(kind, T => numbers.all(|x| (x as T as f64).to_bits() == x.to_bits()))
    }

    /// The bytes of a row in a binary file, if all rows have as many.
    pub fn row_size(&self) -> Option<usize> {
        let Span::Fixed { length, .. } = self.span else { return None };
        Some(self.length.map_or(0, size_of) + length * size_of(self.stored))
    }

    /// The bytes that the file has for `rows`, without the lengths, and how many others follow each row.
    fn stored_bytes(&self, rows: Range<usize>, encoding: Encoding) -> (Cow<'a, [u8]>, usize) {
        let size = size_of(self.cells.kind);
        let own =
            &self.cells.bytes[self.places(rows.start).start * size..self.places(rows.end - 1).end * size];
        let (stride, length) = match self.span {
            Span::Fixed { stride, length, .. } => (stride * size, length * size),
            _ => (0, 0),
        };
        if self.stored == self.cells.kind && cells::is_native(encoding) {
            return (own.into(), stride - length);
        }
        let mut bytes = own.to_vec();
        if stride > length {
            bytes.truncate(rows.len() * length);
            copy_strided((own, stride), (&mut bytes, length), length, rows.len());
        }
        if self.stored != self.cells.kind {
            let values = cells::cast(self.stored, Cells { bytes: &bytes, kind: self.cells.kind }.numbers());
            bytes = Cells::of(&values).bytes.to_vec();
        }
        match_byte_order(&mut bytes, size_of(self.stored), encoding);
        (bytes.into(), 0)
    }

    /// The length of a list as the file has it, and how many bytes of that count.
    #[inline]
    fn stored_length(&self, length: usize, encoding: Encoding) -> ([u8; 8], usize) {
        let (mut bytes, size) = ((length as u64).to_le_bytes(), self.length.map_or(0, size_of));
        if encoding == Encoding::BigEndian {
            bytes[..size].reverse();
        }
        (bytes, size)
    }
}

fn blocks(rows: usize) -> impl Iterator<Item = Range<usize>> {
    (0..rows).step_by(BLOCK_ROWS).map(move |first| first..rows.min(first + BLOCK_ROWS))
}

/// Has `spell` turn each block of `rows` rows into bytes, on all threads, and writes those in order.
pub fn write_blocks(
    out: &mut dyn Write,
    rows: usize,
    spell: impl Fn(Range<usize>) -> Vec<u8> + Send + Sync,
) -> Result<()> {
    Ok(parallel::stream(blocks(rows), spell, |bytes| out.write_all(&bytes))?)
}

pub fn write_rows(out: &mut dyn Write, columns: &[Column], rows: usize, encoding: Encoding) -> Result<()> {
    if columns.is_empty() {
        return Ok(());
    }
    if encoding == Encoding::Text {
        return write_blocks(out, rows, |rows| text_rows(columns, rows));
    }
    // Binary rows are quicker to lay out than to pass from one thread to another.
    Ok(blocks(rows).try_for_each(|rows| out.write_all(&binary_rows(columns, rows, encoding)))?)
}

fn text_rows(columns: &[Column], rows: Range<usize>) -> Vec<u8> {
    let mut text = Vec::with_capacity(40 * rows.len());
    for row in rows {
        let start = text.len();
        for column in columns {
            let places = column.places(row);
            if column.length.is_some() {
                text.push(b' ');
                places.len().print(&mut text);
            }
            if let Some(scales) = column.scales {
                places.for_each(|at| print_color(column.cells, at, scales[row], &mut text));
            } else if column.stored != column.cells.kind && !is_float(column.stored) {
                places.for_each(|at| text.extend(format!(" {:.0}", column.cells.number(at)).bytes()));
            } else {
                column.cells.print(places, &mut text);
            }
        }
        // The space before the row's first number becomes the end of the row above.
        text[start] = b'\n';
    }
    text.remove(0);
    text.push(b'\n');
    text
}

fn print_color(cells: Cells, at: usize, scale: u8, text: &mut Vec<u8>) {
    if scale > 0 {
        return text.extend(format!(" {:.0}", cells.number(at) * f64::from(scale)).bytes());
    }
    let start = text.len();
    cells.print(at..at + 1, text);
    if text[start..].iter().all(|byte| matches!(byte, b' ' | b'-' | b'0'..=b'9')) {
        text.extend(b".0");
    }
}

fn binary_rows(columns: &[Column], rows: Range<usize>, encoding: Encoding) -> Vec<u8> {
    let stored: Vec<_> = columns.iter().map(|column| column.stored_bytes(rows.clone(), encoding)).collect();
    let size = |(column, (bytes, gap)): (&Column, &(Cow<[u8]>, usize))| {
        bytes.len() - gap * (rows.len() - 1) + column.length.map_or(0, size_of) * rows.len()
    };
    let mut bytes = vec![0; columns.iter().zip(&stored).map(size).sum()];
    // Rows of one shape are laid out together, a column at a time.
    let row_size: Option<usize> = columns.iter().map(Column::row_size).sum();
    let (run, stride) = row_size.map_or((1, 0), |size| (rows.len(), size));
    let mut rests: Vec<(&[u8], usize)> = stored.iter().map(|(bytes, gap)| (&bytes[..], *gap)).collect();
    let mut at = 0;
    for row in rows.step_by(run) {
        for (column, (rest, gap)) in columns.iter().zip(&mut rests) {
            let count = column.places(row).len();
            let (length, size) = column.stored_length(count, encoding);
            if size > 0 {
                copy_strided((&length, 0), (&mut bytes[at..], stride), size, run);
                at += size;
            }
            let size = count * size_of(column.stored);
            copy_strided((rest, size + *gap), (&mut bytes[at..], stride), size, run);
            *rest = rest.get(size + *gap..).unwrap_or_default();
            at += size;
        }
    }
    bytes
}
