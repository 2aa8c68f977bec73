//! Numbers as the shortest text that reads back the same.

/// A number that can be appended to a text.
pub trait Print: Copy {
    fn print(self, out: &mut Vec<u8>);
}

/// Splits a number of up to eight digits into halves, quarters and eighths of one word, and stores that
/// whole, which spares a copy of variable length.
#[inline(always)]
fn print_small(number: u64, out: &mut Vec<u8>) {
    let fours = (number / 10_000) | ((number % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let pairs = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
    let digits = tens | ((pairs - 10 * tens) << 8);
    let zeros = (digits | 1 << 56).trailing_zeros() / 8;
    let end = out.len() + 8 - zeros as usize;
    out.extend_from_slice(&((digits | 0x3030_3030_3030_3030) >> (8 * zeros)).to_le_bytes());
    out.truncate(end);
}

macro_rules! print_integers {
    ($($integer:ty)*) => {$(
        impl Print for $integer {
            #[inline]
            fn print(self, out: &mut Vec<u8>) {
                match u64::try_from(self) {
                    Ok(small @ ..100_000_000) => print_small(small, out),
                    _ => out.extend_from_slice(itoa::Buffer::new().format(self).as_bytes()),
                }
            }
        }
    )*};
}
print_integers!(i8 u8 i16 u16 i32 u32 i64 u64 usize);

macro_rules! print_floats {
    ($($float:ty)*) => {$(
        impl Print for $float {
            #[inline]
            fn print(self, out: &mut Vec<u8>) {
                let mut buffer = zmij::Buffer::new();
                let text = match (self.is_nan(), self.is_sign_negative()) {
                    (false, _) => buffer.format(self),
                    (true, false) => "nan",
                    (true, true) => "-nan",
                };
                out.extend_from_slice(text.strip_suffix(".0").unwrap_or(text).as_bytes());
            }
        }
    )*};
}
print_floats!(f32 f64);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_print_as_the_standard_library_does() {
        let halves = (0..10_000).flat_map(|half| [half, half * 10_000, half * 10_001]);
        for number in halves.chain([100_000_000, -1, i64::MIN]) {
            let mut text = Vec::new();
            number.print(&mut text);
            assert_eq!(text, number.to_string().as_bytes());
        }
    }
}
