//! Round trips of dirty meshes, damaged streams, and what the method must achieve on orderly meshes.

use super::*;
use crate::arithmetic::Double3;
use crate::mesh::bits::to_bits;
use crate::mesh::{Domain, Role};
use crate::options::{CompressOptions, Level, Precision};
use crate::testing::attributes::{any_attribute, any_mesh, damage};
use crate::testing::shapes::{self, Random};
use crate::topology::adjacency::{Adjacency, unit};
use crate::{compress, decompress, inspect};

fn options(level: Level) -> CompressOptions {
    CompressOptions { level, precision: Precision::Bits(14), ..CompressOptions::default() }
}

/// The mesh with a vertex of its own for the corners of each run of `run` faces.
fn split(mesh: &Mesh, run: usize) -> Mesh {
    let (mut numbers, mut vertices) = (std::collections::HashMap::new(), Vec::new());
    let mut faces = Faces::new();
    for (face, corners) in mesh.faces.iter().enumerate() {
        let number = |&vertex: &u32| {
            *numbers.entry((face / run, vertex)).or_insert_with(|| {
                vertices.push(vertex);
                vertices.len() as u32 - 1
            })
        };
        faces.push(&corners.iter().map(number).collect::<Vec<_>>());
    }
    let part = |attribute: &Attribute| match attribute.domain {
        Domain::Vertex => attribute.gather(&vertices),
        _ => attribute.clone(),
    };
    Mesh {
        attributes: mesh.attributes.iter().map(part).collect(),
        ..Mesh::new(mesh.positions.gather(&vertices), faces)
    }
}

/// Dirty or sound, whole or split, and perhaps with a second copy of itself.
fn varied_mesh(random: &mut Random) -> Mesh {
    let mut mesh = if random.below(2) == 0 { any_mesh(random) } else { shapes::any_manifold(random) };
    mesh.attributes.clear();
    if random.below(3) == 0 {
        mesh = shapes::joined(&[shapes::torus(9, 7), shapes::torus(9, 7), shapes::sphere(2)]);
    }
    mesh.attributes = (0..2).map(|_| any_attribute(random, &mesh)).collect();
    if random.below(2) == 0 {
        mesh = split(&mesh, 1 + random.below(12));
    }
    let more = any_attribute(random, &mesh);
    mesh.attributes.push(more);
    mesh.attributes.retain(|attribute| attribute.role != Role::FacetNormal);
    mesh
}

fn assert_within(old: &Attribute, new: &Attribute, most: f64, seed: u64) {
    assert_eq!(new.layout, old.layout, "seed {seed}");
    if most == 0.0 {
        assert_eq!(to_bits(&new.values), to_bits(&old.values), "seed {seed}");
        return assert!(!matches!(old.values, Values::Text(_)) || new.values == old.values, "seed {seed}");
    }
    let is_direction = matches!((old.role, old.width), (Role::Normal, 3) | (Role::Tangent, 4));
    let row = |attribute: &Attribute, row: usize| -> Vec<f64> {
        (0..old.width).filter_map(|column| attribute.values.number(row * old.width + column)).collect()
    };
    for (old, new) in (0..old.row_count()).map(|at| (row(old, at), row(new, at))) {
        let length = || Double3::new(old[0], old[1], old[2]).length();
        let most = if is_direction { (most + 0.011) * length() } else { most };
        let is_close =
            |(a, b): (&f64, &f64)| a.to_bits() == b.to_bits() || (a - b).abs() <= most + a.abs() * 1e-7;
        assert!(old.iter().zip(&new).all(is_close), "seed {seed}: {old:?} became {new:?}");
    }
}

#[test]
fn any_attribute_comes_back_within_the_error_that_the_header_states() {
    for seed in 0..300 {
        let mut random = Random::new(seed);
        let mesh = varied_mesh(&mut random);
        let mut options = CompressOptions { keep_order: true, ..options(Level::ALL[seed as usize % 2]) };
        options.chunk_triangles = Some([0, 0, 60][random.below(3)]);
        options.normal_bits = [10, 2, 30, 10][random.below(4)];
        options
            .attribute_bits
            .extend((random.below(4) == 0).then(|| ("a*".into(), 2 + random.below(29) as u32)));
        let bytes = compress(&mesh, &options).unwrap().bytes;
        let (back, info) = (decompress(&bytes, &Default::default()).unwrap(), inspect(&bytes[..]).unwrap());
        assert_eq!((&back.faces, back.positions.len()), (&mesh.faces, mesh.positions.len()), "seed {seed}");
        for ((old, new), info) in mesh.attributes.iter().zip(&back.attributes).zip(&info.attributes) {
            assert_within(old, new, info.max_error.unwrap(), seed);
        }
    }
}

