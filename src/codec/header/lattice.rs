//! From a precision to integer points, and from those back to positions.

use std::borrow::Cow;

use crate::container::{Kind, Section, Streams};
use crate::entropy::context::Effort;
use crate::error::{Error, Result};
use crate::mesh::{Bounds, Format, Mesh, Positions};
use crate::options::{CompressOptions, Level, Precision};
use crate::point::Point;
use crate::positions::collisions::collisions;
use crate::positions::exact::ExactLattice;
use crate::positions::exceptions;
use crate::positions::grid::Grid;
use crate::positions::quantize::{self, MAX_BITS, Quantized, Tolerance};
use crate::twins::plane::mirror_planes;

/// What the points of a file stand for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Lattice {
    /// Positions are rounded to a grid, which has `bits` bits if it was chosen by them.
    Grid { grid: Grid, bits: Option<u32> },
    /// Points only say roughly where positions are, and a refinement gives every bit.
    Exact(ExactLattice),
}

/// The vertices of a mesh on their lattice.
pub(crate) struct Placed<'a> {
    pub lattice: Lattice,
    pub points: Vec<Point>,
    pub max_error: f64,
    positions: Cow<'a, Positions>,
    /// As in [`Quantized`].
    exceptions: Vec<u32>,
}

impl<'a> Placed<'a> {
    pub fn new(mesh: &'a Mesh, bounds: Bounds, options: &CompressOptions) -> Result<Self> {
        let positions = &mesh.positions;
        let on_grid = |grid, bits, tolerance| {
            let Quantized { points, exceptions, max_error } = quantize::quantize(positions, grid, tolerance);
            Self {
                lattice: Lattice::Grid { grid, bits },
                points,
                max_error,
                positions: Cow::Borrowed(positions),
                exceptions,
            }
        };
        let with_bits = |bits| {
            let grid = Grid::with_bits(bounds, bits);
            let usable = grid.step.is_normal() && grid.step < 1e290 || bounds.min == bounds.max;
            let seeks_twins = options.level > Level::Fast && grid.step > 0.0;
            usable.then(|| {
                let planes = if seeks_twins { mirror_planes(positions, grid.step) } else { [None; 3] };
                on_grid(grid.centred(planes), Some(bits), Tolerance::HalfStep)
            })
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
                match quantize::grid_through_origin(step, bounds) {
                    Some(grid) => Some(on_grid(grid, None, Tolerance::Strict(tolerance))),
                    // Smaller parts of the same model may fit the grid, and must still meet this one.
                    None => {
                        let (snapped, max_error) = quantize::snap(positions, step, tolerance);
                        let snapped = Mesh::new(snapped, mesh.faces.clone());
                        Some(Self::exact(
                            ExactLattice::choose(&snapped),
                            Cow::Owned(snapped.positions),
                            max_error,
                        ))
                    }
                }
            }
            Precision::Lossless => None,
        };
        Ok(placed.unwrap_or_else(|| Self::exact(ExactLattice::choose(mesh), Cow::Borrowed(positions), 0.0)))
    }

    fn exact(lattice: ExactLattice, positions: Cow<'a, Positions>, max_error: f64) -> Self {
        let points = positions.iter().map(|position| lattice.point(position)).collect();
        Self { lattice: Lattice::Exact(lattice), points, max_error, positions, exceptions: Vec::new() }
    }

    /// Keeps exactly the vertices that would land on another, since a reader of STL would weld them.
    fn kept_distinct(mut self) -> Self {
        let colliding = collisions(&self.positions, &self.points);
        self.exceptions.extend(colliding.into_iter().flat_map(|vertex| 3 * vertex..3 * vertex + 3));
        self.exceptions.sort_unstable();
        self.exceptions.dedup();
        self
    }

    /// How many vertices land on the same point as a vertex of another position.
    pub fn collided_vertices(&self) -> usize {
        match self.lattice {
            Lattice::Grid { .. } => collisions(&self.positions, &self.points).len(),
            Lattice::Exact(_) => 0,
        }
    }

    /// Whether the decoder needs more than its points and the grid.
    fn needs_stream(&self) -> bool {
        matches!(self.lattice, Lattice::Exact(_)) || !self.exceptions.is_empty()
    }

    /// The positions that the decoder gets for these vertices of the mesh. Adds the stream, if any is
    /// needed, that takes it there from their points.
    pub fn encode(&self, vertices: &[u32], effort: Effort, section: &mut Section) -> Positions {
        let points: Vec<Point> = vertices.iter().map(|&vertex| self.points[vertex as usize]).collect();
        match &self.lattice {
            Lattice::Exact(lattice) => {
                let positions = self.positions.gather(vertices);
                section.add(Kind::Refinement, 0, lattice.encode(&positions, &points, effort));
                positions
            }
            Lattice::Grid { grid, .. } => {
                let mut positions = grid.positions(&points, matches!(*self.positions, Positions::F64(_)));
                let mut coordinates = Vec::new();
                for (decoded, &vertex) in (0u32..).zip(vertices).take_while(|_| self.needs_stream()) {
                    let from = &self.exceptions[self.exceptions.partition_point(|&at| at < 3 * vertex)..];
                    let of_vertex = from.iter().take_while(|&&at| at / 3 == vertex);
                    coordinates.extend(of_vertex.map(|&at| (3 * decoded + at % 3, at)));
                }
                if !coordinates.is_empty() {
                    let bytes = exceptions::encode(&coordinates, &positions, &self.positions);
                    exceptions::apply(&bytes, &mut positions).expect("a stream just made is valid");
                    section.add(Kind::Exceptions, 0, bytes);
                }
                positions
            }
        }
    }
}

impl Lattice {
    /// The positions that `points` stand for without any further stream, in doubles if `double`.
    pub fn rough_positions(&self, points: &[Point], double: bool) -> Positions {
        match self {
            Self::Grid { grid, .. } => grid.positions(points, double),
            Self::Exact(lattice) => {
                let centres = points.iter().map(|&point| lattice.centre(point));
                match double {
                    true => Positions::F64(centres.collect()),
                    false => Positions::F32(centres.map(|centre| centre.map(|x| x as f32)).collect()),
                }
            }
        }
    }

    /// The positions of a chunk's `points`, in doubles if `double`.
    pub fn decode(
        &self,
        points: &[Point],
        double: bool,
        effort: Effort,
        streams: &Streams,
    ) -> Result<Positions> {
        match self {
            Self::Exact(lattice) => streams
                .need(Kind::Refinement)?
                .decode_plain(|bytes| lattice.decode(bytes, points, double, effort)),
            Self::Grid { grid, .. } => {
                let mut positions = grid.positions(points, double);
                if let Some(stream) = streams.get(Kind::Exceptions) {
                    stream.decode_plain(|bytes| exceptions::apply(bytes, &mut positions))?;
                }
                Ok(positions)
            }
        }
    }
}
