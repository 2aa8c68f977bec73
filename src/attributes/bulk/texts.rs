//! Tables of text, such as the names of materials.

use crate::container::Digest;
use crate::entropy::bytes::{ByteReader, PutBytes};
use crate::error::Malformed;

/// Appends each text as the number of bytes, up to 255, that it shares with the start of the one before, and
/// the rest.
pub(super) fn encode<'a>(
    texts: impl Iterator<Item = &'a String>,
    (out, digest): (&mut Vec<u8>, &mut Digest),
) {
    let mut before: &[u8] = &[];
    for text in texts.map(String::as_bytes) {
        let shared = before.iter().zip(text).take(255).take_while(|(a, b)| a == b).count();
        out.push(shared as u8);
        out.put_block(&text[shared..]);
        digest.add(text);
        before = text;
    }
}

/// Refuses texts that have more bytes together than `budget`.
pub(super) fn decode(
    (input, digest): (&mut ByteReader, &mut Digest),
    count: usize,
    mut budget: u64,
) -> Result<Vec<String>, Malformed> {
    let mut texts: Vec<String> = Vec::new();
    for _ in 0..count {
        let shared = texts.last().map_or(&[][..], String::as_bytes).get(..input.byte()?.into());
        let bytes =
            [shared.ok_or(Malformed("a text shares more than the one before has"))?, input.block()?].concat();
        budget = budget.checked_sub(bytes.len() as u64).ok_or(Malformed("text exceeds the memory limit"))?;
        digest.add(&bytes);
        texts.push(String::from_utf8(bytes).map_err(|_| Malformed("a name is not UTF-8"))?);
    }
    Ok(texts)
}
