//! Round trips of every coder on dirty meshes, and what each must achieve on orderly ones.

use super::plan::{from_bits, to_bits};
use super::surface::{Surface, unit};
use super::*;
use crate::mesh::{Attribute, Domain, Layout, Mesh, NONE, Positions, Role, ValueType, Values};
use crate::options::{CompressOptions, Precision};
use crate::testing::shapes::{self, Random};
use glam::DVec3;

const EFFORTS: [Effort; 3] = [Effort::Fast, Effort::Balanced, Effort::Max];

fn lossless() -> CompressOptions {
    CompressOptions { precision: Precision::Lossless, ..CompressOptions::default() }
}

/// A number of one of the kinds that files hold, or of none.
fn any_number(random: &mut Random, kind: usize) -> f64 {
    let x = f64::from(random.unit()) * 2.0 - 1.0;
    match if random.below(30) == 0 { random.below(8) } else { kind } {
        0 => (x * 1e4).round() / 1e3,
        1 => format!("{:.4e}", x * x * x * 1e3).parse().unwrap(),
        2 => random.below(256) as f64 / 255.0,
        3 => random.below(3) as f64,
        4 => f64::from_bits(random.next()),
        5 => [0.0, -0.0, f64::NAN, f64::INFINITY, f64::MIN, 5e-324, 1e-45, 1e-17][random.below(8)],
        6 => 5e6 + (x * 1e4).round() / 1e3,
        _ => x / 3.0,
    }
}

fn any_values(random: &mut Random, count: usize) -> Values {
    let kind = random.below(8);
    let integers =
        [ValueType::I8, ValueType::U8, ValueType::I16, ValueType::U32, ValueType::I64, ValueType::U64];
    match random.below(8) {
        0 => Values::Text((0..count).map(|_| "é part".repeat(random.below(3))).collect()),
        1 | 2 => from_bits(integers[random.below(6)], (0..count).map(|_| random.next() >> (9 * kind))),
        3 if kind == 4 => from_bits(ValueType::F32, (0..count).map(|_| random.next() | 0x7F80_0000)),
        3..=5 => Values::F32((0..count).map(|_| any_number(random, kind) as f32).collect()),
        _ => Values::F64((0..count).map(|_| any_number(random, kind)).collect()),
    }
}

fn any_attribute(random: &mut Random, mesh: &Mesh) -> Attribute {
    let domain = [Domain::Vertex, Domain::Corner, Domain::Face][random.below(3)];
    let (items, width) = (mesh.count(domain), [1, 2, 3, 3, 4, 6][random.below(6)]);
    let (layout, rows) = match random.below(3) {
        0 => (Layout::Direct, items),
        1 => {
            let (rows, noise) = (1 + random.below(2 * items + 1), 1 + random.below(20));
            let row = |item: usize| match random.below(noise) {
                0 => Some(random.below(rows + 1)).filter(|&row| row < rows).map_or(NONE, |row| row as u32),
                _ => mesh.faces.indices().get(item).map_or(0, |vertex| vertex % rows as u32),
            };
            (Layout::Indexed((0..items).map(row).collect()), rows)
        }
        _ => {
            let mut starts = vec![0];
            (0..items).for_each(|item| starts.push(starts[item] + random.below(4) as u32));
            let rows = starts[items] as usize;
            (Layout::List(starts), rows)
        }
    };
    let role = [Role::Other, Role::Normal, Role::TexCoord, Role::Color, Role::FacetNormal][random.below(5)];
    Attribute::new("any", domain, width, any_values(random, rows * width)).with_layout(layout).with_role(role)
}

fn any_mesh(random: &mut Random) -> Mesh {
    let mut mesh = shapes::soup(random, true);
    if random.below(4) == 0 {
        let kind = random.below(8);
        mesh.positions = Positions::F64(
            (0..mesh.positions.len()).map(|_| [0; 3].map(|_| any_number(random, kind))).collect(),
        );
    }
    mesh.attributes = (0..3).map(|_| any_attribute(random, &mesh)).collect();
    mesh
}

fn template(attribute: &Attribute) -> Attribute {
    let layout = match attribute.layout {
        Layout::Direct => Layout::Direct,
        Layout::Indexed(_) => Layout::Indexed(Vec::new()),
        Layout::List(_) => Layout::List(Vec::new()),
    };
    attribute.with_data(Values::empty(attribute.values.value_type()), layout)
}

