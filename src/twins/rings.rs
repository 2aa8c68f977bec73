//! Finds the triangle on an edge in a few instructions, from a cache line for every two vertices.

use crate::mesh::NONE;

/// How many triangles a ring holds. A vertex with more keeps its last ones.
pub(super) const RING: usize = 8;

/// For each vertex and each of its triangles, the next corner's vertex and the one after that. They are
/// differences from the vertex, modulo 2^16, since neighbours have near numbers. An empty place has zeros.
pub(super) struct Rings(Vec<[[i16; 2]; RING]>);

impl Rings {
    #[inline(always)]
    pub fn new(corners: &[u32], vertex_count: usize) -> Self {
        let mut rings: Vec<[[i16; 2]; RING]> = bytemuck::zeroed_vec(vertex_count);
        let counts = &mut vec![0u8; vertex_count][..rings.len()];
        for &[a, b, c] in corners.as_chunks().0 {
            for [vertex, next, last] in [[a, b, c], [b, c, a], [c, a, b]] {
                let count = &mut counts[vertex as usize];
                rings[vertex as usize][usize::from(*count) % RING] =
                    [next.wrapping_sub(vertex) as i16, last.wrapping_sub(vertex) as i16];
                *count = count.wrapping_add(1);
            }
        }
        Self(rings)
    }

    /// One of the `2 * RING` neighbours in the ring of `vertex`. It may be out of range, or the vertex itself.
    #[inline(always)]
    pub fn neighbour(&self, vertex: u32, place: usize) -> u32 {
        let Some(ring) = self.0.get(vertex as usize) else { return NONE };
        vertex.wrapping_add_signed(ring.as_flattened()[place % (2 * RING)].into())
    }

    /// The third vertex of the triangle on the left of the edge from `from` to `to`, or on its right if
    /// `reversed`. Any of the three may be out of range.
    #[inline(always)]
    pub fn across(&self, from: u32, to: u32, reversed: bool) -> u32 {
        let Some(ring) = self.0.get(from as usize) else { return NONE };
        let places = places_of(ring, to.wrapping_sub(from) as i16) & 0x5555 << u32::from(reversed);
        if places == 0 { NONE } else { self.neighbour(from, places.trailing_zeros() as usize ^ 1) }
    }
}

/// A bit for each place in `ring` that holds `difference`.
#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
fn places_of_plain(ring: &[[i16; 2]; RING], difference: i16) -> u32 {
    (0..).zip(ring.as_flattened()).map(|(place, &held)| u32::from(held == difference) << place).sum()
}

#[cfg(not(target_arch = "x86_64"))]
use places_of_plain as places_of;

/// The same with SSE2, which every x86-64 has. The compiler does not find this form by itself.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn places_of(ring: &[[i16; 2]; RING], difference: i16) -> u32 {
    use std::arch::x86_64::{__m128i, _mm_cmpeq_epi16, _mm_movemask_epi8, _mm_packs_epi16, _mm_set1_epi16};
    let [low, high]: [__m128i; 2] = bytemuck::cast(*ring);
    // SAFETY: SSE2 is part of x86-64, and these instructions touch no memory.
    unsafe {
        let wanted = _mm_set1_epi16(difference);
        _mm_movemask_epi8(_mm_packs_epi16(_mm_cmpeq_epi16(low, wanted), _mm_cmpeq_epi16(high, wanted))) as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::shapes::Random;

    #[test]
    fn the_vector_search_agrees_with_the_plain_one() {
        let mut random = Random::new(1);
        for _ in 0..500 {
            let ring = [[0; 2]; RING].map(|pair| pair.map(|_: i16| random.below(9) as i16 - 4));
            assert!((-5..5).all(|wanted| places_of(&ring, wanted) == places_of_plain(&ring, wanted)));
        }
    }

    #[test]
    fn an_edge_has_a_vertex_on_each_side_that_has_a_triangle() {
        let rings = Rings::new(&[0, 1, 2, 2, 1, 3], 4);
        assert_eq!([false, true].map(|reversed| rings.across(1, 2, reversed)), [0, 3]);
        assert_eq!([false, true].map(|reversed| rings.across(0, 1, reversed)), [2, NONE]);
        assert_eq!([rings.across(0, 3, false), rings.across(NONE, 0, false)], [NONE; 2]);
    }
}
