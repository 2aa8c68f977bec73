//! How faces join: adjacency, and the surgery that makes any mesh a manifold.

pub(crate) mod adjacency;
pub(crate) mod buckets;
pub(crate) mod cache_order;
pub(crate) mod census;
pub(crate) mod copies;
pub(crate) mod corner_table;
pub(crate) mod edges;
pub(crate) mod fans;
pub(crate) mod flips;
pub(crate) mod holes;
pub(crate) mod links;
pub(crate) mod matchmaker;
pub(crate) mod proper;
pub(crate) mod rings;
pub(crate) mod stars;
pub(crate) mod surgery;
#[allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "decides no coded bit")]
pub(crate) mod triangulate;
pub(crate) mod union_find;
pub(crate) mod weld;

pub(crate) use corner_table::{CornerTable, next, prev};
