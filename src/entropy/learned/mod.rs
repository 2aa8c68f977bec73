//! Codes integers with a small network that predicts the distribution of each and learns from it.
//!
//! The caller describes each value by a [`Query`]: inputs for the network, *anchors* near which the value
//! may lie, and *candidates* that it may equal. The network weighs them, and moves and widens a logistic
//! distribution at each anchor. All arithmetic is on integers. `format-spec/learned.md` has it in full.

pub(crate) mod fixed;
mod kernel;
pub(crate) mod lanes;
mod mixture;
mod network;
#[cfg(test)]
mod tests;
#[cfg(any(test, feature = "train"))]
pub(crate) mod training;

use super::range::Coder;
use crate::cpu::vectorized;
use mixture::Mixture;
use network::{BATCH, Network};

/// The most logistic distributions in a mixture.
pub(crate) const ANCHORS: usize = 5;
/// The most single values in a mixture.
pub(crate) const CANDIDATES: usize = 16;
/// Stands for a candidate that there is none of.
pub(crate) const ABSENT: i32 = i32::MIN;
/// The `OUTPUTS` of a model that ignores candidates, and is faster for it.
pub(crate) const WITHOUT_CANDIDATES: usize = 16;
/// The `OUTPUTS` of a model that uses them.
pub(crate) const WITH_CANDIDATES: usize = WITHOUT_CANDIDATES + CANDIDATES;

/// A place near which a value may lie.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Anchor {
    /// In units of 1/256, below 2^44 in size.
    pub centre: i64,
    /// The [`fixed::log2`] of the distance at which the value is expected.
    pub log_unit: i32,
}

/// What is known of a value before it is coded. `INPUTS` is a multiple of 16, at most 128.
#[derive(Clone, Copy)]
pub(crate) struct Query<const INPUTS: usize> {
    /// Make them about 256 in size, and one of them a constant. They are cut off at 2,047.
    pub inputs: [i16; INPUTS],
    /// The first must be there.
    pub anchors: [Option<Anchor>; ANCHORS],
    pub candidates: [i32; CANDIDATES],
}

impl<const INPUTS: usize> Default for Query<INPUTS> {
    fn default() -> Self {
        Self { inputs: [0; INPUTS], anchors: [None; ANCHORS], candidates: [ABSENT; CANDIDATES] }
    }
}

/// How often values have occurred before. It sharpens the bells, without the network's knowledge.
pub(crate) trait Habit {
    /// The number of earlier values below `value`, below 2^24, plus any constant.
    fn below(&self, value: i64) -> i64;
    /// What each value counts for before it has occurred, in units of 1/64, from 1 to 4,096.
    fn prior(&self) -> i64;
}

/// The type of a habit that is not there.
impl Habit for () {
    fn below(&self, _: i64) -> i64 {
        0
    }

    fn prior(&self) -> i64 {
        1
    }
}

/// Whether to learn from the run of values with this `number`. Later ones teach less, so after `eager`
/// runs it is every second, and after four times as many every fourth.
#[inline(always)]
pub(crate) fn is_lesson(number: u64, eager: u64) -> bool {
    number < eager || number & if number < 4 * eager { 1 } else { 3 } == 0
}

/// One network, with the weights that it has learned so far.
pub(crate) struct Model<const INPUTS: usize, const OUTPUTS: usize> {
    network: Box<Network<INPUTS, OUTPUTS>>,
    /// How many values have been coded.
    seen: u64,
}

impl<const INPUTS: usize, const OUTPUTS: usize> Model<INPUTS, OUTPUTS> {
    /// The length of the starting weights.
    pub const STORED_BYTES: usize = Network::<INPUTS, OUTPUTS>::WEIGHTS;

    pub fn new(weights: &[u8]) -> Self {
        Self { network: Box::new(Network::new(weights)), seen: 0 }
    }

    /// Codes `value`, whose size is below 2^32, and learns from it. A forged stream gives any value whose
    /// size is below 2^36.
    #[inline(never)]
    pub fn code(
        &mut self,
        coder: &mut impl Coder,
        query: &Query<INPUTS>,
        habit: Option<&impl Habit>,
        value: i64,
    ) -> i64 {
        let mixture = self.predict(query);
        let value = vectorized(
            #[inline(always)]
            || mixture.code(coder, habit, value),
        );
        let is_lesson = is_lesson(self.seen / BATCH as u64, 16);
        self.seen += 1;
        if is_lesson && self.judge(&mixture, value) {
            self.network.adapt();
        }
        value
    }

    // These are compiled once, not for each caller, since vector code takes the compiler long.
    #[inline(never)]
    fn predict<'a>(&mut self, query: &'a Query<INPUTS>) -> Mixture<'a, OUTPUTS> {
        vectorized(
            #[inline(always)]
            || Mixture::new(&self.network.forward(&query.inputs), query),
        )
    }

    /// Returns whether a batch is complete.
    #[inline(never)]
    fn judge(&mut self, mixture: &Mixture<OUTPUTS>, value: i64) -> bool {
        let errors = vectorized(
            #[inline(always)]
            || mixture.gradient(value),
        );
        self.network.backward(&errors)
    }
}
