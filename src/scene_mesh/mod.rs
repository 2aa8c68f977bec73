//! Between a scene and a mesh: a scene flattened as a viewer shows it, and a mesh dressed as a scene.
//!
//! glTF's colours are linear and its texture coordinates begin at the top of the picture. Those of the mesh
//! formats are sRGB and begin at the bottom. Both directions convert.

mod bundled;
mod columns;
mod dress;
mod flatten;
mod materials;
mod parts;
mod placements;
mod pose;
mod vertex_data;

/// The sRGB transfer function, from light to what a file stores.
fn to_srgb(linear: f64) -> f64 {
    if linear <= 0.003_130_8 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
}

fn to_linear(srgb: f64) -> f64 {
    if srgb <= 0.040_45 { srgb / 12.92 } else { ((srgb + 0.055) / 1.055).powf(2.4) }
}

/// The `N` numbers of a JSON array, if that is what it is.
fn numbers<const N: usize>(value: &serde_json::Value) -> Option<[f64; N]> {
    value.as_array()?.iter().map(serde_json::Value::as_f64).collect::<Option<Vec<_>>>()?.try_into().ok()
}
