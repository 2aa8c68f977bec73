//! How far two meshes lie from each other.

mod looks;

pub use looks::Agreement;

use crate::error::{Error, Result};
use crate::measure::hausdorff::{self, COMPARE_MARGIN};
use crate::measure::samples;
use crate::measure::surface::{Surface, check_measurable};
use crate::mesh::{Mesh, Role};
use crate::parallel;
use crate::validate::{ValidateOptions, validate};

/// What [`compare`] finds. Distances are in model units.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The root of the mean squared distance over both surfaces, sampled evenly by area.
    pub rms: f64,
    /// A proven bound on the Hausdorff distance: no point of either mesh is further from the other.
    pub max: f64,
    /// The distance of the furthest point that was found. `max` is within 1% of it, unless it is under a
    /// billionth of the diagonal or the meshes consist of vast numbers of slivers that cross each other.
    pub max_found: f64,
    /// The diagonal of the first mesh's bounding box.
    pub diagonal: f64,
    /// Whether the meshes agree in their components, boundary loops and Euler characteristic (so in
    /// their genus), and in being closed, manifold and orientable.
    pub same_topology: bool,
    /// Whether faces look the same way as those of the other mesh at their place.
    pub orientation: Agreement,
    /// Whether colours agree, to less than a level of a byte.
    pub colors: Agreement,
    /// Whether normals agree, to a degree.
    pub normals: Agreement,
    /// Whether texture coordinates agree, to a thousandth.
    pub texcoords: Agreement,
}

/// Measures the distance between two meshes in both directions, and compares their topology, orientation,
/// colours, normals and texture coordinates.
///
/// A mesh stands for the points of its faces, lines and point elements, or for its vertices if it has
/// none of those.
///
/// ```
/// use meshz::Mesh;
///
/// let at = |z: f32| Mesh::new(vec![[0.0, 0.0, z], [1.0, 0.0, z], [0.0, 1.0, z]], vec![[0, 1, 2]]);
/// let found = meshz::compare(&at(0.0), &at(0.5))?;
/// assert!((found.rms - 0.5).abs() < 1e-9 && (0.5..0.51).contains(&found.max));
/// assert!(found.same_topology);
/// # Ok::<(), meshz::Error>(())
/// ```
///
/// # Errors
/// A mesh is refused if it fails [`Mesh::check`], has no vertex, or has a coordinate that is not finite or
/// is beyond 1e30. The message says which of the two it is.
pub fn compare(first: &Mesh, second: &Mesh) -> Result<Comparison> {
    check_both(first, second)?;
    let topology = |mesh| {
        validate(mesh, &ValidateOptions::default()).map(|found| {
            let counts = (found.components.len(), found.boundary_loops, found.euler_characteristic);
            (counts, found.closed, found.manifold, found.orientable)
        })
    };
    let same_topology = topology(first)? == topology(second)?;
    let (a, b) = parallel::join(|| Surface::of(first), || Surface::of(second));
    let max = hausdorff::bound(&a, &b, COMPARE_MARGIN);
    let rms = || (0.5 * (samples::mean_square(&a, &b) + samples::mean_square(&b, &a))).sqrt();
    let sides = [looks::Side::new(first, &a), looks::Side::new(second, &b)];
    let [orientation, colors, normals, texcoords] =
        [None, Some(Role::Color), Some(Role::Normal), Some(Role::TexCoord)]
            .map(|role| looks::agreement(&sides[0], &sides[1], role));
    Ok(Comparison {
        rms: if max.upper == 0.0 { 0.0 } else { rms() },
        max: max.upper,
        max_found: max.lower,
        diagonal: first.positions.bounds().diagonal(),
        same_topology,
        orientation,
        colors,
        normals,
        texcoords,
    })
}

/// A surface with its distance from another, ready to be drawn as a heat map.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DistanceMap {
    /// The plain geometry, with large triangles cut up so that what happens inside them shows.
    pub mesh: Mesh,
    /// The distance of each of its vertices.
    pub distances: Vec<f64>,
}

/// Maps how far each part of `from` lies from `to`.
///
/// # Errors
/// As for [`compare`].
pub fn distance_map(from: &Mesh, to: &Mesh) -> Result<DistanceMap> {
    check_both(from, to)?;
    let mesh = samples::refined(from);
    let point = |vertex| mesh.positions.get(vertex).into();
    let (mut distances, _) = samples::squared_distances(mesh.positions.len(), point, &Surface::of(to));
    distances.iter_mut().for_each(|distance| *distance = distance.sqrt());
    Ok(DistanceMap { mesh, distances })
}

