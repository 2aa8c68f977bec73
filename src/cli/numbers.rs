//! Numbers as people like to read them.

use std::fmt::Display;

/// `1,234,567`.
pub fn grouped(count: impl Display) -> String {
    let mut text = count.to_string();
    for at in (1..text.len()).rev().skip(2).step_by(3) {
        text.insert(at, ',');
    }
    text
}

/// `1 file`, `2,000 files`.
pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{} {}", grouped(count), if count == 1 { one } else { many })
}

/// `a, b, c`, or `a, b, c, d and 20 more`.
pub fn listed(items: &[impl Display]) -> String {
    const MOST: usize = 5;
    let shown = if items.len() > MOST { MOST - 1 } else { items.len() };
    let text = items[..shown].iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
    if shown < items.len() { format!("{text} and {} more", grouped(items.len() - shown)) } else { text }
}

/// `512 B`, `1.5 KiB`, `20.0 MiB`.
pub fn size(bytes: u64) -> String {
    if bytes < 1024 {
        return format!("{bytes} B");
    }
    let power = (bytes.ilog2() / 10).min(4);
    let unit = ["KiB", "MiB", "GiB", "TiB"][power as usize - 1];
    format!("{:.1} {unit}", bytes as f64 / (1u64 << (10 * power)) as f64)
}

/// A length or a ratio to three significant digits.
pub fn rounded(value: f64) -> String {
    let scientific = format!("{value:.2e}");
    match scientific.parse::<f64>() {
        Ok(short) if short == 0.0 || (1e-4..1e7).contains(&short.abs()) => short.to_string(),
        _ => scientific,
    }
}

/// `0.0124 (0.35% of the diagonal)`: an upper bound, which stays one since it is rounded up.
pub fn bound(length: f64, diagonal: f64) -> String {
    let up = |value: f64| {
        let last_digit = 10f64.powf(value.log10().floor() - 2.0);
        rounded(if value > 0.0 { (value / last_digit).ceil() * last_digit } else { value })
    };
    if diagonal > 0.0 {
        format!("{} ({}% of the diagonal)", up(length), up(100.0 * length / diagonal))
    } else {
        up(length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_well() {
        assert_eq!(
            [0, 999, 1000, 123_456, 1_234_567].map(grouped),
            ["0", "999", "1,000", "123,456", "1,234,567"]
        );
        assert_eq!([1023, 1536, 20 << 20].map(size), ["1023 B", "1.5 KiB", "20.0 MiB"]);
        assert_eq!([0.0, 0.012345, 1234.5, 3.21e-9].map(rounded), ["0", "0.0123", "1230", "3.21e-9"]);
    }
}
