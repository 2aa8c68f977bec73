//! Wavefront OBJ: a statement on each line.

mod assemble;
mod parse;
mod runs;
mod write;

pub use assemble::read;
pub use write::{head, write, write_body};

use super::names;
use super::text::Cursor;

/// The statements that name the items after them, and the attributes that they become.
const LABELS: [(&str, &str); 4] =
    [("o", names::OBJECT), ("g", names::GROUP), ("usemtl", names::MATERIAL), ("s", names::SMOOTHING)];

/// The statements that list vertices: faces, lines and points.
const SHAPES: [&str; 3] = ["f", "l", "p"];

/// Whether the first statements are those of an OBJ: one is a vertex, or else all are known.
pub fn resembles(mut cursor: Cursor) -> bool {
    let mut all_known = true;
    for _ in 0..1000 {
        if !cursor.next_row() {
            break;
        }
        let keyword = cursor.word().to_ascii_lowercase();
        if matches!(&keyword[..], b"v" | b"vt" | b"vn")
            && cursor.more()
            && b"+-.0123456789nNiI".contains(&cursor.peek())
        {
            return true;
        }
        let mut known = LABELS.iter().map(|(keyword, _)| keyword).chain(&SHAPES).chain(&["mtllib", "v"]);
        all_known &= known.any(|known| known.as_bytes() == keyword);
        cursor.next_line();
    }
    all_known
}
