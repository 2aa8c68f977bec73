//! Reading glTF's JSON so that nothing in it changes, and errors that name their place in it.

use std::borrow::Cow;
use std::fmt::Display;

use serde_json::Value;

use crate::error::{Error, ErrorKind, Place, Result};

/// An integer of more than 64 bits is held as a string that starts with this, since a double would round it.
const LONG_INTEGER: &str = "\u{10FFFE}integer ";

pub(super) fn parse(text: &[u8]) -> Result<Value> {
    serde_json::from_slice(&quote_long_integers(text)).map_err(|error| {
        let (message, column) = (error.to_string(), error.column());
        let cause = message.rsplit_once(" at line ").map_or(&message[..], |(cause, _)| cause);
        let (kind, cause) = match cause {
            "recursion limit exceeded" => (ErrorKind::Limit, "the JSON is nested more than 127 deep".into()),
            _ if error.is_eof() => (ErrorKind::Truncated, "the JSON is cut short".into()),
            _ => (ErrorKind::Malformed, format!("the JSON is invalid: {cause}")),
        };
        Error::new(kind, format!("{cause}, at column {column}")).at(Place::Line(error.line() as u64))
    })
}

fn quote_long_integers(text: &[u8]) -> Cow<'_, [u8]> {
    let (mut quoted, mut copied, mut at) = (Vec::new(), 0, 0);
    while let Some(&byte) = text.get(at) {
        let start = at;
        at += 1;
        if byte == b'"' {
            while text.get(at).is_some_and(|&byte| byte != b'"') {
                at += 1 + usize::from(text[at] == b'\\');
            }
            at += 1;
        } else if byte == b'-' || byte.is_ascii_digit() {
            at += text[at..].iter().take_while(|byte| b"0123456789+-.eE".contains(byte)).count();
            if str::from_utf8(&text[start..at]).is_ok_and(is_long_integer) {
                quoted.extend(
                    [&text[copied..start], b"\"", LONG_INTEGER.as_bytes(), &text[start..at], b"\""].concat(),
                );
                copied = at;
            }
        }
    }
    if copied == 0 { text.into() } else { [&quoted, &text[copied..]].concat().into() }
}

fn is_long_integer(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text);
    digits.len() >= 19
        && !digits.starts_with('0')
        && digits.bytes().all(|byte| byte.is_ascii_digit())
        && text.parse::<i64>().is_err()
        && text.parse::<u64>().is_err()
}

/// The digits, if this string stands for a long integer.
pub(super) fn long_integer(string: &str) -> Option<&str> {
    string.strip_prefix(LONG_INTEGER).filter(|digits| is_long_integer(digits))
}

/// The JSON as text on one line.
pub(super) fn print(value: &Value) -> String {
    let (text, opening) = (value.to_string(), format!("\"{LONG_INTEGER}"));
    let mut pieces = text.split(&opening);
    let mut printed = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.split_once('"').filter(|(digits, _)| is_long_integer(digits) && !printed.ends_with('\\'))
        {
            Some((digits, rest)) => printed.extend([digits, rest]),
            None => printed.extend([&opening, piece]),
        }
    }
    printed
}

/// The items of an array; none of anything else.
pub(crate) fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// A number that counts or names something. glTF lets it be written as `3.0`.
pub(crate) fn index(value: &Value) -> Option<usize> {
    let whole = || value.as_f64().filter(|&x| x == (x as u64) as f64 && x < 1e18).map(|x| x as u64);
    value.as_u64().or_else(whole)?.try_into().ok()
}

/// Calls `visit` with every key and its value, at any depth.
pub(crate) fn each_member<'a>(value: &'a Value, visit: &mut impl FnMut(&'a str, &'a Value)) {
    for (key, member) in value.as_object().into_iter().flatten() {
        visit(key, member);
        each_member(member, visit);
    }
    items(value).iter().for_each(|item| each_member(item, visit));
}

/// An object of the JSON that knows its place, as a JSON pointer such as `/accessors/3`.
#[derive(Clone, Copy)]
pub(crate) struct Field<'a> {
    value: &'a Value,
    place: &'a dyn Fn() -> String,
}

impl<'a> Field<'a> {
    pub fn new(value: &'a Value, place: &'a dyn Fn() -> String) -> Self {
        Self { value, place }
    }

    pub fn refuse(self, cause: impl Display) -> Error {
        Error::malformed(format!("{}: {cause}", (self.place)()))
    }

    /// A member that is a whole number, if it is there.
    pub fn optional(self, key: &str) -> Result<Option<usize>> {
        let member = &self.value[key];
        let refuse = || self.refuse(format_args!("{key:?} is not a whole number from 0 up"));
        (!member.is_null()).then(|| index(member).ok_or_else(refuse)).transpose()
    }

    pub fn number(self, key: &str) -> Result<usize> {
        self.optional(key)?.ok_or_else(|| self.refuse(format_args!("{key:?} is missing")))
    }

    /// A member that names one of `count` things, which are called `things`.
    pub fn reference(self, key: &str, count: usize, things: &str) -> Result<usize> {
        match self.number(key)? {
            number if number < count => Ok(number),
            number => {
                Err(self.refuse(format_args!("{key:?} is {number}, but the file has {count} {things}")))
            }
        }
    }
}
