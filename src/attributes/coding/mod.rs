//! Adaptive models for bits, numbers and text, shared by every coder of this module.

mod mixer;
mod model;
mod residual;
mod text;

pub(super) use model::Model;
pub(super) use residual::{Residuals, bit_length, level};
pub(crate) use text::code_strings;

/// The base-2 logarithm of a positive number to within 0.09, the same on every machine. Encoders weigh
/// their choices with it.
pub(super) fn rough_log2(x: f64) -> f64 {
    x.to_bits() as f64 / (1u64 << 52) as f64 - 1023.0
}
