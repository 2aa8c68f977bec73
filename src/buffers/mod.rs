//! A mesh in the form that a GPU takes: triangles, one index a vertex, and flat arrays.
//!
//! Making it should cost little beside decoding, so arrays that have this form already are moved, and
//! the vertices of the mesh keep their numbers.

mod arrange;
mod build;
mod numbers;
mod split;
mod triangles;

use std::ops::Range;

pub use arrange::Interleaved;
pub(crate) use numbers::{full_brightness, offset_for};

use crate::error::Result;
use crate::mesh::{Attribute, Mesh, Role, Values};

/// A mesh that is ready to draw.
///
/// Polygons are split into triangles. A vertex whose corners or faces differ in an attribute is copied, and
/// the copies follow the mesh's own vertices.
///
/// ```
/// let obj = b"v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvn 0 0 1\nusemtl oak\nf 1//1 2//1 3//1 4//1\n";
/// let buffers = meshz::Buffers::new(meshz::read(obj)?.mesh)?;
/// assert_eq!(buffers.indices, meshz::Indices::U16(vec![0, 1, 2, 0, 2, 3]));
/// assert_eq!(buffers.normals().unwrap(), [[0.0, 0.0, 1.0]; 4]);
/// assert_eq!(buffers.groups[0].material.as_deref(), Some("oak"));
/// # Ok::<(), meshz::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Buffers {
    /// One point for each vertex, measured from `offset`.
    pub positions: Vec<[f32; 3]>,
    /// What to add to each position. It is zero unless the mesh has doubles so far from the origin that
    /// single precision would spoil them, as in a survey.
    pub offset: [f64; 3],
    /// Three vertices for each triangle. A point cloud has none.
    pub indices: Indices,
    /// All other data, each with one row for each vertex, as `f32` or as integers of up to 32 bits.
    ///
    /// Texture coordinates are two wide. Colours are `u8`, `u16`, or `f32` with 1 for full brightness. A
    /// vertex without a value has zeros, or white for a colour.
    pub attributes: Vec<Attribute>,
    /// One range of `indices` for each material. Together they cover all of it.
    pub groups: Vec<Group>,
    /// What the mesh held and buffers cannot, in words: names other than materials, lists, and elements.
    pub left_out: Vec<String>,
}

/// The vertices of triangles, in the narrower type where that is enough.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Indices {
    /// For up to 65,535 vertices. The index 65,535, which restarts a strip, never occurs.
    U16(Vec<u16>),
    /// For more.
    U32(Vec<u32>),
}

/// The triangles of one material: one draw call.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Group {
    /// The material's name, from the face attribute `material`.
    pub material: Option<String>,
    /// Its place in [`Buffers::indices`], counted in indices.
    pub range: Range<usize>,
}

impl Buffers {
    /// The buffers of `mesh`, whose memory they take over.
    /// [`decompress_buffers`](crate::decompress_buffers) starts from a `.meshz`.
    ///
    /// # Errors
    /// Those of [`Mesh::check`], and [`ErrorKind::Limit`](crate::ErrorKind::Limit) if the split vertices are
    /// too many or do not fit into memory.
    pub fn new(mesh: Mesh) -> Result<Self> {
        Self::within(mesh, u64::MAX)
    }

    /// The same for a mesh that is not trusted, whose shared rows could make its vertex data any size.
    ///
    /// # Errors
    /// Those of [`Buffers::new`], also if the vertex data would take more than `memory_limit` bytes.
    pub fn within(mesh: Mesh, memory_limit: u64) -> Result<Self> {
        mesh.check()?;
        Self::of_checked(mesh, memory_limit)
    }

    /// The first attribute of this role.
    pub fn attribute(&self, role: Role) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.role == role)
    }

    /// The first normals, if they are floats.
    pub fn normals(&self) -> Option<&[[f32; 3]]> {
        self.floats(Role::Normal)
    }

    /// The first texture coordinates, if they are floats.
    pub fn texcoords(&self) -> Option<&[[f32; 2]]> {
        self.floats(Role::TexCoord)
    }

    /// The first colours as red, green, blue and alpha from 0 to 1, whatever their type and width.
    pub fn colors(&self) -> Option<Vec<[f32; 4]>> {
        let colors = self.attribute(Role::Color).filter(|colors| matches!(colors.width, 3 | 4))?;
        let full = numbers::full_brightness(colors.values.value_type());
        let rgba = |vertex| {
            let mut channels = colors.places(vertex).filter_map(|at| colors.values.number(at));
            [(); 4].map(|()| channels.next().map_or(1.0, |channel| (channel / full) as f32))
        };
        Some((0..colors.row_count()).map(rgba).collect())
    }

    fn floats<const WIDTH: usize>(&self, role: Role) -> Option<&[[f32; WIDTH]]> {
        match self.attribute(role)? {
            Attribute { values: Values::F32(list), width, .. } if *width == WIDTH => Some(list.as_chunks().0),
            _ => None,
        }
    }
}

impl Indices {
    fn narrowest(indices: Vec<u32>, vertices: usize) -> Self {
        if vertices <= u16::MAX.into() {
            Self::U16(indices.iter().map(|&index| index as u16).collect())
        } else {
            Self::U32(indices)
        }
    }

    /// The number of indices, which is three times that of triangles.
    pub fn len(&self) -> usize {
        match self {
            Self::U16(list) => list.len(),
            Self::U32(list) => list.len(),
        }
    }

    /// Whether there are no triangles.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The indices as they lie in memory, ready to upload.
    pub fn as_bytes(&self) -> &[u8] {
        match self {
            Self::U16(list) => bytemuck::cast_slice(list),
            Self::U32(list) => bytemuck::cast_slice(list),
        }
    }

    /// The indices in 32 bits, for a program that wants one type.
    pub fn into_u32(self) -> Vec<u32> {
        match self {
            Self::U16(list) => list.into_iter().map(u32::from).collect(),
            Self::U32(list) => list,
        }
    }
}

impl Default for Indices {
    fn default() -> Self {
        Self::U16(Vec::new())
    }
}
