//! Cuts a large mesh into chunks. The cut depends on the mesh alone, not on the order of its faces.
//!
//! Planes through space give short, straight cuts and cost next to nothing. Where positions say little
//! about which faces are neighbours, connected regions are grown over the faces instead.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use crate::mesh::{Faces, NONE, Positions};
use crate::parallel;
use crate::point::Point;
use crate::welding::sew;

/// The vertices or faces in one piece of parallel work.
const BLOCK: usize = 1 << 16;

/// Which chunk has each face and each vertex.
pub(super) struct Partition {
    /// The faces of each chunk.
    faces: Vec<Vec<u32>>,
    /// All vertices, by the chunk that they are at home in, and where those of each chunk start and end.
    residents: Vec<u32>,
    starts: Vec<u32>,
    /// For each vertex, its place in `residents`.
    places: Vec<u32>,
    /// Whether a chunk other than its home uses each vertex.
    shared: Vec<bool>,
}

/// The part of the mesh in one chunk.
pub(super) struct Chunk<'a> {
    pub index: usize,
    /// In the chunk's own numbering of vertices.
    pub faces: Cow<'a, Faces>,
    pub vertex_count: usize,
    /// The numbers in the mesh of the vertices and of the faces, unless they are the chunk's own.
    mesh_vertices: Option<Vec<u32>>,
    mesh_faces: Option<&'a [u32]>,
}

impl<'a> Chunk<'a> {
    pub fn whole(faces: &'a Faces, vertex_count: usize) -> Self {
        Self { index: 0, faces: Cow::Borrowed(faces), vertex_count, mesh_vertices: None, mesh_faces: None }
    }

    #[inline]
    pub fn mesh_vertex(&self, vertex: u32) -> u32 {
        self.mesh_vertices.as_ref().map_or(vertex, |numbers| numbers[vertex as usize])
    }

    pub fn mesh_face(&self, face: u32) -> u32 {
        self.mesh_faces.map_or(face, |numbers| numbers[face as usize])
    }

    /// The chunk with its vertices welded along seams, if that pays. `positions` are those of the mesh.
    pub fn welded(&self, positions: &Positions) -> Option<Self> {
        let own = self.mesh_vertices.as_ref().map(|vertices| positions.gather(vertices));
        let mut numbers = sew(&self.faces, own.as_ref().unwrap_or(positions), 0)?;
        let mut mesh_vertices = Vec::new();
        for vertex in 0..numbers.len() {
            numbers[vertex] = if numbers[vertex] as usize == vertex {
                mesh_vertices.push(self.mesh_vertex(vertex as u32));
                mesh_vertices.len() as u32 - 1
            } else {
                numbers[numbers[vertex] as usize]
            };
        }
        let mut faces = self.faces.clone();
        faces.to_mut().indices_mut().iter_mut().for_each(|vertex| *vertex = numbers[*vertex as usize]);
        Some(Self { faces, vertex_count: mesh_vertices.len(), mesh_vertices: Some(mesh_vertices), ..*self })
    }
}

/// What a face adds to the size of a chunk.
fn weight(face: &[u32]) -> usize {
    face.len().saturating_sub(2).max(1)
}

impl Partition {
    /// Chunks of about `size` triangles, or as many points; `None` if one is enough.
    pub fn new(faces: &Faces, points: &[Point], size: usize) -> Option<Self> {
        let total = faces.triangle_count().max(faces.len());
        let count = total.max(points.len()).div_ceil(size).min(points.len());
        if count < 2 {
            return None;
        }
        let by_planes = Self::by_planes(faces, points, count);
        let heaviest = by_planes.faces.iter().map(|list| match faces.as_triangles() {
            Some(_) => list.len(),
            None => list.iter().map(|&face| weight(faces.get(face as usize))).sum(),
        });
        // The border of a compact patch is a few times the square root of its area.
        let long_borders =
            by_planes.shared.iter().filter(|&&shared| shared).count() > 8 * count * size.isqrt();
        if long_borders || heaviest.max() > Some(size + size / 2) {
            drop(by_planes);
            return Some(Self::by_growth(faces, points.len(), count, total.div_ceil(count)));
        }
        Some(by_planes)
    }

    pub fn len(&self) -> usize {
        self.faces.len()
    }

    pub fn is_shared(&self, vertex: u32) -> bool {
        self.shared[vertex as usize]
    }

