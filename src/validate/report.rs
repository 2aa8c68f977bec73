//! What [`validate`](super::validate) returns, and how its totals follow from the components.

use super::geometry::Measures;
use super::{Problem, ProblemKind};
use crate::mesh::{Mesh, NONE};
use crate::topology::census::Census;

/// The census of a mesh, and its problems.
///
/// An edge from a vertex to itself is no edge, and a face with fewer than three other edges takes no part
/// in the topology.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Validation {
    /// All vertices, used or not.
    pub vertices: usize,
    /// All faces.
    pub faces: usize,
    /// The triangles that the faces split into.
    pub triangles: usize,
    /// The sets of faces that are joined through vertices, in the order of their lowest vertices.
    pub components: Vec<Component>,
    /// The connected sets of boundary edges. Two holes that touch at a vertex count as one.
    pub boundary_loops: usize,
    /// Used vertices, minus edges, plus faces.
    pub euler_characteristic: i64,
    /// The number of handles of all components, if the mesh is a manifold and orientable.
    pub genus: Option<usize>,
    /// Whether no edge and no vertex is non-manifold. Borders are allowed.
    pub manifold: bool,
    /// Whether flipping faces could make the mesh oriented.
    pub orientable: bool,
    /// Whether, on every edge with two faces, they run in opposite directions.
    pub oriented: bool,
    /// Whether there are faces, and no boundary edges.
    pub closed: bool,
    /// Whether this bounds a solid: it is a closed and oriented manifold with a volume above zero, every
    /// component faces the right way, and no face is degenerate or a duplicate. Faces may cross.
    pub solid: bool,
    /// The width of the widest crack, if [cracks](super::ValidateOptions::cracks) were looked for and all
    /// boundary edges are cracks of the size of rounding. It is 0 for seams that only lack welding.
    pub crack_width: Option<f64>,
    /// Whether this is a simple triangle mesh: it passes all [`StmTests`] and has no handles.
    pub stm: bool,
    /// The tests behind `stm`.
    pub stm_tests: StmTests,
    /// The area of all components.
    pub area: f64,
    /// The volume of all components, if there are any and each has one.
    pub volume: Option<f64>,
    /// The pairs of triangles that cross, if they were looked for.
    pub self_intersections: Option<usize>,
    /// The kinds of problem that were found, in the order of [`ProblemKind`].
    pub problems: Vec<Problem>,
}

/// The census of one set of faces that are joined through vertices.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Component {
    /// Its lowest vertex.
    pub first_vertex: u32,
    /// Its vertices.
    pub vertices: usize,
    /// Its edges.
    pub edges: usize,
    /// Its faces.
    pub faces: usize,
    /// Its edges that have one face.
    pub boundary_edges: usize,
    /// The connected sets of those.
    pub boundary_loops: usize,
    /// Whether none of its edges and vertices is non-manifold.
    pub manifold: bool,
    /// Whether flipping faces could orient it.
    pub orientable: bool,
    /// The area of those of its faces whose coordinates are finite.
    pub area: f64,
    /// The volume that it encloses, negative if it faces inwards. It has one if its coordinates are finite
    /// and on every edge as many faces run one way as the other.
    pub volume: Option<f64>,
}

/// The five tests for a simple triangle mesh in Rossignac's tutorial on 3D compression. Polygons are
/// tested as they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StmTests {
    /// Each side of a face coincides with exactly one side of another. A degenerate face fails this.
    pub edges_paired: bool,
    /// No two faces share all their edges, which for triangles is to share more than one.
    pub faces_distinct: bool,
    /// There are faces, and each can be reached from any other across edges.
    pub edge_connected: bool,
    /// Flipping faces could make all neighbours agree.
    pub orientable: bool,
    /// The faces around each vertex are joined across edges.
    pub vertices_manifold: bool,
}

impl Component {
    /// Vertices, minus edges, plus faces.
    pub fn euler_characteristic(&self) -> i64 {
        self.vertices as i64 - self.edges as i64 + self.faces as i64
    }

    /// The number of handles, if it is a manifold and orientable.
    pub fn genus(&self) -> Option<usize> {
        let twice = 2 - self.euler_characteristic() - self.boundary_loops as i64;
        (self.manifold && self.orientable).then_some(twice as usize / 2)
    }
}

