//! Round trips of every coder on dirty meshes, and what each must achieve on orderly ones.

use super::*;
use crate::entropy::context::{Effort, decode_strings, encode_strings};
use crate::mesh::bits::to_bits;
use crate::mesh::{Attribute, Domain, Layout, Mesh, NONE, Role, ValueType, Values};
use crate::options::CompressOptions;
use crate::testing::attributes::*;
use crate::testing::shapes::{self, Random};
use crate::topology::adjacency::{Adjacency, unit};
use crate::topology::copies::Copies;
use glam::DVec3;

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
    let surface = Adjacency::new(&mesh);
    let normal = |vertex| {
        unit(surface.corners.of(vertex).iter().map(|&corner| surface.area(surface.face(corner))).sum())
    };
    let normals: Vec<f32> =
        (0..2400).flat_map(|vertex| normal(vertex).to_array().map(|x| x as f32)).collect();
    let facets: Vec<f32> =
        (0..4800).flat_map(|face| unit(surface.area(face)).to_array().map(|x| x as f32)).collect();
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
