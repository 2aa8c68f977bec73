//! Groupings: which wedges of a vertex form one site.

use super::wedges::{self, Wedges};
use crate::entropy::tans::Tans;
use crate::error::Malformed;
use crate::mesh::NONE;

/// Every chunk has these two groupings, and the coded ones follow.
pub(super) const BY_VERTEX: usize = 0;
pub(super) const BY_WEDGE: usize = 1;
pub(super) const MOST_GROUPINGS: usize = 8;

/// Beside the ids of groupings in the seams stream, this says that creases are the contexts of wedges.
pub(super) const BY_CREASES: usize = 8;

const JOIN: usize = wedges::CONTEXTS;
/// The first context of numbers in the seams stream.
pub(super) const DISTANCE: usize = JOIN + 12;
pub(super) const ON_SEAMS: usize = DISTANCE + 1;
pub(super) const CONTEXTS: usize = ON_SEAMS + super::rising::CONTEXTS;

/// A wedge starts a site, joins one of its latest `NEAR` siblings, or names a site by its distance.
const FRESH: usize = 0;
const NEAR: usize = 3;
const FAR: usize = NEAR + 1;

/// Sites are numbered by their first wedges.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Grouping {
    pub of_wedge: Vec<u32>,
    /// The first wedge of each site.
    pub firsts: Vec<u32>,
}

impl Grouping {
    /// `earlier` is asked of each wedge that has siblings, and may name an earlier wedge for it to join.
    pub fn new(wedges: &Wedges, mut earlier: impl FnMut(u32) -> Option<u32>) -> Self {
        let all = 0..wedges.len() as u32;
        let (mut of_wedge, mut firsts) =
            (Vec::<u32>::with_capacity(all.len()), Vec::with_capacity(all.len()));
        for (wedge, &sibling) in all.zip(&wedges.siblings) {
            match if sibling == NONE { None } else { earlier(wedge) } {
                Some(other) => of_wedge.push(of_wedge[other as usize]),
                None => {
                    of_wedge.push(firsts.len() as u32);
                    firsts.push(wedge);
                }
            }
        }
        Self { of_wedge, firsts }
    }

    /// [`BY_VERTEX`] or [`BY_WEDGE`].
    pub fn given(wedges: &Wedges, id: usize) -> Self {
        if id == BY_VERTEX && !wedges.siblings.is_empty() {
            return Self::new(wedges, |wedge| Some(wedges.siblings[wedge as usize]));
        }
        let all: Vec<u32> = (0..wedges.len() as u32).collect();
        Self { of_wedge: all.clone(), firsts: all }
    }

    pub fn len(&self) -> usize {
        self.firsts.len()
    }

    fn starts_at(&self, wedge: usize) -> bool {
        self.firsts[self.of_wedge[wedge] as usize] as usize == wedge
    }

    /// Codes the encoder's `known` grouping. `before` is the one that was coded last.
    #[inline(always)]
    pub fn code<C: Tans>(
        coder: &mut C,
        wedges: &Wedges,
        before: Option<&Self>,
        known: Option<&Self>,
    ) -> Result<Self, Malformed> {
        let (mut of_wedge, mut firsts) = (vec![0; wedges.len()], Vec::with_capacity(wedges.len()));
        let mut was_fresh = true;
        for (wedge, &sibling) in wedges.siblings.iter().enumerate() {
            let mut site = firsts.len() as u32;
            if sibling != NONE {
                let site_of =
                    |rank: usize| near(wedges, sibling).nth(rank).map(|other| of_wedge[other as usize]);
                let wanted = known.map_or(site, |known| known.of_wedge[wedge]);
                let symbol = match C::DECODES || wanted == site {
                    true => FRESH,
                    false => {
                        (0..NEAR).find(|&rank| site_of(rank) == Some(wanted)).map_or(FAR, |rank| rank + 1)
                    }
                };
                let precedent = before.map_or(0, |before| 1 + usize::from(before.starts_at(wedge)));
                let is_second = wedges.siblings[sibling as usize] == NONE;
                let context = JOIN + 4 * precedent + 2 * usize::from(was_fresh) + usize::from(is_second);
                let symbol = coder.symbol(0, context, symbol);
                was_fresh = symbol == FRESH;
                let chosen = match symbol {
                    FRESH => Some(site),
                    FAR => site.checked_sub(coder.number(DISTANCE, site - wanted)),
                    rank => site_of(rank - 1),
                };
                site = chosen.ok_or(Malformed("a wedge joins a site that is not there"))?;
            }
            if site as usize == firsts.len() {
                firsts.push(wedge as u32);
            }
            of_wedge[wedge] = site;
        }
        Ok(Self { of_wedge, firsts })
    }
}

/// `latest` and the siblings before it, as many as a wedge can name cheaply.
#[inline(always)]
pub(super) fn near(wedges: &Wedges, latest: u32) -> impl Iterator<Item = u32> {
    let before = |&wedge: &u32| Some(wedges.siblings[wedge as usize]).filter(|&sibling| sibling != NONE);
    std::iter::successors(Some(latest), before).take(NEAR)
}
