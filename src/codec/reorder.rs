//! Puts the parts of a mesh in another order.

use std::ops::Range;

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
    attribute.values.gather_rows(attribute.width, rows)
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
    let has_starts = all.as_triangles().is_none();
    let (mut corners, mut starts) = (Vec::with_capacity(all.indices().len()), vec![0; has_starts.into()]);
    for &face in faces {
        let range = all.corners(face as usize);
        let first = range.start + first(face as usize);
        corners.extend((first..range.end).chain(range.start..first).map(|corner| corner as u32));
        starts.extend(has_starts.then_some(corners.len() as u32));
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
    if labels.is_empty() || mesh.faces.is_empty() {
        return;
    }
    // Faces come in long runs of equal labels, which move as a whole.
    let mut starts = vec![0, mesh.faces.len()];
    for rows in &labels {
        for (block, pairs) in
            rows[1..].chunks(32).zip(rows.chunks(32)).enumerate().filter(|(_, (a, b))| a[..] != b[..a.len()])
        {
            let changes = pairs.0.iter().zip(pairs.1).enumerate().filter(|(_, (a, b))| a != b);
            starts.extend(changes.map(|(place, _)| 32 * block + place + 1));
        }
    }
    starts.sort();
    starts.dedup();
    let mut runs: Vec<Range<usize>> = starts.windows(2).map(|ends| ends[0]..ends[1]).collect();
    // Faces without a name come first, since a file cannot take a name back.
    let key = |face: usize| labels.iter().map(move |rows| rows[face].wrapping_add(1));
    runs.sort_by(|a, b| key(a.start).cmp(key(b.start)));
    if !runs.is_sorted_by_key(|run| run.start) {
        move_faces(mesh, &runs);
    }
}

/// Puts these runs of faces one after the other.
fn move_faces(mesh: &mut Mesh, runs: &[Range<usize>]) {
    fn joined(items: &[u32], runs: &[Range<usize>]) -> Vec<u32> {
        let mut moved = Vec::with_capacity(items.len());
        runs.iter().for_each(|run| moved.extend_from_slice(&items[run.clone()]));
        moved
    }
    let faces = &mesh.faces;
    let corners = |run: &Range<usize>| faces.corners(run.start).start..faces.corners(run.end - 1).end;
    let corner_runs: Vec<Range<usize>> = runs.iter().map(corners).collect();
    for attribute in mesh.attributes.iter_mut().filter(|attribute| attribute.domain != Domain::Vertex) {
        let runs = if attribute.domain == Domain::Face { runs } else { &corner_runs };
        match &mut attribute.layout {
            Layout::Indexed(rows) => *rows = joined(rows, runs),
            _ => {
                *attribute = attribute
                    .gather(&runs.iter().flat_map(|run| run.start as u32..run.end as u32).collect::<Vec<_>>())
            }
        }
    }
    let mut starts = Vec::new();
    if faces.as_triangles().is_none() {
        starts.reserve(faces.len() + 1);
        starts.push(0);
        for (run, corners) in runs.iter().zip(&corner_runs) {
            let base = starts[starts.len() - 1];
            starts.extend(run.clone().map(|face| base + (faces.corners(face).end - corners.start) as u32));
        }
    }
    mesh.faces = Faces::from_parts(joined(faces.indices(), &corner_runs), starts);
}
