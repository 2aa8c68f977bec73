//! Tests of what both codecs share, and the meshes for their own.

use std::collections::BTreeSet;

use super::outline::Seam;
use super::*;
use crate::testing::codecs::{check_indices, counts, table};
use crate::testing::shapes::{self, Random};
use crate::topology::CornerTable;

/// Closed meshes of one piece without handles.
pub fn simple_meshes() -> impl Iterator<Item = CornerTable> {
    let random = (0..150).map(|seed| shapes::manifold(&mut Random::new(seed), 4 + seed as usize, 0, 0));
    random.chain((0..4).map(shapes::sphere)).map(|mesh| table(&mesh))
}

#[test]
fn fans_keep_the_parallelogram_along_rims() {
    let table = table(&shapes::tube(200, 6));
    let (_, order, parents) = walk(&table, StripShape::Fan);
    let faces: BTreeSet<_> = order.triangles(&table).into_iter().map(BTreeSet::from).collect();
    let has_parallelogram = |vertex, [a, b, c]: [u32; 3]| {
        [[a, b, c], [a, b, vertex]].into_iter().all(|triangle| faces.contains(&BTreeSet::from(triangle)))
    };
    assert!((0..).zip(parents).filter(|&(vertex, parents)| !has_parallelogram(vertex, parents)).count() < 12);
}

/// Damage to the bytes seldom gets past the entropy coder, so this forges what comes out of it.
#[test]
fn forged_forests_are_refused_or_stay_within_their_counts() {
    for seed in 0..600 {
        let mut random = Random::new(seed);
        let table = table(&shapes::manifold(&mut random, 8, seed as usize % 3, seed as usize / 3 % 2));
        let shape = [StripShape::Fan, StripShape::ZigZag][random.below(2)];
        let (honest, counts) = (walk(&table, shape).0, counts(&table));
        for _ in 0..10 {
            let Forest { mut outline, mut strips } = honest.clone();
            let [one, other] = [(); 2].map(|()| random.below(strips.len()));
            match (random.below(3), outline.seams.last_mut(), outline.dummies.last_mut()) {
                (0, Some(Seam { mate, .. }), _) => *mate = (2 * one + other % 2) as u32,
                (1, _, Some(dummy)) => *dummy = random.below(counts.vertices) as u32,
                _ => strips.swap(one, other),
            }
            let bytes = model::encode(&strips, &outline, shape);
            assert_eq!(model::decode(&bytes, &outline, shape, counts).as_ref(), Ok(&strips));
            let forest = Forest { outline, strips };
            let glued =
                glue(&forest, shape, counts).and_then(|glued| glued.open(&forest.outline.dummies, counts));
            if let Ok(decoded) = glued {
                check_indices(&decoded, counts);
            }
        }
    }
}
