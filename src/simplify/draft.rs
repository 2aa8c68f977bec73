//! What both methods produce, and how it becomes a mesh.

use std::collections::HashMap;

use glam::DVec3;

use super::carry::{self, Pick};
use super::normals;
use super::triangulation::Triangulation;
use crate::mesh::names;
use crate::mesh::{Attribute, Domain, Element, Layout, Mesh, NONE, Positions, Role};
use crate::topology::cache_order::cache_order;

/// New geometry, and where its data lies in the original.
#[derive(Default)]
pub(super) struct Draft {
    /// Those that nothing uses are dropped.
    pub points: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    pub lines: Vec<[u32; 2]>,
    pub dots: Vec<u32>,
    /// For each triangle, the one of the original that it is left of.
    pub origins: Vec<u32>,
    /// The sources of firm attributes, and of those that `is_loose` marks.
    pub firm: Sources,
    pub loose: Sources,
    pub is_loose: Vec<bool>,
    /// For each point, or for none: where it now lies on the original.
    pub footings: Vec<Option<Footing>>,
    /// Whether normals are computed anew even if the old ones are smooth.
    pub new_normals: bool,
}

/// Each is needed only if the original has attributes of that domain.
#[derive(Default)]
pub(super) struct Sources {
    /// A vertex of the original for each point.
    pub vertices: Vec<u32>,
    /// A corner of the original's triangles for each corner.
    pub corners: Vec<u32>,
}

/// A point of a triangle of the original.
#[derive(Clone, Copy)]
pub(super) struct Footing {
    pub corners: [u32; 3],
    pub weights: DVec3,
    /// Whether all corners of the new vertex agree in their loose attributes.
    pub is_smooth: bool,
}

/// Numbers the points as they are first used.
struct Numbering {
    of_point: Vec<u32>,
    points: Vec<u32>,
}

impl Numbering {
    fn number(&mut self, point: u32) -> u32 {
        let number = &mut self.of_point[point as usize];
        if *number == NONE {
            *number = self.points.len() as u32;
            self.points.push(point);
        }
        *number
    }
}

impl Draft {
    /// The mesh, in single precision if the original is or if `single` is set.
    pub fn finish(mut self, source: &Triangulation, single: bool) -> Mesh {
        let old = source.mesh;
        let order = cache_order(&self.triangles, self.points.len());
        let mut numbering = Numbering { of_point: vec![NONE; self.points.len()], points: Vec::new() };
        let triangles =
            order.iter().map(|&triangle| self.triangles[triangle as usize].map(|p| numbering.number(p)));
        let mut mesh = Mesh::new(Positions::default(), triangles.collect::<Vec<_>>());
        mesh.elements = self.elements(old, &mut numbering);

        let points = numbering.points.iter().map(|&point| self.points[point as usize]);
        mesh.positions = match old.positions {
            Positions::F64(_) if !single => Positions::F64(points.map(|point| point.to_array()).collect()),
            _ => Positions::F32(points.map(|point| point.as_vec3().to_array()).collect()),
        };
        for (index, attribute) in old.attributes.iter().enumerate() {
            let is_normal =
                matches!(attribute.role, Role::Normal | Role::FacetNormal) && attribute.width == 3;
            let is_flat = is_normal && normals::are_flat(old, attribute);
            if is_normal && !is_flat && self.new_normals && attribute.domain == Domain::Vertex {
                let carried = self.carried(source, index, &order, &numbering.points);
                mesh.attributes
                    .push(normals::unless_astray(normals::compute(&mesh, attribute, false), &carried));
            } else if is_flat || is_normal && self.new_normals {
                mesh.attributes.push(normals::compute(&mesh, attribute, is_flat));
            } else if attribute.role != Role::PositionDetail {
                mesh.attributes.push(self.carried(source, index, &order, &numbering.points));
            }
        }
        (mesh.metadata, mesh.origin) = (old.metadata.clone(), old.origin);
        mesh
    }

    /// The original's elements, whose vertices stay where they are, and the new lines and points.
    fn elements(&mut self, old: &Mesh, numbering: &mut Numbering) -> Vec<Element> {
        let mut copies = HashMap::new();
        let mut keep = |vertex: u32| {
            *copies.entry(vertex).or_insert_with(|| {
                self.points.push(old.positions.get(vertex as usize).into());
                for sources in [&mut self.firm.vertices, &mut self.loose.vertices] {
                    sources.resize(self.points.len(), vertex);
                }
                numbering.of_point.push(NONE);
                numbering.number(self.points.len() as u32 - 1)
            })
        };
        // A scanner's raster names every vertex of the scan, and means nothing without them.
        let kept = old.elements.iter().filter(|element| element.name != "range_grid");
        let mut elements: Vec<_> =
            kept.map(|element| carry::element(element, old.positions.len(), &mut keep)).collect();
        for (name, points, width) in
            [(names::LINE, self.lines.as_flattened(), 2), (names::POINT, &self.dots[..], 1)]
        {
            if !points.is_empty() {
                let numbers: Vec<i32> = points.iter().map(|&point| numbering.number(point) as i32).collect();
                let column = Attribute::new(names::VERTEX_INDICES, Domain::Element, 1, numbers)
                    .with_role(Role::VertexIndex)
                    .with_layout(Layout::List((0..=points.len() as u32).step_by(width).collect()));
                elements.push(Element::new(name, points.len() / width, vec![column]));
            }
        }
        elements
    }

    /// One attribute of the original, for the triangles in `order` and the `points` that are used.
    fn carried(&self, source: &Triangulation, index: usize, order: &[u32], points: &[u32]) -> Attribute {
        let old = &source.mesh.attributes[index];
        let sources = if self.is_loose.get(index) == Some(&true) { &self.loose } else { &self.firm };
        // Data of unknown meaning may be a label, so only these are interpolated.
        let is_mixed = |footing: &Footing| match old.role {
            Role::TexCoord => true,
            Role::Normal | Role::Color => footing.is_smooth,
            _ => false,
        };
        let pick = |item: u32, point: u32, item_at: &dyn Fn(u32) -> u32| {
            let footing = self.footings.get(point as usize).copied().flatten().filter(is_mixed);
            Pick { item, mix: footing.map(|footing| (point, footing.corners.map(item_at), footing.weights)) }
        };
        match old.domain {
            Domain::Vertex => {
                let of_point =
                    |&point: &u32| pick(sources.vertices[point as usize], point, &|at| source.vertex(at));
                carry::attribute(old, points.iter().map(of_point))
            }
            Domain::Corner => {
                let of_corner = |corner: usize| {
                    let point = self.triangles.as_flattened()[corner];
                    pick(source.corner(sources.corners[corner]), point, &|at| source.corner(at))
                };
                let corners =
                    order.iter().flat_map(|&triangle| (0..3).map(move |k| 3 * triangle as usize + k));
                carry::attribute(old, corners.map(of_corner))
            }
            _ => {
                let of_face =
                    |&triangle: &u32| Pick { item: source.face(self.origins[triangle as usize]), mix: None };
                carry::attribute(old, order.iter().map(of_face))
            }
        }
    }
}
