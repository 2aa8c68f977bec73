//! What one direction of a measurement learns for the other.
//!
//! While a large triangle is covered with the small ones of the other surface, most of those turn out to
//! be near it as a whole. They need no proof of their own, and the rest at least know where to start.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use glam::{DVec3, Vec3A};

use super::walk::{Facet, side};

const PROVED: u32 = u32::MAX;

/// For each triangle: 0, or one more than a triangle of the other surface over it, or [`PROVED`]. The
/// highest stays, so the outcome does not depend on the order of the threads.
pub(super) struct Witnesses(Vec<AtomicU32>);

impl Witnesses {
    pub fn new(triangles: usize) -> Self {
        Self((0..triangles).map(|_| AtomicU32::new(0)).collect())
    }

    #[inline(always)]
    pub fn note(&self, triangle: u32, witness: u32, is_proved: bool) {
        self.0[triangle as usize].fetch_max(if is_proved { PROVED } else { witness + 1 }, Relaxed);
    }

    #[inline(always)]
    pub fn is_proved(&self, triangle: u32) -> bool {
        self.0[triangle as usize].load(Relaxed) == PROVED
    }

    /// For a triangle that is not proved.
    #[inline(always)]
    pub fn hint(&self, triangle: u32) -> Option<u32> {
        self.0[triangle as usize].load(Relaxed).checked_sub(1)
    }
}

/// All points within a limit of a triangle that lies flat in a view. Lengths are in units of the limit and
/// in single precision, so that the three corners of a facet are tested at once.
pub(super) struct Halo {
    scale: f64,
    /// For each edge: its start, its vector, and the inverse of its squared length.
    edges: [[f32; 5]; 3],
    /// What rounding and the triangle's tilt leave of the limit, squared; negative if nothing.
    reach: f32,
    /// More than rounding can do to the side that a point is on.
    doubt: f32,
}

impl Halo {
    #[inline(always)]
    pub fn new([a, b, c]: [DVec3; 3], limit: f64) -> Self {
        let scale = limit.recip();
        let (b, c) = if side(a, b, c) < 0.0 { (c, b) } else { (b, c) };
        let edge = |from: DVec3, to: DVec3| {
            let (from, along) = ((from * scale).as_vec3(), ((to - from) * scale).as_vec3());
            [from.x, from.y, along.x, along.y, (along.x * along.x + along.y * along.y + 1e-20).recip()]
        };
        let extent = ((a.abs() + b.abs() + c.abs()) * scale).as_vec3();
        let size = 1.0 + extent.x + extent.y;
        let reach = 1.0 - extent.z - 1e-5 * size;
        Self {
            scale,
            edges: [edge(a, b), edge(b, c), edge(c, a)],
            reach: reach * reach.abs(),
            doubt: 1e-5 * size * size,
        }
    }

    /// The distance to a triangle is convex, so it is enough that the corners are inside.
    #[inline(always)]
    pub fn holds(&self, facet: &Facet) -> bool {
        let [a, b, c] = &facet.points;
        let lanes = |a: f64, b: f64, c: f64| (DVec3::new(a, b, c) * self.scale).as_vec3a();
        let (x, y, z) = (lanes(a.x, b.x, c.x), lanes(a.y, b.y, c.y), lanes(a.z, b.z, c.z));
        let (mut to_outline, mut inwards) = (Vec3A::INFINITY, Vec3A::INFINITY);
        for &[start_x, start_y, along_x, along_y, over_length] in &self.edges {
            let (x, y) = (x - start_x, y - start_y);
            let share = ((x * along_x + y * along_y) * over_length).max(Vec3A::ZERO).min(Vec3A::ONE);
            let (off_x, off_y) = (x - share * along_x, y - share * along_y);
            to_outline = to_outline.min(off_x * off_x + off_y * off_y);
            inwards = inwards.min(y * along_x - x * along_y);
        }
        let aside = Vec3A::select(inwards.cmpgt(Vec3A::splat(self.doubt)), Vec3A::ZERO, to_outline);
        (aside + z * z).cmple(Vec3A::splat(self.reach)).all()
    }
}
