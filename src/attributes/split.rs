//! Meshes whose vertices are split along their seams, as game exporters write them.
//!
//! Such a mesh falls into many patches, whose borders would be coded twice. Welding sews the patches
//! together and moves vertex attributes to the corners, where a seam costs a few bits. One more corner
//! attribute, the *marker*, has a row for each vertex of the split mesh, so that welding can be undone.

use foldhash::HashMap;

use super::surface::Surface;
use crate::entropy::bytes::{ByteReader, PutBytes};
use crate::error::{Malformed, require};
use crate::mesh::{Attribute, Domain, Faces, Layout, Mesh, NONE, Positions, Role, Values};

/// Welding must spare at least this many vertices, and one in so many, to pay for the marker.
const FEWEST_SPARED: usize = 12;
const SPARED_ONE_IN: usize = 200;

/// What undoes a welding, beside the marker, which is the welded mesh's last attribute.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Welding {
    /// The attributes that were on vertices, by their places.
    pub moved: Vec<usize>,
    /// Vertices that no face used. Each has got a face of one corner to carry its attributes, and a
    /// marker of 1.
    pub loose: usize,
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
        || mesh.faces.is_empty()
    {
        return None;
    }
    let count = mesh.positions.len();
    let enough = FEWEST_SPARED.max(count / SPARED_ONE_IN);
    let spared = |leaders: &[u32]| (0..).zip(leaders).filter(|&(vertex, &leader)| vertex != leader).count();
    let places = first_at_same_place(&mesh.positions);
    if spared(&places) < enough {
        return None;
    }
    let surface = Surface::new(mesh);
    let leaders = sew(&surface, &places);
    let loose: Vec<u32> =
        (0..count as u32).filter(|&vertex| surface.corners.get(vertex).is_empty()).collect();
    (spared(&leaders) >= enough + 2 * loose.len()).then(|| merge(mesh, &leaders, &loose))
}

/// For each vertex, the first that has the same position, bit for bit.
fn first_at_same_place(positions: &Positions) -> Vec<u32> {
    fn firsts<Key: std::hash::Hash + Eq>(keys: impl ExactSizeIterator<Item = Key>) -> Vec<u32> {
        let mut firsts = HashMap::with_capacity_and_hasher(keys.len(), Default::default());
        (0..).zip(keys).map(|(vertex, key)| *firsts.entry(key).or_insert(vertex)).collect()
    }
    match positions {
        Positions::F32(points) => firsts(points.iter().map(|point| point.map(f32::to_bits))),
        Positions::F64(points) => firsts(points.iter().map(|point| point.map(f64::to_bits))),
    }
}

/// For each vertex, the lowest that it becomes one with. Two border edges are sewn if they run both ways
/// between two places and no third does, so the surface stays as manifold as it was.
fn sew(surface: &Surface, places: &[u32]) -> Vec<u32> {
    let ends = |corner: u32| [corner, surface.next(corner)].map(|end| surface.vertex(end));
    let borders = (0..).zip(&surface.across).filter(|&(_, &other)| other == NONE).map(|(corner, _)| {
        let [from, to] = ends(corner).map(|vertex| places[vertex as usize]);
        (from.min(to), from.max(to), from < to, corner)
    });
    let mut borders: Vec<_> = borders.collect();
    borders.sort_unstable();
    let mut leaders: Vec<u32> = (0..places.len() as u32).collect();
    fn find(leaders: &mut [u32], mut vertex: u32) -> u32 {
        while leaders[vertex as usize] != vertex {
            leaders[vertex as usize] = leaders[leaders[vertex as usize] as usize];
            vertex = leaders[vertex as usize];
        }
        vertex
    }
    for edges in borders.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
        if let [(.., false, one), (.., true, other)] = *edges {
            let ([a, b], [c, d]) = (ends(one), ends(other));
            for pair in [[a, d], [b, c]] {
                let [x, y] = pair.map(|vertex| find(&mut leaders, vertex));
                leaders[x.max(y) as usize] = x.min(y);
            }
        }
    }
    (0..places.len() as u32).map(|vertex| find(&mut leaders, vertex)).collect()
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
    (welded, Welding { moved, loose: loose.len() })
}

impl Welding {
    pub fn write(&self) -> Vec<u8> {
        let mut out = Vec::new();
        [self.loose].iter().chain(&self.moved).for_each(|&number| out.put_varint(number as u64));
        out
    }

    pub fn read(bytes: &[u8]) -> Result<Self, Malformed> {
        let mut input = ByteReader::new(bytes);
        let mut welding = Self { loose: input.count(Mesh::MAX_COUNT)?, moved: Vec::new() };
        while !input.rest().is_empty() {
            welding.moved.push(input.count(Mesh::MAX_COUNT)?);
        }
        require(welding.moved.is_sorted_by(|a, b| a < b), "the moved attributes are out of order")?;
        Ok(welding)
    }

    /// Splits the vertices of a welded mesh again.
    pub fn undo(&self, mut mesh: Mesh) -> Result<Mesh, Malformed> {
        let Some(Attribute {
            domain: Domain::Corner,
            width: 1,
            values: Values::U8(marks),
            layout: Layout::Indexed(rows),
            ..
        }) = mesh.attributes.pop()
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
        require(
            faces.len() + self.loose == mesh.faces.len(),
            "a welded mesh has other loose vertices than announced",
        )?;
        require(
            self.moved.last().is_none_or(|&last| last < mesh.attributes.len()),
            "a moved attribute is not there",
        )?;
        let corners =
            faces.iter().flat_map(|&face| mesh.faces.corners(face as usize)).map(|corner| corner as u32);
        let corners: Vec<u32> = corners.take(if self.loose > 0 { usize::MAX } else { 0 }).collect();
        for (place, attribute) in mesh.attributes.iter_mut().enumerate() {
            match (attribute.domain, self.moved.binary_search(&place).is_ok()) {
                (Domain::Corner, true) => {
                    *attribute = Attribute { domain: Domain::Vertex, ..attribute.gather(&first_corners) }
                }
                (Domain::Corner | Domain::Face, false) if self.loose == 0 => {}
                (Domain::Corner, false) => *attribute = attribute.gather(&corners),
                (Domain::Face, false) => *attribute = attribute.gather(&faces),
                _ => return Err(Malformed("an attribute of a welded mesh is on the wrong domain")),
            }
        }
        if self.loose > 0 {
            mesh.faces = faces.iter().map(|&face| mesh.faces.get(face as usize)).collect::<Faces>();
        }
        Ok(mesh)
    }
}
