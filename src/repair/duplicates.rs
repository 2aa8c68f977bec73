//! Triangles with the same three vertices.
//!
//! Of a face that was written twice, one must stay. Of the two faces between solids that touch, none may. Their
//! directions cannot be trusted to tell which is the case, so the one wins that leaves fewer edges open.
//! Solids that overlap may also share a piece of skin, of which each needs its copy.

use foldhash::{HashMap, HashSet};

use super::ChangeKind;
use super::workpiece::Workpiece;
use crate::topology::union_find::UnionFind;

/// Leaves those of walls, unless `with_walls` is set.
pub(super) fn remove(piece: &mut Workpiece, with_walls: bool) {
    let links = piece.links();
    let key = |side: &u32| {
        let mut vertices = piece.triangles()[*side as usize / 3];
        vertices.sort_unstable();
        (vertices, side / 3)
    };
    let mut keys: Vec<_> = links.tangles.iter().flatten().map(key).collect();
    keys.sort_unstable();
    keys.dedup();
    let piles: Vec<_> = keys.chunk_by(|a, b| a.0 == b.0).filter(|pile| pile.len() > 1).collect();
    let pile_of: HashMap<u32, u32> = (0..)
        .zip(&piles)
        .flat_map(|(number, pile)| pile.iter().map(move |&(_, triangle)| (triangle, number)))
        .collect();

    // Piles that share an edge are decided together.
    let (patches, mut verdicts) = (UnionFind::new(piles.len()), Vec::new());
    for sides in &links.tangles {
        let mut here: Vec<u32> = sides.iter().filter_map(|side| pile_of.get(&(side / 3)).copied()).collect();
        let others = sides.len() - here.len();
        here.sort_unstable();
        here.dedup();
        let Some(patch) = here.iter().copied().reduce(|a, b| patches.join(a, b)) else { continue };
        // The free rim of a surface with two sides is no reason to take all of it away.
        if others > 0 {
            let open_if_one_stays = (others + here.len()) % 2;
            let open_if_pairs_go = sides.len() % 2;
            verdicts.push((patch, open_if_one_stays as i64 - open_if_pairs_go as i64));
        }
    }
    let mut for_walls = vec![0; piles.len()];
    verdicts.into_iter().for_each(|(patch, vote)| for_walls[patches.root(patch) as usize] += vote);

    let unbalanced = links.tangles.iter().filter(|sides| !piece.is_balanced(sides));
    let in_doubt: HashSet<u32> = unbalanced.flatten().map(|side| side / 3).collect();
    let is_shared_skin = |pile: &[([u32; 3], u32)]| {
        let rises =
            |triangle: u32| (0..3).filter(|corner| piece.ends(3 * triangle + corner).is_sorted()).count();
        !in_doubt.contains(&pile[0].1) && pile.iter().all(|copy| rises(copy.1) == rises(pile[0].1))
    };

    let mut doomed = Vec::new();
    for (number, pile) in (0..).zip(piles) {
        let (kept, kind) = match for_walls[patches.root(number) as usize] > 0 && pile.len() % 2 == 0 {
            true if !with_walls || is_shared_skin(pile) => continue,
            true => (0, ChangeKind::RemovedWallFaces),
            false => (1, ChangeKind::RemovedDuplicateFaces),
        };
        doomed.extend(pile[kept..].iter().map(|&(_, triangle)| (triangle, kind)));
    }
    piece.remove(doomed);
}
