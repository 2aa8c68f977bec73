//! Which items share a value, and in what order the values are coded.

mod rows;
mod seams;
mod sites;

pub(super) use rows::code_rows;
pub(super) use seams::code_seams;
pub(super) use sites::{SiteParents, Sites};
