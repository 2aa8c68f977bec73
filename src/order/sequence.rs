//! Codes a permutation as a walk: each item is the next of a base order, a neighbour of the item before,
//! or a jump away.
//!
//! Jumps are counted among the remaining items of one of two lists: the base order, or the *front*, which
//! holds items in the order in which the walk first came next to them. A scan line follows the front that
//! the line before it left behind.

use super::remaining::Remaining;
use crate::entropy::context::{ContextModel, Effort, SizedNumbers, bit_length};
use crate::entropy::range::Coder;
use crate::error::Malformed;
use crate::mesh::NONE;

/// Ways in which an item can be a neighbour of another.
const OWN_RELATIONS: usize = 8;
/// Neighbours of the item before are offered again: the close ones, the others, and those of the one before that.
const RELATIONS: usize = OWN_RELATIONS + 3;
const MOST_LEFT_OVER: usize = 16;
/// What a graph can say of an item's state.
pub(super) const STATES: usize = 4;
/// How an item was reached: as a neighbour, or in one of these three ways.
const BASE_NEXT: usize = RELATIONS;
const BASE_JUMP: usize = RELATIONS + 1;
const FRONT_JUMP: usize = RELATIONS + 2;
const WAYS: usize = RELATIONS + 3;
const DISTANCES: usize = 6;

/// What the items of a permutation are, and which lie near each other.
pub(super) trait Graph {
    /// Hears of the next item, and codes whatever goes with it.
    fn visit(&mut self, _coder: &mut impl Coder, _item: u32) {}

    /// Appends the neighbours of an item that has been visited, closest first, each with its relation.
    /// Those of the lower half of the relations join the front.
    fn neighbours(&self, item: u32, out: &mut Vec<(u32, usize)>);

    fn state(&self, _item: u32) -> usize {
        0
    }
}

/// Codes `order` at the cost of log2(n!) bits.
pub(super) fn code_shuffled<C: Coder>(coder: &mut C, graph: &mut impl Graph, order: &mut [u32]) {
    let mut rest: Vec<u32> = (0..order.len() as u32).collect();
    let mut place_of = rest.clone();
    for item in order {
        let place = coder.uniform(rest.len() as u32, if C::DECODES { 0 } else { place_of[*item as usize] });
        place_of[rest[rest.len() - 1] as usize] = place;
        *item = rest.swap_remove(place as usize);
        graph.visit(coder, *item);
    }
}

/// One of the two lists, with the place of the latest item that was taken from it.
struct BaseOrder {
    remaining: Remaining,
    cursor: u32,
    jumps: SizedNumbers<2>,
    /// The lengths in bits of the last two jumps.
    lengths: [usize; 2],
}

impl BaseOrder {
    fn new(capacity: usize, effort: Effort) -> Self {
        Self {
            remaining: Remaining::new(capacity),
            cursor: 0,
            jumps: SizedNumbers::new(effort, [17 * 2, 17 * 17]),
            lengths: [0; 2],
        }
    }

    fn jump_to(&self, item: u32) -> Option<i64> {
        let place = self.remaining.place(item);
        (place != NONE)
            .then(|| i64::from(self.remaining.rank(place)) - i64::from(self.remaining.rank(self.cursor)))
    }

    fn code_jump(&mut self, coder: &mut impl Coder, jump: Option<i64>, again: bool) -> Option<u32> {
        let contexts = [2 * self.lengths[0] + usize::from(again), 17 * self.lengths[0] + self.lengths[1]];
        let jump = self.jumps.code(coder, &contexts, (2 * self.lengths[0] as u32).max(4), jump.unwrap_or(0));
        self.lengths = [(bit_length(jump.unsigned_abs()) as usize).div_ceil(2).min(16), self.lengths[0]];
        self.remaining.select(u32::try_from(jump.checked_add(self.remaining.rank(self.cursor).into())?).ok()?)
    }

    /// Roughly where an item stands from the cursor.
    fn distance(&self, item: u32) -> usize {
        match self.remaining.place(item) {
            NONE => 0,
            place => {
                1 + [-8, 0, 2, 8]
                    .iter()
                    .filter(|&&limit| i64::from(place) - i64::from(self.cursor) >= limit)
                    .count()
            }
        }
    }
}

