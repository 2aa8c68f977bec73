//! Reshapes attributes from the form that one format has to the form that another needs.

use std::borrow::Cow;

use super::Warning;
use super::cells::{Cells, cast, is_float, limits, size_of};
use super::report::{Report, describe, is_numeric};
use crate::mesh::{Attribute, Domain, Layout, NONE, Role, ValueType, Values, each_number_type};

/// Whether `attribute` has this role, is on one of `domains`, and has at most one row of numbers for each item.
pub fn is_plain(attribute: &Attribute, role: Role, domains: &[Domain]) -> bool {
    let widths = match role {
        Role::Normal | Role::FacetNormal => 3..=3,
        Role::TexCoord => 1..=3,
        Role::Color => 3..=4,
        _ => 1..=1,
    };
    attribute.role == role
        && domains.contains(&attribute.domain)
        && widths.contains(&attribute.width)
        && is_numeric(attribute)
        && !matches!(attribute.layout, Layout::List(_))
}

/// The table and the row of each item, if `attribute` gives names to items.
pub fn as_label(attribute: &Attribute) -> Option<(&[String], Cow<'_, [u32]>)> {
    match (&attribute.values, &attribute.layout, attribute.width) {
        (Values::Text(table), Layout::Indexed(rows), 1) => Some((table, rows.into())),
        (Values::Text(table), Layout::Direct, 1) => Some((table, (0..table.len() as u32).collect())),
        _ => None,
    }
}

/// The row of `item` in an attribute that is no list, or [`NONE`].
#[inline]
pub fn row_of(attribute: &Attribute, item: usize) -> u32 {
    match &attribute.layout {
        Layout::Indexed(rows) => rows[item],
        _ => item as u32,
    }
}

/// The given rows of the table, with zeros for [`NONE`].
pub fn rows_or_zeros(attribute: &Attribute, rows: &[u32]) -> Values {
    let width = attribute.width;
    each_number_type!(&attribute.values, list => {
        let mut values = vec![Default::default(); rows.len() * width];
        for (into, &row) in values.chunks_exact_mut(width).zip(rows).filter(|(_, row)| **row != NONE) {
            into.copy_from_slice(&list[row as usize * width..][..width]);
        }
        list[..0].iter().copied().chain(values).collect::<Vec<_>>().into()
    }, _ => unreachable!("text is not a number"))
}

fn report_unused_rows(report: &mut Report, attribute: &Attribute) {
    if let Layout::Indexed(rows) = &attribute.layout {
        let mut used = vec![false; attribute.row_count()];
        rows.iter().filter(|&&row| row != NONE).for_each(|&row| used[row as usize] = true);
        if used.contains(&false) {
            report.drop(format_args!("the unused rows of {}", describe(attribute)));
        }
    }
}

fn report_gaps(report: &mut Report, attribute: &Attribute) {
    report
        .warn(Warning::rounded(format!("{} is written as zeros where it has no value", describe(attribute))));
}

/// `attribute` without indices: each item gets its own copy of its row.
pub fn unindexed<'a>(report: &mut Report, attribute: Cow<'a, Attribute>) -> Cow<'a, Attribute> {
    let Layout::Indexed(rows) = &attribute.layout else { return attribute };
    report_unused_rows(report, &attribute);
    if rows.contains(&NONE) {
        report_gaps(report, &attribute);
    }
    Cow::Owned(attribute.with_data(rows_or_zeros(&attribute, rows), Layout::Direct))
}

/// An indexed attribute of faces or corners as a list for each face, which is empty if the face has no value.
pub fn listed<'a>(report: &mut Report, attribute: Cow<'a, Attribute>) -> Cow<'a, Attribute> {
    let Layout::Indexed(rows) = &attribute.layout else { return attribute };
    report_unused_rows(report, &attribute);
    let faces = &report.mesh.faces;
    let (mut kept, mut starts) = (Vec::new(), vec![0]);
    for face in 0..faces.len() {
        let own =
            &rows[if attribute.domain == Domain::Corner { faces.corners(face) } else { face..face + 1 }];
        if own.iter().any(|&row| row != NONE) {
            kept.extend(own);
        }
        starts.push(kept.len() as u32);
    }
    if kept.contains(&NONE) {
        report_gaps(report, &attribute);
    }
    let list = attribute.with_data(rows_or_zeros(&attribute, &kept), Layout::List(starts));
    Cow::Owned(Attribute { domain: Domain::Face, ..list })
}

/// For each vertex, the row that all its corners have in `attribute`, if they agree everywhere.
pub fn rows_on_vertices(mesh: &crate::mesh::Mesh, attribute: &Attribute) -> Option<Vec<u32>> {
    let cells = Cells::of(&attribute.values);
    let size = attribute.width * size_of(cells.kind);
    let bytes = |row: u32| &cells.bytes[row as usize * size..][..size];
    let mut rows = vec![NONE; mesh.positions.len()];
    for (corner, &vertex) in mesh.faces.indices().iter().enumerate() {
        let (row, known) = (row_of(attribute, corner), &mut rows[vertex as usize]);
        if row == NONE || (*known != NONE && bytes(*known) != bytes(row)) {
            return None;
        }
        *known = row;
    }
    (!mesh.faces.indices().is_empty()).then_some(rows)
}

