//! glTF that cannot be read gets an error that names the place.

use meshz::ErrorKind::{self, Limit, Malformed, Truncated, Unsupported};
use serde_json::{Value, json};

use super::builder::{Gltf, any_scene};
use super::read;
use crate::shapes::{self, Random};

#[track_caller]
fn refused(file: &[u8], kind: ErrorKind, message: &str) {
    let error = read(file).unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(message), "{:?}: {error}", error.kind());
}

/// A scene of one torus, with one member of its JSON set.
fn changed(parent: &str, key: &str, value: Value) -> Vec<u8> {
    let mut gltf = Gltf::new();
    let primitive = gltf.primitive(&shapes::torus(3, 3));
    gltf.mesh(vec![primitive]);
    gltf.json.pointer_mut(parent).unwrap()[key] = value;
    gltf.glb()
}

#[test]
fn data_outside_its_buffer_is_refused() {
    let sparse = json!({ "count": 9, "indices": { "bufferView": 0, "componentType": 5125 }, "values": { "bufferView": 0 } });
    let cases = [
        (
            "/accessors/0",
            "count",
            json!(10),
            "/accessors/0: its 120 bytes from 0 on lie outside view 0, which has 108",
        ),
        ("/accessors/0", "count", json!(u64::MAX), "/accessors/0: "),
        ("/accessors/0", "count", json!(-1), "/accessors/0: \"count\" is not a whole number"),
        ("/accessors/1", "byteOffset", json!(4000), "/accessors/1: "),
        (
            "/accessors/1",
            "bufferView",
            json!(2),
            "/accessors/1: \"bufferView\" is 2, but the file has 2 views",
        ),
        ("/accessors/0", "type", json!("VEC5"), "/accessors/0: \"type\""),
        ("/accessors/0", "componentType", json!(5130), "/accessors/0: \"componentType\" 5130"),
        ("/accessors/0", "sparse", sparse, "/accessors/0/sparse/indices: it names element"),
        ("/bufferViews/0", "byteStride", json!(16), "/accessors/0: "),
        (
            "/bufferViews/1",
            "byteLength",
            json!(999),
            "/bufferViews/1: its 999 bytes from 108 on lie outside buffer 0",
        ),
        ("/bufferViews/1", "buffer", json!(1), "/bufferViews/1: \"buffer\" is 1"),
        (
            "/meshes/0/primitives/0/attributes",
            "NORMAL",
            json!(5),
            "/meshes/0/primitives/0/attributes: \"NORMAL\" is 5",
        ),
        ("", "accessors", json!([3]), "/accessors/0 is not an object"),
        (
            "",
            "images",
            json!([{ "uri": "data:;base64,@" }]),
            "/images/0/uri: the data URI is not valid base64",
        ),
    ];
    cases
        .into_iter()
        .for_each(|(parent, key, value, message)| refused(&changed(parent, key, value), Malformed, message));
}

#[test]
fn cycles_old_versions_and_excess_are_refused() {
    let cycle = json!([{ "children": [1] }, { "children": [2] }, { "children": [1] }]);
    refused(&changed("", "nodes", cycle), Malformed, "/nodes/2/children: node 1 is its own ancestor");
    refused(&changed("/nodes/0", "children", json!([0])), Malformed, "/nodes/0/children");
    refused(&changed("/asset", "version", json!("1.0")), Unsupported, "/asset/version: glTF \"1.0\"");
    refused(br#"{"meshes": {"box": {}}}"#, Unsupported, "glTF \"1.0\"");
    refused(b"glTF\x01\0\0\0\x14\0\0\0\0\0\0\0\0\0\0\0", Unsupported, "a GLB of version 1");
    refused(br#"{"name": "a package"}"#, Malformed, "not glTF");
    refused(b"{\"asset\":\n{,}}", Malformed, "line 2: the JSON is invalid");
    refused(format!(r#"{{"extras":{}"#, "[".repeat(100_000)).as_bytes(), Limit, "nested more than 127 deep");
    let sparse = json!({ "count": 1, "indices": { "bufferView": 1, "componentType": 5121 }, "values": { "bufferView": 0 } });
    let vast = json!({ "componentType": 5126, "count": 1u64 << 30, "type": "VEC3", "sparse": sparse });
    refused(&changed("", "accessors", json!([vast, vast])), Limit, "/accessors/0: accessors take");
}

#[test]
fn a_long_chain_of_nodes_is_no_cycle() {
    let chain: Value = (1..=20_000).map(|child| json!({ "children": [child] })).collect();
    assert_eq!(read(&changed("", "nodes", chain)).unwrap().counts().nodes, 20_000);
}

#[test]
fn a_glb_cut_anywhere_is_refused() {
    let file = changed("", "scene", json!(0));
    (4..file.len()).for_each(|length| assert!(read(&file[..length]).is_err(), "{length}"));
    refused(&file[..file.len() - 4], Truncated, "cut short");
}

/// Replaces one value anywhere in `json`.
fn mutate(json: &mut Value, random: &mut Random) {
    let children: Vec<&mut Value> = match json {
        Value::Array(items) => items.iter_mut().collect(),
        Value::Object(members) => members.values_mut().collect(),
        _ => Vec::new(),
    };
    if !children.is_empty() && random.below(12) > 0 {
        let chosen = random.below(children.len());
        return mutate(children.into_iter().nth(chosen).unwrap(), random);
    }
    let values = [json!(null), json!([]), json!({}), json!("VEC2"), json!(5121), json!(-1), json!(1e300)];
    *json = values.get(random.below(20)).cloned().unwrap_or_else(|| random.below(9).into());
}

#[test]
fn whatever_is_read_is_compressed_and_comes_back() {
    let mut accepted = 0;
    for seed in 0..std::env::var("MESHZ_SCENE_SEEDS").map_or(150, |seeds| seeds.parse().unwrap()) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let mut gltf = any_scene(&mut random);
        for _ in 0..1 + random.below(3) {
            let key =
                ["accessors", "bufferViews", "meshes", "meshes", "animations", "images"][random.below(6)];
            gltf.json.get_mut(key).into_iter().for_each(|json| mutate(json, &mut random));
        }
        let Ok(scene) = read(&gltf.glb()) else { continue };
        let packed = meshz::compress_scene(&scene, &Default::default()).unwrap().bytes;
        assert_eq!(meshz::decompress_scene(&packed, &Default::default()).unwrap().counts(), scene.counts());
        scene.to_gltf(Some("a.bin")).unwrap();
        accepted += 1;
    }
    assert!(accepted > 30);
}
