//! The coder of the higher efforts for values on vertices and corners.
//!
//! Several predictors guess each row from all that is known around it. Each counts for more the better it
//! did at the neighbours and in the columns before.

mod guesses;
mod mates;
mod sizes;

use super::normals::{Norm, largest};
use super::{Field, Flips, Method, Repeats};
use crate::arithmetic::{Double3, Double4};
use crate::entropy::range::Coder;
use crate::floats::round;
use crate::topology::adjacency::{Adjacency, unit};
use crate::topology::stars::Stars;
use guesses::{Guesses, KINDS, PREDICTORS, Ring, SURROUNDED};
use mates::Mates;
use sizes::{Clues, Sizes};

/// The most cells in a row.
pub(super) const WIDEST: usize = 4;

/// Running means of errors, on the way to a site or over the sites of one kind.
#[derive(Clone, Copy)]
struct Record {
    /// Of each predictor, over all columns.
    misses: [f32; PREDICTORS],
    /// Of the blend in each column, at sites without and with a mate.
    errors: [[f32; WIDEST]; 2],
}

impl Record {
    const START: Self = Self { misses: [4.0; PREDICTORS], errors: [[4.0; WIDEST]; 2] };

    fn mix(&mut self, other: &Self, share: f32) {
        let own = self.misses.iter_mut().chain(self.errors.as_flattened_mut());
        own.zip(other.misses.iter().chain(other.errors.as_flattened()))
            .for_each(|(own, other)| *own += (other - *own) * share);
    }
}

/// What is known while a site is coded.
struct Scene<'a> {
    field: &'a Field<'a>,
    surface: &'a Adjacency<'a>,
    /// The corners of each site.
    corners: &'a Stars,
    normals: &'a [Double3],
    known: &'a [i64],
    /// Guesses are offsets from this row, so that large integers lose no digits.
    base: [i64; WIDEST],
}

impl Scene<'_> {
    #[inline(always)]
    fn offsets(&self, row: &[i64]) -> Double4 {
        Double4::from(std::array::from_fn(|k| {
            row.get(k).map_or(0.0, |cell| cell.wrapping_sub(self.base[k]) as f64)
        }))
    }

    #[inline(always)]
    fn value(&self, site: u32) -> Double4 {
        self.offsets(&self.known[site as usize * self.field.width..][..self.field.width])
    }
}

impl Field<'_> {
    pub(super) fn blend(
        &self,
        coder: &mut impl Coder,
        method: Method,
        surface: &Adjacency,
        normals: &[Double3],
        cells: &mut [i64],
    ) {
        let corners = Stars::of_keys(&self.walk.corner_sites, self.walk.len());
        let (mut repeats, mut mates) = (Repeats::new(self), Mates::new(self, surface));
        let mut rows =
            Rows { sizes: Sizes::new(self.effort), flips: Flips::default(), chains: [[0.0, 1.0]; WIDEST] };
        let mut records: Vec<Record> = Vec::with_capacity(self.walk.len());
        let (mut by_kind, mut ring, mut handedness) = ([Record::START; KINDS], Ring::default(), 1.0);
        for site in 0..self.walk.len() {
            let (known, rest) = cells.split_at_mut(site * self.width);
            let (row, near) = (&mut rest[..self.width], self.near(site));
            let mut base = [0; WIDEST];
            if site > 0 && self.norm.is_none() {
                base[..self.width].copy_from_slice(&known[near[0] * self.width..][..self.width]);
            }
            let scene = Scene { field: self, surface, corners: &corners, normals, known, base };
            if method.flat && repeats.code(coder, site, near, known, row) {
                records.push(records[near[0]]);
                continue;
            }
            ring.gather(&scene, site as u32);
            let mut guesses = Guesses::new(&scene, site as u32, &ring, &mut handedness);
            let mate = mates.guess(&scene, site as u32, &ring, &mut guesses);

            if mate.is_some() && mates.code_copy(coder, &scene, site as u32, &ring, row) {
                mates.learn(site as u32, &scene, scene.offsets(row));
                records
                    .push(ring.sites().first().map_or(by_kind[KINDS - 2], |&other| records[other as usize]));
                continue;
            }

            let mut record = by_kind[guesses.kind];
            if guesses.kind >= SURROUNDED {
                let mut count = 0.3;
                for &other in ring.sites() {
                    count += 1.0;
                    record.mix(&records[other as usize], 1.0 / count);
                }
            }
            let clues = Clues {
                kind: guesses.kind,
                mate: mate.map(|mate| records[mate as usize].errors[0]),
                nearby: record.errors[usize::from(mate.is_some())],
                reach: guesses.reach,
            };
            let mut outcome = record;
            rows.code(coder, &scene, &guesses, &clues, &mut outcome, row);
            mates.learn(site as u32, &scene, scene.offsets(row));
            by_kind[guesses.kind].mix(&outcome, 0.1);
            record.mix(&outcome, 0.5);
            // The first sites of a chart are far off, which says nothing of those after them.
            records.push(if guesses.kind >= SURROUNDED { record } else { by_kind[KINDS - 2] });
        }
    }
}

