//! Whether two surfaces face the same way, and have the same colours, normals and texture coordinates.
//!
//! Each value of one mesh must be found where it stands on the other. Seams and double-sided faces put several
//! values on one point, so any of those nearby will do. Values are taken at corners, and those of faces at their
//! middles, where it does not matter how polygons are split.

use glam::{DVec3, DVec4};

use crate::measure::bvh::closest_on_triangle;
use crate::measure::surface::Surface;
use crate::mesh::{Attribute, Domain, Layout, Mesh, Role, ValueType};
use crate::parallel;
use crate::topology::triangulate::for_each_triangle;

/// Of a larger mesh, so many triangles are looked at, evenly spread.
const MOST_TRIANGLES: usize = 1 << 19;
/// The most triangles near a point that are tried.
const MOST_TRIES: usize = 256;
const BATCH: usize = 1 << 12;
/// The share of the diagonal within which points count as one: about twice the default rounding.
const CLOSE: f64 = 1e-4;

/// Whether two meshes agree in one respect.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Agreement {
    /// Neither has it.
    Neither,
    /// Only the first has it.
    OnlyFirst,
    /// Only the second has it.
    OnlySecond,
    /// They agree everywhere.
    Same,
    /// They differ at this share of their corners or faces.
    Different(f64),
}

impl Agreement {
    /// Whether the meshes agree; `None` if there is nothing to agree in.
    pub fn is_same(self) -> Option<bool> {
        (self != Self::Neither).then_some(self == Self::Same)
    }
}

/// A mesh with its triangles as the surface numbers them.
pub struct Side<'a> {
    mesh: &'a Mesh,
    surface: &'a Surface<'a>,
    /// The face and the corners of each triangle. Empty for a cloud, whose surface has one for each vertex.
    triangles: Vec<(u32, [u32; 3])>,
}

/// One thing that can be read off a side.
#[derive(Clone, Copy)]
struct Field<'a> {
    side: &'a Side<'a>,
    /// None for the direction that faces look in.
    attribute: Option<&'a Attribute>,
}

impl<'a> Side<'a> {
    pub fn new(mesh: &'a Mesh, surface: &'a Surface<'a>) -> Self {
        let mut triangles = Vec::with_capacity(mesh.faces.triangle_count());
        for_each_triangle(mesh, |face, corners| {
            triangles.push((face as u32, corners.map(|corner| corner as u32)))
        });
        Self { mesh, surface, triangles }
    }

    fn len(&self) -> usize {
        if self.triangles.is_empty() { self.surface.len() } else { self.triangles.len() }
    }

    fn field(&self, role: Option<Role>) -> Option<Field<'_>> {
        let Some(role) = role else {
            return (!self.triangles.is_empty()).then_some(Field { side: self, attribute: None });
        };
        let suits = |found: &&Attribute| {
            found.role == role
                && found.values.value_type() != ValueType::Text
                && !matches!(found.layout, Layout::List(_))
                && (found.domain == Domain::Vertex || !self.triangles.is_empty())
        };
        self.mesh
            .attributes
            .iter()
            .find(suits)
            .map(|attribute| Field { side: self, attribute: Some(attribute) })
    }
}

