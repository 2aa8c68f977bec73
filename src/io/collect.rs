//! Growing tables into which readers collect a file, block by block.

use std::collections::HashMap;

use super::text::{self, Cursor, Fit};
use super::{Warning, names};
use crate::error::Result;
use crate::mesh::{Attribute, Domain, Faces, Layout, Mesh, Metadata, NONE, Positions, Values, check_count};

/// Numbers from text, whose type is known only after the last of them.
#[derive(Default)]
pub struct Reals {
    /// The numbers before `values`, if [`Self::append_narrow`] found that single precision keeps them.
    narrow: Vec<f32>,
    pub values: Vec<f64>,
    pub fit: Fit,
}

impl Reals {
    pub fn new(values: Vec<f64>, fit: Fit) -> Self {
        Self { narrow: Vec::new(), values, fit }
    }

    /// Adds the number at `cursor`.
    #[inline(always)]
    pub fn read(&mut self, cursor: &mut Cursor) -> Result<()> {
        self.values.push(cursor.real(&mut self.fit)?);
        Ok(())
    }

    /// Adds three numbers at once if they are plainly spelled, and says whether they were.
    #[inline(always)]
    pub fn read_plain_three(&mut self, cursor: &mut Cursor) -> bool {
        cursor.three_reals(&mut self.fit).map(|three| self.values.extend_from_slice(&three)).is_some()
    }

    /// Adds the numbers of the line at `cursor`, up to `most`, and says how many there were.
    #[inline]
    pub fn read_up_to(&mut self, most: usize, cursor: &mut Cursor) -> Result<usize> {
        let (mut local, mut count) = (*cursor, 0);
        while count < most && local.more() {
            self.read(&mut local)?;
            count += 1;
        }
        *cursor = local;
        Ok(count)
    }

    pub fn append(&mut self, more: &Self) {
        self.values.extend_from_slice(&more.values);
        self.fit = self.fit.max(more.fit);
    }

    /// Like [`Self::append`], in half the memory for as long as no digit is at stake.
    pub fn append_narrow(&mut self, more: &Self) {
        if self.fit.max(more.fit) == Fit::Same && self.values.is_empty() {
            self.narrow.extend(more.values.iter().map(narrow));
        } else {
            self.values.extend(std::mem::take(&mut self.narrow).into_iter().map(text::decimal_of));
            self.append(more);
        }
    }

    pub fn len(&self) -> usize {
        self.narrow.len() + self.values.len()
    }

    /// Single precision, unless a number fits worse than `tolerated`.
    pub fn finish(mut self, tolerated: Fit) -> Values {
        if self.fit > tolerated {
            self.values.shrink_to_fit();
            return self.values.into();
        }
        self.narrow.extend(self.values.iter().map(narrow));
        self.narrow.shrink_to_fit();
        self.narrow.into()
    }
}

/// A cast may give any NaN, but the same text must give the same bits on every CPU.
#[inline]
fn narrow(value: &f64) -> f32 {
    let nan = if value.is_sign_negative() { -f32::NAN } else { f32::NAN };
    if value.is_nan() { nan } else { *value as f32 }
}

/// Floats, three to a vertex, as positions.
pub fn positions(values: Values) -> Result<Positions> {
    fn triples<T: bytemuck::Pod>(mut list: Vec<T>) -> Vec<[T; 3]> {
        list.shrink_to_fit();
        bytemuck::try_cast_vec(list).unwrap_or_else(|(_, list)| list.as_chunks().0.to_vec())
    }
    check_count(values.len() / 3, "vertices")?;
    Ok(match values {
        Values::F32(list) => triples(list).into(),
        Values::F64(list) => triples(list).into(),
        _ => unreachable!("positions are floats"),
    })
}

/// Rows of up to `WIDTH` numbers, such as colours with and without alpha.
#[derive(Default)]
pub struct Ragged<const WIDTH: usize> {
    pub reals: Reals,
    lengths: Vec<u8>,
    /// The item that each row belongs to, if rows belong to items.
    owners: Vec<u32>,
}

