//! Replays the operations.
//!
//! Here an entry's `edge` is the vertex behind the edge, which the parallelogram rule needs.

use super::border::{CutBorder, DEAD, Entry, HEADROOM};
use super::*;
use crate::connectivity::{Counts, Decoded, Symbols};
use crate::entropy::bits::BitReader;
use crate::entropy::bytes::ByteReader;
use crate::entropy::huffman;
use crate::error::{Malformed, require};
use crate::walk::{Parents, no_gate};

const WRONG_COUNTS: &str = "the operations do not give the announced vertices and triangles";

/// Decodes a stream whose cut-border stays within `size`.
pub(crate) fn decode(bytes: &[u8], counts: Counts, size: BorderSize) -> Result<Decoded, Malformed> {
    let (symbols, indices) = read_symbols(bytes, counts)?;
    let most = symbols.len() * (usize::from(MAX_RUN) + 4);
    require(counts.triangles <= most && counts.vertices <= most, WRONG_COUNTS)?;
    // Each triangle adds at most three entries, so a larger size belongs to another chunk.
    let size = BorderSize {
        vertices: size.vertices.min(3 * counts.triangles),
        parts: size.parts.min(counts.triangles),
    };
    let mut decoder = Decoder {
        border: CutBorder::new(size),
        size,
        indices,
        triangles: bytemuck::zeroed_vec(counts.triangles + HEADROOM),
        parents: bytemuck::zeroed_vec(counts.vertices + HEADROOM),
        done: Counts { vertices: 0, triangles: 0 },
    };
    let mut rest = &symbols[..];
    while !rest.is_empty() {
        decoder.symbol(rest[0])?;
        rest = &rest[1..];
        rest = &rest[decoder.common_symbols(rest)..];
        require(
            decoder.done.vertices <= counts.vertices && decoder.done.triangles <= counts.triangles,
            WRONG_COUNTS,
        )?;
    }
    require(decoder.done == counts && decoder.border.len() == 0, WRONG_COUNTS)?;
    decoder.indices.finish()?;
    decoder.triangles.truncate(counts.triangles);
    decoder.parents.truncate(counts.vertices);
    Ok(Decoded { triangles: decoder.triangles, parents: decoder.parents })
}

/// Counts the operations of a stream.
pub(crate) fn symbols(bytes: &[u8], counts: Counts) -> Result<Symbols, Malformed> {
    let mut totals = [0; 1 << OPERATION_BITS];
    let mut new_vertices = 0;
    for symbol in read_symbols(bytes, counts)?.0 {
        totals[usize::from(symbol) % totals.len()] += 1;
        new_vertices += u64::from(symbol >> OPERATION_BITS);
    }
    let total = |operation: u8| totals[usize::from(operation)];
    let named = [
        ("new vertex", new_vertices),
        ("connect forward", total(CONNECT_FORWARD)),
        ("connect backward", total(CONNECT_BACKWARD)),
        ("border", total(BORDER)),
        ("split", total(SPLIT_FORWARD) + total(SPLIT_BACKWARD)),
        ("union", total(UNION)),
    ];
    Ok(named.map(|(name, count)| (name.to_owned(), count)).into())
}

fn read_symbols(bytes: &[u8], counts: Counts) -> Result<(Vec<u8>, BitReader<'_>), Malformed> {
    let mut input = ByteReader::new(bytes);
    let symbols = huffman::decode(&mut input, counts.triangles.saturating_mul(3))?;
    Ok((symbols, BitReader::new(input.rest())))
}

struct Decoder<'a> {
    border: CutBorder,
    size: BorderSize,
    indices: BitReader<'a>,
    triangles: Vec<[u32; 3]>,
    parents: Vec<Parents>,
    done: Counts,
}

