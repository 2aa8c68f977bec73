//! The `Ply` of ply-rs. Both ways go through a binary PLY in memory, so that properties get the same
//! meaning as in a file.

use ply_rs_bw::parser::Parser;
use ply_rs_bw::ply::{self, DefaultElement, Ply, PropertyAccess};
use ply_rs_bw::writer::Writer;

use crate::error::{Error, ErrorKind, Result};
use crate::io::{Loaded, Warning, WriteOptions, read, write};
use crate::mesh::{Encoding, Format, Mesh};

impl Mesh {
    /// The mesh in what ply-rs has loaded, with every element, property and comment. The types are those of
    /// its maintained fork, the crate `ply-rs-bw`.
    ///
    /// # Errors
    /// [`ErrorKind::Invalid`] if the payload does not fit the header, and those of [`read`].
    pub fn from_ply_rs<Row: PropertyAccess>(ply: &Ply<Row>) -> Result<Loaded> {
        let refuse = |error| Error::invalid(format!("ply-rs cannot write this PLY: {error}"));
        let rows = |name: &String| ply.payload.get(name).map_or(&[][..], Vec::as_slice);
        let mut header = ply::Header { encoding: ply::Encoding::BinaryLittleEndian, ..ply.header.clone() };
        header.elements.iter_mut().for_each(|(name, element)| element.count = rows(name).len());
        if let Some(name) = ply.payload.keys().find(|&name| !header.elements.contains_key(name)) {
            return Err(Error::invalid(format!("the PLY's header does not declare the element {name:?}")));
        }
        let (writer, mut file) = (Writer::<Row>::new(), Vec::new());
        writer.write_header(&mut file, &header).map_err(refuse)?;
        for (name, element) in &header.elements {
            for row in rows(name) {
                writer.write_little_endian_element(&mut file, row, element).map_err(refuse)?;
            }
        }
        read(&file)
    }

    /// The mesh as ply-rs would load it, and what a PLY cannot hold.
    ///
    /// # Errors
    /// Those of [`Mesh::check`], and [`ErrorKind::Unsupported`] for what ply-rs lacks, such as integers of
    /// 64 bits.
    pub fn to_ply_rs(&self) -> Result<(Ply<DefaultElement>, Vec<Warning>)> {
        let (mut file, options) = (Vec::new(), WriteOptions::new(Format::Ply));
        let written = write(self, &mut file, &options.with_encoding(Encoding::LittleEndian))?;
        let ply = Parser::new().read_ply(&mut &file[..]).map_err(|error| {
            Error::new(ErrorKind::Unsupported, format!("ply-rs cannot hold this mesh: {error}"))
        })?;
        Ok((ply, written.warnings))
    }
}
