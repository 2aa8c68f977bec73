//! Meshes whose vertices are split along their seams, as game exporters write them.
//!
//! Such a mesh falls into many patches, whose borders would be coded twice. Welding sews the patches
//! together and moves vertex attributes to the corners, where a seam costs a few bits. One more corner
//! attribute, the *marker*, has a row for each vertex of the split mesh, so that welding can be undone.

use foldhash::{HashMap, HashSet};

use crate::entropy::bytes::{ByteReader, PutBytes};
use crate::error::{Malformed, require};
use crate::mesh::{Attribute, Domain, Faces, Layout, Mesh, NONE, Positions, Role, Values};
use crate::topology::adjacency::Adjacency;

/// Welding must spare at least this many vertices, and one in so many, to pay for the marker.
const FEWEST_SPARED: usize = 12;
const SPARED_ONE_IN: usize = 200;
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
    let count = mesh.positions.len();
    let enough = FEWEST_SPARED.max(count / SPARED_ONE_IN);
    let spared = |leaders: &[u32]| (0..).zip(leaders).filter(|&(vertex, &leader)| vertex != leader).count();
    if repeats_in_sample(&mesh.positions) < enough / 2 {
        return None;
    }
    let places = first_at_same_place(&mesh.positions);
    if spared(&places) < enough {
        return None;
    }
    let surface = Adjacency::new(mesh);
    let leaders = sew(&surface, &places);
    let loose: Vec<u32> = (0..count as u32).filter(|&vertex| surface.corners.of(vertex).is_empty()).collect();
    (spared(&leaders) >= enough + 2 * loose.len()).then(|| merge(mesh, &leaders, &loose))
}

/// Estimates how many vertices repeat an earlier position, from a sample that is drawn by position.
fn repeats_in_sample(positions: &Positions) -> usize {
    let thinning = (positions.len() >> 14).next_power_of_two();
    let hash = |point: [f64; 3]| {
        point.iter().fold(0u64, |hash, x| {
            (hash.rotate_left(29) ^ x.to_bits() ^ x.to_bits() >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        })
    };
    let mut seen = HashSet::default();
    let sample = positions.iter().map(hash).filter(|hash| (hash >> 40) as usize & (thinning - 1) == 0);
    thinning * sample.filter(|&hash| !seen.insert(hash)).count()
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
fn sew(surface: &Adjacency, places: &[u32]) -> Vec<u32> {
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
