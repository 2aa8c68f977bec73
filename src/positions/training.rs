//! The trainer of the weights that are built into levels `balanced` and `max`.

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::grid::Grid;
use super::quantize::{Tolerance, quantize};
use super::{balanced, max};
use crate::arithmetic::{Double3, Matrix3};
use crate::connectivity::valence;
use crate::mesh::{Faces, Mesh, Positions};
use crate::point::Point;
use crate::topology::CornerTable;
use crate::topology::surgery::Surgery;
use crate::twins::plane::mirror_planes;
use crate::walk::Walk;

/// Each mesh is seen in several variants: the bits of the grid, and the most vertices that are taken.
const VARIANTS: [(u32, usize); 6] = [(14, 5000), (14, 5000), (13, 2500), (15, 2500), (11, 600), (19, 1000)];

/// A seeded source of random numbers.
pub(super) fn random(seed: u64) -> impl FnMut() -> u64 {
    let mut count = 0u64;
    move || {
        count += 1;
        xxh3_64_with_seed(&count.to_le_bytes(), seed)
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
fn variant(mesh: &Mesh, bits: u32, random: &mut impl FnMut() -> u64) -> Option<(Walk, Vec<Point>)> {
    let signs = Double3::from([(); 3].map(|()| if random() & 1 == 0 { 1.0 } else { -1.0 }));
    let cycle = Matrix3::from_rows([[0.0, 0.0, 1.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]);
    let turn =
        (0..random() % 3).fold(Matrix3(Matrix3::IDENTITY.0.map(|axis| axis * signs)), |turn, _| cycle * turn);
    let positions: Vec<[f64; 3]> =
        mesh.positions.iter().map(|point| (turn * Double3::from(point)).to_array()).collect();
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
    Some((walk, order.vertices.iter().map(point).collect()))
}

/// The contents of the `weights.bin` of level `balanced` and of level `max`, whose networks each see `count`
/// samples; `None` if no mesh has a surface.
pub fn train_weights(
    meshes: impl IntoIterator<Item = Mesh>,
    count: usize,
    seed: u64,
) -> Option<[Vec<u8>; 2]> {
    let (mut smooth, mut samples, mut draw) = (Vec::new(), max::training::Samples::default(), random(seed));
    for mesh in meshes {
        for (number, (bits, most)) in VARIANTS.into_iter().enumerate() {
            let Some((walk, points)) = variant(&mesh, bits, &mut draw) else { continue };
            let is_aligned = alignment(&points, &walk.table) > 0.1;
            samples.add(&walk, &points, is_aligned, most);
            if number == 0 && !is_aligned {
                smooth.push((walk, points));
            }
        }
    }
    let stencils = balanced::training::train(&smooth);
    Some([bytemuck::cast_slice(&stencils).to_vec(), samples.train(count, draw)?])
}
