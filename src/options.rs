//! What a caller chooses when compressing and decompressing.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::error::{Error, ErrorKind, Result};

/// A preset that trades speed for size. Every level keeps the same data.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Level {
    /// For loading at close to disk speed.
    Fast,
    /// For the web and for archives: much smaller files that still decode quickly.
    #[default]
    Balanced,
    /// For the smallest file, at a thirtieth of the speed.
    Max,
}

impl Level {
    /// Every level, fastest first.
    pub const ALL: &[Self] = &[Self::Fast, Self::Balanced, Self::Max];

    /// The level's name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fast => "fast",
            Self::Balanced => "balanced",
            Self::Max => "max",
        }
    }
}

/// An algorithm that codes which vertices form faces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Codec {
    /// The Cut-Border Machine of Gumhold and Straßer.
    CutBorder,
    /// Edgebreaker, of Rossignac.
    Edgebreaker,
    /// The trees of zig-zag strips of Ivrissimtzis, Rössl and Seidel.
    StripTree,
    /// The valence-driven coding of Touma and Gotsman.
    Valence,
    /// Levels of detail by the valence-driven conquest of Alliez and Desbrun.
    Progressive,
    /// Levels of detail by the batched vertex splits of Pajarola and Rossignac.
    Cpm,
}

impl Codec {
    /// Every codec.
    pub const ALL: &[Self] =
        &[Self::CutBorder, Self::Edgebreaker, Self::StripTree, Self::Valence, Self::Progressive, Self::Cpm];

    /// The codec's name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::CutBorder => "cut-border",
            Self::Edgebreaker => "edgebreaker",
            Self::StripTree => "strip-tree",
            Self::Valence => "valence",
            Self::Progressive => "progressive",
            Self::Cpm => "cpm",
        }
    }
}

/// A length, in the units of the model or relative to its size.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Distance {
    /// In model units.
    Units(f64),
    /// As a share of the diagonal of the bounding box: 0.01 is one percent.
    Share(f64),
}

impl Distance {
    /// The length in model units, for a model whose bounding box has this diagonal.
    pub fn in_units(self, diagonal: f64) -> f64 {
        match self {
            Self::Units(length) => length,
            Self::Share(share) => share * diagonal,
        }
    }
}

/// How exactly positions are kept.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Precision {
    /// The fewest bits, 14 or more, that make the step at most 1/16 of the median edge.
    #[default]
    Auto,
    /// A cubic grid whose step is the longest side of the bounding box over 2^N - 1, for N from 1 to 30.
    Bits(u32),
    /// No vertex moves further than this. The grid depends on the distance alone, so parts that are
    /// compressed apart still meet.
    Error(Distance),
    /// Every number of every attribute comes back bit for bit.
    Lossless,
}

/// How [`Codec::Progressive`] and [`Codec::Cpm`] make their levels of detail. The finest level is the same
/// mesh whatever is chosen here.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ProgressiveOptions {
    /// The coarsest level keeps at least this many vertices. With 0 it is as small as the codec can make it.
    pub base_vertices: usize,
    /// For [`Codec::Progressive`]: put off removing a vertex if the cube root of the volume that it spans
    /// with its patch is above this share of the patch's mean side. It is raised whenever coarsening stalls.
    pub feature_volume: Option<f64>,
    /// For [`Codec::Progressive`]: the same for the vertex's distance from its patch.
    pub feature_distance: Option<f64>,
    /// For [`Codec::Progressive`]: keep a vertex if a triangle would turn over without it. [`Codec::Cpm`]
    /// always does.
    pub avoid_flips: bool,
}

/// The choices of compression. Start from the default and set what differs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CompressOptions {
    /// Speed against size.
    pub level: Level,
    /// The connectivity codec, if not that of the level.
    pub codec: Option<Codec>,
    /// How exactly positions are kept.
    pub precision: Precision,
    /// Keep vertices, faces and the first corner of each face in their places.
    pub keep_order: bool,
    /// Bits for each octahedral coordinate of a normal, unless compression is lossless.
    pub normal_bits: u32,
    /// Bits for each texture coordinate, unless compression is lossless.
    pub uv_bits: u32,
    /// Names of float attributes and the bits, from 2 to 30, to round them to unless compression is lossless:
    /// 2^N - 1 steps across their widest column. A name that ends in `*` stands for all that begin so, and
    /// the last that fits counts. For normals, tangents and texture coordinates it replaces their usual bits.
    pub attribute_bits: Vec<(String, u32)>,
    /// Fill in [`Compressed::vertex_map`](crate::Compressed::vertex_map).
    pub vertex_map: bool,
    /// About how many triangles go into one independently coded chunk; 0 for a single chunk. By default a
    /// mesh of up to a million triangles stays whole, and a larger one is cut into chunks of 250,000.
    pub chunk_triangles: Option<usize>,
    /// The levels of detail of a progressive codec. Other codecs ignore it.
    pub progressive: ProgressiveOptions,
    /// Counts the work as it is done.
    pub progress: Option<Progress>,
}

impl Default for CompressOptions {
    fn default() -> Self {
        Self {
            level: Level::default(),
            codec: None,
            precision: Precision::default(),
            keep_order: false,
            normal_bits: 10,
            uv_bits: 12,
            attribute_bits: Vec::new(),
            vertex_map: false,
            chunk_triangles: None,
            progressive: ProgressiveOptions::default(),
            progress: None,
        }
    }
}

impl CompressOptions {
    /// What [`attribute_bits`](Self::attribute_bits) says of the attribute of this name.
    pub fn bits_for(&self, name: &str) -> Option<u32> {
        let fits = |pattern: &str| {
            pattern.strip_suffix('*').map_or(pattern == name, |start| name.starts_with(start))
        };
        self.attribute_bits.iter().rfind(|(pattern, _)| fits(pattern)).map(|&(_, bits)| bits)
    }
}

/// The choices of decompression. Start from the default and set what differs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DecompressOptions {
    /// The most bytes that the decoded mesh may take, or with [`Pieces`](crate::Pieces) one piece. A file that
    /// announces more is refused before anything is allocated. Decoding needs working memory on top.
    pub memory_limit: u64,
    /// Says that a progressive file of release 1.0 comes from a build with fused multiply-add, as on ARM, which
    /// rounded differently. Without it, that rounding is tried only where the specified one fails. No other
    /// file is affected.
    pub fused: bool,
    /// Counts the work as it is done.
    pub progress: Option<Progress>,
}

impl Default for DecompressOptions {
    fn default() -> Self {
        Self { memory_limit: 4 << 30, fused: false, progress: None }
    }
}

/// A counter of work that another thread can watch. Clones share one count.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<[AtomicU64; 3]>);

impl Progress {
    /// The work done so far and the work known so far, in one arbitrary unit.
    pub fn get(&self) -> (u64, u64) {
        (self.0[0].load(Relaxed), self.0[1].load(Relaxed))
    }

    /// Makes the work fail with [`ErrorKind::Cancelled`] once the chunks that are under way are done.
    pub fn cancel(&self) {
        self.0[2].store(1, Relaxed);
    }

    /// Fails if there is a counter, and its work is cancelled.
    pub(crate) fn proceed(progress: &Option<Self>) -> Result<()> {
        match progress {
            Some(progress) if progress.0[2].load(Relaxed) != 0 => {
                Err(Error::new(ErrorKind::Cancelled, "the work was cancelled"))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn expect(&self, work: usize) {
        self.0[1].fetch_add(work as u64, Relaxed);
    }

    pub(crate) fn advance(&self, work: usize) {
        self.0[0].fetch_add(work as u64, Relaxed);
    }
}
