//! The encoder: looks up each hinge among the earlier ones, floods from those that match, and keeps the
//! regions that save more bits than they cost.

use super::fit::{self, Estimate};
use super::flood::{Flood, Guide, Pair, Seed};
use super::hinges::{self, Anchor, Hinge};
use super::motion::{Motion, StoredMotion, Turn};
use super::moves::{RECENT, StoredMove};
use super::{Fit, Link, Twins, stream};
use crate::arithmetic::{Double3, Extremes};
use crate::cpu;
use crate::mesh::NONE;
use crate::point::Point;
use crate::topology::{CornerTable, next, prev};
use crate::walk::Walk;

/// The floods of the regions that are kept may look at this many gates for each triangle.
const MAX_WORK: usize = 12;
/// What a trial costs before its flood, in gates.
const TRIAL_WORK: isize = 24;
/// A region that saves this many bits is taken without trying the other ways to lay its hinge.
const CLEAR_GAIN: f32 = 1000.0;
/// Twins slow a quick decoder, so they have to save this many bits for each vertex of the mesh.
const MIN_QUICK_GAIN: f32 = 2.0;
/// How many steps a coordinate may be from its twin's.
const TOLERANCE: f64 = 3.0;
/// About what a region's rim costs for each pair that the flood is refused.
const REFUSAL_BITS: f32 = 1.0;
/// A twin's residual takes this many times what [`bits`] says, since its zeros are not free.
const TWIN_WEIGHT: f32 = 1.5;

/// How hard to search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SearchEffort {
    /// For level `balanced`.
    Quick,
    /// For level `max`, whose model finds small repeats without help.
    Thorough,
}

impl SearchEffort {
    /// How many gates of failed trials each hinge pays for, in eighths.
    fn allowance(self) -> isize {
        match self {
            Self::Quick => 8,
            Self::Thorough => 64,
        }
    }

    /// The share of a parallelogram's bits that the position coder is taken to need without a twin.
    fn rival(self) -> f32 {
        match self {
            Self::Quick => 0.8,
            Self::Thorough => 0.6,
        }
    }
}

/// About the bits that a residual takes.
fn bits(residual: impl IntoIterator<Item = i64>) -> f32 {
    // The bits of a float are a piecewise linear logarithm.
    let log2 = |value: f32| value.to_bits() as f32 / 8_388_608.0 - 127.0;
    residual.into_iter().map(|part| log2(1.0 + 4.0 * part.abs() as f32)).sum()
}

#[inline(always)]
fn is_linked(links: &[Link], vertex: u32) -> bool {
    links.get(vertex as usize).is_some_and(|link| link.twin != NONE)
}

/// Whether `pair` would give a vertex its first twin.
#[inline(always)]
fn gains(links: &[Link], pair: Pair) -> bool {
    !is_linked(links, pair.image.max(pair.source))
}

/// Answers a flood from the positions, and improves its motion as the region grows.
struct Explorer<'a> {
    points: &'a [Point],
    links: &'a [Link],
    estimate: Estimate,
    /// The number of pairs from which the next error of more than rounding has the motion fitted again.
    next_fit: usize,
    refusals: usize,
    /// Some of the corners whose vertices gained a twin.
    corners: Vec<u32>,
}

impl Guide for Explorer<'_> {
    #[inline(always)]
    fn accept(&mut self, proposed: &[Pair], matched: &[Pair], corner: u32) -> bool {
        let error = |estimate: &Estimate| {
            proposed
                .iter()
                .map(|&pair| estimate.error(fit::places(pair, self.points)))
                .fold(0.0, f64::greater)
        };
        let mut is_twin = proposed.iter().any(|&pair| gains(self.links, pair));
        if is_twin && error(&self.estimate) > 1.0 {
            if matched.len() >= self.next_fit {
                self.estimate.refine(matched, self.points);
                self.next_fit = matched.len() * 3 / 2;
            }
            is_twin = error(&self.estimate) <= TOLERANCE;
        }
        if is_twin && (matched.len() < 64 || matched.len().is_multiple_of(16)) {
            self.corners.push(corner);
        }
        self.refusals += usize::from(!is_twin);
        is_twin
    }
}

/// A region that has been flooded and not yet stored.
struct Region {
    motion: StoredMotion,
    reversed: bool,
    pairs: Vec<Pair>,
    work: usize,
    /// The bits that it is expected to save.
    gain: f32,
}

