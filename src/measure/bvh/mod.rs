//! A bounding-volume tree over triangles, for closest points and for pairs that may cross.
//!
//! Each node halves the box around its triangles' centres along the longest side. Nodes lie in
//! depth-first order and take about 20 bytes a triangle.

mod pairs;
mod regions;

use std::borrow::Cow;

use glam::{DVec3, Vec3, Vec3A};

use crate::mesh::Positions;
use crate::parallel;
pub(crate) use regions::{BoxTree, Extent};

const LEAF_SIZE: usize = 4;
/// From this depth on nodes halve their triangles and not their box, which bounds the depth.
const SPATIAL_DEPTH: usize = 32;
const MAX_DEPTH: usize = SPATIAL_DEPTH + 32;
/// Smaller subtrees are not worth a task of their own.
const TASK_SIZE: usize = 1 << 16;

/// The tree. Triangles with a coordinate that is not finite are left out of it.
pub(crate) struct Bvh<'a> {
    positions: &'a Positions,
    triangles: Cow<'a, [[u32; 3]]>,
    /// Boxes are in single precision, and relative to this point of the surface so that they stay
    /// tight around a model far from zero.
    origin: DVec3,
    nodes: Vec<Node>,
    /// The triangles, leaf after leaf.
    order: Vec<u32>,
}

/// The point of a surface that is nearest to another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Closest {
    pub triangle: u32,
    pub point: DVec3,
    pub distance_squared: f64,
}

#[derive(Clone, Copy, Default)]
struct Node {
    min: Vec3,
    /// A leaf's first place in `order`, or how many nodes further on the second child lies.
    link: u32,
    max: Vec3,
    /// A leaf's number of triangles; 0 for a node with children, of which the first is the next node.
    count: u32,
}

#[derive(Clone, Copy)]
struct Item {
    centre: Vec3,
    triangle: u32,
}

impl Node {
    #[inline]
    fn distance_squared(&self, point: DVec3) -> f64 {
        (self.min.as_dvec3() - point).max(point - self.max.as_dvec3()).max(DVec3::ZERO).length_squared()
    }
}

impl<'a> Bvh<'a> {
    /// The tree over the triangles of `mesh`, numbered as `for_each_triangle` gives them.
    #[cfg(test)]
    pub fn of(mesh: &'a crate::mesh::Mesh) -> Self {
        Self::new(&mesh.positions, crate::topology::triangulate::triangles_of(mesh))
    }

    pub fn new(positions: &'a Positions, triangles: impl Into<Cow<'a, [[u32; 3]]>>) -> Self {
        let triangles = triangles.into();
        let mut tree = Self { positions, triangles, origin: DVec3::ZERO, nodes: vec![], order: vec![] };
        let count = tree.triangles.len() as u32;
        let origin = (count / 2..count).map(|triangle| tree.corners(triangle)[0]).find(|p| p.is_finite());
        tree.origin = origin.unwrap_or_default();
        let mut items = Vec::with_capacity(count as usize);
        for triangle in 0..count {
            let [a, b, c] = tree.corners(triangle);
            if a.is_finite() && b.is_finite() && c.is_finite() {
                let centre = (a.min(b).min(c) * 0.5 + a.max(b).max(c) * 0.5 - tree.origin).as_vec3();
                items.push(Item { centre, triangle });
            }
        }
        if !items.is_empty() {
            let mut nodes = Vec::with_capacity(items.len() * 3 / 4);
            tree.build(&mut items, 0, 0, &mut nodes);
            tree.nodes = nodes;
            tree.order = items.iter().map(|item| item.triangle).collect();
        }
        tree
    }

    /// The vertices of every triangle.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// The triangles in the tree, in an order that keeps near ones together.
    pub fn order(&self) -> &[u32] {
        &self.order
    }

    /// The points of one triangle.
    #[inline(always)]
    pub fn corners(&self, triangle: u32) -> [DVec3; 3] {
        let [a, b, c] = self.triangles[triangle as usize];
        let point = |vertex: u32| DVec3::from(self.positions.get(vertex as usize));
        [point(a), point(b), point(c)]
    }

    /// A box around one triangle, relative to `origin` and rounded outwards.
    #[inline]
    fn box_of(&self, triangle: u32) -> (Vec3, Vec3) {
        let [a, b, c] = self.corners(triangle);
        let near = |corner: DVec3| (corner - self.origin).as_vec3().clamp(Vec3::MIN, Vec3::MAX);
        let (min, max) = (near(a.min(b).min(c)), near(a.max(b).max(c)));
        let slack = |corner: Vec3| corner.abs() * f32::EPSILON + f32::MIN_POSITIVE;
        (min - slack(min), max + slack(max))
    }

