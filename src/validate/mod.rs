//! What is wrong with a mesh, and where; and changes to which corners share a vertex.

pub(crate) mod cracks;
mod geometry;
mod nesting;
mod problem;
mod report;
mod sharing;
#[cfg(test)]
mod tests;

pub use problem::{Problem, ProblemKind, Site};
pub use report::{Component, StmTests, Validation};
pub(crate) use sharing::same_value;
pub use sharing::{Split, Welded, split_nonmanifold, weld, weld_cracks};

use crate::error::Result;
use crate::measure::intersections::crossings;
use crate::mesh::{Mesh, NONE};
use crate::parallel;
use crate::topology::census::Census;
use crate::topology::proper::ProperFaces;
use crate::topology::weld::first_at_same_point;
use geometry::Measures;

/// What [`validate`] looks for beyond its census.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ValidateOptions {
    /// Also find the triangles that cross, which takes many times as long as all the rest.
    pub intersections: bool,
    /// Also find out whether the boundary edges are only cracks: see [`Validation::crack_width`].
    pub cracks: bool,
}

/// Counts a mesh's parts and finds its problems.
///
/// Topology is that of the polygons and their vertex numbers. To join faces by position, [`weld`] first.
///
/// ```
/// use meshz::{Mesh, ProblemKind, Site, ValidateOptions};
///
/// // Two triangles that touch at vertex 0.
/// let points = vec![[0.0f32, 0., 0.], [1., 0., 0.], [1., 1., 0.], [-1., 0., 0.], [-1., -1., 0.]];
/// let bow_tie = Mesh::new(points, vec![[0, 1, 2], [0, 3, 4]]);
/// let found = meshz::validate(&bow_tie, &ValidateOptions::default())?;
/// assert!(!found.manifold);
/// assert_eq!(found.problems[0].kind, ProblemKind::NonmanifoldVertices);
/// assert_eq!(found.problems[0].sites, [Site::Vertex(0)]);
/// # Ok::<(), meshz::Error>(())
/// ```
///
/// # Errors
/// Those of [`Mesh::check`]. A mesh with problems is no error.
pub fn validate(mesh: &Mesh, options: &ValidateOptions) -> Result<Validation> {
    mesh.check()?;
    let vertices = mesh.positions.len();
    let proper = ProperFaces::new(&mesh.faces, vertices);
    let ((census, measures), (coincident, nonfinite)) = parallel::join(
        || {
            let census = Census::new(&proper.faces, vertices);
            let measures = Measures::new(&proper.faces, &mesh.positions, &census);
            (census, measures)
        },
        || (first_at_same_point(&mesh.positions), geometry::nonfinite_vertices(&mesh.positions)),
    );
    let components = report::components(&census, &measures);
    let (inside_out, outward_cavities) = nesting::facing_wrongly(mesh, &components, &census.component_of);
    let crossings = options.intersections.then(|| crossings(mesh));

    let mut problems = Vec::new();
    let mut note = |kind, sites: Vec<Site>| {
        let count = crossings.as_ref().filter(|_| kind == ProblemKind::SelfIntersections);
        let count = count.map_or(sites.len(), |(count, _)| *count);
        problems.extend((count > 0).then_some(Problem { kind, count, sites }));
    };
    let of_vertices = |list: &[u32]| list.iter().copied().map(Site::Vertex).collect();
    let of_edges = |list: &[[u32; 2]]| list.iter().copied().map(Site::Edge).collect();
    let of_faces = |list: &[u32]| list.iter().map(|&face| Site::Face(proper.origin(face))).collect();
    let repeats = (0..).zip(coincident).filter(|(vertex, first)| vertex != first);
    let pairs = crossings.iter().flat_map(|(_, pairs)| pairs);
    note(
        ProblemKind::NonmanifoldEdges,
        census.nonmanifold_edges.iter().map(|edge| Site::Edge(edge.ends)).collect(),
    );
    note(ProblemKind::NonmanifoldVertices, of_vertices(&census.nonmanifold_vertices));
    note(ProblemKind::NonorientableSurfaces, of_edges(&census.twists));
    note(ProblemKind::MisorientedEdges, of_edges(&census.misoriented_edges));
    note(ProblemKind::BoundaryEdges, of_edges(&census.boundary_edges));
    note(ProblemKind::DuplicateFaces, of_faces(&census.duplicate_faces));
    note(ProblemKind::SelfIntersections, pairs.copied().map(Site::FacePair).collect());
    note(ProblemKind::DegenerateFaces, proper.degenerate.iter().copied().map(Site::Face).collect());
    note(ProblemKind::ZeroAreaFaces, of_faces(&measures.zero_area_faces));
    note(ProblemKind::InsideOutComponents, of_vertices(&inside_out));
    note(ProblemKind::NonfiniteVertices, of_vertices(&nonfinite));
    note(ProblemKind::CoincidentVertices, repeats.map(|(vertex, _)| Site::Vertex(vertex)).collect());
    note(ProblemKind::UnreferencedVertices, of_vertices(&unreferenced(mesh, &proper, &census)));
    note(ProblemKind::OutwardCavities, of_vertices(&outward_cavities));
    let mut found = Validation::new(mesh, &census, components, problems, options.intersections);
    if options.cracks && !census.boundary_edges.is_empty() {
        let open = cracks::open_edges(&census);
        let rounding = cracks::Tolerances::new(&mesh.positions, &open).rounding;
        let joins = cracks::join(&mesh.positions, open, rounding);
        found.crack_width = joins.open.is_empty().then_some(joins.furthest);
    }
    Ok(found)
}

fn unreferenced(mesh: &Mesh, proper: &ProperFaces<'_>, census: &Census) -> Vec<u32> {
    let mut in_degenerate = vec![false; mesh.positions.len()];
    for &vertex in proper.degenerate.iter().flat_map(|&face| mesh.faces.get(face as usize)) {
        in_degenerate[vertex as usize] = true;
    }
    let outside = (0..).zip(&census.component_of).filter(|&(_, &component)| component == NONE);
    outside.map(|(vertex, _)| vertex).filter(|&vertex| !in_degenerate[vertex as usize]).collect()
}
