//! The known vertices around a new one, found from the connectivity alone.
//!
//! ```text
//!   beyond                 v                 beyond
//!        \                / \                /
//!         border - - - - a---b - - - - border
//!        /             / |\ /| \             \
//!   behind        outer  | c |  outer         behind
//!                      \ |/ \| /
//!                      wing wing
//!                        |   |
//!                       far far
//! ```
//!
//! A `border` vertex is the first known one around an end of the gate, turning away from `v`.

use crate::mesh::NONE;
use crate::positions::Point;
use crate::topology::{CornerTable, next, prev};

pub(super) const LANES: usize = 16;
// The lanes. From `WING` on, each but `STRAY` comes twice: on the side of `a`, then on that of `b`.
pub(super) const A: usize = 0;
pub(super) const B: usize = 1;
pub(super) const C: usize = 2;
pub(super) const WING: usize = 3;
pub(super) const BORDER: usize = 5;
pub(super) const OUTER: usize = 8;
pub(super) const BEYOND: usize = 10;
/// A known neighbour of the new vertex that no other lane has.
pub(super) const STRAY: usize = 7;
pub(super) const FAR: usize = 12;
pub(super) const BEHIND: usize = 14;

/// No walk around a vertex passes more unknown neighbours than this.
const MAX_GAP: u32 = 8;
/// The input for each gap.
const GAPS: [i32; MAX_GAP as usize + 1] = [0, 512, 0, -256, -384, -448, -480, -500, -512];
/// The input for each fan: the mean angle of its triangles, with 60 degrees as 0.
const ANGLES: [i16; 256] = {
    let mut angles = [0; 256];
    let mut fan = 2;
    while fan < 256 {
        angles[fan] = (if fan % 2 == 1 { 3 * 768 } else { 6 * 768 }) / (fan as i16 / 2) - 768;
        fan += 1;
    }
    angles
};

#[derive(Clone, Copy, Default)]
pub(super) struct Side {
    /// The triangles from the new vertex to the border vertex, around the gate's end; 0 if there is none.
    pub gap: u32,
    /// The same from the gate's end to the vertex beyond, around the border vertex.
    far_gap: u32,
    /// The neighbour that the gate's end and the new vertex share, known or not, or `NONE`.
    flank: u32,
}

pub(super) struct WideStencil {
    /// For each lane its vertex, then three more that predict it at `second + third - fourth`. An absent
    /// lane has `a` four times.
    pub hinges: [[u32; 4]; LANES],
    /// A bit for each lane.
    present: u32,
    pub sides: [Side; 2],
    /// Tells apart the gaps and the new vertex's valence.
    pub context: usize,
}

impl WideStencil {
    pub const CONTEXTS: usize = 27;

    #[inline(always)]
    pub fn vertex(&self, lane: usize) -> u32 {
        self.hinges[lane][0]
    }

    /// Known neighbours of the new vertex, with `a` in the place of those that it lacks.
    #[inline(always)]
    pub fn neighbours(&self) -> [u32; 5] {
        let flank = |side: usize| self.vertex(if self.sides[side].gap == 1 { BORDER + side } else { A });
        [self.vertex(A), self.vertex(B), flank(0), flank(1), self.vertex(STRAY)]
    }

    #[inline(always)]
    pub fn has(&self, lane: usize) -> bool {
        self.present >> lane & 1 == 1
    }
}

/// The connectivity, with vertices in the order of their coding.
pub(super) struct Connectivity<'a> {
    table: &'a CornerTable,
    /// For each vertex, its first corner that faces two earlier vertices, or `NONE`.
    gates: Vec<u32>,
    /// For each vertex, its triangles (at most 127) times two, plus one if it is on a boundary.
    fans: Vec<u8>,
}

#[inline(always)]
fn turn(corner: u32, backwards: bool) -> u32 {
    if backwards { prev(corner) } else { next(corner) }
}

impl<'a> Connectivity<'a> {
    pub fn new(table: &'a CornerTable) -> Self {
        let (mut gates, mut fans) = (vec![NONE; table.vertex_count], vec![0u8; table.vertex_count]);
        let triangles = table.vertices.as_chunks::<3>().0.iter().zip(table.opposites.as_chunks::<3>().0);
        for (number, (vertices, opposites)) in triangles.enumerate().rev() {
            for k in 0..3 {
                let (vertex, fan) = (vertices[k], &mut fans[vertices[k] as usize]);
                *fan = (*fan + if *fan < 254 { 2 } else { 0 }) | u8::from(opposites[(k + 1) % 3] == NONE);
                if vertex > vertices[(k + 1) % 3].max(vertices[(k + 2) % 3]) {
                    gates[vertex as usize] = (3 * number + k) as u32;
                }
            }
        }
        Self { table, gates, fans }
    }

    /// The corner across the edge that `corner` faces, if its vertex comes before `vertex`.
    #[inline(always)]
    fn known_across(&self, corner: u32, vertex: u32) -> Option<u32> {
        Some(self.table.opposite(corner))
            .filter(|&across| across != NONE && self.table.vertex(across) < vertex)
    }

    /// Swings on from the edge that `corner` faces, about its end if `backwards` and else its start, to the
    /// first known vertex. Returns its corner and the number of triangles entered.
    #[inline(always)]
    fn cross_gap(&self, mut corner: u32, backwards: bool, vertex: u32) -> Option<(u32, u32)> {
        for gap in 1..=MAX_GAP {
            let across = self.table.opposite(corner);
            if across == NONE {
                break;
            }
            if self.table.vertex(across) < vertex {
                return Some((across, gap));
            }
            corner = turn(across, backwards);
        }
        None
    }

