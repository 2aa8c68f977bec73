//! Who answers the conquest's questions: the encoder's table, or nobody.

use super::border::{Border, Place};
use super::region::{Component, Region};
use super::repeats::Catalogue;
use super::{BOUNDARY, LARGE, SPLIT};
use crate::connectivity::Order;
use crate::cpu::prefetch;
use crate::mesh::NONE;
use crate::topology::{CornerTable, next, prev};

/// Marks the valence of a vertex on the boundary.
const ON_BOUNDARY: u32 = 1 << 31;

/// What the encoder knows and the decoder reads. Corners are those of the encoder's table. The answers
/// given here are the decoder's, which are ignored.
pub(super) trait Oracle {
    /// A corner of a component that has not been conquered.
    fn seed(&mut self) -> u32 {
        0
    }

    /// Conquers the component of `seed` if it repeats one of `originals`: which, and whether it is mirrored.
    fn conquer_repeat<const LINKS: bool>(
        &mut self,
        _region: &Region<LINKS>,
        _originals: &[Component],
        _seed: u32,
    ) -> Option<(usize, bool)> {
        None
    }

    /// The symbol for the vertex of `corner`, and its valence.
    fn tip(&self, _corner: u32) -> (usize, u32) {
        (0, 0)
    }

    /// The number of triangles between `corner` and the boundary, on the side of the gate's start.
    fn before_boundary(&self, _corner: u32) -> u32 {
        0
    }

    /// The slot whose gap holds `corner`, and how many of its triangles lie on the side of the gate's start.
    fn gap(&self, _border: &Border, _corner: u32) -> (Place, u32) {
        (Place::NOWHERE, 0)
    }

    fn conquer_vertex(&mut self, _corner: u32) {}

    /// Notes the triangle whose first corner is `corner`, and returns what lies across its three corners.
    fn conquer_triangle(&mut self, _corner: u32) -> [u32; 3] {
        [0; 3]
    }

    /// Notes that the edge which `corner` faces starts at `place`.
    fn bind(&mut self, _corner: u32, _place: Place) {}

    /// Is told each symbol.
    fn tally(&mut self, _symbol: usize) {}
}

/// The decoder's oracle.
impl Oracle for () {}

/// A decoder's oracle that counts the symbols.
impl Oracle for [u64; LARGE + 1] {
    fn tally(&mut self, symbol: usize) {
        self[symbol.min(LARGE)] += 1;
    }
}

/// The encoder's oracle.
pub(super) struct KnownMesh<'a> {
    pub table: &'a CornerTable,
    /// The number of triangles around each vertex, or 0 once it is conquered.
    pub valences: Vec<u32>,
    /// For a corner that faces a live edge of the border, the slot at which that edge starts.
    slots: Vec<Place>,
    /// All triangles before this corner are conquered.
    searched: u32,
    pub order: Order,
    /// None if repeats are not wanted.
    catalogue: Option<Catalogue>,
}

impl<'a> KnownMesh<'a> {
    pub fn new(table: &'a CornerTable, catalogue: Option<Catalogue>) -> Self {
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
        Self {
            table,
            valences,
            slots: vec![Place::NOWHERE; table.vertices.len()],
            searched: 0,
            order,
            catalogue,
        }
    }
}

impl Oracle for KnownMesh<'_> {
    fn seed(&mut self) -> u32 {
        while self.valences[self.table.vertex(self.searched) as usize] == 0 {
            self.searched += 3;
        }
        self.searched
    }

    fn conquer_repeat<const LINKS: bool>(
        &mut self,
        region: &Region<LINKS>,
        originals: &[Component],
        seed: u32,
    ) -> Option<(usize, bool)> {
        let mut catalogue = self.catalogue.take()?;
        let repeat = catalogue.conquer_repeat(self, region, originals, seed);
        self.catalogue = Some(catalogue);
        repeat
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
    fn gap(&self, border: &Border, corner: u32) -> (Place, u32) {
        let (mut left, mut right, mut passed) = (corner, corner, 0);
        loop {
            if left != NONE {
                match self.slots[prev(left) as usize] {
                    Place::NOWHERE => left = self.table.unswing(left),
                    slot => return (slot, passed),
                }
            }
            if right != NONE {
                match self.slots[next(right) as usize] {
                    Place::NOWHERE => right = self.table.swing(right),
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
    fn conquer_triangle(&mut self, corner: u32) -> [u32; 3] {
        self.order.corners.push(corner);
        let first = corner / 3 * 3;
        [[0, 1, 2], [1, 2, 0], [2, 0, 1]][(corner - first) as usize].map(|k| self.table.opposite(first + k))
    }

    #[inline(always)]
    fn bind(&mut self, corner: u32, place: Place) {
        if let Some(entry) = self.slots.get_mut(corner as usize) {
            *entry = place;
            // The edge is a gate one lap later, and a file's triangles are in any order.
            prefetch(&self.table.vertices, corner as usize);
            prefetch(&self.table.opposites, corner as usize);
        }
    }
}

/// Whether a [`KnownMesh`] can answer for `table`: no triangle repeats a vertex, and the corners of each vertex
/// form one fan, with three triangles or more if it is closed.
pub(super) fn has_single_fans(table: &CornerTable) -> bool {
    let mut has_fan = vec![false; table.vertex_count];
    let mut is_seen = vec![false; table.vertices.len()];
    let corners = 0..table.vertices.len() as u32;
    // Open fans come first, each from the end at which it starts.
    for first in corners.clone().filter(|&corner| table.unswing(corner) == NONE).chain(corners) {
        let (mut corner, mut size) = (first, 0);
        while corner != NONE && !std::mem::replace(&mut is_seen[corner as usize], true) {
            if table.vertex(corner) == table.vertex(next(corner)) {
                return false;
            }
            (corner, size) = (table.swing(corner), size + 1);
        }
        let is_pillow = corner != NONE && size < 3;
        if size > 0 && (is_pillow || std::mem::replace(&mut has_fan[table.vertex(first) as usize], true)) {
            return false;
        }
    }
    !has_fan.contains(&false)
}
