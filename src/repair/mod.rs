//! From a broken mesh to a solid.
//!
//! The steps work on triangles, in the order of least harm: `seams`, `duplicates`, `lining`, `untangle` and `holes`. Then
//! [`validate`] judges the result, and what it still finds is mended until it has nothing to say.

mod apart;
mod assemble;
mod carry;
mod change;
mod duplicates;
mod holes;
mod lining;
mod seams;
mod sheets;
mod shells;
mod untangle;
mod walls;
mod workpiece;

pub use apart::{Separated, separate_vertices};
pub use change::{Change, ChangeKind};

use glam::DVec3;

use crate::error::{Error, ErrorKind, Result};
use crate::io::{Warning, WriteOptions};
use crate::measure::bvh::Extent;
use crate::mesh::{Encoding, Mesh, Positions};
use crate::options::Distance;
use crate::topology::matchmaker::MAX_CORNERS;
use crate::validate::cracks::{self, Tolerances};
use crate::validate::{ProblemKind, Site, ValidateOptions, Validation, validate};
use apart::StlReader;
use assemble::Reassembly;
use workpiece::Workpiece;

/// There are four things that a check may find, and mending the last may bring the one before it back.
const MOST_CHECKS: usize = 7;

/// How [`repair`] works.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct RepairOptions {
    /// The widest crack or T-junction to close. The default is 0.01% of the diagonal, or more if the numbers
    /// are coarsely rounded, and at most a tenth of the usual open edge.
    pub weld_distance: Option<Distance>,
    /// Holes with more edges than this stay open.
    pub max_hole: Option<usize>,
    /// Also count the triangles of the result that cross, which takes longer than the repair.
    pub intersections: bool,
    /// How the result will be written. For an STL, it is made to stay a solid when it is read back and welded.
    pub output: Option<WriteOptions>,
}

/// The result of [`repair`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Repaired {
    /// A solid, or the nearest that was reached. It equals the input if there are no changes.
    pub mesh: Mesh,
    /// The kinds of change that were made, in the order of [`ChangeKind`].
    pub changes: Vec<Change>,
    /// The furthest that a vertex has moved, or an edge was bent to meet one.
    pub furthest_move: f64,
    /// The weld distance, in model units.
    pub weld_distance: f64,
    /// The check of `mesh`. [`Validation::solid`] says whether the repair has succeeded.
    pub validation: Validation,
    /// What happened to attributes and precision.
    pub warnings: Vec<Warning>,
}

impl Repaired {
    /// How often one kind of change was made.
    pub fn count(&self, kind: ChangeKind) -> usize {
        self.changes.iter().find(|change| change.kind == kind).map_or(0, |change| change.count)
    }
}

/// Makes a [solid](Validation::solid) of a mesh, and changes as little as it can.
///
/// It welds cracks, closes T-junctions, removes degenerate and duplicate faces and inner walls, orients faces,
/// splits what is no manifold, fills holes, and turns shells outwards and cavities inwards. Sound faces keep
/// their place, order and attributes. Faces that cross are left.
///
/// ```
/// use meshz::{ChangeKind, Mesh, RepairOptions};
///
/// // A tetrahedron that lacks a face.
/// let points = vec![[0.0f32, 0., 0.], [1., 0., 0.], [0., 1., 0.], [0., 0., 1.]];
/// let open = Mesh::new(points, vec![[0, 2, 1], [0, 1, 3], [0, 3, 2]]);
/// let repaired = meshz::repair(&open, &RepairOptions::default())?;
/// assert!(repaired.validation.solid);
/// assert_eq!(repaired.count(ChangeKind::FilledHoles), 1);
/// # Ok::<(), meshz::Error>(())
/// ```
///
/// # Errors
/// Those of [`Mesh::check`] and [`WriteOptions::encoding_for`], [`ErrorKind::Invalid`] for a weld distance
/// that is negative or not finite, and [`ErrorKind::Limit`] above 59 million triangles. A mesh that cannot be
/// made a solid is no error.
pub fn repair(mesh: &Mesh, options: &RepairOptions) -> Result<Repaired> {
    mesh.check()?;
    // T-junctions and patches may add several triangles for each that there is.
    let most = MAX_CORNERS / 12;
    if mesh.faces.triangle_count() > most {
        return Err(Error::new(ErrorKind::Limit, format!("a repair takes at most {most} triangles")));
    }
    let asked =
        options.weld_distance.map(|distance| cracks::in_units(distance, &mesh.positions)).transpose()?;
    let reader = options.output.as_ref().map(|output| StlReader::of(mesh, output)).transpose()?.flatten();
    let is_text =
        options.output.as_ref().is_some_and(|output| output.encoding_for(mesh).ok() == Some(Encoding::Text));
    let mut warnings = Vec::new();
    let positions = if reader.is_some() && !is_text {
        as_singles(&mesh.positions, &mut warnings)
    } else {
        mesh.positions.clone()
    };
    let mut piece = Workpiece::new(mesh, positions);

    let keeps_polygons = reader.is_none();
    let is_closed =
        piece.log.is_empty() && piece.links().tangles.is_empty() && piece.links().borders.is_empty();
    // The diagonals of sound polygons may clash, which only matters where they are written.
    let may_be_sound = is_closed || keeps_polygons && mesh.faces.as_triangles().is_none();
    let is_sound = may_be_sound && validate(mesh, &ValidateOptions::default())?.solid;
    let weld_distance =
        asked.unwrap_or_else(|| Tolerances::new(&piece.positions, &seams::open_edges(&piece)).weld);
    if !is_sound {
        mend(&mut piece, weld_distance, options.max_hole);
    }
    let mut repaired = None;
    if !is_sound || reader.is_some() {
        let (assembly, validation) = finish(mesh, &mut piece, reader, is_sound)?;
        let changes = assembly.changes(&piece);
        if !changes.is_empty() {
            let mut kept_warnings = warnings.clone();
            let result = carry::carry(mesh, &piece, assembly, &mut kept_warnings);
            repaired = Some((result, changes, validation, kept_warnings));
        }
    }
    let check = ValidateOptions { intersections: options.intersections, ..ValidateOptions::default() };
    // A mesh that cannot be mended may be welded and split again in the same places.
    let Some((result, changes, validation, warnings)) = repaired.filter(|(result, ..)| result != mesh) else {
        let (validation, changes, warnings) = (validate(mesh, &check)?, Vec::new(), Vec::new());
        return Ok(Repaired {
            mesh: mesh.clone(),
            changes,
            furthest_move: 0.0,
            weld_distance,
            validation,
            warnings,
        });
    };
    let validation = if options.intersections { validate(&result, &check)? } else { validation };
    let furthest_move = if piece.log.is_empty() { 0.0 } else { assemble::furthest_move(mesh, &piece) };
    Ok(Repaired { mesh: result, changes, furthest_move, weld_distance, validation, warnings })
}

