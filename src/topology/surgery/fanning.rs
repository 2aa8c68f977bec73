//! Polygons as fans of triangles. Only their topology matters here: the diagonals never reach the user.

use std::borrow::Cow;

use super::aside::Aside;
use crate::mesh::Faces;

/// Where the triangles came from. The lists stay empty if they are the faces themselves.
#[derive(Default)]
pub(super) struct Fanning {
    /// For each corner of a triangle, the corner of the mesh.
    corners: Vec<u32>,
    /// For each triangle, the face of the mesh.
    faces: Vec<u32>,
    is_identity: bool,
}

impl Fanning {
    /// Fans each face that is not aside from its first corner, backwards if `flipped` says so.
    pub fn new(faces: &Faces, aside: &Aside, flipped: &[bool]) -> Self {
        let mut fanning = Self {
            is_identity: faces.as_triangles().is_some() && aside.is_empty() && flipped.is_empty(),
            ..Self::default()
        };
        if fanning.is_identity {
            return fanning;
        }
        fanning.corners.reserve(3 * faces.triangle_count());
        fanning.faces.reserve(faces.triangle_count());
        for face in (0..faces.len()).filter(|&face| !aside.has(face)) {
            let (first, count) = (faces.corners(face).start as u32, faces.corners(face).len() as u32);
            let corner = |k: u32| first + if flipped.get(face) == Some(&true) { count - k } else { k };
            for k in 2..count {
                fanning.corners.extend([first, corner(k - 1), corner(k)]);
                fanning.faces.push(face as u32);
            }
        }
        fanning
    }

    /// The vertex of each corner of a triangle, given that of each corner of the mesh.
    pub fn vertices<'a>(&self, indices: &'a [u32]) -> Cow<'a, [u32]> {
        if self.is_identity {
            indices.into()
        } else {
            self.corners.iter().map(|&c| indices[c as usize]).collect()
        }
    }

    pub fn corner(&self, corner: u32) -> u32 {
        if self.is_identity { corner } else { self.corners[corner as usize] }
    }

    pub fn face(&self, triangle: u32) -> u32 {
        if self.is_identity { triangle } else { self.faces[triangle as usize] }
    }

    /// Whether the triangles are the faces themselves.
    pub fn is_identity(&self) -> bool {
        self.is_identity
    }

    pub fn has_diagonals(&self) -> bool {
        self.faces.windows(2).any(|pair| pair[0] == pair[1])
    }

    /// If `corner` faces the diagonal to the triangle before, the mesh's corner at the end of that
    /// diagonal that is not the hub of the fan.
    pub fn diagonal_end(&self, corner: u32) -> Option<u32> {
        let triangle = corner / 3;
        (corner % 3 == 2 && triangle > 0 && self.face(triangle - 1) == self.face(triangle))
            .then(|| self.corner(corner - 1))
    }
}
