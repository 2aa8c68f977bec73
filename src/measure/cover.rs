//! Proves that every point of a convex piece is near a surface, by covering it with the surface's triangles.
//!
//! Seen from one direction, the triangle under the piece's centre is joined by each neighbour whose shared
//! edge meets the piece. If no such edge lacks a neighbour beyond it, the triangles cover the piece, and
//! the largest gap along the direction bounds the distance. The piece is first shrunk a little, at the cost
//! of a part of the limit, so that a border or crease along its outline does not stop the proof.
//!
//! ```text
//!      \ | / \ | / \ |
//!     --+-+---+-+---+--     the surface
//!      /|/#####\|\ /|\
//!     --+#######+-+-+--     # the piece
//! ```

use std::collections::VecDeque;

use glam::DVec3;

use super::polygon::Polygon;
use super::walk::{Facet, Sheet, View, side};
use super::witness::{Halo, Witnesses};

/// Why a piece could not be covered.
#[derive(Clone, Copy)]
pub(super) enum Obstacle {
    /// The surface ends or folds back at an edge. This is a plane through it, as a point and a normal.
    Edge(DVec3, DVec3),
    /// At this point of the piece the gap is too wide.
    Gap(DVec3),
    /// The surface was not found under the piece, or only far from it.
    Lost,
}

/// A convex polygon in a view whose origin is its centre.
struct Outline<const N: usize> {
    points: [DVec3; N],
    /// For each side, the a, b and c that make `a x + b y >= c` hold on the whole polygon.
    sides: [[f64; 3]; N],
    /// The largest height of a corner, up or down.
    tilt: f64,
}

impl<const N: usize> Outline<N> {
    #[inline(always)]
    fn new(points: [DVec3; N]) -> Self {
        let inwards = side(points[0], points[N / 3], points[2 * N / 3]).signum();
        let mut sides = [[0.0; 3]; N];
        let mut tilt = 0.0;
        for k in 0..N {
            let along = (points[(k + 1) % N] - points[k]) * inwards;
            // Taking the least over all corners keeps this true for a side too short to have a direction.
            let least =
                points.iter().fold(f64::INFINITY, |least, p| lower(least, along.x * p.y - along.y * p.x));
            sides[k] = [-along.y, along.x, least];
            tilt = higher(tilt, points[k].z.abs());
        }
        Self { points, sides, tilt }
    }

    /// A bit for each side that has `point` outside.
    #[inline(always)]
    fn outside(&self, point: DVec3) -> u32 {
        let beyond = |k: usize| self.sides[k][0] * point.x + self.sides[k][1] * point.y < self.sides[k][2];
        (0..N).fold(0, |bits, k| bits | u32::from(beyond(k)) << k)
    }

    /// Whether the polygon reaches the right of the line through an edge.
    #[inline(always)]
    fn reaches_beyond(&self, from: DVec3, to: DVec3) -> bool {
        self.points.iter().fold(false, |beyond, &point| beyond | (side(from, to, point) <= 0.0))
    }

    /// A point of the polygon over `facet` that is further than `gap` from it.
    #[inline(always)]
    fn too_far_from(&self, facet: &Facet, gap: f64) -> Option<DVec3> {
        let [a, b, c] = facet.points;
        if higher(higher(a.z.abs(), b.z.abs()), c.z.abs()) + self.tilt <= gap {
            return None;
        }
        let normal = (b - a).cross(c - a);
        let is_far = |point: &DVec3| (*point - a).dot(normal).abs() > gap * normal.z;
        if !self.points.iter().fold(false, |far, point| far | is_far(point)) {
            return None;
        }
        let mut shared = Polygon::new(&self.points);
        for (from, to) in [(a, b), (b, c), (c, a)] {
            shared.clip(|point| side(from, to, point));
        }
        shared.points().iter().copied().find(is_far)
    }
}

