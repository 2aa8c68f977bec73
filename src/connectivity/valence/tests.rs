use super::*;
use crate::mesh::Mesh;
use crate::testing::codecs::{check_awkward_shapes, check_codec, check_round_trip, counts, table};
use crate::testing::shapes::{self, Random};

#[test]
fn passes_the_checks_of_every_codec() {
    check_codec(encode, decode);
}

#[test]
fn the_walk_has_the_opposites_of_its_triangles() {
    for seed in 0..200 {
        let table = table(&shapes::any_manifold(&mut Random::new(seed)));
        let (bytes, _, walk) = encode_walk(&table);
        assert_eq!(decode_walk(&bytes, counts(&table), true).unwrap(), walk);
        assert_eq!(walk.table, CornerTable::new(walk.table.vertices.clone(), table.vertex_count));
    }
}

#[test]
fn a_regular_mesh_is_nearly_free() {
    for mesh in [shapes::torus(100, 100), shapes::sheet(100, 100), shapes::sphere(5)] {
        assert!(encode(&table(&mesh)).bytes.len() < 120);
    }
}

#[test]
fn there_is_one_symbol_for_each_vertex_and_one_for_each_split() {
    let table = table(&shapes::manifold(&mut Random::new(3), 200, 2, 0));
    let symbols = symbols(&encode(&table).bytes, counts(&table)).unwrap();
    assert!(symbols[SPLIT].1 >= 4, "each handle takes two splits");
    assert_eq!(symbols[BOUNDARY].1, 0);
    assert_eq!(symbols[1..].iter().map(|symbol| symbol.1).sum::<u64>(), table.vertex_count as u64);
}

#[test]
fn awkward_shapes_come_back() {
    check_awkward_shapes(encode, decode);
}

#[test]
fn any_triangles_are_walked_or_refused() {
    let mut walked = 0;
    for seed in 0..400 {
        let mut random = Random::new(seed);
        let mesh = shapes::any_manifold(&mut random);
        let (mut indices, count) = (mesh.faces.indices().to_vec(), mesh.positions.len());
        if indices.len() > 300 {
            continue;
        }
        assert!(walk_over(indices.as_chunks().0, count).is_ok());
        let places = [(); 2].map(|()| random.below(indices.len()));
        indices.swap(places[0], places[1]);
        if let Ok((walk, order)) = walk_over(indices.as_chunks().0, count) {
            assert_eq!((walk.stencils.len(), order.len()), (count, count));
            walked += 1;
        }
    }
    assert!(walked > 0);
    assert!(walk_over(&[[0, 1, 2], [2, 1, 0]], 3).is_err());
    assert!(walk_over(&[[0, 1, 2], [0, 3, 4]], 5).is_err());
}

#[test]
fn copied_and_mirrored_components_cost_a_few_bytes() {
    for seed in 0..20 {
        let mut random = Random::new(seed);
        let part = shapes::manifold(&mut random, 150, seed as usize % 3, seed as usize % 4);
        let mirrored: Vec<_> =
            part.faces.as_triangles().unwrap().iter().map(|&[a, b, c]| [c, b, a]).collect();
        let mirrored = Mesh::new(vec![[0f32; 3]; part.positions.len()], mirrored);
        // The first tori look alike around their first triangles, and the larger covers the smaller.
        let mut parts = vec![shapes::torus(8, 8), shapes::torus(4, 4), part.clone()];
        let size = encode(&table(&shapes::joined(&parts))).bytes.len();
        parts.extend([mirrored.clone(), shapes::torus(8, 8), part, mirrored]);
        let table = table(&shapes::joined(&parts));
        check_round_trip(&table, encode, decode);
        let (bytes, _, walk) = encode_walk(&table);
        assert!(bytes.len() <= size + 5, "{} bytes against {size}", bytes.len());
        assert_eq!(walk.table, CornerTable::new(walk.table.vertices.clone(), table.vertex_count));
    }
}
