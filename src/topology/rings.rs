//! Which triangles share each edge, whatever their number and winding, and across cuts as well.
//!
//! This is the adjacency of measuring and simplifying, which walk over flipped and non-manifold edges. The codecs
//! use [`edges`](super::edges), which joins only the triangles that a corner table can.

use std::borrow::Cow;

use super::stars::Stars;
use super::weld::first_at_same_point;
use super::{next, prev};
use crate::mesh::{NONE, Positions};

/// The corners that face one edge, linked in a ring: one at a border, two inside a manifold. The corners
/// of a triangle that repeats a vertex are alone in theirs.
pub(crate) struct Rings(Vec<u32>);

/// Whether a triangle repeats a vertex.
#[inline(always)]
pub(crate) fn is_degenerate([a, b, c]: [u32; 3]) -> bool {
    (a == b) | (b == c) | (c == a)
}

impl Rings {
    pub fn new(triangles: &[[u32; 3]], vertex_count: usize) -> Self {
        let by_lower_end =
            Stars::grouped(triangles, vertex_count, |[a, b, c]| [b.min(c), c.min(a), a.min(b)]);
        let mut links: Vec<u32> = (0..3 * triangles.len() as u32).collect();
        // For each higher end, the lower end and a corner of the last edge that led to it.
        let mut last = vec![(NONE, 0); vertex_count];
        for &corner in &by_lower_end.corners {
            let triangle = triangles[corner as usize / 3];
            if is_degenerate(triangle) {
                continue;
            }
            let (from, to) = (triangle[(corner as usize + 1) % 3], triangle[(corner as usize + 2) % 3]);
            let (lower, other) = std::mem::replace(&mut last[from.max(to) as usize], (from.min(to), corner));
            let other = std::hint::select_unpredictable(lower == from.min(to), other, corner);
            links.swap(corner as usize, other as usize);
        }
        Self(links)
    }

    /// The rings after joining border vertices that lie on one point, as those of a soup and those along
    /// the cuts of a texture do. Each takes the number of the first at its point.
    pub fn welded(positions: &Positions, triangles: &mut Cow<'_, [[u32; 3]]>) -> Self {
        let rings = Self::new(triangles, positions.len());
        let mut on_border = vec![false; positions.len()];
        rings.border_vertices(triangles).for_each(|vertex| on_border[vertex as usize] = true);
        let point = |vertex: u32| positions.get(vertex as usize);
        // Joining the ends of an edge would remove its triangles.
        let is_on_border = |vertex: u32| on_border[vertex as usize];
        let edges =
            triangles.iter().filter(|&&t| !is_degenerate(t)).flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        let mut apart = Vec::new();
        if on_border.contains(&true) {
            apart.extend(edges.filter(|&[a, b]| is_on_border(a) && is_on_border(b) && point(a) == point(b)));
        }
        apart.as_flattened().iter().for_each(|&vertex| on_border[vertex as usize] = false);

        let border: Vec<u32> =
            (0..positions.len() as u32).filter(|&vertex| on_border[vertex as usize]).collect();
        let firsts = first_at_same_point(&positions.gather(&border));
        if firsts.is_empty() {
            return rings;
        }
        drop(rings);
        let mut renamed: Vec<u32> = (0..positions.len() as u32).collect();
        border
            .iter()
            .zip(firsts)
            .for_each(|(&vertex, first)| renamed[vertex as usize] = border[first as usize]);
        triangles
            .to_mut()
            .as_flattened_mut()
            .iter_mut()
            .for_each(|vertex| *vertex = renamed[*vertex as usize]);
        Self::new(triangles, positions.len())
    }

    /// The next corner that faces the same edge; at a border, the corner itself.
    #[inline(always)]
    pub fn across(&self, corner: u32) -> u32 {
        self.0[corner as usize]
    }

    #[inline(always)]
    pub fn prefetch(&self, corner: u32) {
        crate::cpu::prefetch(&self.0, corner as usize);
    }

    /// All corners that face the edge of `corner`, starting with it.
    pub fn around(&self, corner: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(corner), move |&at| Some(self.across(at)).filter(|&to| to != corner))
    }

    /// Both ends of each border edge.
    pub fn border_vertices(&self, triangles: &[[u32; 3]]) -> impl Iterator<Item = u32> {
        (0..self.0.len() as u32)
            .filter(|&corner| self.across(corner) == corner && !is_degenerate(triangles[corner as usize / 3]))
            .flat_map(|corner| [next(corner), prev(corner)])
            .map(|corner| triangles.as_flattened()[corner as usize])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ring_holds_every_triangle_of_its_edge() {
        let rings = Rings::new(&[[2, 0, 1], [3, 1, 0], [4, 0, 1], [0, 0, 1]], 5);
        let mut ring: Vec<u32> = rings.around(3).collect();
        ring.sort_unstable();
        assert_eq!(ring, [0, 3, 6]);
        assert_eq!((rings.across(1), rings.across(9)), (1, 9));
    }

    #[test]
    fn a_cut_is_closed() {
        let points =
            vec![[0.0f32, 0., 0.], [1., 0., 0.], [0., 1., 0.], [1., 1., 0.], [-0., 1., 0.], [1., 0., 0.]];
        let mut triangles = Cow::Owned(vec![[0, 1, 2], [3, 4, 5]]);
        assert_eq!(Rings::welded(&points.into(), &mut triangles).across(0), 3);
        assert_eq!(triangles[1], [3, 2, 1]);
    }
}
