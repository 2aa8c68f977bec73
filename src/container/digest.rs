//! Checksums of what a decoder makes of each section, by which it knows that it has gone astray.

use bytemuck::Pod;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::{Contents, Entry, FIRST_OPTIONAL, Section};
use crate::error::{Error, Malformed, Result, require};
use crate::mesh::{Values, each_number_type};

const RECORD: u8 = FIRST_OPTIONAL + 1;
const LANES: usize = 16;
const ROW: usize = 8 * LANES;

/// A hash of a sequence of arrays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Digest(u64);

impl Digest {
    /// Takes in the next array. Its items are plain numbers, not arrays of them.
    pub fn add<T: Pod>(&mut self, numbers: &[T]) {
        let bytes = bytemuck::cast_slice(numbers);
        if cfg!(target_endian = "little") {
            self.add_bytes(bytes);
        } else {
            let turned = bytes.chunks(size_of::<T>()).flat_map(|number| number.iter().rev().copied());
            self.add_bytes(&turned.collect::<Vec<_>>());
        }
    }

    /// Takes in numbers as one array, and texts as one each.
    pub fn add_values(&mut self, values: &Values) {
        each_number_type!(values, numbers => self.add(numbers), texts => texts.iter().for_each(|text| self.add(text.as_bytes())));
    }

    /// Takes in what another digest has seen.
    pub fn join(&mut self, other: Self) {
        self.add(&[other.0]);
    }

    /// Fletcher's two sums fold each column of words first, since XXH3 on all of a mesh would add up to a
    /// tenth to the time of level `fast`.
    fn add_bytes(&mut self, bytes: &[u8]) {
        let (rows, tail) = bytes.as_chunks::<ROW>();
        let sums = crate::cpu::vectorized(
            #[inline(always)]
            || {
                let (mut first, mut second) = ([0u64; LANES], [0u64; LANES]);
                for row in rows {
                    for (lane, word) in row.as_chunks().0.iter().enumerate() {
                        first[lane] = first[lane].wrapping_add(u64::from_le_bytes(*word));
                        second[lane] = second[lane].wrapping_add(first[lane]);
                    }
                }
                [first, second]
            },
        );
        let mut folded = [0; 3 * ROW];
        folded[..2 * ROW].copy_from_slice(bytemuck::bytes_of(&sums.map(|sums| sums.map(u64::to_le))));
        folded[2 * ROW..][..tail.len()].copy_from_slice(tail);
        self.0 = xxh3_64_with_seed(&folded, self.0.wrapping_add(bytes.len() as u64));
    }

    /// Refuses a result that differs from the `stored` checksum, if the file has one.
    pub fn check(self, stored: Option<u32>) -> Result<(), Malformed> {
        require(
            stored.is_none_or(|stored| stored == self.0 as u32),
            "what was decoded does not match the checksum of the result, so the program that wrote the file \
             or this one is at fault",
        )
    }
}

/// A coarse section without streams changes nothing, and so has no checksum of its result.
fn has_result(layer: usize, layers: usize, streams: usize) -> bool {
    layer + 1 == layers || streams > 0
}

/// The record with the result of each section, and then that of the mesh's elements if it has any.
pub(crate) fn results_record(layers: &[Vec<Section>], elements: Option<Digest>) -> (u8, Vec<u8>) {
    let sections = layers.iter().enumerate().flat_map(|(layer, sections)| {
        sections.iter().filter(move |section| has_result(layer, layers.len(), section.streams.len()))
    });
    let digests = sections.map(|section| section.result).chain(elements);
    (RECORD, digests.flat_map(|digest| (digest.0 as u32).to_le_bytes()).collect())
}

impl Contents {
    /// Hands the checksums of the record, if there is one, to their sections.
    pub(super) fn read_results(&mut self) -> Result<()> {
        let Some(record) = self.records.iter().find(|record| record.id == RECORD) else { return Ok(()) };
        let (words, odd) = record.bytes.as_chunks();
        let (mut results, layers) = (words.iter().map(|&word| u32::from_le_bytes(word)), self.layers.len());
        let wrong =
            || Error::malformed("the checksums of the results do not fit the sections").at(record.place);
        for (layer, entries) in self.layers.iter_mut().enumerate() {
            let is_listed = |entry: &&mut Entry| has_result(layer, layers, entry.streams.len());
            for entry in entries.iter_mut().filter(is_listed) {
                entry.result = Some(results.next().ok_or_else(wrong)?);
            }
        }
        self.elements_result = results.next();
        if results.next().is_some() || !odd.is_empty() { Err(wrong()) } else { Ok(()) }
    }

    /// Whether the file has checksums of its results, which those of release 1.0 lack.
    pub fn has_results(&self) -> bool {
        self.finest()[0].result.is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(parts: &[&[u32]]) -> u32 {
        let mut digest = Digest::default();
        parts.iter().for_each(|part| digest.add(part));
        digest.0 as u32
    }

    #[test]
    fn any_changed_bit_any_swap_and_any_other_cut_is_seen() {
        let words: Vec<u32> = (0..105).collect();
        let mut seen = std::collections::HashSet::from([of(&[&words])]);
        for at in 0..words.len() {
            for bit in 0..32 {
                let mut changed = words.clone();
                changed[at] ^= 1 << bit;
                assert_ne!(of(&[&changed]), of(&[&words]));
            }
            for other in 0..at {
                let mut swapped = words.clone();
                swapped.swap(at, other);
                assert_ne!(of(&[&swapped]), of(&[&words]));
            }
            assert!(seen.insert(of(&[&words[..at], &words[at..]])));
        }
        assert_ne!(of(&[&[0; 32]]), of(&[&[0; 64]]));
    }
}
