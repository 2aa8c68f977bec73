//! The first pass of a radix sort, on all threads. It leaves buckets small enough for the cache, so that
//! the time for each item hardly grows with the mesh, in whatever order the file has them.

use std::ops::Range;

use crate::parallel;

/// Cuts `0..count` into at most 64 ranges that are each worth a task.
pub(crate) fn blocks(count: usize) -> impl Iterator<Item = Range<usize>> {
    let size = count.div_ceil(64).max(1 << 16);
    (0..count).step_by(size).map(move |first| first..count.min(first + size))
}

pub(crate) struct Buckets<T> {
    /// For each block of the input, its items by bucket, and where each bucket starts.
    blocks: Vec<(Vec<T>, Vec<u32>)>,
}

impl<T: Copy + Default + Send> Buckets<T> {
    /// Sorts `count` items. `items` gives a range of them, each with its bucket.
    pub fn new<Items: Iterator<Item = (usize, T)>>(
        count: usize,
        bucket_count: usize,
        items: impl Fn(Range<usize>) -> Items + Sync,
    ) -> Self {
        let sort = |block: Range<usize>| {
            let mut starts = vec![0u32; bucket_count + 1];
            items(block.clone()).for_each(|(bucket, _)| starts[bucket + 1] += 1);
            let mut total = 0;
            starts.iter_mut().for_each(|start| total += std::mem::replace(start, total));
            let mut sorted = vec![T::default(); total as usize];
            for (bucket, item) in items(block) {
                let place = &mut starts[bucket + 1];
                sorted[*place as usize] = item;
                *place += 1;
            }
            (sorted, starts)
        };
        Self { blocks: parallel::map(blocks(count), sort) }
    }

    /// The items of one bucket in their first order, as a few runs.
    pub fn runs(&self, bucket: usize) -> impl Iterator<Item = &[T]> {
        self.blocks
            .iter()
            .map(move |(items, starts)| &items[starts[bucket] as usize..starts[bucket + 1] as usize])
    }
}