/// Above the lowest effort, the second half of the vertices passes for a copy of the first.
fn coder(mesh: &Mesh, effort: Effort) -> AttributeCoder<'_> {
    let count = mesh.positions.len() as u32;
    let half_turn = [[-1 << 30, 0, 0], [0, -1 << 30, 0], [0, 0, 1 << 30]];
    let links = (count.div_ceil(2)..count).map(|vertex| (vertex, vertex - count / 2, half_turn));
    let copies =
        Copies::new(count as usize, links.filter(|_| effort > Effort::Fast && !count.is_multiple_of(5)));
    AttributeCoder::new(mesh, effort).with_copies(copies)
}

/// Each attribute as it comes back, with its rows in their old places, and its size.
fn round_trip(mesh: &Mesh, options: &CompressOptions, effort: Effort) -> Vec<(Attribute, usize)> {
    let [mut encoder, mut decoder] = [0; 2].map(|_| coder(mesh, effort));
    let one = |attribute: &Attribute| {
        let encoded = encoder.encode(attribute, &Plan::new(attribute, options));
        let mut back = decoder
            .decode(&encoded.bytes, &template(attribute), attribute.row_count(), &mut (1 << 20))
            .unwrap();
        if let Layout::Indexed(rows) = &mut back.layout {
            rows.iter_mut().filter(|row| **row != NONE).for_each(|row| *row = encoded.rows[*row as usize]);
            let mut places: Vec<usize> = (0..back.values.len()).collect();
            places.sort_by_key(|place| encoded.rows[place / back.width]);
            back.values = back.values.gather(places.into_iter());
        }
        (back, encoded.bytes.len())
    };
    mesh.attributes.iter().map(one).collect()
}

fn damage(random: &mut Random, bytes: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    let reach = 1 + random.below(bytes.len());
    bytes[random.below(reach)] ^= 1 << random.below(8);
    bytes
}

fn numbers(attribute: &Attribute) -> Vec<f64> {
    (0..attribute.values.len()).filter_map(|at| attribute.values.number(at)).collect()
}

#[test]
fn any_attribute_comes_back_bit_for_bit() {
    for seed in 0..150 {
        let mesh = any_mesh(&mut Random::new(seed));
        for (attribute, (back, _)) in
            mesh.attributes.iter().zip(round_trip(&mesh, &lossless(), EFFORTS[seed as usize % 3]))
        {
            assert_eq!(back.layout, attribute.layout, "seed {seed}");
            assert_eq!(to_bits(&back.values), to_bits(&attribute.values), "seed {seed}");
            assert!(back.values.value_type() != ValueType::Text || back.values == attribute.values);
        }
    }
}

#[test]
fn rounding_stays_within_its_bounds_and_keeps_what_it_cannot_round() {
    for seed in 0..150 {
        let mesh = any_mesh(&mut Random::new(seed));
        let backs = round_trip(&mesh, &CompressOptions::default(), EFFORTS[seed as usize % 3]);
        for (attribute, (back, _)) in mesh.attributes.iter().zip(backs) {
            assert_eq!(back.layout, attribute.layout, "seed {seed}");
            let (old, new) = (numbers(attribute), numbers(&back));
            for (old, new) in old.chunks(back.width).zip(new.chunks(back.width)) {
                let limit = match attribute.role {
                    Role::TexCoord => 2.1 / 4095.0,
                    Role::Normal if back.width == 3 => {
                        0.0035 * DVec3::from_slice(old).length()
                            + 0.01
                                * f64::from(u8::from((DVec3::from_slice(old).length() - 1.0).abs() <= 0.01))
                    }
                    _ => 0.0,
                };
                let is_close = |(old, new): (&f64, &f64)| {
                    old.to_bits() == new.to_bits() || (old - new).abs() <= limit + old.abs() * 1e-7
                };
                assert!(old.iter().zip(new).all(is_close), "seed {seed}: {old:?} became {new:?}");
            }
        }
    }
}

