//! The triangles under repair, each with the face and corners of the input that it stands for.

use std::sync::{Arc, OnceLock};

use foldhash::HashMap;
use glam::DVec3;

use super::ChangeKind;
use crate::mesh::{Mesh, NONE, Positions};
use crate::topology::edges::Edges;
use crate::topology::triangulate::for_each_triangle;
use crate::topology::{next, prev};

pub(super) struct Workpiece {
    /// The vertices of the input, and then new ones. None is taken out before the end.
    pub positions: Positions,
    /// For each vertex, the one of the input whose attributes it has.
    pub origins: Vec<u32>,
    /// None repeats a vertex.
    triangles: Vec<[u32; 3]>,
    pub lineages: Vec<Lineage>,
    /// Corners between two others. Their numbers follow those of the input.
    pub blends: Vec<Blend>,
    pub input_corners: u32,
    /// What was done: with a face of the input for a removal, and otherwise with a vertex.
    pub log: Vec<(ChangeKind, u32)>,
    /// The furthest that an edge was bent to meet a vertex.
    pub furthest_bend: f64,
    links: OnceLock<Arc<SideLinks>>,
}

/// Where a triangle comes from. A patch borrows the face and the corners beside it.
#[derive(Clone, Copy)]
pub(super) struct Lineage {
    pub face: u32,
    pub corners: [u32; 3],
    pub is_patch: bool,
    /// Set on one triangle for each hole, so that holes are counted only if their patch stays.
    pub counts_a_hole: bool,
    /// Reversed to agree with its neighbours.
    pub flipped: bool,
    /// Reversed with its whole shell.
    pub turned: bool,
}

impl Lineage {
    pub fn new(face: u32, corners: [u32; 3]) -> Self {
        Self { face, corners, is_patch: false, counts_a_hole: false, flipped: false, turned: false }
    }

    pub fn is_reversed(&self) -> bool {
        self.flipped != self.turned
    }
}

/// A corner that lies this `share` of the way between two others.
pub(super) struct Blend {
    pub ends: [u32; 2],
    pub share: f64,
}

/// How the triangles meet. A side of a triangle is named by the corner that faces it.
pub(super) struct SideLinks {
    /// As in [`Edges`].
    pub opposites: Vec<u32>,
    /// The sides on each edge that has more than two, or two that run the same way.
    pub tangles: Vec<Vec<u32>>,
    /// The sides that are alone on their edge.
    pub borders: Vec<u32>,
}

impl SideLinks {
    /// The sides on each edge that has more than two.
    pub fn crowds(&self) -> impl Iterator<Item = &[u32]> + Clone {
        self.tangles.iter().filter(|sides| sides.len() > 2).map(Vec::as_slice)
    }

    /// The sides on each edge that has an odd number.
    pub fn open(&self) -> impl Iterator<Item = &[u32]> {
        self.borders.chunks(1).chain(self.crowds().filter(|sides| sides.len() % 2 == 1))
    }
}

impl Workpiece {
    /// The faces of `mesh` over `positions`, without those that are degenerate.
    pub fn new(mesh: &Mesh, positions: Positions) -> Self {
        let count = mesh.faces.triangle_count();
        let (mut triangles, mut lineages) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let finite: Vec<bool> = positions.iter().map(|point| DVec3::from(point).is_finite()).collect();
        let short = (0..).zip(mesh.faces.iter()).filter(|(_, face)| face.len() < 3);
        let mut log: Vec<_> = short.map(|(face, _)| (ChangeKind::RemovedDegenerateFaces, face)).collect();
        for_each_triangle(mesh, |face, corners| {
            let triangle = corners.map(|corner| mesh.faces.indices()[corner]);
            if repeats_a_vertex(triangle) || !triangle.iter().all(|&vertex| finite[vertex as usize]) {
                log.push((ChangeKind::RemovedDegenerateFaces, face as u32));
            } else {
                triangles.push(triangle);
                lineages.push(Lineage::new(face as u32, corners.map(|corner| corner as u32)));
            }
        });
        Self {
            origins: (0..positions.len() as u32).collect(),
            positions,
            triangles,
            lineages,
            blends: Vec::new(),
            input_corners: mesh.faces.indices().len() as u32,
            log,
            furthest_bend: 0.0,
            links: OnceLock::new(),
        }
    }

    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    pub fn triangles_mut(&mut self) -> &mut [[u32; 3]] {
        self.links.take();
        &mut self.triangles
    }

    /// They are found anew after each change to the triangles.
    pub fn links(&self) -> Arc<SideLinks> {
        let find = || {
            let Edges { opposites, tangles } =
                Edges::new(self.triangles.as_flattened(), self.positions.len());
            let mut is_tangled = vec![false; if tangles.is_empty() { 0 } else { opposites.len() }];
            tangles.iter().flatten().for_each(|&side| is_tangled[side as usize] = true);
            let unpaired = (0..).zip(&opposites).filter(|&(_, &across)| across == NONE).map(|(side, _)| side);
            let borders = unpaired.filter(|&side| is_tangled.get(side as usize) != Some(&true)).collect();
            Arc::new(SideLinks { opposites, tangles, borders })
        };
        Arc::clone(self.links.get_or_init(find))
    }

