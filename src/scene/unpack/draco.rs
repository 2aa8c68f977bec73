//! `KHR_draco_mesh_compression`: a stream for each primitive, which fills accessors that have no data.

use foldhash::HashMap;
use serde_json::{Value, json};

use super::{Budget, DRACO, take_extension};
use crate::error::Result;
use crate::io::cells::{Cells, cast, is_float, limits};
use crate::io::drc::Decoded;
use crate::mesh::{ValueType, Values};
use crate::scene::document::Scene;
use crate::scene::json::{Field, index, items};
use crate::scene::primitive::{STRIP, TRIANGLES};

/// For each accessor that has been filled, the view of its stream, and its attribute there or none for indices.
type Filled = HashMap<usize, (usize, Option<usize>)>;

pub(super) fn unpack(scene: &mut Scene, budget: &mut Budget) -> Result<()> {
    let is_packed = |primitive: &Value| !primitive["extensions"][DRACO].is_null();
    let primitives = scene.primitives()?;
    let packed: Vec<_> =
        primitives.iter().filter(|it| is_packed(it.json)).map(|it| (it.mesh, it.number)).collect();
    let (mut filled, mut views) = (Filled::default(), Vec::new());
    for (mesh, number) in packed {
        let mut primitive = scene.json["meshes"][mesh]["primitives"][number].take();
        let place = format!("/meshes/{mesh}/primitives/{number}/extensions/{DRACO}");
        views.push(unpack_primitive(scene, &mut primitive, &place, &mut filled, budget)?);
        scene.json["meshes"][mesh]["primitives"][number] = primitive;
    }
    views.into_iter().for_each(|view| scene.drop_view(view));
    Ok(())
}

/// Returns the view of the stream.
fn unpack_primitive(
    scene: &mut Scene,
    primitive: &mut Value,
    place: &str,
    filled: &mut Filled,
    budget: &mut Budget,
) -> Result<usize> {
    let (extension, named) = (take_extension(primitive, DRACO).unwrap_or_default(), || place.to_owned());
    let field = Field::new(&extension, &named);
    let view = field.reference("bufferView", scene.list("bufferViews").len(), "views")?;
    let stream = scene.view(view)?;
    let decoded = Decoded::new(stream).map_err(|error| error.within(place))?;
    budget.spend(stream.len().max(decoded.size()), place)?;

    for (name, id) in extension["attributes"].as_object().into_iter().flatten() {
        let Some(number) = index(&primitive["attributes"][name]) else { continue };
        let missing = || field.refuse(format_args!("the stream has no attribute {id}, for {name:?}"));
        let (values, width, normalized) =
            index(id).and_then(|id| decoded.attribute(id)).ok_or_else(missing)?;
        let accessor = &scene.list("accessors")[number];
        if accessor["type"] != *["SCALAR", "VEC2", "VEC3", "VEC4"].get(width - 1).unwrap_or(&"") {
            let cause =
                format_args!("{name:?} has {width} components, which is not the type of accessor {number}");
            return Err(field.refuse(cause));
        }
        let values = as_declared(values, normalized, accessor);
        budget.spend(values.as_bytes().len(), place)?;
        primitive["attributes"][name] = fill(scene, filled, number, (view, index(id)), &values).into();
    }
    // Draco may add points, and an accessor without data stands for a zero at each.
    let columns = items(&primitive["targets"]).iter().chain([&primitive["attributes"]]);
    for number in columns.filter_map(Value::as_object).flat_map(|named| named.values()).filter_map(index) {
        let accessor = &mut scene.json["accessors"][number];
        if accessor["bufferView"].is_null() {
            accessor["count"] = decoded.point_count().into();
        }
    }

    let indices = decoded.indices();
    if !indices.is_empty() {
        let number = index(&primitive["indices"])
            .unwrap_or_else(|| scene.push("accessors", json!({"type": "SCALAR"})));
        // The highest number of a type restarts a strip, so it can be no index.
        let fits = |&kind: &ValueType| decoded.point_count() as i128 <= limits(kind).1;
        let kind = declared_type(&scene.list("accessors")[number]).filter(fits).unwrap_or(ValueType::U32);
        let values = cast(kind, indices.into_iter().map(f64::from));
        primitive["indices"] = fill(scene, filled, number, (view, None), &values).into();
        if index(&primitive["mode"]) == Some(STRIP) {
            primitive["mode"] = TRIANGLES.into();
        }
    }
    Ok(view)
}

/// Gives an accessor its values and returns its number. Some writers let several streams share an accessor,
/// so one that is taken is copied.
fn fill(
    scene: &mut Scene,
    filled: &mut Filled,
    mut number: usize,
    source: (usize, Option<usize>),
    values: &Values,
) -> usize {
    match filled.get(&number) {
        Some(&known) if known == source => return number,
        Some(_) => number = scene.push("accessors", scene.list("accessors")[number].clone()),
        None => {}
    }
    filled.insert(number, source);
    scene.set_accessor(number, values);
    number
}

fn declared_type(accessor: &Value) -> Option<ValueType> {
    use ValueType::{F32, I8, I16, I32, U8, U16, U32};
    [I8, U8, I16, U16, I32, U32, F32].get(index(&accessor["componentType"])?.checked_sub(5120)?).copied()
}

/// The values in the accessor's type, which a loader asks Draco for, whatever the stream has.
fn as_declared(values: Values, is_normalized: bool, accessor: &Value) -> Values {
    let own = values.value_type();
    let Some(kind) = declared_type(accessor).filter(|&kind| kind != own) else { return values };
    let numbers = Cells::of(&values).numbers();
    match (is_float(own), is_float(kind)) {
        (false, true) if is_normalized => cast(kind, numbers.map(|number| number / limits(own).1 as f64)),
        (true, false) => {
            let scale = if accessor["normalized"] == true { limits(kind).1 as f64 } else { 1.0 };
            cast(kind, numbers.map(|number| (number * scale).round()))
        }
        _ => cast(kind, numbers),
    }
}
