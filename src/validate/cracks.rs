//! Cracks: open edges that lie side by side, because the faces on them have vertices that are nearly the same.
//!
//! An edge is open if an odd number of faces lie on it. Only the ends of open edges are ever joined, and the
//! nearest first, so a crack that has closed takes no part when wider ones are tried.

use foldhash::HashMap;
use glam::{DVec3, I64Vec3};

use crate::error::{Error, Result};
use crate::floats::{FloatSurvey, FloatType, quantile};
use crate::measure::bvh::Extent;
use crate::mesh::{NONE, Positions};
use crate::options::Distance;
use crate::topology::census::Census;
use crate::topology::weld::first_at_same_point;

/// The distances that are tried, as shares of the greatest.
const STAGES: [f64; 6] = [1.0 / 1024.0, 1.0 / 256.0, 1.0 / 64.0, 1.0 / 16.0, 0.25, 1.0];
/// With a distance far above the length of edges a cell holds many vertices. Only the latest are tried.
const MOST_IN_A_CELL: usize = 32;
/// How many open edges stand for all when sizes are estimated.
const SAMPLE: usize = 1 << 12;

/// The distance between neighbouring single-precision numbers at the far end of `extent`. Doubles have often
/// been singles before, so for them it is the distance that singles would have if the model lay around zero.
pub(crate) fn float_step(positions: &Positions, extent: Extent) -> f64 {
    let reach = extent.min.abs().max(extent.max.abs()).max_element();
    let step = match positions {
        Positions::F32(_) => reach * f64::from(f32::EPSILON),
        Positions::F64(_) => (reach * f64::EPSILON).max(extent.diagonal() * f64::from(f32::EPSILON)),
    };
    if step.is_finite() { step } else { 0.0 }
}

/// A weld distance from the caller.
pub(crate) fn in_units(distance: Distance, positions: &Positions) -> Result<f64> {
    let length = distance.in_units(positions.bounds().diagonal());
    if length >= 0.0 && length.is_finite() {
        Ok(length)
    } else {
        Err(Error::invalid(format!("the weld distance must be a finite length of 0 or more, not {length}")))
    }
}

pub(super) fn open_edges(census: &Census) -> Vec<[u32; 2]> {
    let crowded = census.nonmanifold_edges.iter().filter(|edge| edge.faces % 2 == 1).map(|edge| edge.ends);
    census.boundary_edges.iter().copied().chain(crowded).collect()
}

/// The widths of crack that a mesh suggests.
pub(crate) struct Tolerances {
    /// What the rounding of its numbers can explain.
    pub rounding: f64,
    /// What is too narrow to be meant: the default weld distance.
    pub weld: f64,
}

impl Tolerances {
    pub fn new(positions: &Positions, open: &[[u32; 2]]) -> Self {
        let point = |vertex: u32| DVec3::from(positions.get(vertex as usize));
        let sample = open.iter().step_by(open.len() / SAMPLE + 1).map(|edge| edge.map(point));
        let sample: Vec<[DVec3; 2]> = sample.filter(|[a, b]| a.is_finite() && b.is_finite()).collect();
        let edge = quantile(sample.iter().map(|[a, b]| a.distance(*b)).collect(), 0.5).unwrap_or(0.0);
        let numbers: Vec<f64> = sample.iter().flatten().flat_map(DVec3::to_array).collect();
        let float =
            if matches!(positions, Positions::F32(_)) { FloatType::Single } else { FloatType::Double };
        let printed = FloatSurvey::new(float, numbers.into_iter()).resolution();
        let bounds = positions.bounds();
        let step = float_step(positions, Extent::of([bounds.min.into(), bounds.max.into()]));
        // Round numbers look like a coarse print, and a stray vertex makes the box large. The edges tell.
        let (diagonal, most) = (bounds.diagonal(), edge / 10.0);
        let rounding = (2.0 * printed).min(1e-3 * diagonal).max(16.0 * step).min(most);
        Self { rounding, weld: rounding.max(1e-4 * diagonal).min(most) }
    }
}

/// The outcome of [`join`].
pub(crate) struct Joins {
    /// For each vertex, the lowest that it is joined with; empty if none is.
    pub firsts: Vec<u32>,
    /// The furthest that a vertex lies from its first.
    pub furthest: f64,
    /// The edges that are still open.
    pub open: Vec<[u32; 2]>,
}

