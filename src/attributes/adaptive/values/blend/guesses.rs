//! The predictors of a blend, from the known sites around a site.

use super::Scene;
use crate::arithmetic::{Double2, Double3, Double4, Extremes};
use crate::attributes::adaptive::layout::SiteParents;
use crate::attributes::adaptive::values::linear::beside;
use crate::entropy::context::Effort;
use crate::mesh::NONE;
use crate::topology::adjacency::unit;

/// Only so many corners of a site are looked at.
const REACH: usize = 8;

const MEAN: usize = 0;
const PARALLELOGRAM: usize = 1;
const UNFOLDED: usize = 2;
/// For texture coordinates, a triangle similar to that on the surface. For normals, the geometry's.
const SHAPE: usize = 3;
/// For normals, the geometry's, corrected as at the neighbours.
const CORRECTED: usize = 4;
pub(super) const MATE: usize = 5;
pub(super) const MATE_NEARBY: usize = 6;
pub(super) const PREDICTORS: usize = 7;

/// Kinds of site: with 0, 1 or more neighbours but no hinge, with hinges in line only, with one other, with more.
pub(super) const KINDS: usize = 6;
/// The lowest kind with a hinge.
pub(super) const SURROUNDED: usize = 3;

/// Three corners of known sites, placed as [`SiteParents`] are.
#[derive(Clone, Copy)]
struct Hinge {
    corners: [u32; 3],
    in_line: bool,
}

/// The known sites around a site.
#[derive(Default)]
pub(super) struct Ring {
    sites: Vec<u32>,
    hinges: Vec<Hinge>,
}

impl Ring {
    pub fn sites(&self) -> &[u32] {
        &self.sites
    }

    /// The sites below `limit` that share an edge with `site`.
    pub fn neighbours(scene: &Scene, site: u32, limit: u32, out: &mut Vec<u32>) {
        out.clear();
        for &corner in scene.corners.of(site).iter().take(REACH) {
            for other in [scene.surface.next(corner), scene.surface.prev(corner)] {
                let other = scene.field.walk.corner_sites[other as usize];
                if other < limit && !out.contains(&other) {
                    out.push(other);
                }
            }
        }
    }

    /// Below [`Effort::Max`], only the site's parents count.
    pub fn gather(&mut self, scene: &Scene, site: u32) {
        let (surface, walk) = (scene.surface, scene.field.walk);
        self.hinges.clear();
        if scene.field.effort < Effort::Max {
            let SiteParents { sites, in_line } = walk.parents[site as usize];
            self.sites.clear();
            self.sites.extend(sites[..2].iter().filter(|&&parent| parent != NONE));
            let hinge = || Hinge { corners: sites.map(|parent| walk.corners[parent as usize]), in_line };
            return self.hinges.extend((sites[2] != NONE).then(hinge));
        }
        Self::neighbours(scene, site, site, &mut self.sites);
        let site_of = |corner: u32| scene.field.walk.corner_sites[corner as usize];
        let is_known = |corner: u32| site_of(corner) < site;
        // The corner across an edge, if the edge is no seam.
        let across = |corner: u32| {
            let other = surface.across[corner as usize];
            (other != NONE
                && site_of(other) == site_of(surface.next(corner))
                && site_of(surface.next(other)) == site_of(corner))
            .then_some(other)
        };
        let mut add = |corners: [u32; 3], in_line: bool| {
            self.hinges.extend(corners.into_iter().all(is_known).then_some(Hinge { corners, in_line }));
        };
        for &corner in scene.corners.of(site).iter().take(REACH) {
            let (after, before) = (surface.next(corner), surface.prev(corner));
            if !is_known(after) && !is_known(before) {
                continue;
            }
            let (second_after, second_before) = (surface.next(after), surface.prev(before));
            if second_after == before {
                across(after).into_iter().for_each(|other| add([before, after, surface.prev(other)], false));
            } else if [after, before, second_before].into_iter().all(is_known) {
                add([before, after, second_before], false);
            } else {
                across(second_before)
                    .into_iter()
                    .for_each(|other| add([before, second_before, surface.prev(other)], true));
                across(after)
                    .into_iter()
                    .for_each(|other| add([after, second_after, surface.next(surface.next(other))], true));
            }
        }
    }
}

/// A weighted mean.
#[derive(Clone, Copy, Default)]
pub(super) struct Mean(Double4, f64);

impl Mean {
    #[inline(always)]
    pub fn add(&mut self, value: Double4, weight: f64) {
        if weight > 0.0 && weight < 1e100 {
            *self = Self(self.0 + value * weight, self.1 + weight);
        }
    }

    #[inline(always)]
    pub fn get(self) -> Option<Double4> {
        (self.1 > 0.0).then(|| self.0 / self.1)
    }
}

pub(super) struct Guesses {
    values: [Double4; PREDICTORS],
    /// The predictors that have a guess.
    present: u8,
    pub kind: usize,
    pub reach: f64,
}

