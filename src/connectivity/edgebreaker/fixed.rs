//! The two fixed codes of a CLERS string, which bound its size whatever the mesh.
//!
//! The plain one takes at most 2 bits a triangle, since half the letters are Cs. The bounded one is that of
//! King and Rossignac, "Guaranteed 3.67v bit encoding of planar triangle graphs", 1999: no L or E follows a C,
//! and for the other places one of three tables always brings the string down to 11/6 bits a triangle.

use crate::connectivity::strips::{End, Strip};
use crate::entropy::bits::{BitReader, BitWriter};
use crate::error::{Malformed, require};

/// The bits of a letter, the first one lowest, and their number.
type Word = (u32, u32);
/// The words of E, L, R, S and C.
type Table = [Word; 5];

const C: usize = 4;
const NEVER: Word = (u32::MAX, 0);
const AFTER_C: Table = [NEVER, NEVER, word("11"), word("10"), word("0")];
const TABLES: [Table; 3] = [
    [word("111"), word("110"), word("101"), word("100"), word("0")],
    [word("01"), word("110"), word("10"), word("111"), word("00")],
    [word("11"), word("10"), word("011"), word("010"), word("00")],
];
const CHOICE_BITS: u32 = 2;

const fn word(digits: &str) -> Word {
    let Ok(value) = u32::from_str_radix(digits, 2) else { panic!("not binary") };
    (value.reverse_bits() >> (32 - digits.len()), digits.len() as u32)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Code {
    Plain,
    /// With the number of its table.
    Bounded(u32),
}

impl Code {
    /// The plain code and the best bounded one, each with the bits that it takes for `strips`.
    pub fn candidates(strips: &[Strip]) -> [(Self, u64); 2] {
        let mut counts = [[0; 5]; 2];
        for strip in strips {
            let has_run = strip.length > 1;
            counts[0][C] += u64::from(has_run);
            counts[1][C] += u64::from(strip.length.saturating_sub(2));
            counts[usize::from(has_run)][strip.end as usize] += 1;
        }
        let measure = |code: Self| {
            let words = code.tables().into_iter().flatten();
            let bits: u64 =
                words.zip(counts.as_flattened()).map(|(word, count)| u64::from(word.1) * count).sum();
            (code, bits + if code == Self::Plain { 0 } else { CHOICE_BITS.into() })
        };
        let [first, second, third] = [0, 1, 2].map(|table| measure(Self::Bounded(table)));
        let shorter = |one, other| std::cmp::min_by_key(one, other, |candidate: &(Self, u64)| candidate.1);
        [measure(Self::Plain), shorter(shorter(first, second), third)]
    }

    /// The tables for the first letter of a strip, and for a letter after a C.
    fn tables(self) -> [Table; 2] {
        match self {
            Self::Plain => [TABLES[0]; 2],
            Self::Bounded(table) => [TABLES[table as usize], AFTER_C],
        }
    }

    pub fn write(self, strips: &[Strip]) -> Vec<u8> {
        let (mut bits, tables) = (BitWriter::default(), self.tables());
        if let Self::Bounded(table) = self {
            bits.put(table, CHOICE_BITS);
        }
        for strip in strips {
            for at in 1..=strip.length {
                let letter = if at < strip.length { C } else { strip.end as usize };
                let (value, length) = tables[usize::from(at > 1)][letter];
                bits.put(value, length);
            }
        }
        bits.finish()
    }
}

/// Reads a string with `count` letters that are not C.
pub(super) fn read(bytes: &[u8], is_bounded: bool, count: usize) -> Result<Vec<Strip>, Malformed> {
    let mut bits = BitReader::new(bytes);
    let code = if is_bounded { Code::Bounded(bits.get(CHOICE_BITS)) } else { Code::Plain };
    require(code != Code::Bounded(3), "the table of a CLERS string is unknown")?;
    let by_three_bits = code.tables().map(|table| {
        std::array::from_fn::<_, 8, _>(|ahead| {
            let letter = table.iter().position(|&(value, length)| ahead as u32 % (1 << length) == value);
            letter.map(|letter| (letter, table[letter].1)).expect("the tables are complete")
        })
    });
    // Past the end every letter is a C.
    let longest = bytes.len().saturating_mul(8).min(1 << 31) as u32;
    let mut strips = Vec::with_capacity(count.min(longest as usize));
    let mut length = 1;
    while strips.len() < count {
        let (letter, used) = by_three_bits[usize::from(length > 1)][bits.peek() as usize % 8];
        bits.skip(used);
        if letter == C {
            require(length < longest, "a CLERS string is cut short")?;
            length += 1;
        } else {
            strips.push(Strip { length: std::mem::replace(&mut length, 1), end: End::ALL[letter] });
        }
    }
    bits.finish()?;
    Ok(strips)
}

pub(super) fn count_c(strips: &[Strip]) -> u64 {
    strips.iter().map(|strip| u64::from(strip.length - 1)).sum()
}
