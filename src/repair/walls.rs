//! Walls inside a solid that are no plain duplicates: sheets that span the same rim as others.
//!
//! ```text
//!     +-----++-----+      +-----+-----+
//!     |     ||     |      |     |     |
//!     +-----++-----+      +-----+-----+
//!    two that coincide    the middle of three
//! ```

use glam::DVec3;

use super::ChangeKind;
use super::sheets::Sheets;
use super::workpiece::{Workpiece, area_normal, centroid};

/// What tells a sheet from the others on its rim.
#[derive(Clone, Copy, Default)]
struct SheetSpan {
    /// The sum of a hash of each edge of the rim, negated where the sheet runs from its higher end.
    rim: i64,
    /// Whether an odd number of triangles lie on the rim, judged at its `apex`.
    is_odd: bool,
    /// Whether as many run one way there as the other.
    is_balanced: bool,
    /// The lowest edge of the rim.
    apex: Option<[u32; 2]>,
    /// Of the cones from there, as if all sheets ran round the rim the same way.
    volume: f64,
    centre: DVec3,
}

/// Sheets within `distance` of each other coincide.
pub(super) fn remove(piece: &mut Workpiece, sheets: &Sheets, distance: f64) {
    let mut spans = vec![SheetSpan::default(); sheets.areas.len()];
    for sides in piece.links().crowds() {
        let is_balanced = piece.is_balanced(sides);
        for &side in sides {
            let (span, [from, to]) = (&mut spans[sheets.at(side)], piece.ends(side));
            let edge = [from.min(to), from.max(to)];
            let hash = xxhash_rust::xxh3::xxh3_64(edge.map(u32::to_le_bytes).as_flattened()) as i64;
            span.rim = span.rim.wrapping_add(if from < to { hash } else { hash.wrapping_neg() });
            if span.apex.is_none_or(|lowest| edge < lowest) {
                (span.apex, span.is_odd, span.is_balanced) = (Some(edge), sides.len() % 2 == 1, is_balanced);
            }
        }
    }
    for (triangle, sheet) in sheets.members() {
        let span = &mut spans[sheet];
        if let Some([apex, _]) = span.apex {
            let points = piece.points(triangle).map(|point| point - piece.point(apex));
            span.volume += span.rim.signum() as f64 * area_normal(points).dot(points[0]) / 6.0;
            span.centre += centroid(points) * (0.5 * area_normal(points).length() / sheets.areas[sheet]);
        }
    }
    let rim = |sheet: usize| spans[sheet].rim.unsigned_abs();
    let mut spanning: Vec<usize> =
        (0..spans.len()).filter(|&sheet| rim(sheet) != 0 && !sheets.has_border[sheet]).collect();
    spanning.sort_by(|&a, &b| rim(a).cmp(&rim(b)).then(spans[a].volume.total_cmp(&spans[b].volume)));

    let coincide = |a: usize, b: usize| {
        let (area, reach) = (sheets.areas[a], distance + 1e-6 * sheets.areas[a].sqrt());
        (spans[a].volume - spans[b].volume).abs() <= reach * area
            && spans[a].centre.distance(spans[b].centre) <= reach
            && (area - sheets.areas[b]).abs() <= 1e-3 * area
    };
    // Two that face the same way, and are both needed, belong to solids that overlap.
    let is_shared_skin = |a: usize, b: usize| spans[a].rim == spans[b].rim && spans[a].is_balanced;
    let mut fates = vec![None; spans.len()];
    for stack in spanning.chunk_by(|&a, &b| rim(a) == rim(b)) {
        let (mut is_odd, mut left) = (spans[stack[0]].is_odd, Vec::new());
        for &sheet in stack {
            match left.last() {
                Some(&below) if coincide(below, sheet) && is_odd => {
                    (fates[sheet], is_odd) = (Some(ChangeKind::RemovedDuplicateFaces), false);
                }
                Some(&below) if coincide(below, sheet) && !is_shared_skin(below, sheet) => {
                    [fates[below], fates[sheet]] = [Some(ChangeKind::RemovedWallFaces); 2];
                    left.pop();
                }
                _ => left.push(sheet),
            }
        }
        if let (&[_, middle, _], true) = (&left[..], is_odd) {
            fates[middle] = Some(ChangeKind::RemovedWallFaces);
        }
    }
    piece.remove(sheets.members().filter_map(|(triangle, sheet)| Some((triangle, fates[sheet]?))));
}
