//! Arithmetic on short arrays, written so that the compiler makes vector code of it.

use super::fixed::mantissa;

/// Like `std::array::from_fn`, but always inlined.
#[inline(always)]
pub(crate) fn lanes<T: Copy + Default, const N: usize>(mut lane: impl FnMut(usize) -> T) -> [T; N] {
    let mut values = [T::default(); N];
    for (k, value) in values.iter_mut().enumerate() {
        *value = lane(k);
    }
    values
}

/// Each value times `2^shift`, rounded down and cut off at a size of `2^16`.
#[inline(always)]
pub(crate) fn shifted<const N: usize>(values: [i32; N], shift: i32) -> [i32; N] {
    let (up, down) = (shift.clamp(0, 16), (-shift).clamp(0, 31));
    let most = 1 << (16 - up);
    lanes(|k| (values[k] >> down).max(-most).min(most) << up)
}

/// Each value times two to the `log`, cut off at a size between 2^14 and 2^15.
#[inline(always)]
pub(crate) fn scaled<const N: usize>(values: [i32; N], log: i32) -> [i32; N] {
    let (values, factor) = (shifted(values, (log >> 8) + 2), mantissa(log));
    lanes(|k| (values[k] * factor) >> 16)
}

/// Keeps values near 256 in size, and flattens larger ones in three stages.
#[inline(always)]
pub(crate) fn squashed<const N: usize>(values: [i32; N]) -> [i32; N] {
    lanes(|k| {
        let x = values[k];
        (8 * x.clamp(-384, 384) + 3 * x.clamp(-1536, 1536) + x.clamp(-8192, 8192) / 2) >> 4
    })
}
