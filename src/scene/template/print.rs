//! Prints JSON as a template.

use foldhash::HashMap;
use serde_json::{Number, Value};

use super::words::WORDS;
use super::{FIRST_WORD, FLOAT, PLAIN, STEP};
use crate::entropy::bytes::PutBytes;
use crate::entropy::rough_log2;
use crate::scene::json;

/// A shorter number costs less as text than as four bytes.
const SHORTEST_FLOAT: usize = 11;

/// An integer whose form is chosen at the end, together with all others that follow the same word.
struct Integer {
    /// Where it belongs among the bytes.
    at: usize,
    word: usize,
    value: u32,
    /// Whether a hole reads it, which works only for a step.
    is_read: bool,
}

pub(super) struct Printer {
    bytes: Vec<u8>,
    /// Text in which words have not been looked for yet.
    text: Vec<u8>,
    integers: Vec<Integer>,
    word: usize,
    /// The numbers of the words that start with each pair of bytes, the longest first.
    words: HashMap<[u8; 2], Vec<usize>>,
}

impl Printer {
    pub fn new() -> Self {
        let mut order: Vec<usize> = (0..WORDS.len()).collect();
        order.sort_by_key(|&word| usize::MAX - WORDS[word].len());
        let mut words: HashMap<_, Vec<usize>> = HashMap::default();
        for word in order {
            words.entry([0, 1].map(|at| WORDS[word].as_bytes()[at])).or_default().push(word);
        }
        Self { bytes: Vec::new(), text: Vec::new(), integers: Vec::new(), word: 0, words }
    }

    pub fn text(&mut self, text: &str) {
        self.text.extend(text.as_bytes());
    }

    pub fn hole(&mut self, hole: u8) {
        self.flush();
        self.bytes.push(hole);
    }

    /// The number of a view, which the holes of an accessor after it refer to.
    pub fn view_number(&mut self, view: usize) {
        self.integer(view as u32, true);
    }

    pub fn key(&mut self, key: &str) {
        self.text(&Value::from(key).to_string());
        self.text(":");
    }

    /// The members of an object but those named in `without`, each after a comma.
    pub fn more_members(&mut self, object: &Value, without: &[&str]) {
        for (key, value) in
            object.as_object().into_iter().flatten().filter(|(key, _)| !without.contains(&&key[..]))
        {
            self.text(",");
            self.key(key);
            self.value(value);
        }
    }

    /// An array, whose items `print` prints.
    pub fn list<T>(&mut self, items: impl IntoIterator<Item = T>, mut print: impl FnMut(&mut Self, T)) {
        self.text("[");
        for (at, item) in items.into_iter().enumerate() {
            self.text(if at == 0 { "" } else { "," });
            print(self, item);
        }
        self.text("]");
    }

    pub fn value(&mut self, value: &Value) {
        match value {
            Value::Array(items) => self.list(items, Self::value),
            Value::Object(members) => {
                self.text("{");
                for (at, (key, value)) in members.iter().enumerate() {
                    self.text(if at == 0 { "" } else { "," });
                    self.key(key);
                    self.value(value);
                }
                self.text("}");
            }
            Value::Number(number) => self.number(number),
            _ => match value.as_str().and_then(json::long_integer) {
                Some(digits) => self.text(digits),
                None => self.text(&value.to_string()),
            },
        }
    }

    fn number(&mut self, number: &Number) {
        let text = number.to_string();
        let single = number.as_f64().filter(|&double| number.is_f64() && f64::from(double as f32) == double);
        // Words such as `"target":34962` hold the larger constants of glTF.
        let is_constant = ["34962", "34963", "9729", "10497"].contains(&&text[..]) || text.starts_with("998");
        match (number.as_u64().and_then(|whole| u32::try_from(whole).ok()), single) {
            (Some(whole), _) if !is_constant || self.text.last() != Some(&b':') => self.integer(whole, false),
            (_, Some(single)) if text.len() >= SHORTEST_FLOAT => {
                self.hole(FLOAT);
                self.bytes.extend((single as f32).to_be_bytes());
            }
            _ => self.text(&text),
        }
    }

    fn integer(&mut self, value: u32, is_read: bool) {
        self.flush();
        self.integers.push(Integer { at: self.bytes.len(), word: self.word, value, is_read });
    }

    fn flush(&mut self) {
        let mut rest = &self.text[..];
        while let Some(&byte) = rest.first() {
            let mut candidates =
                rest.first_chunk().and_then(|pair| self.words.get(pair)).into_iter().flatten();
            if let Some(&word) = candidates.find(|&&word| rest.starts_with(WORDS[word].as_bytes())) {
                self.bytes.push(FIRST_WORD + word as u8);
                (self.word, rest) = (word, &rest[WORDS[word].len()..]);
            } else {
                self.bytes.extend((byte >= FIRST_WORD).then_some(PLAIN));
                self.bytes.push(byte);
                rest = &rest[1..];
            }
        }
        self.text.clear();
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.flush();
        let mut series = vec![Vec::new(); WORDS.len()];
        self.integers.iter().for_each(|integer| series[integer.word].push(i64::from(integer.value)));
        let takes_steps: Vec<bool> = series.iter().map(|values| steps_pay(values)).collect();
        let (mut out, mut copied, mut counters) = (Vec::new(), 0, [0; WORDS.len()]);
        for Integer { at, word, value, is_read } in self.integers {
            out.extend(&self.bytes[copied..at]);
            copied = at;
            if is_read || takes_steps[word] {
                out.push(STEP);
                out.put_signed(i64::from(value) - std::mem::replace(&mut counters[word], value.into()));
            } else {
                out.extend(value.to_string().as_bytes());
            }
        }
        out.extend(&self.bytes[copied..]);
        out
    }
}

/// Whether the steps between these numbers are more alike than the numbers are.
fn steps_pay(values: &[i64]) -> bool {
    let bits = |mut values: Vec<i64>| {
        values.sort_unstable();
        let surprise = |same: &[i64]| same.len() as f64 * rough_log2(values.len() as f64 / same.len() as f64);
        values.chunk_by(|a, b| a == b).map(|same| 8.0 + surprise(same)).sum::<f64>()
    };
    bits(values.windows(2).map(|pair| pair[1] - pair[0]).collect()) + 12.0 < bits(values.to_vec())
}
