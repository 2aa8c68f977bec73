//! Vertex clustering (Rossignac and Borrel, 1993): all vertices in one cell of a grid become one.
//!
//! `grid` finds the clusters, `synthesis` grades the vertices and picks a representative for each cluster,
//! `elimination` drops what has collapsed or is repeated, and `sources` finds the data for what is left.
//! `search` finds the grid for a budget or an error.

mod elimination;
mod grid;
mod search;
mod sources;
mod synthesis;
mod table;

use super::draft::Draft;
use super::judge::Judge;
use super::options::Goal;
use super::triangulation::Triangulation;
use super::{Representative, Shortfall, Simplified, SimplifyOptions};
use crate::mesh::Mesh;
use elimination::Survivors;
use grid::{Cloud, Clusters, Grid};

/// The original, ready to be clustered on any grid.
struct Clusterer<'a> {
    source: Triangulation<'a>,
    cloud: Cloud,
    options: &'a SimplifyOptions,
}

/// The connectivity that one grid gives.
struct Outline {
    grid: Option<Grid>,
    clusters: Clusters,
    survivors: Survivors,
}

/// The levels, finest first, without their errors.
pub(super) fn levels(
    mesh: &Mesh,
    options: &SimplifyOptions,
    goal: Goal,
    count: usize,
    judge: &Judge,
) -> Vec<Simplified> {
    let mut source = Triangulation::of(mesh);
    let clusterer = Clusterer { cloud: Cloud::new(&mut source, options.lock_border), source, options };
    let mut outline = match goal {
        Goal::Grid(cells) => clusterer.outline(Some(Grid::new(cells))),
        Goal::Triangles(budget) => search::for_budget(&clusterer, budget),
        Goal::Error(allowed) => search::for_error(&clusterer, allowed, judge),
    };
    let mut is_short = matches!(goal, Goal::Triangles(budget) if outline.survivors.triangles.len() > budget);
    let mut levels = Vec::new();
    loop {
        let cause = if clusterer.cloud.has_locks() { Shortfall::LockedBorder } else { Shortfall::Grid };
        let grid = outline.grid.and_then(Grid::uniform_cells);
        levels.push(Simplified {
            mesh: clusterer.mesh(&outline),
            error: None,
            grid,
            shortfall: is_short.then_some(cause),
        });
        if levels.len() == count {
            return levels;
        }
        let coarser = search::for_half(&clusterer, &outline);
        is_short = coarser.is_none();
        outline = coarser.unwrap_or(outline);
    }
}

impl Clusterer<'_> {
    /// Without a grid, every vertex is a cluster of its own.
    fn outline(&self, grid: Option<Grid>) -> Outline {
        let clusters = self.cloud.clusters(grid);
        Outline { grid, survivors: Survivors::find(&self.source.triangles, &clusters), clusters }
    }

    fn mesh(&self, Outline { grid, clusters, survivors }: &Outline) -> Mesh {
        let (source, cloud) = (&self.source, &self.cloud);
        let mut draft = Draft {
            triangles: survivors.triangles.clone(),
            origins: survivors.origins.clone(),
            new_normals: true,
            ..Draft::default()
        };
        draft.points = match (grid, self.options.representative) {
            (Some(grid), Representative::Quadric) => {
                synthesis::by_quadrics(source, cloud, *grid, clusters, survivors)
            }
            _ => synthesis::by_grades(source, clusters),
        };
        // If no triangle is left, lines and points are all that can stand for the mesh.
        if self.options.keep_thin || draft.triangles.is_empty() {
            (draft.lines, draft.dots) = survivors.thin_parts(&source.triangles, clusters);
        }
        sources::find(source, clusters, &mut draft);
        draft.finish(source, self.options.single_precision)
    }
}
