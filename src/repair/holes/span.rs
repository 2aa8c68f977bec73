//! Ways to stretch triangles across a rim.
//!
//! The search for the least bent patch is after Liepa, "Filling holes in meshes", 2003.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::DVec3;

use super::hole::{HolePatch, OpenHole};
use crate::repair::workpiece::area_normal;
use crate::topology::triangulate::Splitter;

/// The search takes cubic time, so a longer rim is first cut down to this.
const MOST_SEARCHED: usize = 32;
/// Up to this length the search is as quick as any other way.
const SHORT: usize = 12;
/// The cost of an edge that the mesh has already, in lengths of the hole.
const TAKEN: f64 = 1e6;

/// Says whether the mesh has an edge between two places.
pub(super) type IsTaken<'a> = &'a dyn Fn(u32, u32) -> bool;
type Way = fn(&OpenHole, IsTaken) -> Option<HolePatch>;

/// The ways that suit a hole, the most promising first.
pub(super) fn ways(hole: &OpenHole) -> &'static [Way] {
    let is_level = hole.warp <= 1e-3 * hole.extent.diagonal();
    let faces_one_way = hole.banks.iter().all(|(normal, _)| normal.dot(hole.normal) > 0.6);
    match hole.points.len() {
        _ if !hole.inner_rims.is_empty() => &[in_a_plane, least_bent],
        3 => &[least_bent],
        count if count > SHORT && (is_level || faces_one_way) => &[in_a_plane, least_bent, around_a_hub],
        _ => &[least_bent, in_a_plane, around_a_hub],
    }
}

fn in_a_plane(hole: &OpenHole, _: IsTaken) -> Option<HolePatch> {
    let triangles = Splitter::default().split_region(hole.flattened(&hole.points), &hole.inner_rims).to_vec();
    let is_whole = triangles.len() + 2 == hole.points.len() + 2 * hole.inner_rims.len();
    is_whole.then_some(HolePatch { triangles, inner: Vec::new() })
}

/// A patch for each rim on its own.
fn least_bent(hole: &OpenHole, is_taken: IsTaken) -> Option<HolePatch> {
    let starts = [&[0], &hole.inner_rims[..], &[hole.points.len() as u32]].concat();
    let triangles = starts.windows(2).flat_map(|rim| Spanner { hole, is_taken }.span(rim[0]..rim[1]));
    Some(HolePatch { triangles: triangles.collect(), inner: Vec::new() })
}

/// A wheel around a new vertex, whose spokes cannot be taken.
fn around_a_hub(hole: &OpenHole, _: IsTaken) -> Option<HolePatch> {
    let hub = hole.points.len() as u32;
    Some(HolePatch {
        triangles: (0..hub).map(|place| [place, (place + 1) % hub, hub]).collect(),
        inner: vec![hole.centre],
    })
}

/// A place on what is left of a rim, and the normal of the triangle beyond the edge that leaves it.
type Front = (u32, DVec3);

struct Spanner<'a> {
    hole: &'a OpenHole,
    is_taken: IsTaken<'a>,
}

/// 0 between faces in one plane, 1.5 at a right angle, and 10 where they fold onto each other.
fn bend(a: DVec3, b: DVec3) -> f64 {
    let turn = 1.0 - a.dot(b);
    turn + 0.5 * (turn * turn) * (turn * turn)
}

