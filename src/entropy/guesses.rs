//! Bytes guessed from what followed the same bytes before, for text that repeats itself with small changes.
//!
//! Up to four earlier places each offer their next byte, and a bit says whether it is right. Only a byte that
//! none of them offers is spelled out. So a long repeat costs one binary decision a byte, and unlike a match
//! of LZ77 it goes on after a changed digit at no cost. `format-spec/bundle.md` has the format.

use super::range::{Coder, RangeDecoder, RangeEncoder};
use crate::error::{Malformed, require};

/// How many bytes must agree for each of the remembered places.
const ORDERS: [u64; 3] = [7, 4, 2];
/// After so many right guesses in a row, the next is asked about first and by itself, which is much quicker.
const LONG_RUN: u32 = 16;
/// A tally weighs as much as the bits that it has seen, up to this many.
const MEMORY: usize = 255;

/// 2^16 / n, for all that a tally divides by.
static SHARES: [u32; MEMORY + 3] = {
    let (mut shares, mut n) = ([0; MEMORY + 3], 1);
    while n < shares.len() {
        shares[n] = (1 << 16) / n as u32;
        n += 1;
    }
    shares
};

/// How often a bit was set in one context.
#[derive(Clone, Copy, Default)]
struct Tally {
    /// A share of 2^16, which means nothing while `seen` is 0.
    chance: u16,
    seen: u8,
}

/// The chance between `from` and `to` that lies `share` of the way, in 2^-16.
#[inline(always)]
fn between(from: u32, to: u32, share: u32) -> u32 {
    (from * ((1 << 16) - share) + to * share) >> 16
}

impl Tally {
    /// The chance of a set bit, between this context's own and that of a wider context.
    #[inline(always)]
    fn refine(self, wider: u32) -> u32 {
        between(self.chance.into(), wider, 2 * SHARES[usize::from(self.seen) + 2])
    }

    #[inline(always)]
    fn learn(&mut self, bit: bool) {
        self.seen = self.seen.saturating_add(1);
        self.chance =
            between(self.chance.into(), if bit { 0xFFFF } else { 0 }, SHARES[usize::from(self.seen)]) as u16;
    }
}

struct Model {
    /// Both tables have `1 << bits` entries, and are addressed by hashes.
    bits: u32,
    tallies: Vec<Tally>,
    /// The place after the latest occurrence of a context, or 0.
    places: Vec<u32>,
    /// The last eight bytes, the latest lowest.
    recent: u64,
    /// The place whose byte is offered first, and how often in a row it was right.
    followed: usize,
    run: u32,
}

impl Model {
    fn new(length: usize) -> Self {
        // Small tables are quick to clear and stay in the cache. Long texts repeat themselves, and need few more.
        let log = (length + 1).ilog2();
        let bits = (log + 7).min(16).max(log).min(20);
        let (tallies, places) = (vec![Tally::default(); 1 << bits], vec![0; 1 << bits]);
        Self { bits, tallies, places, recent: 0, followed: 0, run: 0 }
    }

