//! Which vertices are copies of each other, as the twins of the position coder say.

use crate::arithmetic::{Double3, Matrix3};
use crate::mesh::NONE;

/// Vertices that twins link form a *family*, named by one of them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Copies {
    /// Empty if no vertex has a twin.
    families: Vec<u32>,
    /// For each vertex, the place in `turns` of the matrix that turns a direction at the head of its
    /// family into the same at the vertex.
    turn_of: Vec<u32>,
    turns: Vec<Matrix3>,
}

impl Copies {
    /// Each link holds a vertex, the vertex that it copies, and the rows of the turn from there to here in
    /// units of 2^-30. A link counts only if no earlier one names its first vertex.
    pub fn new(vertex_count: usize, links: impl Iterator<Item = (u32, u32, [[i32; 3]; 3])>) -> Self {
        let (mut families, mut turn_of, mut turns) = (Vec::new(), Vec::new(), vec![Matrix3::IDENTITY]);
        let mut places = foldhash::HashMap::default();
        for (vertex, source, rows) in links {
            families.resize(vertex_count, NONE);
            turn_of.resize(vertex_count, 0);
            let (vertex, source) = (vertex as usize, source as usize);
            if families[vertex] != NONE {
                continue;
            }
            families[vertex] = if families[source] == NONE { source as u32 } else { families[source] };
            families[source] = families[vertex];
            let before = turn_of[source];
            turn_of[vertex] = *places.entry((rows, before)).or_insert_with(|| {
                let turn = Matrix3::from_rows(rows.map(|row| row.map(|x| f64::from(x) / f64::from(1 << 30))));
                turns.push(turn * turns[before as usize]);
                turns.len() as u32 - 1
            });
        }
        (0..)
            .zip(&mut families)
            .filter(|(_, family)| **family == NONE)
            .for_each(|(vertex, family)| *family = vertex);
        Self { families, turn_of, turns }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.families.is_empty()
    }

    #[inline(always)]
    pub(crate) fn family(&self, vertex: u32) -> u32 {
        self.families.get(vertex as usize).copied().unwrap_or(vertex)
    }

    /// Carries a direction from one vertex to another of its family.
    pub(crate) fn carry(&self, direction: Double3, from: u32, to: u32) -> Double3 {
        let [from, to] = [from, to].map(|vertex| &self.turns[self.turn_of[vertex as usize] as usize]);
        *to * (from.transpose() * direction)
    }
}