impl Decoder<'_> {
    fn add_triangle(&mut self, triangle: [u32; 3]) {
        self.triangles[self.done.triangles] = triangle;
        self.done.triangles += 1;
    }

    fn add_vertex(&mut self, parents: Parents) -> u32 {
        self.parents[self.done.vertices] = parents;
        self.done.vertices += 1;
        self.done.vertices as u32 - 1
    }

    /// Replays any symbol.
    fn symbol(&mut self, symbol: u8) -> Result<(), Malformed> {
        let (run, operation) = (symbol >> OPERATION_BITS, symbol % (1 << OPERATION_BITS));
        require(run <= MAX_RUN, "a run of new vertices is too long")?;
        if self.border.len() == 0 {
            let [a, b, c] = [(); 3].map(|()| self.add_vertex(no_gate(self.done.vertices as u32)));
            self.add_triangle([a, b, c]);
            self.border.start([(a, c), (b, a), (c, b)].map(|(vertex, edge)| Entry { vertex, edge }));
        }
        self.check_size(run.into())?;
        self.border.make_room(0);
        let b = self.border.entries[self.border.front].vertex;
        for _ in 0..run {
            let Entry { vertex: a, edge: behind } = self.border.entries[self.border.end - 1];
            let x = self.add_vertex([a, b, behind]);
            self.add_triangle([x, b, a]);
            self.border.new_vertex(x, [b, a]);
        }
        let part = self.border.part();
        let (last, a) = (part.len() - 1, part[part.len() - 1].vertex);
        let x = match operation {
            CONNECT_FORWARD => {
                require(last >= 2 && part[0].edge != DEAD, "there is no edge to connect forward along")?;
                let x = part[1].vertex;
                self.border.connect_forward(b);
                x
            }
            CONNECT_BACKWARD => {
                require(
                    last >= 2 && part[last - 1].edge != DEAD,
                    "there is no edge to connect backward along",
                )?;
                let x = part[last - 1].vertex;
                self.border.connect_backward(a);
                x
            }
            BORDER => {
                self.border.border();
                return Ok(());
            }
            SPLIT_FORWARD | SPLIT_BACKWARD => self.split(operation == SPLIT_FORWARD, [b, a])?,
            UNION => self.union([b, a])?,
            NO_OPERATION if run == MAX_RUN => return Ok(()),
            _ => return Err(Malformed("an operation is unknown")),
        };
        self.add_triangle([x, b, a]);
        Ok(())
    }

    fn check_size(&self, added: usize) -> Result<(), Malformed> {
        require(
            self.border.size() + added <= self.size.vertices,
            "the cut-border is larger than the header says",
        )
    }

    fn split(&mut self, forward: bool, edges: [u32; 2]) -> Result<u32, Malformed> {
        let (steps, part) = (self.indices.gamma()? as usize + 1, self.border.part());
        require(steps <= (part.len() - 1) / 2, "a split reaches more than half way around its part")?;
        require(
            self.border.waiting.len() + 2 <= self.size.parts,
            "there are more parts than the header says",
        )?;
        self.check_size(1)?;
        let x = part[if forward { steps } else { part.len() - 1 - steps }].vertex;
        if forward {
            self.border.split_forward(steps, edges);
        } else {
            self.border.split_backward(steps, edges);
        }
        Ok(x)
    }

    fn union(&mut self, edges: [u32; 2]) -> Result<u32, Malformed> {
        let (depth, index) = (self.indices.gamma()? as usize, self.indices.gamma()? as usize);
        let part =
            self.border.waiting.len().checked_sub(depth + 1).ok_or(Malformed("a union names no part"))?;
        let entries = &self.border.entries[self.border.waiting[part].clone()];
        let x = entries.get(index).ok_or(Malformed("a union names no vertex"))?.vertex;
        self.check_size(1)?;
        self.border.union(part, index, edges);
        Ok(x)
    }

    /// The tuned twin of [`Decoder::symbol`] for short runs that end by connecting forward, which are nine
    /// symbols in ten. It writes the longest such run and keeps what it needs of it, so that no branch
    /// depends on the length. Returns how many symbols it took.
    #[inline(never)]
    fn common_symbols(&mut self, symbols: &[u8]) -> usize {
        const RUN: usize = 3;
        let border = &mut self.border;
        if border.len() == 0 {
            return 0;
        }
        let (entries, triangles, parents) =
            (&mut border.entries[..], &mut self.triangles[..], &mut self.parents[..]);
        let longest = self.size.vertices - border.waiting_entries;
        let (mut front, mut back, mut done) = (border.front, border.end - 1, self.done);
        let Entry { vertex: mut a, edge: mut behind } = entries[back];
        let mut taken = 0;
        for &symbol in symbols {
            let run = usize::from(symbol.rotate_right(OPERATION_BITS.into()));
            if run > RUN || back - front < 3 || back - front + run >= longest {
                break;
            }
            let Some(&[Entry { vertex: b, edge }, Entry { vertex: c, .. }]) = entries.get(front..front + 2)
            else {
                break;
            };
            let (Some(new_entries), Some(new_triangles), Some(new_parents), false) = (
                entries.get_mut(back..back + RUN),
                triangles.get_mut(done.triangles..done.triangles + RUN + 1),
                parents.get_mut(done.vertices..done.vertices + RUN),
                edge == DEAD,
            ) else {
                break;
            };
            let first = done.vertices as u32;
            let (mut start, mut opposite) = (a, behind);
            for k in 0..RUN {
                let x = first + k as u32;
                new_entries[k] = Entry { vertex: start, edge: b };
                new_triangles[k] = [x, b, start];
                new_parents[k] = [start, b, opposite];
                (start, opposite) = (x, start);
            }
            a = std::hint::select_unpredictable(run == 0, a, (first + run as u32).wrapping_sub(1));
            new_triangles[run] = [c, b, a];
            behind = b;
            (front, back) = (front + 1, back + run);
            done = Counts { vertices: done.vertices + run, triangles: done.triangles + run + 1 };
            taken += 1;
        }
        // The loop stops before `back` can pass the end of the buffer, but it may stand just at it.
        (border.front, border.end, self.done) = (front, back, done);
        border.make_room(0);
        border.entries[border.end] = Entry { vertex: a, edge: behind };
        border.end += 1;
        taken
    }
}
