//! Finds the grid for a budget of triangles or for an allowed error.

use glam::DVec3;

use super::grid::Grid;
use super::{Clusterer, Outline};
use crate::measure::surface::Surface;
use crate::simplify::Target;
use crate::simplify::judge::Judge;

/// Grids above this many cells a side are told apart only by their leading bits, in steps under 1%.
const LADDER_BITS: u32 = 8;

/// The grid next below or at `cells` that a search may try.
fn rung(cells: u32) -> u32 {
    let dropped = (u32::BITS - cells.leading_zeros()).saturating_sub(LADDER_BITS);
    cells >> dropped << dropped
}

fn rung_above(cells: u32) -> u32 {
    rung(cells + (1 << (u32::BITS - cells.leading_zeros()).saturating_sub(LADDER_BITS)))
}

/// A fine grid that leaves at most `budget` triangles, or else the coarsest that leaves any.
pub(super) fn for_budget(clusterer: &Clusterer, budget: usize) -> Outline {
    if budget >= clusterer.source.triangles.len() {
        return clusterer.outline(None);
    }
    let outline = |cells| clusterer.outline(Some(Grid::new(cells)));
    let mut best = outline(largest_within(clusterer, budget));
    // The search counts a repeated triangle each time, so many repeats leave room for a finer grid.
    let mut over = usize::MAX;
    for _ in 0..8 {
        let (kept, counted) = (best.survivors.triangles.len(), best.survivors.with_repeats);
        if counted - kept <= budget / 16 || kept >= budget - budget / 16 {
            break;
        }
        let aim = ((counted as f64 * budget as f64 / kept as f64) as usize).min(counted.midpoint(over));
        let finer = outline(largest_within(clusterer, aim));
        match finer.survivors.triangles.len() {
            count if count > budget => over = aim,
            count if count > kept => best = finer,
            _ => break,
        }
    }
    let mut cells = best.grid.map_or(1, |grid| grid.cells);
    // By rare chance the count was too low.
    while best.survivors.triangles.len() > budget && cells > 1 {
        cells = cells * 63 / 64;
        best = outline(cells);
    }
    while best.survivors.triangles.is_empty() && cells < Target::MAX_GRID {
        cells = rung(cells + cells.div_ceil(4)).min(Target::MAX_GRID);
        best = outline(cells);
    }
    best
}

/// A grid on which at most `budget` triangles span three cells, while more do on the next finer one.
fn largest_within(clusterer: &Clusterer, budget: usize) -> u32 {
    let mut keys = Vec::new();
    let (mut fits, mut exceeds) = (1, Target::MAX_GRID + 1);
    let mut guess = (budget as f64 / 3.0).sqrt();
    for pass in 0.. {
        let lowest = rung_above(fits);
        if lowest >= exceeds {
            break;
        }
        let cells = rung((guess as u32).clamp(lowest, exceeds - 1));
        let count = clusterer.cloud.count_spanning(Grid::new(cells), &clusterer.source.triangles, &mut keys);
        if count <= budget {
            fits = cells
        } else {
            exceeds = cells
        }
        if count <= budget && count >= budget - budget / 100 {
            break;
        }
        // On a surface the count grows with the square of the grid. Where it does not, halving takes over.
        guess = f64::from(cells) * (budget as f64 / count.max(1) as f64).sqrt();
        if pass >= 3 && pass % 2 == 1 {
            guess = (f64::from(fits) * f64::from(exceeds))
                .sqrt()
                .min(2.0 * f64::from(fits) * f64::from(pass - 2));
        }
    }
    fits
}

/// The coarsest grid found whose result is within `allowed` of the original.
pub(super) fn for_error(clusterer: &Clusterer, allowed: f64, judge: &Judge) -> Outline {
    // What failed on one grid tends to fail on the next, and is quick to try first.
    let mut suspects: Vec<DVec3> = Vec::new();
    let mut accepted = |cells: u32| {
        let outline = clusterer.outline(Some(Grid::new(cells)));
        let mesh = clusterer.mesh(&outline);
        let surface = Surface::of(&mesh);
        let is_far = |&point: &DVec3| {
            surface.search(point, 0, allowed * allowed, &mut 0).distance_squared > allowed * allowed
        };
        if outline.survivors.triangles.is_empty() && !clusterer.options.keep_thin
            || suspects.iter().any(is_far)
        {
            return None;
        }
        let excesses = judge.excesses(&surface, allowed, 2);
        suspects.extend(excesses.iter().map(|&point| judge.original().search(point, 0, 0.0, &mut 0).point));
        excesses.is_empty().then_some(outline)
    };

    // Most of the surface moves far less than a cell, but some of it moves nearly as far.
    let start = (0.125 * clusterer.cloud.side / allowed).min(Target::MAX_GRID.into());
    let (mut fails, mut passes) = (0, rung((start as u32).max(1)));
    let mut best = loop {
        match accepted(passes) {
            Some(outline) => break outline,
            None if passes == Target::MAX_GRID => return clusterer.outline(None),
            None => (fails, passes) = (passes, (2 * passes).min(Target::MAX_GRID)),
        }
    };
    while rung_above(fails) < passes {
        let cells = rung(fails.midpoint(passes)).max(rung_above(fails));
        match accepted(cells) {
            Some(outline) => (best, passes) = (outline, cells),
            None => fails = cells,
        }
    }
    // The error jumps as walls pass vertices, so a much coarser grid may happen to do.
    let mut coarser = std::iter::successors(Some(rung(passes.div_ceil(3))), |&cells| Some(rung_above(cells)));
    coarser.by_ref().take_while(|&cells| cells < fails).find_map(accepted).unwrap_or(best)
}

/// The next level of a chain: a grid that `finer` is nested in and that leaves about half of its triangles.
pub(super) fn for_half(clusterer: &Clusterer, finer: &Outline) -> Option<Outline> {
    let count = finer.survivors.triangles.len();
    let Some(grid) = finer.grid else {
        return Some(for_budget(clusterer, count / 2)).filter(|half| half.survivors.triangles.len() < count);
    };
    // Cells that are not much larger than the triangles merge little, and may take several steps.
    let coarser = std::iter::successors(grid.coarser(), |grid| grid.coarser())
        .map(|grid| clusterer.outline(Some(grid)));
    let mut best: Option<Outline> = None;
    for outline in coarser.take_while(|outline| !outline.survivors.triangles.is_empty()) {
        let left = outline.survivors.triangles.len();
        if 2 * left <= count {
            // Of the last two, the one whose ratio to a half is nearer to 1.
            let is_nearer = |above: &Outline| {
                4.0 * above.survivors.triangles.len() as f64 * (left as f64) < (count as f64).powi(2)
            };
            return Some(best.filter(is_nearer).unwrap_or(outline));
        }
        best = Some(outline).filter(|_| left < count);
    }
    best
}
