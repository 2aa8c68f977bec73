//! Adaptive distributions for the rANS coder, one for each of many contexts.
//!
//! Coding a symbol only counts it; a context's table is rebuilt from its counts now and then. Contexts
//! form families, and a context that has seen little leans on what its family has seen. So nothing is
//! stored in the stream, and a context costs neither bits nor time until it is used.

use super::rans::{Rans, SHARE_BITS, SYMBOLS, Starts};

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
pub(crate) struct Tables {
    tables: Vec<Table>,
    families: Vec<[u32; SYMBOLS]>,
    family_of: fn(usize) -> usize,
}

impl Tables {
    /// There is one family for each prior, and `family_of` says which one a context belongs to.
    pub fn new(
        contexts: usize,
        priors: impl IntoIterator<Item = Prior>,
        family_of: fn(usize) -> usize,
    ) -> Self {
        let families = priors.into_iter().map(|prior| prior.map(u32::from)).collect();
        Self { tables: vec![Table::default(); contexts], families, family_of }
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
    // Weights are in 4,096ths of a sighting.
    let borrowed = (32) * (1 << 24) / family_seen;
    let weights: [u32; SYMBOLS] = std::array::from_fn(|symbol| {
        (u32::from(table.counts[symbol]) << 12) + (family[symbol] * borrowed >> 12)
    });
    let scale = (((1 << SHARE_BITS) - SYMBOLS as u64) << 32) / u64::from(weights.iter().sum::<u32>());
    let mut below = 0;
    for symbol in 0..SYMBOLS {
        table.starts[symbol] = (below >> 32) as u16 + symbol as u16;
        below += u64::from(weights[symbol]) * scale;
    }
    table.starts[SYMBOLS] = 1 << SHARE_BITS;
    table.lease = (seen * 4 / 8 + 1).min(128) as u16;
    if seen > 1024 {
        table.counts = table.counts.map(|count| count - count.div_ceil(4));
    }
    if family_seen > 16 * 1024 {
        *family = family.map(|count| count - count / 4);
    }
}
