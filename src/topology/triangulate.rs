//! Splits polygons, concave ones too, into triangles that cover them.

use std::borrow::Cow;

use foldhash::HashMap;
use glam::{DVec2, DVec3};

use super::flips::flip_edges;
use crate::mesh::Mesh;

/// A triangle whose height is below this share of its length may be three corners in a line, but for rounding.
const THIN: f64 = 1e-3;

/// Calls `emit` with each face's number and the corners of each of its triangles. A polygon of `n`
/// corners always gives `n - 2` triangles, wound like the polygon.
pub(crate) fn for_each_triangle(mesh: &Mesh, mut emit: impl FnMut(usize, [usize; 3])) {
    let mut splitter = Splitter::default();
    for face in 0..mesh.faces.len() {
        let corners = mesh.faces.corners(face);
        let first = corners.start;
        if corners.len() == 3 {
            emit(face, [first, first + 1, first + 2]);
        } else {
            let points = mesh.faces.get(face).iter().map(|&vertex| mesh.positions.get(vertex as usize));
            for triangle in splitter.split(points) {
                emit(face, triangle.map(|corner| first + corner as usize));
            }
        }
    }
}

/// The vertices of the triangles that [`for_each_triangle`] gives.
pub(crate) fn triangles_of(mesh: &Mesh) -> Cow<'_, [[u32; 3]]> {
    if let Some(triangles) = mesh.faces.as_triangles() {
        return triangles.into();
    }
    let mut triangles = Vec::with_capacity(mesh.faces.triangle_count());
    for_each_triangle(mesh, |_, corners| triangles.push(corners.map(|corner| mesh.faces.indices()[corner])));
    triangles.into()
}

/// Splits one polygon after another, and keeps its buffers between them.
#[derive(Default)]
pub(crate) struct Splitter {
    points: Vec<DVec3>,
    flat: Vec<[f64; 2]>,
    triangles: Vec<u32>,
    earcut: earcut::Earcut<f64>,
}

impl Splitter {
    /// The triangles of the polygon with these corners, as places in it. Corners in a line make no flat
    /// triangle, unless the polygon leaves no choice.
    pub fn split(&mut self, corners: impl Iterator<Item = [f64; 3]>) -> &[[u32; 3]] {
        self.points.clear();
        self.points.extend(corners.map(DVec3::from));
        self.triangles.clear();
        let count = self.points.len() as u32;
        let has_area = count > 3 && self.flatten();
        if has_area && !self.fan_covers() {
            self.clip_ears(&[]);
            // A polygon that touches itself needs fewer triangles, and one that crosses itself has no right answer.
            while self.triangles.len() < 3 * (count as usize - 2) && !self.triangles.is_empty() {
                self.triangles.extend([0, 0, 1]);
            }
            if self.triangles.len() != 3 * (count as usize - 2) {
                self.triangles.clear();
            }
        }
        if self.triangles.is_empty() {
            self.triangles.extend((2..count).flat_map(|k| [0, k - 1, k]));
        }
        if has_area {
            self.widen_thin_triangles();
        }
        self.triangles.as_chunks().0
    }

    /// The triangles of a plane region. Its outline runs counter-clockwise, and is followed in `flat` by
    /// clockwise rings that begin at `holes`.
    pub fn split_region(&mut self, flat: Vec<[f64; 2]>, holes: &[u32]) -> &[[u32; 3]] {
        self.flat = flat;
        self.clip_ears(holes);
        self.widen_thin_triangles();
        self.triangles.as_chunks().0
    }

    /// Projects the polygon along an axis so that it winds counter-clockwise, if it has any area.
    fn flatten(&mut self) -> bool {
        let origin = self.points[0];
        let normal: DVec3 =
            self.points.windows(2).map(|edge| (edge[0] - origin).cross(edge[1] - origin)).sum();
        if !normal.is_finite() || normal == DVec3::ZERO {
            return false;
        }
        let axis = normal.abs().max_position();
        let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
        let (u, v) = if normal[axis] > 0.0 { (u, v) } else { (v, u) };
        self.flat.clear();
        self.flat.extend(self.points.iter().map(|point| [point[u] - origin[u], point[v] - origin[v]]));
        true
    }

    fn fan_covers(&self) -> bool {
        self.flat[1..].windows(2).all(|edge| edge[0][0] * edge[1][1] >= edge[0][1] * edge[1][0])
    }

