//! The trainer: collects what the networks are asked on example meshes, and trains their starting weights.

use glam::{DMat3, DQuat, DVec3};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::histogram::View;
use super::predictor::{ALIGNED_INPUTS, FREE_INPUTS, Predictor, Sink};
use super::stencil::Connectivity;
use crate::connectivity::valence;
use crate::entropy::learned::training::{Sample, train};
use crate::entropy::learned::{Query, WITH_CANDIDATES, WITHOUT_CANDIDATES};
use crate::mesh::{Faces, Mesh, Positions};
use crate::parallel;
use crate::positions::Point;
use crate::positions::grid::Grid;
use crate::positions::quantize::{Tolerance, quantize};
use crate::topology::CornerTable;
use crate::topology::surgery::Surgery;
use crate::twins::plane::mirror_planes;
use crate::twins::{self, Effort, Twins};

/// Each mesh is seen in several variants: the bits of the grid, and the most vertices that are taken.
const VARIANTS: [(u32, usize); 6] = [(14, 5000), (14, 5000), (13, 2500), (15, 2500), (11, 600), (19, 1000)];

/// A seeded source of random numbers.
fn random(seed: u64) -> impl FnMut() -> u64 {
    let mut count = 0u64;
    move || {
        count += 1;
        xxh3_64_with_seed(&count.to_le_bytes(), seed)
    }
}

/// The samples of the three passes.
#[derive(Default)]
struct Passes<const INPUTS: usize>([Vec<Sample<INPUTS>>; 3]);

impl<const INPUTS: usize> Sink<INPUTS> for Passes<INPUTS> {
    fn value(&mut self, pass: usize, query: &Query<INPUTS>, _: Option<&View>, value: i64) -> i64 {
        self.0[pass].push((*query, value));
        value
    }

    fn is_copy(&mut self, _: usize, is_copy: bool) -> bool {
        is_copy
    }
}

impl<const INPUTS: usize> Passes<INPUTS> {
    fn add(&mut self, points: &[Point], table: &CornerTable, twins: &Twins, most: usize) {
        let connectivity = Connectivity::new(table);
        let mut predictor = Predictor::new(&connectivity, twins, [0; 3]);
        let end = self.0[0].len() + most;
        for (vertex, &point) in (0..).zip(points) {
            if self.0[0].len() < end {
                predictor.code(self, vertex, point).expect("the points are on the lattice");
            }
        }
    }
}

/// For each edge, how many coordinates its ends share, beyond what chance explains.
fn alignment(points: &[Point], table: &CornerTable) -> f64 {
    let mut score = 0.0;
    for &[a, b, c] in table.vertices.as_chunks().0 {
        for [from, to] in [[a, b], [b, c], [c, a]].map(|edge| edge.map(|vertex| points[vertex as usize])) {
            let worth =
                |axis: usize| [1.0, -0.5].get(from[axis].abs_diff(to[axis]) as usize).map_or(0.0, |w| *w);
            score += (0..3).map(worth).sum::<f64>();
        }
    }
    score / table.vertices.len() as f64
}

/// `mesh` with its axes shuffled and mirrored, and another first face. Returns it in the order of coding.
fn variant(mesh: &Mesh, bits: u32, random: &mut impl FnMut() -> u64) -> Option<(CornerTable, Vec<Point>)> {
    let signs = DVec3::from_array([(); 3].map(|()| if random() & 1 == 0 { 1.0 } else { -1.0 }));
    let cycle = DMat3::from_quat(DQuat::from_xyzw(0.5, 0.5, 0.5, 0.5));
    let turn = (0..random() % 3).fold(DMat3::from_diagonal(signs), |turn, _| cycle * turn);
    let positions: Vec<[f64; 3]> =
        mesh.positions.iter().map(|point| (turn * DVec3::from(point)).into()).collect();
    let (positions, mut faces) = (Positions::from(positions), Faces::new());
    let (first, reverses) = (random() as usize % mesh.faces.len().max(1), turn.determinant() < 0.0);
    for face in (first..mesh.faces.len()).chain(0..first) {
        let mut polygon = mesh.faces.get(face).to_vec();
        if reverses {
            polygon[1..].reverse();
        }
        faces.push(&polygon);
    }
    let grid = Grid::with_bits(positions.bounds(), bits);
    if faces.is_empty() || !grid.step.is_normal() {
        return None;
    }
    let points =
        quantize(&positions, grid.centred(mirror_planes(&positions, grid.step)), Tolerance::HalfStep).points;
    let surgery = Surgery::new(&faces, points.len());
    let (_, order, walk) = valence::encode_walk(&surgery.table);
    let point = |&vertex: &u32| points[surgery.origins[vertex as usize] as usize];
    Some((walk.table, order.vertices.iter().map(point).collect()))
}

/// Trains starting weights for level `max`, showing each network `count` samples. Returns the contents of
/// `weights.bin`, or `None` if no mesh has a surface.
pub fn train_weights(meshes: impl IntoIterator<Item = Mesh>, count: usize, seed: u64) -> Option<Vec<u8>> {
    let (mut free, mut aligned) = (Passes::<FREE_INPUTS>::default(), Passes::<ALIGNED_INPUTS>::default());
    let mut draw = random(seed);
    for mesh in meshes {
        for (bits, most) in VARIANTS {
            let Some((table, points)) = variant(&mesh, bits, &mut draw) else { continue };
            let twins = twins::encode(&points, &table, Effort::Thorough).0;
            let is_aligned = alignment(&points, &table) > 0.1;
            // Either set should cope with the other's meshes, since real ones are a mixture.
            free.add(&points, &table, &twins, if is_aligned { most / 8 } else { most });
            aligned.add(&points, &table, &twins, if is_aligned { 2 * most } else { most / 6 });
        }
    }
    let network = |(number, seed): (usize, u64)| match number.checked_sub(3) {
        None => train::<_, WITHOUT_CANDIDATES>(&free.0[number], count, random(seed)),
        Some(pass) => train::<_, WITH_CANDIDATES>(&aligned.0[pass], count, random(seed)),
    };
    (!free.0[0].is_empty()).then(|| parallel::map((0..6).map(|number| (number, draw())), network).concat())
}