#[test]
fn the_vertex_map_finds_each_vertex_at_every_level() {
    for seed in 0..48 {
        let mut random = Random::new(seed);
        let mut mesh = split(&shapes::any_manifold(&mut random), 1 + random.below(40));
        let ids: Vec<u32> = (0..mesh.positions.len() as u32).collect();
        mesh.attributes.push(Attribute::new("id", Domain::Vertex, 1, ids.clone()));
        let mut options = CompressOptions { vertex_map: true, ..options(Level::ALL[seed as usize % 3]) };
        (options.keep_order, options.chunk_triangles) = (seed % 8 == 0, Some([0, 70][random.below(2)]));
        let compressed = compress(&mesh, &options).unwrap();
        let back = decompress(&compressed.bytes, &Default::default()).unwrap();
        assert_eq!(
            back.attributes[0].gather(&compressed.vertex_map.unwrap()).values,
            ids.into(),
            "seed {seed}"
        );
    }
}

#[test]
fn damaged_streams_are_refused_or_fit_their_mesh() {
    let mut survived = 0;
    for seed in 0..250 {
        let mut random = Random::new(seed);
        let mesh = varied_mesh(&mut random);
        let points: Vec<Point> =
            (0..mesh.positions.len()).map(|_| [0; 3].map(|_| (random.next() >> 34) as i32)).collect();
        let ground = Ground { faces: &mesh.faces, points: &points, twins: &Twins::default() };
        let [corners, faces, vertices] = [Domain::Corner, Domain::Face, Domain::Vertex]
            .map(|domain| (0..mesh.count(domain) as u32).collect::<Vec<_>>());
        let cells: Vec<Cells> =
            mesh.attributes.iter().map(|attribute| Cells::new(attribute, &options(Level::Fast))).collect();
        let inputs: Vec<Input> = mesh
            .attributes
            .iter()
            .zip(&cells)
            .map(|(attribute, cells)| (attribute, cells, &[][..]))
            .collect();
        let coded = encode(
            ground,
            &Origins { corners: &corners, faces: &faces, vertices: &vertices, split: None },
            &inputs,
        );
        for attempt in 0..12 {
            let seams = coded
                .seams
                .as_ref()
                .map(|seams| if attempt % 4 == 0 { damage(&mut random, seams) } else { seams.clone() });
            let decoder = match &seams {
                Some(seams) => BlockDecoder::with_seams(ground, seams),
                None => Ok(BlockDecoder::without_seams(ground)),
            };
            let Some(decoder) = decoder.ok().filter(|decoder| decoder.unwelding().is_none()) else {
                continue;
            };
            for (attribute, block) in
                mesh.attributes.iter().zip(&coded.blocks).filter(|(_, block)| !block.bytes.is_empty())
            {
                let rows = if attribute.layout == Layout::Direct {
                    mesh.count(attribute.domain)
                } else {
                    block.rows.len()
                };
                let bytes = damage(&mut random, &block.bytes);
                if let Ok((attributes, _)) = decoder.decode(&[(attribute, rows, &bytes)], 1 << 20) {
                    Mesh { attributes, ..Mesh::new(mesh.positions.clone(), mesh.faces.clone()) }
                        .check()
                        .unwrap();
                    survived += 1;
                }
            }
        }
    }
    assert!(survived > 100, "{survived}");
}

/// The bytes of each attribute.
fn sizes(mesh: &Mesh, level: Level) -> Vec<u64> {
    let bytes = compress(mesh, &options(level)).unwrap().bytes;
    decompress(&bytes, &Default::default()).unwrap();
    inspect(&bytes[..]).unwrap().attributes.iter().map(|attribute| attribute.bytes.unwrap()).collect()
}

/// A bumpy sheet of 1,600 vertices.
fn bumpy() -> Mesh {
    let (mut mesh, mut random) = (shapes::sheet(40, 40), Random::new(3));
    mesh.positions = mesh
        .positions
        .iter()
        .map(|point| point.map(|x| x as f32 + 0.008 * random.unit()))
        .collect::<Vec<_>>()
        .into();
    mesh
}

