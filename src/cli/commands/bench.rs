//! `meshz bench`: the size of a mesh's `.meshz`, and the time that the library takes each way.

use std::hint::black_box;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use meshz::{Codec, CompressOptions, Mesh, Scene};
use serde_json::{Value, json};

use crate::cli::args::Settings;
use crate::cli::coding::CodingArgs;
use crate::cli::input::Input;
use crate::cli::numbers::{grouped, rounded};
use crate::cli::{Outcome, report};

const LEAST_RUNS: usize = 5;
/// Five runs on a tiny mesh are over before caches and clocks settle, so runs go on for this long.
const LEAST_TIME: Duration = Duration::from_millis(10);

const EXAMPLES: &str = "\
Examples:
  meshz bench scan.ply --bits 14 --threads 1
  meshz bench scan.ply --all-codecs";

/// Measure the size and speed of compression on a mesh or a scene
///
/// Each time is the best of five or more runs in memory, and is what a caller of the library waits for.
/// Encoding goes from a mesh of floats to the finished .meshz, adjacency and quantization included.
/// Decoding goes from those bytes to a mesh of floats and indices, checksums and allocation included.
/// The time for buffers goes on to triangles with one index a vertex, as a GPU takes them. For a scene,
/// encoding starts from the bytes of a GLB, and both other times end at those of a GLB. Nothing is written.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A mesh, a glTF scene or a .meshz file, or - for standard input
    #[arg(value_name = "IN", value_hint = clap::ValueHint::FilePath)]
    input: Input,

    /// Measure every codec. The JSON is then a list
    #[arg(long, conflicts_with = "codec")]
    all_codecs: bool,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    coding: CodingArgs,
}

struct Measurement {
    codec: &'static str,
    level: &'static str,
    bytes: usize,
    vertices: usize,
    triangles: usize,
    max_error: f64,
    encode_seconds: f64,
    decode_seconds: f64,
    buffers_seconds: f64,
}

enum Subject {
    Mesh(Box<Mesh>),
    Glb(Vec<u8>),
}

impl Subject {
    fn load(input: &Input, settings: &Settings) -> Result<Self> {
        let bytes = input.bytes()?;
        let Some(scene) = input.scene(&bytes, None, settings)? else {
            let (mesh, warnings) = input.parse(&bytes, settings)?;
            input.warn_of_doubts(&warnings);
            return Ok(Self::Mesh(mesh.into()));
        };
        input.warn_of_doubts(scene.warnings());
        if bytes.starts_with(b"glTF") && scene.fetched_files().is_empty() {
            return Ok(Self::Glb(bytes.to_vec()));
        }
        scene.to_glb().map(Self::Glb).map_err(|error| input.blame(error))
    }
}

pub fn run(args: &Args, settings: &Settings) -> Result<Outcome> {
    args.coding.check()?;
    let subject = Subject::load(&args.input, settings)?;
    let mut options = args.coding.options();
    let codecs =
        if args.all_codecs { Codec::ALL.iter().copied().map(Some).collect() } else { vec![options.codec] };
    let (mut measurements, mut outcome) = (Vec::new(), Outcome::Done);
    for codec in codecs {
        options.codec = codec;
        let measurement = match &subject {
            Subject::Mesh(mesh) => measure(&args.input, mesh, &options, settings),
            Subject::Glb(glb) => measure_scene(&args.input, glb, &options, settings),
        };
        match (measurement, codec) {
            (Err(error), Some(codec)) if args.all_codecs => {
                report::error(&error.context(codec.name()));
                outcome = Outcome::Failed;
            }
            (result, _) => measurements.push(result?),
        }
    }
    match (args.json, args.all_codecs) {
        (true, true) => report::json(&measurements.iter().map(Measurement::json).collect())?,
        (true, false) => report::json(&measurements[0].json())?,
        (false, _) => {
            let heading = [
                "codec",
                "level",
                "bytes",
                "bits/vertex",
                "encode ms",
                "decode ms",
                "decode Mtri/s",
                "buffers ms",
            ];
            report::lines(
                [row(heading.map(String::from))].into_iter().chain(measurements.iter().map(Measurement::row)),
            )?;
        }
    }
    Ok(outcome)
}

