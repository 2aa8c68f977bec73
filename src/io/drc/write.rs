//! Writes a `.drc` whose numbers are not quantized, since a conversion keeps what it can.

use std::io::Write;

use draco_core::{
    DracoError, EncoderBuffer, EncoderOptions, GeometryAttributeType, MeshEncoder, Metadata, PointAttribute,
    PointCloudEncoder,
};

use super::{KEY_PREFIX, LABELS, LIBRARY, NAME, ROLES, TYPES};
use crate::buffers::Buffers;
use crate::error::{Error, ErrorKind, Result};
use crate::io::cells::{Cells, match_byte_order, size_of};
use crate::io::convert::as_label;
use crate::io::report::{Report, is_numeric};
use crate::io::{Warning, names};
use crate::mesh::{Attribute, Domain, Encoding, Layout, Mesh, NONE, Role, ValueType, Values};

/// Draco's number for the method that stores points and faces as they come.
const SEQUENTIAL: i32 = 0;

pub fn write(report: &mut Report, out: &mut dyn Write) -> Result<()> {
    let (buffers, notes) = points(report)?;
    let file = encode(report, buffers, notes).map_err(|error| {
        Error::new(ErrorKind::Unsupported, format!("Draco cannot hold this mesh: {}", error.message()))
    })?;
    Ok(out.write_all(&file)?)
}

/// The mesh as Draco's points and triangles, and the metadata of its first attributes, which are the labels.
fn points(report: &mut Report) -> Result<(Buffers, Vec<Metadata>)> {
    let mesh = report.mesh;
    let singles: Vec<_> = mesh.positions.iter().map(|point| point.map(|x| x as f32)).collect();
    let mut plain = Mesh::new(singles, mesh.faces.clone());
    let (labels, notes) = LABELS.iter().filter_map(|&label| numbered(report, label)).unzip();
    plain.attributes = labels;
    let fits = |attribute: &Attribute| {
        (is_numeric(attribute) && attribute.width <= u8::MAX.into())
            && !matches!(attribute.layout, Layout::List(_))
            && !matches!(attribute.role, Role::FacetNormal | Role::PositionDetail)
    };
    plain.attributes.extend(report.take_all(fits).into_iter().cloned());

    let columns = plain.attributes.iter().map(|attribute| Cells::of(&attribute.values));
    let is_rounded = |cells: Cells| {
        cells.kind == ValueType::F64 && cells.numbers().any(|x| x.is_finite() && f64::from(x as f32) != x)
    };
    if columns.chain([Cells::of_positions(&mesh.positions)]).any(is_rounded) {
        report
            .warn(Warning::rounded("doubles are rounded to single precision, which Draco's readers expect"));
    }
    if mesh.faces.as_triangles().is_none() {
        report.warn(Warning::rounded("polygons are split into triangles, as DRC holds nothing else"));
    }
    let buffers = Buffers::of_checked(plain, u32::MAX.into())?;
    buffers.left_out.iter().for_each(|what| report.drop(what));
    Ok((buffers, notes))
}

/// A label as a number for each face, with the metadata that names the numbers. `draco_decoder` fails to write
/// an OBJ if a face has no name, or if materials have no library, so such labels are not taken.
fn numbered(report: &mut Report, (draco_name, name): (&str, &str)) -> Option<(Attribute, Metadata)> {
    let mut libraries = report.mesh.metadata.iter().filter(|entry| entry.key == names::MATERIAL_LIBRARY);
    let library = libraries.next().filter(|_| name == names::MATERIAL && libraries.next().is_none());
    let label = |attribute: &Attribute| {
        let (table, rows) =
            as_label(attribute).filter(|_| attribute.name == name && attribute.domain == Domain::Face)?;
        let mut notes = Metadata::new();
        if name == names::MATERIAL {
            notes.set_raw(LIBRARY, &library?.value[..]).ok()?;
        }
        notes.set_string(NAME, draco_name).ok()?;
        for (number, name) in (0..).zip(table) {
            notes.get_raw(name).is_none().then_some(())?;
            notes.set_i32(name, number).ok()?;
        }
        let numbers = Attribute::new(
            draco_name,
            Domain::Face,
            1,
            rows.iter().map(|&row| row as i32).collect::<Vec<_>>(),
        );
        (!rows.is_empty() && !rows.contains(&NONE)).then_some((numbers, notes))
    };
    let numbered = label(report.take(|attribute| label(attribute).is_some())?);
    if library.is_some() {
        report.take_metadata(names::MATERIAL_LIBRARY);
    }
    numbered
}

