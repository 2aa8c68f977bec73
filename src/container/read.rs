//! Reads the header, and hands out sections whose checksums hold.

use std::io::Read;
use std::ops::Range;

use xxhash_rust::xxh3::xxh3_64;

use super::{BUNDLE_VERSION, CHECKSUM_SIZE, ChunkSize, Digest, FIRST_OPTIONAL, Kind, MAGIC, VERSION};
use crate::entropy::bytes::ByteReader;
use crate::error::{Error, ErrorKind, Malformed, Place, Result, require};

/// Whether a file that starts with `bytes` is a `.meshz`, be it cut short or with one wrong bit in its
/// signature.
pub fn is_meshz(bytes: &[u8]) -> bool {
    let wrong_bits: u32 = bytes.iter().zip(MAGIC).map(|(byte, magic)| (byte ^ magic).count_ones()).sum();
    !bytes.is_empty() && wrong_bits <= u32::from(bytes.len() >= MAGIC.len())
}

/// The length of the header with its checksum, or `None` if `start` is too short to tell. Every format
/// version begins the same way.
pub(crate) fn header_length(start: &[u8]) -> Result<Option<u64>> {
    Ok(fields(start)?.map(|fields| fields.end.saturating_add(CHECKSUM_SIZE as u64)))
}

/// Where the header's fields lie.
fn fields(start: &[u8]) -> Result<Option<Range<u64>>> {
    if !start.is_empty() && !is_meshz(start) {
        return Err(Error::malformed("not a .meshz file: it lacks the signature").at(Place::Byte(0)));
    }
    let rest = start.get(MAGIC.len() + 1..).unwrap_or_default();
    let mut input = ByteReader::new(rest);
    match input.varint() {
        Ok(length) => {
            let first = (start.len() - input.rest().len()) as u64;
            Ok(Some(first..first.saturating_add(length)))
        }
        Err(_) if rest.len() < 10 => Ok(None),
        Err(_) => Err(damaged("the header", 0)),
    }
}

/// Reads the header with its checksum, and nothing after it. It may be cut short.
pub(crate) fn read_header(mut input: impl Read) -> Result<Vec<u8>> {
    let mut header = Vec::new();
    loop {
        let length = header_length(&header)?;
        let missing = length.map_or(1, |length| length - header.len() as u64);
        if input.by_ref().take(missing).read_to_end(&mut header)? == 0 || length.is_some() {
            return Ok(header);
        }
    }
}

/// The version and the place of the fields, of a header that is whole, sound and of a known version.
pub(crate) fn checked_fields(start: &[u8]) -> Result<(u8, Range<u64>)> {
    let fields = fields(start)?;
    let version = start.get(MAGIC.len()).copied().unwrap_or(VERSION);
    let whole = fields.filter(|fields| fields.end <= start.len().saturating_sub(CHECKSUM_SIZE) as u64);
    let sound = whole.as_ref().is_some_and(|fields| {
        let (covered, rest) = start.split_at(fields.end as usize);
        rest.starts_with(&xxh3_64(covered).to_le_bytes())
    });
    if version > BUNDLE_VERSION {
        let doubt = if sound { "" } else { "; or the file is damaged, since its checksum does not match" };
        let cause = format!(
            "format version {version} is newer than this release reads ({BUNDLE_VERSION}): upgrade meshz{doubt}"
        );
        let kind = if sound { ErrorKind::Unsupported } else { ErrorKind::Damaged };
        return Err(Error::new(kind, cause).at(Place::Byte(MAGIC.len() as u64)));
    }
    let Some(fields) = whole else {
        let cause = "the file is cut short (truncated) or damaged: it ends inside its header";
        return Err(Error::new(ErrorKind::Truncated, cause).at(Place::Byte(start.len() as u64)));
    };
    if !sound {
        return Err(damaged("the header", 0));
    }
    if version == 0 || !start.starts_with(&MAGIC) {
        return Err(Error::malformed("the signature or the version is wrong").at(Place::Byte(fields.start)));
    }
    Ok((version, fields))
}

pub(crate) fn damaged(what: &str, start: u64) -> Error {
    let cause = format!("the file is damaged: the checksum of {what} does not match; get a fresh copy");
    Error::new(ErrorKind::Damaged, cause).at(Place::Byte(start))
}

/// A header, taken apart.
#[derive(Debug)]
pub(crate) struct Contents {
    pub version: u8,
    pub header_length: u64,
    /// The sections of each layer: at least one layer, and the same number in each, at least one.
    pub layers: Vec<Vec<Entry>>,
    pub records: Vec<Record>,
    /// The checksum of the decoded elements.
    pub elements_result: Option<u32>,
}

