//! Compares scenes through their JSON and their accessors, whatever the order of vertices and triangles.

use meshz::Scene;
use serde_json::Value;

pub fn json(scene: &Scene) -> Value {
    serde_json::from_str(&scene.json()).unwrap()
}

pub fn rows(scene: &Scene, accessor: &Value) -> Vec<Vec<f64>> {
    let accessor = scene.accessor(accessor.as_u64().unwrap() as usize).unwrap();
    let numbers: Vec<f64> =
        (0..accessor.values.len()).map(|at| accessor.values.number(at).unwrap()).collect();
    numbers.chunks(accessor.width).map(<[f64]>::to_vec).collect()
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// The JSON without what only says where the bytes lie.
pub fn meaning(scene: &Scene) -> Value {
    let mut json = json(scene);
    json.as_object_mut().unwrap().retain(|key, _| !key.starts_with("buffer"));
    for key in ["accessors", "images"] {
        for entry in json.get_mut(key).and_then(Value::as_array_mut).into_iter().flatten() {
            let is_layout = |key: &str| ["bufferView", "byteOffset", "sparse", "min", "max"].contains(&key);
            entry.as_object_mut().unwrap().retain(|key, _| !is_layout(key));
        }
    }
    json
}

/// The names and accessors of a primitive's attributes, and with a `+` those of its morph targets.
fn columns(primitive: &Value) -> Vec<(String, &Value)> {
    let tables = [("", &primitive["attributes"])]
        .into_iter()
        .chain(items(&primitive["targets"]).iter().map(|it| ("+", it)));
    tables
        .flat_map(|(sign, table)| {
            table.as_object().unwrap().iter().map(move |(name, it)| (format!("{sign}{name}"), it))
        })
        .collect()
}

/// Each point, line or triangle that a primitive draws, as the values at its corners.
fn shapes(scene: &Scene, primitive: &Value) -> Vec<Vec<Vec<f64>>> {
    let tables: Vec<_> = columns(primitive).iter().map(|column| rows(scene, column.1)).collect();
    let vertices: Vec<usize> = match primitive.get("indices") {
        Some(indices) => rows(scene, indices).iter().map(|row| row[0] as usize).collect(),
        None => (0..tables[0].len()).collect(),
    };
    let shapes: Vec<&[usize]> = match primitive["mode"].as_u64().unwrap_or(4) {
        0 => vertices.chunks(1).collect(),
        4 => vertices.chunks_exact(3).collect(),
        // Lines, strips and fans come back with their corners in the same sequence.
        _ => vec![&vertices],
    };
    let corner = |&vertex: &usize| tables.iter().flat_map(|table| table[vertex].clone()).collect();
    shapes.iter().map(|shape| shape.iter().map(corner).collect()).collect()
}

fn slack(name: &str, step: f64) -> f64 {
    match name {
        "POSITION" | "+POSITION" => step * 0.51,
        "NORMAL" | "+NORMAL" => 0.004,
        "TANGENT" => 0.016,
        "TEXCOORD_0" => 0.5 / 4095.0,
        "COLOR_0" => 0.5 / 1023.0,
        "WEIGHTS_0" => 1.0 / 255.0,
        _ => 0.0,
    }
}

/// Asserts that `b` holds all of `a`: exactly, or as rounding with positions of so many `bits` allows.
pub fn assert_same(a: &Scene, b: &Scene, bits: Option<u32>) {
    let json = meaning(a);
    assert_eq!(json, meaning(b));
    (0..items(&json["images"]).len()).for_each(|image| assert_eq!(a.image(image), b.image(image)));
    let mut limits = vec![Some(0.0); items(&json["accessors"]).len()];
    for mesh in items(&json["meshes"]) {
        let primitives = items(&mesh["primitives"]);
        let points: Vec<_> =
            primitives.iter().flat_map(|it| rows(a, &it["attributes"]["POSITION"])).collect();
        let extreme =
            |axis: usize, sign: f64| points.iter().map(|point| sign * point[axis]).fold(f64::MIN, f64::max);
        let side = (0..3).map(|axis| extreme(axis, 1.0) + extreme(axis, -1.0)).fold(0.0, f64::max);
        for primitive in primitives {
            let of_column = |(name, accessor): &(String, &Value)| {
                let is_float =
                    json["accessors"][accessor.as_u64().unwrap() as usize]["componentType"] == 5126;
                let slack = bits
                    .filter(|_| is_float)
                    .map_or(0.0, |bits| slack(name, side / f64::from((1 << bits) - 1)));
                vec![slack; rows(a, accessor)[0].len()]
            };
            assert_same_shapes(
                shapes(a, primitive),
                shapes(b, primitive),
                &columns(primitive).iter().flat_map(of_column).collect::<Vec<_>>(),
            );
            for accessor in columns(primitive).iter().map(|column| column.1).chain(primitive.get("indices")) {
                limits[accessor.as_u64().unwrap() as usize] = None;
            }
        }
    }
    for animation in items(&json["animations"]).iter().filter(|_| bits.is_some()) {
        let output = &animation["samplers"][0]["output"];
        let largest = rows(a, output).concat().iter().fold(0.0, |most, x| x.abs().max(most));
        let is_rotation = animation["channels"][0]["target"]["path"] == "rotation";
        limits[output.as_u64().unwrap() as usize] =
            Some(1.002 * if is_rotation { 1.0 / 8192.0 } else { largest / 65536.0 });
    }
    for (accessor, limit) in
        limits.iter().enumerate().filter_map(|(accessor, limit)| Some((accessor, (*limit)?)))
    {
        let [before, after] = [a, b].map(|scene| rows(scene, &accessor.into()).concat());
        assert!(
            before.iter().zip(&after).all(|(x, y)| (x - y).abs() <= limit),
            "{accessor}: {before:?} {after:?}"
        );
    }
}

fn assert_same_shapes(before: Vec<Vec<Vec<f64>>>, mut after: Vec<Vec<Vec<f64>>>, slacks: &[f64]) {
    assert_eq!(before.len(), after.len());
    let is_near = |a: &Vec<f64>, b: &Vec<f64>| (0..a.len()).all(|at| (a[at] - b[at]).abs() <= slacks[at]);
    for shape in before {
        let turns = if shape.len() == 3 { 3 } else { 1 };
        let fits = |other: &Vec<Vec<f64>>| {
            (0..turns)
                .any(|turn| (0..shape.len()).all(|at| is_near(&shape[at], &other[(at + turn) % shape.len()])))
        };
        after.swap_remove(after.iter().position(fits).unwrap_or_else(|| panic!("{shape:?} is lost")));
    }
}
