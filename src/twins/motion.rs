//! Rigid motions of the lattice, as they are stored and as they are applied.

use crate::point::Point;

/// Matrices are in units of `2^-MATRIX_BITS`.
pub(super) const MATRIX_BITS: u32 = 30;
/// Stored shifts are in units of `2^-SHIFT_BITS` steps.
pub(super) const SHIFT_BITS: u32 = 3;
/// The most bits after the point that a part of a quaternion has.
pub(super) const MAX_QUATERNION_BITS: u32 = 29;

const AXIS_ORDERS: [[usize; 3]; 6] = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

/// A rotation, perhaps with a reflection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Turn {
    /// One of the 48 that map axes to axes: 8 times the order of the axes, plus a bit for each negated row.
    Axes(u32),
    /// The rotation of a quaternion `[x, y, z, w]` of any length, negated if it `mirrors`. The part at
    /// `largest` is `1 << bits`, and no other is larger in size.
    Free { mirrors: bool, bits: u32, largest: usize, parts: [i32; 4] },
}

impl Turn {
    pub const AXES_COUNT: u32 = 48;

    /// The turn that takes row `i` from axis `order[i]`, if that is an order of the axes.
    pub fn from_axes(order: [usize; 3], negated: [bool; 3]) -> Option<Self> {
        let place = AXIS_ORDERS.iter().position(|&known| known == order)? as u32;
        Some(Self::Axes(8 * place + (0..3).map(|row| u32::from(negated[row]) << row).sum::<u32>()))
    }

    pub fn matrix(self) -> [[i32; 3]; 3] {
        match self {
            Self::Axes(code) => std::array::from_fn(|row| {
                let mut entries = [0; 3];
                let sign = 1 - 2 * (code >> row & 1) as i32;
                entries[AXIS_ORDERS[code as usize / 8][row]] = sign << MATRIX_BITS;
                entries
            }),
            Self::Free { mirrors, parts, .. } => {
                let [x, y, z, w] = parts.map(i128::from);
                let rows = [
                    [w * w + x * x - y * y - z * z, 2 * (x * y - w * z), 2 * (x * z + w * y)],
                    [2 * (x * y + w * z), w * w - x * x + y * y - z * z, 2 * (y * z - w * x)],
                    [2 * (x * z - w * y), 2 * (y * z + w * x), w * w - x * x - y * y + z * z],
                ];
                let norm = (w * w + x * x + y * y + z * z) * if mirrors { -1 } else { 1 };
                rows.map(|row| row.map(|entry| ((entry << MATRIX_BITS) / norm) as i32))
            }
        }
    }
}

/// A motion as the stream has it: a turn about the origin, then a shift.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct StoredMotion {
    pub turn: Turn,
    pub shift: [i64; 3],
}

impl StoredMotion {
    pub fn motion(&self) -> Motion {
        let offset = self.shift.map(|shift| shift << (MATRIX_BITS - SHIFT_BITS));
        Motion { matrix: self.turn.matrix(), offset }
    }
}

/// `matrix * point + offset`, both in units of `2^-MATRIX_BITS`. Only forged motions make the sums wrap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Motion {
    pub matrix: [[i32; 3]; 3],
    pub offset: [i64; 3],
}

impl Motion {
    pub fn inverse(&self) -> Self {
        let matrix = std::array::from_fn(|row| self.matrix.map(|column| column[row]));
        let offset = matrix.map(|row: [i32; 3]| {
            let turned: i128 = (0..3).map(|k| i128::from(row[k]) * i128::from(self.offset[k])).sum();
            (-turned >> MATRIX_BITS) as i64
        });
        Self { matrix, offset }
    }

    /// The moved point in sixteenths of a step, rounded down.
    #[inline(always)]
    pub fn apply_finely(&self, point: Point) -> [i64; 3] {
        std::array::from_fn(|row| {
            let terms = (0..3).map(|k| i64::from(self.matrix[row][k]) * i64::from(point[k]));
            terms.fold(self.offset[row], i64::wrapping_add) >> (MATRIX_BITS - 4)
        })
    }

    /// The lattice point nearest to the moved point.
    #[inline(always)]
    pub fn apply(&self, point: Point) -> Point {
        self.apply_finely(point).map(|fine| ((fine + 8) >> 4).clamp(0, 1 << 30) as i32)
    }
}
