//! `Buffers`: a mesh in the form that a GPU takes.

use meshz::{
    Attribute, Buffers, CompressOptions, DecompressOptions, Domain, ErrorKind, Indices, Layout, Mesh, Role,
    Values,
};

use crate::shapes::{self, Random};
use crate::support::{Scratch, TETRAHEDRON};

fn of_text(text: &str) -> Buffers {
    Buffers::new(meshz::read(text.as_bytes()).unwrap().mesh).unwrap()
}

fn row(attribute: &Attribute, item: usize) -> Vec<i64> {
    let mut numbers: Vec<_> =
        attribute.places(item).map(|at| attribute.values.number(at).unwrap() as i64).collect();
    numbers.resize(attribute.width, 0);
    numbers
}

/// Each triangle as its material and all the data of its corners, sorted.
fn drawn(buffers: &Buffers) -> Vec<(Option<String>, Vec<Vec<i64>>)> {
    let indices = buffers.indices.clone().into_u32();
    let corner = |&vertex: &u32| {
        let position = buffers.positions[vertex as usize].map(|x| x.to_bits().into());
        let data = buffers.attributes.iter().flat_map(|attribute| row(attribute, vertex as usize));
        position.into_iter().chain(data).collect()
    };
    let mut triangles = Vec::new();
    for group in &buffers.groups {
        let own = indices[group.range.clone()].chunks(3);
        triangles.extend(own.map(|triangle| (group.material.clone(), triangle.iter().map(corner).collect())));
    }
    assert_eq!(3 * triangles.len(), indices.len());
    triangles.sort();
    triangles
}

/// A dirty mesh whose first attribute numbers its faces, with others of every domain and layout.
fn dressed(random: &mut Random, polygons: bool) -> Mesh {
    let mut mesh = shapes::soup(random, polygons);
    let (vertices, corners, faces) = (mesh.positions.len(), mesh.faces.indices().len(), mesh.faces.len());
    let rows = |random: &mut Random, items| {
        Layout::Indexed((0..items).map(|_| (random.below(4) as u32).wrapping_sub(1)).collect())
    };
    for _ in 0..random.below(5) {
        let (domain, items) =
            [(Domain::Vertex, vertices), (Domain::Corner, corners), (Domain::Face, faces)][random.below(3)];
        let (layout, count) =
            if random.below(2) == 0 { (Layout::Direct, items) } else { (rows(random, items), 3) };
        let width = 1 + random.below(5);
        let numbers: Vec<u8> = (0..count * width).map(|_| u8::from(random.below(4) == 0)).collect();
        let values: Values = match random.below(3) {
            0 => numbers.into(),
            1 => numbers.into_iter().map(f64::from).collect::<Vec<_>>().into(),
            _ => numbers.into_iter().map(i64::from).collect::<Vec<_>>().into(),
        };
        mesh.attributes.push(Attribute::new("data", domain, width, values).with_layout(layout));
    }
    mesh.attributes.insert(0, Attribute::new("face", Domain::Face, 1, (0..faces as u32).collect::<Vec<_>>()));
    let names = ["oak", "ash", "oak"].map(String::from).to_vec();
    mesh.attributes.push(Attribute::new("material", Domain::Face, 1, names).with_layout(rows(random, faces)));
    mesh
}

