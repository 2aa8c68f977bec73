//! The models of tobj.

use std::cell::Cell;

use tobj::{LoadOptions, Material, Model};

use crate::error::{Error, ErrorKind, Result};
use crate::io::{Warning, WriteOptions, write};
use crate::mesh::{Attribute, Domain, Format, Layout, Mesh, NONE, Role, Values, names};

impl Mesh {
    /// One mesh of all that tobj has loaded, with any of its options. The names of models and materials
    /// become the face attributes `object` and `material`.
    ///
    /// # Errors
    /// [`ErrorKind::Invalid`] if the arrays of a model do not fit together.
    pub fn from_tobj(models: &[Model], materials: &[Material]) -> Result<Self> {
        let (mut positions, mut colors) = (Vec::new(), Vec::new());
        let (mut indices, mut sizes) = (Vec::new(), Vec::new());
        let mut tables = [(Vec::new(), Vec::new()), (Vec::new(), Vec::new())];
        let (mut object_rows, mut material_rows) = (Vec::new(), Vec::new());
        for (number, Model { name, mesh }) in (0..).zip(models) {
            let misfit =
                |what| Error::invalid(format!("the {what} of the model {name:?} do not fit the rest"));
            let first = positions.len();
            append(&mut positions, &mut indices, (&mesh.positions, &mesh.indices), 3)
                .ok_or_else(|| misfit("indices"))?;
            match &mesh.face_arities[..] {
                [] => sizes.resize(sizes.len() + mesh.indices.len() / 3, 3),
                arities => sizes.extend(arities),
            }
            if !mesh.vertex_color.is_empty() {
                colors.resize(first, 1.0);
                colors.extend_from_slice(&mesh.vertex_color);
                (colors.len() == positions.len()).then_some(()).ok_or_else(|| misfit("colours"))?;
            }
            let own =
                [(&mesh.texcoords, &mesh.texcoord_indices, 2), (&mesh.normals, &mesh.normal_indices, 3)];
            for ((table, rows), (values, own_rows, width)) in tables.iter_mut().zip(own) {
                if !values.is_empty() {
                    // With `single_index`, the indices of the positions serve all tables.
                    let own_rows = if own_rows.is_empty() { &mesh.indices } else { own_rows };
                    append(table, rows, (values, own_rows), width)
                        .filter(|()| rows.len() == indices.len())
                        .ok_or_else(|| misfit("normals or texture coordinates"))?;
                }
                rows.resize(indices.len(), NONE);
            }
            object_rows.resize(sizes.len(), number);
            let material = mesh.material_id.filter(|&id| id < materials.len());
            material_rows.resize(sizes.len(), material.map_or(NONE, |id| id as u32));
        }

        let mut mesh = Self::from_polygon_slices(&positions, &indices, &sizes)?;
        if !colors.is_empty() {
            colors.resize(positions.len(), 1.0);
            mesh = mesh.with_colors(colors)?;
        }
        let kinds = [(names::TEXCOORD, Role::TexCoord, 2), (names::NORMAL, Role::Normal, 3)];
        for ((table, rows), (name, role, width)) in tables.into_iter().zip(kinds) {
            if !table.is_empty() {
                let attribute = Attribute::new(name, Domain::Corner, width, table).with_role(role);
                mesh.attributes.push(attribute.with_layout(Layout::Indexed(rows)));
            }
        }
        let objects = Values::Text(models.iter().map(|model| model.name.clone()).collect());
        let materials = Values::Text(materials.iter().map(|material| material.name.clone()).collect());
        for (name, table, rows) in
            [(names::OBJECT, objects, object_rows), (names::MATERIAL, materials, material_rows)]
        {
            if rows.iter().any(|&row| row != NONE) {
                mesh.attributes
                    .push(Attribute::new(name, Domain::Face, 1, table).with_layout(Layout::Indexed(rows)));
            }
        }
        Ok(mesh)
    }

    /// The models that tobj would load from the mesh as an OBJ, and what an OBJ cannot hold. Each
    /// `material_id` is a place in [`Mesh::materials`].
    ///
    /// # Errors
    /// Those of [`Mesh::check`], and [`ErrorKind::Unsupported`] if tobj refuses the mesh or the options.
    pub fn to_tobj(&self, options: &LoadOptions) -> Result<(Vec<Model>, Vec<Warning>)> {
        // tobj numbers only the materials that a library has given it, so it is given one that has them all.
        let mut file = b"mtllib all\n".to_vec();
        let written = write(self, &mut file, &WriteOptions::new(Format::Obj))?;
        let unsent = Cell::new(self.materials());
        let library = |_: &std::path::Path| {
            let names = unsent.take();
            let numbers = names.iter().map(|&name| name.to_owned()).zip(0..).collect();
            Ok((vec![Material::default(); names.len()], numbers))
        };
        let (models, _) =
            tobj::load_obj_buf(&mut String::from_utf8_lossy(&file).as_bytes(), options, library).map_err(
                |error| Error::new(ErrorKind::Unsupported, format!("tobj cannot hold this mesh: {error}")),
            )?;
        Ok((models, written.warnings))
    }
}

/// Adds a model's table and its rows to those of the whole, unless a row is not in the table.
fn append<T: Copy>(table: &mut Vec<T>, rows: &mut Vec<u32>, own: (&[T], &[u32]), width: usize) -> Option<()> {
    let (first, count) = (table.len() / width, own.0.len() / width);
    let fits = own.0.len().is_multiple_of(width) && own.1.iter().all(|&row| (row as usize) < count);
    (fits && u32::try_from(first + count).is_ok()).then(|| {
        table.extend_from_slice(own.0);
        rows.extend(own.1.iter().map(|row| row + first as u32));
    })
}
