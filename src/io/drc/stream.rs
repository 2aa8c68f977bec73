//! A decoded Draco stream, from a `.drc` or from inside a glTF.

use draco_core::{DecoderBuffer, DracoError, MeshDecoder, PointAttribute, PointIndex};

use super::TYPES;
use crate::error::{Error, ErrorKind, Place, Result};
use crate::io::cells::{match_byte_order, size_of, with_type};
use crate::mesh::{Encoding, Values};

/// Points, which are vertices with one value of each attribute, and triangles of them.
pub(crate) struct Decoded(pub(super) draco_core::Mesh);

impl Decoded {
    pub fn new(bytes: &[u8]) -> Result<Self> {
        let (mut input, mut mesh) = (DecoderBuffer::new(bytes), draco_core::Mesh::new());
        let outcome = MeshDecoder::new().decode(&mut input, &mut mesh);
        outcome.map_err(|error| refusal(&error).at(Place::Byte(input.position() as u64)))?;
        if mesh.faces().as_flattened().iter().any(|point| point.0 as usize >= mesh.num_points()) {
            return Err(Error::malformed("a face of the Draco data uses a point that is not there"));
        }
        Ok(Self(mesh))
    }

    pub fn indices(&self) -> Vec<u32> {
        self.0.faces().as_flattened().iter().map(|point| point.0).collect()
    }

    /// One row for each point.
    pub(super) fn values(&self, attribute: &PointAttribute) -> Result<Values> {
        let broken = || Error::malformed("an attribute of the Draco data lacks values for some points");
        let &(_, kind) = TYPES.iter().find(|(own, _)| *own == attribute.data_type()).ok_or_else(broken)?;
        let (table, size) =
            (attribute.buffer().data(), size_of(kind) * usize::from(attribute.num_components()));
        let mut bytes = Vec::new();
        for point in 0..self.0.num_points() as u32 {
            let start = (attribute.mapped_index(PointIndex(point)).0 as usize).checked_mul(size);
            let row = start.and_then(|start| table.get(start..)?.get(..size)).filter(|_| size > 0);
            bytes.extend_from_slice(row.ok_or_else(broken)?);
        }
        match_byte_order(&mut bytes, size_of(kind), Encoding::LittleEndian);
        Ok(with_type!(kind, T => bytemuck::pod_collect_to_vec::<u8, T>(&bytes).into()))
    }
}

fn refusal(error: &DracoError) -> Error {
    use draco_core::ErrorKind as Draco;
    let (kind, what) = match error.kind() {
        Draco::Buffer => (ErrorKind::Truncated, "ends early or is damaged"),
        Draco::LimitExceeded => (ErrorKind::Limit, "is too large"),
        Draco::UnsupportedVersion
        | Draco::UnknownVersion
        | Draco::UnsupportedFeature
        | Draco::BitstreamVersionUnsupported => {
            (ErrorKind::Unsupported, "is of a kind that meshz does not read")
        }
        _ => (ErrorKind::Malformed, "is damaged"),
    };
    Error::new(kind, format!("the Draco data {what}: {}", error.message().escape_debug()))
}