// Unlike `f64::min` and `f64::max`, each of these is one instruction.
#[inline(always)]
fn lower(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
pub(super) fn higher(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The buffers of the proof.
pub(super) struct Cover<'a> {
    /// Where to note the triangles that a piece meets, and the piece's own number.
    pub witness: Option<(&'a Witnesses, u32)>,
    /// A bit for each triangle of the surface; set for those in `met`.
    seen: Vec<u64>,
    met: Vec<u32>,
    pending: VecDeque<Facet>,
}

impl Cover<'_> {
    pub fn new(triangles: usize) -> Self {
        Self {
            witness: None,
            seen: vec![0; triangles.div_ceil(64)],
            met: Vec::new(),
            pending: VecDeque::new(),
        }
    }

    /// Proves that `piece` is within `limit` of the surface. The view's origin is the piece's centre, and
    /// `start` lies under it. The triangles that this takes are added to `work`.
    #[inline(always)]
    pub fn prove<const N: usize>(
        &mut self,
        (sheet, view): (&Sheet, &View),
        start: Facet,
        piece: &[DVec3; N],
        limit: f64,
        work: &mut u64,
    ) -> Result<(), Obstacle> {
        let centre_gap = start.height_above(DVec3::ZERO).abs();
        if centre_gap > limit {
            return Err(Obstacle::Lost);
        }
        let mut points = *piece;
        let (mut radius, mut rise) = (0.0, 0.0);
        for point in &mut points {
            *point = view.project(*point);
            (radius, rise) = (higher(radius, point.length_squared()), higher(rise, point.z.abs()));
        }
        let halo = self.witness.map(|_| Halo::new([points[0], points[N / 3], points[2 * N / 3]], limit));
        // Shrinking moves a point by at most `shift`, of which a part goes along the gap.
        let shift = lower(0.4 * limit * limit, 0.5 * (limit * limit - centre_gap * centre_gap)).sqrt();
        let shrink = lower(1.0, shift / radius.sqrt());
        let gap = (limit * limit - shift * shift).sqrt() - shrink * rise;
        points.iter_mut().for_each(|point| *point *= 1.0 - shrink);

        let result = self.flood((sheet, view), start, &Outline::new(points), halo.as_ref(), gap);
        *work += self.met.len() as u64;
        self.met.drain(..).for_each(|triangle| self.seen[triangle as usize / 64] = 0);
        self.pending.clear();
        result
    }

    /// Notes a triangle, and says whether it is new.
    #[inline(always)]
    fn meet(&mut self, triangle: u32) -> bool {
        let (word, bit) = (&mut self.seen[triangle as usize / 64], 1 << (triangle % 64));
        let is_new = *word & bit == 0;
        if is_new {
            *word |= bit;
            self.met.push(triangle);
        }
        is_new
    }

    #[inline(always)]
    fn flood<const N: usize>(
        &mut self,
        (sheet, view): (&Sheet, &View),
        mut facet: Facet,
        outline: &Outline<N>,
        halo: Option<&Halo>,
        gap: f64,
    ) -> Result<(), Obstacle> {
        self.meet(facet.triangle());
        // Every later facet is entered through the edge opposite its first corner.
        let mut is_first = true;
        loop {
            if let (Some((witnesses, piece)), Some(halo)) = (self.witness, halo) {
                witnesses.note(facet.triangle(), piece, halo.holds(&facet));
            }
            if let Some(point) = outline.too_far_from(&facet, gap) {
                return Err(Obstacle::Gap(view.unproject(point)));
            }
            let [a, b, c] = facet.points;
            let outside = [outline.outside(a), outline.outside(b), outline.outside(c)];
            let meets = |i: usize, j: usize| {
                (outside[i] & outside[j] == 0) & outline.reaches_beyond(facet.points[i], facet.points[j])
            };
            let mut edges = u32::from(meets(2, 0)) << 1 | u32::from(meets(0, 1)) << 2;
            if std::mem::take(&mut is_first) {
                edges |= u32::from(meets(1, 2));
            }
            while edges != 0 {
                let k = edges.trailing_zeros() as usize;
                edges &= edges - 1;
                let Some(beyond) = sheet.step(view, &facet, k) else {
                    let [from, to] = [1, 2].map(|turn| view.unproject(facet.points[(k + turn) % 3]));
                    return Err(Obstacle::Edge(from, (to - from).cross(view.up())));
                };
                if self.meet(beyond.triangle()) {
                    sheet.rings.prefetch(beyond.corners[0]);
                    self.pending.push_back(beyond);
                }
            }
            let Some(following) = self.pending.pop_front() else { return Ok(()) };
            facet = following;
        }
    }
}
