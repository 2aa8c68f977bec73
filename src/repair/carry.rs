//! Gives the result the attributes of the input. New parts take those beside them, and normals follow their faces.

use glam::DVec3;

use super::assemble::Reassembly;
use super::workpiece::{Workpiece, area_normal};
use crate::io::Warning;
use crate::mesh::{Attribute, Domain, Layout, Mesh, Role, Values};
use crate::validate::same_value;

/// New numbers for some items of an attribute.
type NewRows = Vec<(usize, Vec<f64>)>;

pub(super) fn carry(
    input: &Mesh,
    piece: &Workpiece,
    assembly: Reassembly,
    warnings: &mut Vec<Warning>,
) -> Mesh {
    let carrier = Inheritance { input, piece, assembly: &assembly };
    let attributes = input.attributes.iter().map(|old| {
        let mut new = carrier.gather(old);
        if new.domain != old.domain {
            let text =
                format!("welded vertices differ in {:?}, so it moves to the corners of faces", old.name);
            warnings.push(Warning::remark(text));
        }
        if matches!(new.role, Role::Normal | Role::FacetNormal) && new.width == 3 {
            let rows = carrier.normals(&new);
            set_rows(&mut new, rows);
        }
        new
    });
    let attributes = attributes.collect();
    if input.order_matters {
        warnings.push(Warning::remark(
            "the file has data that may refer to faces by number, and those have changed",
        ));
    }
    let Mesh { positions, faces, .. } = assembly.mesh;
    Mesh {
        positions,
        faces,
        attributes,
        elements: input.elements.clone(),
        metadata: input.metadata.clone(),
        ..*input
    }
}

struct Inheritance<'a> {
    input: &'a Mesh,
    piece: &'a Workpiece,
    assembly: &'a Reassembly,
}

impl Inheritance<'_> {
    fn gather(&self, old: &Attribute) -> Attribute {
        let Self { input, piece, assembly } = *self;
        match old.domain {
            Domain::Face => {
                old.gather(&assembly.lineages(piece).map(|lineage| lineage.face).collect::<Vec<_>>())
            }
            Domain::Corner => {
                let mut new = old
                    .gather(&assembly.corners.iter().map(|&corner| self.nearest(corner)).collect::<Vec<_>>());
                let blended =
                    assembly.corners.iter().enumerate().filter(|&(_, &corner)| corner >= piece.input_corners);
                let rows = blended.filter_map(|(item, &corner)| Some((item, self.blend(old, corner)?)));
                if matches!(old.role, Role::Normal | Role::TexCoord | Role::Color) {
                    set_rows(&mut new, rows.collect());
                }
                new
            }
            _ => {
                let origins: Vec<u32> =
                    assembly.vertices.iter().map(|&vertex| piece.origins[vertex as usize]).collect();
                // For each corner, the input's vertex that it has now, and the one that it had.
                let pairs = || {
                    let origins = &origins;
                    assembly.lineages(piece).enumerate().flat_map(move |(face, lineage)| {
                        assembly.mesh.faces.corners(face).map(move |corner| {
                            let now = origins[assembly.mesh.faces.indices()[corner] as usize];
                            let before = input.faces.indices().get(assembly.corners[corner] as usize);
                            (now, if lineage.is_patch { Some(now) } else { before.copied() })
                        })
                    })
                };
                let agrees =
                    |now: u32, before: u32| now == before || same_value(old, now as usize, before as usize);
                if pairs().all(|(now, before)| before.is_none_or(|before| agrees(now, before))) {
                    return old.gather(&origins);
                }
                let on_corners = Attribute { domain: Domain::Corner, ..old.gather(input.faces.indices()) };
                self.gather(&on_corners)
            }
        }
    }

    /// The corner of the input that is nearest to a blend.
    fn nearest(&self, mut corner: u32) -> u32 {
        while let Some(blend) = corner.checked_sub(self.piece.input_corners) {
            let blend = &self.piece.blends[blend as usize];
            corner = blend.ends[usize::from(blend.share > 0.5)];
        }
        corner
    }

    fn blend(&self, old: &Attribute, corner: u32) -> Option<Vec<f64>> {
        let Some(blend) = corner.checked_sub(self.piece.input_corners) else {
            return row(old, corner as usize);
        };
        let blend = &self.piece.blends[blend as usize];
        let (from, to) = (self.blend(old, blend.ends[0])?, self.blend(old, blend.ends[1])?);
        Some(from.into_iter().zip(to).map(|(from, to)| from + blend.share * (to - from)).collect())
    }

    /// A patch gets its own normals. Those of a face that was reversed turn too, unless they were right already.
    fn normals(&self, new: &Attribute) -> NewRows {
        let mesh = &self.assembly.mesh;
        let stored = |item: usize| row(new, item).map(|row| DVec3::from_slice(&row));
        let (mut rows, mut at_vertices) = (Vec::new(), Vec::new());
        for (face, lineage) in self.assembly.lineages(self.piece).enumerate() {
            if !lineage.is_patch && !lineage.is_reversed() {
                continue;
            }
            let normal = area_normal(self.piece.points(self.assembly.faces[face])).normalize_or_zero();
            let items = match new.domain {
                Domain::Face => face..face + 1,
                Domain::Corner => mesh.faces.corners(face),
                _ => {
                    let vertices = mesh.faces.get(face).iter().filter(|_| lineage.is_reversed());
                    at_vertices.extend(vertices.map(|&vertex| (vertex as usize, normal)));
                    continue;
                }
            };
            for (item, stored) in items.filter_map(|item| Some((item, stored(item)?))) {
                if lineage.is_patch || stored.dot(normal) < 0.0 {
                    rows.push((item, if lineage.is_patch { normal } else { -stored }));
                }
            }
        }
        at_vertices.sort_by_key(|entry| entry.0);
        for around in at_vertices.chunk_by(|a, b| a.0 == b.0) {
            let (vertex, normal) = (around[0].0, around.iter().map(|entry| entry.1).sum());
            rows.extend(
                stored(vertex).filter(|stored| stored.dot(normal) < 0.0).map(|stored| (vertex, -stored)),
            );
        }
        rows.into_iter().map(|(item, normal)| (item, (normal + 0.0).to_array().to_vec())).collect()
    }
}

/// The numbers of an item, if it has exactly one row.
fn row(attribute: &Attribute, item: usize) -> Option<Vec<f64>> {
    let places = Some(attribute.places(item)).filter(|places| places.len() == attribute.width)?;
    places.map(|place| attribute.values.number(place)).collect()
}

/// Sets rows of floats. Other values stay as they are, and so do rows that other items may share.
fn set_rows(attribute: &mut Attribute, rows: NewRows) {
    fn set<T: Clone + Default>(list: &mut Vec<T>, start: usize, numbers: impl ExactSizeIterator<Item = T>) {
        list.resize(list.len().max(start + numbers.len()), T::default());
        list[start..].iter_mut().zip(numbers).for_each(|(value, number)| *value = number);
    }
    if !matches!(attribute.values, Values::F32(_) | Values::F64(_)) {
        return;
    }
    for (item, numbers) in rows {
        let unused = attribute.row_count() as u32;
        if let Layout::Indexed(rows) = &mut attribute.layout {
            rows[item] = unused;
        }
        let start = attribute.places(item).start;
        match &mut attribute.values {
            Values::F32(list) => set(list, start, numbers.iter().map(|&number| number as f32)),
            Values::F64(list) => set(list, start, numbers.into_iter()),
            _ => {}
        }
    }
}
