//! What the predictor adds for meshes that are aligned with the axes, such as those from CAD programs:
//! candidates for exact repeats, and anchors that continue lines and circles.

use std::hint::select_unpredictable;

use super::repeats::{Key, Repeats};
use super::site::{Site, Vector, dot, log_length, minus};
use super::stencil::{A, B, BORDER, C, STRAY};
use crate::entropy::learned::fixed::log2;
use crate::entropy::learned::lanes::{lanes, scaled, squashed};
use crate::entropy::learned::{ABSENT, Anchor, CANDIDATES, Query};
use crate::positions::Point;

/// The inputs that come on top of the common ones.
pub(super) const INPUTS: usize = 16 + 2 * CANDIDATES;
/// The first of the two anchors that continue chains.
const CHAIN_ANCHOR: usize = 3;
/// How many of the candidates come from whole points.
const PROPOSALS: usize = 8;

/// What is known of the mesh so far.
pub(super) struct Regularities {
    repeats: Repeats,
    /// For each vertex, the nearest of its earlier neighbours.
    nearest: Vec<u32>,
    /// For each vertex, a bit for each pass whose value was a candidate.
    hits: Vec<u8>,
    /// For each pass, how often that was so of late, in units of 2^-15.
    hit_rates: [i32; 3],
}

/// What is known of the vertex that is being coded.
pub(super) struct Proposals {
    /// Offsets at which it may lie, as `[y, x, z]`. The last two continue the chains at `a` and `b`.
    points: [Option<Vector>; PROPOSALS],
    log_chain_units: [i32; 2],
    /// For each point, which of its values have been right.
    agreement: [i32; PROPOSALS],
    /// How far the chains have been off.
    chain_misses: [i32; 2],
    hits: u8,
}

impl Regularities {
    pub fn new(vertex_count: usize) -> Self {
        let (nearest, hits) = (vec![0; vertex_count], vec![0; vertex_count]);
        Self { repeats: Repeats::new(vertex_count), nearest, hits, hit_rates: [0; 3] }
    }

    /// The step that continues the chain of nearest neighbours that ends at `end`, and the logarithm of its
    /// likely error. Two steps of about one length are taken to lie on a circle.
    #[inline(always)]
    fn chain(&self, end: u32, points: &[Point]) -> (Vector, i32) {
        let before = self.nearest[end as usize] as usize;
        let last = minus(points[end as usize], points[before]);
        let earlier = minus(points[before], points[self.nearest[before] as usize]);
        let (square, both, log) = (dot(last, last), dot(last, earlier), log_length(last));
        if both > square / 2 && (square - dot(earlier, earlier)).abs() < square / 3 {
            let spare = (log >> 7).max(40) - 40;
            let factor = (both >> spare << 17) / (square >> spare);
            (lanes(|k| ((factor * last[k] + (1 << 15)) >> 16) - earlier[k]), log / 3)
        } else {
            (last, log - 256)
        }
    }

    #[inline(never)]
    pub fn propose(&self, site: &Site, points: &[Point]) -> Proposals {
        let stencil = site.stencil;
        let offset = |lane: usize| site.offset(points[stencil.vertex(lane) as usize]);
        let known = |lane: usize| stencil.has(lane).then(|| offset(lane));
        let chains = [self.chain(stencil.vertex(A), points), self.chain(stencil.vertex(B), points)];
        let (b, from_b) = (offset(B), site.frame.ordered(chains[1].0));
        Proposals {
            points: [
                Some([0; 3]),
                known(B),
                Some(site.across),
                known(BORDER),
                known(BORDER + 1),
                known(STRAY).or(known(C)),
                Some(site.frame.ordered(chains[0].0)),
                Some(lanes(|k| b[k] + from_b[k])),
            ],
            log_chain_units: [chains[0].1, chains[1].1],
            agreement: [0; PROPOSALS],
            chain_misses: [0; 2],
            hits: 0,
        }
    }

    /// Coordinates that have occurred in the same company before, the most likely first in each kind.
    #[inline(always)]
    fn recall(&self, site: &Site, b: Point, pass: usize, values: Vector, expected: i32) -> [i32; 8] {
        let (axes, axis) = (site.frame.axes, site.frame.axes[pass]);
        let (repeats, a, ahead) = (&self.repeats, site.origin, site.frame.signs[pass] > 0);
        let known = [a[axes[0]].wrapping_add(values[0] as i32), a[axes[1]].wrapping_add(values[1] as i32)];
        let a_ahead = repeats.get(axis, Key::Step(a[axis], ahead), expected);
        let a_back = repeats.get(axis, Key::Step(a[axis], !ahead), expected);
        let b_ahead = repeats.get(axis, Key::Step(b[axis], ahead), expected);
        let b_back = repeats.get(axis, Key::Step(b[axis], !ahead), expected);
        let mut more = [a_ahead[1], b_ahead[1], a_back[1], b_back[1]];
        if pass > 0 {
            [more[2], more[3]] = repeats.get(axis, Key::Beside(axes[0], known[0]), expected);
        }
        if pass > 1 {
            let next = usize::from(axes[0] != (axis + 1) % 3);
            [more[0], more[1]] = repeats.get(axis, Key::Line(known[next], known[1 - next]), expected);
            more[3] = repeats.get(axis, Key::Beside(axes[1], known[1]), expected)[0];
        }
        [a_ahead[0], a_back[0], b_ahead[0], b_back[0], more[0], more[1], more[2], more[3]]
    }

