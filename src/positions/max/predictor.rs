//! Turns what is known around a vertex into the queries of its three passes.

use super::aligned::{self, Regularities};
use super::histogram::{Histogram, View};
use super::linear::Linear;
use super::site::{Site, Vector};
use super::stencil::{A, B, BORDER, C, Connectivity, STRAY, WideStencil};
use crate::cpu::vectorized;
use crate::entropy::learned::fixed::{log2, scale};
use crate::entropy::learned::lanes::{lanes, scaled, squashed};
use crate::entropy::learned::{Anchor, Query};
use crate::error::{Malformed, require};
use crate::positions::{MAX_COORDINATE, Point};
use crate::twins::{Fit, Twins};

/// The inputs for a mesh of free form.
pub(super) const FREE_INPUTS: usize = 64;
/// The inputs for a mesh that is aligned with the axes.
pub(super) const ALIGNED_INPUTS: usize = FREE_INPUTS + aligned::INPUTS;
/// How many contexts [`Sink::is_copy`] has.
pub(super) const COPY_CONTEXTS: usize = 4;
/// How much the spread of each of the first lanes counts, in sixteenths.
const SPREAD_WEIGHTS: [i64; 7] = [4, 4, 2, 1, 1, 2, 2];
const OUTSIDE: &str = "a position is outside the lattice";

/// Takes the predictor's questions: an encoder, a decoder or the trainer.
pub(super) trait Sink<const INPUTS: usize> {
    fn value(&mut self, pass: usize, query: &Query<INPUTS>, habit: Option<&View>, value: i64) -> i64;
    /// Whether a vertex is exactly where its twin puts it.
    fn is_copy(&mut self, context: usize, is_copy: bool) -> bool;
}

/// What a vertex tells its later neighbours.
#[derive(Clone, Copy)]
struct Trace {
    /// For each pass, the usual length of a miss around here, in sixteenths of a step.
    spread: [i32; 3],
    log_size: i16,
    /// How far it is from where its twin put it, in sixteenths of a step.
    twin_miss: [i8; 3],
}

pub(super) struct Predictor<'a, const INPUTS: usize> {
    connectivity: &'a Connectivity<'a>,
    twins: &'a Twins,
    pub points: Vec<Point>,
    traces: Vec<Trace>,
    histograms: [Option<Histogram>; 3],
    /// For a mesh of free form: one for each pass in each of the stencil's contexts.
    linear: Vec<[Linear; 3]>,
    regularities: Option<Regularities>,
    /// For each pass, 64 times the recent logarithm of spread over size.
    roughness: [i32; 3],
    /// The recent size of twins' misses, in units of 1/256 step.
    twin_error: i32,
    /// How often twins have missed of late, in units of 2^-12.
    twin_miss_rate: u32,
}

#[inline(always)]
fn put<const N: usize>(inputs: &mut [i16], first: usize, values: [i32; N]) {
    inputs[first..first + N].copy_from_slice(&lanes::<i16, N>(|k| values[k].clamp(-2047, 2047) as i16));
}

/// How many of the anchor's units `place` is above it, as an input.
#[inline(always)]
fn distance(anchor: Anchor, place: i64) -> i32 {
    squashed([scale(place - anchor.centre, -anchor.log_unit).clamp(-8192, 8192) as i32])[0]
}

impl<'a, const INPUTS: usize> Predictor<'a, INPUTS> {
    const IS_ALIGNED: bool = INPUTS == ALIGNED_INPUTS;

    /// `strengths` are those of the histograms.
    pub fn new(connectivity: &'a Connectivity<'a>, twins: &'a Twins, strengths: [u32; 3]) -> Self {
        let count = connectivity.vertex_count();
        Self {
            connectivity,
            twins,
            points: vec![[0; 3]; count],
            traces: vec![Trace { spread: [1024; 3], log_size: 7 * 256, twin_miss: [0; 3] }; count],
            histograms: strengths.map(Histogram::new),
            linear: vec![Default::default(); if Self::IS_ALIGNED { 0 } else { WideStencil::CONTEXTS }],
            regularities: Self::IS_ALIGNED.then(|| Regularities::new(count)),
            roughness: [0; 3],
            twin_error: 0,
            twin_miss_rate: 0,
        }
    }

