//! The original, prepared for collapses: in triangles, welded, and with its attributes sorted into two kinds.
//!
//! Where a *firm* attribute jumps there is a seam, which collapses keep as a line. A *loose* attribute,
//! such as a normal, follows its corners and holds nothing in place.

use super::estimator::Costs;
use super::features::Features;
use super::patch::{Patch, State};
use crate::measure::walk::Sheet;
use crate::mesh::names;
use crate::mesh::{Attribute, Domain, Mesh, Positions, Role};
use crate::simplify::SimplifyOptions;
use crate::simplify::triangulation::Triangulation;
use crate::simplify::wedges::{self, Fingerprints};
use crate::topology::rings::{Rings, is_degenerate};
use crate::topology::stars::Stars;
use crate::topology::{next, prev};

pub(super) struct Original<'a> {
    pub triangulation: Triangulation<'a>,
    pub rings: Rings,
    pub options: &'a SimplifyOptions,
    /// The triangles that repeat no vertex.
    pub triangle_count: usize,
    /// Whether most edges were cut. The cuts of a soup mean nothing, so they stay welded; those of any
    /// other mesh are seams, and are cut again afterwards.
    pub is_soup: bool,
    /// For each attribute.
    pub is_loose: Vec<bool>,
    is_cut: bool,
}

impl<'a> Original<'a> {
    pub fn new(mesh: &'a Mesh, options: &'a SimplifyOptions) -> Self {
        let mut triangulation = Triangulation::of(mesh);
        triangulation.part_diagonals();
        let rings = Rings::welded(&mesh.positions, &mut triangulation.triangles);
        let triangle_count =
            triangulation.triangles.iter().filter(|&&triangle| !is_degenerate(triangle)).count();
        let mut source = Self {
            triangulation,
            rings,
            options,
            triangle_count,
            is_soup: false,
            is_loose: vec![],
            is_cut: false,
        };
        let vertices = source.triangulation.triangles.as_flattened();
        source.is_cut =
            (0..).zip(vertices).any(|(corner, &vertex)| vertex != source.triangulation.vertex(corner));
        source.is_soup = source.is_cut
            && source.share_of_jumps(|corner| source.triangulation.vertex(corner).into()) > 0.75;
        source.is_loose = mesh.attributes.iter().map(|attribute| !source.is_firm(attribute)).collect();
        source
    }

    pub fn sheet(&self) -> Sheet<'_> {
        let Triangulation { mesh, triangles, .. } = &self.triangulation;
        Sheet { positions: &mesh.positions, triangles, rings: &self.rings }
    }

    /// Whether new positions will be stored in single precision.
    pub fn is_single(&self) -> bool {
        self.options.single_precision || matches!(self.triangulation.mesh.positions, Positions::F32(_))
    }

    /// The corners that `corner` and the one across its edge have at each end of the edge.
    pub fn ends(&self, corner: u32) -> [[u32; 2]; 2] {
        let (sheet, across) = (self.sheet(), self.rings.across(corner));
        let (mut one, mut other) = (prev(across), next(across));
        if sheet.vertex(one) != sheet.vertex(next(corner)) {
            (one, other) = (other, one);
        }
        [[next(corner), one], [prev(corner), other]]
    }

    /// The share of the inner edges across which `value` differs.
    fn share_of_jumps(&self, value: impl Fn(u32) -> u64) -> f64 {
        let corners = 0..3 * self.triangulation.triangles.len() as u32;
        let (mut edges, mut jumps) = (0u32, 0u32);
        for corner in corners.filter(|&corner| self.rings.across(corner) > corner) {
            edges += 1;
            jumps += u32::from(self.ends(corner).iter().any(|&[a, b]| value(a) != value(b)));
        }
        f64::from(jumps) / f64::from(edges.max(1))
    }

    fn is_firm(&self, attribute: &Attribute) -> bool {
        match attribute.role {
            _ if attribute.domain == Domain::Vertex && !self.is_soup => true,
            Role::TexCoord => true,
            Role::Normal | Role::FacetNormal | Role::PositionDetail => false,
            _ if attribute.name == names::MATERIAL => true,
            _ if attribute.name == names::SMOOTHING => false,
            // What marks out regions is firm. What changes from face to face would hold every vertex.
            _ => {
                let prints = Fingerprints::new(&self.triangulation, attribute);
                self.share_of_jumps(|corner| prints.at(corner, 0)) < 0.25
            }
        }
    }

    /// The firm and the loose wedge of each corner, or nothing if vertices tell all.
    fn wedges(&self) -> Vec<[u32; 2]> {
        let Triangulation { mesh, triangles, .. } = &self.triangulation;
        let of_kind = |loose: bool| -> Vec<&Attribute> {
            let makes_wedges = |attribute: &&Attribute| match attribute.domain {
                Domain::Vertex => self.is_soup,
                Domain::Corner => attribute.role != Role::PositionDetail,
                _ => !loose,
            };
            let all = mesh.attributes.iter().zip(&self.is_loose);
            all.filter(|&(_, &is_loose)| is_loose == loose).map(|pair| pair.0).filter(makes_wedges).collect()
        };
        let (firm, loose, keeps_cuts) = (of_kind(false), of_kind(true), self.is_cut && !self.is_soup);
        if firm.is_empty() && loose.is_empty() && !keeps_cuts {
            return Vec::new();
        }
        let stars = Stars::new(triangles, mesh.positions.len());
        let firm = wedges::find(&self.triangulation, &stars, &firm, keeps_cuts);
        let loose = wedges::find(&self.triangulation, &stars, &loose, false);
        firm.into_iter().zip(loose).map(<[u32; 2]>::from).collect()
    }

    /// The state before any collapse.
    pub fn start(&self) -> State {
        let wedges = self.wedges();
        let features = Features::find(self, &wedges);
        let patch = Patch::new(self, &features, wedges);
        State { costs: Costs::new(self, &patch.points, &features), patch }
    }
}
