//! Joins the blocks of an OBJ into a mesh.

use super::parse::{NOWHERE, Parser, Part, Shapes, Sizes, TARGETS};
use super::{LABELS, is_naming, paint};
use crate::error::{Error, Result};
use crate::io::collect::{self, Label, mark_latin1};
use crate::io::comments::Comments;
use crate::io::text::{Cursor, Fit, blocks, end_of_line, without_padding};
use crate::io::{Loaded, Source, Warning, names};
use crate::mesh::{Attribute, Domain, Element, Encoding, Format, Layout, Mesh, Metadata, NONE, Origin, Role};
use crate::parallel;

pub fn read(source: Source) -> Result<Loaded> {
    let file = without_padding(source.bytes);
    let file_ends_with_line = source.bytes[file.len()..].iter().any(|byte| matches!(byte, b'\n' | b'\r'));
    let (comments, body) = leading_comments(file);
    let parser = Parser { file, file_ends_with_line, body, sizes: None };
    let mut whole = Part { comments: Comments::of(&comments), ..Part::default() };
    let parse = |block| source.parse(block, |block| parser.parse(block));
    parallel::stream(blocks(file, end_of_line), parse, |part| part.map(|part| append(&mut whole, part)))?;

    let mut warnings = std::mem::take(&mut whole.notes).finish(file);
    let sizes = whole.table_sizes();
    for (target, &size) in sizes.iter().enumerate() {
        for rows in whole.shapes.iter_mut().map(|shapes| &mut shapes.rows[target]) {
            if target > 0 && size == 0 && !std::mem::take(rows).is_empty() {
                let message =
                    format!("the file has no {0}s, so its {0} indices mean nothing", TARGETS[target]);
                warnings.push(Warning::remark(message));
            }
            let size = size.min(Mesh::MAX_COUNT) as u32;
            if !rows.iter().fold(true, |fine, &row| fine & ((row < size) | (row == NONE))) {
                return Err(find_bad_index(parser, sizes));
            }
        }
    }
    let mut mesh = Mesh { origin: Some(Origin::new(Format::Obj, Encoding::Text)), ..Mesh::default() };
    std::mem::take(&mut whole.comments).keep(&mut mesh, &mut warnings);
    let (painted, paint_at) = (std::mem::take(&mut whole.paint), whole.paint_at);
    fill(&mut mesh, whole, &mut warnings)?;
    if let Some(at) = paint_at
        && let Err(warning) = paint::apply(&mut mesh, &painted)
    {
        warnings.push(warning.at(Cursor { bytes: file, at }.place()));
    }
    Ok(Loaded { mesh, warnings })
}

/// The comments before the first statement with numbers, and where that is.
fn leading_comments(file: &[u8]) -> (Vec<&[u8]>, usize) {
    let (mut cursor, mut comments) = (Cursor::new(file), Vec::new());
    while cursor.next_row_noting(&mut comments) && is_naming({ cursor }.word()) {
        cursor.name();
    }
    (comments, cursor.at)
}

fn append(whole: &mut Part, part: Part) {
    let sizes = whole.table_sizes();
    whole.points.append_narrow(&part.points);
    whole.weights.append(&part.weights, sizes[0]);
    whole.colors.append(&part.colors, sizes[0]);
    whole.listed_colors.append(&part.listed_colors, 0);
    whole.texcoords.append(&part.texcoords, 0);
    whole.normals.append(&part.normals, 0);
    for mut change in part.changes {
        change
            .before
            .iter_mut()
            .zip(&whole.shapes)
            .for_each(|(before, shapes)| *before += shapes.lengths.len());
        whole.changes.push(change);
    }
    for (all, mut shapes) in whole.shapes.iter_mut().zip(part.shapes) {
        let corners = all.rows[0].len();
        all.lengths.append(&shapes.lengths);
        for (target, rows) in shapes.rows.iter_mut().enumerate().filter(|(_, rows)| !rows.is_empty()) {
            for &corner in &shapes.relative[target] {
                let row = &mut rows[corner as usize];
                *row = u32::try_from(i64::from(*row as i32) + sizes[target] as i64).unwrap_or(NOWHERE);
            }
            all.rows[target].resize(corners, NONE);
            all.rows[target].extend_from_slice(rows);
        }
    }
    whole.libraries.extend(part.libraries);
    whole.notes.append(part.notes);
    whole.comments.append(part.comments);
    whole.paint.extend(part.paint);
    whole.paint_at = whole.paint_at.or(part.paint_at);
}

/// Parses the file again, now that the sizes of its tables are known, to find the line that is to blame.
fn find_bad_index(mut parser: Parser, in_file: [usize; 3]) -> Error {
    let mut before_block = [0; 3];
    for block in blocks(parser.file, end_of_line) {
        parser.sizes = Some(Sizes { before_block, in_file });
        match parser.parse(block) {
            Ok(part) => {
                before_block.iter_mut().zip(part.table_sizes()).for_each(|(before, more)| *before += more)
            }
            Err(error) => return error,
        }
    }
    Error::new(crate::ErrorKind::Limit, format!("an index exceeds the limit of {}", Mesh::MAX_COUNT))
}

