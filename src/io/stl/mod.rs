//! STL: separate triangles, in text or binary. Equal corners are welded into vertices on reading.

mod binary;
mod text;
mod weld;
mod write;

pub use binary::{has_binary_size, read as read_binary, resembles_binary};
pub use text::read as read_text;
pub use write::{KEEPS_DIGITS, end, start, write, write_facets};

const HEADER_BYTES: usize = 80;
/// A normal, three corners and the attribute word.
const FACET_BYTES: usize = 50;
