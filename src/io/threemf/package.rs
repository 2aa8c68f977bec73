//! The ZIP around a 3MF. Its parts are only ever looked up by name in memory; none becomes a file.

use std::collections::BTreeMap;
use std::io::{self, Read, Write};

use flate2::Compression;
use flate2::bufread::DeflateDecoder;
use flate2::write::DeflateEncoder;
use percent_encoding::percent_decode;
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveWriter, ZipFileHeaderRecord, ZipSliceArchive};

use super::LeftOut;
use super::xml::{Markup, Xml};
use crate::error::{Error, ErrorKind, Result};
use crate::io::text::quoted;

const RELATIONSHIPS: &str = "_rels/.rels";
const CONTENT_TYPES: &str = "[Content_Types].xml";
const USUAL_MODEL: &str = "3D/3dmodel.model";
const MODEL_RELATION: &str = "http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel";

/// The parts that are read may take so many times the size of the file, within these bounds. The XML of a
/// model packs by a factor of 5 to 30, and deflate reaches 1,000.
const MOST_EXPANSION: u64 = 200;
const LIMITS: [u64; 2] = [64 << 20, 4 << 30];

pub(super) struct Package<'a> {
    archive: &'a ZipSliceArchive<&'a [u8]>,
    /// The parts that have not been read, by their [`key`].
    unread: BTreeMap<String, ZipFileHeaderRecord<'a>>,
    limit: u64,
    unpacked: u64,
}

/// The names of parts are URIs, in which case does not matter.
pub(super) fn key(name: impl AsRef<[u8]>) -> String {
    percent_decode(name.as_ref())
        .decode_utf8_lossy()
        .replace('\\', "/")
        .trim_start_matches('/')
        .to_ascii_lowercase()
}

pub(super) fn open(bytes: &[u8]) -> Result<ZipSliceArchive<&[u8]>> {
    let cause = "the ZIP archive has no directory at its end, so it may be cut short";
    ZipArchive::from_slice(bytes).map_err(|_| Error::new(ErrorKind::Truncated, cause))
}

impl<'a> Package<'a> {
    pub fn new(archive: &'a ZipSliceArchive<&'a [u8]>) -> Result<Self> {
        let mut unread = BTreeMap::new();
        for entry in archive.entries() {
            let entry = entry.map_err(|error| {
                Error::malformed(format!("the ZIP archive's directory is broken: {error}"))
            })?;
            let name = entry.file_path().as_bytes();
            if !entry.is_dir() && unread.insert(key(name), entry).is_some() {
                return Err(Error::malformed(format!("the ZIP archive has {} twice", quoted(name))));
            }
        }
        let limit =
            (archive.get_ref().len() as u64).saturating_mul(MOST_EXPANSION).clamp(LIMITS[0], LIMITS[1]);
        Ok(Self { archive, unread, limit, unpacked: 0 })
    }

    /// The name of the part that holds the build.
    pub fn root_model(&mut self) -> Result<String> {
        if self.unread.contains_key(&key(RELATIONSHIPS)) {
            let text = self.take(RELATIONSHIPS)?;
            let mut xml = Xml::new(RELATIONSHIPS, &text);
            while let Some(piece) = xml.next()? {
                if let Markup::Open(tag) = piece
                    && let [Some(kind), Some(target)] =
                        xml.attributes(&tag, ["Type", "Target"], &mut LeftOut::default())?
                    && kind == MODEL_RELATION
                {
                    return Ok(target.into_owned());
                }
            }
        }
        let cause = "this is a ZIP archive but no 3MF; unpack it, or export it as PLY, OBJ, STL, OFF or 3MF";
        self.unread
            .contains_key(&key(USUAL_MODEL))
            .then(|| USUAL_MODEL.into())
            .ok_or_else(|| Error::new(ErrorKind::Unsupported, cause))
    }

    /// The text of a part, which can be had once.
    pub fn take(&mut self, name: &str) -> Result<String> {
        let refuse = |kind, cause: &dyn std::fmt::Display| {
            Error::new(kind, format!("the part {} {cause}", quoted(name)))
        };
        let record =
            self.unread.remove(&key(name)).ok_or_else(|| refuse(ErrorKind::Malformed, &"is missing"))?;
        let size = record.uncompressed_size_hint();
        self.unpacked = self.unpacked.saturating_add(size);
        if self.unpacked > self.limit {
            let cause = format!(
                "unpacks to {size} bytes, and the limit for a 3MF of this size is {} in all",
                self.limit
            );
            return Err(refuse(ErrorKind::Limit, &cause));
        }
        if record.flags().is_encrypted() {
            return Err(refuse(ErrorKind::Unsupported, &"is encrypted"));
        }
        let damaged =
            |error: &dyn std::fmt::Display| refuse(ErrorKind::Damaged, &format_args!("is damaged: {error}"));
        let entry = self.archive.get_entry(record.wayfinder()).map_err(|error| damaged(&error))?;
        let contents: Box<dyn Read> = match record.compression_method() {
            CompressionMethod::STORE => Box::new(entry.data()),
            CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(entry.data())),
            method => {
                return Err(refuse(
                    ErrorKind::Unsupported,
                    &format_args!("is packed by the method {method}, which 3MF forbids"),
                ));
            }
        };
        // A part that holds more than it has announced fails its check at the first byte too many.
        let mut bytes = Vec::new();
        entry
            .verifying_reader(contents.take(size + 1))
            .read_to_end(&mut bytes)
            .map_err(|error| damaged(&error))?;
        String::from_utf8(bytes).map_err(|_| refuse(ErrorKind::Malformed, &"is not UTF-8, as 3MF demands"))
    }

    /// Names the parts that were not read, such as thumbnails, textures and a slicer's settings.
    pub fn note_unread(&self, left_out: &mut LeftOut) {
        for (_, record) in
            self.unread.iter().filter(|(name, _)| !name.ends_with(".rels") && **name != key(CONTENT_TYPES))
        {
            left_out.note(format!("the part {}", quoted(record.file_path().as_bytes())));
        }
    }
}

/// Writes a package around the model that `fill` writes. It has no dates, so the same mesh gives the same bytes.
pub(super) fn write(out: &mut dyn Write, fill: &dyn Fn(&mut dyn Write) -> Result<()>) -> Result<()> {
    let types = r#"<?xml version="1.0" encoding="UTF-8"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>
"#;
    let relationships = format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="rel0" Type="{MODEL_RELATION}" Target="/{USUAL_MODEL}"/>
</Relationships>
"#
    );
    let mut archive = ZipArchiveWriter::new(out);
    for (name, text) in
        [(CONTENT_TYPES, Some(types)), (RELATIONSHIPS, Some(&relationships)), (USUAL_MODEL, None)]
    {
        let (mut entry, checks) =
            archive.new_file(name).compression_method(CompressionMethod::DEFLATE).start().map_err(as_io)?;
        let mut part = checks.wrap(DeflateEncoder::new(&mut entry, Compression::new(3)));
        match text {
            Some(text) => part.write_all(text.as_bytes())?,
            None => fill(&mut part)?,
        }
        let (encoder, sums) = part.finish().map_err(as_io)?;
        encoder.finish()?;
        entry.finish(sums).map_err(as_io)?;
    }
    archive.finish().map_err(as_io)?;
    Ok(())
}

/// Keeps the kind of an error of the system, by which a closed pipe is known.
fn as_io(error: rawzip::Error) -> io::Error {
    match error.kind() {
        rawzip::ErrorKind::IO(inner) => io::Error::new(inner.kind(), inner.to_string()),
        _ => io::Error::other(error),
    }
}
