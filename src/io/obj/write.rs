//! Writes an OBJ.

use std::borrow::Cow;
use std::io::Write;

use super::runs::Runs;
use super::{LABELS, SHAPES, paint};
use crate::error::Result;
use crate::io::cells::Cells;
use crate::io::convert::{self, as_label, is_plain, row_of};
use crate::io::report::{Report, is_numeric};
use crate::io::table::write_blocks;
use crate::io::text::print::Print;
use crate::mesh::names;
use crate::mesh::{Attribute, Domain, Element, Layout, Mesh, NONE, Role};
use crate::parallel;

pub fn write(report: &mut Report, out: &mut dyn Write) -> Result<()> {
    out.write_all(&head(report, report.mesh.positions.len()))?;
    write_body(report, out)
}

/// The comments and material libraries of a mesh of so many vertices.
pub fn head(report: &mut Report, vertices: usize) -> Vec<u8> {
    let mut text = Vec::new();
    report.write_comments("#", &mut text);
    for library in report.take_metadata(names::MATERIAL_LIBRARY) {
        let line = report.one_line(library);
        text.extend([b"mtllib ", &report.ended(line)[..], b"\n"].concat());
    }
    // An empty file is no OBJ.
    if text.is_empty() && vertices == 0 {
        text.extend(b"#\n");
    }
    text
}

pub fn write_body(report: &mut Report, out: &mut dyn Write) -> Result<()> {
    let mesh = report.mesh;
    let tables = [Role::TexCoord, Role::Normal].map(|role| {
        report.take(|attribute| is_plain(attribute, role, &[Domain::Vertex, Domain::Corner, Domain::Face]))
    });
    let mut runs = Runs::default();
    let mut labels = LABELS.map(|(_, name)| take_label(report, name));
    labels[0] = labels[0].or_else(|| take_label(report, names::SOLID));
    runs.add(report, 0, mesh.faces.len(), labels);
    let mut lists = Vec::new();
    for element in report.take_elements(|element| List::of(element, mesh, tables).is_some()) {
        let Some(list) = List::of(element, mesh, tables) else { continue };
        let labels = LABELS.map(|(_, name)| {
            element.attributes.iter().find(|column| column.name == name && as_label(column).is_some())
        });
        let written = || list.vertices.iter().chain(list.rows.iter().chain(&labels).flatten());
        for column in
            element.attributes.iter().filter(|column| !written().any(|known| std::ptr::eq(*known, *column)))
        {
            report.drop_column(element, column);
        }
        lists.push(list);
        runs.add(report, lists.len(), element.count, labels);
    }
    runs.sort();

    // A point cloud's name goes before its vertices. Elsewhere a spare name would label what follows it.
    let (before, after) =
        if runs.runs.is_empty() { (runs.unused(), Vec::new()) } else { (Vec::new(), runs.unused()) };
    out.write_all(&before)?;
    write_vertices(report, out)?;
    for (table, keyword) in tables.iter().zip([b"vt", b"vn"]) {
        if let Some(table) = table {
            write_table(out, keyword, table)?;
        }
    }
    let referred = tables.map(|table| {
        table.filter(|table| ![names::LOOSE_TEXCOORD, names::LOOSE_NORMAL].contains(&&table.name[..]))
    });
    let spell = |batch: std::ops::Range<usize>| {
        let mut text = Vec::new();
        for number in batch {
            runs.write_changes(number, &mut text);
            let run = &runs.runs[number];
            match run.list.checked_sub(1) {
                None => run.items.clone().for_each(|face| write_face(mesh, referred, face, &mut text)),
                Some(list) => run.items.clone().for_each(|item| lists[list].write(item, &mut text)),
            }
        }
        text
    };
    parallel::stream(runs.batches(), spell, |text| out.write_all(&text))?;
    Ok(out.write_all(&after)?)
}

fn take_label<'a>(report: &mut Report<'a>, name: &str) -> Option<&'a Attribute> {
    report.take(|attribute| {
        attribute.name == name && attribute.domain == Domain::Face && as_label(attribute).is_some()
    })
}

