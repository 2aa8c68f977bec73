//! Decimal numbers, and whether single precision keeps their digits.

use super::{Cursor, quoted};
use crate::error::{Error, Result};

/// What becomes of a printed number in single precision, from best to worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    /// The nearest `f32` prints as the same number: `0.1`, `128.602000`.
    #[default]
    Same,
    /// It is an `f32` printed with more digits than it needs: `0.100000001`.
    Overprinted,
    /// Digits are lost: `5123456.012`.
    Lost,
}

/// The powers of ten that an `f64` holds exactly.
pub const POWERS: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18,
    1e19, 1e20, 1e21, 1e22,
];
/// So many decimal digits always fit a `u64`.
const MOST_DIGITS: usize = 19;

pub const SCALES: [u64; 9] = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

/// The value and the number of the digits that `bytes` begins with.
#[inline(always)]
pub fn leading_digits(bytes: [u8; 8]) -> (u64, usize) {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let word = u64::from_le_bytes(bytes) ^ (0x30 * EACH);
    // The top bit is set in the first byte that is above nine.
    let count = ((word.wrapping_add(0x76 * EACH) | word) & (0x80 * EACH)).trailing_zeros() / 8;
    let ones = word.unbounded_shl(64 - 8 * count);
    let pairs = (ones.wrapping_mul(1 + (10 << 8)) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(1 + (100 << 16)) >> 16) & 0x0000_ffff_0000_ffff;
    (fours.wrapping_mul(1 + (10_000 << 32)) >> 32, count as usize)
}

