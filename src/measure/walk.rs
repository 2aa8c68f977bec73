//! Walks from triangle to triangle over a surface, as seen from one direction.

use glam::DVec3;

use crate::mesh::Positions;
use crate::topology::rings::Rings;
use crate::topology::{next, prev};

/// How many of the other triangles on an edge a step looks at.
const BRANCHES: usize = 4;

/// Axes at right angles: x and y span the picture, and z is the height above it.
#[derive(Clone, Copy)]
pub(crate) struct View {
    origin: DVec3,
    axes: [DVec3; 3],
}

impl View {
    /// Looks at `origin` from `up`, if that is a direction.
    #[inline(always)]
    pub fn new(origin: DVec3, up: DVec3) -> Option<Self> {
        let up = up.try_normalize()?;
        let (x, y) = up.any_orthonormal_pair();
        Some(Self { origin, axes: [x, y, up] })
    }

    #[inline(always)]
    pub fn up(&self) -> DVec3 {
        self.axes[2]
    }

    #[inline(always)]
    pub fn project(&self, point: DVec3) -> DVec3 {
        let offset = point - self.origin;
        DVec3::new(offset.dot(self.axes[0]), offset.dot(self.axes[1]), offset.dot(self.axes[2]))
    }

    pub fn unproject(&self, point: DVec3) -> DVec3 {
        self.origin + self.axes[0] * point.x + self.axes[1] * point.y + self.axes[2] * point.z
    }
}

/// Twice the area of a triangle in the picture; positive if `point` is left of the edge.
#[inline(always)]
pub(crate) fn side(from: DVec3, to: DVec3, point: DVec3) -> f64 {
    (to.x - from.x) * (point.y - from.y) - (to.y - from.y) * (point.x - from.x)
}

/// Whether `point` is left of the edge by more than rounding could explain.
#[inline(always)]
fn is_left(from: DVec3, to: DVec3, point: DVec3) -> bool {
    side(from, to, point) > 1e-10 * (from.distance_squared(to) + from.distance_squared(point))
}

/// A triangle of the surface in a view, counter-clockwise whatever its own winding.
#[derive(Clone, Copy)]
pub(crate) struct Facet {
    pub points: [DVec3; 3],
    pub corners: [u32; 3],
}

impl Facet {
    #[inline(always)]
    pub fn triangle(&self) -> u32 {
        self.corners[0] / 3
    }

    /// Whether the view sees the triangle's front.
    pub fn faces_up(&self) -> bool {
        self.corners[1] == next(self.corners[0])
    }

    /// The barycentric weights of a point of the picture, times twice the area.
    #[inline(always)]
    pub fn weights(&self, point: DVec3) -> DVec3 {
        let [a, b, c] = self.points;
        DVec3::new(side(b, c, point), side(c, a, point), side(a, b, point))
    }

    /// How far the triangle's plane lies above `point`.
    #[inline(always)]
    pub fn height_above(&self, point: DVec3) -> f64 {
        let ([a, b, c], weights) = (self.points, self.weights(point));
        weights.dot(DVec3::new(a.z, b.z, c.z)) / side(a, b, c) - point.z
    }
}

/// Triangles with their neighbours.
#[derive(Clone, Copy)]
pub(crate) struct Sheet<'a> {
    pub positions: &'a Positions,
    pub triangles: &'a [[u32; 3]],
    pub rings: &'a Rings,
}

impl Sheet<'_> {
    #[inline(always)]
    pub fn vertex(&self, corner: u32) -> u32 {
        self.triangles.as_flattened()[corner as usize]
    }

    #[inline(always)]
    pub fn point(&self, corner: u32) -> DVec3 {
        self.positions.get(self.vertex(corner) as usize).into()
    }

    /// One triangle, unless the view sees it edge on.
    #[inline(always)]
    pub fn facet(&self, view: &View, triangle: u32) -> Option<Facet> {
        let first = 3 * triangle;
        let project = |corner| view.project(self.point(corner));
        let (a, b, c) = (project(first), project(first + 1), project(first + 2));
        if is_left(a, b, c) {
            Some(Facet { points: [a, b, c], corners: [first, first + 1, first + 2] })
        } else {
            is_left(a, c, b).then_some(Facet { points: [a, c, b], corners: [first, first + 2, first + 1] })
        }
    }

    /// The triangle that continues the picture beyond the edge opposite corner `k` of `facet`, with its new
    /// corner first. There is none at a border, or where the surface folds back.
    #[inline(always)]
    pub fn step(&self, view: &View, facet: &Facet, k: usize) -> Option<Facet> {
        let (after, before) = ([1, 2, 0][k], [2, 0, 1][k]);
        let (from, to) = (facet.points[before], facet.points[after]);
        let mut best: Option<(u32, DVec3)> = None;
        let mut corner = facet.corners[k];
        for _ in 0..BRANCHES {
            corner = self.rings.across(corner);
            if corner == facet.corners[k] {
                break;
            }
            let tip = view.project(self.point(corner));
            if is_left(from, to, tip) && best.is_none_or(|(_, other)| tip.z.abs() < other.z.abs()) {
                best = Some((corner, tip));
            }
        }
        let (corner, tip) = best?;
        let (one, other) = (next(corner), prev(corner));
        let in_order = self.vertex(one) == self.vertex(facet.corners[before]);
        let corners = if in_order { [corner, one, other] } else { [corner, other, one] };
        Some(Facet { points: [tip, from, to], corners })
    }

    /// Moves `facet` towards a point of the picture, crossing only edges whose corner passes `may_cross`,
    /// and taking one from `steps` for each triangle. Says whether it arrived.
    #[inline(always)]
    pub fn walk(
        &self,
        view: &View,
        facet: &mut Facet,
        goal: DVec3,
        steps: &mut u32,
        may_cross: impl Fn(u32) -> bool,
    ) -> bool {
        while *steps > 0 {
            *steps -= 1;
            let weights = facet.weights(goal);
            // A goal on an edge must not bounce between its triangles.
            if weights.min_element() >= -1e-12 * weights.element_sum() {
                return true;
            }
            let k = weights.min_position();
            match self.step(view, facet, k) {
                Some(beyond) if may_cross(facet.corners[k]) => *facet = beyond,
                _ => break,
            }
        }
        false
    }
}
