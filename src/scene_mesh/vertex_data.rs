//! The vertex attributes of buffers, as the accessors that glTF allows.

use glam::Vec3;
use serde_json::{Map, Value};

use super::to_linear;
use crate::buffers::{Buffers, full_brightness};
use crate::io::Warning;
use crate::io::cells::{Cells, cast};
use crate::mesh::{Attribute, Role, ValueType, Values};
use crate::scene::Scene;

/// Adds the accessors, and returns the `attributes` of a primitive. `triangles` gives normals to vertices
/// that lack one.
pub(super) fn add_vertex_data(
    scene: &mut Scene,
    buffers: &Buffers,
    triangles: &[u32],
    left_out: &mut Vec<String>,
) -> Map<String, Value> {
    let mut named = Map::new();
    named.insert("POSITION".into(), scene.add_accessor(&buffers.positions.as_flattened().into(), 3).into());
    let (mut texcoords, mut colors) = (0.., 0..);
    for attribute in &buffers.attributes {
        let next = |sets: &mut std::ops::RangeFrom<u32>, name| format!("{name}_{}", sets.next().unwrap_or(0));
        let (name, values) = match (attribute.role, &attribute.values, attribute.width) {
            (Role::Normal, Values::F32(list), 3) if !named.contains_key("NORMAL") => {
                ("NORMAL".to_owned(), Some(unit_normals(list, &buffers.positions, triangles).into()))
            }
            (Role::TexCoord, Values::F32(list), 2) => {
                let flipped = list.chunks_exact(2).flat_map(|uv| [uv[0], 1.0 - uv[1]]);
                let finite: Vec<_> = flipped.map(|x| if x.is_finite() { x } else { 0.0 }).collect();
                (next(&mut texcoords, "TEXCOORD"), Some(finite.into()))
            }
            (Role::Color, _, 3 | 4) => (next(&mut colors, "COLOR"), Some(linear_colors(attribute))),
            _ => (own_name(&attribute.name), own_values(attribute, &mut scene.warnings)),
        };
        let Some(values) = values.filter(|_| !named.contains_key(&name)) else {
            left_out.push(format!("the attribute {:?}", attribute.name));
            continue;
        };
        let number = scene.add_accessor(&values, attribute.width);
        named.insert(name, number.into());
    }
    named
}

/// glTF allows no other length than 1. A normal that has none takes that of the triangles around its vertex.
fn unit_normals(given: &[f32], positions: &[[f32; 3]], triangles: &[u32]) -> Vec<f32> {
    let given = given.chunks_exact(3).map(Vec3::from_slice);
    let mut sums = Vec::new();
    if given.clone().any(|normal| normal.try_normalize().is_none()) {
        sums.resize(positions.len(), Vec3::ZERO);
        for triangle in triangles.as_chunks::<3>().0 {
            let [a, b, c] = triangle.map(|vertex| Vec3::from(positions[vertex as usize]));
            triangle.iter().for_each(|&vertex| sums[vertex as usize] += (b - a).cross(c - a));
        }
    }
    let unit = |(vertex, normal): (usize, Vec3)| match normal.try_normalize() {
        Some(_) if (normal.length() - 1.0).abs() < 1e-5 => normal,
        Some(unit) => unit,
        None => sums[vertex].normalize_or(Vec3::Z),
    };
    given.enumerate().map(unit).flat_map(|normal| normal.to_array()).collect()
}

/// Linear light as floats from 0 to 1. Bytes would merge the dark shades, and MeshLab misreads 16 bits.
fn linear_colors(colors: &Attribute) -> Values {
    let full = full_brightness(colors.values.value_type());
    let channel = |(at, number): (usize, f64)| {
        let share = if number.is_nan() { 0.0 } else { (number / full).clamp(0.0, 1.0) };
        if at % colors.width == 3 { share } else { to_linear(share) }
    };
    cast(ValueType::F32, Cells::of(&colors.values).numbers().enumerate().map(channel))
}

/// The name of an attribute that glTF has no meaning for.
fn own_name(name: &str) -> String {
    let letters = name
        .chars()
        .map(|letter| if letter.is_ascii_alphanumeric() { letter.to_ascii_uppercase() } else { '_' });
    ['_'].into_iter().chain(letters).collect()
}

/// Its values, if a vertex attribute can have them: up to four finite numbers, and no integers of 32 bits.
fn own_values(attribute: &Attribute, warnings: &mut Vec<Warning>) -> Option<Values> {
    let numbers = Cells::of(&attribute.values).numbers();
    if attribute.width > 4 || !numbers.clone().all(f64::is_finite) {
        return None;
    }
    if !matches!(attribute.values, Values::I32(_) | Values::U32(_)) {
        return Some(attribute.values.clone());
    }
    if numbers.clone().any(|number| f64::from(number as f32) != number) {
        warnings
            .push(Warning::rounded(format!("the integers of {:?} are rounded to floats", attribute.name)));
    }
    Some(cast(ValueType::F32, numbers))
}
