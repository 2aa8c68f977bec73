//! Turns the values that vertices offer into the attributes of a coarse level.

use super::{Cell, Choices, Track, Tracks};
use crate::error::Malformed;
use crate::mesh::{Attribute, Domain, Layout, Mesh, NONE, Values, each_number_type};
use crate::progressive::corners_around;
use crate::topology::{CornerTable, next, prev};
use crate::welding::Welding;

/// The attributes of a level, which grow by one chunk at a time.
pub(crate) struct PreviewBuilder<'a>(Vec<PreviewColumn<'a>>);

struct PreviewColumn<'a> {
    track: &'a Track,
    cells: Vec<Cell>,
    /// For each item, its place in `cells` or [`NONE`].
    rows: Vec<u32>,
}

impl<'a> PreviewBuilder<'a> {
    pub fn new(tracks: &'a Tracks) -> Self {
        Self(
            tracks
                .0
                .iter()
                .map(|track| PreviewColumn { track, cells: Vec::new(), rows: Vec::new() })
                .collect(),
        )
    }

    /// Adds a chunk with these `corners`, of whose vertices no earlier chunk had the `fresh` ones.
    pub fn add(&mut self, choices: &[Choices], fresh: &[u32], corners: &[u32]) {
        for (column, choices) in self.0.iter_mut().zip(choices) {
            let first = column.cells.len();
            let row = |place: Option<usize>| place.map_or(NONE, |place| (first + place) as u32);
            let picks = corners.as_chunks().0.iter().map(|&triangle| closest(choices, triangle));
            match column.track.template.domain {
                Domain::Vertex => {
                    column.rows.extend(fresh.iter().map(|&vertex| row(choices.of(vertex).next())))
                }
                Domain::Corner => column
                    .rows
                    .extend(picks.flat_map(|picks| [0, 1, 2].map(|k| row(picks.map(|picks| picks[k]))))),
                _ => {
                    let majority =
                        |[a, b, c]: [usize; 3]| if choices.cells[b] == choices.cells[c] { b } else { a };
                    column.rows.extend(picks.map(|picks| row(picks.map(majority))));
                }
            }
            column.cells.extend(&choices.cells);
        }
    }

    /// Gives `mesh` its attributes. If it was welded, it is split again wherever the corners of a vertex
    /// disagree about an attribute that was on vertices.
    pub fn finish(self, mut mesh: Mesh, welding: Option<&Welding>) -> Result<Mesh, Malformed> {
        let was_moved = |&index: &usize| {
            welding.is_some_and(|welding| welding.moved.binary_search(&self.0[index].track.place).is_ok())
        };
        let moved: Vec<usize> = (0..self.0.len()).filter(was_moved).collect();
        let agree = |a: u32, b: u32| {
            moved.iter().map(|&index| &self.0[index].rows).all(|rows| rows[a as usize] == rows[b as usize])
        };
        let split = (!moved.is_empty()).then(|| split_fans(&mesh, agree));
        mesh.attributes = self.0.into_iter().map(PreviewColumn::finish).collect();
        let Some((marks, vertices)) = split else { return Ok(mesh) };
        mesh.attributes.push(
            Attribute::new("", Domain::Corner, 1, vec![0u8; vertices]).with_layout(Layout::Indexed(marks)),
        );
        Welding { moved, loose: 0, vertices }.undo(mesh)
    }
}

/// Cuts every edge at either end of which the corners do not `agree`, and gives each fan that is left a
/// vertex of its own, so that a manifold stays one. Returns the vertex of each corner, and their number.
fn split_fans(mesh: &Mesh, agree: impl Fn(u32, u32) -> bool) -> (Vec<u32>, usize) {
    let mut table = CornerTable::new(mesh.faces.indices().to_vec(), mesh.positions.len());
    for (corner, across) in (0..).zip(&mut table.opposites) {
        if *across != NONE && !(agree(next(corner), prev(*across)) && agree(prev(corner), next(*across))) {
            *across = NONE;
        }
    }
    let (mut marks, mut count) = (vec![NONE; table.vertices.len()], 0);
    for start in 0..marks.len() as u32 {
        if marks[start as usize] == NONE {
            corners_around(&table, start).for_each(|corner| marks[corner as usize] = count);
            count += 1;
        }
    }
    (marks, count as usize)
}

/// The first choice of one value for each vertex that makes the smallest triangle, unless a vertex has none.
fn closest(choices: &Choices, [a, b, c]: [u32; 3]) -> Option<[usize; 3]> {
    let distance = |from: usize, to: usize| -> u64 {
        choices.cells[from].iter().zip(choices.cells[to]).map(|(from, to)| u64::from(from.abs_diff(to))).sum()
    };
    let triples =
        choices.of(a).flat_map(|a| choices.of(b).flat_map(move |b| choices.of(c).map(move |c| [a, b, c])));
    triples.min_by_key(|&[a, b, c]| distance(a, b) + distance(b, c) + distance(c, a))
}

impl PreviewColumn<'_> {
    fn finish(self) -> Attribute {
        let Self { track: Track { template, step, .. }, cells, mut rows } = self;
        let is_direct = template.layout == Layout::Direct;
        let cells: Vec<Cell> =
            if is_direct { rows.iter().map(|&row| cells[row as usize]).collect() } else { cells };
        let is_float = matches!(template.values, Values::F32(_) | Values::F64(_));
        let numbers =
            cells.iter().flat_map(|cell| &cell[..template.width]).map(|&cell| f64::from(cell) * step);
        let numbers = numbers.map(|number| if is_float { number } else { number.round() });
        let mut values = template.values.clone();
        each_number_type!(&mut values, list => *list = numbers.map(|number| number as _).collect(), _ => {
            rows.iter_mut().filter(|row| **row != NONE).for_each(|row| *row = cells[*row as usize][0] as u32);
        });
        template.with_data(values, if is_direct { Layout::Direct } else { Layout::Indexed(rows) })
    }
}
