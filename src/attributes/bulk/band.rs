//! A band: up to four columns of cells, coded site by site.
//!
//! Each site has a *source*, which says where its row comes from: a guess and a residual, or an earlier row.
//! The loop is written once for both directions.

use super::choose::Chooser;
use super::sites::{Kin, SiteMap, SiteTwins};
use crate::entropy::tans::Tans;
use crate::entropy::{unzigzag, zigzag};
use crate::error::{Malformed, require};
use crate::mesh::NONE;

pub(super) type Row<const N: usize> = [i32; N];

/// Guesses rows of `N` cells, and tells a row from its guess by `M` numbers.
pub(super) trait Predictor<const N: usize, const M: usize> {
    fn uses_parents(&self) -> bool;
    /// Whether a guess is much worse for a site that lacks a parent.
    fn needs_c(&self) -> bool;
    /// Whether `is_mirrored` matters to a site with two parents.
    fn has_sides(&self) -> bool;
    fn guess(&self, rows: &[Row<N>], site: usize, kin: Kin, is_mirrored: bool) -> Row<N>;
    /// The guess from the row of a `twin`, given those of a parent and its twin.
    fn follow(&self, site: usize, twin: Row<N>, bases: [Row<N>; 2], flips: u16) -> Row<N>;
    fn residual(&self, guess: Row<N>, row: Row<N>) -> Row<M>;
    fn restore(&self, guess: Row<N>, residual: Row<M>) -> Row<N>;
}

// Sources with a residual.
pub(super) const GUESS: usize = 0;
/// The guess, after the side that counts as mirrored has changed.
pub(super) const OTHER_SIDE: usize = 1;
pub(super) const PARALLELOGRAM: usize = 2;
// Sources without one: a parent, a site at a distance that follows, and one at the same distance as last time.
pub(super) const COPY_A: usize = 3;
pub(super) const COPY_B: usize = 4;
pub(super) const COPY_FAR: usize = 5;
pub(super) const COPY_AGAIN: usize = 6;
/// From here on, [`PER_TWIN`] sources for each site of the twin vertex: its row as it is, and then following it
/// with each change of the flips.
pub(super) const TWIN: usize = 7;
pub(super) const PER_TWIN: usize = 9;
pub(super) const TWIN_RANKS: usize = 4;

/// The *descent* of a site is the kind of source that it had. Sites that a sparse band skips count as copied.
pub(super) const COPIED: u16 = 0;
pub(super) const FETCHED: u16 = 1;
pub(super) const GUESSED: u16 = 2;
pub(super) const PARALLEL: u16 = 3;
pub(super) const SAME: u16 = 4;
pub(super) const FOLLOWED: u16 = 5;

/// What a site hands on to its children.
#[derive(Clone, Copy)]
pub(super) struct Trace {
    /// About eight times the size of the residuals around here.
    size: u32,
    pub descent: u16,
    pub flips: u16,
}

const SOURCE_CONTEXTS: usize = 33;
/// The contexts of numbers start here.
pub(super) const GAP: usize = 3 * SOURCE_CONTEXTS;
const DISTANCE: usize = GAP + 1;
const RESIDUAL: usize = DISTANCE + 1;
/// The contexts of one column: twins after twins, twins after others, ordinary sites, and those with few parents.
const AFTER_OTHER: usize = 7;
const ORDINARY: usize = AFTER_OTHER + 1;
const LACKING: usize = ORDINARY + 18;
const PER_COLUMN: usize = LACKING + 8;
pub(super) const CONTEXTS: usize = RESIDUAL + 4 * PER_COLUMN;
pub(super) const LANES: usize = 4;
const SOURCE_LANE: usize = LANES - 1;

/// How a band is laid out.
#[derive(Clone, Copy, Default)]
pub(super) struct Manner {
    /// Sites with fewer parents than this have their source coded. That of the others is [`GUESS`].
    pub sources_below: u32,
    /// The parents of each site are the three before it, wherever they lie.
    pub is_in_line: bool,
    /// Runs of sites that copy their parent a are skipped.
    pub is_sparse: bool,
    /// Each column has contexts of its own.
    pub parts_columns: bool,
    /// Sources may name twins.
    pub uses_twins: bool,
}

/// All that is known when a site's turn comes.
pub(super) struct History<'a, const N: usize> {
    pub rows: &'a mut [Row<N>],
    pub traces: &'a mut [Trace],
    pub twins: &'a SiteTwins,
    /// For each site, the twin's site that it came from or might have, or else itself.
    origins: Vec<u32>,
    pub distance: u32,
    pub is_mirrored: bool,
}

