//! Chooses among the pairings without crossings one that leaves few fans.
//!
//! The tutorial's walk comes first. It knows nothing of the rule that no two sheets may have the same
//! ends, under which the choice resembles a vertex cover. So a local search follows, in which a doubled
//! sheet costs the two fans that it takes to separate it. The search takes any exchange that is no worse,
//! since most gains need two: one that doubles a sheet, and one beside it that mends that for free.

use super::pairing::Pairing;
use crate::mesh::NONE;

/// An exchange is judged by looking at all tips at both ends, so vertices with more keep their natural
/// pairing. This keeps the time linear.
const MOST_TIPS: usize = 96;
/// The search looks at about this many tips, within the bounds on its sweeps.
const EFFORT: usize = 20_000_000;
const SWEEPS: (usize, usize) = (4, 200);
/// The search ends early after this many sweeps without a gain.
const PATIENCE: usize = 20;
const DOUBLED_COST: usize = 2;

pub(super) fn improve(pairing: &mut Pairing) {
    let mut search = Search::new(pairing);
    search.walk();
    search.wander();
}

struct Search<'a> {
    pairing: &'a mut Pairing,
    /// Each edge twice, as `[vertex, edge, end]`, sorted.
    incidences: Vec<[u32; 3]>,
    /// For each end of each edge, the places in `incidences` of its vertex; empty if it has too many tips.
    stars: Vec<[[u32; 2]; 2]>,
    /// For each tip, the first tip of its fan.
    fans: Vec<u32>,
}

impl<'a> Search<'a> {
    fn new(pairing: &'a mut Pairing) -> Self {
        let ends = (0..).zip(&pairing.ends);
        let mut incidences: Vec<_> = ends.flat_map(|(edge, &[a, b])| [[a, edge, 0], [b, edge, 1]]).collect();
        incidences.sort_unstable();
        let (mut stars, mut first) = (vec![[[0; 2]; 2]; pairing.edges.len()], 0);
        for star in incidences.chunk_by(|a, b| a[0] == b[0]) {
            let places = [first, first + star.len() as u32];
            if star.iter().map(|&[_, edge, _]| pairing.edges[edge as usize].len()).sum::<usize>() <= MOST_TIPS
            {
                star.iter().for_each(|&[_, edge, end]| stars[edge as usize][end as usize] = places);
            }
            first = places[1];
        }
        Self { fans: pairing.fans(), pairing, incidences, stars }
    }

    fn has_choice(&self, edge: usize) -> bool {
        self.pairing.edges[edge].len() > 2 && self.stars[edge].iter().all(|[first, end]| first < end)
    }

    /// The side after `side` around its edge, if the two could be paired and are not.
    fn suitor(&self, edge: usize, side: u32) -> Option<u32> {
        let Pairing { edges, opens, .. } = &*self.pairing;
        let after = if side + 1 == edges[edge].end { edges[edge].start } else { side + 1 };
        (opens[side as usize] != opens[after as usize] && self.pairing.mate(side) != after).then_some(after)
    }

    /// Goes round each vertex, and turns into every circuit that is not yet part of the one it is on. The
    /// first vertex to reach an edge decides it.
    fn walk(&mut self) {
        for place in 0..self.incidences.len() {
            let [_, edge, end] = self.incidences[place].map(|number| number as usize);
            if end == 0 && self.has_choice(edge) {
                for side in self.pairing.edges[edge].clone() {
                    let is_new = |&other: &u32| self.fans[2 * side as usize] != self.fans[2 * other as usize];
                    if let Some(other) = self.suitor(edge, side).filter(is_new) {
                        self.pairing.exchange(side, other);
                        self.count_fans(edge);
                    }
                }
            }
        }
    }

    fn wander(&mut self) {
        let edges: Vec<usize> = (0..self.stars.len()).filter(|&edge| self.has_choice(edge)).collect();
        let work: usize =
            edges.iter().map(|&edge| self.pairing.edges[edge].len() * self.tips(edge).count()).sum();
        let (mut dice, mut last_gain) = (0u64, 0);
        for sweep in 0..(EFFORT / work.max(1)).clamp(SWEEPS.0, SWEEPS.1) {
            if sweep > last_gain + PATIENCE {
                break;
            }
            for &edge in &edges {
                let mut cost = None;
                for side in self.pairing.edges[edge].clone() {
                    // Taking every exchange that costs nothing would go round in circles.
                    dice = dice.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                    let Some(other) = self.suitor(edge, side).filter(|_| dice >> 63 == 0) else { continue };
                    let before = *cost.get_or_insert_with(|| self.cost(edge));
                    let mates = [side, other].map(|side| (side, self.pairing.mate(side)));
                    self.pairing.exchange(side, other);
                    let after = self.cost(edge);
                    if after <= before {
                        cost = Some(after);
                        last_gain = if after < before { sweep } else { last_gain };
                    } else {
                        mates.into_iter().for_each(|(side, mate)| self.pairing.pair(side, mate));
                        self.count_fans(edge);
                    }
                }
            }
        }
    }

    /// The tips at both vertices of an edge.
    fn tips(&self, edge: usize) -> impl Iterator<Item = u32> {
        let tips = |&[_, edge, end]: &[u32; 3]| {
            self.pairing.edges[edge as usize].clone().map(move |side| 2 * side + end)
        };
        self.neighbours(edge).flat_map(tips)
    }

    /// The incidences at both vertices of an edge, its own two among them.
    fn neighbours(&self, edge: usize) -> impl Iterator<Item = &[u32; 3]> {
        self.stars[edge].iter().flat_map(|&[first, end]| &self.incidences[first as usize..end as usize])
    }

    /// Finds the fans at both vertices of an edge again.
    fn count_fans(&mut self, edge: usize) -> usize {
        let (mut fans, mut count) = (std::mem::take(&mut self.fans), 0);
        self.tips(edge).for_each(|tip| fans[tip as usize] = NONE);
        self.tips(edge).for_each(|start| {
            if fans[start as usize] == NONE {
                self.pairing.fan(start).for_each(|tip| fans[tip as usize] = start);
                count += 1;
            }
        });
        self.fans = fans;
        count
    }

    /// The part of the cost that an exchange on this edge can change.
    fn cost(&mut self, edge: usize) -> usize {
        let fans = self.count_fans(edge);
        let others =
            self.neighbours(edge).map(|incidence| incidence[1] as usize).filter(|&other| other != edge);
        fans + DOUBLED_COST * others.chain([edge]).map(|edge| self.doubled(edge)).sum::<usize>()
    }

    /// How many sheets of an edge have the fans of an earlier one.
    fn doubled(&self, edge: usize) -> usize {
        let (sides, fans) = (&self.pairing.edges[edge], self.fans.as_chunks::<2>().0);
        let repeats = |side: u32, earlier: u32| {
            let both_left_over = self.pairing.mate(side) == side && self.pairing.mate(earlier) == earlier;
            fans[side as usize] == fans[earlier as usize] && !both_left_over
        };
        let sheets = sides.clone().filter(|&side| side <= self.pairing.mate(side));
        sheets.filter(|&side| (sides.start..side).any(|earlier| repeats(side, earlier))).count()
    }
}
