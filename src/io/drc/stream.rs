//! A decoded Draco stream, from a `.drc` or from inside a glTF.

use draco_core::{DecoderBuffer, DracoError, MeshDecoder, PointAttribute, PointIndex};

use super::TYPES;
use crate::error::{Error, ErrorKind, Result};
use crate::io::cells::{match_byte_order, size_of, with_type};
use crate::mesh::{Encoding, Values};

/// Points, which are vertices with one value of each attribute, and triangles of them.
pub(crate) struct Decoded(pub(super) draco_core::Mesh);

impl Decoded {
    pub fn new(bytes: &[u8]) -> Result<Self> {
        let (mut input, mut mesh) = (DecoderBuffer::new(bytes), draco_core::Mesh::new());
        let outcome = MeshDecoder::new().decode(&mut input, &mut mesh);
        outcome.map_err(|error| refusal(&error, input.position()))?;
        if mesh.faces().as_flattened().iter().any(|point| point.0 as usize >= mesh.num_points()) {
            return Err(Error::malformed("a face of the Draco data uses a point that is not there"));
        }
        Ok(Self(mesh))
    }

    pub fn point_count(&self) -> usize {
        self.0.num_points()
    }

    /// The bytes that it takes.
    pub fn size(&self) -> usize {
        let tables = (0..self.0.num_attributes()).map(|id| self.0.attribute(id).buffer().data_size());
        12 * self.0.num_faces() + tables.sum::<usize>()
    }

    /// The values of the attribute with this unique id, their width, and whether they stand for fractions.
    pub fn attribute(&self, id: usize) -> Option<(Values, usize, bool)> {
        let own =
            self.0.attribute_by_unique_id(id.try_into().ok()?).filter(|own| own.num_components() > 0)?;
        Some((self.values(own).ok()?, own.num_components().into(), own.normalized()))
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

/// The stream may lie anywhere in a file, so its offset is no [`Place`](crate::Place).
fn refusal(error: &DracoError, offset: usize) -> Error {
    use draco_core::ErrorKind as Draco;
    let (kind, what) = match error.kind() {
        Draco::Buffer => (ErrorKind::Truncated, "is cut short or damaged"),
        Draco::LimitExceeded => (ErrorKind::Limit, "is too large"),
        Draco::UnsupportedVersion
        | Draco::UnknownVersion
        | Draco::UnsupportedFeature
        | Draco::BitstreamVersionUnsupported => {
            (ErrorKind::Unsupported, "is of a kind that meshz does not read")
        }
        _ => (ErrorKind::Malformed, "is damaged"),
    };
    Error::new(
        kind,
        format!("the Draco data {what} at its byte {offset}: {}", error.message().escape_debug()),
    )
}
