//! Gives each fan of triangles a vertex of its own, and then each edge two ends of its own.
//!
//! This is the second half of Matchmaker (Rossignac and Cardoze, 1999). The first half, pairing the
//! triangles around each non-manifold edge, is the caller's.

use super::{CornerTable, next, prev};
use crate::mesh::NONE;

/// A corner table whose vertices are fans, and where each came from.
pub(crate) struct Fans {
    pub table: CornerTable,
    /// For each vertex of the table, the vertex that was split.
    pub origins: Vec<u32>,
}

/// One pair of triangles on a non-manifold edge: the corners that face it in its two directions. One of
/// them is [`NONE`] for a triangle that is left over.
pub(crate) type Sheet = [u32; 2];

impl Fans {
    /// Splits the vertices of fewer than 2^31 corners whose edges are paired as `opposites` says.
    pub fn new(vertices: &[u32], opposites: Vec<u32>, vertex_count: usize) -> Self {
        // Each entry is the next corner of the fan, until it becomes the fan's number with this bit set.
        const DONE: u32 = 1 << 31;
        const OPEN: u32 = DONE - 1;
        let mut fans = vec![0; vertices.len()];
        crate::cpu::vectorized(
            #[inline(always)]
            || {
                // The first pass is right for two corners in three, and is simple enough for vector code.
                let across = opposites.iter().skip(1);
                let step = |across: u32| if across == NONE { OPEN } else { next(across) };
                fans.iter_mut().zip(across).for_each(|(fan, &across)| *fan = step(across));
                for (fans, opposites) in
                    fans.as_chunks_mut::<3>().0.iter_mut().zip(opposites.as_chunks::<3>().0)
                {
                    fans[2] = step(opposites[0]);
                }
            },
        );
        let mut origins = Vec::with_capacity(vertex_count);
        let mut remaining = vertices.len();
        let mut walk = |start: u32| {
            if fans[start as usize] < DONE {
                let (mut corner, fan) = (start, DONE | origins.len() as u32);
                origins.push(vertices[start as usize]);
                loop {
                    corner = std::mem::replace(&mut fans[corner as usize], fan);
                    remaining -= 1;
                    if corner == start || corner == OPEN {
                        break;
                    }
                }
            }
            remaining > 0
        };
        let mut some_corners = vec![NONE; vertex_count];
        (0..).zip(vertices).for_each(|(corner, &vertex)| some_corners[vertex as usize] = corner);
        // An open fan must be entered at its start. One corner of each vertex then finds all other fans
        // of a manifold, and every corner is tried only if some are left.
        let starts =
            (0..).zip(&opposites).filter(|&(_, &across)| across == NONE).map(|(corner, _)| next(corner));
        let _ = starts.chain(some_corners.into_iter().filter(|&c| c != NONE)).all(&mut walk)
            && (0..vertices.len() as u32).all(walk);
        fans.iter_mut().for_each(|fan| *fan &= !DONE);
        Self { table: CornerTable { vertices: fans, opposites, vertex_count: origins.len() }, origins }
    }

    /// Re-pairs the sheets of one non-manifold edge until no two have the same two ends.
    ///
    /// Two such sheets lie in one fan at each end. Exchanging their partners cuts both fans in two and
    /// joins none, so it never spoils an edge that was mended before.
    pub fn separate_sheets(&mut self, sheets: &mut [Sheet]) {
        let mut exchanged = true;
        while std::mem::take(&mut exchanged) {
            sheets.sort_by_cached_key(|&sheet| self.ends(sheet));
            for at in 1..sheets.len() {
                let (first, second) = (sheets[at - 1], sheets[at]);
                if self.ends(first) == self.ends(second) {
                    let (first, second) = ([first[0], second[1]], [second[0], first[1]]);
                    for sheet in [first, second] {
                        join(&mut self.table.opposites, sheet);
                    }
                    for (a, b) in end_corners(first).into_iter().zip(end_corners(second)) {
                        self.rename_smaller(a, b);
                    }
                    (sheets[at - 1], sheets[at], exchanged) = (first, second, true);
                }
            }
        }
    }

    /// Parts each two triangles that are glued back to back along all three edges.
    pub fn open_pillows(&mut self) {
        for first in (0..self.table.vertices.len()).step_by(3) {
            let (a, b) = (self.table.opposites[first], self.table.opposites[first + 1]);
            if a / 3 == b / 3 && a != NONE {
                for corner in first..first + 3 {
                    let across = std::mem::replace(&mut self.table.opposites[corner], NONE);
                    self.table.opposites[across as usize] = NONE;
                    self.table.vertices[corner] = self.copy_vertex(corner as u32);
                }
            }
        }
    }

    fn ends(&self, sheet: Sheet) -> [u32; 2] {
        end_corners(sheet).map(|corner| self.table.vertex(corner))
    }

    fn copy_vertex(&mut self, corner: u32) -> u32 {
        self.origins.push(self.origins[self.table.vertex(corner) as usize]);
        self.table.vertex_count += 1;
        self.origins.len() as u32 - 1
    }

    /// Gives a new vertex to the smaller of two fans that share one.
    fn rename_smaller(&mut self, a: u32, b: u32) {
        let common = self.fan(a).zip(self.fan(b)).count();
        let smaller = if self.fan(a).nth(common).is_none() { a } else { b };
        let (corners, vertex): (Vec<u32>, _) = (self.fan(smaller).collect(), self.copy_vertex(smaller));
        corners.into_iter().for_each(|corner| self.table.vertices[corner as usize] = vertex);
    }

    /// Every corner of the fan that `start` is in.
    fn fan(&self, start: u32) -> impl Iterator<Item = u32> + '_ {
        let mut forward = true;
        std::iter::successors(Some(start), move |&corner| {
            let mut after = if forward { self.table.swing(corner) } else { self.table.unswing(corner) };
            if after == NONE && std::mem::take(&mut forward) {
                after = self.table.unswing(start);
            }
            (after != NONE && after != start).then_some(after)
        })
    }
}

/// Makes the two corners of a sheet each other's opposite.
pub(crate) fn join(opposites: &mut [u32], [a, b]: Sheet) {
    for (corner, across) in [(a, b), (b, a)] {
        if corner != NONE {
            opposites[corner as usize] = across;
        }
    }
}

/// A corner at each end of a sheet's edge.
fn end_corners([forward, backward]: Sheet) -> [u32; 2] {
    if forward == NONE { [prev(backward), next(backward)] } else { [next(forward), prev(forward)] }
}