impl Spanner<'_> {
    fn point(&self, place: u32) -> DVec3 {
        self.hole.points[place as usize]
    }

    /// The unit normal of a triangle, its area, and whether it is too flat for the normal to mean anything.
    fn shape(&self, triangle: [u32; 3]) -> (DVec3, f64, bool) {
        let [a, b, c] = triangle.map(|place| self.point(place));
        let (normal, longest) = (
            area_normal([a, b, c]),
            a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a)),
        );
        let twice = normal.length();
        (if twice > 0.0 { normal / twice } else { normal }, 0.5 * twice, twice <= 1e-5 * longest)
    }

    fn span(&self, rim: std::ops::Range<u32>) -> Vec<[u32; 3]> {
        let mut front: Vec<Front> = rim.map(|place| (place, self.hole.banks[place as usize].0)).collect();
        let mut triangles = Vec::with_capacity(front.len());
        if front.len() > MOST_SEARCHED {
            self.clip_ears(&mut front, &mut triangles);
        }
        self.search(&front, &mut triangles);
        triangles
    }

    /// Cuts off the sharpest corner again and again, unless it would fold back over its neighbours.
    fn clip_ears(&self, front: &mut Vec<Front>, triangles: &mut Vec<[u32; 3]>) {
        let count = front.len();
        let mut neighbours: Vec<[usize; 2]> =
            (0..count).map(|at| [(at + count - 1) % count, (at + 1) % count]).collect();
        let cost = |at: usize, [before, after]: [usize; 2], front: &[Front]| {
            let ear = [before, at, after].map(|at| front[at].0);
            let ((normal, _, is_flat), [a, b, c]) = (self.shape(ear), ear.map(|place| self.point(place)));
            let bluntness = 1.0 - (a - b).normalize_or_zero().dot((c - b).normalize_or_zero());
            let folds = if is_flat {
                4.0 * bluntness
            } else {
                bend(normal, front[before].1) + bend(normal, front[at].1)
            };
            // Without the length, one fan would grow across a round hole.
            let length = 4.0 * a.distance(c) / self.hole.extent.diagonal();
            let cost =
                bluntness + 0.25 * folds + length + if (self.is_taken)(ear[0], ear[2]) { TAKEN } else { 0.0 };
            // The bits of numbers from zero up rise with them.
            Reverse((cost.max(0.0).to_bits(), at, [before, after]))
        };
        let mut ears: BinaryHeap<_> = (0..count).map(|at| cost(at, neighbours[at], front)).collect();
        let mut is_cut = vec![false; count];
        while triangles.len() + MOST_SEARCHED < count
            && let Some(Reverse((_, at, [before, after]))) = ears.pop()
        {
            if is_cut[at] || neighbours[at] != [before, after] {
                continue;
            }
            let ear = [before, at, after].map(|at| front[at].0);
            triangles.push(ear);
            (is_cut[at], front[before].1) = (true, self.shape(ear).0);
            (neighbours[before][1], neighbours[after][0]) = (after, before);
            ears.extend([before, after].map(|at| cost(at, neighbours[at], front)));
        }
        let mut is_cut = is_cut.into_iter();
        front.retain(|_| is_cut.next() == Some(false));
    }

    /// Finds the triangles that bend least, summed along their edges. A crease that runs into the hole is so
    /// carried across it, where the least area would cut the corner.
    fn search(&self, front: &[Front], triangles: &mut Vec<[u32; 3]>) {
        let (count, size) = (front.len(), self.hole.extent.diagonal());
        let length = |a: usize, b: usize| self.point(front[a].0).distance(self.point(front[b].0));
        // For the part of the rim from one place to a later one: its cost, and the apex and normal of the
        // triangle on the chord between them.
        let mut best = vec![(0.0, 0, DVec3::ZERO); count * count];
        (1..count).for_each(|to| best[(to - 1) * count + to].2 = front[to - 1].1);
        for (from, to) in (2..count).flat_map(|reach| (reach..count).map(move |to| (to - reach, to))) {
            let is_last = to - from == count - 1;
            let over = |apex: usize| {
                let (left, right) = (best[from * count + apex], best[apex * count + to]);
                let (normal, area, is_flat) = self.shape([from, apex, to].map(|at| front[at].0));
                let mut cost = left.0
                    + right.0
                    + length(from, apex) * bend(normal, left.2)
                    + length(apex, to) * bend(normal, right.2);
                cost += if is_last { length(from, to) * bend(normal, front[to].1) } else { 0.0 };
                (cost + 0.1 * area / size + if is_flat { 4.0 * size } else { 0.0 }, apex, normal)
            };
            let Some(mut choice) = (from + 1..to).map(over).min_by(|a, b| a.0.total_cmp(&b.0)) else {
                continue;
            };
            // Among patches in one plane, short chords make the better triangles.
            choice.0 += 0.01 * length(from, to);
            choice.0 +=
                if !is_last && (self.is_taken)(front[from].0, front[to].0) { TAKEN * size } else { 0.0 };
            best[from * count + to] = choice;
        }
        let mut chords = vec![(0, count - 1)];
        while let Some((from, to)) = chords.pop() {
            if to > from + 1 {
                let apex = best[from * count + to].1;
                triangles.push([from, apex, to].map(|at| front[at].0));
                chords.extend([(from, apex), (apex, to)]);
            }
        }
    }
}
