//! Levels of detail on the command line: how they are made, and reading only some of them.

use std::fs::File;
use std::io::{self, BufReader, Read};

use anyhow::{Context, Result, bail, ensure};
use meshz::{Codec, DecompressOptions, Info, Mesh, PartKind, ProgressiveOptions};

use super::input::Input;
use super::numbers::{counted, grouped};
use super::{progress, report};

#[derive(clap::Args)]
#[command(next_help_heading = "Levels of detail")]
pub struct LevelArgs {
    /// With --codec progressive or cpm: keep at least N vertices in the coarsest level
    #[arg(long, value_name = "N")]
    base_vertices: Option<usize>,

    /// With --codec progressive: remove vertices on sharp features last, by volume; try 0.25
    ///
    /// A vertex stays if the cube root of the volume between it and the triangles that would replace it
    /// is above T times the mean side of the hole. On a border, the square root of the area counts too.
    /// T is raised whenever few vertices are left to remove.
    #[arg(long, value_name = "T", value_parser = threshold, allow_negative_numbers = true)]
    feature_volume: Option<f64>,

    /// With --codec progressive: remove vertices on sharp features last, by distance; try 0.25
    ///
    /// A vertex stays if it lies further from the plane of its neighbours, or from the border that would
    /// replace it, than T times the mean side of the hole.
    #[arg(long, value_name = "T", value_parser = threshold, allow_negative_numbers = true)]
    feature_distance: Option<f64>,

    /// With --codec progressive: keep a vertex if a triangle would turn over without it, as cpm always does
    #[arg(long)]
    avoid_flips: bool,
}

fn threshold(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && *value >= 0.0)
        .ok_or("expected a number, 0 or more")
}

impl LevelArgs {
    /// Refuses an option that `codec` would ignore.
    pub fn check(&self, codec: Option<Codec>) -> Result<()> {
        let is_conquest = codec == Some(Codec::Progressive);
        let has_levels = is_conquest || codec == Some(Codec::Cpm);
        for (is_given, name, applies, codecs) in [
            (self.base_vertices.is_some(), "--base-vertices", has_levels, "progressive or cpm"),
            (self.avoid_flips, "--avoid-flips", has_levels, "progressive or cpm"),
            (self.feature_volume.is_some(), "--feature-volume", is_conquest, "progressive"),
            (self.feature_distance.is_some(), "--feature-distance", is_conquest, "progressive"),
        ] {
            ensure!(!is_given || applies, "{name} needs --codec {codecs}");
        }
        Ok(())
    }

    pub fn options(&self) -> ProgressiveOptions {
        let mut options = ProgressiveOptions::default();
        options.base_vertices = self.base_vertices.unwrap_or(0);
        options.feature_volume = self.feature_volume;
        options.feature_distance = self.feature_distance;
        options.avoid_flips = self.avoid_flips;
        options
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Levels of detail")]
pub struct ReadLessArgs {
    /// Give level of detail N, where 0 is the coarsest, and read no further than its end
    ///
    /// `meshz inspect` lists the levels. Only a progressive file has more than one.
    #[arg(long, value_name = "N")]
    lod: Option<usize>,

    /// If the input ends early, give the finest level that it holds whole, and say which
    #[arg(long)]
    partial: bool,
}

impl ReadLessArgs {
    pub fn is_given(&self) -> bool {
        self.lod.is_some() || self.partial
    }

    /// The level that the options ask for, and how many bytes were read.
    pub fn decode(&self, input: &Input, options: &DecompressOptions, quiet: bool) -> Result<(Mesh, u64)> {
        let (info, bytes) = self.read(input)?;
        let (last, length) = (info.lods.len() - 1, bytes.len() as u64);
        let mut lod = self.lod.unwrap_or(last);
        if self.partial && lod <= last {
            let Some(whole) = info.lods[..=lod].iter().rposition(|level| level.end_byte <= length) else {
                bail!(
                    "{input}: byte {length}: the file is cut short (truncated) before its first level of detail ends, at byte {}",
                    info.lods[0].end_byte
                );
            };
            lod = whole;
        }
        let decode = || meshz::decompress_lod(&bytes, lod, options);
        let mesh = progress::spin(&format!("decoding {input}"), decode)
            .map_err(|error| input.blame_decoding(error))?;
        if self.partial {
            let triangles = counted(info.lods[lod].triangles, "triangle", "triangles");
            let level = format!("level of detail {lod} of 0 to {last}, with {triangles}");
            if lod < self.lod.unwrap_or(last) {
                let (length, total) = (grouped(length), grouped(info.bytes.total));
                input.warn(format_args!("only {length} of {total} bytes are there, which hold {level}"));
            } else if !quiet {
                report::message(format_args!("{input}: {level}"));
            }
        }
        Ok((mesh, length))
    }

    /// Reads no more than the level needs, so that a slow pipe is not waited for.
    fn read(&self, input: &Input) -> Result<(Info, Vec<u8>)> {
        input.check()?;
        let mut source: Box<dyn Read> = match input.is_stdin() {
            true => Box::new(io::stdin().lock()),
            false => Box::new(BufReader::new(File::open(input.name()).with_context(|| input.to_string())?)),
        };
        let mut start = Vec::new();
        source.by_ref().take(16).read_to_end(&mut start).with_context(|| input.to_string())?;
        let is_bundle = meshz::is_bundle(&start);
        source = Box::new(io::Cursor::new(start).chain(source));
        if is_bundle {
            let info = meshz::inspect_bundle(&mut source).map_err(|error| input.blame(error))?;
            let Some(mesh) = info.parts.first().filter(|part| !info.is_scene && part.kind == PartKind::Mesh)
            else {
                bail!(
                    "{input}: it does not begin with one mesh, so it has no levels of detail to choose from"
                );
            };
            source = Box::new(source.take(mesh.bytes));
        }
        let mut recorder = Recorder { source, bytes: Vec::new() };
        let info = meshz::inspect(&mut recorder).map_err(|error| input.blame(error))?;
        let Recorder { source, mut bytes } = recorder;
        // The last level is read past its end, to find bytes that should not be there.
        let coarse = self.lod.and_then(|lod| info.lods[..info.lods.len() - 1].get(lod));
        let missing = coarse.map_or(u64::MAX, |level| level.end_byte - info.bytes.header);
        source.take(missing).read_to_end(&mut bytes).with_context(|| input.to_string())?;
        Ok((info, bytes))
    }
}

/// Keeps a copy of what is read through it.
struct Recorder<R> {
    source: R,
    bytes: Vec<u8>,
}

impl<R: Read> Read for Recorder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.bytes.extend_from_slice(&buffer[..count]);
        Ok(count)
    }
}