    /// Appends the subtree over `items`, which start at place `first` of the final order.
    fn build(&self, items: &mut [Item], first: usize, depth: usize, nodes: &mut Vec<Node>) {
        if items.len() <= LEAF_SIZE {
            let boxes = items.iter().map(|item| self.box_of(item.triangle));
            let (min, max) = boxes.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
            return nodes.push(Node { min, max, link: first as u32, count: items.len() as u32 });
        }
        let (parent, large) = (nodes.len(), items.len() > TASK_SIZE && depth < 4);
        nodes.push(Node::default());
        let middle = divide(items, depth);
        let (low, high) = items.split_at_mut(middle);
        let second;
        if large && parallel::threads() > 1 {
            let mut later = Vec::new();
            parallel::join(
                || self.build(low, first, depth + 1, nodes),
                || self.build(high, first + middle, depth + 1, &mut later),
            );
            second = nodes.len();
            nodes.append(&mut later);
        } else {
            self.build(low, first, depth + 1, nodes);
            second = nodes.len();
            self.build(high, first + middle, depth + 1, nodes);
        }
        let (a, b) = (nodes[parent + 1], nodes[second]);
        let link = (second - parent) as u32;
        nodes[parent] = Node { min: a.min.min(b.min), max: a.max.max(b.max), link, count: 0 };
    }

    fn leaf(&self, node: &Node) -> &[u32] {
        &self.order[node.link as usize..][..node.count as usize]
    }

    /// The nearest point of the surface, if there is any surface. `hint` is a triangle that is likely to
    /// be near, such as the answer for a neighbouring point. It only saves time.
    /// Any point whose squared distance is at most `enough` will do.
    ///
    /// Adds the nodes and triangles that it looks at to `work`.
    /// Among long thin triangles, whose boxes overlap, that can be most of the tree.
    #[inline]
    pub fn search(&self, point: DVec3, hint: Option<u32>, enough: f64, work: &mut u64) -> Option<Closest> {
        let measure = |triangle: u32| {
            let near = closest_on_triangle(point, self.corners(triangle));
            Closest { triangle, point: near, distance_squared: near.distance_squared(point) }
        };
        let usable = |&triangle: &u32| self.corners(triangle).iter().all(|corner| corner.is_finite());
        let mut best = measure(hint.filter(usable).or(self.order.first().copied())?);
        let local = point - self.origin;
        let mut stack = [(0u32, 0.0); MAX_DEPTH + 1];
        let mut height = 1;
        while height > 0 && best.distance_squared > enough {
            height -= 1;
            let (mut at, mut distance) = stack[height];
            while distance < best.distance_squared {
                let node = &self.nodes[at as usize];
                *work += 1 + u64::from(node.count);
                if node.count > 0 {
                    for &triangle in self.leaf(node) {
                        let found = measure(triangle);
                        if found.distance_squared < best.distance_squared {
                            best = found;
                        }
                    }
                    break;
                }
                let child = |child: u32| (child, self.nodes[child as usize].distance_squared(local));
                let (a, b) = (child(at + 1), child(at + node.link));
                ((at, distance), stack[height]) = if a.1 <= b.1 { (a, b) } else { (b, a) };
                height += usize::from(stack[height].1 < best.distance_squared);
            }
        }
        Some(best)
    }

    /// Whether a triangle that may lie within `radius` of `point` is `wanted`. At most `tries` are asked.
    pub fn any_near(
        &self,
        point: DVec3,
        radius: f64,
        mut tries: usize,
        wanted: impl Fn(u32) -> bool,
    ) -> bool {
        let mut stack = if self.order.is_empty() { Vec::new() } else { vec![0] };
        while let Some(at) = stack.pop().filter(|_| tries > 0) {
            let node = &self.nodes[at as usize];
            if node.distance_squared(point - self.origin) > radius * radius {
                continue;
            } else if node.count == 0 {
                stack.extend([at + node.link, at + 1]);
            } else if self.leaf(node).iter().any(|&triangle| wanted(triangle)) {
                return true;
            }
            tries = tries.saturating_sub(node.count as usize);
        }
        false
    }
}