fn write_vertices(report: &mut Report, out: &mut dyn Write) -> Result<()> {
    let mesh = report.mesh;
    let on_vertices = |attribute: &Attribute, role| is_plain(attribute, role, &[Domain::Vertex]);
    let own = convert::of_vertices(report, Role::Color);
    let mut colors = own.as_deref().map(convert::fractional_colors);
    if own.is_none() && report.has_left(|attribute| is_plain(attribute, Role::Color, &[Domain::Face])) {
        report.advise("--split-vertices would keep the colours of the faces, on copies of their vertices");
    }
    if report.is_conversion() {
        // Many programs take no alpha, and an opaque one says nothing.
        let is_opaque = |colors: &Attribute| {
            Cells::of(&colors.values).numbers().skip(3).step_by(4).all(|alpha| alpha == 1.0)
        };
        colors = colors
            .map(|colors| if is_opaque(&colors) { convert::resized(report, colors, 3, 1.0) } else { colors });
    }
    // One line cannot have both a weight and a colour.
    let has = |attribute: &Attribute, vertex| row_of(attribute, vertex) != NONE;
    let clashes = |weights: &Attribute| {
        colors.as_ref().is_some_and(|colors| {
            (0..mesh.positions.len()).any(|vertex| has(colors, vertex) && has(weights, vertex))
        })
    };
    let weights = report.take(|attribute| {
        attribute.name == names::WEIGHT && on_vertices(attribute, Role::Other) && !clashes(attribute)
    });
    let extras: Vec<Cow<Attribute>> = weights.map(Cow::Borrowed).into_iter().chain(colors).collect();
    let positions = Cells::of_positions(&mesh.positions);
    write_blocks(out, mesh.positions.len(), |vertices| {
        let mut text = Vec::with_capacity(40 * vertices.len());
        for vertex in vertices {
            text.push(b'v');
            positions.print(3 * vertex..3 * vertex + 3, &mut text);
            extras.iter().for_each(|extra| Cells::of(&extra.values).print(extra.places(vertex), &mut text));
            text.push(b'\n');
        }
        text
    })?;
    own.as_deref().map_or(Ok(()), |colors| paint::write(report, colors, out))
}

fn write_table(out: &mut dyn Write, keyword: &[u8], table: &Attribute) -> Result<()> {
    let cells = Cells::of(&table.values);
    write_blocks(out, table.row_count(), |rows| {
        let mut text = Vec::with_capacity(40 * rows.len());
        for row in rows {
            text.extend(keyword);
            cells.print(row * table.width..(row + 1) * table.width, &mut text);
            text.push(b'\n');
        }
        text
    })
}

#[inline]
fn write_face(mesh: &Mesh, tables: [Option<&Attribute>; 2], face: usize, text: &mut Vec<u8>) {
    text.push(b'f');
    for corner in mesh.faces.corners(face) {
        let vertex = mesh.faces.indices()[corner];
        let row = |table: &Attribute| match table.domain {
            Domain::Vertex => row_of(table, vertex as usize),
            Domain::Face => row_of(table, face),
            _ => row_of(table, corner),
        };
        write_corner(vertex, tables.map(|table| table.map_or(NONE, row)), text);
    }
    text.push(b'\n');
}

#[inline]
fn write_corner(vertex: u32, [texcoord, normal]: [u32; 2], text: &mut Vec<u8>) {
    text.push(b' ');
    (vertex + 1).print(text);
    if texcoord != NONE || normal != NONE {
        text.push(b'/');
    }
    if texcoord != NONE {
        (texcoord + 1).print(text);
    }
    if normal != NONE {
        text.push(b'/');
        (normal + 1).print(text);
    }
}

/// An element that OBJ has a statement for: lines, points, or the edges of a PLY.
struct List<'a> {
    keyword: &'static str,
    vertices: Vec<&'a Attribute>,
    /// The rows of `vt` and `vn` for each of the vertices.
    rows: [Option<&'a Attribute>; 2],
}

impl<'a> List<'a> {
    fn of(element: &'a Element, mesh: &Mesh, tables: [Option<&Attribute>; 2]) -> Option<Self> {
        let keyword = match &element.name.to_ascii_lowercase()[..] {
            names::LINE | names::EDGE => SHAPES[1],
            names::POINT => SHAPES[2],
            _ => return None,
        };
        let columns = || element.attributes.iter().filter(|column| is_numeric(column));
        let is_below = |column: &Attribute, count: usize, or_else: f64| {
            Cells::of(&column.values)
                .numbers()
                .all(|index| (0.0..count as f64).contains(&index) || index == or_else)
        };
        let vertices: Vec<_> = columns().filter(|column| column.role == Role::VertexIndex).collect();
        let first = *vertices.first()?;
        let rows = [0, 1].map(|table| {
            let name = [names::TEXCOORD_INDICES, names::NORMAL_INDICES][table];
            let count = tables[table]?.row_count();
            let is_parallel = |column: &Attribute| {
                vertices.len() == 1
                    && column.width == first.width
                    && matches!(column.layout, Layout::List(_))
                    && column.layout == first.layout
            };
            columns().find(|column| {
                column.name == name && is_parallel(column) && is_below(column, count, NONE.into())
            })
        });
        vertices.iter().all(|column| is_below(column, mesh.positions.len(), f64::NAN)).then_some(Self {
            keyword,
            vertices,
            rows,
        })
    }

    fn write(&self, item: usize, text: &mut Vec<u8>) {
        text.extend(self.keyword.bytes());
        for column in &self.vertices {
            for at in column.places(item) {
                let index = |column: &Attribute| Cells::of(&column.values).number(at) as u32;
                write_corner(index(column), self.rows.map(|rows| rows.map_or(NONE, index)), text);
            }
        }
        text.push(b'\n');
    }
}
