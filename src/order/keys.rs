//! Base orders: the items sorted by something that the decoder knows.

use crate::entropy::rough_log2;
use crate::mesh::Bounds;

/// A key for each item. Ties keep the decoder's order.
pub(super) type Keys<'a> = dyn Fn(usize, u32) -> [u64; 3] + 'a;

/// Keys by position: along a space-filling curve, by the axes in each of their six orders, and none at all.
pub(super) const SPATIAL_KEYS: usize = 8;

/// A number that rises with `x`. Both zeros get the same, and so do all NaNs.
fn ordinal(x: f64) -> u64 {
    let bits = if x.is_nan() { 0 } else { (x + 0.0).to_bits() };
    if bits >> 63 == 1 { !bits } else { bits | 1 << 63 }
}

pub(super) fn spatial_key(kind: usize, point: [f64; 3], bounds: &Bounds) -> [u64; 3] {
    const AXES: [[usize; 3]; 6] = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    if kind > 0 {
        return AXES.get(kind - 1).map_or([0; 3], |axes| axes.map(|axis| ordinal(point[axis])));
    }
    let side = bounds.longest_side();
    let spread = |axis: usize| {
        let cell = u64::from(((point[axis] - bounds.min[axis]) / side * 65535.0) as u16);
        let cell = (cell | cell << 16) & 0xFF00_00FF;
        let cell = (cell | cell << 8) & 0xF0_0F00_F00F;
        let cell = (cell | cell << 4) & 0x0C30_C30C_30C3;
        ((cell | cell << 2) & 0x2492_4924_9249) << axis
    };
    [spread(0) | spread(1) | spread(2), 0, 0]
}

/// The items below `count` by their keys of one kind, falling if `reversed`.
pub(super) fn sorted(count: usize, keys: &Keys, kind: usize, reversed: bool) -> Vec<u32> {
    let mut keyed: Vec<_> = (0..count as u32).map(|item| [0, 0, item]).collect();
    sort_from(&mut keyed, 0, &|item| keys(kind, item));
    let items = keyed.iter().map(|entry| entry[2]);
    if reversed { items.rev().collect() } else { items.collect() }
}

/// Sorts by one word of the key and then the ties by the next, since whole keys would take more memory than
/// the mesh. An entry is the two halves of that word, and the item.
fn sort_from(entries: &mut [[u32; 3]], word: usize, key: &impl Fn(u32) -> [u64; 3]) {
    for [high, low, item] in &mut *entries {
        let value = key(*item)[word];
        (*high, *low) = ((value >> 32) as u32, value as u32);
    }
    entries.sort_unstable_by_key(|&[high, low, item]| (u64::from(high) << 32 | u64::from(low), item));
    for ties in entries.chunk_by_mut(|a, b| a[..2] == b[..2]).filter(|ties| ties.len() > 1 && word < 2) {
        sort_from(ties, word + 1, key);
    }
}

/// The kind of key, other than 0, that `order` follows most nearly, and whether it falls.
pub(super) fn likeliest(order: &[u32], keys: &Keys, kinds: usize) -> Option<(usize, bool)> {
    let pairs = || order.windows(2).step_by((order.len() / 1000) | 1);
    let agreement = |(kind, reversed): (usize, bool)| {
        let votes =
            pairs().map(|pair| (keys(kind, pair[0]), pair[0]).cmp(&(keys(kind, pair[1]), pair[1])) as i64);
        if reversed { votes.sum::<i64>() } else { -votes.sum::<i64>() }
    };
    let candidates = (1..kinds).flat_map(|kind| [(kind, false), (kind, true)]);
    let (votes, best) = candidates.map(|candidate| (agreement(candidate), candidate)).max()?;
    (5 * votes > pairs().len() as i64).then_some(best)
}

/// Roughly the bits for each item that jumps in `base` alone would cost.
pub(super) fn jump_cost(order: &[u32], base: &[u32]) -> f64 {
    let places = super::inverse(base);
    let jumps = order
        .windows(2)
        .map(|pair| places[pair[1] as usize].abs_diff(places[pair[0] as usize].wrapping_add(1)));
    jumps.map(|jump| rough_log2(1.0 + f64::from(jump))).sum::<f64>() / order.len().max(1) as f64
}
