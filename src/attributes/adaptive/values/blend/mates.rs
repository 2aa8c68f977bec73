//! Predicts a site from its *mate*: an earlier site in the same place on a copy of the surface.
//!
//! Normals turn with the copy. Texture coordinates are moved, turned or mirrored in their own way, which
//! is fitted to the pairs met so far. Other values are expected as they are.

use foldhash::HashMap;

use super::Scene;
use super::guesses::{Guesses, MATE, MATE_NEARBY, Mean, Ring};
use crate::arithmetic::{Double2, Double4, Extremes};
use crate::attributes::adaptive::values::Field;
use crate::entropy::context::ContextModel;
use crate::entropy::range::Coder;
use crate::mesh::NONE;
use crate::topology::adjacency::Adjacency;

/// So many of the latest sites of a family can be the mate.
const CANDIDATES: usize = 4;

/// The sums of a least-squares fit of a similarity between two planes, about its first pair.
#[derive(Clone, Copy, Default)]
struct Fit {
    origin: [Double2; 2],
    count: f64,
    sums: [Double2; 2],
    square: f64,
    /// The sums of `to` times the conjugate of `from`, and times `from`, as complex numbers.
    products: [Double2; 2],
}

fn conjugate(z: Double2) -> Double2 {
    Double2::new(z.x, -z.y)
}

impl Fit {
    fn add(&mut self, from: Double2, to: Double2) {
        if self.count == 0.0 {
            self.origin = [from, to];
        }
        let (from, to) = (from - self.origin[0], to - self.origin[1]);
        self.count += 1.0;
        self.sums = [self.sums[0] + from, self.sums[1] + to];
        self.square += from.dot(from);
        self.products = [self.products[0] + to.rotate(conjugate(from)), self.products[1] + to.rotate(from)];
    }

    fn means(&self) -> [Double2; 2] {
        [0, 1].map(|side| self.origin[side] + self.sums[side] / self.count)
    }

    /// The linear part of the map. Until pairs say otherwise it is `usual`.
    fn turn(&self, usual: Turn) -> Turn {
        let [from, to] = self.sums;
        let spread = self.square - from.dot(from) / self.count;
        let kept = (self.products[0] - to.rotate(conjugate(from)) / self.count) / spread;
        let mirrored = (self.products[1] - to.rotate(from) / self.count) / spread;
        if self.count < 2.0 || !kept.is_finite() || !mirrored.is_finite() {
            return usual;
        }
        // Two pairs fit both ways. Charts are mostly laid along the axes.
        let skew = |factor: Double2| (factor.x * factor.y).abs();
        let is_mirrored = if self.count < 3.0 {
            skew(mirrored) < skew(kept)
        } else {
            mirrored.dot(mirrored) > kept.dot(kept)
        };
        Turn { factor: if is_mirrored { mirrored } else { kept }, is_mirrored }
    }
}

#[derive(Clone, Copy)]
struct Turn {
    factor: Double2,
    is_mirrored: bool,
}

impl Turn {
    fn apply(self, offset: Double2) -> Double2 {
        self.factor.rotate(if self.is_mirrored { conjugate(offset) } else { offset })
    }
}

/// What the site being coded took from its mate.
struct Attempt {
    mate: u32,
    fit: u32,
    guess: Double4,
    /// A guess that is further off than this shows that the fit does not hold here.
    tolerance: f64,
}

pub(super) struct Mates {
    /// For each site, the latest earlier site of its family, and the family's first.
    earlier: Vec<u32>,
    families: Vec<u32>,
    mates: Vec<u32>,
    fit_of: Vec<u32>,
    fits: Vec<Fit>,
    usual: Turn,
    attempt: Option<Attempt>,
    /// Neighbours of the site, each with the same neighbour of the mate.
    pairs: Vec<[u32; 2]>,
    spare_pairs: Vec<[u32; 2]>,
    around: Vec<u32>,
    /// Whether each site has the very row of a site of its family.
    copied: Vec<bool>,
    copies: ContextModel<2>,
    history: usize,
}

