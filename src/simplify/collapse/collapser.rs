//! Collapses the cheapest edge, again and again.

use glam::DVec3;

use super::hole::{Hole, MAX_VALENCE, Spoke};
use super::patch::{Freedom, REMOVED, State};
use super::queue::{self, Entry, OCTAVE, Queue, bucket_of};
use crate::cpu;
use crate::mesh::NONE;
use crate::topology::stars::Stars;

/// How often all edges are tried anew after the queue has run dry.
const REFILLS: usize = 24;

/// A collapse that the features allow.
#[derive(Clone, Copy)]
struct Plan {
    /// The vertex that is removed, and the one that is kept.
    ends: [u32; 2],
    point: DVec3,
    cost: f64,
}

#[derive(Clone, Copy, Default)]
struct Star {
    /// Its corners in the pool. Those of removed triangles stay until the vertex itself changes.
    start: u32,
    len: u32,
    /// Its triangles that are left.
    valence: u32,
}

pub(super) struct Collapser {
    state: State,
    triangle_count: usize,
    stars: Vec<Star>,
    pool: Vec<u32>,
    /// For each vertex, the number of collapses when it last changed; the most possible once it is removed.
    changed_at: Vec<u32>,
    /// The removed and the kept vertex of each collapse.
    history: Vec<[u32; 2]>,
    queue: Queue,
    /// The highest bucket that any edge has earned by its cost.
    highest: usize,
    hole: Hole,
    neighbours: Vec<u32>,
}

impl Collapser {
    pub fn new(state: State) -> Self {
        let vertices = state.patch.points.len();
        let mut collapser = Self {
            state,
            triangle_count: 0,
            stars: Vec::new(),
            pool: Vec::new(),
            changed_at: vec![0; vertices],
            history: Vec::new(),
            queue: Queue::new(),
            highest: 0,
            hole: Hole::new(vertices),
            neighbours: Vec::new(),
        };
        collapser.gather_stars();
        collapser
    }

    /// Collapses until at most `budget` triangles are left, or no edge up to the bucket `ceiling` can go.
    /// Returns the last bucket.
    pub fn run(&mut self, budget: usize, ceiling: usize) -> usize {
        cpu::vectorized(
            #[inline(always)]
            || {
                let mut last = 0;
                for _ in 0..REFILLS {
                    let before = self.triangle_count;
                    if before <= budget {
                        break;
                    }
                    self.fill_queue();
                    self.drain_queue(budget, ceiling);
                    last = last.max(self.queue.current);
                    if 1000 * (before - self.triangle_count) < before || ceiling < self.highest {
                        break;
                    }
                }
                last
            },
        )
    }

    /// The compact state, and the vertex of it that each old one has become.
    pub fn finish(self) -> (State, Vec<u32>) {
        let Self { mut state, history, .. } = { self };
        let (left, mut numbers) = state.patch.compact();
        state.costs.retain(&left);
        history.iter().rev().for_each(|&[removed, kept]| numbers[removed as usize] = numbers[kept as usize]);
        (state, numbers)
    }

    /// Builds the stars afresh, with room in the pool for new ones.
    fn gather_stars(&mut self) {
        let patch = &self.state.patch;
        let count = patch.points.len() as u32;
        self.pool = Vec::new();
        let all = Stars::grouped(&patch.triangles, count as usize + 1, |t| t.map(|vertex| vertex.min(count)));
        let star = |ends: &[u32]| Star { start: ends[0], len: ends[1] - ends[0], valence: ends[1] - ends[0] };
        self.stars.clear();
        self.stars.extend(all.starts[..=count as usize].windows(2).map(star));
        self.pool = all.corners;
        self.pool.truncate(all.starts[count as usize] as usize);
        self.triangle_count = self.pool.len() / 3;
        self.pool.reserve_exact(patch.triangles.len());
    }

    #[inline(always)]
    fn fill_queue(&mut self) {
        self.queue = Queue::new();
        for vertex in 0..self.stars.len() as u32 {
            self.rank_edges(vertex, vertex + 1);
        }
    }

    #[inline(always)]
    fn drain_queue(&mut self, budget: usize, ceiling: usize) {
        let is_fresh = |changed_at: &[u32], &Entry { ends: [a, b], time }: &Entry| {
            changed_at[a as usize].max(changed_at[b as usize]) <= time
        };
        while let Some(mut entries) = self.queue.take(ceiling) {
            queue::retain(&mut entries, |entry| is_fresh(&self.changed_at, entry));
            for (at, &entry) in entries.iter().enumerate() {
                self.prefetch(&entries[at..]);
                if is_fresh(&self.changed_at, &entry) {
                    self.try_entry(entry);
                    if self.triangle_count <= budget {
                        return;
                    }
                }
            }
            if self.queue.len() > 2 * self.state.patch.triangles.len() {
                self.queue.retain(|entry| is_fresh(&self.changed_at, entry));
            }
        }
    }

