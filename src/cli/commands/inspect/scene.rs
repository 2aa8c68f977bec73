//! What a scene holds, and where the bytes of a bundle go.

use meshz::{BundleInfo, PartKind, Scene, SceneCounts, SceneInfo};
use serde_json::{Map, Value, json};

use super::{Inspection, share};
use crate::cli::formats::MESHZ;
use crate::cli::numbers::{grouped, rounded};

/// The table names this many parts of one kind. The JSON has all.
const MOST_LISTED: usize = 20;

pub fn describe(scene: &Scene, findings: &mut Inspection) {
    let format = if scene.is_binary() { "glb" } else { "gltf" };
    findings.keys(json!({ "format": format }));
    findings.table.row("format", format);
    describe_counts(scene.counts(), findings);
    let extensions = scene.extensions();
    if !extensions.is_empty() {
        findings.table.row("extensions", extensions.join(", "));
    }
    findings.keys(json!({ "extensions": extensions }));
}

pub fn describe_compressed(info: &SceneInfo, findings: &mut Inspection) {
    let original = if info.is_binary { "glb" } else { "gltf" };
    findings.keys(json!({ "format": MESHZ, "original_format": original }));
    findings.table.row("format", MESHZ);
    findings.table.row("original", original);
    describe_counts(info.counts, findings);
    findings.keys(json!({
        "level": info.level.name(),
        "bits": info.bits,
        "lossless": info.is_lossless,
        "max_error": info.max_error,
        "keep_order": info.keeps_order,
    }));
    let table = &mut findings.table;
    table.row("level", info.level.name());
    if let Some(bits) = info.bits {
        table.row("bits", bits);
    }
    table.row(
        "largest error",
        if info.is_lossless { "none, lossless".into() } else { rounded(info.max_error) },
    );
    table.row("order", if info.keeps_order { "kept" } else { "kept where it matters" });
}

fn describe_counts(counts: SceneCounts, findings: &mut Inspection) {
    let rows = [
        ("nodes", counts.nodes),
        ("meshes", counts.meshes),
        ("primitives", counts.primitives),
        ("vertices", counts.vertices),
        ("triangles", counts.triangles),
        ("materials", counts.materials),
        ("images", counts.images),
        ("skins", counts.skins),
        ("animations", counts.animations),
    ];
    rows.iter().for_each(|&(name, count)| findings.table.row(name, grouped(count)));
    let scene: Map<_, _> = rows.iter().map(|&(name, count)| (name.into(), count.into())).collect();
    findings.keys(json!({ "vertices": counts.vertices, "triangles": counts.triangles, "scene": scene }));
}

/// The parts of a bundle. For a mesh with its files, `bytes` stays that of the mesh.
pub fn describe_parts(info: &BundleInfo, findings: &mut Inspection) {
    let mut kinds: Vec<PartKind> = Vec::new();
    for part in &info.parts {
        kinds.extend((!kinds.contains(&part.kind)).then_some(part.kind));
    }
    let total = info.total_bytes;
    let mut sums =
        Map::from_iter([("total".into(), total.into()), ("header".into(), info.header_bytes.into())]);
    findings.table.row(if info.is_scene { "bytes" } else { "bundle" }, share(total, total));
    findings.table.row("  header", share(info.header_bytes, total));
    for kind in kinds {
        let parts: Vec<_> = info.parts.iter().filter(|part| part.kind == kind).collect();
        let sum: u64 = parts.iter().map(|part| part.bytes).sum();
        let count =
            if parts.len() > 1 { format!("  in {} parts", grouped(parts.len())) } else { String::new() };
        findings.table.row(format_args!("  {}", kind.name()), share(sum, total) + &count);
        sums.insert(kind.name().into(), sum.into());
        let named: Vec<_> = parts.iter().filter(|part| !part.name.is_empty()).collect();
        for part in named.iter().take(MOST_LISTED) {
            findings.table.row("", format_args!("{}  {}", share(part.bytes, total), part.name));
        }
        if named.len() > MOST_LISTED {
            findings
                .table
                .row("", format_args!("and {} more; --json lists all", grouped(named.len() - MOST_LISTED)));
        }
    }
    let parts = info.parts.iter().map(|part| {
        let name = Some(&part.name).filter(|name| !name.is_empty());
        json!({ "kind": part.kind.name(), "name": name, "bytes": part.bytes, "size": part.size })
    });
    findings.keys(json!({ "format_version": 2, "parts": parts.collect::<Value>() }));
    findings.keys(if info.is_scene { json!({ "bytes": sums }) } else { json!({ "bundle_bytes": sums }) });
}
