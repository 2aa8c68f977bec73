//! Sheets: the parts of a surface that hang together across edges with exactly two triangles.

use super::workpiece::{Workpiece, area_normal};
use crate::mesh::NONE;

pub(super) struct Sheets {
    /// The sheet of each triangle.
    of_triangle: Vec<u32>,
    pub areas: Vec<f64>,
    /// Whether each has a side that is alone on its edge.
    pub has_border: Vec<bool>,
}

impl Sheets {
    /// Finds the sheets, and makes each face the way that most of its area did. A sheet with one side keeps a
    /// seam of edges on which triangles disagree.
    pub fn orient(piece: &mut Workpiece) -> Self {
        let links = piece.links();
        let mut across = links.opposites.clone();
        for sides in links.tangles.iter().filter(|sides| sides.len() == 2) {
            (across[sides[0] as usize], across[sides[1] as usize]) = (sides[1], sides[0]);
        }
        let count = piece.triangles().len();
        let (mut of_triangle, mut is_against) = (vec![NONE; count], vec![false; count]);
        let (mut areas, mut members, mut flips) = (Vec::new(), Vec::new(), Vec::new());
        for seed in 0..count as u32 {
            if of_triangle[seed as usize] != NONE {
                continue;
            }
            let (sheet, mut visited, mut area_by_way) = (areas.len() as u32, 0, [0.0; 2]);
            of_triangle[seed as usize] = sheet;
            members.clear();
            members.push(seed);
            while let Some(&triangle) = members.get(visited) {
                let way = is_against[triangle as usize];
                area_by_way[usize::from(way)] += 0.5 * area_normal(piece.points(triangle)).length();
                for side in [0, 1, 2].map(|corner| 3 * triangle as usize + corner) {
                    let neighbour = across[side] as usize / 3;
                    if across[side] != NONE && of_triangle[neighbour] == NONE {
                        of_triangle[neighbour] = sheet;
                        is_against[neighbour] = way != (links.opposites[side] == NONE);
                        members.push(neighbour as u32);
                    }
                }
                visited += 1;
            }
            let wanted = area_by_way[1] > area_by_way[0];
            flips.extend(members.iter().filter(|&&triangle| is_against[triangle as usize] != wanted));
            areas.push(area_by_way[0] + area_by_way[1]);
        }
        let mut has_border = vec![false; areas.len()];
        links.borders.iter().for_each(|&side| has_border[of_triangle[side as usize / 3] as usize] = true);
        piece.flip(flips);
        Self { of_triangle, areas, has_border }
    }

    /// The sheet that a corner, or the side that it faces, belongs to.
    #[inline]
    pub fn at(&self, corner: u32) -> usize {
        self.of_triangle[corner as usize / 3] as usize
    }

    /// The sheets that have an odd number of the `sides` on an edge. The others close themselves there.
    pub fn ending_on(&self, sides: &[u32]) -> Vec<usize> {
        let mut here: Vec<usize> = sides.iter().map(|&side| self.at(side)).collect();
        here.sort_unstable();
        here.chunk_by(|a, b| a == b).filter(|run| run.len() % 2 == 1).map(|run| run[0]).collect()
    }

    /// Each triangle with its sheet.
    pub fn members(&self) -> impl Iterator<Item = (u32, usize)> {
        (0..).zip(self.of_triangle.iter().map(|&sheet| sheet as usize))
    }
}
