//! Reads a 3MF: every object that the build places, where it places it, in one mesh.

use foldhash::HashMap;

use super::model::{self, ModelPart, Object, ObjectUse};
use super::package::{self, Package};
use super::paint::{self, Distinct, Palette};
use super::{DEFAULT_UNIT, LeftOut};
use crate::error::{Error, ErrorKind, Result};
use crate::io::text::{Fit, quoted};
use crate::io::{Loaded, names};
use crate::mesh::{Attribute, Domain, Encoding, Format, Layout, Mesh, Metadata, NONE, Origin, Positions};

/// Components of components multiply, so a few lines can ask for any amount of memory. Placing them may add this
/// many vertices, triangles and bytes of names to those in the file.
const MOST_COPIED: u64 = 1 << 26;
/// What each placed object counts for beside those.
const OBJECT_WEIGHT: u64 = 16;
const DEEPEST: usize = 64;

/// A model part's number, and an object's id in it.
type Address = (usize, u32);
/// The images of the three axes, and of the origin.
type Transform = [[f64; 3]; 4];
const IDENTITY: Transform = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.0; 3]];

pub fn read(bytes: &[u8]) -> Result<Loaded> {
    let archive = package::open(bytes)?;
    let mut package = Package::new(&archive)?;
    let (mut palette, mut left_out) = (Palette::new(), LeftOut::default());
    let mut parts = Parts { models: Vec::new(), names: Distinct::new() };
    parts.names.add(package::key(package.root_model()?));
    while let Some(name) = parts.names.values.get(parts.models.len()) {
        let model = model::parse(name, &package.take(name)?, &mut palette, &mut left_out)?;
        let items = model.items.iter().filter(|_| parts.models.is_empty());
        let placements = model.objects.values().flat_map(|object| &object.components).chain(items);
        let mut others: Vec<String> =
            placements.filter_map(|placement| placement.part.as_ref().map(package::key)).collect();
        others.sort_unstable();
        others.into_iter().for_each(|other| _ = parts.names.add(other));
        parts.models.push(model);
    }
    package.note_unread(&mut left_out);

    parts.check_size(&mut left_out)?;
    let (mut plate, root) = (Plate::default(), &parts.models[0]);
    for item in &root.items {
        plate.add_item(&parts, item)?;
    }
    let fits_singles = !plate.is_moved && parts.models.iter().all(|model| model.fit < Fit::Lost);
    let mut mesh = plate.into_mesh(fits_singles, &palette)?;
    mesh.metadata.extend((root.unit != DEFAULT_UNIT).then(|| Metadata::new(names::UNIT, root.unit.0)));
    mesh.metadata.extend(root.metadata.iter().cloned());
    mesh.origin = Some(Origin::new(Format::ThreeMf, Encoding::LittleEndian));
    Ok(Loaded { mesh, warnings: left_out.warning().into_iter().collect() })
}

/// The model parts, the root first.
struct Parts {
    models: Vec<ModelPart>,
    names: Distinct<String>,
}

impl Parts {
    /// What a placement in part `from` refers to.
    fn find(&self, from: usize, placement: &ObjectUse) -> Result<(Address, &Object)> {
        let part = placement.part.as_ref().and_then(|name| self.names.number(&package::key(name)));
        let (part, id) = (part.map_or(from, |part| part as usize), placement.object);
        let missing = || {
            Error::malformed(format!(
                "object {id} is placed, but the part {} has none",
                quoted(&self.names.values[part])
            ))
        };
        Ok(((part, id), self.models[part].objects.get(&id).ok_or_else(missing)?))
    }

    /// Refuses a build that is circular or too large, before any of it is made.
    fn check_size(&self, left_out: &mut LeftOut) -> Result<()> {
        let (mut weights, mut total) = (HashMap::default(), 0u64);
        for item in &self.models[0].items {
            total = total.saturating_add(self.weigh(0, item, 0, &mut weights)?.0);
        }
        let objects = || self.models.iter().flat_map(|model| model.objects.values());
        if weights.len() < objects().count() {
            left_out.note("objects that the build does not place".into());
        }
        if total > MOST_COPIED + objects().map(own_weight).sum::<u64>() {
            let cause = format!("the build copies objects to more than {MOST_COPIED} vertices and triangles");
            return Err(Error::new(ErrorKind::Limit, cause));
        }
        Ok(())
    }

    /// The weight of all that a placement brings, and its levels of components.
    fn weigh(
        &self,
        from: usize,
        placement: &ObjectUse,
        depth: usize,
        known: &mut HashMap<Address, (u64, usize)>,
    ) -> Result<(u64, usize)> {
        let (address, object) = self.find(from, placement)?;
        if depth + known.get(&address).map_or(0, |found| found.1) > DEEPEST {
            let cause =
                format!("object {} contains itself, or lies more than {DEEPEST} components deep", address.1);
            return Err(Error::malformed(cause));
        }
        if let Some(&found) = known.get(&address) {
            return Ok(found);
        }
        let (mut weight, mut levels) = (own_weight(object), 0);
        for component in &object.components {
            let inner = self.weigh(address.0, component, depth + 1, known)?;
            (weight, levels) = (weight.saturating_add(inner.0), levels.max(inner.1 + 1));
        }
        known.insert(address, (weight, levels));
        Ok((weight, levels))
    }
}

