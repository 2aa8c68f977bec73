//! Logarithms and powers of two on integers. Logarithms are in units of 1/256.

/// The logarithm of `value`, or of 1 for 0, within about 0.01.
#[inline(always)]
pub(crate) const fn log2(value: u64) -> i32 {
    let zeros = (value | 1).leading_zeros();
    let fraction = (value << zeros >> 55) as i32 & 255;
    (63 - zeros as i32) * 256 + fraction + ((fraction * (256 - fraction) * 88) >> 16)
}

/// Two to the fractional part of `log`, in units of 2^-14: from 2^14 up to, but not including, 2^15.
#[inline(always)]
pub(crate) const fn mantissa(log: i32) -> i32 {
    let fraction = log & 255;
    (1 << 14) + 64 * fraction - ((fraction * (256 - fraction) * 88) >> 10)
}

/// `value` times two to the `log`, rounded down. `value` is below 2^48 in size, and `log` is at most
/// 14 whole units.
#[inline(always)]
pub(crate) const fn scale(value: i64, log: i32) -> i64 {
    let shift = 14 - (log >> 8);
    (value * mantissa(log) as i64) >> if shift < 63 { shift } else { 63 }
}
