//! What the unit tests share.

pub(crate) mod attributes;
pub(crate) mod codecs;
pub(crate) mod shapes;