    /// Codes the next vertex. A decoder passes any point as the `truth`.
    #[inline(never)]
    pub fn code(&mut self, sink: &mut dyn Sink<INPUTS>, vertex: u32, truth: Point) -> Result<(), Malformed> {
        let twin =
            self.twins.of(vertex as usize).map(|twin| (twin.predict(self.points[twin.source]), twin.fit()));
        if let Some((point, fit)) = twin {
            // While twins are nearly always exact, one bit saves the network's time.
            let context = (self.twin_miss_rate / 16 + 1).ilog2() as usize / 2;
            if fit == Fit::Exact || self.twin_miss_rate < 1024 && sink.is_copy(context, point == truth) {
                self.copy(vertex, point);
                self.twin_miss_rate -= self.twin_miss_rate / 16;
                return Ok(());
            }
        }
        vectorized(
            #[inline(always)]
            || self.code_passes(sink, vertex, truth),
        )?;
        if let Some((point, _)) = twin {
            self.twin_miss_rate -= self.twin_miss_rate / 16;
            self.twin_miss_rate += if point == self.points[vertex as usize] { 0 } else { 256 };
        }
        Ok(())
    }

    #[inline(always)]
    fn copy(&mut self, vertex: u32, point: Point) {
        let source = self.twins.of(vertex as usize).map_or(0, |twin| twin.source);
        self.points[vertex as usize] = point;
        self.traces[vertex as usize] = Trace { twin_miss: [0; 3], ..self.traces[source] };
        if let Some(regularities) = self.regularities.as_mut().filter(|_| Self::IS_ALIGNED) {
            regularities.add(vertex, &self.connectivity.gate_ends(vertex), &self.points, None);
        }
    }