fn as_singles(positions: &Positions, warnings: &mut Vec<Warning>) -> Positions {
    let Positions::F64(points) = positions else { return positions.clone() };
    if points.as_flattened().iter().any(|&number| f64::from(number as f32) != number && !number.is_nan()) {
        warnings.push(Warning::rounded(
            "positions are rounded to single precision; a text STL keeps all their digits",
        ));
    }
    Positions::F32(points.iter().map(|point| point.map(|number| number as f32)).collect())
}

fn mend(piece: &mut Workpiece, distance: f64, max_hole: Option<usize>) {
    let moved = seams::weld(piece, distance);
    // A duplicate hides that its edges are open, so the seams get another turn when it has gone.
    for is_second_turn in [false, true] {
        let done = piece.log.len();
        if is_second_turn {
            seams::weld(piece, distance - moved);
        }
        seams::peel_flat_triangles(piece);
        seams::close_junctions(piece, distance);
        duplicates::remove(piece, false);
        if !is_second_turn {
            lining::remove(piece);
        }
        duplicates::remove(piece, true);
        if piece.log.len() == done {
            break;
        }
    }
    untangle::untangle(piece, distance);
    holes::fill(piece, distance, max_hole.unwrap_or(usize::MAX));
}

/// Mends what only a check of the whole can find, and returns the last check.
fn finish(
    input: &Mesh,
    piece: &mut Workpiece,
    reader: Option<StlReader>,
    is_sound: bool,
) -> Result<(Reassembly, Validation)> {
    let mut checks = 0;
    loop {
        let assembly = Reassembly::new(input, piece, reader.is_none());
        let found = validate(&assembly.mesh, &ValidateOptions::default())?;
        checks += 1;
        if checks == MOST_CHECKS || !mend_finding(piece, &assembly, &found, reader, is_sound) {
            return Ok((assembly, found));
        }
    }
}

/// Says whether there was anything to mend.
fn mend_finding(
    piece: &mut Workpiece,
    assembly: &Reassembly,
    found: &Validation,
    reader: Option<StlReader>,
    is_sound: bool,
) -> bool {
    let of_piece = |vertex: u32| assembly.vertices[vertex as usize];
    let flat: Vec<u32> =
        if is_sound { Vec::new() } else { flat_components(&assembly.mesh, found).map(of_piece).collect() };
    // If nothing else is there, flat sheets are the best that can be written.
    let is_all_flat = flat.len() == found.components.len();
    let facing = [ProblemKind::InsideOutComponents, ProblemKind::OutwardCavities];
    let sites = found
        .problems
        .iter()
        .filter(|problem| facing.contains(&problem.kind))
        .flat_map(|problem| &problem.sites);
    let wrong: Vec<u32> = sites
        .filter_map(|site| if let Site::Vertex(vertex) = *site { Some(of_piece(vertex)) } else { None })
        .collect();

    if !found.manifold {
        untangle::split(piece, &vec![true; piece.positions.len()]);
    } else if !flat.is_empty() && (!is_all_flat || piece.lineages.iter().any(|lineage| lineage.is_patch)) {
        shells::remove(piece, &flat, is_all_flat);
    } else if !wrong.is_empty() {
        shells::turn(piece, &wrong);
    } else {
        let may_clash =
            found.count(ProblemKind::CoincidentVertices) > 0 || matches!(piece.positions, Positions::F64(_));
        let Some(reader) = reader.filter(|_| may_clash) else { return false };
        let mut positions = std::mem::take(&mut piece.positions);
        let moved = apart::separate(&mut positions, piece.triangles(), reader);
        piece.positions = positions;
        piece.log.extend(moved.iter().map(|&vertex| (ChangeKind::SeparatedVertices, vertex)));
        return !moved.is_empty();
    }
    true
}

/// A vertex of each closed component that is no thicker than rounding makes a flat sheet.
fn flat_components(mesh: &Mesh, found: &Validation) -> impl Iterator<Item = u32> {
    let firsts = found.components.iter().map(|component| component.first_vertex);
    let used = mesh.faces.indices().iter().step_by(16).copied().chain(firsts);
    let extent = Extent::of(used.map(|vertex| DVec3::from(mesh.positions.get(vertex as usize))));
    let thickness = cracks::float_step(&mesh.positions, extent);
    let flat = found.components.iter().filter(move |component| {
        // However far out it lies, a body that is plump for its size is no sheet.
        let thickness = thickness.min(1e-3 * component.area.sqrt());
        component.volume.is_some_and(|volume| volume.abs() <= thickness * component.area)
    });
    flat.map(|component| component.first_vertex)
}
