//! The triangles of a mesh, and the faces and corners that they came from.

use std::borrow::Cow;

use crate::mesh::Mesh;
use crate::topology::triangulate::for_each_triangle;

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