impl Guesses {
    /// `handedness` says which way round the latest triangle of a texture ran, and is kept up to date.
    pub fn new(scene: &Scene, site: u32, ring: &Ring, handedness: &mut f64) -> Self {
        let (surface, walk) = (scene.surface, scene.field.walk);
        let whole = ring.hinges.iter().filter(|hinge| !hinge.in_line).count();
        let kind = if ring.hinges.is_empty() { ring.sites.len().min(2) } else { SURROUNDED + whole.min(2) };
        let mut guesses = Self { values: [Double4::ZERO; PREDICTORS], present: 0, kind, reach: 0.0 };
        let x = scene.field.position(site as usize).unwrap_or(Double3::ZERO);
        let normal =
            |site: u32| scene.normals.get(site as usize).copied().filter(|&normal| normal != Double3::ZERO);

        let [mut mean, mut parallelogram, mut unfolded, mut shape, mut correction] = [Mean::default(); 5];
        for &other in &ring.sites {
            let (value, offset) = (scene.value(other), surface.at(walk.corners[other as usize]) - x);
            let weight = 1.0 / (offset.dot(offset).sqrt() + 1e-30);
            mean.add(value, weight);
            normal(other)
                .inspect(|normal| correction.add((unit(value.truncate()) - *normal).extend(0.0), weight));
        }
        let mean = mean.get().unwrap_or_else(|| {
            if site == 0 { Double4::ZERO } else { scene.value(scene.field.near(site as usize)[0] as u32) }
        });
        let distances = ring.sites.iter().map(|&other| (scene.value(other) - mean).abs().element_sum());
        guesses.reach = distances.sum::<f64>() / ring.sites.len().max(1) as f64;
        let is_flat = scene.field.width == 2;
        for hinge in &ring.hinges {
            let [a, b, c] = hinge.corners.map(|corner| scene.value(walk.corner_sites[corner as usize]));
            let [at_a, at_b, at_c] = hinge.corners.map(|corner| surface.at(corner));
            let (to_x, to_c) = (beside(at_a, at_b, x), beside(at_a, at_b, at_c));
            let trust = if hinge.in_line { 0.2 } else { 1.0 };
            let [of_b, of_c] = [to_x.x + to_x.y / to_c.y * to_c.x, -to_x.y / to_c.y];
            // Large weights magnify the rounding of the parents.
            let magnified = (1.0 - of_b - of_c) * (1.0 - of_b - of_c) + of_b * of_b + of_c * of_c;
            unfolded.add(a + (b - a) * of_b + (c - a) * of_c, trust / (magnified * magnified));
            let (plain, expected) =
                if hinge.in_line { (a + a - c, at_a + at_a - at_c) } else { (a + b - c, at_a + at_b - at_c) };
            let skew = (expected - x).length_squared() / (at_a - at_b).length_squared();
            parallelogram.add(plain, trust / (0.05 + skew.lesser(100.0)));
            if is_flat {
                let side = (b - a).x * (c - a).y - (b - a).y * (c - a).x;
                shape.add(
                    similar(a, b, to_x * Double2::new(1.0, if side > 0.0 { -1.0 } else { 1.0 })),
                    trust / (0.25 + to_x.length_squared()),
                );
            }
        }
        if let (true, Some(parents)) =
            (is_flat, walk.parents.get(site as usize).filter(|parents| parents.sites[1] != NONE))
        {
            let [a, b] = [0, 1].map(|k| scene.value(parents.sites[k]));
            if parents.sites[2] != NONE {
                let side = (b - a)
                    .truncate()
                    .truncate()
                    .perp_dot((scene.value(parents.sites[2]) - a).truncate().truncate());
                *handedness = if side > 0.0 { -1.0 } else { 1.0 };
            } else if shape.get().is_none() {
                let [at_a, at_b] = [0, 1].map(|k| surface.at(walk.corners[parents.sites[k] as usize]));
                shape.add(similar(a, b, beside(at_a, at_b, x) * Double2::new(1.0, *handedness)), 1.0);
            }
        }
        guesses.set(scene, MEAN, Some(mean));
        guesses.set(scene, PARALLELOGRAM, parallelogram.get());
        guesses.set(scene, UNFOLDED, unfolded.get());
        if let Some(normal) = normal(site).map(|normal| normal.extend(mean.w)) {
            guesses.set(scene, SHAPE, Some(normal));
            guesses.set(scene, CORRECTED, correction.get().map(|correction| normal + correction));
        } else if is_flat {
            guesses.set(scene, SHAPE, shape.get());
        } else {
            guesses.set(scene, SHAPE, unfolded.get().map(|unfolded| (unfolded + mean) * 0.5));
        }
        guesses
    }

    #[inline(always)]
    pub fn set(&mut self, scene: &Scene, predictor: usize, guess: Option<Double4>) {
        if let Some(guess) = guess.filter(|guess| guess.abs().element_sum() < 1e30) {
            let scaled = scene.field.norm.map(|norm| norm.scaled(unit(guess.truncate())).extend(guess.w));
            self.values[predictor] =
                scaled.filter(|scaled| scaled.abs().element_sum() < 1e30).unwrap_or(guess);
            self.present |= 1 << predictor;
        }
    }

    /// The blend of equal weights.
    pub fn rough(&self) -> Double4 {
        self.all().map(|(_, guess)| *guess).sum::<Double4>() / f64::from(self.present.count_ones().max(1))
    }

    #[inline(always)]
    pub fn all(&self) -> impl Iterator<Item = (usize, &Double4)> {
        self.values.iter().enumerate().filter(|(k, _)| self.present >> k & 1 == 1)
    }

    /// Weights that add up to 1, given the errors that are expected of the predictors.
    #[inline(always)]
    pub fn weights(&self, misses: &[f64; PREDICTORS]) -> [f64; PREDICTORS] {
        let mut weights = [0.0; PREDICTORS];
        for (k, _) in self.all() {
            let square = (misses[k] + 0.2) * (misses[k] + 0.2);
            weights[k] = 1.0 / (square * square);
        }
        let scale = 1.0 / weights.iter().sum::<f64>();
        weights.map(|weight| weight * scale)
    }
}

/// The point of a plane that lies at `place` along and to the left of the edge from `a` to `b`.
#[inline(always)]
fn similar(a: Double4, b: Double4, place: Double2) -> Double4 {
    let edge = b - a;
    a + edge * place.x + Double4::new(-edge.y, edge.x, 0.0, 0.0) * place.y
}
