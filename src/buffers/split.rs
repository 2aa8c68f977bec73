//! Copies vertices along seams, one attribute after another.
//!
//! ```text
//!     +-----+-----+          +-----+ +-----+
//!      \ a  |  b /     =>     \ a  | |  b /       The corners of v have the rows a and b,
//!        \  |  /                \  | |  /         so those with b move to a copy, w.
//!           v                      v w
//! ```

use super::numbers::reserve;
use crate::error::Result;
use crate::mesh::NONE;

/// A corner looks at this many of its vertex's latest copies, and otherwise makes another. That keeps the
/// time linear at the tip of a cone, at the price of a spare vertex now and then.
const MOST_TRIED: usize = 24;

/// The vertices that have been added to a mesh's own.
pub(super) struct Copies {
    originals: usize,
    /// For each copy, the earlier vertex that it was made from. That may be a copy too.
    parents: Vec<u32>,
}

impl Copies {
    pub fn new(originals: usize) -> Self {
        Self { originals, parents: Vec::new() }
    }

    pub fn vertex_count(&self) -> usize {
        self.originals + self.parents.len()
    }

    /// Moves corners to copies until all corners of a vertex have equal rows of `table`, and returns the
    /// row of each vertex. `vertices` and `rows` have an entry for each corner; a row is `size` bytes long.
    pub fn split(&mut self, vertices: &mut [u32], rows: &[u32], table: &[u8], size: usize) -> Vec<u32> {
        fn equal<const SIZE: usize>(table: &[u8]) -> impl Fn(u32, u32) -> bool {
            let table = table.as_chunks::<SIZE>().0;
            move |a, b| table.get(a as usize) == table.get(b as usize)
        }
        let bytes = |row: u32| (row != NONE).then(|| &table[row as usize * size..][..size]);
        match size {
            8 => self.split_by(vertices, rows, equal::<8>(table)),
            12 => self.split_by(vertices, rows, equal::<12>(table)),
            _ => self.split_by(vertices, rows, |a, b| bytes(a) == bytes(b)),
        }
    }

    fn split_by(&mut self, vertices: &mut [u32], rows: &[u32], equal: impl Fn(u32, u32) -> bool) -> Vec<u32> {
        // Each vertex takes the row of its first corner. Going backwards, that needs no test.
        let mut row_of = vec![NONE; self.vertex_count()];
        vertices.iter().zip(rows).rev().for_each(|(&vertex, &row)| row_of[vertex as usize] = row);
        // The copies of a vertex form a chain, from the latest. 0 ends it, as no copy has that number.
        let mut chain = vec![0u32; row_of.len()];
        'corners: for (vertex, &row) in vertices.iter_mut().zip(rows) {
            let own = row_of[*vertex as usize];
            if own == row || equal(own, row) {
                continue;
            }
            let latest = chain[*vertex as usize];
            let mut copy = latest;
            for _ in 0..MOST_TRIED {
                if copy == 0 {
                    break;
                }
                if equal(row_of[copy as usize], row) {
                    *vertex = copy;
                    continue 'corners;
                }
                copy = chain[copy as usize];
            }
            let copy = row_of.len() as u32;
            row_of.push(row);
            chain.push(latest);
            chain[*vertex as usize] = copy;
            self.parents.push(std::mem::replace(vertex, copy));
        }
        row_of
    }

    /// Gives `table`, which has `width` values for each vertex that there once was, the rows of later copies.
    pub fn extend<T: Copy>(&self, table: &mut Vec<T>, width: usize) -> Result<()> {
        let parents = &self.parents[table.len() / width - self.originals..];
        reserve(table, parents.len(), width)?;
        for &parent in parents {
            match width {
                1 => table.push(table[parent as usize]),
                _ => table.extend_from_within(parent as usize * width..(parent as usize + 1) * width),
            }
        }
        Ok(())
    }
}
