//! Values of any type as 64-bit patterns.

use super::{ValueType, Values};

macro_rules! bit_patterns {
    ($($variant:ident $item:ty),*) => {
        /// Integers extended to 64 bits, and floats as their bits. Text gives nothing.
        pub(crate) fn to_bits(values: &Values) -> Vec<u64> {
            match values {
                $(Values::$variant(list) => list.iter().map(|&value| i128::from(value) as u64).collect(),)*
                Values::F32(list) => list.iter().map(|value| value.to_bits().into()).collect(),
                Values::F64(list) => list.iter().map(|value| value.to_bits()).collect(),
                Values::Text(_) => Vec::new(),
            }
        }

        /// The inverse of [`to_bits`]. Bits beyond the type are dropped.
        pub(crate) fn from_bits(value_type: ValueType, bits: impl Iterator<Item = u64>) -> Values {
            match value_type {
                $(ValueType::$variant => Values::$variant(bits.map(|bits| i128::from(bits) as $item).collect()),)*
                ValueType::F32 => Values::F32(bits.map(|bits| f32::from_bits(bits as u32)).collect()),
                ValueType::F64 => Values::F64(bits.map(f64::from_bits).collect()),
                ValueType::Text => Values::Text(Vec::new()),
            }
        }
    };
}

bit_patterns!(I8 i8, U8 u8, I16 i16, U16 u16, I32 i32, U32 u32, I64 i64, U64 u64);
