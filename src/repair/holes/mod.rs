//! Fills holes.
//!
//! `rims` finds them, `span` stretches triangles between the vertices of a rim in a few ways, and `dome` curves
//! a patch like the surface around it. The first patch that crosses nothing is taken, or else the least bad.

mod dome;
mod hole;
mod rims;
mod span;

use foldhash::HashSet;
use glam::DVec3;

use super::workpiece::{Lineage, Workpiece, area_normal};
use crate::measure::bvh::{BoxTree, Bvh, Extent};
use crate::measure::intersections::cross;
use crate::mesh::Positions;
use crate::parallel;
use crate::topology::buckets::blocks;
use crate::topology::prev;
use hole::{HolePatch, OpenHole};

/// Long thin triangles have boxes that all overlap. A patch is judged on so many pairs for each triangle.
const PAIRS_A_TRIANGLE: usize = 64;
/// Faces that follow each other in a file tend to be neighbours, so a run of them is ruled out at once.
const RUN: usize = 16;

/// Fills the holes of at most `most_edges`. No edge may be tangled. Rims within `distance` of a plane lie in it.
pub(super) fn fill(piece: &mut Workpiece, distance: f64, most_edges: usize) {
    let links = piece.links();
    let holes = rims::find(piece, &links, distance, most_edges);
    if holes.is_empty() {
        return;
    }
    let on_rim = piece.mark_ends(&links.borders);
    let (obstacles, chords) = parallel::join(
        || Bvh::new(&piece.positions, near_holes(piece, &holes)),
        || {
            let edges = piece.triangles().iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
            edges.filter(|edge| edge.iter().all(|&end| on_rim[end as usize])).map(rising).collect()
        },
    );
    let site = Surroundings { piece, obstacles, chords };
    let patches = parallel::map(holes.chunks(16), |holes| {
        holes.iter().map(|hole| site.best_patch(hole)).collect::<Vec<_>>()
    });
    for (hole, patch) in holes.iter().zip(patches.into_iter().flatten()) {
        sew_in(piece, hole, &patch);
    }
}

