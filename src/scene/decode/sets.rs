//! Takes a coded mesh apart into the tables of its sets.

use super::Memory;
use crate::codec::decompress;
use crate::entropy::range::RangeDecoder;
use crate::error::{Error, ErrorKind, Malformed, Result, require};
use crate::mesh::{Attribute, Domain, Layout, Mesh, Positions, Values};
use crate::options::DecompressOptions;
use crate::scene::coded::plan::{ListKind, MeshPlan, SetPlan};
use crate::scene::coded::scale::Scale;
use crate::scene::coded::strips::{StripModel, Wedges};
use crate::scene::table::{Component, Table};

/// What a table takes beside its words.
const TABLE_OVERHEAD: u64 = 64;

/// The vertices and the faces of one set, by their numbers in the mesh, in rising order.
#[derive(Clone, Default)]
struct Members {
    vertices: Vec<u32>,
    faces: Vec<u32>,
}

/// A decoded mesh, as cells.
struct Cells {
    columns: Vec<Vec<u32>>,
    /// Their vertices are numbered within their sets.
    triangles: Vec<[u32; 3]>,
    /// For each face the number of its list; empty if all are 0.
    lists: Vec<u32>,
}

/// The tables of all sets. The mesh and the strips each come with the memory that they may take.
pub(super) fn decode(
    plan: &MeshPlan,
    (bytes, size): (&[u8], u64),
    (strips, mut strip_budget): (&[u8], u64),
    memory: &Memory,
) -> Result<Vec<Table>> {
    let mesh = decompress(bytes, &DecompressOptions { memory_limit: size, ..Default::default() });
    let mesh = mesh.map_err(|error| match error.kind() {
        ErrorKind::Limit => Error::malformed("a coded mesh exceeds its size"),
        _ => error,
    })?;
    let (mut cells, members) = take_apart(mesh, plan)?;
    let (mut coder, mut model) = (RangeDecoder::new(strips), plan.has_strips().then(StripModel::new));
    let mut tables = Vec::new();
    for (set, members) in plan.sets.iter().zip(&members) {
        let groups = cells.faces_by_list(set, members);
        let (mut wedges, mut last, mut corners) = (None, 0, 0);
        for (&(kind, element), triangles) in set.lists.iter().zip(&groups) {
            let words = match &mut model {
                Some(model) if kind.is_walked() => {
                    let wedges =
                        wedges.get_or_insert_with(|| Wedges::new(&groups.concat(), members.vertices.len()));
                    model.code(&mut coder, (kind, &[]), wedges, &mut last, &mut strip_budget)?
                }
                _ if kind == ListKind::Corners => {
                    memory.claim(12 * members.faces.len() as u64)?;
                    (0..3 * members.faces.len() as u32).collect()
                }
                _ if set.by_corners => (corners..corners + 3 * triangles.len() as u32).collect(),
                _ => triangles.as_flattened().to_vec(),
            };
            corners += 3 * triangles.len() as u32;
            tables.push(Table { element, words });
        }
        let corners = groups.iter().flatten().flatten().map(|&own| members.vertices[own as usize]);
        let corners: Vec<u32> =
            if set.by_corners || plan.has_shadow { corners.collect() } else { Vec::new() };
        for (place, (scales, column)) in set.scales.iter().zip(&mut cells.columns).enumerate() {
            let by_corners = set.by_corners || plan.has_shadow && place + 1 == plan.columns.len();
            let (element, vertices) =
                (plan.columns[place], if by_corners { &corners } else { &members.vertices });
            let is_whole_mesh = plan.sets.len() == 1 && !by_corners;
            for &scale in scales {
                let mut words = if is_whole_mesh && scales.len() == 1 {
                    std::mem::take(column)
                } else {
                    memory.claim(TABLE_OVERHEAD + 4 * vertices.len() as u64 * element.width() as u64)?;
                    gather(column, element.width(), vertices)
                };
                scale.apply(&mut words);
                tables.push(Table { element, words });
            }
        }
    }
    if model.is_some() {
        coder.finish()?;
    }
    Ok(tables)
}