    /// Takes one chunk out of the mesh.
    pub fn chunk<'a>(&'a self, chunk: usize, faces: &Faces) -> Chunk<'a> {
        let (start, end) = (self.starts[chunk], self.starts[chunk + 1]);
        let mut vertices = self.residents[start as usize..end as usize].to_vec();
        let mut guests = HashMap::new();
        let list = &self.faces[chunk];
        let mut local: Faces = match faces.as_triangles() {
            Some(triangles) => list.iter().map(|&face| triangles[face as usize]).collect::<Vec<_>>().into(),
            None => list.iter().map(|&face| faces.get(face as usize)).collect(),
        };
        for vertex in local.indices_mut() {
            let place = self.places[*vertex as usize];
            *vertex = if (start..end).contains(&place) {
                place - start
            } else {
                *guests.entry(*vertex).or_insert_with(|| {
                    vertices.push(*vertex);
                    vertices.len() as u32 - 1
                })
            };
        }
        Chunk {
            index: chunk,
            faces: Cow::Owned(local),
            vertex_count: vertices.len(),
            mesh_vertices: Some(vertices),
            mesh_faces: Some(list),
        }
    }

    fn by_planes(faces: &Faces, points: &[Point], count: usize) -> Self {
        let samples = points.len().min((256 * count).max(1 << 14));
        let mut sample: Vec<Point> = (0..samples as u64)
            .map(|k| points[(k * points.len() as u64 / samples as u64) as usize])
            .collect();
        let mut planes = vec![(0, 0); count];
        choose_planes(&mut sample, &mut planes);
        let mut homes = vec![0; points.len()];
        parallel::map(homes.chunks_mut(BLOCK).zip(points.chunks(BLOCK)), |(homes, points)| {
            homes.iter_mut().zip(points).for_each(|(home, &point)| *home = cell_of(point, &planes));
        });
        // The cut runs through the vertices on one side of a plane, which is shorter than zigzagging across it.
        let chunk_of = |_, face: &[u32]| face.iter().map(|&vertex| homes[vertex as usize]).min().unwrap_or(0);
        Self::new_from(deal(faces, &homes, count, chunk_of), homes, count)
    }

    /// Grows one region after another, breadth first, each from where the last one stopped.
    fn by_growth(faces: &Faces, vertex_count: usize, count: usize, size: usize) -> Self {
        let mut ends = vec![0u32; vertex_count];
        faces.indices().iter().for_each(|&vertex| ends[vertex as usize] += 1);
        (1..vertex_count).for_each(|vertex| ends[vertex] += ends[vertex - 1]);
        let (mut starts, mut around) = (ends.clone(), vec![0u32; faces.indices().len()]);
        for (face, vertices) in (0..).zip(faces.iter()) {
            for &vertex in vertices {
                starts[vertex as usize] -= 1;
                around[starts[vertex as usize] as usize] = face;
            }
        }
        let (mut chunks, mut homes) = (vec![NONE; faces.len()], vec![NONE; vertex_count]);
        let (mut queue, mut left_behind) = (std::collections::VecDeque::new(), Vec::new());
        let (mut chunk, mut filled, mut seed) = (0, 0, 0);
        while seed < faces.len() {
            let face = match queue.front().map(|&vertex: &u32| vertex as usize) {
                Some(vertex) if starts[vertex] == ends[vertex] => {
                    queue.pop_front();
                    continue;
                }
                Some(vertex) => {
                    starts[vertex] += 1;
                    around[starts[vertex] as usize - 1] as usize
                }
                None if !left_behind.is_empty() => {
                    queue.extend(left_behind.pop());
                    continue;
                }
                None => {
                    seed += 1;
                    seed - 1
                }
            };
            if chunks[face] == NONE {
                chunks[face] = chunk;
                for &vertex in faces.get(face) {
                    if std::mem::replace(&mut homes[vertex as usize], chunk) != chunk {
                        queue.push_back(vertex);
                    }
                }
                filled += weight(faces.get(face));
                if filled >= size && (chunk as usize) < count - 1 {
                    (chunk, filled) = (chunk + 1, 0);
                    left_behind.extend(queue.drain(..));
                }
            }
        }
        for (vertex, home) in (0..).zip(&mut homes).filter(|(_, home)| **home == NONE) {
            *home = (vertex * count as u64 / vertex_count as u64) as u32;
        }
        Self::new_from(deal(faces, &homes, count, |face, _| chunks[face]), homes, count)
    }

    /// Lists the vertices of each chunk. A vertex that only other chunks use moves to one of them.
    fn new_from(Dealt { faces, visits, at_home }: Dealt, mut homes: Vec<u32>, count: usize) -> Self {
        let mut shared = vec![false; homes.len()];
        for (vertex, chunk) in visits.into_iter().flatten().map(|(vertex, chunk)| (vertex as usize, chunk)) {
            if !at_home[vertex].swap(true, Relaxed) {
                homes[vertex] = chunk;
            }
            shared[vertex] |= homes[vertex] != chunk;
        }
        let mut starts = vec![0; count + 2];
        homes.chunk_by(u32::eq).for_each(|run| starts[run[0] as usize + 2] += run.len() as u32);
        (2..starts.len()).for_each(|chunk| starts[chunk] += starts[chunk - 1]);
        let (mut residents, mut places) = (vec![0; homes.len()], homes);
        for (vertex, home_then_place) in (0..).zip(&mut places) {
            let next = &mut starts[*home_then_place as usize + 1];
            (residents[*next as usize], *home_then_place) = (vertex, *next);
            *next += 1;
        }
        Self { faces, residents, starts, places, shared }
    }
}

