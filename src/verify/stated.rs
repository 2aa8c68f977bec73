//! How far the floats of a scene may have moved, by what its `.meshz` states and the rules of `docs/scenes.md`.

use super::channel::longest_side;
use crate::error::Result;
use crate::mesh::{Attribute, Domain, ValueType};
use crate::options::CompressOptions;
use crate::scene::{Scene, SceneInfo};

pub fn column(scene: &Scene, name: &str, number: usize) -> Result<Attribute> {
    let accessor = scene.accessor(number)?;
    Ok(Attribute::new(name, Domain::Vertex, accessor.width, accessor.values))
}

/// For each accessor, the most that a number or a unit vector may have moved. `steps` are those of the views of
/// `decoded`, whose JSON is that of `original`.
pub fn errors([original, decoded]: [&Scene; 2], info: &SceneInfo, steps: &[Option<f64>]) -> Result<Vec<f64>> {
    let mut errors = vec![0.0f64; original.list("accessors").len()];
    if info.is_lossless {
        return Ok(errors);
    }
    let asked = CompressOptions { attribute_bits: info.attribute_bits.clone(), ..CompressOptions::default() };
    let step_of =
        |number: usize| *steps.get(decoded.list("accessors")[number]["bufferView"].as_u64()? as usize)?;
    let half_part = |bits: u32| 0.5 / (2f64.powi(bits as i32) - 1.0);
    let mut is_known = vec![false; errors.len()];
    for primitive in original.primitives()? {
        for (at, (name, number)) in primitive.columns().enumerate() {
            if std::mem::replace(&mut is_known[number], true) {
                continue;
            }
            let (values, bits) = (column(original, name, number)?, asked.bits_for(name));
            let is_target = at >= primitive.attributes.len();
            errors[number] = match (name.split('_').next().unwrap_or_default(), bits) {
                _ if values.values.value_type() != ValueType::F32 => 0.0,
                // Lines are coded without a mesh, so the plan lacks their step.
                ("POSITION", _) if is_target => {
                    step_of(number).map_or(2.0 * info.max_error, |step| step / 2.0)
                }
                ("POSITION", _) => step_of(number).map_or(info.max_error, |step| step / 2.0),
                ("NORMAL" | "TANGENT", _) if is_target => 0.004,
                ("NORMAL", _) => octahedral(bits.unwrap_or(info.normal_bits)),
                ("TANGENT", _) => octahedral(bits.unwrap_or(8)),
                ("TEXCOORD", _) => {
                    longest_side(&values).clamp(1.0, 4.0) * half_part(bits.unwrap_or(info.uv_bits))
                }
                ("WEIGHTS", _) => 1.0 / 255.0,
                ("COLOR", None) => half_part(10),
                (_, Some(bits)) => longest_side(&values) * half_part(bits),
                _ => 0.0,
            };
        }
    }
    for animation in original.list("animations") {
        for channel in animation["channels"].as_array().into_iter().flatten() {
            let sampler = channel["sampler"].as_u64().map(|sampler| &animation["samplers"][sampler as usize]);
            let output = sampler.and_then(|sampler| sampler["output"].as_u64()).map(|number| number as usize);
            let Some(number) = output.filter(|&number| number < errors.len()) else { continue };
            let values = original.accessor(number)?.values;
            let sizes = (0..values.len()).filter_map(|at| values.number(at)).map(f64::abs);
            let error = match channel["target"]["path"].as_str() {
                _ if values.value_type() != ValueType::F32 => 0.0,
                Some("rotation") => 2f64.powi(-13),
                _ => sizes.filter(|size| size.is_finite()).fold(0.0, f64::max) * 2f64.powi(-16),
            };
            errors[number] = errors[number].max(error);
        }
    }
    Ok(errors)
}

/// The furthest that a unit vector lies from a point of the octahedron with so many bits: a cell's corner in the
/// middle of a side.
fn octahedral(bits: u32) -> f64 {
    1.5 / (2f64.powi(bits as i32 - 1) - 1.0)
}
