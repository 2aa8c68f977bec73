//! Decides which elements and properties a mesh becomes.

use std::borrow::Cow;
use std::io::Write;

use super::header::{Declaration, ENCODINGS, Property, Type, shown};
use super::slots::{AXES, FAMILIES};
use super::{advice, layout};
use crate::error::Result;
use crate::io::cells::{Cells, is_float, limits};
use crate::io::convert::{self, is_plain};
use crate::io::report::{Report, is_numeric};
use crate::io::table::{Column, write_rows};
use crate::io::{Warning, names};
use crate::mesh::{Attribute, Domain, Element, Encoding, Layout, Mesh, Role, ValueType};

/// The attributes of a mesh in shapes that PLY has.
pub struct Plan<'a> {
    mesh: &'a Mesh,
    attributes: Vec<Cow<'a, Attribute>>,
    /// The name, the number of rows and the columns of each further element.
    elements: Vec<(&'a str, usize, Vec<Cow<'a, Attribute>>)>,
}

/// An element, with a column for each of its properties.
pub struct Table<'a> {
    pub declaration: Declaration,
    pub columns: Vec<Column<'a>>,
    /// The rows that the columns hold. Only for a piece of a mesh is this not the declared count.
    rows: usize,
    pub domain: Domain,
    /// It has nothing to say, and is written only if the mesh's own file had it.
    pub is_optional: bool,
    /// Whether another piece of the same mesh would get the same types.
    pub is_steady: bool,
}

impl<'a> Plan<'a> {
    pub fn new(report: &mut Report<'a>) -> Self {
        let is_derived =
            |attribute: &Attribute| matches!(attribute.role, Role::FacetNormal | Role::PositionDetail);
        let is_nested = |attribute: &Attribute| {
            attribute.domain == Domain::Corner && matches!(attribute.layout, Layout::List(_))
        };
        let taken = report
            .take_all(|attribute| is_numeric(attribute) && !is_derived(attribute) && !is_nested(attribute));
        let has_on_vertices =
            |role| taken.iter().any(|other| other.role == role && other.domain == Domain::Vertex);
        let movable: Vec<Role> =
            FAMILIES.iter().map(|family| family.role).filter(|&role| !has_on_vertices(role)).collect();
        let attributes = taken.iter().map(|attribute| reshape(report, attribute, &movable)).collect();
        let is_reserved = |element: &Element| {
            ["vertex", "face", "tristrips"].iter().any(|name| element.name.eq_ignore_ascii_case(name))
        };
        let elements = report.take_elements(|element| !is_reserved(element));
        Self {
            mesh: report.mesh,
            attributes,
            elements: elements.into_iter().map(|element| reshape_element(report, element)).collect(),
        }
    }

    /// The tables for a mesh with so many vertices and faces, as no note says otherwise.
    pub fn default_tables(&self, vertices: usize, faces: usize) -> Vec<Table<'_>> {
        let mesh = self.mesh;
        let mut on_vertices = Table::new("vertex", Domain::Vertex, vertices, mesh.positions.len());
        for (axis, name) in AXES.into_iter().enumerate() {
            on_vertices.push(name.into(), Column::of_positions(&mesh.positions).lane(axis, 3));
        }
        let mut on_faces = Table::new("face", Domain::Face, faces, mesh.faces.len());
        on_faces.push(names::VERTEX_INDICES.into(), Column::of_indices(&mesh.faces));
        for attribute in &self.attributes {
            if attribute.domain == Domain::Vertex { &mut on_vertices } else { &mut on_faces }
                .add(attribute, mesh);
        }
        on_faces.is_optional = faces == 0 && on_faces.columns.len() == 1;
        let mut tables = vec![on_vertices, on_faces];
        for (name, count, columns) in &self.elements {
            let mut table = Table::new(name, Domain::Element, *count, *count);
            columns.iter().for_each(|column| table.add(column, mesh));
            tables.push(table);
        }
        tables
    }

    /// The tables as they are to be written.
    pub fn tables(&self, report: &mut Report, vertices: usize, faces: usize) -> Vec<Table<'_>> {
        let mut tables = layout::apply(self.mesh, self.default_tables(vertices, faces));
        tables.retain(|table| !table.is_optional);
        tables.iter_mut().for_each(|table| table.settle_types(report, vertices));
        advice::give(report, &self.attributes);
        tables
    }
}

