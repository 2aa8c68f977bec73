//! The vertex attributes of all parts, joined by name.

use foldhash::HashMap;
use glam::{DAffine2, DVec2};
use serde_json::Value;

use super::parts::{Accessors, Part};
use super::{numbers, to_srgb};
use crate::error::Result;
use crate::io::cells::cast;
use crate::mesh::{Attribute, Domain, Layout, NONE, Role, ValueType, Values, names};
use crate::scene::Scene;

/// One attribute of the flattened mesh, while it grows.
struct Column {
    attribute: Attribute,
    /// The vertices that have rows, as the first and the count of each run.
    runs: Vec<(usize, usize)>,
}

#[derive(Default)]
pub(super) struct Columns<'a> {
    columns: Vec<Column>,
    numbers: HashMap<&'a str, usize>,
    /// The names of those that a mesh has no use for, or whose width differs between parts.
    pub left_out: std::collections::BTreeSet<&'a str>,
}

impl<'a> Columns<'a> {
    /// Makes a column for each new attribute of `part`.
    pub fn declare(&mut self, part: &Part<'a>, accessors: &mut Accessors) -> Result<()> {
        for &(gltf_name, number) in &part.primitive.attributes {
            let Some((name, role)) = meaning(gltf_name) else {
                self.left_out.extend(Some(gltf_name).filter(|&name| name == "TANGENT"));
                continue;
            };
            let accessor = &accessors.get(number)?.accessor;
            let kind = if accessor.normalized || role != Role::Other {
                ValueType::F32
            } else {
                accessor.values.value_type()
            };
            let width = match role {
                Role::Normal => 3,
                Role::TexCoord => 2,
                Role::Color => 4,
                _ => accessor.width,
            };
            let number = *self.numbers.entry(gltf_name).or_insert(self.columns.len());
            if number == self.columns.len() {
                let attribute =
                    Attribute::new(name, Domain::Vertex, width, Values::empty(kind)).with_role(role);
                self.columns.push(Column { attribute, runs: Vec::new() });
            }
            let attribute = &mut self.columns[number].attribute;
            if attribute.width != width {
                self.left_out.insert(gltf_name);
            } else if attribute.values.value_type() != kind {
                attribute.values = Values::empty(ValueType::F64);
            }
        }
        Ok(())
    }

    /// The bytes that one vertex may take, once all parts are declared.
    pub fn vertex_size(&self) -> u64 {
        self.columns.iter().map(|column| 4 * column.attribute.width as u64).sum()
    }

    /// Adds the rows of `part`, whose vertices begin at `first`. Its normals have been posed already.
    pub fn add(
        &mut self,
        scene: &Scene,
        part: &Part,
        first: usize,
        normals: &[[f64; 3]],
        accessors: &mut Accessors,
    ) -> Result<()> {
        for &(name, number) in
            part.primitive.attributes.iter().filter(|(name, _)| !self.left_out.contains(name))
        {
            let Some(&column) = self.numbers.get(name) else { continue };
            let (Column { attribute, runs }, rows) = (&mut self.columns[column], accessors.get(number)?);
            let (kind, vertices) =
                (attribute.values.value_type(), part.vertices.iter().map(|&vertex| vertex as usize));
            attribute.values.append(match attribute.role {
                Role::Normal => cast(kind, normals.iter().flatten().copied()),
                Role::TexCoord => {
                    let transform = texture_transform(scene, part, name);
                    let placed = |vertex| transform.transform_point2(rows.get(vertex).into());
                    cast(kind, vertices.map(placed).flat_map(|point| [point.x, 1.0 - point.y]))
                }
                Role::Color => {
                    let shown = |[red, green, blue, alpha]: [f64; 4]| {
                        [
                            to_srgb(red),
                            to_srgb(green),
                            to_srgb(blue),
                            if rows.accessor.width > 3 { alpha } else { 1.0 },
                        ]
                    };
                    cast(kind, vertices.flat_map(|vertex| shown(rows.get(vertex))))
                }
                _ => cast(
                    kind,
                    vertices.flat_map(|vertex| rows.row(vertex).chain([0.0; 16]).take(attribute.width)),
                ),
            });
            runs.push((first, part.vertices.len()));
        }
        Ok(())
    }