impl<const WIDTH: usize> Ragged<WIDTH> {
    pub fn len(&self) -> usize {
        self.lengths.len()
    }

    /// Adds a row of up to `most` numbers of the line at `cursor`, if it has any, and says how many.
    pub fn read(&mut self, most: usize, cursor: &mut Cursor) -> Result<usize> {
        let length = self.reals.read_up_to(most.min(WIDTH), cursor)?;
        if length > 0 {
            self.lengths.push(length as u8);
        }
        Ok(length)
    }

    /// Like [`Self::read`], for the row of `item`.
    pub fn read_for(&mut self, item: usize, most: usize, cursor: &mut Cursor) -> Result<usize> {
        let length = self.read(most, cursor)?;
        self.owners.resize(self.lengths.len(), item as u32);
        Ok(length)
    }

    /// The numbers of each row.
    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut [f64]> {
        let mut rest = &mut self.reals.values[..];
        self.lengths.iter().filter_map(move |&length| rest.split_off_mut(..usize::from(length)))
    }

    /// Adds `more`, whose items are numbered from `first_item`.
    pub fn append(&mut self, more: &Self, first_item: usize) {
        self.reals.append(&more.reals);
        self.lengths.extend_from_slice(&more.lengths);
        self.owners.extend(more.owners.iter().map(|owner| owner.wrapping_add(first_item as u32)));
    }

    /// The table, as wide as its longest row, with `filler` in the gaps; nothing if there is no row.
    /// `items` is the size of the domain.
    pub fn finish(mut self, name: &str, (domain, items): (Domain, usize), filler: f64) -> Option<Attribute> {
        let width = usize::from(*self.lengths.iter().max()?);
        if self.reals.values.len() < width * self.len() {
            let mut numbers = std::mem::take(&mut self.reals.values).into_iter();
            for &length in &self.lengths {
                let row = numbers.by_ref().take(length.into()).chain(std::iter::repeat(filler));
                self.reals.values.extend(row.take(width));
            }
        }
        let mut attribute = Attribute::new(name, domain, width, self.reals.finish(Fit::Same));
        if (1..items).contains(&self.owners.len()) {
            let mut rows = vec![NONE; items];
            (0..).zip(self.owners).for_each(|(row, owner)| rows[owner as usize] = row);
            attribute.layout = Layout::Indexed(rows);
        }
        Some(attribute)
    }
}

/// The number of words left on the line.
pub fn words_left(mut cursor: Cursor) -> usize {
    std::iter::from_fn(|| cursor.more().then(|| cursor.word())).count()
}

/// The lengths of lists. They take no memory while they are all equal.
#[derive(Clone, Default)]
pub struct Lengths {
    count: usize,
    total: usize,
    longest: usize,
    starts: Vec<u32>,
}

impl Lengths {
    pub fn len(&self) -> usize {
        self.count
    }

    pub fn longest(&self) -> usize {
        self.longest
    }

    /// Adds `times` lists of one length.
    #[inline(always)]
    pub fn push(&mut self, length: usize, times: usize) {
        if length != self.longest || !self.starts.is_empty() {
            self.note(length, times);
        }
        self.count += times;
        self.total += length * times;
    }

    fn note(&mut self, length: usize, times: usize) {
        if times == 0 {
            return;
        }
        if self.count > 0 {
            self.spell_out();
            self.starts.extend((1..=times).map(|lists| (self.total + lists * length) as u32));
        }
        self.longest = self.longest.max(length);
    }

    fn spell_out(&mut self) {
        if self.starts.is_empty() {
            self.starts = (0..=self.count).map(|list| (list * self.longest) as u32).collect();
        }
    }

    pub fn append(&mut self, more: &Self) {
        if more.starts.is_empty() {
            self.push(more.longest, more.count);
        }
        more.starts.windows(2).for_each(|list| self.push(list[1].wrapping_sub(list[0]) as usize, 1));
    }

    /// The start of each list, and then the end of the last.
    pub fn into_starts(mut self) -> Result<Vec<u32>> {
        check_count(self.count, "lists")?;
        check_count(self.total / 3, "triples of list entries")?;
        self.spell_out();
        Ok(self.starts)
    }

