//! Numbers equal corners alike, in the order in which they first appear.
//!
//! Each block is welded on its own, on any thread and within the cache. Only its distinct points, about a
//! fifth of its corners, then go through the table of the whole file.

use std::hash::{BuildHasher, RandomState};

use crate::mesh::names;
use crate::mesh::{Attribute, Domain, NONE, Role};

/// A coordinate.
pub trait Float: Copy + Send + Sync {
    /// Its bits, with the two zeros alike.
    fn key(self) -> u64;
    fn is_negative(self) -> bool;
}

macro_rules! floats {
    ($($float:ty)*) => {$(
        impl Float for $float {
            #[inline(always)]
            fn key(self) -> u64 {
                if self.to_bits() << 1 == 0 { 0 } else { self.to_bits().into() }
            }

            #[inline(always)]
            fn is_negative(self) -> bool {
                self.is_sign_negative()
            }
        }
    )*};
}
floats!(f32 f64);

/// The distinct points of a block or a file, and the point of each corner.
pub struct Welder<T> {
    pub points: Vec<[T; 3]>,
    pub indices: Vec<u32>,
    /// For each corner, the axes on which its zero has the other sign. Ends after the last that has any.
    flips: Vec<u8>,
    /// Numbers of points, found by linear probing. At most half are in use.
    slots: Vec<u32>,
    /// Random, so that no file can aim at one slot. The result does not depend on them.
    seeds: [u64; 3],
}

impl<T: Float> Welder<T> {
    /// Makes room for a closed surface of so many corners.
    pub fn new(corners: usize) -> Self {
        let state = RandomState::new();
        Self {
            points: Vec::with_capacity(corners / 6 + 16),
            indices: Vec::with_capacity(corners),
            flips: Vec::new(),
            slots: vec![NONE; corners / 2 + 64],
            seeds: [0, 1, 2].map(|axis| state.hash_one(axis)),
        }
    }

    /// Welds the corners of a block.
    pub fn of(corners: impl Iterator<Item = [T; 3]>, count: usize) -> Self {
        let mut block = Self::new(count);
        block.slots.resize(count + 64, NONE);
        corners.for_each(|point| {
            let (index, flips) = block.find(point, block.hash(point));
            block.push(index, flips);
        });
        block.slots = Vec::new();
        block
    }

    pub fn append(&mut self, block: &Self) {
        let mut found = Vec::with_capacity(block.points.len());
        for points in block.points.chunks(64) {
            // Loads without branches between them wait for memory side by side.
            let mut hashes = [0; 64];
            points.iter().zip(&mut hashes).for_each(|(&point, hash)| *hash = self.hash(point));
            std::hint::black_box(hashes.iter().fold(0, |any, &hash| any | self.slots[self.home(hash)]));
            found.extend(points.iter().zip(hashes).map(|(&point, hash)| self.find(point, hash)));
        }
        for (corner, &index) in block.indices.iter().enumerate() {
            let (index, flips) = found[index as usize];
            self.push(index, flips ^ block.flips.get(corner).unwrap_or(&0));
        }
    }

    #[inline(always)]
    fn push(&mut self, index: u32, flips: u8) {
        if flips != 0 {
            self.flips.resize(self.indices.len(), 0);
            self.flips.push(flips);
        }
        self.indices.push(index);
    }

    #[inline(always)]
    fn hash(&self, point: [T; 3]) -> u64 {
        let fold = |a: u64, b: u64| {
            let product = u128::from(a) * u128::from(b);
            product as u64 ^ (product >> 64) as u64
        };
        let [x, y, z] = [0, 1, 2].map(|axis| point[axis].key() ^ self.seeds[axis]);
        fold(fold(x, y) ^ z, 0x9e37_79b9_7f4a_7c15).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    }

    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        ((u128::from(hash) * self.slots.len() as u128) >> 64) as usize
    }

    /// The number of `point`, which is added if it is new, and the axes on which the signs differ.
    #[inline(always)]
    fn find(&mut self, point: [T; 3], hash: u64) -> (u32, u8) {
        let mut slot = self.home(hash);
        while let Some(known) = self.points.get(self.slots[slot] as usize) {
            if known.map(T::key) == point.map(T::key) {
                let flip =
                    |axis: usize| u8::from(known[axis].is_negative() != point[axis].is_negative()) << axis;
                return (self.slots[slot], flip(0) | flip(1) | flip(2));
            }
            slot = self.after(slot);
        }
        let index = self.points.len() as u32;
        self.slots[slot] = index;
        self.points.push(point);
        if 2 * self.points.len() > self.slots.len() {
            self.grow();
        }
        (index, 0)
    }

    #[inline(always)]
    fn after(&self, slot: usize) -> usize {
        if slot + 1 == self.slots.len() { 0 } else { slot + 1 }
    }

    #[cold]
    fn grow(&mut self) {
        let size = 2 * std::mem::take(&mut self.slots).len();
        self.slots = vec![NONE; size];
        for index in 0..self.points.len() {
            let mut slot = self.home(self.hash(self.points[index]));
            while self.slots[slot] != NONE {
                slot = self.after(slot);
            }
            self.slots[slot] = index as u32;
        }
    }

    /// The points, the point of each corner, and what restores the signs of zeros if any differ.
    pub fn finish(mut self) -> (Vec<[T; 3]>, Vec<[u32; 3]>, Option<Attribute>) {
        self.points.shrink_to_fit();
        self.indices.shrink_to_fit();
        let signs = (!self.flips.is_empty()).then(|| {
            self.flips.resize(self.indices.len(), 0);
            Attribute::new(names::ZERO_SIGNS, Domain::Corner, 1, self.flips).with_role(Role::PositionDetail)
        });
        let triangles = bytemuck::try_cast_vec(self.indices)
            .unwrap_or_else(|(_, indices)| indices.as_chunks().0.to_vec());
        (self.points, triangles, signs)
    }
}
