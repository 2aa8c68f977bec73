//! Sites, and for each the earlier ones from which it is predicted.
//!
//! ```text
//!           site
//!          /    \
//!         a ---- b       The edge from a to b is the gate. It belongs to the site's first face, and c to
//!          \    /        the face beyond it, if no seam lies between.
//!            c
//! ```

use std::sync::OnceLock;

use super::Ground;
use super::grouping::Grouping;
use super::linear::{Weights, unfolding};
use super::wedges::Wedges;
use crate::arithmetic::Float4;
use crate::cpu::vectorized;
use crate::mesh::NONE;
use crate::topology::links::Links;

/// The parents of a site. Those that it lacks are `a` again, and without any, `a` is the site before.
#[derive(Clone, Copy)]
pub(super) struct Kin {
    pub a: u32,
    pub b: u32,
    pub c: u32,
    pub count: u32,
}

impl Kin {
    fn orphan(site: u32) -> Self {
        let a = site.saturating_sub(1);
        Self { a, b: a, c: a, count: 0 }
    }

    /// Where there is no surface, the parents are the three sites before.
    #[inline(always)]
    pub fn in_line(site: u32) -> Self {
        Self { a: site.saturating_sub(1), b: site.saturating_sub(2), c: site.saturating_sub(3), count: 3 }
    }

    /// Those of `site` in a list that may be empty, for sites in line.
    #[inline(always)]
    pub fn of(all: &[Self], site: usize) -> Self {
        match all.get(site) {
            Some(&kin) => kin,
            None => Self::in_line(site as u32),
        }
    }
}

/// What all attributes of a chunk share. Each part is made when the first of them needs it.
pub(super) struct Terrain<'a> {
    pub ground: Ground<'a>,
    links: OnceLock<Links>,
    floats: OnceLock<Vec<Float4>>,
}

impl<'a> Terrain<'a> {
    pub fn new(ground: Ground<'a>) -> Self {
        Self { ground, links: OnceLock::new(), floats: OnceLock::new() }
    }

    /// The points of the vertices.
    pub fn floats(&self) -> &[Float4] {
        let float = |&[x, y, z]: &[i32; 3]| Float4::from_array([x as f32, y as f32, z as f32, 0.0]);
        self.floats.get_or_init(|| self.ground.points.iter().map(float).collect())
    }

    pub fn links(&self) -> &Links {
        self.links.get_or_init(|| Links::new(self.ground.faces, self.ground.points.len()))
    }
}

/// What the sites are.
#[derive(Clone, Copy)]
pub(super) enum Carrier<'a> {
    /// So many rows that lie nowhere.
    Line(usize),
    Faces(&'a Terrain<'a>),
    Wedges(&'a Terrain<'a>, &'a Wedges, &'a Grouping),
}

/// The sites of some attributes, with what has been worked out about them so far.
pub(super) struct SiteMap<'a> {
    pub carrier: Carrier<'a>,
    of_corner: OnceLock<Vec<u32>>,
    kin: OnceLock<Vec<Kin>>,
    weights: OnceLock<Vec<Weights>>,
    twins: OnceLock<SiteTwins>,
}

/// The sites of the vertex that each site's vertex copies.
#[derive(Default)]
pub(super) struct SiteTwins {
    /// For each site, the first of those if it is an earlier site, and else [`NONE`]. Empty if no vertex has a twin.
    pub first: Vec<u32>,
    /// For each site, the next of its own vertex, or [`NONE`].
    pub next: Vec<u32>,
}

impl<'a> SiteMap<'a> {
    pub fn new(carrier: Carrier<'a>) -> Self {
        let (of_corner, kin, weights, twins) = Default::default();
        Self { carrier, of_corner, kin, weights, twins }
    }

    pub fn len(&self) -> usize {
        match self.carrier {
            Carrier::Line(count) => count,
            Carrier::Faces(terrain) => terrain.ground.faces.len(),
            Carrier::Wedges(.., grouping) => grouping.len(),
        }
    }

    pub fn terrain(&self) -> Option<&'a Terrain<'a>> {
        match self.carrier {
            Carrier::Line(_) => None,
            Carrier::Faces(terrain) | Carrier::Wedges(terrain, ..) => Some(terrain),
        }
    }

    /// The site of each corner, if the sites are made of wedges.
    pub fn of_corner(&self) -> Option<&[u32]> {
        let Carrier::Wedges(_, wedges, grouping) = self.carrier else { return None };
        if grouping.len() == wedges.len() {
            return Some(&wedges.of_corner);
        }
        Some(self.of_corner.get_or_init(|| pick(&grouping.of_wedge, &wedges.of_corner)))
    }

    /// The vertex of a site that is made of wedges.
    #[inline(always)]
    pub fn vertex(&self, site: usize) -> usize {
        match self.carrier {
            Carrier::Wedges(_, wedges, grouping) => wedges.vertices[grouping.firsts[site] as usize] as usize,
            _ => 0,
        }
    }

