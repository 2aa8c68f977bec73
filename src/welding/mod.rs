//! Meshes whose vertices are split along their seams, as game exporters write them.
//!
//! Such a mesh falls into many patches, whose borders would be coded twice. Welding sews the patches
//! together and moves vertex attributes to the corners, where a seam costs a few bits. One more corner
//! attribute, the *marker*, has a row for each vertex of the split mesh, so that welding can be undone.
//!
//! That is how the adaptive attribute method takes them. The bulk method needs only [`sew`], chunk by chunk.

mod sew;

use foldhash::HashSet;

pub(crate) use sew::sew;

use crate::entropy::bytes::{ByteReader, PutBytes};
use crate::error::{Malformed, require};
use crate::mesh::{Attribute, Domain, Faces, Layout, Mesh, NONE, Role, Values};

/// Welding copies the mesh, which larger ones cannot afford.
const MOST_CORNERS: usize = 1 << 24;

/// What undoes a welding, beside the marker, which is the welded mesh's last attribute.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Welding {
    /// The attributes that were on vertices, by their places.
    pub moved: Vec<usize>,
    /// Vertices that no face used. Each has got a face of one corner to carry its attributes, and a
    /// marker of 1.
    pub loose: usize,
    /// The vertices of the split mesh.
    pub vertices: usize,
}

/// The welded form of `mesh`, unless it has none or that would not pay.
pub(crate) fn weld(mesh: &Mesh) -> Option<(Mesh, Welding)> {
    let on_vertices = |attribute: &Attribute| attribute.domain == Domain::Vertex;
    let grows_on_corners = |attribute: &Attribute| match attribute.layout {
        Layout::Direct => matches!(attribute.values, Values::Text(_)),
        Layout::Indexed(_) => false,
        Layout::List(_) => true,
    };
    let has_seams =
        |attribute: &Attribute| attribute.domain != Domain::Face && attribute.role != Role::PositionDetail;
    let columns = mesh.elements.iter().flat_map(|element| &element.attributes);
    if !mesh.attributes.iter().any(has_seams)
        || mesh.attributes.iter().any(|attribute| on_vertices(attribute) && grows_on_corners(attribute))
        || mesh.attributes.iter().chain(columns).any(|attribute| attribute.role == Role::VertexIndex)
        || !(1..=MOST_CORNERS).contains(&mesh.faces.indices().len())
    {
        return None;
    }
    let mut is_used = vec![false; mesh.positions.len()];
    mesh.faces.indices().iter().for_each(|&vertex| is_used[vertex as usize] = true);
    let loose: Vec<u32> = (0..is_used.len() as u32).filter(|&vertex| !is_used[vertex as usize]).collect();
    sew(&mesh.faces, &mesh.positions, 2 * loose.len()).map(|leaders| merge(mesh, &leaders, &loose))
}

fn merge(mesh: &Mesh, leaders: &[u32], loose: &[u32]) -> (Mesh, Welding) {
    let mut faces = mesh.faces.clone();
    loose.iter().for_each(|&vertex| faces.push(&[vertex]));
    let split_vertices = faces.indices().to_vec();
    // Numbered by first use, the welded vertices cost nothing if the file's order is kept.
    let (mut numbers, mut kept) = (vec![NONE; leaders.len()], Vec::new());
    for vertex in faces.indices_mut() {
        let number = &mut numbers[leaders[*vertex as usize] as usize];
        if *number == NONE {
            *number = kept.len() as u32;
            kept.push(*vertex);
        }
        *vertex = *number;
    }
    let convert = |attribute: &Attribute| match attribute.domain {
        Domain::Vertex => Attribute { domain: Domain::Corner, ..attribute.gather(&split_vertices) },
        domain => attribute
            .gather(&(0..mesh.count(domain) as u32).chain(loose.iter().map(|_| 0)).collect::<Vec<_>>()),
    };
    let mut attributes: Vec<Attribute> = mesh.attributes.iter().map(convert).collect();
    let mut marks = vec![0u8; leaders.len()];
    loose.iter().for_each(|&vertex| marks[vertex as usize] = 1);
    attributes
        .push(Attribute::new("", Domain::Corner, 1, marks).with_layout(Layout::Indexed(split_vertices)));
    let moved =
        (0..mesh.attributes.len()).filter(|&at| mesh.attributes[at].domain == Domain::Vertex).collect();
    let (elements, metadata) = (mesh.elements.clone(), mesh.metadata.clone());
    let welded =
        Mesh { positions: mesh.positions.gather(&kept), faces, attributes, elements, metadata, ..*mesh };
    (welded, Welding { moved, loose: loose.len(), vertices: leaders.len() })
}

