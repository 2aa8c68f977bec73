//! One stream for each attribute, whatever its type, domain and layout.

use super::plan::{Converter, Plan};
use super::table::Tables;
use crate::entropy::bytes::ByteReader;
use crate::entropy::context::{Effort, code_strings};
use crate::entropy::range::{Coder, RangeDecoder, RangeEncoder};
use crate::error::{Malformed, require};
use crate::mesh::bits::{from_bits, to_bits};
use crate::mesh::{Attribute, Domain, Layout, Mesh, Values};
use crate::topology::copies::Copies;

/// Indexed tables with wider rows are coded apart from their indices, so that memory does not grow with
/// the width times the number of items.
const WIDEST_ON_SITES: usize = 4;

/// A coded attribute.
pub(crate) struct EncodedAttribute {
    pub bytes: Vec<u8>,
    /// For each row of the decoder's indexed table, the encoder's row. Empty for other layouts.
    pub rows: Vec<u32>,
}

/// Codes the attributes of one mesh, or the columns of one element. Later streams build on earlier ones,
/// so the decoder takes them in the encoder's order.
pub(crate) struct AttributeCoder<'a>(Tables<'a>);

impl<'a> AttributeCoder<'a> {
    /// Only the faces and positions of `mesh` are used. They must be those that the decoder gets.
    pub fn new(mesh: &'a Mesh, effort: Effort) -> Self {
        Self(Tables::new(Some(mesh), 0, effort))
    }

    /// Lets the efforts above [`Effort::Fast`] predict from twins.
    pub fn with_copies(self, copies: Copies) -> Self {
        self.0.copies.set(copies);
        self
    }

    /// For the columns of an element of `count` rows.
    pub fn for_element(count: usize, effort: Effort) -> Self {
        Self(Tables::new(None, count, effort))
    }

    pub fn encode(&mut self, attribute: &Attribute, plan: &Plan) -> EncodedAttribute {
        let (mut bytes, mut coder) = (Vec::new(), RangeEncoder::default());
        plan.write(&mut bytes);
        let coded = self.code(&mut coder, attribute, plan, attribute.row_count(), &mut { u64::MAX });
        bytes.extend(coder.finish());
        EncodedAttribute { bytes, rows: coded.expect("only a decoder refuses").1 }
    }

    /// The attribute that has `rows` rows and is otherwise like `template`, whose values and layout are
    /// empty but of the right kinds. Text is refused if it exceeds `budget`, and taken off it.
    pub fn decode(
        &mut self,
        bytes: &[u8],
        template: &Attribute,
        rows: usize,
        budget: &mut u64,
    ) -> Result<Attribute, Malformed> {
        let mut input = ByteReader::new(bytes);
        let plan = Plan::read(&mut input, template)?;
        let fits = template.layout != Layout::Direct || rows == self.0.count(template.domain);
        require(fits && template.width > 0, "an attribute's rows do not match its items")?;
        let mut coder = RangeDecoder::new(input.rest());
        let (attribute, _) = self.code(&mut coder, template, &plan, rows, budget)?;
        coder.finish().map(|()| attribute)
    }

    /// Gives the decoder the attribute, and the encoder the order of its rows.
    fn code<C: Coder>(
        &mut self,
        coder: &mut C,
        attribute: &Attribute,
        plan: &Plan,
        count: usize,
        budget: &mut u64,
    ) -> Result<(Attribute, Vec<u32>), Malformed> {
        let (converter, bits, domain) =
            (Converter::new(plan, attribute), to_bits(&attribute.values), attribute.domain);
        let is_text = matches!(attribute.values, Values::Text(_));
        let mut order = Vec::new();
        let (layout, on_sites) = match &attribute.layout {
            Layout::Direct => {
                (Layout::Direct, (!is_text).then(|| self.0.code_direct(coder, domain, &converter, &bits)))
            }
            Layout::Indexed(rows) if !is_text && attribute.width <= WIDEST_ON_SITES => {
                let table = self.0.code_indexed(coder, domain, &converter, (&bits, rows), count)?;
                order = table.order;
                (Layout::Indexed(table.rows), Some(table.values))
            }
            Layout::Indexed(rows) => {
                let labels = self.code_integers(coder, domain, rows.iter().map(|row| row.wrapping_add(1)));
                require(
                    labels.iter().all(|&label| label <= count as u64),
                    "an item names a row that is not there",
                )?;
                order.extend(0..attribute.row_count() as u32);
                (Layout::Indexed(labels.iter().map(|&label| (label as u32).wrapping_sub(1)).collect()), None)
            }
            Layout::List(starts) => {
                let lengths =
                    self.code_integers(coder, domain, starts.windows(2).map(|ends| ends[1] - ends[0]));
                let total = lengths.iter().try_fold(0u64, |total, &length| total.checked_add(length));
                require(!C::DECODES || total == Some(count as u64), "lists do not add up to their rows")?;
                let mut starts = vec![0];
                lengths.iter().for_each(|&length| starts.push(starts[starts.len() - 1] + length as u32));
                (Layout::List(starts), None)
            }
        };
        let values = if let Values::Text(texts) = &attribute.values {
            let texts: Vec<&[u8]> = texts.iter().map(String::as_bytes).collect();
            let texts = code_strings(coder, self.0.effort, &texts, count * attribute.width, budget)?;
            let texts = texts.into_iter().map(String::from_utf8).collect::<Result<_, _>>();
            Values::Text(texts.map_err(|_| Malformed("a name is not UTF-8"))?)
        } else {
            let bits = on_sites.unwrap_or_else(|| self.0.code_sequence(coder, &converter, &bits, count));
            from_bits(attribute.values.value_type(), bits.into_iter())
        };
        Ok((attribute.with_data(values, layout), order))
    }

    fn code_integers(
        &mut self,
        coder: &mut impl Coder,
        domain: Domain,
        values: impl Iterator<Item = u32>,
    ) -> Vec<u64> {
        self.0.code_direct(coder, domain, &Converter::INTEGERS, &values.map(u64::from).collect::<Vec<_>>())
    }
}