impl Field<'_> {
    fn is_of_faces(&self) -> bool {
        self.attribute.is_none_or(|attribute| attribute.domain == Domain::Face)
    }

    /// The values at the corners of a triangle. Zeros stand in for those that it lacks.
    fn corners(&self, triangle: usize) -> [DVec4; 3] {
        let Side { mesh, surface, triangles } = self.side;
        let Some(attribute) = self.attribute else {
            let [a, b, c] = surface.tree.corners(triangle as u32);
            return [(b - a).cross(c - a).normalize_or_zero().extend(0.0); 3];
        };
        let items = match (triangles.get(triangle), attribute.domain) {
            (Some(&(face, _)), Domain::Face) => [face; 3],
            (Some(&(_, corners)), Domain::Corner) => corners,
            (Some(&(_, corners)), _) => corners.map(|corner| mesh.faces.indices()[corner as usize]),
            (None, _) if surface.len() == mesh.positions.len() && mesh.elements.is_empty() => {
                [triangle as u32; 3]
            }
            (None, _) => surface.tree.triangles()[triangle],
        };
        let scale = match (attribute.role, attribute.values.value_type()) {
            (Role::Color, ValueType::U16) => 65535.0,
            (Role::Color, kind) if !matches!(kind, ValueType::F32 | ValueType::F64) => 255.0,
            _ => 1.0,
        };
        items.map(|item| {
            let mut value = if attribute.role == Role::Color { DVec4::W } else { DVec4::ZERO };
            for (lane, at) in attribute.places(item as usize).take(4).enumerate() {
                value[lane] = attribute.values.number(at).filter(|x| x.is_finite()).unwrap_or(0.0) / scale;
            }
            if attribute.role == Role::Normal { value.normalize_or_zero() } else { value }
        })
    }

    fn are_alike(&self, a: DVec4, b: DVec4) -> bool {
        match self.attribute.map(|attribute| attribute.role) {
            None => b != DVec4::ZERO && a.dot(b) >= 0.0,
            // A degree.
            Some(Role::Normal) => a.distance(b.normalize_or_zero()) <= 0.0175,
            // Less than a level of a byte.
            Some(Role::Color) => a.abs_diff_eq(b, 0.003),
            Some(_) => a.abs_diff_eq(b, 0.001),
        }
    }

    /// Whether `triangle` has `value` at its nearest to `point`, or at a corner within `radius`.
    fn has(&self, triangle: u32, point: DVec3, radius: f64, value: DVec4) -> bool {
        if triangle as usize >= self.side.len() {
            return false;
        }
        let (points, values) = (self.side.surface.tree.corners(triangle), self.corners(triangle as usize));
        let near = closest_on_triangle(point, points);
        let weights =
            [0, 1, 2].map(|k| (points[(k + 1) % 3] - near).cross(points[(k + 2) % 3] - near).length());
        let total: f64 = weights.iter().sum();
        let between =
            if total > 0.0 { (0..3).map(|k| values[k] * (weights[k] / total)).sum() } else { values[0] };
        near.distance(point) <= radius && self.are_alike(value, between)
            || (0..3).any(|k| points[k].distance(point) <= radius && self.are_alike(value, values[k]))
    }

    /// How many of its values `other` lacks, and how many were tried.
    fn missing_in(&self, other: &Self, close: f64) -> (usize, usize) {
        let (count, tree) = (self.side.len(), &other.side.surface.tree);
        let stride = count.div_ceil(MOST_TRIANGLES).max(1);
        let batch = |first: usize| {
            let (mut hint, mut missing, mut tried) = (0, 0, 0);
            for triangle in (first..count.min(first + BATCH * stride)).step_by(stride) {
                let (points, values) =
                    (self.side.surface.tree.corners(triangle as u32), self.corners(triangle));
                let [a, b, c] = points;
                // Rounding may turn a sliver over.
                let longest = a.distance(b).max(b.distance(c)).max(c.distance(a));
                if self.attribute.is_none() && (b - a).cross(c - a).length() <= 2.0 * close * longest {
                    continue;
                }
                let middle = [(a + b + c) / 3.0];
                for (&point, value) in
                    if self.is_of_faces() { &middle[..] } else { &points }.iter().zip(values)
                {
                    let closest = other.side.surface.search(point, hint, 0.0, &mut 0);
                    let radius = 1.5 * closest.distance_squared.sqrt() + close;
                    let has = |triangle| other.has(triangle, point, radius, value);
                    hint = closest.triangle;
                    missing += usize::from(!has(hint) && !tree.any_near(point, radius, MOST_TRIES, has));
                    tried += 1;
                }
            }
            (missing, tried)
        };
        let counts = parallel::map((0..count).step_by(BATCH * stride), batch);
        counts.into_iter().fold((0, 0), |(missing, tried), more| (missing + more.0, tried + more.1))
    }
}

/// How the sides agree in the attribute of `role`, or without one in their orientation.
pub fn agreement(first: &Side, second: &Side, role: Option<Role>) -> Agreement {
    match (first.field(role), second.field(role)) {
        (None, None) => Agreement::Neither,
        (Some(_), None) => Agreement::OnlyFirst,
        (None, Some(_)) => Agreement::OnlySecond,
        (Some(a), Some(b)) => {
            let close = CLOSE * first.mesh.positions.bounds().diagonal();
            let (there, back) = (a.missing_in(&b, close), b.missing_in(&a, close));
            match there.0 + back.0 {
                0 => Agreement::Same,
                missing => Agreement::Different(missing as f64 / (there.1 + back.1) as f64),
            }
        }
    }
}
