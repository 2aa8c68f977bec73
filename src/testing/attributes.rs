//! Random meshes with attributes of every type, domain and layout.

use super::shapes::{self, Random};
use crate::entropy::context::Effort;
use crate::mesh::bits::from_bits;
use crate::mesh::{Attribute, Domain, Layout, Mesh, NONE, Positions, Role, ValueType, Values};
use crate::options::{CompressOptions, Precision};

pub(crate) const EFFORTS: [Effort; 3] = [Effort::Fast, Effort::Balanced, Effort::Max];

pub(crate) fn lossless() -> CompressOptions {
    CompressOptions { precision: Precision::Lossless, ..CompressOptions::default() }
}

/// A number of one of the kinds that files hold, or of none.
pub(crate) fn any_number(random: &mut Random, kind: usize) -> f64 {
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

pub(crate) fn any_values(random: &mut Random, count: usize) -> Values {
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

pub(crate) fn any_attribute(random: &mut Random, mesh: &Mesh) -> Attribute {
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
    let role = [Role::Other, Role::Normal, Role::TexCoord, Role::Color, Role::FacetNormal, Role::Tangent]
        [random.below(6)];
    Attribute::new("any", domain, width, any_values(random, rows * width)).with_layout(layout).with_role(role)
}

pub(crate) fn any_mesh(random: &mut Random) -> Mesh {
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

pub(crate) fn damage(random: &mut Random, bytes: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    let reach = 1 + random.below(bytes.len());
    bytes[random.below(reach)] ^= 1 << random.below(8);
    bytes
}
