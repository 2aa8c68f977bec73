//! The attributes and the original order of one chunk, once its faces are in the decoder's order.

use crate::attributes::bulk::{self, Cells, Ground, Origins};
use crate::attributes::{AttributeCoder, Plan, Rounding};
use crate::codec::header::ids::{ADAPTIVE, BULK, progressive_method};
use crate::codec::reorder::{Selection, gather_rows, is_indexed};
use crate::codec::streams::columns::ColumnWriter;
use crate::container::{Kind, Section};
use crate::entropy::context::Effort;
use crate::mesh::{Attribute, Faces, Layout, Mesh, NONE, Role};
use crate::options::{CompressOptions, Level, Precision};
use crate::order::FileOrder;
use crate::point::Point;
use crate::topology::copies::Copies;
use crate::twins::Twins;

/// An attribute that goes into the file, with what is decided once for all chunks.
pub(super) struct Kept<'a> {
    pub attribute: &'a Attribute,
    recipe: Recipe,
    /// The rows of an indexed table that no item has. The first chunk carries them.
    unused_rows: Vec<u32>,
}

/// What each method has made of an attribute's values.
enum Recipe {
    Adaptive(Plan),
    Bulk(Box<Cells>),
}

/// Whether the attributes take the bulk method. The adaptive one is slower, but smaller, above all for exact
/// floats, and does not mind the order in which a progressive codec leaves the faces.
pub(super) fn is_bulk(options: &CompressOptions) -> bool {
    options.level < Level::Max
        && options.precision != Precision::Lossless
        && options.codec.and_then(progressive_method).is_none()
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
            // Items without a row mark the place after the last.
            let count = attribute.row_count();
            let mut used = vec![false; count + 1];
            rows.iter().for_each(|&row| used[count.min(row as usize)] = true);
            unused_rows.extend((0..count as u32).filter(|&row| !used[row as usize]));
        }
        let recipe = match is_bulk(options) {
            true => Recipe::Bulk(Box::new(Cells::new(attribute, options))),
            false => Recipe::Adaptive(Plan::new(attribute, options)),
        };
        Kept { attribute, recipe, unused_rows }
    })
}

impl Kept<'_> {
    pub fn rounding(&self) -> Rounding {
        match &self.recipe {
            Recipe::Adaptive(plan) => plan.rounding,
            Recipe::Bulk(cells) => cells.rounding,
        }
    }

    /// The attribute for these items alone, and if it is indexed, the rows that its table still has.
    fn select(&self, items: &[u32], with_unused: bool) -> (Attribute, Vec<u32>) {
        let Layout::Indexed(row_of) = &self.attribute.layout else {
            return (self.attribute.gather(items), Vec::new());
        };
        let mut rows: Vec<u32> =
            items.iter().map(|&item| row_of[item as usize]).filter(|&row| row != NONE).collect();
        if with_unused {
            rows.extend(&self.unused_rows);
        }
        rows.sort_unstable();
        rows.dedup();
        (self.with_rows(items, &rows), rows)
    }

    /// An indexed attribute for these items alone, with these rows as its table.
    fn with_rows(&self, items: &[u32], rows: &[u32]) -> Attribute {
        let Layout::Indexed(row_of) = &self.attribute.layout else {
            unreachable!("the attribute is indexed")
        };
        let places: foldhash::HashMap<u32, u32> = rows.iter().copied().zip(0..).collect();
        let chosen = items.iter().map(|&item| places.get(&row_of[item as usize]).copied().unwrap_or(NONE));
        self.attribute.with_data(gather_rows(self.attribute, rows), Layout::Indexed(chosen.collect()))
    }
}

/// One chunk as the decoder has it before its attributes.
pub(super) struct Arranged<'a> {
    /// Its positions and faces.
    pub geometry: Mesh,
    /// Where its parts are in the whole mesh.
    pub selection: Selection,
    pub kept: &'a [Kept<'a>],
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

