//! The order of a file: where its vertices, faces, first corners and table rows stand.
//!
//! One of the vertices and the faces is coded first and predicts the other. A file whose vertices are
//! numbered as its faces first use them pays for its faces alone.

mod graphs;
mod keys;
mod remaining;
mod sequence;

use crate::arithmetic::Double3;
use crate::entropy::context::Effort;
use crate::entropy::models::NumberModel;
use crate::entropy::range::{Coder, RangeDecoder, RangeEncoder};
use crate::entropy::rough_log2;
use crate::error::{Malformed, require};
use crate::mesh::{Attribute, Domain, Layout, Mesh, NONE};
use crate::topology::adjacency::Adjacency;
use graphs::{FaceGraph, Vertices};
use keys::{Keys, SPATIAL_KEYS, spatial_key};
use sequence::Graph;

/// Where the parts of a decoded mesh stand in their file. The numbers of one list are distinct and below
/// [`NONE`], and may leave gaps for other chunks.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct FileOrder {
    /// The file's number of each vertex.
    pub vertices: Vec<u32>,
    /// The file's number of each face.
    pub faces: Vec<u32>,
    /// For each face, which of its corners the file has first, counted from 0.
    pub first_corners: Vec<u32>,
    /// For each indexed attribute in turn, the file's number of each row.
    pub rows: Vec<Vec<u32>>,
}

impl FileOrder {
    /// Of `mesh`, only the faces, positions and the indices of attributes are used, as the decoder has them.
    pub fn encode(&self, mesh: &Mesh, effort: Effort) -> Vec<u8> {
        let surface = Adjacency::new(mesh);
        let attempt = |faces_first: bool| {
            let mut coder = RangeEncoder::default();
            let coded = self.code(&mut coder, effort, &surface, faces_first);
            debug_assert!(coded.as_ref() == Ok(self));
            coder.finish()
        };
        let share = self.share_of_first_use(&surface);
        let is_clear = effort == Effort::Fast || !(0.1..0.95).contains(&share);
        let likelier = attempt(share > 0.5);
        let other = (!is_clear).then(|| attempt(share <= 0.5));
        other.filter(|other| other.len() < likelier.len()).unwrap_or(likelier)
    }

    /// The caller checks that the numbers are within its totals, and that no two chunks claim the same.
    pub fn decode(bytes: &[u8], mesh: &Mesh, effort: Effort) -> Result<Self, Malformed> {
        let mut coder = RangeDecoder::new(bytes);
        let order = Self::default().code(&mut coder, effort, &Adjacency::new(mesh), false)?;
        coder.finish().map(|()| order)
    }

    /// The share of vertices whose number is close to that of the vertex first used before them.
    fn share_of_first_use(&self, surface: &Adjacency) -> f64 {
        let corners = rising(&self.faces)
            .into_iter()
            .flat_map(|face| FaceGraph::corners(surface, &self.first_corners, face));
        let used = first_uses(corners.map(|corner| surface.vertex(corner)), self.vertices.len());
        let ranks = inverse(&rising(&self.vertices));
        let close =
            used.windows(2).filter(|pair| ranks[pair[0] as usize].abs_diff(ranks[pair[1] as usize]) < 3);
        close.count() as f64 / used.len().max(1) as f64
    }

