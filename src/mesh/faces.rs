//! Polygons as runs of vertex indices.

use std::ops::Range;

/// The polygons of a mesh. A corner is one face's use of one vertex; corners are numbered face
/// after face. A face may have any number of corners, even none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Faces {
    indices: Vec<u32>,
    /// The first corner of each face, then the number of corners. Empty exactly if all faces are triangles.
    starts: Vec<u32>,
}

impl Faces {
    /// No faces.
    pub fn new() -> Self {
        Self::default()
    }

    /// `starts` holds the first corner of each face and then the number of corners, or nothing
    /// for triangles.
    pub(crate) fn from_parts(indices: Vec<u32>, mut starts: Vec<u32>) -> Self {
        debug_assert!(
            starts.last().map_or(indices.len().is_multiple_of(3), |&end| end as usize == indices.len())
        );
        if starts.iter().enumerate().all(|(face, &start)| start as usize == 3 * face) {
            starts = Vec::new();
        }
        Self { indices, starts }
    }

    /// Adds a polygon.
    pub fn push(&mut self, polygon: &[u32]) {
        if self.starts.is_empty() && polygon.len() != 3 {
            self.starts = (0..=self.len()).map(|face| 3 * face as u32).collect();
        }
        self.indices.extend_from_slice(polygon);
        if !self.starts.is_empty() {
            self.starts.push(self.indices.len() as u32);
        }
    }

    /// The number of faces.
    pub fn len(&self) -> usize {
        if self.starts.is_empty() { self.indices.len() / 3 } else { self.starts.len() - 1 }
    }

    /// Whether there are no faces.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of triangles that the polygons split into.
    pub fn triangle_count(&self) -> usize {
        match self.as_triangles() {
            Some(triangles) => triangles.len(),
            None => self.starts.windows(2).map(|ends| (ends[1] - ends[0]).saturating_sub(2) as usize).sum(),
        }
    }

    /// The number of corners of each face, or nothing if all are triangles.
    pub(crate) fn sizes(&self) -> Vec<u32> {
        self.starts.iter().skip(1).zip(&self.starts).map(|(end, start)| end - start).collect()
    }

    /// The vertex of each corner.
    pub fn indices(&self) -> &[u32] {
        &self.indices
    }

    /// The vertex of each corner, to be changed in place.
    pub fn indices_mut(&mut self) -> &mut [u32] {
        &mut self.indices
    }

    /// The vertex of each corner, without a copy.
    pub fn into_indices(self) -> Vec<u32> {
        self.indices
    }

    /// The faces, if all of them are triangles.
    pub fn as_triangles(&self) -> Option<&[[u32; 3]]> {
        self.starts.is_empty().then(|| self.indices.as_chunks().0)
    }

    /// The corners of one face. Panics if there is no such face.
    #[inline]
    pub fn corners(&self, face: usize) -> Range<usize> {
        if self.starts.is_empty() {
            assert!(3 * face < self.indices.len(), "no such face");
            3 * face..3 * face + 3
        } else {
            self.starts[face] as usize..self.starts[face + 1] as usize
        }
    }

    /// The vertices of one face. Panics if there is no such face.
    #[inline]
    pub fn get(&self, face: usize) -> &[u32] {
        &self.indices[self.corners(face)]
    }

    /// The vertices of each face.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone + '_ {
        (0..self.len()).map(|face| self.get(face))
    }
}

impl From<Vec<[u32; 3]>> for Faces {
    fn from(triangles: Vec<[u32; 3]>) -> Self {
        Self { indices: triangles.into_flattened(), starts: Vec::new() }
    }
}

impl<Polygon: AsRef<[u32]>> FromIterator<Polygon> for Faces {
    fn from_iter<I: IntoIterator<Item = Polygon>>(polygons: I) -> Self {
        let mut faces = Self::new();
        polygons.into_iter().for_each(|polygon| faces.push(polygon.as_ref()));
        faces
    }
}