impl Summary {
    fn finish(writer: ColumnWriter, rows: Vec<Vec<u32>>, method: u8, section: &mut Section) -> Self {
        section.add(Kind::Attributes, method, writer.bytes);
        section.result.join(writer.result);
        Self { rows, data_size: writer.data_size, bytes: writer.lengths }
    }
}

impl Arranged<'_> {
    /// Adds the attributes stream of the adaptive method.
    pub fn encode_adaptive(&self, copies: Copies, effort: Effort, section: &mut Section) -> Summary {
        let mut coder = AttributeCoder::new(&self.geometry, effort).with_copies(copies);
        let (mut writer, mut rows) = (ColumnWriter::default(), Vec::new());
        for kept in self.kept {
            let Recipe::Adaptive(plan) = &kept.recipe else { unreachable!("a file has one method") };
            let items = self.selection.items(kept.attribute.domain);
            let (attribute, mesh_rows) = kept.select(items, self.is_first);
            let order = writer.add(&mut coder, &attribute, items.len(), plan);
            if is_indexed(&attribute) {
                rows.push(order.iter().map(|&row| mesh_rows[row as usize]).collect());
            }
        }
        Summary::finish(writer, rows, ADAPTIVE, section)
    }

    /// Adds the streams of the bulk method. If the chunk is welded, `split` are the faces of the whole mesh, and
    /// the chunk's vertices come apart here as they do in the decoder.
    pub fn encode_bulk(
        &mut self,
        points: &[Point],
        twins: &Twins,
        split: Option<&Faces>,
        section: &mut Section,
    ) -> Summary {
        let Selection { vertices, faces, corners } = &self.selection;
        let corners = corners.indices();
        let inputs: Vec<bulk::Input> = (self.kept.iter())
            .map(|kept| {
                let Recipe::Bulk(cells) = &kept.recipe else { unreachable!("a file has one method") };
                (kept.attribute, &**cells, if self.is_first { &kept.unused_rows[..] } else { &[] })
            })
            .collect();
        let ground = Ground { faces: &self.geometry.faces, points, twins };
        let coded = bulk::encode(
            ground,
            &Origins { corners, faces, vertices, split: split.map(Faces::indices) },
            &inputs,
        );
        if let Some(bytes) = coded.seams {
            section.add(Kind::Seams, 0, bytes);
        }
        if let Some((unwelding, vertices)) = coded.unwelding {
            unwelding.apply(&mut self.geometry);
            self.selection.vertices = vertices;
        }
        let (mut writer, mut rows) =
            (ColumnWriter { result: coded.digest, ..ColumnWriter::default() }, Vec::new());
        for (kept, block) in self.kept.iter().zip(coded.blocks) {
            let items = self.selection.items(kept.attribute.domain).len();
            writer.add_block(kept.attribute, items, &block.rows, &block.bytes);
            rows.extend(is_indexed(kept.attribute).then_some(block.rows));
        }
        Summary::finish(writer, rows, BULK, section)
    }

    /// Adds the stream that puts all back where the `original` faces have it. `rows` are those of a [`Summary`].
    pub fn encode_order(
        &mut self,
        original: &Faces,
        rows: &[Vec<u32>],
        effort: Effort,
        section: &mut Section,
    ) {
        let selection = &self.selection;
        let first_corner = |(corners, &face): (&[u32], &u32)| {
            let start = original.corners(face as usize).start as u32;
            corners.iter().position(|&corner| corner == start).unwrap_or(0) as u32
        };
        let first_corners = selection.corners.iter().zip(&selection.faces).map(first_corner).collect();
        let indexed = self.kept.iter().filter(|kept| is_indexed(kept.attribute)).zip(rows);
        self.geometry.attributes = indexed
            .map(|(kept, rows)| kept.with_rows(selection.items(kept.attribute.domain), rows))
            .collect();
        let (vertices, faces) = (selection.vertices.clone(), selection.faces.clone());
        let order = FileOrder { vertices, faces, first_corners, rows: rows.to_vec() };
        section.add(Kind::Order, 0, order.encode(&self.geometry, effort));
        section.result.add_order(&order);
    }
}
