//! Joins sets that have the same columns into one mesh, and hands that to the mesh coder.

use std::borrow::Cow;

use foldhash::HashMap;

use super::meaning::Meaning;
use super::sets::{Geometry, Set, Treatment};
use crate::bundle::{Part, PartKind};
use crate::codec::{compress, inspect};
use crate::entropy::range::RangeEncoder;
use crate::error::Result;
use crate::mesh::{Attribute, Domain, Mesh, Positions, Values};
use crate::options::{CompressOptions, Distance, Precision};
use crate::scene::coded::plan::{MeshPlan, SetPlan};
use crate::scene::coded::strips::{StripModel, Wedges};

/// Sets are joined up to this many vertices. Beyond it a header and tables weigh nothing, and threads want work.
const JOINED_VERTICES: usize = 100_000;
/// The distance for which the mesh coder takes a step of 1, and so leaves cells as they are.
const WHOLE_STEPS: f64 = 0.9;

/// Sorts sets into the groups that become one mesh each.
pub(super) fn batches(sets: Vec<Set>) -> Vec<Vec<Set>> {
    let mut batches: Vec<Vec<Set>> = Vec::new();
    // For each kind of set, the batch that takes it and its vertices so far.
    let mut open: HashMap<(bool, bool, Vec<Treatment>), (usize, usize)> = HashMap::default();
    for set in sets {
        let Geometry { keeps_order, columns, faces, .. } = &set.geometry;
        let kind = (*keeps_order, faces.is_empty(), columns.iter().map(|column| column.0).collect());
        let (batch, vertices) = open.entry(kind).or_insert((0, JOINED_VERTICES));
        if *vertices + set.geometry.vertex_count() > JOINED_VERTICES {
            (*batch, *vertices) = (batches.len(), 0);
            batches.push(Vec::new());
        }
        *vertices += set.geometry.vertex_count();
        batches[*batch].push(set);
    }
    batches
}

/// A batch, coded.
pub(super) struct CodedMesh {
    pub plan: MeshPlan,
    pub parts: Vec<Part<'static>>,
    /// For each table that the decoder gets from it, the accessors that show it.
    pub accessors: Vec<Vec<usize>>,
}

/// The vertices and faces that a set adds to its mesh.
struct Piece<'a> {
    vertices: Vec<u32>,
    faces: Cow<'a, [[u32; 3]]>,
    by_corners: bool,
}

impl<'a> Piece<'a> {
    /// Where every corner has a vertex of its own, equal vertices are coded once and the decoder copies them.
    fn new(geometry: &'a Geometry) -> Self {
        let count = geometry.vertex_count();
        let by_corners = geometry.is_loose();
        if !by_corners {
            return Self {
                vertices: (0..count as u32).collect(),
                faces: (&geometry.faces).into(),
                by_corners,
            };
        }
        let width: usize = geometry.columns.iter().map(|column| column.0.element.width()).sum();
        let mut rows = Vec::with_capacity(count * width);
        for vertex in 0..count {
            for (treatment, cells) in &geometry.columns {
                rows.extend_from_slice(row(cells, treatment.element.width(), vertex));
            }
        }
        let (mut vertices, mut numbers) = (Vec::new(), HashMap::default());
        let mut number = |vertex: u32| {
            *numbers.entry(row(&rows, width, vertex as usize)).or_insert_with(|| {
                vertices.push(vertex);
                vertices.len() as u32 - 1
            })
        };
        let faces = geometry.faces.iter().map(|face| face.map(&mut number)).collect();
        Self { vertices, faces, by_corners }
    }
}

fn row(cells: &[u32], width: usize, vertex: usize) -> &[u32] {
    &cells[vertex * width..][..width]
}

pub(super) fn encode(batch: &[Set], options: &CompressOptions) -> Result<CodedMesh> {
    let pieces: Vec<Piece> = batch.iter().map(|set| Piece::new(&set.geometry)).collect();
    let (plan, accessors) = plan(batch, &pieces);
    let treatments: Vec<Treatment> = batch[0].geometry.columns.iter().map(|column| column.0).collect();
    let is_lossless = options.precision == Precision::Lossless || treatments[0].has_floats;
    let mesh = join(batch, &pieces, &plan, is_lossless);
    let directions = treatments.iter().filter(|it| matches!(it.meaning, Meaning::Normal | Meaning::Tangent));
    let options = CompressOptions {
        precision: if is_lossless {
            Precision::Lossless
        } else {
            Precision::Error(Distance::Units(WHOLE_STEPS))
        },
        keep_order: batch[0].geometry.keeps_order,
        attribute_bits: directions.filter_map(|&it| Some((name(it), it.bits?))).collect(),
        vertex_map: plan.has_strips(),
        progress: None,
        ..options.clone()
    };
    let compressed = compress(&mesh, &options)?;
    let size = inspect(&compressed.bytes[..])?.decoded_size;
    let mut parts = vec![Part { size, ..Part::new(PartKind::Mesh, compressed.bytes) }];
    if let Some(map) = &compressed.vertex_map {
        parts.push(strips(batch, &pieces, map)?);
    }
    Ok(CodedMesh { plan, parts, accessors })
}

/// Attributes are known by their places. Only a direction with bits of its own needs a name to get them.
fn name(treatment: Treatment) -> String {
    let is_direction = matches!(treatment.meaning, Meaning::Normal | Meaning::Tangent);
    treatment.bits.filter(|_| is_direction).map(|bits| bits.to_string()).unwrap_or_default()
}

