//! The Hausdorff distance: the furthest that a point of either surface lies from the other.

use glam::DVec3;
use xxhash_rust::xxh3::xxh3_128;

use super::prover::{Claim, Piece, Prover};
use super::surface::Surface;
use super::witness::Witnesses;
use crate::{cpu, parallel};

/// How many times the true distance [`Comparison::max`](crate::Comparison::max) may be.
pub(crate) const COMPARE_MARGIN: f64 = 1.01;

/// The triangles and tree nodes that a proof may look at: for each triangle of the two meshes, and in all.
/// Ordinary meshes need about a tenth.
const WORK_PER_TRIANGLE: u64 = 50;
const WORK_IN_ALL: u64 = 30_000_000;

/// Two distances with the true one between them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub lower: f64,
    pub upper: f64,
}

/// Triangles of one surface that lie together, to be measured against the other.
#[derive(Clone, Copy)]
struct Task<'a> {
    source: &'a Surface<'a>,
    target: &'a Surface<'a>,
    triangles: &'a [u32],
    allowance: u64,
    /// Written if the source is the coarser surface, and read if it is the finer.
    witnesses: &'a Witnesses,
    is_coarser: bool,
}

/// The tasks of the coarser surface, and those of the finer, which must wait for them. The work is cut by
/// the sizes alone, so that no result depends on the threads.
fn tasks<'a>(a: &'a Surface<'a>, b: &'a Surface<'a>, witnesses: &'a Witnesses) -> [Vec<Task<'a>>; 2] {
    let (coarse, fine) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let whole = WORK_PER_TRIANGLE * (a.len() + b.len()) as u64 + WORK_IN_ALL;
    let count = (fine.len() >> 15).clamp(2, 64);
    [(coarse, fine, true), (fine, coarse, false)].map(|(source, target, is_coarser)| {
        let allowance = whole / count as u64;
        let task = |triangles| Task { source, target, triangles, allowance, witnesses, is_coarser };
        source.tree.order().chunks(source.len().div_ceil(count)).map(task).collect()
    })
}

/// A few go ahead, so that the others start from the limit that those have reached.
fn waves<T>(tasks: &[T]) -> [&[T]; 2] {
    tasks.split_at(tasks.len().min(2)).into()
}

/// Bounds the distance so that `upper` is at most `margin` times `lower`.
///
/// Two things leave a wider interval: a distance under the surfaces' resolution, and shapes such as fans of
/// a million slivers that would take quadratic time, for which `upper` is raised until the proof is cheap.
pub(crate) fn bound(a: &Surface, b: &Surface, margin: f64) -> Interval {
    if a.len() == b.len() && fingerprint(a) == fingerprint(b) {
        return Interval { lower: 0.0, upper: 0.0 };
    }
    let limit = a.resolution().max(b.resolution()).max(f64::MIN_POSITIVE);
    let witnesses = Witnesses::new(a.len().max(b.len()));
    let [coarse, fine] = tasks(a, b, &witnesses);

    // The higher the limit, the cheaper each proof. So a few samples come first, then the triangles that
    // need no cutting, and the others only when the limit is nearly final.
    let mut claim = Claim { limit, margin, found: 0.0 };
    claim = parallel::map(&fine, |task| task.sample(claim)).into_iter().fold(claim, Claim::join);
    let mut hard = Vec::new();
    for tasks in waves(&coarse).into_iter().chain(waves(&fine)) {
        for (task, (swept, left)) in tasks.iter().zip(parallel::map(tasks, |task| task.sweep(claim))) {
            claim = claim.join(swept);
            hard.push((task, left));
        }
    }
    for hard in waves(&hard) {
        let finished = parallel::map(hard, |(task, left)| task.finish(claim, left));
        claim = finished.into_iter().fold(claim, Claim::join);
    }
    Interval { lower: claim.found, upper: claim.limit }
}

/// Points of either surface near which the other may be further than `limit`; none if that is proved
/// not to happen. Each is further than `limit / margin`, unless the proof became too costly there.
/// Each part of the work stops at `most` points.
pub(crate) fn excesses(a: &Surface, b: &Surface, limit: f64, margin: f64, most: usize) -> Vec<DVec3> {
    let (claim, witnesses) = (Claim { limit, margin, found: 0.0 }, Witnesses::new(a.len().max(b.len())));
    tasks(a, b, &witnesses)
        .map(|tasks| parallel::map(tasks, |task| task.excesses(claim, most)).concat())
        .concat()
}

