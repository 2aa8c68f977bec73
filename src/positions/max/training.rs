//! Collects what the networks are asked on example meshes, and trains their starting weights.

use super::histogram::View;
use super::predictor::{ALIGNED_INPUTS, FREE_INPUTS, Predictor, Sink};
use super::stencil::Connectivity;
use crate::entropy::learned::training::{Sample, train};
use crate::entropy::learned::{Query, WITH_CANDIDATES, WITHOUT_CANDIDATES};
use crate::positions::Point;
use crate::topology::CornerTable;
use crate::twins::Twins;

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

#[derive(Default)]
pub(crate) struct Samples {
    free: Passes<FREE_INPUTS>,
    aligned: Passes<ALIGNED_INPUTS>,
}

/// For each edge, how many coordinates its ends share, beyond what chance explains.
pub(crate) fn alignment(points: &[Point], table: &CornerTable) -> f64 {
    let mut score = 0.0;
    for &[a, b, c] in table.vertices.as_chunks().0 {
        for [from, to] in [[a, b], [b, c], [c, a]].map(|edge| edge.map(|vertex| points[vertex as usize])) {
            let worth =
                |axis: usize| [1.0, -0.5].get(from[axis].abs_diff(to[axis]) as usize).map_or(0.0, |w| *w);
            score += (0..3).map(worth).sum::<f64>();
        }
    }
    score / table.vertices.len() as f64
}

impl Samples {
    /// Takes the first vertices of a mesh, at most `most` for each set of networks.
    pub fn add(&mut self, points: &[Point], table: &CornerTable, twins: &Twins, most: usize) {
        let is_aligned = alignment(points, table) > 0.1;
        // Either set should cope with the other's meshes, since real ones are a mixture.
        self.free.add(points, table, twins, if is_aligned { most / 8 } else { most });
        self.aligned.add(points, table, twins, if is_aligned { 2 * most } else { most / 8 });
    }

    /// Shows each network `count` samples, and returns all weights as they are stored.
    pub fn train(&self, count: usize, mut random: impl FnMut() -> u64) -> Vec<u8> {
        let mut weights = Vec::new();
        for samples in &self.free.0 {
            weights.extend(train::<_, WITHOUT_CANDIDATES>(samples, count, &mut random));
        }
        for samples in &self.aligned.0 {
            weights.extend(train::<_, WITH_CANDIDATES>(samples, count, &mut random));
        }
        weights
    }
}