fn measure(
    input: &Input,
    mesh: &Mesh,
    options: &CompressOptions,
    settings: &Settings,
) -> Result<Measurement> {
    let (compressed, encode_seconds) =
        best_time(|| meshz::compress(black_box(mesh), options)).map_err(|error| input.blame(error))?;
    let (bytes, options) = (&compressed.bytes[..], settings.decompress_options());
    let (decoded, decode_seconds) = best_time(|| meshz::decompress(black_box(bytes), &options))
        .map_err(|error| input.blame_decoding(error))?;
    let (_, buffers_seconds) = best_time(|| meshz::decompress_buffers(black_box(bytes), &options))
        .map_err(|error| input.blame_decoding(error))?;
    let counts = |mesh: &Mesh| (mesh.positions.len(), mesh.faces.triangle_count());
    let (vertices, triangles) = counts(mesh);
    ensure!(
        counts(&decoded) == (vertices, triangles),
        "{input}: another mesh came back; this is a bug in meshz"
    );
    let info = meshz::inspect(bytes)?;
    Ok(Measurement {
        codec: info.codec.name(),
        level: info.level.name(),
        bytes: bytes.len(),
        vertices,
        triangles,
        max_error: compressed.max_error,
        encode_seconds,
        decode_seconds,
        buffers_seconds,
    })
}

fn measure_scene(
    input: &Input,
    glb: &[u8],
    options: &CompressOptions,
    settings: &Settings,
) -> Result<Measurement> {
    // The GLB has all its files inside.
    let read = |glb: &[u8]| Scene::read(glb, |_| Ok(Vec::new()));
    let (compressed, encode_seconds) = best_time(|| meshz::compress_scene(&read(black_box(glb))?, options))
        .map_err(|error| input.blame(error))?;
    let (bytes, decoding) = (&compressed.bytes[..], settings.decompress_options());
    let (decoded, decode_seconds) = best_time(|| meshz::decompress_glb(black_box(bytes), &decoding))
        .map_err(|error| input.blame_decoding(error))?;
    let info = meshz::inspect_bundle(bytes)?.scene()?;
    ensure!(
        read(&decoded)?.counts() == info.counts,
        "{input}: another scene came back; this is a bug in meshz"
    );
    Ok(Measurement {
        codec: info.codec.name(),
        level: info.level.name(),
        bytes: bytes.len(),
        vertices: info.counts.vertices as usize,
        triangles: info.counts.triangles as usize,
        max_error: compressed.max_error,
        encode_seconds,
        decode_seconds,
        buffers_seconds: decode_seconds,
    })
}

/// The result of the last run, and the seconds of the fastest. Freeing a result is not timed.
fn best_time<T>(work: impl Fn() -> meshz::Result<T>) -> meshz::Result<(T, f64)> {
    let (began, mut runs, mut best) = (Instant::now(), 0, Duration::MAX);
    loop {
        let start = Instant::now();
        let result = black_box(work()?);
        best = best.min(start.elapsed());
        runs += 1;
        if runs >= LEAST_RUNS && began.elapsed() >= LEAST_TIME {
            return Ok((result, best.as_secs_f64()));
        }
    }
}

impl Measurement {
    fn json(&self) -> Value {
        json!({
            "codec": self.codec,
            "level": self.level,
            "bytes": self.bytes,
            "vertices": self.vertices,
            "triangles": self.triangles,
            "max_error": self.max_error,
            "encode_seconds": self.encode_seconds,
            "decode_seconds": self.decode_seconds,
            "buffers_seconds": self.buffers_seconds,
            "threads": rayon::current_num_threads(),
        })
    }

    fn row(&self) -> String {
        row([
            self.codec.into(),
            self.level.into(),
            grouped(self.bytes),
            if self.vertices == 0 {
                "-".into()
            } else {
                format!("{:.2}", 8.0 * self.bytes as f64 / self.vertices as f64)
            },
            rounded(1e3 * self.encode_seconds),
            rounded(1e3 * self.decode_seconds),
            rounded(1e-6 * self.triangles as f64 / self.decode_seconds),
            rounded(1e3 * self.buffers_seconds),
        ])
    }
}

fn row([codec, level, bytes, bits, encode, decode, speed, buffers]: [String; 8]) -> String {
    format!("{codec:12}{level:9}{bytes:>13}{bits:>13}{encode:>11}{decode:>11}{speed:>15}{buffers:>12}")
}
