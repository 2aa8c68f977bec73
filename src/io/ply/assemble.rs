//! Makes a mesh of the tables of a PLY.

use super::header::{Declaration, Header, Type};
use super::layout;
use super::slots::{AXES, Contents, Meaning, Slot, slots};
use crate::error::Result;
use crate::io::cells::{Cells, cast, is_float, limits, size_of};
use crate::io::collect::{self, Lengths, keep_lines};
use crate::io::comments::Comments;
use crate::io::text::quoted;
use crate::io::{Loaded, Warning, names};
use crate::mesh::{
    Attribute, Domain, Element, Faces, Format, Layout, Mesh, NONE, Origin, Positions, Role, ValueType, Values,
};

/// The numbers of a slot in the order of its lanes, and the lengths of its lists.
struct Column {
    meaning: Meaning,
    attribute: Attribute,
    lengths: Option<Lengths>,
}

pub fn assemble(mut header: Header, tables: Vec<Vec<Contents>>, comments: Comments) -> Result<Loaded> {
    let mut mesh = Mesh { origin: Some(Origin::new(Format::Ply, header.encoding)), ..Mesh::default() };
    let mut warnings = Vec::new();
    let mut strips = None;
    for (number, table) in tables.into_iter().enumerate() {
        let line = header.line_of(number);
        let element = &mut header.elements[number];
        let mut columns: Vec<Column> = slots(element)
            .iter()
            .zip(table)
            .map(|(slot, contents)| column(element, slot, contents))
            .collect();
        let indices = take(&mut columns, |meaning| matches!(meaning, Meaning::Indices));
        if element.is("vertex") {
            mesh.positions =
                positions(&mut columns, element.count, &mut warnings, |cause| line.error(cause))?;
            mesh.attributes.extend(attributes(columns, Domain::Vertex)?);
        } else if let Some(Column { attribute, lengths: Some(lengths), .. }) = indices {
            let (indices, attributes) = (into_indices(attribute.values), attributes(columns, Domain::Face)?);
            if element.is("face") {
                mesh.faces = lengths.into_faces(indices)?;
                mesh.attributes.extend(attributes);
            } else {
                strips = Some((indices, lengths.into_starts()?, attributes));
            }
        } else if element.is("face") || element.is("tristrips") {
            if element.count > 0 {
                return Err(line.error("the element has no list of integers named vertex_indices"));
            }
        } else {
            mesh.elements.push(other_element(
                element,
                attributes(columns, Domain::Element)?,
                &mut mesh.order_matters,
            ));
        }
    }
    if let Some((indices, starts, attributes)) = strips {
        add_strips(&mut mesh, &indices, &starts, attributes, &mut warnings)?;
    }
    for attribute in &mut mesh.attributes {
        mesh.order_matters |= is_integer(attribute) && may_name_items(&attribute.name);
        mesh.order_matters |= !follow_corners(attribute, &mesh.faces);
    }
    comments.keep(&mut mesh, &mut warnings);
    keep_lines(&mut mesh, names::OBJECT_INFO, &header.object_info);
    mesh.metadata.extend(layout::describe(&mesh, &header.elements));
    Ok(Loaded { mesh, warnings })
}

fn column(element: &mut Declaration, slot: &Slot, contents: Contents) -> Column {
    let property = &mut element.properties[slot.members[0]];
    let mut values = contents.values;
    let width = slot.members.len();
    if !slot.members.is_sorted() {
        let rank = |member: &usize| slot.members.iter().filter(|other| *other < member).count();
        let places: Vec<usize> = slot.members.iter().map(rank).collect();
        let rows = (0..values.len()).step_by(width);
        values = values.gather(rows.flat_map(|first| places.iter().map(move |place| first + place)));
    }
    // Text can hold a list that is too long for the type of its length.
    if property.length.is_some_and(|length| contents.lengths.longest() as i128 > limits(length.kind).1) {
        property.length = Some(Type::of(ValueType::I32));
    }
    let attribute = match slot.meaning {
        Meaning::Member(family) => {
            Attribute::new(family.name, Domain::Element, width, values).with_role(family.role)
        }
        _ => Attribute::new(&property.name, Domain::Element, width, values),
    };
    Column { meaning: slot.meaning, attribute, lengths: property.length.map(|_| contents.lengths) }
}

