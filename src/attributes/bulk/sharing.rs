//! Which wedges or faces share a row of an indexed table, such as the `vt` lines of an OBJ.
//!
//! The values of the sites come first, so a site can only share the row of an earlier site with the same cells,
//! and that is nearly always the latest. Then come the few *holders*, wedges or faces, that have another row
//! than their site. Rows are numbered as they are first used.

use super::equal::latest_equal;
use super::rising::{self, code_rising};
use super::sites::pick;
use crate::container::Digest;
use crate::entropy::bytes::{ByteReader, PutBytes};
use crate::entropy::tans::{Tans, TansEncoder, TansTables};
use crate::error::{Malformed, require};
use crate::mesh::NONE;

// Without either flag, each site has a row of its own and nothing is coded.
const IS_CODED: u8 = 1;
/// Sites are offered the row of the latest site with the same cells.
const OFFERS: u8 = 2;

const FRESH: usize = 0;
const OFFERED: usize = 1;
const NO_ROW: usize = 2;
const FAR: usize = 3;

/// The contexts of symbols are the latest symbol of a site, and then that of a holder.
const DISTANCE: usize = 2 * 4;
const UNUSUAL_SITES: usize = DISTANCE + 1;
const UNUSUAL_HOLDERS: usize = UNUSUAL_SITES + rising::CONTEXTS;
const CONTEXTS: usize = UNUSUAL_HOLDERS + rising::CONTEXTS;

pub(super) struct Sharing {
    /// The row of each holder.
    pub rows: Vec<u32>,
    /// For each row, the site whose values it has.
    pub sites: Vec<u32>,
}

/// The site of each holder, and a row of cells for each of so many sites.
pub(super) type Holders<'a> = (&'a [u32], &'a [i32], usize);

/// The encoder's rows in the decoder's numbering, and the places that need a symbol.
#[derive(Default)]
struct Wanted {
    of_site: Vec<u32>,
    of_holder: Vec<u32>,
    sites: Vec<u32>,
    holders: Vec<u32>,
}

/// `firsts` and `held` are the rows, in a table of `count`, of each site and each holder. Returns the rows of
/// that table in the decoder's order.
pub(super) fn encode(
    firsts: &[u32],
    held: &[u32],
    count: usize,
    holders: Holders,
    is_hasty: bool,
    (out, digest): (&mut Vec<u8>, &mut Digest),
) -> Vec<u32> {
    let (mut numbers, mut order, mut wanted) =
        (vec![NONE; count], Vec::with_capacity(firsts.len()), Wanted::default());
    wanted.of_site.reserve(firsts.len());
    let mut number = |row: u32| match numbers.get_mut(row as usize) {
        None => (NONE, false),
        Some(number @ &mut NONE) => {
            *number = order.len() as u32;
            order.push(row);
            (*number, true)
        }
        Some(number) => (*number, false),
    };
    for (site, &row) in (0..).zip(firsts) {
        let (row, is_fresh) = number(row);
        wanted.of_site.push(row);
        if !is_fresh {
            wanted.sites.push(site);
        }
    }
    for (holder, (&row, &site)) in (0..).zip(held.iter().zip(holders.0)) {
        if row != firsts[site as usize] {
            wanted.holders.push(holder);
            wanted.of_holder.push(number(row).0);
        }
    }
    if wanted.sites.is_empty() && wanted.holders.is_empty() {
        out.push(0);
        return order;
    }
    // Offers take the decoder time, and without them a shared row takes about two bytes.
    let shared = wanted.sites.iter().filter(|&&site| wanted.of_site[site as usize] != NONE).count();
    let flags =
        if shared > firsts.len() / if is_hasty { 8 } else { 50 } { IS_CODED | OFFERS } else { IS_CODED };
    let mut coder = TansEncoder::new(CONTEXTS, DISTANCE, 2 * wanted.sites.len());
    digest.add(&code(&mut coder, flags, holders, &wanted).expect("only a decoder refuses").rows);
    out.push(flags);
    out.put_block(&coder.finish(1));
    order
}

/// `None` if each site has a row of its own.
pub(super) fn decode(
    (input, digest): (&mut ByteReader, &mut Digest),
    holders: Holders,
) -> Result<Option<Sharing>, Malformed> {
    let flags = input.byte()?;
    if flags == 0 {
        return Ok(None);
    }
    require(flags & !OFFERS == IS_CODED, "rows are shared in an unknown way")?;
    let tables = TansTables::<CONTEXTS>::read(input.block()?)?;
    let mut coder = tables.decoder::<1>();
    let sharing = code(&mut coder, flags, holders, &Wanted::default())?;
    digest.add(&sharing.rows);
    coder.finish().map(|()| Some(sharing))
}

fn code<C: Tans>(
    coder: &mut C,
    flags: u8,
    (of_holder, cells, count): Holders,
    wanted: &Wanted,
) -> Result<Sharing, Malformed> {
    // What each site is offered: the site whose row it may take, itself if that is none, or NONE for no symbol.
    let mut offers = if flags & OFFERS != 0 && count > 0 {
        latest_equal(cells, cells.len() / count)
    } else {
        vec![NONE; count]
    };
    let unusual: Vec<u32> =
        wanted.sites.iter().copied().filter(|&site| offers[site as usize] == NONE).collect();
    code_rising(coder, UNUSUAL_SITES, &unusual, count, |site| offers[site] = site as u32)?;
    let (mut rows, mut sites, mut symbol) = (vec![NONE; count], Vec::with_capacity(count), FRESH);
    for (site, &offer) in offers.iter().enumerate() {
        let mut row = sites.len() as u32;
        if let Some(&offer) = rows.get(offer as usize) {
            row = code_row(coder, (0, &mut symbol), row, offer, wanted.of_site.get(site))?;
        }
        if row as usize == sites.len() {
            sites.push(site as u32);
        }
        rows[site] = row;
    }

    let (mut held, mut unusual) = (pick(&rows, of_holder), Vec::new());
    code_rising(coder, UNUSUAL_HOLDERS, &wanted.holders, held.len(), |holder| unusual.push(holder))?;
    for (place, holder) in unusual.into_iter().enumerate() {
        // A holder is offered the latest other row of its site.
        let (site, fresh) = (of_holder[holder], sites.len() as u32);
        held[holder] =
            code_row(coder, (4, &mut symbol), fresh, rows[site as usize], wanted.of_holder.get(place))?;
        rows[site as usize] = held[holder];
        sites.extend((held[holder] == fresh).then_some(site));
    }
    Ok(Sharing { rows: held, sites })
}

#[inline(always)]
fn code_row(
    coder: &mut impl Tans,
    (contexts, latest): (usize, &mut usize),
    fresh: u32,
    offer: u32,
    wanted: Option<&u32>,
) -> Result<u32, Malformed> {
    let (wanted, choices) =
        (wanted.copied().unwrap_or(fresh), [(FRESH, fresh), (OFFERED, offer), (NO_ROW, NONE)]);
    let symbol = choices.iter().find(|choice| choice.1 == wanted).map_or(FAR, |choice| choice.0);
    *latest = coder.symbol(0, contexts + *latest, symbol).min(FAR);
    if let Some(choice) = choices.get(*latest) {
        return Ok(choice.1);
    }
    let distance = coder.number(DISTANCE, fresh.wrapping_sub(wanted).wrapping_sub(1));
    require(distance < fresh, "an item names a row that is not there")?;
    Ok(fresh - 1 - distance)
}
