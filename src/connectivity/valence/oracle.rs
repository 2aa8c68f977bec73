//! Who answers the conquest's questions: the encoder's table, or nobody.

use super::border::Border;
use super::conquest::{BOUNDARY, LARGE, Oracle, SPLIT};
use crate::connectivity::Order;
use crate::entropy::rans::SYMBOLS;
use crate::mesh::NONE;
use crate::topology::{CornerTable, next, prev};

/// Marks the valence of a vertex on the boundary.
const ON_BOUNDARY: u32 = 1 << 31;

/// The encoder's oracle.
pub(super) struct Source<'a> {
    table: &'a CornerTable,
    /// The number of triangles around each vertex, or 0 once it is conquered.
    valences: Vec<u32>,
    /// For a corner that faces a live edge of the border, the slot at which that edge starts.
    slots: Vec<u32>,
    /// All triangles before this corner are conquered.
    searched: u32,
    pub order: Order,
}

impl<'a> Source<'a> {
    pub fn new(table: &'a CornerTable) -> Self {
        let mut valences = vec![0; table.vertex_count];
        for (corner, (&vertex, &opposite)) in (0..).zip(table.vertices.iter().zip(&table.opposites)) {
            valences[vertex as usize] += 1;
            if opposite == NONE {
                valences[table.vertex(next(corner)) as usize] |= ON_BOUNDARY;
            }
        }
        let order = Order {
            corners: Vec::with_capacity(table.triangle_count()),
            vertices: Vec::with_capacity(table.vertex_count),
        };
        Self { table, valences, slots: vec![NONE; table.vertices.len()], searched: 0, order }
    }
}

impl Oracle for Source<'_> {
    fn seed(&mut self) -> u32 {
        while self.valences[self.table.vertex(self.searched) as usize] == 0 {
            self.searched += 3;
        }
        self.searched
    }

    #[inline(always)]
    fn tip(&self, corner: u32) -> (usize, u32) {
        match self.valences[self.table.vertex(corner) as usize] {
            0 => (SPLIT, 0),
            valence @ ON_BOUNDARY.. => (BOUNDARY, valence - ON_BOUNDARY),
            valence => ((valence as usize - 1).min(LARGE), valence),
        }
    }

    fn before_boundary(&self, corner: u32) -> u32 {
        let unswing = |&corner: &u32| Some(self.table.unswing(corner)).filter(|&corner| corner != NONE);
        std::iter::successors(unswing(&corner), unswing).count() as u32
    }

    /// Turns both ways at once, so that cutting up a huge fan costs only the smaller part each time.
    fn gap(&self, border: &Border, corner: u32) -> (u32, u32) {
        let (mut left, mut right, mut passed) = (corner, corner, 0);
        loop {
            if left != NONE {
                match self.slots[prev(left) as usize] {
                    NONE => left = self.table.unswing(left),
                    slot => return (slot, passed),
                }
            }
            if right != NONE {
                match self.slots[next(right) as usize] {
                    NONE => right = self.table.swing(right),
                    before => {
                        let slot = border[before].next;
                        return (slot, border[slot].missing - 1 - passed);
                    }
                }
            }
            passed += 1;
        }
    }

    #[inline(always)]
    fn conquer_vertex(&mut self, corner: u32) {
        let vertex = self.table.vertex(corner);
        self.valences[vertex as usize] = 0;
        self.order.vertices.push(vertex);
    }

    #[inline(always)]
    fn conquer_triangle(&mut self, corner: u32) -> [u32; 2] {
        self.order.corners.push(corner);
        [self.table.opposite(next(corner)), self.table.opposite(prev(corner))]
    }

    fn opposite(&self, corner: u32) -> u32 {
        self.table.opposite(corner)
    }

    fn turn(&self, corner: u32) -> u32 {
        next(corner)
    }

    #[inline(always)]
    fn bind(&mut self, corner: u32, slot: u32) {
        if let Some(entry) = self.slots.get_mut(corner as usize) {
            *entry = slot;
        }
    }
}

/// The decoder's oracle, whose answers are ignored. It counts the symbols.
#[derive(Default)]
pub(super) struct Tally(pub [u64; SYMBOLS]);

impl Oracle for Tally {
    fn seed(&mut self) -> u32 {
        0
    }
    fn tip(&self, _: u32) -> (usize, u32) {
        (0, 0)
    }
    fn before_boundary(&self, _: u32) -> u32 {
        0
    }
    fn gap(&self, _: &Border, _: u32) -> (u32, u32) {
        (0, 0)
    }
    fn conquer_vertex(&mut self, _: u32) {}
    fn conquer_triangle(&mut self, _: u32) -> [u32; 2] {
        [0; 2]
    }
    fn opposite(&self, _: u32) -> u32 {
        0
    }
    fn turn(&self, _: u32) -> u32 {
        0
    }
    fn bind(&mut self, _: u32, _: u32) {}
    fn tally(&mut self, symbol: usize) {
        self.0[symbol] += 1;
    }
}