/// Faces that have been given to their chunks.
struct Dealt {
    faces: Vec<Vec<u32>>,
    /// Each use of a vertex outside its home, and the chunk that uses it.
    visits: Vec<Vec<(u32, u32)>>,
    /// Whether its home uses each vertex.
    at_home: Vec<AtomicBool>,
}

fn deal(faces: &Faces, homes: &[u32], count: usize, chunk_of: impl Fn(usize, &[u32]) -> u32 + Sync) -> Dealt {
    let at_home: Vec<AtomicBool> = homes.iter().map(|_| AtomicBool::new(false)).collect();
    let slice = faces.len().div_ceil(parallel::threads()).max(BLOCK);
    let (lists, visits): (Vec<_>, _) = parallel::map((0..faces.len()).step_by(slice), |first| {
        let (mut lists, mut visits) = (vec![Vec::new(); count], Vec::new());
        for face in first..faces.len().min(first + slice) {
            let vertices = faces.get(face);
            let chunk = chunk_of(face, vertices);
            lists[chunk as usize].push(face as u32);
            for &vertex in vertices {
                if homes[vertex as usize] == chunk {
                    at_home[vertex as usize].store(true, Relaxed);
                } else {
                    visits.push((vertex, chunk));
                }
            }
        }
        (lists, visits)
    })
    .into_iter()
    .unzip();
    let append = |mut all: Vec<Vec<u32>>, more: Vec<Vec<u32>>| {
        all.iter_mut().zip(more).for_each(|(all, more)| all.extend(more));
        all
    };
    Dealt {
        faces: lists.into_iter().reduce(append).unwrap_or_else(|| vec![Vec::new(); count]),
        visits,
        at_home,
    }
}

/// Splits `sample` across its longest side, and each half again, into as many equal cells as `planes` has
/// entries. The axis and place of the plane between cells `k - 1` and `k` go into entry `k`.
fn choose_planes(sample: &mut [Point], planes: &mut [(usize, i32)]) {
    if planes.len() < 2 {
        return;
    }
    let extent = |axis: &usize| {
        let coordinates = || sample.iter().map(|point| point[*axis]);
        coordinates().max().unwrap_or(0) - coordinates().min().unwrap_or(0)
    };
    let axis = (0..3).max_by_key(extent).unwrap_or(0);
    let middle = planes.len() / 2;
    let split = (sample.len() as u64 * middle as u64 / planes.len() as u64) as usize;
    // The whole point breaks ties, so that the halves do not depend on the sorting algorithm.
    let place = sample.select_nth_unstable_by_key(split, |&point| (point[axis], point)).1[axis];
    planes[middle] = (axis, place);
    let ((low_sample, high_sample), (low_planes, high_planes)) =
        (sample.split_at_mut(split), planes.split_at_mut(middle));
    choose_planes(low_sample, low_planes);
    choose_planes(high_sample, high_planes);
}

fn cell_of(point: Point, planes: &[(usize, i32)]) -> u32 {
    let (mut low, mut high) = (0, planes.len());
    while high - low > 1 {
        let middle = low + (high - low) / 2;
        let (axis, place) = planes[middle];
        (low, high) = if point[axis] < place { (low, middle) } else { (middle, high) };
    }
    low as u32
}