fn plan(batch: &[Set], pieces: &[Piece]) -> (MeshPlan, Vec<Vec<usize>>) {
    let columns = batch[0].geometry.columns.iter().map(|column| column.0.element).collect();
    let (mut sets, mut accessors) = (Vec::new(), Vec::new());
    for (set, piece) in batch.iter().zip(pieces) {
        let lists = set.geometry.lists.iter().map(|(kind, table)| (*kind, table.element)).collect();
        accessors.extend(set.lists.iter().cloned());
        let mut scales = vec![Vec::new(); set.columns.len()];
        for (scales, column) in scales.iter_mut().zip(&set.columns) {
            let mut tables = HashMap::default();
            for &(scale, accessor) in column {
                let table = *tables.entry(scale).or_insert_with(|| {
                    scales.push(scale);
                    accessors.push(Vec::new());
                    accessors.len() - 1
                });
                accessors[table].push(accessor);
            }
        }
        let has_labels = set.geometry.labels.iter().any(|&label| label > 0);
        sets.push(SetPlan { by_corners: piece.by_corners, has_labels, lists, scales });
    }
    let has_shadow = batch[0].geometry.columns.iter().any(|column| column.0.meaning == Meaning::Shadow);
    (MeshPlan { columns, has_shadow, sets }, accessors)
}

fn join(batch: &[Set], pieces: &[Piece], plan: &MeshPlan, is_lossless: bool) -> Mesh {
    let column = |place: usize| {
        let mut cells = Vec::new();
        for (set, piece) in batch.iter().zip(pieces) {
            let (treatment, source) = &set.geometry.columns[place];
            let width = treatment.element.width();
            piece
                .vertices
                .iter()
                .for_each(|&vertex| cells.extend_from_slice(row(source, width, vertex as usize)));
        }
        cells
    };
    let (mut faces, mut sets) = (Vec::new(), Vec::new());
    for (number, piece) in (0i32..).zip(pieces) {
        faces.extend(piece.faces.iter().map(|face| face.map(|vertex| vertex + sets.len() as u32)));
        sets.resize(sets.len() + piece.vertices.len(), number);
    }
    let treatments = &batch[0].geometry.columns;
    let mut mesh = Mesh::new(positions(&column(0), treatments[0].0.has_floats), faces);
    for (place, &(treatment, _)) in treatments.iter().enumerate().skip(1) {
        let values = match treatment.has_floats {
            true => Values::F32(bytemuck::cast_vec(column(place))),
            false => Values::I32(bytemuck::cast_vec(column(place))),
        };
        let attribute = Attribute::new(name(treatment), Domain::Vertex, treatment.element.width(), values);
        mesh.attributes.push(attribute.with_role(treatment.role(is_lossless)));
    }
    if batch.len() > 1 {
        mesh.attributes.push(Attribute::new("", Domain::Vertex, 1, sets));
    }
    if plan.sets.iter().any(|set| set.has_labels) {
        let labels = batch.iter().flat_map(|set| &set.geometry.labels).map(|&label| label as i32);
        mesh.attributes.push(Attribute::new("", Domain::Face, 1, labels.collect::<Vec<_>>()));
    }
    mesh
}

fn positions(cells: &[u32], are_floats: bool) -> Positions {
    let points = cells.as_chunks::<3>().0.iter();
    if are_floats {
        Positions::F32(points.map(|point| point.map(f32::from_bits)).collect())
    } else if cells.iter().all(|&cell| (cell as i32).unsigned_abs() <= 1 << f32::MANTISSA_DIGITS) {
        Positions::F32(points.map(|point| point.map(|cell| cell as i32 as f32)).collect())
    } else {
        Positions::F64(points.map(|point| point.map(|cell| f64::from(cell as i32))).collect())
    }
}

/// Codes the lists that are not triangles. `map` has the number that the decoder gives each vertex of the mesh.
fn strips(batch: &[Set], pieces: &[Piece], mut map: &[u32]) -> Result<Part<'static>> {
    let (mut coder, mut model, mut budget) = (RangeEncoder::default(), StripModel::new(), u64::MAX);
    for (Set { geometry, .. }, piece) in batch.iter().zip(pieces) {
        let own = map.split_off(..piece.vertices.len()).unwrap_or_default();
        let walked: Vec<_> = geometry.lists.iter().filter(|list| list.0.is_walked()).collect();
        if walked.is_empty() {
            continue;
        }
        // Within its set, a vertex is numbered by its rank.
        let mut sorted = own.to_vec();
        sorted.sort_unstable();
        let ranks: Vec<u32> =
            own.iter().map(|number| sorted.partition_point(|other| other < number) as u32).collect();
        let faces: Vec<[u32; 3]> =
            geometry.faces.iter().map(|face| face.map(|it| ranks[it as usize])).collect();
        let (mut wedges, mut last) = (Wedges::new(&faces, ranks.len()), 0);
        for &(kind, table) in walked {
            let indices: Vec<u32> = table.words.iter().map(|&vertex| ranks[vertex as usize]).collect();
            model.code(&mut coder, (kind, &indices), &mut wedges, &mut last, &mut budget)?;
        }
    }
    Ok(Part { size: u64::MAX - budget, ..Part::new(PartKind::Strips, coder.finish()) })
}
