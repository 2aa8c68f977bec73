//! The retriangulation table. Each vertex is tagged to gain or to lose valence, and a patch is filled
//! so that the vertices tagged minus are the tips of ears. The tags of the gate's ends pick the row.
//!
//! ```text
//!             4+
//!           /    \          Degree 6 behind a gate from 0 to 1 whose right end is minus.
//!      5-  /      \  3-     Around the inner triangle lie three ears, so in a regular mesh
//!       \ /        \ /      every vertex tagged minus is left with valence 3, for the
//!        0----------2+      cleaning conquest to remove.
//!          \      /
//!             1-
//! ```

use super::super::patch::Tiling;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tag {
    /// Not yet reached by the conquest.
    Free,
    Minus,
    Plus,
    /// Reached as the tip of a null patch. It counts as plus.
    Passed,
}

/// The tags of a gate, which goes from its left end, place 0 of the ring, to its right end, place 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Gate {
    RightMinus,
    LeftMinus,
    BothPlus,
}

impl Gate {
    #[inline(always)]
    pub fn new(left: Tag, right: Tag) -> Self {
        match (left, right) {
            (_, Tag::Minus) => Self::RightMinus,
            (Tag::Minus, _) => Self::LeftMinus,
            _ => Self::BothPlus,
        }
    }

    /// The tags of the ring from place 2 on.
    #[inline(always)]
    pub fn tags(self, degree: usize) -> &'static [Tag] {
        use Tag::{Minus, Plus};
        match (self, degree) {
            (Self::RightMinus, _) | (Self::LeftMinus, 3 | 5) => &[Plus, Minus, Plus, Minus],
            _ => &[Minus, Plus, Minus, Plus],
        }
    }

    pub fn tiling(self, degree: usize) -> &'static Tiling {
        match (self, degree) {
            (_, 3) => &[[0, 1, 2]],
            (Self::RightMinus, 4) => &[[0, 1, 2], [0, 2, 3]],
            (_, 4) => &[[0, 1, 3], [1, 2, 3]],
            (Self::RightMinus, 5) => &[[0, 1, 2], [0, 2, 4], [2, 3, 4]],
            (Self::LeftMinus, 5) => &[[0, 1, 4], [1, 2, 4], [2, 3, 4]],
            (Self::BothPlus, 5) => &[[0, 1, 3], [1, 2, 3], [0, 3, 4]],
            (Self::RightMinus, _) => &[[0, 1, 2], [0, 2, 4], [2, 3, 4], [0, 4, 5]],
            _ => &[[0, 1, 5], [1, 3, 5], [3, 4, 5], [1, 2, 3]],
        }
    }
}
