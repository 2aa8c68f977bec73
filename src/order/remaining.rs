//! A list whose items are struck out one by one, with quick counting of those that remain.

use crate::mesh::NONE;

/// Places in a bit set, with a Fenwick tree over its words.
pub(super) struct Remaining {
    items: Vec<u32>,
    place_of: Vec<u32>,
    words: Vec<u64>,
    sums: Vec<u32>,
    count: u32,
}

impl Remaining {
    /// An empty list for items below `capacity`.
    pub fn new(capacity: usize) -> Self {
        let words = capacity / 64 + 1;
        let sums = vec![0; words.next_power_of_two() + 1];
        Self { items: Vec::new(), place_of: vec![NONE; capacity], words: vec![0; words], sums, count: 0 }
    }

    fn toggle(&mut self, place: usize, change: u32) {
        self.words[place / 64] ^= 1 << (place % 64);
        self.count = self.count.wrapping_add(change);
        let mut node = place / 64 + 1;
        while let Some(sum) = self.sums.get_mut(node) {
            *sum = sum.wrapping_add(change);
            node += node & node.wrapping_neg();
        }
    }

    /// Appends an item, unless it has ever been in the list.
    pub fn push(&mut self, item: u32) {
        if self.place_of[item as usize] == NONE {
            self.place_of[item as usize] = self.items.len() as u32;
            self.toggle(self.items.len(), 1);
            self.items.push(item);
        }
    }

    /// Where an item stands or stood, or [`NONE`].
    pub fn place(&self, item: u32) -> u32 {
        self.place_of[item as usize]
    }

    /// Strikes out an item of the list.
    pub fn strike(&mut self, item: u32) {
        self.toggle(self.place(item) as usize, u32::MAX);
    }

    /// How many remain before `place`.
    pub fn rank(&self, place: u32) -> u32 {
        let mut node = place as usize / 64;
        let mut rank = (self.words[node] & ((1 << (place % 64)) - 1)).count_ones();
        while node > 0 {
            rank += self.sums[node];
            node &= node - 1;
        }
        rank
    }

    /// The item that has `rank` remaining ones before it.
    pub fn select(&self, mut rank: u32) -> Option<u32> {
        if rank >= self.count {
            return None;
        }
        let (mut node, mut step) = (0, (self.sums.len() - 1) / 2);
        while step > 0 {
            if self.sums[node + step] <= rank {
                node += step;
                rank -= self.sums[node];
            }
            step /= 2;
        }
        let word = (0..rank).fold(self.words[node], |word, _| word & (word - 1));
        Some(self.items[64 * node + word.trailing_zeros() as usize])
    }

    /// The first item that remains from `place` on.
    pub fn first_from(&self, place: u32) -> Option<u32> {
        match self.words[place as usize / 64] >> (place % 64) {
            0 => self.select(self.rank(place)),
            word => Some(self.items[(place + word.trailing_zeros()) as usize]),
        }
    }
}
