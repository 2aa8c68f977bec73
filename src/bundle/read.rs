//! Reads the directory, and hands out parts whose checksums hold.

use std::borrow::Cow;
use std::io::Read;

use xxhash_rust::xxh3::xxh3_64;

use super::names::check_names;
use super::{BUNDLE_VERSION, HOLDS_MESH, HOLDS_SCENE, NamedFile, PACKED, PartKind, SAME_AS_EARLIER, STORED};
use crate::container::{self, FIRST_OPTIONAL, MAGIC};
use crate::entropy::bytes::ByteReader;
use crate::entropy::guesses;
use crate::error::{Error, Malformed, Place, Result, require};
use crate::options::DecompressOptions;

/// Whether a file that starts with `bytes` is a `.meshz` of several parts: a scene, or a mesh with its files.
pub fn is_bundle(bytes: &[u8]) -> bool {
    container::is_meshz(bytes) && bytes.get(MAGIC.len()) == Some(&BUNDLE_VERSION)
}

/// What the directory of a bundle says.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BundleInfo {
    /// Whether it holds a scene, and not a mesh with its files.
    pub is_scene: bool,
    /// The length of the directory, with the signature and checksum.
    pub header_bytes: u64,
    /// The length that the file should have.
    pub total_bytes: u64,
    /// The parts, in their order.
    pub parts: Vec<PartInfo>,
    pub(crate) summary: Vec<u8>,
}

/// One part of a bundle.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PartInfo {
    /// What it is.
    pub kind: PartKind,
    /// Empty unless it is or was a file.
    pub name: String,
    /// The bytes that it adds to the bundle: none if it equals an earlier part.
    pub bytes: u64,
    /// The bytes that it unpacks to. For the coded parts of a scene, the memory that they take once decoded.
    pub size: u64,
    body: Body,
}

/// Where a part's bytes lie.
#[derive(Clone, Copy, Debug)]
struct Body {
    start: u64,
    length: u64,
    is_packed: bool,
    checksum: u64,
}

/// Reads the directory of a bundle, and nothing after it.
///
/// # Errors
/// If the directory cannot be read, or is cut short, damaged, invalid or newer than this release.
pub fn inspect_bundle(input: impl Read) -> Result<BundleInfo> {
    BundleInfo::read(&container::read_header(input)?)
}

impl BundleInfo {
    fn read(start: &[u8]) -> Result<Self> {
        let (version, fields) = container::checked_fields(start)?;
        if version != BUNDLE_VERSION {
            return Err(Error::invalid("the file holds a lone mesh, and is no bundle or scene"));
        }
        let header_bytes = fields.end + 8;
        let mut input = ByteReader::new(&start[fields.start as usize..fields.end as usize]);
        let (parts, summary) = Default::default();
        let mut info = Self { is_scene: false, header_bytes, total_bytes: header_bytes, parts, summary };
        let place = |input: &ByteReader| Place::Byte(fields.end - input.rest().len() as u64);
        info.read_directory(&mut input).map_err(|error| error.at(place(&input)))?;
        Ok(info)
    }

    fn read_directory(&mut self, input: &mut ByteReader) -> Result<()> {
        self.is_scene = match input.byte()? {
            HOLDS_MESH => false,
            HOLDS_SCENE => true,
            other => {
                return Err(Error::unsupported(format!("format version 2 with contents of kind {other}")));
            }
        };
        self.summary = input.block()?.to_vec();
        // Optional parts of unknown kinds are not listed, but count in the numbers of parts.
        let mut bodies: Vec<(Body, u64)> = Vec::new();
        while !input.rest().is_empty() {
            let id = input.byte()?;
            let name =
                str::from_utf8(input.block()?).map_err(|_| Malformed("a name is not UTF-8"))?.to_owned();
            let start = self.total_bytes;
            let (body, size) = match input.byte()? {
                storage @ (STORED | PACKED) => {
                    let (length, size) = (input.varint()?, input.varint()?);
                    self.total_bytes =
                        start.checked_add(length).ok_or(Malformed("a part is impossibly long"))?;
                    require(storage == STORED || size < 1 << 31, "a packed part is impossibly large")?;
                    let checksum = u64::from_le_bytes(input.array()?);
                    (Body { start, length, is_packed: storage == PACKED, checksum }, size)
                }
                SAME_AS_EARLIER => *bodies
                    .get(input.count(usize::MAX)?)
                    .ok_or(Malformed("a part equals one that is not earlier"))?,
                other => return Err(Error::unsupported(format!("a part that is stored by method {other}"))),
            };
            bodies.push((body, size));
            match PartKind::from_id(id) {
                Some(kind) => {
                    self.parts.push(PartInfo { kind, name, bytes: self.total_bytes - start, size, body })
                }
                None if id >= FIRST_OPTIONAL => {}
                None => return Err(Error::unsupported(format!("a part of kind {id}"))),
            }
        }
        let named = self.parts.iter().filter(|part| part.kind == PartKind::File || !part.name.is_empty());
        check_names(named.map(|part| &part.name[..])).map_err(Error::malformed)
    }
}

