//! Fills the holes of a template, and joins it with the data into a GLB.

use std::borrow::Cow;

use super::decimal::{put_float, put_integer};
use super::words::WORDS;
use super::{ACCESSOR, BOUNDS, FIRST_WORD, FLOAT, LENGTH, PLAIN, STEP, VIEW};
use crate::entropy::bytes::ByteReader;
use crate::error::{Error, ErrorKind, Malformed, Result, require};
use crate::scene::table::{Component, SHAPES, Table};

pub(in crate::scene) const GLB_MAGIC: &[u8] = b"glTF";
pub(in crate::scene) const JSON_CHUNK: &[u8] = b"JSON";
pub(in crate::scene) const BIN_CHUNK: &[u8] = b"BIN\0";

/// What one or more views hold.
pub(in crate::scene) enum Content<'a> {
    Table(Table),
    Bytes(Cow<'a, [u8]>),
}

impl Content<'_> {
    fn byte_length(&self) -> usize {
        match self {
            Self::Table(table) => table.byte_length(),
            Self::Bytes(bytes) => bytes.len(),
        }
    }
}

/// The GLB whose buffer holds `contents`, and whose view `v` shows `contents[views[v]]`. It is refused if it
/// would have more than `most` bytes.
pub(in crate::scene) fn fill(
    template: &[u8],
    views: &[usize],
    contents: &[Content],
    most: u64,
) -> Result<Vec<u8>> {
    let mut starts = vec![0];
    for content in contents {
        // Some extensions keep 64-bit numbers in their views, so every content starts at a multiple of 8.
        starts.push((starts[starts.len() - 1] + content.byte_length() as u64).next_multiple_of(8));
    }
    let data_length = starts[contents.len()];
    let mut filler = Filler { views, contents, starts, ranges: vec![None; contents.len()], out: vec![0; 20] };
    let check = |text_length: usize| match text_length as u64 + 16 + data_length {
        length if length > u32::MAX.into() => {
            Err(Error::new(ErrorKind::Limit, "the scene exceeds the 4 GiB that a GLB holds"))
        }
        length if length > most => Err(Error::over_memory_limit("the GLB takes at least", length, most)),
        _ => Ok(()),
    };
    filler.text(template, check)?;

    let Filler { mut out, starts, .. } = filler;
    // The buffer, too, starts at a multiple of 8 in the file.
    out.resize(out.len().next_multiple_of(8), b' ');
    let text_length = out.len() as u32 - 20;
    if data_length > 0 {
        out.reserve_exact(8 + data_length as usize);
        out.extend((data_length as u32).to_le_bytes());
        out.extend(BIN_CHUNK);
        let base = out.len();
        for (content, &end) in contents.iter().zip(&starts[1..]) {
            match content {
                Content::Table(table) => table.pack(&mut out),
                Content::Bytes(bytes) => out.extend_from_slice(bytes),
            }
            out.resize(base + end as usize, 0);
        }
    }
    let [version, length, text_length] = [2, out.len() as u32, text_length].map(u32::to_le_bytes);
    out[..20].copy_from_slice(&[GLB_MAGIC, &version, &length, &text_length, JSON_CHUNK].concat());
    Ok(out)
}

struct Filler<'a> {
    views: &'a [usize],
    contents: &'a [Content<'a>],
    /// Where each content starts in the buffer, and then its length.
    starts: Vec<u64>,
    /// The ranges of a table's columns, once they are known. Any number of accessors may ask for them.
    ranges: Vec<Option<Vec<[f64; 2]>>>,
    out: Vec<u8>,
}

impl<'a> Filler<'a> {
    fn text(&mut self, template: &[u8], check_length: impl Fn(usize) -> Result<()>) -> Result<()> {
        let mut input = ByteReader::new(template);
        let (mut counters, mut word, mut printed, mut next_view) = ([0i64; WORDS.len()], 0, 0, 0);
        while let Ok(byte) = input.byte() {
            match byte {
                FIRST_WORD.. => {
                    word = usize::from(byte - FIRST_WORD);
                    self.out.extend(WORDS[word].as_bytes());
                }
                b' '.. => self.out.push(byte),
                PLAIN => self.out.push(input.byte()?),
                STEP => {
                    printed = counters[word].wrapping_add(input.signed()?);
                    counters[word] = printed;
                    put_integer(&mut self.out, printed);
                }
                FLOAT => {
                    let value = f32::from_be_bytes(input.array()?);
                    require(value.is_finite(), "a number of the JSON is not finite")?;
                    put_float(&mut self.out, value);
                }
                VIEW => {
                    self.view(next_view)?;
                    next_view += 1;
                }
                ACCESSOR => self.accessor(printed)?,
                BOUNDS => self.bounds(printed)?,
                LENGTH => put_integer(&mut self.out, self.starts[self.contents.len()] as i64),
                _ => return Err(Error::unsupported(format!("a hole of kind {byte} in its JSON"))),
            }
            check_length(self.out.len())?;
        }
        check_length(self.out.len())
    }

    fn member(&mut self, opening: &str, value: usize) {
        self.out.extend(opening.as_bytes());
        put_integer(&mut self.out, value as i64);
    }

    fn content(&self, view: i64) -> Result<usize, Malformed> {
        let content = usize::try_from(view).ok().and_then(|view| self.views.get(view)).copied();
        content
            .filter(|&content| content < self.contents.len())
            .ok_or(Malformed("the JSON names a view without data"))
    }

    fn table(&self, view: i64) -> Result<&'a Table, Malformed> {
        match &self.contents[self.content(view)?] {
            Content::Table(table) => Ok(table),
            Content::Bytes(_) => Err(Malformed("an accessor names a view that holds no table")),
        }
    }

    fn view(&mut self, view: i64) -> Result<(), Malformed> {
        let content = self.content(view)?;
        self.member(r#""buffer":0,"byteOffset":"#, self.starts[content] as usize);
        self.member(r#","byteLength":"#, self.contents[content].byte_length());
        if let Content::Table(table) = &self.contents[content]
            && table.element.is_aligned
        {
            self.member(r#","byteStride":"#, table.element.stride());
        }
        Ok(())
    }

    fn accessor(&mut self, view: i64) -> Result<(), Malformed> {
        let table = self.table(view)?;
        self.member(r#","componentType":"#, Component::FIRST_CODE + table.element.component as usize);
        self.member(r#","count":"#, table.count());
        for piece in [r#","type":""#, SHAPES[usize::from(table.element.shape)].0, "\""] {
            self.out.extend(piece.as_bytes());
        }
        Ok(())
    }

    fn bounds(&mut self, view: i64) -> Result<(), Malformed> {
        let (table, content) = (self.table(view)?, self.content(view)?);
        let ranges = self.ranges[content]
            .get_or_insert_with(|| (0..table.element.width()).map(|column| table.range(column)).collect());
        for (end, opening) in [r#","min":"#, r#","max":"#].into_iter().enumerate() {
            self.out.extend(opening.as_bytes());
            for (column, range) in ranges.iter().enumerate() {
                self.out.push(if column == 0 { b'[' } else { b',' });
                match table.element.component {
                    Component::F32 => put_float(&mut self.out, range[end] as f32),
                    _ => put_integer(&mut self.out, range[end] as i64),
                }
            }
            self.out.push(b']');
        }
        Ok(())
    }
}
