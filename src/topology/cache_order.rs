//! Orders triangles for a GPU's vertex cache: Tipsify (Sander, Nehab and Barczak, 2007).
//!
//! All triangles around one vertex are drawn. The next vertex is the oldest neighbour whose own triangles
//! will still find it in the cache, or else the latest that has triangles left.

use super::stars::Stars;

/// The vertices that the cache is taken to hold.
const CACHE: u32 = 16;

/// The triangles' numbers, in the order in which to draw them.
pub(crate) fn cache_order(triangles: &[[u32; 3]], vertex_count: usize) -> Vec<u32> {
    let stars = Stars::new(triangles, vertex_count);
    let mut undrawn: Vec<u32> = stars.starts.windows(2).map(|star| star[1] - star[0]).collect();
    let mut is_drawn = vec![false; triangles.len()];
    // The clock counts cache misses.
    let (mut clock, mut loaded_at) = (CACHE + 1, vec![0; vertex_count]);
    let (mut order, mut drawn) = (vec![0; triangles.len() + 1], 0);
    let mut recent = Vec::with_capacity(stars.corners.len());
    let mut unvisited = 0..vertex_count as u32;
    let mut best = None;
    loop {
        let fallback = || {
            let mut candidates = std::iter::from_fn(|| recent.pop()).chain(&mut unvisited);
            candidates.find(|&vertex| undrawn[vertex as usize] > 0)
        };
        let Some(centre) = best.or_else(fallback) else { break };
        let (first, older) = (drawn, recent.len());
        for &corner in stars.of(centre) {
            order[drawn] = corner / 3;
            drawn += usize::from(!std::mem::replace(&mut is_drawn[corner as usize / 3], true));
        }
        for &triangle in &order[first..drawn] {
            recent.extend(triangles[triangle as usize]);
            for vertex in triangles[triangle as usize].map(|vertex| vertex as usize) {
                undrawn[vertex] -= 1;
                let is_missed = clock - loaded_at[vertex] > CACHE;
                loaded_at[vertex] = std::hint::select_unpredictable(is_missed, clock, loaded_at[vertex]);
                clock += u32::from(is_missed);
            }
        }
        let rank = |&vertex: &u32| {
            let (age, left) =
                (u64::from(clock - loaded_at[vertex as usize]), u64::from(undrawn[vertex as usize]));
            let score = u64::from(left > 0) * (1 + age * u64::from(age + 2 * left <= CACHE.into()));
            score << 32 | u64::from(vertex)
        };
        let highest = recent[older..].iter().map(rank).fold(0, u64::max);
        best = (highest >> 32 > 0).then_some(highest as u32);
    }
    order.truncate(drawn);
    order
}

#[cfg(test)]
mod tests {
    use std::collections::VecDeque;

    use super::*;
    use crate::testing::shapes::{self, Random};

    #[test]
    fn shuffled_triangles_come_to_miss_the_cache_rarely() {
        let mesh = shapes::torus(60, 40);
        let mut triangles = mesh.faces.as_triangles().unwrap().to_vec();
        Random::new(1).shuffle(&mut triangles);
        let mut order = cache_order(&triangles, mesh.positions.len());
        let (mut cache, mut misses) = (VecDeque::from([u32::MAX; CACHE as usize]), 0);
        for vertex in order.iter().flat_map(|&triangle| triangles[triangle as usize]) {
            if !cache.contains(&vertex) {
                cache.pop_front();
                cache.push_back(vertex);
                misses += 1;
            }
        }
        assert!(misses < triangles.len() * 7 / 10, "{misses} misses");
        order.sort_unstable();
        assert!(order.into_iter().eq(0..triangles.len() as u32));
    }
}
