//! What every kind of file tells about its mesh.

use std::path::Path;

use meshz::{Attribute, AttributeInfo, Bounds, Domain, Encoding, Info, Mesh, Origin, ValueType};
use serde_json::{Value, json};

use super::{Inspection, materials};
use crate::cli::formats::MESHZ;
use crate::cli::numbers::{counted, grouped, rounded};
use crate::cli::references::{self, Reference};

pub struct MeshFacts {
    is_meshz: bool,
    origin: Option<Origin>,
    vertices: usize,
    faces: usize,
    triangles: usize,
    bounds: Bounds,
    columns: Vec<AttributeFacts>,
    /// The names and rows of the tables beside vertices and faces, which a header does not tell.
    elements: Option<Vec<(String, usize)>>,
    /// `None` if there are some, but their names have not been read.
    pub materials: Option<Vec<String>>,
    referenced_files: Vec<String>,
}

/// An attribute without its values.
struct AttributeFacts {
    name: String,
    domain: Domain,
    value_type: ValueType,
    width: usize,
    /// How a `.meshz` stores it.
    stored: Option<AttributeInfo>,
}

impl AttributeFacts {
    fn json(&self) -> Value {
        let Self { name, domain, value_type, width, .. } = self;
        json!({ "name": name, "domain": domain.name(), "type": value_type.name(), "width": width })
    }

    fn line(&self) -> String {
        let Self { name, domain, value_type, width, stored } = self;
        let line = format!("{name}: {width} x {} for each {}", value_type.name(), domain.name());
        let Some(&AttributeInfo { bytes: Some(bytes), bits, max_error, .. }) = stored.as_ref() else {
            return line;
        };
        let precision = bits
            .zip(max_error)
            .map_or("exact".into(), |(bits, error)| format!("{bits} bits, largest error {}", rounded(error)));
        format!("{line}, {} bytes, {precision}", grouped(bytes))
    }
}

impl MeshFacts {
    pub fn of_mesh(mesh: &Mesh) -> Self {
        let attributes =
            mesh.attributes.iter().chain(mesh.elements.iter().flat_map(|element| &element.attributes));
        let column = |attribute: &Attribute| AttributeFacts {
            name: attribute.name.clone(),
            domain: attribute.domain,
            value_type: attribute.values.value_type(),
            width: attribute.width,
            stored: None,
        };
        Self {
            is_meshz: false,
            origin: mesh.origin,
            vertices: mesh.positions.len(),
            faces: mesh.faces.len(),
            triangles: mesh.faces.triangle_count(),
            bounds: mesh.positions.bounds(),
            columns: attributes.map(column).collect(),
            elements: Some(
                mesh.elements.iter().map(|element| (element.name.clone(), element.count)).collect(),
            ),
            materials: Some(materials(mesh)),
            referenced_files: mesh.referenced_files(),
        }
    }

    pub fn of_header(info: &Info) -> Self {
        let columns: Vec<_> = info
            .attributes
            .iter()
            .map(|attribute| AttributeFacts {
                name: attribute.name.clone(),
                domain: attribute.domain,
                value_type: attribute.value_type,
                width: attribute.width,
                stored: Some(attribute.clone()),
            })
            .collect();
        let has_materials =
            columns.iter().any(|column| column.name == "material" && column.value_type == ValueType::Text);
        let mut bare = Mesh::default();
        bare.metadata.clone_from(&info.metadata);
        Self {
            is_meshz: true,
            origin: info.origin,
            vertices: info.vertices,
            faces: info.faces,
            triangles: info.triangles,
            bounds: info.bounds,
            columns,
            elements: None,
            materials: (!has_materials).then(Vec::new),
            referenced_files: bare.referenced_files(),
        }
    }

    /// `folder` is where referenced files should be; a pipe has none.
    pub fn describe(&self, folder: Option<&Path>, findings: &mut Inspection) {
        self.describe_format(findings);
        let Bounds { min, max } = self.bounds;
        let attributes = self.columns.iter().map(AttributeFacts::json);
        findings.keys(json!({
            "vertices": self.vertices,
            "faces": self.faces,
            "triangles": self.triangles,
            "bounds": { "min": min, "max": max },
            "attributes": attributes.collect::<Value>(),
        }));

        let table = &mut findings.table;
        table.row("vertices", grouped(self.vertices));
        table.row("faces", grouped(self.faces));
        table.row("triangles", grouped(self.triangles));
        table.row("bounds", format_args!("{} to {}", point(min), point(max)));
        self.columns.iter().for_each(|column| table.row("attribute", column.line()));
        if let Some(elements) = &self.elements {
            for (name, count) in elements {
                table.row("element", format_args!("{name}: {}", counted(*count, "row", "rows")));
            }
            let elements = elements.iter().map(|(name, count)| json!({ "name": name, "count": count }));
            findings.keys(json!({ "elements": elements.collect::<Value>() }));
        }
        self.describe_materials(folder, findings);
    }

    fn describe_format(&self, findings: &mut Inspection) {
        let format = self.origin.map(|origin| origin.format.name());
        let encoding = self.origin.map(|origin| match origin.encoding {
            Encoding::Text => "text",
            Encoding::BigEndian => "big-endian",
            _ => "binary",
        });
        let both = format
            .zip(encoding)
            .map_or("unknown".into(), |(format, encoding)| format!("{format}, {encoding}"));
        if self.is_meshz {
            findings
                .keys(json!({ "format": MESHZ, "original_format": format, "original_encoding": encoding }));
            findings.table.row("format", MESHZ);
            findings.table.row("original", both);
        } else {
            findings.keys(json!({ "format": format, "encoding": encoding }));
            findings.table.row("format", both);
        }
    }

    fn describe_materials(&self, folder: Option<&Path>, findings: &mut Inspection) {
        match &self.materials {
            Some(materials) => materials.iter().for_each(|name| findings.table.row("material", name)),
            None => findings.table.row("materials", "not in the header; inspect the decompressed mesh"),
        }
        let references = references::look_up(&self.referenced_files, folder);
        for Reference { name, is_missing, .. } in &references {
            findings
                .table
                .row("refers to", format_args!("{name}{}", if *is_missing { " (missing)" } else { "" }));
        }
        let referenced: Vec<_> = references.iter().map(|file| &file.name).collect();
        let missing = references.iter().filter(|file| file.is_missing).map(|file| &file.name);
        let missing = folder.map(|_| missing.collect::<Vec<_>>());
        findings.keys(
            json!({ "materials": self.materials, "referenced_files": referenced, "missing_files": missing }),
        );
    }
}

/// Each coordinate with the digits of single precision, if that holds it.
fn point(coordinates: [f64; 3]) -> String {
    let [x, y, z] = coordinates.map(|value| {
        let single = value as f32;
        if f64::from(single) == value { format!("{single:?}") } else { format!("{value:?}") }
    });
    format!("({x}, {y}, {z})")
}
