//! Shortcuts for the commonest lines: three plain numbers with single spaces between them.
//!
//! Each either reads all three or touches nothing, and the general parser, their plain version, then takes
//! over.

use super::Cursor;
use super::number::{Fit, POWERS, SCALES, fit, leading_digits};

/// So many bytes must be left, so that no load needs a test of its own.
const WINDOW: usize = 96;

#[inline(always)]
fn digits_at(window: &[u8; WINDOW], at: usize) -> (u64, usize) {
    leading_digits(window[at.min(WINDOW - 8)..].first_chunk().copied().unwrap_or_default())
}

#[inline(always)]
fn byte_at(window: &[u8; WINDOW], at: usize) -> u8 {
    window[at.min(WINDOW - 1)]
}

/// Whether `byte` may follow the first, second or third number.
#[inline(always)]
fn follows(byte: u8, number: usize) -> bool {
    (byte == b' ') | ((number == 2) & ((byte == b'\n') | (byte == b'\r')))
}

impl Cursor<'_> {
    /// Three whole numbers of up to eight digits, each from `least` to `most`, if they are next.
    #[inline(always)]
    pub fn three_indices(&mut self, least: u32, most: i64) -> Option<[u32; 3]> {
        let window = self.rest().first_chunk()?;
        let (mut indices, mut at, mut fine) = ([0; 3], 0, true);
        for (number, index) in indices.iter_mut().enumerate() {
            let (value, count) = digits_at(window, at);
            fine &= (count > 0) & follows(byte_at(window, at + count), number);
            fine &= (value >= least.into()) & (value as i64 <= most);
            (*index, at) = (value as u32, at + count + 1);
        }
        fine.then(|| {
            self.at += at - 1;
            indices
        })
    }

    /// A list of three of so many vertices, with its length before it, if that is next.
    #[inline(always)]
    pub fn triangle(&mut self, vertices: usize) -> Option<[u32; 3]> {
        let mut after = Cursor { at: self.at + 2, ..*self };
        self.rest().starts_with(b"3 ").then_some(())?;
        after.three_indices(0, vertices as i64 - 1).inspect(|_| *self = after)
    }

    /// Three numbers of up to 15 digits without exponents, if they are next. `worst` is lowered to their fit.
    #[inline(always)]
    pub fn three_reals(&mut self, worst: &mut Fit) -> Option<[f64; 3]> {
        let window = self.rest().first_chunk()?;
        let (mut reals, mut at, mut fits) = ([0.0; 3], 0, *worst);
        for (number, real) in reals.iter_mut().enumerate() {
            let negative = byte_at(window, at) == b'-';
            at += usize::from(negative);
            let (mut digits, places) = match (byte_at(window, at), byte_at(window, at + 1)) {
                (digit @ b'0'..=b'9', b'.') => (u64::from(digit - b'0'), 1),
                _ => digits_at(window, at),
            };
            at += places;
            let mut decimals = 0;
            if byte_at(window, at) == b'.' {
                let (more, count) = digits_at(window, at + 1);
                (digits, decimals) = (digits * SCALES[count] + more, count);
                if count == 8 {
                    let (more, count) = digits_at(window, at + 9);
                    (digits, decimals) = (digits.wrapping_mul(SCALES[count]).wrapping_add(more), 8 + count);
                }
                at += 1 + decimals;
            }
            if places == 0 || places + decimals > 15 || !follows(byte_at(window, at), number) {
                return None;
            }
            at += 1;
            let size = digits as i64 as f64 / POWERS[decimals];
            if digits >= 1 << 23 && fits != Fit::Lost {
                fits = fits.max(fit(digits, size));
            }
            *real = f64::from_bits(size.to_bits() | u64::from(negative) << 63);
        }
        (self.at, *worst) = (self.at + at - 1, fits);
        Some(reals)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::shapes::Random;

    #[test]
    fn shortcuts_agree_with_the_general_parser() {
        let (mut random, mut taken) = (Random::new(2), [0; 2]);
        for _ in 0..100_000 {
            let (mut line, style) = (String::new(), random.below(4));
            for _ in 0..3 {
                let single = (random.unit() - 0.3) * 10f32.powi(random.below(11) as i32 - 3);
                line += &match style {
                    0 => format!("{single}"),
                    1 => format!("{single:.*}", random.below(13)),
                    _ => format!("{:.0}", single.abs()),
                };
                line += [" ", "\n", "e1 ", "/", ".", "", "  "].get(random.below(30)).unwrap_or(&" ");
            }
            line += &"\n".repeat(WINDOW);
            let (mut plain, mut worst) = (Cursor::new(line.as_bytes()), Fit::Same);
            let (mut reals, mut indices, mut quick_worst) = (plain, plain, worst);
            let expected =
                [0; 3].map(|_| plain.more().then(|| plain.real(&mut worst).ok()).flatten().map(f64::to_bits));
            if let Some(found) = reals.three_reals(&mut quick_worst) {
                assert_eq!(
                    (found.map(|real| Some(real.to_bits())), quick_worst, reals.at),
                    (expected, worst, plain.at),
                    "{line}"
                );
                taken[0] += 1;
            }
            if let Some(found) = indices.three_indices(0, i64::MAX) {
                assert_eq!(
                    (found.map(|index| Some(f64::from(index).to_bits())), indices.at),
                    (expected, plain.at),
                    "{line}"
                );
                taken[1] += 1;
            }
        }
        assert!(taken.iter().all(|&count| count > 20_000), "{taken:?}");
    }
}
