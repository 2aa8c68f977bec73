//! Reading less than a whole file: one level of detail, or each in turn as its bytes arrive.

use super::chunks::check_memory;
use super::climb::{Climb, climbs};
use super::decompress::{decompress, decompress_from};
use crate::codec::header::description::Description;
use crate::codec::header::sizes::total_size;
use crate::codec::reorder;
use crate::codec::streams::preview::{Choices, PreviewBuilder, Tracks};
use crate::codec::streams::stitches::{self, Stitch};
use crate::container::{self, Contents, Kind, Streams};
use crate::error::{Error, ErrorKind, Place, Result};
use crate::mesh::{Faces, Mesh, NONE};
use crate::options::DecompressOptions;
use crate::parallel;

/// Decodes one level of detail of a `.meshz` file, where 0 is the coarsest. `bytes` need only reach to the
/// level's [`end_byte`](crate::Lod::end_byte).
///
/// The last level is the whole mesh, as from [`decompress`]. The others are triangles, with colours,
/// texture coordinates and materials at a lower precision.
///
/// # Errors
/// Those of [`decompress`], and [`ErrorKind::Invalid`] if the file has no such level.
pub fn decompress_lod(bytes: &[u8], lod: usize, options: &DecompressOptions) -> Result<Mesh> {
    let mut levels = Levels::new(bytes, options)?;
    let last = levels.contents.layers.len() - 1;
    if lod > last {
        let has = if last == 0 { "only level 0".to_owned() } else { format!("levels 0 to {last}") };
        return Err(Error::invalid(format!("there is no level of detail {lod}: the file has {has}")));
    }
    if lod == last {
        return decompress(bytes, options);
    }
    (0..=lod).try_for_each(|layer| levels.advance(bytes, layer))?;
    levels.mesh(lod)
}

/// One level of detail, from a [`LodDecoder`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DecodedLod {
    /// Its number, where 0 is the coarsest.
    pub lod: usize,
    /// Whether this is the last level, which is the whole mesh.
    pub is_finest: bool,
    /// The same as from [`decompress_lod`].
    pub mesh: Mesh,
}

/// A decoder that is fed a file's bytes as they arrive, and hands out each level of detail as soon as it
/// is whole. Each level builds on the work done for the one before.
///
/// ```
/// # let corner = |k: u32| [(k % 30) as f32, (k / 30) as f32, (k * k % 7) as f32 / 9.0];
/// # let cells = (0..870).filter(|k| k % 30 < 29).flat_map(|k| [[k, k + 1, k + 31], [k, k + 31, k + 30]]);
/// # let mesh = meshz::Mesh::new((0..900).map(corner).collect::<Vec<_>>(), cells.collect::<Vec<_>>());
/// let mut options = meshz::CompressOptions::default();
/// options.codec = Some(meshz::Codec::Progressive);
/// let file = meshz::compress(&mesh, &options)?.bytes;
///
/// let mut decoder = meshz::LodDecoder::new(&Default::default());
/// let mut triangles = Vec::new();
/// for packet in file.chunks(100) {
///     decoder.feed(packet);
///     while let Some(level) = decoder.next_lod()? {
///         triangles.push(level.mesh.faces.len());
///     }
/// }
/// decoder.finish()?;
/// assert!(triangles.len() > 2 && triangles.is_sorted());
/// assert_eq!(triangles.last(), Some(&mesh.faces.len()));
/// # Ok::<(), meshz::Error>(())
/// ```
pub struct LodDecoder {
    options: DecompressOptions,
    bytes: Vec<u8>,
    /// `None` until the header is whole.
    levels: Option<Levels>,
    next: usize,
    /// The kind of the error that stopped the decoder.
    failure: Option<ErrorKind>,
}

impl LodDecoder {
    /// A decoder that has no bytes yet. The memory limit holds for each level that is handed out.
    pub fn new(options: &DecompressOptions) -> Self {
        Self { options: options.clone(), bytes: Vec::new(), levels: None, next: 0, failure: None }
    }

