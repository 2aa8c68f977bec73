use std::collections::BTreeSet;

use super::*;
use crate::mesh::Mesh;
use crate::testing::shapes::{self, Random};
use crate::validate::{ValidateOptions, Validation, split_nonmanifold, validate, weld};

fn census(mesh: &Mesh) -> Validation {
    validate(mesh, &ValidateOptions::default()).unwrap()
}

/// The quads around a random half of a block of cubes, and the number of cubes. With `walls`, cubes that
/// touch keep the faces between them.
fn voxels(random: &mut Random, size: [usize; 3], walls: bool) -> (Mesh, usize) {
    let cell = |k: usize| [k % size[0], k / size[0] % size[1], k / size[0] / size[1]].map(|x| x as i32);
    let cubes: BTreeSet<[i32; 3]> =
        (0..size.iter().product()).filter(|_| random.below(2) == 0).map(cell).collect();
    let mut points = Vec::new();
    for (&cube, axis, up) in cubes.iter().flat_map(|cube| (0..6).map(move |k| (cube, k / 2, k as i32 % 2))) {
        let mut neighbour = cube;
        neighbour[axis] += 2 * up - 1;
        for [u, v] in [[0, 0], [up, 1 - up], [1, 1], [1 - up, up]] {
            let mut corner = cube;
            [up, u, v].into_iter().enumerate().for_each(|(k, step)| corner[(axis + k) % 3] += step);
            points.extend((walls || !cubes.contains(&neighbour)).then_some(corner.map(f64::from)));
        }
    }
    let quads: Faces = (0..points.len() as u32 / 4).map(|quad| [0, 1, 2, 3].map(|k| 4 * quad + k)).collect();
    (weld(&Mesh::new(points, quads)).unwrap().mesh, cubes.len())
}

fn has_crossing(pairing: &Pairing) -> bool {
    let crosses = |a: u32| (a + 1..pairing.mate(a)).any(|b| !(a..pairing.mate(a)).contains(&pairing.mate(b)));
    (0..pairing.mates.len() as u32).any(crosses)
}

#[test]
fn solids_come_out_closed_with_their_volume_and_no_sheets_cross() {
    let mut random = Random::new(1);
    for round in 0..24 {
        let (mut mesh, cubes) = voxels(&mut random, [3 + round % 4, 4, 3], round % 3 == 2);
        if round % 2 == 1 {
            let slanted = mesh.positions.iter().map(|[x, y, z]| [x + 0.3 * y, y - 0.7 * z, z]);
            mesh = shapes::fanned(&Mesh::new(slanted.collect::<Vec<_>>(), mesh.faces));
        }
        let found = census(&split_nonmanifold(&mesh).unwrap().mesh);
        assert!(found.manifold && found.closed && found.oriented, "round {round}");
        assert!((found.volume.unwrap() - cubes as f64).abs() < 1e-9);
        let (_, mut pairing) = Cut::new(&mesh.faces, &mesh.positions);
        search::improve(&mut pairing);
        pairing.separate();
        assert!(!has_crossing(&pairing), "round {round}");
    }
}

#[test]
fn a_solid_with_flipped_faces_comes_out_closed() {
    let mut random = Random::new(2);
    for _ in 0..20 {
        let (mut mesh, _) = voxels(&mut random, [4, 4, 4], false);
        let quads = mesh.faces.indices_mut().chunks_mut(4);
        quads.filter(|_| random.below(4) == 0).for_each(<[u32]>::reverse);
        let found = census(&split_nonmanifold(&mesh).unwrap().mesh);
        assert!(found.manifold && found.closed && found.orientable);
    }
}

#[test]
fn the_natural_pairing_keeps_cubes_that_touch_apart() {
    let mut random = Random::new(3);
    for _ in 0..20 {
        let (mesh, cubes) = voxels(&mut random, [3, 3, 2], true);
        let (cut, pairing) = Cut::new(&mesh.faces, &mesh.positions);
        assert_eq!(mesh.positions.len() + cut.count_copies(&pairing), 8 * cubes);
    }
}

/// The fewest copies over all pairings of edges with four faces that leave a manifold.
fn fewest_copies(mesh: &Mesh, most_edges: usize) -> Option<usize> {
    let (cut, mut pairing) = Cut::new(&mesh.faces, &mesh.positions);
    let edges = Some(pairing.edges.len()).filter(|edges| (1..=most_edges).contains(edges))?;
    let mut fewest = usize::MAX;
    for choice in 0..1u32 << edges {
        for edge in 0..edges as u32 {
            let turn = choice >> edge & 1;
            [0, 2].into_iter().for_each(|k| pairing.pair(4 * edge + k + turn, 4 * edge + (k + turn + 1) % 4));
        }
        if cut.count_copies(&pairing) < fewest {
            let (vertices, copied) = cut.number_vertices(&pairing);
            let sides = vertices.chunks(4).flat_map(|quad| (0..4).map(|k| (quad[k], quad[(k + 1) % 4])));
            if sides.collect::<BTreeSet<_>>().len() == vertices.len() {
                fewest = copied.len();
            }
        }
    }
    Some(fewest)
}

#[test]
fn small_solids_get_about_the_fewest_copies() {
    let mut random = Random::new(4);
    let (mut solids, mut optimal, mut totals) = (0, 0, [0; 3]);
    while solids < 100 {
        let (mesh, _) = voxels(&mut random, [[3, 3, 3], [4, 3, 2], [2, 2, 6]][solids % 3], false);
        let Some(fewest) = fewest_copies(&mesh, 10) else { continue };
        let split = split_nonmanifold(&mesh).unwrap();
        assert!(split.added_vertices >= fewest);
        (solids, optimal) = (solids + 1, optimal + usize::from(split.added_vertices == fewest));
        totals = [totals[0] + fewest, totals[1] + split.added_vertices, totals[2] + split.added_by_cutting];
    }
    println!("{optimal} of {solids} solids at the minimum; fewest, split, cut: {totals:?}");
    assert!(optimal >= 95);
}