fn own_weight(object: &Object) -> u64 {
    OBJECT_WEIGHT
        + (object.points.len() + object.triangles.len() + object.name.as_ref().map_or(0, String::len)) as u64
}

/// A name for each run of faces.
#[derive(Default)]
struct Labels {
    names: Vec<String>,
    rows: Vec<u32>,
}

impl Labels {
    fn add(&mut self, name: String, faces: std::ops::Range<usize>) {
        self.rows.resize(faces.start, NONE);
        self.rows.resize(faces.end, self.names.len() as u32);
        self.names.push(name);
    }

    fn into_attribute(mut self, name: &str, faces: usize) -> Attribute {
        self.rows.resize(faces, NONE);
        Attribute::new(name, Domain::Face, 1, self.names).with_layout(Layout::Indexed(self.rows))
    }
}

/// The objects that have been placed.
#[derive(Default)]
struct Plate {
    points: Vec<[f64; 3]>,
    triangles: Vec<[u32; 3]>,
    paints: Vec<[u32; 3]>,
    objects: Labels,
    /// The items that have several objects.
    groups: Labels,
    has_names: bool,
    is_moved: bool,
}

impl Plate {
    fn add_item(&mut self, parts: &Parts, item: &ObjectUse) -> Result<()> {
        let (first_face, first_object) = (self.triangles.len(), self.objects.names.len());
        self.add(parts, 0, item, IDENTITY)?;
        let name = &parts.find(0, item)?.1.name;
        match (&mut self.objects.names[first_object..], name) {
            ([], _) | ([_], None) => {}
            // The name that a slicer shows is that of the item.
            ([only], Some(name)) => (*only, self.has_names) = (name.clone(), true),
            _ => self.groups.add(
                name.clone().unwrap_or_else(|| format!("Object {}", item.object)),
                first_face..self.triangles.len(),
            ),
        }
        Ok(())
    }

    fn add(&mut self, parts: &Parts, from: usize, placement: &ObjectUse, outer: Transform) -> Result<()> {
        let ((part, id), object) = parts.find(from, placement)?;
        let scale = parts.models[part].unit.1 / parts.models[from].unit.1;
        let own = placement.transform.unwrap_or(IDENTITY);
        let axis = |axis: usize| turned(&outer, own[axis].map(|number| number * scale));
        let transform = [axis(0), axis(1), axis(2), placed(&outer, own[3])];
        if !object.points.is_empty() {
            let (base, first) = (self.points.len() as u32, self.triangles.len());
            let is_moved = transform != IDENTITY;
            self.points.extend(
                object.points.iter().map(|&point| if is_moved { placed(&transform, point) } else { point }),
            );
            // A mirror must not turn the object inside out.
            let order = if determinant(&transform) < 0.0 { [0, 2, 1] } else { [0, 1, 2] };
            self.triangles
                .extend(object.triangles.iter().map(|triangle| order.map(|corner| base + triangle[corner])));
            if !object.paints.is_empty() {
                self.paints.resize(first, [NONE; 3]);
                self.paints.extend(object.paints.iter().map(|paints| order.map(|corner| paints[corner])));
            }
            self.objects.add(
                object.name.clone().unwrap_or_else(|| format!("Object {id}")),
                first..self.triangles.len(),
            );
            self.has_names |= object.name.is_some();
            self.is_moved |= is_moved;
        }
        object.components.iter().try_for_each(|component| self.add(parts, part, component, transform))
    }

    fn into_mesh(mut self, fits_singles: bool, palette: &Palette) -> Result<Mesh> {
        if !self.points.as_flattened().iter().all(|number| number.is_finite()) {
            return Err(Error::malformed("a transform takes a vertex beyond the range of numbers"));
        }
        let positions = match fits_singles {
            true => {
                Positions::F32(self.points.iter().map(|point| point.map(|number| number as f32)).collect())
            }
            false => Positions::F64(self.points),
        };
        let (faces, mut mesh) = (self.triangles.len(), Mesh::new(positions, self.triangles));
        if self.has_names || self.objects.names.len() > 1 {
            mesh.attributes.push(self.objects.into_attribute(names::OBJECT, faces));
        }
        if !self.groups.names.is_empty() {
            mesh.attributes.push(self.groups.into_attribute(names::GROUP, faces));
        }
        if !self.paints.is_empty() {
            self.paints.resize(faces, [NONE; 3]);
            paint::add_attributes(&mut mesh, &self.paints, palette);
        }
        mesh.check().map(|()| mesh)
    }
}

fn turned([x, y, z, _]: &Transform, direction: [f64; 3]) -> [f64; 3] {
    [0, 1, 2].map(|axis| direction[0] * x[axis] + direction[1] * y[axis] + direction[2] * z[axis])
}

fn placed(transform: &Transform, point: [f64; 3]) -> [f64; 3] {
    let turned = turned(transform, point);
    [0, 1, 2].map(|axis| turned[axis] + transform[3][axis])
}

fn determinant([x, y, z, _]: &Transform) -> f64 {
    (0..3).map(|k| x[k] * (y[(k + 1) % 3] * z[(k + 2) % 3] - y[(k + 2) % 3] * z[(k + 1) % 3])).sum()
}
