//! The order in which the finest level is handed on.
//!
//! Refinement scatters neighbouring triangles and vertices over the whole table. The later stages, and
//! whoever draws the mesh, do better if each triangle lies next to the one before it.

use crate::mesh::NONE;
use crate::topology::{CornerTable, next, prev};

/// Goes over one component after another in a spiral, turning right where it can, and numbers the vertices
/// as it meets them. It depends on nothing but the topology and the corners that it starts from.
pub(super) struct Spiral<'a> {
    table: &'a CornerTable,
    /// The last entry stands for what lies beyond a border.
    done: Vec<bool>,
    numbers: Vec<u32>,
    waiting: Vec<u32>,
    /// For each number, the vertex of the table, and one entry to spare.
    vertices: Vec<u32>,
    met: u32,
}

impl<'a> Spiral<'a> {
    pub fn new(table: &'a CornerTable) -> Self {
        let mut done = vec![false; table.triangle_count() + 1];
        done[table.triangle_count()] = true;
        let (numbers, vertices) = (vec![NONE; table.vertex_count], vec![0; table.vertex_count + 1]);
        Self { table, done, numbers, waiting: Vec::new(), vertices, met: 0 }
    }

    pub fn has_met(&self, vertex: u32) -> bool {
        self.numbers[vertex as usize] != NONE
    }

    /// Walks the component of `start`, unless that is done. `visit` gets the first corner of each triangle
    /// and the numbers of its vertices.
    #[inline(always)]
    pub fn component(&mut self, start: u32, mut visit: impl FnMut(u32, [u32; 3])) {
        let (table, beyond) = (self.table, self.done.len() - 1);
        let face = |corner: u32| (corner as usize / 3).min(beyond);
        if self.done[face(start)] {
            return;
        }
        self.number(table.vertex(next(start)));
        self.number(table.vertex(prev(start)));
        self.waiting.extend([table.opposite(start), start]);
        while let Some(mut corner) = self.waiting.pop() {
            while !std::mem::replace(&mut self.done[face(corner)], true) {
                let gate = [next(corner), prev(corner)];
                let [a, b] = gate.map(|end| self.numbers[table.vertex(end) as usize]);
                visit(gate[0], [a, b, self.number(table.vertex(corner))]);
                let [right, left] = gate.map(|end| table.opposite(end));
                if self.done[face(right)] {
                    corner = left;
                } else {
                    self.waiting.push(left);
                    corner = right;
                }
            }
        }
    }

    #[inline(always)]
    fn number(&mut self, vertex: u32) -> u32 {
        let number = self.numbers[vertex as usize].min(self.met);
        (self.numbers[vertex as usize], self.vertices[self.met as usize]) = (number, vertex);
        self.met += u32::from(number == self.met);
        number
    }

    /// The vertex of the table for each number.
    pub fn finish(mut self) -> Vec<u32> {
        self.vertices.truncate(self.met as usize);
        self.vertices
    }
}

/// The decoder's walk: the table's vertex for each number, and the triangles. A vertex that no triangle
/// has is left out.
pub(crate) fn walk(table: &CornerTable) -> (Vec<u32>, Vec<[u32; 3]>) {
    let (mut walk, mut triangles) = (Spiral::new(table), Vec::with_capacity(table.triangle_count()));
    for start in 0..table.triangle_count() as u32 {
        walk.component(3 * start, |_, triangle| triangles.push(triangle));
    }
    (walk.finish(), triangles)
}
