//! From a precision to integer points, and from those back to positions.

use crate::container::{Kind, Section, Streams};
use crate::error::{Error, Result};
use crate::mesh::{Bounds, Format, Mesh, Positions};
use crate::options::{CompressOptions, Precision};
use crate::positions::grid::Grid;
use crate::positions::quantize::{self, MAX_BITS, Quantized, Tolerance};
use crate::positions::{Point, exceptions};

/// What the points of a file stand for.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Lattice {
    /// Positions are rounded to a grid, which has `bits` bits if it was chosen by them.
    Grid { grid: Grid, bits: Option<u32> },
}

/// The vertices of a mesh on their lattice.
pub(super) struct Placed<'a> {
    pub lattice: Lattice,
    pub points: Vec<Point>,
    pub max_error: f64,
    positions: &'a Positions,
    /// As in [`Quantized`].
    exceptions: Vec<u32>,
}

impl<'a> Placed<'a> {
    pub fn new(mesh: &'a Mesh, bounds: Bounds, options: &CompressOptions) -> Result<Self> {
        let positions = &mesh.positions;
        let on_grid = |grid, bits, tolerance| {
            let Quantized { points, exceptions, max_error } = quantize::quantize(positions, grid, tolerance);
            Self { lattice: Lattice::Grid { grid, bits }, points, max_error, positions, exceptions }
        };
        let with_bits = |bits| {
            let grid = Grid::with_bits(bounds, bits);
            let usable = grid.step.is_normal() && grid.step < 1e290 || bounds.min == bounds.max;
            usable.then(|| on_grid(grid, Some(bits), Tolerance::HalfStep))
        };
        let placed = match options.precision {
            Precision::Auto => {
                quantize::auto_bits(positions, &mesh.faces, bounds).and_then(with_bits).map(|placed| {
                    let is_stl = mesh.origin.is_some_and(|origin| origin.format == Format::Stl);
                    if is_stl { placed.kept_distinct() } else { placed }
                })
            }
            Precision::Bits(bits @ 1..=MAX_BITS) => with_bits(bits),
            Precision::Bits(bits) => {
                return Err(Error::invalid(format!(
                    "{bits} bits are not from 1 to {MAX_BITS}; lossless keeps more"
                )));
            }
            Precision::Error(distance) => {
                let distance = distance.in_units(bounds.diagonal());
                if distance.is_nan() || distance < 0.0 {
                    return Err(Error::invalid(format!("an error of {distance} is not a length")));
                }
                let (step, tolerance) = (quantize::step_for_error(distance), distance / 3f64.sqrt());
                quantize::grid_through_origin(step, bounds)
                    .map(|grid| on_grid(grid, None, Tolerance::Strict(tolerance)))
            }
            Precision::Lossless => None,
        };
        Ok(placed.unwrap_or_else(|| Self {
            lattice: Lattice::Grid { grid: Grid::default(), bits: None },
            points: vec![[0; 3]; positions.len()],
            max_error: 0.0,
            positions,
            exceptions: (0..3 * positions.len() as u32).collect(),
        }))
    }

    /// Keeps exactly the vertices that would land on another, since a reader of STL would weld them.
    fn kept_distinct(mut self) -> Self {
        let colliding = quantize::collisions(self.positions, &self.points);
        self.exceptions.extend(colliding.into_iter().flat_map(|vertex| 3 * vertex..3 * vertex + 3));
        self.exceptions.sort_unstable();
        self.exceptions.dedup();
        self
    }

    /// How many vertices land on the same point as a vertex of another position.
    pub fn merged_vertices(&self) -> usize {
        quantize::collisions(self.positions, &self.points).len()
    }

    /// Adds the stream, if any is needed, that takes the decoder from `points` to its positions for these
    /// vertices of the mesh.
    pub fn encode(&self, vertices: &[u32], points: &[Point], section: &mut Section) {
        let Lattice::Grid { grid, .. } = &self.lattice;
        if self.exceptions.is_empty() {
            return;
        }
        let mut coordinates = Vec::new();
        for (decoded, &vertex) in (0u32..).zip(vertices) {
            let from = &self.exceptions[self.exceptions.partition_point(|&at| at < 3 * vertex)..];
            coordinates
                .extend(from.iter().take_while(|&&at| at / 3 == vertex).map(|at| 3 * decoded + at % 3));
        }
        if !coordinates.is_empty() {
            let near = grid.positions(points, matches!(self.positions, Positions::F64(_)));
            section.add(
                Kind::Exceptions,
                0,
                exceptions::encode(&coordinates, &near, &self.positions.gather(vertices)),
            );
        }
    }
}

impl Lattice {
    /// The positions of a chunk's `points`, in doubles if `double`.
    pub fn decode(&self, points: &[Point], double: bool, streams: &Streams) -> Result<Positions> {
        let Self::Grid { grid, .. } = self;
        let mut positions = grid.positions(points, double);
        if let Some(stream) = streams.get(Kind::Exceptions) {
            stream.decode_plain(|bytes| exceptions::apply(bytes, &mut positions))?;
        }
        Ok(positions)
    }
}
