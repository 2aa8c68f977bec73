//! Disjoint sets that several threads can join at once.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use crate::mesh::NONE;

/// Sets of the numbers below some count. A set's root is its lowest member, so the outcome does not
/// depend on the order of the joins. A parent is only ever replaced by a lower member of the same set,
/// which is why a stale read does no harm.
pub(crate) struct UnionFind {
    parents: Vec<AtomicU32>,
}

impl UnionFind {
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).map(AtomicU32::new).collect() }
    }

    #[inline]
    pub fn root(&self, mut item: u32) -> u32 {
        loop {
            let parent = self.parents[item as usize].load(Relaxed);
            let above = self.parents[parent as usize].load(Relaxed);
            if above == parent {
                return parent;
            }
            self.parents[item as usize].store(above, Relaxed);
            item = above;
        }
    }

    /// Joins the sets of `a` and `b`, and returns their root.
    #[inline]
    pub fn join(&self, mut a: u32, mut b: u32) -> u32 {
        loop {
            (a, b) = (self.root(a), self.root(b));
            let (low, high) = (a.min(b), a.max(b));
            if low == high
                || self.parents[high as usize].compare_exchange(high, low, Relaxed, Relaxed).is_ok()
            {
                return low;
            }
        }
    }

    /// Numbers the sets whose root is `wanted`. Returns each item's set or [`NONE`], and each set's root.
    pub fn into_labels(self, wanted: impl Fn(usize) -> bool) -> (Vec<u32>, Vec<u32>) {
        let mut labels: Vec<u32> = self.parents.into_iter().map(AtomicU32::into_inner).collect();
        let mut roots = Vec::new();
        for item in 0..labels.len() {
            labels[item] = match labels[item] as usize {
                parent if parent < item => labels[parent],
                _ if wanted(item) => {
                    roots.push(item as u32);
                    roots.len() as u32 - 1
                }
                _ => NONE,
            };
        }
        (labels, roots)
    }
}