    /// The parents of each site, or nothing if the sites are in line.
    pub fn kin(&self) -> &[Kin] {
        self.kin.get_or_init(|| match (self.carrier, self.of_corner()) {
            (Carrier::Wedges(terrain, wedges, grouping), Some(of_corner)) if !of_corner.is_empty() => {
                let (links, mut all) = (terrain.links(), Vec::with_capacity(grouping.len()));
                for &wedge in &grouping.firsts {
                    let site = all.len() as u32;
                    all.push(match wedges.corners.get(wedge as usize) {
                        Some(&corner) => kin_at(links, of_corner, site, corner),
                        None => Kin::in_line(site),
                    });
                }
                all
            }
            (Carrier::Faces(terrain), _) => kin_of_faces(terrain),
            _ => Vec::new(),
        })
    }

    /// For each site, the weights that go on from its parents as the surface does. Empty without a surface.
    pub fn weights(&self) -> &[Weights] {
        self.weights.get_or_init(|| match self.carrier {
            Carrier::Wedges(terrain, wedges, grouping) => {
                let floats = terrain.floats();
                let point = |&wedge: &u32| floats[wedges.vertices[wedge as usize] as usize];
                let points: Vec<Float4> = grouping.firsts.iter().map(point).collect();
                let kin = self.kin();
                vectorized(
                    #[inline(always)]
                    || unfolding(&points, kin),
                )
            }
            _ => Vec::new(),
        })
    }

    pub fn twins(&self) -> &SiteTwins {
        self.twins.get_or_init(|| match self.carrier {
            Carrier::Wedges(terrain, ..) if !terrain.ground.twins.is_empty() => {
                let (mut firsts, mut next) =
                    (vec![NONE; terrain.ground.points.len()], vec![NONE; self.len()]);
                for site in (0..self.len()).rev() {
                    next[site] = std::mem::replace(&mut firsts[self.vertex(site)], site as u32);
                }
                let first = |site: usize| {
                    let twin = terrain.ground.twins.of(self.vertex(site)).map(|twin| firsts[twin.source]);
                    twin.filter(|&twin| (twin as usize) < site).unwrap_or(NONE)
                };
                SiteTwins { first: (0..self.len()).map(first).collect(), next }
            }
            _ => SiteTwins::default(),
        })
    }
}

/// `table[place]` for each of `places`.
pub(super) fn pick<T: Copy>(table: &[T], places: &[u32]) -> Vec<T> {
    // Four at a time take a third fewer instructions.
    let (fours, rest) = places.as_chunks::<4>();
    let mut picked = Vec::with_capacity(fours.len() + 1);
    picked.extend(
        fours.iter().map(|&[a, b, c, d]| {
            [table[a as usize], table[b as usize], table[c as usize], table[d as usize]]
        }),
    );
    let mut picked = picked.into_flattened();
    picked.extend(rest.iter().map(|&place| table[place as usize]));
    picked
}

/// The parents of the site whose first corner is `corner`.
#[inline(always)]
fn kin_at(links: &Links, of_corner: &[u32], site: u32, corner: u32) -> Kin {
    let at = |corner: u32| of_corner[corner as usize];
    let is_known = |corner: u32| at(corner) < site;
    let [next, prev] = links.around(corner);
    // The gate runs from corner to corner. In a polygon it lies beside the site, and of the two corners that
    // follow it in the face beyond, c is the one further from the site.
    let (mut from, mut to, mut is_at_start) = (next, prev, false);
    if !(is_known(next) && is_known(prev) && links.next(next) == prev) {
        let (second_next, second_prev) = (links.next(next), links.prev(prev));
        match (is_known(next), is_known(prev)) {
            (true, true) if is_known(second_prev) => {
                return Kin { a: at(next), b: at(prev), c: at(second_prev), count: 3 };
            }
            (true, true) => return Kin { a: at(next), b: at(prev), c: at(next), count: 2 },
            (true, false) if is_known(second_next) => to = second_next,
            (false, true) if is_known(second_prev) => (from, is_at_start) = (second_prev, true),
            (false, false) => return Kin::orphan(site),
            (is_next, _) => {
                let a = at(if is_next { next } else { prev });
                return Kin { a, b: a, c: a, count: 1 };
            }
        }
    }
    let (a, b, edge) = (at(from), at(to), links.behind[from as usize]);
    if edge != NONE {
        let [end, before] = links.around(edge);
        let c = at(if is_at_start { links.next(end) } else { before });
        if (at(edge) == b) & (at(end) == a) & (c < site) {
            return Kin { a, b, c, count: 3 };
        }
    }
    Kin { a, b, c: a, count: 2 }
}

/// The parents of a face are its earliest and its latest neighbour among the faces before it.
fn kin_of_faces(terrain: &Terrain) -> Vec<Kin> {
    let (faces, links) = (terrain.ground.faces, terrain.links());
    let (mut face_of, mut all) = (Vec::with_capacity(links.behind.len()), Vec::with_capacity(faces.len()));
    for face in 0..faces.len() {
        let (corners, mut earliest, mut latest) = (faces.corners(face), NONE, 0);
        for &edge in links.behind[corners.clone()].iter().filter(|&&edge| (edge as usize) < corners.start) {
            (earliest, latest) = (earliest.min(edge), latest.max(edge));
        }
        all.push(match face_of.get(earliest as usize) {
            Some(&a) => Kin { a, b: face_of[latest as usize], c: a, count: 3 },
            None => Kin::orphan(face as u32),
        });
        face_of.resize(corners.end, face as u32);
    }
    all
}