#[test]
fn what_the_geometry_tells_costs_little() {
    let mut mesh = bumpy();
    let surface = Adjacency::new(&mesh);
    let single = |vector: Double3| unit(vector).to_array().map(|x| x as f32);
    let normal = |vertex| {
        single(surface.corners.of(vertex).iter().map(|&corner| surface.area(surface.face(corner))).sum())
    };
    let normals: Vec<f32> = (0..1600).flat_map(normal).collect();
    let facets: Vec<f32> = (0..mesh.faces.len() as u32).flat_map(|face| single(surface.area(face))).collect();
    mesh.attributes = vec![
        Attribute::new("normal", Domain::Vertex, 3, normals).with_role(Role::Normal),
        Attribute::new("facet", Domain::Face, 3, facets).with_role(Role::Normal),
    ];
    let mut flat = bumpy();
    flat.positions = flat.positions.iter().map(|[x, y, _]| [x, y, 0.0]).collect::<Vec<_>>().into();
    let uvs: Vec<f64> = flat.positions.iter().flat_map(|[x, y, _]| [0.4 * x + 0.1 * y, 0.3 * y]).collect();
    flat.attributes.push(Attribute::new("texcoord", Domain::Vertex, 2, uvs).with_role(Role::TexCoord));
    // From its neighbours alone, each would take about 10 bits a row.
    for level in [Level::Fast, Level::Balanced] {
        let sizes = [sizes(&mesh, level), sizes(&flat, level)].concat();
        assert!(
            sizes[0] < 1600 * 3 / 8 && sizes[1] < 3042 * 3 / 8 && sizes[2] < 1600 * 6 / 8,
            "{level:?}: {sizes:?}"
        );
    }
}

#[test]
fn a_mirrored_part_pays_little_for_its_texture() {
    let (half, mut random) = (bumpy(), Random::new(2));
    let mut mirrored = half.clone();
    mirrored.positions = half
        .positions
        .iter()
        .map(|[x, y, z]| [-1.0 - x as f32, y as f32, z as f32])
        .collect::<Vec<_>>()
        .into();
    let mut mesh = shapes::joined(&[half.clone(), mirrored]);
    let own: Vec<[f32; 2]> = half
        .positions
        .iter()
        .map(|point| [0, 1].map(|k| 0.4 * point[k] as f32 + 0.005 * random.unit()))
        .collect();
    for place in [|uv| uv, |[u, v]: [f32; 2]| [1.0 - u, v]] {
        let uvs: Vec<f32> = own.iter().copied().chain(own.iter().copied().map(place)).flatten().collect();
        mesh.attributes = vec![Attribute::new("texcoord", Domain::Vertex, 2, uvs).with_role(Role::TexCoord)];
        let [fast, balanced] = [Level::Fast, Level::Balanced].map(|level| sizes(&mesh, level)[0]);
        assert!(balanced < 1600 * 15 / 8, "{fast} and {balanced}");
    }
}

#[test]
fn vertex_data_does_not_swell_when_vertices_are_split() {
    let (mut mesh, mut random) = (bumpy(), Random::new(4));
    let weights: Vec<u8> = (0..4 * 1600).map(|_| random.next() as u8).collect();
    mesh.attributes.push(Attribute::new("weights", Domain::Vertex, 4, weights));
    for target in 0..30 {
        let moves = (0..3 * 1600).map(|at| if at / 90 == target { random.below(100) as i16 } else { 0 });
        mesh.attributes.push(Attribute::new("target", Domain::Vertex, 3, moves.collect::<Vec<_>>()));
    }
    let [whole, flat] = [&mesh, &split(&mesh, 1)].map(|mesh| sizes(mesh, Level::Fast));
    let total = |sizes: &[u64]| sizes.iter().sum::<u64>();
    assert!(100 * total(&flat) < 103 * total(&whole) && whole[5] < 200, "{whole:?} and {flat:?}");
}

#[test]
fn floats_with_few_values_or_digits_stay_exact_and_small() {
    let (mut mesh, mut random) = (bumpy(), Random::new(6));
    let printed = (0..3 * 1600).map(|_| format!("{:.6}", random.below(256) as f64 / 255.0).parse().unwrap());
    mesh.attributes.push(
        Attribute::new("color", Domain::Vertex, 3, printed.collect::<Vec<f32>>()).with_role(Role::Color),
    );
    let decimals =
        (0..1600).map(|at| if at % 50 == 0 { -0.0 } else { (5e8 + random.below(1000) as f64) / 100.0 });
    mesh.attributes.push(Attribute::new("time", Domain::Vertex, 1, decimals.collect::<Vec<f64>>()));
    let sizes = sizes(&mesh, Level::Balanced);
    assert!(sizes[0] < 4800 + 1100 && sizes[1] < 1600 * 13 / 8, "{sizes:?}");
}

#[test]
fn a_vertex_may_have_any_number_of_wedges() {
    let count = 20_000;
    let rim = (0..count).map(|at| [at as f32, 1.0, 0.0]);
    let fan: Vec<[u32; 3]> = (1..count).map(|at| [0, at, at + 1]).collect();
    let mut mesh = Mesh::new([[0.0; 3]].into_iter().chain(rim).collect::<Vec<_>>(), fan);
    mesh.attributes.push(Attribute::new("id", Domain::Corner, 1, (0..3 * (count - 1)).collect::<Vec<_>>()));
    let bytes = compress(&mesh, &CompressOptions { keep_order: true, ..options(Level::Fast) }).unwrap().bytes;
    assert_eq!(decompress(&bytes, &Default::default()).unwrap().attributes, mesh.attributes);
}
