//! The record of a surgery in the decoder's numbering, and its undoing.

use super::Surgery;
use super::aside::Cycle;
use crate::error::{Malformed, require};
use crate::mesh::{Faces, NONE};
use crate::topology::{next, prev};

/// What turns the decoded triangles back into the faces of the mesh. It is empty for a clean mesh.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Log {
    /// Each vertex of the manifold that repeats an earlier one, and that one; in rising order.
    pub copies: Vec<(u32, u32)>,
    /// For each corner that faces a diagonal of a polygon, its opposite, and else [`NONE`]. Empty if
    /// there are no diagonals.
    pub diagonals: Vec<u32>,
    /// The faces to turn over, in rising order.
    pub flips: Vec<u32>,
    /// Faces that are not in the manifold and come after its own. Each starts at its lowest vertex, and they
    /// are sorted.
    pub loose: Faces,
    /// Faces that come last: the face that each repeats, in rising order, and whether it is turned over.
    pub duplicates: Vec<(u32, bool)>,
}

/// Where the faces that the decoder will have are in the mesh.
pub(crate) struct Arrangement {
    /// For each decoded face, the face of the mesh.
    pub faces: Vec<u32>,
    /// For each decoded face, the corners of the mesh.
    pub corners: Faces,
}

impl Surgery {
    /// The copies among `vertices`, which is the decoder's order of the table's, and the decoder's
    /// number of each vertex of the mesh; [`NONE`] for those that no triangle uses.
    pub fn number_vertices(&self, vertices: &[u32], vertex_count: usize) -> (Vec<(u32, u32)>, Vec<u32>) {
        let (mut copies, mut numbers) = (Vec::new(), vec![NONE; vertex_count]);
        // The place in `vertices` of each vertex that is no copy.
        let mut firsts = Vec::with_capacity(vertices.len());
        for (place, &vertex) in (0..).zip(vertices) {
            let number = &mut numbers[self.origins[vertex as usize] as usize];
            if *number == NONE {
                *number = firsts.len() as u32;
                firsts.push(place);
            } else {
                copies.push((place, firsts[*number as usize]));
            }
        }
        (copies, numbers)
    }

    /// Whether the faces of the mesh are the table's triangles, apart from their vertices' numbers.
    pub fn kept_faces(&self) -> bool {
        self.fanning.is_identity()
    }

    /// Fills in what `log` says of faces. `first_corners` is the decoder's order of the table's triangles,
    /// and `numbers` has the decoder's number of every vertex of the mesh.
    pub fn arrange(
        &self,
        faces: &Faces,
        first_corners: &[u32],
        numbers: &[u32],
        log: &mut Log,
    ) -> Arrangement {
        let table_corners: Vec<u32> = first_corners.iter().flat_map(|&c| [c, next(c), prev(c)]).collect();
        if self.fanning.has_diagonals() {
            let mut decoded_corners = vec![0; table_corners.len()];
            (0..)
                .zip(&table_corners)
                .for_each(|(decoded, &corner)| decoded_corners[corner as usize] = decoded);
            let mate = |&corner: &u32| match self.table.opposite(corner) {
                across
                    if across == NONE || self.fanning.face(across / 3) != self.fanning.face(corner / 3) =>
                {
                    NONE
                }
                across => decoded_corners[across as usize],
            };
            log.diagonals = table_corners.iter().map(mate).collect();
        }
        let mut corners = join_polygons(table_corners, &log.diagonals);
        let sources: Vec<u32> = corners.iter().map(|polygon| self.fanning.face(polygon[0] / 3)).collect();
        corners.indices_mut().iter_mut().for_each(|corner| *corner = self.fanning.corner(*corner));
        if !self.flipped.is_empty() {
            log.flips =
                (0..sources.len() as u32).filter(|&f| self.flipped[sources[f as usize] as usize]).collect();
            flip(&mut corners, &log.flips);
        }
        let mut arrangement = Arrangement { faces: sources, corners };
        arrangement.add_loose(&self.aside.loose, faces, numbers, log);
        if !self.aside.duplicates.is_empty() {
            arrangement.add_duplicates(&self.aside.duplicates, faces, log);
        }
        arrangement
    }
}

impl Arrangement {
    fn add_loose(&mut self, loose: &[u32], faces: &Faces, numbers: &[u32], log: &mut Log) {
        let number = |corner: &u32| numbers[faces.indices()[*corner as usize] as usize];
        let from_lowest = |&face: &u32| {
            let mut corners: Vec<u32> = faces.corners(face as usize).map(|corner| corner as u32).collect();
            let lowest = (0..corners.len()).min_by_key(|&k| number(&corners[k]));
            corners.rotate_left(lowest.unwrap_or(0));
            corners
        };
        let all: Faces = loose.iter().map(from_lowest).collect();
        let mut order: Vec<usize> = (0..loose.len()).collect();
        order.sort_by(|&a, &b| all.get(a).iter().map(number).cmp(all.get(b).iter().map(number)));
        for at in order {
            self.faces.push(loose[at]);
            self.corners.push(all.get(at));
            log.loose.push(&all.get(at).iter().map(number).collect::<Vec<_>>());
        }
    }

