//! The census: borders, non-manifold places, orientation and components of any polygons.
//!
//! No table of edges is built. Each vertex looks at its own star, and nearly all find a plain fan. Plain
//! vertices that share a face form patches, which are connected and oriented by construction, so the
//! questions about the whole mesh are left to the few other vertices, where patches meet.

mod piles;
mod stars;
mod survey;

use super::buckets::blocks;
use super::union_find::UnionFind;
use crate::mesh::Faces;
use crate::parallel;
use survey::{CrowdedEdge, Meeting, Star, Survey};

/// The topology of [proper](super::proper) faces. All lists rise, and an edge has its lower end first.
pub(crate) struct Census {
    pub boundary_edges: Vec<[u32; 2]>,
    /// Edges whose two faces run the same way.
    pub misoriented_edges: Vec<[u32; 2]>,
    pub nonmanifold_edges: Vec<CrowdedEdge>,
    /// Vertices with more than one edge-connected fan.
    pub nonmanifold_vertices: Vec<u32>,
    /// Faces that have the cycle of vertices of an earlier one, in either direction.
    pub duplicate_faces: Vec<u32>,
    /// An edge on each surface that cannot be oriented.
    pub twists: Vec<[u32; 2]>,
    /// The lowest vertex of each connected set of boundary edges.
    pub boundary_loops: Vec<u32>,
    /// Whether there are faces, and each can be reached from any other across edges.
    pub edge_connected: bool,
    /// The component of each vertex, or `NONE` if no face uses it.
    pub component_of: Vec<u32>,
    /// The lowest vertex of each component.
    pub components: Vec<u32>,
}

impl Census {
    pub fn new(faces: &Faces, vertex_count: usize) -> Self {
        // A surface has about two faces for each vertex.
        if faces.len() > 4 * vertex_count {
            piles::thinned_census(faces, vertex_count)
        } else {
            Self::of_all(faces, vertex_count)
        }
    }

    fn of_all(faces: &Faces, vertex_count: usize) -> Self {
        let surveys = stars::fold_stars(faces, vertex_count, Survey::add);
        let survey = surveys.into_iter().reduce(Survey::append).unwrap_or_default();
        let sets = patches(faces, &survey.stars);
        let anchors = anchors(faces, &survey);
        let (twists, patches_connected) = relate_patches(&survey, &sets, &anchors);
        for &[vertex, face] in &survey.contacts {
            sets.join(vertex, anchors[face as usize] - 1);
        }
        let (component_of, components) = sets.into_labels(|vertex| survey.stars[vertex] != Star::Empty);
        Self {
            duplicate_faces: piles::repeats(faces, survey.lookalikes, 1),
            boundary_loops: loops(&survey.boundary_edges, vertex_count),
            boundary_edges: survey.boundary_edges,
            misoriented_edges: survey.misoriented_edges,
            nonmanifold_edges: survey.nonmanifold_edges,
            nonmanifold_vertices: survey.nonmanifold_vertices,
            twists,
            edge_connected: components.len() == 1 && patches_connected,
            component_of,
            components,
        }
    }
}

/// Joins the plain vertices of each face.
fn patches(faces: &Faces, stars: &[Star]) -> UnionFind {
    let sets = UnionFind::new(stars.len());
    let join = |face: &[u32]| {
        let plain = face.iter().copied().filter(|&vertex| stars[vertex as usize] == Star::Plain);
        plain.reduce(|root, vertex| sets.join(root, vertex));
    };
    parallel::map(blocks(faces.len()), |block| match faces.as_triangles() {
        Some(triangles) => triangles[block].iter().for_each(|triangle| join(triangle)),
        None => block.for_each(|face| join(faces.get(face))),
    });
    sets
}

/// For each face at a knotted vertex, one more than a vertex that stands for it: a plain one if it has any.
fn anchors(faces: &Faces, survey: &Survey) -> Vec<u32> {
    let mut anchors = vec![0; faces.len()];
    for &[vertex, face] in &survey.contacts {
        if anchors[face as usize] == 0 {
            let plain = faces.get(face as usize).iter().find(|&&v| survey.stars[v as usize] == Star::Plain);
            anchors[face as usize] = plain.unwrap_or(&vertex) + 1;
        }
    }
    anchors
}

/// Returns an edge on each surface that cannot be oriented, and whether edges connect all patches that
/// touch a knotted vertex. A face without a plain vertex is a patch of its own.
fn relate_patches(survey: &Survey, sets: &UnionFind, anchors: &[u32]) -> (Vec<[u32; 2]>, bool) {
    let key = |face: u32| match anchors[face as usize] - 1 {
        anchor if survey.stars[anchor as usize] == Star::Plain => sets.root(anchor) as usize,
        _ => survey.stars.len() + face as usize,
    };
    let (mut numbers, mut count) = (vec![0u32; survey.stars.len() + anchors.len()], 0);
    for &[_, face] in &survey.contacts {
        let number = &mut numbers[key(face)];
        if *number == 0 {
            count += 1;
            *number = count;
        }
    }
    // Patch p has the sides 2p and 2p + 1. A surface is one-sided if a walk leads from one to the other.
    let (connected, sides) = (UnionFind::new(count as usize), UnionFind::new(2 * count as usize));
    let patch = |face: u32| numbers[key(face)] - 1;
    for &(_, [a, b], meeting) in &survey.meetings {
        let (a, b, flip) = (patch(a), patch(b), u32::from(meeting == Meeting::Disagree));
        connected.join(a, b);
        if meeting != Meeting::Crowd {
            sides.join(2 * a, 2 * b + flip);
            sides.join(2 * a + 1, 2 * b + 1 - flip);
        }
    }
    let (mut twists, mut reported) = (Vec::new(), vec![false; 2 * count as usize]);
    for &(ends, [face, _], _) in survey.meetings.iter().filter(|meeting| meeting.2 == Meeting::Disagree) {
        let [front, back] = [0, 1].map(|side| sides.root(2 * patch(face) + side));
        if front == back && !std::mem::replace(&mut reported[front as usize], true) {
            twists.push(ends);
        }
    }
    (twists, (0..count).all(|patch| connected.root(patch) == 0))
}

fn loops(boundary_edges: &[[u32; 2]], vertex_count: usize) -> Vec<u32> {
    let sets = UnionFind::new(if boundary_edges.is_empty() { 0 } else { vertex_count });
    for &[a, b] in boundary_edges {
        sets.join(a, b);
    }
    let mut lowest: Vec<u32> =
        boundary_edges.iter().map(|edge| edge[0]).filter(|&v| sets.root(v) == v).collect();
    lowest.dedup();
    lowest
}