/// A corner attribute as one of vertices, given [`rows_on_vertices`].
pub fn on_vertices(report: &mut Report, attribute: &Attribute, rows: &[u32]) -> Attribute {
    report_unused_rows(report, attribute);
    Attribute {
        domain: Domain::Vertex,
        ..attribute.with_data(rows_or_zeros(attribute, rows), Layout::Direct)
    }
}

/// Takes an attribute of vertices, or one of corners that agree at each vertex.
pub fn of_vertices<'a>(report: &mut Report<'a>, role: Role) -> Option<Cow<'a, Attribute>> {
    if let Some(attribute) = report.take(|attribute| is_plain(attribute, role, &[Domain::Vertex])) {
        return Some(Cow::Borrowed(attribute));
    }
    let (mesh, on_corners) =
        (report.mesh, |attribute: &Attribute| is_plain(attribute, role, &[Domain::Corner]));
    let Some(rows) = rows_on_vertices(mesh, mesh.attributes.iter().find(|found| on_corners(found))?) else {
        report.advise("--split-vertices would keep what differs between the corners of a vertex");
        return None;
    };
    let attribute = report.take(on_corners)?;
    Some(Cow::Owned(on_vertices(report, attribute, &rows)))
}

/// `attribute` with rows cut to `width`, or filled with `usual`. Cutting anything else is reported.
pub fn resized<'a>(
    report: &mut Report,
    attribute: Cow<'a, Attribute>,
    width: usize,
    usual: f64,
) -> Cow<'a, Attribute> {
    if attribute.width == width {
        return attribute;
    }
    let (cells, old) = (Cells::of(&attribute.values), attribute.width);
    if cells.numbers().enumerate().any(|(at, number)| at % old >= width && number != usual) {
        report.drop(format_args!("all but the first {width} components of {}", describe(&attribute)));
    }
    let lanes = (0..attribute.row_count()).flat_map(|row| (0..width).map(move |lane| (row, lane)));
    let numbers = lanes.map(|(row, lane)| if lane < old { cells.number(row * old + lane) } else { usual });
    Cow::Owned(Attribute {
        width,
        ..attribute.with_data(cast(cells.kind, numbers), attribute.layout.clone())
    })
}

/// The value of full brightness: that of 16-bit integers, else 255 for integers and 1 for floats.
fn full_scale(kind: ValueType) -> f64 {
    match kind {
        ValueType::U16 => limits(kind).1 as f64,
        _ if is_float(kind) => 1.0,
        _ => 255.0,
    }
}

/// Colours as floats from 0 to 1.
pub fn fractional_colors(colors: &Attribute) -> Cow<'_, Attribute> {
    let cells = Cells::of(&colors.values);
    if is_float(cells.kind) {
        return Cow::Borrowed(colors);
    }
    // MeshLab multiplies by 255 and cuts the rest off, so no fraction may lie below its level: neither its
    // seven printed places nor the `f32` nearest to those.
    let full = full_scale(cells.kind);
    let fraction = |level: f64| {
        let single = ((level * 1e7 / full).ceil() / 1e7) as f32;
        f64::from(if f64::from(single) * full < level { single.next_up() } else { single })
    };
    Cow::Owned(colors.with_data(cast(ValueType::F32, cells.numbers().map(fraction)), colors.layout.clone()))
}

/// Colours as the nearest bytes. Floats run up to 1, or up to 255 if all are whole and one is above 1.
pub fn nearest_bytes(colors: &Attribute) -> Attribute {
    let cells = Cells::of(&colors.values);
    let scale = byte_scale(cells);
    let bytes = cast(ValueType::U8, cells.numbers().map(|number| (number * scale).round()));
    colors.with_data(bytes, colors.layout.clone())
}

fn byte_scale(cells: Cells) -> f64 {
    let are_levels = || cells.numbers().all(|x| x.fract() == 0.0) && cells.numbers().any(|x| x > 1.0);
    if is_float(cells.kind) && are_levels() { 1.0 } else { 255.0 / full_scale(cells.kind) }
}

/// Colours as bytes, which more programs read, if they are of another type and stand for bytes: each is a
/// 255th, rounded to two or more decimal places.
pub fn byte_colors(colors: &Attribute) -> Option<Attribute> {
    let cells = Cells::of(&colors.values);
    if cells.kind == ValueType::U8 {
        return None;
    }
    let scale = byte_scale(cells);
    let is_byte = |number: f64| {
        let byte = (number * scale).round();
        let is_printed = |unit: f64| ((byte / scale * unit).round() / unit - number).abs() < 6e-8;
        (0.0..=255.0).contains(&byte)
            && ((byte / scale - number).abs() < 6e-7 || [1e2, 1e3, 1e4, 1e5].into_iter().any(is_printed))
    };
    cells.numbers().all(is_byte).then(|| nearest_bytes(colors))
}

/// Doubles as singles.
pub fn singles(attribute: &Attribute) -> Attribute {
    attribute
        .with_data(cast(ValueType::F32, Cells::of(&attribute.values).numbers()), attribute.layout.clone())
}
