//! The triangles around an edge, and the tests that its collapse must pass.
//!
//! ```text
//!        o-----x-----o            o---x---o
//!         \   /#\   /              \  |  /        # the shared triangles, which go
//!      o--removed-kept--o   =>   o---kept---o     x their tips
//!         /   \#/   \              /  |  \        The others are spokes.
//!        o-----x-----o            o---x---o
//! ```

use std::hint::select_unpredictable;

use glam::DVec3;

use super::patch::{Freedom, Patch};
use crate::mesh::NONE;

/// An edge waits while an end has more triangles, which keeps every collapse cheap.
pub(super) const MAX_VALENCE: u32 = 127;
const ROOM: usize = 2 * (MAX_VALENCE as usize + 1);

/// The cosine of the most that a triangle may turn in one step.
const LEAST_COSINE: f64 = 0.3;
/// A triangle is a sliver if its height is under about the root of this times its length.
const SLIVER: f64 = 1e-5;

/// A triangle as seen from one of its vertices.
#[derive(Clone, Copy, Default)]
pub(super) struct Spoke {
    pub corner: u32,
    pub rim: [u32; 2],
}

impl Spoke {
    #[inline(always)]
    pub fn new(triangles: &[[u32; 3]], corner: u32) -> Self {
        let ([a, b, c], k) = (triangles[corner as usize / 3], corner % 3);
        let pick = |first, second, third| {
            select_unpredictable(k == 0, first, select_unpredictable(k == 1, second, third))
        };
        Self { corner, rim: [pick(b, c, a), pick(c, a, b)] }
    }
}

pub(super) struct Hole {
    removed: u32,
    kept: u32,
    /// Those of `removed` up to `middle`, then those of `kept`.
    spokes: [Spoke; ROOM],
    middle: usize,
    spoke_count: usize,
    /// As seen from `removed`.
    shared: [Spoke; ROOM],
    shared_count: usize,
    /// For each vertex, the last `mark` that it was given.
    marks: Vec<u32>,
    mark: u32,
}

impl Hole {
    pub fn new(vertex_count: usize) -> Self {
        let (spokes, marks) = ([Spoke::default(); ROOM], vec![0; vertex_count]);
        Self {
            removed: 0,
            kept: 0,
            spokes,
            middle: 0,
            spoke_count: 0,
            shared: spokes,
            shared_count: 0,
            marks,
            mark: 0,
        }
    }

    /// Finds the triangles. The stars may hold corners of removed ones.
    #[inline(always)]
    pub fn open(&mut self, patch: &Patch, [removed, kept]: [u32; 2], stars: [&[u32]; 2]) {
        let (mut spokes, mut shared) = (0, 0);
        for &corner in stars[0] {
            let spoke = Spoke::new(&patch.triangles, corner);
            let is_shared = (spoke.rim[0] == kept) | (spoke.rim[1] == kept);
            (self.spokes[spokes % ROOM], self.shared[shared % ROOM]) = (spoke, spoke);
            spokes += usize::from(!is_shared & (spoke.rim[0] != NONE));
            shared += usize::from(is_shared);
        }
        self.middle = spokes;
        for &corner in stars[1] {
            let spoke @ Spoke { rim: [a, b], .. } = Spoke::new(&patch.triangles, corner);
            self.spokes[spokes % ROOM] = spoke;
            spokes += usize::from((a != removed) & (b != removed) & (a != NONE));
        }
        (self.removed, self.kept, self.spoke_count, self.shared_count) = (removed, kept, spokes, shared);
    }

    #[inline(always)]
    pub fn spokes(&self) -> &[Spoke] {
        &self.spokes[..self.spoke_count]
    }

    /// The spokes of the removed vertex.
    #[inline(always)]
    pub fn moved(&self) -> &[Spoke] {
        &self.spokes[..self.middle]
    }

    #[inline(always)]
    pub fn shared(&self) -> &[Spoke] {
        &self.shared[..self.shared_count]
    }

    #[inline(always)]
    pub fn tip(&self, shared: &Spoke) -> u32 {
        shared.rim[0] ^ shared.rim[1] ^ self.kept
    }

