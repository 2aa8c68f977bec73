//! The encoder's conquests, which remove vertices, and the tests that spare those on sharp features.

use super::super::coarse::{Coarse, Kind};
use super::super::patch::{Patch, Tiling};
use super::Conquest;
use super::tags::{Gate, Tag};
use crate::arithmetic::Double3;
use crate::options::ProgressiveOptions;

/// What may be removed.
pub(in super::super) struct Rules {
    options: ProgressiveOptions,
    /// The highest valence of a vertex on a border.
    most_on_border: usize,
}

impl Rules {
    pub fn new(options: ProgressiveOptions) -> Self {
        Self { options, most_on_border: 4 }
    }

    /// Lets more vertices go from borders, and raises the thresholds for features until they are dropped.
    /// So features go last, but do not keep the base mesh large. Returns whether anything changed.
    pub fn relax(&mut self) -> bool {
        let mut changed = std::mem::replace(&mut self.most_on_border, 6) < 6;
        for threshold in [&mut self.options.feature_volume, &mut self.options.feature_distance] {
            changed |= threshold.is_some();
            *threshold = threshold.map(|old| old * 1.25 + 0.02).filter(|&new| new < 4.0);
        }
        changed
    }
}

/// Runs a decimating conquest and then a cleaning one.
pub(in super::super) fn decimate(coarse: &mut Coarse, Rules { options, most_on_border }: &Rules) {
    let mut conquest = Conquest::default();
    for (kind, most) in [(Kind::Decimating, 6), (Kind::Cleaning, 3)] {
        conquest.reset(&coarse.table);
        let removable = |coarse: &Coarse, corner: u32, gate: Gate| {
            coarse.patch(corner, most).filter(|patch| {
                let tiling = gate.tiling(patch.degree());
                (patch.open.is_none() || patch.degree() <= *most_on_border)
                    && coarse.stays_manifold(patch, tiling)
                    && !is_feature(coarse, coarse.table.vertex(corner), patch, tiling, options)
            })
        };
        // One seed conquers a whole component. A component in which no vertex can go gets none.
        for seed in 0..coarse.table.vertices.len() as u32 {
            if !coarse.conquered.is_free(seed) || removable(coarse, seed, Gate::LeftMinus).is_none() {
                continue;
            }
            conquest.seed(&coarse.table, &coarse.conquered, seed);
            while let Some(corner) = conquest.next_gate(&coarse.conquered) {
                let (vertex, gate) =
                    (coarse.table.vertex(corner), conquest.gate(&coarse.table, kind, corner));
                let is_free = conquest.tags[vertex as usize] == Tag::Free;
                match is_free.then(|| removable(coarse, corner, gate)).flatten() {
                    Some(patch) => {
                        coarse.remove(vertex, &patch, gate.tiling(patch.degree()), corner == seed);
                        conquest.pass_patch(&coarse.table, &mut coarse.conquered, kind, gate, &patch);
                    }
                    None => conquest.pass_null_patch(&coarse.table, &mut coarse.conquered, corner),
                }
            }
        }
        coarse.end_pass(kind);
    }
}

/// Whether one of the tests that the options ask for keeps `vertex`. Lengths count in mean sides of the
/// patch, so that one threshold serves every level.
fn is_feature(
    coarse: &Coarse,
    vertex: u32,
    patch: &Patch,
    tiling: &Tiling,
    options: &ProgressiveOptions,
) -> bool {
    if options.avoid_flips && coarse.flips_normal(vertex, patch, tiling) {
        return true;
    }
    if options.feature_volume.is_none() && options.feature_distance.is_none() {
        return false;
    }
    let degree = patch.degree();
    let spoke = |place: usize| coarse.point(patch.ring[place % degree]) - coarse.point(vertex);
    let side = (0..degree).map(|k| spoke(k).distance(spoke(k + 1))).sum::<f64>() / degree as f64;
    let triangles = || tiling.iter().map(|triangle| triangle.map(|place| spoke(place.into())));
    // A vertex on a border also cuts a triangle off the outline, or adds one.
    let outline = patch.open.map_or((Double3::ZERO, 1.0), |open| {
        (spoke(open).cross(spoke(open + 1)), spoke(open).distance(spoke(open + 1)))
    });
    let too_large = options.feature_volume.is_some_and(|most| {
        let volume = triangles().map(|[a, b, c]| a.cross(b).dot(c).abs()).sum::<f64>() / 6.0;
        let most = most * side;
        volume > most * most * most || outline.0.length() / 2.0 > most * most
    });
    let too_far = options.feature_distance.is_some_and(|most| {
        let normal: Double3 = triangles().map(|[a, b, c]| (b - a).cross(c - a)).sum();
        let centre = (0..degree).map(spoke).sum::<Double3>() / degree as f64;
        let most = most * side;
        centre.dot(normal).abs() > most * normal.length() || outline.0.length() > most * outline.1
    });
    too_large || too_far
}
