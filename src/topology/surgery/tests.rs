use std::collections::BTreeSet;

use super::*;
use crate::testing::shapes::{self, Random};
use crate::topology::{next, prev};

/// Checks all that [`CornerTable`] promises.
fn check_manifold(table: &CornerTable) {
    let corners = 0..table.vertices.len() as u32;
    let edge = |corner| (table.vertex(next(corner)), table.vertex(prev(corner)));
    let edges: BTreeSet<_> = corners.clone().map(edge).collect();
    assert_eq!(edges.len(), corners.len(), "an edge occurs twice in one direction");
    let mut degrees = vec![0; table.vertex_count];
    table.vertices.iter().for_each(|&vertex| degrees[vertex as usize] += 1);
    assert!(!degrees.contains(&0));
    for corner in corners {
        let ((from, to), across) = (edge(corner), table.opposite(corner));
        assert_ne!(from, to);
        assert_eq!(across != NONE, edges.contains(&(to, from)));
        assert!(across == NONE || (edge(across) == (to, from) && table.opposite(across) == corner));
        let turn = |step: fn(&CornerTable, u32) -> u32| {
            std::iter::successors(Some(corner), |&c| {
                Some(step(table, c)).filter(|&c| c != NONE && c != corner)
            })
            .count()
        };
        let (forward, degree) = (turn(CornerTable::swing), degrees[table.vertex(corner) as usize]);
        let backward = turn(CornerTable::unswing);
        assert!(forward + backward == degree + 1 || (forward == degree && degree >= 3));
    }
}

#[test]
fn any_soup_becomes_a_manifold_and_comes_back() {
    for seed in 0..1500 {
        let mut random = Random::new(seed);
        let mesh = shapes::soup(&mut random, seed % 2 == 0);
        let surgery = Surgery::new(&mesh.faces, mesh.positions.len());
        let table = &surgery.table;
        check_manifold(table);

        // Any order will do for a decoder's.
        let mut vertices: Vec<u32> = (0..table.vertex_count as u32).collect();
        let mut corners: Vec<u32> =
            (0..table.triangle_count()).map(|t| (3 * t + random.below(3)) as u32).collect();
        random.shuffle(&mut vertices);
        random.shuffle(&mut corners);
        let (copies, mut numbers) = surgery.number_vertices(&vertices, mesh.positions.len());
        let unused = numbers.iter_mut().filter(|number| **number == NONE);
        unused.zip((vertices.len() - copies.len()) as u32..).for_each(|(number, next)| *number = next);
        let mut log = Log { copies, ..Log::default() };
        let arrangement = surgery.arrange(&mesh.faces, &corners, &numbers, &mut log);
        let decoded = |corner| vertices.iter().position(|&v| v == table.vertex(corner)).unwrap() as u32;
        let triangles = corners.iter().map(|&c| [c, next(c), prev(c)].map(decoded)).collect();
        let faces = log.undo(triangles, table.vertex_count, usize::MAX).unwrap();

        assert_eq!(arrangement.faces.iter().collect::<BTreeSet<_>>().len(), mesh.faces.len());
        assert_eq!(faces.len(), mesh.faces.len());
        for ((face, &source), corners) in faces.iter().zip(&arrangement.faces).zip(arrangement.corners.iter())
        {
            let range = mesh.faces.corners(source as usize);
            let mut expected: Vec<u32> = range.clone().map(|corner| corner as u32).collect();
            expected.rotate_left(corners.first().map_or(0, |&first| first as usize - range.start));
            assert_eq!(corners, expected);
            assert!(
                face.iter()
                    .copied()
                    .eq(corners.iter().map(|&c| numbers[mesh.faces.indices()[c as usize] as usize]))
            );
        }
    }
}

#[test]
fn a_manifold_is_left_whole_and_a_flipped_face_is_turned_not_cut_out() {
    let mut mesh = shapes::torus(5, 4);
    assert!(Surgery::new(&mesh.faces, 20).kept_faces());
    mesh.faces.indices_mut().swap(0, 1);
    let surgery = Surgery::new(&mesh.faces, 20);
    assert_eq!(surgery.table.vertex_count, 20);
    assert_eq!(surgery.flipped.iter().filter(|&&flipped| flipped).count(), 1);
}

#[test]
fn the_back_of_a_two_sided_surface_is_logged_as_duplicates() {
    let front = shapes::torus(6, 5).faces;
    let both: Faces =
        front.iter().flat_map(|face| [[face[0], face[1], face[2]], [face[1], face[0], face[2]]]).collect();
    let surgery = Surgery::new(&both, 30);
    assert_eq!((surgery.table.vertex_count, surgery.aside.duplicates.len()), (30, front.len()));
}
