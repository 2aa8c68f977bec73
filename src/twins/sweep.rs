//! Codes the twins of all vertices in the order of the conquest.
//!
//! The twin of a gate's tip is most likely the tip of the gate's twin, so that takes a small part of a bit.
//! A pair is coded once: at its later vertex, or at the earlier one if it is met there on the way.

use super::rings::{RING, Rings};
use super::{Link, Move};
use crate::entropy::tans::Tans;
use crate::entropy::{unzigzag, zigzag};
use crate::error::Malformed;
use crate::mesh::NONE;
use crate::walk::Stencil;

/// The symbols: no twin, then the six [`Gate::guess`]es, the neighbours of the twins of the gate's end and of
/// its start, and any earlier vertex.
const NO_TWIN: usize = 0;
const NEAR_END: usize = 7;
const NEAR_START: usize = NEAR_END + 2 * RING;
const SEED: usize = NEAR_START + 2 * RING;

/// The contexts of the numbers of a seed come after those of the symbols.
pub(super) const SEED_MOVE: usize = 4 + 36;
const SEED_SOURCE: usize = SEED_MOVE + 1;
pub(super) const CONTEXTS: usize = SEED_SOURCE + 2;

/// What is known of the twins around a vertex.
struct Gate<'a> {
    rings: &'a Rings,
    moves: &'a [Move],
    links: &'a [Link],
    near: &'a [u32; 7],
}

impl Gate<'_> {
    #[inline(always)]
    fn link(&self, place: usize) -> Link {
        self.links[self.near[place] as usize]
    }

    /// The tip on the edge from `from` to `to`, under the move of `like`.
    #[inline(always)]
    fn across(&self, from: u32, to: u32, like: Link) -> Link {
        let reversed = self.moves.get(like.by as usize).is_some_and(|by| by.reversed);
        Link { twin: self.rings.across(from, to, reversed), ..like }
    }

    /// The twin that a symbol before [`SEED`] stands for. Quads are often split along different diagonals on
    /// the two sides, which the second to fourth guess allow for.
    ///
    /// ```text
    ///     1   v      2  u --- v     3  v --- u     4   v          as the twins are joined:
    ///        / \        |  \  |        |  /  |       / | \        the gate is s-e,
    ///       s - e       s --- e        s --- e      s  |  e       and b is behind it
    ///                                                \ | /
    ///                                                  b
    /// ```
    #[inline(always)]
    fn guess(&self, symbol: usize) -> Link {
        let (start, end) = (self.link(0), self.link(1));
        let tip = || self.across(start.twin, end.twin, end);
        match symbol {
            1 => tip(),
            2 => self.across(tip().twin, end.twin, end),
            3 => self.across(start.twin, tip().twin, end),
            4 => self.across(start.twin, self.link(2).twin, start),
            5 => self.across(end.twin, self.link(4).twin, end),
            6 => self.across(self.link(3).twin, start.twin, start),
            ..NEAR_START => {
                Link { twin: self.rings.neighbour(end.twin, symbol.wrapping_sub(NEAR_END)), ..end }
            }
            _ => Link { twin: self.rings.neighbour(start.twin, symbol - NEAR_START), ..start },
        }
    }

    /// What speaks against `twin` for `vertex`: 3 if there is none, 2 if it is the twin of a neighbour, and 1
    /// if it is not earlier and is not free.
    #[inline(always)]
    fn doubt(&self, vertex: usize, twin: u32) -> usize {
        if twin == NONE {
            3
        } else if twin == self.link(3).twin || twin == self.link(4).twin {
            2
        } else {
            let twin = twin as usize;
            usize::from(twin == vertex || twin > vertex && self.links.get(twin) != Some(&Link::NONE))
        }
    }

    /// The encoder's symbol for `vertex`. `wanted` links each later vertex of a pair to the earlier one.
    #[inline(always)]
    fn choose(&self, vertex: u32, wanted: &[Link]) -> usize {
        if self.link(0).twin == NONE && self.link(1).twin == NONE {
            return if wanted[vertex as usize].twin == NONE { NO_TWIN } else { SEED };
        }
        if wanted[vertex as usize].twin != NONE {
            return (1..SEED).find(|&symbol| self.guess(symbol) == wanted[vertex as usize]).unwrap_or(SEED);
        }
        let leads_back = |&symbol: &usize| {
            let Link { twin, by } = self.guess(symbol);
            let back = wanted.get(twin as usize).zip(self.moves.get(by as usize));
            back.is_some_and(|(&back, by)| back == Link { twin: vertex, by: by.inverse })
        };
        (1..SEED).find(leads_back).unwrap_or(NO_TWIN)
    }
}

