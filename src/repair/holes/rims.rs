//! Joins the borders of a mesh into rims, and finds the rims that belong to one hole.

use foldhash::HashMap;
use glam::DVec3;

use super::hole::OpenHole;
use crate::measure::bvh::{BoxTree, Extent};
use crate::mesh::NONE;
use crate::repair::workpiece::{SideLinks, Workpiece, area_normal};
use crate::topology::next;

/// The holes whose rims have at most `most_edges`.
pub(super) fn find(piece: &Workpiece, links: &SideLinks, distance: f64, most_edges: usize) -> Vec<OpenHole> {
    let mut following = successors(piece, links);
    let mut rims = Vec::new();
    for &start in &links.borders {
        let (mut sides, mut side) = (Vec::new(), start);
        while let Some(after) = following.remove(&side) {
            sides.push(std::mem::replace(&mut side, after));
        }
        rims.extend((!sides.is_empty()).then(|| OpenHole::new(piece, sides)));
    }
    let outers = outer_rims(&rims, distance);
    let mut holes: Vec<Option<OpenHole>> = rims.into_iter().map(Some).collect();
    let mut is_too_long: Vec<bool> = holes.iter().flatten().map(|rim| rim.sides.len() > most_edges).collect();
    for (inner, outer) in outers.into_iter().enumerate().filter_map(|(inner, outer)| Some((inner, outer?))) {
        is_too_long[outer] |= is_too_long[inner];
        if let (Some(inner), Some(outer)) = (holes[inner].take(), &mut holes[outer]) {
            outer.add_inner_rim(inner);
        }
    }
    holes
        .into_iter()
        .zip(is_too_long)
        .filter_map(|(hole, is_too_long)| hole.filter(|_| !is_too_long))
        .collect()
}

/// The border that follows each around its hole. Where holes touch, a rim crosses the gap to the next fan.
///
/// ```text
///     \ hole /
///    ##\    /##
///    ### v ####
///    ##/    \##
///     / hole \
/// ```
fn successors(piece: &Workpiece, links: &SideLinks) -> HashMap<u32, u32> {
    // Each open fan: its vertex, the border at which it begins and the one at which it ends.
    let fan_from = |&first: &u32| {
        let mut last = next(next(first));
        while links.opposites[last as usize] != NONE {
            last = next(next(links.opposites[last as usize]));
        }
        (piece.ends(first)[0], first, last)
    };
    let mut fans: Vec<(u32, u32, u32)> = links.borders.iter().map(fan_from).collect();
    fans.sort_unstable();
    let mut following = HashMap::default();
    for fans in fans.chunk_by_mut(|a, b| a.0 == b.0) {
        let mut shift = 0;
        if fans.len() > 1 {
            let sides = fans.iter().flat_map(|&(_, first, last)| [first, last]);
            let normal: DVec3 =
                sides.map(|side| area_normal(piece.points(side / 3)).normalize_or_zero()).sum();
            // Fans that face opposite ways are separate surfaces that touch.
            if normal.length() > 0.25 * fans.len() as f64 {
                let across = normal.normalize().any_orthonormal_vector();
                let up = normal.normalize().cross(across);
                let angle = |side: u32| {
                    let [from, to] = piece.ends(side).map(|end| piece.point(end));
                    let (x, y) = (across.dot(to - from), up.dot(to - from));
                    (1.0 - x / (x.abs() + y.abs())).copysign(y)
                };
                fans.sort_by(|a, b| angle(a.1).total_cmp(&angle(b.1)));
                shift = fans.len() - 1;
            }
        }
        following.extend((0..fans.len()).map(|fan| (fans[fan].1, fans[(fan + shift) % fans.len()].2)));
    }
    following
}

/// For each rim that lies within another in its plane and runs the other way, that other one. The two bound a
/// lost face with an opening, such as the end of a pipe.
fn outer_rims(rims: &[OpenHole], distance: f64) -> Vec<Option<usize>> {
    let is_level = |rim: &OpenHole| rim.area > 0.0 && rim.warp <= distance + 0.01 * rim.extent.diagonal();
    let slack = |rim: &OpenHole| distance + rim.warp;
    let boxes = BoxTree::new(
        rims.iter().map(|rim| if is_level(rim) { rim.extent.grown(slack(rim)) } else { Extent::EMPTY }),
    );
    let boxes = boxes.build();
    let surrounds = |outer: &OpenHole, inner: &OpenHole| {
        outer.area > inner.area
            && outer.extent.grown(slack(outer)).holds(inner.extent)
            && inner.points.iter().all(|&point| outer.normal.dot(point - outer.centre).abs() <= slack(outer))
            && encloses(outer, 0.5 * (inner.points[0] + inner.points[1]))
    };
    let mut by_size: Vec<usize> = (0..rims.len()).collect();
    by_size.sort_by(|&a, &b| rims[b].area.total_cmp(&rims[a].area));
    let mut outers = vec![None; rims.len()];
    for inner in by_size {
        let around = boxes.touching(Extent::of([rims[inner].points[0]])).map(|outer| outer as usize);
        let mut around: Vec<usize> = around.collect();
        around.sort_by(|&a, &b| rims[a].area.total_cmp(&rims[b].area));
        let nearest = around.into_iter().find(|&outer| surrounds(&rims[outer], &rims[inner]));
        outers[inner] = nearest
            .filter(|&outer| outers[outer].is_none() && rims[outer].normal.dot(rims[inner].normal) < -0.9);
    }
    outers
}

fn encloses(rim: &OpenHole, point: DVec3) -> bool {
    let (flat, [x, y]) = (rim.flattened(&rim.points), rim.flattened(&[point])[0]);
    let edges = flat.iter().zip(flat.iter().cycle().skip(1));
    let passed = edges
        .filter(|(a, b)| (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]));
    passed.count() % 2 == 1
}
