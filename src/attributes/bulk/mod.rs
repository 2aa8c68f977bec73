//! The bulk method: attributes as 32-bit integers behind static tables, in blocks that decode independently.
//!
//! It follows the faces in the order that the connectivity decoder left them in, which grows a region, so
//! one pass finds each face's earlier neighbours and nothing is walked twice.
//!
//! ```text
//! corners -> wedges -> sites -> cells -> values
//! ```
//!
//! The corners of a vertex that agree in everything form a *wedge*. Each attribute joins the wedges in which
//! it has one value into *sites*, and codes one row of cells for each. A mesh whose vertices are split along
//! seams is coded welded, and its vertices are one more way to join wedges. `format-spec/bulk.md` has the format.

mod band;
mod cells;
mod choose;
mod decode;
mod directions;
mod encode;
mod equal;
mod grouping;
mod linear;
mod rising;
mod scale;
mod seams;
mod sharing;
mod sites;
mod table;
#[cfg(test)]
mod tests;
mod texts;
mod wedges;

pub(crate) use cells::Cells;
pub(crate) use decode::{BlockDecoder, welded_vertex_count};
pub(crate) use encode::{Input, Origins, encode};

use crate::mesh::{Attribute, Faces, Layout, Mesh, Values};
use crate::point::Point;
use crate::twins::Twins;

/// The welded chunk as the decoder has it before its attributes.
#[derive(Clone, Copy)]
pub(crate) struct Ground<'a> {
    pub faces: &'a Faces,
    pub points: &'a [Point],
    pub twins: &'a Twins,
}

/// How the chunk's vertices come apart again.
pub(crate) struct Unwelding {
    /// The vertex of each corner.
    indices: Vec<u32>,
    /// For each vertex, the welded one.
    welded: Vec<u32>,
}

impl Unwelding {
    /// Parts the vertices of the welded chunk, which has no attributes yet.
    pub fn apply(self, mesh: &mut Mesh) {
        mesh.positions = mesh.positions.gather(&self.welded);
        mesh.faces.indices_mut().copy_from_slice(&self.indices);
    }
}

/// What an attribute has on its sites.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// Its values.
    Values,
    /// Its values, and the rows of its table follow from them.
    SharedValues,
    /// A row's number plus one, or the length of a list. The table follows in its own order.
    Labels,
    /// Nothing: there is only the table.
    Table,
}

impl Form {
    fn of(attribute: &Attribute) -> Self {
        let is_text = matches!(attribute.values, Values::Text(_));
        match attribute.layout {
            Layout::Direct if is_text => Self::Table,
            Layout::Direct => Self::Values,
            // Wider rows would make memory grow with the width times the number of wedges.
            Layout::Indexed(_) if !is_text && attribute.width <= 4 => Self::SharedValues,
            _ => Self::Labels,
        }
    }
}
