//! The triangles of a mesh, and the faces and corners that they came from.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use glam::DVec3;

use crate::mesh::Mesh;
use crate::topology::rings::Rings;
use crate::topology::triangulate::for_each_triangle;
use crate::topology::{next, prev};

pub(super) struct Triangulation<'a> {
    pub mesh: &'a Mesh,
    /// Their vertices. Welding may rename them; [`Triangulation::vertex`] has the mesh's own.
    pub triangles: Cow<'a, [[u32; 3]]>,
    /// Both are empty if the faces are the triangles.
    faces: Vec<u32>,
    corners: Vec<u32>,
}

impl<'a> Triangulation<'a> {
    pub fn of(mesh: &'a Mesh) -> Self {
        let (mut faces, mut corners) = (Vec::new(), Vec::new());
        let triangles = mesh.faces.as_triangles().map(Cow::from).unwrap_or_else(|| {
            let mut triangles = Vec::with_capacity(mesh.faces.triangle_count());
            for_each_triangle(mesh, |face, triangle| {
                faces.push(face as u32);
                corners.extend(triangle.map(|corner| corner as u32));
                triangles.push(triangle.map(|corner| mesh.faces.indices()[corner]));
            });
            triangles.into()
        });
        Self { mesh, triangles, faces, corners }
    }

    /// Turns each diagonal of a polygon that falls on another edge, since it would make a manifold of
    /// polygons no manifold of triangles. That happens where two quads share two edges:
    ///
    /// ```text
    ///       .---a---.
    ///      c    v    d      Both may be split from a to b.
    ///       '---b---'
    /// ```
    pub fn part_diagonals(&mut self) {
        if self.faces.is_empty() {
            return;
        }
        let rings = Rings::new(&self.triangles, self.mesh.positions.len());
        let mut diagonals = Vec::new();
        for corner in (0..self.corners.len() as u32).filter(|&at| rings.across(rings.across(at)) != at) {
            let is_partner = |&other: &u32| other > corner && self.face(other / 3) == self.face(corner / 3);
            diagonals.extend(rings.around(corner).take(16).find(is_partner).map(|other| [corner, other]));
        }
        if diagonals.is_empty() {
            return;
        }
        let edge = |a: u32, b: u32| [a.min(b), a.max(b)];
        let mut uses: HashMap<[u32; 2], u32> = HashMap::new();
        for &[a, b, c] in self.triangles.iter() {
            [edge(a, b), edge(b, c), edge(c, a)]
                .into_iter()
                .for_each(|edge| *uses.entry(edge).or_default() += 1);
        }
        // Those that leave no triangle facing backwards go first.
        diagonals.sort_by_cached_key(|&[one, other]| {
            let point = |corner: u32| DVec3::from(self.mesh.positions.get(self.vertex(corner) as usize));
            let normal = |corner: u32| (point(corner) - point(one)).cross(point(other) - point(one));
            normal(next(one)).dot(normal(prev(one))) >= 0.0
        });
        let mut turned = HashSet::new();
        for [one, other] in diagonals {
            let old = edge(self.vertex(next(one)), self.vertex(prev(one)));
            let new = edge(self.vertex(one), self.vertex(other));
            let is_whole = !turned.contains(&(one / 3)) && !turned.contains(&(other / 3));
            let is_opposed = self.vertex(next(one)) == self.vertex(prev(other));
            if is_whole && is_opposed && uses[&old] > 2 && new[0] != new[1] && !uses.contains_key(&new) {
                uses.extend([(old, uses[&old] - 2), (new, 2)]);
                turned.extend([one / 3, other / 3]);
                for (from, to) in [(other, prev(one)), (one, prev(other))] {
                    self.corners[to as usize] = self.corners[from as usize];
                    self.triangles.to_mut().as_flattened_mut()[to as usize] = self.vertex(to);
                }
            }
        }
    }

    /// The mesh's face that holds a triangle.
    pub fn face(&self, triangle: u32) -> u32 {
        if self.faces.is_empty() { triangle } else { self.faces[triangle as usize] }
    }

    /// The mesh's corner for a corner of the triangles.
    pub fn corner(&self, corner: u32) -> u32 {
        if self.corners.is_empty() { corner } else { self.corners[corner as usize] }
    }

    /// The mesh's vertex for a corner of the triangles.
    pub fn vertex(&self, corner: u32) -> u32 {
        self.mesh.faces.indices()[self.corner(corner) as usize]
    }
}
