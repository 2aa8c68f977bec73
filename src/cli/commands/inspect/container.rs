//! How a `.meshz` was compressed, and where its bytes go.

use meshz::{AttributeInfo, Info};
use serde_json::{Map, Value, json};

use super::{Inspection, share};
use crate::cli::numbers::{grouped, rounded, size};

pub fn describe(info: &Info, findings: &mut Inspection) {
    let bytes = &info.bytes;
    let parts = [
        ("total", bytes.total),
        ("header", bytes.header),
        ("connectivity", bytes.connectivity),
        ("positions", bytes.positions),
        ("attributes", bytes.attributes),
        ("other", bytes.other),
    ];
    let lods = info
        .lods
        .iter()
        .map(|lod| json!({ "vertices": lod.vertices, "triangles": lod.triangles, "end_byte": lod.end_byte }));
    let attributes = info.attributes.iter().map(|AttributeInfo { name, bytes, bits, max_error, .. }| {
        json!({ "name": name, "bytes": bytes, "bits": bits, "max_error": max_error })
    });
    findings.keys(json!({
        "format_version": info.format_version,
        "codec": info.codec.name(),
        "level": info.level.name(),
        "bits": info.bits,
        "step": info.step,
        "max_error": info.max_error,
        "max_cut_border": info.max_cut_border,
        "max_parts": info.max_parts,
        "keep_order": info.keeps_order,
        "chunks": info.chunks,
        "decoded_size": info.decoded_size,
        "bytes": parts.iter().map(|&(name, count)| (name.into(), count.into())).collect::<Map<_, _>>(),
        "stored_attributes": attributes.collect::<Value>(),
        "lods": lods.collect::<Value>(),
    }));

    let table = &mut findings.table;
    table.row("format version", info.format_version);
    table.row("codec", info.codec.name());
    table.row("level", info.level.name());
    if let Some(bits) = info.bits {
        table.row("bits", bits);
    }
    if let Some(step) = info.step {
        table.row("step", rounded(step));
    }
    table.row("largest error", rounded(info.max_error));
    if let Some((border, parts)) = info.max_cut_border.zip(info.max_parts) {
        table.row("largest cut-border", grouped(border));
        table.row("most parts", grouped(parts));
    }
    table.row("order", if info.keeps_order { "kept" } else { "not kept" });
    table.row("chunks", grouped(info.chunks));
    table.row("decoded size", size(info.decoded_size));
    for (name, count) in parts {
        let mut value = share(count, bytes.total);
        if info.vertices > 0 {
            value += &format!(" {:8.2} bits a vertex", 8.0 * count as f64 / info.vertices as f64);
        }
        table.row(if name == "total" { "bytes".into() } else { format!("  {name}") }, value);
    }
    if info.lods.len() > 1 {
        for (number, lod) in info.lods.iter().enumerate() {
            let (vertices, triangles, end) =
                (grouped(lod.vertices), grouped(lod.triangles), grouped(lod.end_byte));
            table.row(
                format_args!("lod {number}"),
                format_args!("{vertices} vertices and {triangles} triangles in {end} bytes"),
            );
        }
    }
}
