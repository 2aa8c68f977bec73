//! New normals for new triangles.

use glam::DVec3;

use crate::mesh::{Attribute, Domain, Layout, Mesh, ValueType, Values};
use crate::topology::stars::Stars;

/// The cosine of the largest angle between faces that share a normal.
const SMOOTH: f64 = 0.7;

/// Whether every face has one normal of its own, the same at all its corners.
pub(super) fn are_flat(mesh: &Mesh, normals: &Attribute) -> bool {
    let item = |corner: usize| match normals.domain {
        Domain::Vertex => mesh.faces.indices()[corner] as usize,
        _ => corner,
    };
    let at = |corner| normals.places(item(corner)).map(|place| normals.values.number(place));
    let is_flat = |face| {
        let corners = mesh.faces.corners(face);
        corners.clone().all(|corner| at(corner).eq(at(corners.start)))
    };
    normals.domain == Domain::Face || (0..mesh.faces.len()).all(is_flat)
}

/// An attribute like `old` for the triangles of `mesh`. The normal of a corner is that of its face if
/// `flat`, and otherwise the mean over the faces at its vertex that are nearly coplanar with its own.
pub(super) fn compute(mesh: &Mesh, old: &Attribute, flat: bool) -> Attribute {
    let triangles = mesh.faces.indices().as_chunks::<3>().0;
    let of_faces = triangles.iter().map(|triangle| {
        let [a, b, c] = triangle.map(|vertex| DVec3::from(mesh.positions.get(vertex as usize)));
        (b - a).cross(c - a)
    });
    let of_faces: Vec<DVec3> = of_faces.collect();
    let stars = || Stars::new(triangles, mesh.positions.len());
    let (sums, layout) = match old.domain {
        Domain::Vertex => {
            let stars = stars();
            let sum = |vertex| stars.of(vertex).iter().map(|&corner| of_faces[corner as usize / 3]).sum();
            ((0..mesh.positions.len() as u32).map(sum).collect(), Layout::Direct)
        }
        Domain::Corner if flat => {
            (of_faces, Layout::Indexed((0..3 * triangles.len() as u32).map(|corner| corner / 3).collect()))
        }
        Domain::Corner => smooth_groups(&stars(), &of_faces),
        _ => (of_faces, Layout::Direct),
    };
    let numbers = sums.iter().flat_map(|sum| (sum.normalize_or(DVec3::Z) + 0.0).to_array());
    let values = match old.values.value_type() {
        ValueType::F64 => Values::F64(numbers.collect()),
        _ => Values::F32(numbers.map(|number| number as f32).collect()),
    };
    let normals = old.with_data(values, layout);
    match (&old.layout, &normals.layout) {
        (Layout::Direct, Layout::Indexed(rows)) => {
            let places = (0..rows.len()).flat_map(|corner| normals.places(corner));
            old.with_data(normals.values.gather(places), Layout::Direct)
        }
        _ => normals,
    }
}

/// New vertex normals, but the `old` one wherever the two are far apart: clustering folds some triangles
/// over, and a vertex may have no others.
pub(super) fn unless_astray(mut new: Attribute, old: &Attribute) -> Attribute {
    let read = |normals: &Attribute, vertex| {
        let numbers = normals.places(vertex).filter_map(|at| normals.values.number(at));
        numbers.zip(DVec3::AXES).map(|(number, axis)| number * axis).sum::<DVec3>().try_normalize()
    };
    for vertex in 0..new.row_count() {
        let is_far = |old: &DVec3| read(&new, vertex).is_none_or(|new| new.dot(*old) < SMOOTH);
        if let Some(normal) = read(old, vertex).filter(is_far) {
            match &mut new.values {
                Values::F64(list) => normal.write_to_slice(&mut list[3 * vertex..]),
                Values::F32(list) => normal.as_vec3().write_to_slice(&mut list[3 * vertex..]),
                _ => unreachable!("new normals are floats"),
            }
        }
    }
    new
}

/// Sums the normals at each vertex in groups. The first faces of two groups differ by a wide angle, so a
/// vertex of any valence has few.
fn smooth_groups(stars: &Stars, of_faces: &[DVec3]) -> (Vec<DVec3>, Layout) {
    let (mut sums, mut rows) = (Vec::new(), vec![0; stars.corners.len()]);
    let mut firsts: Vec<DVec3> = Vec::new();
    for vertex in 0..stars.starts.len() as u32 - 1 {
        let base = sums.len();
        firsts.clear();
        for &corner in stars.of(vertex) {
            let normal = of_faces[corner as usize / 3];
            let direction = normal.normalize_or(DVec3::Z);
            let group = firsts.iter().position(|first| first.dot(direction) > SMOOTH).unwrap_or_else(|| {
                firsts.push(direction);
                sums.push(DVec3::ZERO);
                firsts.len() - 1
            });
            sums[base + group] += normal;
            rows[corner as usize] = (base + group) as u32;
        }
    }
    (sums, Layout::Indexed(rows))
}
