//! What the encoder and the decoder of scenes share. `format-spec/scene.md` has the format.
//!
//! A *cell* is a float that has been rounded to a whole number of steps, or a value that needs no rounding. A
//! *set* is the vertices of one or more primitives, with their *columns* (attributes and morph targets) and their
//! *lists* of indices. Sets with the same columns are joined into one coded mesh. Every other accessor is a
//! *sequence*, and is coded in its own order.

pub(super) mod plan;
pub(super) mod scale;
pub(super) mod sequences;
pub(super) mod strips;
pub(super) mod summary;
