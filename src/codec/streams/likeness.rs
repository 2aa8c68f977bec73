//! Hands the twins that a position coder found on to the attribute coders.

use std::borrow::Cow;

use crate::topology::copies::Copies;
use crate::topology::surgery::Log;
use crate::twins::Twins;

/// The twins of a manifold.
#[derive(Default)]
pub(crate) struct Likeness {
    pub twins: Twins,
    /// For each vertex as `twins` numbers them, the decoder's. Empty if the two agree.
    pub order: Vec<u32>,
}

impl Likeness {
    /// The same among the `vertex_count` vertices of the chunk that `log` makes of a manifold of `count`.
    pub fn copies(&self, log: &Log, count: usize, vertex_count: usize) -> Copies {
        if self.twins.is_empty() {
            return Copies::default();
        }
        let number = self.numbering(log, count);
        let link = |vertex| {
            self.twins
                .of(vertex as usize)
                .map(|twin| (number(vertex), number(twin.source as u32), twin.turn()))
        };
        Copies::new(vertex_count, (0..count as u32).filter_map(link))
    }

    /// The same as twins.
    pub fn twins(&self, log: &Log, count: usize, vertex_count: usize) -> Cow<'_, Twins> {
        if self.twins.is_empty() || log.copies.is_empty() && self.order.is_empty() {
            return Cow::Borrowed(&self.twins);
        }
        Cow::Owned(self.twins.renumbered(self.numbering(log, count), vertex_count))
    }

    /// Gives the chunk's number for a vertex as the twins number it.
    fn numbering(&self, log: &Log, count: usize) -> impl Fn(u32) -> u32 {
        let (mut numbers, mut repeats, mut next) =
            (Vec::<u32>::with_capacity(count), log.copies.iter().peekable(), 0);
        for vertex in 0..count as u32 {
            let repeat = repeats.next_if(|&&(copy, _)| copy == vertex);
            numbers.push(repeat.map_or(next, |&(_, first)| numbers[first as usize]));
            next += u32::from(repeat.is_none());
        }
        move |vertex| numbers[*self.order.get(vertex as usize).unwrap_or(&vertex) as usize]
    }
}
