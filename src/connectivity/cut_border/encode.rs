//! Walks a corner table and writes the operations.
//!
//! Here an entry's `edge` is the corner that faces the edge from the coded side.

use super::border::{CutBorder, Entry};
use super::*;
use crate::connectivity::{Counts, Encoded, Order};
use crate::entropy::bits::BitWriter;
use crate::entropy::huffman;
use crate::mesh::NONE;
use crate::topology::{CornerTable, next, prev};
use crate::walk::{Parents, no_gate};

/// Codes the table, and says how large the cut-border became.
pub(crate) fn encode(table: &CornerTable) -> (Encoded, BorderSize) {
    let mut encoder = Encoder {
        table,
        border: CutBorder::new(BorderSize { vertices: 6 * table.vertex_count.isqrt(), parts: 16 }),
        largest: BorderSize { vertices: 3, parts: 1 },
        numbers: vec![NONE; table.vertex_count],
        coded: vec![false; table.triangle_count()],
        symbols: Vec::with_capacity(table.vertex_count + 16),
        indices: BitWriter::default(),
        out: Encoded {
            bytes: Vec::new(),
            order: Order { corners: vec![0; table.triangle_count()], vertices: vec![0; table.vertex_count] },
            parents: bytemuck::zeroed_vec(table.vertex_count),
        },
        done: Counts { vertices: 0, triangles: 0 },
        run: 0,
    };
    let mut seed = 0;
    while encoder.done.triangles < table.triangle_count() {
        while encoder.coded[seed] {
            seed += 1;
        }
        encoder.start(3 * seed as u32);
        while encoder.border.len() > 0 {
            encoder.common_symbols();
            encoder.symbol();
        }
    }
    huffman::encode(&encoder.symbols, &mut encoder.out.bytes);
    encoder.out.bytes.extend(encoder.indices.finish());
    (encoder.out, encoder.largest)
}

struct Encoder<'a> {
    table: &'a CornerTable,
    border: CutBorder,
    largest: BorderSize,
    /// The decoder's number for each vertex that it has met.
    numbers: Vec<u32>,
    coded: Vec<bool>,
    symbols: Vec<u8>,
    indices: BitWriter,
    out: Encoded,
    done: Counts,
    /// The new vertices that the next symbol has already.
    run: u8,
}