pub(super) fn components(census: &Census, measures: &Measures) -> Vec<Component> {
    // Until the end `edges` counts every edge twice, as the corners do for an edge with two faces.
    let whole = census.components.iter().zip(&measures.sums).map(|(&first_vertex, sums)| Component {
        first_vertex,
        edges: sums.corners,
        faces: sums.faces,
        manifold: true,
        orientable: true,
        area: sums.area,
        volume: Some(sums.volume).filter(|volume| volume.is_finite()),
        ..Component::default()
    });
    let mut components: Vec<Component> = whole.collect();
    for run in census.component_of.chunk_by(|a, b| a == b).filter(|run| run[0] != NONE) {
        components[run[0] as usize].vertices += run.len();
    }
    let at = |vertex: u32| census.component_of[vertex as usize] as usize;
    for &[vertex, _] in &census.boundary_edges {
        let component = &mut components[at(vertex)];
        component.boundary_edges += 1;
        component.edges += 1;
        component.volume = None;
    }
    for edge in &census.nonmanifold_edges {
        let component = &mut components[at(edge.ends[0])];
        component.edges -= edge.faces as usize - 2;
        component.manifold = false;
        component.volume = component.volume.filter(|_| edge.balanced);
    }
    census.boundary_loops.iter().for_each(|&vertex| components[at(vertex)].boundary_loops += 1);
    census.nonmanifold_vertices.iter().for_each(|&vertex| components[at(vertex)].manifold = false);
    census.misoriented_edges.iter().for_each(|&[vertex, _]| components[at(vertex)].volume = None);
    census.twists.iter().for_each(|&[vertex, _]| components[at(vertex)].orientable = false);
    components.iter_mut().for_each(|component| component.edges /= 2);
    components
}

impl Validation {
    pub(super) fn new(
        mesh: &Mesh,
        census: &Census,
        components: Vec<Component>,
        problems: Vec<Problem>,
        searched_crossings: bool,
    ) -> Self {
        let closed = !components.is_empty() && census.boundary_edges.is_empty();
        let stm_tests = StmTests {
            edges_paired: census.boundary_edges.is_empty()
                && census.nonmanifold_edges.is_empty()
                && count(&problems, ProblemKind::DegenerateFaces) == 0,
            faces_distinct: census.duplicate_faces.is_empty(),
            edge_connected: census.edge_connected,
            orientable: census.twists.is_empty(),
            vertices_manifold: census.nonmanifold_vertices.is_empty(),
        };
        let genus = components.iter().map(Component::genus).sum();
        let mut found = Self {
            vertices: mesh.positions.len(),
            faces: mesh.faces.len(),
            triangles: mesh.faces.triangle_count(),
            boundary_loops: census.boundary_loops.len(),
            euler_characteristic: components.iter().map(Component::euler_characteristic).sum(),
            genus,
            manifold: census.nonmanifold_edges.is_empty() && stm_tests.vertices_manifold,
            orientable: stm_tests.orientable,
            oriented: census.misoriented_edges.is_empty(),
            closed,
            solid: false,
            crack_width: None,
            // There is a genus only if the last two tests pass.
            stm: stm_tests.edges_paired
                && stm_tests.faces_distinct
                && stm_tests.edge_connected
                && genus == Some(0),
            stm_tests,
            area: components.iter().fold(0.0, |area, component| area + component.area),
            volume: components
                .iter()
                .map(|component| component.volume)
                .sum::<Option<f64>>()
                .filter(|_| closed),
            self_intersections: searched_crossings.then(|| count(&problems, ProblemKind::SelfIntersections)),
            components,
            problems,
        };
        found.solid = found.closed
            && found.problems.iter().all(|problem| !problem.kind.spoils_a_solid())
            && found.volume.is_some_and(|volume| volume > rounding_volume(found.area));
        found
    }

    /// How often one kind of problem was found.
    pub fn count(&self, kind: ProblemKind) -> usize {
        count(&self.problems, kind)
    }
}

/// Rounding gives a surface of this area that is folded flat a volume of either sign up to this.
pub(super) fn rounding_volume(area: f64) -> f64 {
    1e-12 * area * area.sqrt()
}

fn count(problems: &[Problem], kind: ProblemKind) -> usize {
    problems.iter().find(|problem| problem.kind == kind).map_or(0, |problem| problem.count)
}
