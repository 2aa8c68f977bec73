//! The encoder's choices: how a band is predicted and laid out, judged on a sample, and each site's source.

use std::ops::Range;

use super::band::*;
use super::directions::{Aim, Directions, FaceShare, on_octahedron, sum_faces};
use super::equal::latest_equal;
use super::linear::{Linear, Rule};
use super::sites::{Kin, SiteMap};
use crate::mesh::NONE;

/// Costs are in sixteenths of a bit.
const BIT: u32 = 16;
/// What it costs to take another kind of source than the parents have.
const CHANGE: u32 = 3 * BIT;
/// Choices are made on about this many runs of sites, of this length.
const RUNS: usize = 24;
const RUN: usize = 8;

/// About the logarithm of a positive number.
#[inline(always)]
fn log(number: u32) -> u32 {
    ((number as f32).to_bits() >> 19) - 127 * BIT
}

#[inline(always)]
fn cost<const M: usize>(residual: Row<M>) -> u32 {
    let mut total = 0;
    for part in residual {
        total += log(part.unsigned_abs().saturating_mul(3) | 1);
    }
    total
}

fn sample(count: usize) -> impl Iterator<Item = usize> + Clone {
    (1..count).step_by((count / RUNS).max(RUN)).flat_map(move |start| start..count.min(start + RUN))
}

/// What the sampled rows cost with `predictor`, if those that equal a parent's are copied when that is cheaper.
fn sample_cost<const N: usize, const M: usize>(
    predictor: &impl Predictor<N, M>,
    kin: &[Kin],
    rows: &[Row<N>],
) -> u32 {
    let one = |site: usize| {
        let side = |is_mirrored| {
            cost(predictor.residual(predictor.guess(rows, site, Kin::of(kin, site), is_mirrored), rows[site]))
        };
        let own = if predictor.has_sides() && Kin::of(kin, site).count == 2 {
            side(false).min(side(true))
        } else {
            side(false)
        };
        let is_copy = [Kin::of(kin, site).a, Kin::of(kin, site).b]
            .iter()
            .any(|&parent| rows[parent as usize] == rows[site]);
        if is_copy { own.min(CHANGE) } else { own }
    };
    sample(rows.len()).map(one).sum()
}

/// The manner of a band whose rows seldom differ from the one before, as labels of parts do. It needs no parents.
pub(super) fn in_runs<const N: usize>(rows: &[Row<N>], is_hasty: bool) -> Option<Manner> {
    let changes = rows.windows(2).filter(|pair| pair[0] != pair[1]).count();
    let manner = Manner {
        sources_below: 4,
        is_in_line: true,
        is_sparse: true,
        parts_columns: false,
        uses_twins: false,
    };
    (changes < rows.len() / if is_hasty { 12 } else { 48 }).then_some(manner)
}

/// The best rule for `rows`, and whether to chain their columns.
pub(super) fn rule<const N: usize>(sites: &SiteMap, rows: &[Row<N>], is_hasty: bool) -> (Rule, bool) {
    let middle = |column: usize| {
        let mut cells: Vec<i32> = sample(rows.len()).map(|site| rows[site][column.min(N - 1)]).collect();
        let half = cells.len() / 2;
        *cells.select_nth_unstable(half).1
    };
    let fixed = [[0, 0], [8, 0], [5, 5], [12, -8], [16, -16]].map(Rule::Fixed);
    let unfolded = sites.of_corner().is_some_and(|corners| !corners.is_empty()).then_some(Rule::Unfolded);
    let judge = |(rule, is_chained): (Rule, bool)| {
        let total = sample_cost::<N, N>(&Linear::new(rule, is_chained, sites), sites.kin(), rows);
        // Unfolding takes time, so it must be worth something.
        if rule == Rule::Unfolded { total + total / if is_hasty { 8 } else { 64 } } else { total }
    };
    let rules = fixed.into_iter().chain([Rule::Constant(std::array::from_fn(middle))]).chain(unfolded);
    let best = rules.min_by_key(|&rule| judge((rule, false))).unwrap_or(Rule::Unfolded);
    (best, N > 1 && judge((best, true)) < judge((best, false)))
}

