//! The XML of one part, as tags and text, with errors that name the part and the line.

use std::borrow::Cow;
use std::fmt::Display;

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::{QName, ResolveResult};
use quick_xml::{NsReader, XmlVersion};

use super::{LeftOut, PRODUCTION};
use crate::error::{Error, ErrorKind, Result};
use crate::io::text::quoted;

/// No 3MF has more than a few levels.
const DEEPEST: usize = 64;

pub(super) struct Xml<'a> {
    part: &'a str,
    text: &'a str,
    reader: NsReader<&'a [u8]>,
    depth: usize,
}

pub(super) enum Markup<'a> {
    Open(BytesStart<'a>),
    Close,
    Text(Cow<'a, str>),
}

impl<'a> Xml<'a> {
    pub fn new(part: &'a str, text: &'a str) -> Self {
        let text = text.trim_start_matches('\u{feff}');
        let mut reader = NsReader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        Self { part, text, reader, depth: 0 }
    }

    pub fn error(&self, cause: impl Display) -> Error {
        self.error_of(ErrorKind::Malformed, cause)
    }

    pub fn error_of(&self, kind: ErrorKind, cause: impl Display) -> Error {
        let read = &self.text.as_bytes()[..self.text.len().min(self.reader.buffer_position() as usize)];
        let line = 1 + memchr::memchr_iter(b'\n', read).count();
        Error::new(kind, format!("the part {}, line {line}: {cause}", quoted(self.part)))
    }

    /// The parser's own message, which may quote the file.
    fn broken(&self, error: impl Display) -> Error {
        let message: String =
            error.to_string().chars().take(200).map(|c| if c.is_control() { ' ' } else { c }).collect();
        self.error(format_args!("broken XML: {message}"))
    }

    pub fn next(&mut self) -> Result<Option<Markup<'a>>> {
        loop {
            return Ok(Some(match self.reader.read_event().map_err(|error| self.broken(error))? {
                Event::Start(_) if self.depth == DEEPEST => {
                    return Err(self.error("elements are nested too deeply"));
                }
                Event::Start(tag) => {
                    self.depth += 1;
                    Markup::Open(tag)
                }
                Event::End(_) => {
                    self.depth -= 1;
                    Markup::Close
                }
                Event::Text(text) => Markup::Text(text.xml10_content()),
                Event::CData(text) => Markup::Text(text.xml10_content()),
                Event::GeneralRef(entity) => {
                    let character = entity.resolve_char_ref().map_err(|error| self.broken(error))?;
                    let text = character
                        .map(|c| c.to_string().into())
                        .or(resolve_predefined_entity(&entity).map(Cow::from));
                    Markup::Text(text.ok_or_else(|| {
                        self.error(format_args!("the entity {} is unknown", quoted(&*entity)))
                    })?)
                }
                Event::DocType(_) => return Err(self.error("3MF forbids a DOCTYPE")),
                Event::Eof if self.depth > 0 => {
                    return Err(self.error_of(ErrorKind::Truncated, "the XML ends early"));
                }
                Event::Eof => return Ok(None),
                _ => continue,
            }));
        }
    }

    /// The next element within the open one, or `None` when that closes.
    pub fn child(&mut self) -> Result<Option<BytesStart<'a>>> {
        loop {
            match self.next()? {
                Some(Markup::Open(tag)) => return Ok(Some(tag)),
                Some(Markup::Text(_)) => {}
                _ => return Ok(None),
            }
        }
    }

    /// Reads to the end of the open element and returns its text. Elements within it are left out.
    pub fn finish(&mut self, left_out: &mut LeftOut) -> Result<String> {
        let mut all = String::new();
        loop {
            match self.next()? {
                Some(Markup::Open(tag)) => self.skip(&tag, left_out)?,
                Some(Markup::Text(text)) => all += &text,
                _ => return Ok(all),
            }
        }
    }

    /// Leaves out the element that `tag` has just opened.
    pub fn skip(&mut self, tag: &BytesStart<'_>, left_out: &mut LeftOut) -> Result<()> {
        left_out.note(format!("the element {}", quoted(tag.name().0)));
        let depth = self.depth;
        while self.depth >= depth && self.next()?.is_some() {}
        Ok(())
    }

    /// Whether `tag` opens the element of this name and namespace.
    pub fn is(&self, tag: &BytesStart<'_>, namespace: &str, name: &str) -> bool {
        let (bound, local) = self.reader.resolver().resolve_element(tag.name());
        local.into_inner() == name && matches!(bound, ResolveResult::Bound(found) if found.0 == namespace)
    }

    /// The namespace that a prefix stands for here.
    pub fn namespace(&self, prefix: &str) -> Option<&str> {
        match self.reader.resolver().resolve_attribute(QName(&format!("{prefix}:x"))).0 {
            ResolveResult::Bound(namespace) => Some(namespace.0),
            _ => None,
        }
    }

    /// The values of the attributes with these `names`, of which `p:path` is that of the production extension
    /// under any prefix. All others are left out.
    pub fn attributes<'t, const N: usize>(
        &self,
        tag: &'t BytesStart<'_>,
        names: [&str; N],
        left_out: &mut LeftOut,
    ) -> Result<[Option<Cow<'t, str>>; N]> {
        let mut values = [const { None }; N];
        // The parser's search for repeated attributes could take quadratic time.
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| self.broken(error))?;
            let key = attribute.key.0;
            let is_path =
                key.strip_suffix(":path").is_some_and(|prefix| self.namespace(prefix) == Some(PRODUCTION));
            match names.iter().position(|&name| if name == "p:path" { is_path } else { name == key }) {
                Some(at) if values[at].is_some() => {
                    return Err(self.error(format_args!("{key} is given twice")));
                }
                Some(at) => {
                    let value = attribute.normalized_value(XmlVersion::Implicit1_0);
                    values[at] = Some(value.map_err(|error| self.broken(error))?);
                }
                None if key.starts_with("xmlns") || key.starts_with("xml:") => {}
                None => left_out.note(format!("the attribute {}", quoted(key))),
            }
        }
        Ok(values)
    }
}

/// `text` as it can stand between quotes or tags. What XML cannot hold becomes a space, and `changed` is set.
pub(super) fn escaped(text: &str, changed: &mut bool) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => out += "&amp;",
            '<' => out += "&lt;",
            '>' => out += "&gt;",
            '"' => out += "&quot;",
            '\t' | '\n' | '\r' => out += &format!("&#{};", u32::from(c)),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => {
                out.push(' ');
                *changed = true;
            }
            _ => out.push(c),
        }
    }
    out
}
