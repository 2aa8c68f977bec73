//! Everything of a mesh but its connectivity and its lattice points: attributes, the last bits of exact
//! positions, the order of the file, and text.
//!
//! The coders see a mesh in the order that the decoder has it, and know nothing of connectivity codecs.
//! Each is written once for both directions, over [`Coder`](crate::entropy::range::Coder).

mod coding;
mod copies;
mod exact;
mod layout;
mod numbers;
mod order;
mod plan;
mod split;
mod stream;
mod strings;
mod surface;
mod table;
#[cfg(test)]
mod tests;
mod values;

pub(crate) use copies::Copies;
pub(crate) use exact::ExactLattice;
pub(crate) use order::FileOrder;
pub(crate) use plan::Plan;
pub(crate) use split::{Welding, weld};
pub(crate) use stream::AttributeCoder;
pub(crate) use strings::{decode_strings, encode_strings};

/// How hard the coders of this module work. Both directions must be given the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Effort {
    /// One predictor for each attribute and one context for each bit.
    Fast,
    /// Several predictors, blended by how well each did nearby.
    Balanced,
    /// The same, with several contexts mixed for each bit.
    Max,
}
