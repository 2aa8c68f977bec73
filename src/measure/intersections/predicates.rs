//! Whether two triangles cross, decided by Shewchuk's exact predicates.

use glam::DVec3;
use robust::{Coord, Coord3D};

pub(super) type Triangle = [DVec3; 3];

/// Whether three points lie exactly on one line.
pub(crate) fn is_flat(triangle: Triangle) -> bool {
    (0..3).all(|axis| turn(axis, triangle) == 0)
}

/// Whether two triangles have a common point beyond the corners, or the edge, that they share.
#[inline]
pub(crate) fn cross(first: Triangle, second: Triangle) -> bool {
    !clearly_apart(first, second) && !clearly_apart(second, first) && cross_exactly(first, second)
}

/// A filter without branches for the usual case: all corners of `other` that are not shared lie on one
/// side of the plane of `triangle`, by far more than rounding could explain.
#[inline(always)]
fn clearly_apart(triangle: Triangle, other: Triangle) -> bool {
    let [a, b, c] = triangle;
    let (ab, ac) = (b - a, c - a);
    let (normal, doubt) = (ab.cross(ac), 1e-14 * ab.abs().element_sum() * ac.abs().element_sum());
    let (mut above, mut below, mut shared) = (0, 0, 0);
    for point in other {
        let (height, doubt) = (normal.dot(point - a), doubt * (point - a).abs().element_sum());
        above += u32::from(height > doubt);
        below += u32::from(height < -doubt);
        shared += u32::from(point.cmpeq(a).all() | point.cmpeq(b).all() | point.cmpeq(c).all());
    }
    (shared < 3) & (above.max(below) + shared == 3)
}

fn cross_exactly(mut first: Triangle, mut second: Triangle) -> bool {
    // Shared corners move to the front of both.
    let mut shared = 0;
    for corner in 0..3 {
        if let Some(other) = (shared..3).find(|&other| second[other] == first[corner]) {
            first.swap(shared, corner);
            second.swap(shared, other);
            shared += 1;
        }
    }
    let meet = match shared {
        3 => true,
        2 => {
            // Only triangles folded flat onto each other meet beyond their edge.
            let same_side = |axis| turn(axis, first) == turn(axis, second);
            (0..3).all(same_side) && side(first, second[2]) == 0
        }
        _ => {
            let sides = |plane: Triangle, points: Triangle| {
                let sides = [0, 1, 2].map(|k| if k < shared { 0 } else { side(plane, points[k]) });
                (sides[2] == 0 || sides[shared..].iter().any(|&side| side != sides[2])).then_some(sides)
            };
            let Some(of_second) = sides(first, second) else { return false };
            let Some(of_first) = sides(second, first) else { return false };
            // What the two have in common is convex, and ends on an edge of one of them. From a shared
            // corner it can only end on an edge opposite that corner.
            let edges: &[[usize; 2]] = if shared == 1 { &[[1, 2]] } else { &[[1, 2], [2, 0], [0, 1]] };
            edges.iter().any(|&[p, q]| {
                segment_meets([first[p], first[q]], [of_first[p], of_first[q]], second)
                    || segment_meets([second[p], second[q]], [of_second[p], of_second[q]], first)
            })
        }
    };
    meet && !is_flat(first) && !is_flat(second)
}

/// Whether a segment, whose ends are on these `sides` of a triangle's plane, has a point in the triangle.
fn segment_meets([p, q]: [DVec3; 2], sides: [i8; 2], triangle: Triangle) -> bool {
    let [a, b, c] = triangle;
    if let (0, 1 | -1) | (1 | -1, 0) = (sides[0], sides[1]) {
        return flat_segment_meets([if sides[0] == 0 { p } else { q }; 2], triangle);
    }
    if sides[0] != sides[1] {
        let around = [[a, b], [b, c], [c, a]].map(|[from, to]| side([p, q, from], to));
        return !(around.contains(&1) && around.contains(&-1));
    }
    sides[0] == 0 && flat_segment_meets([p, q], triangle)
}

/// In one plane, they are apart only if the line through an edge or through the segment parts them.
fn flat_segment_meets([p, q]: [DVec3; 2], triangle: Triangle) -> bool {
    let [a, b, c] = triangle;
    let edges = [[a, b], [b, c], [c, a]];
    (0..3).map(|axis| (axis, turn(axis, triangle))).find(|&(_, inside)| inside != 0).is_some_and(
        |(axis, inside)| {
            let outside =
                |&[from, to]: &[DVec3; 2]| [p, q].iter().all(|&end| turn(axis, [from, to, end]) == -inside);
            !edges.iter().any(outside)
                && triangle.map(|corner| turn(axis, [p, q, corner])).iter().sum::<i8>().abs() < 3
        },
    )
}

/// The side of a triangle's plane that a point is on: -1, 0 or 1.
#[inline]
fn side([a, b, c]: Triangle, point: DVec3) -> i8 {
    // Exact arithmetic takes long to find a zero, and most zeros come from planes across an axis.
    if (point.cmpeq(a) & point.cmpeq(b) & point.cmpeq(c)).any() {
        return 0;
    }
    let space = |DVec3 { x, y, z }| Coord3D { x, y, z };
    sign(robust::orient3d(space(a), space(b), space(c), space(point)))
}

/// The way that three points turn when seen along an axis: -1, 0 or 1.
#[inline]
fn turn(axis: usize, [a, b, c]: Triangle) -> i8 {
    let plane = |DVec3 { x, y, z }| match axis {
        0 => Coord { x: y, y: z },
        1 => Coord { x: z, y: x },
        _ => Coord { x, y },
    };
    sign(robust::orient2d(plane(a), plane(b), plane(c)))
}

fn sign(value: f64) -> i8 {
    i8::from(value > 0.0) - i8::from(value < 0.0)
}