impl Welding {
    /// The same for a mesh that has only the `kept` ones of `all` attributes.
    pub fn among<'a>(self, all: &[Attribute], kept: impl Iterator<Item = &'a Attribute>) -> Self {
        let was_moved: HashSet<*const Attribute> =
            self.moved.iter().map(|&place| &raw const all[place]).collect();
        let moved = kept
            .enumerate()
            .filter(|&(_, kept)| was_moved.contains(&std::ptr::from_ref(kept)))
            .map(|(place, _)| place);
        Self { moved: moved.collect(), ..self }
    }

    pub fn write(&self) -> Vec<u8> {
        let mut out = Vec::new();
        [self.vertices, self.loose]
            .iter()
            .chain(&self.moved)
            .for_each(|&number| out.put_varint(number as u64));
        out
    }

    /// `attributes` are those of the welded mesh.
    pub fn read(bytes: &[u8], attributes: &[Attribute]) -> Result<Self, Malformed> {
        let mut input = ByteReader::new(bytes);
        let vertices = input.count(Mesh::MAX_COUNT)?;
        let mut welding = Self { vertices, loose: input.count(vertices)?, moved: Vec::new() };
        while !input.rest().is_empty() {
            welding.moved.push(input.count(Mesh::MAX_COUNT)?);
        }
        let is_marker = |last: &Attribute| {
            matches!(
                (last.domain, last.width, &last.values, &last.layout),
                (Domain::Corner, 1, Values::U8(_), Layout::Indexed(_))
            )
        };
        require(attributes.last().is_some_and(is_marker), "a welded mesh has no marker")?;
        let others = &attributes[..attributes.len() - 1];
        let is_on_corners =
            |&place: &usize| others.get(place).is_some_and(|moved| moved.domain == Domain::Corner);
        require(
            welding.moved.is_sorted_by(|a, b| a < b)
                && welding.moved.iter().all(is_on_corners)
                && others.iter().all(|other| other.domain != Domain::Vertex),
            "the attributes of a welded mesh are on the wrong domains",
        )?;
        Ok(welding)
    }

    /// The attributes of the split mesh, from the templates of the welded one's.
    pub fn templates(&self, welded: &[Attribute]) -> Vec<Attribute> {
        let mut templates = welded[..welded.len() - 1].to_vec();
        self.moved.iter().for_each(|&place| templates[place].domain = Domain::Vertex);
        templates
    }

    /// Splits the vertices of a welded mesh, or of one of its chunks, again.
    pub fn undo(&self, mut mesh: Mesh) -> Result<Mesh, Malformed> {
        let Some(Attribute { values: Values::U8(marks), layout: Layout::Indexed(rows), .. }) =
            mesh.attributes.pop()
        else {
            return Err(Malformed("a welded mesh has no marker"));
        };
        let mut first_corners = vec![NONE; marks.len()];
        for (corner, &row) in (0..rows.len() as u32).zip(&rows).rev() {
            *first_corners.get_mut(row as usize).ok_or(Malformed("a corner has no marker"))? = corner;
        }
        require(!first_corners.contains(&NONE), "a row of the marker has no corner")?;
        let welded_vertices: Vec<u32> =
            first_corners.iter().map(|&corner| mesh.faces.indices()[corner as usize]).collect();
        mesh.positions = mesh.positions.gather(&welded_vertices);
        mesh.faces.indices_mut().copy_from_slice(&rows);

        let is_real =
            |&face: &u32| !matches!(mesh.faces.get(face as usize), &[vertex] if marks[vertex as usize] != 0);
        let faces: Vec<u32> = (0..mesh.faces.len() as u32).filter(is_real).collect();
        let has_loose = faces.len() < mesh.faces.len();

        let corners =
            faces.iter().flat_map(|&face| mesh.faces.corners(face as usize)).map(|corner| corner as u32);
        let corners: Vec<u32> = corners.take(if has_loose { usize::MAX } else { 0 }).collect();
        for (place, attribute) in mesh.attributes.iter_mut().enumerate() {
            if self.moved.binary_search(&place).is_ok() {
                *attribute = Attribute { domain: Domain::Vertex, ..attribute.gather(&first_corners) };
            } else if has_loose {
                *attribute =
                    attribute.gather(if attribute.domain == Domain::Face { &faces } else { &corners });
            }
        }
        if has_loose {
            mesh.faces = faces.iter().map(|&face| mesh.faces.get(face as usize)).collect::<Faces>();
        }
        Ok(mesh)
    }
}

#[cfg(test)]
mod tests;
