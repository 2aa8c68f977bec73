//! Puts the parts of a mesh in another order.

use crate::error::{Malformed, require};
use crate::mesh::{Attribute, Domain, Faces, Layout, Mesh, NONE, Values};
use crate::order::FileOrder;

/// For each vertex, face and corner of a new mesh, the one of an old mesh that it is.
pub(super) struct Selection {
    pub vertices: Vec<u32>,
    pub faces: Vec<u32>,
    pub corners: Faces,
}

impl Selection {
    pub fn items(&self, domain: Domain) -> &[u32] {
        match domain {
            Domain::Vertex => &self.vertices,
            Domain::Corner => self.corners.indices(),
            Domain::Face => &self.faces,
            Domain::Element => &[],
        }
    }

    /// Rearranges `mesh`, whose old vertices get the new `numbers`.
    fn apply(self, mesh: &mut Mesh, numbers: &[u32]) {
        mesh.positions = mesh.positions.gather(&self.vertices);
        for attribute in &mut mesh.attributes {
            *attribute = attribute.gather(self.items(attribute.domain));
        }
        let mut faces = self.corners;
        faces
            .indices_mut()
            .iter_mut()
            .for_each(|at| *at = numbers[mesh.faces.indices()[*at as usize] as usize]);
        mesh.faces = faces;
    }
}

/// The inverse of a permutation, if `numbers` is one.
pub(super) fn inverse(numbers: &[u32]) -> Result<Vec<u32>, Malformed> {
    let mut items = vec![NONE; numbers.len()];
    for (item, &number) in (0..).zip(numbers) {
        let free = items.get_mut(number as usize).filter(|item| **item == NONE);
        *free.ok_or(Malformed("an order does not give each place to one item"))? = item;
    }
    Ok(items)
}

/// The values of these rows of an attribute's table.
pub(super) fn gather_rows(attribute: &Attribute, rows: &[u32]) -> Values {
    let width = attribute.width;
    attribute.values.gather(rows.iter().flat_map(|&row| row as usize * width..(row as usize + 1) * width))
}

/// Gives each row of an indexed attribute its new number; `rows` lists the old rows of the new table.
pub(super) fn move_rows(attribute: &mut Attribute, numbers: &[u32], rows: &[u32]) {
    attribute.values = gather_rows(attribute, rows);
    if let Layout::Indexed(row_of) = &mut attribute.layout {
        row_of.iter_mut().filter(|row| **row != NONE).for_each(|row| *row = numbers[*row as usize]);
    }
}

/// The attributes that have a table of shared rows.
pub(super) fn is_indexed(attribute: &Attribute) -> bool {
    matches!(attribute.layout, Layout::Indexed(_))
}

/// The corners of `faces`, each face from the corner that `first` names.
fn corners_of(all: &Faces, faces: &[u32], first: impl Fn(usize) -> usize) -> Faces {
    let (mut corners, mut starts) = (Vec::with_capacity(all.indices().len()), vec![0]);
    for &face in faces {
        let range = all.corners(face as usize);
        let first = range.start + first(face as usize);
        corners.extend((first..range.end).chain(range.start..first).map(|corner| corner as u32));
        starts.push(corners.len() as u32);
    }
    Faces::from_parts(corners, starts)
}

/// Puts everything back where the file had it.
pub(super) fn restore(mesh: &mut Mesh, order: &FileOrder) -> Result<(), Malformed> {
    let fits = |(face, &first): (&[u32], &u32)| (first as usize) < face.len().max(1);
    require(
        mesh.faces.iter().zip(&order.first_corners).all(fits),
        "a face's first corner is not one of its own",
    )?;
    for (attribute, numbers) in
        mesh.attributes.iter_mut().filter(|attribute| is_indexed(attribute)).zip(&order.rows)
    {
        move_rows(attribute, numbers, &inverse(numbers)?);
    }
    let faces = inverse(&order.faces)?;
    let corners = corners_of(&mesh.faces, &faces, |face| order.first_corners[face] as usize);
    Selection { vertices: inverse(&order.vertices)?, faces, corners }.apply(mesh, &order.vertices);
    Ok(())
}

/// Brings together the faces of each object, group and material, which a codec's walk has mixed.
pub(super) fn group_faces(mesh: &mut Mesh) {
    let labels: Vec<&[u32]> = (mesh.attributes.iter())
        .filter_map(|attribute| match (attribute.domain, &attribute.values, &attribute.layout) {
            (Domain::Face, Values::Text(_), Layout::Indexed(rows)) => Some(&rows[..]),
            _ => None,
        })
        .collect();
    if labels.is_empty() {
        return;
    }
    // Faces without a name come first, since a file cannot take a name back.
    let key = |&face: &u32| labels.iter().map(move |rows| rows[face as usize].wrapping_add(1));
    let mut faces: Vec<u32> = (0..mesh.faces.len() as u32).collect();
    faces.sort_by(|a, b| key(a).cmp(key(b)));
    if !faces.is_sorted() {
        let vertices: Vec<u32> = (0..mesh.positions.len() as u32).collect();
        Selection { vertices: vertices.clone(), corners: corners_of(&mesh.faces, &faces, |_| 0), faces }
            .apply(mesh, &vertices);
    }
}
