//! The pipeline of the progressive codecs: a file of several layers, one for each level of detail.
//!
//! ```text
//! layer 0        the base mesh of each chunk, by a single-rate codec; previews; stitches
//! layer 1 ...    the vertices that a level inserts; previews
//! last layer     the last vertices; then all that follows the manifold in a single-rate file
//! ```

mod chunk;
mod encode;
mod lods;
mod preview;
#[cfg(test)]
mod tests;

pub(super) use chunk::{Climb, climbs};
pub(super) use encode::{CoarseSections, layers};
pub use lods::{DecodedLod, LodDecoder, decompress_lod};
pub(super) use preview::Tracks;

use crate::error::{Error, Result};
use crate::options::{Codec, ProgressiveOptions};
use crate::progressive::{Method, Model};

/// The most layers in a file.
const MAX_LAYERS: usize = 64;

/// The method of a codec, if it is a progressive one.
pub(super) fn method(codec: Codec) -> Option<Method> {
    [(Codec::Progressive, Method::Conquest), (Codec::Cpm, Method::Cpm)]
        .into_iter()
        .find_map(|(other, method)| (other == codec).then_some(method))
}

/// Refuses options that are out of their range.
pub(super) fn check(options: &ProgressiveOptions) -> Result<()> {
    let mut thresholds = [options.feature_volume, options.feature_distance].into_iter().flatten();
    match thresholds.find(|threshold| threshold.is_nan() || *threshold < 0.0) {
        Some(threshold) => {
            Err(Error::invalid(format!("a threshold of {threshold} for sharp features is not 0 or more")))
        }
        None => Ok(()),
    }
}

/// A model's id, as the method of the positions stream of a level above the base mesh.
fn model_id(model: Model) -> u8 {
    match model {
        Model::Plain => 16,
        Model::Learned => 17,
    }
}
