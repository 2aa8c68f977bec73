//! Changes a mesh as a whole before it is written: polygons to triangles, seams to copies of vertices, and
//! doubles to singles.

use std::borrow::Cow;

use foldhash::{HashMap, HashMapExt};

use super::cells::{Cells, size_of};
use super::convert::{self, is_plain, row_of};
use super::report::is_numeric;
use super::rounding::Rounding;
use super::{Warning, WriteOptions, names};
use crate::error::Result;
use crate::mesh::{
    Attribute, Domain, Faces, Format, Layout, Mesh, Metadata, NONE, Positions, Role, ValueType, check_count,
};
use crate::topology::triangulate::for_each_triangle;

const MAPPED: [Role; 3] = [Role::Normal, Role::TexCoord, Role::Color];

/// The mesh as `options` ask for it, or as other programs need it in that format.
pub fn adapt<'a>(
    mesh: &'a Mesh,
    options: &WriteOptions,
    warnings: &mut Vec<Warning>,
) -> Result<Cow<'a, Mesh>> {
    let (mut triangulate, mut split) = (options.triangulate, options.split_vertices);
    let is_conversion = mesh.origin.is_none_or(|origin| origin.format != options.format);
    // MeshLab refuses a PLY whose polygons have lists of texture coordinates, and needs such lists to tell
    // several textures apart.
    if options.format == Format::Ply
        && is_conversion
        && !(triangulate || split)
        && mesh.faces.as_triangles().is_none()
        && let Some(texcoords) =
            mesh.attributes.iter().find(|found| is_plain(found, Role::TexCoord, &[Domain::Corner]))
    {
        if mesh.attribute(names::TEXTURE_NUMBER).is_some() {
            triangulate = true;
            warnings.push(Warning::rounded(
                "polygons are split into triangles, as MeshLab takes several textures on no others",
            ));
        } else if convert::rows_on_vertices(mesh, texcoords).is_none() {
            split = true;
            warnings.push(Warning::rounded(
                "vertices are split along seams, as MeshLab takes no polygons with seams in a PLY; \
                 --triangulate would split the polygons instead",
            ));
        }
    }
    let mut mesh = Cow::Borrowed(mesh);
    if triangulate && mesh.faces.as_triangles().is_none() {
        if mesh.faces.iter().any(|face| face.len() < 3) {
            warnings.push(Warning::dropped("faces of fewer than three corners are left out"));
        }
        to_triangles(mesh.to_mut());
    }
    if split && options.format != Format::Stl {
        split_vertices(mesh.to_mut(), options.format, warnings)?;
    }
    if options.float {
        warnings.extend(Rounding::of(&mesh.positions).warning(""));
        to_singles(mesh.to_mut(), options.format);
    }
    Ok(mesh)
}

fn to_triangles(mesh: &mut Mesh) {
    let (mut faces, mut corners) = (Vec::new(), Vec::new());
    for_each_triangle(mesh, |face, own| {
        faces.push(face as u32);
        corners.extend(own.map(|corner| corner as u32));
    });
    let indices = corners.iter().map(|&corner| mesh.faces.indices()[corner as usize]).collect();
    mesh.faces = Faces::from_parts(indices, Vec::new());
    for attribute in &mut mesh.attributes {
        match attribute.domain {
            Domain::Face => *attribute = attribute.gather(&faces),
            Domain::Corner => *attribute = attribute.gather(&corners),
            _ => {}
        }
    }
}

