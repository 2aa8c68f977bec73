//! Plain bit strings, lowest bit first.

use crate::error::{Malformed, require};

/// The most bits that can be written or read in one step.
pub(crate) const WIDE: u32 = 56;

/// Collects bits.
#[derive(Default)]
pub(crate) struct BitWriter {
    bytes: Vec<u8>,
    pending: u64,
    filled: u32,
}

impl BitWriter {
    /// A writer with room for about this many bytes.
    pub fn with_capacity(bytes: usize) -> Self {
        Self { bytes: Vec::with_capacity(bytes + 8), ..Self::default() }
    }

    /// Appends `value`, which has at most `count` bits, 32 or fewer.
    #[inline(always)]
    pub fn put(&mut self, value: u32, count: u32) {
        self.put_wide(value.into(), count);
    }

    /// The same for up to [`WIDE`] bits.
    #[inline(always)]
    pub fn put_wide(&mut self, value: u64, count: u32) {
        debug_assert!(count <= WIDE && value >> count == 0);
        self.pending |= value << self.filled;
        self.filled += count;
        // Writing a word and keeping its whole bytes needs no branch.
        let length = self.bytes.len();
        self.bytes.extend_from_slice(&self.pending.to_le_bytes());
        self.bytes.truncate(length + self.filled as usize / 8);
        self.pending >>= self.filled & !7;
        self.filled &= 7;
    }

    /// Appends any value below `u32::MAX` in Elias's gamma code of `value + 1`.
    pub fn put_gamma(&mut self, value: u32) {
        let low_bits = (value + 1).ilog2();
        self.put(1 << low_bits, low_bits + 1);
        self.put(value + 1 - (1 << low_bits), low_bits);
    }

    /// The bytes, the last one padded with zeros.
    pub fn finish(mut self) -> Vec<u8> {
        self.bytes.extend_from_slice(&self.pending.to_le_bytes()[..self.filled.div_ceil(8) as usize]);
        self.bytes
    }
}

/// Reads bits. Past the end it reads zeros, which [`BitReader::finish`] then refuses.
#[derive(Clone)]
pub(crate) struct BitReader<'a> {
    bytes: &'a [u8],
    position: u64,
}

impl<'a> BitReader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    /// How many bits have been read.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// At least the next [`WIDE`] bits, without consuming them.
    #[inline(always)]
    pub fn peek(&self) -> u64 {
        let at = (self.position >> 3) as usize;
        let word = match self.bytes.get(at..at + 8).and_then(|word| word.try_into().ok()) {
            Some(word) => word,
            None => padded(self.bytes, at),
        };
        u64::from_le_bytes(word) >> (self.position & 7)
    }

    #[inline(always)]
    pub fn skip(&mut self, count: u32) {
        self.position += u64::from(count);
    }

    /// The next `count` bits, 32 or fewer.
    #[inline(always)]
    pub fn get(&mut self, count: u32) -> u32 {
        let value = self.peek() & ((1 << count) - 1);
        self.skip(count);
        value as u32
    }

    /// Reads what [`BitWriter::put_gamma`] wrote.
    pub fn gamma(&mut self) -> Result<u32, Malformed> {
        let low_bits = self.peek().trailing_zeros();
        require(low_bits < 32, "a gamma code is too long")?;
        self.skip(low_bits + 1);
        Ok((1 << low_bits) - 1 + self.get(low_bits))
    }

    /// Refuses a string that was too short for what was read, or has whole bytes left.
    pub fn finish(self) -> Result<(), Malformed> {
        require(self.position.div_ceil(8) == self.bytes.len() as u64, "a bit string has the wrong length")
    }
}

#[cold]
fn padded(bytes: &[u8], at: usize) -> [u8; 8] {
    std::array::from_fn(|k| bytes.get(at + k).copied().unwrap_or(0))
}
