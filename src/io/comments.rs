//! The comments of a text file, wherever they stand.

use super::text::Cursor;
use super::{Warning, names};
use crate::mesh::{Mesh, Metadata};

/// Lines of comment without their marker, each ended by a line feed.
#[derive(Default)]
pub struct Comments {
    text: Vec<u8>,
    is_cut: bool,
}

impl Comments {
    /// They go into the header of a `.meshz`, which a file with a comment on every line must not burst.
    const MOST_BYTES: usize = 16 << 20;

    pub fn of(lines: &[&[u8]]) -> Self {
        let text = lines.iter().flat_map(|line| line.iter().chain(b"\n")).copied().collect();
        Self { text, is_cut: false }
    }

    /// Those in the rest of `block`. `is_name` is asked whether the text before a `#` on its line begins
    /// a name, of which the `#` is a part.
    pub fn among(mut block: Cursor, is_name: impl Fn(&[u8]) -> bool) -> Self {
        let mut comments = Self::default();
        while let Some(distance) = memchr::memchr(b'#', block.rest()) {
            let before = &block.rest()[..distance];
            let before = &before[memchr::memrchr2(b'\n', b'\r', before).map_or(0, |end| end + 1)..];
            block.at += distance + 1;
            // Windows prints `1.#INF` and `1.#QNAN`.
            let is_tag = |tag: &&str| {
                block.rest().get(..tag.len()).is_some_and(|next| next.eq_ignore_ascii_case(tag.as_bytes()))
            };
            if is_name(before) {
                block.raw_line();
            } else if !(before.ends_with(b"1.") && ["INF", "IND", "QNAN", "SNAN"].iter().any(is_tag)) {
                comments.push(block.raw_line());
            }
        }
        comments
    }

    pub fn push(&mut self, line: &[u8]) {
        self.text.extend(line);
        self.text.push(b'\n');
    }

    pub fn append(&mut self, more: Self) {
        self.is_cut |= !more.text.is_empty() && self.text.len() + more.text.len() > Self::MOST_BYTES;
        if !self.is_cut {
            self.text.extend(more.text);
        }
    }

    /// Adds them to the metadata as one entry, unless they say nothing.
    pub fn keep(mut self, mesh: &mut Mesh, warnings: &mut Vec<Warning>) {
        if self.is_cut {
            warnings.push(Warning::dropped("comments beyond the first 16 MiB are left out"));
        }
        self.text.pop();
        if !self.text.trim_ascii().is_empty() {
            mesh.metadata.push(Metadata::new(names::COMMENT, self.text));
        }
    }
}
