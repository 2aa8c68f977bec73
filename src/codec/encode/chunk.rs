//! The stages that turn one chunk into streams.

use super::attributes::{Arranged, Summary};
use super::job::Job;
use super::levels::CoarseSections;
use crate::codec::header::description::Description;
use crate::codec::header::ids::progressive_method;
use crate::codec::partition::Chunk;
use crate::codec::reorder::Selection;
use crate::codec::streams::likeness::Likeness;
use crate::codec::streams::manifold::{self, Coded};
use crate::codec::streams::{polygons, stitches, surgery_log, unused};
use crate::connectivity::cut_border::BorderSize;
use crate::container::{ChunkSize, Kind, Section};
use crate::error::{Error, ErrorKind, Result};
use crate::mesh::{Domain, Faces, Mesh, NONE};
use crate::point::Point;
use crate::topology::surgery::{Arrangement, Log, MAX_TRIANGLES, Surgery};

/// One chunk, but for what depends on the chunks before it.
pub(super) struct EncodedChunk {
    pub section: Section,
    pub coarse: CoarseSections,
    pub border: BorderSize,
    pub rest: Rest,
}

/// What the other chunks and the elements need to know of a chunk.
#[derive(Default)]
pub(super) struct Rest {
    /// The vertices that other chunks have too: their places in this chunk's listing and their numbers in the mesh.
    pub shared: Vec<(u32, u32)>,
    /// For each decoded vertex, the vertex of the mesh; only if the job lists them.
    pub vertices: Vec<u32>,
    pub attributes: Summary,
}

