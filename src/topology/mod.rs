//! How faces join: adjacency, and the surgery that makes any mesh a manifold.

pub(crate) mod corner_table;
pub(crate) mod edges;
pub(crate) mod fans;
pub(crate) mod holes;
pub(crate) mod rings;
pub(crate) mod stars;
pub(crate) mod surgery;
pub(crate) mod triangulate;

pub(crate) use corner_table::{CornerTable, next, prev};