    #[inline(always)]
    fn code_passes(
        &mut self,
        sink: &mut dyn Sink<INPUTS>,
        vertex: u32,
        truth: Point,
    ) -> Result<(), Malformed> {
        let twin = self
            .twins
            .of(vertex as usize)
            .map(|twin| (twin.predict_finely(self.points[twin.source]), twin.fit()));
        let stencil = self.connectivity.stencil(vertex, Self::IS_ALIGNED);
        let near = |lane: usize| &self.traces[stencil.vertex(lane) as usize];
        let site =
            Site::new(&stencil, &self.points, near(A).log_size.into(), !Self::IS_ALIGNED && twin.is_none());
        let frame = &site.frame;
        let (mut spread, mut twin_drift) = ([0; 3], [0; 3]);
        for (lane, weight) in SPREAD_WEIGHTS.into_iter().enumerate() {
            spread = lanes(|pass| spread[pass] + weight * i64::from(near(lane).spread[pass]));
        }
        if twin.is_some() {
            for lane in [A, B, C, BORDER, BORDER + 1] {
                twin_drift =
                    lanes(|pass| twin_drift[pass] + i32::from(near(lane).twin_miss[frame.axes[pass]]));
            }
        }
        let log_spread: [i32; 3] = lanes(|pass| log2(spread[pass] as u64 + 48) - 8 * 256);
        let twin_offset =
            twin.map(|(fine, _)| frame.ordered(lanes(|k| fine[k] - 16 * i64::from(site.origin[k]))));
        let mut regularities = self.regularities.as_mut().filter(|_| Self::IS_ALIGNED);
        let mut proposals = regularities.as_ref().map(|known| known.propose(&site, &self.points));

        let mut query = Query::<INPUTS>::default();
        put(&mut query.inputs, 0, self.connectivity.inputs(vertex, &stencil));
        let flag = |holds: bool| 256 * i32::from(holds);
        let common = [
            256,
            flag(!stencil.has(B)) + flag(!stencil.has(C)),
            flag(stencil.has(STRAY)),
            site.log_gate - site.log_size,
            (site.log_size - 7 * 256) / 4,
            twin.map_or(0, |(_, fit)| 256 * fit as i32),
            twin.map_or(0, |_| log2(self.twin_error as u64 + 8) / 2 - 1024),
        ];
        put(&mut query.inputs, 16, common);

        let (truth, base) = (site.offset(truth), frame.parts(site.across));
        let corner: [i32; 2] = lanes(|pass| site.to_local(i64::from(frame.signs[pass]) * base[pass]));
        let mut trace = Trace { spread: [0; 3], log_size: site.log_size as i16, twin_miss: [0; 3] };
        let mut values: Vector = [0; 3];
        // For the passes that are done: how far they led from the parallelogram, and from the first anchor.
        let (mut moves, mut surprises) = ([0; 3], [0; 3]);
        put(&mut query.inputs, 32, site.shape(0, corner[0]));
        put(&mut query.inputs, 40, site.shape(1, corner[1]));
        for pass in 0..3 {
            let (sign, axis) = (i64::from(frame.signs[pass]), frame.axes[pass]);
            let mut terms = site.defects[pass];
            (terms[A], terms[B], terms[C]) =
                (if pass == 1 { moves[0] } else { 0 }, terms[B] >> 2, terms[C] >> 2);
            let linear =
                self.linear.get_mut(stencil.context).filter(|_| !Self::IS_ALIGNED).map(|all| &mut all[pass]);
            let step = linear.as_ref().map_or(0, |linear| linear.predict(&terms));
            let parallelogram = sign * (frame.implied(pass, values) + base[pass]);
            let log_unit = log_spread[pass] + frame.log_gains[pass];
            let anchor = Anchor { centre: parallelogram + site.to_fine(step), log_unit };
            query.anchors[0] = Some(anchor);
            query.anchors[1] = Some(Anchor { log_unit: log_unit + 256, ..anchor });
            query.anchors[2] =
                twin_offset.map(|offset| Anchor { centre: 16 * sign * offset[pass], log_unit: -256 });

            let relative = |pass: usize| log_spread[pass] - site.log_size;
            let scales = [
                8 * frame.signs[pass] * twin_drift[pass],
                relative(pass) / 2 + 256,
                relative(if pass == 2 { 0 } else { 2 }) / 2 + 256,
                (log_unit.min(6 * 256) - 512) / 2,
                self.roughness[pass] / 64 - relative(pass),
                surprises[0],
                surprises[1],
                surprises[0].abs() + surprises[1].abs(),
                query.anchors[2].map_or(0, |twin| distance(anchor, twin.centre)),
            ];
            put(&mut query.inputs, 23, scales);
            let own = lanes::<_, 16>(|lane| if lane == B { step } else { terms[lane] });
            put(&mut query.inputs, 48, squashed(scaled(own, 256 * (7 - site.shift) - log_unit)));
            if let (Some(known), Some(proposals)) = (&regularities, &proposals) {
                let more = known.extend(&mut query, (&site, proposals), &self.points, pass, values);
                for (k, inputs) in more.into_iter().enumerate() {
                    put(&mut query.inputs, FREE_INPUTS + 16 * k, inputs);
                }
            }

            let histogram = self.histograms[axis].as_ref().filter(|_| pass > 0 || !frame.is_sheared());
            let habit = histogram.map(|histogram| histogram.seen_from(site.origin[axis].into(), sign));
            let value = sink.value(pass, &query, habit.as_ref(), sign * frame.value(pass, truth));
            require(value.abs() <= 1 << 31, OUTSIDE)?;
            values[pass] = sign * value;

            moves[pass] = site.to_local(256 * value - parallelogram);
            surprises[pass] = distance(anchor, 256 * value);
            if pass < 2 {
                put(&mut query.inputs, 32 + 8 * pass, site.shape(pass, corner[pass] + moves[pass]));
            }
            if let Some(linear) = linear {
                let unit = scale(1 << 16, (log_unit + 256 * (site.shift - 16)).min(14 * 256));
                linear.learn(&terms, moves[pass], unit as u64 + u64::from(moves[pass].abs_diff(step)));
            }
            if let (Some(known), Some(proposals)) = (&mut regularities, &mut proposals) {
                known.observe(&query, proposals, pass, value);
            }
            let miss = scale((256 * value - anchor.centre).abs(), -frame.log_gains[pass] - 4 * 256);
            // Without a triangle behind the gate, the miss says nothing about the surface.
            let guess = scale(1 << 20, site.log_size - 18 * 256);
            let usual = if stencil.has(C) { (miss + spread[pass] / 16) / 2 } else { guess };
            trace.spread[pass] = usual.min(1 << 30) as i32;
            self.roughness[pass] += relative(pass) - self.roughness[pass] / 64;
            if let Some(offset) = twin_offset {
                let miss = (16 * values[pass] - offset[pass]).clamp(-127, 127) as i32;
                trace.twin_miss[axis] = miss as i8;
                self.twin_error += miss.abs() - (self.twin_error + 15) / 16;
            }
        }

        let mut point = site.origin;
        for (axis, offset) in frame.axes.into_iter().zip(frame.offset(values)) {
            let coordinate = i64::from(point[axis]) + offset;
            require((0..=MAX_COORDINATE.into()).contains(&coordinate), OUTSIDE)?;
            point[axis] = coordinate as i32;
        }
        (self.points[vertex as usize], self.traces[vertex as usize]) = (point, trace);
        if let Some(known) = regularities {
            known.add(vertex, &stencil.neighbours(), &self.points, proposals.as_ref());
        }
        for (axis, histogram) in self.histograms.iter_mut().enumerate() {
            if let Some(histogram) = histogram
                && twin.is_none()
                && self.connectivity.is_fresh(vertex, axis, &self.points)
            {
                histogram.add(point[axis]);
            }
        }
        Ok(())
    }
}
