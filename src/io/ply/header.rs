//! The header: elements, their properties, and comments.

use std::fmt;

use crate::error::{Error, ErrorKind, Result};
use crate::io::cells::{is_float, size_of};
use crate::io::text::{self, Cursor, quoted};
use crate::mesh::{Encoding, ValueType, check_count};

pub const ENCODINGS: [(&str, Encoding); 3] = [
    ("ascii", Encoding::Text),
    ("binary_little_endian", Encoding::LittleEndian),
    ("binary_big_endian", Encoding::BigEndian),
];

/// A number type as a header spells it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Type {
    pub kind: ValueType,
    name: &'static str,
}

impl Type {
    const OLD_NAMES: [(&str, ValueType); 10] = [
        ("char", ValueType::I8),
        ("uchar", ValueType::U8),
        ("short", ValueType::I16),
        ("ushort", ValueType::U16),
        ("int", ValueType::I32),
        ("uint", ValueType::U32),
        ("int64", ValueType::I64),
        ("uint64", ValueType::U64),
        ("float", ValueType::F32),
        ("double", ValueType::F64),
    ];

    /// The spelling that most programs read.
    pub fn of(kind: ValueType) -> Self {
        let old = Self::OLD_NAMES.iter().find(|(_, known)| *known == kind);
        Self { kind, name: old.map_or(kind.name(), |&(name, _)| name) }
    }