    fn clip_ears(&mut self, holes: &[u32]) {
        self.earcut.earcut(self.flat.iter().copied(), holes, &mut self.triangles);
        let triangles = self.triangles.as_chunks_mut::<3>().0;
        if holes.is_empty() {
            // Corners in rising order wind like the polygon.
            triangles.iter_mut().for_each(|triangle| triangle.sort_unstable());
        } else if triangles.iter().map(|&triangle| plumpness(&self.flat, triangle)).sum::<f64>() < 0.0 {
            triangles.iter_mut().for_each(|triangle| triangle.reverse());
        }
        if !triangles.is_empty() && triangles.len() + 2 != self.flat.len() + 2 * holes.len() {
            self.close_slits(holes);
        }
    }

    /// Ear clipping skips corners on a straight line, which leaves slits without area. Flat triangles fill
    /// them, so that all triangles and the neighbouring faces meet edge to edge.
    fn close_slits(&mut self, holes: &[u32]) {
        let starts: Vec<u32> = [&[0], holes, &[self.flat.len() as u32]].concat();
        let outline = starts.windows(2).flat_map(|ring| {
            (ring[0]..ring[1]).map(|from| [from, if from + 1 == ring[1] { ring[0] } else { from + 1 }])
        });
        let covered =
            self.triangles.as_chunks::<3>().0.iter().flat_map(|&[a, b, c]| [[b, a], [c, b], [a, c]]);
        let mut surplus = HashMap::<[u32; 2], i32>::default();
        for [from, to] in outline.chain(covered) {
            *surplus.entry([from.min(to), from.max(to)]).or_default() += if from < to { 1 } else { -1 };
        }
        let mut exits = vec![Vec::new(); self.flat.len()];
        for ([low, high], count) in surplus {
            let (from, to) = if count > 0 { (low, high) } else { (high, low) };
            exits[from as usize].extend(std::iter::repeat_n(to, count.unsigned_abs() as usize));
        }
        exits.iter_mut().for_each(|exits| exits.sort_unstable());
        let (mut path, mut on_path) = (Vec::new(), vec![false; self.flat.len()]);
        for start in 0..self.flat.len() as u32 {
            let mut at = start;
            while let Some(next) = exits[at as usize].pop() {
                path.push(at);
                on_path[at as usize] = true;
                if on_path[next as usize] {
                    let slit = path.split_off(path.iter().rposition(|&corner| corner == next).unwrap_or(0));
                    slit.iter().for_each(|&corner| on_path[corner as usize] = false);
                    self.triangles.extend(slit[1..].windows(2).flat_map(|edge| [next, edge[0], edge[1]]));
                }
                at = next;
            }
        }
    }

    /// Turns the long edge of each flat triangle towards the corner across it.
    ///
    /// ```text
    ///         d                d
    ///       /   \            / | \
    ///      /     \    =>    /  |  \
    ///     a===b===c        a---b---c
    /// ```
    fn widen_thin_triangles(&mut self) {
        let triangles = self.triangles.as_chunks_mut::<3>().0;
        let of = |triangle: [u32; 3]| plumpness(&self.flat, triangle);
        if triangles.iter().any(|&triangle| of(triangle) < THIN) {
            flip_edges(triangles, |[a, b, c, d]| {
                let before = of([a, b, c]).min(of([b, a, d]));
                before < THIN
                    && (is_in_line(&self.flat, [a, b, c, d]) || is_in_line(&self.flat, [b, a, d, c]))
                    && of([a, d, c]).min(of([d, b, c])) > 2.0 * before.max(1e-14)
            });
        }
    }
}

/// A triangle's height over its longest side; negative if it winds clockwise.
fn plumpness(flat: &[[f64; 2]], triangle: [u32; 3]) -> f64 {
    let [a, b, c] = triangle.map(|corner| DVec2::from(flat[corner as usize]));
    let longest = a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a));
    if longest > 0.0 { (b - a).perp_dot(c - a) / longest } else { 0.0 }
}

/// Whether `c` lies between `a` and `b`, far nearer to their line than to the circle through them and `d`. The
/// corners of a fine circle are nearly in line too, but flips would only make long needles of their triangles.
fn is_in_line(flat: &[[f64; 2]], quad: [u32; 4]) -> bool {
    let [a, b, c, d] = quad.map(|corner| DVec2::from(flat[corner as usize]));
    let is_obtuse = |apex: DVec2| (a - apex).dot(b - apex) < 0.0;
    let sine = |apex: DVec2| (a - apex).normalize_or_zero().perp_dot((b - apex).normalize_or_zero());
    is_obtuse(c) && (is_obtuse(d) || -sine(d) > 4.0 * sine(c))
}