fn fill(mesh: &mut Mesh, mut whole: Part, warnings: &mut Vec<Warning>) -> Result<()> {
    mesh.positions = collect::positions(whole.points.finish(Fit::Same))?;
    let vertices = (Domain::Vertex, mesh.positions.len());
    if whole.colors.len() == 0 && whole.listed_colors.len() == vertices.1 {
        whole.colors = whole.listed_colors;
    } else if whole.listed_colors.len() > 0 {
        warnings.push(Warning::dropped(
            "the \"vc\" statements are left out, as there is not one for each uncoloured vertex",
        ));
    }
    mesh.attributes.extend(whole.weights.finish(names::WEIGHT, vertices, 1.0));
    mesh.attributes
        .extend(whole.colors.finish(names::COLOR, vertices, 1.0).map(|colors| colors.with_role(Role::Color)));

    let counts = whole.shapes.each_ref().map(|shapes| shapes.lengths.len());
    let [Shapes { lengths, rows: [indices, texcoord_rows, normal_rows], .. }, lines, points] = whole.shapes;
    mesh.faces = lengths.into_faces(indices)?;
    let tables = [
        (
            whole.texcoords.finish(names::TEXCOORD, vertices, 0.0),
            Role::TexCoord,
            names::LOOSE_TEXCOORD,
            texcoord_rows,
        ),
        (whole.normals.finish(names::NORMAL, vertices, 0.0), Role::Normal, names::LOOSE_NORMAL, normal_rows),
    ];
    for (table, role, loose_name, mut rows) in tables {
        let Some(mut table) = table.map(|table| table.with_role(role)) else { continue };
        if !rows.is_empty() || table.row_count() != vertices.1 {
            rows.resize(mesh.faces.indices().len(), NONE);
            rows.shrink_to_fit();
            (table.domain, table.layout) = (Domain::Corner, Layout::Indexed(rows));
        } else if !mesh.faces.is_empty() {
            table.name = loose_name.into();
        }
        mesh.attributes.push(table);
    }

    let labels = labels(&whole.changes, counts);
    let utf8 = labels.iter().flatten().all(Label::is_utf8);
    let columns = |kind: usize, domain| {
        let label = move |(label, (_, name)): (&Label, (&str, &str))| {
            label.finish(name, (domain, counts[kind]), utf8)
        };
        labels[kind].iter().zip(LABELS).filter_map(label)
    };
    mesh.attributes.extend(columns(0, Domain::Face));
    for (kind, name, shapes) in [(1, names::LINE, lines), (2, names::POINT, points)] {
        if counts[kind] > 0 {
            let mut element = element(name, shapes)?;
            // Rows of `vt` and `vn` must keep their places if more than faces refer to them.
            mesh.order_matters |= element.attributes.len() > 1;
            element.attributes.extend(columns(kind, Domain::Element));
            mesh.elements.push(element);
        }
    }
    mesh.metadata
        .extend(whole.libraries.into_iter().map(|library| Metadata::new(names::MATERIAL_LIBRARY, library)));
    if !utf8 {
        mark_latin1(mesh);
    }
    Ok(())
}

/// The four labels of faces, lines and points. The faces have every name, used or not.
fn labels(changes: &[super::parse::Change], counts: [usize; 3]) -> [[Label; 4]; 3] {
    let mut labels: [[Label; 4]; 3] = Default::default();
    let mut ends = [counts; 4];
    let mut covers: Vec<[bool; 3]> = Vec::new();
    for change in changes.iter().rev() {
        covers.push([0, 1, 2].map(|kind| kind == 0 || change.before[kind] < ends[change.label][kind]));
        ends[change.label] = change.before;
    }
    for (change, covers) in changes.iter().zip(covers.iter().rev()) {
        for kind in (0..3).filter(|&kind| covers[kind]) {
            labels[kind][change.label].set(change.before[kind], &change.name);
        }
    }
    labels
}

fn element(name: &str, shapes: Shapes) -> Result<Element> {
    let (count, corners) = (shapes.lengths.len(), shapes.rows[0].len());
    let starts = shapes.lengths.into_starts()?;
    let column_names = [names::VERTEX_INDICES, names::TEXCOORD_INDICES, names::NORMAL_INDICES];
    let mut columns = Vec::new();
    for (name, mut rows) in column_names.into_iter().zip(shapes.rows) {
        if columns.is_empty() || !rows.is_empty() {
            rows.resize(corners, NONE);
            let role = if columns.is_empty() { Role::VertexIndex } else { Role::Other };
            columns.push(
                Attribute::new(name, Domain::Element, 1, rows)
                    .with_role(role)
                    .with_layout(Layout::List(starts.clone())),
            );
        }
    }
    Ok(Element::new(name, count, columns))
}
