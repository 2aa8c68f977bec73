//! Parses one model part.

use std::borrow::Cow;

use foldhash::HashMap;
use quick_xml::events::BytesStart;

use super::paint::{Palette, Swatch};
use super::xml::Xml;
use super::{CORE, DEFAULT_UNIT, KEY_PREFIX, LeftOut, MATERIALS, METADATA_KEYS, PRODUCTION, UNITS};
use crate::error::{ErrorKind, Result};
use crate::io::text::{Cursor, Fit, quoted};
use crate::mesh::{Metadata, NONE};

pub(super) struct ModelPart {
    pub unit: (&'static str, f64),
    pub metadata: Vec<Metadata>,
    pub objects: HashMap<u32, Object>,
    pub items: Vec<ObjectUse>,
    /// The worst of its coordinates.
    pub fit: Fit,
}

#[derive(Default)]
pub(super) struct Object {
    pub name: Option<String>,
    pub points: Vec<[f64; 3]>,
    pub triangles: Vec<[u32; 3]>,
    /// For each triangle, the [`Palette`]'s number for each corner, or [`NONE`]. Empty if none has any.
    pub paints: Vec<[u32; 3]>,
    pub components: Vec<ObjectUse>,
}

/// An item of the build, or a component.
pub(super) struct ObjectUse {
    pub object: u32,
    /// The part that has the object, if it is another.
    pub part: Option<String>,
    /// The images of the three axes, and of the origin.
    pub transform: Option<[[f64; 3]; 4]>,
}

type Value<'a> = Option<Cow<'a, str>>;

struct ModelParser<'a> {
    xml: Xml<'a>,
    palette: &'a mut Palette,
    left_out: &'a mut LeftOut,
    /// The palette's numbers for each group of properties; `None` for a kind that is left out.
    groups: HashMap<u32, Option<Vec<u32>>>,
    model: ModelPart,
}

pub(super) fn parse(
    part: &str,
    text: &str,
    palette: &mut Palette,
    left_out: &mut LeftOut,
) -> Result<ModelPart> {
    let model = ModelPart {
        unit: DEFAULT_UNIT,
        metadata: Vec::new(),
        objects: HashMap::default(),
        items: Vec::new(),
        fit: Fit::Same,
    };
    let mut parser =
        ModelParser { xml: Xml::new(part, text), palette, left_out, groups: HashMap::default(), model };
    match parser.xml.child()? {
        Some(tag) if parser.xml.is(&tag, CORE, "model") => parser.model(&tag)?,
        _ => return Err(parser.xml.error("it does not begin with the model element of 3MF")),
    }
    match parser.xml.child()? {
        Some(_) => Err(parser.xml.error("another element follows the model")),
        None => Ok(parser.model),
    }
}

impl<'a> ModelParser<'a> {
    /// Calls `visit` for each element of this name within the open one, and leaves out all others.
    fn each(
        &mut self,
        namespace: &str,
        name: &str,
        mut visit: impl FnMut(&mut Self, &BytesStart<'a>) -> Result<()>,
    ) -> Result<()> {
        while let Some(tag) = self.xml.child()? {
            if self.xml.is(&tag, namespace, name) {
                visit(self, &tag)?;
                self.xml.finish(self.left_out)?;
            } else {
                self.xml.skip(&tag, self.left_out)?;
            }
        }
        Ok(())
    }

    fn whole(&self, value: &Value<'_>, name: &str) -> Result<Option<u32>> {
        let parse = |text: &Cow<'_, str>| {
            text.trim()
                .parse()
                .map_err(|_| self.xml.error(format_args!("{name} is {}, which is no index", quoted(&**text))))
        };
        value.as_ref().map(parse).transpose()
    }

    fn needed<T>(&self, value: Option<T>, name: &str) -> Result<T> {
        value.ok_or_else(|| self.xml.error(format_args!("the attribute {name} is missing")))
    }

    fn real(&self, text: &str, fit: &mut Fit) -> Result<f64> {
        let mut cursor = Cursor::new(text.trim().as_bytes());
        let number = cursor.real(fit).ok().filter(|number| number.is_finite() && cursor.rest().is_empty());
        number.ok_or_else(|| self.xml.error(format_args!("{} is not a number", quoted(text))))
    }

    /// The id of a new resource.
    fn fresh_id(&self, id: &Value<'_>) -> Result<u32> {
        let id = self.needed(self.whole(id, "id")?, "id")?;
        if self.groups.contains_key(&id) || self.model.objects.contains_key(&id) {
            return Err(self.xml.error(format_args!("two resources have the id {id}")));
        }
        Ok(id)
    }

