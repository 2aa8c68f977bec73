//! Directions as points of an octahedron: three integers whose sizes add up to its radius.

use crate::arithmetic::Double3;

/// Whether a vector can be told by a direction and a length.
#[inline(always)]
pub(super) fn is_regular(vector: Double3) -> bool {
    (1e-60..1e60).contains(&vector.dot(vector))
}

/// The point of the octahedron of this radius that lies closest to the ray of `direction`.
#[inline]
pub(super) fn octahedral(direction: Double3, radius: i64) -> [i64; 3] {
    let sizes = direction.abs();
    let exact = (sizes * (radius as f64 / (sizes.x + sizes.y + sizes.z))).to_array();
    let floors = exact.map(|x| x as i64);
    let [x, y, z] = [0, 1, 2].map(|axis| exact[axis] - floors[axis] as f64);
    // What rounding down has lost goes to the axes with the largest rests, the first of equals.
    let missing = radius - floors[0] - floors[1] - floors[2];
    let ranks = [[y > x, z > x], [x >= y, z > y], [x >= z, y >= z]].map(|[a, b]| i64::from(a) + i64::from(b));
    [0, 1, 2].map(|axis| {
        let size = floors[axis] + i64::from(ranks[axis] < missing);
        if direction[axis] < 0.0 { -size } else { size }
    })
}

/// The length of a regular vector as a cell: how many steps of 2^-`bits` its bit pattern lies above that of 1.
pub(super) fn length_cell(vector: Double3, bits: u32) -> i64 {
    let above_one = vector.length().to_bits() as i64 - 1f64.to_bits() as i64;
    ((above_one >> (51 - bits)) + 1) >> 1
}

/// The inverse of [`length_cell`].
pub(super) fn cell_length(cell: i64, bits: u32) -> f64 {
    let above_one = cell.clamp(-512 << bits, 512 << bits) << (52 - bits);
    f64::from_bits(1f64.to_bits().wrapping_add_signed(above_one))
}
