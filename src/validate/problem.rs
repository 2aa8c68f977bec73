//! The kinds of problem, and their places.

/// All occurrences of one kind of problem.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// What is wrong.
    pub kind: ProblemKind,
    /// How often. Never 0.
    pub count: usize,
    /// Where, in rising order. There is one site for each occurrence, except that crossings are counted by
    /// triangles and listed by faces, and that not all are listed if there are tens of thousands.
    pub sites: Vec<Site>,
}

/// A place in a mesh. Vertices and faces are numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Site {
    /// A vertex.
    Vertex(u32),
    /// The edge between two vertices, the lower first.
    Edge([u32; 2]),
    /// A face.
    Face(u32),
    /// Two faces, the lower first.
    FacePair([u32; 2]),
}

/// Something that can be wrong with a mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProblemKind {
    /// Edges with more than two faces.
    NonmanifoldEdges,
    /// Vertices whose faces fall into groups that share no edge there.
    NonmanifoldVertices,
    /// Surfaces with one side, each given by one of its misoriented edges.
    NonorientableSurfaces,
    /// Edges with two faces that run along it in the same direction.
    MisorientedEdges,
    /// Edges with one face.
    BoundaryEdges,
    /// Faces with the cycle of vertices of an earlier face, in either direction.
    DuplicateFaces,
    /// Pairs of triangles with a common point beyond the corners or edge that they share.
    SelfIntersections,
    /// Faces that repeat a vertex or have under three corners.
    DegenerateFaces,
    /// Faces with three or more different vertices, all exactly on one line.
    ZeroAreaFaces,
    /// Components of negative volume that are no cavities, each given by its lowest vertex.
    InsideOutComponents,
    /// Vertices with a coordinate that is infinite or not a number.
    NonfiniteVertices,
    /// Vertices at exactly the point of an earlier one.
    CoincidentVertices,
    /// Vertices that no face uses.
    UnreferencedVertices,
    /// Components of positive volume that lie wholly within the material of another, each given by its
    /// lowest vertex.
    OutwardCavities,
}

impl ProblemKind {
    /// The kind's name in JSON, such as `boundary_edges`.
    pub fn name(self) -> &'static str {
        match self {
            Self::NonmanifoldEdges => "nonmanifold_edges",
            Self::NonmanifoldVertices => "nonmanifold_vertices",
            Self::NonorientableSurfaces => "nonorientable_surfaces",
            Self::MisorientedEdges => "misoriented_edges",
            Self::BoundaryEdges => "boundary_edges",
            Self::SelfIntersections => "self_intersections",
            Self::DuplicateFaces => "duplicate_faces",
            Self::DegenerateFaces => "degenerate_faces",
            Self::ZeroAreaFaces => "zero_area_faces",
            Self::InsideOutComponents => "inside_out_components",
            Self::NonfiniteVertices => "nonfinite_vertices",
            Self::CoincidentVertices => "coincident_vertices",
            Self::UnreferencedVertices => "unreferenced_vertices",
            Self::OutwardCavities => "outward_cavities",
        }
    }

    /// Whether a mesh with this problem is no [solid](super::Validation::solid).
    pub fn spoils_a_solid(self) -> bool {
        use ProblemKind::*;
        // A vertex that is not finite matters only if a face uses it, and then there is no volume.
        !matches!(
            self,
            SelfIntersections | ZeroAreaFaces | NonfiniteVertices | CoincidentVertices | UnreferencedVertices
        )
    }

    /// One line on what the problem means to a user.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::NonmanifoldEdges => {
                "More than two faces meet at an edge, so inside and outside are ambiguous there."
            }
            Self::NonmanifoldVertices => "Separate sheets of surface touch at a single vertex.",
            Self::NonorientableSurfaces => {
                "A surface has only one side, so no flipping of faces can orient it."
            }
            Self::MisorientedEdges => {
                "Two neighbouring faces disagree on which side is outside: one is flipped."
            }
            Self::BoundaryEdges => {
                "An edge has only one face: the surface has a hole, a rim or an open seam."
            }
            Self::SelfIntersections => {
                "Two faces cross, overlap or touch away from the corners that they share."
            }
            Self::DuplicateFaces => "A face repeats an earlier one, facing the same way or the other.",
            Self::DegenerateFaces => "A face uses a vertex twice, or has fewer than three corners.",
            Self::ZeroAreaFaces => "The corners of a face lie on one line, so it has no normal.",
            Self::InsideOutComponents => {
                "A closed surface faces inwards and is no cavity: its volume is negative."
            }
            Self::NonfiniteVertices => "A coordinate is infinite or not a number.",
            Self::CoincidentVertices => {
                "A vertex lies exactly on an earlier one, as along a seam that is not welded."
            }
            Self::UnreferencedVertices => "No face uses a vertex.",
            Self::OutwardCavities => {
                "A closed surface lies inside another and faces outwards, where a cavity would face inwards."
            }
        }
    }
}
