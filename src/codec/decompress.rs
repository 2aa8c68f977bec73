//! From a file to a mesh, whole or piece by piece.

use std::collections::VecDeque;

use super::assemble::Assembly;
use super::decode_chunk::{DecodedChunk, decode_chunk};
use super::description::Description;
use super::progressive::{self, Climb};
use super::sizes::{decoded_size, total_size};
use super::stitches::Numbering;
use super::{elements, reorder, surface};
use crate::container::{Contents, Kind, Streams};
use crate::error::{Error, ErrorKind, Result};
use crate::mesh::Mesh;
use crate::options::{DecompressOptions, Progress};
use crate::parallel;

/// Decodes a `.meshz` file.
///
/// # Errors
/// If the file is cut short, damaged, invalid, newer than this release, or larger than
/// [`DecompressOptions::memory_limit`] once decoded. [`Error::kind`] tells which.
pub fn decompress(bytes: &[u8], options: &DecompressOptions) -> Result<Mesh> {
    Chunks::new(bytes, options)?.into_mesh()
}

/// The same for a file whose coarse levels `climbs` have decoded already.
pub(super) fn decompress_from(bytes: &[u8], options: &DecompressOptions, climbs: Vec<Climb>) -> Result<Mesh> {
    Chunks { climbs: climbs.into_iter(), ..Chunks::new(bytes, options)? }.into_mesh()
}

/// How often the connectivity of a `.meshz` file has each of its codec's symbols.
///
/// # Errors
/// Those of [`decompress`].
pub(super) fn symbols(bytes: &[u8], options: &DecompressOptions) -> Result<Vec<(String, u64)>> {
    let mut totals: Vec<(String, u64)> = Vec::new();
    let mut chunks = Chunks::new(bytes, options)?;
    for (streams, coarse) in chunks.sections.iter().zip(&chunks.coarse) {
        let symbols = match chunks.climbs.next() {
            Some(climb) => climb.symbols(&chunks.description, coarse, streams)?,
            None => surface::symbols(streams)?,
        };
        for (name, count) in symbols {
            match totals.iter_mut().find(|total| total.0 == name) {
                Some(total) => total.1 += count,
                None => totals.push((name, count)),
            }
        }
    }
    Ok(totals)
}

/// Checks the trees of a file coded with [`Codec::StripTree`](crate::Codec::StripTree) by Proposition 6 of
/// their paper, without building the mesh, and returns how many nodes it checked.
///
/// The proposition covers only chunks without holes or handles. If there is none, or the file has another
/// codec, the result is `None`. A valid tree can still make a doubled edge, which [`decompress`] refuses.
///
/// # Errors
/// If a tree is not that of a mesh, or the file is damaged or beyond the limits of `options`.
pub(super) fn check_strip_trees(bytes: &[u8], options: &DecompressOptions) -> Result<Option<usize>> {
    let mut total = None;
    for streams in &Chunks::new(bytes, options)?.sections {
        if let Some(nodes) = surface::check_strip_trees(streams)? {
            *total.get_or_insert(0) += nodes;
        }
    }
    Ok(total)
}

/// The chunks of a file whose checksums all hold, decoded as many at a time as there are threads.
struct Chunks<'a> {
    contents: Contents,
    description: Description,
    /// Each chunk's section in the last layer, and those in the layers before it.
    sections: Vec<Streams<'a>>,
    coarse: Vec<Vec<Streams<'a>>>,
    /// In a progressive file, one for each chunk that is not started.
    climbs: std::vec::IntoIter<Climb>,
    progress: Option<Progress>,
    started: usize,
    /// The memory that further attributes and the elements may take.
    budget: u64,
    ready: VecDeque<Result<DecodedChunk>>,
}

impl<'a> Chunks<'a> {
    fn new(bytes: &'a [u8], options: &DecompressOptions) -> Result<Self> {
        let contents = Contents::read(bytes)?;
        let description = Description::read(&contents)?;
        contents.check_length(bytes.len() as u64)?;
        check_memory(&contents, &description, options)?;
        let climbs = progressive::climbs(&contents, &description)?.into_iter();
        let below = &contents.layers[..contents.layers.len() - 1];
        let open_below = |chunk: usize| below.iter().map(|layer| layer[chunk].open(bytes)).collect();
        let coarse = (0..contents.finest().len()).map(open_below).collect::<Result<_>>()?;
        let sections = contents.finest().iter().map(|entry| entry.open(bytes)).collect::<Result<Vec<_>>>()?;
        let progress = options.progress.clone();
        progress.iter().for_each(|progress| progress.expect(sections.len()));
        Ok(Self {
            budget: description.schema.data_size,
            contents,
            description,
            sections,
            coarse,
            climbs,
            progress,
            started: 0,
            ready: VecDeque::new(),
        })
    }

    /// The next chunk, and its section to blame for what does not fit.
    fn next(&mut self) -> Option<Result<(DecodedChunk, &Streams<'a>)>> {
        if self.ready.is_empty() {
            let batch = (self.started..self.sections.len()).take(parallel::threads());
            let decode = |(chunk, climb): (usize, Option<Climb>)| match climb {
                Some(climb) => climb.finish(&self.description, &self.coarse[chunk], &self.sections[chunk]),
                None => decode_chunk(&self.description, &self.sections[chunk]),
            };
            self.ready = parallel::map(batch.map(|chunk| (chunk, self.climbs.next())), decode).into();
            self.started += self.ready.len();
        }
        let chunk = self.ready.pop_front()?;
        self.progress.iter().for_each(|progress| progress.advance(1));
        let streams = &self.sections[self.started - self.ready.len() - 1];
        Some(chunk.and_then(|chunk| {
            let budget = self.budget.checked_sub(chunk.data_size);
            self.budget =
                budget.ok_or_else(|| streams.refuse("attributes take more memory than the header says"))?;
            Ok((chunk, streams))
        }))
    }