    pub fn finish(self, vertices: usize) -> impl Iterator<Item = Attribute> {
        let used = self.columns.into_iter().filter(|column| !column.attribute.values.is_empty());
        used.map(move |Column { mut attribute, runs }| {
            if attribute.row_count() < vertices {
                let mut rows = vec![NONE; vertices];
                let owners = runs.into_iter().flat_map(|(first, count)| first..first + count);
                owners.zip(0..).for_each(|(vertex, row)| rows[vertex] = row);
                attribute.layout = Layout::Indexed(rows);
            }
            if attribute.role == Role::Color { plain_colors(&attribute, vertices) } else { attribute }
        })
    }
}

/// The name and role in a mesh, for the attributes that one can use.
fn meaning(name: &str) -> Option<(String, Role)> {
    let numbered =
        |plain: &str, set: &str| if set == "0" { plain.to_owned() } else { format!("{plain}_{set}") };
    match name.split_once('_') {
        None if name == "NORMAL" => Some((names::NORMAL.into(), Role::Normal)),
        None if matches!(name, "POSITION" | "TANGENT") => None,
        Some(("JOINTS" | "WEIGHTS", _)) => None,
        Some(("TEXCOORD", set)) => Some((numbered(names::TEXCOORD, set), Role::TexCoord)),
        Some(("COLOR", set)) => Some((numbered(names::COLOR, set), Role::Color)),
        _ => Some((name.strip_prefix('_').unwrap_or(name).to_lowercase(), Role::Other)),
    }
}

/// What `KHR_texture_transform` does to the set of this name, for the base colour of the part's first
/// material. Quantized coordinates mean nothing without it.
fn texture_transform(scene: &Scene, part: &Part, name: &str) -> DAffine2 {
    let material = part.primitive.material.and_then(|material| scene.list("materials").get(material));
    let texture = &material.unwrap_or(&Value::Null)["pbrMetallicRoughness"]["baseColorTexture"];
    let transform = &texture["extensions"]["KHR_texture_transform"];
    let set = transform["texCoord"].as_u64().or(texture["texCoord"].as_u64()).unwrap_or(0);
    if name != format!("TEXCOORD_{set}") {
        return DAffine2::IDENTITY;
    }
    let pair = |key, usual| numbers(&transform[key]).map_or(usual, DVec2::from);
    // The angle turns counter-clockwise in a picture whose second axis points down.
    let angle = -transform["rotation"].as_f64().unwrap_or(0.0);
    DAffine2::from_scale_angle_translation(pair("scale", DVec2::ONE), angle, pair("offset", DVec2::ZERO))
}

/// Colours as mesh files have them: white where there were none, no alpha if all are opaque, and bytes if they
/// stand for bytes.
fn plain_colors(colors: &Attribute, vertices: usize) -> Attribute {
    let Values::F32(table) = &colors.values else { unreachable!("colours are gathered as floats") };
    let width = if table.chunks_exact(4).all(|color| color[3] == 1.0) { 3 } else { 4 };
    let color = |vertex| table[colors.places(vertex)].iter().copied().chain([1.0; 4]).take(width);
    let channels: Vec<f32> = (0..vertices).flat_map(color).collect();
    // The slack is what a linear colour of 16 bits is off by near black.
    let is_byte = |&x: &f32| (f32::from((x * 255.0).round() as u8) - x * 255.0).abs() < 0.03;
    let values = match channels.iter().all(is_byte) {
        true => Values::U8(channels.iter().map(|x| (x * 255.0).round() as u8).collect()),
        false => channels.into(),
    };
    Attribute { width, ..colors.with_data(values, Layout::Direct) }
}