impl Mates {
    pub fn new(field: &Field, surface: &Adjacency) -> Self {
        let walk = field.walk;
        let count = if surface.copies.is_empty() { 0 } else { walk.corners.len() };
        // Wedges of one family differ in the far ends of their first and last edges. The sums of the ends of
        // outgoing and of incoming edges differ in just those, and a mirror swaps the two.
        let mut ends = vec![0u32; count];
        let family = |corner: u32| surface.copies.family(surface.vertex(corner));
        for (corner, &site) in (0..).zip(&walk.corner_sites).filter(|_| count > 0) {
            ends[site as usize] ^= family(surface.next(corner)) ^ family(surface.prev(corner));
        }
        let (mut latest, mut earlier, mut families) = (HashMap::default(), Vec::new(), Vec::<u32>::new());
        for (site, (ends, &corner)) in (0..).zip(ends.into_iter().zip(&walk.corners)) {
            let before = latest.insert((family(corner), ends), site);
            earlier.push(before.unwrap_or(NONE));
            families.push(before.map_or(site, |before| families[before as usize]));
        }
        let usual = Turn { factor: Double2::X, is_mirrored: false };
        let (fits, attempt, pairs, spare_pairs, around) = Default::default();
        Self {
            earlier,
            families,
            mates: vec![NONE; count],
            fit_of: vec![NONE; count],
            fits,
            usual,
            attempt,
            pairs,
            spare_pairs,
            around,
            copied: vec![false; count],
            copies: ContextModel::new(field.effort, [9 * 3, 32 * 3], 2),
            history: 0,
        }
    }

    /// The candidate whose neighbours best agree with those of `site` and with their mates.
    fn choose(&mut self, scene: &Scene, site: u32, ring: &Ring) -> Option<u32> {
        let (mut best, mut candidate) = (None, *self.earlier.get(site as usize)?);
        for _ in 0..CANDIDATES {
            if candidate == NONE {
                break;
            }
            Ring::neighbours(scene, candidate, site, &mut self.around);
            self.spare_pairs.clear();
            let mut score = 0;
            for &own in ring.sites() {
                let is_kin = |other: &u32| self.families[*other as usize] == self.families[own as usize];
                let mate = Some(self.mates[own as usize]).filter(|mate| self.around.contains(mate));
                if let Some(other) = mate.or_else(|| self.around.iter().copied().find(is_kin)) {
                    self.spare_pairs.push([own, other]);
                    score += if mate.is_some() { 3 } else { 1 };
                }
            }
            if best.is_none_or(|(most, _)| score > most) {
                best = Some((score, candidate));
                std::mem::swap(&mut self.pairs, &mut self.spare_pairs);
            }
            candidate = self.earlier[candidate as usize];
        }
        best.map(|(_, mate)| mate)
    }

    /// Adds the guesses of the mate of `site`, and returns the mate, if there is one.
    pub fn guess(&mut self, scene: &Scene, site: u32, ring: &Ring, guesses: &mut Guesses) -> Option<u32> {
        let mate = self.choose(scene, site, ring)?;
        let fits = ring.sites().iter().map(|&other| self.fit_of[other as usize]).filter(|&fit| fit != NONE);
        let fit = fits.max().filter(|_| scene.field.width == 2).unwrap_or(NONE);
        let own_fit = self.fits.get(fit as usize);
        let turn = own_fit.map_or(self.usual, |fit| fit.turn(self.usual));
        let vertex = |site: u32| scene.surface.vertex(scene.field.walk.corners[site as usize]);
        let carry = |value: Double4| match (scene.field.norm, scene.field.width) {
            (Some(_), _) => {
                scene.surface.copies.carry(value.truncate(), vertex(mate), vertex(site)).extend(value.w)
            }
            (None, 2) => turn.apply(plane(value)).extend(0.0).extend(0.0),
            _ => value,
        };
        let value = scene.value(mate);
        let mut nearby = Mean::default();
        self.pairs
            .iter()
            .for_each(|&[own, other]| nearby.add(scene.value(own) + carry(value - scene.value(other)), 1.0));
        let whole = match own_fit.map(Fit::means) {
            Some([from, to]) => {
                (to - base(scene) + turn.apply(plane(value) + base(scene) - from)).extend(0.0).extend(0.0)
            }
            None if scene.field.width == 2 => value,
            None => carry(value),
        };
        let guess = nearby.get().unwrap_or(whole);
        let steps = self.pairs.iter().map(|&[_, other]| (value - scene.value(other)).abs().element_sum());
        let tolerance =
            4.0 + 0.5 * steps.fold(0.0, f64::greater) + 0.25 * (guess - guesses.rough()).abs().element_sum();
        if own_fit.is_some_and(|fit| fit.count > 3.0) {
            self.usual = turn;
        }
        guesses.set(scene, MATE, Some(whole));
        guesses.set(scene, MATE_NEARBY, nearby.get());
        self.attempt = Some(Attempt { mate, fit, guess, tolerance });
        Some(mate)
    }

