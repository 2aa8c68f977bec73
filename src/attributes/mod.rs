//! The attributes of a mesh and the columns of its elements.
//!
//! The coders see a mesh in the order that the decoder has it, and know nothing of connectivity codecs.

mod adaptive;
pub(crate) mod bulk;
mod octahedron;
mod rounding;

pub(crate) use adaptive::{AttributeCoder, Plan};
pub(crate) use rounding::Rounding;
