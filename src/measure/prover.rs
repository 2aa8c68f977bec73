//! Branch and bound on pieces of one surface: each is proved to be within a limit of another surface, or
//! shows a point that is further away, or is cut in two.

use glam::DVec3;

use super::bvh::closest_on_triangle;
use super::cover::{Cover, Obstacle, higher};
use super::polygon::Polygon;
use super::surface::Surface;
use super::walk::View;

/// The most corners of a piece.
const CORNERS: usize = 8;
/// A walk that is longer gives way to a search in the tree.
const STEPS: u32 = 48;

/// What is to be proved.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    /// The distance that no point exceeds.
    pub limit: f64,
    /// How many times the distance of a known point the limit must be. Above 1, so that the cutting ends.
    pub margin: f64,
    /// The largest distance of a point so far.
    pub found: f64,
}

impl Claim {
    /// Whether a known point leaves too little room under the limit.
    pub fn is_broken(&self) -> bool {
        self.found * self.margin > self.limit
    }

    /// The claim over the pieces of both.
    pub fn join(self, other: Self) -> Self {
        Self { limit: self.limit.max(other.limit), found: self.found.max(other.found), ..self }
    }

    /// Raises the limit as far as the known points need.
    pub fn mend(&mut self) {
        self.limit = self.limit.max(self.found * self.margin);
    }
}

/// Works through pieces that follow each other closely, since each search starts where the last ended.
pub(super) struct Prover<'a> {
    target: &'a Surface<'a>,
    pub claim: Claim,
    /// The point at the distance `claim.found`.
    pub furthest: DVec3,
    /// The triangles and tree nodes looked at.
    pub work: u64,
    pub cover: Cover<'a>,
    /// A triangle of the target near the last piece, and a point of the target.
    pub hint: u32,
    anchor: DVec3,
}

/// A piece that is still to be proved, and how many cuts have made it.
pub(super) struct Piece(Polygon, u32);

impl Piece {
    pub fn new(triangle: [DVec3; 3]) -> Self {
        Self(Polygon::new(&triangle), 0)
    }
}

impl<'a> Prover<'a> {
    pub fn new(target: &'a Surface<'a>, claim: Claim) -> Self {
        let cover = Cover::new(target.len());
        let anchor = target.tree.corners(0)[0];
        Self { target, claim, furthest: anchor, work: 0, cover, hint: 0, anchor }
    }

    /// Tries to prove a piece without cutting it. A failure may break the claim.
    #[inline(always)]
    pub fn attempt<const N: usize>(&mut self, piece: &[DVec3; N]) -> Result<(), Obstacle> {
        self.work += 1;
        if self.is_near_anchor(piece) {
            return Ok(());
        }
        let centre = piece[0] + piece.iter().map(|&corner| corner - piece[0]).sum::<DVec3>() / N as f64;
        let view = View::new(centre, (piece[N / 3] - piece[0]).cross(piece[2 * N / 3] - piece[0]));
        let Some(view) = view else { return self.attempt_afresh(piece, centre, None, Obstacle::Lost) };
        let Err(obstacle) = self.cover_in(&view, piece) else { return Ok(()) };
        self.attempt_afresh(piece, centre, Some(view), obstacle)
    }

    /// Searches the tree for a better start, and tries every kind of proof from there.
    #[inline(never)]
    fn attempt_afresh<const N: usize>(
        &mut self,
        piece: &[DVec3; N],
        centre: DVec3,
        view: Option<View>,
        mut obstacle: Obstacle,
    ) -> Result<(), Obstacle> {
        self.probe(centre, 0.25);
        let nearest = self.hint;
        if let (Some(view), Obstacle::Lost) = (view, obstacle) {
            let Err(again) = self.cover_in(&view, piece) else { return Ok(()) };
            obstacle = again;
        }
        // The distance to one triangle is convex, so it is largest at a corner.
        let triangle @ [a, b, c] = self.target.tree.corners(nearest);
        let limit = self.claim.limit * self.claim.limit;
        let is_near =
            |&corner: &DVec3| closest_on_triangle(corner, triangle).distance_squared(corner) <= limit;
        if piece.iter().all(is_near) {
            return Ok(());
        }
        // A small piece may be tilted by noise, and then the target's own normal is the better direction.
        self.hint = nearest;
        let normal = (b - a).cross(c - a);
        let own = (piece[N / 3] - piece[0]).cross(piece[2 * N / 3] - piece[0]);
        if (matches!(obstacle, Obstacle::Lost) || own.length_squared() < normal.length_squared())
            && let Some(view) = View::new(centre, normal)
        {
            let Err(other) = self.cover_in(&view, piece) else { return Ok(()) };
            obstacle = if matches!(obstacle, Obstacle::Edge(..)) { obstacle } else { other };
        }
        if let Obstacle::Gap(point) = obstacle {
            self.probe(point, 1.0);
        }
        Err(obstacle)
    }