    fn code<C: Coder>(
        &self,
        coder: &mut C,
        effort: Effort,
        surface: &Adjacency,
        faces_first: bool,
    ) -> Result<Self, Malformed> {
        let (mesh, bounds) = (surface.mesh, surface.mesh.positions.bounds());
        let (vertex_count, face_count) = (mesh.positions.len(), mesh.faces.len());
        let faces_first = coder.digit(2, faces_first.into()) == 1;
        let mut firsts = self.first_corners.clone();
        firsts.resize(face_count, 0);

        let mut vertices = FileNumbers { order: Vec::new(), numbers: Vec::new() };
        let mut ranks = vec![NONE; vertex_count];
        if !faces_first {
            let keys = |kind, vertex: u32| spatial_key(kind, mesh.positions.get(vertex as usize), &bounds);
            vertices = code_numbers(
                coder,
                effort,
                &mut Vertices(surface),
                (&keys, SPATIAL_KEYS),
                &self.vertices,
                vertex_count,
            )?;
            ranks = inverse(&vertices.order);
        }
        let keys = |kind: usize, face: u32| {
            let corners = mesh.faces.get(face as usize);
            if kind < SPATIAL_KEYS {
                let sum = corners.iter().fold(Double3::ZERO, |sum, &vertex| {
                    sum + Double3::from(mesh.positions.get(vertex as usize))
                });
                return spatial_key(kind, (sum / corners.len() as f64).to_array(), &bounds);
            }
            let ranks = || corners.iter().map(|&vertex| u64::from(ranks[vertex as usize]));
            let (low, high, sum) = (ranks().min().unwrap_or(0), ranks().max().unwrap_or(0), ranks().sum());
            if kind == SPATIAL_KEYS { [low, sum, high] } else { [high, sum, low] }
        };
        let mut graph = FaceGraph::new(surface, effort, firsts, ranks.clone());
        let faces =
            code_numbers(coder, effort, &mut graph, (&keys, SPATIAL_KEYS + 2), &self.faces, face_count)?;
        if faces_first {
            let keys = |_, vertex: u32| [graph.ranks[vertex as usize].into(), 0, 0];
            vertices = code_numbers(
                coder,
                effort,
                &mut Vertices(surface),
                (&keys, 1),
                &self.vertices,
                vertex_count,
            )?;
        }

        let mut rows: Vec<Vec<u32>> = Vec::new();
        // For each corner, the file's number of its row in the latest table of corners.
        let mut latest = Vec::new();
        for attribute in &mesh.attributes {
            if let Layout::Indexed(row_of) = &attribute.layout {
                let ranks = row_ranks(
                    surface,
                    attribute,
                    row_of,
                    [&vertices.order, &faces.order, &rising(&latest)],
                    &graph.firsts,
                );
                let keys = |kind: usize, row: u32| [u64::from(ranks[kind][row as usize]), 0, 0];
                let own = self.rows.get(rows.len()).map_or(&[][..], Vec::as_slice);
                let mut graph = graphs::RowGraph::new(surface, attribute, row_of);
                let keys = (&keys as &Keys, ranks.len());
                let numbers =
                    code_numbers(coder, effort, &mut graph, keys, own, attribute.row_count())?.numbers;
                if attribute.domain == Domain::Corner {
                    latest = row_of
                        .iter()
                        .map(|&row| numbers.get(row as usize).copied().unwrap_or(NONE))
                        .collect();
                }
                rows.push(numbers);
            }
        }
        Ok(Self { vertices: vertices.numbers, faces: faces.numbers, first_corners: graph.firsts, rows })
    }
}

/// The items in the file's order, and the file's number of each.
struct FileNumbers {
    order: Vec<u32>,
    numbers: Vec<u32>,
}

/// Codes the `numbers` of `count` items: which numbers occur, then in what order the items have them.
fn code_numbers<C: Coder>(
    coder: &mut C,
    effort: Effort,
    graph: &mut impl Graph,
    (keys, kinds): (&Keys, usize),
    numbers: &[u32],
    count: usize,
) -> Result<FileNumbers, Malformed> {
    let mut order = rising(numbers);
    let mut set: Vec<u32> = order.iter().map(|&item| numbers[item as usize]).collect();
    order.resize(count, 0);
    set.resize(count, 0);
    code_set(coder, &mut set)?;

    let (mut choice, mut base) = (2 * kinds, Vec::new());
    if !C::DECODES {
        // Jumps in a shuffled order cost about this much by the same measure.
        let mut least = rough_log2(count.max(1) as f64) - 2.5;
        for (kind, reversed) in [(0, false)].into_iter().chain(keys::likeliest(&order, keys, kinds)) {
            let sorted = keys::sorted(count, keys, kind, reversed);
            let cost = keys::jump_cost(&order, &sorted);
            // The decoder's own order is close to many others by chance, but is no guide to them.
            let is_chance = kinds >= SPATIAL_KEYS && kind == SPATIAL_KEYS - 1 && cost > 0.5;
            if cost < least && !is_chance || cost == 0.0 {
                (least, choice, base) = (cost, 2 * kind + usize::from(reversed), sorted);
            }
        }
    }
    choice = coder.digit(2 * kinds as u32 + 1, choice as u32) as usize;
    if choice == 2 * kinds {
        sequence::code_shuffled(coder, graph, &mut order);
    } else {
        if C::DECODES {
            base = keys::sorted(count, keys, choice / 2, choice % 2 == 1);
        }
        sequence::code_walk(coder, effort, graph, &base, &mut order)?;
    }
    let numbers = inverse(&order).into_iter().map(|rank| set[rank as usize]).collect();
    Ok(FileNumbers { order, numbers })
}

