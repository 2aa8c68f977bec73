//! A distribution as it is stored, and the slots that it gives each symbol.
//!
//! What is stored is about the square root of each count. A root is equally uncertain at any size, so all
//! are rounded alike.

use super::{MAX_LOG, SYMBOLS};
use crate::arithmetic::Extremes;
use crate::entropy::bits::{BitReader, BitWriter};
use crate::entropy::{unzigzag, zigzag};
use crate::error::{Malformed, require};

const MAX_ROOT: u32 = 127;

/// How often each symbol occurs.
pub(super) type Counts = [u32; SYMBOLS];

/// A symbol's weight is the square of its root. One root at least is not zero.
pub(super) struct Distribution([u32; SYMBOLS]);

/// The plain bits of the difference between a root and the one before.
fn low_bits(before: u32) -> u32 {
    (before / 2 + 1).ilog2()
}

impl Distribution {
    /// The nearest to `counts` that is worth its bits in a table of `1 << log` slots.
    pub fn new(counts: &Counts, log: u32) -> Self {
        let total = counts.iter().map(|&count| f64::from(count)).sum::<f64>();
        let scale = (f64::from(8 << log) / total).lesser(0.3);
        let root = |count: u32| (((f64::from(count) * scale).sqrt() + 0.5) as u32).max(count.min(1));
        let mut roots = counts.map(root);
        roots[0] += u32::from(total == 0.0);
        Self(roots)
    }

    pub fn write(&self, bits: &mut BitWriter) {
        let first = self.0.iter().position(|&root| root > 0).unwrap_or(0);
        let last = self.0.iter().rposition(|&root| root > 0).unwrap_or(0);
        bits.put_gamma(first as u32);
        bits.put_gamma((last - first) as u32);
        let mut before = 0;
        for &root in self.0[first..=last].iter().filter(|_| last > first) {
            let (code, low) = (zigzag(root as i32 - before as i32), low_bits(before));
            bits.put_gamma(code >> low);
            bits.put(code & ((1 << low) - 1), low);
            before = root;
        }
    }

    #[inline(always)]
    pub fn read(bits: &mut BitReader) -> Result<Self, Malformed> {
        let (first, more) = (bits.gamma()? as usize, bits.gamma()? as usize);
        require(first.saturating_add(more) < SYMBOLS, "a distribution has too many symbols")?;
        let (mut roots, mut before) = ([0; SYMBOLS], 0u32);
        roots[first] = 1;
        for root in roots[first..=first + more].iter_mut().filter(|_| more > 0) {
            let low = low_bits(before);
            let code = bits.gamma()?.min(4 * MAX_ROOT) << low | bits.get(low);
            before = before.wrapping_add_signed(unzigzag(code));
            require(before <= MAX_ROOT, "a symbol's weight is out of range")?;
            *root = before;
        }
        require(roots[first] > 0, "a distribution's first symbol has no weight")?;
        Ok(Self(roots))
    }

    /// How many of `1 << log` slots each symbol gets: one at least, unless it has no weight.
    #[inline(always)]
    pub fn shares(&self, log: u32) -> [u32; SYMBOLS] {
        let unit = (1 << 31) / self.0.iter().map(|root| root * root).sum::<u32>();
        let mut shares = self.0;
        for root in &mut shares {
            *root = ((*root * *root * unit + (1 << (30 - log))) >> (31 - log)).max((*root).min(1));
        }
        let mut sum: u32 = shares.iter().sum();
        while sum != 1 << log {
            let most = shares.iter().fold(0, |most, &share| share.max(most));
            let place = shares.iter().position(|&share| share == most).unwrap_or(0);
            shares[place] = (most + (1 << log)).saturating_sub(sum).max(most.div_ceil(2));
            sum = sum - most + shares[place];
        }
        shares
    }
}

/// Fills the first `1 << log` of `slots` with symbols, each one's share spread evenly.
#[inline(always)]
pub(super) fn spread(shares: &[u32; SYMBOLS], log: u32, slots: &mut [u8; 1 << MAX_LOG]) {
    let (mut sorted, mut end) = ([0; (1 << MAX_LOG) + 32], 0);
    for (symbol, &share) in (0..).zip(shares).filter(|(_, share)| **share > 0) {
        // Whole blocks are quicker, and the next symbol overwrites what is too much.
        for at in (end..end + share as usize).step_by(32) {
            sorted[at..at + 32].fill(symbol);
        }
        end += share as usize;
    }
    for (at, &symbol) in sorted[..1 << log].iter().enumerate() {
        slots[usize::from(REVERSED[at] >> (MAX_LOG - log)) % (1 << MAX_LOG)] = symbol;
    }
}

/// The numbers of `MAX_LOG` bits, read backwards.
static REVERSED: [u16; 1 << MAX_LOG] = {
    let (mut reversed, mut at) = ([0; 1 << MAX_LOG], 0);
    while at < reversed.len() {
        reversed[at] = (at as u16).reverse_bits() >> (16 - MAX_LOG);
        at += 1;
    }
    reversed
};
