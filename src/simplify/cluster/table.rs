//! A hash table that numbers things in the order of their arrival. It holds no keys, only their hashes,
//! and is several times as fast as the standard map.

use crate::mesh::NONE;

pub(super) struct Table {
    /// A hash and its number, or [`NONE`]. A power of two, and at most a quarter full.
    slots: Vec<(u32, u32)>,
    len: u32,
}

impl Table {
    pub fn new(expected: usize) -> Self {
        Self { slots: vec![(0, NONE); (4 * expected).next_power_of_two().max(64)], len: 0 }
    }

    #[inline(always)]
    fn probe(&self, hash: u32, is_same: impl Fn(u32) -> bool) -> usize {
        let mask = self.slots.len() - 1;
        let mixed = u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut at = (mixed >> (mask as u64).leading_zeros()) as usize;
        loop {
            let (other, number) = self.slots[at & mask];
            if number == NONE || other == hash && is_same(number) {
                return at & mask;
            }
            at += 1;
        }
    }

    /// The number of the thing, if it is known. If not, it gets the next.
    #[inline(always)]
    pub fn find_or_add(&mut self, hash: u32, is_same: impl Fn(u32) -> bool) -> Option<u32> {
        let at = self.probe(hash, is_same);
        if self.slots[at].1 != NONE {
            return Some(self.slots[at].1);
        }
        self.slots[at] = (hash, self.len);
        self.len += 1;
        if 4 * self.len as usize > self.slots.len() {
            self.grow();
        }
        None
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![(0, NONE); 2 * self.slots.len()];
        for slot in std::mem::replace(&mut self.slots, larger).into_iter().filter(|slot| slot.1 != NONE) {
            let at = self.probe(slot.0, |_| false);
            self.slots[at] = slot;
        }
    }
}
