//! Flat arrays of one number type, or of text.

/// The contents of an attribute.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant is named after its type")]
pub enum Values {
    I8(Vec<i8>),
    U8(Vec<u8>),
    I16(Vec<i16>),
    U16(Vec<u16>),
    I32(Vec<i32>),
    U32(Vec<u32>),
    I64(Vec<i64>),
    U64(Vec<u64>),
    F32(Vec<f32>),
    F64(Vec<f64>),
    Text(Vec<String>),
}

/// Which kind of [`Values`] an attribute has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant is named after its type")]
pub enum ValueType {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
    Text,
}

/// Evaluates `$numbers` with `$list` bound to the vector of whichever number type `$values` has, or
/// else the arm for text.
macro_rules! each_number_type {
    ($values:expr, $list:ident => $numbers:expr, $texts:pat => $text:expr) => {
        match $values {
            $crate::mesh::Values::I8($list) => $numbers,
            $crate::mesh::Values::U8($list) => $numbers,
            $crate::mesh::Values::I16($list) => $numbers,
            $crate::mesh::Values::U16($list) => $numbers,
            $crate::mesh::Values::I32($list) => $numbers,
            $crate::mesh::Values::U32($list) => $numbers,
            $crate::mesh::Values::I64($list) => $numbers,
            $crate::mesh::Values::U64($list) => $numbers,
            $crate::mesh::Values::F32($list) => $numbers,
            $crate::mesh::Values::F64($list) => $numbers,
            $crate::mesh::Values::Text($texts) => $text,
        }
    };
}
pub(crate) use each_number_type;

macro_rules! value_types {
    ($($variant:ident $item:ty, $name:literal;)*) => {
        $(impl From<Vec<$item>> for Values {
            fn from(list: Vec<$item>) -> Self {
                Self::$variant(list)
            }
        }

        impl From<&[$item]> for Values {
            fn from(list: &[$item]) -> Self {
                Self::$variant(list.to_vec())
            }
        })*

        impl Values {
            /// No values of this type.
            pub(crate) fn empty(value_type: ValueType) -> Self {
                match value_type { $(ValueType::$variant => Self::$variant(Vec::new()),)* }
            }

            /// The type of the values.
            pub fn value_type(&self) -> ValueType {
                match self { $(Self::$variant(_) => ValueType::$variant,)* }
            }

            /// Adds `more`, which has the same type, at the end.
            pub(crate) fn append(&mut self, more: Self) {
                match (self, more) {
                    $((Self::$variant(list), Self::$variant(more)) => list.extend(more),)*
                    _ => unreachable!("values of two types"),
                }
            }

            /// These `rows` of a table that is `width` values wide.
            pub(crate) fn gather_rows(&self, width: usize, rows: &[u32]) -> Self {
                match self { $(Self::$variant(list) => Self::$variant(gather_rows(list, width, rows)),)* }
            }

            /// The values at `places`, in that order.
            pub(crate) fn gather(&self, places: impl Iterator<Item = usize>) -> Self {
                match self {
                    $(Self::$variant(list) => Self::$variant(places.map(|at| list[at].to_owned()).collect()),)*
                }
            }
        }

        impl ValueType {
            /// The type's name, such as `uint8` or `float32`.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }
        }
    };
}

fn gather_rows<T: Clone>(table: &[T], width: usize, rows: &[u32]) -> Vec<T> {
    fn fixed<T: Clone, const WIDTH: usize>(table: &[T], rows: &[u32]) -> Vec<T> {
        let table = table.as_chunks::<WIDTH>().0;
        rows.iter().map(|&row| table[row as usize].clone()).collect::<Vec<_>>().into_flattened()
    }
    match width {
        1 => fixed::<T, 1>(table, rows),
        2 => fixed::<T, 2>(table, rows),
        3 => fixed::<T, 3>(table, rows),
        4 => fixed::<T, 4>(table, rows),
        _ => {
            let mut gathered = Vec::with_capacity(rows.len() * width);
            rows.iter().for_each(|&row| gathered.extend_from_slice(&table[row as usize * width..][..width]));
            gathered
        }
    }
}

value_types! {
    I8 i8, "int8";
    U8 u8, "uint8";
    I16 i16, "int16";
    U16 u16, "uint16";
    I32 i32, "int32";
    U32 u32, "uint32";
    I64 i64, "int64";
    U64 u64, "uint64";
    F32 f32, "float32";
    F64 f64, "float64";
    Text String, "text";
}

impl Values {
    /// The number of values.
    pub fn len(&self) -> usize {
        each_number_type!(self, list => list.len(), list => list.len())
    }

    /// Whether there are no values.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The numbers as they lie in memory, ready to upload. Text gives nothing.
    pub fn as_bytes(&self) -> &[u8] {
        each_number_type!(self, list => bytemuck::cast_slice(list), _ => &[])
    }

    /// One value as the nearest double, or `None` for text. Panics if there is no such value.
    #[inline]
    #[allow(clippy::unnecessary_cast, reason = "one cast serves every type")]
    pub fn number(&self, at: usize) -> Option<f64> {
        each_number_type!(self, list => Some(list[at] as f64), _ => None)
    }
}
