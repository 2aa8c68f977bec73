//! The numbers by which a file names codecs, levels and models, and what each stands for.

use crate::entropy::context::Effort;
use crate::options::{Codec, Level};
use crate::progressive::{Method, Model};

/// A codec's id, in the header and as the method of its connectivity stream.
pub(crate) fn codec_id(codec: Codec) -> u8 {
    match codec {
        Codec::CutBorder => 1,
        Codec::Edgebreaker => 2,
        Codec::StripTree => 3,
        Codec::Valence => 4,
        Codec::Progressive => 5,
        Codec::Cpm => 6,
    }
}

/// A level's id, in the header and as the method of its positions stream.
pub(crate) fn level_id(level: Level) -> u8 {
    match level {
        Level::Fast => 1,
        Level::Balanced => 2,
        Level::Max => 3,
    }
}

pub(crate) fn codec_of(id: u8) -> Option<Codec> {
    Codec::ALL.iter().copied().find(|&codec| codec_id(codec) == id)
}

pub(crate) fn level_of(id: u8) -> Option<Level> {
    Level::ALL.iter().copied().find(|&level| level_id(level) == id)
}

/// The codec that a level uses unless it is told another.
pub(crate) fn default_codec(level: Level) -> Codec {
    match level {
        Level::Fast => Codec::CutBorder,
        Level::Balanced | Level::Max => Codec::Valence,
    }
}

/// How hard a level works on all that is not the manifold.
pub(crate) fn effort(level: Level) -> Effort {
    match level {
        Level::Fast => Effort::Fast,
        Level::Balanced => Effort::Balanced,
        Level::Max => Effort::Max,
    }
}

/// The place of `item` in a table that lists all of its type.
pub(crate) fn id_in<T: PartialEq>(table: &[T], item: T) -> u8 {
    table.iter().position(|other| *other == item).expect("the table lists every variant") as u8
}

/// The methods of the attributes stream and the polygons stream.
pub(crate) const ADAPTIVE: u8 = 0;
pub(crate) const BULK: u8 = 1;

/// The most layers in a file.
pub(crate) const MAX_LAYERS: usize = 64;

/// The method of a codec, if it is a progressive one.
pub(crate) fn progressive_method(codec: Codec) -> Option<Method> {
    [(Codec::Progressive, Method::Conquest), (Codec::Cpm, Method::Cpm)]
        .into_iter()
        .find_map(|(other, method)| (other == codec).then_some(method))
}

/// A model's id, as the method of the positions stream of a level above the base mesh.
pub(crate) fn model_id(model: Model) -> u8 {
    match model {
        Model::Plain => 16,
        Model::Learned => 17,
    }
}
