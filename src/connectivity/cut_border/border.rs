//! The cut-border: closed loops of vertices, called parts, stacked in one buffer.
//!
//! The current part is on top. Its gate runs from its last entry to its first, so new vertices join at
//! the back while finished ones leave at the front, and the part creeps up the buffer like a queue.
//!
//! ```text
//!      waiting parts        front             back
//!     [ . . . ]  [ . . ]    [ b  c  . . .  p  a ]  ->
//!                             ^------ gate ---'
//! ```

use std::ops::Range;

use super::BorderSize;
use crate::mesh::NONE;

/// A vertex of the cut-border and the edge that leaves it.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub vertex: u32,
    /// What the owner wants to remember of the edge, or [`DEAD`].
    pub edge: u32,
}

/// Stands for one or more edges of the mesh's own border. Two dead edges are never neighbours.
pub(super) const DEAD: u32 = NONE;

/// The entries beyond the current part that [`CutBorder::make_room`] guarantees: enough for any symbol.
pub(super) const HEADROOM: usize = 32;

pub(super) struct CutBorder {
    pub entries: Vec<Entry>,
    /// The current part is `entries[front..end]`.
    pub front: usize,
    pub end: usize,
    pub waiting: Vec<Range<usize>>,
    /// The entries of all waiting parts.
    pub waiting_entries: usize,
}

impl CutBorder {
    /// An empty border that never allocates again while it stays within `size`.
    pub fn new(size: BorderSize) -> Self {
        let entries = vec![Entry::default(); Self::capacity(size.vertices)];
        Self { entries, front: 0, end: 0, waiting: Vec::with_capacity(size.parts), waiting_entries: 0 }
    }

    /// Room for a copy of everything, and so much more that moving the parts down costs little.
    fn capacity(vertices: usize) -> usize {
        3 * vertices + 8 * HEADROOM
    }

    /// The entries of the current part; 0 between components.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.end - self.front
    }

    /// The entries of all parts.
    #[inline(always)]
    pub fn size(&self) -> usize {
        self.waiting_entries + self.len()
    }

    /// The current part.
    #[inline(always)]
    pub fn part(&self) -> &[Entry] {
        &self.entries[self.front..self.end]
    }

    /// Makes sure that `extra` entries and [`HEADROOM`] more fit above the current part.
    #[inline(always)]
    pub fn make_room(&mut self, extra: usize) {
        if self.end + extra + HEADROOM > self.entries.len() {
            self.move_down();
        }
    }

    #[cold]
    fn move_down(&mut self) {
        let mut top = 0;
        let mut current = self.front..self.end;
        for part in self.waiting.iter_mut().chain([&mut current]) {
            self.entries.copy_within(part.clone(), top);
            *part = top..top + part.len();
            top = part.end;
        }
        (self.front, self.end) = (current.start, current.end);
        if self.entries.len() < Self::capacity(top) {
            self.entries.resize(2 * Self::capacity(top), Entry::default());
        }
    }

    #[inline(always)]
    fn push(&mut self, vertex: u32, edge: u32) {
        self.entries[self.end] = Entry { vertex, edge };
        self.end += 1;
    }

    #[inline(always)]
    fn set_gate(&mut self, edge: u32) {
        self.entries[self.end - 1].edge = edge;
    }

    /// Starts a component with the loop around one triangle.
    pub fn start(&mut self, triangle: [Entry; 3]) {
        self.entries[..3].copy_from_slice(&triangle);
        (self.front, self.end) = (0, 3);
    }

    /// Puts a triangle with the new vertex `x` on the gate. `edges` are those to and from `x`.
    ///
    /// ```text
    ///                          x
    ///                         /#\
    ///     a ------- b   =>   a###b
    /// ```
    #[inline(always)]
    pub fn new_vertex(&mut self, x: u32, edges: [u32; 2]) {
        self.set_gate(edges[0]);
        self.push(x, edges[1]);
    }

    /// Joins the gate's start to the vertex after its end, which closes a part of three live edges.
    ///
    /// ```text
    ///     a       c          a ------- c
    ///      \     /     =>     \#######/
    ///        b                    b
    /// ```
    #[inline(always)]
    pub fn connect_forward(&mut self, edge: u32) {
        self.front += 1;
        self.set_gate(edge);
        if self.len() == 2 && self.entries[self.front].edge != DEAD {
            self.close();
        }
    }

    /// Joins the vertex before the gate's start to its end.
    #[inline(always)]
    pub fn connect_backward(&mut self, edge: u32) {
        self.end -= 1;
        self.set_gate(edge);
    }

    /// The gate is on the border of the mesh. A vertex between two dead edges leaves the cut-border.
    pub fn border(&mut self) {
        self.set_gate(DEAD);
        self.end -= usize::from(self.entries[self.end - 2].edge == DEAD);
        self.front += usize::from(self.entries[self.front].edge == DEAD);
        if self.len() < 2 {
            self.close();
        } else {
            let Entry { vertex, edge } = self.entries[self.front];
            self.front += 1;
            self.push(vertex, edge);
        }
    }

    fn close(&mut self) {
        let part = self.waiting.pop().unwrap_or(0..0);
        self.waiting_entries -= part.len();
        (self.front, self.end) = (part.start, part.end);
    }

    fn suspend(&mut self, part: Range<usize>) {
        self.waiting_entries += part.len();
        self.waiting.push(part);
    }

    /// Joins the gate to the vertex `x` that is `steps` after its end, and goes on with `b..x`.
    ///
    /// ```text
    ///     .---- x ----.
    ///     |    /#\    |
    ///     '-- a###b --'
    /// ```
    pub fn split_forward(&mut self, steps: usize, edges: [u32; 2]) {
        self.make_room(steps);
        let (front, end) = (self.front, self.end);
        self.set_gate(edges[0]);
        self.suspend(front + steps..end);
        self.entries.copy_within(front..=front + steps, end);
        (self.front, self.end) = (end, end + steps + 1);
        self.set_gate(edges[1]);
    }

    /// Joins the gate to the vertex `x` that is `steps` before its start, and goes on with `x..a`.
    pub fn split_backward(&mut self, steps: usize, edges: [u32; 2]) {
        let x = self.end - 1 - steps;
        self.entries.copy_within(x..self.end, x + 1);
        self.entries[x].edge = edges[1];
        self.suspend(self.front..x + 1);
        (self.front, self.end) = (x + 1, self.end + 1);
        self.set_gate(edges[0]);
    }

    /// Joins the gate to the vertex `x` at `index` in a waiting part. The two parts become
    /// `x .. x b .. a`, with the gate from `a` to `x`.
    pub fn union(&mut self, part: usize, index: usize, edges: [u32; 2]) {
        self.make_room(self.waiting[part].len() + self.len());
        let other = self.waiting.remove(part);
        self.waiting_entries -= other.len();
        let (x, current) = (other.start + index, self.front..self.end);
        self.front = self.end;
        self.append(x..other.end);
        self.append(other.start..x + 1);
        self.set_gate(edges[1]);
        self.append(current);
        self.set_gate(edges[0]);
    }

    fn append(&mut self, entries: Range<usize>) {
        self.entries.copy_within(entries.clone(), self.end);
        self.end += entries.len();
    }
}
