//! Makes a mesh of Draco's points, attributes and metadata.

use std::collections::{BTreeMap, HashSet};

use draco_core::{GeometryAttributeType, PointAttribute};

use super::{Decoded, KEY_PREFIX, LABELS, LIBRARY, NAME, ROLES};
use crate::error::{Error, ErrorKind, Result};
use crate::io::cells::{Cells, cast, is_float, size_of};
use crate::io::text::quoted;
use crate::io::{Loaded, Warning, collect, names};
use crate::mesh::{
    Attribute, Domain, Encoding, Faces, Format, Layout, Mesh, Metadata, NONE, Origin, Positions, Role,
    ValueType,
};

pub fn read(bytes: &[u8]) -> Result<Loaded> {
    let decoded = Decoded::new(bytes)?;
    let position_id = decoded.0.named_attribute_id(GeometryAttributeType::Position);
    let mut mesh =
        Mesh::new(positions(&decoded, position_id)?, Faces::from_parts(decoded.indices(), Vec::new()));
    mesh.origin = Some(Origin::new(Format::Drc, Encoding::LittleEndian));
    let (mut warnings, mut taken_names, none) = (Vec::new(), HashSet::new(), draco_core::Metadata::new());
    for id in 0..decoded.0.num_attributes() {
        let own = decoded.0.attribute(id);
        let notes = decoded
            .0
            .attribute_metadata_by_unique_id(own.unique_id())
            .map_or(&none, |notes| notes.metadata());
        let mut has_more = !notes.sub_metadata().is_empty();
        let mut name = "position".to_owned();
        let mut entries = notes.entries().clone();
        let given_name = entries.remove(NAME).map(|name| String::from_utf8_lossy(&name).into_owned());
        if id != position_id {
            let mut attribute = attribute(&decoded, own, given_name)?;
            attribute = as_label(&attribute, &mut entries, &mut mesh).unwrap_or(attribute);
            if !taken_names.insert(attribute.name.clone()) {
                attribute.name = format!("{}_{id}", attribute.name);
            }
            name.clone_from(&attribute.name);
            mesh.attributes.push(attribute);
        }
        has_more |= !entries.is_empty();
        if has_more {
            warnings.push(Warning::dropped(format!(
                "the metadata of the attribute {} is left out",
                quoted(&name)
            )));
        }
    }
    let notes = decoded.0.metadata().map_or(&none, |notes| notes.metadata());
    let entries = notes.entries().iter();
    mesh.metadata.extend(entries.map(|(key, value)| Metadata::new(format!("{KEY_PREFIX}{key}"), &value[..])));
    if !notes.sub_metadata().is_empty() {
        warnings.push(Warning::dropped("the nested metadata is left out"));
    }
    mesh.check().map(|()| Loaded { mesh, warnings })
}

fn positions(decoded: &Decoded, id: i32) -> Result<Positions> {
    let Some(own) = decoded.0.try_attribute(id).ok().filter(|own| own.num_components() == 3) else {
        let refusal =
            Error::new(ErrorKind::Unsupported, "the Draco file has no positions in three dimensions");
        return if decoded.0.num_points() == 0 { Ok(Positions::default()) } else { Err(refusal) };
    };
    let values = decoded.values(own)?;
    collect::positions(match values.value_type() {
        kind if is_float(kind) => values,
        kind if size_of(kind) <= 2 => cast(ValueType::F32, Cells::of(&values).numbers()),
        _ => cast(ValueType::F64, Cells::of(&values).numbers()),
    })
}

fn attribute(decoded: &Decoded, own: &PointAttribute, name: Option<String>) -> Result<Attribute> {
    let (values, width) = (decoded.values(own)?, usize::from(own.num_components()).max(1));
    let known = ROLES.iter().find(|(kind, ..)| *kind == own.attribute_type());
    let (role, usual_name) = known.map_or((Role::Other, "generic"), |&(_, role, name)| (role, name));
    let suits = match role {
        Role::Normal => width == 3 && is_float(values.value_type()),
        Role::TexCoord => width <= 3 && is_float(values.value_type()),
        _ => matches!(width, 3 | 4),
    };
    let attribute = Attribute::new(name.unwrap_or_else(|| usual_name.into()), Domain::Vertex, width, values);
    Ok(attribute.with_role(if suits { role } else { Role::Other }))
}

/// The names on faces that `numbers` stands for, if it is one of [`LABELS`]. Their `entries` are used up.
fn as_label(
    numbers: &Attribute,
    entries: &mut BTreeMap<String, Vec<u8>>,
    mesh: &mut Mesh,
) -> Option<Attribute> {
    let &(_, name) = LABELS.iter().find(|(own, _)| *own == numbers.name)?;
    let named = entries.iter().filter(|(key, _)| *key != LIBRARY);
    let table: BTreeMap<i64, &String> = named
        .map(|(key, number)| Some((i32::from_le_bytes(number[..].try_into().ok()?).into(), key)))
        .collect::<Option<_>>()?;
    if table.is_empty() || numbers.width != 1 || mesh.faces.is_empty() {
        return None;
    }
    let (known, cells): (Vec<i64>, _) = (table.keys().copied().collect(), Cells::of(&numbers.values));
    let row = |face: &[u32]| {
        known.binary_search(&(cells.number(face[0] as usize) as i64)).map_or(NONE, |row| row as u32)
    };
    let rows = mesh.faces.iter().map(row).collect();
    let table: Vec<String> = table.into_values().cloned().collect();
    let library = std::mem::take(entries).remove(LIBRARY);
    mesh.metadata.extend(library.map(|library| Metadata::new(names::MATERIAL_LIBRARY, library)));
    Some(Attribute::new(name, Domain::Face, 1, table).with_layout(Layout::Indexed(rows)))
}
