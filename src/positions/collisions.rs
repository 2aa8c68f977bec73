//! Finds distinct vertices that quantization has put on one point.

use super::Point;
use crate::mesh::{NONE, Positions};
use crate::parallel;

/// About how many vertices are searched at a time, so that the tables stay in the cache.
const GROUP: usize = 1 << 15;

fn hash([x, y, z]: Point) -> u64 {
    let mixed = (x as u64 | (y as u64) << 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (mixed ^ mixed >> 32 ^ (z as u64) << 1).wrapping_mul(0xBF58_476D_1CE4_E5B9)
}

/// The vertices that share their point with a vertex of another position, in no special order.
pub(crate) fn collisions(positions: &Positions, points: &[Point]) -> Vec<u32> {
    let key = |vertex: usize| (hash(points[vertex]) >> 32) as u32;
    if points.len() <= 4 * GROUP {
        let keys: Vec<_> = (0..points.len()).map(|vertex| (key(vertex), vertex as u32)).collect();
        return search(&[&keys], positions, points);
    }
    // Each slice of the vertices is dealt into groups by other bits of the hash.
    let (groups, slice) = ((points.len() / GROUP).next_power_of_two().min(512), points.len().div_ceil(8));
    let dealt = parallel::map((0..points.len()).step_by(slice), |first| {
        let mut lists: Vec<Vec<_>> =
            (0..groups).map(|_| Vec::with_capacity(slice / groups * 17 / 16)).collect();
        for vertex in first..points.len().min(first + slice) {
            lists[(hash(points[vertex]) >> 23) as usize & (groups - 1)].push((key(vertex), vertex as u32));
        }
        lists
    });
    let group = |group: usize| dealt.iter().map(|lists| &lists[group][..]).collect::<Vec<_>>();
    parallel::map(0..groups, |number| search(&group(number), positions, points)).concat()
}

/// Searches lists of vertices, each with a hash of its point.
fn search(lists: &[&[(u32, u32)]], positions: &Positions, points: &[Point]) -> Vec<u32> {
    // A set of bits rules out most vertices without a branch.
    let count: usize = lists.iter().map(|list| list.len()).sum();
    let mask = (16 * count).next_power_of_two().max(64) - 1;
    let mut seen = vec![[0u64; 2]; mask / 64 + 1];
    for list in lists {
        for &(key, _) in *list {
            let [once, twice] = &mut seen[(key as usize & mask) / 64];
            *twice |= *once & 1 << (key % 64);
            *once |= 1 << (key % 64);
        }
    }
    let (mut suspects, mut count) = (vec![(0, 0); count + 1], 0);
    for list in lists {
        for &(key, vertex) in *list {
            suspects[count] = (key, vertex);
            count += (seen[(key as usize & mask) / 64][1] >> (key % 64) & 1) as usize;
        }
    }
    suspects.truncate(count);

    // The key and the first vertex of each point, and whether another vertex differs from that one.
    let mut table = vec![(0, NONE, false); (4 * count).next_power_of_two().max(2)];
    let mut any = false;
    for (key_then_slot, vertex) in &mut suspects {
        let (key, mask) = (*key_then_slot, table.len() - 1);
        let mut slot = key.rotate_left(16).wrapping_mul(0x9E37_79B1).reverse_bits() as usize & mask;
        let is_other = |(other, first, _)| {
            first != NONE && (other != key || points[first as usize] != points[*vertex as usize])
        };
        while is_other(table[slot]) {
            slot = (slot + 1) & mask;
        }
        *key_then_slot = slot as u32;
        match &mut table[slot] {
            (_, NONE, _) => table[slot] = (key, *vertex, false),
            (_, first, differs) => {
                let (a, b) = (positions.get(*first as usize), positions.get(*vertex as usize));
                *differs |= a != b && a.iter().chain(&b).all(|value| value.is_finite());
                any |= *differs;
            }
        }
    }
    suspects
        .into_iter()
        .filter(|&(slot, _)| any && table[slot as usize].2)
        .map(|(_, vertex)| vertex)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_distinct_vertices_on_one_point_collide() {
        for count in [10, 5 * GROUP] {
            let mut points: Vec<Point> = (0..count as i32).map(|k| [k % 100, k / 100, 7]).collect();
            let mut positions: Vec<[f32; 3]> = points.iter().map(|point| point.map(|q| q as f32)).collect();
            points[count - 1] = points[2];
            (points[5], positions[5]) = (points[4], positions[4]);
            let mut found = collisions(&positions.into(), &points);
            found.sort_unstable();
            assert_eq!(found, [2, count as u32 - 1]);
        }
    }
}
