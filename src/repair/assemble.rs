//! Makes a mesh of the workpiece again, with whole polygons where they are untouched.

use glam::DVec3;

use super::workpiece::{Lineage, Workpiece};
use super::{Change, ChangeKind};
use crate::mesh::{Faces, Mesh, NONE, Role};
use crate::validate::Site;

/// The geometry of the result, and where each of its parts comes from.
pub(super) struct Reassembly {
    /// Without attributes.
    pub mesh: Mesh,
    /// The workpiece's number for each vertex.
    pub vertices: Vec<u32>,
    /// The first triangle of each face.
    pub faces: Vec<u32>,
    /// For each corner, the one of the input or the blend that it stands for.
    pub corners: Vec<u32>,
    /// The number of each of the workpiece's vertices, or [`NONE`].
    numbers: Vec<u32>,
}

impl Reassembly {
    pub fn new(input: &Mesh, piece: &Workpiece, keeps_polygons: bool) -> Self {
        // A vertex goes only if the repair has taken its faces, and nothing else can refer to it.
        let mut columns =
            input.attributes.iter().chain(input.elements.iter().flat_map(|element| &element.attributes));
        let mut stays = vec![true; input.positions.len()];
        if !input.order_matters && !columns.any(|column| column.role == Role::VertexIndex) {
            input.faces.indices().iter().for_each(|&vertex| stays[vertex as usize] = false);
        }
        stays.resize(piece.positions.len(), false);
        piece.triangles().as_flattened().iter().for_each(|&vertex| stays[vertex as usize] = true);
        let vertices: Vec<u32> = (0..stays.len() as u32).filter(|&vertex| stays[vertex as usize]).collect();
        let mut numbers = vec![NONE; stays.len()];
        (0..).zip(&vertices).for_each(|(number, &vertex)| numbers[vertex as usize] = number);

        let (mut polygons, faces, corners) = if keeps_polygons && input.faces.as_triangles().is_none() {
            with_polygons(input, piece)
        } else {
            let corners =
                piece.lineages.iter().map(|lineage| lineage.corners).collect::<Vec<_>>().into_flattened();
            (Faces::from(piece.triangles().to_vec()), (0..piece.lineages.len() as u32).collect(), corners)
        };
        polygons.indices_mut().iter_mut().for_each(|vertex| *vertex = numbers[*vertex as usize]);
        Self {
            mesh: Mesh::new(piece.positions.gather(&vertices), polygons),
            vertices,
            faces,
            corners,
            numbers,
        }
    }

    /// The lineage of each face.
    pub fn lineages<'a>(&'a self, piece: &'a Workpiece) -> impl Iterator<Item = &'a Lineage> {
        self.faces.iter().map(|&triangle| &piece.lineages[triangle as usize])
    }

    /// What is left of all that was done. A copy or a patch that was removed again is no change.
    pub fn changes(&self, piece: &Workpiece) -> Vec<Change> {
        let faces = |wanted: fn(&Lineage) -> bool| -> Vec<Site> {
            (0..)
                .zip(self.lineages(piece))
                .filter(|(_, lineage)| wanted(lineage))
                .map(|(face, _)| Site::Face(face))
                .collect()
        };
        let of_kind = |&kind: &ChangeKind| {
            let mut logged: Vec<u32> =
                piece.log.iter().filter(|entry| entry.0 == kind).map(|entry| entry.1).collect();
            logged.sort_unstable();
            let sites: Vec<Site> = match kind {
                ChangeKind::FlippedFaces => faces(|lineage| lineage.flipped && !lineage.is_patch),
                ChangeKind::FilledHoles => faces(|lineage| lineage.is_patch),
                ChangeKind::TurnedShells => faces(|lineage| lineage.turned),
                _ if kind.is_removal() => {
                    logged.chunk_by(|a, b| a == b).map(|run| Site::Face(run[0])).collect()
                }
                _ => {
                    let numbers = logged.iter().map(|&vertex| self.numbers[vertex as usize]);
                    numbers.filter(|&number| number != NONE).map(Site::Vertex).collect()
                }
            };
            let count = match kind {
                ChangeKind::FilledHoles => {
                    self.lineages(piece).filter(|lineage| lineage.counts_a_hole).count()
                }
                ChangeKind::TurnedShells => {
                    logged.chunk_by(|a, b| a == b).filter(|run| run.len() % 2 == 1).count()
                }
                _ => sites.len(),
            };
            (count > 0).then_some(Change { kind, count, sites })
        };
        ChangeKind::ALL.iter().filter_map(of_kind).collect()
    }
}

/// The furthest that a corner lies from where `input` has it, or that an edge was bent.
pub(super) fn furthest_move(input: &Mesh, piece: &Workpiece) -> f64 {
    let kept = piece.triangles().iter().zip(&piece.lineages).filter(|(_, lineage)| !lineage.is_patch);
    let corners = kept.flat_map(|(triangle, lineage)| triangle.iter().zip(lineage.corners));
    let squares = corners.filter_map(|(&vertex, corner)| {
        let before = input.positions.get(*input.faces.indices().get(corner as usize)? as usize);
        Some(piece.rounded(DVec3::from(before)).distance_squared(piece.point(vertex)))
    });
    squares.fold(0.0, f64::max).sqrt().max(piece.furthest_bend)
}

/// The faces, the first triangle of each, and the origin of each corner.
fn with_polygons(input: &Mesh, piece: &Workpiece) -> (Faces, Vec<u32>, Vec<u32>) {
    let (mut polygons, mut faces, mut corners, mut first) = (Faces::new(), Vec::new(), Vec::new(), 0);
    let alike = |a: &Lineage, b: &Lineage| {
        a.face == b.face && a.is_reversed() == b.is_reversed() && !a.is_patch && !b.is_patch
    };
    for run in piece.lineages.chunk_by(alike) {
        let (triangles, own) =
            (&piece.triangles()[first..][..run.len()], input.faces.corners(run[0].face as usize));
        let mut polygon = vec![NONE; if run.len() + 2 == own.len() && run.len() > 1 { own.len() } else { 0 }];
        let mut uses = triangles.as_flattened().iter().zip(run.iter().flat_map(|lineage| lineage.corners));
        let is_whole = uses.all(|(&vertex, corner)| {
            let slot = polygon.get_mut((corner as usize).wrapping_sub(own.start));
            slot.is_some_and(|slot| [NONE, vertex].contains(&std::mem::replace(slot, vertex)))
        });
        if is_whole && !polygon.contains(&NONE) {
            let mut own: Vec<u32> = own.map(|corner| corner as u32).collect();
            if run[0].is_reversed() {
                polygon[1..].reverse();
                own[1..].reverse();
            }
            polygons.push(&polygon);
            faces.push(first as u32);
            corners.extend(own);
        } else {
            triangles.iter().for_each(|triangle| polygons.push(triangle));
            faces.extend(first as u32..(first + run.len()) as u32);
            corners.extend(run.iter().flat_map(|lineage| lineage.corners));
        }
        first += run.len();
    }
    (polygons, faces, corners)
}
