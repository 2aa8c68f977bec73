//! Matchmaker (Rossignac and Cardoze, 1999): makes any mesh a manifold by copying few vertices.
//!
//! The mesh is cut along its non-manifold edges. The faces around each are put in order (`around`) and
//! paired (`pairing`), the pairing is improved (`search`), and each fan that results gets a vertex.
//! Compression's surgery takes a cheaper order, and skips the search.

mod around;
mod pairing;
mod search;
#[cfg(test)]
mod tests;

use super::edges::Edges;
use super::fans::Fans;
use super::{next, prev};
use crate::mesh::{Faces, NONE, Positions};
use pairing::Pairing;

/// The most corners that can be split. Each may become a triangle, whose corners must fit in 31 bits.
pub(crate) const MAX_CORNERS: usize = (1 << 31) / 3;

/// A manifold with the faces of another mesh.
pub(crate) struct Matched {
    /// The vertex of each corner. The first fan of a vertex keeps its number, and copies come after all.
    pub vertices: Vec<u32>,
    /// The vertex behind each copy.
    pub copied: Vec<u32>,
    /// How many copies there would be if no faces were paired on non-manifold edges.
    pub copies_by_cutting: usize,
}

/// Splits [proper](super::proper) faces.
pub(crate) fn split(faces: &Faces, positions: &Positions) -> Matched {
    let (cut, mut pairing) = Cut::new(faces, positions);
    let copies_by_cutting = cut.count_copies(&pairing.without_crowded_edges());
    search::improve(&mut pairing);
    pairing.separate();
    let (vertices, copied) = cut.number_vertices(&pairing);
    Matched { vertices, copied, copies_by_cutting }
}

/// The vertex of each corner if every wedge of solid stays apart from the others. That takes more copies than
/// [`split`], but each of them can draw back into its own solid without crossing another.
pub(crate) fn split_into_wedges(faces: &Faces, positions: &Positions) -> Vec<u32> {
    let (cut, mut pairing) = Cut::new(faces, positions);
    pairing.separate();
    cut.number_vertices(&pairing).0
}

/// The fans of triangles whose tangles are paired without a look at their positions. No two edges of the
/// result have the same ends.
pub(crate) fn pair_in_file_order(vertices: &[u32], edges: Edges, vertex_count: usize) -> Fans {
    let mut fans = Fans::new(vertices, edges.opposites, vertex_count);
    if !edges.tangles.is_empty() {
        let tangles: Vec<_> =
            edges.tangles.iter().map(|tangle| around::in_file_order(tangle, vertices)).collect();
        let mut pairing = Pairing::new(&fans, &tangles);
        pairing.separate();
        let facing: Vec<u32> = tangles.iter().flatten().map(|side| side.facing_corner()).collect();
        for (side, &mate) in pairing.mates.iter().enumerate().filter(|&(side, &mate)| side != mate as usize) {
            fans.table.opposites[facing[side] as usize] = facing[mate as usize];
        }
        fans.merge(&pairing.fan_of_each_arc(fans.origins.len()));
    }
    fans
}

/// The faces as triangles, cut along every edge that lacks one face in each direction.
///
/// A polygon becomes a wheel of triangles around a hub of its own. Unlike diagonals, spokes cannot
/// coincide with an edge of the mesh.
struct Cut<'a> {
    faces: &'a Faces,
    vertex_count: usize,
    /// The vertices of the table are called arcs: pieces of fans, which pairing joins end to end.
    arcs: Fans,
}

impl<'a> Cut<'a> {
    /// Also returns the natural pairing, which keeps each wedge of solid apart.
    fn new(faces: &'a Faces, positions: &Positions) -> (Self, Pairing) {
        let (mut vertices, mut owners) = (Vec::with_capacity(faces.indices().len()), Vec::new());
        let mut hub = positions.len() as u32;
        for (number, face) in (0..).zip(faces.iter()) {
            if face.len() == 3 {
                vertices.extend(face);
            } else {
                vertices.extend((0..face.len()).flat_map(|k| [face[k], face[(k + 1) % face.len()], hub]));
                hub += 1;
            }
            owners.resize(vertices.len() / 3, number);
        }
        let Edges { mut opposites, mut tangles } = Edges::new(&vertices, hub as usize);
        // A polygon that visits a vertex twice has two spokes to it, which are no tangle.
        let is_hub = |corner: u32| vertices[corner as usize] as usize >= positions.len();
        tangles.retain(|tangle| !is_hub(next(tangle[0])) && !is_hub(prev(tangle[0])));
        let mut first = 0;
        for wheel in owners.chunk_by(|a, b| a == b).map(|wheel| wheel.len() as u32) {
            for k in (0..wheel).filter(|_| wheel > 1) {
                let (spoke, across) = (first + 3 * k, first + 3 * ((k + 1) % wheel) + 1);
                (opposites[spoke as usize], opposites[across as usize]) = (across, spoke);
            }
            first += 3 * wheel;
        }
        let arcs = Fans::new(&vertices, opposites, hub as usize);
        let pairing = Pairing::new(&arcs, &around::in_space(&tangles, &vertices, &owners, faces, positions));
        (Self { faces, vertex_count: positions.len(), arcs }, pairing)
    }

    fn count_copies(&self, pairing: &Pairing) -> usize {
        let (mut used, fans) =
            (vec![false; self.vertex_count], pairing.fan_of_each_arc(self.arcs.origins.len()));
        let leaders = (0..).zip(fans).zip(&self.arcs.origins).filter(|&((arc, fan), _)| arc == fan);
        let mut is_copy =
            |vertex: u32| used.get_mut(vertex as usize).is_some_and(|used| std::mem::replace(used, true));
        leaders.filter(|&(_, &vertex)| is_copy(vertex)).count()
    }

    /// The vertex of each corner of the faces, and the vertex behind each copy.
    fn number_vertices(&self, pairing: &Pairing) -> (Vec<u32>, Vec<u32>) {
        let fans = pairing.fan_of_each_arc(self.arcs.origins.len());
        let (mut numbers, mut used) = (vec![NONE; fans.len()], vec![false; self.vertex_count]);
        let (mut vertices, mut copied) = (Vec::with_capacity(self.faces.indices().len()), Vec::new());
        let mut corner = 0;
        for face in self.faces.iter() {
            for &vertex in face {
                let number = &mut numbers[fans[self.arcs.table.vertex(corner) as usize] as usize];
                if *number == NONE {
                    *number = vertex;
                    if std::mem::replace(&mut used[vertex as usize], true) {
                        *number = (self.vertex_count + copied.len()) as u32;
                        copied.push(vertex);
                    }
                }
                vertices.push(*number);
                corner += if face.len() == 3 { 1 } else { 3 };
            }
        }
        (vertices, copied)
    }
}