    /// Whether `row` is that of the mate or of another candidate, as it is where charts lie on each other.
    /// If so, it is filled in.
    pub fn code_copy(
        &mut self,
        coder: &mut impl Coder,
        scene: &Scene,
        site: u32,
        ring: &Ring,
        row: &mut [i64],
    ) -> bool {
        let Some(attempt) = self.attempt.as_mut().filter(|_| scene.field.norm.is_none()) else {
            return false;
        };
        let copied = ring.sites().iter().filter(|&&other| self.copied[other as usize]).count();
        let kind = copied.min(2) * 3 + (ring.sites().len() - copied).min(2);
        let width = row.len();
        let row_of = |site: u32| &scene.known[site as usize * width..][..width];
        let others = std::iter::successors(Some(self.earlier[site as usize]), |&at| {
            self.earlier.get(at as usize).copied()
        });
        let others = others.take(CANDIDATES).filter(|&other| other != NONE);
        self.around.clear();
        let mut is_copy = false;
        for candidate in std::iter::once(attempt.mate).chain(others) {
            if self.around.iter().any(|&offered| row_of(offered) == row_of(candidate)) {
                continue;
            }
            // A neighbour of a copied site lies near it.
            let distance = ring
                .sites()
                .first()
                .map(|&other| (scene.value(other) - scene.value(candidate)).abs().element_sum());
            let nearness =
                distance.map_or(0, |distance| if distance < 2.0 * attempt.tolerance { 1 } else { 2 });
            let contexts = [kind * 3 + nearness, self.history * 3 + nearness];
            is_copy = self.copies.code(coder, &contexts, self.around.len().min(1), row == row_of(candidate));
            if is_copy {
                row.copy_from_slice(row_of(candidate));
                attempt.mate = candidate;
                break;
            }
            self.around.push(candidate);
        }
        self.copied[site as usize] = is_copy;
        self.history = (2 * self.history + usize::from(is_copy)) % 32;
        is_copy
    }

    pub fn learn(&mut self, site: u32, scene: &Scene, value: Double4) {
        let Some(Attempt { mate, mut fit, guess, tolerance }) = self.attempt.take() else { return };
        if scene.field.width == 2 {
            let holds = |fit: &Fit| fit.count < 3.0 || (value - guess).abs().element_sum() < tolerance;
            let absolute = |value: Double4| plane(value) + base(scene);
            if !self.fits.get(fit as usize).is_some_and(holds) {
                let mut fresh = Fit::default();
                self.pairs.iter().for_each(|&[own, other]| {
                    fresh.add(absolute(scene.value(other)), absolute(scene.value(own)))
                });
                fit = self.fits.len() as u32;
                self.fits.push(fresh);
            }
            self.fits[fit as usize].add(absolute(scene.value(mate)), absolute(value));
        }
        (self.mates[site as usize], self.fit_of[site as usize]) = (mate, fit);
        // On a chart that mirrors itself, either side may come first.
        if self.mates[mate as usize] == NONE {
            (self.mates[mate as usize], self.fit_of[mate as usize]) = (site, fit);
        }
    }
}

fn plane(value: Double4) -> Double2 {
    Double2::new(value.x, value.y)
}

fn base(scene: &Scene) -> Double2 {
    Double2::new(scene.base[0] as f64, scene.base[1] as f64)
}