/// Codes rising numbers as runs and the gaps before them.
fn code_set<C: Coder>(coder: &mut C, set: &mut [u32]) -> Result<(), Malformed> {
    let (mut gaps, mut runs) = (NumberModel::default(), NumberModel::default());
    let (mut rest, mut next) = (set, 0u64);
    while !rest.is_empty() {
        let first = next + u64::from(gaps.code(coder, rest[0].wrapping_sub(next as u32)));
        let length = if C::DECODES {
            0
        } else {
            rest.iter().zip(first..).take_while(|&(&a, b)| u64::from(a) == b).count()
        };
        // Zero stands for all that are left.
        let length = runs.code(coder, if length == rest.len() { 0 } else { length as u32 }) as usize;
        let length = if length == 0 { rest.len() } else { length };
        require(
            length <= rest.len() && first + length as u64 <= NONE.into(),
            "a run of numbers is too long",
        )?;
        let run;
        (run, rest) = rest.split_at_mut(length);
        run.iter_mut().zip(first..).for_each(|(number, value)| *number = value as u32);
        next = first + length as u64 + 1;
    }
    Ok(())
}

/// Four ranks of each row: by its first use in the file's order of items, by the file's order of the
/// vertices that use it, by the order of `corners`, and its own number.
fn row_ranks(
    surface: &Adjacency,
    attribute: &Attribute,
    row_of: &[u32],
    [vertices, faces, corners]: [&[u32]; 3],
    firsts: &[u32],
) -> [Vec<u32>; 4] {
    let ranks = |items: &mut dyn Iterator<Item = u32>| {
        inverse(&first_uses(items.map(|item| row_of[item as usize]), attribute.row_count()))
    };
    let by_use = match attribute.domain {
        Domain::Corner => {
            ranks(&mut faces.iter().flat_map(|&face| FaceGraph::corners(surface, firsts, face)))
        }
        Domain::Face => ranks(&mut faces.iter().copied()),
        _ => ranks(&mut vertices.iter().copied()),
    };
    let by_vertex = match attribute.domain {
        Domain::Corner => ranks(&mut vertices.iter().flat_map(|&vertex| surface.corners.of(vertex)).copied()),
        _ => by_use.clone(),
    };
    let corners = if attribute.domain == Domain::Corner { corners } else { &[] };
    [by_use, by_vertex, ranks(&mut corners.iter().copied()), ranks(&mut std::iter::empty())]
}

/// The numbers below `count` as `uses` first has them, then the others.
fn first_uses(uses: impl Iterator<Item = u32>, count: usize) -> Vec<u32> {
    let mut seen = vec![false; count];
    uses.chain(0..count as u32)
        .filter(|&item| item != NONE && !std::mem::replace(&mut seen[item as usize], true))
        .collect()
}

/// The places of `numbers`, by rising number.
fn rising(numbers: &[u32]) -> Vec<u32> {
    let mut keyed: Vec<u64> =
        (0..).zip(numbers).map(|(place, &number)| u64::from(number) << 32 | place).collect();
    keyed.sort_unstable();
    keyed.into_iter().map(|key| key as u32).collect()
}

fn inverse(permutation: &[u32]) -> Vec<u32> {
    let mut places = vec![0; permutation.len()];
    (0..).zip(permutation).for_each(|(place, &item)| places[item as usize] = place);
    places
}

#[cfg(test)]
mod tests;
