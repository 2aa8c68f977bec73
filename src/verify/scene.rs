//! Proves that a `.meshz` holds a glTF scene. Primitives that share their accessors are paired like one mesh.

use std::collections::{BTreeMap, HashSet};

use serde_json::Value;

use super::Verdict;
use super::channel::{Channel, Tolerance};
use super::explain;
use super::pair::Pair;
use super::stated::{self, column};
use crate::bundle::inspect_bundle;
use crate::error::Result;
use crate::mesh::{Attribute, Domain, Faces, Mesh, Positions};
use crate::options::DecompressOptions;
use crate::scene::primitive::{POINTS, Primitive, triangles};
use crate::scene::{Scene, decompress_scene, grid_steps};

const LINES: usize = 1;
const LOOP: usize = 2;
const LINE_STRIP: usize = 3;

/// The members that only say where bytes lie, for the items of each array at the top of the JSON.
const LAYOUT: [(&str, &[&str]); 2] = [
    ("accessors", &["bufferView", "byteOffset", "sparse", "min", "max"]),
    ("images", &["bufferView", "uri", "mimeType"]),
];

/// Decodes `file`, and checks that it holds the JSON, the images and the accessors of `original`: exactly, or
/// within the precision that it states. Vertices and triangles may have any order.
///
/// # Errors
/// Those of [`decompress_scene`].
pub fn verify_scene(original: &Scene, file: &[u8], options: &DecompressOptions) -> Result<Verdict> {
    let decoded = decompress_scene(file, options)?;
    let scenes = [original, &decoded];
    if let Some(difference) = documents(scenes).or_else(|| opaque_bytes(scenes)) {
        return Ok(Verdict { difference: Some(difference), is_reordered: false });
    }
    let info = inspect_bundle(file)?.scene()?;
    let errors = stated::errors(scenes, &info, &grid_steps(file)?)?;
    let primitives = original.primitives()?;
    let (mut groups, mut is_paired) =
        (BTreeMap::<_, Vec<_>>::new(), vec![false; original.list("accessors").len()]);
    for primitive in &primitives {
        let columns: Vec<(&str, usize)> = primitive.columns().collect();
        if !columns.is_empty() {
            columns
                .iter()
                .map(|column| column.1)
                .chain(primitive.indices)
                .for_each(|number| is_paired[number] = true);
            groups.entry(columns).or_default().push(primitive);
        }
    }

    let mut is_reordered = false;
    for (columns, group) in &groups {
        let Some(meshes) = meshes_of(scenes, columns, group)? else {
            // Accessors that do not fit together have no vertices to reorder.
            let numbers =
                columns.iter().map(|column| column.1).chain(group.iter().filter_map(|it| it.indices));
            numbers.for_each(|number| is_paired[number] = false);
            continue;
        };
        let error = |number: usize| errors.get(number).copied().unwrap_or(0.0);
        let mut channels = Vec::new();
        for (at, (own, other)) in meshes[0].attributes.iter().zip(&meshes[1].attributes).enumerate() {
            let error = columns.get(at).map_or(0.0, |column| error(column.1));
            channels.push(Channel { sides: [own, other], tolerance: tolerance(&own.name, own.width, error) });
        }
        // The positions are among the channels too, which know what rounding to single precision adds.
        let reach = 2.01 * group[0].attribute("POSITION").map_or(0.0, error);
        let pair = Pair { meshes: meshes.each_ref(), reach, distance: 2.0 * reach };
        if let Some(difference) = explain::first_difference(&pair, &channels) {
            return Ok(Verdict {
                difference: Some(format!("/meshes/{}: {difference}", group[0].mesh)),
                is_reordered: false,
            });
        }
        let blends = |it: &&Primitive| {
            it.material.is_some_and(|number| original.json["materials"][number]["alphaMode"] == "BLEND")
        };
        is_reordered |= (info.keeps_order || group.iter().any(blends)) && !pair.is_in_order(&channels);
    }
    for number in (0..is_paired.len()).filter(|&number| !is_paired[number]) {
        let [own, other] = [column(original, "", number)?, column(&decoded, "", number)?];
        let tolerance = tolerance("", own.width, errors.get(number).copied().unwrap_or(0.0));
        let channel = Channel { sides: [&own, &other], tolerance };
        if let Some(row) = (0..own.row_count()).find(|&row| !channel.fits(row, row)) {
            return Ok(Verdict {
                difference: Some(format!("/accessors/{number}: element {row} differs")),
                is_reordered: false,
            });
        }
    }
    Ok(Verdict { difference: None, is_reordered })
}

fn tolerance(name: &str, width: usize, error: f64) -> Tolerance {
    match name {
        _ if error == 0.0 => Tolerance::Exact,
        "NORMAL" | "TANGENT" if width >= 3 => Tolerance::Direction { turn: error, stretch: error },
        _ => Tolerance::Within(error),
    }
}

