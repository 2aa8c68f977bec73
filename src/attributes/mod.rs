//! The attributes of a mesh and the columns of its elements.
//!
//! The coders see a mesh in the order that the decoder has it, and know nothing of connectivity codecs.
//! Each is written once for both directions, over [`Coder`](crate::entropy::range::Coder).

mod layout;
mod plan;
mod rounding;
mod stream;
mod table;
#[cfg(test)]
mod tests;
mod values;

pub(crate) use plan::Plan;
pub(crate) use rounding::Rounding;
pub(crate) use stream::AttributeCoder;