/// The best way to guess the directions in `rows`.
pub(super) fn aim(sites: &SiteMap, radius: i32, rows: &[Row<3>], is_hasty: bool) -> Aim {
    let (kin, mut predictor) = (sites.kin(), Directions { sites, radius, normals: Vec::new(), carry: 2 });
    let mut best = (sample_cost(&predictor, kin, rows), Aim { carry: 2, ..Aim::default() });
    let Some(ground) = sites.terrain().map(|terrain| terrain.ground) else { return best.1 };
    let mut is_wanted = vec![false; rows.len()];
    let wanted: Vec<usize> = sample(rows.len())
        .flat_map(|site| [site, Kin::of(kin, site).a as usize, Kin::of(kin, site).b as usize])
        .filter(|&site| !std::mem::replace(&mut is_wanted[site], true))
        .collect();
    let mut faces: Vec<Range<usize>> = Vec::new();
    let mut add = |face: usize| match faces.last_mut() {
        Some(run) if run.end == face => run.end += 1,
        _ => faces.push(face..face + 1),
    };
    match sites.of_corner() {
        Some(of_corner) => {
            let mut face = 0;
            for (corner, _) in of_corner.iter().enumerate().filter(|&(_, &site)| is_wanted[site as usize]) {
                if ground.faces.as_triangles().is_some() {
                    face = face.max(corner / 3);
                }
                while face < ground.faces.len() && ground.faces.corners(face).start <= corner {
                    if corner < ground.faces.corners(face).end {
                        add(face);
                    }
                    face += 1;
                }
            }
        }
        None => wanted.iter().copied().for_each(add),
    }
    predictor.normals = vec![[0; 3]; rows.len()];
    for share in FaceShare::ALL {
        let sums = sum_faces(sites, share, &faces);
        let agreement =
            |&site: &usize| (0..3).map(|k| sums[site].to_array()[k] * rows[site][k] as f32).sum::<f32>();
        let is_flipped = 2 * wanted.iter().filter(|site| agreement(site) < 0.0).count() > wanted.len();
        let length = if is_flipped { -radius } else { radius } as f32;
        wanted.iter().for_each(|&site| predictor.normals[site] = on_octahedron(sums[site], length));
        for carry in 0..=2 {
            predictor.carry = carry.into();
            let total = sample_cost(&predictor, kin, rows);
            // Each further way takes the decoder more time than the one before.
            if total + total / if is_hasty { 8 } else { 64 } < best.0 {
                best = (total, Aim { share: Some(share), is_flipped, carry });
            }
        }
    }
    best.1
}

/// Chooses the sources of one band.
#[derive(Default)]
pub(super) struct Chooser {
    /// For each site, the latest one with the same row.
    equal: Vec<u32>,
}

