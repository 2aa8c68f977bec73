//! The attributes and the original order of one chunk, once its faces are in the decoder's order.

use crate::attributes::{AttributeCoder, Plan};
use crate::codec::reorder::{self, Selection, gather_rows, is_indexed};
use crate::codec::streams::columns::ColumnWriter;
use crate::container::{Kind, Section};
use crate::entropy::context::Effort;
use crate::mesh::{Attribute, Faces, Layout, Mesh, NONE, Role};
use crate::options::{CompressOptions, Precision};
use crate::order::FileOrder;
use crate::topology::copies::Copies;

/// An attribute that goes into the file, with what is decided once for all chunks.
pub(super) struct Kept<'a> {
    pub attribute: &'a Attribute,
    pub plan: Plan,
    /// The rows of an indexed table that no item has. The first chunk carries them.
    unused_rows: Vec<u32>,
}

/// The attributes of `mesh`, but those that only lossless compression keeps.
pub(super) fn kept<'a>(mesh: &'a Mesh, options: &CompressOptions) -> Vec<Kept<'a>> {
    let is_kept = |attribute: &&Attribute| {
        options.precision == Precision::Lossless
            || !matches!(attribute.role, Role::FacetNormal | Role::PositionDetail)
    };
    crate::parallel::map(mesh.attributes.iter().filter(is_kept), |attribute| {
        let mut unused_rows = Vec::new();
        if let Layout::Indexed(rows) = &attribute.layout {
            let mut used = vec![false; attribute.row_count()];
            rows.iter().filter(|&&row| row != NONE).for_each(|&row| used[row as usize] = true);
            unused_rows.extend((0..used.len() as u32).filter(|&row| !used[row as usize]));
        }
        Kept { attribute, plan: Plan::new(attribute, options), unused_rows }
    })
}

impl Kept<'_> {
    /// The attribute for these items alone, and if it is indexed, the rows that its table still has.
    fn select(&self, items: &[u32], with_unused: bool) -> (Attribute, Vec<u32>) {
        let Layout::Indexed(row_of) = &self.attribute.layout else {
            return (self.attribute.gather(items), Vec::new());
        };
        let mut chosen: Vec<u32> = items.iter().map(|&item| row_of[item as usize]).collect();
        let mut rows: Vec<u32> = chosen.iter().copied().filter(|&row| row != NONE).collect();
        if with_unused {
            rows.extend(&self.unused_rows);
        }
        rows.sort_unstable();
        rows.dedup();
        if rows.len() < self.attribute.row_count() {
            chosen
                .iter_mut()
                .for_each(|row| *row = rows.binary_search(row).map_or(NONE, |place| place as u32));
        }
        (self.attribute.with_data(gather_rows(self.attribute, &rows), Layout::Indexed(chosen)), rows)
    }
}

/// One chunk as the decoder has it before its attributes.
pub(super) struct Arranged {
    /// Its positions and faces.
    pub geometry: Mesh,
    /// Where its parts are in the whole mesh.
    pub selection: Selection,
    pub copies: Copies,
    pub is_first: bool,
}

/// What the rest of the file needs to know of a chunk's attributes.
#[derive(Default)]
pub(super) struct Summary {
    /// For each indexed attribute, the mesh's row for each of the decoder's.
    pub rows: Vec<Vec<u32>>,
    pub data_size: u64,
    /// What each attribute takes in the stream.
    pub bytes: Vec<u64>,
}

impl Arranged {
    /// Adds the stream of attributes, if there are any, and that of the order, if `original` faces are given.
    pub fn encode(
        self,
        kept: &[Kept],
        original: Option<&Faces>,
        effort: Effort,
        section: &mut Section,
    ) -> Summary {
        let Self { mut geometry, selection, copies, is_first } = self;
        let (mut writer, mut coder) =
            (ColumnWriter::default(), AttributeCoder::new(&geometry, effort).with_copies(copies));
        let (mut rows, mut indexed, mut bytes) = (Vec::new(), Vec::new(), Vec::new());
        for kept in kept {
            let items = selection.items(kept.attribute.domain);
            let (mut attribute, mesh_rows) = kept.select(items, is_first);
            let before = writer.bytes.len();
            let order = writer.add(&mut coder, &attribute, items.len(), &kept.plan);
            bytes.push((writer.bytes.len() - before) as u64);
            if is_indexed(&attribute) {
                rows.push(order.iter().map(|&row| mesh_rows[row as usize]).collect());
                if original.is_some() {
                    let numbers = reorder::inverse(&order).expect("a coder keeps every row once");
                    reorder::move_rows(&mut attribute, &numbers, &order);
                    indexed.push(attribute);
                }
            }
        }
        drop(coder);
        if !kept.is_empty() {
            section.add(Kind::Attributes, 0, writer.bytes);
            section.result.join(writer.result);
        }
        if let Some(original) = original {
            let first_corner = |(corners, &face): (&[u32], &u32)| {
                let start = original.corners(face as usize).start as u32;
                corners.iter().position(|&corner| corner == start).unwrap_or(0) as u32
            };
            let first_corners = selection.corners.iter().zip(&selection.faces).map(first_corner).collect();
            let order =
                FileOrder { vertices: selection.vertices, faces: selection.faces, first_corners, rows };
            geometry.attributes = indexed;
            section.add(Kind::Order, 0, order.encode(&geometry, effort));
            section.result.add_order(&order);
            rows = order.rows;
        }
        Summary { rows, data_size: writer.data_size, bytes }
    }
}
