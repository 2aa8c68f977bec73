//! The triangles that may lie in a box or on a ray, and a tree of plain boxes.

use glam::DVec3;

use super::{Bvh, MAX_DEPTH};
use crate::mesh::Positions;

/// A box along the axes, with its faces.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extent {
    pub min: DVec3,
    pub max: DVec3,
}

impl Extent {
    pub const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

    #[inline]
    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, Self::with)
    }

    #[inline]
    pub fn with(self, point: DVec3) -> Self {
        Self { min: self.min.min(point), max: self.max.max(point) }
    }

    #[inline]
    pub fn grown(self, margin: f64) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    #[inline]
    pub fn touches(self, other: Self) -> bool {
        (self.min.cmple(other.max) & other.min.cmple(self.max)).all()
    }

    #[inline]
    pub fn holds(self, other: Self) -> bool {
        (self.min.cmple(other.min) & other.max.cmple(self.max)).all()
    }

    pub fn diagonal(self) -> f64 {
        self.min.distance(self.max)
    }
}

impl Bvh<'_> {
    /// The triangles of the leaves that can be reached through boxes that are `wanted`.
    #[inline]
    fn within(&self, wanted: impl Fn(Extent) -> bool) -> impl Iterator<Item = u32> {
        let (mut stack, mut height) = ([0u32; MAX_DEPTH + 1], self.nodes.len().min(1));
        let next_leaf = move || {
            while height > 0 {
                height -= 1;
                let at = stack[height];
                let node = &self.nodes[at as usize];
                if !wanted(Extent {
                    min: self.origin + node.min.as_dvec3(),
                    max: self.origin + node.max.as_dvec3(),
                }) {
                    continue;
                } else if node.count > 0 {
                    return Some(self.leaf(node));
                }
                (stack[height], stack[height + 1]) = (at + node.link, at + 1);
                height += 2;
            }
            None
        };
        std::iter::from_fn(next_leaf).flatten().copied()
    }

    /// The triangles whose boxes touch `region`.
    #[inline]
    pub fn touching(&self, region: Extent) -> impl Iterator<Item = u32> {
        let leaves = self.within(move |node| node.touches(region));
        leaves.filter(move |&triangle| Extent::of(self.corners(triangle)).touches(region))
    }

    /// For each triangle that a ray passes through, whether it comes from behind. No part of `direction`
    /// may be zero. Rounding decides for a ray through an edge, so callers ask several.
    pub fn passages(&self, start: DVec3, direction: DVec3) -> impl Iterator<Item = bool> {
        let inverse = direction.recip();
        let is_on_ray = move |node: Extent| {
            let (a, b) = ((node.min - start) * inverse, (node.max - start) * inverse);
            a.min(b).max_element().max(0.0) <= a.max(b).min_element() * (1.0 + 1e-12)
        };
        self.within(is_on_ray).filter_map(move |triangle| {
            let [a, b, c] = self.corners(triangle).map(|corner| corner - start);
            let turns = [a.cross(b), b.cross(c), c.cross(a)].map(|normal| normal.dot(direction) > 0.0);
            let is_behind = (b - a).cross(c - a).dot(a) > 0.0;
            (turns == [is_behind; 3]).then_some(is_behind)
        })
    }
}

/// Boxes, to be searched by place. Each is kept as a triangle without area along its diagonal.
pub(crate) struct BoxTree(Positions);

impl BoxTree {
    pub fn new(boxes: impl Iterator<Item = Extent>) -> Self {
        Self(
            boxes
                .flat_map(|extent| [extent.min.to_array(), extent.max.to_array()])
                .collect::<Vec<_>>()
                .into(),
        )
    }

    /// The tree, whose triangles are numbered like the boxes. Empty boxes are left out.
    pub fn build(&self) -> Bvh<'_> {
        let diagonals = (0..self.0.len() as u32).step_by(2).map(|min| [min, min + 1, min + 1]);
        Bvh::new(&self.0, diagonals.collect::<Vec<_>>())
    }
}
