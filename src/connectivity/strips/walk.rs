//! The encoder's walk, which cuts a surface into strips.

use std::borrow::Cow;

use super::number::{Numbering, number_vertices};
use super::outline::Seam;
use super::{End, Forest, Strip, StripShape};
use crate::connectivity::Order;
use crate::mesh::NONE;
use crate::topology::holes::plug_holes;
use crate::topology::{CornerTable, next, prev};
use crate::walk::Parents;

/// Cuts `table` into strips, and says what a decoder makes of them.
pub(in crate::connectivity) fn walk(table: &CornerTable, shape: StripShape) -> (Forest, Order, Vec<Parents>) {
    let closed =
        if table.opposites.contains(&NONE) { Cow::Owned(plug_holes(table)) } else { Cow::Borrowed(table) };
    let closed: &CornerTable = &closed;
    let mut walker = Walker {
        table: closed,
        shape,
        first_dummy: table.vertex_count as u32,
        forest: Forest::default(),
        tips: Vec::with_capacity(closed.triangle_count()),
        places: vec![NONE; closed.triangle_count()],
        met: vec![false; closed.vertex_count],
        met_count: 0,
        splits: Vec::new(),
    };
    // The plugs come first, so that a component with a border is walked inwards from one.
    let real = table.triangle_count();
    for triangle in (real..closed.triangle_count()).chain(0..real) {
        if walker.places[triangle] == NONE {
            walker.component(3 * triangle as u32 + 1);
        }
    }
    let Walker { mut forest, tips: mut corners, .. } = walker;
    forest.outline.seams.sort_unstable();

    let vertices = |&tip: &u32| [closed.vertex(tip), closed.vertex(next(tip)), closed.vertex(prev(tip))];
    let mut triangles = corners.iter().map(vertices).collect();
    let behind: Vec<u32> = corners.iter().map(|&tip| closed.vertex(closed.opposite(tip))).collect();
    let dummies = table.vertex_count as u32..closed.vertex_count as u32;
    let Numbering { numbers, parents } =
        number_vertices(&mut triangles, &behind, closed.vertex_count, dummies);
    let mut vertices = vec![0; table.vertex_count];
    (0..)
        .zip(&numbers[..table.vertex_count])
        .for_each(|(vertex, &number)| vertices[number as usize] = vertex);
    corners.retain(|&corner| corner < 3 * real as u32);
    (forest, Order { corners, vertices }, parents)
}

struct Walker<'a> {
    table: &'a CornerTable,
    shape: StripShape,
    first_dummy: u32,
    forest: Forest,
    /// The corner opposite the gate of each triangle so far.
    tips: Vec<u32>,
    /// For each triangle that has been entered, three times the number of its strip, plus the place of its
    /// tip among its corners. [`NONE`] for the others.
    places: Vec<u32>,
    met: Vec<bool>,
    met_count: u32,
    /// The tips of the S triangles whose second child is still to come.
    splits: Vec<u32>,
}

impl Walker<'_> {
    fn component(&mut self, seed: u32) {
        self.forest.outline.components += 1;
        for corner in [next(seed), prev(seed), seed] {
            self.meet(corner);
        }
        self.enter(seed);
        let mut coming = Some(self.beyond_first(seed));
        while let Some(start) = coming {
            let tip = self.strip(start);
            coming = match self.forest.strips[self.forest.strips.len() - 1].end {
                End::E => self.resume(),
                End::L => Some(self.beyond_first(tip)),
                End::R => Some(self.beyond_second(tip)),
                End::S => {
                    self.splits.push(tip);
                    Some(self.beyond_first(tip))
                }
            };
        }
    }

    /// Grows a strip from the triangle of `tip`, and returns the tip of its last one.
    fn strip(&mut self, mut tip: u32) -> u32 {
        let mut step = 0;
        self.enter(tip);
        while !self.met[self.table.vertex(tip) as usize] {
            self.meet(tip);
            tip =
                if self.shape.takes_second(step) { self.beyond_second(tip) } else { self.beyond_first(tip) };
            self.enter(tip);
            step += 1;
        }
        let is_open = |corner| usize::from(self.place(corner) == NONE);
        let end = End::ALL[is_open(self.beyond_first(tip)) + 2 * is_open(self.beyond_second(tip))];
        self.forest.strips.push(Strip { length: step + 1, end });
        tip
    }

    /// Finds the latest S that still has a second child. Those on the way there become seams.
    fn resume(&mut self) -> Option<u32> {
        loop {
            let split = self.splits.pop()?;
            let across = self.beyond_second(split);
            let place = self.place(across);
            if place == NONE {
                return Some(across);
            }
            let mate = place / 3 * 2 + u32::from(next(across) % 3 == place % 3);
            self.forest.outline.seams.push(Seam { split: self.place(split) / 3, mate });
        }
    }

    fn meet(&mut self, corner: u32) {
        let vertex = self.table.vertex(corner);
        if vertex >= self.first_dummy {
            self.forest.outline.dummies.push(self.met_count);
        }
        self.met[vertex as usize] = true;
        self.met_count += 1;
    }

    fn enter(&mut self, tip: u32) {
        self.places[tip as usize / 3] = 3 * self.forest.strips.len() as u32 + tip % 3;
        self.tips.push(tip);
    }

    fn place(&self, corner: u32) -> u32 {
        self.places[corner as usize / 3]
    }

    fn beyond_first(&self, tip: u32) -> u32 {
        self.table.opposite(next(tip))
    }

    fn beyond_second(&self, tip: u32) -> u32 {
        self.table.opposite(prev(tip))
    }
}
