//! Which sites of an indexed attribute share a row of its table.
//!
//! Values come first, so a site can only share the row of an earlier site with equal cells. Rows are
//! numbered as sites first use them.

use foldhash::HashMap;

use super::Sites;
use crate::entropy::context::{ContextModel, Effort};
use crate::entropy::models::NumberModel;
use crate::entropy::range::Coder;
use crate::error::Malformed;
use crate::mesh::NONE;
use crate::topology::adjacency::Adjacency;

/// The parents `a` and `b`, then the latest wedges of the same vertex.
const OFFERS: usize = 6;

/// Codes `rows`, the row of each site. Sites without a row hold [`NONE`] on both sides already; the
/// decoder's others hold anything else. `surface` is given if sites are wedges.
pub(crate) fn code_rows<C: Coder>(
    coder: &mut C,
    effort: Effort,
    (walk, surface): (&Sites, Option<&Adjacency>),
    (cells, width): (&[i64], usize),
    rows: &mut [u32],
) -> Result<(), Malformed> {
    let is_unshared = rows.iter().filter(|&&row| row != NONE).zip(0..).all(|(&row, count)| row == count);
    if coder.digit(2, is_unshared.into()) == 1 {
        rows.iter_mut().filter(|row| **row != NONE).zip(0..).for_each(|(row, count)| *row = count);
        return Ok(());
    }
    let mut flags = ContextModel::new(effort, [3 * 4, 64], 4);
    let mut ages = NumberModel::default();
    // Rows of equal cells form a group. Each row knows its group and its place in it.
    let (mut group_of_cells, mut groups) = (HashMap::default(), Vec::<Vec<u32>>::new());
    let mut places: Vec<(usize, usize)> = Vec::new();
    let mut latest_wedge = vec![NONE; surface.map_or(0, |surface| surface.mesh.positions.len())];
    let mut wedge_before = vec![NONE; walk.len()];
    let mut history = 0;
    for (site, cells) in cells.chunks_exact(width).enumerate() {
        if let Some(surface) = surface {
            let latest = &mut latest_wedge[surface.vertex(walk.items[site]) as usize];
            wedge_before[site] = std::mem::replace(latest, site as u32);
        }
        if rows[site] == NONE {
            continue;
        }
        let group = *group_of_cells.entry(cells).or_insert(groups.len());
        let (wanted, fresh) = (rows[site], places.len() as u32);
        let mut found = None;
        if let Some(members) = groups.get(group) {
            let contexts = [(members.len().min(3) - 1) * 4 + history % 4, history];
            let wedges =
                std::iter::successors(Some(wedge_before[site]), |&at| wedge_before.get(at as usize).copied());
            let near = walk.parents[site].sites.into_iter().take(2).chain(wedges).take(OFFERS);
            let mut offered = [NONE; OFFERS];
            for (rank, other) in near.enumerate() {
                let row = rows.get(other as usize).copied().unwrap_or(NONE);
                if row != NONE && places[row as usize].0 == group && !offered.contains(&row) {
                    offered[rank] = row;
                    if flags.code(coder, &contexts, usize::from(rank >= 2), row == wanted) {
                        found = Some(row);
                        break;
                    }
                }
            }
            let node = if offered == [NONE; OFFERS] { 2 } else { 3 };
            if found.is_none() && flags.code(coder, &contexts, node, wanted != fresh) {
                let mut age = if C::DECODES { 0 } else { members.len() - 1 - places[wanted as usize].1 };
                if members.len() > 1 {
                    age = ages.code(coder, age as u32) as usize;
                }
                found = Some(
                    *members
                        .iter()
                        .rev()
                        .nth(age)
                        .ok_or(Malformed("a site names a row that is not there"))?,
                );
            }
            history = (2 * history + usize::from(found.is_some())) % 64;
        } else {
            groups.push(Vec::new());
        }
        rows[site] = found.unwrap_or_else(|| {
            places.push((group, groups[group].len()));
            groups[group].push(fresh);
            fresh
        });
    }
    Ok(())
}
