//! The values that each vertex offers to its triangles, and their stream.

use super::{Cell, MAX_WIDTH, Track, Tracks};
use crate::codec::partition::Chunk;
use crate::container::Digest;
use crate::entropy::models::{BitModel, NumberModel};
use crate::entropy::range::{Coder, RangeDecoder, RangeEncoder};
use crate::error::{Malformed, require};
use crate::mesh::{Attribute, Domain, Layout, Mesh, Role, Values};
use crate::progressive::Refiner;

/// A vertex on a seam has two values, and one where seams meet has three.
const MAX_CHOICES: usize = 3;
const MAX_NEIGHBOURS: usize = 6;
/// Residuals are modelled by how many bits the neighbours' values differ in, up to this less one.
const SPREADS: usize = 10;

/// Up to `N` different items.
#[derive(Clone, Copy)]
struct Few<T, const N: usize>([T; N], u8);

impl<T: Copy + Default + PartialEq, const N: usize> Few<T, N> {
    fn new() -> Self {
        Self([T::default(); N], 0)
    }

    fn items(&self) -> &[T] {
        &self.0[..self.1.into()]
    }

    fn add(&mut self, item: T) {
        if usize::from(self.1) < N && !self.items().contains(&item) {
            self.0[usize::from(self.1)] = item;
            self.1 += 1;
        }
    }
}

/// The values of one track at the vertices of one chunk so far.
pub(crate) struct Choices {
    pub(crate) cells: Vec<Cell>,
    /// Where the cells of each vertex start, and where the last end.
    starts: Vec<u32>,
    width: usize,
    is_color: bool,
    /// The fewest and the most values that a vertex has.
    counts: [usize; 2],
    /// If the track is text, how many names it has.
    names: Option<usize>,
    has_more: [[BitModel; MAX_CHOICES]; MAX_CHOICES + 1],
    residuals: Vec<[NumberModel; MAX_WIDTH]>,
}

impl Choices {
    pub(crate) fn new(template: &Attribute) -> Self {
        Self {
            cells: Vec::new(),
            starts: vec![0],
            width: template.width,
            is_color: template.role == Role::Color,
            counts: [
                (template.layout == Layout::Direct).into(),
                if template.domain == Domain::Vertex { 1 } else { MAX_CHOICES },
            ],
            names: matches!(template.values, Values::Text(_)).then(|| template.values.len()),
            has_more: Default::default(),
            residuals: vec![Default::default(); SPREADS + 1],
        }
    }

    pub fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The places in `cells` of a vertex's values.
    pub(crate) fn of(&self, vertex: u32) -> std::ops::Range<usize> {
        self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize
    }

    /// Adds the values of the vertices that `refiner` has gained to every track.
    pub fn decode(bytes: &[u8], tracks: &mut [Self], refiner: &Refiner) -> Result<(), Malformed> {
        let mut coder = RangeDecoder::new(bytes);
        code_level(&mut coder, tracks, refiner, |_, _| Few::new())?;
        coder.finish()
    }

    /// Gives the vertices up to `count` no value, or zeros where they must have one.
    pub fn leave_blank(&mut self, count: usize) {
        while self.vertex_count() < count {
            self.cells.extend(std::iter::repeat_n(Cell::default(), self.counts[0]));
            self.starts.push(self.cells.len() as u32);
        }
    }

    /// The digest of a chunk at a coarse level.
    pub fn result(refiner: &Refiner, tracks: &[Self]) -> Digest {
        let mut result = Digest::default();
        result.add(refiner.points().as_flattened());
        result.add(&refiner.table().vertices);
        for track in tracks {
            result.add(track.cells.as_flattened());
            result.add(&track.starts);
        }
        result
    }

    /// Codes the values of the next vertex, against the mean of its neighbours' first values, in which
    /// near neighbours weigh more.
    fn code(
        &mut self,
        coder: &mut impl Coder,
        neighbours: &[(u32, i64)],
        known: &[Cell],
    ) -> Result<(), Malformed> {
        let (mut sums, mut total, mut busiest) = ([0i64; MAX_WIDTH], 0, 0);
        let (mut lowest, mut highest) = (i32::MAX, i32::MIN);
        for &(neighbour, weight) in neighbours {
            let cells = &self.cells[self.of(neighbour)];
            if let Some(cell) = cells.first() {
                (0..MAX_WIDTH).for_each(|k| sums[k] += weight * i64::from(cell[k]));
                (total, busiest) = (total + weight, busiest.max(cells.len()));
                (lowest, highest) = (lowest.min(cell[0]), highest.max(cell[0]));
            }
        }
        let (mean, spread) = match total {
            0 => (self.cells.last().copied().unwrap_or_default(), SPREADS - 1),
            _ => (
                sums.map(|sum| (sum + total / 2).div_euclid(total) as i32),
                ((32 - highest.abs_diff(lowest).leading_zeros()) as usize).min(SPREADS - 1),
            ),
        };
        for choice in 0..self.counts[1] {
            if choice >= self.counts[0] && !self.has_more[busiest][choice].code(coder, choice < known.len()) {
                break;
            }
            let models = &mut self.residuals[if choice == 0 { spread } else { SPREADS }];
            let (mut cell, mut shift) = ([0; MAX_WIDTH], 0);
            for k in 0..self.width {
                // The channels of a colour tend to miss alike.
                let expected = mean[k].wrapping_add(if self.is_color && k < 3 { shift } else { 0 });
                let residual = known.get(choice).map_or(0, |cell| cell[k].wrapping_sub(expected));
                cell[k] = expected.wrapping_add(models[k].code_signed(coder, residual));
                shift = cell[k].wrapping_sub(mean[k]);
            }
            require(
                self.names.is_none_or(|names| (cell[0] as u32 as usize) < names),
                "a preview has no such name",
            )?;
            self.cells.push(cell);
        }
        self.starts.push(self.cells.len() as u32);
        Ok(())
    }
}