    fn model(&mut self, tag: &BytesStart<'a>) -> Result<()> {
        let [unit, required, _] = self.xml.attributes(
            tag,
            ["unit", "requiredextensions", "recommendedextensions"],
            self.left_out,
        )?;
        if let Some(unit) = unit {
            let known = UNITS.into_iter().find(|(name, _)| *name == unit.trim());
            self.model.unit =
                known.ok_or_else(|| self.xml.error(format_args!("{} is no unit of 3MF", quoted(&*unit))))?;
        }
        for prefix in required.iter().flat_map(|list| list.split_whitespace()) {
            let extension = self.xml.namespace(prefix).unwrap_or(prefix);
            if ![CORE, MATERIALS, PRODUCTION].contains(&extension) {
                // What tells extensions apart comes last.
                let name =
                    quoted(extension.rsplit_once("3dmanufacturing/").map_or(extension, |(_, name)| name));
                return Err(self.xml.error_of(
                    ErrorKind::Unsupported,
                    format_args!("it requires the extension {name}, which meshz lacks"),
                ));
            }
        }
        while let Some(tag) = self.xml.child()? {
            if self.xml.is(&tag, CORE, "metadata") {
                self.metadata(&tag)?;
            } else if self.xml.is(&tag, CORE, "resources") {
                self.resources()?;
            } else if self.xml.is(&tag, CORE, "build") {
                self.xml.attributes(&tag, [], self.left_out)?;
                self.model.items = self.placements("item")?;
            } else {
                self.xml.skip(&tag, self.left_out)?;
            }
        }
        Ok(())
    }

    fn metadata(&mut self, tag: &BytesStart<'a>) -> Result<()> {
        let [name, _, _] = self.xml.attributes(tag, ["name", "preserve", "type"], self.left_out)?;
        let (name, text) = (self.needed(name, "name")?, self.xml.finish(self.left_out)?);
        let is_new = |key: &&str| self.model.metadata.iter().all(|entry| entry.key != *key);
        match METADATA_KEYS.into_iter().find(|key| key[KEY_PREFIX.len()..] == name).filter(is_new) {
            _ if text.is_empty() => {}
            Some(key) => self.model.metadata.push(Metadata::new(key, text)),
            None => self.left_out.note(format!("the metadata {}", quoted(&*name))),
        }
        Ok(())
    }

    fn resources(&mut self) -> Result<()> {
        while let Some(tag) = self.xml.child()? {
            if self.xml.is(&tag, CORE, "object") {
                self.object(&tag)?;
            } else if self.xml.is(&tag, CORE, "basematerials") {
                self.group(&tag, (CORE, "base"), "displaycolor")?;
            } else if self.xml.is(&tag, MATERIALS, "colorgroup") {
                self.group(&tag, (MATERIALS, "color"), "color")?;
            } else {
                let [id] = self.xml.attributes(&tag, ["id"], &mut LeftOut::default())?;
                if let Ok(id) = self.fresh_id(&id) {
                    self.groups.insert(id, None);
                }
                self.xml.skip(&tag, self.left_out)?;
            }
        }
        Ok(())
    }

    fn group(
        &mut self,
        tag: &BytesStart<'a>,
        (namespace, member): (&str, &str),
        color_name: &str,
    ) -> Result<()> {
        let [id] = self.xml.attributes(tag, ["id"], self.left_out)?;
        let (id, mut numbers) = (self.fresh_id(&id)?, Vec::new());
        self.each(namespace, member, |this, tag| {
            let [material, color] = this.xml.attributes(tag, ["name", color_name], this.left_out)?;
            let text = this.needed(color, color_name)?;
            let color = Swatch::parse_color(&text);
            let color = color.ok_or_else(|| {
                this.xml.error(format_args!("{} is not a colour such as #RRGGBB", quoted(&*text)))
            })?;
            numbers.push(this.palette.add(Swatch { color, material: material.map(Cow::into_owned) }));
            Ok(())
        })?;
        self.groups.insert(id, Some(numbers));
        Ok(())
    }

    /// The palette's number for a property.
    fn paint(&self, group: Option<u32>, index: Option<u32>) -> Result<u32> {
        let Some((group, index)) = group.zip(index) else { return Ok(NONE) };
        match self.groups.get(&group) {
            None => {
                Err(self.xml.error(format_args!("no group of properties before this has the id {group}")))
            }
            Some(None) => Ok(NONE),
            Some(Some(numbers)) => numbers.get(index as usize).copied().ok_or_else(|| {
                self.xml
                    .error(format_args!("property {index} is used, but group {group} has {}", numbers.len()))
            }),
        }
    }

