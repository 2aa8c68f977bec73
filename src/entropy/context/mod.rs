//! Adaptive models for bits, numbers and text, on the range coder.

mod mixer;
mod model;
mod residual;
mod strings;
mod text;

pub(crate) use model::ContextModel;
pub(crate) use residual::{SizedNumbers, bit_length, level};
pub(crate) use strings::{decode_strings, encode_strings};
pub(crate) use text::code_strings;

/// How hard the adaptive coders work. Both directions must be given the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Effort {
    /// One predictor for each attribute and one context for each bit.
    Fast,
    /// Several predictors, blended by how well each did nearby.
    Balanced,
    /// The same, with several contexts mixed for each bit.
    Max,
}
