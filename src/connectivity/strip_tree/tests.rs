use std::collections::{BTreeSet, VecDeque};

use super::*;
use crate::connectivity::strips::tests::simple_meshes;
use crate::testing::codecs::{check_awkward_shapes, check_codec, counts, table};
use crate::testing::shapes::{self, Random};

#[test]
fn passes_the_checks_of_every_codec() {
    check_codec(encode, decode);
}

#[test]
fn awkward_shapes_come_back() {
    check_awkward_shapes(encode, decode);
}

#[test]
fn a_simple_mesh_has_a_valid_tree_of_two_nodes_fewer_than_vertices() {
    for table in simple_meshes() {
        assert_eq!(walk(&table, StripShape::ZigZag).0.strips.len(), table.vertex_count - 2);
        assert_eq!(check(&encode(&table).bytes, counts(&table)), Ok(Some(table.vertex_count - 2)));
    }
}

#[test]
fn holes_and_handles_are_beyond_the_check() {
    for (genus, holes) in [(1, 0), (0, 1)] {
        let table = table(&shapes::manifold(&mut Random::new(1), 20, genus, holes));
        assert_eq!(check(&encode(&table).bytes, counts(&table)), Ok(None));
    }
}

#[test]
fn the_check_refuses_a_stream_whose_strips_were_swapped() {
    let table = table(&shapes::sphere(2));
    let Forest { outline, mut strips } = walk(&table, StripShape::ZigZag).0;
    let last = strips.len() - 1;
    strips.swap(0, last);
    let mut bytes = Vec::new();
    outline.write(&mut bytes);
    bytes.extend(model::encode(&strips, &outline, StripShape::ZigZag));
    assert_eq!(check(&bytes, counts(&table)), Err(Malformed("a node of a strip tree lacks a child")));
}

/// Glues a tree as the paper does, from the leaves up, with the borders as lists of vertices.
#[derive(Default)]
struct Workbench {
    triangles: Vec<[usize; 3]>,
    /// For each vertex, the one that it was glued to, or itself.
    glued: Vec<usize>,
}

impl Workbench {
    fn vertex(&mut self) -> usize {
        self.glued.push(self.glued.len());
        self.glued.len() - 1
    }

    fn find(&self, vertex: usize) -> usize {
        if self.glued[vertex] == vertex { vertex } else { self.find(self.glued[vertex]) }
    }

    fn triangles(&self) -> impl Iterator<Item = [usize; 3]> {
        self.triangles.iter().map(|triangle| triangle.map(|vertex| self.find(vertex)))
    }

    /// The border of the next tree from `b` to `a`, unless it runs out or a vertex closes with two triangles.
    fn submesh(&mut self, strips: &mut std::slice::Iter<Strip>) -> Option<VecDeque<usize>> {
        let Strip { length, end } = *strips.next()?;
        let mut child =
            |exists| if exists { self.submesh(strips) } else { Some([self.vertex(), self.vertex()].into()) };
        let (mut border, mut right) = (child(end.has_first())?, child(end.has_second())?);
        let tip = border[border.len() - 1];
        self.glued[right.pop_front()?] = tip;
        border.extend(right);
        self.triangles.push([tip, *border.back()?, *border.front()?]);
        for step in (0..length - 1).rev() {
            let closed = if step % 2 == 1 { border.pop_front()? } else { border.pop_back()? };
            self.triangles.push([closed, *border.back()?, *border.front()?]);
            let valence = self.triangles().filter(|triangle| triangle.contains(&self.find(closed))).count();
            if border.len() < 3 || valence < 3 {
                return None;
            }
        }
        Some(border)
    }
}

/// Every tree of `nodes` nodes with strips of up to five triangles.
fn all_trees(nodes: usize) -> Vec<Vec<Strip>> {
    if nodes == 0 {
        return vec![Vec::new()];
    }
    let mut trees = Vec::new();
    for left_nodes in 0..nodes {
        let (lefts, rights) = (all_trees(left_nodes), all_trees(nodes - 1 - left_nodes));
        for (left, right) in lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right))) {
            let end = End::ALL[usize::from(!left.is_empty()) + 2 * usize::from(!right.is_empty())];
            trees.extend((1..=5).map(|length| [&[Strip { length, end }], &left[..], right].concat()));
        }
    }
    trees
}

/// The trees of meshes, with a triangle moved from one strip to another.
fn altered_trees() -> impl Iterator<Item = Vec<Strip>> {
    (0..3000).map(|seed| {
        let mut random = Random::new(seed);
        let table = table(&shapes::manifold(&mut random, 6 + seed as usize % 12, 0, 0));
        let mut strips = walk(&table, StripShape::ZigZag).0.strips;
        let [from, to] = [(); 2].map(|()| random.below(strips.len()));
        if strips[from].length > 1 {
            strips[from].length -= 1;
            strips[to].length += 1;
        }
        strips
    })
}

#[test]
fn the_check_accepts_exactly_the_trees_that_glue_and_the_decoder_those_without_doubled_edges() {
    let mut outcomes = BTreeSet::new();
    for strips in (1..=4).flat_map(all_trees).chain(altered_trees()) {
        let mut bench = Workbench::default();
        let border = bench.submesh(&mut strips.iter()).map(|border| border.len() as u64);
        assert_eq!(border_lengths(&strips).ok(), border.map(|border| vec![border]), "{strips:?}");

        let vertices = strips.len() + 2;
        let counts = Counts { vertices, triangles: 2 * vertices - 4 };
        let edges = bench.triangles().flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)]);
        let edges: BTreeSet<_> = edges.map(|(from, to)| (from.min(to), from.max(to))).collect();
        let (closes, is_doubled) = (border == Some(3), edges.len() < 3 * vertices - 6);
        let built =
            build(&Forest { outline: Outline { components: 1, ..Outline::default() }, strips }, counts);
        assert_eq!(built.is_ok(), closes && !is_doubled);
        if closes && is_doubled {
            assert_eq!(built.err(), Some(Malformed("a strip tree makes a doubled edge")));
        }
        outcomes.insert((border.is_some(), closes, closes && is_doubled));
    }
    assert_eq!(outcomes.len(), 4, "invalid, open, closed and doubled trees all occur");
}
