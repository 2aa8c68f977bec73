//! Pairs the vertices and the faces of two meshes.

use super::channel::{Channel, DECODED, ORIGINAL, mix};
use super::matching::{Candidates, Kinds, Odd};
use super::points::{Near, Points, squared_distance};
use crate::mesh::{Domain, Mesh};
use crate::parallel;

/// The original and the decoded mesh.
pub struct Pair<'a> {
    pub meshes: [&'a Mesh; 2],
    /// How far a vertex may have moved on each axis, and in all.
    pub reach: f64,
    pub distance: f64,
}

/// The attributes of one domain.
struct Channels<'a>(Vec<Channel<'a>>);

impl<'a> Channels<'a> {
    fn of(all: &[Channel<'a>], domain: Domain) -> Self {
        Self(all.iter().filter(|channel| channel.sides[ORIGINAL].domain == domain).copied().collect())
    }

    #[inline]
    fn digest(&self, side: usize, item: usize) -> u64 {
        self.0.iter().fold(0, |hash, channel| mix(hash, channel.digest(side, item)))
    }

    #[inline]
    fn identity(&self, item: usize) -> u64 {
        self.0.iter().fold(0, |hash, channel| mix(hash, channel.identity(DECODED, item)))
    }

    #[inline]
    fn fit(&self, original: usize, decoded: usize) -> bool {
        self.0.iter().all(|channel| channel.fits(original, decoded))
    }
}

struct Vertices<'a> {
    pair: &'a Pair<'a>,
    channels: Channels<'a>,
    /// Empty, or [`links`] of each side.
    links: [Vec<u64>; 2],
}

impl Vertices<'_> {
    #[inline]
    fn link(&self, side: usize, vertex: usize) -> u64 {
        self.links[side].get(vertex).copied().unwrap_or(0)
    }
}

impl Points for Vertices<'_> {
    fn count(&self, side: usize) -> usize {
        self.pair.meshes[side].positions.len()
    }

    #[inline]
    fn place(&self, side: usize, vertex: usize) -> [f64; 3] {
        self.pair.meshes[side].positions.get(vertex)
    }

    fn reach(&self) -> f64 {
        self.pair.reach
    }

    #[inline]
    fn digest(&self, side: usize, vertex: usize) -> u64 {
        mix(self.channels.digest(side, vertex), self.link(side, vertex))
    }

    fn identity(&self, vertex: usize) -> u64 {
        let hash = mix(self.channels.identity(vertex), self.link(DECODED, vertex));
        self.place(DECODED, vertex).iter().fold(hash, |hash, x| mix(hash, x.to_bits()))
    }

    #[inline]
    fn fits(&self, original: usize, decoded: usize) -> bool {
        let (a, b) = (self.place(ORIGINAL, original), self.place(DECODED, decoded));
        let Pair { reach, distance, .. } = *self.pair;
        let is_near = |axis: usize| {
            a[axis].to_bits() == b[axis].to_bits() || reach > 0.0 && (a[axis] - b[axis]).abs() <= reach
        };
        (0..3).all(is_near)
            && squared_distance(a, b) <= distance * distance
            && self.link(ORIGINAL, original) == self.link(DECODED, decoded)
            && self.channels.fit(original, decoded)
    }
}

/// For each vertex, the number of its corners and that of the vertices which faces connect it with. They tell
/// apart vertices that lie on one point, so that faces cannot trade those unnoticed.
fn links(mesh: &Mesh) -> Vec<u64> {
    fn root(parents: &mut [u32], mut vertex: u32) -> u32 {
        while parents[vertex as usize] != vertex {
            parents[vertex as usize] = parents[parents[vertex as usize] as usize];
            vertex = parents[vertex as usize];
        }
        vertex
    }
    let count = mesh.positions.len();
    let (mut links, mut sizes, mut parents) =
        (vec![0u64; count], vec![0u32; count], (0..count as u32).collect::<Vec<_>>());
    mesh.faces.indices().iter().for_each(|&vertex| links[vertex as usize] += 1);
    for edge in mesh.faces.iter().flat_map(|face| face.windows(2)) {
        let (a, b) = (root(&mut parents, edge[0]), root(&mut parents, edge[1]));
        parents[a.max(b) as usize] = a.min(b);
    }
    (0..count as u32).for_each(|vertex| sizes[root(&mut parents, vertex) as usize] += 1);
    (0..)
        .zip(&mut links)
        .for_each(|(vertex, link)| *link |= u64::from(sizes[root(&mut parents, vertex) as usize]) << 32);
    links
}

struct Polygons<'a> {
    meshes: [&'a Mesh; 2],
    near: &'a Near,
    on_faces: Channels<'a>,
    on_corners: Channels<'a>,
}