fn take(columns: &mut Vec<Column>, wanted: impl Fn(Meaning) -> bool) -> Option<Column> {
    columns.iter().position(|column| wanted(column.meaning)).map(|at| columns.remove(at))
}

fn attributes(columns: Vec<Column>, domain: Domain) -> Result<Vec<Attribute>> {
    let attribute = |column: Column| {
        let layout =
            column.lengths.map(Lengths::into_starts).transpose()?.map_or(Layout::Direct, Layout::List);
        Ok(Attribute { domain, layout, ..column.attribute })
    };
    columns.into_iter().map(attribute).collect()
}

fn positions(
    columns: &mut Vec<Column>,
    count: usize,
    warnings: &mut Vec<Warning>,
    refuse: impl Fn(String) -> crate::Error,
) -> Result<Positions> {
    if let Some(column) = take(columns, |meaning| matches!(meaning, Meaning::Position)) {
        return collect::positions(column.attribute.values);
    }
    let axes =
        [0, 1, 2].map(|axis| take(columns, |meaning| matches!(meaning, Meaning::Axis(own) if own == axis)));
    let mut cells = Vec::new();
    for (axis, name) in axes.iter().zip(AXES) {
        match axis {
            Some(column) => cells.push(Cells::of(&column.attribute.values)),
            None if count == 0 => return Ok(Positions::default()),
            None => return Err(refuse(format!("the vertices have no property {name}"))),
        }
    }
    let too_long = |axis: &Cells| {
        !is_float(axis.kind) && axis.numbers().any(|number| number.abs() >= (1u64 << 53) as f64)
    };
    if cells.iter().any(too_long) {
        warnings.push(Warning::rounded("integer coordinates of more than 53 bits are rounded"));
    }
    let is_single = cells.iter().all(|axis| axis.kind == ValueType::F32 || size_of(axis.kind) <= 2);
    let numbers = (0..count).flat_map(|vertex| cells.iter().map(move |axis| axis.number(vertex)));
    collect::positions(cast(if is_single { ValueType::F32 } else { ValueType::F64 }, numbers))
}

/// Indices that were found to be in range, with [`NONE`] where a strip restarts.
fn into_indices(values: Values) -> Vec<u32> {
    match values {
        Values::U32(indices) => indices,
        Values::I32(indices) => bytemuck::cast_vec(indices),
        values => Cells::of(&values).numbers().map(|index| index as i64 as u32).collect(),
    }
}

fn is_integer(attribute: &Attribute) -> bool {
    !is_float(attribute.values.value_type())
}

/// Whether integers of this name may be the numbers of vertices or faces.
fn may_name_items(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let has = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
    has(&["neighbo", "adjacen", "parent", "vertices", "faces", "_indices"])
        || name == "face1"
        || name == "face2"
}

fn other_element(element: &Declaration, mut columns: Vec<Attribute>, order_matters: &mut bool) -> Element {
    let mut is_known = false;
    if [names::EDGE, names::RANGE_GRID, names::LINE, names::POINT].iter().any(|name| element.is(name)) {
        for column in columns.iter_mut().filter(|column| is_integer(column)) {
            let name = column.name.to_ascii_lowercase();
            if name.starts_with("vertex_ind") || ["vertex1", "vertex2", "v1", "v2", "v0"].contains(&&name[..])
            {
                (column.role, is_known) = (Role::VertexIndex, true);
                // Another order of vertices may need larger numbers.
                if size_of(column.values.value_type()) < 4 {
                    column.values = cast(ValueType::I32, Cells::of(&column.values).numbers());
                }
            }
        }
    }
    let mut unknown = columns.iter().filter(|column| is_integer(column) && column.role != Role::VertexIndex);
    *order_matters |= element.count > 0 && unknown.any(|column| !is_known || may_name_items(&column.name));
    Element::new(&element.name, element.count, columns)
}

