//! Static Huffman codes for lists of bytes.
//!
//! A list is cut in four lanes with a bit string each. The decoder advances all four in one loop, so
//! their table look-ups overlap.

use super::bits::{BitReader, BitWriter};
use super::bytes::{ByteReader, PutBytes};
use super::{unzigzag, zigzag};
use crate::error::{Malformed, require};

/// The longest code. Five of them fit in one read of a bit string.
const MAX_LENGTH: u32 = 11;
const PER_READ: usize = 5;
const LANES: usize = 4;

/// A symbol that occurs and the length of its code.
type Length = (u8, u32);

/// Appends the count, the code and the lanes of `symbols` to `out`.
pub(crate) fn encode(symbols: &[u8], out: &mut Vec<u8>) {
    out.put_varint(symbols.len() as u64);
    if symbols.is_empty() {
        return;
    }
    let lengths = code_lengths(&histogram(symbols));
    let mut codes = [(0, 0); 256];
    for_each_code(&lengths, |symbol, code, length| codes[usize::from(symbol)] = (code, length));
    // The first lane starts with the code.
    let writer = || BitWriter::with_capacity(symbols.len() / LANES + 128);
    let mut bits = writer();
    write_lengths(&lengths, &mut bits);
    let mut lanes = symbols.chunks(symbols.len().div_ceil(LANES));
    for _ in 0..LANES {
        for group in lanes.next().unwrap_or_default().chunks(PER_READ) {
            let (mut word, mut used) = (0, 0);
            for &symbol in group {
                let (code, length) = codes[usize::from(symbol)];
                word |= u64::from(code) << used;
                used += length;
            }
            bits.put_wide(word, used);
        }
        out.put_block(&std::mem::replace(&mut bits, writer()).finish());
    }
}

/// Reads a list of at most `most` symbols.
pub(crate) fn decode(input: &mut ByteReader, most: usize) -> Result<Vec<u8>, Malformed> {
    // No code is shorter than a bit.
    let count = input.count(most.min(input.rest().len().saturating_mul(8)))?;
    if count == 0 {
        return Ok(Vec::new());
    }
    let mut lanes = [input.block()?, input.block()?, input.block()?, input.block()?].map(BitReader::new);
    let lengths = read_lengths(&mut lanes[0])?;
    let mut table = [0u16; 1 << MAX_LENGTH];
    let mut filled = 1;
    for_each_code(&lengths, |symbol, code, length| {
        // Codes come shortest first, so the entries of a small table are right for a larger one.
        while filled < 1 << length {
            table.copy_within(..filled, filled);
            filled *= 2;
        }
        table[code as usize] = u16::from(symbol) << 8 | length as u16;
    });
    if let [_] = lengths[..] {
        table[1] = table[0];
    }
    let mut symbols = vec![0; count];
    crate::cpu::vectorized(
        #[inline(always)]
        || decode_lanes(&mut lanes, &table, filled - 1, &mut symbols),
    );
    lanes.into_iter().try_for_each(BitReader::finish)?;
    Ok(symbols)
}

#[inline(always)]
fn decode_lanes(lanes: &mut [BitReader; LANES], table: &[u16; 1 << MAX_LENGTH], mask: usize, out: &mut [u8]) {
    let mask = mask & ((1 << MAX_LENGTH) - 1);
    let read = |lane: &mut BitReader, symbols: &mut [u8]| {
        let (mut word, mut used) = (lane.peek(), 0u32);
        for symbol in symbols {
            let entry = table[word as usize & mask];
            *symbol = (entry >> 8) as u8;
            word = word.wrapping_shr(entry.into());
            used += u32::from(entry);
        }
        lane.skip(used & 0xFF);
    };
    let mut parts = out.chunks_mut(out.len().div_ceil(LANES));
    let mut parts: [&mut [u8]; LANES] = std::array::from_fn(|_| parts.next().unwrap_or_default());
    let together = parts[LANES - 1].len() / PER_READ * PER_READ;
    for at in (0..together).step_by(PER_READ) {
        for (lane, part) in lanes.iter_mut().zip(&mut parts) {
            read(lane, &mut part[at..at + PER_READ]);
        }
    }
    for (lane, part) in lanes.iter_mut().zip(parts) {
        part[together..].chunks_mut(PER_READ).for_each(|symbols| read(lane, symbols));
    }
}

fn histogram(symbols: &[u8]) -> [u64; 256] {
    // Separate counters keep a run of one symbol from waiting on its own last increment.
    let mut counts = [[0u32; 256]; 4];
    let (groups, rest) = symbols.as_chunks::<4>();
    for group in groups {
        group.iter().zip(&mut counts).for_each(|(&symbol, counts)| counts[usize::from(symbol)] += 1);
    }
    rest.iter().for_each(|&symbol| counts[0][usize::from(symbol)] += 1);
    std::array::from_fn(|symbol| counts.iter().map(|counts| u64::from(counts[symbol])).sum())
}

