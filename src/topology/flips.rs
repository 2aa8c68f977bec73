//! Improves a few triangles by turning the edges between them.

use std::collections::VecDeque;

use foldhash::HashMap;

/// Some polygons take quadratically many flips to reach their best. This many for each triangle come close.
const FLIPS_A_TRIANGLE: usize = 16;

/// Flips each inner edge `a b` for which `is_better([a, b, c, d])` holds, until there is none. No flip makes
/// an edge that `triangles` have already.
///
/// ```text
///         c              c
///       /   \          / | \
///      a-----b   =>   a  |  b
///       \   /          \ | /
///         d              d
/// ```
pub(crate) fn flip_edges(triangles: &mut [[u32; 3]], is_better: impl Fn([u32; 4]) -> bool) {
    let sides = |[a, b, c]: [u32; 3]| [([a, b], c), ([b, c], a), ([c, a], b)];
    // The triangle to the left of each edge, and its third corner.
    let (mut left, mut queue) = (HashMap::default(), VecDeque::new());
    for (number, &[a, b, c]) in triangles.iter().enumerate() {
        for (edge, third) in sides([a, b, c]).into_iter().filter(|_| a != b && b != c && c != a) {
            if left.insert(edge, (number, third)).is_some() {
                // The triangles overlap, so there is no surface to improve.
                return;
            }
            queue.extend((edge[0] < edge[1]).then_some(edge));
        }
    }
    let mut budget = FLIPS_A_TRIANGLE * triangles.len();
    while let Some([a, b]) = queue.pop_front().filter(|_| budget > 0) {
        let (Some(&(upper, c)), Some(&(lower, d))) = (left.get(&[a, b]), left.get(&[b, a])) else { continue };
        if c == d || !is_better([a, b, c, d]) || left.contains_key(&[c, d]) || left.contains_key(&[d, c]) {
            continue;
        }
        left.remove(&[a, b]);
        left.remove(&[b, a]);
        for (number, triangle) in [(upper, [a, d, c]), (lower, [d, b, c])] {
            triangles[number] = triangle;
            left.extend(sides(triangle).map(|(edge, third)| (edge, (number, third))));
        }
        queue.extend([[a, d], [d, b], [b, c], [c, a]]);
        budget -= 1;
    }
}