/// On each side, the mesh whose vertices have `columns` and whose faces are the triangles, lines and points of
/// `group`. A last attribute tells the primitive of each face. `None` if counts or indices do not fit.
fn meshes_of(
    scenes: [&Scene; 2],
    columns: &[(&str, usize)],
    group: &[&Primitive],
) -> Result<Option<[Mesh; 2]>> {
    let mut meshes: [Mesh; 2] = Default::default();
    for (scene, mesh) in scenes.into_iter().zip(&mut meshes) {
        for (at, &(name, number)) in columns.iter().enumerate() {
            let name = if at < group[0].attributes.len() {
                name.into()
            } else {
                format!("{name} of a morph target")
            };
            mesh.attributes.push(column(scene, &name, number)?);
        }
        let count = mesh.attributes[0].row_count();
        let points =
            mesh.attribute("POSITION").filter(|points| points.width == 3 && points.row_count() == count);
        let point = |vertex: usize| {
            [0, 1, 2]
                .map(|axis| points.and_then(|it| it.values.number(3 * vertex + axis)).unwrap_or(0.0) as f32)
        };
        mesh.positions = Positions::F32((0..count).map(point).collect());
        let mut labels = Vec::new();
        for (label, primitive) in (0u32..).zip(group) {
            let vertices: Vec<u32> =
                match primitive.indices.map(|number| scene.accessor(number)).transpose()? {
                    Some(indices) => (0..indices.values.len())
                        .map(|at| indices.values.number(at).unwrap_or(0.0) as u32)
                        .collect(),
                    None => (0..count as u32).collect(),
                };
            add_shapes(&mut mesh.faces, primitive.mode, &vertices);
            labels.resize(mesh.faces.len(), label);
        }
        mesh.attributes.push(Attribute::new("primitive", Domain::Face, 1, labels));
    }
    Ok(meshes.iter().all(|mesh| mesh.check().is_ok()).then_some(meshes))
}

fn add_shapes(faces: &mut Faces, mode: usize, vertices: &[u32]) {
    match mode {
        POINTS => vertices.chunks(1).for_each(|point| faces.push(point)),
        LINES => vertices.chunks_exact(2).for_each(|line| faces.push(line)),
        LOOP => faces.push(vertices),
        LINE_STRIP => vertices.windows(2).for_each(|line| faces.push(line)),
        _ => triangles(mode, vertices).iter().for_each(|triangle| faces.push(triangle)),
    }
}

/// The first place at which the JSON differs in more than its layout.
fn documents(scenes: [&Scene; 2]) -> Option<String> {
    let [these, those] = scenes.map(|scene| {
        let mut json = scene.json.clone();
        json.as_object_mut()
            .into_iter()
            .for_each(|top| top.retain(|key, _| key != "buffers" && key != "bufferViews"));
        for (list, keys) in LAYOUT {
            let items = json.get_mut(list).and_then(Value::as_array_mut).into_iter().flatten();
            for (number, item) in items.enumerate() {
                // An image that is a URL has nothing but that.
                let is_layout =
                    |key: &str| keys.contains(&key) && (list != "images" || scene.image(number).is_some());
                item.as_object_mut().into_iter().for_each(|item| item.retain(|key, _| !is_layout(key)));
            }
        }
        json
    });
    first_unequal(&these, &those).map(|place| format!("the JSON differs at {place}"))
}

/// The pointer to it.
fn first_unequal(a: &Value, b: &Value) -> Option<String> {
    let within = |key: &dyn std::fmt::Display, a: Option<&Value>, b: Option<&Value>| {
        a.zip(b).map_or(Some(String::new()), |(a, b)| first_unequal(a, b)).map(|rest| format!("/{key}{rest}"))
    };
    match (a, b) {
        (Value::Object(a), Value::Object(b)) => a
            .keys()
            .chain(b.keys().filter(|key| !a.contains_key(*key)))
            .find_map(|key| within(key, a.get(key), b.get(key))),
        (Value::Array(a), Value::Array(b)) => {
            (0..a.len().max(b.len())).find_map(|at| within(&at, a.get(at), b.get(at)))
        }
        // `1.0` and `1` are one number.
        (Value::Number(a), Value::Number(b)) if a.is_f64() || b.is_f64() => {
            (a.as_f64() != b.as_f64()).then(String::new)
        }
        _ => (a != b).then(String::new),
    }
}

/// The first image that differs, or view that no accessor or image names.
fn opaque_bytes([original, decoded]: [&Scene; 2]) -> Option<String> {
    if let Some(number) =
        (0..original.list("images").len()).find(|&number| original.image(number) != decoded.image(number))
    {
        return Some(format!("/images/{number}: the image differs"));
    }
    let users = original.list("accessors").iter().chain(original.list("images"));
    let places = users.flat_map(|user| [user, &user["sparse"]["indices"], &user["sparse"]["values"]]);
    let named: HashSet<u64> = places.filter_map(|place| place["bufferView"].as_u64()).collect();
    let differs = |&number: &usize| {
        !named.contains(&(number as u64))
            && original.view(number).is_ok_and(|own| decoded.view(number).ok() != Some(own))
    };
    (0..original.list("bufferViews").len())
        .find(differs)
        .map(|number| format!("/bufferViews/{number}: the bytes differ"))
}
