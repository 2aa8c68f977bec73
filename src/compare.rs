//! How far two meshes lie from each other.

use crate::error::{Error, Result};
use crate::measure::surface::{Surface, check_measurable};
use crate::measure::{hausdorff, samples};
use crate::mesh::Mesh;
use crate::parallel;
use crate::validate::{ValidateOptions, validate};

/// How many times the true distance [`Comparison::max`] may be.
pub(crate) const COMPARE_MARGIN: f64 = 1.01;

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
}

/// Measures the distance between two meshes in both directions, and compares their topology.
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
    Ok(Comparison {
        rms: if max.upper == 0.0 { 0.0 } else { rms() },
        max: max.upper,
        max_found: max.lower,
        diagonal: first.positions.bounds().diagonal(),
        same_topology,
    })
}

/// A surface with its distance from another, as [`Paint::Heat`](crate::Paint::Heat) draws it.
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
