//! What the unit tests share.

pub(crate) mod codecs;
pub(crate) mod shapes;
