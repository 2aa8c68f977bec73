//! Lays out a bundle.

use std::borrow::Cow;

use foldhash::HashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::names::check_names;
use super::{BUNDLE_VERSION, HOLDS_MESH, NamedFile, PACKED, PartKind, SAME_AS_EARLIER, STORED};
use crate::container::{Contents, MAGIC};
use crate::entropy::bytes::PutBytes;
use crate::entropy::guesses;
use crate::error::{Error, Result};
use crate::parallel;

/// Packing takes about a second for every few megabytes, so larger parts are stored.
const LARGEST_PACKED: usize = 16 << 20;
/// A part is packed only if this much of its start gains from it.
const SAMPLE: usize = 16 << 10;

/// A part, ready to be written.
pub(crate) struct Part<'a> {
    pub kind: PartKind,
    /// Empty unless it is or was a file.
    pub name: &'a str,
    pub bytes: Cow<'a, [u8]>,
    /// For a scene's meshes, accessors and strips, the memory that they take once decoded. Else the number of bytes.
    pub size: u64,
}

impl<'a> Part<'a> {
    pub fn new(kind: PartKind, bytes: impl Into<Cow<'a, [u8]>>) -> Self {
        let bytes = bytes.into();
        Self { kind, name: "", size: bytes.len() as u64, bytes }
    }

    /// The packed form, if that is worth its time. Images and what is coded already stay as they are.
    fn packed(&self) -> Option<Vec<u8>> {
        let pack = |bytes: &[u8]| Some(guesses::encode(bytes)).filter(|it| it.len() < bytes.len() / 8 * 7);
        let is_promising = match self.kind {
            _ if self.bytes.len() > LARGEST_PACKED => false,
            PartKind::Json | PartKind::Plan => true,
            PartKind::File | PartKind::View => self.bytes.get(..SAMPLE).is_none_or(|it| pack(it).is_some()),
            _ => false,
        };
        is_promising.then(|| pack(&self.bytes))?
    }
}

/// Puts the `.meshz` of a mesh and the files that belong to it into one `.meshz`. Equal files are stored once.
/// The name of `mesh` is the place of its original among the files, such as `models/a.obj`, or empty.
///
/// ```
/// use meshz::{Bundle, NamedFile};
///
/// let mesh = meshz::read(b"mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")?.mesh;
/// let packed = meshz::compress(&mesh, &Default::default())?.bytes;
/// let files = [NamedFile::new("a.mtl", "newmtl red\nKd 1 0 0\n")];
/// let bytes = meshz::bundle(&NamedFile::new("a.obj", &packed[..]), &files)?;
///
/// let bundle = Bundle::open(&bytes)?;
/// assert_eq!(bundle.mesh()?, packed);
/// assert_eq!(bundle.files(&Default::default())?, files);
/// # Ok::<(), meshz::Error>(())
/// ```
///
/// # Errors
/// If `mesh` is not the `.meshz` of a lone mesh, or a name is absolute, climbs with `..` or is given twice.
pub fn bundle(mesh: &NamedFile, files: &[NamedFile]) -> Result<Vec<u8>> {
    Contents::read(&mesh.bytes)?.check_length(mesh.bytes.len() as u64)?;
    let mut parts = vec![Part { name: &mesh.name, ..Part::new(PartKind::Mesh, &mesh.bytes[..]) }];
    parts.extend(
        files.iter().map(|file| Part { name: &file.name, ..Part::new(PartKind::File, &file.bytes[..]) }),
    );
    write(HOLDS_MESH, &[], &parts)
}

/// The bundle of these parts. `summary` goes into the directory as it is.
pub(crate) fn write(holds: u8, summary: &[u8], parts: &[Part]) -> Result<Vec<u8>> {
    let named = parts.iter().filter(|part| part.kind == PartKind::File || !part.name.is_empty());
    check_names(named.map(|part| part.name)).map_err(Error::invalid)?;
    let mut seen = HashMap::default();
    let firsts: Vec<usize> = (parts.iter().enumerate())
        .map(|(number, part)| *seen.entry((part.kind as u8, &part.bytes[..], part.size)).or_insert(number))
        .collect();
    let packed =
        parallel::map(0..parts.len(), |number| (firsts[number] == number).then(|| parts[number].packed())?);

    let (mut directory, mut bodies) = (vec![holds], Vec::new());
    directory.put_block(summary);
    for (number, part) in parts.iter().enumerate() {
        directory.push(part.kind as u8);
        directory.put_block(part.name.as_bytes());
        if firsts[number] != number {
            directory.push(SAME_AS_EARLIER);
            directory.put_varint(firsts[number] as u64);
            continue;
        }
        let body = packed[number].as_deref().unwrap_or(&part.bytes);
        directory.push(if packed[number].is_some() { PACKED } else { STORED });
        directory.put_varint(body.len() as u64);
        directory.put_varint(part.size);
        directory.extend(xxh3_64(body).to_le_bytes());
        bodies.push(body);
    }
    let mut header = MAGIC.to_vec();
    header.push(BUNDLE_VERSION);
    header.put_block(&directory);
    header.extend(xxh3_64(&header).to_le_bytes());
    bodies.insert(0, &header);
    Ok(bodies.concat())
}
