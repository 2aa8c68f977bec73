//! Moves vertices off each other. An STL has no vertex numbers, so its readers weld what lies at one point.

use foldhash::{HashMap, HashSet};
use glam::DVec3;

use crate::error::Result;
use crate::io::WriteOptions;
use crate::measure::intersections::{cross, is_flat};
use crate::mesh::{Encoding, Format, Mesh, Positions};
use crate::topology::triangulate::triangles_of;
use crate::topology::weld::first_at_same_point;

/// A move is tried against the triangles around its point only if that takes no more tests than this.
const MOST_PAIRS: usize = 1 << 11;
/// The steps by which a vertex may go further than it has to, so that no triangles cross.
const DETOURS: [f64; 4] = [1.0, 2.0, 4.0, 8.0];

/// The result of [`separate_vertices`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Separated {
    /// How many vertices have moved.
    pub vertices: usize,
    /// The furthest that one has moved.
    pub furthest_move: f64,
}

/// Moves apart the vertices that a reader would weld once `mesh` is written with `options`, each by about the
/// distance between two neighbouring single-precision numbers. Only STL needs that.
///
/// ```
/// use meshz::{Format, Mesh, WriteOptions};
///
/// // Two triangles with a vertex each at the origin.
/// let points = vec![[0.0f32, 0., 0.], [1., 0., 0.], [1., 1., 0.], [0., 0., 0.], [-1., 0., 0.], [-1., -1., 0.]];
/// let mut mesh = Mesh::new(points, vec![[0, 1, 2], [3, 4, 5]]);
/// let separated = meshz::separate_vertices(&mut mesh, &WriteOptions::new(Format::Stl))?;
/// assert!(separated.vertices == 1 && separated.furthest_move < 1e-6);
/// # Ok::<(), meshz::Error>(())
/// ```
///
/// # Errors
/// Those of [`Mesh::check`] and [`WriteOptions::encoding_for`].
pub fn separate_vertices(mesh: &mut Mesh, options: &WriteOptions) -> Result<Separated> {
    mesh.check()?;
    let Some(reader) = StlReader::of(mesh, options)? else { return Ok(Separated::default()) };
    let mut positions = mesh.positions.clone();
    let moved = separate(&mut positions, &triangles_of(mesh), reader);
    let distance = |&vertex: &u32| {
        DVec3::from(positions.get(vertex as usize)).distance(mesh.positions.get(vertex as usize).into())
    };
    let furthest_move = moved.iter().map(distance).fold(0.0, f64::max);
    mesh.positions = positions;
    Ok(Separated { vertices: moved.len(), furthest_move })
}

/// The precision in which the reader of an STL compares points.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StlReader {
    Single,
    Double,
}

impl StlReader {
    /// Slicers read singles, also from text. Text that has a small model far from zero is not meant for them.
    pub fn of(mesh: &Mesh, options: &WriteOptions) -> Result<Option<Self>> {
        let is_text = options.encoding_for(mesh)? == Encoding::Text;
        let needs_doubles = is_text
            && matches!(mesh.positions, Positions::F64(_))
            && reach(&mesh.positions) > 100.0 * mesh.positions.bounds().diagonal();
        Ok((options.format == Format::Stl).then_some(if needs_doubles { Self::Double } else { Self::Single }))
    }

    fn read(self, point: DVec3) -> DVec3 {
        // Adding zero gives both zeros one sign.
        0.0 + if self == Self::Single { point.as_vec3().as_dvec3() } else { point }
    }

    /// One step for the whole mesh: a finer one near zero would be lost as soon as the model is moved.
    fn step(self, positions: &Positions) -> f64 {
        let size = match self {
            Self::Single => reach(positions),
            Self::Double => positions.bounds().diagonal().max(reach(positions) * 1e-8),
        };
        let power_of_two = f64::from_bits(size.max(f32::MIN_POSITIVE.into()).to_bits() >> 52 << 52);
        power_of_two * f64::from(f32::EPSILON)
    }
}

fn reach(positions: &Positions) -> f64 {
    let bounds = positions.bounds();
    bounds.min.into_iter().chain(bounds.max).map(f64::abs).fold(0.0, f64::max)
}

/// Returns the vertices that have moved. At each point the one with the flattest fan stays, and the others
/// draw back into their own fans, which takes them away from it.
pub(super) fn separate(positions: &mut Positions, triangles: &[[u32; 3]], reader: StlReader) -> Vec<u32> {
    let mut points = vec![[f64::NAN; 3]; positions.len()];
    for &vertex in triangles.as_flattened() {
        points[vertex as usize] = reader.read(positions.get(vertex as usize).into()).to_array();
    }
    let points = Positions::F64(points);
    let firsts = first_at_same_point(&points);
    let repeats = (0..).zip(&firsts).filter(|(vertex, first)| vertex != *first);
    let mut piles: Vec<[u32; 2]> =
        repeats.flat_map(|(vertex, &first)| [[first, first], [first, vertex]]).collect();
    if piles.is_empty() {
        return Vec::new();
    }
    piles.sort_unstable();
    piles.dedup();
    let mut fans: HashMap<u32, Vec<[u32; 3]>> =
        piles.iter().map(|&[_, vertex]| (vertex, Vec::new())).collect();
    for &triangle in triangles {
        triangle
            .iter()
            .for_each(|vertex| fans.get_mut(vertex).into_iter().for_each(|fan| fan.push(triangle)));
    }
    let points: Vec<DVec3> = points.iter().map(DVec3::from).collect();
    let taken = points.iter().map(|&point| bits(point)).collect();
    let mut crowd = Crowd { points, fans, taken, reader, step: reader.step(positions) };
    let piles: Vec<Pile> = piles
        .chunk_by(|a, b| a[0] == b[0])
        .map(|pile| crowd.pile(pile.iter().map(|entry| entry[1])))
        .collect();
    for pile in &piles {
        (1..pile.members.len()).for_each(|rank| crowd.move_off(pile, rank));
    }
    // A move at one end of an edge can spoil that at the other. Then any vertex of the pile may try again.
    for pile in piles.iter().chain(&piles).filter(|pile| pile.was_clear) {
        for (rank, &(vertex, _)) in pile.members.iter().enumerate().rev() {
            if crowd.harm(vertex, crowd.points[vertex as usize], &pile.around) > 0 {
                crowd.move_off(pile, rank);
            }
        }
    }

    let mut moved = Vec::new();
    for pile in &piles {
        for &(vertex, _) in pile.members.iter().filter(|member| crowd.points[member.0 as usize] != pile.point)
        {
            let point = crowd.points[vertex as usize];
            match positions {
                Positions::F32(points) => points[vertex as usize] = point.as_vec3().to_array(),
                Positions::F64(points) => points[vertex as usize] = point.to_array(),
            }
            moved.push(vertex);
        }
    }
    moved
}