    /// Edges of like cost lie all over the mesh. This fetches what the next few will need, one link of
    /// the chain from vertex to corners to triangles at a time.
    #[inline(always)]
    fn prefetch(&self, entries: &[Entry]) {
        let ends = |ahead: usize| entries.get(ahead).map_or(entries[0].ends, |entry| entry.ends);
        let State { patch, costs } = &self.state;
        for vertex in ends(6) {
            cpu::prefetch(&self.stars, vertex as usize);
            cpu::prefetch(&self.changed_at, vertex as usize);
        }
        for vertex in ends(4) {
            cpu::prefetch(&self.pool, self.stars[vertex as usize].start as usize);
            cpu::prefetch(&patch.points, vertex as usize);
            costs.prefetch(vertex);
        }
        for vertex in ends(2) {
            let start = self.stars[vertex as usize].start as usize;
            for &corner in self.pool.get(start..start + 6).unwrap_or_default() {
                cpu::prefetch(patch.triangles.as_flattened(), corner as usize);
            }
        }
    }

    #[inline(always)]
    fn try_entry(&mut self, entry: Entry) {
        let [a, b] = entry.ends;
        let Some(plan) = self.plan_freely(a, b).or_else(|| self.plan_onto_end(a, b)) else { return };
        if !self.try_collapse(plan) {
            // Collapses nearby may clear the way. The longer it has waited, the longer it waits.
            let waited = self.queue.current.saturating_sub(bucket_of(plan.cost));
            let again = self.queue.current + waited.clamp(OCTAVE, 4 * OCTAVE);
            if again <= self.highest {
                self.queue.push(again, entry);
            }
        }
    }

    #[inline(always)]
    fn corners(&self, vertex: u32) -> std::ops::Range<usize> {
        let star = self.stars[vertex as usize];
        star.start as usize..(star.start + star.len) as usize
    }

    /// Queues the edges from `vertex` to its neighbours of number `lowest` and above.
    #[inline(always)]
    fn rank_edges(&mut self, vertex: u32, lowest: u32) {
        if !(1..=MAX_VALENCE).contains(&self.stars[vertex as usize].valence) {
            return;
        }
        let mut neighbours = std::mem::take(&mut self.neighbours);
        let (patch, corners) = (&self.state.patch, &self.pool[self.corners(vertex)]);
        let rims = corners.iter().map(|&corner| Spoke::new(&patch.triangles, corner).rim);
        let is_wanted = |other: u32| (other >= lowest) & (other != NONE);
        neighbours.clear();
        if patch.freedoms[vertex as usize] == Freedom::Free && patch.has_oriented_fans {
            // Its fan is closed, so each neighbour starts one rim.
            let mut count = 0;
            neighbours.resize(corners.len(), 0);
            for [other, _] in rims {
                neighbours[count] = other;
                count += usize::from(is_wanted(other));
            }
            neighbours.truncate(count);
        } else {
            neighbours.extend(rims.flatten().filter(|&other| is_wanted(other)));
            neighbours.sort_unstable();
            neighbours.dedup();
        }
        for &other in &neighbours {
            let cost = self.plan_freely(vertex, other).map(|plan| plan.cost);
            if let Some(cost) = cost.or_else(|| Some(self.plan_onto_end(vertex, other)?.cost)) {
                let bucket = bucket_of(cost);
                self.highest = self.highest.max(bucket);
                self.queue.push(bucket, Entry { ends: [vertex, other], time: self.history.len() as u32 });
            }
        }
        self.neighbours = neighbours;
    }

    #[inline(always)]
    fn must_wait(&self, a: u32, b: u32) -> bool {
        self.stars[a as usize].valence.max(self.stars[b as usize].valence) > MAX_VALENCE
    }

    /// The collapse of an edge to its best point, if both ends may move.
    #[inline(always)]
    fn plan_freely(&self, a: u32, b: u32) -> Option<Plan> {
        let State { patch, costs } = &self.state;
        let is_free = |vertex: u32| patch.freedoms[vertex as usize] == Freedom::Free;
        if !is_free(a) || !is_free(b) || self.must_wait(a, b) {
            return None;
        }
        let (point, cost) = costs.at_best(&patch.points, a, b)?;
        Some(Plan { ends: [a, b], point, cost })
    }

