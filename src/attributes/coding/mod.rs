//! Adaptive models for bits, numbers and text, shared by every coder of this module.

mod mixer;
mod model;
mod residual;
mod text;

pub(super) use model::Model;
pub(super) use residual::{Residuals, bit_length, level};
pub(crate) use text::code_strings;
