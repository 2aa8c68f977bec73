//! Faces that repeat others, and piles of them.

use super::Census;
use crate::mesh::Faces;

/// With three faces on each of its edges, a further copy changes nothing but the counts of those edges.
const TELLING_COPIES: usize = 3;

/// The vertices of a face from the lowest, in the direction of its lower neighbour.
fn cycle(faces: &Faces, face: u32) -> impl Iterator<Item = u32> {
    let vertices = faces.get(face as usize);
    let count = vertices.len();
    let lowest = (0..count).min_by_key(|&corner| vertices[corner]).unwrap_or(0);
    let is_backwards = vertices[(lowest + 1) % count] > vertices[(lowest + count - 1) % count];
    (0..count).map(move |step| vertices[(lowest + if is_backwards { count - step } else { step }) % count])
}

/// Those of the `candidates` that have the cycle of at least `earlier` earlier ones, rising.
pub(super) fn repeats(faces: &Faces, mut candidates: Vec<u32>, earlier: usize) -> Vec<u32> {
    candidates.sort_unstable_by(|&a, &b| cycle(faces, a).cmp(cycle(faces, b)).then(a.cmp(&b)));
    candidates.dedup();
    let is_repeat = |run: &&[u32]| cycle(faces, run[0]).eq(cycle(faces, run[earlier]));
    let mut later: Vec<u32> =
        candidates.windows(earlier + 1).filter(is_repeat).map(|run| run[earlier]).collect();
    later.sort_unstable();
    later
}

/// The census from a few copies of each face. A survey takes over ten times the memory of the faces on
/// crowded edges, and a tiny `.meshz` can hold millions of copies.
pub(super) fn thinned_census(faces: &Faces, vertex_count: usize) -> Census {
    let surplus = repeats(faces, (0..faces.len() as u32).collect(), TELLING_COPIES);
    let mut left_out = surplus.iter().peekable();
    let kept: Vec<u32> =
        (0..faces.len() as u32).filter(|face| left_out.next_if_eq(&face).is_none()).collect();
    let mut census =
        Census::of_all(&kept.iter().map(|&face| faces.get(face as usize)).collect(), vertex_count);

    census.duplicate_faces.iter_mut().for_each(|face| *face = kept[*face as usize]);
    census.duplicate_faces.extend(surplus);
    census.duplicate_faces.sort_unstable();
    let mut ways = vec![[0; 2]; census.nonmanifold_edges.len()];
    for face in faces.iter() {
        for (&from, &to) in face.iter().zip(face[1..].iter().chain(face)) {
            let ends = [from.min(to), from.max(to)];
            if let Ok(edge) = census.nonmanifold_edges.binary_search_by_key(&ends, |edge| edge.ends) {
                ways[edge][usize::from(from < to)] += 1;
            }
        }
    }
    for (edge, [down, up]) in census.nonmanifold_edges.iter_mut().zip(ways) {
        (edge.faces, edge.balanced) = (down + up, down == up);
    }
    census
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::shapes::Random;

    #[test]
    fn thinning_changes_no_finding() {
        let findings = |census: Census| {
            let crowded = census.nonmanifold_edges.iter().map(|edge| (edge.ends, edge.faces, edge.balanced));
            (
                crowded.collect::<Vec<_>>(),
                [census.boundary_edges, census.misoriented_edges, census.twists],
                [
                    census.nonmanifold_vertices,
                    census.duplicate_faces,
                    census.boundary_loops,
                    census.component_of,
                ],
                census.edge_connected,
            )
        };
        let mut random = Random::new(1);
        for _ in 0..300 {
            let (mut vertices, mut all): (Vec<u32>, _) = ((0..9).collect(), Vec::new());
            for _ in 0..random.below(10) {
                random.shuffle(&mut vertices);
                let mut face = vertices[..3 + random.below(2)].to_vec();
                for _ in 0..[1, 1, 2, 4, 9][random.below(5)] {
                    if random.below(2) == 0 {
                        face.reverse()
                    } else {
                        face.rotate_left(1)
                    }
                    all.push(face.clone());
                }
            }
            random.shuffle(&mut all);
            let faces: Faces = all.into_iter().collect();
            assert_eq!(findings(thinned_census(&faces, 9)), findings(Census::of_all(&faces, 9)));
        }
    }
}
