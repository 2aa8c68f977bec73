//! Names and comments: bytes predicted from what followed the same three bytes before.

use foldhash::HashMap;

use super::{ContextModel, Effort};
use crate::entropy::models::NumberModel;
use crate::entropy::range::Coder;
use crate::error::{Malformed, require};

/// Contexts of the bits while they agree with the expected byte come after the 256 others.
const MATCHING: usize = 256;
const LONGEST_RUN: usize = 15;

struct Bytes {
    model: ContextModel<5>,
    hash_bits: u32,
    history: Vec<u8>,
    /// The place after the latest occurrence of three bytes.
    after: HashMap<u32, usize>,
    last_four: u32,
    /// The place of the expected byte, and how many expectations in a row came true.
    source: Option<usize>,
    run: usize,
}

impl Bytes {
    fn new(effort: Effort, total: usize) -> Self {
        let hash_bits = ((total + 1).ilog2() + 5).min(20);
        let sizes = [MATCHING + 2 * (LONGEST_RUN + 1), 256, 1 << hash_bits, 1 << hash_bits, 1 << hash_bits];
        let (history, after) = Default::default();
        Self {
            model: ContextModel::new(effort, sizes, 1),
            hash_bits,
            history,
            after,
            last_four: 0,
            source: None,
            run: 0,
        }
    }

    fn code(&mut self, coder: &mut impl Coder, byte: u8) -> u8 {
        let expected = self.source.map_or(0, |at| 256 | usize::from(self.history[at]));
        let mut node = 1;
        for bit in (0..8).rev() {
            let agrees = expected >> (bit + 1) == node;
            let first = if agrees { MATCHING + 2 * self.run + (expected >> bit & 1) } else { node };
            let [one, two, three] = [0xFF, 0xFFFF, 0xFF_FFFF].map(|mask| {
                let key = (self.last_four & mask) << 8 | node as u32;
                (key.wrapping_mul(0x9E37_79B1) >> (32 - self.hash_bits)) as usize
            });
            let set = self.model.code(coder, &[first, node, one, two, three], 0, byte >> bit & 1 == 1);
            node = 2 * node + usize::from(set);
        }
        self.history.push(node as u8);
        self.last_four = self.last_four << 8 | u32::from(node as u8);
        let latest = self.after.insert(self.last_four & 0xFF_FFFF, self.history.len());
        (self.source, self.run) = match self.source {
            Some(at) if node == expected => (Some(at + 1), LONGEST_RUN.min(self.run + 1)),
            _ => (latest, 0),
        };
        node as u8
    }
}

/// Codes `count` byte strings. The decoder passes none in and gets them back; it refuses more bytes than
/// `budget` and takes them off it.
pub(crate) fn code_strings<C: Coder>(
    coder: &mut C,
    effort: Effort,
    strings: &[&[u8]],
    count: usize,
    budget: &mut u64,
) -> Result<Vec<Vec<u8>>, Malformed> {
    let [mut same, mut high, mut low] = std::array::from_fn(|_| NumberModel::default());
    let (mut lengths, mut last, mut total) = (Vec::new(), 0, 0);
    for at in 0..count {
        let length = strings.get(at).map_or(0, |string| string.len() as u64);
        if same.code(coder, u32::from(length != last)) != 0 {
            let high = high.code(coder, (length >> 32) as u32);
            last = u64::from(high) << 32 | u64::from(low.code(coder, length as u32));
        }
        require(last <= *budget && last < (usize::MAX / 2 - total) as u64, "text exceeds the memory limit")?;
        *budget -= last;
        total += last as usize;
        require(!coder.is_overrun(), "text runs past the end of its stream")?;
        lengths.push(last as usize);
    }
    let mut bytes = Bytes::new(effort, total);
    let mut decoded = Vec::new();
    for (at, length) in lengths.into_iter().enumerate() {
        let mut string = Vec::new();
        let known = strings.get(at).copied().unwrap_or_default();
        for place in 0..length {
            let byte = bytes.code(coder, known.get(place).copied().unwrap_or(0));
            require(!coder.is_overrun(), "text runs past the end of its stream")?;
            string.extend(C::DECODES.then_some(byte));
        }
        decoded.extend(C::DECODES.then_some(string));
    }
    Ok(decoded)
}
