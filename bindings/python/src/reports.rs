//! Findings as JSON, with the keys that the command's `--json` has for them.

use meshz::{AttributeInfo, BundleInfo, ByteCounts, Info, Lod, Problem, Site, Validation};
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::errors::of_library;
use crate::files::File;

#[pyfunction]
pub fn inspect(file: File) -> PyResult<String> {
    let report = || {
        let directory =
            meshz::is_bundle(&file.data).then(|| meshz::inspect_bundle(&file.data[..])).transpose()?;
        let mut report = match &directory {
            Some(directory) if directory.is_scene => scene(directory)?,
            _ => mesh(&meshz::inspect(file.coded_mesh()?)?),
        };
        if let Some(directory) = directory {
            let parts = directory.parts.iter();
            report["parts"] = parts
                .map(
                    |it| json!({"kind": it.kind.name(), "name": it.name, "bytes": it.bytes, "size": it.size}),
                )
                .collect();
        }
        Ok(report.to_string())
    };
    report().map_err(of_library)
}

fn scene(directory: &BundleInfo) -> meshz::Result<Value> {
    let info = directory.scene()?;
    Ok(json!({
        "scene": true,
        "original_format": if info.is_binary { "glb" } else { "gltf" },
        "vertices": info.counts.vertices,
        "triangles": info.counts.triangles,
        "codec": info.codec.name(),
        "level": info.level.name(),
        "bits": info.bits,
        "max_error": info.max_error,
        "keep_order": info.keeps_order,
        "bytes": {"total": directory.total_bytes, "header": directory.header_bytes},
    }))
}

fn mesh(info: &Info) -> Value {
    let ByteCounts { total, header, connectivity, positions, attributes, other, .. } = info.bytes;
    let attribute = |it: &AttributeInfo| {
        let (domain, kind) = (it.domain.name(), it.value_type.name());
        json!({"name": it.name, "domain": domain, "type": kind, "width": it.width, "bytes": it.bytes, "bits": it.bits})
    };
    let lod = |it: &Lod| json!({"vertices": it.vertices, "triangles": it.triangles, "end_byte": it.end_byte});
    json!({
        "scene": false,
        "original_format": info.origin.map(|origin| origin.format.name()),
        "vertices": info.vertices,
        "faces": info.faces,
        "triangles": info.triangles,
        "bounds": {"min": info.bounds.min, "max": info.bounds.max},
        "attributes": info.attributes.iter().map(attribute).collect::<Value>(),
        "codec": info.codec.name(),
        "level": info.level.name(),
        "bits": info.bits,
        "step": info.step,
        "max_error": info.max_error,
        "keep_order": info.keeps_order,
        "chunks": info.chunks,
        "decoded_size": info.decoded_size,
        "bytes": {
            "total": total, "header": header, "connectivity": connectivity, "positions": positions,
            "attributes": attributes, "other": other,
        },
        "lods": info.lods.iter().map(lod).collect::<Value>(),
    })
}

pub fn validation(found: &Validation) -> Value {
    let site = |site: &Site| match *site {
        Site::Vertex(number) | Site::Face(number) => json!(number),
        Site::Edge(pair) | Site::FacePair(pair) => json!(pair),
        _ => Value::Null,
    };
    let problem = |it: &Problem| (it.kind.name(), it.sites.iter().map(site).collect::<Value>());
    json!({
        "vertices": found.vertices,
        "faces": found.faces,
        "triangles": found.triangles,
        "components": found.components.len(),
        "boundary_loops": found.boundary_loops,
        "euler_characteristic": found.euler_characteristic,
        "genus": found.genus,
        "area": found.area,
        "volume": found.volume,
        "manifold": found.manifold,
        "orientable": found.orientable,
        "oriented": found.oriented,
        "closed": found.closed,
        "solid": found.solid,
        "self_intersections": found.self_intersections,
        "problems": found.problems.iter().map(problem).collect::<Value>(),
    })
}