fn encode(report: &mut Report, buffers: Buffers, label_notes: Vec<Metadata>) -> Result<Vec<u8>, DracoError> {
    let (mut draco, points) = (draco_core::Mesh::new(), buffers.positions.len());
    draco.set_num_points(points);
    let positions = Values::F32(buffers.positions.into_flattened());
    draco.add_attribute(column(GeometryAttributeType::Position, &positions, 3)?);
    let mut label_notes = label_notes.into_iter();
    for attribute in &buffers.attributes {
        let known = ROLES.iter().find(|(_, role, _)| *role == attribute.role);
        let kind = known.map_or(GeometryAttributeType::Generic, |known| known.0);
        let id = draco.add_attribute(column(kind, &attribute.values, attribute.width)?);
        let mut notes = label_notes.next().unwrap_or_default();
        if known.is_none_or(|known| known.2 != attribute.name) && !attribute.name.is_empty() {
            notes.set_string(NAME, &attribute.name)?;
            draco.set_attribute_metadata(id, notes)?;
        }
    }
    for entry in report.take_metadata_under(KEY_PREFIX) {
        draco
            .metadata_or_insert()
            .metadata_mut()
            .set_raw(&entry.key[KEY_PREFIX.len()..], &entry.value[..])?;
    }

    let (indices, mut options) = (buffers.indices.into_u32(), EncoderOptions::new());
    let mut file = EncoderBuffer::new();
    if indices.is_empty() {
        options.set_encoding_method(SEQUENTIAL);
        let mut encoder = PointCloudEncoder::new();
        encoder.set_point_cloud(draco.into_point_cloud());
        return encoder.encode(&options, &mut file).map(|()| file.data().to_vec());
    }
    draco.try_set_num_faces(indices.len() / 3)?;
    draco.set_faces_from_flat_indices(&indices);
    // Edgebreaker is much smaller, but it drops degenerate faces and unused points, and splits points at
    // which the surface is no manifold.
    let mut is_used = vec![false; points];
    indices.iter().for_each(|&point| is_used[point as usize] = true);
    let mut encoder = MeshEncoder::new();
    if !report.mesh.order_matters && !is_used.contains(&false) {
        encoder.set_mesh(draco.clone());
        let kept = encoder.encode_with_info(&options, &mut file);
        if kept.is_ok_and(|kept| {
            (kept.num_encoded_points, 3 * kept.num_encoded_faces) == (points, indices.len())
        }) {
            return Ok(file.data().to_vec());
        }
        (encoder, file) = (MeshEncoder::new(), EncoderBuffer::new());
    }
    options.set_encoding_method(SEQUENTIAL);
    encoder.set_mesh(draco);
    encoder.encode(&options, &mut file).map(|()| file.data().to_vec())
}

fn column(kind: GeometryAttributeType, values: &Values, width: usize) -> Result<PointAttribute, DracoError> {
    let cells = Cells::of(values);
    let &(data_type, _) =
        TYPES.iter().find(|(_, own)| *own == cells.kind).expect("every number type is listed");
    let is_normalized = kind == GeometryAttributeType::Color && data_type.is_integral();
    let mut column = PointAttribute::new();
    column.try_init(kind, width as u8, data_type, is_normalized, values.len() / width)?;
    let bytes = column.buffer_mut().data_mut();
    bytes.copy_from_slice(cells.bytes);
    match_byte_order(bytes, size_of(cells.kind), Encoding::LittleEndian);
    Ok(column)
}