impl Cursor<'_> {
    /// Appends a run of digits to `value`, eight at a time, and returns its length.
    #[inline(always)]
    fn digits(&mut self, value: &mut u64) -> usize {
        let start = self.at;
        loop {
            let (more, count) =
                leading_digits(self.rest().first_chunk().copied().unwrap_or_else(|| padded(self.rest())));
            *value = value.wrapping_mul(SCALES[count]).wrapping_add(more);
            self.at += count;
            if count < 8 || !self.peek().is_ascii_digit() {
                return self.at - start;
            }
        }
    }

    /// A whole number of up to 18 digits, whatever follows it.
    #[inline(always)]
    pub fn leading_integer(&mut self) -> Option<i64> {
        let (mut value, mut sign) = (0, 1);
        // A branch, unlike `eat`, lets the digits load before the sign is known.
        if !self.peek().is_ascii_digit() {
            if self.eat(b'-') {
                sign = -1;
            } else {
                self.eat(b'+');
            }
        }
        (1..MOST_DIGITS).contains(&self.digits(&mut value)).then(|| sign * value as i64)
    }

    /// The word here as a whole number. `3.0` is one.
    #[inline(always)]
    pub fn integer(&mut self) -> Result<i128> {
        let start = *self;
        if let Some(value) = self.leading_integer().filter(|_| self.at_gap()) {
            return Ok(value.into());
        }
        let (value, at) = start.unusual_integer()?;
        self.at = at;
        Ok(value)
    }

    #[cold]
    fn unusual_integer(self) -> Result<(i128, usize)> {
        let mut end = self;
        if let Some(value) = std::str::from_utf8(end.word()).ok().and_then(|word| word.parse().ok()) {
            return Ok((value, end.at));
        }
        match self.unusual_real() {
            Ok((value, at)) if value.fract() == 0.0 => Ok((value as i128, at)),
            _ => Err(self.not_a("a whole number")),
        }
    }

    /// The word here as a number. `worst` is lowered to its fit.
    #[inline(always)]
    pub fn real(&mut self, worst: &mut Fit) -> Result<f64> {
        let start = *self;
        let negative = self.eat(b'-');
        let mut digits = 0;
        let whole = self.digits(&mut digits);
        let decimals = if self.eat(b'.') { self.digits(&mut digits) } else { 0 };
        let mut exponent = -(decimals as i64);
        let mut plain = (1..=MOST_DIGITS).contains(&(whole + decimals));
        if self.peek() | 0x20 == b'e' {
            self.at += 1;
            exponent += self.leading_integer().unwrap_or(i64::from(i32::MAX));
        }
        plain &= self.at_gap() && self.peek() != b'#';
        let power = POWERS.get(usize::try_from(exponent.unsigned_abs()).unwrap_or(usize::MAX));
        let (true, Some(power), true) = (plain, power, digits < 1 << 53) else {
            let (value, at) = start.unusual_real()?;
            self.at = at;
            if *worst != Fit::Lost {
                *worst = (*worst).max(fit_of_word(&start.bytes[start.at..at], value));
            }
            return Ok(value);
        };
        // Both operands are exact, so the one rounding gives the nearest double.
        let size = if exponent > 0 { digits as i64 as f64 * power } else { digits as i64 as f64 / power };
        if digits >= 1 << 23 && *worst != Fit::Lost {
            *worst = (*worst).max(fit(digits, size));
        }
        Ok(f64::from_bits(size.to_bits() | u64::from(negative) << 63))
    }

    /// Long numbers, and the spellings of C, Fortran and Windows: `nan(ind)`, `1.5D+03`, `-1.#INF00`.
    #[inline(never)]
    fn unusual_real(self) -> Result<(f64, usize)> {
        let mut end = self;
        let word = end.word();
        let sign = if word.starts_with(b"-") { -1.0 } else { 1.0 };
        if word.ends_with(b"1.") && end.eat(b'#') {
            let tag = end.word().to_ascii_uppercase();
            if tag.starts_with(b"INF") {
                return Ok((f64::INFINITY.copysign(sign), end.at));
            } else if [&b"IND"[..], b"QNAN", b"SNAN"].iter().any(|nan| tag.starts_with(nan)) {
                return Ok((f64::NAN.copysign(sign), end.at));
            }
            end.at = self.at + word.len();
        }
        let respelled = || {
            let name = word.split(|&byte| byte == b'(').next().filter(|_| word.ends_with(b")"));
            let nan =
                name.and_then(|name| fast_float2::parse::<f64, _>(name).ok()).filter(|value| value.is_nan());
            let word: Vec<u8> =
                word.iter().map(|&byte| if byte | 0x20 == b'd' { b'e' } else { byte }).collect();
            nan.or_else(|| fast_float2::parse(word).ok())
        };
        match fast_float2::parse::<f64, _>(word).ok().or_else(respelled) {
            Some(value) if value.is_infinite() && word.iter().any(u8::is_ascii_digit) => {
                Err(self.error(format!("{} is too large for double precision", quoted(word))))
            }
            Some(value) => Ok((value.copysign(sign), end.at)),
            None => Err(self.not_a("a number")),
        }
    }

    /// The error for a word here that is not `what` it should be.
    #[cold]
    pub fn not_a(mut self, what: &str) -> Error {
        let word = self.word();
        let commas = word.iter().filter(|&&byte| byte == b',').count();
        let as_point: Vec<u8> = word.iter().map(|&byte| if byte == b',' { b'.' } else { byte }).collect();
        if commas == 1 && !word.ends_with(b",") && fast_float2::parse::<f64, _>(as_point).is_ok() {
            let word = quoted(word);
            return self
                .error(format!("{word} has a comma as its decimal separator; export again with points"));
        }
        self.error(format!("expected {what}, but found {}", quoted(word)))
    }
}

#[cold]
fn padded(rest: &[u8]) -> [u8; 8] {
    std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0))
}

/// The fit of a positive `value` in the normal range of `f32`, whose printed digits are `digits`.
pub fn fit(mut digits: u64, value: f64) -> Fit {
    while digits.is_multiple_of(10) {
        digits /= 10;
    }
    if digits < 1 << 23 {
        // The last digit is coarser than an `f32`, so no other number as short rounds to the same one.
        return Fit::Same;
    }
    let single = value as f32;
    let unit = value / digits as f64;
    let miss = (f64::from(single) - value).abs();
    // Left to the printer: ties, the uneven gaps around a power of two, and doubles with more digits than
    // they need, such as 0.10000000000000001.
    let is_tie = (miss - 0.5 * unit).abs() <= 0.001 * unit + value * f64::EPSILON;
    if is_tie || single.to_bits() << 9 == 0 || (digits >= 10u64.pow(15) && miss > 0.0) {
        return fit_by_printing(value, unit);
    }
    if miss > 0.5 * unit {
        return Fit::Lost;
    }
    let below = value - (digits % 10) as f64 * unit;
    let shorter = (below as f32 == single) | ((below + 10.0 * unit) as f32 == single);
    if shorter { Fit::Overprinted } else { Fit::Same }
}

