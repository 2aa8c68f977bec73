//! A mesh as the tuple that `_wire.py` packs and unpacks.

use meshz::{
    Attribute, Domain, Element, Encoding, Faces, Format, Layout, Mesh, Metadata, Origin, Positions, Role,
    Values,
};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::arrays::{from_python, indices, to_python, triples};
use crate::errors::{choose, choose_from, invalid};

const DOMAINS: [Domain; 4] = [Domain::Vertex, Domain::Corner, Domain::Face, Domain::Element];
const ROLES: [(Role, &str); 8] = [
    (Role::Other, "other"),
    (Role::Normal, "normal"),
    (Role::TexCoord, "texcoord"),
    (Role::Color, "color"),
    (Role::Tangent, "tangent"),
    (Role::VertexIndex, "vertex_index"),
    (Role::FacetNormal, "facet_normal"),
    (Role::PositionDetail, "position_detail"),
];
const ENCODINGS: [(Encoding, &str); 3] = [
    (Encoding::Text, "text"),
    (Encoding::LittleEndian, "little-endian"),
    (Encoding::BigEndian, "big-endian"),
];

fn name_in<T: PartialEq>(table: &[(T, &'static str)], item: T) -> &'static str {
    table.iter().find(|entry| entry.0 == item).unwrap_or(&table[0]).1
}

/// Name, domain, role, width, values, and the rows or the starts if it has any.
type Column<Array> = (String, String, String, usize, Array, Option<Array>, Option<Array>);

/// Positions, indices, the sizes of polygons, attributes, elements, metadata, origin, and whether order matters.
type Parts<Array> = (
    Array,
    Array,
    Option<Array>,
    Vec<Column<Array>>,
    Vec<(String, usize, Vec<Column<Array>>)>,
    Vec<(String, Vec<u8>)>,
    Option<(String, String)>,
    bool,
);

pub fn mesh_from_python(parts: &Bound<'_, PyAny>) -> PyResult<Mesh> {
    let (positions, corners, sizes, attributes, elements, metadata, origin, order_matters): Parts<
        Bound<PyAny>,
    > = parts.extract()?;
    let positions: Positions = match from_python(&positions)? {
        Values::F32(list) => triples(list)?.into(),
        Values::F64(list) => triples(list)?.into(),
        _ => return Err(invalid("vertices must be floats")),
    };
    let faces = match sizes {
        None => triples(indices(&corners)?)?.into(),
        Some(sizes) => polygons(&indices(&corners)?, &indices(&sizes)?)?,
    };
    let columns =
        |columns: Vec<_>| columns.into_iter().map(attribute_from_python).collect::<PyResult<Vec<_>>>();
    let mut mesh = Mesh::new(positions, faces);
    mesh.attributes = columns(attributes)?;
    for (name, count, own) in elements {
        mesh.elements.push(Element::new(name, count, columns(own)?));
    }
    mesh.metadata = metadata.into_iter().map(|(key, value)| Metadata::new(key, value)).collect();
    if let Some((format, encoding)) = origin {
        let format = choose_from("the origin's format", &format, Format::ALL, Format::name)?;
        mesh.origin = Some(Origin::new(format, choose("the origin's encoding", &encoding, ENCODINGS)?));
    }
    mesh.order_matters = order_matters;
    Ok(mesh)
}

fn polygons(mut corners: &[u32], sizes: &[u32]) -> PyResult<Faces> {
    let faces: Option<Faces> = sizes.iter().map(|&size| corners.split_off(..size as usize)).collect();
    faces
        .filter(|_| corners.is_empty())
        .ok_or_else(|| invalid("the sizes of the polygons do not add up to their indices"))
}

fn attribute_from_python(
    (name, domain, role, width, values, rows, starts): Column<Bound<PyAny>>,
) -> PyResult<Attribute> {
    let layout = match (rows, starts) {
        (None, None) => Layout::Direct,
        (Some(rows), None) => Layout::Indexed(indices(&rows)?),
        (None, Some(starts)) => Layout::List(indices(&starts)?),
        _ => return Err(invalid(format!("attribute {name:?} has both rows and starts"))),
    };
    let (domain, role) =
        (choose_from("domain", &domain, &DOMAINS, Domain::name)?, choose("role", &role, ROLES)?);
    Ok(Attribute::new(name, domain, width, from_python(&values)?).with_role(role).with_layout(layout))
}

pub fn mesh_to_python(py: Python<'_>, mesh: Mesh) -> PyResult<Py<PyAny>> {
    let positions = match mesh.positions {
        Positions::F32(points) => to_python(py, points.into_flattened()),
        Positions::F64(points) => to_python(py, points.into_flattened()),
        other => to_python(py, other.iter().flatten().collect::<Vec<_>>()),
    }?;
    let sizes = || to_python(py, mesh.faces.iter().map(|face| face.len() as u32).collect::<Vec<_>>());
    let sizes = mesh.faces.as_triangles().is_none().then(sizes).transpose()?;
    let element =
        |element: Element| Ok((element.name, element.count, attributes_to_python(py, element.attributes)?));
    let parts: Parts<Py<PyAny>> = (
        positions,
        to_python(py, mesh.faces.into_indices())?,
        sizes,
        attributes_to_python(py, mesh.attributes)?,
        mesh.elements.into_iter().map(element).collect::<PyResult<_>>()?,
        mesh.metadata.into_iter().map(|entry| (entry.key, entry.value)).collect(),
        mesh.origin.map(|origin| (origin.format.name().into(), name_in(&ENCODINGS, origin.encoding).into())),
        mesh.order_matters,
    );
    parts.into_py_any(py)
}

pub fn attributes_to_python(py: Python<'_>, attributes: Vec<Attribute>) -> PyResult<Vec<Column<Py<PyAny>>>> {
    let column = |Attribute { name, domain, role, width, values, layout, .. }| {
        let (rows, starts) = match layout {
            Layout::Indexed(rows) => (Some(to_python(py, rows)?), None),
            Layout::List(starts) => (None, Some(to_python(py, starts)?)),
            _ => (None, None),
        };
        Ok((
            name,
            domain.name().into(),
            name_in(&ROLES, role).into(),
            width,
            to_python(py, values)?,
            rows,
            starts,
        ))
    };
    attributes.into_iter().map(column).collect()
}
