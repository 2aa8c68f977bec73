//! A patch: the polygon around one vertex, filled either by that vertex's fan or by triangles without it.
//!
//! ```text
//!        3---2               3---2
//!       / \ / \    remove   /|  /|\
//!      4---v---1    ---->  4 | / | 1
//!       \ / \ /    <----    \|/  |/
//!        5---0     insert    5---0
//! ```
//!
//! A vertex on a border has no triangle on one side of its polygon, the *open* side. Without the
//! vertex, that side is a border edge.

use crate::mesh::NONE;
use crate::topology::{CornerTable, next, prev};

/// The most sides that a patch has.
pub(super) const MAX_DEGREE: usize = 12;

/// Triangles that fill a polygon, as places in its ring.
pub(super) type Tiling = [[u8; 3]];

/// A list with at most one entry for each side of a patch.
#[derive(Clone, Copy, Default)]
pub(super) struct Sides<T> {
    items: [T; MAX_DEGREE],
    len: usize,
}

impl<T> Sides<T> {
    #[inline(always)]
    pub fn push(&mut self, item: T) {
        self.items[self.len] = item;
        self.len += 1;
    }
}

impl<T> std::ops::Deref for Sides<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.items[..self.len]
    }
}

/// Which triangles a pass is done with, so that no two of its patches share one.
#[derive(Default)]
pub(super) struct Conquered(Vec<bool>);

impl Conquered {
    /// Frees every triangle. One more entry stands for those added later and those beyond a border.
    pub fn reset(&mut self, table: &CornerTable) {
        self.0.clear();
        self.0.resize(table.triangle_count(), false);
        self.0.push(true);
    }

    /// Whether `corner` is one, and lies in a free triangle.
    #[inline(always)]
    pub fn is_free(&self, corner: u32) -> bool {
        !self.0[(corner as usize / 3).min(self.0.len() - 1)]
    }

    #[inline(always)]
    pub fn take(&mut self, face: u32) {
        self.0[face as usize] = true;
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Patch {
    /// The polygon's vertices, counter-clockwise. Side `k` goes from `ring[k]` to the one after it.
    pub ring: Sides<u32>,
    /// The corner that faces each side from outside, or [`NONE`].
    pub outside: Sides<u32>,
    /// The triangles that fill the polygon now.
    pub faces: Sides<u32>,
    pub open: Option<usize>,
    /// Whether any side has nothing outside it.
    pub touches_border: bool,
}

impl Patch {
    pub fn degree(&self) -> usize {
        self.ring.len()
    }

    /// Appends the edge that `corner` faces as the next side.
    #[inline(always)]
    pub fn push_side(&mut self, table: &CornerTable, corner: u32) {
        self.ring.push(table.vertex(next(corner)));
        self.outside.push(table.opposite(corner));
        self.touches_border |= table.opposite(corner) == NONE;
    }

    /// The patch around the vertex of `corner`, which faces side 0, unless it has over `most` sides.
    pub fn around(table: &CornerTable, corner: u32, most: usize) -> Option<Self> {
        let mut patch = Self::default();
        let mut at = corner;
        while patch.degree() < most {
            patch.push_side(table, at);
            patch.faces.push(at / 3);
            let mut following = table.swing(at);
            if following == NONE {
                if patch.degree() == most {
                    break;
                }
                patch.open = Some(patch.degree());
                patch.ring.push(table.vertex(prev(at)));
                patch.outside.push(NONE);
                // The last corner around the vertex is the one at the other end of its fan.
                following = corners_around(table, at).take(most).last()?;
                if table.unswing(following) != NONE {
                    break;
                }
            }
            if following == corner {
                return (patch.degree() >= 3).then_some(patch);
            }
            at = following;
        }
        None
    }

    /// The same patch, with `ring[first]` as its first vertex.
    pub fn turned(mut self, first: usize) -> Self {
        let degree = self.degree();
        self.ring.items[..degree].rotate_left(first);
        self.outside.items[..degree].rotate_left(first);
        self.open = self.open.map(|side| (side + degree - first) % degree);
        self
    }

    /// Replaces the fan with `tiling`. The triangles left over get [`NONE`] for their vertices.
    pub fn remove(&self, table: &mut CornerTable, tiling: &Tiling) {
        let mut facing = [[NONE; MAX_DEGREE]; MAX_DEGREE];
        for (triangle, &face) in tiling.iter().zip(&*self.faces) {
            for k in 0..3 {
                let corner = 3 * face + k as u32;
                let [own, from, to] = [k, k + 1, k + 2].map(|k| usize::from(triangle[k % 3]));
                table.vertices[corner as usize] = self.ring[own];
                facing[from][to] = corner;
                let is_side = to == (from + 1) % self.degree();
                link(table, corner, if is_side { self.outside[from] } else { facing[to][from] });
            }
        }
        for &face in &self.faces[tiling.len()..] {
            table.vertices[3 * face as usize..][..3].fill(NONE);
        }
    }

    /// Replaces the tiling with the fan of a new vertex: one triangle for each side but the open one, in
    /// the places of the old triangles and then at the end of the table.
    #[inline(always)]
    pub fn insert(&mut self, table: &mut CornerTable) {
        let (degree, centre) = (self.degree(), table.vertex_count as u32);
        table.vertex_count += 1;
        for _ in usize::from(self.open.is_some())..2 {
            self.faces.push(table.triangle_count() as u32);
            table.vertices.extend([NONE; 3]);
            table.opposites.extend([NONE; 3]);
        }
        let mut before =
            if self.open == Some(degree - 1) { NONE } else { 3 * self.faces[self.faces.len() - 1] + 1 };
        let mut faces = self.faces.iter();
        for side in 0..degree {
            let Some(&face) = (self.open != Some(side)).then(|| faces.next()).flatten() else {
                table.opposites[before as usize] = NONE;
                before = NONE;
                continue;
            };
            let to = self.ring[if side + 1 == degree { 0 } else { side + 1 }];
            table.vertices[3 * face as usize..][..3].copy_from_slice(&[centre, self.ring[side], to]);
            link(table, 3 * face, self.outside[side]);
            link(table, 3 * face + 2, before);
            before = 3 * face + 1;
        }
    }
}

#[inline(always)]
fn link(table: &mut CornerTable, corner: u32, opposite: u32) {
    table.opposites[corner as usize] = opposite;
    if opposite != NONE {
        table.opposites[opposite as usize] = corner;
    }
}

/// The tiling in which every triangle touches the ring's first vertex, as after a collapse onto it.
pub(super) fn fan(degree: usize) -> &'static Tiling {
    const FAN: [[u8; 3]; MAX_DEGREE - 2] = {
        let mut fan = [[0; 3]; MAX_DEGREE - 2];
        let mut k = 0;
        while k < fan.len() {
            fan[k] = [0, k as u8 + 1, k as u8 + 2];
            k += 1;
        }
        fan
    };
    &FAN[..degree - 2]
}

/// Every corner of the fan that `start` is in: counter-clockwise from it, and after a border clockwise.
pub(crate) fn corners_around(table: &CornerTable, start: u32) -> impl Iterator<Item = u32> {
    let mut clockwise = false;
    std::iter::successors(Some(start), move |&corner| {
        let mut following = if clockwise { table.unswing(corner) } else { table.swing(corner) };
        if following == NONE && !clockwise {
            (clockwise, following) = (true, table.unswing(start));
        }
        (following != NONE && following != start).then_some(following)
    })
}
