//! The writing direction. It only takes notes until it is finished, since the distributions come first and
//! the last symbol is coded first.

use super::distribution::{Counts, Distribution, spread};
use super::{MAX_LOG, MIN_LOG, SPANS, SYMBOLS, Tans, half_octave};
use crate::entropy::bits::BitWriter;
use crate::entropy::learned::fixed::log2;

pub(crate) struct TansEncoder {
    steps: Vec<Step>,
    /// For each context.
    counts: Vec<Counts>,
    /// The contexts of plain symbols come before this one, and those of numbers from it on.
    first_number: usize,
}

struct Step {
    plain: u32,
    context: u8,
    symbol: u8,
    lane: u8,
    width: u8,
}

/// Neighbouring contexts that share a distribution.
struct Run {
    end: usize,
    counts: Counts,
    cost: i64,
}

/// About what `counts` take with a distribution of their own, in the units of [`log2`].
fn cost(counts: &Counts) -> i64 {
    let weighed = |count: u64| count as i64 * i64::from(log2(count));
    let used = || counts.iter().filter(|&&count| count > 0).map(|&count| u64::from(count));
    let stored = |count: u64| i64::from(log2(count) / 4 + log2(8));
    let entropy = weighed(used().sum::<u64>().max(1)) - used().map(weighed).sum::<i64>();
    entropy + used().map(stored).sum::<i64>() + 20 * i64::from(log2(2))
}

/// Joins each context, from `first` on, to the run before it wherever that saves bits.
fn runs(counts: &[Counts], first: usize) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for (context, &counts) in (first..).zip(counts) {
        if let Some(last) = runs.last_mut().filter(|_| counts == [0; SYMBOLS]) {
            last.end += 1;
            continue;
        }
        let mut run = Run { end: context + 1, counts, cost: cost(&counts) };
        while let Some(last) = runs.last() {
            let counts = std::array::from_fn(|symbol| last.counts[symbol] + run.counts[symbol]);
            let cost = cost(&counts);
            if cost > last.cost + run.cost {
                break;
            }
            run = Run { counts, cost, ..run };
            runs.pop();
        }
        runs.push(run);
    }
    runs
}

/// How one symbol of one distribution changes a state.
#[derive(Clone, Copy, Default)]
struct Move {
    /// A state plus this has the number of bits that it must shed in its upper half.
    shed: u32,
    /// What is left of the state, plus this, is the place of the next state.
    shift: u32,
}

impl TansEncoder {
    /// An encoder for up to 256 `contexts`, of which those before `first_number` are for [`Tans::symbol`],
    /// with room for about so many `symbols`.
    pub fn new(contexts: usize, first_number: usize, symbols: usize) -> Self {
        assert!(contexts <= 256);
        Self { steps: Vec::with_capacity(symbols), counts: vec![[0; SYMBOLS]; contexts], first_number }
    }

    #[inline(always)]
    fn note(&mut self, lane: usize, context: usize, symbol: usize, plain: u32, width: u32) {
        self.counts[context][symbol] += 1;
        let [context, symbol, lane] = [context as u8, symbol as u8, lane as u8];
        self.steps.push(Step { plain, context, symbol, lane, width: width as u8 });
    }

    /// About how many bits the symbols so far and their tables take, without the plain bits of numbers.
    pub fn rough_bits(&self) -> i64 {
        runs(&self.counts, 0).iter().map(|run| run.cost).sum::<i64>() / i64::from(log2(2))
    }

    pub fn finish(mut self, lanes: usize) -> Vec<u8> {
        let (of_symbols, of_numbers) = self.counts.split_at(self.first_number);
        let runs: Vec<Run> =
            runs(of_symbols, 0).into_iter().chain(runs(of_numbers, self.first_number)).collect();
        // Tables cost the decoder time, so each slot should serve a few symbols of each lane.
        let log = (self.steps.len() / (8 * lanes * runs.len()) + 1).ilog2().clamp(MIN_LOG, MAX_LOG);
        let mut bits = BitWriter::with_capacity(self.steps.len());
        bits.put(log - MIN_LOG, 2);
        let (mut moves, mut next_states) = (Vec::new(), vec![0u16; runs.len() << log]);
        let (mut run_of, mut start, mut slots) = ([0; 256], 0, [0; 1 << MAX_LOG]);
        for (number, run) in runs.iter().enumerate() {
            let distribution = Distribution::new(&run.counts, log);
            bits.put((start >= self.first_number).into(), 1);
            bits.put_gamma((run.end - start - 1) as u32);
            distribution.write(&mut bits);
            run_of[std::mem::replace(&mut start, run.end)..run.end].fill(number * SYMBOLS);

            let (shares, mut places, mut place) = (distribution.shares(log), [0; SYMBOLS], number << log);
            for (&share, first) in shares.iter().zip(&mut places) {
                let most = log - share.max(1).ilog2();
                let shed = (most << 16).wrapping_sub(share << most);
                moves.push(Move { shed, shift: (place as u32).wrapping_sub(share) });
                (*first, place) = (place, place + share as usize);
            }
            spread(&shares, log, &mut slots);
            for (state, &symbol) in (1 << log..2 << log).zip(&slots) {
                next_states[places[usize::from(symbol)]] = state;
                places[usize::from(symbol)] += 1;
            }
        }

        let mut states = vec![1u32 << log; lanes];
        for step in self.steps.iter_mut().rev() {
            let Move { shed, shift } = moves[run_of[usize::from(step.context)] + usize::from(step.symbol)];
            let state = &mut states[usize::from(step.lane)];
            let count = state.wrapping_add(shed) >> 16;
            // The note now keeps the bits that were shed, and their number.
            [step.context, step.symbol] = ((*state & ((1 << count) - 1)) as u16).to_le_bytes();
            step.lane = count as u8;
            *state = next_states[(*state >> count).wrapping_add(shift) as usize].into();
        }
        states.iter().for_each(|state| bits.put(state - (1 << log), log));
        for step in &self.steps {
            let shed = u64::from(u16::from_le_bytes([step.context, step.symbol]));
            bits.put_wide(u64::from(step.plain) << step.lane | shed, (step.lane + step.width).into());
        }
        bits.finish()
    }
}

impl Tans for TansEncoder {
    const DECODES: bool = false;

    #[inline(always)]
    fn symbol(&mut self, lane: usize, context: usize, symbol: usize) -> usize {
        debug_assert!(context < self.first_number);
        self.note(lane, context, symbol, 0, 0);
        symbol
    }

    #[inline(always)]
    fn numbers<const N: usize>(&mut self, contexts: [usize; N], values: [u32; N]) -> [u32; N] {
        for lane in 0..N {
            debug_assert!(contexts[lane] >= self.first_number);
            let symbol = half_octave(values[lane]);
            let (first, width) = SPANS[symbol];
            self.note(lane, contexts[lane], symbol, values[lane] - first, width);
        }
        values
    }
}