/// Adds the triangles of strips to the faces. Those that repeat a vertex only steer their strip.
///
/// ```text
/// 0---2---4
/// | / | / |      0 1 2,  2 1 3,  2 3 4,  4 3 5
/// 1---3---5
/// ```
fn add_strips(
    mesh: &mut Mesh,
    indices: &[u32],
    starts: &[u32],
    attributes: Vec<Attribute>,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let mut strip_of = if attributes.is_empty() { Vec::new() } else { vec![NONE; mesh.faces.len()] };
    for (row, span) in (0..).zip(starts.windows(2)) {
        let strips = indices[span[0] as usize..span[1] as usize]
            .split(|&index| index as usize >= mesh.positions.len());
        for (step, window) in strips.flat_map(|strip| strip.windows(3).enumerate()) {
            let [a, b, c] = [window[step % 2], window[1 - step % 2], window[2]];
            if a != b && b != c && a != c {
                mesh.faces.push(&[a, b, c]);
            }
        }
        if !attributes.is_empty() {
            strip_of.resize(mesh.faces.len(), row);
        }
    }
    let faces = mesh.faces.len();
    for attribute in mesh.attributes.iter_mut().filter(|attribute| attribute.domain == Domain::Face) {
        let rows = attribute.row_count();
        match &mut attribute.layout {
            Layout::List(starts) => starts.resize(faces + 1, rows as u32),
            layout if rows < faces => {
                *layout =
                    Layout::Indexed((0..rows as u32).chain(std::iter::repeat(NONE)).take(faces).collect())
            }
            _ => {}
        }
    }
    for attribute in attributes {
        match attribute.layout {
            Layout::Direct => mesh.attributes.push(attribute.with_layout(Layout::Indexed(strip_of.clone()))),
            _ => warnings.push(Warning::dropped(format!(
                "the list {} of the strips is left out",
                quoted(&attribute.name)
            ))),
        }
    }
    mesh.check()
}

/// Moves a list of faces to their corners, if it has an entry for each, or for none of a face.
/// Returns false for one that stays, although its length suggests that it has several for each corner.
fn follow_corners(attribute: &mut Attribute, faces: &Faces) -> bool {
    let (Domain::Face, Layout::List(starts)) = (attribute.domain, &attribute.layout) else { return true };
    let lengths = starts.windows(2).map(|list| (list[1] - list[0]) as usize);
    let lists = lengths.zip(faces.iter().map(<[u32]>::len));
    let Some(width) = lists
        .clone()
        .find(|&(length, _)| length > 0)
        .and_then(|(length, corners)| length.checked_div(corners))
    else {
        return true;
    };
    if !lists.clone().all(|(length, corners)| length == 0 || length == width * corners) {
        return true;
    }
    let name = attribute.name.to_ascii_lowercase();
    let is_named = |names: &[&str]| names.iter().any(|known| name.starts_with(known));
    attribute.role = match width {
        1 => Role::Other,
        2 if is_named(&["texcoord", "tex_coord", "uv"]) && !is_integer(attribute) => Role::TexCoord,
        3 if is_named(&["normal"]) && !is_integer(attribute) => Role::Normal,
        3 | 4 if is_named(&["color", "colour"]) => Role::Color,
        _ => return false,
    };
    let layout = if attribute.values.len() == width * faces.indices().len() {
        Layout::Direct
    } else {
        let rows = lists.zip(starts).flat_map(|((length, corners), &start)| {
            (0..corners as u32)
                .map(move |corner| if length == 0 { NONE } else { start / width as u32 + corner })
        });
        Layout::Indexed(rows.collect())
    };
    (attribute.domain, attribute.width, attribute.layout) = (Domain::Corner, width, layout);
    true
}