/// Reorders `items` into two groups, neither empty, and returns the size of the first.
fn divide(items: &mut [Item], depth: usize) -> usize {
    let (min, max) = items.iter().fold((Vec3A::INFINITY, Vec3A::NEG_INFINITY), |(min, max), item| {
        (min.min(item.centre.into()), max.max(item.centre.into()))
    });
    let axis = (max - min).max_position();
    if depth < SPATIAL_DEPTH {
        let cut = 0.5 * min[axis] + 0.5 * max[axis];
        let mut below = 0;
        // Swapping always, even in place, spares a branch that no predictor can learn.
        for at in 0..items.len() {
            let is_below = items[at].centre[axis] < cut;
            items.swap(at, below);
            below += usize::from(is_below);
        }
        if below > 0 && below < items.len() {
            return below;
        }
    }
    let half = items.len() / 2;
    items.select_nth_unstable_by(half, |a, b| a.centre[axis].total_cmp(&b.centre[axis]));
    half
}

/// The point of a triangle nearest to `point`. The triangle may be flat or a single point.
#[inline]
pub(crate) fn closest_on_triangle(point: DVec3, [a, b, c]: [DVec3; 3]) -> DVec3 {
    let (ab, ac, offset) = (b - a, c - a, point - a);
    let normal = ab.cross(ac);
    let across = offset.cross(normal);
    // The weights of `b` and `c` in the point's shadow on the plane, times `whole`.
    let (of_b, of_c, whole) = (-across.dot(ac), across.dot(ab), normal.length_squared());
    if of_b >= 0.0 && of_c >= 0.0 && of_b + of_c < whole && whole > 1e-20 * ab.dot(ab) * ac.dot(ac) {
        return a + ab * (of_b / whole) + ac * (of_c / whole);
    }
    let on_edge = |from: DVec3, along: DVec3| {
        let (reach, length) = ((point - from).dot(along), along.length_squared());
        let share = if reach < length { reach / length } else { 1.0 };
        let near = from + along * if reach > 0.0 { share } else { 0.0 };
        (near, near.distance_squared(point))
    };
    let nearer = |p: (DVec3, f64), q: (DVec3, f64)| if q.1 < p.1 { q } else { p };
    nearer(nearer(on_edge(a, ab), on_edge(a, ac)), on_edge(b, c - b)).0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::Mesh;
    use crate::testing::shapes::{self, Random};

    fn any_point(random: &mut Random) -> DVec3 {
        Vec3::from(random.point()).as_dvec3() * 3.0 - 1.0
    }

    #[test]
    fn no_point_of_a_triangle_is_nearer_than_the_closest() {
        let mut random = Random::new(1);
        for round in 0..500 {
            let [a, b, c, point] = [(); 4].map(|()| any_point(&mut random));
            let triangle = [[a, b, c], [a, b, c], [a, a, c], [a, b, a.lerp(b, 1.5)], [a; 3]][round % 5];
            let found = closest_on_triangle(point, triangle).distance(point);
            let [a, b, c] = triangle;
            let grid = (0..=30).flat_map(|u| (0..=30 - u).map(move |v| (f64::from(u), f64::from(v))));
            let sampled = grid.map(|(u, v)| (a + ((b - a) * u + (c - a) * v) / 30.0).distance(point));
            let sampled = sampled.fold(f64::INFINITY, f64::min);
            assert!(found <= sampled + 1e-12 && found > sampled - 0.2, "{found} against {sampled}");
        }
    }

    #[test]
    fn the_tree_finds_what_a_full_search_finds_with_any_hint() {
        let mut random = Random::new(2);
        for round in 0..60 {
            let mut mesh = if round < 4 { shapes::torus(30, 20) } else { shapes::soup(&mut random, true) };
            let shift = DVec3::splat(if round % 2 == 0 { 0.0 } else { 5e8 });
            let moved = mesh.positions.iter().map(|point| (DVec3::from(point) + shift).to_array());
            mesh.positions = moved.collect::<Vec<_>>().into();
            let tree = Bvh::of(&mesh);
            let count = tree.triangles().len();
            for _ in 0..30 {
                let point = any_point(&mut random) + shift;
                let hint = (count > 0).then(|| random.below(count) as u32);
                let all = (0..count as u32).map(|t| closest_on_triangle(point, tree.corners(t)));
                let wanted = all.map(|near| near.distance_squared(point)).reduce(f64::min);
                assert_eq!(tree.search(point, hint, 0.0, &mut 0).map(|found| found.distance_squared), wanted);
            }
        }
    }

    #[test]
    fn triangles_that_are_not_finite_are_left_out() {
        let points = vec![[0.0f32; 3], [1., 0., 0.], [0., 1., 0.], [f32::NAN, 0., 9.]];
        let mesh = Mesh::new(points, vec![[0, 1, 2], [3, 1, 2]]);
        let found = Bvh::of(&mesh).search(DVec3::Z * 9.0, Some(1), 0.0, &mut 0).unwrap();
        assert_eq!((found.triangle, found.distance_squared), (0, 81.0));
    }
}