    /// Takes the next bytes of the file, any number of them.
    pub fn feed(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
    }

    /// Decodes the next level, or returns `None` if it is not whole yet or the last has been handed out.
    ///
    /// # Errors
    /// Those of [`decompress`], but for a short file. Every later call fails too.
    pub fn next_lod(&mut self) -> Result<Option<DecodedLod>> {
        self.check()?;
        self.decode_next().inspect_err(|error| self.failure = Some(error.kind()))
    }

    /// Says whether the bytes that were fed are a whole file. It decodes nothing.
    ///
    /// # Errors
    /// If the file is cut short or has bytes after its end, or the decoder has failed before.
    pub fn finish(self) -> Result<()> {
        self.check()?;
        Contents::read(&self.bytes)?.check_length(self.bytes.len() as u64)
    }

    fn check(&self) -> Result<()> {
        self.failure
            .map_or(Ok(()), |kind| Err(Error::new(kind, "the decoder has stopped at an earlier error")))
    }

    fn decode_next(&mut self) -> Result<Option<DecodedLod>> {
        let length = self.bytes.len() as u64;
        if self.levels.is_none()
            && container::header_length(&self.bytes)?.is_some_and(|needed| needed <= length)
        {
            self.levels = Some(Levels::new(&self.bytes, &self.options)?);
        }
        let lod = self.next;
        let is_whole = |levels: &&mut Levels| {
            lod < levels.contents.layers.len() && levels.contents.end_of(lod) <= length
        };
        let Some(levels) = self.levels.as_mut().filter(is_whole) else { return Ok(None) };
        let is_finest = lod + 1 == levels.contents.layers.len();
        let mesh = if is_finest {
            let climbs = levels.chunks.drain(..).map(|chunk| chunk.climb).collect();
            decompress_from(&self.bytes[..levels.contents.end_of(lod) as usize], &self.options, climbs)?
        } else {
            levels.advance(&self.bytes, lod)?;
            levels.mesh(lod)?
        };
        self.next += 1;
        Ok(Some(DecodedLod { lod, is_finest, mesh }))
    }
}

/// All chunks of a file at one of its coarse levels.
struct Levels {
    contents: Contents,
    description: Description,
    tracks: Tracks,
    chunks: Vec<CoarseChunk>,
    memory_limit: u64,
}

struct CoarseChunk {
    climb: Climb,
    /// One for each track.
    choices: Vec<Choices>,
    stitches: Vec<Stitch>,
}

impl Levels {
    fn new(start: &[u8], options: &DecompressOptions) -> Result<Self> {
        let contents = Contents::read(start)?;
        let description = Description::read(&contents)?;
        let tracks = Tracks::read(&contents.records, &description.schema.attributes)?;
        let chunk = |climb| CoarseChunk::new(climb, &tracks);
        let chunks = climbs(&contents, &description, options)?.into_iter().map(chunk).collect();
        Ok(Self { contents, description, tracks, chunks, memory_limit: options.memory_limit })
    }

    /// Decodes a layer that is not the last.
    fn advance(&mut self, bytes: &[u8], layer: usize) -> Result<()> {
        let entries = &self.contents.layers[layer];
        let size = total_size(entries)?;
        let (vertices, triangles) = (size.surface_vertices as u64, size.triangles as u64);
        let geometry = vertices * if self.description.double { 24 } else { 12 } + 12 * triangles;
        let needed = geometry + self.tracks.most_bytes(vertices, triangles);
        check_memory(&format!("level of detail {layer}"), needed, self.memory_limit)?;
        self.advance_chunks(bytes, layer).or_else(|error| {
            let again = |chunk: &CoarseChunk| Some(CoarseChunk::new(chunk.climb.second_try()?, &self.tracks));
            let Some(chunks) = self.chunks.iter().map(again).collect() else { return Err(error) };
            self.chunks = chunks;
            (0..=layer).try_for_each(|layer| self.advance_chunks(bytes, layer)).or(Err(error))
        })
    }

