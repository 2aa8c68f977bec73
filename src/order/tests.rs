//! The order of a file.

use super::*;
use crate::testing::attributes::*;
use crate::testing::shapes::{self, Random};

fn shuffled(random: &mut Random, count: usize) -> Vec<u32> {
    let (spacing, keeps) = (1 + random.below(3), random.below(3));
    let mut numbers: Vec<u32> = (0..count).map(|k| (spacing * k + random.below(spacing)) as u32).collect();
    numbers.chunks_mut([1, 5, count + 1][keeps]).for_each(|block| random.shuffle(block));
    numbers
}

#[test]
fn any_order_comes_back() {
    for seed in 0..120 {
        let (mut random, effort) = (Random::new(seed), EFFORTS[seed as usize % 3]);
        let mesh = any_mesh(&mut random);
        let indexed =
            mesh.attributes.iter().filter(|attribute| matches!(attribute.layout, Layout::Indexed(_)));
        let order = FileOrder {
            vertices: shuffled(&mut random, mesh.positions.len()),
            faces: shuffled(&mut random, mesh.faces.len()),
            first_corners: mesh.faces.iter().map(|face| random.below(face.len().max(1)) as u32).collect(),
            rows: indexed.map(|attribute| shuffled(&mut random, attribute.row_count())).collect(),
        };
        let bytes = order.encode(&mesh, effort);
        assert_eq!(FileOrder::decode(&bytes, &mesh, effort).as_ref(), Ok(&order), "seed {seed}");
        if let Ok(damaged) = FileOrder::decode(&damage(&mut random, &bytes), &mesh, effort) {
            assert_eq!(
                damaged.faces.iter().collect::<std::collections::HashSet<_>>().len(),
                mesh.faces.len()
            );
        }
    }
}

#[test]
fn a_grid_pays_little_for_its_order_and_a_shuffle_no_more_than_it_must() {
    let (file, mut random) = (shapes::sheet(60, 50), Random::new(1));
    let (mut vertices, mut faces): (Vec<u32>, Vec<u32>) =
        ((0..3000).collect(), (0..file.faces.len() as u32).collect());
    random.shuffle(&mut vertices);
    random.shuffle(&mut faces);
    let mut new = vec![0; 3000];
    (0..).zip(&vertices).for_each(|(place, &vertex)| new[vertex as usize] = place);
    let polygons = faces
        .iter()
        .map(|&face| file.faces.get(face as usize).iter().map(|&v| new[v as usize]).collect::<Vec<u32>>());
    let mesh = Mesh::new(file.positions.gather(&vertices), polygons.collect::<crate::mesh::Faces>());
    let order = FileOrder { first_corners: vec![0; faces.len()], vertices, faces, rows: Vec::new() };
    let size = order.encode(&mesh, Effort::Fast).len();
    assert!(size < 200, "{size}");
    let log_factorial = |count: usize| (1..=count).map(|k| (k as f64).log2()).sum::<f64>();
    let bits = log_factorial(3000) + log_factorial(file.faces.len()) + file.faces.len() as f64 * 3f64.log2();
    assert!(8.0 * (order.encode(&file, Effort::Fast).len() as f64) < 1.02 * bits);
}