impl Polygons<'_> {
    /// A hash that is equal for faces that fit each other, at whichever corner they start.
    #[inline]
    fn digest(&self, side: usize, face: usize) -> u64 {
        let corners =
            self.meshes[side].faces.corners(face).map(|corner| self.on_corners.digest(side, corner));
        corners.fold(self.on_faces.digest(side, face), u64::wrapping_add)
    }

    #[inline]
    fn fits(&self, original: usize, decoded: usize) -> bool {
        let [these, those] = self.meshes.map(|mesh| &mesh.faces);
        let (a, b) = (these.corners(original), those.corners(decoded));
        let corner_fits = |(a, b): (usize, usize)| {
            self.near.fits(these.indices()[a], those.indices()[b]) && self.on_corners.fit(a, b)
        };
        let fits_from = |first: usize| a.clone().zip((first..b.end).chain(b.start..first)).all(corner_fits);
        a.len() == b.len()
            && (b.is_empty() || b.clone().any(fits_from))
            && self.on_faces.fit(original, decoded)
    }

    fn pair(&self) -> Result<(), Odd> {
        let ([original, decoded], first) = (self.meshes, &self.near.kinds.first);
        let kinds_of = |face: usize| decoded.faces.get(face).iter().map(|&vertex| first[vertex as usize]);
        // A face is filed under the kind of its vertices that fewest corners have, so that no hub collects a fan.
        let mut uses = vec![0u32; first.len()];
        decoded.faces.indices().iter().for_each(|&vertex| uses[first[vertex as usize] as usize] += 1);
        let rank = |&kind: &u32| u64::from(uses[kind as usize]) << 32 | u64::from(kind);
        // Keys follow the vertices where they can, so that neighbouring faces are near in memory.
        let key = |rank: u64, digest: u64| (2 * (rank & 0xffff_ffff)).wrapping_add(digest);
        let home =
            |face| key(kinds_of(face).map(|kind| rank(&kind)).min().unwrap_or(0), self.digest(DECODED, face));
        let identity = |face: usize| {
            let corners = kinds_of(face).zip(decoded.faces.corners(face));
            let add = |hash, (kind, corner): (u32, usize)| {
                mix(mix(hash, kind.into()), self.on_corners.identity(corner))
            };
            corners.fold(self.on_faces.identity(face), add)
        };
        let kinds = Kinds::new(decoded.faces.len(), home, identity);

        let candidates = Candidates::new(original.faces.len(), |face, found| {
            let ranks = |&vertex: &u32| self.near.candidates.of(vertex as usize).iter().map(rank);
            let vertices = original.faces.get(face).iter();
            // Whichever candidates its vertices turn out to be, the lowest of them is no higher than this.
            let highest = vertices.clone().filter_map(|vertex| ranks(vertex).max()).min();
            let digest = self.digest(ORIGINAL, face);
            let mut look = |rank| {
                found.extend(
                    kinds.with_key(key(rank, digest)).iter().filter(|&&kind| self.fits(face, kind as usize)),
                )
            };
            match highest {
                Some(highest) => vertices.flat_map(ranks).filter(|&rank| rank <= highest).for_each(look),
                None => look(0),
            }
            if found.len() > 1 {
                found.sort_unstable();
                found.dedup();
            }
        });
        candidates.share_out(&kinds)
    }
}

impl<'a> Pair<'a> {
    fn vertices(&'a self, channels: &[Channel<'a>], links: [Vec<u64>; 2]) -> Vertices<'a> {
        Vertices { pair: self, channels: Channels::of(channels, Domain::Vertex), links }
    }

    /// Pairs vertices by their positions and `channels`, and by how they are connected if `is_strict`.
    pub fn pair_vertices(&self, channels: &[Channel], is_strict: bool) -> Result<Near, Odd> {
        let [original, decoded] = self.meshes;
        let links = if is_strict {
            parallel::join(|| links(original), || links(decoded)).into()
        } else {
            Default::default()
        };
        Near::find(&self.vertices(channels, links))
    }

    pub fn pair_faces(&self, channels: &[Channel], near: &Near) -> Result<(), Odd> {
        let (on_faces, on_corners) =
            (Channels::of(channels, Domain::Face), Channels::of(channels, Domain::Corner));
        Polygons { meshes: self.meshes, near, on_faces, on_corners }.pair()
    }

    /// Whether every vertex, face and corner is where it was.
    pub fn is_in_order(&self, channels: &[Channel]) -> bool {
        let ([original, decoded], vertices) = (self.meshes, self.vertices(channels, Default::default()));
        let all_fit = |domain| {
            let channels = Channels::of(channels, domain);
            (0..original.count(domain)).all(|item| channels.fit(item, item))
        };
        original.positions.len() == decoded.positions.len()
            && original.faces == decoded.faces
            && (0..original.positions.len()).all(|vertex| vertices.fits(vertex, vertex))
            && [Domain::Face, Domain::Corner].into_iter().all(all_fit)
    }
}