fn check_both(first: &Mesh, second: &Mesh) -> Result<()> {
    [("first", first), ("second", second)].into_iter().try_for_each(|(which, mesh)| {
        check_measurable(mesh).map_err(|error| Error::new(error.kind(), format!("{which} mesh: {error}")))
    })
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;
    use crate::measure::bvh::closest_on_triangle;
    use crate::testing::shapes::{self, Random};
    use crate::topology::triangulate::triangles_of;

    /// The unit square in quads.
    fn flat(columns: u32, rows: u32, z: f32) -> Mesh {
        let mut mesh = shapes::quads(columns, rows, [false; 2], |u, v| [u, v, z]);
        let [width, height, _] = mesh.positions.bounds().max;
        mesh.positions =
            mesh.positions.iter().map(|[x, y, z]| [x / width, y / height, z]).collect::<Vec<_>>().into();
        mesh
    }

    /// The largest distance from a lattice on each triangle of `from` to `to`, by a full search.
    fn sampled(from: &Mesh, to: &Mesh) -> f64 {
        let corners = |mesh: &Mesh| -> Vec<[DVec3; 3]> {
            triangles_of(mesh)
                .iter()
                .map(|t| t.map(|vertex| mesh.positions.get(vertex as usize).into()))
                .collect()
        };
        let (targets, mut most) = (corners(to), 0.0f64);
        for [a, b, c] in corners(from) {
            for (u, v) in (0..=5).flat_map(|u| (0..=5 - u).map(move |v| (f64::from(u), f64::from(v)))) {
                let point = a + ((b - a) * u + (c - a) * v) / 5.0;
                let distances =
                    targets.iter().map(|&target| closest_on_triangle(point, target).distance(point));
                most = most.max(distances.fold(f64::INFINITY, f64::min));
            }
        }
        most
    }

    #[test]
    fn the_bound_holds_and_is_tight_on_any_pair() {
        let mut random = Random::new(1);
        for round in 0..40 {
            let size = |random: &mut Random| 3 + random.below(9) as u32;
            let mut any = || match round % 4 {
                0 => shapes::torus(size(&mut random), size(&mut random)),
                1 => shapes::sheet(size(&mut random), size(&mut random)),
                2 => shapes::manifold(&mut random, 30, 1, 1),
                _ => shapes::joined(&[shapes::soup(&mut random, false), shapes::sphere(0)]),
            };
            let (a, b) = (any(), any());
            let found = compare(&a, &b).unwrap();
            let sampled = sampled(&a, &b).max(sampled(&b, &a));
            assert!(
                found.max >= sampled - 1e-12 && found.rms <= found.max,
                "{round}: {found:?} against {sampled}"
            );
            assert!(found.max <= 1.0101 * found.max_found, "{round}: {found:?}");
        }
    }

    #[test]
    fn a_hole_between_all_vertices_is_found() {
        let whole = flat(2, 2, 0.0);
        let mut holed = flat(10, 10, 0.0);
        holed.faces =
            holed.faces.iter().enumerate().filter(|&(face, _)| face != 30).map(|pair| pair.1).collect();
        let found = compare(&whole, &holed).unwrap();
        let radius = 0.5 / 9.0;
        assert!(
            found.max > 0.9999 * radius && found.max < 1.011 * radius && !found.same_topology,
            "{found:?}"
        );
    }

    #[test]
    fn one_surface_in_two_triangulations_has_no_distance() {
        let found = compare(&flat(7, 30, 0.0), &flat(23, 4, 0.0)).unwrap();
        assert!(found.max < 1e-8 && found.same_topology, "{found:?}");
        let found = compare(&flat(7, 30, 0.0), &flat(23, 4, 0.25)).unwrap();
        assert!((found.rms - 0.25).abs() < 1e-9 && (found.max_found - 0.25).abs() < 1e-9, "{found:?}");
        assert_eq!(compare(&shapes::sphere(2), &shapes::sphere(2)).unwrap().max, 0.0);
    }

    #[test]
    fn points_are_measured_and_nonsense_is_refused() {
        let cloud = |points: Vec<[f32; 3]>| Mesh::new(points, Vec::<[u32; 3]>::new());
        let found = compare(&cloud(vec![[0.0; 3]]), &cloud(vec![[0.0; 3], [3.0, 4.0, 0.0]])).unwrap();
        assert!(found.max_found == 5.0 && (found.rms - 2.5).abs() < 1e-9, "{found:?}");
        let message = |mesh| compare(&flat(2, 2, 0.0), &mesh).unwrap_err().to_string();
        assert_eq!(message(cloud(vec![])), "second mesh: the mesh is empty");
        assert!(message(cloud(vec![[0.0, f32::NAN, 0.0]])).contains("vertex 0 lies at"));
    }
}
