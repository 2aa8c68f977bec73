//! From a file to a mesh, piece by piece.

use super::chunks::{self, Blamed, Chunks, Held, Opened, has_pieces};
use super::decompress::{finish, whole};
use crate::codec::header::description::Description;
use crate::codec::streams::stitches::SeamNumbering;
use crate::error::Result;
use crate::mesh::Mesh;
use crate::options::DecompressOptions;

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

/// Decodes a file chunk by chunk, so that memory holds a chunk or two for each thread however large the mesh is.
///
/// A file that keeps its order or has elements comes as a single piece. The memory limit holds for each piece.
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
    file: Opened<'a>,
    /// `None` after the last piece or an error.
    chunks: Option<Chunks>,
    vertices: SeamNumbering,
}

impl<'a> Pieces<'a> {
    /// Reads the header and verifies every checksum.
    ///
    /// # Errors
    /// Those of [`decompress`](crate::decompress).
    pub fn new(bytes: &'a [u8], options: &DecompressOptions) -> Result<Self> {
        let (file, chunks) = chunks::open(bytes, options, Held::Pieces)?;
        Ok(Self { file, chunks: Some(chunks), vertices: SeamNumbering::default() })
    }

    /// Hands each piece that is left to `take`, on this thread, while other threads decode the next ones. That
    /// is quicker than iterating if `take` does much work.
    ///
    /// # Errors
    /// The first of `take`, or that of a piece.
    pub fn stream<E: From<crate::Error>>(
        mut self,
        mut take: impl FnMut(Piece) -> Result<(), E>,
    ) -> Result<(), E> {
        match self.chunks.take_if(|_| !is_one_piece(&self.file)) {
            Some(mut chunks) => chunks
                .stream(&self.file, |chunk| take(piece(chunk?, &self.file.description, &mut self.vertices)?)),
            None => self.try_for_each(|piece| take(piece?)),
        }
    }
}

impl Iterator for Pieces<'_> {
    type Item = Result<Piece>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut chunks = self.chunks.take()?;
        if is_one_piece(&self.file) {
            let numbered =
                |mesh: Mesh| Piece { vertex_ids: (0..mesh.positions.len() as u32).collect(), mesh };
            return Some(whole(&self.file, chunks).map(numbered));
        }
        let next = chunks
            .next(&self.file)?
            .and_then(|chunk| piece(chunk, &self.file.description, &mut self.vertices));
        self.chunks = next.is_ok().then_some(chunks);
        Some(next)
    }
}

fn is_one_piece(file: &Opened) -> bool {
    !has_pieces(&file.contents, &file.description)
}

fn piece((chunk, streams): Blamed, description: &Description, vertices: &mut SeamNumbering) -> Result<Piece> {
    // The vertices of a welded mesh come back from the rows of its last table.
    let sizes = chunk.table_sizes();
    let table = if description.welding.is_some() { sizes.len() - 1 } else { 0 };
    let numbers = vertices.number(sizes[table], chunk.stitches(table));
    let vertex_ids = numbers.map_err(|malformed| streams.refuse(malformed.0))?;
    let mesh = match &description.welding {
        Some(welding) => welding.undo(chunk.mesh).map_err(|malformed| streams.refuse(malformed.0))?,
        None => chunk.mesh,
    };
    Ok(Piece { mesh: finish(mesh, description), vertex_ids })
}