    pub fn into_faces(self, mut indices: Vec<u32>) -> Result<Faces> {
        check_count(self.count, "faces")?;
        indices.shrink_to_fit();
        let triangles = self.longest == 3 && self.starts.is_empty();
        let faces = Faces::from_parts(indices, if triangles { Vec::new() } else { self.into_starts()? });
        check_count(faces.triangle_count(), "triangles")?;
        Ok(faces)
    }
}

/// A name that holds for the items from where it is set until it is set again.
#[derive(Default)]
pub struct Label {
    pub names: Vec<Vec<u8>>,
    rows: HashMap<Vec<u8>, u32>,
    /// The first item of each run, and its row.
    runs: Vec<(usize, u32)>,
}

impl Label {
    /// Gives `name` to the items from `first` on. Equal names share a row.
    pub fn set(&mut self, first: usize, name: &[u8]) {
        if let Some(&row) = self.rows.get(name) {
            self.runs.push((first, row));
        } else {
            self.rows.insert(name.to_vec(), self.names.len() as u32);
            self.set_apart(first, name);
        }
    }

    /// Like [`Self::set`], but with a row of its own.
    pub fn set_apart(&mut self, first: usize, name: &[u8]) {
        self.runs.push((first, self.names.len() as u32));
        self.names.push(name.to_vec());
    }

    /// Whether the names can be read as UTF-8. If one cannot, all of its file are read as Latin-1, which
    /// gives every byte back.
    pub fn is_utf8(&self) -> bool {
        self.names.iter().all(|name| std::str::from_utf8(name).is_ok())
    }

    pub fn finish(&self, name: &str, (domain, items): (Domain, usize), utf8: bool) -> Option<Attribute> {
        let mut rows = vec![NONE; self.runs.first()?.0];
        rows.reserve_exact(items - rows.len());
        for (run, &(_, row)) in self.runs.iter().enumerate() {
            rows.resize(self.runs.get(run + 1).map_or(items, |next| next.0), row);
        }
        let decode = if utf8 { text::decode } else { text::latin1 };
        let table: Vec<String> = self.names.iter().map(|name| decode(name)).collect();
        Some(Attribute::new(name, domain, 1, table).with_layout(Layout::Indexed(rows)))
    }
}

/// Notes that the labels of `mesh` were read as Latin-1.
pub fn mark_latin1(mesh: &mut Mesh) {
    mesh.metadata.push(Metadata::new(names::CHARSET, names::LATIN1));
}

/// Adds `lines` to the metadata as one entry, unless they say nothing.
pub fn keep_lines(mesh: &mut Mesh, key: &str, lines: &[&[u8]]) {
    if lines.iter().any(|line| !line.trim_ascii().is_empty()) {
        mesh.metadata.push(Metadata::new(key, lines.join(&b'\n')));
    }
}

/// Warnings, each once, with the offset in the text at which it first arose.
#[derive(Default)]
pub struct Notes(Vec<(usize, Warning)>);

impl Notes {
    /// More would hide the others, and each costs a pass over the text.
    const MOST: usize = 6;

    pub fn add(&mut self, at: usize, mut warning: Warning) {
        if self.0.len() >= Self::MOST && self.0.iter().all(|(_, known)| *known != warning) {
            warning = Warning::dropped("more is left out than is listed here");
        }
        if self.0.iter().all(|(_, known)| *known != warning) {
            self.0.push((at, warning));
        }
    }

    pub fn append(&mut self, more: Self) {
        more.0.into_iter().for_each(|(at, warning)| self.add(at, warning));
    }

    pub fn finish(self, bytes: &[u8]) -> Vec<Warning> {
        self.0.into_iter().map(|(at, warning)| warning.at(Cursor { bytes, at }.place())).collect()
    }
}

/// The cause of an error for an index, as the file spells it, that is not among `count`.
pub fn out_of_range(user: &str, what: &str, index: impl std::fmt::Display, count: usize) -> String {
    format!("{user} uses {what} {index}, but the file has {count}: the index is out of range")
}
