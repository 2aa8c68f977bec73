//! Which faces are paired on the edges that were cut, and the fans that follow from it.
//!
//! Two paired sides form a sheet, and so does a side that is left over. Each side has two tips, one at
//! each end of its edge: tip `2 * side + end`. Around a vertex, arcs and sheets link the tips into fans.

use std::ops::Range;

use super::around::Side;
use crate::mesh::NONE;
use crate::topology::fans::Fans;

/// Each round of [`Pairing::separate`] about halves the sheets that have the same ends.
const MOST_ROUNDS: usize = 64;

#[derive(Clone)]
pub(super) struct Pairing {
    /// The sides of each edge, which are numbered in their order around it.
    pub edges: Vec<Range<u32>>,
    /// The lower and higher vertex of each edge.
    pub ends: Vec<[u32; 2]>,
    /// Whether each side opens a wedge of solid. A sheet has one side that does and one that does not.
    pub opens: Vec<bool>,
    /// The side that each is paired with, or itself.
    pub mates: Vec<u32>,
    /// The arc of each tip.
    arcs: Vec<u32>,
    /// The tip at the other end of each tip's arc, or [`NONE`] if that is a border.
    far_tips: Vec<u32>,
}

impl Pairing {
    /// Pairs sides like brackets, so that no two sheets cross. These are the tutorial's natural circuits.
    pub fn new(arcs: &Fans, tangles: &[Vec<Side>]) -> Self {
        let sides = || tangles.iter().flatten();
        let mut pairing = Self {
            edges: Vec::with_capacity(tangles.len()),
            ends: Vec::with_capacity(tangles.len()),
            opens: sides().map(|side| side.opens).collect(),
            mates: (0..sides().count() as u32).collect(),
            arcs: sides().flat_map(|side| side.corners.map(|corner| arcs.table.vertex(corner))).collect(),
            far_tips: vec![NONE; 2 * sides().count()],
        };
        let mut first_tips = vec![NONE; arcs.origins.len()];
        for (tip, &arc) in (0..).zip(&pairing.arcs) {
            let far = std::mem::replace(&mut first_tips[arc as usize], tip);
            if far != NONE {
                (pairing.far_tips[tip as usize], pairing.far_tips[far as usize]) = (far, tip);
            }
        }
        let (mut first, mut open) = (0, Vec::new());
        for tangle in tangles {
            let sides = first..first + tangle.len() as u32;
            open.clear();
            // The second lap closes the brackets that span the start.
            for (side, first_lap) in
                [true, false].into_iter().flat_map(|lap| sides.clone().map(move |s| (s, lap)))
            {
                if pairing.opens[side as usize] {
                    open.extend(first_lap.then_some(side));
                } else if pairing.mate(side) == side
                    && let Some(mate) = open.pop()
                {
                    pairing.pair(side, mate);
                }
            }
            first = sides.end;
            pairing.edges.push(sides);
            pairing
                .ends
                .push(tangle[0].corners.map(|corner| arcs.origins[arcs.table.vertex(corner) as usize]));
        }
        pairing
    }

    /// The pairing of the edges that have only two faces.
    pub fn without_crowded_edges(&self) -> Self {
        let mut cut = self.clone();
        let crowded = self.edges.iter().filter(|sides| sides.len() > 2).cloned().flatten();
        crowded.for_each(|side| cut.pair(side, side));
        cut
    }

    #[inline]
    pub fn mate(&self, side: u32) -> u32 {
        self.mates[side as usize]
    }

    #[inline]
    pub fn pair(&mut self, a: u32, b: u32) {
        (self.mates[a as usize], self.mates[b as usize]) = (b, a);
    }

    /// Pairs two sides, and their former mates with each other. If no sheet lay between the two, the new
    /// sheets cross none. At each end of the edge, this joins two fans or cuts one in two.
    ///
    /// ```text
    ///     a   b          a   b
    ///      ) (     =>     \_/
    ///     .   .           .-.
    /// ```
    pub fn exchange(&mut self, a: u32, b: u32) {
        let (of_a, of_b) = (self.mate(a), self.mate(b));
        self.pair(if of_a == a { of_b } else { of_a }, if of_b == b { of_a } else { of_b });
        self.pair(a, b);
    }

