//! What goes into the checksum of a chunk's result. The encoder and the decoder both come here.

use super::stitches::Stitch;
use crate::container::Digest;
use crate::mesh::{Attribute, Layout, Mesh, NONE, Positions};
use crate::order::FileOrder;

impl Digest {
    pub fn add_geometry(&mut self, Mesh { positions, faces, .. }: &Mesh) {
        match positions {
            Positions::F32(points) => self.add(points.as_flattened()),
            Positions::F64(points) => self.add(points.as_flattened()),
        }
        self.add(faces.indices());
        if faces.as_triangles().is_none() {
            self.add(&faces.sizes());
        }
    }

    pub fn add_attribute(&mut self, attribute: &Attribute) {
        self.add_values(&attribute.values);
        if let Layout::Indexed(places) | Layout::List(places) = &attribute.layout {
            self.add(places);
        }
    }

    pub fn add_order(&mut self, FileOrder { vertices, faces, first_corners, rows }: &FileOrder) {
        [vertices, faces, first_corners].into_iter().chain(rows).for_each(|numbers| self.add(numbers));
    }

    pub fn add_stitches(&mut self, tables: &[Vec<Stitch>]) {
        for table in tables {
            self.add(
                &table.iter().flat_map(|&(place, seam)| [place, seam.unwrap_or(NONE)]).collect::<Vec<_>>(),
            );
        }
    }
}
