//! Takes the plugs out of a closed surface and numbers the vertices that are left.
//!
//! A vertex is numbered at its first real triangle, not where the walk met it: most vertices of a rim are met
//! inside the plug, where there is no parallelogram to predict them from.

use crate::walk::{Parents, no_gate};

const UNSEEN: u32 = u32::MAX - 1;
const DUMMY: u32 = u32::MAX;

pub(super) struct Numbering {
    /// The new number of each real vertex.
    pub numbers: Vec<u32>,
    pub parents: Vec<Parents>,
}

/// Drops those of the `triangles` `[tip, a, b]` that have a dummy, and renumbers the others. `behind` has the
/// vertex behind the gate of each; that of a seed is ignored.
pub(super) fn number_vertices(
    triangles: &mut Vec<[u32; 3]>,
    behind: &[u32],
    vertex_count: usize,
    dummies: impl Iterator<Item = u32>,
) -> Numbering {
    let mut numbers = vec![UNSEEN; vertex_count];
    dummies.for_each(|dummy| numbers[dummy as usize] = DUMMY);
    // One more, since an entry is written before it is known to be needed.
    let mut parents = vec![[0; 3]; vertex_count + 1];
    let (mut count, mut kept) = (0, 0);
    for (at, &behind) in behind.iter().enumerate() {
        let old = triangles[at];
        let number = |vertex: u32| numbers[vertex as usize];
        let [mut tip, mut a, mut b, mut behind] =
            [number(old[0]), number(old[1]), number(old[2]), number(behind)];
        if tip == DUMMY || a.max(b).max(behind) >= UNSEEN {
            if tip.max(a).max(b) == DUMMY {
                continue;
            }
            // A seed, or a triangle entered from a hole: the best guess for a vertex is a neighbour.
            for vertex in [old[1], old[2]] {
                if numbers[vertex as usize] == UNSEEN {
                    let near = [old[1], old[2], old[0]]
                        .map(|v| numbers[v as usize])
                        .into_iter()
                        .find(|&v| v < UNSEEN);
                    parents[count as usize] = near.map_or(no_gate(count), |near| [near; 3]);
                    numbers[vertex as usize] = count;
                    count += 1;
                }
            }
            [tip, a, b] = old.map(|vertex| numbers[vertex as usize]);
            behind = a;
        }
        // Whether the tip is new is as good as random, so a branch would be slow.
        let is_new = tip == UNSEEN;
        tip = tip.min(count);
        numbers[old[0] as usize] = tip;
        parents[count as usize] = [a, b, behind];
        count += u32::from(is_new);
        triangles[kept] = [tip, a, b];
        kept += 1;
    }
    triangles.truncate(kept);
    parents.truncate(count as usize);
    Numbering { numbers, parents }
}
