//! Wavefront OBJ: a statement on each line.

mod assemble;
mod paint;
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

/// Whether the statement is followed by a name, and not by numbers.
fn is_naming(keyword: &[u8]) -> bool {
    let mut naming = LABELS.iter().map(|(keyword, _)| keyword).chain(&["mtllib"]);
    naming.any(|known| keyword.eq_ignore_ascii_case(known.as_bytes()))
}

/// Whether the first statements are those of an OBJ: one is a vertex, or else all are known.
pub fn resembles(mut cursor: Cursor) -> bool {
    let mut all_known = true;
    for _ in 0..1000 {
        if !cursor.next_row() {
            break;
        }
        let keyword = cursor.word().to_ascii_lowercase();
        let has_number = cursor.more() && b"+-.0123456789nNiI".contains(&cursor.peek());
        if has_number && matches!(&keyword[..], b"v" | b"vt" | b"vn") {
            return true;
        }
        all_known &=
            is_naming(&keyword) || (has_number && SHAPES.iter().any(|shape| shape.as_bytes() == keyword));
        cursor.next_line();
    }
    all_known
}
