//! Decodes the chunks of a file in their order, several at once.

use std::collections::VecDeque;
use std::sync::atomic::AtomicBool;

use super::chunk::{DecodedChunk, decode_chunk};
use super::climb::{Climb, climbs};
use crate::codec::header::description::Description;
use crate::codec::header::sizes::{decoded_size, largest_chunk_size, total_size};
use crate::codec::streams::columns::OVER_BUDGET;
use crate::container::{Contents, Streams};
use crate::error::{Error, ErrorKind, Result};
use crate::options::{DecompressOptions, Progress};
use crate::parallel;

/// While a chunk is being decoded it takes up to about this many times its size.
const WORKING_FACTOR: u64 = 7;

/// What the caller keeps in memory, and so what the limit is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Held {
    Mesh,
    /// One chunk after another, if the file [`has_pieces`].
    Pieces,
}

/// A file whose checksums all hold.
pub(super) struct Opened<'a> {
    pub contents: Contents,
    pub description: Description,
    /// Each chunk's section in the last layer, and those in the layers before it.
    pub sections: Vec<Streams<'a>>,
    pub coarse: Vec<Vec<Streams<'a>>>,
    /// Whether a chunk has shown that a fused build of release 1.0 wrote the file.
    pub is_fused: AtomicBool,
    /// Whether the limit has lowered the memory that the description allows the attributes of a chunk.
    is_capped: bool,
}

/// How far the decoding of a file has come.
pub(super) struct Chunks {
    /// In a progressive file, one for each chunk that is not started.
    pub climbs: std::vec::IntoIter<Climb>,
    /// The memory that further attributes and the elements may take.
    pub budget: u64,
    progress: Option<Progress>,
    /// How many chunks may be under way within the limit.
    at_once: usize,
    /// How many chunks have been handed out, and those after them that are decoded already.
    given: usize,
    ready: VecDeque<Result<DecodedChunk>>,
}

/// A chunk, and its section to blame for what does not fit.
pub(super) type Blamed<'f> = (DecodedChunk, &'f Streams<'f>);

pub(super) fn open<'a>(
    bytes: &'a [u8],
    options: &DecompressOptions,
    held: Held,
) -> Result<(Opened<'a>, Chunks)> {
    let contents = Contents::read(bytes)?;
    let mut description = Description::read(&contents)?;
    contents.check_length(bytes.len() as u64)?;
    crate::heap::keep_for(total_size(contents.finest())?.triangles);
    let (limit, budget) = (options.memory_limit, description.schema.data_size);
    let (whole, largest) =
        (decoded_size(&contents, &description)?, largest_chunk_size(&contents, &description));
    if held == Held::Pieces && has_pieces(&contents, &description) {
        check_memory("the largest chunk of the mesh", largest, limit)?;
        description.schema.data_size = budget.min(limit);
    } else {
        check_memory("the decoded mesh", whole, limit)?;
    }
    // One limit is for what the caller holds, and two are for the work.
    let at_once =
        (limit.saturating_mul(2) / largest.saturating_mul(WORKING_FACTOR).max(1)).clamp(1, 1 << 16) as usize;
    let climbs = climbs(&contents, &description, options)?.into_iter();
    let below = &contents.layers[..contents.layers.len() - 1];
    let open_below = |chunk: usize| below.iter().map(|layer| layer[chunk].open(bytes)).collect();
    let coarse = (0..contents.finest().len()).map(open_below).collect::<Result<_>>()?;
    let sections = contents.finest().iter().map(|entry| entry.open(bytes)).collect::<Result<Vec<_>>>()?;
    let progress = options.progress.clone();
    progress.iter().for_each(|progress| progress.expect(sections.len()));
    let chunks = Chunks { climbs, budget, progress, at_once, given: 0, ready: VecDeque::new() };
    Ok((
        Opened { contents, description, sections, coarse, is_fused: false.into(), is_capped: budget > limit },
        chunks,
    ))
}

impl Opened<'_> {
    fn decode(&self, (chunk, climb): (usize, Option<Climb>)) -> Result<DecodedChunk> {
        let decoded = match climb {
            Some(climb) => climb.try_both(&self.is_fused, |climb| {
                climb.finish(&self.description, &self.coarse[chunk], &self.sections[chunk])
            }),
            None => decode_chunk(&self.description, &self.sections[chunk]),
        };
        decoded.map_err(|error| match self.is_capped && error.to_string().ends_with(OVER_BUDGET) {
            true => Error::new(ErrorKind::Limit, "the attributes of a chunk are above the memory limit"),
            false => error,
        })
    }
}

impl Chunks {
    /// The next chunk. As many are decoded at a time as there are threads, memory allowing.
    pub fn next<'f>(&mut self, file: &'f Opened) -> Option<Result<Blamed<'f>>> {
        if self.ready.is_empty() {
            let batch = (self.given..file.sections.len()).take(parallel::threads().min(self.at_once));
            self.ready =
                parallel::map(batch.map(|chunk| (chunk, self.climbs.next())), |job| file.decode(job)).into();
        }
        let chunk = self.ready.pop_front()?;
        Some(self.give(file, chunk))
    }

    /// Hands all chunks that are left to `take`, while the next ones are being decoded.
    pub fn stream<'f, E>(
        &mut self,
        file: &'f Opened,
        mut take: impl FnMut(Result<Blamed<'f>>) -> Result<(), E>,
    ) -> Result<(), E> {
        if self.at_once < 2 * parallel::threads() {
            return std::iter::from_fn(|| self.next(file)).try_for_each(take);
        }
        let (mut ready, mut climbs) = (std::mem::take(&mut self.ready), std::mem::take(&mut self.climbs));
        let jobs = (self.given..file.sections.len()).map(|chunk| match ready.pop_front() {
            None => (None, (chunk, climbs.next())),
            done => (done, (chunk, None)),
        });
        let decode = |(done, job): (Option<_>, _)| done.unwrap_or_else(|| file.decode(job));
        parallel::stream_by(2, jobs, decode, |chunk| take(self.give(file, chunk)))
    }

    fn give<'f>(&mut self, file: &'f Opened, chunk: Result<DecodedChunk>) -> Result<Blamed<'f>> {
        self.progress.iter().for_each(|progress| progress.advance(1));
        Progress::proceed(&self.progress)?;
        let (chunk, streams) = (chunk?, &file.sections[self.given]);
        self.given += 1;
        let budget = self.budget.checked_sub(chunk.data_size);
        self.budget = budget.ok_or_else(|| streams.refuse(OVER_BUDGET))?;
        Ok((chunk, streams))
    }
}

/// Refuses to hold `what` if it is above the caller's limit.
pub(super) fn check_memory(what: &str, needed: u64, limit: u64) -> Result<()> {
    if needed > limit || usize::try_from(needed).is_err() {
        let cause = format!("{what} needs {needed} bytes, which is above the memory limit of {limit}");
        return Err(Error::new(ErrorKind::Limit, cause));
    }
    Ok(())
}

/// Whether the chunks of a file mean something one by one.
pub(super) fn has_pieces(contents: &Contents, description: &Description) -> bool {
    contents.finest().len() > 1 && !description.keeps_order && description.schema.elements.is_empty()
}