impl Encoder<'_> {
    #[inline(always)]
    fn add_triangle(&mut self, corner: u32) {
        self.coded[corner as usize / 3] = true;
        self.out.order.corners[self.done.triangles] = corner;
        self.done.triangles += 1;
    }

    #[inline(always)]
    fn add_vertex(&mut self, vertex: u32, parents: Parents) -> u32 {
        let number = self.done.vertices;
        self.numbers[vertex as usize] = number as u32;
        (self.out.order.vertices[number], self.out.parents[number]) = (vertex, parents);
        self.done.vertices += 1;
        number as u32
    }

    fn start(&mut self, first: u32) {
        self.add_triangle(first);
        let triangle = [first, first + 1, first + 2].map(|corner| {
            let vertex = self.add_vertex(self.table.vertex(corner), no_gate(self.done.vertices as u32));
            Entry { vertex, edge: prev(corner) }
        });
        self.border.start(triangle);
    }

    /// The tuned twin of [`Encoder::symbol`] for runs that end by connecting forward, with all its state in
    /// registers. It stops before any other operation, and leaves the run so far in `self.run`.
    #[inline(never)]
    fn common_symbols(&mut self) {
        let (vertices, opposites) = (&self.table.vertices[..], &self.table.opposites[..]);
        let (entries, numbers, coded) =
            (&mut self.border.entries[..], &mut self.numbers[..], &mut self.coded[..]);
        let (corners, order) = (&mut self.out.order.corners[..], &mut self.out.order.vertices[..]);
        let (parents, symbols) = (&mut self.out.parents[..], &mut self.symbols);
        let (mut front, mut back, mut done, mut run, mut longest) =
            (self.border.front, self.border.end - 1, self.done, 0, 0);
        let (Entry { vertex: mut a, edge: mut behind }, mut b) = (entries[back], entries[front]);
        let mut third = numbers[vertices[behind as usize] as usize];
        loop {
            let tip = opposites[behind as usize];
            let Some(&vertex) = vertices.get(tip as usize) else { break };
            let (after, before) = (next(tip), prev(tip));
            if numbers[vertex as usize] == NONE {
                if run == MAX_RUN || back + 1 >= entries.len() {
                    break;
                }
                (order[done.vertices], parents[done.vertices]) = (vertex, [a, b.vertex, third]);
                entries[back] = Entry { vertex: a, edge: after };
                (a, third, behind) = (done.vertices as u32, a, before);
                numbers[vertex as usize] = a;
                (back, done.vertices, run) = (back + 1, done.vertices + 1, run + 1);
            } else {
                if opposites[before as usize] != b.edge || b.edge == NONE || back - front < 3 {
                    break;
                }
                symbols.push(run << OPERATION_BITS | CONNECT_FORWARD);
                longest = longest.max(back + 1 - front);
                (front, third, behind, run) = (front + 1, b.vertex, after, 0);
                b = entries[front];
            }
            (corners[done.triangles], coded[tip as usize / 3]) = (tip, true);
            done.triangles += 1;
        }
        entries[back] = Entry { vertex: a, edge: behind };
        (self.border.front, self.border.end, self.done, self.run) = (front, back + 1, done, run);
        self.largest.vertices = self.largest.vertices.max(self.border.waiting_entries + longest);
    }

    /// Codes the rest of a run of new vertices and the operation after it.
    #[inline(always)]
    fn symbol(&mut self) {
        self.border.make_room(0);
        let table = self.table;
        let b = self.border.entries[self.border.front].vertex;
        let Entry { vertex: mut a, edge: mut behind } = self.border.entries[self.border.end - 1];
        let mut run = self.run;
        let operation = loop {
            let tip = table.opposite(behind);
            if tip == NONE || self.numbers[table.vertex(tip) as usize] != NONE {
                self.largest.vertices = self.largest.vertices.max(self.border.size());
                break self.operation(tip);
            }
            if run == MAX_RUN {
                break NO_OPERATION;
            }
            let parents = [a, b, self.numbers[table.vertex(behind) as usize]];
            self.add_triangle(tip);
            (a, behind) = (self.add_vertex(table.vertex(tip), parents), prev(tip));
            self.border.new_vertex(a, [next(tip), behind]);
            run += 1;
        };
        self.symbols.push(run << OPERATION_BITS | operation);
    }

    /// Codes what lies beyond the gate: the triangle whose old vertex is at `tip`, or none.
    #[inline(always)]
    fn operation(&mut self, tip: u32) -> u8 {
        if tip == NONE {
            self.border.border();
            return BORDER;
        }
        self.add_triangle(tip);
        let touches = |corner, entry: usize| {
            let across = self.table.opposite(corner);
            across != NONE && across == self.border.entries[entry].edge
        };
        if touches(prev(tip), self.border.front) {
            self.border.connect_forward(next(tip));
            CONNECT_FORWARD
        } else if touches(next(tip), self.border.end - 2) {
            self.border.connect_backward(prev(tip));
            CONNECT_BACKWARD
        } else {
            let operation = self.split_or_union(tip);
            self.largest.vertices = self.largest.vertices.max(self.border.size());
            self.largest.parts = self.largest.parts.max(self.border.waiting.len() + 1);
            operation
        }
    }

    #[inline(never)]
    fn split_or_union(&mut self, tip: u32) -> u8 {
        let edges = [next(tip), prev(tip)];
        let (edge, offset) = self.nearest_coded_edge(tip);
        let find = |part: &[Entry]| find_from_both_ends(part, edge).map(|at| (at + offset) % part.len());
        if let Some(forward) = find(self.border.part()) {
            let backward = self.border.len() - 1 - forward;
            self.indices.put_gamma(forward.min(backward) as u32 - 1);
            return if forward <= backward {
                self.border.split_forward(forward, edges);
                SPLIT_FORWARD
            } else {
                self.border.split_backward(backward, edges);
                SPLIT_BACKWARD
            };
        }
        let waiting = &self.border.waiting;
        let (part, index) = (0..waiting.len())
            .rev()
            .find_map(|part| Some((part, find(&self.border.entries[waiting[part].clone()])?)))
            .expect("every edge between a coded triangle and another is on the cut-border");
        self.indices.put_gamma((waiting.len() - 1 - part) as u32);
        self.indices.put_gamma(index as u32);
        self.border.union(part, index, edges);
        UNION
    }

    /// A vertex can be on the cut-border several times, once for each gap among its coded triangles.
    /// This finds an edge of the gap that `tip` lies in, and says whether the vertex is its start (0) or
    /// its end (1). Turning both ways at once bounds the total work around a vertex of huge valence.
    fn nearest_coded_edge(&self, tip: u32) -> (u32, usize) {
        let mut corners = [tip; 2];
        loop {
            for (side, turn) in [next, prev].into_iter().enumerate() {
                if corners[side] != NONE {
                    let across = self.table.opposite(turn(corners[side]));
                    if across != NONE && self.coded[across as usize / 3] {
                        return (across, side);
                    }
                    corners[side] = if across == NONE { NONE } else { turn(across) };
                }
            }
        }
    }
}

/// The place of `edge` in `part`, in time that grows with its distance from the nearer end.
fn find_from_both_ends(part: &[Entry], edge: u32) -> Option<usize> {
    const BLOCK: usize = 32;
    let holds = |block: &[Entry]| block.iter().fold(false, |found, entry| found | (entry.edge == edge));
    let (mut low, mut high) = (0, part.len());
    while high - low > 2 * BLOCK {
        if holds(&part[low..low + BLOCK]) {
            break;
        }
        if holds(&part[high - BLOCK..high]) {
            low = high - BLOCK;
            break;
        }
        (low, high) = (low + BLOCK, high - BLOCK);
    }
    (low..high).find(|&at| part[at].edge == edge)
}
