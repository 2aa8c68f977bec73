//! Round trips of every coder on dirty meshes, and what each must achieve on orderly ones.

mod exact;
mod order;
mod split;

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
        unit(surface.corners.of(vertex).iter().map(|&corner| surface.area(surface.face(corner))).sum())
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
