//! What a caller chooses when simplifying, and what comes back.

use std::fmt;

use crate::error::{Error, Result};
use crate::mesh::Mesh;
use crate::options::Distance;

/// A way to remove triangles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Edge collapses in order of error. Keeps the topology, seams and material borders.
    #[default]
    Collapse,
    /// The vertex clustering of Rossignac and Borrel. Far faster and takes any soup, but may close holes
    /// and merge parts.
    Cluster,
}

/// How [`Method::Collapse`] ranks edges and places vertices.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Estimator {
    /// The sum of squared distances to a vertex's planes, which also gives the best place for it. A last
    /// pass fits the vertices to the original surface.
    #[default]
    Quadric,
    /// The largest distance to a vertex's planes, after Ronfard and Rossignac. No vertex moves.
    Planes,
}

/// Which point stands for a cell of [`Method::Cluster`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Representative {
    /// The point of the cell that is nearest to the planes of its triangles.
    #[default]
    Quadric,
    /// The vertex nearest to the cell's mean, which is weighted towards sharp corners and large faces.
    Vertex,
}

/// Where simplification stops.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Target {
    /// At most this share of the triangles, above 0 and up to 1.
    Ratio(f64),
    /// At most this many triangles.
    Triangles(usize),
    /// Few triangles, but neither surface further than this from the other.
    Error(Distance),
    /// This many cubic cells along the longest side of the bounding box, up to [`Target::MAX_GRID`].
    /// Only for [`Method::Cluster`].
    Grid(u32),
}

impl Target {
    /// The most cells along one side.
    pub const MAX_GRID: u32 = 1 << 20;
}

/// The choices of simplification. Start from the default and set what differs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SimplifyOptions {
    /// The algorithm.
    pub method: Method,
    /// Where to stop. The default is half of the triangles.
    pub target: Target,
    /// Used by [`Method::Collapse`].
    pub estimator: Estimator,
    /// Used by [`Method::Cluster`].
    pub representative: Representative,
    /// Leave every border edge exactly in place, so that tiles still meet.
    pub lock_border: bool,
    /// With [`Method::Cluster`], keep triangles that shrink to an edge or a point, in the elements `line`
    /// and `point`.
    pub keep_thin: bool,
    /// Give positions in single precision and count their rounding in the error, as an STL needs.
    pub single_precision: bool,
    /// Whether to measure [`Simplified::error`]. On by default, and always for [`Target::Error`].
    pub measure_error: bool,
}

impl Default for SimplifyOptions {
    fn default() -> Self {
        Self {
            method: Method::default(),
            target: Target::Ratio(0.5),
            estimator: Estimator::default(),
            representative: Representative::default(),
            lock_border: false,
            keep_thin: false,
            single_precision: false,
            measure_error: true,
        }
    }
}

/// A [`Target`] in the terms of one mesh.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    Triangles(usize),
    Error(f64),
    Grid(u32),
}

impl SimplifyOptions {
    pub(super) fn goal(&self, mesh: &Mesh) -> Result<Goal> {
        let refuse = |cause: &str| Err(Error::invalid(cause));
        match self.target {
            Target::Ratio(ratio) if ratio > 0.0 && ratio <= 1.0 => {
                // The factor keeps 0.29 of 100 triangles from being 28.
                let share = ratio * mesh.faces.triangle_count() as f64 * (1.0 + 4.0 * f64::EPSILON);
                Ok(Goal::Triangles((share as usize).max(1)))
            }
            Target::Ratio(_) => refuse("a ratio must be above 0 and at most 1"),
            Target::Triangles(0) => refuse("a budget must be at least 1 triangle"),
            Target::Triangles(count) => Ok(Goal::Triangles(count)),
            Target::Error(distance) if (0.0..f64::INFINITY).contains(&distance.in_units(1.0)) => {
                Ok(Goal::Error(distance.in_units(mesh.positions.bounds().diagonal())))
            }
            Target::Error(_) => refuse("an error must be a finite distance, and not negative"),
            Target::Grid(_) if self.method != Method::Cluster => refuse("only clustering uses a grid"),
            Target::Grid(cells @ 1..=Target::MAX_GRID) => Ok(Goal::Grid(cells)),
            Target::Grid(_) => refuse(&format!("a grid has 1 to {} cells along a side", Target::MAX_GRID)),
        }
    }
}

/// A simplified mesh, and how good it is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Simplified {
    /// The mesh. All its faces are triangles, in an order that suits a GPU's vertex cache.
    pub mesh: Mesh,
    /// A proven bound on the distance between it and the original, in both directions and in model units.
    /// It is at most an eighth above the true distance, with the exceptions of
    /// [`Comparison::max_found`](crate::Comparison::max_found).
    pub error: Option<f64>,
    /// The cells along the longest side, if the mesh was clustered on a uniform grid of that size.
    pub grid: Option<u32>,
    /// Why the target was missed, if it was. The mesh is then the nearest to it that was found.
    pub shortfall: Option<Shortfall>,
}

/// What kept simplification from its target. It prints as a clause that says so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shortfall {
    /// Components, holes and handles each need some triangles, and no face may flip.
    Topology,
    /// Seams and material borders hold the remaining vertices.
    Seams,
    /// Non-manifold edges and faces of opposite winding hold them.
    NonManifold,
    /// [`SimplifyOptions::lock_border`] holds them.
    LockedBorder,
    /// Every grid that leaves a triangle leaves too many.
    Grid,
    /// Rounding to single precision, or splitting polygons so that they stay a manifold, alone exceeds the
    /// allowed error.
    Precision,
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Topology => "a further collapse would remove a part, hole or handle, or flip a face",
            Self::Seams => "seams and material borders hold the remaining vertices",
            Self::NonManifold => {
                "non-manifold edges and faces of opposite winding hold the remaining vertices"
            }
            Self::LockedBorder => "the locked border holds the remaining vertices",
            Self::Grid => "a coarser grid leaves no triangle at all",
            Self::Precision => {
                "rounding the positions or splitting the polygons alone moves the surface further"
            }
        })
    }
}