impl Job<'_> {
    pub fn encode_chunk(&self, index: usize) -> Result<EncodedChunk> {
        let chunk = match self.partition {
            Some(partition) => partition.chunk(index, &self.mesh.faces),
            None => Chunk::whole(&self.mesh.faces, self.mesh.positions.len()),
        };
        let has_seams = self.is_bulk && self.kept.iter().any(|kept| kept.attribute.domain != Domain::Face);
        let vertex_count = chunk.vertex_count;
        let chunk = has_seams.then(|| chunk.welded(&self.mesh.positions)).flatten().unwrap_or(chunk);
        let triangles = chunk.faces.triangle_count();
        if triangles > MAX_TRIANGLES {
            let cause = format!("a polygon is too large to fit in a chunk of {MAX_TRIANGLES} triangles");
            return Err(Error::new(ErrorKind::Limit, cause));
        }
        let Description { codec, level, .. } = *self.description;
        // A cut can leave scraps of a sound surface, which would be holes in every coarse level.
        let surgery = if self.partition.is_some() && progressive_method(codec).is_some() {
            Surgery::with_scraps(&chunk.faces, chunk.vertex_count)
        } else {
            Surgery::new(&chunk.faces, chunk.vertex_count)
        };
        let size = ChunkSize {
            triangles,
            surface_triangles: surgery.table.triangle_count(),
            surface_vertices: surgery.table.vertex_count,
            vertices: chunk.vertex_count,
            repeated_vertices: 0,
            faces: chunk.faces.len(),
            corners: chunk.faces.indices().len(),
        };
        let mut section = Section::new(size);
        let points: Vec<Point> = surgery.origins.iter().map(|&vertex| self.point(&chunk, vertex)).collect();

        let (coded, coarse) = match progressive_method(codec) {
            _ if size.surface_triangles == 0 => Default::default(),
            Some(method) => self.encode_levels(method, &chunk, &surgery, &points, &mut section),
            None => (
                manifold::encode(codec, level, &surgery.table, &points, &mut section),
                CoarseSections::default(),
            ),
        };
        let rest = self.encode_rest(
            (&chunk, chunk.vertex_count < vertex_count),
            &surgery,
            &coded,
            &points,
            &mut section,
        );
        section.size.vertices = vertex_count;
        Ok(EncodedChunk { section, coarse, border: coded.border, rest })
    }

    fn point(&self, chunk: &Chunk, vertex: u32) -> Point {
        self.placed.points[chunk.mesh_vertex(vertex) as usize]
    }

    /// Adds all that follows the manifold, which depends only on the order in which that is decoded.
    fn encode_rest(
        &self,
        (chunk, is_welded): (&Chunk, bool),
        surgery: &Surgery,
        Coded { order, likeness, .. }: &Coded,
        surface_points: &[Point],
        section: &mut Section,
    ) -> Rest {
        let (copies, mut numbers) = surgery.number_vertices(&order.vertices, chunk.vertex_count);
        let used = order.vertices.len() - copies.len();
        if used < chunk.vertex_count {
            self.encode_unused(chunk, &mut numbers, used as u32, section);
        }
        let needs_mesh = !self.kept.is_empty() || self.description.keeps_order;
        let mut log = Log { copies, ..Log::default() };
        let arrangement = (needs_mesh || !surgery.kept_faces())
            .then(|| surgery.arrange(&chunk.faces, &order.corners, &numbers, &mut log));
        if !log.diagonals.is_empty() {
            let points: Vec<Point> =
                order.vertices.iter().map(|&vertex| surface_points[vertex as usize]).collect();
            let triangles = order.triangles(&surgery.table);
            polygons::encode(
                &log.diagonals,
                &triangles,
                &points,
                (self.is_bulk, self.description.level),
                section,
            );
        }
        if let Some(bytes) = surgery_log::encode(&log, section.size) {
            section.add(Kind::Surgery, 0, bytes);
        }

        let mut rest = Rest::default();
        let mut vertices = vec![0; numbers.len()];
        (0..)
            .zip(&numbers)
            .for_each(|(vertex, &number)| vertices[number as usize] = chunk.mesh_vertex(vertex));
        let effort = self.description.effort();
        let faces = decoded_faces(&chunk.faces, arrangement.as_ref(), &order.corners, &numbers);
        let mut geometry = Mesh::new(self.placed.encode(&vertices, effort, section), faces);
        section.result.add_geometry(&geometry);
        if let Some(arrangement) = arrangement.filter(|_| needs_mesh) {
            let selection = self.select(chunk, vertices, arrangement);
            let mut arranged = Arranged { geometry, selection, kept: self.kept, is_first: chunk.index == 0 };
            let manifold = (&log, order.vertices.len(), numbers.len());
            rest.attributes = self.encode_attributes(&mut arranged, likeness, manifold, is_welded, section);
            (vertices, geometry) = (arranged.selection.vertices, arranged.geometry);
        }
        if let Some(partition) = self.partition {
            let listed = stitches::listing(&geometry.faces, vertices.len());
            let listed = listed.into_iter().map(|vertex| vertices[vertex as usize]);
            rest.shared = (0..).zip(listed).filter(|&(_, vertex)| partition.is_shared(vertex)).collect();
        }
        if self.lists_vertices {
            rest.vertices = vertices;
        }
        rest
    }

    /// Adds the streams of attributes and of the order, if the file has those. The manifold has `count` vertices,
    /// and its `log` makes `vertex_count` of them.
    fn encode_attributes(
        &self,
        arranged: &mut Arranged,
        likeness: &Likeness,
        (log, count, vertex_count): (&Log, usize, usize),
        is_welded: bool,
        section: &mut Section,
    ) -> Summary {
        let effort = self.description.effort();
        let summary = if self.kept.is_empty() {
            Summary::default()
        } else if self.is_bulk {
            let points: Vec<Point> = arranged
                .selection
                .vertices
                .iter()
                .map(|&vertex| self.placed.points[vertex as usize])
                .collect();
            let split = is_welded.then_some(&self.mesh.faces);
            arranged.encode_bulk(&points, &likeness.twins(log, count, vertex_count), split, section)
        } else {
            arranged.encode_adaptive(likeness.copies(log, count, vertex_count), effort, section)
        };
        if self.description.keeps_order {
            arranged.encode_order(&self.mesh.faces, &summary.rows, effort, section);
        }
        summary
    }

    /// Where the parts of the decoded chunk are in the whole mesh.
    fn select(
        &self,
        chunk: &Chunk,
        vertices: Vec<u32>,
        Arrangement { mut faces, mut corners }: Arrangement,
    ) -> Selection {
        for (decoded, face) in faces.iter_mut().enumerate().filter(|_| self.partition.is_some()) {
            let start = chunk.faces.corners(*face as usize).start;
            *face = chunk.mesh_face(*face);
            let (range, shift) =
                (corners.corners(decoded), self.mesh.faces.corners(*face as usize).start - start);
            corners.indices_mut()[range].iter_mut().for_each(|corner| *corner += shift as u32);
        }
        Selection { vertices, faces, corners }
    }

    /// Numbers the vertices that no triangle uses, from `first` on, and codes their points.
    fn encode_unused(&self, chunk: &Chunk, numbers: &mut [u32], first: u32, section: &mut Section) {
        let unused = (0..numbers.len() as u32).filter(|&vertex| numbers[vertex as usize] == NONE);
        let mut unused: Vec<(Point, u32)> =
            unused.map(|vertex| (self.point(chunk, vertex), vertex)).collect();
        unused::encode(&mut unused, self.description.level, self.description.keeps_order, section);
        (first..).zip(unused).for_each(|(number, (_, vertex))| numbers[vertex as usize] = number);
    }
}

/// The faces as the decoder will have them: by their `arrangement`, or else the triangles that start at
/// `first_corners`. `numbers` has the decoder's number of each vertex.
fn decoded_faces(
    faces: &Faces,
    arrangement: Option<&Arrangement>,
    first_corners: &[u32],
    numbers: &[u32],
) -> Faces {
    let vertices = faces.indices();
    let number = |corner: u32| numbers[vertices[corner as usize] as usize];
    let Some(arrangement) = arrangement else {
        let triangles = vertices.as_chunks::<3>().0;
        let triangle = |&first: &u32| {
            let [a, b, c] = triangles[first as usize / 3].map(|vertex| numbers[vertex as usize]);
            [[a, b, c], [b, c, a], [c, a, b]][first as usize % 3]
        };
        return first_corners.iter().map(triangle).collect::<Vec<_>>().into();
    };
    let mut decoded = arrangement.corners.clone();
    decoded.indices_mut().iter_mut().for_each(|corner| *corner = number(*corner));
    decoded
}