fn bits(point: DVec3) -> [u64; 3] {
    point.to_array().map(f64::to_bits)
}

/// The vertices at one point.
struct Pile {
    point: DVec3,
    /// Each with its [`Crowd::way_back`], the flattest first.
    members: Vec<(u32, DVec3)>,
    /// All their triangles.
    around: Vec<[u32; 3]>,
    /// Whether none of those crossed another before any move.
    was_clear: bool,
}

/// The points as the reader sees them, and the triangles around those that are shared.
struct Crowd {
    points: Vec<DVec3>,
    fans: HashMap<u32, Vec<[u32; 3]>>,
    taken: HashSet<[u64; 3]>,
    reader: StlReader,
    step: f64,
}

impl Crowd {
    /// The mean direction of a vertex's edges: long at a tip, and zero in a plane.
    fn way_back(&self, vertex: u32) -> DVec3 {
        let (fan, point) = (&self.fans[&vertex], self.points[vertex as usize]);
        let spokes =
            fan.iter().flatten().map(|&other| (self.points[other as usize] - point).normalize_or_zero());
        spokes.sum::<DVec3>() / fan.len() as f64
    }

    fn pile(&self, vertices: impl Iterator<Item = u32>) -> Pile {
        let mut members: Vec<(u32, DVec3)> = vertices.map(|vertex| (vertex, self.way_back(vertex))).collect();
        members.sort_by(|a, b| a.1.length_squared().total_cmp(&b.1.length_squared()));
        let around: Vec<[u32; 3]> =
            members.iter().flat_map(|(vertex, _)| &self.fans[vertex]).copied().collect();
        let point = self.points[members[0].0 as usize];
        let was_clear = members.iter().all(|&(vertex, _)| self.harm(vertex, point, &around) == 0);
        Pile { point, members, around, was_clear }
    }

    /// With `vertex` at `point`, how many of its triangles are flat, and how often they cross those `around`.
    fn harm(&self, vertex: u32, point: DVec3, around: &[[u32; 3]]) -> usize {
        let corners =
            |triangle: &[u32; 3]| triangle.map(|v| if v == vertex { point } else { self.points[v as usize] });
        let of_triangle = |own: &[u32; 3]| {
            let crossed = around.iter().filter(|&other| other != own && cross(corners(own), corners(other)));
            crossed.count() + usize::from(is_flat(corners(own)))
        };
        let fan = &self.fans[&vertex];
        if fan.len() * around.len() > MOST_PAIRS { 0 } else { fan.iter().map(of_triangle).sum() }
    }

    /// Moves a member to the nearest free point that does no new harm, by choice on its way back. Failing that,
    /// it goes where it does least.
    fn move_off(&mut self, pile: &Pile, rank: usize) {
        let (vertex, way) = pile.members[rank];
        let neighbours =
            (0..27).filter(|&k| k != 13).map(|k| DVec3::from([k % 3, k / 3 % 3, k / 9].map(f64::from)) - 1.0);
        let mut directions: Vec<DVec3> = neighbours.collect();
        directions.sort_by(|a, b| (b.dot(way) / b.length()).total_cmp(&(a.dot(way) / a.length())));
        let free_at = |steps: f64| {
            // The nearest points around a large pile are gone by now.
            let (reach, crowd) = ((steps + (rank / 16) as f64) * self.step, &*self);
            let points =
                directions.iter().map(move |&direction| crowd.reader.read(pile.point + direction * reach));
            points.filter(|&point| point.is_finite() && !crowd.taken.contains(&bits(point)))
        };
        let here = self.points[vertex as usize];
        let before = self.harm(vertex, here, &pile.around);
        let is_alone =
            pile.members.iter().all(|member| member.0 == vertex || self.points[member.0 as usize] != here);
        let (enough, mut best) =
            (if pile.was_clear { 0 } else { before }, is_alone.then_some((before, here)));
        for point in DETOURS.into_iter().flat_map(free_at) {
            let after = self.harm(vertex, point, &pile.around);
            best = best.filter(|&(least, _)| least <= after).or(Some((after, point)));
            if after <= enough {
                break;
            }
        }
        let further = || (4..24).flat_map(|power| free_at(f64::from(1 << power))).next();
        if let Some(point) = best.map(|(_, point)| point).or_else(further) {
            self.points[vertex as usize] = point;
            self.taken.insert(bits(point));
        }
    }
}
