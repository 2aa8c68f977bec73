//! Exact positions.

use super::*;
use crate::mesh::Values;
use crate::mesh::bits::to_bits;
use crate::testing::attributes::*;
use crate::testing::shapes::{self, Random};

fn position_bits(positions: &Positions) -> Vec<u64> {
    match positions {
        Positions::F32(points) => to_bits(&points.as_flattened().to_vec().into()),
        Positions::F64(points) => to_bits(&points.as_flattened().to_vec().into()),
    }
}

#[test]
fn exact_positions_come_back_bit_for_bit() {
    for seed in 0..150 {
        let (mut random, effort) = (Random::new(seed), EFFORTS[seed as usize % 3]);
        let mut mesh = shapes::soup(&mut random, true);
        mesh.positions = match any_values(&mut random, 3 * mesh.positions.len()) {
            Values::F32(values) => Positions::F32(values.as_chunks().0.to_vec()),
            Values::F64(values) => Positions::F64(values.as_chunks().0.to_vec()),
            _ => mesh.positions,
        };
        let (lattice, mut header) = (ExactLattice::choose(&mesh), Vec::new());
        lattice.write(&mut header);
        assert_eq!(
            ExactLattice::read(&mut crate::entropy::bytes::ByteReader::new(&header)).as_ref(),
            Ok(&lattice)
        );
        let points: Vec<_> = mesh.positions.iter().map(|position| lattice.point(position)).collect();
        assert!(points.as_flattened().iter().all(|x| (0..=1 << 30).contains(x)));
        let (bytes, double) =
            (lattice.encode(&mesh.positions, &points, effort), matches!(mesh.positions, Positions::F64(_)));
        let back = lattice.decode(&bytes, &points, double, effort).unwrap();
        assert_eq!(position_bits(&back), position_bits(&mesh.positions), "seed {seed}");
        let damaged = lattice.decode(&damage(&mut random, &bytes), &points, double, effort);
        assert!(damaged.is_err() || damaged.is_ok_and(|back| back.len() == points.len()));
    }
}

#[test]
fn millimetres_far_from_the_origin_need_no_refinement() {
    let mut mesh = shapes::torus(30, 30);
    let survey = |point: [f64; 3]| point.map(|x| format!("{:.3}", 5e6 + 20.0 * x).parse::<f64>().unwrap());
    mesh.positions = Positions::F64(
        mesh.positions
            .iter()
            .enumerate()
            .map(|(k, point)| survey(point.map(|x| x + k as f64 / 777.0)))
            .collect(),
    );
    let lattice = ExactLattice::choose(&mesh);
    let points: Vec<_> = mesh.positions.iter().map(|position| lattice.point(position)).collect();
    assert_eq!(
        (
            lattice.point([5e6 + 1.0; 3])[0] - lattice.point([5e6; 3])[0],
            lattice.encode(&mesh.positions, &points, Effort::Fast).len()
        ),
        (1000, 1)
    );
}
