//! Draco's `.drc`, through the crate draco-core: meshes and point clouds of every bitstream version.

mod read;
mod stream;
mod write;

use draco_core::{DataType, GeometryAttributeType};
pub use read::read;
pub(crate) use stream::Decoded;
pub use write::write;

use super::names;
use crate::mesh::{Role, ValueType};

const TYPES: [(DataType, ValueType); 11] = [
    (DataType::Int8, ValueType::I8),
    (DataType::Uint8, ValueType::U8),
    (DataType::Int16, ValueType::I16),
    (DataType::Uint16, ValueType::U16),
    (DataType::Int32, ValueType::I32),
    (DataType::Uint32, ValueType::U32),
    (DataType::Int64, ValueType::I64),
    (DataType::Uint64, ValueType::U64),
    (DataType::Float32, ValueType::F32),
    (DataType::Float64, ValueType::F64),
    (DataType::Bool, ValueType::U8),
];

const ROLES: [(GeometryAttributeType, Role, &str); 3] = [
    (GeometryAttributeType::Normal, Role::Normal, names::NORMAL),
    (GeometryAttributeType::TexCoord, Role::TexCoord, names::TEXCOORD),
    (GeometryAttributeType::Color, Role::Color, names::COLOR),
];

/// The attributes in which `draco_encoder` numbers an OBJ's materials and objects, and the labels that they
/// become. The attribute's metadata has an entry for each name, whose value is the number.
const LABELS: [(&str, &str); 2] = [("material", names::MATERIAL), ("sub_obj", names::OBJECT)];

/// The entries of an attribute's metadata that hold its name, and the library of the materials.
const NAME: &str = "name";
const LIBRARY: &str = "file_name";

/// Begins the keys of the metadata that belongs to the file as a whole.
const KEY_PREFIX: &str = "drc.";