    /// The cheaper collapse of one end onto the other, if any is allowed.
    #[inline(never)]
    fn plan_onto_end(&self, a: u32, b: u32) -> Option<Plan> {
        let State { patch, costs } = &self.state;
        let is_allowed = |&[removed, kept]: &[u32; 2]| match patch.freedoms[removed as usize] {
            _ if self.must_wait(a, b) => false,
            Freedom::Free => true,
            Freedom::Line => patch.beyond(removed, kept).is_some(),
            Freedom::Pinned => false,
        };
        let plan = |ends: [u32; 2]| Plan {
            ends,
            point: patch.points[ends[1] as usize],
            cost: costs.onto(&patch.points, ends),
        };
        [[a, b], [b, a]].into_iter().filter(is_allowed).map(plan).min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    #[inline(always)]
    fn try_collapse(&mut self, Plan { ends: [mut removed, mut kept], point, .. }: Plan) -> bool {
        let patch = &self.state.patch;
        let (from, to) = (patch.points[removed as usize], patch.points[kept as usize]);
        let point = if point == to { to } else { patch.storable(point) };
        // The data of the nearer end suits the new point better.
        let is_nearer = point.distance_squared(from) < point.distance_squared(to);
        (removed, kept) = std::hint::select_unpredictable(is_nearer, (kept, removed), (removed, kept));

        let stars = [&self.pool[self.corners(removed)], &self.pool[self.corners(kept)]];
        let hole = &mut self.hole;
        hole.open(patch, [removed, kept], stars);
        hole.spokes().iter().for_each(|spoke| {
            cpu::prefetch(&patch.points, spoke.rim[0] as usize);
            cpu::prefetch(&self.stars, spoke.rim[0] as usize);
            self.state.costs.prefetch(spoke.rim[0]);
        });
        let is_allowed = hole.spokes().len() <= MAX_VALENCE as usize
            && hole.keeps_topology(patch)
            && hole.keeps_faces(patch, point)
            && (patch.wedges.is_empty()
                || hole.moved().iter().all(|spoke| hole.new_wedge(patch, spoke.corner, 0).is_some()));
        if is_allowed {
            self.collapse(removed, kept, point);
        }
        is_allowed
    }

    /// Closes the open hole.
    #[inline(always)]
    fn collapse(&mut self, removed: u32, kept: u32, point: DVec3) {
        let (State { patch, costs }, hole) = (&mut self.state, &self.hole);
        for &Spoke { corner, .. } in hole.moved() {
            patch.triangles.as_flattened_mut()[corner as usize] = kept;
            if !patch.wedges.is_empty() {
                let old = patch.wedges[corner as usize];
                patch.wedges[corner as usize] =
                    [0, 1].map(|kind| hole.new_wedge(patch, corner, kind).unwrap_or(old[kind]));
            }
        }
        let mut released = Vec::new();
        for shared in hole.shared() {
            patch.triangles[shared.corner as usize / 3] = REMOVED;
            let tip = &mut self.stars[hole.tip(shared) as usize];
            tip.valence -= 1;
            if tip.valence == MAX_VALENCE {
                released.push(hole.tip(shared));
            }
        }
        if patch.freedoms[removed as usize] == Freedom::Line {
            patch.bypass(removed);
        }
        patch.points[kept as usize] = point;
        costs.merge(removed, kept);
        self.triangle_count -= hole.shared().len();
        self.history.push([removed, kept]);
        self.changed_at[removed as usize] = u32::MAX;
        self.changed_at[kept as usize] = self.history.len() as u32;

        let len = hole.spokes().len() as u32;
        if self.pool.len() + len as usize > self.pool.capacity() {
            self.gather_stars();
        } else {
            self.stars[removed as usize] = Star::default();
            self.stars[kept as usize] = Star { start: self.pool.len() as u32, len, valence: len };
            self.pool.extend(hole.spokes().iter().map(|spoke| spoke.corner));
        }
        self.rank_edges(kept, 0);
        released.into_iter().for_each(|vertex| self.release(vertex));
    }

    /// Lets a vertex take part whose valence has come down to the limit.
    #[cold]
    fn release(&mut self, vertex: u32) {
        let (corners, triangles) = (self.corners(vertex), &self.state.patch.triangles);
        let star = &mut self.pool[corners];
        star.sort_by_key(|&corner| triangles[corner as usize / 3] == REMOVED);
        self.stars[vertex as usize].len = self.stars[vertex as usize].valence;
        self.rank_edges(vertex, 0);
    }
}
