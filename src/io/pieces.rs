//! Writes a mesh that arrives in pieces, in the memory of one piece.

use std::io::{self, Read, Seek, SeekFrom, Write};

use super::report::Report;
use super::rounding::Rounding;
use super::table::Column;
use super::{WriteOptions, Written, obj, off, ply, stl};
use crate::error::{Error, Result};
use crate::mesh::{Attribute, Domain, Encoding, Format, Layout, Mesh, Metadata, Origin, Role, ValueType};

/// The size of a whole mesh.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Totals {
    /// Its vertices.
    pub vertices: usize,
    /// Its polygons.
    pub faces: usize,
    /// The triangles that the polygons split into.
    pub triangles: usize,
}

impl Totals {
    /// A mesh of this size.
    pub fn new(vertices: usize, faces: usize, triangles: usize) -> Self {
        Self { vertices, faces, triangles }
    }
}

/// Writes the same mesh as [`write`](crate::write) does, but takes it piece by piece.
///
/// A piece is a small mesh, with the number that each of its vertices has in the whole. Numbers that are
/// new rise without gaps; the others repeat vertices of earlier pieces. All pieces have the same attributes,
/// and the metadata and origin are those of the first.
///
/// ```
/// use meshz::{Format, Mesh, PieceWriter, Totals, WriteOptions};
///
/// let lower = Mesh::new(vec![[0f32, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0]], vec![[0, 1, 2]]);
/// let upper = Mesh::new(vec![[0f32, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]], vec![[0, 1, 2]]);
/// let (totals, options) = (Totals::new(4, 2, 2), WriteOptions::new(Format::Off));
/// assert!(options.takes_pieces(&lower, totals));
///
/// let mut file = Vec::new();
/// let mut writer = PieceWriter::new(&mut file, std::io::Cursor::new(Vec::new()), totals, &options);
/// writer.push(&lower, &[0, 1, 2])?;
/// writer.push(&upper, &[0, 2, 3])?;
/// writer.finish()?;
/// assert_eq!(meshz::read(&file)?.mesh.faces.indices(), [0, 1, 2, 0, 2, 3]);
/// # Ok::<(), meshz::Error>(())
/// ```
#[derive(Debug)]
pub struct PieceWriter<Out, Spool> {
    out: Out,
    spool: Spool,
    seek: Option<fn(&mut Out, SeekFrom) -> io::Result<u64>>,
    /// Where the next faces go, if they are written in their place.
    faces_end: Option<u64>,
    totals: Totals,
    options: WriteOptions,
    written: Totals,
    first: Option<First>,
    outcome: Written,
    rounding: Rounding,
}

/// What the first piece settles.
#[derive(Debug)]
struct First {
    origin: Option<Origin>,
    metadata: Vec<Metadata>,
    encoding: Encoding,
    /// The start of the file, which each piece must agree with.
    header: Vec<u8>,
}

impl WriteOptions {
    /// Whether a [`PieceWriter`] can write a mesh of this size that begins with the piece `first`.
    ///
    /// It cannot if what is written depends on the whole mesh: with elements, indexed attributes, lists or
    /// names, in some conversions, and with the options that change it. Such a mesh needs [`write`](crate::write).
    pub fn takes_pieces(&self, first: &Mesh, totals: Totals) -> bool {
        first
            .check()
            .and(self.encoding_for(first))
            .is_ok_and(|encoding| self.takes_checked(first, totals, encoding))
    }