struct Rows {
    sizes: Sizes,
    flips: Flips,
    /// For each column, running sums of its error times that of the column before, and of that one squared.
    chains: [[f64; 2]; WIDEST],
}

impl Rows {
    /// Codes `row`. `record` holds the errors that are expected, and then those that were made.
    fn code(
        &mut self,
        coder: &mut impl Coder,
        scene: &Scene,
        guesses: &Guesses,
        clues: &Clues,
        record: &mut Record,
        row: &mut [i64],
    ) {
        let norm = scene.field.norm;
        let mut misses = record.misses.map(f64::from);
        let mut made = [0.0; PREDICTORS];
        let (mut axes, mut signs) = ([0, 1, 2, 3], [1; WIDEST]);
        if norm.is_some() {
            let weights = guesses.weights(&misses);
            let expected = unit(guesses.all().map(|(k, guess)| guess.truncate() * weights[k]).sum());
            let major = largest(expected.abs());
            axes = [(major + 1) % 3, (major + 2) % 3, major, 3];
            signs = axes.map(|axis| if axis < 3 && expected[axis] < 0.0 { -1 } else { 1 });
        }
        let mut last_error = 0.0;
        for column in 0..row.len() {
            let (axis, mut sign) = (axes[column], signs[column]);
            let weights = guesses.weights(&misses);
            let mut guess: f64 = guesses.all().map(|(k, guess)| guess[axis] * weights[k]).sum();
            let spread = guesses.all().map(|(k, own)| (own[axis] - guess).abs() * weights[k]).sum();
            let chain = &mut self.chains[column];
            let (blended, mut carry) =
                (guess * sign as f64, last_error * (chain[0] / chain[1]).clamp(-2.0, 2.0));
            guess = blended;
            if let (Some(norm), 2) = (norm, column) {
                sign *= if self.flips.code(coder, row[axis].wrapping_mul(sign) < 0) { -1 } else { 1 };
                let size = norm.rest([row[axes[0]], row[axes[1]]]);
                if let Norm::Sum(_) = norm {
                    row[axis] = round(size).wrapping_mul(sign);
                    continue;
                }
                (guess, carry) = (size, 0.0);
            }
            let offset = row[axis].wrapping_sub(scene.base[axis]).wrapping_mul(sign);
            let offset = self.sizes.code(coder, clues, column, (guess + carry, spread), offset);
            row[axis] = offset.wrapping_mul(sign).wrapping_add(scene.base[axis]);

            let error = offset as f64 - guess;
            let weight = 1.0 / (1.0 + error * error + last_error * last_error);
            *chain = [
                0.995 * chain[0] + weight * error * last_error,
                0.995 * chain[1] + weight * last_error * last_error + 1e-3,
            ];
            record.errors[usize::from(clues.mate.is_some())][column] = (error - carry).abs() as f32;
            last_error = error;
            for (k, own) in guesses.all().filter(|_| norm.is_none() || column < 2) {
                let miss = (own[axis] - offset as f64 * sign as f64).abs();
                made[k] += miss;
                misses[k] += miss;
            }
        }
        guesses.all().for_each(|(k, _)| record.misses[k] = made[k] as f32);
    }
}