    fn object(&mut self, tag: &BytesStart<'a>) -> Result<()> {
        let [id, name, kind, group, index] =
            self.xml.attributes(tag, ["id", "name", "type", "pid", "pindex"], self.left_out)?;
        let (id, group) = (self.fresh_id(&id)?, self.whole(&group, "pid")?);
        let usual = self.paint(group, self.whole(&index, "pindex")?)?;
        if let Some(kind) = kind.filter(|kind| kind != "model") {
            self.left_out.note(format!("the object type {}", quoted(&*kind)));
        }
        let mut object =
            Object { name: name.filter(|name| !name.is_empty()).map(Cow::into_owned), ..Object::default() };
        while let Some(tag) = self.xml.child()? {
            if self.xml.is(&tag, CORE, "components") {
                object.components.extend(self.placements("component")?);
            } else if self.xml.is(&tag, CORE, "mesh") && object.points.is_empty() {
                self.mesh(&mut object, group, usual)?;
            } else {
                self.xml.skip(&tag, self.left_out)?;
            }
        }
        self.model.objects.insert(id, object);
        Ok(())
    }

    /// `group` and `usual` are the object's, for triangles that name none.
    fn mesh(&mut self, object: &mut Object, group: Option<u32>, usual: u32) -> Result<()> {
        while let Some(tag) = self.xml.child()? {
            if self.xml.is(&tag, CORE, "vertices") {
                self.each(CORE, "vertex", |this, tag| {
                    this.vertex(tag).map(|point| object.points.push(point))
                })?;
            } else if self.xml.is(&tag, CORE, "triangles") {
                self.each(CORE, "triangle", |this, tag| this.triangle(tag, object, group, usual))?;
            } else {
                self.xml.skip(&tag, self.left_out)?;
            }
        }
        Ok(())
    }

    fn vertex(&mut self, tag: &BytesStart<'a>) -> Result<[f64; 3]> {
        let (names, mut point, mut fit) = (["x", "y", "z"], [0.0; 3], self.model.fit);
        for (axis, value) in self.xml.attributes(tag, names, self.left_out)?.into_iter().enumerate() {
            point[axis] = self.real(&self.needed(value, names[axis])?, &mut fit)?;
        }
        self.model.fit = fit;
        Ok(point)
    }

    fn triangle(
        &mut self,
        tag: &BytesStart<'a>,
        object: &mut Object,
        group: Option<u32>,
        usual: u32,
    ) -> Result<()> {
        let (names, mut numbers) = (["v1", "v2", "v3", "p1", "p2", "p3", "pid"], [None; 7]);
        for (at, value) in self.xml.attributes(tag, names, self.left_out)?.iter().enumerate() {
            numbers[at] = self.whole(value, names[at])?;
        }
        let (mut triangle, mut paints) = ([0; 3], [usual; 3]);
        for corner in 0..3 {
            let (vertex, count) = (self.needed(numbers[corner], names[corner])?, object.points.len());
            if vertex as usize >= count {
                return Err(self
                    .xml
                    .error(format_args!("a triangle uses vertex {vertex}, but its object has {count}")));
            }
            triangle[corner] = vertex;
            if let [_, _, _, Some(first), second, third, own_group] = numbers {
                let index = second.zip(third).map_or(first, |(second, third)| [first, second, third][corner]);
                paints[corner] = self.paint(own_group.or(group), Some(index))?;
            }
        }
        if paints != [NONE; 3] || !object.paints.is_empty() {
            object.paints.resize(object.triangles.len(), [NONE; 3]);
            object.paints.push(paints);
        }
        object.triangles.push(triangle);
        Ok(())
    }

    fn placements(&mut self, name: &str) -> Result<Vec<ObjectUse>> {
        let mut placements = Vec::new();
        self.each(CORE, name, |this, tag| {
            let [object, transform, part] =
                this.xml.attributes(tag, ["objectid", "transform", "p:path"], this.left_out)?;
            let object = this.needed(this.whole(&object, "objectid")?, "objectid")?;
            let transform = transform.map(|text| this.transform(&text)).transpose()?;
            placements.push(ObjectUse { object, part: part.map(Cow::into_owned), transform });
            Ok(())
        })?;
        Ok(placements)
    }

    fn transform(&self, text: &str) -> Result<[[f64; 3]; 4]> {
        let numbers = text
            .split_whitespace()
            .map(|word| self.real(word, &mut Fit::Lost))
            .collect::<Result<Vec<_>>>()?;
        let rows = <[[f64; 3]; 4]>::try_from(numbers.as_chunks().0).ok().filter(|_| numbers.len() == 12);
        rows.ok_or_else(|| self.xml.error(format_args!("a transform has {} numbers, not 12", numbers.len())))
    }
}