impl PartInfo {
    /// Where the part begins, to be named in an error.
    pub(crate) fn place(&self) -> Place {
        Place::Byte(self.body.start)
    }

    /// The memory that the part takes once it is unpacked or decoded.
    pub(crate) fn memory(&self) -> u64 {
        self.size.max(self.body.length)
    }
}

/// A `.meshz` of several parts, whose directory has been read.
#[derive(Debug)]
pub struct Bundle<'a> {
    bytes: &'a [u8],
    pub(crate) info: BundleInfo,
}

impl<'a> Bundle<'a> {
    /// Reads the directory. A part is checked when it is asked for.
    ///
    /// # Errors
    /// If the file is no bundle, has the wrong length, or its directory is damaged, invalid or too new.
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let info = BundleInfo::read(bytes)?;
        container::check_length(bytes.len() as u64, info.total_bytes)?;
        Ok(Self { bytes, info })
    }

    /// Whether it holds a scene, and not a mesh with its files.
    pub fn is_scene(&self) -> bool {
        self.info.is_scene
    }

    /// The mesh, as a `.meshz` of its own for [`decompress`](crate::decompress) and the like.
    ///
    /// # Errors
    /// If the bundle holds a scene, or the mesh is damaged.
    pub fn mesh(&self) -> Result<&'a [u8]> {
        if self.is_scene() {
            return Err(Error::invalid("the file holds a scene, not one mesh"));
        }
        let part = self.only(PartKind::Mesh)?;
        require(!part.body.is_packed, "a mesh is packed")?;
        self.stored(part)
    }

    /// The place of the mesh's original among the files, such as `models/a.obj`. It may be empty.
    pub fn mesh_name(&self) -> &str {
        self.parts(PartKind::Mesh).next().map_or("", |part| &part.name)
    }

    /// The files that belong to the mesh. Their names are relative, have no `..`, and differ from each other.
    ///
    /// # Errors
    /// If one is damaged, or together they exceed [`DecompressOptions::memory_limit`].
    pub fn files(&self, options: &DecompressOptions) -> Result<Vec<NamedFile>> {
        let size = self.parts(PartKind::File).fold(0, |sum, part| part.memory().saturating_add(sum));
        if size > options.memory_limit {
            return Err(Error::over_memory_limit("the bundled files take", size, options.memory_limit));
        }
        self.parts(PartKind::File).map(|part| Ok(NamedFile::new(&part.name, self.unpack(part)?))).collect()
    }

    pub(crate) fn parts(&self, kind: PartKind) -> impl Iterator<Item = &PartInfo> {
        self.info.parts.iter().filter(move |part| part.kind == kind)
    }

    /// The one part of this kind.
    pub(crate) fn only(&self, kind: PartKind) -> Result<&PartInfo> {
        let mut parts = self.parts(kind);
        parts.next().filter(|_| parts.next().is_none()).ok_or_else(|| {
            Error::malformed(format!("the bundle needs exactly one part of kind {}", kind.name()))
                .at(Place::Byte(self.info.header_bytes))
        })
    }

    /// The bytes of a part. The caller has made sure that its memory is allowed.
    pub(crate) fn unpack(&self, part: &PartInfo) -> Result<Cow<'a, [u8]>> {
        let stored = self.stored(part)?;
        if !part.body.is_packed {
            return Ok(stored.into());
        }
        let unpacked = guesses::decode(stored, part.size as usize);
        unpacked.map(Cow::Owned).map_err(|cause| Error::from(cause).at(part.place()))
    }

    fn stored(&self, part: &PartInfo) -> Result<&'a [u8]> {
        let Body { start, length, checksum, .. } = part.body;
        let bytes = &self.bytes[start as usize..][..length as usize];
        if xxh3_64(bytes) != checksum {
            return Err(container::damaged(&format!("the {length} bytes from here on"), start));
        }
        Ok(bytes)
    }
}
