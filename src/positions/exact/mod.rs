//! Exact positions: a lattice for the geometry coders, and a refinement that restores every bit.

use bytemuck::cast_slice_mut;

use crate::arithmetic::Extremes;
use crate::entropy::bytes::{ByteReader, PutBytes};
use crate::entropy::context::Effort;
use crate::entropy::range::{Coder, RangeDecoder, RangeEncoder};
use crate::error::{Malformed, require};
use crate::floats::{CellScale, FloatSurvey, FloatType, quantile};
use crate::mesh::{Mesh, Positions};
use crate::point::Point;

const MAX_COORDINATE: i64 = 1 << 30;
/// The lattice is placed and sized by about this many vertices and edges.
const SAMPLE: usize = 1000;

/// The lattice of a mesh whose positions are kept bit for bit.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ExactLattice {
    scale: CellScale,
    /// The cell of point zero.
    origin: [i64; 3],
}

fn float_of(positions: &Positions) -> FloatType {
    if matches!(positions, Positions::F32(_)) { FloatType::Single } else { FloatType::Double }
}

impl ExactLattice {
    /// The grid that the coordinates lie on, or else a lattice fine enough for all that prediction can tell.
    pub fn choose(mesh: &Mesh) -> Self {
        let positions = &mesh.positions;
        let survey = match positions {
            Positions::F32(points) => {
                FloatSurvey::new(FloatType::Single, points.as_flattened().iter().map(|&x| x.into()))
            }
            Positions::F64(points) => {
                FloatSurvey::new(FloatType::Double, points.as_flattened().iter().copied())
            }
        };
        // A few far vertices must not make the lattice coarse for all: they are held at its edge.
        let bulk = [0, 1, 2].map(|axis| {
            let sample = positions.iter().step_by(positions.len() / SAMPLE + 1).map(|point| point[axis]);
            let finite: Vec<f64> = sample.filter(|x| x.is_finite()).collect();
            [0.02, 0.98].map(|share| quantile(finite.clone(), share).unwrap_or(0.0))
        });
        let extent = bulk.iter().map(|[low, high]| high - low).fold(0.0, f64::greater);
        let bounds = positions.bounds();
        let finest = bounds.longest_side().lesser(64.0 * extent) / (MAX_COORDINATE / 4) as f64;
        let edge = typical_edge(mesh).unwrap_or(extent / (positions.len() as f64).sqrt().greater(1.0));
        // Where coordinates repeat, naming one of a cell's few numbers is cheaper than a finer residual.
        let step = if survey.fresh_share < 0.3 { survey.gap.lesser(edge / 16.0) } else { 0.0 };
        let scale = match survey.grid() {
            Some(divisor) if divisor * finest.greater(step / 4.0) <= 1.0 => survey.on_grid(divisor),
            _ => survey.with_step(step.greater(edge / 2048.0).greater(finest).greater(survey.resolution())),
        };
        let origin = [0, 1, 2].map(|axis| {
            let [low, high] = bulk[axis].map(|x| scale.cell(x));
            scale.cell(bounds.min[axis]).max((low + high - MAX_COORDINATE) / 2).min(low)
        });
        Self { scale, origin }
    }

    /// The point of a position. Equal positions have equal points.
    #[inline]
    pub fn point(&self, position: [f64; 3]) -> Point {
        [0, 1, 2]
            .map(|axis| (self.scale.cell(position[axis]) - self.origin[axis]).clamp(0, MAX_COORDINATE) as i32)
    }

    /// The centre of a point's cell.
    pub fn centre(&self, point: Point) -> [f64; 3] {
        [0, 1, 2].map(|axis| self.scale.centre(self.origin[axis] + i64::from(point[axis])))
    }

    pub fn write(&self, out: &mut Vec<u8>) {
        self.scale.write(out);
        self.origin.iter().for_each(|&cell| out.put_signed(cell));
    }

    pub fn read(input: &mut ByteReader) -> Result<Self, Malformed> {
        let (scale, origin) = (CellScale::read(input)?, [input.signed()?, input.signed()?, input.signed()?]);
        require(origin.iter().all(|cell| cell.unsigned_abs() <= 1 << 62), "a lattice is too far from zero")?;
        Ok(Self { scale, origin })
    }

    /// Codes every bit of `positions`, whose points are `points`.
    fn refine(&self, coder: &mut impl Coder, positions: &mut Positions, points: &[Point], effort: Effort) {
        let cell = |place: usize| self.origin[place % 3] + i64::from(points.as_flattened()[place]);
        let (how, cells) = ((effort, float_of(positions)), (cell, &[][..]));
        match positions {
            Positions::F32(values) => {
                self.scale.refine_in_place(coder, how, 3, cells, cast_slice_mut::<_, u32>(values))
            }
            Positions::F64(values) => {
                self.scale.refine_in_place(coder, how, 3, cells, cast_slice_mut::<_, u64>(values))
            }
        }
    }

    /// The refinement of `positions`, whose points are `points`.
    pub fn encode(&self, positions: &Positions, points: &[Point], effort: Effort) -> Vec<u8> {
        let mut coder = RangeEncoder::default();
        self.refine(&mut coder, &mut positions.clone(), points, effort);
        coder.finish()
    }

    /// The positions that `points` and their refinement stand for, in doubles if `double`.
    pub fn decode(
        &self,
        bytes: &[u8],
        points: &[Point],
        double: bool,
        effort: Effort,
    ) -> Result<Positions, Malformed> {
        let mut positions = match double {
            true => Positions::F64(vec![[0.0; 3]; points.len()]),
            false => Positions::F32(vec![[0.0; 3]; points.len()]),
        };
        let mut coder = RangeDecoder::new(bytes);
        self.refine(&mut coder, &mut positions, points, effort);
        coder.finish().map(|()| positions)
    }
}

/// The median, over some edges, of the longest side of the edge's box.
fn typical_edge(mesh: &Mesh) -> Option<f64> {
    let faces = mesh.faces.iter().step_by((mesh.faces.len() / SAMPLE) | 1);
    let lengths = faces.flat_map(|face| face.windows(2).take(3)).map(|ends| {
        let [from, to] = [0, 1].map(|end| mesh.positions.get(ends[end] as usize));
        (0..3).map(|axis| (to[axis] - from[axis]).abs()).fold(0.0, f64::greater)
    });
    quantile(lengths.filter(|length| length.is_normal()).collect(), 0.5)
}

#[cfg(test)]
mod tests;
