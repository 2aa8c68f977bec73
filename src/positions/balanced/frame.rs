//! The prediction of a vertex from its stencil.
//!
//! The axis to which the gate's triangle is most nearly square is the *normal axis*. The other two are
//! predicted by a weighted sum of the stencil. A second weighted sum gives a point that the surface should
//! pass through, and once the two axes are known the third is predicted on the plane through that point.

use glam::Vec4;

use super::lanes::{Ints, turned, turned_back};
use super::weights::{SPOKES, Weights};
use crate::connectivity::valence::Stencil;
use crate::entropy::{unzigzag, zigzag};

/// The residuals of the two axes after the normal axis, and of that axis, as unsigned numbers.
pub(super) type Codes = [u32; 3];

/// All vectors are relative to the gate's start.
pub(super) struct Frame {
    pub origin: Ints,
    /// To the other six vertices of the stencil.
    pub spokes: [Vec4; SPOKES],
    /// The two weighted sums.
    pub along: Vec4,
    pub through: Vec4,
    normal: Vec4,
    /// All ones in the lane of the normal axis.
    pub is_normal: Ints,
}

impl Frame {
    #[inline(always)]
    pub fn new(stencil: &Stencil, points: &[Ints], weights: &Weights) -> Self {
        let origin = points[stencil.near[0] as usize];
        let mut spokes = [Vec4::ZERO; SPOKES];
        for (spoke, &vertex) in spokes.iter_mut().zip(&stencil.near[1..]) {
            *spoke = points[vertex as usize].minus(origin).floats();
        }
        let normal = turned(spokes[0] * turned(spokes[1]) - turned(spokes[0]) * spokes[1]);
        // The lowest two bits settle ties.
        let size = Ints::bits_of(normal).and(Ints::splat(0x7FFF_FFFC)).xor(Ints::new([0, 1, 2, 3]));
        let is_normal = size.exceeds(size.turned()).and(size.exceeds(size.turned_back()));
        let (along, through) = (weighted(&spokes, &weights[0]), weighted(&spokes, &weights[1]));
        Self { origin, spokes, along, through, normal, is_normal }
    }

    /// The axes in the order in which they are coded, the normal one last.
    #[inline(always)]
    pub fn axes(&self) -> [usize; 3] {
        let lanes = self.is_normal.lanes();
        [[1, 2, 0], [2, 0, 1], [0, 1, 2], [0; 3]][(lanes[1] & 1 | lanes[2] & 2) as usize]
    }

    /// The normal, scaled so that its part along the normal axis `axis` is 1.
    #[inline(always)]
    pub fn slope(&self, axis: usize) -> Vec4 {
        let length = self.normal.to_array()[axis];
        if length == 0.0 { Vec4::AXES[axis] } else { self.normal / length }
    }

    /// In the lane of the normal axis, how far the plane falls along `offset` in the other two.
    #[inline(always)]
    fn fall(&self, offset: Vec4) -> Vec4 {
        let terms = self.normal * offset;
        // The normal is made of whole numbers, so this is its inverse unless it is zero.
        (turned(terms) + turned_back(terms)) * (self.normal / (self.normal * self.normal).max(Vec4::ONE))
    }

    /// In the lane of the normal axis: the lattice height nearest to the plane through `through`, above the
    /// other two lanes of `offset`, and all ones if the plane is higher than that.
    #[inline(always)]
    pub fn height(&self, offset: Ints, through: Vec4) -> (Ints, Ints) {
        let height = through - self.fall(offset.floats() - through);
        let nearest = Ints::nearest(height);
        (nearest, Ints::where_greater(height, nearest.floats()))
    }

    #[inline(always)]
    pub fn codes(&self, point: Ints) -> Codes {
        let offset = point.minus(self.origin);
        let (height, flip) = self.height(offset, self.through);
        // The sign is flipped so that code 1 is always the second nearest height.
        let above = offset.minus(height).xor(flip).minus(flip);
        let residuals = self.is_normal.select(above, offset.minus(Ints::nearest(self.along))).lanes();
        let [first, second, normal] = self.axes();
        [zigzag(residuals[first]), zigzag(residuals[second]), zigzag(residuals[normal])]
    }

    /// The inverse of [`Frame::codes`].
    #[inline(always)]
    pub fn point(&self, [first, second, above]: Codes) -> Ints {
        let splat = |code| Ints::splat(unzigzag(code));
        let offset =
            Ints::nearest(self.along).plus(self.is_normal.turned_back().select(splat(first), splat(second)));
        let (height, flip) = self.height(offset, self.through);
        let height = height.minus(flip).plus(splat(above).xor(flip));
        self.origin.plus(self.is_normal.select(height, offset))
    }
}

#[inline(always)]
fn weighted(spokes: &[Vec4; SPOKES], weights: &[Vec4; SPOKES]) -> Vec4 {
    let pair = |k: usize| spokes[k] * weights[k] + spokes[k + 1] * weights[k + 1];
    pair(0) + pair(2) + pair(4)
}