    #[inline]
    pub fn vertex(&self, corner: u32) -> u32 {
        self.triangles.as_flattened()[corner as usize]
    }

    /// Where the side that `corner` faces starts and ends.
    #[inline]
    pub fn ends(&self, corner: u32) -> [u32; 2] {
        [self.vertex(next(corner)), self.vertex(prev(corner))]
    }

    /// Whether as many of the sides on an edge run one way as the other.
    pub fn is_balanced(&self, sides: &[u32]) -> bool {
        2 * sides.iter().filter(|&&side| self.ends(side).is_sorted()).count() == sides.len()
    }

    #[inline]
    pub fn point(&self, vertex: u32) -> DVec3 {
        self.positions.get(vertex as usize).into()
    }

    #[inline]
    pub fn points(&self, triangle: u32) -> [DVec3; 3] {
        self.triangles[triangle as usize].map(|vertex| self.point(vertex))
    }

    /// The nearest point that the positions can hold.
    pub fn rounded(&self, point: DVec3) -> DVec3 {
        if matches!(self.positions, Positions::F32(_)) { point.as_vec3().as_dvec3() } else { point }
    }

    /// A new vertex with the attributes of `like`.
    pub fn add_vertex(&mut self, point: DVec3, like: u32) -> u32 {
        match &mut self.positions {
            Positions::F32(points) => points.push(point.as_vec3().to_array()),
            Positions::F64(points) => points.push(point.to_array()),
        }
        self.origins.push(self.origins[like as usize]);
        self.origins.len() as u32 - 1
    }

    pub fn add_triangle(&mut self, triangle: [u32; 3], lineage: Lineage) {
        self.links.take();
        self.triangles.push(triangle);
        self.lineages.push(lineage);
    }

    /// Takes out some triangles, and keeps the order of the rest.
    pub fn remove(&mut self, doomed: impl IntoIterator<Item = (u32, ChangeKind)>) {
        let mut gone = Vec::new();
        for (triangle, kind) in doomed {
            gone.resize(self.triangles.len(), false);
            let lineage = &self.lineages[triangle as usize];
            if !std::mem::replace(&mut gone[triangle as usize], true) && !lineage.is_patch {
                self.log.push((kind, lineage.face));
            }
        }
        if !gone.is_empty() {
            self.links.take();
            let (mut of_triangles, mut of_lineages) = (gone.iter(), gone.iter());
            self.triangles.retain(|_| of_triangles.next() == Some(&false));
            self.lineages.retain(|_| of_lineages.next() == Some(&false));
        }
    }

    /// Winds a triangle the other way, and returns its lineage for the caller to say why.
    pub fn reverse(&mut self, triangle: u32) -> &mut Lineage {
        self.triangles_mut()[triangle as usize].swap(1, 2);
        let lineage = &mut self.lineages[triangle as usize];
        lineage.corners.swap(1, 2);
        lineage
    }

    pub fn flip(&mut self, triangles: impl IntoIterator<Item = u32>) {
        triangles.into_iter().for_each(|triangle| self.reverse(triangle).flipped ^= true);
    }

    /// Gives the corners of each vertex that is `wanted` a vertex for each label among them.
    pub fn part_vertices(&mut self, wanted: &[bool], label: impl Fn(usize) -> u32) {
        let (mut vertices, mut taken) = (HashMap::default(), vec![false; wanted.len()]);
        for corner in 0..3 * self.triangles.len() {
            let old = self.vertex(corner as u32);
            if !wanted[old as usize] {
                continue;
            }
            let new = *vertices.entry((old, label(corner))).or_insert_with(|| {
                if !std::mem::replace(&mut taken[old as usize], true) {
                    return old;
                }
                let copy = self.add_vertex(self.point(old), old);
                self.log.push((ChangeKind::CopiedVertices, copy));
                copy
            });
            if new != old {
                self.triangles_mut().as_flattened_mut()[corner] = new;
            }
        }
    }

    /// For each vertex, whether one of `sides` ends there.
    pub fn mark_ends<'a>(&self, sides: impl IntoIterator<Item = &'a u32>) -> Vec<bool> {
        let mut marks = vec![false; self.positions.len()];
        sides.into_iter().flat_map(|&side| self.ends(side)).for_each(|end| marks[end as usize] = true);
        marks
    }
}

pub(super) fn repeats_a_vertex([a, b, c]: [u32; 3]) -> bool {
    a == b || b == c || c == a
}

/// The normal of a triangle, twice as long as its area.
#[inline]
pub(super) fn area_normal([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a)
}

#[inline]
pub(super) fn centroid([a, b, c]: [DVec3; 3]) -> DVec3 {
    (a + b + c) / 3.0
}