/// Gives an attribute from another format the shape that programs expect in a PLY, and takes indices off any.
fn reshape<'a>(report: &mut Report, attribute: &'a Attribute, movable: &[Role]) -> Cow<'a, Attribute> {
    let mut shaped = Cow::Borrowed(attribute);
    let role = attribute.role;
    if report.is_conversion() && role != Role::Other && is_plain(attribute, role, &[attribute.domain]) {
        match role {
            Role::Color => shaped = convert::byte_colors(attribute).map_or(shaped, Cow::Owned),
            Role::TexCoord => shaped = convert::resized(report, shaped, 2, 0.0),
            _ => {}
        }
        // MeshLab and Draco skip these as doubles. So near zero, a single is within a millionth.
        let cells = Cells::of(&shaped.values);
        if matches!(role, Role::Normal | Role::TexCoord)
            && cells.kind == ValueType::F64
            && !cells.numbers().any(|number| number.abs() > 16.0)
        {
            shaped = Cow::Owned(convert::singles(&shaped));
        }
        // MeshLab looks for the number of a texture only beside a list of coordinates.
        let has_pages = role == Role::TexCoord && report.mesh.attribute(names::TEXTURE_NUMBER).is_some();
        let may_move = attribute.domain == Domain::Corner && movable.contains(&role) && !has_pages;
        if let Some(rows) = may_move.then(|| convert::rows_on_vertices(report.mesh, &shaped)).flatten() {
            shaped = Cow::Owned(convert::on_vertices(report, &shaped, &rows));
        }
    }
    // An empty list keeps the gaps of a PLY's own, but other programs misread it.
    if shaped.domain == Domain::Corner && !report.is_conversion() {
        convert::listed(report, shaped)
    } else {
        convert::unindexed(report, shaped)
    }
}

fn reshape_element<'a>(
    report: &mut Report,
    element: &'a Element,
) -> (&'a str, usize, Vec<Cow<'a, Attribute>>) {
    let mut columns = Vec::new();
    for column in &element.attributes {
        let names_obj_rows = [names::TEXCOORD_INDICES, names::NORMAL_INDICES].contains(&&column.name[..]);
        if is_numeric(column) && !(names_obj_rows && report.is_conversion()) {
            columns.push(convert::unindexed(report, Cow::Borrowed(column)));
        } else {
            report.drop_column(element, column);
        }
    }
    // Lines of two points each are what PLY calls edges.
    if let ([lines], true) = (&columns[..], element.name == names::LINE && report.is_conversion())
        && let Layout::List(starts) = &lines.layout
        && lines.width == 1
        && starts.windows(2).all(|line| line[1] - line[0] == 2)
    {
        let end = |end: usize| {
            let vertices =
                (end..2 * element.count).step_by(2).map(|at| Cells::of(&lines.values).number(at) as i32);
            Cow::Owned(Attribute::new(
                names::EDGE_ENDS[end],
                Domain::Element,
                1,
                vertices.collect::<Vec<_>>(),
            ))
        };
        return (names::EDGE, element.count, vec![end(0), end(1)]);
    }
    (&element.name, element.count, columns)
}

impl<'a> Table<'a> {
    fn new(name: &str, domain: Domain, count: usize, rows: usize) -> Self {
        let declaration = Declaration { name: name.into(), count, properties: Vec::new() };
        Self { declaration, columns: Vec::new(), rows, domain, is_optional: false, is_steady: true }
    }

