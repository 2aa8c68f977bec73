//! Puts the positions of a scene, and their morph targets, on grids.
//!
//! Each glTF mesh asks for the step that a lone mesh of its size would get. Meshes that have a vertex in common
//! make a *cluster*, which shares one grid with the finest of their steps, so that no crack opens between them.

use foldhash::HashMap;

use super::meaning::{Meaning, Purpose};
use super::round::{Column, LARGEST_CELL};
use crate::arithmetic::Extremes;
use crate::error::{Error, Result};
use crate::mesh::{Bounds, Faces, Positions};
use crate::options::{CompressOptions, Level, Precision};
use crate::parallel;
use crate::positions::collisions::collisions;
use crate::positions::grid::Grid;
use crate::positions::quantize::{MAX_BITS, auto_bits, step_for_error};
use crate::scene::coded::scale::{Scale, Short};
use crate::scene::primitive::{FAN, Primitive, STRIP, TRIANGLES};
use crate::scene::table::Component;
use crate::topology::union_find::UnionFind;
use crate::twins::plane::mirror_planes;

/// About how many triangles of a mesh are measured to find its median edge.
const SAMPLED_TRIANGLES: usize = 20_000;
/// A cluster of fewer vertices gains less from a mirror plane than its anchor costs.
const FEWEST_MIRRORED: usize = 64;
/// Cells may start this far from zero. Further out, an anchor is cheaper.
const FARTHEST_START: f64 = 65_536.0;

/// The accessors of the meshes that share a grid.
#[derive(Default)]
struct Cluster {
    positions: Vec<usize>,
    displacements: Vec<usize>,
    /// The largest step that all its meshes allow; 0 if they must be exact.
    step: f64,
}

/// What rounding has done to the vertices, as in [`Compressed`](crate::Compressed).
#[derive(Default)]
pub(super) struct Moves {
    pub max_error: f64,
    pub collided_vertices: usize,
}

/// Rounds all positions and their morph targets.
pub(super) fn place(
    primitives: &[Primitive],
    purposes: &[Purpose],
    columns: &mut [Option<Column>],
    options: &CompressOptions,
) -> Result<Moves> {
    let clusters = clusters(primitives, purposes, columns, options)?;
    let shapes: Vec<_> = clusters.iter().map(|cluster| shape(cluster, columns)).collect();
    let mut alike: HashMap<_, usize> = HashMap::default();
    shapes.iter().for_each(|shape| *alike.entry(shape).or_default() += 1);
    let rounded = parallel::map(clusters.iter().zip(&shapes), |(cluster, shape)| {
        cluster.round(columns, alike[shape] > 1, options)
    });
    let mut moves = Moves::default();
    for (error, changed) in rounded.into_iter().flatten() {
        moves.max_error = moves.max_error.greater(error);
        for (accessor, cells, scale) in changed {
            if let Some(column) = &mut columns[accessor] {
                if options.precision != Precision::Auto && purposes[accessor].meaning == Meaning::Position {
                    let positions = Positions::F32(points(column).to_vec());
                    moves.collided_vertices += collisions(&positions, bytemuck::cast_slice(&cells)).len();
                }
                (column.table.words, column.scale) = (cells, scale);
            }
        }
    }
    Ok(moves)
}

fn points(column: &Column) -> &[[f32; 3]] {
    bytemuck::cast_slice(&column.table.words)
}

