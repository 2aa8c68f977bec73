//! A mesh from the flat arrays that programs hold.

use std::fmt::Display;

use super::{Attribute, Domain, Faces, Mesh, Positions, Role, ValueType, Values, check_count, names};
use crate::error::{Error, Result};

impl Mesh {
    /// A mesh of triangles: three `f32` or `f64` for each vertex, and three integers of any type for each
    /// triangle. Without indices it is a point cloud.
    ///
    /// ```
    /// let mesh = meshz::Mesh::from_slices(&[0f32, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0], &[0u16, 1, 2])?
    ///     .with_texcoords(vec![0f32, 0.0, 1.0, 0.0, 0.0, 1.0])?
    ///     .with_colors(vec![255u8, 0, 0, 0, 255, 0, 0, 0, 255])?;
    /// assert_eq!(mesh.attribute("color").unwrap().role, meshz::Role::Color);
    /// # Ok::<(), meshz::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::Invalid`](crate::ErrorKind::Invalid) if a length is no multiple of 3 or an index names
    /// no vertex, and those of [`Mesh::check`].
    pub fn from_slices<Float: Copy, Index: Copy + Display + TryInto<u32>>(
        positions: &[Float],
        indices: &[Index],
    ) -> Result<Self>
    where
        Vec<[Float; 3]>: Into<Positions>,
    {
        if !indices.len().is_multiple_of(3) {
            return Err(Error::invalid(format!(
                "{} indices are no whole number of triangles",
                indices.len()
            )));
        }
        Self::from_flat(positions, indices, Vec::new())
    }

    /// The same for polygons. `sizes` has the number of corners of each.
    ///
    /// # Errors
    /// Those of [`Mesh::from_slices`], also if the sizes do not add up to the indices.
    pub fn from_polygon_slices<Float: Copy, Index: Copy + Display + TryInto<u32>>(
        positions: &[Float],
        indices: &[Index],
        sizes: &[u32],
    ) -> Result<Self>
    where
        Vec<[Float; 3]>: Into<Positions>,
    {
        let corners: u64 = sizes.iter().map(|&size| u64::from(size)).sum();
        if corners != indices.len() as u64 {
            let cause =
                format!("the polygons have {corners} corners, but there are {} indices", indices.len());
            return Err(Error::invalid(cause));
        }
        check_count(indices.len() / 3, "triangles")?;
        let mut starts = vec![0];
        sizes.iter().for_each(|size| starts.push(starts[starts.len() - 1] + size));
        Self::from_flat(positions, indices, starts)
    }

    fn from_flat<Float: Copy, Index: Copy + Display + TryInto<u32>>(
        positions: &[Float],
        indices: &[Index],
        starts: Vec<u32>,
    ) -> Result<Self>
    where
        Vec<[Float; 3]>: Into<Positions>,
    {
        let (points, []) = positions.as_chunks::<3>() else {
            return Err(Error::invalid(format!(
                "{} coordinates are no whole number of points",
                positions.len()
            )));
        };
        if let Some(index) = indices.iter().find(|&&index| index.try_into().is_err()) {
            return Err(Error::invalid(format!(
                "a face uses vertex {index}, but the mesh has {}",
                points.len()
            )));
        }
        let indices = indices.iter().map(|&index| index.try_into().unwrap_or_default()).collect();
        let mesh = Self::new(points.to_vec(), Faces::from_parts(indices, starts));
        mesh.check().map(|()| mesh)
    }

    /// The mesh with the attribute `normal`: three floats for each vertex.
    ///
    /// # Errors
    /// [`ErrorKind::Invalid`](crate::ErrorKind::Invalid) if the values have another type or length.
    pub fn with_normals(self, normals: impl Into<Values>) -> Result<Self> {
        self.with_vertex_data(names::NORMAL, Role::Normal, &[3], normals.into())
    }

    /// The mesh with the attribute `texcoord`: two floats for each vertex.
    ///
    /// # Errors
    /// [`ErrorKind::Invalid`](crate::ErrorKind::Invalid) if the values have another type or length.
    pub fn with_texcoords(self, texcoords: impl Into<Values>) -> Result<Self> {
        self.with_vertex_data(names::TEXCOORD, Role::TexCoord, &[2], texcoords.into())
    }

    /// The mesh with the attribute `color`: three or four numbers for each vertex, as `u8`, `u16`, or floats
    /// from 0 to 1.
    ///
    /// # Errors
    /// [`ErrorKind::Invalid`](crate::ErrorKind::Invalid) if the values are text or have another length.
    pub fn with_colors(self, colors: impl Into<Values>) -> Result<Self> {
        self.with_vertex_data(names::COLOR, Role::Color, &[3, 4], colors.into())
    }

    /// Adds an attribute of one of `widths`, in the place of any that has its name.
    fn with_vertex_data(mut self, name: &str, role: Role, widths: &[usize], values: Values) -> Result<Self> {
        let (vertices, kind) = (self.positions.len(), values.value_type());
        let is_float = matches!(kind, ValueType::F32 | ValueType::F64);
        if kind == ValueType::Text || (role != Role::Color && !is_float) {
            return Err(Error::invalid(format!("attribute {name:?} cannot be of {}", kind.name())));
        }
        let Some(&width) = widths.iter().find(|&width| width * vertices == values.len()) else {
            let needed: Vec<_> = widths.iter().map(|width| (width * vertices).to_string()).collect();
            let (count, needed) = (values.len(), needed.join(" or "));
            let cause =
                format!("attribute {name:?} has {count} values, but {vertices} vertices need {needed}");
            return Err(Error::invalid(cause));
        };
        self.attributes.retain(|attribute| attribute.name != name);
        self.attributes.push(Attribute::new(name, Domain::Vertex, width, values).with_role(role));
        Ok(self)
    }
}