/// Codes each new vertex in each track. `known` gives the encoder's values by track and vertex.
fn code_level(
    coder: &mut impl Coder,
    tracks: &mut [Choices],
    refiner: &Refiner,
    known: impl Fn(usize, usize) -> Few<Cell, MAX_CHOICES>,
) -> Result<(), Malformed> {
    let (points, first) = (refiner.points(), tracks[0].vertex_count());
    let mut earlier = vec![Few::<u32, MAX_NEIGHBOURS>::new(); points.len() - first];
    for &[a, b, c] in refiner.table().vertices.as_chunks().0 {
        for (from, to) in [(a, b), (b, c), (c, a)] {
            if let Some(new) = (from.max(to) as usize).checked_sub(first).filter(|_| from != to) {
                earlier[new].add(from.min(to));
            }
        }
    }
    let mut neighbours = Vec::new();
    for (vertex, earlier) in (first..).zip(earlier) {
        let distance = |other: u32| {
            (0..3).map(|k| i64::from(points[vertex][k].abs_diff(points[other as usize][k]))).sum::<i64>() + 1
        };
        let nearest = earlier.items().iter().map(|&other| distance(other)).min().unwrap_or(0);
        neighbours.clear();
        neighbours.extend(earlier.items().iter().map(|&other| (other, 1 + 63 * nearest / distance(other))));
        for (index, track) in tracks.iter_mut().enumerate() {
            track.code(coder, &neighbours, known(index, vertex).items())?;
        }
    }
    Ok(())
}

/// Codes the previews of one chunk, level after level.
pub(crate) struct PreviewEncoder {
    pub choices: Vec<Choices>,
    /// For each track, the values at each vertex of the chunk.
    known: Vec<Vec<Few<Cell, MAX_CHOICES>>>,
}

impl PreviewEncoder {
    pub fn new(tracks: &Tracks, mesh: &Mesh, chunk: &Chunk) -> Self {
        Self {
            choices: tracks.no_choices(),
            known: tracks.0.iter().map(|track| track.collect(mesh, chunk)).collect(),
        }
    }

    /// The stream for the vertices that `refiner` has gained, if there are tracks. `origin` gives the
    /// chunk's vertex for each of the refiner's.
    pub fn encode(&mut self, refiner: &Refiner, origin: impl Fn(usize) -> u32) -> Option<Vec<u8>> {
        self.choices.first()?;
        let mut coder = RangeEncoder::default();
        code_level(&mut coder, &mut self.choices, refiner, |track, vertex| {
            self.known[track][origin(vertex) as usize]
        })
        .expect("the names are the attribute's own");
        Some(coder.finish())
    }
}

impl Track {
    /// The first few different values at each vertex of `chunk`.
    fn collect(&self, mesh: &Mesh, chunk: &Chunk) -> Vec<Few<Cell, MAX_CHOICES>> {
        let attribute = &mesh.attributes[self.source];
        let mut known = vec![Few::new(); chunk.vertex_count];
        for (face, vertices) in (0..).zip(chunk.faces.iter()) {
            let face = chunk.mesh_face(face) as usize;
            for (corner, &vertex) in mesh.faces.corners(face).zip(vertices) {
                let places = attribute.places(match attribute.domain {
                    Domain::Vertex => chunk.mesh_vertex(vertex) as usize,
                    Domain::Corner => corner,
                    _ => face,
                });
                let mut cell = [0; MAX_WIDTH];
                for (cell, place) in cell.iter_mut().zip(places.clone()) {
                    *cell = attribute
                        .values
                        .number(place)
                        .map_or(place as i32, |number| (number / self.step).round() as i32);
                }
                if !places.is_empty() {
                    known[vertex as usize].add(cell);
                }
            }
        }
        known
    }
}
