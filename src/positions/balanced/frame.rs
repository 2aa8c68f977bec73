//! The prediction of a vertex from its stencil.
//!
//! The axis to which the gate's triangle is most nearly square is the *normal axis*. The other two are
//! predicted by a weighted sum of the stencil. A second weighted sum gives a point that the surface should
//! pass through, and once the two axes are known the third is predicted on the plane through that point.

use super::lanes::Ints;
use super::weights::{SPOKES, Weights};
use crate::arithmetic::Float4;
use crate::walk::Stencil;

/// All vectors are relative to the gate's start.
pub(super) struct Frame {
    pub origin: Ints,
    end: Ints,
    /// To the other six vertices of the stencil.
    pub spokes: [Float4; SPOKES],
    /// The two weighted sums.
    pub along: Float4,
    pub through: Float4,
    normal: Float4,
    /// All ones in the lane of the normal axis.
    is_normal: Ints,
}

impl Frame {
    #[inline(always)]
    pub fn new(stencil: &Stencil, points: &[Ints], weights: &Weights) -> Self {
        let origin = points[stencil.near[0] as usize];
        let mut spokes = [Float4::ZERO; SPOKES];
        for (spoke, &vertex) in spokes.iter_mut().zip(&stencil.near[1..]) {
            *spoke = points[vertex as usize].minus(origin).floats();
        }
        let normal = spokes[0].cross(spokes[1]);
        // The lowest two bits settle ties.
        let size = Ints::bits_of(normal).and(Ints::splat(0x7FFF_FFFC)).xor(Ints::new([0, 1, 2, 3]));
        let is_normal = size.exceeds(size.turned()).and(size.exceeds(size.turned_back()));
        let (along, through) = (weighted(&spokes, &weights[0]), weighted(&spokes, &weights[1]));
        Self {
            origin,
            end: points[stencil.near[1] as usize].minus(origin),
            spokes,
            along,
            through,
            normal,
            is_normal,
        }
    }

    /// The axes in the order in which they are coded, the normal one last.
    #[inline(always)]
    pub fn axes(&self) -> [usize; 3] {
        [[1, 2, 0], [2, 0, 1], [0, 1, 2], [0; 3]][self.is_normal.signs() >> 1 & 3]
    }

    /// The normal, scaled so that its part along the normal axis `axis` is 1.
    #[inline(always)]
    pub fn slope(&self, axis: usize) -> Float4 {
        let length = self.normal.to_array()[axis];
        if length == 0.0 { Float4::AXES[axis] } else { self.normal / length }
    }

    /// In the lane of the normal axis if `wanted` has ones there: the lattice height nearest to the plane,
    /// above the other two lanes of `offset`, and all ones if the plane is higher than that. The rest is 0.
    #[inline(always)]
    fn height(&self, offset: Ints, wanted: Ints) -> (Ints, Ints) {
        let terms = self.normal * (offset.floats() - self.through);
        // The normal is made of whole numbers, so this is its inverse unless it is zero.
        let inverse = self.normal / (self.normal * self.normal).at_least(Float4::ONE);
        let height =
            wanted.keep(self.through) - (terms.turned() + terms.turned_back()) * wanted.keep(inverse);
        let nearest = Ints::nearest(height);
        (nearest, Ints::where_greater(height, nearest.floats()))
    }

    /// Moves three lanes from the order of coding to their axes.
    #[inline(always)]
    fn by_axis(&self, lanes: Ints) -> Ints {
        let along = self.is_normal.turned_back().select(lanes.spread::<0>(), lanes.spread::<0x55>());
        self.is_normal.select(lanes.spread::<0xAA>(), along)
    }

    /// The codes of the two axes after the normal one and of that, and then the repeats: in the same order,
    /// a bit for each axis on which `point` is at the gate's start, and then one for each other axis on which
    /// it is at the gate's end. An axis that repeats has code 0.
    #[inline(always)]
    pub fn residuals<const HAS_REPEATS: bool>(&self, point: Ints) -> Ints {
        let offset = point.minus(self.origin);
        let (height, flip) = self.height(offset, self.is_normal);
        // The sign is flipped so that code 1 is always the second nearest height.
        let above = offset.minus(height).xor(flip).minus(flip);
        let mut codes = self.is_normal.select(above, offset.minus(Ints::nearest(self.along))).zigzag();
        let ([first, second, normal], mut repeats) = (self.axes(), 0);
        if HAS_REPEATS {
            let (at_start, at_end) = (offset.equals(Ints::splat(0)), offset.equals(self.end));
            codes = at_start.select(Ints::splat(0), at_end.select(Ints::splat(0), codes));
            let in_order = |lanes: Ints| ((lanes.signs() & 7) * 9) >> first & 7;
            repeats = in_order(at_start) | (in_order(at_end) & !in_order(at_start)) << 3;
        }
        let codes = codes.lanes();
        Ints::new([codes[first], codes[second], codes[normal], repeats as i32])
    }

    /// The inverse of [`Frame::residuals`].
    #[inline(always)]
    pub fn point<const HAS_REPEATS: bool>(&self, residuals: Ints) -> Ints {
        let (repeats, zero) = (residuals.spread::<0xFF>(), Ints::splat(0));
        let is_free = self.by_axis(repeats.and(Ints::new([9, 18, 36, 0])).equals(zero));
        let repeated = self.end.and(self.by_axis(repeats.and(Ints::new([8, 16, 32, 0])).exceeds(zero)));
        let errors = self.by_axis(residuals.unzigzag());
        let mut offset = Ints::nearest(self.along).plus(errors);
        let mut is_open = self.is_normal;
        if HAS_REPEATS {
            (offset, is_open) = (is_free.select(offset, repeated), is_open.and(is_free));
        }
        // The next vertices wait for this one, so all that can be is summed before the height is known.
        let (height, flip) = self.height(offset, is_open);
        let rest = self.origin.plus(is_open.select(zero, offset));
        rest.plus(height).minus(flip).plus(errors.and(is_open).xor(flip))
    }
}

#[inline(always)]
fn weighted(spokes: &[Float4; SPOKES], weights: &[Float4; SPOKES]) -> Float4 {
    let pair = |k: usize| spokes[k] * weights[k] + spokes[k + 1] * weights[k + 1];
    pair(0) + pair(2) + pair(4)
}