    fn takes_checked(&self, piece: &Mesh, totals: Totals, encoding: Encoding) -> bool {
        let mut report = Report::new(piece, self.format, encoding);
        let is_conversion = report.is_conversion();
        let is_local = |attribute: &Attribute| {
            let is_mapped = matches!(attribute.role, Role::Normal | Role::TexCoord | Role::Color);
            let kind = attribute.values.value_type();
            let may_be_bytes = is_conversion && attribute.role == Role::Color && kind != ValueType::U8;
            let depends_on_all = match self.format {
                Format::Stl => false,
                Format::Obj if attribute.role == Role::Color => attribute.domain == Domain::Corner,
                Format::Obj => is_mapped && attribute.domain != Domain::Vertex,
                Format::Off => is_mapped && attribute.domain == Domain::Corner || may_be_bytes,
                Format::Ply => {
                    let is_reshaped = attribute.domain == Domain::Corner
                        && attribute.role != Role::PositionDetail
                        || is_mapped && kind == ValueType::F64;
                    is_conversion && is_reshaped || may_be_bytes
                }
                _ => true,
            };
            attribute.layout == Layout::Direct && super::report::is_numeric(attribute) && !depends_on_all
        };
        let has_rows = matches!(self.format, Format::Ply | Format::Obj | Format::Stl | Format::Off);
        let is_adapted = self.triangulate || self.split_vertices || self.float;
        if !has_rows || is_adapted || !piece.elements.is_empty() || !piece.attributes.iter().all(is_local) {
            return false;
        }
        self.format != Format::Ply || {
            let plan = ply::Plan::new(&mut report);
            let tables = plan.tables(&mut report, totals.vertices, totals.faces);
            // Only a PLY's own header is known to have room for the length of every polygon.
            let lengths_fit = !is_conversion || totals.faces == totals.triangles;
            lengths_fit && tables[0].domain == Domain::Vertex && tables.iter().all(|table| table.is_steady)
        }
    }
}

impl<Out: Write, Spool: Read + Write + Seek> PieceWriter<Out, Spool> {
    /// A writer to `out`, which needs no buffer. PLY and OFF have all vertices before any face, so their faces
    /// wait in `spool`, which must be empty: a temporary file, say. OBJ and STL do not touch it.
    pub fn new(out: Out, spool: Spool, totals: Totals, options: &WriteOptions) -> Self {
        Self {
            out,
            spool,
            seek: None,
            faces_end: None,
            totals,
            options: options.clone(),
            written: Totals::default(),
            first: None,
            outcome: Written::default(),
            rounding: Rounding::default(),
        }
    }

    /// Lets the writer seek in `out`. The faces of a binary PLY then go straight to their place, and not
    /// through the spool.
    pub fn seeking(self) -> Self
    where
        Out: Seek,
    {
        Self { seek: Some(Out::seek), ..self }
    }

    /// Writes the next piece. `vertex_ids` has the number in the whole mesh of each of its vertices.
    ///
    /// # Errors
    /// [`ErrorKind::Invalid`](crate::ErrorKind::Invalid) if [`WriteOptions::takes_pieces`] declines the
    /// piece, or if it does not fit the earlier ones; [`ErrorKind::Io`](crate::ErrorKind::Io) if writing fails.
    pub fn push(&mut self, piece: &Mesh, vertex_ids: &[u32]) -> Result<()> {
        piece.check()?;
        let is_first = self.first.is_none();
        if is_first {
            let encoding = self.options.encoding_for(piece)?;
            self.first = Some(First {
                origin: piece.origin,
                metadata: piece.metadata.clone(),
                encoding,
                header: Vec::new(),
            });
        }
        let fresh = self.count(piece, vertex_ids)?;
        let Self { out, spool, seek, faces_end, totals, options, first: Some(first), .. } = self else {
            unreachable!("it was just set")
        };
        let mut part =
            if options.format == Format::Stl { piece.clone() } else { piece.with_vertices(&fresh) };
        (part.origin, part.metadata) = (first.origin, first.metadata.clone());
        if !options.takes_checked(&part, *totals, first.encoding) {
            return Err(Error::invalid("this mesh cannot be written in pieces"));
        }
        if options.format != Format::Stl {
            part.faces.indices_mut().iter_mut().for_each(|vertex| *vertex = vertex_ids[*vertex as usize]);
        }

        let mut report = Report::new(&part, options.format, first.encoding);
        let mut agree = |header: Vec<u8>, out: &mut Out| {
            if is_first {
                out.write_all(&header)?;
                first.header = header;
            } else if header != first.header {
                return Err(Error::invalid("a piece needs another header than the first"));
            }
            Ok(())
        };
        match options.format {
            Format::Ply => {
                let plan = ply::Plan::new(&mut report);
                let tables = plan.tables(&mut report, totals.vertices, totals.faces);
                agree(ply::header(&mut report, &tables), out)?;
                tables[0].write(out, report.encoding)?;
                let write_rest = |to: &mut dyn Write| {
                    tables[1..].iter().try_for_each(|table| table.write(to, report.encoding))
                };
                let row_size: Option<usize> = tables[0].columns.iter().map(Column::row_size).sum();
                match seek.zip(row_size).filter(|_| report.encoding != Encoding::Text) {
                    Some((seek, row_size)) => {
                        let here = seek(out, SeekFrom::Current(0))?;
                        let later_vertices = totals.vertices.saturating_sub(fresh.len()) as u64;
                        seek(
                            out,
                            SeekFrom::Start(faces_end.unwrap_or(here + later_vertices * row_size as u64)),
                        )?;
                        write_rest(out)?;
                        *faces_end = Some(seek(out, SeekFrom::Current(0))?);
                        seek(out, SeekFrom::Start(here))?;
                    }
                    None => write_rest(spool)?,
                }
            }
            Format::Off => {
                let plan = off::Plan::new(&mut report);
                agree(plan.header(&mut report, totals.vertices, totals.faces), out)?;
                plan.write_vertices(out)?;
                plan.write_faces(spool)?;
            }
            Format::Obj => {
                agree(obj::head(&mut report, totals.vertices), out)?;
                obj::write_body(&mut report, out)?;
            }
            Format::Stl => {
                agree(stl::start(&mut report, totals.triangles), out)?;
                stl::write_facets(&mut report, out)?;
                if first.encoding != Encoding::Text {
                    self.rounding.add(&piece.positions.gather(&fresh));
                }
            }
            _ => unreachable!("other formats take no pieces"),
        }
        let Written { warnings, advice } = report.finish();
        add_new(&mut self.outcome.warnings, warnings);
        add_new(&mut self.outcome.advice, advice);
        Ok(())
    }

