//! The stream of elements, which belong to the whole mesh and may name any of its vertices.

use super::columns::{ColumnReader, ColumnWriter};
use crate::attributes::{AttributeCoder, Plan};
use crate::codec::reorder::{inverse, move_rows};
use crate::entropy::context::Effort;
use crate::error::Malformed;
use crate::mesh::{Attribute, Domain, Element, Layout, Mesh, Role, ValueType, Values};
use crate::options::CompressOptions;

/// Whether every reference to a vertex can follow it to any new number.
pub(crate) fn can_renumber(mesh: &Mesh) -> bool {
    let is_reference = |attribute: &&Attribute| attribute.role == Role::VertexIndex;
    let holds_all = |column: &Attribute| {
        let bits = match column.values.value_type() {
            ValueType::I8 => 7,
            ValueType::U8 => 8,
            ValueType::I16 => 15,
            ValueType::U16 => 16,
            ValueType::F32 | ValueType::F64 | ValueType::Text => return false,
            _ => 31,
        };
        mesh.positions.len() <= 1 << bits
    };
    mesh.attributes.iter().find(is_reference).is_none()
        && mesh.elements.iter().flat_map(|element| &element.attributes).filter(is_reference).all(holds_all)
}

/// Codes the elements, with each vertex renamed as `numbers` says, if it is given.
pub(crate) fn encode(
    elements: &[Element],
    numbers: Option<&[u32]>,
    options: &CompressOptions,
    effort: Effort,
) -> ColumnWriter {
    let mut writer = ColumnWriter::default();
    for element in elements {
        let mut coder = AttributeCoder::for_element(element.count, effort);
        for column in &element.attributes {
            let renumbered = numbers.filter(|_| column.role == Role::VertexIndex).map(|numbers| {
                let mut column = column.clone();
                column.renumber_vertices(numbers);
                column
            });
            let column = renumbered.as_ref().unwrap_or(column);
            let rows = writer.add(&mut coder, column, element.count, &Plan::new(column, options));
            if let Layout::Indexed(_) = column.layout {
                let (count, rows) = (rows.len(), row_order(rows));
                writer.add(
                    &mut AttributeCoder::for_element(count, effort),
                    &rows,
                    count,
                    &Plan::new(&rows, options),
                );
            }
        }
    }
    writer
}

/// The column that follows an indexed one and puts its rows back in their order.
fn row_order(rows: Vec<u32>) -> Attribute {
    Attribute::new("", Domain::Element, 1, rows)
}

/// Decodes elements like `templates` within `budget` bytes of memory, and holds them against the checksum `result`.
pub(crate) fn decode(
    bytes: &[u8],
    templates: &[Element],
    budget: u64,
    effort: Effort,
    result: Option<u32>,
) -> Result<Vec<Element>, Malformed> {
    let mut reader = ColumnReader::new(bytes, budget);
    let mut elements = templates.to_vec();
    for element in &mut elements {
        let mut coder = AttributeCoder::for_element(element.count, effort);
        for column in &mut element.attributes {
            *column = reader.next(&mut coder, column, element.count)?;
            if let Layout::Indexed(_) = column.layout {
                let count = column.row_count();
                let rows = reader.next(
                    &mut AttributeCoder::for_element(count, effort),
                    &row_order(Vec::new()),
                    count,
                )?;
                let Values::U32(rows) = rows.values else {
                    unreachable!("a column has the type of its template")
                };
                move_rows(column, &rows, &inverse(&rows)?);
            }
        }
    }
    reader.finish()?.1.check(result).map(|()| elements)
}
