//! Logistic mixing (Mahoney, 2005): each context gives a chance, and learned weights add their log-odds.

use crate::entropy::range::Coder;

/// Log-odds are counted in 1/256 and stay within this bound, both ways.
const MAX_ODDS: i32 = 2816;
/// A counter stops slowing down after this many bits.
const MEMORY: u16 = 400;
/// Each input has one weight for each of these classes of how much its counter has seen.
const TRUSTS: usize = 4;

/// The chance, in 1/65536, of each log-odds from `-MAX_ODDS` up.
static SQUASH: [u16; 2 * MAX_ODDS as usize + 1] = {
    const E_TO_THE_STEP: f64 = 1.003_913_889_338_347_5;
    let mut table = [0; 2 * MAX_ODDS as usize + 1];
    let (mut at, mut odds) = (0, 1.0);
    while at <= MAX_ODDS as usize {
        let rare = (65536.0 / (1.0 + odds) + 0.5) as u32;
        table[MAX_ODDS as usize - at] = rare as u16;
        table[MAX_ODDS as usize + at] = (65536 - rare) as u16;
        (at, odds) = (at + 1, odds * E_TO_THE_STEP);
    }
    table
};

/// The log-odds of each chance, by its top 12 bits.
static STRETCH: [i16; 4096] = {
    let mut table = [0; 4096];
    let (mut chance, mut at) = (0, 0);
    while chance < 4096 {
        while (SQUASH[at] as usize) < 16 * chance + 8 {
            at += 1;
        }
        table[chance] = (at as i32 - MAX_ODDS) as i16;
        chance += 1;
    }
    table
};

/// The share, in 1/32768, by which a counter that has seen so many bits moves.
static RATES: [u16; MEMORY as usize + 1] = {
    let mut table = [0; MEMORY as usize + 1];
    let mut seen = 0;
    while seen < table.len() {
        table[seen] = (32768 / (seen + 2)) as u16;
        seen += 1;
    }
    table
};

#[derive(Clone, Copy)]
struct Counter {
    chance: u16,
    seen: u16,
}

/// Counters for `N` contexts, and their weights for each node.
pub(crate) struct Mixer<const N: usize> {
    counters: Vec<Counter>,
    offsets: [usize; N],
    /// In 1/65536.
    weights: Vec<[[i32; TRUSTS]; N]>,
}

impl<const N: usize> Mixer<N> {
    pub fn new(sizes: [usize; N], nodes: usize) -> Self {
        let mut total = 0;
        let offsets = sizes.map(|size| {
            total += size;
            total - size
        });
        Self {
            counters: vec![Counter { chance: 1 << 15, seen: 0 }; total * nodes],
            offsets,
            weights: vec![[[40_000, 55_000, 68_000, 76_000].map(|sum| sum / N as i32); N]; nodes],
        }
    }

    #[inline]
    pub fn code(&mut self, coder: &mut impl Coder, contexts: &[usize; N], node: usize, bit: bool) -> bool {
        let nodes = self.weights.len();
        let weights = &mut self.weights[node];
        let mut sum = 0;
        let inputs: [_; N] = std::array::from_fn(|k| {
            let at = (self.offsets[k] + contexts[k]) * nodes + node;
            let Counter { chance, seen } = self.counters[at];
            let trust = usize::from(seen > 2) + usize::from(seen > 10) + usize::from(seen > 60);
            let odds = i32::from(STRETCH[usize::from(chance >> 4)]);
            sum += i64::from(odds) * i64::from(weights[k][trust]);
            (at, trust, odds)
        });
        let odds = (sum >> 16).clamp(-i64::from(MAX_ODDS), MAX_ODDS.into()) as i32;
        let chance = SQUASH[(odds + MAX_ODDS) as usize];
        let bit = coder.bit(chance.into(), bit);
        let target = if bit { 0xFFFF } else { 0 };
        let error = target - i32::from(chance);
        for (weights, (at, trust, odds)) in weights.iter_mut().zip(inputs) {
            weights[trust] = weights[trust].wrapping_add((error * odds + (1 << 14)) >> 15);
            let counter = &mut self.counters[at];
            let step = (target - i32::from(counter.chance)) * i32::from(RATES[usize::from(counter.seen)]);
            counter.chance = (i32::from(counter.chance) + ((step + (1 << 14)) >> 15)) as u16;
            counter.seen += u16::from(counter.seen < MEMORY);
        }
        bit
    }
}
