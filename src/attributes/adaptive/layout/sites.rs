//! The order in which values are coded, and the earlier values that each is predicted from.
//!
//! A *site* is what has one value: a vertex, a face, a row, or a *wedge*, which is a run of corners around
//! a vertex between two seams. Sites are numbered in the order of the walk, so every lower site is known.

use std::collections::VecDeque;

use crate::mesh::NONE;
use crate::topology::adjacency::Adjacency;

/// Earlier sites near a site `x`; later ones are [`NONE`] if the surface offers fewer.
///
/// ```text
///        x              x ----- .
///      /   \            |       |
///     a --- b           a ----- b     in line
///      \   /            |       |
///        c              c ----- .
/// ```
#[derive(Clone, Copy, Debug)]
pub(crate) struct SiteParents {
    pub sites: [u32; 3],
    pub in_line: bool,
}

impl SiteParents {
    const NONE: Self = Self { sites: [NONE; 3], in_line: false };
}

/// The sites of an attribute.
#[derive(Clone, Default)]
pub(crate) struct Sites {
    /// The site of each item.
    pub site_of: Vec<u32>,
    /// The item at which each site was met.
    pub items: Vec<u32>,
    pub parents: Vec<SiteParents>,
    /// The site of each corner, if sites are vertices or wedges.
    pub corner_sites: Vec<u32>,
    /// The corner at which each site was met, for the sites that have corners. These come first.
    pub corners: Vec<u32>,
    pub are_faces: bool,
}

impl Sites {
    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// Items in their own order, each after the one `period` before it.
    pub fn line(count: usize, period: usize) -> Self {
        let back = |item: usize, steps: usize| item.checked_sub(steps).map_or(NONE, |site| site as u32);
        let parents = |item| SiteParents {
            sites: [period, 2 * period, 2 * period].map(|k| back(item, k)),
            in_line: true,
        };
        let items: Vec<u32> = (0..count as u32).collect();
        Self { site_of: items.clone(), items, parents: (0..count).map(parents).collect(), ..Self::default() }
    }

    /// Faces, each after its neighbours.
    pub fn faces(surface: &Adjacency) -> Self {
        let mut walk =
            Self { site_of: vec![NONE; surface.mesh.faces.len()], are_faces: true, ..Self::default() };
        for (face, gate) in spread(surface, &surface.across) {
            let mut parents = SiteParents::NONE;
            let around = std::iter::successors(gate, |&corner| Some(surface.next(corner)));
            let across = around.take(surface.span(face).len()).map(|corner| surface.across[corner as usize]);
            let known =
                across.filter(|&other| other != NONE).map(|other| walk.site_of[surface.face(other) as usize]);
            parents
                .sites
                .iter_mut()
                .take(2)
                .zip(known.filter(|&site| site != NONE))
                .for_each(|(parent, site)| *parent = site);
            walk.site_of[face as usize] = walk.len() as u32;
            walk.items.push(face);
            walk.parents.push(parents);
        }
        walk
    }

    /// Vertices as the faces reach them, then those of no face.
    pub fn vertices(surface: &Adjacency) -> Self {
        let mut walk = Self::of_corners(surface, &surface.across, |corner, site, sites| {
            surface.corners.of(surface.vertex(corner)).iter().for_each(|&other| sites[other as usize] = site);
        });
        walk.items = walk.corners.iter().map(|&corner| surface.vertex(corner)).collect();
        let all = 0..surface.mesh.positions.len() as u32;
        walk.items.extend(all.filter(|&vertex| surface.corners.of(vertex).is_empty()));
        walk.parents.resize(walk.len(), SiteParents::NONE);
        walk.site_of = vec![0; walk.len()];
        (0..).zip(&walk.items).for_each(|(site, &vertex)| walk.site_of[vertex as usize] = site);
        walk
    }

    /// Wedges, chart by chart. `joins` pairs the edges that are not seams.
    pub fn wedges(surface: &Adjacency, joins: &[u32]) -> Self {
        let mut walk = Self::of_corners(surface, joins, |corner, site, sites| {
            let mut at = corner;
            while at != NONE && sites[at as usize] == NONE {
                sites[at as usize] = site;
                at = joins[surface.prev(at) as usize];
            }
            at = corner;
            while joins[at as usize] != NONE && sites[surface.next(joins[at as usize]) as usize] == NONE {
                at = surface.next(joins[at as usize]);
                sites[at as usize] = site;
            }
        });
        (walk.site_of, walk.items) = (walk.corner_sites.clone(), walk.corners.clone());
        walk
    }

    /// `claim` gives a new site to a corner and to all that share its value.
    fn of_corners(surface: &Adjacency, joins: &[u32], claim: impl Fn(u32, u32, &mut [u32])) -> Self {
        let (mut sites, mut walk) = (vec![NONE; joins.len()], Self::default());
        for (face, gate) in spread(surface, joins) {
            let span = surface.span(face);
            let first = gate.unwrap_or(span.start);
            // The two ends of a gate are known.
            let (known, mut corner) = gate.map_or((0, first), |gate| (2, surface.next(surface.next(gate))));
            for step in known..span.len() {
                let after = surface.next(corner);
                if sites[corner as usize] == NONE {
                    let before = surface.prev(corner);
                    let behind = gate.map_or(NONE, |gate| surface.prev(joins[gate as usize]));
                    let closes = step > 1 && sites[after as usize] != NONE;
                    let corners = match step {
                        0 => [NONE; 3],
                        1 => [before, NONE, NONE],
                        2 if span.len() == 3 => [before, after, behind],
                        _ if closes => [before, after, surface.prev(before)],
                        2 => [before, first, behind],
                        _ => [before, first, surface.prev(before)],
                    };
                    walk.parents.push(SiteParents {
                        sites: corners.map(|corner| sites.get(corner as usize).copied().unwrap_or(NONE)),
                        in_line: step == 2 && !closes,
                    });
                    claim(corner, walk.corners.len() as u32, &mut sites);
                    walk.corners.push(corner);
                }
                corner = after;
            }
        }
        Self { corner_sites: sites, ..walk }
    }
}

/// Every face, breadth first over `joins`, with the corner whose edge it was entered by.
fn spread<'a>(surface: &'a Adjacency, joins: &'a [u32]) -> impl Iterator<Item = (u32, Option<u32>)> + 'a {
    let count = surface.mesh.faces.len();
    let (mut met, mut gates, mut roots) = (vec![false; count], VecDeque::new(), 0..count as u32);
    std::iter::from_fn(move || {
        let gate = gates.pop_front();
        let face = match gate {
            Some(gate) => surface.face(gate),
            None => roots.find(|&face| !met[face as usize])?,
        };
        met[face as usize] = true;
        for other in surface.span(face).map(|corner| joins[corner as usize]) {
            if other != NONE && !std::mem::replace(&mut met[surface.face(other) as usize], true) {
                gates.push_back(other);
            }
        }
        Some((face, gate))
    })
}
