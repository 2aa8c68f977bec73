//! Scales: what the cells of a table stand for, and the way back from cells to values.

use crate::attributes::octahedron::cell_length;
use crate::attributes::rounding::{DIRECTION_BITS, radius};
use crate::entropy::bytes::{ByteReader, PutBytes};
use crate::error::{Malformed, require};
use crate::floats::FloatType;
use crate::mesh::bits::from_bits;
use crate::mesh::{ValueType, Values};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Scale {
    /// The bits of a value, in one cell or, from 64-bit types, in two. Floats are put in order first.
    Words,
    /// A float is `(cell + offset) / divisor`.
    Steps { divisor: f64, offset: i64 },
    /// A cell is a place in this list.
    Palette(Values),
    /// Three cells are a point of an octahedron. A fourth is the sign of a tangent, or else a length.
    Directions { bits: u32, has_fourth: bool },
}

/// How many cells the bits of a value take.
pub(super) fn words(value_type: ValueType) -> usize {
    if matches!(value_type, ValueType::I64 | ValueType::U64 | ValueType::F64) { 2 } else { 1 }
}

/// Turns the bits of a float into an integer that rises with it, and back.
#[inline(always)]
pub(super) fn in_order(bits: u64, value_type: ValueType) -> u64 {
    match value_type {
        ValueType::F32 => bits ^ u64::from((bits as i32 >> 31) as u32 >> 1),
        ValueType::F64 => bits ^ (bits as i64 >> 63) as u64 >> 1,
        _ => bits,
    }
}

impl Scale {
    /// The cells in a row of `width` values.
    pub fn cell_width(&self, value_type: ValueType, width: usize) -> usize {
        match self {
            Self::Words => width * words(value_type),
            Self::Directions { has_fourth, .. } => 3 + usize::from(*has_fourth),
            _ => width,
        }
    }

    /// The radius of the octahedron, if the first three cells are a direction.
    pub fn radius(&self) -> Option<i32> {
        if let Self::Directions { bits, .. } = self { Some(radius(*bits)) } else { None }
    }

    /// Writes all but the values of a palette.
    pub fn write(&self, out: &mut Vec<u8>) {
        match self {
            Self::Words => out.push(0),
            Self::Steps { divisor, offset } => {
                out.push(1);
                // Round numbers end in zero bytes, which then cost nothing.
                out.put_varint(divisor.to_bits().swap_bytes());
                out.put_signed(*offset);
            }
            Self::Palette(values) => {
                out.push(2);
                out.put_varint(values.len() as u64);
            }
            Self::Directions { bits, has_fourth } => out.extend([3 + u8::from(*has_fourth), *bits as u8]),
        }
    }

    /// `palette` decodes the values of a palette, given their number.
    pub fn read<'a>(
        input: &mut ByteReader<'a>,
        (value_type, width): (ValueType, usize),
        palette: impl FnOnce(&mut ByteReader<'a>, usize) -> Result<Values, Malformed>,
    ) -> Result<Self, Malformed> {
        let id = input.byte()?;
        let fits =
            matches!((id, width), (1 | 2, _) | (3, 3) | (4, 3 | 4)) && FloatType::of(value_type).is_some();
        require(id == 0 || fits, "an attribute's scale does not fit it")?;
        match id {
            0 => Ok(Self::Words),
            1 => {
                let (divisor, offset) = (f64::from_bits(input.varint()?.swap_bytes()), input.signed()?);
                require(
                    divisor.is_normal() && offset.unsigned_abs() < 1 << 52,
                    "a scale of steps is not valid",
                )?;
                Ok(Self::Steps { divisor, offset })
            }
            2 => {
                let count = input.count(MOST_IN_PALETTE)?;
                require(count > 0, "a palette is empty")?;
                palette(input, count).map(Self::Palette)
            }
            _ => {
                let bits = input.byte()?.into();
                require(DIRECTION_BITS.contains(&bits), "directions have too few or too many bits")?;
                Ok(Self::Directions { bits, has_fourth: id == 4 })
            }
        }
    }

    /// The values of rows that are `width` values wide.
    pub fn values(&self, cells: &[i32], value_type: ValueType, width: usize) -> Result<Values, Malformed> {
        Ok(match (self, value_type) {
            (Self::Words, ValueType::U32) => Values::U32(bytemuck::cast_slice(cells).to_vec()),
            (Self::Words, _) if words(value_type) == 1 => {
                from_bits(value_type, cells.iter().map(|&cell| in_order(cell as u64, value_type)))
            }
            (Self::Words, _) => {
                let join = |&[high, low]: &[i32; 2]| {
                    in_order((high as u64) << 32 | u64::from(low as u32), value_type)
                };
                from_bits(value_type, cells.as_chunks().0.iter().map(join))
            }
            (Self::Palette(palette), _) => {
                let highest = cells.iter().fold(0, |highest, &cell| (cell as u32).max(highest));
                require((highest as usize) < palette.len(), "a cell is outside its palette")?;
                palette.gather(cells.iter().map(|&cell| cell as usize))
            }
            (_, ValueType::F32) => Values::F32(self.floats(cells, width, |x| x as f32)),
            _ => Values::F64(self.floats(cells, width, |x| x)),
        })
    }

    fn floats<T: Copy>(&self, cells: &[i32], width: usize, cast: impl Fn(f64) -> T) -> Vec<T> {
        let unit = |[x, y, z]: [i32; 3], length: f64| {
            let [x, y, z] = [f64::from(x), f64::from(y), f64::from(z)];
            let square = x * x + y * y + z * z;
            // Only a forged stream has a direction without length.
            let factor = length / if square > 0.0 { square.sqrt() } else { 1.0 };
            [cast(x * factor), cast(y * factor), cast(z * factor)]
        };
        match *self {
            Self::Steps { divisor, offset } => {
                cells.iter().map(|&cell| cast((f64::from(cell) + offset as f64) / divisor)).collect()
            }
            Self::Directions { has_fourth: false, .. } => {
                cells.as_chunks().0.iter().map(|&row| unit(row, 1.0)).collect::<Vec<_>>().into_flattened()
            }
            Self::Directions { bits, .. } if width == 3 => {
                let with_length =
                    |&[x, y, z, length]: &[i32; 4]| unit([x, y, z], cell_length(length.into(), bits));
                cells.as_chunks().0.iter().map(with_length).collect::<Vec<_>>().into_flattened()
            }
            _ => {
                let with_sign = |&[x, y, z, sign]: &[i32; 4]| {
                    let [x, y, z] = unit([x, y, z], 1.0);
                    [x, y, z, cast(if sign == 0 { 1.0 } else { -1.0 })]
                };
                cells.as_chunks().0.iter().map(with_sign).collect::<Vec<_>>().into_flattened()
            }
        }
    }
}

pub(super) const MOST_IN_PALETTE: usize = 1 << 12;
