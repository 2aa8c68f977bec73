//! Grids of cells over the bounding box, and the clusters that they make of the vertices.

use glam::{DVec3, UVec3, Vec3A};

use super::table::Table;
use crate::cpu;
use crate::mesh::Positions;
use crate::simplify::triangulation::Triangulation;
use crate::topology::rings::Rings;

/// Cubic cells, and the coarser grids that are made by removing their walls.
///
/// Every second step of coarsening doubles the cells. The step between removes one wall in four, so each
/// step about halves the triangles, and every cell lies within one of the next grid.
///
/// ```text
///     0   | | | | | | | | |
///     1   | | |   | | |   |
///     2   |   |   |   |   |
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Grid {
    /// The cells along the longest side before any coarsening.
    pub cells: u32,
    coarsening: u32,
}

impl Grid {
    pub fn new(cells: u32) -> Self {
        Self { cells, coarsening: 0 }
    }

    /// The next coarser grid, unless this one is a single cell.
    pub fn coarser(self) -> Option<Self> {
        (self.first_of(self.cells - 1) > 0).then_some(Self { coarsening: self.coarsening + 1, ..self })
    }

    pub fn uniform_cells(self) -> Option<u32> {
        (self.coarsening == 0).then_some(self.cells)
    }

    /// Fine cells for each longest side. A little under their number, so that the box's far walls are inside.
    #[inline(always)]
    pub fn scale(self) -> f32 {
        self.cells as f32 * (1.0 - 2.0 * f32::EPSILON)
    }

    /// The first fine cell of the cell that holds fine cell `index`, along one axis.
    #[inline(always)]
    fn first_of(self, index: u32) -> u32 {
        let doublings = self.coarsening / 2;
        let index = index >> doublings;
        (index & !(index >> 1 & self.coarsening & 1)) << doublings
    }

    /// The first fine cell of the cell that holds a point of the unit cube.
    #[inline(always)]
    fn cell(self, point: Vec3A) -> [u32; 3] {
        // Adding this leaves the nearest integer in the low bits. Unlike a cast, it is vectorized well.
        const ROUNDER: f32 = (3 << 22) as f32;
        let index = |x: f32| self.first_of((x * self.scale() - 0.5 + ROUNDER).to_bits() - ROUNDER.to_bits());
        [index(point.x), index(point.y), index(point.z)]
    }

    /// The width along each axis, in fine cells, of the cell that starts at `first`.
    #[inline(always)]
    pub fn widths(self, first: UVec3) -> UVec3 {
        let doublings = self.coarsening / 2;
        (((first >> doublings >> 1) & (self.coarsening & 1)) + UVec3::ONE) << doublings
    }
}

/// The vertices, scaled into the unit cube.
pub(super) struct Cloud {
    pub points: Vec<Vec3A>,
    pub min: DVec3,
    pub max: DVec3,
    pub side: f64,
    /// The vertices that stay alone, in rising order.
    locked: Vec<u32>,
}

pub(super) struct Clusters {
    pub of_vertex: Vec<u32>,
    /// The first fine cell of each cluster that is a cell.
    pub cells: Vec<UVec3>,
    /// The vertex of each of the other clusters, which are numbered after those.
    pub loners: Vec<u32>,
}

impl Clusters {
    pub fn len(&self) -> usize {
        self.cells.len() + self.loners.len()
    }

    #[inline(always)]
    pub fn of_triangle(&self, [a, b, c]: [u32; 3]) -> [u32; 3] {
        [self.of_vertex[a as usize], self.of_vertex[b as usize], self.of_vertex[c as usize]]
    }
}

impl Cloud {
    /// To lock the border, `source` is welded first: a cut is no border.
    pub fn new(source: &mut Triangulation, lock_border: bool) -> Self {
        let positions = &source.mesh.positions;
        let mut locked = Vec::new();
        if lock_border {
            let rings = Rings::welded(positions, &mut source.triangles);
            locked.extend(rings.border_vertices(&source.triangles));
            locked.sort_unstable();
            locked.dedup();
        }
        let bounds = positions.bounds();
        let (min, max, side) =
            (DVec3::from(bounds.min), DVec3::from(bounds.max), bounds.longest_side().max(1e-300));
        let scale = side.recip();
        let scaled = |point: DVec3| ((point - min) * scale).as_vec3a();
        let points = match positions {
            Positions::F32(points) => {
                points.iter().map(|point| scaled(point.map(f64::from).into())).collect()
            }
            Positions::F64(points) => points.iter().map(|&point| scaled(point.into())).collect(),
        };
        Self { points, min, max, side, locked }
    }

    pub fn has_locks(&self) -> bool {
        !self.locked.is_empty()
    }

    /// Fills `keys` with a number for each vertex's cell. On a grid of over 1,024 cells a side, two cells
    /// may have the same by rare chance.
    fn keys(&self, grid: Grid, keys: &mut Vec<u32>) {
        let [y_step, z_step] =
            if grid.cells <= 1 << 10 { [1 << 10, 1 << 20] } else { [0x85eb_ca6b, 0xc2b2_ae35] };
        keys.resize(self.points.len(), 0);
        cpu::vectorized(
            #[inline(always)]
            || {
                for (key, point) in keys.iter_mut().zip(&self.points) {
                    let [x, y, z] = grid.cell(*point);
                    *key = x.wrapping_add(y.wrapping_mul(y_step)).wrapping_add(z.wrapping_mul(z_step));
                }
            },
        );
    }

    /// About how many triangles have their corners in three clusters. `keys` is a buffer.
    pub fn count_spanning(&self, grid: Grid, triangles: &[[u32; 3]], keys: &mut Vec<u32>) -> usize {
        self.keys(grid, keys);
        self.locked.iter().for_each(|&vertex| keys[vertex as usize] = !vertex);
        let keys = keys.as_slice();
        let spans = |&[a, b, c]: &[u32; 3]| {
            let (a, b, c) = (keys[a as usize], keys[b as usize], keys[c as usize]);
            usize::from((a != b) & (b != c) & (c != a))
        };
        triangles.iter().map(spans).sum()
    }

    /// Without a grid, every vertex is alone.
    pub fn clusters(&self, grid: Option<Grid>) -> Clusters {
        let Some(grid) = grid else {
            let all: Vec<u32> = (0..self.points.len() as u32).collect();
            return Clusters { of_vertex: all.clone(), cells: Vec::new(), loners: all };
        };
        let cell_of = |vertex: usize| UVec3::from(grid.cell(self.points[vertex]));
        let mut of_vertex = Vec::new();
        self.keys(grid, &mut of_vertex);
        let expected =
            ((4 * u64::from(grid.cells).pow(2)) >> grid.coarsening).min(self.points.len() as u64 / 4);
        let (mut table, mut cells) = (Table::new(expected as usize), Vec::new());
        for (vertex, key) in of_vertex.iter_mut().enumerate() {
            let is_same = |cluster: u32| grid.cells <= 1 << 10 || cells[cluster as usize] == cell_of(vertex);
            *key = table.find_or_add(*key, is_same).unwrap_or_else(|| {
                cells.push(cell_of(vertex));
                cells.len() as u32 - 1
            });
        }
        for (cluster, &vertex) in (cells.len() as u32..).zip(&self.locked) {
            of_vertex[vertex as usize] = cluster;
        }
        Clusters { of_vertex, cells, loners: self.locked.clone() }
    }
}
