//! Meshes that are split along their seams.

use super::*;
use crate::options::CompressOptions;
use crate::testing::attributes::*;
use crate::testing::shapes::{self, Random};
use crate::topology::adjacency::unit;

/// A torus with normals, and texture coordinates in charts of 6 by 5 cells: welded, and split at the seams.
fn welded_and_split() -> [Mesh; 2] {
    let mut welded = shapes::torus(60, 40);
    let mut random = Random::new(5);
    welded.positions = welded
        .positions
        .iter()
        .map(|point| point.map(|x| x as f32 + 0.02 * random.unit()))
        .collect::<Vec<_>>()
        .into();
    let normals: Vec<f32> =
        welded.positions.iter().flat_map(|point| unit(point.into()).to_array().map(|x| x as f32)).collect();
    let chart = |corner: usize| (corner / 6 % 60 / 6 + corner / 360 / 5 * 10) as u32;
    let mut keys: Vec<(u32, u32)> =
        (0..).zip(welded.faces.indices()).map(|(corner, &vertex)| (chart(corner), vertex)).collect();
    let corners = keys.clone();
    keys.sort_unstable();
    keys.dedup();
    let rows: Vec<u32> = corners.iter().map(|key| keys.binary_search(key).unwrap() as u32).collect();
    let uv = |&(chart, vertex): &(u32, u32)| {
        [0, 1].map(|k| (welded.positions.get(vertex as usize)[k] * 0.2 + 0.003 * f64::from(chart)) as f32)
    };
    let uvs = Attribute::new("texcoord", Domain::Vertex, 2, keys.iter().flat_map(uv).collect::<Vec<_>>())
        .with_role(Role::TexCoord);
    let normals = Attribute::new("normal", Domain::Vertex, 3, normals).with_role(Role::Normal);
    let vertices: Vec<u32> = keys.iter().map(|key| key.1).collect();
    let mut split = Mesh::new(welded.positions.gather(&vertices), rows.as_chunks().0.to_vec());
    split.attributes = vec![normals.gather(&vertices), uvs.clone()];
    welded.attributes =
        vec![normals, Attribute { domain: Domain::Corner, ..uvs.with_layout(Layout::Indexed(rows)) }];
    [welded, split]
}

#[test]
fn a_split_mesh_costs_little_more_than_its_welded_form() {
    let [welded, split] =
        welded_and_split().map(|mesh| crate::compress(&mesh, &CompressOptions::default()).unwrap().bytes);
    assert!(100 * split.len() <= 103 * welded.len(), "{} against {}", split.len(), welded.len());
    let info = crate::inspect(&split[..]).unwrap();
    assert_eq!(
        (info.vertices, info.attributes.len(), info.attributes[1].domain),
        (80 * 7 * 6, 2, Domain::Vertex)
    );
}

#[test]
fn a_split_mesh_comes_back_split() {
    let [_, mut mesh] = welded_and_split();
    let with_loose: Vec<u32> = (0..mesh.positions.len() as u32).chain([7, 7, 900]).collect();
    mesh.positions = mesh.positions.gather(&with_loose);
    mesh.attributes = mesh.attributes.iter().map(|attribute| attribute.gather(&with_loose)).collect();
    mesh.faces.push(&[3]);
    mesh.attributes.insert(0, Attribute::new("label", Domain::Face, 1, (0..4801u16).collect::<Vec<_>>()));
    assert_eq!(weld(&mesh).map(|(welded, welding)| (welded.positions.len(), welding.loose)), Some((2403, 3)));
    for chunk_triangles in [None, Some(1500)] {
        let options = CompressOptions { chunk_triangles, keep_order: true, ..lossless() };
        let bytes = crate::compress(&mesh, &options).unwrap().bytes;
        assert_eq!(crate::decompress(&bytes, &Default::default()).unwrap(), mesh);

        let bytes = crate::compress(&mesh, &CompressOptions { keep_order: false, ..options }).unwrap().bytes;
        let whole = crate::decompress(&bytes, &Default::default()).unwrap();
        assert_eq!((whole.positions.len(), whole.faces.len()), (mesh.positions.len(), 4801));
        for piece in crate::Pieces::new(&bytes, &Default::default()).unwrap().map(Result::unwrap) {
            assert_eq!(piece.mesh.positions, whole.positions.gather(&piece.vertex_ids));
            assert_eq!(piece.mesh.attributes[2], whole.attributes[2].gather(&piece.vertex_ids));
        }
    }
}
