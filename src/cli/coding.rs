//! The options of compression, which `compress` and `bench` share.

use clap::{Args, value_parser};
use meshz::{Codec, CompressOptions, Distance, Level, Precision};

use super::args::{distance, one_of};
use super::input::Input;
use super::lod::LevelArgs;

#[derive(Args)]
#[command(next_help_heading = "Compression")]
pub struct CodingArgs {
    /// Speed against size. Every level keeps the same data
    #[arg(long, value_parser = one_of(Level::ALL, Level::name), default_value = Level::default().name())]
    level: Level,

    /// The connectivity codec [default: that of the level]
    #[arg(long, value_parser = one_of(Codec::ALL, Codec::name))]
    codec: Option<Codec>,

    /// Round positions to a grid of 2^N - 1 steps along the longest side
    ///
    /// N runs from 1 to 30. Without --bits, --error or --lossless, meshz takes the fewest bits, 14 or
    /// more, that make a step at most 1/16 of the median edge.
    #[arg(long, value_name = "N", group = "precision", value_parser = value_parser!(u32).range(1..=30))]
    bits: Option<u32>,

    /// Move no vertex further than D: model units, or a share of the box diagonal such as 0.1%
    ///
    /// In model units the grid depends on D alone, so parts that are compressed apart meet without cracks.
    #[arg(long, value_name = "D", group = "precision", value_parser = distance, allow_negative_numbers = true)]
    error: Option<Distance>,

    /// Keep every number bit for bit, and refuse a file that holds something meshz cannot keep
    #[arg(long, group = "precision")]
    lossless: bool,

    /// Keep vertices, faces and the first corner of each face in their places
    #[arg(long)]
    keep_order: bool,

    /// Bits for each of the two octahedral coordinates of a normal
    #[arg(long, value_name = "N", conflicts_with = "lossless", value_parser = value_parser!(u32).range(2..=30))]
    #[arg(default_value_t = CompressOptions::default().normal_bits)]
    normal_bits: u32,

    /// Bits for each texture coordinate
    #[arg(long, value_name = "N", conflicts_with = "lossless", value_parser = value_parser!(u32).range(1..=30))]
    #[arg(default_value_t = CompressOptions::default().uv_bits)]
    uv_bits: u32,

    /// Round the float attribute NAME to N bits; NAME may end in *. May be given several times
    ///
    /// N runs from 2 to 30, and gives 2^N - 1 steps across the attribute's widest column. Other floats
    /// than positions, normals, tangents and texture coordinates are exact without this. The last NAME
    /// that fits counts; meshz inspect lists the names.
    #[arg(long, value_name = "NAME=N", conflicts_with = "lossless", value_parser = named_bits)]
    attribute_bits: Vec<(String, u32)>,

    /// About how many triangles go into each independently coded chunk; 0 for a single chunk
    ///
    /// By default a mesh of up to a million triangles stays whole, and a larger one is cut into chunks of
    /// 250000. Larger chunks give a slightly smaller file, and take more time and memory.
    #[arg(long, value_name = "N")]
    chunk_triangles: Option<usize>,

    #[command(flatten)]
    levels: LevelArgs,
}

fn named_bits(text: &str) -> Result<(String, u32), String> {
    let (name, bits) = text.rsplit_once('=').ok_or("write it as NAME=N, such as opacity=8")?;
    match bits.parse() {
        Ok(bits @ 2..=30) => Ok((name.into(), bits)),
        _ => Err("N is a number of bits from 2 to 30".into()),
    }
}

impl CodingArgs {
    /// Warns of each NAME of --attribute-bits that fits none of the `names` of float attributes.
    pub fn warn_of_idle_names(&self, names: &[&str], input: &Input) {
        for entry in &self.attribute_bits {
            let mut alone = CompressOptions::default();
            alone.attribute_bits.push(entry.clone());
            if !names.iter().any(|name| alone.bits_for(name).is_some()) {
                input.warn(format_args!(
                    "--attribute-bits {:?} names no float attribute; meshz inspect lists them",
                    entry.0
                ));
            }
        }
    }

    /// Refuses options that do not go together.
    pub fn check(&self) -> anyhow::Result<()> {
        self.levels.check(self.codec)
    }

    pub fn options(&self) -> CompressOptions {
        let mut options = CompressOptions::default();
        options.level = self.level;
        options.codec = self.codec;
        options.precision = match (self.bits, self.error) {
            (Some(bits), _) => Precision::Bits(bits),
            (_, Some(distance)) => Precision::Error(distance),
            _ if self.lossless => Precision::Lossless,
            _ => Precision::Auto,
        };
        options.keep_order = self.keep_order;
        options.normal_bits = self.normal_bits;
        options.uv_bits = self.uv_bits;
        options.attribute_bits.clone_from(&self.attribute_bits);
        options.chunk_triangles = self.chunk_triangles;
        options.progressive = self.levels.options();
        options
    }
}
