//! A stream of several attributes, and the account of the memory that they take once decoded.

use std::borrow::Cow;

use crate::attributes::{AttributeCoder, Plan};
use crate::codec::header::schema::STRING_SIZE;
use crate::codec::reorder::{inverse, is_indexed, move_rows};
use crate::container::Digest;
use crate::entropy::bytes::{ByteReader, PutBytes};
use crate::error::{Malformed, require};
use crate::mesh::{Attribute, Layout, Mesh, Values, each_number_type};

/// What an attribute like `template` takes with this many items and rows, but for the bytes of its text.
fn table_size(template: &Attribute, items: usize, rows: usize) -> u64 {
    fn item_size<T>(_: &[T]) -> u64 {
        size_of::<T>() as u64
    }
    let value = each_number_type!(&template.values, list => item_size(list), _ => STRING_SIZE);
    let layout = if template.layout == Layout::Direct { 0 } else { 4 * items as u64 };
    layout + rows as u64 * template.width as u64 * value
}

fn text_size(attribute: &Attribute) -> u64 {
    if let Values::Text(texts) = &attribute.values {
        texts.iter().map(|text| text.len() as u64).sum()
    } else {
        0
    }
}

/// Collects coded attributes.
#[derive(Default)]
pub(crate) struct ColumnWriter {
    pub bytes: Vec<u8>,
    pub data_size: u64,
    /// Of the attributes as a decoder will have them.
    pub result: Digest,
}

impl ColumnWriter {
    /// Adds an attribute with `items` items. If it is indexed, returns its row for each of the decoder's.
    pub fn add(
        &mut self,
        coder: &mut AttributeCoder,
        attribute: &Attribute,
        items: usize,
        plan: &Plan,
    ) -> Vec<u32> {
        if attribute.layout != Layout::Direct {
            self.bytes.put_varint(attribute.row_count() as u64);
        }
        let encoded = coder.encode(attribute, plan);
        self.bytes.put_block(&encoded.bytes);
        self.data_size += table_size(attribute, items, attribute.row_count()) + text_size(attribute);
        let mut decoded = plan.rounded(attribute).map_or(Cow::Borrowed(attribute), Cow::Owned);
        if is_indexed(attribute) {
            let numbers = inverse(&encoded.rows).expect("a coder keeps every row once");
            move_rows(decoded.to_mut(), &numbers, &encoded.rows);
        }
        self.result.add_attribute(&decoded);
        encoded.rows
    }
}

/// Decodes what a [`ColumnWriter`] collected.
pub(crate) struct ColumnReader<'a> {
    input: ByteReader<'a>,
    /// The memory that further attributes may take.
    budget: u64,
    data_size: u64,
    result: Digest,
}

impl<'a> ColumnReader<'a> {
    pub fn new(bytes: &'a [u8], budget: u64) -> Self {
        Self { input: ByteReader::new(bytes), budget, data_size: 0, result: Digest::default() }
    }

    pub fn next(
        &mut self,
        coder: &mut AttributeCoder,
        template: &Attribute,
        items: usize,
    ) -> Result<Attribute, Malformed> {
        let rows =
            if template.layout == Layout::Direct { items } else { self.input.count(3 * Mesh::MAX_COUNT)? };
        self.charge(table_size(template, items, rows))?;
        let attribute = coder.decode(self.input.block()?, template, rows, &mut { self.budget })?;
        self.charge(text_size(&attribute))?;
        self.result.add_attribute(&attribute);
        Ok(attribute)
    }

    fn charge(&mut self, size: u64) -> Result<(), Malformed> {
        require(size <= self.budget, "attributes take more memory than the header says")?;
        self.budget -= size;
        self.data_size += size;
        Ok(())
    }

    /// The memory that the attributes took, and their digest.
    pub fn finish(self) -> Result<(u64, Digest), Malformed> {
        self.input.finish().map(|()| (self.data_size, self.result))
    }
}
