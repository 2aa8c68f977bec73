//! What each accessor means to the scene, which decides how it may be rounded.

use foldhash::HashMap;
use serde_json::Value;

use crate::arithmetic::Extremes;
use crate::options::CompressOptions;
use crate::scene::document::Scene;
use crate::scene::json::{self, index, items};
use crate::scene::primitive::Primitive;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Meaning {
    Position,
    Normal,
    Tangent,
    TexCoord,
    Color,
    Weights,
    /// A morph target of positions, and one of normals or tangents.
    Displacement,
    Turn,
    /// Any other attribute of vertices.
    Custom,
    /// No accessor, but the column of a [shadow](super::shadows).
    Shadow,
    /// The values of an animation.
    Rotations,
    Track,
    /// Anything else, or two of these at once. It is never rounded.
    Exact,
}

/// What is known of one accessor.
#[derive(Clone)]
pub(super) struct Purpose {
    pub meaning: Meaning,
    /// What `attribute_bits` asks for.
    pub bits: Option<u32>,
    /// How much a texture transform enlarges these coordinates; 1 or more.
    pub magnification: f64,
    /// Whether something other than a primitive refers to it, and so to the order of its elements.
    pub is_used_outside: bool,
    pub track: Option<Track>,
}

/// What the values of an animation belong to.
#[derive(Clone, Copy)]
pub(super) struct Track {
    /// Tracks with the same path have the same first number; with the same node too, the same second.
    pub family: [usize; 2],
    /// The accessor of its times.
    pub input: Option<usize>,
}

pub(super) fn purposes(scene: &Scene, primitives: &[Primitive], options: &CompressOptions) -> Vec<Purpose> {
    let count = scene.list("accessors").len();
    let plain = Purpose {
        meaning: Meaning::Exact,
        bits: None,
        magnification: 1.0,
        is_used_outside: false,
        track: None,
    };
    let (mut purposes, mut is_known) = (vec![plain; count], vec![false; count]);
    let mut mean = |purposes: &mut [Purpose], accessor: usize, meaning: Meaning, bits: Option<u32>| {
        let (purpose, is_first) =
            (&mut purposes[accessor], !std::mem::replace(&mut is_known[accessor], true));
        let agrees = is_first || (purpose.meaning, purpose.bits) == (meaning, bits);
        (purpose.meaning, purpose.bits) = if agrees { (meaning, bits) } else { (Meaning::Exact, None) };
    };

    let magnifications: Vec<f64> = scene.list("materials").iter().map(magnification).collect();
    for primitive in primitives {
        let materials = materials(primitive).filter_map(|material| magnifications.get(material));
        let magnification = materials.fold(1.0, |most: f64, &it| most.greater(it));
        for &(name, accessor) in &primitive.attributes {
            mean(
                &mut purposes,
                accessor,
                of_attribute(name),
                options.bits_for(name).filter(|_| name != "POSITION" && !name.starts_with("WEIGHTS_")),
            );
            purposes[accessor].magnification = purposes[accessor].magnification.greater(magnification);
        }
        for &(name, accessor) in primitive.targets.iter().flatten() {
            mean(&mut purposes, accessor, of_target(name), None);
        }
        primitive
            .indices
            .into_iter()
            .for_each(|accessor| mean(&mut purposes, accessor, Meaning::Exact, None));
    }

    let accessor = |value: &Value| index(value).filter(|&accessor| accessor < count);
    let mut outside = Vec::new();
    let mut families = HashMap::default();
    for animation in scene.list("animations") {
        let samplers = items(&animation["samplers"]);
        outside.extend(samplers.iter().filter_map(|sampler| accessor(&sampler["input"])));
        for channel in items(&animation["channels"]) {
            let Some(sampler) = index(&channel["sampler"]).and_then(|at| samplers.get(at)) else { continue };
            let Some(output) = accessor(&sampler["output"]) else { continue };
            let path = channel["target"]["path"].as_str();
            mean(
                &mut purposes,
                output,
                if path == Some("rotation") { Meaning::Rotations } else { Meaning::Track },
                None,
            );
            let family = [None, Some(index(&channel["target"]["node"]))].map(|node| {
                let next = families.len();
                *families.entry((path, node)).or_insert(next)
            });
            purposes[output].track.get_or_insert(Track { family, input: accessor(&sampler["input"]) });
            purposes[output].is_used_outside = true;
        }
    }
    outside.extend(scene.list("skins").iter().filter_map(|skin| accessor(&skin["inverseBindMatrices"])));
    for node in scene.list("nodes") {
        let attributes = node["extensions"]["EXT_mesh_gpu_instancing"]["attributes"].as_object();
        outside.extend(attributes.into_iter().flatten().filter_map(|(_, value)| accessor(value)));
    }
    for accessor in outside {
        mean(&mut purposes, accessor, Meaning::Exact, None);
        purposes[accessor].is_used_outside = true;
    }
    purposes
}

/// The material of a primitive, and those of its variants.
pub(super) fn materials<'a>(primitive: &Primitive<'a>) -> impl Iterator<Item = usize> + 'a {
    let variants = items(&primitive.json["extensions"]["KHR_materials_variants"]["mappings"]);
    primitive.material.into_iter().chain(variants.iter().filter_map(|variant| index(&variant["material"])))
}

fn of_attribute(name: &str) -> Meaning {
    let is_set = |(_, set): &(&str, &str)| !set.is_empty() && set.bytes().all(|byte| byte.is_ascii_digit());
    match (name, name.split_once('_').filter(is_set).map(|(kind, _)| kind)) {
        ("POSITION", _) => Meaning::Position,
        ("NORMAL", _) => Meaning::Normal,
        ("TANGENT", _) => Meaning::Tangent,
        (_, Some("TEXCOORD")) => Meaning::TexCoord,
        (_, Some("COLOR")) => Meaning::Color,
        (_, Some("WEIGHTS")) => Meaning::Weights,
        _ => Meaning::Custom,
    }
}

fn of_target(name: &str) -> Meaning {
    match name {
        "POSITION" => Meaning::Displacement,
        "NORMAL" | "TANGENT" => Meaning::Turn,
        _ => Meaning::Custom,
    }
}

/// The largest scale of any texture transform in a material.
fn magnification(material: &Value) -> f64 {
    let mut most: f64 = 1.0;
    json::each_member(material, &mut |key, transform| {
        if key == "KHR_texture_transform" {
            let scales = items(&transform["scale"]).iter().filter_map(Value::as_f64);
            most = scales.fold(most, |most, scale| most.greater(scale.abs()));
        }
    });
    most
}