    fn push(&mut self, name: String, column: Column<'a>) {
        let property = Property { name, value: Type::of(column.stored), length: column.length.map(Type::of) };
        self.declaration.properties.push(property);
        self.columns.push(column);
    }

    fn add(&mut self, attribute: &'a Attribute, mesh: &'a Mesh) {
        let (column, width) = (Column::of(attribute, &mesh.faces), attribute.width);
        if attribute.domain == Domain::Corner || matches!(attribute.layout, Layout::List(_)) {
            return self.push(attribute.name.clone(), column.as_list());
        }
        let family = FAMILIES.iter().find(|family| family.role == attribute.role);
        // A second attribute of a role cannot have the usual names as well.
        let is_free = |lanes: &&[&str]| {
            !self
                .declaration
                .properties
                .iter()
                .zip(&self.columns)
                .any(|(property, column)| property.name == lanes[0] && column.is_lane())
        };
        let lanes = family.and_then(|family| family.lanes(width)).filter(is_free);
        for lane in 0..width {
            let name = match lanes {
                Some(lanes) => lanes[lane].into(),
                None if width == 1 => attribute.name.clone(),
                None => format!("{}_{lane}", attribute.name),
            };
            self.push(name, column.lane(lane, width));
        }
    }

    /// Keeps each declared type that holds its column, and replaces the others.
    fn settle_types(&mut self, report: &mut Report, vertices: usize) {
        let indices = Column::of_indices(&report.mesh.faces).cells.bytes;
        for (property, column) in self.declaration.properties.iter_mut().zip(&mut self.columns) {
            let (own, declared) = (column.cells.kind, property.value.kind);
            // Text has room for any digits, whatever the header calls them.
            if own != declared && !(report.encoding == Encoding::Text && is_float(own) && is_float(declared))
            {
                let fits = if self.domain == Domain::Face && std::ptr::eq(column.cells.bytes, indices) {
                    vertices as i128 - 1 <= limits(declared).1
                } else {
                    self.is_steady = false;
                    column.fits(declared, self.rows)
                };
                if fits {
                    column.stored = declared;
                } else {
                    property.value = Type::of(own);
                    let (name, declared, own) = (shown(&property.name), declared.name(), own.name());
                    report.warn(Warning::remark(format!(
                        "{name} is written as {own}, since {declared} cannot hold its values"
                    )));
                }
            }
            if let Some(length) = &mut property.length {
                if column.longest(self.rows) as i128 > limits(length.kind).1 {
                    *length = Type::of(ValueType::I32);
                }
                column.length = Some(length.kind);
            }
        }
    }

    pub fn write(&self, out: &mut dyn Write, encoding: Encoding) -> Result<()> {
        write_rows(out, &self.columns, self.rows, encoding)
    }
}

pub fn header(report: &mut Report, tables: &[Table]) -> Vec<u8> {
    let format =
        ENCODINGS.iter().find(|(_, encoding)| *encoding == report.encoding).map_or("ascii", |(name, _)| name);
    let mut text = format!("ply\nformat {format} 1.0\n").into_bytes();
    report.write_comments("comment", &mut text);
    report.write_lines(names::OBJECT_INFO, "obj_info", &mut text);
    let mut as_word = |name: &str| {
        let replace = |character: char| {
            if character.is_whitespace() || character.is_control() { '_' } else { character }
        };
        let word: String = if name.is_empty() { "_".into() } else { name.chars().map(replace).collect() };
        if word != name {
            report.warn(Warning::rounded(format!("the name {} is written as {}", shown(name), shown(&word))));
        }
        word
    };
    for Declaration { name, count, properties } in tables.iter().map(|table| &table.declaration) {
        text.extend(format!("element {} {count}\n", as_word(name)).bytes());
        for property in properties {
            text.extend(
                format!("property {}\n", Property { name: as_word(&property.name), ..*property }).bytes(),
            );
        }
    }
    text.extend(b"end_header\n");
    text
}
