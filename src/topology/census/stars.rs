//! Gathers the star of every vertex: the faces around it.

use crate::mesh::Faces;
use crate::parallel;
use crate::topology::buckets::Buckets;

/// The stars of this many vertices are gathered at once. They fit in the second-level cache.
const BUCKET_SIZE: usize = 1 << 12;

/// One face's corner at the centre of a star.
///
/// ```text
///     prev ----- next
///         \ face /
///          centre
/// ```
#[derive(Clone, Copy, Default)]
pub(super) struct Wedge {
    pub next: u32,
    pub prev: u32,
    pub face: u32,
}

/// Calls `visit` with each vertex and its wedges. Runs of vertices share a state, and the states are
/// returned in order.
pub(super) fn fold_stars<State: Default + Send>(
    faces: &Faces,
    vertex_count: usize,
    visit: impl Fn(&mut State, u32, &[Wedge]) + Sync,
) -> Vec<State> {
    let indices = faces.indices();
    if let Some(triangles) = faces.as_triangles() {
        return fold(indices, vertex_count, visit, |corner| {
            let (face, place) = (corner / 3, corner as usize % 3);
            let triangle = &triangles[face as usize];
            Wedge { next: triangle[[1, 2, 0][place]], prev: triangle[[2, 0, 1][place]], face }
        });
    }
    let mut face_of = Vec::with_capacity(indices.len());
    (0..faces.len()).for_each(|face| face_of.resize(faces.corners(face).end, face as u32));
    fold(indices, vertex_count, visit, |corner| {
        let (corner, face) = (corner as usize, face_of[corner as usize]);
        let corners = faces.corners(face as usize);
        let next = if corner + 1 == corners.end { corners.start } else { corner + 1 };
        let prev = if corner == corners.start { corners.end } else { corner } - 1;
        Wedge { next: indices[next], prev: indices[prev], face }
    })
}

fn fold<State: Default + Send>(
    indices: &[u32],
    vertex_count: usize,
    visit: impl Fn(&mut State, u32, &[Wedge]) + Sync,
    wedge_at: impl Fn(u32) -> Wedge + Sync,
) -> Vec<State> {
    let bucket_count = vertex_count.div_ceil(BUCKET_SIZE);
    let buckets = Buckets::new(indices.len(), bucket_count, |corners| {
        let numbers = corners.start as u32..corners.end as u32;
        indices[corners].iter().map(|&vertex| vertex as usize / BUCKET_SIZE).zip(numbers)
    });
    let per_task = bucket_count.div_ceil(64).max(4);
    parallel::map((0..bucket_count).step_by(per_task), |first_bucket| {
        let (mut state, mut wedges) = (State::default(), Vec::new());
        for bucket in first_bucket..bucket_count.min(first_bucket + per_task) {
            let slot = |corner: u32| indices[corner as usize] as usize % BUCKET_SIZE;
            let (mut places, mut total) = ([0u32; BUCKET_SIZE], 0);
            buckets.runs(bucket).flatten().for_each(|&corner| places[slot(corner)] += 1);
            places.iter_mut().for_each(|place| total += std::mem::replace(place, total));
            wedges.resize(wedges.len().max(total as usize), Wedge::default());
            buckets.runs(bucket).flatten().for_each(|&corner| {
                let place = &mut places[slot(corner)];
                wedges[*place as usize] = wedge_at(corner);
                *place += 1;
            });
            let mut start = 0;
            for (vertex, &end) in (bucket * BUCKET_SIZE..vertex_count).zip(&places) {
                visit(&mut state, vertex as u32, &wedges[start..end as usize]);
                start = end as usize;
            }
        }
        state
    })
}
