//! The mesh as it shrinks.

use std::collections::HashSet;
use std::sync::Arc;

use glam::DVec3;

use super::estimator::Costs;
use super::features::Features;
use super::source::Original;
use crate::mesh::NONE;
use crate::simplify::Shortfall;
use crate::topology::rings::is_degenerate;

/// How a vertex may go. See [`Features`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Freedom {
    Pinned,
    Line,
    Free,
}

/// All that collapses change.
#[derive(Clone)]
pub(super) struct State {
    pub patch: Patch,
    pub costs: Costs,
}

/// The triangle that a collapse has removed.
pub(super) const REMOVED: [u32; 3] = [NONE; 3];

#[derive(Clone)]
pub(super) struct Patch {
    pub points: Vec<DVec3>,
    pub freedoms: Vec<Freedom>,
    /// For each vertex on one feature line, its two neighbours there; for others [`NONE`].
    lines: Vec<[u32; 2]>,
    causes: Vec<Shortfall>,
    /// For each vertex, a corner that it had in the original's triangles.
    pub homes: Vec<u32>,
    /// The feature edges that `lines` lacks because both ends are pinned, as the homes of those ends.
    pinned_edges: HashSet<[u32; 2]>,

    pub triangles: Vec<[u32; 3]>,
    /// For each triangle, its number in the original.
    pub origins: Vec<u32>,
    /// For each corner its firm and its loose wedge, or nothing if vertices tell all.
    pub wedges: Vec<[u32; 2]>,

    /// The corners of the original that face a feature edge, in rising order.
    pub feature_corners: Arc<[u32]>,
    /// Whether the triangles around each free vertex agree in their winding.
    pub has_oriented_fans: bool,
    is_single: bool,
}

impl Patch {
    pub fn new(source: &Original, features: &Features, wedges: Vec<[u32; 2]>) -> Self {
        let sheet = source.sheet();
        let count = sheet.positions.len();
        let live = |&triangle: &[u32; 3]| if is_degenerate(triangle) { REMOVED } else { triangle };
        let mut patch = Self {
            points: sheet.positions.iter().map(DVec3::from).collect(),
            freedoms: vec![Freedom::Free; count],
            lines: vec![[NONE; 2]; count],
            causes: vec![Shortfall::Topology; count],
            homes: vec![NONE; count],
            pinned_edges: HashSet::new(),
            triangles: sheet.triangles.iter().map(live).collect(),
            origins: (0..sheet.triangles.len() as u32).collect(),
            wedges,
            feature_corners: features.corners.as_slice().into(),
            has_oriented_fans: features.keeps_winding,
            is_single: source.is_single(),
        };
        for (corner, &vertex) in
            (0..).zip(patch.triangles.as_flattened()).filter(|&(_, &vertex)| vertex != NONE)
        {
            patch.homes[vertex as usize] = corner;
        }
        for (&vertex, held) in &features.held {
            patch.freedoms[vertex as usize] =
                if held.line.is_some() { Freedom::Line } else { Freedom::Pinned };
            patch.lines[vertex as usize] = held.line.unwrap_or([NONE; 2]);
            patch.causes[vertex as usize] = held.cause;
        }
        features.edges.iter().for_each(|&[a, b]| patch.note_feature(a, b));
        patch
    }

    /// The nearest point that the output can hold.
    #[inline(always)]
    pub fn storable(&self, point: DVec3) -> DVec3 {
        if self.is_single { point.as_vec3().as_dvec3() } else { point }
    }

    /// If `vertex` lies on one feature line and `neighbour` is next to it there, its other neighbour.
    #[inline(always)]
    pub fn beyond(&self, vertex: u32, neighbour: u32) -> Option<u32> {
        let [a, b] = self.lines[vertex as usize];
        (a == neighbour).then_some(b).or((b == neighbour).then_some(a))
    }

    pub fn is_feature(&self, a: u32, b: u32) -> bool {
        self.beyond(a, b).or(self.beyond(b, a)).is_some() || self.pinned_edges.contains(&self.key(a, b))
    }

    fn note_feature(&mut self, a: u32, b: u32) {
        if self.beyond(a, b).or(self.beyond(b, a)).is_none() {
            self.pinned_edges.insert(self.key(a, b));
        }
    }

    fn key(&self, a: u32, b: u32) -> [u32; 2] {
        let (a, b) = (self.homes[a as usize], self.homes[b as usize]);
        [a.min(b), a.max(b)]
    }

    /// Takes a vertex out of its feature line.
    pub fn bypass(&mut self, removed: u32) {
        let [a, b] = self.lines[removed as usize];
        for (vertex, other) in [(a, b), (b, a)] {
            self.lines[vertex as usize]
                .iter_mut()
                .filter(|end| **end == removed)
                .for_each(|end| *end = other);
        }
        self.note_feature(a, b);
    }

    /// Drops removed triangles and the vertices that none uses. Returns the vertices that are left, and
    /// the new number of each old one.
    pub fn compact(&mut self) -> (Vec<u32>, Vec<u32>) {
        fn gather<T: Copy>(list: &mut Vec<T>, places: &[u32]) {
            *list = places.iter().map(|&place| list[place as usize]).collect();
        }
        let live = (0..).zip(&self.triangles).filter(|(_, triangle)| triangle[0] != NONE);
        let live: Vec<u32> = live.map(|(triangle, _)| triangle).collect();
        gather(&mut self.triangles, &live);
        gather(&mut self.origins, &live);
        if !self.wedges.is_empty() {
            self.wedges = live.iter().flat_map(|&at| self.wedges.as_chunks::<3>().0[at as usize]).collect();
        }

        let (mut left, mut numbers) = (Vec::new(), vec![NONE; self.points.len()]);
        for vertex in self.triangles.as_flattened_mut() {
            if numbers[*vertex as usize] == NONE {
                numbers[*vertex as usize] = left.len() as u32;
                left.push(*vertex);
            }
            *vertex = numbers[*vertex as usize];
        }
        gather(&mut self.points, &left);
        gather(&mut self.freedoms, &left);
        gather(&mut self.lines, &left);
        gather(&mut self.causes, &left);
        gather(&mut self.homes, &left);
        let ends = self.lines.as_flattened_mut().iter_mut();
        ends.filter(|end| **end != NONE).for_each(|end| *end = numbers[*end as usize]);
        (left, numbers)
    }

    /// What holds most of the vertices of a compact patch.
    pub fn obstacle(&self) -> Shortfall {
        let count = |cause: Shortfall| self.causes.iter().filter(|&&other| other == cause).count();
        let special = [Shortfall::Seams, Shortfall::NonManifold, Shortfall::LockedBorder];
        let commonest = special.into_iter().max_by_key(|&cause| count(cause));
        commonest.filter(|&cause| 4 * count(cause) >= self.causes.len()).unwrap_or(Shortfall::Topology)
    }
}
