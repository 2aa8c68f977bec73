//! Fits the free vertices to the original by least squares.
//!
//! Quadrics know the original's planes but not where on them its triangles lie, so they leave the new
//! faces inside a convex surface. Here each new triangle measures the original's height above some of its
//! points. The vertices then move so that the triangles, rising linearly between their corners, follow
//! those heights.

use glam::DVec3;

use super::hole::{self, Spoke};
use super::patch::{Freedom, Patch};
use super::source::Original;
use crate::measure::walk::{Sheet, View};
use crate::quadric::{Plane, Quadric};
use crate::topology::stars::Stars;
use crate::{cpu, parallel};

/// Barycentric points and their weights: a rule that integrates polynomials of degree 4 exactly
/// (Dunavant, 1985), in an order that goes once around the triangle.
const SAMPLES: [([f64; 3], f64); 6] = {
    const A: f64 = 0.091_576_213_509_771;
    const B: f64 = 0.445_948_490_915_965;
    let (near_corner, near_edge) = (0.109_951_743_655_322, 0.223_381_589_678_011);
    let (rest_a, rest_b) = (1.0 - 2.0 * A, 1.0 - 2.0 * B);
    [
        ([rest_a, A, A], near_corner),
        ([B, B, rest_b], near_edge),
        ([A, rest_a, A], near_corner),
        ([rest_b, B, B], near_edge),
        ([A, A, rest_a], near_corner),
        ([B, rest_b, B], near_edge),
    ]
};
/// Rounds of Gauss and Seidel's iteration.
const SWEEPS: usize = 3;
/// The spring that keeps a vertex from sliding along the surface. See [`Quadric::minimum_near`].
const STIFFNESS: f64 = 0.008;

/// What one triangle has measured.
#[derive(Clone, Copy, Default)]
struct Reading {
    normal: DVec3,
    area: f64,
    /// For each corner, the mean over the triangle of the height times that corner's barycentric weight.
    moments: DVec3,
}

/// `patch` must be compact.
pub(super) fn fit(source: &Original, patch: &mut Patch) {
    const BATCH: usize = 1 << 12;
    let (sheet, count) = (source.sheet(), patch.triangles.len());
    // A walk across a new triangle meets about the root of the number of old ones in it.
    let steps = 64 + 16 * (sheet.triangles.len() / count.max(1)).isqrt() as u32;
    let readings = parallel::map((0..count).step_by(BATCH), |first| {
        let mut readings = Vec::with_capacity(BATCH);
        cpu::vectorized(
            #[inline(always)]
            || {
                for triangle in first..count.min(first + BATCH) {
                    readings.push(read(&sheet, patch, triangle, steps).unwrap_or_default());
                }
            },
        );
        readings
    });
    let reading = |corner: u32| &readings[corner as usize / 3 / BATCH][corner as usize / 3 % BATCH];

    let stars = Stars::new(&patch.triangles, patch.points.len());
    let free: Vec<u32> =
        (0..).zip(&patch.freedoms).filter(|pair| *pair.1 == Freedom::Free).map(|pair| pair.0).collect();
    let mut moves = vec![DVec3::ZERO; patch.points.len()];
    for &vertex in (0..SWEEPS).flat_map(|_| &free) {
        let mut wishes = Quadric::default();
        for &corner in stars.of(vertex) {
            let (&Reading { normal, area, moments }, [a, b]) =
                (reading(corner), Spoke::new(&patch.triangles, corner).rim);
            // Over a triangle a weight's square has the mean 1/6, and the product of two weights 1/12.
            let rise =
                6.0 * moments[corner as usize % 3] - 0.5 * normal.dot(moves[a as usize] + moves[b as usize]);
            wishes += Quadric::of_plane(Plane { normal: normal.into(), offset: -rise }, area);
        }
        moves[vertex as usize] = wishes.minimum_near(Default::default(), STIFFNESS).into();
    }

    let mut spokes = Vec::new();
    for &vertex in &free {
        spokes.clear();
        spokes.extend(stars.of(vertex).iter().map(|&corner| Spoke::new(&patch.triangles, corner)));
        let from = patch.points[vertex as usize];
        let to = patch.storable(from + moves[vertex as usize]);
        // A triangle without area has no side to keep, so it is given no area either.
        if hole::stay_upright(patch, &spokes, from, to, || DVec3::NAN) {
            patch.points[vertex as usize] = to;
        }
    }
}

/// A sample from which the original cannot be reached counts as lying on it.
#[inline(always)]
fn read(sheet: &Sheet, patch: &Patch, triangle: usize, mut steps: u32) -> Option<Reading> {
    let vertices = patch.triangles[triangle];
    let [a, b, c] = vertices.map(|vertex| patch.points[vertex as usize]);
    let cross = (b - a).cross(c - a);
    let view = View::new(a, cross)?;
    let (b, c) = (view.project(b), view.project(c));
    let reach = 0.25 * b.length_squared().max(c.length_squared());
    let homes = vertices.map(|vertex| patch.homes[vertex as usize] / 3);
    let mut starts = [homes[0], patch.origins[triangle], homes[1], homes[2]].into_iter();
    let mut facet = None;
    let mut moments = DVec3::ZERO;
    for (weights, share) in SAMPLES {
        let point = b * weights[1] + c * weights[2];
        loop {
            // A start beyond a crease leads nowhere, but the next may lie on the right side.
            facet =
                facet.or_else(|| starts.find_map(|start| sheet.facet(&view, start).filter(|f| f.faces_up())));
            let Some(at) = &mut facet else { break };
            if sheet.walk(&view, at, point, &mut steps, |_| true) {
                let height = at.height_above(point);
                if height * height < reach {
                    moments += DVec3::from(weights) * (share * height);
                }
                break;
            } else if starts.len() == 0 {
                break;
            }
            facet = None;
        }
    }
    Some(Reading { normal: view.up(), area: cross.dot(view.up()), moments })
}
