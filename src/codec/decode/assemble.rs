//! Joins decoded chunks into one mesh.

use super::chunk::DecodedChunk;
use crate::codec::reorder::{is_indexed, move_rows};
use crate::codec::streams::stitches::SeamNumbering;
use crate::container::ChunkSize;
use crate::error::{Malformed, require};
use crate::mesh::{Attribute, Domain, Faces, Layout, Mesh, NONE, Positions};
use crate::order::FileOrder;

/// A mesh that grows by one chunk at a time.
pub(super) struct Assembly {
    /// One for the vertices, and one for each indexed attribute.
    numberings: Vec<SeamNumbering>,
    positions: Positions,
    indices: Vec<u32>,
    /// As in [`Faces`].
    starts: Vec<u32>,
    attributes: Vec<Attribute>,
    order: FileOrder,
}

/// The numbers of a chunk's items in the whole mesh, and the items that no earlier chunk had.
struct Numbered {
    numbers: Vec<u32>,
    fresh: Vec<u32>,
}

impl Assembly {
    /// `total` is the size of the whole mesh, and `templates` are its attributes without their data.
    pub fn new(total: ChunkSize, double: bool, templates: &[Attribute]) -> Self {
        let tables = templates.iter().filter(|template| is_indexed(template)).count();
        Self {
            numberings: (0..=tables).map(|_| SeamNumbering::default()).collect(),
            positions: match double {
                true => Positions::F64(Vec::with_capacity(total.vertices)),
                false => Positions::F32(Vec::with_capacity(total.vertices)),
            },
            indices: Vec::with_capacity(total.corners),
            starts: Vec::new(),
            attributes: templates.to_vec(),
            order: FileOrder { rows: vec![Vec::new(); tables], ..FileOrder::default() },
        }
    }

    pub fn add(&mut self, chunk: DecodedChunk) -> Result<(), Malformed> {
        let number = |(table, (numbering, count)): (usize, (&mut SeamNumbering, usize))| {
            let known = numbering.count();
            let numbers = numbering.number(count, chunk.stitches(table))?;
            let fresh = (0..count as u32).filter(|&item| numbers[item as usize] >= known).collect();
            Ok(Numbered { numbers, fresh })
        };
        let tables = self.numberings.iter_mut().zip(chunk.table_sizes()).enumerate();
        let tables = tables.map(number).collect::<Result<Vec<_>, _>>()?;
        let (vertices, mut row_tables) = (&tables[0], tables[1..].iter());

        match (&mut self.positions, &chunk.mesh.positions) {
            (Positions::F32(all), Positions::F32(more)) => extend(all, more, &vertices.fresh),
            (Positions::F64(all), Positions::F64(more)) => extend(all, more, &vertices.fresh),
            _ => unreachable!("the chunks of a file have one type of positions"),
        }
        self.add_faces(&chunk.mesh.faces, &vertices.numbers);
        for (all, mut more) in self.attributes.iter_mut().zip(chunk.mesh.attributes) {
            if more.domain == Domain::Vertex {
                more = more.gather(&vertices.fresh);
            }
            if let Some(rows) = row_tables.by_ref().take(is_indexed(&more).into()).next() {
                move_rows(&mut more, &rows.numbers, &rows.fresh);
            }
            append(all, more)?;
        }
        if let Some(order) = chunk.order {
            extend(&mut self.order.vertices, &order.vertices, &vertices.fresh);
            self.order.faces.extend(order.faces);
            self.order.first_corners.extend(order.first_corners);
            for ((all, more), rows) in self.order.rows.iter_mut().zip(&order.rows).zip(&tables[1..]) {
                extend(all, more, &rows.fresh);
            }
        }
        Ok(())
    }

    fn add_faces(&mut self, faces: &Faces, numbers: &[u32]) {
        let base = self.indices.len() as u32;
        if self.starts.is_empty() && faces.as_triangles().is_none() {
            self.starts.extend((0..=base).step_by(3));
        }
        if !self.starts.is_empty() {
            self.starts.extend((0..faces.len()).map(|face| base + faces.corners(face).end as u32));
        }
        self.indices.extend(faces.indices().iter().map(|&vertex| numbers[vertex as usize]));
    }

    /// The mesh, and its original order if the chunks had one.
    pub fn finish(self) -> (Mesh, FileOrder) {
        let mut mesh = Mesh::new(self.positions, Faces::from_parts(self.indices, self.starts));
        mesh.attributes = self.attributes;
        (mesh, self.order)
    }
}

fn extend<T: Copy>(all: &mut Vec<T>, more: &[T], items: &[u32]) {
    all.extend(items.iter().map(|&item| more[item as usize]));
}

/// Adds the items of `more`, whose indices, if it has any, count in the whole table already.
fn append(all: &mut Attribute, more: Attribute) -> Result<(), Malformed> {
    let base = all.row_count();
    require(more.row_count() < NONE as usize - base, "the chunks hold too many rows")?;
    match (&mut all.layout, more.layout) {
        (Layout::Indexed(rows), Layout::Indexed(more)) => rows.extend(more),
        (Layout::List(starts), Layout::List(more)) => {
            starts.pop();
            starts.extend(more.iter().map(|start| base as u32 + start));
        }
        _ => {}
    }
    all.values.append(more.values);
    Ok(())
}
