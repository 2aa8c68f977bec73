//! Cuts a text into blocks of whole lines that can be parsed at once.

use std::ops::Range;

use super::Cursor;
use crate::error::Result;
use crate::io::Source;
use crate::io::comments::Comments;
use crate::parallel;

/// What is parsed from so many bytes still fits a core's cache.
const BLOCK_BYTES: usize = 1 << 18;

/// The start of the first line after `at` that does not continue the one before.
pub fn end_of_line(bytes: &[u8], at: usize) -> usize {
    let splits_line_end = at > 0 && bytes[at - 1..].starts_with(b"\r\n");
    let mut cursor = Cursor { bytes, at: at - usize::from(splits_line_end) };
    cursor.raw_line();
    while cursor.at < bytes.len() {
        let last = bytes[..cursor.at].iter().rfind(|byte| !matches!(byte, b' ' | b'\t'));
        cursor.next_line();
        if last != Some(&b'\\') {
            break;
        }
        cursor.raw_line();
    }
    cursor.at
}

/// One cursor for each block. `boundary` gives the first place from an offset on where one may end.
pub fn blocks<'a>(bytes: &'a [u8], boundary: fn(&[u8], usize) -> usize) -> impl Iterator<Item = Cursor<'a>> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let at = start;
        start = boundary(bytes, (at + BLOCK_BYTES).min(bytes.len()));
        (at < bytes.len()).then(|| Cursor { bytes: &bytes[..start], at })
    })
}

/// Parses the `rows` lines from `start` on that hold words, and returns where they end. `parse` gets a
/// block with the numbers of its rows, and `take` gets the results in order. `what` names a row.
/// The comments on the way are added to `comments`.
pub fn parse_rows<Part: Send>(
    source: Source,
    start: usize,
    (rows, what): (usize, &str),
    comments: &mut Comments,
    parse: impl Fn(Cursor, Range<usize>) -> Result<Part> + Sync,
    mut take: impl FnMut(Part),
) -> Result<usize> {
    let bytes = source.bytes;
    let (mut end, mut found) = (start, 0);
    let blocks = std::iter::from_fn(|| {
        let (at, first) = (end, found);
        (first < rows && at < bytes.len()).then(|| {
            let guess = BLOCK_BYTES.min((rows - first).saturating_mul(64));
            let block = Cursor { bytes: &bytes[..end_of_line(bytes, (at + guess).min(bytes.len()))], at };
            let count;
            (count, end) = measure(block, rows - first);
            found += count;
            (Cursor { bytes: &bytes[..end], at }, first..found)
        })
    });
    let work = |(block, numbers)| {
        source.parse(block, |block| (parse(block, numbers), Comments::among(block, |_| false)))
    };
    parallel::stream(blocks, work, |(part, found)| {
        comments.append(found);
        part.map(&mut take)
    })?;
    if found < rows {
        let cause = format!("it holds {found} of the {rows} {what} rows that its header announces");
        return Err(Cursor { bytes, at: end }.truncated(cause));
    }
    Ok(end)
}

/// The number of rows in `block`, up to `most`, and where they end.
fn measure(mut block: Cursor, most: usize) -> (usize, usize) {
    if let Some(count) = count_plain_lines(block.rest()).filter(|&count| count <= most) {
        return (count, block.bytes.len());
    }
    let mut count = 0;
    while count < most && block.next_row() {
        while block.raw_line().trim_ascii_end().ends_with(b"\\") && block.at < block.bytes.len() {
            block.next_line();
        }
        block.next_line();
        count += 1;
    }
    (count, block.at)
}

/// The number of lines, if each begins with a word and ends with a line feed. The loop vectorizes.
fn count_plain_lines(text: &[u8]) -> Option<usize> {
    let begins_word = |byte: u8| (byte as i8) > b'#' as i8;
    (begins_word(*text.first()?) && text.ends_with(b"\n")).then_some(())?;
    let mut count = 1;
    for (these, nexts) in text.chunks(224).zip(text[1..].chunks(224)) {
        let (mut ends, mut odd) = (0u8, false);
        for (&byte, &next) in these.iter().zip(nexts) {
            ends = ends.wrapping_add(u8::from(byte == b'\n'));
            odd |= (byte == b'\n') & !begins_word(next) | (byte == b'\r') & (next != b'\n') | (byte == b'\\');
        }
        if odd {
            return None;
        }
        count += usize::from(ends);
    }
    Some(count)
}
