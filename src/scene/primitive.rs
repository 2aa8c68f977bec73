//! The primitives of a scene's meshes.

use serde_json::Value;

use super::document::Scene;
use super::json::{Field, index, items};
use crate::error::Result;

/// glTF's `mode`. Those between points and triangles are lines.
pub(crate) const POINTS: usize = 0;
pub(crate) const TRIANGLES: usize = 4;
pub(crate) const STRIP: usize = 5;
pub(crate) const FAN: usize = 6;

/// One primitive. Every accessor that it names is there.
pub(crate) struct Primitive<'a> {
    pub mesh: usize,
    /// Its place among the primitives of its mesh.
    pub number: usize,
    pub json: &'a Value,
    pub mode: usize,
    pub indices: Option<usize>,
    /// It may name no material that is there.
    pub material: Option<usize>,
    /// Names, such as `POSITION`, and accessors.
    pub attributes: Vec<(&'a str, usize)>,
    /// The same for each morph target.
    pub targets: Vec<Vec<(&'a str, usize)>>,
}

impl Primitive<'_> {
    pub fn attribute(&self, name: &str) -> Option<usize> {
        self.attributes.iter().find(|attribute| attribute.0 == name).map(|attribute| attribute.1)
    }

    /// The accessors of its attributes, and then those of its morph targets.
    pub fn columns(&self) -> impl Iterator<Item = (&str, usize)> {
        self.attributes.iter().chain(self.targets.iter().flatten()).copied()
    }
}

impl Scene {
    /// The primitives of all meshes, in their order.
    pub(crate) fn primitives(&self) -> Result<Vec<Primitive<'_>>> {
        let accessors = self.list("accessors").len();
        let mut primitives = Vec::new();
        for (mesh, entry) in self.list("meshes").iter().enumerate() {
            for (number, json) in items(&entry["primitives"]).iter().enumerate() {
                let place = || format!("/meshes/{mesh}/primitives/{number}");
                let field = Field::new(json, &place);
                let indices =
                    field.optional("indices")?.map(|_| field.reference("indices", accessors, "accessors"));
                let target = |(at, target)| named(target, &|| format!("{}/targets/{at}", place()), accessors);
                primitives.push(Primitive {
                    mesh,
                    number,
                    json,
                    mode: field.optional("mode")?.unwrap_or(TRIANGLES),
                    indices: indices.transpose()?,
                    material: index(&json["material"]),
                    attributes: named(&json["attributes"], &|| format!("{}/attributes", place()), accessors)?,
                    targets: items(&json["targets"]).iter().enumerate().map(target).collect::<Result<_>>()?,
                });
            }
        }
        Ok(primitives)
    }
}

fn named<'a>(
    object: &'a Value,
    place: &dyn Fn() -> String,
    accessors: usize,
) -> Result<Vec<(&'a str, usize)>> {
    let field = Field::new(object, place);
    let names = object.as_object().into_iter().flat_map(|object| object.keys());
    names.map(|name| Ok((&name[..], field.reference(name, accessors, "accessors")?))).collect()
}

/// The triangles that these vertices make in this mode, degenerate ones included; none for points and lines.
pub(crate) fn triangles(mode: usize, vertices: &[u32]) -> Vec<[u32; 3]> {
    let threes = vertices.windows(3);
    match mode {
        TRIANGLES => vertices.as_chunks().0.to_vec(),
        STRIP => {
            threes.enumerate().map(|(at, three)| [three[0], three[1 + at % 2], three[2 - at % 2]]).collect()
        }
        FAN => threes.map(|three| [three[1], three[2], vertices[0]]).collect(),
        _ => Vec::new(),
    }
}