/// Links that the gate does not lead to.
struct Seeds {
    /// The twin at the last seed of each move that has had one, and the highest such move.
    last_twins: Vec<u32>,
    newest: u32,
}

impl Seeds {
    #[inline(always)]
    fn code(&mut self, coder: &mut impl Tans, vertex: u32, link: Link) -> Result<Link, Malformed> {
        let mut code = |context: usize, from: u32, to: u32| {
            from.wrapping_add_signed(unzigzag(coder.number(context, zigzag(to.wrapping_sub(from) as i32))))
        };
        let by = code(SEED_MOVE, self.newest, link.by);
        self.newest = self.newest.max(by);
        let last = self.last_twins.get_mut(by as usize).ok_or(Malformed("a twin names no move"))?;
        let is_first = *last == NONE;
        *last = code(SEED_SOURCE + usize::from(!is_first), if is_first { vertex } else { *last }, link.twin);
        Ok(Link { twin: *last, by })
    }
}

/// Codes `wanted`, which the decoder leaves empty. In the result, a vertex may also link to a later one.
#[inline(always)]
pub(super) fn code<T: Tans>(
    coder: &mut T,
    (rings, stencils): (&Rings, &[Stencil]),
    moves: &[Move],
    wanted: &[Link],
) -> Result<Vec<Link>, Malformed> {
    let mut all_links = vec![Link::NONE; stencils.len()];
    let (links, kinds) = (&mut all_links[..stencils.len()], &mut vec![0u8; stencils.len()][..stencils.len()]);
    let mut seeds = Seeds { last_twins: vec![NONE; moves.len()], newest: 0 };
    for (vertex, stencil) in stencils.iter().enumerate() {
        if links[vertex].twin != NONE {
            continue;
        }
        let gate = Gate { rings, moves, links, near: &stencil.near };
        let (start, end, mut link) = (gate.link(0), gate.link(1), Link::NONE);
        let agree = start.by == end.by && end.twin != NONE;
        let context = if agree {
            link = gate.guess(1);
            let kind = |end: usize| usize::from(kinds[stencil.near[end] as usize]);
            4 + 9 * gate.doubt(vertex, link.twin) + 3 * kind(0) + kind(1)
        } else {
            usize::from(start.twin != NONE) + 2 * usize::from(end.twin != NONE)
        };
        let symbol = if T::DECODES { 0 } else { gate.choose(vertex as u32, wanted) };
        let symbol = coder.symbol(0, context, symbol);
        match symbol {
            NO_TWIN => continue,
            1 if agree => {}
            1..SEED => link = gate.guess(symbol),
            _ => link = seeds.code(coder, vertex as u32, wanted.get(vertex).copied().unwrap_or(link))?,
        }
        let (twin, by) = (link.twin as usize, moves.get(link.by as usize));
        let by = by.filter(|_| twin < links.len()).ok_or(Malformed("a twin is not a vertex"))?;
        (links[vertex], kinds[vertex]) = (link, [0, 0, 1, 2][symbol.min(3)]);
        if links[twin].twin == NONE {
            (links[twin], kinds[twin]) = (Link { twin: vertex as u32, by: by.inverse }, kinds[vertex]);
        }
    }
    Ok(all_links)
}
