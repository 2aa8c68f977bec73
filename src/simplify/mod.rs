//! Fewer triangles for nearly the same surface.

pub(crate) mod planes;
pub(crate) mod quadric;
