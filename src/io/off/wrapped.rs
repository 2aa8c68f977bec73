//! Geomview reads numbers whatever their lines, and only a face's colour must end with one. This puts the
//! rows of such a file on a line each.

use super::Extras;
use crate::io::collect::words_left;
use crate::io::text::Cursor;

/// The text with a line for each vertex and each face from `body` on, if it has enough numbers.
pub fn unwrapped(mut body: Cursor, extras: Extras, vertices: usize, faces: usize) -> Option<Vec<u8>> {
    let mut text = body.bytes[..body.at].to_vec();
    let mut comments = Vec::new();
    let Extras { weight, normal, color, texcoord } = extras;
    let least = 3
        + usize::from(weight)
        + 3 * usize::from(normal)
        + 3 * usize::from(color)
        + 2 * usize::from(texcoord);
    for row in 0..vertices + faces {
        body.next_row_noting(&mut comments).then_some(())?;
        let is_face = row >= vertices;
        let count =
            if is_face { usize::try_from({ body }.integer().ok()?).ok()?.checked_add(1)? } else { least };
        let mut is_wrapped = false;
        for _ in 0..count {
            is_wrapped |= !body.more();
            body.next_row_noting(&mut comments).then_some(())?;
            text.extend(body.word().iter().chain(b" "));
        }
        // What may follow is a face's colour, or a vertex's alpha.
        for _ in 0..if is_face { words_left(body) } else { usize::from(color && body.more()) } {
            text.extend(body.word().iter().chain(b" "));
        }
        // A wrapped row must end with a line, or a short row would borrow from its neighbour unnoticed.
        if is_wrapped && body.more() {
            return None;
        }
        text.push(b'\n');
    }
    comments.iter().for_each(|comment| text.extend([b"#", *comment, b"\n"].concat()));
    text.extend(body.rest());
    Some(text)
}