    /// Proves the last of `pieces`, or replaces it by its parts.
    pub fn refine(&mut self, pieces: &mut Vec<Piece>) {
        let Some(Piece(polygon, cuts)) = pieces.pop() else { return };
        let parts = match polygon.points().len() {
            0 => return,
            1..=CORNERS => {
                let result = match *polygon.points() {
                    [a, b, c] => self.attempt(&[a, b, c]),
                    _ => self.attempt(&polygon.padded::<CORNERS>()),
                };
                let Err(obstacle) = result else { return };
                let [from, to] = polygon.diameter();
                // The furthest point is often a corner, to which centres come near only slowly.
                [from, to].into_iter().for_each(|corner| self.probe(corner, 1.0));
                match obstacle {
                    // Every third cut is a halving, so that pieces are sure to shrink.
                    Obstacle::Edge(point, normal) if cuts % 3 != 2 && self.parts(&polygon, point, normal) => {
                        polygon.cut(point, normal)
                    }
                    _ => polygon.cut(from.midpoint(to), to - from),
                }
            }
            _ => polygon.parted(),
        };
        pieces.extend(parts.map(|part| Piece(part, cuts + 1)));
    }

    /// Whether a plane has a part of `polygon` on either side that is worth a cut.
    fn parts(&self, polygon: &Polygon, point: DVec3, normal: DVec3) -> bool {
        let least = 0.1 * (self.claim.margin - 1.0) * self.claim.limit * normal.length();
        let reaches = |sign: f64| polygon.points().iter().any(|&p| sign * (p - point).dot(normal) > least);
        reaches(1.0) && reaches(-1.0)
    }

    /// Measures the distance of a point, unless it is under `share` of what could raise `claim.found`
    /// to any effect.
    pub fn probe(&mut self, point: DVec3, share: f64) {
        let enough = share * self.claim.limit / self.claim.margin;
        let closest = self.target.search(point, self.hint, enough * enough, &mut self.work);
        (self.hint, self.anchor) = (closest.triangle, closest.point);
        let distance = closest.distance_squared.sqrt();
        if closest.distance_squared > enough * enough && distance > self.claim.found {
            (self.claim.found, self.furthest) = (distance, point);
        }
    }

    #[inline(always)]
    fn is_near_anchor(&self, piece: &[DVec3]) -> bool {
        let furthest =
            piece.iter().fold(0.0, |most, corner| higher(most, corner.distance_squared(self.anchor)));
        furthest <= self.claim.limit * self.claim.limit
    }

    #[inline(always)]
    fn cover_in<const N: usize>(&mut self, view: &View, piece: &[DVec3; N]) -> Result<(), Obstacle> {
        let sheet = self.target.sheet();
        let mut facet = sheet.facet(view, self.hint).ok_or(Obstacle::Lost)?;
        let mut steps = STEPS;
        let arrived = sheet.walk(view, &mut facet, DVec3::ZERO, &mut steps, |_| true);
        self.work += u64::from(STEPS - steps);
        if !arrived {
            return Err(Obstacle::Lost);
        }
        self.hint = facet.triangle();
        self.anchor = view.unproject(DVec3::Z * facet.height_above(DVec3::ZERO));
        if self.is_near_anchor(piece) {
            return Ok(());
        }
        self.cover.prove((&sheet, view), facet, piece, self.claim.limit, &mut self.work)
    }
}
