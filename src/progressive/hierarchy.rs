//! The encoder: coarsens a manifold to its base mesh, groups the passes into levels, and codes them.

use std::ops::Range;

use super::coarse::{Coarse, Kind, Pass};
use super::fine::Streams;
use super::patch::corners_around;
use super::spiral::Spiral;
use super::{MAX_PASSES, Method, Model, Refiner, conquest, cpm};
use crate::connectivity::{Counts, Order};
use crate::entropy::range::RangeEncoder;
use crate::mesh::NONE;
use crate::options::ProgressiveOptions;
use crate::point::Point;
use crate::topology::{CornerTable, next};

/// Coarsening ends with the first round that removes less than one vertex in so many, which keeps the
/// time linear.
const LEAST_PROGRESS: usize = 32;
/// Below one vertex in so many, the rules of the conquest are relaxed.
const SLOW_PROGRESS: usize = 6;
/// A level costs about 25 bytes of header. One with this many new vertices is worth that however little
/// it adds to the mesh; a smaller one must triple it.
const LARGE_LEVEL: usize = 600;
const SMALLEST_LEVEL: usize = 24;

/// A base mesh and the way back from it.
pub(crate) struct Hierarchy {
    method: Method,
    pub base: CornerTable,
    /// For each vertex of the base mesh, that of the finest.
    pub sources: Vec<u32>,
    /// Finest first.
    passes: Vec<Pass>,
    /// Only the finest level has this many vertices or more.
    pub ceiling: usize,
}

/// The streams of one level above the base mesh.
pub(crate) struct CodedLevel {
    pub connectivity: Vec<u8>,
    pub geometry: Vec<u8>,
    pub counts: Counts,
}

impl Hierarchy {
    /// `seams` is empty, or has for each vertex [`NONE`] or, if other chunks have the vertex too, a number
    /// that all its copies share. Those vertices stay in the base mesh, with the edges between them.
    pub fn new(
        method: Method,
        table: &CornerTable,
        points: &[Point],
        seams: &[u32],
        options: &ProgressiveOptions,
    ) -> Self {
        let mut coarse = Coarse::new(table, points, seams, options.base_vertices);
        let mut collapser = (method == Method::Cpm).then(|| cpm::Collapser::new(&coarse));
        let (mut vertices, mut rules) = (points.len(), conquest::Rules::new(*options));
        while coarse.allowance > 0 && coarse.passes.len() + 2 <= MAX_PASSES {
            let allowance = coarse.allowance;
            match &mut collapser {
                Some(collapser) => collapser.collapse(&mut coarse),
                None => conquest::decimate(&mut coarse, &rules),
            }
            let removed = allowance - coarse.allowance;
            let relaxed = collapser.is_none() && removed * SLOW_PROGRESS < vertices && rules.relax();
            if removed * LEAST_PROGRESS < vertices && !relaxed {
                break;
            }
            vertices -= removed;
        }
        let Coarse { table: mut base, passes, .. } = coarse;
        let (mut numbers, mut sources) = (vec![NONE; points.len()], Vec::new());
        for vertex in &mut base.vertices {
            if numbers[*vertex as usize] == NONE {
                numbers[*vertex as usize] = sources.len() as u32;
                sources.push(*vertex);
            }
            *vertex = numbers[*vertex as usize];
        }
        base.vertex_count = sources.len();
        Self { method, base, sources, passes, ceiling: points.len() }
    }

    /// The passes of each level, coarsest first. A decimating conquest and its cleaning stay together.
    fn levels(&self) -> Vec<Range<usize>> {
        let mut left: usize = self.passes.iter().map(|pass| pass.removals.len()).sum();
        let (mut levels, mut start, mut removed) = (Vec::new(), 0, 0);
        for (index, pass) in self.passes.iter().enumerate() {
            removed += pass.removals.len();
            left -= pass.removals.len();
            let coarser = self.sources.len() + left;
            let is_worth_it = removed >= if removed >= LARGE_LEVEL { coarser / 3 } else { 2 * coarser };
            let may_end = coarser < self.ceiling
                && self.passes.get(index + 1).is_some_and(|pass| pass.kind != Kind::Cleaning);
            if left == 0 || is_worth_it && may_end && left >= SMALLEST_LEVEL.max(self.sources.len() / 8) {
                levels.push(start..index + 1);
                (start, removed) = (index + 1, 0);
            }
        }
        levels.reverse();
        levels
    }

    /// Codes the levels on top of a base mesh that is decoded in `order`. `watch` sees the base mesh and
    /// each level but the finest, and for each of its vertices that of the finest mesh.
    pub fn encode(
        &self,
        model: Model,
        order: &Order,
        points: &[Point],
        mut watch: impl FnMut(&Refiner, &[u32]),
    ) -> (Vec<CodedLevel>, Refiner) {
        let sources: Vec<u32> = order.vertices.iter().map(|&vertex| self.sources[vertex as usize]).collect();
        let points = sources.iter().map(|&vertex| points[vertex as usize]).collect();
        let mut refiner = Refiner::new(self.method, model, order.triangles(&self.base), points);
        refiner.fine.sources = sources;
        watch(&refiner, &refiner.fine.sources);
        let code_level = |(level, passes): (usize, Range<usize>)| {
            if level > 0 {
                watch(&refiner, &refiner.fine.sources);
            }
            let passes = &self.passes[passes];
            let vertices =
                refiner.points().len() + passes.iter().map(|pass| pass.removals.len()).sum::<usize>();
            let mut streams =
                Streams { connectivity: RangeEncoder::default(), geometry: RangeEncoder::default() };
            refiner.code(&mut streams, passes, vertices).expect("a decoder accepts what the encoder did");
            assert_eq!(refiner.points().len(), vertices, "a decoder finds every patch");
            let Streams { connectivity, geometry } = streams;
            CodedLevel {
                connectivity: connectivity.finish(),
                geometry: geometry.finish(),
                counts: refiner.counts(),
            }
        };
        (self.levels().into_iter().enumerate().map(code_level).collect(), refiner)
    }
}

impl Refiner {
    /// In the encoder, after the last level: the order in which the decoder hands on the `finest` mesh.
    pub fn order(&self, finest: &CornerTable) -> Order {
        let mut corner_of = vec![NONE; finest.vertex_count];
        (0..).zip(&finest.vertices).for_each(|(corner, &vertex)| corner_of[vertex as usize] = corner);
        let (mut walk, mut corners) = (Spiral::new(finest), Vec::with_capacity(finest.triangle_count()));
        for start in (0..self.table().vertices.len() as u32).step_by(3) {
            let vertex = self.fine.source(start);
            if !walk.has_met(vertex) {
                let is_same = |&corner: &u32| finest.vertex(next(corner)) == self.fine.source(start + 1);
                let start = corners_around(finest, corner_of[vertex as usize]).find(is_same);
                walk.component(start.expect("the last level is the finest mesh"), |corner, _| {
                    corners.push(corner)
                });
            }
        }
        Order { corners, vertices: walk.finish() }
    }
}