/// One record of the header.
#[derive(Debug)]
pub(crate) struct Record {
    pub id: u8,
    pub bytes: Vec<u8>,
    /// Where its id stands in the file.
    pub place: Place,
}

impl Record {
    /// Runs a decoder on the bytes, and names the record's place in its error.
    pub fn decode<T, E: Into<Error>>(&self, decoder: impl FnOnce(&[u8]) -> Result<T, E>) -> Result<T> {
        decoder(&self.bytes).map_err(|error| error.into().at(self.place))
    }
}

/// What the header says of one section.
#[derive(Debug)]
pub(crate) struct Entry {
    pub size: ChunkSize,
    /// Its place in the file.
    pub bytes: Range<u64>,
    /// The kind, if known, the method and the length of each stream.
    pub streams: Vec<(Option<Kind>, u8, u64)>,
    checksum: u64,
    /// The checksum of what they decode to.
    pub(super) result: Option<u32>,
    /// Where the header lists it.
    place: Place,
}

impl Contents {
    /// Reads the header from the start of a file.
    pub fn read(start: &[u8]) -> Result<Self> {
        let (version, fields) = checked_fields(start)?;
        if version == BUNDLE_VERSION {
            let cause =
                "the file has format version 2: it is a scene or a mesh with its files, and no lone mesh";
            return Err(Error::new(ErrorKind::Unsupported, cause).at(Place::Byte(MAGIC.len() as u64)));
        }
        let header_length = fields.end + CHECKSUM_SIZE as u64;
        let mut contents =
            Self { version, header_length, layers: Vec::new(), records: Vec::new(), elements_result: None };
        let mut input = ByteReader::new(&start[fields.start as usize..fields.end as usize]);
        contents
            .read_fields(&mut input)
            .map_err(|error| error.at(Place::Byte(fields.end - input.rest().len() as u64)))?;
        contents.read_results().map(|()| contents)
    }

    fn read_fields(&mut self, input: &mut ByteReader) -> Result<()> {
        let (layers, chunks) = (input.count(input.rest().len())?, input.count(input.rest().len())?);
        require(layers > 0 && chunks > 0, "the header lists no section")?;
        let fields_end = self.fields_end();
        let place = |input: &ByteReader| Place::Byte(fields_end - input.rest().len() as u64);
        let mut end = self.header_length;
        for _ in 0..layers {
            let layer =
                (0..chunks).map(|_| Entry::read(place(input), input, &mut end)).collect::<Result<_>>()?;
            self.layers.push(layer);
        }
        while !input.rest().is_empty() {
            self.records.push(Record {
                place: place(input),
                id: input.byte()?,
                bytes: input.block()?.to_vec(),
            });
        }
        Ok(())
    }

    /// Where the header's checksum begins.
    pub fn fields_end(&self) -> u64 {
        self.header_length - CHECKSUM_SIZE as u64
    }

    /// The sections of the finest layer, one for each chunk.
    pub fn finest(&self) -> &[Entry] {
        &self.layers[self.layers.len() - 1]
    }

    /// Where a layer ends in the file.
    pub fn end_of(&self, layer: usize) -> u64 {
        self.layers[layer].last().map_or(self.header_length, |entry| entry.bytes.end)
    }

    /// Refuses a file that is not exactly as long as the header says.
    pub fn check_length(&self, length: u64) -> Result<()> {
        check_length(length, self.end_of(self.layers.len() - 1))
    }
}

/// Refuses a file whose length is not the expected one.
pub(crate) fn check_length(length: u64, expected: u64) -> Result<()> {
    if length < expected {
        return Err(cut_short(length, expected));
    }
    if length > expected {
        let cause = format!("the file is damaged: {} bytes follow its end", length - expected);
        return Err(Error::malformed(cause).at(Place::Byte(expected)));
    }
    Ok(())
}

fn cut_short(length: u64, needed: u64) -> Error {
    let cause = format!("the file is cut short (truncated): it has {length} of {needed} bytes");
    Error::new(ErrorKind::Truncated, cause).at(Place::Byte(length))
}

impl Entry {
    fn read(place: Place, input: &mut ByteReader, end: &mut u64) -> Result<Self> {
        let size = read_size(input)?;
        let (start, mut streams) = (*end, Vec::new());
        for _ in 0..input.count(256)? {
            let ([id, method], length) = (input.array()?, input.varint()?);
            let kind = Kind::from_id(id);
            if kind.is_none() && id < FIRST_OPTIONAL {
                return Err(Error::unsupported(format!("a stream of kind {id}")));
            }
            let repeated = kind.is_some() && streams.iter().any(|&(other, _, _)| other == kind);
            require(!repeated, "a section has two streams of one kind")?;
            *end = end.checked_add(length).ok_or(Malformed("a stream is impossibly long"))?;
            streams.push((kind, method, length));
        }
        Ok(Self {
            size,
            bytes: start..*end,
            streams,
            checksum: u64::from_le_bytes(input.array()?),
            result: None,
            place,
        })
    }