struct Search<'a> {
    points: &'a [Point],
    table: &'a CornerTable,
    effort: SearchEffort,
    flood: Option<Flood<'a>>,
    /// As [`stream::encode`] takes them. There are none until the first region.
    links: Vec<Link>,
    regions: Vec<StoredMove>,
    /// The work of the stored regions' floods.
    stored_work: usize,
    /// The bits that the stored regions are expected to save.
    gain: f32,
    /// The work that failed trials may still take, in eighths of a gate.
    credit: isize,
}

/// Finds the twins among `points` and returns them with their stream, which is empty if there are none.
/// `points` are in the order of `walk`, which has its opposites.
pub(crate) fn encode(points: &[Point], walk: &Walk, effort: SearchEffort) -> (Twins, Vec<u8>) {
    let table = &walk.table;
    let mut search = Search {
        points,
        table,
        effort,
        flood: None,
        links: Vec::new(),
        regions: Vec::new(),
        stored_work: 0,
        gain: 0.0,
        credit: 0,
    };
    let anchors = cpu::vectorized(
        #[inline(always)]
        || hinges::anchors(table, points),
    );
    // Exact twins go first, since they are the cheapest and a vertex keeps its first twin.
    search.scan(&anchors, 0);
    search.scan(&anchors, 1);
    if search.regions.is_empty()
        || effort == SearchEffort::Quick && search.gain < MIN_QUICK_GAIN * points.len() as f32
    {
        return Default::default();
    }
    stream::encode(search.links, &search.regions, walk)
}

