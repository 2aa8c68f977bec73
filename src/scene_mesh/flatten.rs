//! The default scene as one mesh.

use super::columns::Columns;
use super::parts::{Accessors, Part, parts};
use super::placements::{INSTANCING, Stage};
use super::pose::Poser;
use crate::buffers::offset_for;
use crate::error::Result;
use crate::io::{Loaded, Warning};
use crate::mesh::{
    Attribute, Domain, Element, Encoding, Format, Layout, Mesh, NONE, Origin, Positions, Role, names,
};
use crate::scene::Scene;
use crate::scene::primitive::Primitive;

impl Scene {
    /// The default scene as one mesh, as a viewer shows it before any animation, and warnings that name what is
    /// left out. The names of nodes and materials become the face attributes `object` and `material`.
    ///
    /// # Errors
    /// [`ErrorKind::Malformed`](crate::ErrorKind::Malformed) for an index that names no vertex, node or mesh, and
    /// [`ErrorKind::Limit`](crate::ErrorKind::Limit) for more than 2^22 instances or 2 GiB.
    pub fn to_mesh(&self) -> Result<Loaded> {
        let (mut accessors, primitives) = (Accessors::new(self), self.primitives()?);
        let stage = Stage::new(self, &mut accessors)?;
        let mut uses = vec![0; self.list("meshes").len()];
        stage.placements.iter().for_each(|placement| uses[placement.mesh] += 1);
        let (meshes, mut columns) = used_parts(&primitives, &uses, &mut accessors)?;

        let (mut points, mut triangles, mut lines) = (Vec::new(), Vec::new(), Vec::new());
        let (mut objects, mut materials) =
            (Label::new(self, "nodes", "node"), Label::new(self, "materials", "material"));
        let mut poser = Poser::new(self, &stage);
        for placement in &stage.placements {
            for part in &meshes[placement.mesh] {
                let (posed, first) = (poser.pose(part, placement, &mut accessors)?, points.len() as u32);
                columns.add(self, part, points.len(), &posed.normals.unwrap_or_default(), &mut accessors)?;
                points.extend(posed.positions);
                let order = if posed.is_mirrored { [0, 2, 1] } else { [0, 1, 2] };
                triangles.extend(part.triangles.iter().map(|corners| order.map(|at| first + corners[at])));
                lines.extend(part.lines.as_flattened().iter().map(|end| first + end));
                objects.add(placement.node, part.triangles.len());
                part.materials.iter().for_each(|&(material, count)| materials.add(material, count));
            }
        }

        let mut warnings = self.warnings.clone();
        warnings.extend(self.left_out(&uses, &columns));
        let mut mesh = Mesh::new(narrowed(points), triangles);
        mesh.attributes.extend(columns.finish(mesh.positions.len()));
        mesh.attributes
            .extend(objects.finish(names::OBJECT).into_iter().chain(materials.finish(names::MATERIAL)));
        if !lines.is_empty() {
            let (count, starts) = (lines.len() / 2, (0..=lines.len() as u32).step_by(2).collect());
            let ends =
                Attribute::new(names::VERTEX_INDICES, Domain::Element, 1, lines).with_role(Role::VertexIndex);
            mesh.elements.push(Element::new(
                names::LINE,
                count,
                vec![ends.with_layout(Layout::List(starts))],
            ));
        }
        mesh.origin = Some(match self.is_binary {
            true => Origin::new(Format::Glb, Encoding::LittleEndian),
            false => Origin::new(Format::Gltf, Encoding::Text),
        });
        Ok(Loaded { mesh, warnings })
    }

