//! The colour of the surface at each sample: paint, light and wireframe.

use glam::Vec3;

use super::image::{Image, to_bytes, to_vector};
use super::raster::{Raster, Triangles, twice_area};
use super::{Paint, Panel};
use crate::mesh::{Attribute, Domain, NONE, Role, ValueType};

const FRONT: Vec3 = Vec3::new(226.0, 224.0, 218.0);
const BACK: Vec3 = Vec3::new(128.0, 138.0, 156.0);
const CHECKER: [Vec3; 2] = [Vec3::new(236.0, 234.0, 228.0), Vec3::new(96.0, 140.0, 190.0)];
const WIRE: Vec3 = Vec3::new(40.0, 44.0, 54.0);
/// Squares of the checker along one side of the texture.
const SQUARES: f32 = 24.0;
/// Towards the main light, above the viewer's left shoulder.
const LIGHT: Vec3 = Vec3::new(-0.42, -0.57, -0.71);
/// The heat map's colours. They darken steadily, so they can be read in grey too.
const HEAT: [[u8; 3]; 5] = [[240, 240, 225], [250, 205, 90], [238, 115, 45], [180, 30, 75], [70, 10, 95]];

/// The values at the two ends of the heat map.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub low: f64,
    pub high: f64,
}

impl Scale {
    /// The scale over zero and all values of `panels`, if any has a heat map.
    pub fn of(panels: &[Panel<'_>]) -> Option<Self> {
        let mut scale = None;
        for panel in panels {
            if let Paint::Heat(values) = panel.paint {
                let Self { low, high } = scale.get_or_insert(Self { low: 0.0, high: 0.0 });
                for &value in values.iter().filter(|value| value.is_finite()) {
                    (*low, *high) = (low.min(value), high.max(value));
                }
            }
        }
        scale
    }
}

/// The colour at `share`, from 0 to 1, of the heat map.
pub(super) fn heat(share: f32) -> Vec3 {
    let place = share.clamp(0.0, 1.0) * (HEAT.len() - 1) as f32;
    let below = (place as usize).min(HEAT.len() - 2);
    to_vector(HEAT[below]).lerp(to_vector(HEAT[below + 1]), place - below as f32)
}

/// A panel's [`Paint`], looked up in its mesh.
pub(super) enum Material<'a> {
    Plain,
    /// With the factor that makes full brightness 255.
    Colors(&'a Attribute, f32),
    Checker(&'a Attribute),
    Heat(&'a [f64], Scale),
}

impl<'a> Material<'a> {
    pub fn of(panel: &Panel<'a>, scale: Option<Scale>) -> Self {
        let find = |role: Role, width: usize| {
            let mut attributes = panel.mesh.attributes.iter();
            attributes
                .find(|a| a.role == role && a.width >= width && a.values.value_type() != ValueType::Text)
        };
        match (panel.paint, scale) {
            (Paint::Heat(values), Some(scale)) => Self::Heat(values, scale),
            (Paint::Attributes, _) => (find(Role::Color, 3)
                .map(|colors| Self::Colors(colors, brightness(colors))))
            .or(find(Role::TexCoord, 2).map(Self::Checker))
            .unwrap_or(Self::Plain),
            _ => Self::Plain,
        }
    }

    /// What is blended across a triangle, at one of its corners; NaN where the mesh has no value. A point
    /// of a cloud has no corner and no face.
    fn value(&self, vertex: usize, corner_and_face: Option<(usize, usize)>) -> Vec3 {
        let attribute = match *self {
            Self::Plain => return Vec3::NAN,
            Self::Heat(values, Scale { low, high }) => {
                return Vec3::splat(((values[vertex] - low) / (high - low).max(f64::MIN_POSITIVE)) as f32);
            }
            Self::Colors(attribute, _) | Self::Checker(attribute) => attribute,
        };
        let mut places = match (attribute.domain, corner_and_face) {
            (Domain::Vertex, _) => attribute.places(vertex),
            (Domain::Corner, Some((corner, _))) => attribute.places(corner),
            (Domain::Face, Some((_, face))) => attribute.places(face),
            _ => 0..0,
        };
        if places.is_empty() {
            return Vec3::NAN;
        }
        Vec3::from(
            [(); 3].map(|()| places.next().and_then(|at| attribute.values.number(at)).unwrap_or(0.0) as f32),
        )
    }

    fn color(&self, value: Vec3) -> Option<Vec3> {
        value.is_finite().then(|| match *self {
            Self::Plain => FRONT,
            Self::Colors(_, factor) => value * factor,
            Self::Checker(_) => {
                let square = (value * SQUARES).floor();
                CHECKER[((square.x + square.y) as i64 & 1) as usize]
            }
            Self::Heat(..) => heat(value.x),
        })
    }
}

/// Files do not say whether full brightness is 1, 255 or 65,535, so the values must.
fn brightness(colors: &Attribute) -> f32 {
    let values =
        (0..colors.values.len()).filter(|at| at % colors.width < 3).filter_map(|at| colors.values.number(at));
    let highest = values.filter(|value| value.is_finite()).fold(0.0, f64::max);
    match colors.values.value_type() {
        ValueType::F32 | ValueType::F64 if highest <= 2.0 => 255.0,
        _ if highest > 255.0 => 1.0 / 257.0,
        _ => 1.0,
    }
}

/// Colours every sample that sees something. `tints` is empty, or has a colour for each marked face.
pub(super) fn shade(
    raster: &Raster,
    triangles: &Triangles<'_>,
    material: &Material<'_>,
    wireframe: bool,
    tints: &[Option<[u8; 3]>],
) -> Image {
    let mut image = Image::blank(raster.side, raster.side);
    let mut sample = 0;
    for run in raster.seen.chunks(raster.side).flat_map(|row| row.chunk_by(|a, b| a == b)) {
        let (item, pixels) = (run[0] as usize, &mut image.pixels[sample..sample + run.len()]);
        let start = Vec3::new((sample % raster.side) as f32, (sample / raster.side) as f32, 0.0);
        sample += run.len();
        if run[0] == NONE {
            continue;
        }
        if triangles.is_cloud() {
            let nearness = (0.75 - 0.6 * raster.points[item].z / raster.side as f32).clamp(0.3, 1.0);
            pixels.fill(to_bytes(material.color(material.value(item, None)).unwrap_or(BACK) * nearness));
            continue;
        }
        let (face, corners, vertices) =
            (triangles.face(item), triangles.corners(item), triangles.vertices(item));
        let [a, b, c] = vertices.map(|vertex| raster.points[vertex]);
        let values = [0, 1, 2].map(|k| material.value(vertices[k], Some((corners[k], face))));
        let normal = (b - a).cross(c - a).normalize_or(Vec3::NEG_Z);
        let (bare, facing) = if normal.z < 0.0 { (FRONT, normal) } else { (BACK, -normal) };
        let light = 0.36 + 0.47 * facing.dot(LIGHT).max(0.0) - 0.24 * facing.z;
        // Shadows on a heat map would pass for higher values.
        let light = if matches!(material, Material::Heat(..)) { 0.45 + 0.55 * light } else { light };
        let tint = tints.get(face).copied().flatten().map(to_vector);
        let (area, sides) = (twice_area([a, b, c]), triangles.mesh.faces.corners(face).len());
        // The length of the side that faces each corner, or none if it is a diagonal of the polygon.
        let lengths = [(1, 2, b - c), (2, 0, c - a), (0, 1, a - b)].map(|(from, to, side)| {
            let step = corners[from].abs_diff(corners[to]);
            (wireframe && (step == 1 || step == sides - 1)).then(|| side.truncate().length())
        });
        for (offset, pixel) in pixels.iter_mut().enumerate() {
            let at = start + Vec3::X * offset as f32;
            let parts = [twice_area([at, b, c]), twice_area([a, at, c]), twice_area([a, b, at])];
            let value = (0..3).map(|k| values[k] * (parts[k] / area).clamp(0.0, 1.0)).sum();
            let color = tint.or_else(|| material.color(value)).unwrap_or(bare) * light;
            let on_wire =
                (0..3).any(|k| lengths[k].is_some_and(|side| parts[k].abs() < 0.4 * raster.pixel * side));
            *pixel = to_bytes(if on_wire { color.lerp(WIRE, 0.65) } else { color });
        }
    }
    image
}