#[test]
fn every_corner_keeps_its_data_and_every_face_its_material() {
    for seed in 0..200 {
        let mesh = dressed(&mut Random::new(seed), seed % 2 == 0);
        let (materials, data) = mesh.attributes.split_last().unwrap();
        let mut buffers = Buffers::new(mesh.clone()).unwrap();
        let triangles = drawn(&buffers);
        assert_eq!(triangles.len(), mesh.faces.triangle_count());
        for (material, corners) in &triangles {
            let face = corners[0][3] as usize;
            let name = materials.places(face).next().map(|row| ["oak", "ash", "oak"][row]);
            assert_eq!(material.as_deref(), name);
            let expected = |corner: usize| -> Vec<i64> {
                let vertex = mesh.faces.indices()[corner] as usize;
                let item = |domain| match domain {
                    Domain::Vertex => vertex,
                    Domain::Corner => corner,
                    _ => face,
                };
                let position = mesh.positions.get(vertex).map(|x| (x as f32).to_bits().into());
                position
                    .into_iter()
                    .chain(data.iter().flat_map(|each| row(each, item(each.domain))))
                    .collect()
            };
            let expected: Vec<_> = mesh.faces.corners(face).map(expected).collect();
            assert!(corners.iter().all(|corner| expected.contains(corner)), "seed {seed}");
            assert!(expected.len() > 3 || *corners == expected, "seed {seed}");
        }
        assert!(buffers.groups.len() <= 3);
        assert!(buffers.attributes.iter().all(|each| each.row_count() == buffers.positions.len()));
        buffers.order_for_cache();
        assert_eq!(drawn(&buffers), triangles);
    }
}

#[test]
fn vertices_are_split_only_where_values_differ() {
    let square = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0 0\nvt 0 0 0\nvt 1 1 0\n";
    assert_eq!(of_text(&format!("{square}f 1/1 2/1 3/1\nf 1/2 3/2 4/2\n")).positions.len(), 4);
    let seam = of_text(&format!("{square}f 1/1 2/1 3/1\nf 1/3 3/2 4/3\n"));
    assert_eq!(seam.indices, Indices::U16(vec![0, 1, 2, 4, 2, 3]));
    assert_eq!(seam.texcoords().unwrap(), [[0.0; 2], [0.0; 2], [0.0; 2], [1.0; 2], [1.0; 2]]);
    assert!(seam.left_out.is_empty() && seam.normals().is_none());
}

#[test]
fn a_concave_quad_is_split_along_its_inner_diagonal() {
    let dart = of_text("v 0 0 0\nv 2 1 0\nv 4 0 0\nv 2 4 0\nf 1 2 3 4\n");
    assert!(dart.indices.into_u32().chunks(3).all(|triangle| triangle.contains(&1) && triangle.contains(&3)));
}

#[test]
fn a_flat_shaded_cone_takes_linear_time_and_wide_indices() {
    let count = 100_000;
    let fan: Vec<_> = (0..count).map(|k| [count, k, (k + 1) % count]).collect();
    let mut mesh = Mesh::new(vec![[0f32; 3]; count as usize + 1], fan);
    mesh.attributes.push(Attribute::new("id", Domain::Face, 1, (0..count).collect::<Vec<_>>()));
    let buffers = Buffers::new(mesh).unwrap();
    assert_eq!(buffers.positions.len(), 300_000);
    assert!(matches!(buffers.indices, Indices::U32(_)));
}

#[test]
fn flat_arrays_are_moved_and_not_copied() {
    let mesh = shapes::torus(300, 300).with_normals(vec![0f32; 270_000]).unwrap();
    let before = (mesh.faces.indices().as_ptr().cast(), mesh.attributes[0].values.as_bytes().as_ptr());
    let buffers = Buffers::new(mesh).unwrap();
    assert_eq!(
        (buffers.indices.as_bytes().as_ptr(), buffers.attributes[0].values.as_bytes().as_ptr()),
        before
    );
}

#[test]
fn survey_coordinates_get_an_offset_and_ordinary_doubles_do_not() {
    let survey = of_text("v 500000.001 5123456.012 10\nv 500100.002 5123556.013 11\n");
    assert!((f64::from(survey.positions[0][1]) + survey.offset[1] - 5_123_456.012).abs() < 1e-5);
    assert!(survey.indices.is_empty() && survey.groups.is_empty());
    assert_eq!(of_text("v 10.000000001 0 0\nv 11 1 0\n").offset, [0.0; 3]);
}

