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
    let exact = sizes * (radius as f64 / (sizes.x + sizes.y + sizes.z));
    let floors = [exact.x as i32, exact.y as i32, exact.z as i32];
    let [x, y, z] =
        [exact.x - f64::from(floors[0]), exact.y - f64::from(floors[1]), exact.z - f64::from(floors[2])];
    // What rounding down has lost goes to the axes with the largest rests, the first of equals.
    let missing = radius - i64::from(floors[0] + floors[1] + floors[2]);
    let cell = |part: f64, floor: i32, outranked: [bool; 2]| {
        let size = i64::from(floor) + i64::from(i64::from(outranked[0]) + i64::from(outranked[1]) < missing);
        if part < 0.0 { -size } else { size }
    };
    [
        cell(direction.x, floors[0], [y > x, z > x]),
        cell(direction.y, floors[1], [x >= y, z > y]),
        cell(direction.z, floors[2], [x >= z, y >= z]),
    ]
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
