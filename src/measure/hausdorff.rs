//! The Hausdorff distance: the furthest that a point of either surface lies from the other.

use glam::DVec3;
use xxhash_rust::xxh3::xxh3_128;

use super::prover::{Claim, Piece, Prover};
use super::surface::Surface;
use crate::{cpu, parallel};

/// The triangles and tree nodes that a proof may look at: for each triangle of the two meshes, and in all.
/// Ordinary meshes need about a twentieth.
const WORK_PER_TRIANGLE: u64 = 200;
const WORK_IN_ALL: u64 = 20_000_000;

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
}

/// Cuts the work by the sizes alone, so that no result depends on the threads.
fn tasks<'a>(a: &'a Surface<'a>, b: &'a Surface<'a>) -> Vec<Task<'a>> {
    let whole = WORK_PER_TRIANGLE * (a.tree.order().len() + b.tree.order().len()) as u64 + WORK_IN_ALL;
    let one_way = |(source, target): (&'a Surface<'a>, &'a Surface<'a>)| {
        let order = source.tree.order();
        let count = (order.len() >> 13).clamp(2, 64);
        let allowance = whole / count as u64;
        order.chunks(order.len().div_ceil(count)).map(move |triangles| Task {
            source,
            target,
            triangles,
            allowance,
        })
    };
    [(a, b), (b, a)].into_iter().flat_map(one_way).collect()
}

/// Bounds the distance so that `upper` is at most `margin` times `lower`.
///
/// Two things leave a wider interval: a distance under the surfaces' resolution, and shapes such as fans of
/// a million slivers that would take quadratic time, for which `upper` is raised until the proof is cheap.
pub(crate) fn bound(a: &Surface, b: &Surface, margin: f64) -> Interval {
    if a.tree.order().len() == b.tree.order().len() && fingerprint(a) == fingerprint(b) {
        return Interval { lower: 0.0, upper: 0.0 };
    }
    let limit = a.resolution().max(b.resolution()).max(f64::MIN_POSITIVE);
    let join = |claims: &mut dyn Iterator<Item = Claim>, first: Claim| {
        claims.fold(first, |a, b| Claim { limit: a.limit.max(b.limit), found: a.found.max(b.found), margin })
    };
    let tasks = tasks(a, b);

    // The higher the limit, the cheaper each proof. So a few samples come first, then the triangles that
    // need no cutting, and the others only when the limit is nearly final.
    let mut claim = Claim { limit, margin, found: 0.0 };
    claim = join(&mut parallel::map(&tasks, |task| task.sample(claim)).into_iter(), claim);
    let swept = parallel::map(&tasks, |task| task.sweep(claim));
    claim = join(&mut swept.iter().map(|(claim, _)| *claim), claim);
    let finished = parallel::map(tasks.iter().zip(&swept), |(task, (_, hard))| task.finish(claim, hard));
    claim = join(&mut finished.into_iter(), claim);
    Interval { lower: claim.found, upper: claim.limit }
}

/// Points of either surface near which the other may be further than `limit`; none if that is proved
/// not to happen. Each is further than `limit / margin`, unless the proof became too costly there.
/// Each part of the work stops at `most` points.
pub(crate) fn excesses(a: &Surface, b: &Surface, limit: f64, margin: f64, most: usize) -> Vec<DVec3> {
    parallel::map(tasks(a, b), |task| task.excesses(Claim { limit, margin, found: 0.0 }, most)).concat()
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

impl Task<'_> {
    fn sample(&self, claim: Claim) -> Claim {
        let mut prover = Prover::new(self.target, claim);
        for &triangle in self.triangles.iter().step_by(128) {
            prover.probe(self.source.tree.corners(triangle)[0], 1.0);
            prover.claim.mend();
            if prover.work > self.allowance / 8 {
                break;
            }
        }
        prover.claim
    }

    /// Proves the triangles that need no cutting, and returns the others.
    fn sweep(&self, claim: Claim) -> (Claim, Vec<u32>) {
        let (mut prover, mut hard) = (Prover::new(self.target, claim), Vec::new());
        cpu::vectorized(
            #[inline(always)]
            || {
                for &triangle in self.triangles {
                    if prover.attempt(&self.source.tree.corners(triangle)).is_err() {
                        hard.push(triangle);
                    }
                    self.keep_up(&mut prover);
                }
            },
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
            prover.work = self.allowance - self.allowance / 16;
        }
    }

    fn excesses(&self, claim: Claim, most: usize) -> Vec<DVec3> {
        let (mut prover, mut pieces, mut points) = (Prover::new(self.target, claim), Vec::new(), Vec::new());
        for &triangle in self.triangles {
            let corners = self.source.tree.corners(triangle);
            if prover.attempt(&corners).is_err() {
                pieces.push(Piece::new(corners));
            }
            while !pieces.is_empty() && !prover.claim.is_broken() && prover.work <= self.allowance {
                prover.refine(&mut pieces);
            }
            if prover.work > self.allowance {
                points.push(corners[0]);
                break;
            }
            if !pieces.is_empty() {
                points.push(prover.furthest);
                pieces.clear();
            }
            prover.claim.found = 0.0;
            if points.len() >= most {
                break;
            }
        }
        points
    }
}
