//! The kinds of change that a repair makes, and their places.

use crate::validate::Site;

/// All changes of one kind.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// What was done.
    pub kind: ChangeKind,
    /// How often. Never 0.
    pub count: usize,
    /// Where: faces of the input if the kind [is a removal](ChangeKind::is_removal), and otherwise vertices or
    /// faces of the result.
    pub sites: Vec<Site>,
}

/// Something that [`repair`](super::repair) does, in the order in which it is tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChangeKind {
    /// Vertices that were merged into another across a crack.
    WeldedVertices,
    /// Vertices at which a face was split, because they lay on its open edge.
    ClosedTJunctions,
    /// Faces that repeated a vertex, had one that is not finite, or lay flat along an open edge.
    RemovedDegenerateFaces,
    /// Faces that repeated another.
    RemovedDuplicateFaces,
    /// Faces between two solids that touch.
    RemovedWallFaces,
    /// Faces that can bound nothing: flat sheets and fins, and those at the twist of a one-sided surface.
    RemovedStrayFaces,
    /// Faces that were turned to agree with their neighbours.
    FlippedFaces,
    /// Copies of vertices, which part the surface where it was no manifold.
    CopiedVertices,
    /// Holes that got a patch.
    FilledHoles,
    /// Closed surfaces that were turned outwards, or inwards as cavities.
    TurnedShells,
    /// Vertices that were moved off another, with which a reader of STL would weld them.
    SeparatedVertices,
}

impl ChangeKind {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::WeldedVertices,
        Self::ClosedTJunctions,
        Self::RemovedDegenerateFaces,
        Self::RemovedDuplicateFaces,
        Self::RemovedWallFaces,
        Self::RemovedStrayFaces,
        Self::FlippedFaces,
        Self::CopiedVertices,
        Self::FilledHoles,
        Self::TurnedShells,
        Self::SeparatedVertices,
    ];

    /// The kind's name in JSON, such as `filled_holes`.
    pub fn name(self) -> &'static str {
        match self {
            Self::WeldedVertices => "welded_vertices",
            Self::ClosedTJunctions => "closed_t_junctions",
            Self::RemovedDegenerateFaces => "removed_degenerate_faces",
            Self::RemovedDuplicateFaces => "removed_duplicate_faces",
            Self::RemovedWallFaces => "removed_wall_faces",
            Self::RemovedStrayFaces => "removed_stray_faces",
            Self::FlippedFaces => "flipped_faces",
            Self::CopiedVertices => "copied_vertices",
            Self::FilledHoles => "filled_holes",
            Self::TurnedShells => "turned_shells",
            Self::SeparatedVertices => "separated_vertices",
        }
    }

    /// Whether it takes faces away, so that its places are only found in the input.
    pub fn is_removal(self) -> bool {
        use ChangeKind::*;
        matches!(self, RemovedDegenerateFaces | RemovedDuplicateFaces | RemovedWallFaces | RemovedStrayFaces)
    }
}
