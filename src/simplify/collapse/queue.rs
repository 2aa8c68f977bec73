//! Edges by rising cost, in buckets that are each a small factor wide. Unlike a heap this takes constant
//! time, and hands out equal costs in the order of their arrival.

/// Buckets for each doubling of the cost, as a power of two.
const STEP_BITS: u32 = 2;
pub(super) const OCTAVE: usize = 1 << STEP_BITS;
/// They span the costs from 2^-120 to 2^8.
pub(super) const BUCKETS: usize = 128 * OCTAVE;

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub ends: [u32; 2],
    /// The number of collapses when it was ranked. It is stale if an end has changed since.
    pub time: u32,
}

pub(super) struct Queue {
    buckets: Vec<Vec<Entry>>,
    /// The lowest bucket that may hold entries. Cheaper ones join it.
    pub current: usize,
    len: usize,
}

#[inline(always)]
pub(super) fn bucket_of(cost: f64) -> usize {
    let step = (cost.to_bits() >> (52 - STEP_BITS)) as usize;
    step.saturating_sub((1023 - 120) * OCTAVE).min(BUCKETS - 1)
}

impl Queue {
    pub fn new() -> Self {
        Self { buckets: vec![Vec::new(); BUCKETS], current: 0, len: 0 }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn push(&mut self, bucket: usize, entry: Entry) {
        self.buckets[bucket.max(self.current)].push(entry);
        self.len += 1;
    }

    /// Takes all entries of the lowest bucket that has any, if that is at most `ceiling`.
    pub fn take(&mut self, ceiling: usize) -> Option<Vec<Entry>> {
        self.current = (self.current..BUCKETS.min(ceiling + 1)).find(|&at| !self.buckets[at].is_empty())?;
        self.len -= self.buckets[self.current].len();
        Some(std::mem::take(&mut self.buckets[self.current]))
    }

    pub fn retain(&mut self, keep: impl Fn(&Entry) -> bool) {
        for bucket in &mut self.buckets {
            retain(bucket, &keep);
            bucket.shrink_to_fit();
        }
        self.len = self.buckets.iter().map(Vec::len).sum();
    }
}

/// Like `Vec::retain`, without a branch that no predictor can learn.
#[inline(always)]
pub(super) fn retain(entries: &mut Vec<Entry>, keep: impl Fn(&Entry) -> bool) {
    let mut kept = 0;
    for at in 0..entries.len() {
        let entry = entries[at];
        entries[kept] = entry;
        kept += usize::from(keep(&entry));
    }
    entries.truncate(kept);
}