/// Joins the ends of `open` edges so that none moves further than `distance`.
pub(crate) fn join(positions: &Positions, mut open: Vec<[u32; 2]>, distance: f64) -> Joins {
    // The work is done on the ends alone, numbered in their order.
    let mut numbers = vec![NONE; positions.len()];
    open.iter().flatten().for_each(|&end| numbers[end as usize] = 0);
    let ends: Vec<u32> =
        (0..positions.len() as u32).filter(|&vertex| numbers[vertex as usize] == 0).collect();
    (0..).zip(&ends).for_each(|(number, &end)| numbers[end as usize] = number);
    open.iter_mut().flatten().for_each(|end| *end = numbers[*end as usize]);
    let points = positions.gather(&ends);
    let own = || (0..ends.len() as u32).collect::<Vec<_>>();
    let mut clusters = EndClusters { points: &points, leaders: own(), ring: own(), open, most: distance };
    for (end, first) in (0..).zip(first_at_same_point(&points)).filter(|(end, first)| end != first) {
        clusters.merge(end, first);
    }
    clusters.close_edges();
    for share in STAGES.into_iter().filter(|_| distance > 0.0) {
        clusters.join_within(share * distance);
    }

    let (mut firsts, mut furthest) = (Vec::new(), 0.0f64);
    for (end, &leader) in (0..).zip(&clusters.leaders).filter(|(end, leader)| end != *leader) {
        firsts.extend(firsts.len() as u32..positions.len() as u32);
        firsts[ends[end as usize] as usize] = ends[leader as usize];
        furthest = furthest.max(clusters.point(end).distance(clusters.point(leader)));
    }
    Joins {
        firsts,
        furthest,
        open: clusters.open.iter().map(|edge| edge.map(|end| ends[end as usize])).collect(),
    }
}

/// Sets of ends that will be one vertex, where the lowest of them is.
struct EndClusters<'a> {
    points: &'a Positions,
    leaders: Vec<u32>,
    /// The next member of each end's cluster, in a circle.
    ring: Vec<u32>,
    /// Between leaders.
    open: Vec<[u32; 2]>,
    most: f64,
}

impl EndClusters<'_> {
    fn point(&self, end: u32) -> DVec3 {
        self.points.get(end as usize).into()
    }

    fn members(&self, leader: u32) -> impl Iterator<Item = u32> + '_ {
        std::iter::successors(Some(leader), move |&end| {
            Some(self.ring[end as usize]).filter(|&next| next != leader)
        })
    }

    fn merge(&mut self, leader: u32, into: u32) {
        let mut member = leader;
        while self.leaders[member as usize] != into {
            self.leaders[member as usize] = into;
            member = self.ring[member as usize];
        }
        self.ring.swap(leader as usize, into as usize);
    }

    /// Takes out the edges that have met in pairs or shrunk to a point.
    fn close_edges(&mut self) {
        for edge in &mut self.open {
            let [a, b] = edge.map(|end| self.leaders[end as usize]);
            *edge = [a.min(b), a.max(b)];
        }
        self.open.sort_unstable();
        let odd = self.open.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1).map(|same| same[0]);
        self.open = odd.filter(|[a, b]| a != b).collect();
    }

    /// Merges each leader into the nearest lower one within `reach`. The two ends of an open edge stay apart,
    /// since a short edge is no crack.
    fn join_within(&mut self, reach: f64) {
        let mut sides: Vec<[u32; 2]> = self.open.iter().flat_map(|&[a, b]| [[a, b], [b, a]]).collect();
        sides.sort_unstable();
        // Cells are so wide that most points are out of reach of their walls, which lie off round numbers.
        let cell = |point: DVec3| (point / (8.0 * reach) + 0.377).floor().as_i64vec3();
        let mut latest = HashMap::<I64Vec3, u32>::default();
        let mut earlier = vec![NONE; self.leaders.len()];
        for star in sides.chunk_by(|a, b| a[0] == b[0]) {
            let (end, point) = (star[0][0], self.point(star[0][0]));
            if !(point.abs().max_element() / reach).is_finite() {
                continue;
            }
            let (low, high) = (cell(point - reach), cell(point + reach));
            let cells = (low.x..=high.x).take(2).flat_map(|x| {
                (low.y..=high.y)
                    .take(2)
                    .flat_map(move |y| (low.z..=high.z).take(2).map(move |z| I64Vec3::new(x, y, z)))
            });
            let before = |&other: &u32| Some(earlier[other as usize]).filter(|&other| other != NONE);
            let nearest = cells
                .flat_map(|cell| {
                    std::iter::successors(latest.get(&cell).copied(), before).take(MOST_IN_A_CELL)
                })
                .map(|other| (self.point(other).distance(point), other))
                .filter(|&(gap, other)| {
                    gap <= reach && star.iter().all(|side| self.leaders[side[1] as usize] != other)
                })
                .min_by(|a, b| a.0.total_cmp(&b.0));
            match nearest {
                Some((_, other))
                    if self
                        .members(end)
                        .all(|member| self.point(member).distance(self.point(other)) <= self.most) =>
                {
                    self.merge(end, other);
                }
                _ => earlier[end as usize] = latest.insert(cell(point), end).unwrap_or(NONE),
            }
        }
        self.close_edges();
    }
}
