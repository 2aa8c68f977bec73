//! Adaptive distributions for the rANS coder, one for each of many contexts.
//!
//! Coding a symbol only counts it; a context's table is rebuilt from its counts now and then. Contexts
//! form families, and a context that has seen little leans on what its family has seen. So nothing is
//! stored in the stream, and a context costs neither bits nor time until it is used.

use super::rans::{Rans, SHARE_BITS, SYMBOLS, Starts};

/// A context takes its family's distribution for this many sightings of its own.
const LEAN: u32 = 32;
/// Counts that add up to more sightings than this lose a quarter.
const MEMORY: u32 = 1024;
/// The most symbols that are coded between two rebuilds of a table.
const LONGEST_LEASE: u32 = 128;

/// What a family expects before it has seen anything, in sixteenths of a sighting.
pub(crate) type Prior = [u16; SYMBOLS];

/// A prior that favours no symbol.
pub(crate) const FLAT: Prior = [4; SYMBOLS];

#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
struct Table {
    counts: [u16; SYMBOLS],
    /// Sightings since the last rebuild.
    fresh: [u8; SYMBOLS],
    starts: Starts,
    /// How many more symbols `starts` serves.
    lease: u16,
}

/// The distributions of all contexts of one model.
pub(crate) struct Tables<const CONTEXTS: usize> {
    tables: Box<[Table; CONTEXTS]>,
    families: Vec<[u32; SYMBOLS]>,
    family_of: fn(usize) -> usize,
}

impl<const CONTEXTS: usize> Tables<CONTEXTS> {
    /// There is one family for each prior, and `family_of` says which one a context belongs to.
    pub fn new(priors: impl IntoIterator<Item = Prior>, family_of: fn(usize) -> usize) -> Self {
        let families = priors.into_iter().map(|prior| prior.map(u32::from)).collect();
        let tables = vec![Table::default(); CONTEXTS].try_into().unwrap_or_else(|_| unreachable!());
        Self { tables, families, family_of }
    }

    /// Codes a symbol and the `width(symbol)` plain bits that go with it.
    #[inline(always)]
    pub fn step(
        &mut self,
        coder: &mut impl Rans,
        context: usize,
        value: (usize, u32),
        width: impl Fn(usize) -> u32,
    ) -> (usize, u32) {
        let table = &mut self.tables[context];
        if table.lease == 0 {
            rebuild(table, &mut self.families, self.family_of, context);
        }
        let (symbol, bits) = coder.step(&table.starts, value, width);
        table.fresh[symbol] += 1;
        table.lease -= 1;
        (symbol, bits)
    }

    #[inline(always)]
    pub fn symbol(&mut self, coder: &mut impl Rans, context: usize, symbol: usize) -> usize {
        self.step(coder, context, (symbol, 0), |_| 0).0
    }

    /// Codes any number: those below 8 as symbols, those below 1,024 by their length, and the rest behind
    /// an escape.
    #[inline(always)]
    pub fn number(&mut self, coder: &mut impl Rans, context: usize, value: u32) -> u32 {
        let length = (value | 1).ilog2();
        let parts = match value {
            0..8 => (value as usize, 0),
            8..1024 => (length as usize + 5, value - (1 << length)),
            _ => (15, length),
        };
        let width = |symbol| [0, 0, 0, 0, 0, 0, 0, 0, 3, 4, 5, 6, 7, 8, 9, 5][symbol];
        match self.step(coder, context, parts, width) {
            (symbol @ 0..8, _) => symbol as u32,
            (symbol @ 8..15, bits) => 1 << (symbol - 5) | bits,
            (_, length) => 1 << length | coder.plain(length, value),
        }
    }
}

#[cold]
#[inline(never)]
fn rebuild(
    table: &mut Table,
    families: &mut [[u32; SYMBOLS]],
    family_of: fn(usize) -> usize,
    context: usize,
) {
    let family = &mut families[family_of(context)];
    let fresh = std::mem::take(&mut table.fresh);
    for symbol in 0..SYMBOLS {
        table.counts[symbol] += u16::from(fresh[symbol]);
        family[symbol] += 16 * u32::from(fresh[symbol]);
    }
    let seen = u32::from(table.counts.iter().sum::<u16>());
    let family_seen: u32 = family.iter().sum();
    // What one sighting is worth, in the context and in the family, in 65,536ths of a share.
    let worth = (((1 << SHARE_BITS) - SYMBOLS as u32) << 16) / (seen + LEAN);
    let family_worth = worth * LEAN / family_seen;
    let shares: [u16; SYMBOLS] = std::array::from_fn(|symbol| {
        ((u32::from(table.counts[symbol]) * worth + family[symbol] * family_worth) >> 16) as u16 + 1
    });
    let mut start = 0;
    for (entry, share) in table.starts.iter_mut().zip(shares) {
        (*entry, start) = (start, start + share);
    }
    table.starts[SYMBOLS] = 1 << SHARE_BITS;
    table.lease = (seen + 1).min(LONGEST_LEASE) as u16;
    if seen > MEMORY {
        table.counts = table.counts.map(|count| count - count.div_ceil(4));
    }
    if family_seen > 16 * MEMORY {
        *family = family.map(|count| count - count / 4);
    }
}