/// The definition of [`Fit`]. `unit` is the worth of the last digit that is not zero.
#[cold]
fn fit_by_printing(value: f64, unit: f64) -> Fit {
    let single = value as f32;
    if fast_float2::parse(zmij::Buffer::new().format(single)) == Ok(value) {
        Fit::Same
    } else if (f64::from(single) - value).abs() <= 0.501 * unit + value * f64::EPSILON {
        Fit::Overprinted
    } else {
        Fit::Lost
    }
}

fn fit_of_word(word: &[u8], value: f64) -> Fit {
    if value == 0.0 || !value.is_finite() {
        return Fit::Same;
    }
    let mantissa =
        word.iter().take_while(|byte| !byte.is_ascii_alphabetic()).filter(|byte| byte.is_ascii_digit());
    let significant = mantissa.skip_while(|&&digit| digit == b'0').take(MOST_DIGITS);
    let mut digits = significant.fold(0, |digits, &digit| 10 * digits + u64::from(digit - b'0')).max(1);
    if (1e-20..1e20).contains(&value.abs()) {
        return fit(digits, value.abs());
    }
    while digits.is_multiple_of(10) {
        digits /= 10;
    }
    fit_by_printing(value.abs(), value.abs() / digits as f64)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::shapes::Random;

    fn parse(word: &str) -> Result<(f64, Fit)> {
        let mut fit = Fit::Same;
        Ok((Cursor::new(word.as_bytes()).real(&mut fit)?, fit))
    }

    #[test]
    fn values_and_fits_agree_with_the_standard_library() {
        let mut random = Random::new(1);
        for round in 0..200_000 {
            let exponent = if round % 4 == 0 { random.below(255) } else { 110 + random.below(45) };
            let mantissa = if round % 50 == 0 { 0 } else { random.below(1 << 23) };
            let single = f32::from_bits((exponent << 23 | mantissa) as u32);
            let word = match random.below(4) {
                0 => zmij::Buffer::new().format(single).to_owned(),
                1 => format!("-{single:.*}", random.below(12)),
                _ => format!("{single:.*e}", random.below(22)),
            };
            let (value, fit) = parse(&word).unwrap();
            assert_eq!(value.to_bits(), word.parse::<f64>().unwrap().to_bits(), "{word}");
            let same = zmij::Buffer::new().format(value as f32).parse() == Ok(value);

            assert!(fit != Fit::Lost && (fit == Fit::Same) == same, "{word}: {fit:?}");
        }
    }

    #[test]
    fn knows_lost_digits() {
        for word in ["5123456.012", "16777217", "0.123456789", "1e39", "1e-50", "0.12345678901234567890123"] {
            assert_eq!(parse(word).unwrap().1, Fit::Lost, "{word}");
        }
    }

    #[test]
    fn reads_every_spelling() {
        let inf = f64::INFINITY;
        let words =
            [("+1.5", 1.5), (".5", 0.5), ("5.", 5.0), ("1E+002", 100.0), ("1.5D+01", 15.0), ("-0", -0.0)];
        let odd = [("-1.#INF00", -inf), ("Infinity", inf), ("1.#QNAN", f64::NAN), ("-nan(ind)", -f64::NAN)];
        for (word, value) in words.into_iter().chain(odd).chain([("1.# one", 1.0), ("2#two", 2.0)]) {
            assert_eq!(parse(word).unwrap().0.to_bits(), value.to_bits(), "{word}");
        }
        for word in ["", "-", ".", "1e", "1e+", "1.2.3", "0x10", "1f", "1e999", "1,5", "--1", "1-2", "1(2)"] {
            assert!(parse(word).is_err(), "{word}");
        }
    }
}
