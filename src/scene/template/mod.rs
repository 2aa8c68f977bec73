//! The JSON of a GLB as a *template*: its final text, with holes for what follows from the data.
//!
//! Filling the holes needs no JSON parser. They stand for offsets, lengths, types, counts and bounds, and give
//! shorter forms to glTF's common words, to numbers that count up, and to floats printed as doubles. JSON on one
//! line has no byte below 32, so those are free to mark the holes. `format-spec/scene.md` has the format.

mod decimal;
mod fill;
mod layout;
mod print;
mod words;

pub(super) use fill::{BIN_CHUNK, Content, GLB_MAGIC, JSON_CHUNK, fill};
pub(super) use layout::{Source, Template, Use, uses};

/// A `signed` follows. It is added to the counter of the latest word, which is then printed.
const STEP: u8 = 1;
/// A float follows, high byte first, and is printed so that it is read as the same double.
const FLOAT: u8 = 2;
/// A byte follows that is meant as it is, and not as a word.
const PLAIN: u8 = 3;
/// The members of the next buffer view that say where it lies.
const VIEW: u8 = 4;
/// The `componentType`, `count` and `type` of the table in the view whose number was printed last.
const ACCESSOR: u8 = 5;
/// The `min` and `max` of that table.
const BOUNDS: u8 = 6;
/// The length of the buffer.
const LENGTH: u8 = 7;
/// This byte and those above it stand for [`words::WORDS`].
const FIRST_WORD: u8 = 128;
