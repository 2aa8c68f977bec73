//! How the encoder finds the seams of a chunk, and the groupings that its attributes need.

use super::Ground;
use super::cells::CellTable;
use super::grouping::{self, BY_VERTEX, BY_WEDGE, Grouping, MOST_GROUPINGS};
use super::wedges::Wedges;
use crate::mesh::{Domain, NONE};

/// All that the corners of a wedge have in common.
pub(super) struct Keys<'a> {
    /// Lists with a number for each corner of the mesh, which must be the same.
    pub numbers: Vec<&'a [u32]>,
    /// Tables with a row for each, which must have the same values.
    pub tables: Vec<&'a CellTable>,
    /// The mesh's corner for each of the chunk's.
    pub corners: &'a [u32],
}

impl Keys<'_> {
    /// The vertices whose corners do not all agree.
    pub fn on_seams(&self, ground: Ground) -> Vec<u32> {
        if self.corners.is_empty() || self.numbers.is_empty() && self.tables.is_empty() {
            return Vec::new();
        }
        let (corners, count) = (|| ground.faces.indices().iter().zip(self.corners), ground.points.len());
        let (mut differences, mut last) = (vec![0; count], vec![0; count]);
        corners().for_each(|(&vertex, &corner)| last[vertex as usize] = corner);
        for list in &self.numbers {
            let usual = super::sites::pick(list, &last);
            corners().for_each(|(&vertex, &corner)| {
                differences[vertex as usize] |= usual[vertex as usize] ^ list[corner as usize]
            });
        }
        for table in &self.tables {
            corners().for_each(|(&vertex, &corner)| {
                differences[vertex as usize] |= u32::from(!table.are_equal(corner, last[vertex as usize]))
            });
        }
        (0..count as u32).filter(|&vertex| differences[vertex as usize] != 0).collect()
    }

    #[inline(always)]
    pub fn agree(&self, corner: u32, other: u32) -> bool {
        let (a, b) = (self.corners[corner as usize], self.corners[other as usize]);
        for list in &self.numbers {
            if list[a as usize] != list[b as usize] {
                return false;
            }
        }
        self.tables.is_empty() || self.tables.iter().all(|table| table.are_equal(a, b))
    }
}

/// The groupings of a chunk, as its attributes come to need them.
pub(super) struct Groupings<'a> {
    pub wedges: &'a Wedges,
    pub list: Vec<Grouping>,
    /// The one that gives the vertices.
    pub of_vertices: usize,
}

impl Groupings<'_> {
    /// Adds the grouping in which the wedges of each of the mesh's `vertices` are one site.
    pub fn add_vertices(&mut self, vertices: &[u32]) {
        let mut firsts = foldhash::HashMap::default();
        let grouping = Grouping::new(self.wedges, |wedge| {
            let mut sibling = self.wedges.siblings[wedge as usize];
            // The first wedge of a welded vertex is never asked about.
            if self.wedges.siblings[sibling as usize] == NONE {
                firsts.insert(vertices[sibling as usize], sibling);
            }
            sibling = *firsts.entry(vertices[wedge as usize]).or_insert(wedge);
            (sibling != wedge).then_some(sibling)
        });
        self.of_vertices = self.list.iter().position(|known| *known == grouping).unwrap_or(self.list.len());
        self.list.extend((self.of_vertices == self.list.len()).then_some(grouping));
    }

    /// A grouping in which each site has one value of `table`, given the row of each wedge.
    pub fn choose(&mut self, table: &CellTable, rows: &[u32], domain: Domain) -> usize {
        let are_equal = |a: u32, b: u32| table.are_equal(rows[a as usize], rows[b as usize]);
        let holds = |grouping: &Grouping| {
            (0..)
                .zip(&grouping.of_wedge)
                .all(|(wedge, &site)| are_equal(wedge, grouping.firsts[site as usize]))
        };
        if self.wedges.siblings.is_empty() || holds(&self.list[BY_VERTEX]) {
            return BY_VERTEX;
        }
        let own = Grouping::new(self.wedges, |wedge| {
            grouping::near(self.wedges, self.wedges.siblings[wedge as usize])
                .find(|&other| are_equal(wedge, other))
        });
        // A decoder gives an attribute no more sites than items.
        let finest = if domain == Domain::Vertex { self.of_vertices } else { BY_WEDGE };
        let most = self.list[finest].len();
        let known = (0..self.list.len()).filter(|&id| self.list[id].len() < most && holds(&self.list[id]));
        let known = known.min_by_key(|&id| self.list[id].len()).unwrap_or(finest);
        if self.list.len() == MOST_GROUPINGS || own.len() + own.len() / 128 + 4 >= self.list[known].len() {
            return known;
        }
        self.list.push(own);
        self.list.len() - 1
    }
}
