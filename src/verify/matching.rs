//! Shares out the decoded items among the original ones, one to one.

use std::collections::VecDeque;

use crate::mesh::NONE;
use crate::parallel;

/// Items for one task.
const BATCH: usize = 1 << 14;

/// `work` for each of `0..count`, on all threads.
pub fn each<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let batch = |first: usize| (first..count.min(first + BATCH)).map(&work).collect::<Vec<T>>();
    parallel::map((0..count).step_by(BATCH), batch).into_iter().flatten().collect()
}

/// The decoded items, found by a key. Of those that are alike in everything the first stands for all, so that
/// a million equal faces take no longer than a million different ones.
pub struct Kinds {
    starts: Vec<u32>,
    members: Vec<u32>,
    /// For each item, the one that stands for it.
    pub first: Vec<u32>,
}

impl Kinds {
    /// `identity` is a hash of everything that an item has.
    pub fn new(count: usize, key: impl Fn(usize) -> u64 + Sync, identity: impl Fn(usize) -> u64) -> Self {
        let buckets = count.next_power_of_two();
        let homes = each(count, |item| (key(item) as usize & (buckets - 1)) as u32);
        let mut starts = vec![0u32; buckets + 1];
        homes.iter().for_each(|&home| starts[home as usize + 1] += 1);
        let mut total = 0;
        starts.iter_mut().for_each(|start| total += std::mem::replace(start, total));
        let mut members = vec![0; count];
        for (item, &home) in (0..).zip(&homes) {
            let place = &mut starts[home as usize + 1];
            members[*place as usize] = item;
            *place += 1;
        }

        let (mut first, mut sorted, mut kept) = ((0..count as u32).collect::<Vec<_>>(), Vec::new(), 0);
        for bucket in 0..buckets {
            let own = &members[starts[bucket] as usize..starts[bucket + 1] as usize];
            sorted.clear();
            sorted.extend(
                own.iter().map(|&item| (if own.len() > 1 { identity(item as usize) } else { 0 }, item)),
            );
            sorted.sort_unstable();
            starts[bucket] = kept;
            for alike in sorted.chunk_by(|a, b| a.0 == b.0) {
                alike[1..].iter().for_each(|&(_, item)| first[item as usize] = alike[0].1);
                members[kept as usize] = alike[0].1;
                kept += 1;
            }
        }
        starts[buckets] = kept;
        Self { starts, members, first }
    }

    /// The kinds that have this key, and perhaps a few others.
    #[inline]
    pub fn with_key(&self, key: u64) -> &[u32] {
        let bucket = key as usize & (self.starts.len() - 2);
        &self.members[self.starts[bucket] as usize..self.starts[bucket + 1] as usize]
    }
}

/// For each original item, the kinds that could be it, likeliest first.
pub struct Candidates {
    count: usize,
    /// For each batch of items, where their lists start, and the lists.
    batches: Vec<(Vec<u32>, Vec<u32>)>,
}

/// An item that has no counterpart.
#[derive(Clone, Copy)]
pub enum Odd {
    Original(usize),
    Decoded(usize),
}

impl Candidates {
    /// `find` fills an empty list with those of one item.
    pub fn new(count: usize, find: impl Fn(usize, &mut Vec<u32>) + Sync) -> Self {
        let batch = |first: usize| {
            let (mut starts, mut lists, mut own) = (vec![0], Vec::new(), Vec::new());
            for item in first..count.min(first + BATCH) {
                find(item, &mut own);
                lists.append(&mut own);
                starts.push(lists.len() as u32);
            }
            (starts, lists)
        };
        Self { count, batches: parallel::map((0..count).step_by(BATCH), batch) }
    }

    #[inline]
    pub fn of(&self, item: usize) -> &[u32] {
        let ((starts, lists), at) = (&self.batches[item / BATCH], item % BATCH);
        &lists[starts[at] as usize..starts[at + 1] as usize]
    }

    /// Gives each original item a decoded one of its own, or finds one of either side that must go without.
    pub fn share_out(&self, kinds: &Kinds) -> Result<(), Odd> {
        let mut room = vec![0u32; kinds.first.len()];
        kinds.first.iter().for_each(|&kind| room[kind as usize] += 1);
        let mut undecided = Vec::new();
        for item in 0..self.count {
            match *self.of(item) {
                [only] if room[only as usize] > 0 => room[only as usize] -= 1,
                [] | [_] => return Err(Odd::Original(item)),
                _ => undecided.push(item as u32),
            }
        }
        if !undecided.is_empty() {
            let mut seats = Seats::new(&mut room);
            if let Some(&item) = undecided.iter().find(|&&item| !seats.seat(item, self)) {
                return Err(Odd::Original(item as usize));
            }
        }
        room.iter().position(|&left| left > 0).map_or(Ok(()), |kind| Err(Odd::Decoded(kind)))
    }
}

/// The places that each kind has left for the items with several candidates.
struct Seats<'a> {
    room: &'a mut [u32],
    /// The seats of a kind end here, and fill from their end.
    ends: Vec<u32>,
    sizes: Vec<u32>,
    holders: Vec<u32>,
    /// For each kind, the item whose search last came by.
    visitors: Vec<u32>,
}

impl<'a> Seats<'a> {
    fn new(room: &'a mut [u32]) -> Self {
        let ends: Vec<u32> =
            room.iter().scan(0, |end, &size| Some(*end + size).inspect(|&next| *end = next)).collect();
        let holders = vec![NONE; ends.last().map_or(0, |&end| end as usize)];
        Self { sizes: room.to_vec(), visitors: vec![NONE; room.len()], room, ends, holders }
    }

    /// Finds `item` a seat. If all its own are taken, the shortest chain of holders moves up to a free one.
    ///
    /// ```text
    /// item -> [A] -> [B] -> [free]      item takes the seat of A, A that of B, and B the free one
    /// ```
    fn seat(&mut self, item: u32, candidates: &Candidates) -> bool {
        // Each mover, with the seat that it would leave and the mover who would take that.
        let mut movers: Vec<(u32, Option<(usize, usize)>)> = vec![(item, None)];
        let mut queue = VecDeque::from([0]);
        while let Some(mover) = queue.pop_front() {
            let own = candidates.of(movers[mover].0 as usize).iter().map(|&kind| kind as usize);
            if let Some(kind) = own.clone().find(|&kind| self.room[kind] > 0) {
                self.room[kind] -= 1;
                let mut step = Some(((self.ends[kind] - self.sizes[kind] + self.room[kind]) as usize, mover));
                while let Some((seat, mover)) = step {
                    (self.holders[seat], step) = movers[mover];
                }
                return true;
            }
            for kind in own.filter(|&kind| std::mem::replace(&mut self.visitors[kind], item) != item) {
                for seat in (self.ends[kind] - self.sizes[kind]) as usize..self.ends[kind] as usize {
                    queue.push_back(movers.len());
                    movers.push((self.holders[seat], Some((seat, mover))));
                }
            }
        }
        false
    }
}