#[test]
fn damaged_attributes_are_refused_or_fit_their_mesh() {
    for seed in 0..120 {
        let (mut random, effort) = (Random::new(seed), EFFORTS[seed as usize % 3]);
        let mut mesh = any_mesh(&mut random);
        let attribute = mesh.attributes[0].clone();
        let options = if seed % 2 == 0 { lossless() } else { CompressOptions::default() };
        let bytes = coder(&mesh, effort).encode(&attribute, &Plan::new(&attribute, &options)).bytes;
        for _ in 0..6 {
            let bytes = damage(&mut random, &bytes);
            let back = coder(&mesh, effort).decode(
                &bytes,
                &template(&attribute),
                attribute.row_count(),
                &mut (1 << 16),
            );
            mesh.attributes = back.into_iter().collect();
            mesh.check().unwrap();
        }
    }
}

#[test]
fn smooth_normals_and_flat_charts_cost_little() {
    let mut mesh = shapes::torus(60, 40);
    let surface = Surface::new(&mesh);
    let normal = |vertex| {
        unit(surface.corners.get(vertex).iter().map(|&corner| surface.area(surface.face(corner))).sum())
    };
    let normals: Vec<f32> = (0..2400).flat_map(|vertex| normal(vertex).as_vec3().to_array()).collect();
    let facets: Vec<f32> = (0..4800).flat_map(|face| unit(surface.area(face)).as_vec3().to_array()).collect();
    let uv = |face: &[u32], vertex: u32| {
        let wraps = [face.iter().any(|v| v % 60 == 59), face.iter().any(|v| v / 60 == 39)];
        [(vertex % 60, 60), (vertex / 60, 40)]
            .into_iter()
            .zip(wraps)
            .map(|((k, n), wraps)| if wraps && k == 0 { 1.0 } else { k as f32 / n as f32 })
    };
    let uvs: Vec<f32> =
        mesh.faces.iter().flat_map(|face| face.iter().flat_map(move |&vertex| uv(face, vertex))).collect();
    mesh.attributes = vec![
        Attribute::new("normal", Domain::Vertex, 3, normals).with_role(Role::Normal),
        Attribute::new("facet_normal", Domain::Face, 3, facets).with_role(Role::FacetNormal),
        Attribute::new("texcoord", Domain::Corner, 2, uvs).with_role(Role::TexCoord),
    ];
    for effort in EFFORTS {
        let sizes: Vec<usize> =
            round_trip(&mesh, &CompressOptions::default(), effort).iter().map(|back| back.1).collect();
        assert!(sizes[0] < 500 && sizes[1] < 500 && sizes[2] < 500, "{effort:?}: {sizes:?}");
    }
}

#[test]
fn a_copy_of_a_part_pays_little_for_its_texture() {
    let (mut mesh, mut random) =
        (shapes::joined(&[shapes::sheet(31, 31), shapes::sheet(31, 31)]), Random::new(2));
    let jitter = |point: [f64; 3]| [0, 1].map(|axis| 0.4 * point[axis] as f32 + 0.005 * random.unit());
    let own: Vec<[f32; 2]> = mesh.positions.iter().take(961).map(jitter).collect();
    for place in [|uv| uv, |[u, v]: [f32; 2]| [1.0 - u, v]] {
        let uvs: Vec<f32> = own.iter().copied().chain(own.iter().copied().map(place)).flatten().collect();
        mesh.attributes = vec![Attribute::new("texcoord", Domain::Vertex, 2, uvs).with_role(Role::TexCoord)];
        let sizes = EFFORTS.map(|effort| round_trip(&mesh, &CompressOptions::default(), effort)[0].1);
        assert!(10 * sizes[1].max(sizes[2]) < 6 * sizes[0], "{sizes:?}");
    }
}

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
    assert_eq!((lattice.step(), lattice.encode(&mesh.positions, &points, Effort::Fast).len()), (0.001, 1));
}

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

#[test]
fn strings_come_back_within_their_budget() {
    let licence = "Permission is granted to copy this mesh.\n".repeat(50);
    let strings: [&[u8]; 4] = [b"comment", licence.as_bytes(), b"", &[0, 255, 0]];
    for effort in EFFORTS {
        let bytes = encode_strings(&strings, effort);
        assert!(bytes.len() < 100, "{}", bytes.len());
        assert_eq!(decode_strings(&bytes, effort, &mut 3000).unwrap(), strings);
        assert!(decode_strings(&bytes, effort, &mut 2000).is_err());
    }
}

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
        welded.positions.iter().flat_map(|point| unit(point.into()).as_vec3().to_array()).collect();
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
    for chunk_triangles in [0, 1500] {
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
