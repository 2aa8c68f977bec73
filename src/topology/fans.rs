//! Gives each fan of triangles a vertex of its own.

use super::{CornerTable, next};
use crate::mesh::NONE;

/// A corner table whose vertices are fans, and where each came from.
pub(crate) struct Fans {
    pub table: CornerTable,
    /// For each vertex of the table, the vertex that was split.
    pub origins: Vec<u32>,
}

// While fans are numbered, each corner has the next one of its fan or `OPEN`, and then its fan's number with `DONE`.
const DONE: u32 = 1 << 31;
const OPEN: u32 = DONE - 1;

/// Numbers the fans that begin at `starts` and have no number yet. Returns how many corners they have.
#[inline(always)]
fn number_fans(
    starts: impl Iterator<Item = u32>,
    fans: &mut [u32],
    vertices: &[u32],
    origins: &mut Vec<u32>,
) -> usize {
    let mut corners = 0;
    for start in starts {
        if fans.get(start as usize).is_some_and(|&entry| entry < DONE) {
            let (mut corner, fan) = (start, DONE | origins.len() as u32);
            origins.push(vertices[start as usize]);
            loop {
                corner = std::mem::replace(&mut fans[corner as usize], fan);
                corners += 1;
                if (corner == start) | (corner == OPEN) {
                    break;
                }
            }
        }
    }
    corners
}

impl Fans {
    /// Splits the vertices of fewer than 2^31 corners whose edges are paired as `opposites` says.
    pub fn new(vertices: &[u32], opposites: Vec<u32>, vertex_count: usize) -> Self {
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
        let mut some_corners = vec![NONE; vertex_count];
        (0..).zip(vertices).for_each(|(corner, &vertex)| some_corners[vertex as usize] = corner);
        // An open fan must be entered at its start. One corner of each vertex then finds all other fans
        // of a manifold, and every corner is tried only if some are left.
        let mut starts: Vec<u32> = Vec::new();
        for (first, block) in (0..).step_by(32).zip(opposites.chunks(32)) {
            if block.iter().fold(false, |any, &across| any | (across == NONE)) {
                starts.extend(
                    (first..)
                        .zip(block)
                        .filter(|&(_, &across)| across == NONE)
                        .map(|(corner, _)| next(corner)),
                );
            }
        }
        remaining -= number_fans(starts.into_iter(), &mut fans, vertices, &mut origins);
        remaining -= number_fans(some_corners.into_iter(), &mut fans, vertices, &mut origins);
        if remaining > 0 {
            number_fans(0..vertices.len() as u32, &mut fans, vertices, &mut origins);
        }
        fans.iter_mut().for_each(|fan| *fan &= !DONE);
        Self { table: CornerTable { vertices: fans, opposites, vertex_count: origins.len() }, origins }
    }

    /// Makes one vertex of the fans that have the same leader. A leader leads itself.
    pub fn merge(&mut self, leaders: &[u32]) {
        let (mut numbers, mut count) = (vec![NONE; leaders.len()], 0);
        for fan in (0..leaders.len()).filter(|&fan| leaders[fan] as usize == fan) {
            (numbers[fan], self.origins[count]) = (count as u32, self.origins[fan]);
            count += 1;
        }
        self.origins.truncate(count);
        self.table.vertex_count = count;
        self.table.vertices.iter_mut().for_each(|fan| *fan = numbers[leaders[*fan as usize] as usize]);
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

    fn copy_vertex(&mut self, corner: u32) -> u32 {
        self.origins.push(self.origins[self.table.vertex(corner) as usize]);
        self.table.vertex_count += 1;
        self.origins.len() as u32 - 1
    }
}