    /// Adds a piece to what is written, and returns its new vertices.
    fn count(&mut self, piece: &Mesh, vertex_ids: &[u32]) -> Result<Vec<u32>> {
        if vertex_ids.len() != piece.positions.len() {
            return Err(Error::invalid("a piece needs one number for each of its vertices"));
        }
        let mut fresh = Vec::new();
        for (vertex, &id) in (0..).zip(vertex_ids) {
            if id as usize == self.written.vertices {
                fresh.push(vertex);
                self.written.vertices += 1;
            } else if id as usize > self.written.vertices {
                return Err(Error::invalid(format!(
                    "a piece has vertex {id} before vertex {}",
                    self.written.vertices
                )));
            }
        }
        self.written.faces += piece.faces.len();
        self.written.triangles += piece.faces.triangle_count();
        Ok(fresh)
    }

    /// Ends the file and flushes it.
    ///
    /// # Errors
    /// [`ErrorKind::Invalid`](crate::ErrorKind::Invalid) if the pieces do not add up to the totals;
    /// [`ErrorKind::Io`](crate::ErrorKind::Io) if writing fails.
    pub fn finish(mut self) -> Result<Written> {
        if self.first.is_none() {
            self.push(&Mesh::default(), &[])?;
        }
        if self.written != self.totals {
            return Err(Error::invalid(format!(
                "the pieces add up to {:?}, not {:?}",
                self.written, self.totals
            )));
        }
        if let Some((seek, end)) = self.seek.zip(self.faces_end) {
            seek(&mut self.out, SeekFrom::Start(end))?;
        }
        match (self.options.format, &self.first) {
            (Format::Ply | Format::Off, _) => {
                self.spool.seek(SeekFrom::Start(0))?;
                io::copy(&mut io::BufReader::with_capacity(1 << 18, &mut self.spool), &mut self.out)?;
            }
            (Format::Stl, Some(first)) => self.out.write_all(&stl::end(&first.header, first.encoding))?,
            _ => {}
        }
        self.out.flush()?;
        self.outcome.warnings.extend(self.rounding.warning(stl::KEEPS_DIGITS));
        Ok(self.outcome)
    }
}

fn add_new<T: PartialEq>(known: &mut Vec<T>, more: Vec<T>) {
    for item in more {
        if !known.contains(&item) {
            known.push(item);
        }
    }
}