#[test]
fn colours_of_any_spelling_run_from_zero_to_one() {
    let point = || Mesh::from_slices::<f32, u32>(&[0.0; 3], &[]).unwrap();
    let spellings: [Values; 5] = [
        vec![255u8, 0, 51].into(),
        vec![65535u16, 0, 13107].into(),
        vec![255i32, 0, 51, 255].into(),
        vec![255f32, 0.0, 51.0].into(),
        vec![1f64, 0.0, 0.2].into(),
    ];
    for colors in spellings {
        let buffers = Buffers::new(point().with_colors(colors).unwrap()).unwrap();
        assert_eq!(buffers.colors().unwrap(), [[1.0, 0.0, 0.2, 1.0]]);
    }
}

#[test]
fn what_buffers_cannot_hold_is_named() {
    let mut mesh =
        meshz::read(b"v 0 0 0\nv 1 0 0\nv 1 1 0\nvt 0 0 1\no lid\nf 1/1 2/1 3/1\nl 1 2\n").unwrap().mesh;
    mesh.attributes.push(Attribute::new("time", Domain::Vertex, 1, vec![1u64 << 40; 3]));
    let expected = [
        "all but the first 2 components of the corner attribute \"texcoord\"",
        "the face attribute \"object\"",
        "the vertex attribute \"time\"",
        "the element \"line\"",
    ];
    assert_eq!(Buffers::new(mesh).unwrap().left_out, expected);
}

#[test]
fn interleaved_rows_are_padded_to_four_bytes() {
    let mesh = Mesh::from_slices::<f32, u32>(&[0.0, 0.0, 0.0, 1.0, 2.0, 3.0], &[]).unwrap();
    let mesh = mesh.with_colors(vec![1u8, 2, 3, 4, 5, 6]).unwrap().with_texcoords(vec![0f32, 0.0, 7.0, 8.0]);
    let all = Buffers::new(mesh.unwrap()).unwrap().interleaved();
    assert_eq!((all.stride, &all.offsets[..]), (24, &[12, 16][..]));
    let floats = |list: &[f32]| list.iter().flat_map(|x| x.to_ne_bytes()).collect::<Vec<_>>();
    assert_eq!(all.bytes[24..], [floats(&[1.0, 2.0, 3.0]), vec![4, 5, 6, 0], floats(&[7.0, 8.0])].concat());
}

#[test]
fn the_order_for_the_cache_brings_uses_of_a_vertex_together() {
    let mut mesh = shapes::torus(40, 40);
    Random::new(1).shuffle(mesh.faces.indices_mut().as_chunks_mut::<3>().0);
    let mut buffers = Buffers::new(mesh).unwrap();
    buffers.order_for_cache();
    let indices = buffers.indices.into_u32();
    let misses = indices.windows(49).filter(|recent| !recent[..48].contains(&recent[48])).count();
    assert!(misses < 3200 * 8 / 10, "{misses} misses");
    assert_eq!(indices[..3], [0, 1, 2]);
}

#[test]
fn decoding_to_buffers_is_decoding_and_converting_within_the_memory_limit() {
    let mut mesh = shapes::torus(20, 20);
    let shared = Attribute::new("wide", Domain::Vertex, 1000, vec![1f32; 1000]);
    mesh.attributes.push(shared.with_layout(Layout::Indexed(vec![0; 400])));
    let file = meshz::compress(&mesh, &CompressOptions::default()).unwrap().bytes;
    let mut options = DecompressOptions::default();
    let converted = Buffers::new(meshz::decompress(&file, &options).unwrap()).unwrap();
    assert_eq!(meshz::decompress_buffers(&file, &options).unwrap(), converted);
    assert!(converted.attribute(Role::Other).is_some());
    options.memory_limit = 1 << 20;
    let error = meshz::decompress_buffers(&file, &options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.to_string().starts_with("the vertex buffers would take"), "{error}");
}

#[test]
fn bench_times_the_way_to_buffers() {
    let scratch = Scratch::new();
    scratch.write("a.obj", TETRAHEDRON);
    assert!(scratch.run("bench a.obj --json").succeeds().json()["buffers_seconds"].as_f64().unwrap() > 0.0);
}
