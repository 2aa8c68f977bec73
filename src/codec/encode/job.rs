//! What is decided once for a whole mesh, before its chunks are coded.

use super::attributes::Kept;
use crate::codec::header::description::Description;
use crate::codec::header::lattice::Placed;
use crate::codec::partition::Partition;
use crate::codec::streams::preview::Tracks;
use crate::mesh::Mesh;
use crate::options::ProgressiveOptions;

/// What all chunks are made from.
pub(super) struct Job<'a> {
    pub mesh: &'a Mesh,
    pub placed: &'a Placed<'a>,
    pub kept: &'a [Kept<'a>],
    pub description: &'a Description,
    pub partition: Option<&'a Partition>,
    pub progressive: &'a ProgressiveOptions,
    pub tracks: &'a Tracks,
    /// Whether attributes and polygons take the bulk method.
    pub is_bulk: bool,
    /// Whether each chunk must say which vertices of the mesh it has.
    pub lists_vertices: bool,
}
