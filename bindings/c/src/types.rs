//! The numbers that stand for types and roles. They are no enums, since C may pass any number.

use meshz::{Role, ValueType};

use crate::status::{Outcome, invalid};

/// The type of the numbers in an array.
pub type MeshzType = u32;
pub const MESHZ_INT8: MeshzType = 1;
pub const MESHZ_UINT8: MeshzType = 2;
pub const MESHZ_INT16: MeshzType = 3;
pub const MESHZ_UINT16: MeshzType = 4;
pub const MESHZ_INT32: MeshzType = 5;
pub const MESHZ_UINT32: MeshzType = 6;
pub const MESHZ_FLOAT32: MeshzType = 7;
pub const MESHZ_FLOAT64: MeshzType = 8;

/// What an attribute means. It picks the predictor and the precision; MESHZ_OTHER is kept exactly.
pub type MeshzRole = u32;
pub const MESHZ_OTHER: MeshzRole = 0;
pub const MESHZ_POSITION: MeshzRole = 1;
pub const MESHZ_NORMAL: MeshzRole = 2;
pub const MESHZ_TEXCOORD: MeshzRole = 3;
pub const MESHZ_COLOR: MeshzRole = 4;
pub const MESHZ_TANGENT: MeshzRole = 5;

const TYPES: [(MeshzType, ValueType, usize); 8] = [
    (MESHZ_INT8, ValueType::I8, 1),
    (MESHZ_UINT8, ValueType::U8, 1),
    (MESHZ_INT16, ValueType::I16, 2),
    (MESHZ_UINT16, ValueType::U16, 2),
    (MESHZ_INT32, ValueType::I32, 4),
    (MESHZ_UINT32, ValueType::U32, 4),
    (MESHZ_FLOAT32, ValueType::F32, 4),
    (MESHZ_FLOAT64, ValueType::F64, 8),
];

/// The roles of attributes, and their usual names.
pub(crate) const ROLES: [(MeshzRole, Role, &str); 4] = [
    (MESHZ_NORMAL, Role::Normal, "normal"),
    (MESHZ_TEXCOORD, Role::TexCoord, "texcoord"),
    (MESHZ_COLOR, Role::Color, "color"),
    (MESHZ_TANGENT, Role::Tangent, "tangent"),
];

pub(crate) fn size_of_type(code: MeshzType) -> Outcome<usize> {
    TYPES
        .iter()
        .find(|entry| entry.0 == code)
        .map(|entry| entry.2)
        .ok_or_else(|| invalid(format!("there is no type {code}")))
}

pub(crate) fn code_of_type(kind: ValueType) -> MeshzType {
    TYPES.iter().find(|entry| entry.1 == kind).map_or(0, |entry| entry.0)
}