    fn add_duplicates(&mut self, duplicates: &[(u32, u32)], faces: &Faces, log: &mut Log) {
        let mut decoded = vec![NONE; faces.len()];
        (0..).zip(&self.faces).for_each(|(number, &face)| decoded[face as usize] = number);
        let mut duplicates = duplicates.to_vec();
        duplicates.sort_by_key(|&(_, original)| decoded[original as usize]);
        for (face, original) in duplicates {
            let (own, other, number) =
                (Cycle::of(faces, face), Cycle::of(faces, original), decoded[original as usize]);
            let twin = |&corner: &u32| own.corner(other.steps(corner as usize)) as u32;
            let mut corners: Vec<u32> = self.corners.get(number as usize).iter().map(twin).collect();
            let is_turned = own.backwards != other.backwards;
            if is_turned {
                corners.reverse();
            }
            self.faces.push(face);
            self.corners.push(&corners);
            log.duplicates.push((number, is_turned));
        }
    }
}

impl Log {
    /// The faces of the mesh, which have at most `corners` corners, from the triangles of a manifold of
    /// `vertex_count` vertices.
    pub fn undo(
        &self,
        triangles: Vec<[u32; 3]>,
        vertex_count: usize,
        corners: usize,
    ) -> Result<Faces, Malformed> {
        let mut faces = join_polygons(triangles.into_flattened(), &self.diagonals);
        require(self.flips.last().is_none_or(|&face| (face as usize) < faces.len()), "a flip names no face")?;
        flip(&mut faces, &self.flips);
        if !self.copies.is_empty() {
            let mut numbers: Vec<u32> = Vec::with_capacity(vertex_count);
            for (earlier, &(copy, original)) in (0..).zip(&self.copies) {
                numbers.extend(numbers.len() as u32 - earlier..copy - earlier);
                numbers.push(numbers[original as usize]);
            }
            numbers.extend(
                (numbers.len() - self.copies.len()) as u32..(vertex_count - self.copies.len()) as u32,
            );
            faces.indices_mut().iter_mut().for_each(|vertex| *vertex = numbers[*vertex as usize]);
        }
        self.loose.iter().for_each(|face| faces.push(face));
        let (originals, mut face) = (faces.len(), Vec::new());
        for &(original, is_turned) in &self.duplicates {
            require((original as usize) < originals, "a duplicate names no face")?;
            faces.get(original as usize).clone_into(&mut face);
            require(
                faces.indices().len() + face.len() <= corners,
                "duplicates have more corners than the chunk",
            )?;
            if is_turned {
                face.reverse();
            }
            faces.push(&face);
        }
        Ok(faces)
    }

    /// Leaves out the copies from a list with an item for each vertex of the manifold.
    pub fn drop_copies<T: Copy>(&self, items: &mut Vec<T>) {
        let ends = self.copies.iter().skip(1).map(|&(copy, _)| copy as usize).chain([items.len()]);
        for (earlier, (&(copy, _), end)) in self.copies.iter().zip(ends).enumerate() {
            items.copy_within(copy as usize + 1..end, copy as usize - earlier);
        }
        items.truncate(items.len() - self.copies.len());
    }
}

/// Takes out the diagonals between triangles that have one of `labels` at each corner. A polygon starts
/// at the lowest corner whose outgoing edge is one of its sides.
fn join_polygons(labels: Vec<u32>, diagonals: &[u32]) -> Faces {
    if diagonals.is_empty() {
        return Faces::from_parts(labels, Vec::new());
    }
    let outgoing = |corner: u32| diagonals[prev(corner) as usize];
    let (mut indices, mut starts) =
        (Vec::with_capacity(labels.len()), Vec::with_capacity(labels.len() / 3 + 1));
    starts.push(0);
    let (triangles, facing) = (labels.as_chunks::<3>().0, diagonals.as_chunks::<3>().0);
    // For each triangle, a bit for each corner that is in a polygon already.
    let mut taken = vec![0u8; triangles.len()];
    for (triangle, (&[a, b, c], &[x, y, z])) in triangles.iter().zip(facing).enumerate() {
        if taken[triangle] == 7 {
            continue;
        }
        // Most polygons are two triangles with one diagonal each. That of `x & y & z` is then the only mate.
        let (mate, count) =
            ((x & y & z) as usize, u8::from(x != NONE) + u8::from(y != NONE) + u8::from(z != NONE));
        if count == 1
            && mate / 3 > triangle
            && let Some(&[u, v, w]) = facing.get(mate / 3)
            && u8::from(u != NONE) + u8::from(v != NONE) + u8::from(w != NONE) == 1
        {
            let tip = labels[mate];
            let quads = [[a, b, tip, c], [a, b, c, tip], [b, c, a, tip]];
            indices.extend_from_slice(&quads[usize::from(y != NONE) + 2 * usize::from(z != NONE)]);
            starts.push(indices.len() as u32);
            taken[mate / 3] = 7;
            continue;
        }
        for first in 3 * triangle as u32..3 * triangle as u32 + 3 {
            let (mut corner, length) = (first, indices.len());
            while outgoing(first) == NONE && taken[corner as usize / 3] >> (corner % 3) & 1 == 0 {
                taken[corner as usize / 3] |= 1 << (corner % 3);
                indices.push(labels[corner as usize]);
                corner = next(corner);
                while outgoing(corner) != NONE {
                    corner = prev(outgoing(corner));
                }
            }
            starts.extend((indices.len() > length).then_some(indices.len() as u32));
        }
    }
    Faces::from_parts(indices, starts)
}

fn flip(faces: &mut Faces, flips: &[u32]) {
    for &face in flips {
        let corners = faces.corners(face as usize);
        faces.indices_mut()[corners].reverse();
    }
}