    #[inline(always)]
    fn slot(&self, kind: u64, key: u64) -> usize {
        ((key << 4 | kind).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - self.bits)) as usize
    }

    /// Codes a bit under several contexts, the widest first. `kind` keeps them apart from other bits' contexts.
    #[inline(always)]
    fn bit<const N: usize>(&mut self, coder: &mut impl Coder, kind: u64, keys: [u64; N], bit: bool) -> bool {
        let slots: [usize; N] = std::array::from_fn(|k| self.slot(kind + k as u64, keys[k]));
        let chance = slots.iter().fold(1 << 15, |wider, &slot| self.tallies[slot].refine(wider));
        let bit = coder.bit(chance.clamp(32, 0xFFFF - 32), bit);
        slots.iter().for_each(|&slot| self.tallies[slot].learn(bit));
        bit
    }

    /// Codes the byte that follows `before`.
    #[inline(always)]
    fn code(&mut self, coder: &mut impl Coder, before: &[u8], byte: u8) -> u8 {
        let is_long = self.run >= LONG_RUN;
        let sure = before.get(self.followed).copied().filter(|&offer| {
            let keys = [(self.run + 1).ilog2().into(), (self.recent & 0xFFFF) << 8 | u64::from(offer)];
            is_long && self.bit(coder, 0, keys, offer == byte)
        });
        let (byte, place) = match sure {
            Some(byte) => (byte, Some(self.followed)),
            None => self.search(coder, before, byte),
        };
        self.run = if place == Some(self.followed) { self.run + 1 } else { 0 };
        self.followed = place.unwrap_or(self.followed);
        self.followed += usize::from(self.followed > 0);
        self.recent = self.recent << 8 | u64::from(byte);
        byte
    }

    /// The byte, and the place that offered it if any did.
    fn search(&mut self, coder: &mut impl Coder, before: &[u8], byte: u8) -> (u8, Option<usize>) {
        let slots = ORDERS.map(|order| self.slot(8 + order, self.recent & ((1 << (8 * order)) - 1)));
        let [long, middle, short] = slots.map(|slot| self.places[slot] as usize);
        slots.iter().for_each(|&slot| self.places[slot] = before.len() as u32);
        let places = [self.followed, long, middle, short];
        let offers = places.map(|place| (place > 0).then(|| before[place]));
        let (one, two) = (self.recent & 0xFF, self.recent & 0xFFFF);
        let is_long = self.run >= LONG_RUN;
        for rank in usize::from(is_long)..4 {
            let Some(offer) = offers[rank].filter(|_| !offers[..rank].contains(&offers[rank])) else {
                continue;
            };
            let votes = offers.iter().fold(0, |votes, &other| 2 * votes + u64::from(other == Some(offer)));
            let standing = votes << 5 | u64::from((self.run + 1).ilog2());
            let guess = u64::from(offer) << 4 | votes;
            let keys = [standing, one << 12 | guess, (self.recent & 0xFF_FFFF) << 12 | guess];
            if self.bit(coder, 2, keys, offer == byte) {
                return (offer, Some(places[rank]));
            }
        }
        let spell = |node: u64, at: u32| {
            2 * node
                + u64::from(self.bit(coder, 5, [node, one << 8 | node, two << 8 | node], byte >> at & 1 == 1))
        };
        ((0..8).rev().fold(1, spell) as u8, None)
    }
}

/// `bytes` must be fewer than 2^32.
pub(crate) fn encode(bytes: &[u8]) -> Vec<u8> {
    let (mut coder, mut model) = (RangeEncoder::default(), Model::new(bytes.len()));
    for (at, &byte) in bytes.iter().enumerate() {
        model.code(&mut coder, &bytes[..at], byte);
    }
    coder.finish()
}

pub(crate) fn decode(stream: &[u8], length: usize) -> Result<Vec<u8>, Malformed> {
    let (mut coder, mut model, mut bytes) = (RangeDecoder::new(stream), Model::new(length), Vec::new());
    while bytes.len() < length {
        let byte = model.code(&mut coder, &bytes, 0);
        require(!coder.is_overrun(), "packed bytes run past the end of their stream")?;
        bytes.push(byte);
    }
    coder.finish().map(|()| bytes)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::shapes::Random;

    #[test]
    fn noise_round_trips_and_repeats_are_cheap() {
        let mut random = Random::new(1);
        for length in (0..40).chain([3000]) {
            let noise: Vec<u8> = (0..length).map(|_| random.next() as u8).collect();
            assert_eq!(decode(&encode(&noise), length), Ok(noise));
        }
        let text: String = (0..500).map(|k| format!("newmtl wall{}\nKd 0.5 0.5 0.5\n", k % 7)).collect();
        let stream = encode(text.as_bytes());
        assert!(stream.len() < text.len() / 50, "{}", stream.len());
        assert_eq!(decode(&stream, text.len()).unwrap(), text.as_bytes());
        assert!(decode(&stream, 1000 * text.len()).is_err());
    }
}
