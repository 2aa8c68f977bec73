//! The text form of a mesh that `testdata/conformance/README.md` defines.

use std::fmt::Debug;

use meshz::{Attribute, Bundle, DecompressOptions, Error, Layout, Mesh, Positions, Values};

/// The class of an error, as the manifest spells it.
pub fn class(error: &Error) -> String {
    word(error.kind())
}

/// Every bit of what a `.meshz` holds, as lines of text.
pub fn dump_file(bytes: &[u8]) -> meshz::Result<String> {
    let options = DecompressOptions::default();
    if !meshz::is_bundle(bytes) {
        return Ok(dump(&meshz::decompress(bytes, &options)?));
    }
    let bundle = Bundle::open(bytes)?;
    if bundle.is_scene() {
        let glb = meshz::decompress_glb(bytes, &options)?;
        let (text, rest) = glb[20..].split_at(u32::from_le_bytes(glb[12..16].try_into().unwrap()) as usize);
        let hex = |row: &[u8]| row.iter().map(|byte| format!("{byte:02x}")).collect::<String>() + "\n";
        let rows: String = rest.chunks(32).map(hex).collect();
        return Ok(format!(
            "glb {}\n{}\n{rows}",
            glb.len(),
            String::from_utf8_lossy(text).trim_end_matches(' ')
        ));
    }
    let mut text = format!("mesh {}\n", quote(bundle.mesh_name().as_bytes()));
    text += &dump(&meshz::decompress(bundle.mesh()?, &options)?);
    for file in bundle.files(&options)? {
        text += &format!("file {} {}\n", quote(file.name.as_bytes()), quote(&file.bytes));
    }
    Ok(text)
}

/// Every bit of a mesh, as lines of text.
pub fn dump(mesh: &Mesh) -> String {
    let coordinates = match &mesh.positions {
        Positions::F32(points) => Values::F32(points.concat()),
        positions => Values::F64(positions.iter().flatten().collect()),
    };
    let mut lines = vec![format!("vertices {} {}", mesh.positions.len(), word(coordinates.value_type()))];
    lines.extend(spell(&coordinates).chunks(3).map(|point| point.join(" ")));
    lines.push(format!("faces {}", mesh.faces.len()));
    lines.extend(mesh.faces.iter().map(|face| counted(face.len(), &decimal(face))));
    for attribute in &mesh.attributes {
        lines.extend(attribute_lines(attribute));
    }
    for element in &mesh.elements {
        lines.push(format!("element {} {}", quote(element.name.as_bytes()), element.count));
        lines.extend(element.attributes.iter().flat_map(attribute_lines));
    }
    for entry in &mesh.metadata {
        lines.push(format!("metadata {} {}", quote(entry.key.as_bytes()), quote(&entry.value)));
    }
    lines.join("\n") + "\n"
}

fn attribute_lines(attribute: &Attribute) -> Vec<String> {
    let values = spell(&attribute.values);
    let table = values.chunks(attribute.width).map(|row| row.join(" "));
    let (layout, body): (_, Vec<_>) = match &attribute.layout {
        Layout::Direct => ("direct", table.collect()),
        Layout::Indexed(rows) => {
            let items = rows
                .iter()
                .map(|&row| if row == Layout::NO_ROW { "none".to_owned() } else { row.to_string() });
            ("indexed", table.chain(items).collect())
        }
        Layout::List(starts) => {
            let runs = (0..starts.len() - 1).map(|item| &values[attribute.places(item)]);
            ("list", runs.map(|run| counted(run.len() / attribute.width, run)).collect())
        }
        other => unreachable!("the format has no layout {other:?}"),
    };
    let mut lines = vec![format!(
        "attribute {} {} {} {} {layout} {} {}",
        quote(attribute.name.as_bytes()),
        attribute.domain.name(),
        word(attribute.role),
        word(attribute.values.value_type()),
        attribute.width,
        attribute.row_count(),
    )];
    lines.extend(body);
    lines
}

fn spell(values: &Values) -> Vec<String> {
    match values {
        Values::I8(list) => decimal(list),
        Values::U8(list) => decimal(list),
        Values::I16(list) => decimal(list),
        Values::U16(list) => decimal(list),
        Values::I32(list) => decimal(list),
        Values::U32(list) => decimal(list),
        Values::I64(list) => decimal(list),
        Values::U64(list) => decimal(list),
        Values::F32(list) => list.iter().map(|value| format!("{:08x}", value.to_bits())).collect(),
        Values::F64(list) => list.iter().map(|value| format!("{:016x}", value.to_bits())).collect(),
        Values::Text(list) => list.iter().map(|text| quote(text.as_bytes())).collect(),
        other => unreachable!("the format has no type {:?}", other.value_type()),
    }
}

fn decimal(list: &[impl ToString]) -> Vec<String> {
    list.iter().map(ToString::to_string).collect()
}

fn counted(count: usize, words: &[String]) -> String {
    [&[count.to_string()], words].concat().join(" ")
}

fn quote(bytes: &[u8]) -> String {
    let spell = |&byte: &u8| match byte {
        b'!'..=b'~' if byte != b'"' && byte != b'%' => char::from(byte).to_string(),
        _ => format!("%{byte:02x}"),
    };
    format!("\"{}\"", bytes.iter().map(spell).collect::<String>())
}

fn word(variant: impl Debug) -> String {
    format!("{variant:?}").to_lowercase()
}