/// Codes `order`, a permutation of the same items as `base`.
pub(super) fn code_walk<C: Coder>(
    coder: &mut C,
    effort: Effort,
    graph: &mut impl Graph,
    base_order: &[u32],
    order: &mut [u32],
) -> Result<(), Malformed> {
    let (mut base, mut front) = (BaseOrder::new(order.len(), effort), BaseOrder::new(order.len(), effort));
    base_order.iter().for_each(|&item| base.remaining.push(item));
    let mut steps =
        ContextModel::new(effort, [WAYS * WAYS * 2, WAYS * WAYS * WAYS * WAYS, STATES * DISTANCES * 2], 3);
    let sizes = [
        RELATIONS * WAYS * STATES * DISTANCES,
        RELATIONS * WAYS * WAYS * WAYS,
        RELATIONS * DISTANCES * DISTANCES * 16,
        64 * STATES * RELATIONS,
    ];
    let mut offers = ContextModel::new(effort, sizes, 1);
    // For each item, the step at which it was last offered, or NONE once it is taken.
    let mut offered = vec![0; order.len()];
    let (mut near, mut ways, mut touches) =
        (Vec::<(u32, usize)>::new(), [BASE_NEXT; 4], vec![0u8; order.len()]);
    let mut older = Vec::new();
    // Whether each of the last 32 items was the next of the base order.
    let mut base_hits = u32::MAX;
    for (step, wanted) in (1..).zip(order) {
        let history = |length: usize| ways[..length].iter().fold(0, |all, way| all * WAYS + way);
        let next = base.remaining.first_from(base.cursor).or_else(|| base.remaining.select(0)).unwrap_or(0);
        let is_near = usize::from(near.iter().any(|&(item, _)| item == next));
        let contexts = [
            2 * history(2) + is_near,
            history(4),
            (graph.state(next) * DISTANCES + front.distance(next)) * 2 + is_near,
        ];
        // A base order that is right only by chance must not break the pattern of the neighbours.
        let mut found = None;
        if base_hits.count_ones() > 24 {
            offered[next as usize] = step;
            found = steps.code(coder, &contexts, 0, next == *wanted).then_some((next, BASE_NEXT));
        }
        let mut rank = 0;
        for (at, &(item, relation)) in near.iter().enumerate() {
            if found.is_none() && offered[item as usize] < step {
                offered[item as usize] = step;
                let (state, distance) = (graph.state(item), front.distance(item));
                let touched = usize::from(touches[item as usize]).min(3);
                let contexts = [
                    ((relation * WAYS + ways[0]) * STATES + state) * DISTANCES + distance,
                    history(3) * RELATIONS + relation,
                    (((relation * DISTANCES + distance) * DISTANCES + base.distance(item)) * 4 + touched) * 4
                        + rank.min(3),
                    ((rank.min(7) * 8 + (near.len() - at).min(7)) * STATES + state) * RELATIONS + relation,
                ];
                found = offers.code(coder, &contexts, 0, item == *wanted).then_some((item, relation));
                rank += 1;
            }
        }
        if found.is_none() && offered[next as usize] < step {
            found = steps.code(coder, &contexts, 1, next == *wanted).then_some((next, BASE_NEXT));
        }
        if found.is_none() {
            let [in_base, in_front] =
                [&base, &front].map(|list| if C::DECODES { None } else { list.jump_to(*wanted) });
            let size = |jump: Option<i64>| jump.map_or(u64::MAX, i64::unsigned_abs);
            found = if steps.code(coder, &contexts, 2, size(in_front) < size(in_base)) {
                front.code_jump(coder, in_front, ways[0] == FRONT_JUMP).map(|item| (item, FRONT_JUMP))
            } else {
                base.code_jump(coder, in_base, ways[0] == BASE_JUMP).map(|item| (item, BASE_JUMP))
            };
        }
        let (item, way) = found.ok_or(Malformed("an order jumps outside its list"))?;
        (*wanted, offered[item as usize], ways) = (item, NONE, [way, ways[0], ways[1], ways[2]]);
        base_hits = base_hits << 1 | u32::from(item == next);
        base.cursor = base.remaining.place(item);
        base.remaining.strike(item);
        if front.remaining.place(item) != NONE {
            front.remaining.strike(item);
            // A step to a neighbour far from the cursor says nothing of where the front is followed.
            if way >= BASE_NEXT || front.remaining.place(item).abs_diff(front.cursor) < 16 {
                front.cursor = front.remaining.place(item);
            }
        }
        graph.visit(coder, item);
        std::mem::swap(&mut near, &mut older);
        near.clear();
        graph.neighbours(item, &mut near);
        let left_over = older
            .iter()
            .filter(|&&(other, relation)| relation < RELATIONS - 1 && offered[other as usize] != NONE);
        near.extend(left_over.take(MOST_LEFT_OVER).map(|&(other, relation)| {
            (
                other,
                OWN_RELATIONS
                    + usize::from(relation >= OWN_RELATIONS / 2)
                    + usize::from(relation >= OWN_RELATIONS),
            )
        }));
        near.retain(|&(other, _)| offered[other as usize] != NONE);
        for &(other, _) in near.iter().filter(|&&(_, relation)| relation < OWN_RELATIONS / 2) {
            front.remaining.push(other);
            touches[other as usize] = touches[other as usize].saturating_add(1);
        }
    }
    Ok(())
}
