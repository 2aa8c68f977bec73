//! Fewer triangles for nearly the same surface.
//!
//! `collapse` and `cluster` each make a `draft`: new triangles, with the places in the original that their
//! data comes from. The draft becomes a mesh, and the `judge` measures it against the original.

mod carry;
mod cluster;
mod collapse;
mod draft;
mod judge;
mod normals;
mod options;
mod planes;
#[cfg(test)]
mod tests;
mod triangulation;
mod wedges;

pub use options::{Estimator, Method, Representative, Shortfall, Simplified, SimplifyOptions, Target};

use crate::error::{Error, Result};
use crate::measure::surface::check_measurable;
use crate::mesh::Mesh;
use judge::Judge;
use options::Goal;

/// Makes a mesh of fewer triangles, and measures how far it lies from the original.
///
/// Attributes and metadata are carried over. Unused vertices and faces that repeat a vertex are not.
///
/// ```
/// use meshz::{Mesh, SimplifyOptions, Target};
///
/// // A square of four triangles around its centre.
/// let points = vec![[0.0f32, 0.0, 0.0], [2.0, 0.0, 0.0], [2.0, 2.0, 0.0], [0.0, 2.0, 0.0], [1.0, 1.0, 0.0]];
/// let square = Mesh::new(points, vec![[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]]);
/// let mut options = SimplifyOptions::default();
/// options.target = Target::Triangles(2);
/// let result = meshz::simplify(&square, &options)?;
/// assert_eq!((result.mesh.faces.len(), result.shortfall), (2, None));
/// assert!(result.error.is_some_and(|error| error < 1e-6));
/// # Ok::<(), meshz::Error>(())
/// ```
///
/// # Errors
/// A target out of range is refused, and so is a mesh that fails [`Mesh::check`], has no triangle, or has
/// a coordinate that is not finite or is beyond 1e30. A target that cannot be reached is no error: see
/// [`Simplified::shortfall`].
pub fn simplify(mesh: &Mesh, options: &SimplifyOptions) -> Result<Simplified> {
    Ok(simplify_lods(mesh, options, 1)?.remove(0))
}

/// Makes `count` levels of detail in one run, coarsest first. The last meets the target, and each has about
/// twice the triangles of the one before. Every error is measured against the original.
///
/// # Errors
/// As for [`simplify`], and if `count` is not from 1 to 32.
pub fn simplify_lods(mesh: &Mesh, options: &SimplifyOptions, count: usize) -> Result<Vec<Simplified>> {
    if !(1..=32).contains(&count) {
        return Err(Error::invalid("a chain has 1 to 32 levels"));
    }
    check_measurable(mesh)?;
    let goal = options.goal(mesh)?;
    let has_three_vertices = |face: &[u32]| {
        let mut others = face.iter().filter(|&&vertex| vertex != face[0]);
        others.next().is_some_and(|second| others.any(|third| third != second))
    };
    if !mesh.faces.iter().any(has_three_vertices) {
        return Err(Error::invalid("the mesh has no triangles to simplify"));
    }
    let judge = Judge::new(mesh);
    let mut levels = match options.method {
        Method::Collapse => collapse::levels(mesh, options, goal, count, &judge),
        Method::Cluster => cluster::levels(mesh, options, goal, count, &judge),
    };
    if let Goal::Error(allowed) = goal {
        let finest = &mut levels[0];
        let measured = judge.error(&finest.mesh);
        if measured > allowed && !judge.accepts(&finest.mesh, allowed) {
            (finest.error, finest.shortfall) = (Some(measured), Some(Shortfall::Precision));
        } else {
            finest.error = Some(measured.min(allowed));
        }
    }
    for level in levels.iter_mut().filter(|level| options.measure_error && level.error.is_none()) {
        level.error = Some(judge.error(&level.mesh));
    }
    levels.reverse();
    Ok(levels)
}