/// Huffman's lengths in the order of the symbols. Rare symbols count as more and more common until
/// no code is too long.
fn code_lengths(counts: &[u64; 256]) -> Vec<Length> {
    let mut leaves: Vec<(u64, u8)> = counts.iter().copied().zip(0..=255).filter(|leaf| leaf.0 > 0).collect();
    leaves.sort_unstable();
    let mut least = counts.iter().sum::<u64>() >> (MAX_LENGTH + 1);
    loop {
        let depths = leaf_depths(leaves.iter().map(|leaf| leaf.0.max(least)).collect());
        if depths.iter().all(|&depth| depth <= MAX_LENGTH) {
            let mut lengths: Vec<Length> =
                leaves.iter().zip(depths).map(|(l, depth)| (l.1, depth.max(1))).collect();
            lengths.sort_unstable();
            return lengths;
        }
        least += least / 2 + 1;
    }
}

/// The depths in a Huffman tree of leaves with these rising weights.
fn leaf_depths(mut weights: Vec<u64>) -> Vec<u32> {
    let leaves = weights.len();
    let mut parents = vec![0; 2 * leaves - 1];
    let (mut leaf, mut inner) = (0, leaves);
    for node in leaves..parents.len() {
        let mut weight = 0;
        for _ in 0..2 {
            let take_leaf = leaf < leaves && (inner == node || weights[leaf] <= weights[inner]);
            let child = if take_leaf { &mut leaf } else { &mut inner };
            weight += weights[*child];
            parents[*child] = node;
            *child += 1;
        }
        weights.push(weight);
    }
    let mut depths = vec![0; parents.len()];
    (0..parents.len() - 1).rev().for_each(|node| depths[node] = depths[parents[node]] + 1);
    depths.truncate(leaves);
    depths
}

/// Gives each symbol, its canonical code with the first bit lowest, and its length; shortest first.
fn for_each_code(lengths: &[Length], mut visit: impl FnMut(u8, u32, u32)) {
    let mut places = [0; MAX_LENGTH as usize + 2];
    lengths.iter().for_each(|&(_, length)| places[length as usize + 1] += 1);
    (1..places.len()).for_each(|length| places[length] += places[length - 1]);
    let mut sorted = [(0, 0); 256];
    for &(symbol, length) in lengths {
        sorted[places[length as usize]] = (symbol, length);
        places[length as usize] += 1;
    }
    let mut code = 0u32;
    for &(symbol, length) in &sorted[..lengths.len()] {
        visit(symbol, code.reverse_bits(), length);
        code = code.wrapping_add(1 << (32 - length));
    }
}

fn write_lengths(lengths: &[Length], bits: &mut BitWriter) {
    bits.put(lengths.len() as u32 - 1, 8);
    let (mut next_symbol, mut last_length) = (0, 0);
    for &(symbol, length) in lengths {
        bits.put_gamma(u32::from(symbol) - next_symbol);
        bits.put_gamma(zigzag(length as i32 - last_length));
        (next_symbol, last_length) = (u32::from(symbol) + 1, length as i32);
    }
}

fn read_lengths(bits: &mut BitReader) -> Result<Vec<Length>, Malformed> {
    let count = bits.get(8) as usize + 1;
    let mut lengths = Vec::with_capacity(count);
    let (mut next_symbol, mut length, mut space) = (0, 0u32, 0);
    for _ in 0..count {
        let symbol = bits.gamma()?.saturating_add(next_symbol);
        length = length.wrapping_add_signed(unzigzag(bits.gamma()?));
        require(symbol < 256 && (1..=MAX_LENGTH).contains(&length), "a Huffman code is out of range")?;
        lengths.push((symbol as u8, length));
        space += 1 << (MAX_LENGTH - length);
        next_symbol = symbol + 1;
    }
    require(space == 1 << MAX_LENGTH || (count, length) == (1, 1), "a Huffman code is not complete")?;
    Ok(lengths)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::shapes::Random;

    fn round_trip(symbols: &[u8]) -> usize {
        let mut bytes = Vec::new();
        encode(symbols, &mut bytes);
        let mut input = ByteReader::new(&bytes);
        assert_eq!(decode(&mut input, symbols.len()).unwrap(), symbols);
        assert_eq!(input.finish(), Ok(()));
        bytes.len()
    }

    #[test]
    fn lists_of_any_length_and_alphabet_come_back() {
        let mut random = Random::new(2);
        for count in 0..300 {
            let alphabet = 1 + random.below(256);
            round_trip(&(0..count).map(|_| random.below(alphabet) as u8).collect::<Vec<_>>());
            round_trip(&vec![7; count]);
        }
    }

    #[test]
    fn a_skewed_list_stays_near_its_entropy_of_two_bits() {
        let mut random = Random::new(3);
        let symbols: Vec<u8> = (0..100_000).map(|_| random.next().trailing_zeros() as u8).collect();
        assert!(round_trip(&symbols) < 25_300);
    }
}