    /// Every tip of the fan that `start` is in.
    #[inline]
    pub fn fan(&self, start: u32) -> impl Iterator<Item = u32> + '_ {
        let step = move |tip: u32, along_arc: bool| {
            let after =
                if along_arc { self.far_tips[tip as usize] } else { 2 * self.mate(tip / 2) + tip % 2 };
            (after != NONE && after != tip).then_some(after)
        };
        let (mut along_arc, mut turned) = (false, false);
        std::iter::successors(Some(start), move |&tip| {
            along_arc = !along_arc;
            let mut after = step(tip, along_arc);
            if after.is_none() && !turned {
                (along_arc, turned) = (false, true);
                after = step(start, false);
            }
            after.filter(|&after| after != start)
        })
    }

    /// For each tip, the first tip of its fan.
    pub fn fans(&self) -> Vec<u32> {
        let mut fans = vec![NONE; self.arcs.len()];
        for start in 0..fans.len() as u32 {
            if fans[start as usize] == NONE {
                self.fan(start).for_each(|tip| fans[tip as usize] = start);
            }
        }
        fans
    }

    /// For each of `count` arcs, the one that stands for its fan.
    pub fn fan_of_each_arc(&self, count: usize) -> Vec<u32> {
        let mut leaders: Vec<u32> = (0..count as u32).collect();
        for (&arc, first) in self.arcs.iter().zip(self.fans()) {
            leaders[arc as usize] = self.arcs[first as usize];
        }
        leaders
    }

    /// Leaves no sheet with the two fans of another, since they would read as one non-manifold edge
    /// again. Two sides that are left over may share them: they read as an ordinary edge.
    ///
    /// Fans are only ever cut here, so no edge that was mended is spoilt again.
    pub fn separate(&mut self) {
        let mut names = Names { fans: self.fans(), unused: self.arcs.len() as u32 };
        for edge in 0..self.edges.len() {
            let sides = self.edges[edge].clone();
            if sides.len() > 2 && !self.separate_by_exchange(sides.clone(), &mut names) {
                for side in sides {
                    let mate = self.mate(side);
                    self.pair(mate, mate);
                    self.pair(side, side);
                    names.tell_apart(self, side, mate);
                }
            }
        }
    }

    /// Fails if an exchange cuts no fan, which takes a one-sided surface.
    ///
    /// Around a vertex of a solid, fans are closed curves that do not cross. So no other sheet lies between
    /// two successive sides with the same fans, and exchanging those keeps the sheets from crossing.
    fn separate_by_exchange(&mut self, sides: Range<u32>, names: &mut Names) -> bool {
        let mut order: Vec<u32> = sides.collect();
        for _ in 0..MOST_ROUNDS {
            order.sort_unstable_by_key(|&side| (names.of(side), side));
            let mut exchanged = false;
            for pair in order.windows(2) {
                let (a, b) =
                    if self.mate(pair[0]) == pair[0] { (pair[1], pair[0]) } else { (pair[0], pair[1]) };
                if names.of(a) == names.of(b) && ![a, b].contains(&self.mate(a)) {
                    let a = if self.opens[a as usize] == self.opens[b as usize] { self.mate(a) } else { a };
                    let former = self.mate(a);
                    self.exchange(a, b);
                    if !names.tell_apart(self, a, former) {
                        return false;
                    }
                    exchanged = true;
                }
            }
            if !exchanged {
                return true;
            }
        }
        false
    }
}

/// A name for the fan of each tip, kept true while fans are cut.
struct Names {
    fans: Vec<u32>,
    unused: u32,
}

impl Names {
    fn of(&self, side: u32) -> [u32; 2] {
        [0, 1].map(|end| self.fans[2 * side as usize + end])
    }

    /// Renames the smaller part of each fan in which sides `a` and `b` have come apart, and says whether
    /// there is one. Walking both parts in step costs only the smaller.
    fn tell_apart(&mut self, pairing: &Pairing, a: u32, b: u32) -> bool {
        for end in (0..2).filter(|_| a != b) {
            let (a, b) = (2 * a + end, 2 * b + end);
            let common = pairing.fan(a).zip(pairing.fan(b)).take_while(|&(p, q)| p != b && q != a).count();
            if let Some(smaller) = [a, b].into_iter().find(|&tip| pairing.fan(tip).nth(common).is_none()) {
                pairing.fan(smaller).for_each(|tip| self.fans[tip as usize] = self.unused);
                self.unused += 1;
            }
        }
        self.of(a) != self.of(b)
    }
}
