//! Coders for positions on an integer lattice, one for each level.

pub(crate) mod balanced;
pub(crate) mod cloud;
pub(crate) mod collisions;
pub(crate) mod exact;
pub(crate) mod exceptions;
pub(crate) mod fast;
pub(crate) mod grid;
pub(crate) mod max;
pub(crate) mod octree;
pub(crate) mod quantize;
#[cfg(feature = "train")]
pub(crate) mod training;

use crate::point::{MAX_COORDINATE, Point};
