//! Numbers of a type that is known only at run time, seen as their bytes in memory.

use bytemuck::{cast_slice, pod_read_unaligned};

use super::text::print::Print;
use crate::mesh::{Encoding, Positions, ValueType, Values, each_number_type};

/// Evaluates `$body` with `$name` standing for the Rust type of `$kind`.
macro_rules! with_type {
    ($kind:expr, $name:ident => $body:expr) => {
        with_type!($kind, $name => $body;
            I8 i8, U8 u8, I16 i16, U16 u16, I32 i32, U32 u32, I64 i64, U64 u64, F32 f32, F64 f64)
    };
    ($kind:expr, $name:ident => $body:expr; $($variant:ident $type:ty),*) => {
        match $kind {
            $($crate::mesh::ValueType::$variant => {
                type $name = $type;
                $body
            })*
            $crate::mesh::ValueType::Text => unreachable!("text is not a number"),
        }
    };
}
pub(super) use with_type;

pub fn size_of(kind: ValueType) -> usize {
    with_type!(kind, T => std::mem::size_of::<T>())
}

pub fn is_float(kind: ValueType) -> bool {
    matches!(kind, ValueType::F32 | ValueType::F64)
}

/// The least and the greatest value of an integer type.
pub fn limits(kind: ValueType) -> (i128, i128) {
    with_type!(kind, T => (T::MIN as i128, T::MAX as i128))
}

/// `numbers` cast to `kind`.
#[allow(clippy::unnecessary_cast, reason = "one cast serves every type")]
pub fn cast(kind: ValueType, numbers: impl Iterator<Item = f64>) -> Values {
    with_type!(kind, T => numbers.map(|number| number as T).collect::<Vec<T>>().into())
}

/// A slice of numbers.
#[derive(Clone, Copy)]
pub struct Cells<'a> {
    pub bytes: &'a [u8],
    pub kind: ValueType,
}

impl<'a> Cells<'a> {
    /// Panics if the values are text.
    pub fn of(values: &'a Values) -> Self {
        let bytes =
            each_number_type!(values, list => cast_slice(list), _ => unreachable!("text is not a number"));
        Self { bytes, kind: values.value_type() }
    }

    pub fn of_positions(positions: &'a Positions) -> Self {
        match positions {
            Positions::F32(points) => Self { bytes: cast_slice(points), kind: ValueType::F32 },
            Positions::F64(points) => Self { bytes: cast_slice(points), kind: ValueType::F64 },
        }
    }

    pub fn len(&self) -> usize {
        self.bytes.len() / size_of(self.kind)
    }

    #[inline(always)]
    fn get<T: bytemuck::Pod>(&self, at: usize) -> T {
        let size = std::mem::size_of::<T>();
        pod_read_unaligned(&self.bytes[at * size..][..size])
    }

    #[inline]
    #[allow(clippy::unnecessary_cast, reason = "one cast serves every type")]
    pub fn number(&self, at: usize) -> f64 {
        with_type!(self.kind, T => self.get::<T>(at) as f64)
    }

    pub fn numbers(self) -> impl Iterator<Item = f64> + Clone + 'a {
        (0..self.len()).map(move |at| self.number(at))
    }

    /// Appends the numbers at `places` to a text, each after a space.
    #[inline]
    pub fn print(&self, places: std::ops::Range<usize>, out: &mut Vec<u8>) {
        with_type!(self.kind, T => for at in places {
            out.push(b' ');
            self.get::<T>(at).print(out);
        });
    }

    /// Whether one is a NaN that text cannot tell from the usual one.
    pub fn has_marked_nan(&self) -> bool {
        fn any<T: bytemuck::Pod>(bytes: &[u8], marked: impl Fn(T) -> bool) -> bool {
            cast_slice(bytes).iter().fold(false, |found, &value| found | marked(value))
        }
        match self.kind {
            ValueType::F32 => {
                any(self.bytes, |x: f32| x.is_nan() & (x.abs().to_bits() != f32::NAN.to_bits()))
            }
            ValueType::F64 => {
                any(self.bytes, |x: f64| x.is_nan() & (x.abs().to_bits() != f64::NAN.to_bits()))
            }
            _ => false,
        }
    }
}

/// Whether a binary `encoding` has this CPU's byte order.
pub fn is_native(encoding: Encoding) -> bool {
    (encoding == Encoding::BigEndian) == cfg!(target_endian = "big")
}

/// Turns numbers of `size` bytes from this CPU's byte order into that of `encoding`, or back.
#[inline]
pub fn match_byte_order(bytes: &mut [u8], size: usize, encoding: Encoding) {
    fn reverse<const SIZE: usize>(bytes: &mut [u8]) {
        bytes.as_chunks_mut::<SIZE>().0.iter_mut().for_each(|number| number.reverse());
    }
    if !is_native(encoding) {
        match size {
            2 => reverse::<2>(bytes),
            4 => reverse::<4>(bytes),
            8 => reverse::<8>(bytes),
            _ => {}
        }
    }
}

/// Copies the first `size` bytes of `rows` rows. Each side comes with the distance between its rows.
pub fn copy_strided(from: (&[u8], usize), to: (&mut [u8], usize), size: usize, rows: usize) {
    // A constant size makes each copy a move or two, and not a call.
    #[inline(always)]
    fn copy(from: (&[u8], usize), to: (&mut [u8], usize), size: usize, rows: usize) {
        for row in 0..rows {
            to.0[row * to.1..][..size].copy_from_slice(&from.0[row * from.1..][..size]);
        }
    }
    match size {
        1 => copy(from, to, 1, rows),
        4 => copy(from, to, 4, rows),
        8 => copy(from, to, 8, rows),
        12 => copy(from, to, 12, rows),
        16 => copy(from, to, 16, rows),
        _ => copy(from, to, size, rows),
    }
}