/// A number that is the same for the same triangles in any order.
fn fingerprint(surface: &Surface) -> u128 {
    let of_triangle = |&triangle: &u32| {
        let mut corners = surface.tree.corners(triangle).map(|corner| corner.to_array().map(f64::to_bits));
        corners.sort_unstable();
        xxh3_128(bytemuck::bytes_of(&corners))
    };
    surface.tree.order().iter().map(of_triangle).fold(0, u128::wrapping_add)
}

impl<'a> Task<'a> {
    fn sample(&self, claim: Claim) -> Claim {
        let mut prover = Prover::new(self.target, claim);
        for &triangle in self.triangles.iter().step_by(256) {
            prover.probe(self.source.tree.corners(triangle)[0], 1.0);
            prover.claim.mend();
            if prover.work > self.allowance / 32 {
                break;
            }
        }
        prover.claim
    }

    /// Tries each triangle that is not proved yet without cutting it, and hands it to `then`, with whether
    /// that failed, until `then` returns false.
    #[inline(always)]
    fn attempt_each(
        &self,
        prover: &mut Prover<'a>,
        mut then: impl FnMut(&mut Prover<'a>, u32, bool) -> bool,
    ) {
        const BATCH: usize = 64;
        let (mut open, mut loaded) = ([0; BATCH], [[DVec3::ZERO; 3]; BATCH]);
        // Looking at a few at once lets their cache misses overlap.
        for batch in self.triangles.chunks(BATCH) {
            let mut count = 0;
            for &triangle in batch {
                open[count] = triangle;
                count += usize::from(self.is_coarser || !self.witnesses.is_proved(triangle));
            }
            for (corners, &triangle) in loaded.iter_mut().zip(&open[..count]) {
                *corners = self.source.tree.corners(triangle);
            }
            for (corners, &triangle) in loaded.iter().zip(&open[..count]) {
                if self.is_coarser {
                    prover.cover.witness = Some((self.witnesses, triangle));
                } else {
                    prover.hint = self.witnesses.hint(triangle).unwrap_or(prover.hint);
                }
                let has_failed = prover.attempt(corners).is_err();
                if !then(prover, triangle, has_failed) {
                    return;
                }
            }
        }
    }

    /// Proves the triangles that need no cutting, and returns the others.
    fn sweep(&self, claim: Claim) -> (Claim, Vec<u32>) {
        let (mut prover, mut hard) = (Prover::new(self.target, claim), Vec::new());
        let note = |prover: &mut Prover, triangle: u32, has_failed: bool| {
            if has_failed {
                hard.push(triangle);
            }
            self.keep_up(prover);
            true
        };
        cpu::vectorized(
            #[inline(always)]
            || self.attempt_each(&mut prover, note),
        );
        (prover.claim, hard)
    }

    fn finish(&self, claim: Claim, hard: &[u32]) -> Claim {
        let (mut prover, mut pieces) = (Prover::new(self.target, claim), Vec::new());
        for &triangle in hard {
            pieces.push(Piece::new(self.source.tree.corners(triangle)));
            while !pieces.is_empty() {
                prover.refine(&mut pieces);
                self.keep_up(&mut prover);
            }
        }
        prover.claim
    }

    /// Raises the limit to what has been found, and beyond it when the work runs out.
    #[inline(always)]
    fn keep_up(&self, prover: &mut Prover) {
        prover.claim.mend();
        if prover.work > self.allowance {
            prover.claim.limit *= 2.0;
            prover.work = self.allowance - self.allowance / 64;
        }
    }

    fn excesses(&self, claim: Claim, most: usize) -> Vec<DVec3> {
        let (mut pieces, mut points) = (Vec::new(), Vec::new());
        self.attempt_each(&mut Prover::new(self.target, claim), |prover, triangle, has_failed| {
            if has_failed {
                pieces.push(Piece::new(self.source.tree.corners(triangle)));
            }
            while !pieces.is_empty() && !prover.claim.is_broken() && prover.work <= self.allowance {
                prover.refine(&mut pieces);
            }
            if prover.work > self.allowance {
                points.push(self.source.tree.corners(triangle)[0]);
                return false;
            }
            if !pieces.is_empty() {
                points.push(prover.furthest);
                pieces.clear();
            }
            prover.claim.found = 0.0;
            points.len() < most
        });
        points
    }
}