    /// The error for counts that do not fit those of other sections.
    pub fn refuse(&self, cause: &str) -> Error {
        Error::malformed(cause).at(self.place)
    }

    /// The streams of this section of `file`, if they are whole and their checksum matches.
    pub fn open<'a>(&self, file: &'a [u8]) -> Result<Streams<'a>> {
        if self.bytes.end > file.len() as u64 {
            return Err(cut_short(file.len() as u64, self.bytes.end));
        }
        let Range { start, end } = self.bytes;
        if xxh3_64(&file[start as usize..end as usize]) != self.checksum {
            return Err(damaged(&format!("the {} bytes from here on", end - start), start));
        }
        let (mut list, mut offset) = (Vec::with_capacity(self.streams.len()), start);
        for &(kind, method, length) in &self.streams {
            let bytes = &file[offset as usize..(offset + length) as usize];
            list.extend(kind.map(|kind| Stream { kind, method, bytes, offset }));
            offset += length;
        }
        Ok(Streams { size: self.size, offset: start, list, result: self.result })
    }
}

fn read_size(input: &mut ByteReader) -> Result<ChunkSize, Malformed> {
    let relative = |input: &mut ByteReader, base: usize, most: usize| {
        let count = input.signed()?.checked_add(base as i64).and_then(|count| usize::try_from(count).ok());
        count.filter(|&count| count <= most).ok_or(Malformed("a count is larger than it can be"))
    };
    let triangles = input.count(1 << 28)?;
    let surface_triangles = triangles - input.count(triangles)?;
    let surface_vertices = input.count(3 * surface_triangles)?;
    require(surface_triangles == 0 || surface_vertices >= 3, "triangles are announced without vertices")?;
    let vertices = relative(input, surface_vertices, 1 << 30)?;
    let repeated_vertices = input.count(vertices)?;
    let faces = relative(input, triangles, 1 << 30)?;
    let corners = relative(input, 3 * triangles, 3 * triangles + 2 * faces)?;
    Ok(ChunkSize {
        triangles,
        surface_triangles,
        surface_vertices,
        vertices,
        repeated_vertices,
        faces,
        corners,
    })
}

/// The streams of one sound section.
pub(crate) struct Streams<'a> {
    pub size: ChunkSize,
    offset: u64,
    list: Vec<Stream<'a>>,
    result: Option<u32>,
}

/// One stream and its place in the file.
#[derive(Clone, Copy)]
pub(crate) struct Stream<'a> {
    pub kind: Kind,
    pub method: u8,
    pub bytes: &'a [u8],
    offset: u64,
}

impl<'a> Streams<'a> {
    pub fn get(&self, kind: Kind) -> Option<Stream<'a>> {
        self.list.iter().copied().find(|stream| stream.kind == kind)
    }

    /// A stream that the section cannot do without.
    pub fn need(&self, kind: Kind) -> Result<Stream<'a>> {
        self.get(kind).ok_or_else(|| self.refuse(&format!("the {} stream is missing", kind.name())))
    }

    /// Refuses a result that is not the encoder's, if the file can tell.
    pub fn check_result(&self, digest: Digest) -> Result<()> {
        digest.check(self.result).map_err(|Malformed(cause)| self.refuse(cause))
    }

    /// The error for streams that do not fit together.
    pub fn refuse(&self, cause: &str) -> Error {
        Error::malformed(cause).at(Place::Byte(self.offset))
    }
}

impl<'a> Stream<'a> {
    /// Runs a decoder on the bytes, and names the stream in its error.
    pub fn decode<T>(self, decoder: impl FnOnce(&'a [u8]) -> Result<T, Malformed>) -> Result<T> {
        decoder(self.bytes).map_err(|Malformed(cause)| {
            Error::malformed(format!("the {} stream is invalid: {cause}", self.kind.name()))
                .at(Place::Byte(self.offset))
        })
    }

    /// The same for a kind of stream that has only method 0.
    pub fn decode_plain<T>(self, decoder: impl FnOnce(&'a [u8]) -> Result<T, Malformed>) -> Result<T> {
        if self.method == 0 { self.decode(decoder) } else { Err(self.unknown_method()) }
    }

    pub fn unknown_method(self) -> Error {
        Error::unsupported(format!("{} coded by method {}", self.kind.name(), self.method))
            .at(Place::Byte(self.offset))
    }
}