    fn into_mesh(mut self) -> Result<Mesh> {
        let total = total_size(self.contents.finest())?;
        let is_whole = self.sections.len() == 1 && self.sections[0].get(Kind::Stitches).is_none();
        let (mut mesh, order) = if is_whole {
            self.next()
                .transpose()?
                .map(|(chunk, _)| (chunk.mesh, chunk.order.unwrap_or_default()))
                .unwrap_or_default()
        } else {
            let mut assembly =
                Assembly::new(total, self.description.double, &self.description.schema.attributes);
            while let Some((chunk, streams)) = self.next().transpose()? {
                assembly.add(chunk).map_err(|malformed| streams.refuse(malformed.0))?;
            }
            assembly.finish()
        };
        let (description, last) = (&self.description, &self.sections[self.sections.len() - 1]);
        if description.keeps_order {
            reorder::restore(&mut mesh, &order).map_err(|malformed| last.refuse(malformed.0))?;
        }
        if let Some(welding) = &description.welding {
            mesh = welding.undo(mesh).map_err(|malformed| last.refuse(malformed.0))?;
            if (mesh.positions.len(), mesh.faces.len() + welding.loose) != (welding.vertices, total.faces) {
                return Err(last.refuse("undoing the welding does not give the announced vertices and faces"));
            }
        }
        if !description.schema.elements.is_empty() {
            let decode = |bytes| {
                elements::decode(bytes, &description.schema.elements, self.budget, description.effort())
            };
            mesh.elements = last.need(Kind::Elements)?.decode_plain(decode)?;
        }
        Ok(finish(mesh, description))
    }
}

/// Gives a mesh or a piece what the header holds.
fn finish(mut mesh: Mesh, description: &Description) -> Mesh {
    if !description.keeps_order {
        reorder::group_faces(&mut mesh);
    }
    let (origin, order_matters) = (description.origin, description.order_matters);
    Mesh { metadata: description.schema.metadata.clone(), origin, order_matters, ..mesh }
}

/// Refuses a file that announces a mesh above the caller's limit.
pub(super) fn check_memory(
    contents: &Contents,
    description: &Description,
    options: &DecompressOptions,
) -> Result<()> {
    let (needed, limit) = (decoded_size(contents, description)?, options.memory_limit);
    if needed > limit || usize::try_from(needed).is_err() {
        let cause =
            format!("the decoded mesh needs {needed} bytes, which is above the memory limit of {limit}");
        return Err(Error::new(ErrorKind::Limit, cause));
    }
    Ok(())
}

/// A part of a mesh, from [`Pieces`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Piece {
    /// Some of the faces, with the vertices and attributes that they use.
    pub mesh: Mesh,
    /// The number in the whole mesh of each vertex of the piece. Numbers that no earlier piece had come in
    /// rising order without gaps.
    pub vertex_ids: Vec<u32>,
}

/// Decodes a file chunk by chunk, so that memory holds one chunk for each thread however large the mesh is.
///
/// A file that keeps its order or has elements comes as a single piece.
///
/// ```
/// # let mesh = meshz::Mesh::new(vec![[0.0f32; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], vec![[0, 1, 2]]);
/// # let file = meshz::compress(&mesh, &Default::default())?.bytes;
/// let mut triangles = 0;
/// for piece in meshz::Pieces::new(&file, &Default::default())? {
///     triangles += piece?.mesh.faces.triangle_count();
/// }
/// assert_eq!(triangles, 1);
/// # Ok::<(), meshz::Error>(())
/// ```
pub struct Pieces<'a> {
    /// `None` after the last piece or an error.
    chunks: Option<Chunks<'a>>,
    vertices: Numbering,
}

impl<'a> Pieces<'a> {
    /// Reads the header and verifies every checksum.
    ///
    /// # Errors
    /// Those of [`decompress`].
    pub fn new(bytes: &'a [u8], options: &DecompressOptions) -> Result<Self> {
        Ok(Self { chunks: Some(Chunks::new(bytes, options)?), vertices: Numbering::default() })
    }

    fn next_piece(&mut self) -> Result<Option<Piece>> {
        let Some(mut chunks) = self.chunks.take() else { return Ok(None) };
        let Description { keeps_order, schema, .. } = &chunks.description;
        if chunks.sections.len() == 1 || *keeps_order || !schema.elements.is_empty() {
            let mesh = chunks.into_mesh()?;
            return Ok(Some(Piece { vertex_ids: (0..mesh.positions.len() as u32).collect(), mesh }));
        }
        let welding = chunks.description.welding.clone();
        let Some((chunk, streams)) = chunks.next().transpose()? else { return Ok(None) };
        // The vertices of a welded mesh come back from the rows of its last table.
        let sizes = chunk.table_sizes();
        let table = if welding.is_some() { sizes.len() - 1 } else { 0 };
        let numbers = self.vertices.number(sizes[table], chunk.stitches(table));
        let vertex_ids = numbers.map_err(|malformed| streams.refuse(malformed.0))?;
        let mesh = match welding {
            Some(welding) => welding.undo(chunk.mesh).map_err(|malformed| streams.refuse(malformed.0))?,
            None => chunk.mesh,
        };
        let mesh = finish(mesh, &chunks.description);
        self.chunks = Some(chunks);
        Ok(Some(Piece { mesh, vertex_ids }))
    }
}

impl Iterator for Pieces<'_> {
    type Item = Result<Piece>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_piece().transpose()
    }
}
