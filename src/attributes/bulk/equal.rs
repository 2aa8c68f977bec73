//! Finds rows of equal cells.

use std::hash::BuildHasher;

use crate::mesh::NONE;

/// For each row of `width` cells, the latest equal one before it, or [`NONE`].
pub(super) fn latest_equal(cells: &[i32], width: usize) -> Vec<u32> {
    match width {
        2 => latest(cells.as_chunks::<2>().0),
        3 => latest(cells.as_chunks::<3>().0),
        _ => latest(&cells.chunks_exact(width).collect::<Vec<_>>()),
    }
}

fn latest<Row: AsRef<[i32]> + PartialEq>(rows: &[Row]) -> Vec<u32> {
    // The outcome does not depend on the seed, which only keeps a file from aiming at collisions.
    let seed = foldhash::fast::RandomState::default().hash_one(0) | 1;
    let bits = (3 * rows.len() + 2).ilog2() + 1;
    let mut table = vec![NONE; 1 << bits];
    let find = |(place, row): (usize, &Row)| {
        let mix = |hash: u64, &cell: &i32| {
            let product = u128::from(hash ^ u64::from(cell as u32)) * 0x9E37_79B9_7F4A_7C15;
            product as u64 ^ (product >> 64) as u64
        };
        let mut slot = (row.as_ref().iter().fold(seed, mix) >> (64 - bits)) as usize;
        while rows.get(table[slot] as usize).is_some_and(|other| other != row) {
            slot = (slot + 1) & ((1 << bits) - 1);
        }
        std::mem::replace(&mut table[slot], place as u32)
    };
    rows.iter().enumerate().map(find).collect()
}