    fn advance_chunks(&mut self, bytes: &[u8], layer: usize) -> Result<()> {
        let work = self.chunks.iter_mut().zip(&self.contents.layers[layer]);
        parallel::map(work, |(chunk, entry)| chunk.advance(&self.description, &entry.open(bytes)?))
            .into_iter()
            .collect()
    }

    /// Joins the chunks, which have all reached `layer`.
    fn mesh(&self, layer: usize) -> Result<Mesh> {
        let (mut points, mut indices, mut by_seam_number) = (Vec::new(), Vec::new(), Vec::new());
        let mut previews = PreviewBuilder::new(&self.tracks);
        for (chunk, entry) in self.chunks.iter().zip(&self.contents.layers[layer]) {
            let refiner = chunk.climb.refiner.as_ref().expect("the chunk has been decoded");
            let (mut numbers, mut fresh) = (Vec::with_capacity(refiner.points().len()), Vec::new());
            let mut stitches = chunk.stitches.iter().peekable();
            for (vertex, &point) in (0..).zip(refiner.points()) {
                let stitch = stitches.next_if(|stitch| stitch.0 == vertex).map(|stitch| stitch.1);
                let number = match stitch.flatten() {
                    Some(seam_number) => by_seam_number.get(seam_number as usize).copied().unwrap_or(NONE),
                    None => {
                        fresh.push(vertex);
                        points.push(point);
                        points.len() as u32 - 1
                    }
                };
                if stitch == Some(None) {
                    by_seam_number.push(number);
                }
                numbers.push(number);
            }
            if numbers.contains(&NONE) || numbers.len() - fresh.len() != entry.size.repeated_vertices {
                let cause = "the stitches of the base mesh do not repeat the announced vertices";
                return Err(Error::malformed(cause).at(Place::Byte(entry.bytes.start)));
            }
            indices.extend(refiner.table().vertices.iter().map(|&vertex| numbers[vertex as usize]));
            previews.add(&chunk.choices, &fresh, &refiner.table().vertices);
        }
        let Description { lattice, double, schema, origin, welding, .. } = &self.description;
        let geometry =
            Mesh::new(lattice.rough_positions(&points, *double), Faces::from_parts(indices, Vec::new()));
        let mut mesh = previews.finish(geometry, welding.as_ref())?;
        (mesh.metadata, mesh.origin) = (schema.metadata.clone(), *origin);
        reorder::group_faces(&mut mesh);
        Ok(mesh)
    }
}

impl CoarseChunk {
    fn new(climb: Climb, tracks: &Tracks) -> Self {
        Self { climb, choices: tracks.no_choices(), stitches: Vec::new() }
    }

    fn advance(&mut self, description: &Description, streams: &Streams) -> Result<()> {
        let is_base = self.climb.layers == 0;
        if let Some(stream) = streams.get(Kind::Stitches).filter(|_| is_base) {
            self.stitches =
                stream.decode_plain(|bytes| stitches::decode(bytes, &[streams.size.vertices]))?.remove(0);
        }
        let refiner = self.climb.advance(description, streams)?;
        let count = refiner.points().len();
        if is_base && streams.get(Kind::Preview).is_none() {
            // Release 1.0 wrote no preview for a chunk that it could not coarsen.
            self.choices.iter_mut().for_each(|choices| choices.leave_blank(count));
        } else if self.choices.first().is_some_and(|choices| choices.vertex_count() < count) {
            streams
                .need(Kind::Preview)?
                .decode_plain(|bytes| Choices::decode(bytes, &mut self.choices, refiner))?;
        }
        streams.check_result(Choices::result(refiner, &self.choices))
    }
}