impl Search<'_> {
    fn scan(&mut self, anchors: &[Anchor], key: usize) {
        let slot_bits = anchors.len().max(2).ilog2() + 1;
        let mut latest = vec![(0, NONE); 1 << slot_bits];
        self.credit = 32 * TRIAL_WORK * self.effort.allowance();
        for anchor in anchors {
            self.credit += self.effort.allowance();
            let slot = &mut latest[(anchor.keys[key] >> (32 - slot_bits)) as usize];
            let (earlier_key, earlier) = std::mem::replace(slot, (anchor.keys[key], anchor.corner));
            if earlier_key == anchor.keys[key] && earlier != NONE && self.credit > 0 {
                self.try_hinges(anchor.corner, earlier);
            }
        }
    }

    fn try_hinges(&mut self, image: u32, source: u32) {
        let image = Hinge::new(self.table, image);
        let linked = image.vertices.iter().filter(|&&vertex| is_linked(&self.links, vertex)).count();
        let is_full = self.stored_work > MAX_WORK * self.table.triangle_count()
            || self.regions.len() >= self.points.len() / 2;
        if linked > 1 || is_full {
            return;
        }
        let mut best: Option<Region> = None;
        self.credit -= 8 * 4;
        for (seed, pairs) in image.alignments(Hinge::new(self.table, source), self.points) {
            let least = best.as_ref().map_or(0.0, |region| region.gain);
            if least < CLEAR_GAIN
                && let Some(region) = self.try_seed(seed, &pairs).filter(|region| region.gain > least)
            {
                best = Some(region);
            }
        }
        if let Some(region) = best {
            self.store(region);
        }
    }

    fn try_seed(&mut self, seed: Seed, hinge: &[Pair; 4]) -> Option<Region> {
        let points = self.points;
        self.credit -= 8 * TRIAL_WORK;
        let mut estimate = Estimate::from_hinges(hinge, points, seed.reversed)?;
        if let Some(turn) = estimate.axis_turn() {
            let along_axes = Estimate::from(fit::with_shift(turn, hinge, points));
            if fit::sample(hinge, points).all(|pair| along_axes.error(pair) < 1.0) {
                estimate = along_axes;
            }
        }
        let corners = Vec::with_capacity(64);
        let mut explorer =
            Explorer { points, links: &self.links, estimate, next_fit: 5, refusals: 0, corners };
        let flood = self.flood.get_or_insert_with(|| Flood::new(self.table));
        flood.work = 0;
        flood.run(seed, &mut explorer);
        self.credit -= 8 * flood.work as isize;

        let Explorer { mut estimate, refusals, corners, .. } = explorer;
        let is_new = |pair: &Pair| pair.image != pair.source && gains(&self.links, *pair);
        let (pairs, work): (Vec<Pair>, _) =
            (flood.pairs.iter().copied().filter(is_new).collect(), flood.work);
        let saved = self.effort.rival() * self.plain_bits(&corners) * pairs.len() as f32;
        let seed_bits = 2 * self.table.vertices.len().ilog2() + 16;
        let saved = saved - REFUSAL_BITS * refusals as f32 - seed_bits as f32;
        if saved <= 0.0 {
            return None;
        }
        estimate.refine(&pairs, points);
        let (motion, cost) = self.cheapest_motion(&estimate, &pairs);
        Some(Region { motion, reversed: seed.reversed, pairs, work, gain: saved - cost })
    }

    /// The mean bits of a parallelogram's residual at `corners`. A coordinate that repeats one of the
    /// gate's is taken to be cheap.
    fn plain_bits(&self, corners: &[u32]) -> f32 {
        let point = |corner: u32| self.points[self.table.vertex(corner) as usize].map(i64::from);
        let cost = |&corner: &u32| {
            let behind = Some(self.table.opposite(corner)).filter(|&behind| behind != NONE);
            let [tip, a, b, c] =
                [corner, next(corner), prev(corner), behind.unwrap_or(next(corner))].map(point);
            let repeats = |axis: usize| {
                self.effort == SearchEffort::Thorough && (tip[axis] == a[axis] || tip[axis] == b[axis])
            };
            bits((0..3).filter(|&axis| !repeats(axis)).map(|axis| tip[axis] + c[axis] - a[axis] - b[axis]))
        };
        corners.iter().map(cost).sum::<f32>() / corners.len().max(1) as f32
    }

    /// The stored motion near `estimate` that takes the fewest bits, residuals included, and those bits.
    fn cheapest_motion(&self, estimate: &Estimate, pairs: &[Pair]) -> (StoredMotion, f32) {
        let residual_bits = |stored: StoredMotion| {
            let (motion, mut sum, mut count) = (stored.motion(), 0.0, 0.0);
            for [image, source] in fit::sample(pairs, self.points) {
                let moved = motion.apply(source.to_array().map(|x| x as i32));
                let residual = (image - Double3::from(moved.map(f64::from))).to_array().map(|x| x as i64);
                (sum, count) = (sum + TWIN_WEIGHT * bits(residual), count + 1.0);
            }
            sum / count * pairs.len() as f32
        };
        let first = self.points[pairs[0].source as usize];
        let is_near = |stored: &StoredMotion| {
            let [moved, image] = [stored.motion().apply(first), self.points[pairs[0].image as usize]];
            (0..3).all(|axis| (moved[axis] - image[axis]).abs() < 8)
        };
        let recent = self.regions.iter().rev().take(RECENT).map(|region| region.motion);
        let known = recent.filter(is_near).map(|stored| (stored, 4.0));
        let turns = estimate.axis_turn().into_iter().chain([estimate.free_turn(pairs, self.points)]);
        let new = turns.map(|turn| {
            let stored = fit::with_shift(turn, pairs, self.points);
            let turn_bits = match turn {
                Turn::Axes(_) => 6.0,
                Turn::Free { bits, parts, .. } => {
                    (8 + (bits as usize + 2) * (parts.iter().filter(|&&part| part != 0).count() - 1)) as f32
                }
            };
            (stored, 4.0 + turn_bits + bits(stored.shift))
        });
        let costs = known.chain(new).map(|(stored, cost)| (stored, cost + residual_bits(stored)));
        costs.min_by(|a, b| a.1.total_cmp(&b.1)).expect("there is always a free turn")
    }

    /// How well `motion` predicts the later vertex of each pair.
    fn fit(&self, motion: Motion, pairs: &[Pair]) -> Fit {
        let motions = [motion, motion.inverse()];
        let error = |pair: &Pair| {
            let (earlier, later) = (pair.image.min(pair.source), pair.image.max(pair.source));
            let moved =
                motions[usize::from(later == pair.source)].apply_finely(self.points[earlier as usize]);
            let error = |axis: usize| ((moved[axis] + 8) >> 4) - i64::from(self.points[later as usize][axis]);
            (0..3).map(|axis| error(axis).abs()).fold(0, i64::max)
        };
        match pairs.iter().map(error).fold(0, i64::max) {
            0 => Fit::Exact,
            1 => Fit::Rounded,
            _ => Fit::Loose,
        }
    }

    /// Links the later vertex of each pair to the earlier one, unless it has a twin already.
    fn store(&mut self, Region { motion, reversed, pairs, work, gain }: Region) {
        let forward = 2 * self.regions.len() as u32;
        self.regions.push(StoredMove { motion, fit: self.fit(motion.motion(), &pairs), reversed });
        self.links.resize(self.points.len(), Link::NONE);
        for Pair { image, source } in pairs {
            let link = &mut self.links[image.max(source) as usize];
            if link.twin == NONE {
                *link = Link { twin: image.min(source), by: forward + u32::from(image < source) };
            }
        }
        self.stored_work += work;
        self.gain += gain;
        // Success pays for itself, and for more trials in a mesh that is likely to have more twins.
        self.credit += 8 * (2 * work as isize + 4 * TRIAL_WORK);
    }
}
