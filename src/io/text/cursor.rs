//! A place in a text, moved word by word and line by line.

use crate::error::{Error, ErrorKind, Place};

/// The byte-order mark of UTF-8. Joining files leaves it at the start of any line.
const MARK: &[u8] = b"\xef\xbb\xbf";

/// Lines end with LF, CR or both. A backslash at the end of a line joins the next one to it, and `#`
/// begins a comment.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    /// The text from its very start, so that lines can be counted, to where this cursor must stop.
    pub bytes: &'a [u8],
    pub at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: 0 }
    }

    /// The next byte; a line feed at the end.
    #[inline(always)]
    pub fn peek(&self) -> u8 {
        self.bytes.get(self.at).copied().unwrap_or(b'\n')
    }

    #[inline(always)]
    pub fn rest(&self) -> &'a [u8] {
        self.bytes.get(self.at..).unwrap_or_default()
    }

    /// Steps over `byte` if it is next.
    #[inline(always)]
    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.bytes.get(self.at) == Some(&byte);
        self.at += usize::from(found);
        found
    }

    /// Moves to the next word of this line, if there is one.
    #[inline(always)]
    pub fn more(&mut self) -> bool {
        loop {
            match self.peek() {
                b' ' => self.at += 1,
                b'$'..=b'[' => return true,
                b'\n' | b'\r' | b'#' => return false,
                b'\t' | 0x0b | 0x0c => self.at += 1,
                b'\\' | 0xef => match self.past_filler() {
                    Some(at) => self.at = at,
                    None => return true,
                },
                _ => return true,
            }
        }
    }

    /// Where the text goes on after a byte-order mark, or a backslash that continues the line.
    #[cold]
    fn past_filler(mut self) -> Option<usize> {
        if self.rest().starts_with(MARK) {
            return Some(self.at + MARK.len());
        }
        self.eat(b'\\').then_some(())?;
        while self.eat(b' ') || self.eat(b'\t') {}
        matches!(self.peek(), b'\n' | b'\r').then(|| {
            self.next_line();
            self.at
        })
    }

    /// Whether a word ends here.
    #[inline(always)]
    pub fn at_gap(&self) -> bool {
        match self.peek() {
            b' ' | b'\t'..=b'\r' | b'#' => true,
            b'\\' => self.past_filler().is_some(),
            _ => false,
        }
    }

    /// The next word of this line; empty if there is none.
    pub fn word(&mut self) -> &'a [u8] {
        self.more();
        let start = self.at;
        while !self.at_gap() {
            self.at += 1;
        }
        &self.bytes[start..self.at]
    }

    /// All up to the end of the line, as it stands.
    #[inline]
    pub fn raw_line(&mut self) -> &'a [u8] {
        let rest = self.rest();
        let length = memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// The rest of the line and of those that continue it, trimmed. A `#` is part of it.
    pub fn name(&mut self) -> Vec<u8> {
        let mut name = Vec::new();
        loop {
            let line = self.raw_line().trim_ascii();
            let Some(part) = line.strip_suffix(b"\\") else {
                name.extend(line);
                return name.trim_ascii().to_vec();
            };
            name.extend(part.trim_ascii_end());
            name.push(b' ');
            self.next_line();
        }
    }

    /// Moves to the start of the next line.
    #[inline(always)]
    pub fn next_line(&mut self) {
        if !self.eat(b'\n') {
            if self.peek() != b'\r' {
                self.raw_line();
            }
            self.eat(b'\r');
            self.eat(b'\n');
        }
    }

    /// Moves to the next word, on whichever line, if there is one.
    #[inline(always)]
    pub fn next_row(&mut self) -> bool {
        while !self.more() {
            if self.at >= self.bytes.len() {
                return false;
            }
            self.next_line();
        }
        true
    }

    /// Like [`Self::next_row`], but adds the comments on the way to `comments`.
    pub fn next_row_noting(&mut self, comments: &mut Vec<&'a [u8]>) -> bool {
        while !self.more() {
            if self.eat(b'#') {
                comments.push(self.raw_line());
            } else if self.at >= self.bytes.len() {
                return false;
            }
            self.next_line();
        }
        true
    }

    /// The number of this line. It takes a pass over the text.
    #[cold]
    pub fn place(self) -> Place {
        let before = &self.bytes[..self.at.min(self.bytes.len())];
        let ends = memchr::memchr2_iter(b'\n', b'\r', before)
            .filter(|&end| before[end] == b'\n' || self.bytes.get(end + 1) != Some(&b'\n'));
        Place::Line(1 + ends.count() as u64)
    }

    #[cold]
    pub fn error(self, cause: impl Into<String>) -> Error {
        Error::malformed(cause).at(self.place())
    }

    #[cold]
    pub fn truncated(self, cause: impl std::fmt::Display) -> Error {
        Error::new(ErrorKind::Truncated, format!("the file ends early: {cause}")).at(self.place())
    }

    /// The error for something missing here. `file` is the whole text: if none of it is left, it was cut short.
    #[cold]
    pub fn lacks(self, file: &[u8], cause: impl Into<String>) -> Error {
        let goes_on = Cursor { bytes: file, at: self.at }.next_row();
        if goes_on { self.error(cause) } else { self.truncated(cause.into()) }
    }
}
