//! Level `max`: each coordinate is coded by a small network that keeps learning.
//!
//! A vertex is coded in three passes, each with its own network. There are two sets of these, for meshes
//! of free form and for meshes that are aligned with the axes; the encoder races them on the first
//! vertices. `format-spec/max.md` has the format, and `docs/training.md` says where the weights come from.

mod aligned;
mod frame;
mod histogram;
mod linear;
mod predictor;
mod repeats;
mod site;
mod stencil;
#[cfg(test)]
mod tests;
#[cfg(feature = "train")]
pub(super) mod training;

use std::ops::Range;

use super::Point;
use crate::entropy::bytes::{ByteReader, PutBytes};
use crate::entropy::learned::{Model, Query, WITH_CANDIDATES, WITHOUT_CANDIDATES};
use crate::entropy::models::BitModel;
use crate::entropy::range::{Coder, RangeDecoder, RangeEncoder};
use crate::error::Malformed;
use crate::topology::CornerTable;
use crate::twins::{self, SearchEffort, Twins};
use crate::walk::Walk;
use histogram::{MAX_STRENGTH, View};
use predictor::{ALIGNED_INPUTS, COPY_CONTEXTS, FREE_INPUTS, Predictor, Sink};
use stencil::Connectivity;

/// The starting weights of the three free networks, then of the three aligned ones.
static WEIGHTS: &[u8] = include_bytes!("weights.bin");
const FREE_BYTES: usize = 3 * Model::<FREE_INPUTS, WITHOUT_CANDIDATES>::STORED_BYTES;
/// The race lasts for a quarter of the vertices, but at least this many.
const MIN_RACE: usize = 4096;

type Free<'a, C> = Run<'a, C, FREE_INPUTS, WITHOUT_CANDIDATES>;
type Aligned<'a, C> = Run<'a, C, ALIGNED_INPUTS, WITH_CANDIDATES>;

struct Models<C, const INPUTS: usize, const OUTPUTS: usize> {
    coder: C,
    networks: [Model<INPUTS, OUTPUTS>; 3],
    copies: [BitModel; COPY_CONTEXTS],
}

impl<C: Coder, const INPUTS: usize, const OUTPUTS: usize> Sink<INPUTS> for Models<C, INPUTS, OUTPUTS> {
    fn value(&mut self, pass: usize, query: &Query<INPUTS>, habit: Option<&View>, value: i64) -> i64 {
        self.networks[pass].code(&mut self.coder, query, habit, value)
    }

    fn is_copy(&mut self, context: usize, is_copy: bool) -> bool {
        self.copies[context].code(&mut self.coder, is_copy)
    }
}

/// One direction of a stream, with one set of networks.
struct Run<'a, C, const INPUTS: usize, const OUTPUTS: usize> {
    predictor: Predictor<'a, INPUTS>,
    models: Models<C, INPUTS, OUTPUTS>,
}

impl<'a, C: Coder, const INPUTS: usize, const OUTPUTS: usize> Run<'a, C, INPUTS, OUTPUTS> {
    /// Codes the strengths of the histograms.
    fn new(mut coder: C, connectivity: &'a Connectivity, twins: &'a Twins, strengths: [u32; 3]) -> Self {
        let weights = &WEIGHTS[if INPUTS == FREE_INPUTS { 0 } else { FREE_BYTES }..];
        let networks =
            [0, 1, 2].map(|pass| Model::new(&weights[pass * Model::<INPUTS, OUTPUTS>::STORED_BYTES..]));
        let strengths = strengths.map(|strength| coder.digit(MAX_STRENGTH + 1, strength));
        let models = Models { coder, networks, copies: Default::default() };
        Self { predictor: Predictor::new(connectivity, twins, strengths), models }
    }

    /// Codes the next `vertices`. A decoder passes no `points`.
    fn code(&mut self, vertices: Range<usize>, points: &[Point]) -> Result<(), Malformed> {
        for vertex in vertices {
            let truth = if C::DECODES { [0; 3] } else { points[vertex] };
            self.predictor.code(&mut self.models, vertex as u32, truth)?;
        }
        Ok(())
    }
}

impl<'a, const INPUTS: usize, const OUTPUTS: usize> Run<'a, RangeEncoder, INPUTS, OUTPUTS> {
    fn start(connectivity: &'a Connectivity, twins: &'a Twins, strengths: [u32; 3]) -> Self {
        let mut coder = RangeEncoder::default();
        coder.digit(2, (INPUTS == ALIGNED_INPUTS).into());
        Self::new(coder, connectivity, twins, strengths)
    }

    /// Returns the bytes written so far.
    fn encode(&mut self, vertices: Range<usize>, points: &[Point]) -> usize {
        self.code(vertices, points).expect("the points are on the lattice");
        self.models.coder.written()
    }
}

impl<const INPUTS: usize, const OUTPUTS: usize> Run<'_, RangeDecoder<'_>, INPUTS, OUTPUTS> {
    fn decode(mut self) -> Result<Vec<Point>, Malformed> {
        self.code(0..self.predictor.points.len(), &[])?;
        self.models.coder.finish()?;
        Ok(self.predictor.points)
    }
}

/// Codes `points`, which are in the order of `walk`.
pub(crate) fn encode(walk: &Walk, points: &[Point]) -> (Vec<u8>, Twins) {
    let (twins, twin_bytes) = twins::encode(points, walk, SearchEffort::Thorough);
    let mut bytes = Vec::new();
    bytes.put_block(&twin_bytes);
    bytes.extend(encode_points(&walk.table, points, &twins));
    (bytes, twins)
}

/// `walk` must have its opposites and its indices in range, but need not be a manifold.
pub(crate) fn decode(bytes: &[u8], walk: &Walk) -> Result<(Vec<Point>, Twins), Malformed> {
    let mut reader = ByteReader::new(bytes);
    let twins = twins::decode(reader.block()?, walk)?;
    Ok((decode_points(reader.rest(), &walk.table, &twins)?, twins))
}

fn encode_points(table: &CornerTable, points: &[Point], twins: &Twins) -> Vec<u8> {
    let connectivity = Connectivity::new(table);
    let strengths = [0, 1, 2].map(|axis| {
        let counts = |&vertex: &u32| {
            twins.of(vertex as usize).is_none() && connectivity.is_fresh(vertex, axis, points)
        };
        histogram::best_strength(
            (0..points.len() as u32).filter(counts).map(|vertex| points[vertex as usize][axis]),
        )
    });
    let mut free = Free::start(&connectivity, twins, strengths);
    let mut aligned = Aligned::start(&connectivity, twins, strengths);
    let race = (points.len() / 4).max(MIN_RACE).min(points.len());
    // The aligned networks are slower, so they have to win by eight hundredths.
    if 108 * aligned.encode(0..race, points) < 100 * free.encode(0..race, points) {
        aligned.encode(race..points.len(), points);
        aligned.models.coder.finish()
    } else {
        free.encode(race..points.len(), points);
        free.models.coder.finish()
    }
}

fn decode_points(bytes: &[u8], table: &CornerTable, twins: &Twins) -> Result<Vec<Point>, Malformed> {
    let (mut coder, connectivity) = (RangeDecoder::new(bytes), Connectivity::new(table));
    if coder.digit(2, 0) == 1 {
        Aligned::new(coder, &connectivity, twins, [0; 3]).decode()
    } else {
        Free::new(coder, &connectivity, twins, [0; 3]).decode()
    }
}