    /// The link condition of Dey and others (1999), extended to feature lines: the ends have no neighbour
    /// and no rim in common but through the shared triangles, and no two feature edges become one.
    #[inline(always)]
    pub fn keeps_topology(&mut self, patch: &Patch) -> bool {
        if self.mark > u32::MAX - 2 {
            self.marks.fill(0);
            self.mark = 0;
        }
        self.mark += 2;
        let (neighbour, tip) = (self.mark - 1, self.mark);
        let (own, others) = self.spokes[..self.spoke_count].split_at(self.middle);
        for spoke in own {
            spoke.rim.iter().for_each(|&vertex| self.marks[vertex as usize] = neighbour);
        }
        let mut is_broken = self.shared_count == 0;
        for shared in &self.shared[..self.shared_count] {
            let vertex = self.tip(shared);
            is_broken |= std::mem::replace(&mut self.marks[vertex as usize], tip) == tip;
            is_broken |= patch.freedoms[self.removed as usize] != Freedom::Free
                && patch.beyond(self.removed, vertex).is_some()
                && patch.is_feature(self.kept, vertex);
        }
        let marks = |spoke: &Spoke| [self.marks[spoke.rim[0] as usize], self.marks[spoke.rim[1] as usize]];
        let mut joins_tips = false;
        for [a, b] in others.iter().map(marks) {
            is_broken |= (a == neighbour) | (b == neighbour);
            joins_tips |= (a == tip) & (b == tip);
        }
        !(is_broken || joins_tips && own.iter().any(|spoke| marks(spoke) == [tip; 2]))
    }

    /// Whether all triangles stay upright when both ends go to `point`.
    #[inline(always)]
    pub fn keeps_faces(&self, patch: &Patch, point: DVec3) -> bool {
        let (from, to) = (patch.points[self.removed as usize], patch.points[self.kept as usize]);
        let mean_normal = || {
            let around = |spokes: &[Spoke], centre| {
                spokes.iter().map(|spoke| normal(patch, spoke, centre).0).sum::<DVec3>()
            };
            around(self.moved(), from)
                + around(self.shared(), from)
                + around(&self.spokes()[self.middle..], to)
        };
        stay_upright(patch, self.moved(), from, point, mean_normal)
            && (to == point || stay_upright(patch, &self.spokes()[self.middle..], to, point, mean_normal))
    }

    /// The wedge of one kind that a corner of the removed vertex gets: what the kept vertex has in the
    /// shared triangles on that side. There is none if they do not agree on one.
    pub fn new_wedge(&self, patch: &Patch, corner: u32, kind: usize) -> Option<u32> {
        let wedge = |corner: u32| patch.wedges[corner as usize][kind];
        let same_side = self.shared().iter().filter(|shared| wedge(shared.corner) == wedge(corner));
        let mut offers = same_side.map(|shared| {
            let turn = if shared.rim[0] == self.kept { 1 } else { 2 };
            wedge(shared.corner / 3 * 3 + (shared.corner + turn) % 3)
        });
        offers.next().filter(|&first| offers.all(|other| other == first))
    }
}

/// The normal of a spoke whose own vertex is at `centre`, and the squared lengths of its two edges there.
#[inline(always)]
pub(super) fn normal(patch: &Patch, spoke: &Spoke, centre: DVec3) -> (DVec3, f64) {
    let (a, b) = (patch.points[spoke.rim[0] as usize] - centre, patch.points[spoke.rim[1] as usize] - centre);
    (a.cross(b), a.length_squared() + b.length_squared())
}

/// Whether no spoke turns far or becomes a sliver when its own vertex moves.
#[inline(always)]
pub(super) fn stay_upright(
    patch: &Patch,
    spokes: &[Spoke],
    from: DVec3,
    to: DVec3,
    mean_normal: impl Fn() -> DVec3,
) -> bool {
    let mut is_upright = true;
    for spoke in spokes {
        let ((old, old_size), (new, new_size)) = (normal(patch, spoke, from), normal(patch, spoke, to));
        let (old_area, new_area, agreement) = (old.length_squared(), new.length_squared(), old.dot(new));
        let (old_size, new_size) = (old_size * old_size, new_size * new_size);
        if old_area <= 1e-14 * old_size {
            // Without area it had no direction of its own.
            is_upright &= new_area <= 1e-14 * new_size || new.dot(mean_normal()) >= 0.0;
            continue;
        }
        is_upright &= (agreement * agreement.abs() > LEAST_COSINE * LEAST_COSINE * old_area * new_area)
            & ((new_area > SLIVER * new_size) | (32.0 * new_area * old_size > old_area * new_size));
    }
    is_upright
}
