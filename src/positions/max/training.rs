//! Collects what the networks are asked on example meshes, and trains their starting weights.

use super::histogram::View;
use super::predictor::{ALIGNED_INPUTS, FREE_INPUTS, Predictor, Sink};
use super::stencil::Connectivity;
use crate::entropy::learned::training::{Sample, train};
use crate::entropy::learned::{Query, WITH_CANDIDATES, WITHOUT_CANDIDATES};
use crate::parallel;
use crate::point::Point;
use crate::positions::training::random;
use crate::topology::CornerTable;
use crate::twins::{self, SearchEffort, Twins};
use crate::walk::Walk;

/// The samples of the three passes.
#[derive(Default)]
struct Passes<const INPUTS: usize>([Vec<Sample<INPUTS>>; 3]);

impl<const INPUTS: usize> Sink<INPUTS> for Passes<INPUTS> {
    fn value(&mut self, pass: usize, query: &Query<INPUTS>, _: Option<&View>, value: i64) -> i64 {
        self.0[pass].push((*query, value));
        value
    }

    fn is_copy(&mut self, _: usize, is_copy: bool) -> bool {
        is_copy
    }
}

impl<const INPUTS: usize> Passes<INPUTS> {
    fn add(&mut self, points: &[Point], table: &CornerTable, twins: &Twins, most: usize) {
        let connectivity = Connectivity::new(table);
        let mut predictor = Predictor::new(&connectivity, twins, [0; 3]);
        let end = self.0[0].len() + most;
        for (vertex, &point) in (0..).zip(points) {
            if self.0[0].len() < end {
                predictor.code(self, vertex, point).expect("the points are on the lattice");
            }
        }
    }
}

/// The samples of both sets of networks.
#[derive(Default)]
pub(in crate::positions) struct Samples {
    free: Passes<FREE_INPUTS>,
    aligned: Passes<ALIGNED_INPUTS>,
}

impl Samples {
    /// Takes about the first `most` of `points`.
    pub fn add(&mut self, walk: &Walk, points: &[Point], is_aligned: bool, most: usize) {
        let twins = twins::encode(points, walk, SearchEffort::Thorough).0;
        // Either set should cope with the other's meshes, since real ones are a mixture.
        self.free.add(points, &walk.table, &twins, if is_aligned { most / 8 } else { most });
        self.aligned.add(points, &walk.table, &twins, if is_aligned { 2 * most } else { most / 6 });
    }

    /// The stored weights after each network has seen `count` samples, unless there are none.
    pub fn train(&self, count: usize, mut draw: impl FnMut() -> u64) -> Option<Vec<u8>> {
        let Self { free, aligned } = self;
        let network = |(number, seed): (usize, u64)| match number.checked_sub(3) {
            None => train::<_, WITHOUT_CANDIDATES>(&free.0[number], count, random(seed)),
            Some(pass) => train::<_, WITH_CANDIDATES>(&aligned.0[pass], count, random(seed)),
        };
        (!free.0[0].is_empty())
            .then(|| parallel::map((0..6).map(|number| (number, draw())), network).concat())
    }
}