    /// `uses` counts the placements of each mesh.
    fn left_out(&self, uses: &[u64], columns: &Columns) -> Option<Warning> {
        let has_targets = |mesh: &&serde_json::Value| mesh["primitives"][0]["targets"].is_array();
        let counts = [
            (self.list("scenes").len().saturating_sub(1), "other scene", "other scenes"),
            (uses.iter().filter(|&&uses| uses == 0).count(), "unplaced mesh", "unplaced meshes"),
            (self.list("materials").len(), "material, but for its name", "materials, but for their names"),
            (self.list("images").len(), "image", "images"),
            (self.list("animations").len(), "animation", "animations"),
            (self.list("skins").len(), "skin", "skins"),
            (
                self.list("meshes").iter().filter(has_targets).count(),
                "set of morph targets",
                "sets of morph targets",
            ),
            (self.list("cameras").len(), "camera", "cameras"),
        ];
        let counted = |(count, one, many)| {
            (count > 0).then(|| format!("{count} {}", if count == 1 { one } else { many }))
        };
        let mut all: Vec<String> = counts.into_iter().filter_map(counted).collect();
        all.extend(columns.left_out.iter().map(|name| format!("the attribute {name:?}")));
        let extensions = self.list("extensionsUsed").iter().filter_map(|name| name.as_str());
        let unapplied = extensions.filter(|name| ![INSTANCING, "KHR_mesh_quantization"].contains(name));
        all.extend(unapplied.map(|name| format!("the extension {name:?}")));
        let mut has_extras = false;
        crate::scene::json::each_member(&self.json, &mut |key, _| has_extras |= key == "extras");
        all.extend(has_extras.then(|| "extras".to_owned()));
        let message = format!("left out, as one mesh cannot hold it: {}", all.join("; "));
        (!all.is_empty()).then(|| Warning::dropped(message))
    }
}

/// The parts of each mesh that has `uses`, and their columns. Refuses too much before any of it is made.
fn used_parts<'a>(
    primitives: &'a [Primitive<'a>],
    uses: &[u64],
    accessors: &mut Accessors,
) -> Result<(Vec<Vec<Part<'a>>>, Columns<'a>)> {
    let (mut meshes, mut columns) = (Vec::new(), Columns::default());
    meshes.resize_with(uses.len(), Vec::new);
    for own in primitives.chunk_by(|a, b| a.mesh == b.mesh).filter(|own| uses[own[0].mesh] > 0) {
        meshes[own[0].mesh] = parts(own, accessors)?;
        meshes[own[0].mesh].iter().try_for_each(|part| columns.declare(part, accessors))?;
    }
    let vertex_size = 24 + columns.vertex_size();
    for (number, parts) in meshes.iter().enumerate() {
        for part in parts {
            // Each run and column counts too, so that empty ones cannot take hours.
            let lists =
                8 * (part.materials.len() + part.primitive.columns().count() + part.primitive.targets.len());
            let size = (lists + 20 * part.triangles.len() + 12 * part.lines.len()) as u64;
            let size = size + vertex_size * part.vertices.len() as u64;
            accessors.spend(size.saturating_mul(uses[number]), &|| format!("/meshes/{number}"))?;
        }
    }
    Ok((meshes, columns))
}

/// Singles, as glTF has them, unless transforms have moved the points to where they need doubles.
fn narrowed(points: Vec<[f64; 3]>) -> Positions {
    let singles: Vec<_> = points.iter().map(|point| point.map(|x| x as f32)).collect();
    let miss = |(&single, double): (&f32, &f64)| (f64::from(single) - double).abs();
    let error = singles.as_flattened().iter().zip(points.as_flattened()).map(miss).fold(0.0, f64::max);
    let doubles = Positions::F64(points);
    if error > 1e-3 || (error > 0.0 && offset_for(doubles.bounds()) != [0.0; 3]) {
        doubles
    } else {
        singles.into()
    }
}

/// A face attribute of the names in one of the scene's lists.
struct Label<'a> {
    items: &'a [serde_json::Value],
    noun: &'static str,
    /// The row of each item that has been used.
    known: Vec<u32>,
    table: Vec<String>,
    rows: Vec<u32>,
}

impl<'a> Label<'a> {
    fn new(scene: &'a Scene, list: &str, noun: &'static str) -> Self {
        let items = scene.list(list);
        Self { items, noun, known: vec![NONE; items.len()], table: Vec::new(), rows: Vec::new() }
    }

    fn add(&mut self, item: Option<usize>, faces: usize) {
        let row = item.filter(|&item| item < self.items.len() && faces > 0).map_or(NONE, |item| {
            if self.known[item] == NONE {
                self.known[item] = self.table.len() as u32;
                let name = self.items[item]["name"].as_str().filter(|name| !name.is_empty());
                self.table.push(name.map_or_else(|| format!("{}{item}", self.noun), str::to_owned));
            }
            self.known[item]
        });
        self.rows.resize(self.rows.len() + faces, row);
    }

    fn finish(self, name: &str) -> Option<Attribute> {
        let is_used = !self.table.is_empty();
        is_used.then(|| {
            Attribute::new(name, Domain::Face, 1, self.table).with_layout(Layout::Indexed(self.rows))
        })
    }
}
