//! The checks that every connectivity codec must pass.

use super::shapes::{self, Random};
use crate::connectivity::{Counts, Decoded, Encoded};
use crate::error::Malformed;
use crate::mesh::Mesh;
use crate::topology::{CornerTable, next, prev};
use crate::walk::no_gate;

type Encode = fn(&CornerTable) -> Encoded;
type Decode = fn(&[u8], Counts) -> Result<Decoded, Malformed>;

/// The table of a mesh that is a manifold of triangles already.
pub fn table(mesh: &Mesh) -> CornerTable {
    CornerTable::new(mesh.faces.indices().to_vec(), mesh.positions.len())
}

pub fn counts(table: &CornerTable) -> Counts {
    Counts { vertices: table.vertex_count, triangles: table.triangle_count() }
}

/// Decoding gives the table's triangles in the order that the encoder announced.
pub fn check_round_trip(table: &CornerTable, encode: Encode, decode: Decode) {
    let encoded = encode(table);
    let decoded = decode(&encoded.bytes, counts(table)).unwrap();
    let is_permutation = |mut list: Vec<u32>, count: usize| {
        list.sort_unstable();
        list.into_iter().eq(0..count as u32)
    };
    assert!(is_permutation(encoded.order.vertices.clone(), table.vertex_count));
    assert!(is_permutation(encoded.order.corners.iter().map(|c| c / 3).collect(), table.triangle_count()));
    assert_eq!(decoded.triangles.len(), table.triangle_count());
    for (triangle, &c) in decoded.triangles.iter().zip(&encoded.order.corners) {
        let source = triangle.map(|vertex| encoded.order.vertices[vertex as usize]);
        assert_eq!(source, [c, next(c), prev(c)].map(|corner| table.vertex(corner)));
    }
    assert_eq!(decoded.parents, encoded.parents);
    check_indices(&decoded, counts(table));
}

pub fn check_indices(decoded: &Decoded, counts: Counts) {
    assert_eq!((decoded.parents.len(), decoded.triangles.len()), (counts.vertices, counts.triangles));
    assert!(decoded.triangles.as_flattened().iter().all(|&vertex| (vertex as usize) < counts.vertices));
    for (vertex, parents) in (0..).zip(&decoded.parents) {
        assert!(*parents == no_gate(vertex) || parents.iter().all(|&parent| parent < vertex));
    }
}

/// Random manifolds come back, and damaged streams are refused or decoded within their counts.
pub fn check_codec(encode: Encode, decode: Decode) {
    for seed in 0..300 {
        let mut random = Random::new(seed);
        let table = table(&shapes::any_manifold(&mut random));
        check_round_trip(&table, encode, decode);
        let bytes = encode(&table).bytes;
        for _ in 0..10 {
            let (mut bytes, mut counts) = (bytes.clone(), counts(&table));
            let at = random.below(bytes.len().max(1));
            match random.below(5) {
                0 => bytes.truncate(at),
                1 => counts.vertices = random.below(2 * counts.vertices),
                2 => counts.triangles = random.below(2 * counts.triangles),
                _ => bytes.iter_mut().skip(at).take(1).for_each(|byte| *byte ^= 1 << random.below(8)),
            }
            if let Ok(decoded) = decode(&bytes, counts) {
                check_indices(&decoded, counts);
            }
        }
    }
}

/// Shapes that would overflow a stack or take quadratic time come back.
pub fn check_awkward_shapes(encode: Encode, decode: Decode) {
    let count = 10_000;
    let mesh =
        |vertices: u32, triangles: Vec<[u32; 3]>| Mesh::new(vec![[0f32; 3]; vertices as usize], triangles);
    let fan = |hub| (0..count).map(move |k| [hub, k, (k + 1) % count]);
    let shapes = [
        mesh(3 * count, (0..count).map(|k| [3 * k, 3 * k + 1, 3 * k + 2]).collect()),
        mesh(count + 1, fan(count).collect()),
        mesh(count + 1, fan(count).skip(1).collect()),
        mesh(count + 2, fan(count).chain(fan(count + 1).map(|[a, b, c]| [a, c, b])).collect()),
        shapes::sheet(2, count),
        shapes::tube(3, count),
        shapes::manifold(&mut Random::new(1), 100, 300, 300),
    ];
    shapes.iter().for_each(|mesh| check_round_trip(&table(mesh), encode, decode));
}
