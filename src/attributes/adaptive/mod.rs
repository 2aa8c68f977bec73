//! The adaptive method: it walks the mesh anew for each attribute, and learns as it goes.
//!
//! It makes the smallest files and keeps floats exactly at the least cost. Each coder is written once for both
//! directions, over [`Coder`](crate::entropy::range::Coder).

mod layout;
mod plan;
mod stream;
mod table;
#[cfg(test)]
mod tests;
mod values;

pub(crate) use plan::Plan;
pub(crate) use stream::AttributeCoder;
