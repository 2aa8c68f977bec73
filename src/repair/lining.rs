//! The back layer of a surface that was exported with two sides.
//!
//! Where its faces still equal those of the front they look like walls, and elsewhere like a second solid that
//! is inside out. What tells them from both is that they lie against another face with their backs to the open.

use glam::DVec3;

use super::ChangeKind;
use super::sheets::Sheets;
use super::workpiece::{Workpiece, area_normal, centroid};
use crate::measure::bvh::{Bvh, Extent, closest_on_triangle};
use crate::parallel;

/// How far apart the two layers may be, as a share of the diagonal, and of the size of a triangle.
const GAPS: [f64; 2] = [2e-3, 0.5];
/// A second side has about half of all area. Less than this share is more likely the back of a thin part.
const LEAST_SHARE: f64 = 0.25;
/// The triangles of a sheet that vote on it.
const VOTERS: usize = 9;
/// The sheets that are tried before all others are.
const TRIALS: usize = 64;
/// How rays lean from a normal. None follows an axis.
const LEANS: [DVec3; 6] = [
    DVec3::new(0.013, 0.029, 0.017),
    DVec3::new(0.61, 0.53, 0.37),
    DVec3::new(-0.59, -0.47, 0.43),
    DVec3::new(-0.41, 0.57, -0.55),
    DVec3::new(0.49, -0.63, -0.39),
    DVec3::new(-0.23, -0.31, -0.83),
];

pub(super) fn remove(piece: &mut Workpiece) {
    if !piece.links().crowds().any(|sides| sides.len() % 2 == 0) {
        return;
    }
    let sheets = Sheets::orient(piece);
    let mut members = vec![None; sheets.areas.len()];
    for sides in piece.links().crowds() {
        // A sheet that closes itself is a shell, however thin the wall between it and another.
        sheets.ending_on(sides).into_iter().for_each(|sheet| members[sheet] = Some(Vec::new()));
    }
    for (triangle, sheet) in sheets.members() {
        members[sheet].iter_mut().for_each(|list| list.push(triangle));
    }
    let suspects: Vec<Vec<u32>> = members.into_iter().flatten().collect();
    let tree = Bvh::new(&piece.positions, piece.triangles());
    let view = Outlook { tree, sheets: &sheets, diagonal: piece.positions.bounds().diagonal() };
    if !suspects.iter().step_by(suspects.len().div_ceil(TRIALS) | 1).any(|sheet| view.is_lining(sheet)) {
        return;
    }
    let judge = |sheets: &[Vec<u32>]| {
        sheets.iter().filter(|sheet| view.is_lining(sheet)).flatten().copied().collect::<Vec<_>>()
    };
    let doomed = parallel::map(suspects.chunks(256), judge).concat();
    drop(view);
    let area: f64 = doomed.iter().map(|&triangle| 0.5 * area_normal(piece.points(triangle)).length()).sum();
    if area < LEAST_SHARE * sheets.areas.iter().sum::<f64>() {
        return;
    }
    piece.remove(doomed.into_iter().map(|triangle| (triangle, ChangeKind::RemovedDuplicateFaces)));
}

struct Outlook<'a> {
    tree: Bvh<'a>,
    sheets: &'a Sheets,
    diagonal: f64,
}

impl Outlook<'_> {
    fn is_lining(&self, sheet: &[u32]) -> bool {
        let voters = sheet.iter().step_by(sheet.len().div_ceil(VOTERS));
        voters.map(|&triangle| self.vote(triangle)).sum::<f64>() > 0.0
    }

    /// The triangle's area if it looks like lining, the negative if it does not, and zero if it is hidden.
    fn vote(&self, triangle: u32) -> f64 {
        let corners = self.tree.corners(triangle);
        let (centre, (normal, area)) = (centroid(corners), area_normal(corners).normalize_and_length());
        let gap = (GAPS[0] * self.diagonal).min(GAPS[1] * area.sqrt());
        let is_counterpart = |other: [DVec3; 3]| {
            area_normal(other).normalize_or_zero().dot(normal) < -0.8
                && closest_on_triangle(centre, other).distance(centre) <= gap
        };
        let mut near = self.tree.touching(Extent::of([centre]).grown(gap));
        // The two sides of a thin wall are one sheet.
        let is_apart = |other: u32| self.sheets.at(3 * other) != self.sheets.at(3 * triangle);
        if !near.any(|other| is_apart(other) && is_counterpart(self.tree.corners(other))) {
            return -area;
        }
        let is_open = |way: DVec3| {
            LEANS
                .iter()
                .any(|&lean| self.tree.passages(centre + way * 2.0 * gap, way + lean).next().is_none())
        };
        match (is_open(normal), is_open(-normal)) {
            (true, _) => -area,
            (false, true) => area,
            (false, false) => 0.0,
        }
    }
}