fn clusters(
    primitives: &[Primitive],
    purposes: &[Purpose],
    columns: &[Option<Column>],
    options: &CompressOptions,
) -> Result<Vec<Cluster>> {
    let is_spatial = |column: &&Column| {
        column.table.element.component == Component::F32 && column.table.element.shape == 2
    };
    let spatial = |accessor: usize| columns[accessor].as_ref().filter(is_spatial);
    let joined = UnionFind::new(columns.len());
    let (mut steps, mut boxes) = (vec![None::<f64>; columns.len()], vec![None; columns.len()]);
    for mesh in primitives.chunk_by(|a, b| a.mesh == b.mesh) {
        let positions = mesh.iter().filter_map(|primitive| primitive.attribute("POSITION"));
        let mut bounds: Option<Bounds> = None;
        for (accessor, column) in positions.filter_map(|accessor| Some((accessor, spatial(accessor)?))) {
            let own = *boxes[accessor].get_or_insert_with(|| bounds_of(column));
            bounds = Some(bounds.map_or(own, |so_far| around(so_far, own)));
        }
        let step = bounds.map_or(Ok(0.0), |bounds| step_of_mesh(mesh, columns, bounds, options))?;
        let members = mesh.iter().flat_map(Primitive::columns).filter(|column| column.0 == "POSITION");
        let members: Vec<usize> =
            members.map(|column| column.1).filter(|&it| spatial(it).is_some()).collect();
        for &accessor in &members {
            let may_move = matches!(purposes[accessor].meaning, Meaning::Position | Meaning::Displacement);
            let step = if may_move { step } else { 0.0 };
            steps[accessor] = Some(steps[accessor].map_or(step, |other| other.lesser(step)));
            joined.join(members[0] as u32, accessor as u32);
        }
    }
    if primitives.first().map(|it| it.mesh) != primitives.last().map(|it| it.mesh) {
        let mut owners: HashMap<[u32; 3], usize> = HashMap::default();
        for (accessor, column) in (0..columns.len()).filter_map(|it| Some((it, boxes[it].and(spatial(it))?)))
        {
            for point in points(column) {
                // Adding zero gives both zeros one sign.
                let owner = *owners.entry(point.map(|x| (x + 0.0).to_bits())).or_insert(accessor);
                joined.join(owner as u32, accessor as u32);
            }
        }
    }
    let (mut clusters, mut numbers) = (Vec::new(), vec![usize::MAX; columns.len()]);
    for (accessor, step) in (0..columns.len()).filter_map(|accessor| Some((accessor, steps[accessor]?))) {
        let number = &mut numbers[joined.root(accessor as u32) as usize];
        if *number == usize::MAX {
            *number = clusters.len();
            clusters.push(Cluster { step, ..Cluster::default() });
        }
        let cluster: &mut Cluster = &mut clusters[*number];
        cluster.step = cluster.step.lesser(step);
        if boxes[accessor].is_some() { &mut cluster.positions } else { &mut cluster.displacements }
            .push(accessor);
    }
    Ok(clusters)
}

fn bounds_of(column: &Column) -> Bounds {
    let ranges = [0, 1, 2].map(|axis| column.table.range(axis));
    Bounds { min: ranges.map(|range| range[0]), max: ranges.map(|range| range[1]) }
}

fn around(a: Bounds, b: Bounds) -> Bounds {
    Bounds {
        min: [0, 1, 2].map(|axis| a.min[axis].lesser(b.min[axis])),
        max: [0, 1, 2].map(|axis| a.max[axis].greater(b.max[axis])),
    }
}

/// The step that these primitives would get as a lone mesh; 0 for exact positions.
fn step_of_mesh(
    mesh: &[Primitive],
    columns: &[Option<Column>],
    bounds: Bounds,
    options: &CompressOptions,
) -> Result<f64> {
    let with_bits = |bits| Grid::with_bits(bounds, bits).step;
    match options.precision {
        Precision::Bits(bits @ 1..=MAX_BITS) => Ok(with_bits(bits)),
        Precision::Bits(bits) => {
            Err(Error::invalid(format!("{bits} bits are not from 1 to {MAX_BITS}; lossless keeps more")))
        }
        Precision::Error(distance) => match distance.in_units(bounds.diagonal()) {
            distance if distance >= 0.0 => Ok(step_for_error(distance)),
            distance => Err(Error::invalid(format!("an error of {distance} is not a length"))),
        },
        Precision::Lossless => Ok(0.0),
        Precision::Auto => {
            let corners = sampled_corners(mesh, columns);
            let faces: Vec<[u32; 3]> =
                (0..corners.len() as u32 / 3).map(|at| [0, 1, 2].map(|k| 3 * at + k)).collect();
            // Without edges to measure, a mesh gets what a lone one would.
            Ok(auto_bits(&corners.into(), &Faces::from(faces), bounds).map_or(0.0, with_bits))
        }
    }
}

/// The corners of triangles that are spread evenly over a mesh.
fn sampled_corners(mesh: &[Primitive], columns: &[Option<Column>]) -> Vec<[f32; 3]> {
    let sources = mesh.iter().filter_map(|primitive| {
        let column = columns[primitive.attribute("POSITION")?].as_ref()?;
        let points = (column.has_floats() && column.table.element.shape == 2).then(|| points(column))?;
        let indices = primitive.indices.and_then(|it| columns[it].as_ref()).map(|it| &it.table.words);
        let corners = indices.map_or(points.len(), Vec::len);
        let triangles = match primitive.mode {
            TRIANGLES => corners / 3,
            STRIP | FAN => corners.saturating_sub(2),
            _ => 0,
        };
        Some((primitive.mode, points, indices, triangles))
    });
    let stride = sources.clone().map(|source| source.3).sum::<usize>() / SAMPLED_TRIANGLES + 1;
    let mut corners = Vec::new();
    for (mode, points, indices, triangles) in sources {
        for at in (0..triangles).step_by(stride) {
            let places = match mode {
                TRIANGLES => [3 * at, 3 * at + 1, 3 * at + 2],
                STRIP => [at, at + 1, at + 2],
                _ => [0, at + 1, at + 2],
            };
            let found =
                places.map(|place| points.get(indices.map_or(place, |it| it[place] as usize)).copied());
            if let [Some(a), Some(b), Some(c)] = found {
                corners.extend([a, b, c]);
            }
        }
    }
    corners
}

