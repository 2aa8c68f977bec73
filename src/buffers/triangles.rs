//! Splits polygons into triangles, and brings those of each material together.

use std::ops::Range;

use foldhash::HashMap;

use super::Group;
use crate::mesh::{Attribute, Faces, Layout, Values};
use crate::topology::triangulate::Splitter;

/// The indices of the triangles, and one group for each material in the order of their first use.
pub(super) fn by_material(
    faces: Faces,
    positions: &[[f32; 3]],
    materials: Option<&Attribute>,
) -> (Vec<u32>, Vec<Group>) {
    let materials = faces_of_materials(materials, faces.len());
    let group = |name: Option<&str>, range| Group { material: name.map(str::to_owned), range };
    if faces.as_triangles().is_some() && materials.iter().all(|(_, runs)| runs.len() == 1) {
        let groups = materials.iter().map(|(name, runs)| group(*name, 3 * runs[0].start..3 * runs[0].end));
        return (faces.into_indices(), groups.collect());
    }
    let mut triangles: Vec<[u32; 3]> = Vec::with_capacity(faces.triangle_count());
    let (mut groups, mut splitter) = (Vec::new(), Splitter::default());
    for (name, runs) in materials {
        let first = triangles.len();
        for run in runs {
            match faces.as_triangles() {
                Some(all) => triangles.extend_from_slice(&all[run]),
                None => run.for_each(|face| split(faces.get(face), positions, &mut splitter, &mut triangles)),
            }
        }
        if triangles.len() > first {
            groups.push(group(name, 3 * first..3 * triangles.len()));
        }
    }
    (triangles.into_flattened(), groups)
}

/// Each material's name, with the runs of faces that have it.
fn faces_of_materials(label: Option<&Attribute>, faces: usize) -> Vec<(Option<&str>, Vec<Range<usize>>)> {
    let (mut materials, mut numbers, mut first) = (Vec::new(), HashMap::default(), 0);
    let mut add = |name, length| {
        let number = *numbers.entry(name).or_insert(materials.len());
        if number == materials.len() {
            materials.push((name, Vec::new()));
        }
        materials[number].1.push(first..first + length);
        first += length;
    };
    match label.map(|label| (&label.values, &label.layout)) {
        Some((Values::Text(table), layout)) => {
            let name = |row: usize| table.get(row).map(String::as_str).filter(|name| !name.is_empty());
            match layout {
                Layout::Indexed(rows) => {
                    rows.chunk_by(|a, b| a == b).for_each(|run| add(name(run[0] as usize), run.len()))
                }
                _ => (0..faces).for_each(|face| add(name(face), 1)),
            }
        }
        _ if faces > 0 => add(None, faces),
        _ => {}
    }
    materials
}

#[inline]
fn split(polygon: &[u32], positions: &[[f32; 3]], splitter: &mut Splitter, triangles: &mut Vec<[u32; 3]>) {
    match *polygon {
        [a, b, c] => triangles.push([a, b, c]),
        [a, b, c, d] if halves_agree([a, b, c, d].map(|vertex| positions[vertex as usize])) => {
            triangles.extend([[a, b, c], [a, c, d]])
        }
        _ => {
            let places =
                splitter.split(polygon.iter().map(|&vertex| positions[vertex as usize].map(f64::from)));
            triangles.extend(places.iter().map(|places| places.map(|place| polygon[place as usize])));
        }
    }
}

/// Whether the two triangles beside the diagonal from `a` to `c` face the same way, so that they cover
/// the quad. Nearly all quads pass, at a fraction of what the general method costs.
#[inline]
fn halves_agree([a, b, c, d]: [[f32; 3]; 4]) -> bool {
    let from_a = |p: [f32; 3]| [p[0] - a[0], p[1] - a[1], p[2] - a[2]];
    let cross = |p: [f32; 3], q: [f32; 3]| {
        [p[1] * q[2] - p[2] * q[1], p[2] * q[0] - p[0] * q[2], p[0] * q[1] - p[1] * q[0]]
    };
    let (left, right) = (cross(from_a(b), from_a(c)), cross(from_a(c), from_a(d)));
    left[0] * right[0] + left[1] * right[1] + left[2] * right[2] > 0.0
}