fn rising([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

/// The triangles that a patch could cross.
fn near_holes(piece: &Workpiece, holes: &[OpenHole]) -> Vec<[u32; 3]> {
    let boxes =
        BoxTree::new(holes.iter().map(|hole| hole.extent.grown(dome::HIGHEST * hole.extent.diagonal())));
    let boxes = boxes.build();
    let is_near = |vertices: &[u32]| {
        boxes.touching(Extent::of(vertices.iter().map(|&v| piece.point(v)))).next().is_some()
    };
    let search = |block: std::ops::Range<usize>| {
        let runs = piece.triangles()[block].chunks(RUN).filter(|run| is_near(run.as_flattened()));
        runs.flatten().filter(|triangle| is_near(&triangle[..])).copied().collect::<Vec<_>>()
    };
    parallel::map(blocks(piece.triangles().len()), search).concat()
}

/// What a patch must fit into.
struct Surroundings<'a> {
    piece: &'a Workpiece,
    obstacles: Bvh<'a>,
    /// The edges between vertices of rims, the lower end first. A patch must not make one of them again.
    chords: HashSet<[u32; 2]>,
}

impl Surroundings<'_> {
    fn best_patch(&self, hole: &OpenHole) -> HolePatch {
        let is_taken = |a: u32, b: u32| match [a, b].map(|place| hole.vertices.get(place as usize)) {
            [Some(&a), Some(&b)] => a == b || self.chords.contains(&rising([a, b])),
            _ => false,
        };
        let curves = hole.is_in_a_curve(self.piece);
        let mut best: Option<([usize; 2], HolePatch)> = None;
        for way in span::ways(hole) {
            let Some(taut) = way(hole, &is_taken) else { continue };
            let domed = if curves { dome::raise(hole, &taut, &is_taken) } else { None };
            for mut patch in domed.into_iter().chain([taut]) {
                patch.inner.iter_mut().for_each(|point| *point = self.piece.rounded(*point));
                let faults = [self.clashes(hole, &patch), self.crossings(hole, &patch)];
                if faults == [0, 0] {
                    return patch;
                }
                best = best.filter(|(least, _)| *least <= faults).or(Some((faults, patch)));
            }
        }
        best.map(|(_, patch)| patch).unwrap_or_default()
    }

    /// How many edges of a patch would not have exactly two triangles.
    fn clashes(&self, hole: &OpenHole, patch: &HolePatch) -> usize {
        let vertex = |place: u32| hole.vertices.get(place as usize).copied().unwrap_or(u32::MAX - place);
        let edges = patch.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        let mut edges: Vec<[u32; 2]> = edges.map(|edge| rising(edge.map(vertex))).collect();
        edges.sort_unstable();
        let is_bad = |same: &&[[u32; 2]]| same.len() + usize::from(self.chords.contains(&same[0])) != 2;
        // A triangle that repeats a vertex cannot be used at all.
        let weight = |same: &[[u32; 2]]| if same[0][0] == same[0][1] { edges.len() } else { 1 };
        edges.chunk_by(|a, b| a == b).filter(is_bad).map(weight).sum()
    }

    /// The pairs that cross, within a patch and with the mesh.
    fn crossings(&self, hole: &OpenHole, patch: &HolePatch) -> usize {
        let points = Positions::F64(hole.points.iter().chain(&patch.inner).map(DVec3::to_array).collect());
        let own = Bvh::new(&points, &patch.triangles[..]);
        // Triangles that all face one way could only overlap if the rim wound round twice.
        let is_ahead = |triangle: u32| area_normal(own.corners(triangle)).dot(hole.normal) > 0.0;
        let most_own = if hole.inner_rims.is_empty() && (0..patch.triangles.len() as u32).all(is_ahead) {
            0
        } else {
            usize::MAX
        };
        let pairs = (0..patch.triangles.len() as u32).flat_map(|triangle| {
            let (corners, own) = (own.corners(triangle), &own);
            let later =
                own.touching(Extent::of(corners)).take(most_own).filter(move |&other| other > triangle);
            let of_mesh =
                self.obstacles.touching(Extent::of(corners)).map(|other| self.obstacles.corners(other));
            later.map(|other| own.corners(other)).chain(of_mesh).map(move |other| (corners, other))
        });
        pairs.take(PAIRS_A_TRIANGLE * (patch.triangles.len() + 256)).filter(|&(a, b)| cross(a, b)).count()
    }
}

/// Adds a patch, whose attributes are those at the nearest place of the rim.
fn sew_in(piece: &mut Workpiece, hole: &OpenHole, patch: &HolePatch) {
    let (mut vertices, mut nearest) = (hole.vertices.clone(), (0..hole.vertices.len()).collect::<Vec<_>>());
    for &point in &patch.inner {
        let distance = |place: &usize| hole.points[*place].distance_squared(point);
        let place = (0..hole.points.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
        vertices.push(piece.add_vertex(point, hole.vertices[place]));
        nearest.push(place);
    }
    let usable = patch.triangles.iter().filter(|&&triangle| {
        let [a, b, c] = triangle.map(|place| vertices[place as usize]);
        a != b && b != c && c != a
    });
    for (number, triangle) in usable.enumerate() {
        // The side of the mesh along which the patch leaves a place arrives there.
        let sides = triangle.map(|place| hole.sides[nearest[place as usize]]);
        let corners = sides.map(|side| piece.lineages[side as usize / 3].corners[prev(side) as usize % 3]);
        let lineage = Lineage::new(piece.lineages[sides[0] as usize / 3].face, corners);
        let lineage = Lineage { is_patch: true, counts_a_hole: number == 0, ..lineage };
        piece.add_triangle(triangle.map(|place| vertices[place as usize]), lineage);
    }
}