    fn parse(word: &[u8]) -> Option<Self> {
        let spellings = Self::OLD_NAMES
            .iter()
            .flat_map(|&(name, kind)| [name, kind.name()].map(|name| Self { kind, name }));
        spellings.into_iter().find(|spelling| word.eq_ignore_ascii_case(spelling.name.as_bytes()))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Property {
    pub name: String,
    pub value: Type,
    /// The type of the length, if this is a list.
    pub length: Option<Type>,
}

impl Property {
    /// What follows the word `property`. The error is its cause.
    pub fn parse(line: &[u8]) -> Result<Self, String> {
        let mut words = words(line).peekable();
        let is_list = words.next_if(|word| word.eq_ignore_ascii_case(b"list")).is_some();
        let mut next_type = || {
            let word = words.next().unwrap_or_default();
            Type::parse(word).ok_or_else(|| format!("{} is not a type of PLY", quoted(word)))
        };
        let length = is_list.then(&mut next_type).transpose()?;
        let value = next_type()?;
        let name = text::decode(&words.collect::<Vec<_>>().join(&b' '));
        if name.is_empty() {
            return Err("the property has no name".into());
        }
        if length.is_some_and(|length| is_float(length.kind)) {
            return Err(format!("the length of the list {} must have an integer type", quoted(name)));
        }
        Ok(Self { name, value, length })
    }
}

impl fmt::Display for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(length) = self.length {
            write!(f, "list {} ", length.name)?;
        }
        write!(f, "{} {}", self.value.name, self.name)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declaration {
    pub name: String,
    pub count: usize,
    pub properties: Vec<Property>,
}

impl Declaration {
    pub fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    /// The name for a message, without quotes if it needs none.
    pub fn shown(&self) -> String {
        shown(&self.name)
    }
}

pub fn shown(name: &str) -> String {
    let is_plain = name.len() < 40 && name.bytes().all(|byte| byte.is_ascii_graphic());
    if is_plain { name.into() } else { quoted(name) }
}

pub struct Header<'a> {
    pub encoding: Encoding,
    pub elements: Vec<Declaration>,
    /// The offset of each element's line.
    offsets: Vec<usize>,
    pub comments: Vec<&'a [u8]>,
    pub object_info: Vec<&'a [u8]>,
    /// The file, at the first byte of its body.
    pub body: Cursor<'a>,
    /// Lines end with a bare CR, and the body begins with a LF that may be either data or a line's end.
    pub may_start_later: bool,
}

fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

impl<'a> Header<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        let mut cursor = Cursor::new(bytes);
        let mut header = Self {
            encoding: Encoding::Text,
            elements: Vec::new(),
            offsets: Vec::new(),
            comments: Vec::new(),
            object_info: Vec::new(),
            body: cursor,
            may_start_later: false,
        };
        cursor.next_row_noting(&mut header.comments);
        cursor.raw_line();
        let bare_returns = cursor.peek() == b'\r' && !cursor.rest().starts_with(b"\r\n");
        let mut encoding = None;
        loop {
            if !cursor.next_row_noting(&mut header.comments) {
                return Err(cursor.truncated("the header has no end_header"));
            }
            let start = cursor;
            let line = cursor.raw_line();
            let (keyword, rest) =
                line.split_at(line.iter().position(u8::is_ascii_whitespace).unwrap_or(line.len()));
            let refuse = |cause: String| cursor.lacks(bytes, cause);
            match &keyword.to_ascii_lowercase()[..] {
                b"end_header" if rest.trim_ascii().is_empty() => break,
                b"comment" => header.comments.push(rest),
                b"obj_info" => header.object_info.push(rest),
                b"format" if encoding.is_none() => encoding = Some(parse_format(rest, start)?),
                b"element" => {
                    header.elements.push(parse_element(rest).map_err(refuse)?);
                    header.offsets.push(start.at);
                }
                b"property" => {
                    let element = header
                        .elements
                        .last_mut()
                        .ok_or_else(|| start.error("a property comes before any element"))?;
                    element.properties.push(Property::parse(rest).map_err(refuse)?);
                }
                // Old exporters sign their files without the word `comment`.
                other if header.elements.is_empty() && other != b"format" && line.is_ascii() => {
                    header.comments.push(line)
                }
                _ => {
                    return Err(refuse(format!(
                        "expected a property, an element or end_header, but found {}",
                        quoted(line)
                    )));
                }
            }
        }
        header.encoding = encoding.ok_or_else(|| cursor.error("the header has no format line"))?;
        header.may_start_later = bare_returns && cursor.rest().starts_with(b"\r\n");
        if header.may_start_later {
            cursor.at += 1;
        } else {
            cursor.next_line();
        }
        header.body = cursor;
        header.check_counts()?;
        Ok(header)
    }

    /// The file at the line of one element.
    pub fn line_of(&self, element: usize) -> Cursor<'a> {
        Cursor { at: self.offsets[element], ..self.body }
    }

    /// The number of vertices that faces may use.
    pub fn vertices(&self) -> usize {
        self.elements.iter().find(|element| element.is("vertex")).map_or(0, |element| element.count)
    }

    fn check_counts(&self) -> Result<()> {
        let mut left = self.body.rest().len();
        for (number, element) in self.elements.iter().enumerate() {
            let least_size = |property: &Property| match self.encoding {
                Encoding::Text => 1,
                _ => size_of(property.length.unwrap_or(property.value).kind),
            };
            let least = element.count.saturating_mul(element.properties.iter().map(least_size).sum());
            if least > left {
                let (count, name) = (element.count, element.shown());
                let cause = format!(
                    "its count of {count} {name} rows needs more than the {left} bytes that are left"
                );
                return Err(self.line_of(number).truncated(cause));
            }
            left -= least;
            check_count(element.count, "rows in an element")
                .map_err(|error| error.at(self.line_of(number).place()))?;
            for unique in ["vertex", "face", "tristrips"].into_iter().filter(|name| element.is(name)) {
                if self.elements[..number].iter().any(|earlier| earlier.is(unique)) {
                    return Err(self
                        .line_of(number)
                        .error(format!("there is a second element named {unique}")));
                }
            }
        }
        Ok(())
    }
}

fn parse_format(line: &[u8], start: Cursor) -> Result<Encoding> {
    let word = words(line).next().unwrap_or_default();
    let known = ENCODINGS.iter().find(|(name, _)| word.eq_ignore_ascii_case(name.as_bytes()));
    known.map(|&(_, encoding)| encoding).ok_or_else(|| {
        let cause = format!(
            "the format {} is none of ascii, binary_little_endian and binary_big_endian",
            quoted(word)
        );
        Error::new(ErrorKind::Unsupported, cause).at(start.place())
    })
}

fn parse_element(line: &[u8]) -> Result<Declaration, String> {
    let [name, count] = words(line).collect::<Vec<_>>()[..] else {
        return Err("an element needs a name and a count, and nothing else".into());
    };
    let parsed = std::str::from_utf8(count).ok().and_then(|count| count.parse().ok());
    let count = parsed.ok_or_else(|| format!("{} is not a count of rows", quoted(count)))?;
    Ok(Declaration { name: text::decode(name), count, properties: Vec::new() })
}