/// What copies of one part at different places have in common: their vertices, and roughly their step.
fn shape(cluster: &Cluster, columns: &[Option<Column>]) -> (usize, Option<Short>) {
    let vertices = cluster.positions.iter().filter_map(|&it| columns[it].as_ref()).map(|it| it.table.count());
    (vertices.sum(), Short::at_most(cluster.step))
}

/// The furthest move, and each accessor with its cells and its scale.
type Rounded = (f64, Vec<(usize, Vec<u32>, Scale)>);

impl Cluster {
    /// `None` if the positions must stay exact.
    fn round(
        &self,
        columns: &[Option<Column>],
        has_copy: bool,
        options: &CompressOptions,
    ) -> Option<Rounded> {
        let step = Short::at_most(self.step)?;
        let positions = || self.positions.iter().filter_map(|&it| columns[it].as_ref());
        let bounds = positions().map(bounds_of).reduce(around)?;
        // A multiple of the step near a far corner, with so few bits that it is a float.
        let on_grid = |step: Short| {
            bounds.min.map(|low| match (low / step.get()) as f32 {
                cells if f64::from(cells.abs()) < FARTHEST_START => 0,
                cells => {
                    ((f64::from(f32::from_bits(cells.to_bits() & !0xFFF)) * step.get()) as f32).to_bits()
                }
            })
        };
        let mut anchor = on_grid(step);
        if matches!(options.precision, Precision::Error(_)) {
            // The grid depends on the distance alone, so that scenes that are compressed apart still meet.
        } else if has_copy {
            anchor = bounds.min.map(|low| (low as f32 + 0.0).to_bits());
        } else if options.level > Level::Fast
            && positions().map(|it| it.table.count()).sum::<usize>() >= FEWEST_MIRRORED
        {
            let all = Positions::F32(positions().flat_map(points).copied().collect());
            for (anchor, plane) in anchor.iter_mut().zip(mirror_planes(&all, step.get())) {
                if let Some(plane) = plane.filter(|plane| plane.abs() > 0.002 * step.get()) {
                    *anchor = (plane as f32).to_bits();
                }
            }
        }
        // Where floats are nearly as coarse as the step, their own rounding would move vertices too far. On a
        // grid whose step is a power of two there is none.
        let power = Short(step.0 & !0x7F);
        self.round_on(columns, step, anchor).or_else(|| self.round_on(columns, power, on_grid(power)))
    }

    fn round_on(&self, columns: &[Option<Column>], step: Short, anchor: [u32; 3]) -> Option<Rounded> {
        let (mut furthest, mut changed): (f64, _) = (0.0, Vec::new());
        let accessors = self
            .positions
            .iter()
            .map(|&it| (it, anchor))
            .chain(self.displacements.iter().map(|&it| (it, [0; 3])));
        for (number, (accessor, anchor)) in accessors.enumerate() {
            let column = columns[accessor].as_ref()?;
            let cell = |(at, value): (usize, f64)| {
                let cell =
                    ((value - f64::from(f32::from_bits(anchor[at % 3]))) / step.get()).round_ties_even();
                (cell.abs() <= LARGEST_CELL).then_some(cell as i32 as u32)
            };
            let cells: Vec<u32> = column.floats().enumerate().map(cell).collect::<Option<_>>()?;
            let (scale, mut back) = (Scale::Grid { step, anchor }, cells.clone());
            scale.apply(&mut back);
            for (point, back) in points(column).iter().zip(bytemuck::cast_slice::<_, [f32; 3]>(&back)) {
                let moves = [0, 1, 2].map(|axis| f64::from(point[axis]) - f64::from(back[axis]));
                // `step_for_error` leaves this much room.
                if moves.iter().any(|by| by.abs() > 0.502 * self.step) {
                    return None;
                }
                if number < self.positions.len() {
                    furthest = furthest.greater(moves.iter().map(|by| by * by).sum());
                }
            }
            changed.push((accessor, cells, scale));
        }
        Some((furthest.sqrt(), changed))
    }
}
