//! A stream of several attributes, and the account of the memory that they take once decoded.

use std::borrow::Cow;

use crate::attributes::bulk::BlockDecoder;
use crate::attributes::{AttributeCoder, Plan};
use crate::codec::header::schema::STRING_SIZE;
use crate::codec::reorder::{inverse, is_indexed, move_rows};
use crate::container::Digest;
use crate::entropy::bytes::{ByteReader, PutBytes};
use crate::error::{Malformed, require};
use crate::mesh::{Attribute, Layout, Mesh, Values, each_number_type};

pub(crate) const OVER_BUDGET: &str = "attributes take more memory than the header says";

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
    /// How many of the bytes each attribute takes.
    pub lengths: Vec<u64>,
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
        let encoded = coder.encode(attribute, plan);
        self.put(attribute, items, attribute.row_count(), &encoded.bytes);
        self.data_size += text_size(attribute);
        let mut decoded = plan.rounded(attribute).map_or(Cow::Borrowed(attribute), Cow::Owned);
        if is_indexed(attribute) {
            let numbers = inverse(&encoded.rows).expect("a coder keeps every row once");
            move_rows(decoded.to_mut(), &numbers, &encoded.rows);
        }
        self.result.add_attribute(&decoded);
        encoded.rows
    }

    /// Adds a block of the bulk method, which has `items` items and these `rows` of `attribute`.
    pub fn add_block(&mut self, attribute: &Attribute, items: usize, rows: &[u32], block: &[u8]) {
        self.put(
            attribute,
            items,
            if attribute.layout == Layout::Direct { items } else { rows.len() },
            block,
        );
        if let Values::Text(texts) = &attribute.values {
            let row = |&row: &u32| &texts[row as usize * attribute.width..][..attribute.width];
            self.data_size += rows.iter().flat_map(row).map(|text| text.len() as u64).sum::<u64>();
        }
    }

    fn put(&mut self, template: &Attribute, items: usize, rows: usize, block: &[u8]) {
        let start = self.bytes.len();
        if template.layout != Layout::Direct {
            self.bytes.put_varint(rows as u64);
        }
        self.bytes.put_block(block);
        self.lengths.push((self.bytes.len() - start) as u64);
        self.data_size += table_size(template, items, rows);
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
        let (rows, block) = self.block(template, items)?;
        let attribute = coder.decode(block, template, rows, &mut { self.budget })?;
        self.charge(text_size(&attribute))?;
        self.result.add_attribute(&attribute);
        Ok(attribute)
    }

    /// Decodes a block of the bulk method for each of `templates`.
    pub fn all_blocks(
        &mut self,
        decoder: &BlockDecoder,
        templates: &[Attribute],
    ) -> Result<Vec<Attribute>, Malformed> {
        let mut blocks = Vec::with_capacity(templates.len());
        for template in templates {
            let (rows, block) = self.block(template, decoder.count(template.domain))?;
            blocks.push((template, rows, block));
        }
        let attributes;
        (attributes, self.result) = decoder.decode(&blocks, self.budget)?;
        self.charge(attributes.iter().map(text_size).sum())?;
        Ok(attributes)
    }

    /// The rows and the bytes of the next attribute, which is charged for all but its text.
    fn block(&mut self, template: &Attribute, items: usize) -> Result<(usize, &'a [u8]), Malformed> {
        let rows =
            if template.layout == Layout::Direct { items } else { self.input.count(3 * Mesh::MAX_COUNT)? };
        self.charge(table_size(template, items, rows))?;
        Ok((rows, self.input.block()?))
    }

    fn charge(&mut self, size: u64) -> Result<(), Malformed> {
        require(size <= self.budget, OVER_BUDGET)?;
        self.budget -= size;
        self.data_size += size;
        Ok(())
    }

    /// The memory that the attributes took, and their digest.
    pub fn finish(self) -> Result<(u64, Digest), Malformed> {
        self.input.finish().map(|()| (self.data_size, self.result))
    }
}
