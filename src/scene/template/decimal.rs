//! Prints numbers with integer arithmetic alone, so that a small decoder needs no float printer's tables.

/// Seventeen digits tell any two doubles apart.
const DIGITS: usize = 17;
const LIMB: u64 = 1_000_000_000;

pub(super) fn put_integer(out: &mut Vec<u8>, value: i64) {
    out.extend(itoa::Buffer::new().format(value).as_bytes());
}

/// Prints a finite float, with a point or an exponent, so that it is read as a double of exactly its value.
pub(super) fn put_float(out: &mut Vec<u8>, value: f32) {
    out.extend(value.is_sign_negative().then_some(b'-'));
    if value == 0.0 {
        return out.extend(b"0.0");
    }
    let (mut digits, mut point) = exact_digits(value);
    if digits.get(DIGITS).is_some_and(|&next| next >= b'5') {
        // Rounding up turns the nines at the end into zeros, which need not be printed.
        digits.truncate(digits[..DIGITS].iter().rposition(|&digit| digit != b'9').map_or(0, |last| last + 1));
        match digits.last_mut() {
            Some(last) => *last += 1,
            None => (digits, point) = (vec![b'1'], point + 1),
        }
    }
    digits.truncate(DIGITS);
    digits.truncate(digits.iter().rposition(|&digit| digit != b'0').map_or(1, |last| last + 1));
    let is_plain = (-4..=DIGITS as i32).contains(&point);
    let whole = if is_plain { point } else { 1 };
    let digit = |at: i32| usize::try_from(at).ok().and_then(|at| digits.get(at)).copied().unwrap_or(b'0');
    out.extend((0.min(whole - 1).max(-1)..whole.max(0)).map(digit));
    out.push(b'.');
    out.extend((whole..(digits.len() as i32).max(whole + 1)).map(digit));
    if !is_plain {
        out.push(b'e');
        put_integer(out, (point - 1).into());
    }
}

/// All digits of a float's size, the first not zero, and how many of them stand before the point.
fn exact_digits(value: f32) -> (Vec<u8>, i32) {
    let (field, fraction) = ((value.to_bits() >> 23 & 0xFF) as i32, value.to_bits() & 0x7F_FFFF);
    let (mantissa, exponent) = if field == 0 { (fraction, -149) } else { (fraction | 1 << 23, field - 150) };
    // Halving is multiplying by five and moving the point. Limbs have nine digits, and the lowest comes first.
    let (mut limbs, mut left) = (vec![u64::from(mantissa)], exponent.unsigned_abs());
    while left > 0 {
        let factor = if exponent < 0 { 5u64 } else { 2 }.pow(left.min(12));
        left -= left.min(12);
        let mut carry = 0;
        for limb in &mut limbs {
            carry += *limb * factor;
            (*limb, carry) = (carry % LIMB, carry / LIMB);
        }
        limbs.extend((carry > 0).then_some(carry));
    }
    let mut digits = Vec::with_capacity(9 * limbs.len());
    for &limb in limbs.iter().rev() {
        let mut buffer = itoa::Buffer::new();
        let text = if digits.is_empty() { buffer.format(limb) } else { &buffer.format(LIMB + limb)[1..] };
        digits.extend(text.as_bytes());
    }
    let point = digits.len() as i32 + exponent.min(0);
    (digits, point)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::shapes::Random;

    fn printed(value: f32) -> String {
        let mut out = Vec::new();
        put_float(&mut out, value);
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn floats_are_read_back_as_the_same_double() {
        let expected =
            ["-0.0", "1.0", "1200.0", "0.5", "0.10000000149011612", "0.001953125", "9.5367431640625e-7"];
        assert_eq!([-0.0, 1.0, 1200.0, 0.5, 0.1, 1.0 / 512.0, 1.0 / 1048576.0].map(printed), expected);
        let mut random = Random::new(1);
        let any = (0..20_000).map(|_| f32::from_bits(random.next() as u32)).filter(|value| value.is_finite());
        for value in any.chain([f32::MAX, f32::from_bits(1), 1e17, 1e16]) {
            assert_eq!(serde_json::from_str::<f64>(&printed(value)).unwrap(), f64::from(value));
        }
    }
}
