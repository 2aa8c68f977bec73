//! What the text formats share: lines, words, numbers and character sets.

mod blocks;
mod cursor;
mod decimals;
mod number;
pub mod print;
mod quick;

pub use blocks::{blocks, end_of_line, parse_rows};
pub use cursor::Cursor;
pub use decimals::decimal_of;
pub use number::Fit;

/// Text as UTF-8 if it is that, and otherwise as Latin-1.
pub fn decode(bytes: &[u8]) -> String {
    std::str::from_utf8(bytes).map_or_else(|_| latin1(bytes), str::to_owned)
}

/// One character for each byte.
pub fn latin1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

/// A piece of a file for a message: in quotes, short, and with control codes escaped.
pub fn quoted(bytes: impl AsRef<[u8]>) -> String {
    const LONGEST: usize = 40;
    let bytes = bytes.as_ref();
    let text = decode(&bytes[..bytes.len().min(4 * LONGEST)]);
    let shown: String = text.chars().take(LONGEST).collect();
    format!("{shown:?}{}", if shown.len() < text.len() { "..." } else { "" })
}

/// Whether `byte` means nothing after the end of a file's data: white space, zeros that fill a block,
/// or the end mark of DOS.
pub fn is_padding(byte: u8) -> bool {
    byte.is_ascii_whitespace() || matches!(byte, 0 | 0x1a)
}

/// `bytes` without the padding at its end.
pub fn without_padding(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.iter().rposition(|&byte| !is_padding(byte)).map_or(0, |last| last + 1)]
}