impl<const N: usize> History<'_, N> {
    /// The `rank`-th site of the twin of the vertex of `site`, if it is an earlier one.
    #[inline(always)]
    pub fn twin(&self, site: usize, rank: usize) -> Option<usize> {
        let mut twin = *self.twins.first.get(site)?;
        for _ in 0..rank {
            twin = *self.twins.next.get(twin as usize)?;
        }
        ((twin as usize) < site).then_some(twin as usize)
    }

    /// The parent from which a site goes on when it follows a twin.
    #[inline(always)]
    pub fn base(&self, kin: Kin) -> usize {
        let follows = |parent: u32| self.traces[parent as usize].descent >= SAME;
        (if follows(kin.b) && !follows(kin.a) { kin.b } else { kin.a }) as usize
    }

    #[inline(always)]
    fn around(&self, kin: Kin) -> u32 {
        self.traces[kin.a as usize].size.wrapping_add(self.traces[kin.b as usize].size)
    }

    #[inline(always)]
    pub fn bases(&self, base: usize) -> [Row<N>; 2] {
        [self.rows[base], self.rows[self.origins[base] as usize]]
    }

    #[inline(always)]
    pub fn parallelogram(&self, kin: Kin) -> Row<N> {
        let [a, b, c] = [&self.rows[kin.a as usize], &self.rows[kin.b as usize], &self.rows[kin.c as usize]];
        let mut guess = *a;
        (0..N).for_each(|k| guess[k] = a[k].wrapping_add(b[k]).wrapping_sub(c[k]));
        guess
    }

    #[inline(always)]
    fn source_context(&self, site: usize, kin: Kin) -> usize {
        let [a, b] = [kin.a as usize, kin.b as usize];
        let (descent, other) = (self.traces[a].descent, self.traces[b].descent);
        let is_flat = (0..N).fold(true, |is_flat, k| is_flat & (self.rows[a][k] == self.rows[b][k]));
        let local = match kin.count {
            3 => 9 + 4 * descent as usize + 2 * usize::from(descent == other) + usize::from(is_flat),
            count => 3 * count as usize + descent as usize / 2,
        };
        let twins = match self.twins.first.get(site) {
            Some(&twin) if twin != NONE => 1 + usize::from((self.twins.next[twin as usize] as usize) < site),
            _ => 0,
        };
        twins * SOURCE_CONTEXTS + local
    }
}

/// Codes all `rows` but the first. The decoder's are filled in, and it has no `chooser`.
#[inline(always)]
pub(super) fn code<C: Tans, P: Predictor<N, M>, const N: usize, const M: usize>(
    coder: &mut C,
    (sites, predictor, manner): (&SiteMap, &P, Manner),
    rows: &mut [Row<N>],
    chooser: Option<&Chooser>,
) -> Result<(), Malformed> {
    let (count, no_twins) = (rows.len(), SiteTwins::default());
    let all_kin = if manner.is_in_line { &[] } else { sites.kin() };
    let twins = if manner.uses_twins { sites.twins() } else { &no_twins };
    let origins = twins.first.iter().enumerate().map(|(site, &twin)| twin.min(site as u32)).collect();
    let traces = &mut vec![Trace { size: 0, descent: COPIED, flips: 0 }; count][..count];
    let history = History { rows, traces, twins, origins, distance: 1, is_mirrored: false };
    let stride = if manner.parts_columns { PER_COLUMN } else { 0 };
    let mut band = BandCoder { coder, predictor, history, stride };
    // Most sites of most bands have all their parents and no source to code.
    let ordinary = if manner.is_sparse { NONE } else { manner.sources_below.max(3) };
    let mut site = 1;
    while site < count {
        let mut kin = Kin::of(all_kin, site);
        if kin.count >= ordinary {
            let around = band.history.around(kin);
            let guess = predictor.guess(band.history.rows, site, kin, false);
            let own = band.residual(site, guess, ORDINARY + 1 + level(around));
            band.history.traces[site] = Trace { size: blend(own, around), descent: GUESSED, flips: 0 };
            site += 1;
            continue;
        }
        if manner.is_sparse {
            site = band.skip_copies(all_kin, site)?;
            if site == count {
                break;
            }
            kin = Kin::of(all_kin, site);
        }
        let (mut source, mut distance) = (GUESS, 0);
        if kin.count < manner.sources_below {
            if let Some(chooser) = chooser.filter(|_| !C::DECODES) {
                (source, distance) = chooser.source(&band.history, predictor, site, kin);
            }
            source = band.coder.symbol(SOURCE_LANE, band.history.source_context(site, kin), source);
        }
        band.site(site, kin, source, distance)?;
        site += 1;
    }
    Ok(())
}

/// The context of a residual, from the sizes of the parents a and b together.
#[inline(always)]
fn level(around: u32) -> usize {
    (u32::BITS - (around / 2).leading_zeros()).min(16) as usize
}

/// The size that a site hands on, from its own and that around it.
#[inline(always)]
fn blend(own: u32, around: u32) -> u32 {
    own.wrapping_mul(2).wrapping_add(around) / 4
}

struct BandCoder<'a, C, P, const N: usize> {
    coder: &'a mut C,
    predictor: &'a P,
    history: History<'a, N>,
    /// From the contexts of one column to those of the next.
    stride: usize,
}