/// Moves normals, texture coordinates and colours from corners to vertices. A vertex keeps its number for
/// the first values that it has, so elements still name it, and gets a copy at the end for each further set.
fn split_vertices(mesh: &mut Mesh, format: Format, warnings: &mut Vec<Warning>) -> Result<()> {
    let has = |role, domain| mesh.attributes.iter().any(|found| is_plain(found, role, &[domain]));
    let moves_face_colors =
        format == Format::Obj && !has(Role::Color, Domain::Vertex) && !has(Role::Color, Domain::Corner);
    let is_moved = |attribute: &Attribute| {
        MAPPED.iter().any(|&role| is_plain(attribute, role, &[Domain::Corner]))
            || (moves_face_colors && is_plain(attribute, Role::Color, &[Domain::Face]))
    };
    let moved: Vec<usize> = (0..mesh.attributes.len()).filter(|&at| is_moved(&mesh.attributes[at])).collect();
    let row = |attribute: &Attribute, (face, corner): (usize, usize)| {
        row_of(attribute, if attribute.domain == Domain::Face { face } else { corner })
    };

    let count = mesh.positions.len();
    // For each vertex of the result, the one that it copies, and the face and corner whose values it has.
    let (mut sources, mut users): (Vec<u32>, _) = ((0..count as u32).collect(), vec![None; count]);
    let (mut numbers, mut indices) = (HashMap::new(), Vec::with_capacity(mesh.faces.indices().len()));
    for face in 0..mesh.faces.len() {
        for corner in mesh.faces.corners(face) {
            let vertex = mesh.faces.indices()[corner];
            let mut values = Vec::new();
            for attribute in moved.iter().map(|&at| &mesh.attributes[at]) {
                let (cells, row) = (Cells::of(&attribute.values), row(attribute, (face, corner)));
                let size = attribute.width * size_of(cells.kind);
                values.push(u8::from(row != NONE));
                if row != NONE {
                    values.extend(&cells.bytes[row as usize * size..][..size]);
                }
            }
            indices.push(*numbers.entry((vertex, values)).or_insert_with(|| {
                if users[vertex as usize].is_none() {
                    users[vertex as usize] = Some((face, corner));
                    return vertex;
                }
                sources.push(vertex);
                users.push(Some((face, corner)));
                sources.len() as u32 - 1
            }));
        }
    }
    check_count(sources.len(), "vertices")?;

    *mesh = mesh.with_vertices(&sources);
    mesh.faces.indices_mut().copy_from_slice(&indices);
    // MeshLab looks for the number of a texture only beside a list of coordinates, on a triangle.
    let has_pages = format == Format::Ply
        && mesh.attribute(names::TEXTURE_NUMBER).is_some()
        && mesh.faces.as_triangles().is_some();
    for at in moved {
        let attribute = &mut mesh.attributes[at];
        let mut rows: Vec<u32> =
            users.iter().map(|user| user.map_or(NONE, |user| row(attribute, user))).collect();
        let has_gaps = rows.iter().zip(&users).any(|(&row, user)| row == NONE && user.is_some());
        // A row for each vertex, in their order, so that an OBJ has one index a corner.
        let values = convert::rows_or_zeros(attribute, &rows);
        (0..).zip(&mut rows).filter(|(_, row)| **row != NONE).for_each(|(vertex, row)| *row = vertex);
        let layout = if has_gaps { Layout::Indexed(rows) } else { Layout::Direct };
        *attribute = Attribute { domain: Domain::Vertex, ..attribute.with_data(values, layout) };
        if has_pages && attribute.role == Role::TexCoord {
            *attribute = Attribute { domain: Domain::Corner, ..attribute.gather(&indices) };
        }
    }
    // Lines and points name rows of the tables that are gone.
    for element in &mut mesh.elements {
        let before = element.attributes.len();
        element
            .attributes
            .retain(|column| ![names::TEXCOORD_INDICES, names::NORMAL_INDICES].contains(&&column.name[..]));
        if element.attributes.len() < before {
            warnings.push(Warning::dropped(
                "the texture coordinates and normals of lines and points are left out",
            ));
        }
    }
    Ok(())
}

fn to_singles(mesh: &mut Mesh, format: Format) {
    if let Positions::F64(points) = &mesh.positions {
        mesh.positions = points.iter().map(|point| point.map(|x| x as f32)).collect::<Vec<_>>().into();
    }
    let in_elements = mesh.elements.iter_mut().flat_map(|element| &mut element.attributes);
    let mut has_new_colors = false;
    for attribute in mesh.attributes.iter_mut().chain(in_elements).filter(|attribute| is_numeric(attribute)) {
        let kind = attribute.values.value_type();
        if attribute.role == Role::Color && format == Format::Ply && kind != ValueType::U8 {
            (*attribute, has_new_colors) = (convert::nearest_bytes(attribute), true);
        } else if kind == ValueType::F64 && attribute.name != names::DIVISOR {
            *attribute = convert::singles(attribute);
        }
    }
    // The note of a PLY's header would bring the old types back.
    mesh.metadata.retain(|Metadata { key, value }| {
        let has = |word: &[u8]| memchr::memmem::find(value, word).is_some();
        key != names::PLY_LAYOUT || !(has_new_colors || has(b"double ") || has(b"float64 "))
    });
}
