//! The steps from a mesh to its buffers.

use super::split::Copies;
use super::{Buffers, Indices, numbers, triangles};
use crate::error::{Error, ErrorKind, Result};
use crate::mesh::{
    Attribute, Domain, Faces, Layout, Mesh, NONE, Role, ValueType, Values, check_count, each_number_type,
    names,
};

impl Buffers {
    /// For a mesh that passes [`Mesh::check`]. Vertex data of more than `memory_limit` bytes is refused.
    pub(crate) fn of_checked(mesh: Mesh, memory_limit: u64) -> Result<Self> {
        let Mesh { positions, mut faces, attributes, elements, .. } = mesh;
        let (mut positions, offset) = numbers::single_positions(positions);
        let (mut left_out, mut materials, mut kept) = (Vec::new(), None, Vec::new());
        for attribute in attributes {
            if materials.is_none() && names_materials(&attribute) {
                materials = Some(attribute);
            } else if !matches!(attribute.role, Role::FacetNormal | Role::PositionDetail) {
                kept.extend(numbers::drawable(attribute, &mut left_out));
            }
        }
        left_out.extend(elements.iter().map(|element| format!("the element {:?}", element.name)));

        let mut copies = Copies::new(positions.len());
        let rows: Vec<_> =
            kept.iter_mut().map(|attribute| rows_of_vertices(attribute, &mut faces, &mut copies)).collect();
        let vertices = copies.vertex_count();
        check_count(vertices, "split vertices")?;
        let row_size = kept.iter().fold(12, |size, attribute| size + numbers::row_size(attribute) as u128);
        let size = vertices as u128 * row_size;
        if size > memory_limit.into() {
            let cause =
                format!("the vertex buffers would take {size} bytes, but the limit is {memory_limit}");
            return Err(Error::new(ErrorKind::Limit, cause));
        }

        copies.extend(&mut positions, 1)?;
        for (attribute, rows) in kept.iter_mut().zip(rows) {
            flatten(attribute, rows, &copies)?;
        }
        let (indices, groups) = triangles::by_material(faces, &positions, materials.as_ref());
        let indices = Indices::narrowest(indices, vertices);
        Ok(Self { positions, offset, indices, attributes: kept, groups, left_out })
    }
}

fn names_materials(attribute: &Attribute) -> bool {
    (attribute.name == names::MATERIAL && attribute.domain == Domain::Face && attribute.width == 1)
        && attribute.values.value_type() == ValueType::Text
        && !matches!(attribute.layout, Layout::List(_))
}

/// Splits vertices until each has one row of `attribute`, and returns those rows. There are none if the
/// table has a row for each vertex as it is.
fn rows_of_vertices(attribute: &mut Attribute, faces: &mut Faces, copies: &mut Copies) -> Option<Vec<u32>> {
    let indexed = match std::mem::replace(&mut attribute.layout, Layout::Direct) {
        Layout::Indexed(rows) => Some(rows),
        _ => None,
    };
    let of_corners = match std::mem::replace(&mut attribute.domain, Domain::Vertex) {
        Domain::Corner => indexed.unwrap_or_else(|| (0..faces.indices().len() as u32).collect()),
        Domain::Face => {
            let mut rows = Vec::with_capacity(faces.indices().len());
            for (face, corners) in faces.iter().enumerate() {
                let row = indexed.as_ref().map_or(face as u32, |rows| rows[face]);
                rows.extend(corners.iter().map(|_| row));
            }
            rows
        }
        _ => return indexed,
    };
    Some(copies.split(
        faces.indices_mut(),
        &of_corners,
        attribute.values.as_bytes(),
        numbers::row_size(attribute),
    ))
}

/// Makes the table of `attribute` one of a row for each vertex, copies included.
#[allow(clippy::unnecessary_cast, reason = "one cast serves every type")]
fn flatten(attribute: &mut Attribute, rows: Option<Vec<u32>>, copies: &Copies) -> Result<()> {
    let width = attribute.width;
    let Some(mut rows) = rows else {
        return each_number_type!(&mut attribute.values, list => copies.extend(list, width), _ => Ok(()));
    };
    copies.extend(&mut rows, 1)?;
    let is_color = attribute.role == Role::Color;
    let missing = if is_color { numbers::full_brightness(attribute.values.value_type()) } else { 0.0 };
    attribute.values = each_number_type!(
        &attribute.values,
        list => Values::from(gather(list, width, &rows, missing as _)?),
        _ => unreachable!("text was left out")
    );
    Ok(())
}

/// These rows of a table, with `missing` in every column for [`NONE`].
fn gather<T: Copy>(table: &[T], width: usize, rows: &[u32], missing: T) -> Result<Vec<T>> {
    // A constant width makes each copy a move or two, and not a call.
    fn narrow<T: Copy, const WIDTH: usize>(table: &[T], rows: &[u32], missing: T) -> Vec<T> {
        let (table, missing) = (table.as_chunks::<WIDTH>().0, [missing; WIDTH]);
        let rows: Vec<_> = rows.iter().map(|&row| *table.get(row as usize).unwrap_or(&missing)).collect();
        rows.into_flattened()
    }
    Ok(match width {
        1 => narrow::<T, 1>(table, rows, missing),
        2 => narrow::<T, 2>(table, rows, missing),
        3 => narrow::<T, 3>(table, rows, missing),
        4 => narrow::<T, 4>(table, rows, missing),
        _ => {
            let mut values = Vec::new();
            numbers::reserve(&mut values, rows.len(), width)?;
            for &row in rows {
                match row {
                    NONE => values.resize(values.len() + width, missing),
                    _ => values.extend_from_slice(&table[row as usize * width..][..width]),
                }
            }
            values
        }
    })
}