    /// Adds candidates and anchors to a query that has its first anchor, and returns their inputs.
    #[inline(always)]
    pub fn extend<const N: usize>(
        &self,
        query: &mut Query<N>,
        (site, proposals): (&Site, &Proposals),
        points: &[Point],
        pass: usize,
        values: Vector,
    ) -> [[i32; 16]; 3] {
        let (frame, base) = (&site.frame, query.anchors[0].unwrap_or_default());
        let (sign, origin) = (frame.signs[pass], site.origin[frame.axes[pass]]);
        let ends = [site.stencil.vertex(A) as usize, site.stencil.vertex(B) as usize];
        let expected = (i64::from(origin) + ((i64::from(sign) * base.centre) >> 8)).clamp(0, 1 << 30) as i32;
        let recalled = self.recall(site, points[ends[1]], pass, values, expected);
        let candidates: [i32; CANDIDATES] = lanes(|k| match k.checked_sub(PROPOSALS) {
            None => {
                proposals.points[k].map_or(ABSENT, |point| sign * point[pass].clamp(-1 << 30, 1 << 30) as i32)
            }
            Some(k) if recalled[k] == ABSENT => ABSENT,
            Some(k) => sign * (recalled[k] - origin),
        });
        query.candidates = candidates;
        let chains: [Anchor; 2] = lanes(|k| {
            let part = frame.parts(proposals.points[PROPOSALS - 2 + k].unwrap_or_default())[pass];
            let centre = i64::from(sign) * (frame.implied(pass, values) + part);
            Anchor { centre, log_unit: proposals.log_chain_units[k] }
        });
        query.anchors[CHAIN_ANCHOR..].copy_from_slice(&[Some(chains[0]), Some(chains[1])]);

        let centre = (base.centre >> 8).clamp(-1 << 30, 1 << 30) as i32;
        let distances: [i32; CANDIDATES] =
            squashed(scaled(lanes(|k| candidates[k].wrapping_sub(centre)), 8 * 256 - base.log_unit));
        let mut votes = [-128; CANDIDATES];
        for candidate in candidates {
            votes = lanes(|k| votes[k] + if candidates[k] == candidate { 128 } else { 0 });
        }
        if pass > 0 {
            votes[..PROPOSALS].copy_from_slice(&proposals.agreement);
        }
        let flag = |holds: bool| 256 * i32::from(holds);
        let hit = |vertex: usize| flag(self.hits[vertex] >> pass & 1 == 1);
        let summary = [
            distances[PROPOSALS - 2],
            distances[PROPOSALS - 1],
            (chains[0].log_unit - base.log_unit) / 4,
            (chains[1].log_unit - base.log_unit) / 4,
            proposals.chain_misses[0],
            proposals.chain_misses[1],
            self.hit_rates[pass] / 128,
            hit(ends[0]),
            hit(ends[1]),
            flag(proposals.hits & 1 != 0),
            flag(proposals.hits & 2 != 0),
            flag(candidates[1] == 0),
            flag(candidates[2] == 0),
            flag(candidates[2] == candidates[1]),
            frame.log_gains[2].min(128) * 4,
            frame.log_gains[1].max(-128) * 4,
        ];
        let closeness =
            lanes(|k| if candidates[k] == ABSENT { 0 } else { (512 - distances[k].abs() / 2).max(32) });
        [summary, closeness, lanes(|k| if candidates[k] == ABSENT { 0 } else { votes[k].min(512) })]
    }

    /// Notes the value that answered `query`.
    #[inline(always)]
    pub fn observe<const N: usize>(
        &mut self,
        query: &Query<N>,
        proposals: &mut Proposals,
        pass: usize,
        value: i64,
    ) {
        let mut is_hit = false;
        for (k, &candidate) in query.candidates.iter().enumerate() {
            is_hit |= candidate == value as i32;
            if k < PROPOSALS && candidate == value as i32 {
                proposals.agreement[k] += 128 << pass;
            }
        }
        proposals.hits |= u8::from(is_hit) << pass;
        self.hit_rates[pass] += (i32::from(is_hit) * 32768 - self.hit_rates[pass]) / 32;
        for (miss, chain) in
            proposals.chain_misses.iter_mut().zip(query.anchors[CHAIN_ANCHOR..].iter().flatten())
        {
            let log = log2((256 * value - chain.centre).unsigned_abs() + 64) - 8 * 256;
            *miss += (log - chain.log_unit).clamp(-512, 1024) / 4;
        }
    }

    /// Notes a vertex whose point is now known. The first two of its `neighbours` are the ends of its gate.
    #[inline(never)]
    pub fn add(&mut self, vertex: u32, neighbours: &[u32], points: &[Point], proposals: Option<&Proposals>) {
        let point = points[vertex as usize];
        let mut best = (i64::MAX, 0);
        for &neighbour in neighbours {
            let edge = minus(point, points[neighbour as usize]);
            best = select_unpredictable(dot(edge, edge) < best.0, (dot(edge, edge), neighbour), best);
        }
        self.nearest[vertex as usize] = best.1;
        self.hits[vertex as usize] = proposals.map_or(0, |proposals| proposals.hits);
        self.repeats.add(point, [points[neighbours[0] as usize], points[neighbours[1] as usize]]);
    }
}
