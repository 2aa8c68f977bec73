//! The points that a mesh stands for, indexed for measuring.

use std::borrow::Cow;

use glam::DVec3;

use super::bvh::{Bvh, Closest};
use super::walk::Sheet;
use crate::error::{Error, ErrorKind, Result};
use crate::mesh::names;
use crate::mesh::{Element, Mesh, Positions, Role};
use crate::topology::rings::Rings;
use crate::topology::triangulate::triangles_of;

/// The faces, lines and points of a mesh, or its vertices if it has none of those. Lines and points are
/// held as triangles that repeat a vertex.
pub(crate) struct Surface<'a> {
    pub tree: Bvh<'a>,
    positions: &'a Positions,
    rings: Rings,
}

impl<'a> Surface<'a> {
    /// `mesh` must have passed [`check_measurable`].
    pub fn of(mesh: &'a Mesh) -> Self {
        let mut triangles = triangles_of(mesh);
        for_each_segment(mesh, |from, to| triangles.to_mut().push([from, to, to]));
        if triangles.is_empty() {
            triangles = (0..mesh.positions.len() as u32).map(|vertex| [vertex; 3]).collect();
        }
        Self::new(&mesh.positions, triangles)
    }

    pub fn new(positions: &'a Positions, mut triangles: Cow<'a, [[u32; 3]]>) -> Self {
        let rings = Rings::welded(positions, &mut triangles);
        Self { tree: Bvh::new(positions, triangles), positions, rings }
    }

    /// The number of triangles, lines and points.
    pub fn len(&self) -> usize {
        self.tree.triangles().len()
    }

    #[inline(always)]
    pub fn sheet(&self) -> Sheet<'_> {
        Sheet { positions: self.positions, triangles: self.tree.triangles(), rings: &self.rings }
    }

    /// The nearest point, or any whose squared distance is at most `enough`. See [`Bvh::search`].
    pub fn search(&self, point: DVec3, hint: u32, enough: f64, work: &mut u64) -> Closest {
        self.tree.search(point, Some(hint), enough, work).expect("a measurable mesh has a finite point")
    }

    /// The least distance that is told apart from zero.
    pub fn resolution(&self) -> f64 {
        let bounds = self.positions.bounds();
        let largest = DVec3::from(bounds.min).abs().max(DVec3::from(bounds.max).abs()).max_element();
        (1e-9 * bounds.diagonal()).max(1e-12 * largest)
    }
}

/// Calls `emit` with the ends of each segment of the mesh's lines and edges, and with each point twice.
fn for_each_segment(mesh: &Mesh, mut emit: impl FnMut(u32, u32)) {
    let is_drawn =
        |element: &&Element| [names::LINE, names::POINT, names::EDGE].contains(&element.name.as_str());
    for element in mesh.elements.iter().filter(is_drawn) {
        for row in 0..element.count {
            let columns = element.attributes.iter().filter(|column| column.role == Role::VertexIndex);
            let numbers =
                columns.flat_map(|column| column.places(row).filter_map(|at| column.values.number(at)));
            let mut previous = None;
            for vertex in numbers.filter(|number| (0.0..mesh.positions.len() as f64).contains(number)) {
                let from = previous.replace(vertex as u32).filter(|_| element.name != names::POINT);
                emit(from.unwrap_or(vertex as u32), vertex as u32);
            }
        }
    }
}

/// Refuses a mesh to which distances have no meaning, or would leave the range of the numbers.
pub(crate) fn check_measurable(mesh: &Mesh) -> Result<()> {
    const LARGEST: f32 = 1e30;
    mesh.check()?;
    let all_fit = match &mesh.positions {
        Positions::F32(points) => {
            points.as_flattened().iter().fold(true, |fit, x| fit & (x.abs() <= LARGEST))
        }
        Positions::F64(points) => {
            points.as_flattened().iter().fold(true, |fit, x| fit & (x.abs() <= f64::from(LARGEST)))
        }
    };
    let is_misfit = |point: [f64; 3]| !point.iter().all(|x| x.abs() <= f64::from(LARGEST));
    if !all_fit && let Some(vertex) = mesh.positions.iter().position(is_misfit) {
        let [x, y, z] = mesh.positions.get(vertex);
        let cause = format!(
            "vertex {vertex} lies at ({x:e}, {y:e}, {z:e}); distances need finite coordinates up to 1e30"
        );
        return Err(Error::new(ErrorKind::Limit, cause));
    }
    if mesh.positions.is_empty() { Err(Error::invalid("the mesh is empty")) } else { Ok(()) }
}