impl Chooser {
    pub fn new<const N: usize, const M: usize>(
        sites: &SiteMap,
        predictor: &impl Predictor<N, M>,
        rows: &[Row<N>],
        parts_columns: bool,
        is_hasty: bool,
    ) -> (Self, Manner) {
        let kin = sites.kin();
        let is_copy = |site: usize| rows[site] == rows[Kin::of(kin, site).a as usize];
        let is_sparse = 8 * (1..rows.len()).filter(|&site| !is_copy(site)).count() < rows.len();
        let uses_twins = !is_sparse && !sites.twins().first.is_empty();
        let is_far_wanted = !is_sparse && (!is_hasty || N == M);
        let equal = if !is_far_wanted { Vec::new() } else { latest_equal(rows.as_flattened(), N) };
        // What sources would save, at sites that lack a parent and at the others.
        let (mut total, mut gains) = (0, [0; 2]);
        for site in sample(rows.len()) {
            let kin = Kin::of(kin, site);
            let own = cost(predictor.residual(predictor.guess(rows, site, kin, false), rows[site]));
            let copy = match equal.get(site) {
                _ if is_copy(site) || rows[site] == rows[kin.b as usize] => CHANGE,
                Some(&equal)
                    if equal != NONE && rows[site - 1] == rows[(equal as usize).saturating_sub(1)] =>
                {
                    2 * CHANGE
                }
                Some(&equal) if equal != NONE => far_cost(site as u32 - equal),
                _ => own,
            };
            total += own + BIT;
            gains[usize::from(kin.count == 3)] += own.saturating_sub(copy);
        }
        let worth = total / if is_hasty { 4 } else { 40 };
        let sources_below = match () {
            _ if is_sparse || uses_twins || gains[1] > worth => 4,
            _ if predictor.has_sides() || gains[0] > total / 100 => 3,
            _ => 0,
        };
        // Finding the parents takes longer than they are worth as mere contexts.
        let is_in_line = is_hasty && sources_below < 4 && !predictor.uses_parents();
        let sources_below = if is_in_line { 0 } else { sources_below };
        (Self { equal }, Manner { sources_below, is_in_line, is_sparse, parts_columns, uses_twins })
    }

    /// The source of `site`, and the distance that [`COPY_FAR`] needs.
    #[inline(always)]
    pub fn source<const N: usize, const M: usize>(
        &self,
        history: &History<N>,
        predictor: &impl Predictor<N, M>,
        site: usize,
        kin: Kin,
    ) -> (usize, u32) {
        let (rows, row) = (&*history.rows, history.rows[site]);
        let [a, b] = [kin.a as usize, kin.b as usize];
        let usual = [history.traces[a].descent, history.traces[b].descent];
        let toll =
            |descent: u16| CHANGE / 2 * (u32::from(usual[0] != descent) + u32::from(usual[1] != descent));
        let miss = |guess: Row<N>| cost(predictor.residual(guess, row));
        let guess = |is_mirrored: bool| miss(predictor.guess(rows, site, kin, is_mirrored));

        let mut best = (guess(history.is_mirrored) + toll(GUESSED) / 2, GUESS);
        let mut offer = |cost: u32, source: usize| best = if cost < best.0 { (cost, source) } else { best };
        if kin.count == 2 && predictor.has_sides() {
            offer(guess(!history.is_mirrored) + CHANGE, OTHER_SIDE);
        }
        if kin.count == 3 && predictor.needs_c() {
            offer(miss(history.parallelogram(kin)) * 2 + toll(PARALLEL) + BIT, PARALLELOGRAM);
        }
        let equal = self.equal.get(site).copied().unwrap_or(NONE);
        if rows[a] == row || rows[b] == row {
            offer(toll(COPIED) + BIT / 2, if rows[a] == row { COPY_A } else { COPY_B });
        }
        if equal != NONE {
            if rows.get(site.wrapping_sub(history.distance as usize)) == Some(&row) {
                offer(toll(FETCHED) + BIT / 2, COPY_AGAIN);
            }
            offer(far_cost(site as u32 - equal), COPY_FAR);
        }
        for (rank, twin) in (0..TWIN_RANKS).map_while(|rank| Some((rank, history.twin(site, rank)?))) {
            let (base, first) = (history.base(kin), TWIN + rank * PER_TWIN);
            let follow = |flips: u16| miss(predictor.follow(site, rows[twin], history.bases(base), flips));
            offer(miss(rows[twin]) + toll(SAME), first);
            let flips = history.traces[base].flips;
            let (mut change, mut least) = (0, follow(flips));
            for column in 0..N.min(3) {
                if least > BIT {
                    let other = follow(flips ^ change ^ 1 << column) + BIT;
                    if other < least {
                        (change, least) = (change ^ 1 << column, other);
                    }
                }
            }
            offer(least + toll(FOLLOWED), first + 1 + usize::from(change));
        }
        (best.1, (site as u32).wrapping_sub(equal))
    }
}

fn far_cost(distance: u32) -> u32 {
    log(distance) + 5 * BIT
}