    /// Lane `STRAY` is only filled on request, and then `BEHIND` is not.
    #[inline(never)]
    pub fn stencil(&self, vertex: u32, with_stray: bool) -> WideStencil {
        let (table, gate) = (self.table, self.gates[vertex as usize]);
        let no_side = Side { flank: NONE, ..Side::default() };
        if gate == NONE {
            return WideStencil {
                hinges: [[vertex.saturating_sub(1); 4]; LANES],
                present: 0,
                sides: [no_side; 2],
                context: 0,
            };
        }
        let ends = self.gate_ends(vertex);
        let [a, b] = ends;
        let mut stencil =
            WideStencil { hinges: [[a; 4]; LANES], present: 1 << A, sides: [no_side; 2], context: 0 };
        let mut put = |lane: usize, hinge: [u32; 4]| {
            stencil.hinges[lane] = hinge;
            stencil.present |= 1 << lane;
        };
        let back = self.known_across(gate, vertex);
        let c = back.map_or(a, |back| table.vertex(back));
        put(B, [b, a, a, a]);
        if back.is_some() {
            put(C, [c, a, b, c]);
        }
        let mut sides = [no_side; 2];
        for (side, backwards) in [(0, false), (1, true)] {
            let (end, other) = (ends[side], ends[1 - side]);
            if let Some(wing) = back.and_then(|back| self.known_across(turn(back, backwards), vertex)) {
                let tip = table.vertex(wing);
                put(WING + side, [tip, end, c, other]);
                if let Some(outer) = self.known_across(turn(wing, backwards), vertex) {
                    put(OUTER + side, [table.vertex(outer), end, tip, c]);
                }
                if let Some(far) = self.known_across(turn(wing, !backwards), vertex) {
                    put(FAR + side, [table.vertex(far), c, tip, end]);
                }
            }
            let start = turn(gate, !backwards);
            let flank = table.opposite(start);
            sides[side].flank = if flank == NONE { NONE } else { table.vertex(flank) };
            let Some((corner, gap)) = self.cross_gap(start, !backwards, vertex) else { continue };
            let border = table.vertex(corner);
            sides[side].gap = gap;
            put(
                BORDER + side,
                [border, end, if gap < 3 { end } else { c }, if gap == 1 { c } else { other }],
            );
            if let Some((beyond, gap)) = self.cross_gap(turn(corner, backwards), !backwards, vertex) {
                sides[side].far_gap = gap;
                put(BEYOND + side, [table.vertex(beyond), border, border, end]);
            }
            if !with_stray
                && let Some(inner) = self.known_across(turn(corner, !backwards), vertex)
                && let Some(behind) = self.known_across(turn(inner, backwards), vertex)
            {
                put(BEHIND + side, [table.vertex(behind), border, table.vertex(inner), end]);
            }
        }
        // Goes round the new vertex from `a`, past the known neighbours there and then past the unknown.
        let mut corner = prev(gate);
        let mut has_left = false;
        for _ in 0..if with_stray { MAX_GAP } else { 0 } {
            let across = table.opposite(corner);
            if across == NONE {
                break;
            }
            let neighbour = table.vertex(across);
            if neighbour == b || neighbour == sides[1].flank {
                break;
            }
            if neighbour < vertex && has_left {
                put(STRAY, [neighbour, a, b, c]);
                break;
            }
            (has_left, corner) = (true, next(across));
        }
        let class = |side: Side| side.gap.wrapping_sub(1).min(2) as usize;
        let valence = usize::from(self.fans[vertex as usize] >> 1).clamp(5, 7) - 5;
        WideStencil { sides, context: 9 * valence + 3 * class(sides[0]) + class(sides[1]), ..stencil }
    }

    /// What the network is told of the connectivity around `vertex`.
    #[inline(always)]
    pub fn inputs(&self, vertex: u32, stencil: &WideStencil) -> [i32; 16] {
        let angle =
            |vertex: u32| self.fans.get(vertex as usize).map_or(0, |&fan| ANGLES[usize::from(fan)].into());
        let lane = |lane: usize| if stencil.has(lane) { angle(stencil.vertex(lane)) } else { 0 };
        let boundary = |vertex: u32| 256 * i32::from(self.fans[vertex as usize] & 1);
        let gap = |gap: u32| GAPS[gap as usize];
        let [left, right] = stencil.sides;
        let open = |side: Side| 256 * i32::from(side.gap == 0);
        [
            angle(vertex),
            lane(A),
            lane(B),
            lane(C),
            angle(left.flank),
            angle(right.flank),
            lane(BORDER),
            lane(BORDER + 1),
            gap(left.gap),
            gap(right.gap),
            gap(left.far_gap),
            gap(right.far_gap),
            open(left),
            open(right),
            boundary(vertex),
            boundary(stencil.vertex(A)) + boundary(stencil.vertex(B)),
        ]
    }

    pub fn vertex_count(&self) -> usize {
        self.gates.len()
    }

    /// The ends of the gate of `vertex`, or twice the vertex before it if it has none.
    #[inline(always)]
    pub fn gate_ends(&self, vertex: u32) -> [u32; 2] {
        match self.gates[vertex as usize] {
            NONE => [vertex.saturating_sub(1); 2],
            gate => [self.table.vertex(next(gate)), self.table.vertex(prev(gate))],
        }
    }

    /// Whether a coordinate of `vertex` differs from that of both ends of its gate.
    #[inline(always)]
    pub fn is_fresh(&self, vertex: u32, axis: usize, points: &[Point]) -> bool {
        let ([a, b], value) = (self.gate_ends(vertex), points[vertex as usize][axis]);
        points[a as usize][axis] != value && points[b as usize][axis] != value
    }
}