fn gather(column: &[u32], width: usize, vertices: &[u32]) -> Vec<u32> {
    let mut words = Vec::with_capacity(vertices.len() * width);
    // The vertices of a set mostly lie together.
    for run in vertices.chunk_by(|a, b| a + 1 == *b) {
        words.extend_from_slice(&column[run[0] as usize * width..][..run.len() * width]);
    }
    words
}

fn take_apart(mut mesh: Mesh, plan: &MeshPlan) -> Result<(Cells, Vec<Members>), Malformed> {
    let mut label = |domain: Domain| words(mesh.attributes.pop(), domain, 1);
    let has_lists = plan.sets.iter().any(|set| set.has_labels);
    let lists = if has_lists { label(Domain::Face)? } else { Vec::new() };
    let sets = if plan.sets.len() != 1 { label(Domain::Vertex)? } else { Vec::new() };
    require(
        mesh.attributes.len() + 1 == plan.columns.len(),
        "a coded mesh has other attributes than its plan",
    )?;

    let are_floats = plan.columns[0].component == Component::F32
        && plan.sets.iter().flat_map(|set| &set.scales[0]).all(|&scale| scale == Scale::Exact);
    let mut columns = vec![match &mesh.positions {
        Positions::F32(points) if are_floats => points.as_flattened().iter().map(|x| x.to_bits()).collect(),
        Positions::F32(points) => points.as_flattened().iter().map(|&x| x as i32 as u32).collect(),
        Positions::F64(points) => points.as_flattened().iter().map(|&x| x as i32 as u32).collect(),
    }];
    for (attribute, column) in mesh.attributes.into_iter().zip(&plan.columns[1..]) {
        columns.push(words(Some(attribute), Domain::Vertex, column.width())?);
    }

    if let (true, [positions, .., shadow]) = (plan.has_shadow, &mut columns[..]) {
        shadow
            .iter_mut()
            .zip(positions)
            .for_each(|(offset, cell): (&mut u32, _)| *offset = offset.wrapping_add(*cell));
    }

    require(mesh.faces.as_triangles().is_some(), "a coded mesh of a scene has polygons")?;
    let mut triangles: Vec<[u32; 3]> = bytemuck::cast_slice(mesh.faces.indices()).to_vec();
    let (vertex_count, face_count) = (mesh.positions.len() as u32, triangles.len() as u32);
    if plan.sets.len() == 1 {
        let all = Members { vertices: (0..vertex_count).collect(), faces: (0..face_count).collect() };
        return Ok((Cells { columns, triangles, lists }, vec![all]));
    }
    let (mut members, mut own_numbers) =
        (vec![Members::default(); plan.sets.len()], Vec::with_capacity(sets.len()));
    for (vertex, &set) in (0..).zip(&sets) {
        let members = members.get_mut(set as usize).ok_or(Malformed("a vertex belongs to no set"))?;
        own_numbers.push(members.vertices.len() as u32);
        members.vertices.push(vertex);
    }
    for (face, triangle) in (0..).zip(&mut triangles) {
        let [a, b, c] = triangle.map(|vertex| sets[vertex as usize]);
        require(a == b && b == c, "a face joins two sets")?;
        members[a as usize].faces.push(face);
        *triangle = triangle.map(|vertex| own_numbers[vertex as usize]);
    }
    Ok((Cells { columns, triangles, lists }, members))
}

fn words(attribute: Option<Attribute>, domain: Domain, width: usize) -> Result<Vec<u32>, Malformed> {
    let fitting =
        attribute.filter(|it| it.domain == domain && it.width == width && it.layout == Layout::Direct);
    match fitting.map(|attribute| attribute.values) {
        Some(Values::I32(cells)) => Ok(bytemuck::cast_vec(cells)),
        Some(Values::F32(floats)) => Ok(bytemuck::cast_vec(floats)),
        _ => Err(Malformed("an attribute of a coded mesh does not fit its plan")),
    }
}

impl Cells {
    /// The triangles of each list of a set, and then those of none.
    fn faces_by_list(&self, set: &SetPlan, members: &Members) -> Vec<Vec<[u32; 3]>> {
        let mut groups = vec![Vec::new(); set.lists.len() + 1];
        for face in members.faces.iter().map(|&face| face as usize) {
            let list = self.lists.get(face).map_or(0, |&list| (list as usize).min(set.lists.len()));
            groups[list].push(self.triangles[face]);
        }
        groups
    }
}
