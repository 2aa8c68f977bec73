//! The pairs of triangles whose boxes touch, found by walking the tree against itself.

use glam::{Vec3, Vec3A};

use super::{Bvh, LEAF_SIZE, Node};
use crate::mesh::NONE;
use crate::parallel;

/// A tree with fewer nodes is walked as one task.
const SMALL_TREE: usize = 1 << 10;

impl Bvh<'_> {
    /// Calls `visit` once for each pair of triangles whose boxes touch, unless both are in one group.
    /// `groups` is empty, or has a number or [`NONE`] for each triangle.
    ///
    /// The work is cut into tasks that depend on the tree alone. Each has a state of its own, and the
    /// states are returned in order.
    pub fn fold_near_pairs<State: Default + Send>(
        &self,
        groups: &[u32],
        visit: impl Fn(&mut State, u32, u32) + Sync,
    ) -> Vec<State> {
        let walk = Descent { tree: self, groups, node_groups: self.node_groups(groups) };
        let mut tasks = if self.nodes.is_empty() { vec![] } else { vec![(0, 0)] };
        for _ in 0..if self.nodes.len() < SMALL_TREE { 0 } else { 8 } {
            for pair in std::mem::take(&mut tasks) {
                if !walk.descend(pair, &mut tasks) {
                    tasks.push(pair);
                }
            }
        }
        parallel::map(tasks, |task| {
            let (mut state, mut stack) = (State::default(), vec![task]);
            let mut leaves = vec![Leaf::EMPTY; if self.nodes.len() < SMALL_TREE { 16 } else { 256 }];
            while let Some(pair) = stack.pop() {
                if !walk.descend(pair, &mut stack) {
                    walk.visit_leaves(pair, &mut leaves, |a, b| visit(&mut state, a, b));
                }
            }
            state
        })
    }

    /// For each node, the group that all its triangles are in, or [`NONE`]; empty if `groups` is.
    fn node_groups(&self, groups: &[u32]) -> Vec<u32> {
        let mut found = vec![NONE; if groups.is_empty() { 0 } else { self.nodes.len() }];
        let common = |a: u32, b: u32| if a == b { a } else { NONE };
        for at in (0..found.len()).rev() {
            let node = &self.nodes[at];
            found[at] = match node.count {
                0 => common(found[at + 1], found[at + node.link as usize]),
                _ => self.leaf(node).iter().map(|&t| groups[t as usize]).reduce(common).unwrap_or(NONE),
            };
        }
        found
    }
}

struct Descent<'a> {
    tree: &'a Bvh<'a>,
    groups: &'a [u32],
    node_groups: Vec<u32>,
}

/// The boxes of a leaf's triangles. The tree does not store them, and a leaf meets a dozen others in a row.
#[derive(Clone, Copy)]
struct Leaf {
    node: u32,
    boxes: [(Vec3A, Vec3A); LEAF_SIZE],
}

impl Leaf {
    const EMPTY: Self = Self { node: NONE, boxes: [(Vec3A::NAN, Vec3A::NAN); LEAF_SIZE] };
}

impl Descent<'_> {
    /// Adds the touching pairs of nodes one step below `a` and `b`, unless both are leaves.
    #[inline(always)]
    fn descend(&self, (a, b): (u32, u32), pairs: &mut Vec<(u32, u32)>) -> bool {
        let nodes = &self.tree.nodes;
        let (first, second) = (&nodes[a as usize], &nodes[b as usize]);
        let mut add = |a: u32, b: u32| {
            let bounds = |node: u32| widen((nodes[node as usize].min, nodes[node as usize].max));
            if touch(bounds(a), bounds(b)) && !in_one_group(&self.node_groups, a, b) {
                pairs.push((a, b));
            }
        };
        let size = |node: &Node| if node.count > 0 { -1.0 } else { (node.max - node.min).element_sum() };
        if first.count > 0 && second.count > 0 {
            return false;
        } else if a == b {
            let (low, high) = (a + 1, a + first.link);
            add(low, high);
            add(high, high);
            add(low, low);
        } else if size(first) >= size(second) {
            add(a + first.link, b);
            add(a + 1, b);
        } else {
            add(a, b + second.link);
            add(a, b + 1);
        }
        true
    }

    fn visit_leaves(&self, (a, b): (u32, u32), cache: &mut [Leaf], mut visit: impl FnMut(u32, u32)) {
        let mut load = |node: u32| {
            let triangles = self.tree.leaf(&self.tree.nodes[node as usize]);
            let leaf = &mut cache[node as usize & (cache.len() - 1)];
            if leaf.node != node {
                *leaf = Leaf { node, ..Leaf::EMPTY };
                leaf.boxes
                    .iter_mut()
                    .zip(triangles)
                    .for_each(|(bounds, &t)| *bounds = widen(self.tree.box_of(t)));
            }
            (triangles, leaf.boxes)
        };
        let ((first, first_boxes), (second, second_boxes)) = (load(a), load(b));
        // One bit for each pair spares sixteen branches that no predictor can learn.
        let mut touching = 0u32;
        for pair in 0..LEAF_SIZE * LEAF_SIZE {
            let (p, q) = (pair / LEAF_SIZE, pair % LEAF_SIZE);
            touching |= u32::from(touch(first_boxes[p], second_boxes[q]) & (a != b || p < q)) << pair;
        }
        while touching != 0 {
            let pair = touching.trailing_zeros() as usize;
            touching &= touching - 1;
            let (p, q) = (first[pair / LEAF_SIZE], second[pair % LEAF_SIZE]);
            if !in_one_group(self.groups, p, q) {
                visit(p, q);
            }
        }
    }
}

#[inline]
fn in_one_group(groups: &[u32], a: u32, b: u32) -> bool {
    groups.get(a as usize).is_some_and(|&group| group != NONE && group == groups[b as usize])
}

#[inline]
fn widen((min, max): (Vec3, Vec3)) -> (Vec3A, Vec3A) {
    (min.into(), max.into())
}

#[inline]
fn touch(a: (Vec3A, Vec3A), b: (Vec3A, Vec3A)) -> bool {
    (a.0.cmple(b.1) & b.0.cmple(a.1)).all()
}