impl<C: Tans, P, const N: usize> BandCoder<'_, C, P, N> {
    /// Codes how many sites from `start` on copy their parent a, and returns the first that does not.
    #[inline(always)]
    fn skip_copies(&mut self, all_kin: &[Kin], start: usize) -> Result<usize, Malformed> {
        let rows = &mut *self.history.rows;
        let is_copy = |site: &usize| !C::DECODES && rows[*site] == rows[Kin::of(all_kin, *site).a as usize];
        let gap = self.coder.number(GAP, (start..rows.len()).take_while(is_copy).count() as u32) as usize;
        require(gap <= rows.len() - start, "a run of copies passes the last site")?;
        if C::DECODES && all_kin.is_empty() {
            let before = rows[start - 1];
            rows[start..start + gap].fill(before);
        } else if C::DECODES {
            (start..start + gap).for_each(|site| rows[site] = rows[all_kin[site].a as usize]);
        }
        Ok(start + gap)
    }

    /// Codes the row of a site from its guess, and returns the size of the residual.
    #[inline(always)]
    fn residual<const M: usize>(&mut self, site: usize, guess: Row<N>, context: usize) -> u32
    where
        P: Predictor<N, M>,
    {
        let (mut codes, mut contexts, mut residual, mut total) = ([0; M], [0; M], [0; M], 0u32);
        if !C::DECODES {
            residual = self.predictor.residual(guess, self.history.rows[site]);
        }
        for k in 0..M {
            (codes[k], contexts[k]) = (zigzag(residual[k]), RESIDUAL + k * self.stride + context);
        }
        codes = self.coder.numbers(contexts, codes);
        for k in 0..M {
            (residual[k], total) = (unzigzag(codes[k]), total.wrapping_add(codes[k]));
        }
        if C::DECODES {
            self.history.rows[site] = self.predictor.restore(guess, residual);
        }
        total.wrapping_mul(8 / M as u32)
    }

    /// Codes any site whose source is known.
    #[inline(always)]
    fn site<const M: usize>(
        &mut self,
        site: usize,
        kin: Kin,
        source: usize,
        distance: u32,
    ) -> Result<(), Malformed>
    where
        P: Predictor<N, M>,
    {
        let (history, predictor) = (&mut self.history, self.predictor);
        let (around, mut trace) = (history.around(kin), history.traces[kin.a as usize]);
        let (guess, context);
        if source <= PARALLELOGRAM {
            history.is_mirrored ^= source == OTHER_SIDE;
            (guess, trace.descent) = match source {
                PARALLELOGRAM => (history.parallelogram(kin), PARALLEL),
                _ => (predictor.guess(history.rows, site, kin, history.is_mirrored), GUESSED),
            };
            trace.flips = 0;
            context = match (kin.count, predictor.needs_c()) {
                (0, _) => LACKING + 7,
                (1, true) => LACKING + 6,
                (2, true) => LACKING + (level(around) / 2).min(5),
                _ if source == PARALLELOGRAM => ORDINARY,
                _ => ORDINARY + 1 + level(around),
            };
        } else if source < TWIN {
            if source == COPY_FAR {
                history.distance = self.coder.number(DISTANCE, distance);
            }
            let (from, descent) = match source {
                COPY_A => (kin.a as usize, COPIED),
                COPY_B => (kin.b as usize, COPIED),
                _ => (site.wrapping_sub(history.distance as usize), FETCHED),
            };
            require(from < site, "a site copies one that is not before it")?;
            (history.rows[site], history.traces[site]) = (history.rows[from], Trace { descent, ..trace });
            return Ok(());
        } else {
            let (rank, way) = ((source - TWIN) / PER_TWIN, (source - TWIN) % PER_TWIN);
            let twin =
                history.twin(site, rank).ok_or(Malformed("a site follows a twin that is not there"))?;
            let base = history.base(kin);
            trace = history.traces[base];
            context =
                if trace.descent >= SAME { level(trace.size).min(AFTER_OTHER - 1) } else { AFTER_OTHER };
            if way == 0 {
                (guess, trace.descent) = (history.rows[twin], SAME);
            } else {
                (trace.flips, trace.descent) = (trace.flips ^ (way - 1) as u16, FOLLOWED);
                guess = predictor.follow(site, history.rows[twin], history.bases(base), trace.flips);
            }
            history.origins[site] = twin as u32;
        }
        // A site with few parents misses by more than its children will, and a twin by less than its parents.
        let own = self.residual(site, guess, context);
        trace.size = match context {
            ..AFTER_OTHER => own.wrapping_add(trace.size) / 2,
            AFTER_OTHER => own,
            ORDINARY..LACKING => blend(own, around),
            _ if kin.count == 2 => own.wrapping_add(around.wrapping_mul(3)) / 8,
            _ => around / 2,
        };
        self.history.traces[site] = trace;
        Ok(())
    }
}
