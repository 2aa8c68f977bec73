//! A glTF scene seen as one mesh.

use meshz::{Buffers, ErrorKind, Loaded, Mesh, Positions, Result, Scene, Values};
use serde_json::{Value, json};

use crate::support::{Scratch, TETRAHEDRON, geometry};

const TRIANGLE: [f32; 9] = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0];

/// The scene of this JSON, with an accessor of floats for each type and list. Accessor 0 is a triangle.
fn flatten(mut json: Value, more: &[(&str, &[f32])]) -> Result<Loaded> {
    let (mut data, mut accessors) = (Vec::new(), Vec::new());
    for (kind, floats) in [("VEC3", &TRIANGLE[..])].iter().chain(more) {
        let width = if *kind == "MAT4" { 16 } else { kind[3..].parse().unwrap_or(1) };
        let (offset, count) = (data.len(), floats.len() / width);
        accessors.push(json!({"bufferView": 0, "byteOffset": offset, "componentType": 5126, "type": kind, "count": count}));
        data.extend(floats.iter().flat_map(|x| x.to_le_bytes()));
    }
    json["asset"] = json!({"version": "2.0"});
    json["buffers"] = json!([{"uri": "a.bin", "byteLength": data.len()}]);
    json["bufferViews"] = json!([{"buffer": 0, "byteLength": data.len()}]);
    json["accessors"] = accessors.into();
    if json["meshes"].is_null() {
        json["meshes"] = json!([{"primitives": [{"attributes": {"POSITION": 0}}]}]);
    }
    Scene::read(json.to_string().as_bytes(), |_| Ok(data.clone()))?.to_mesh()
}

fn points(mesh: &Mesh) -> Vec<[f64; 3]> {
    mesh.positions.iter().map(|point| point.map(|x| (x * 1e4).round() / 1e4)).collect()
}

#[test]
fn the_default_scene_is_placed_and_the_rest_is_named() {
    let half = 0.5f64.sqrt();
    let json = json!({
        "scene": 1, "scenes": [{"nodes": [3]}, {"nodes": [0]}],
        "nodes": [
            {"translation": [10, 0, 0], "children": [1, 2]},
            {"name": "turned", "rotation": [0, 0, half, half], "scale": [2, 2, 2], "mesh": 0},
            {"matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -1, 0, 0, 0, 5, 1], "mesh": 0},
            {"mesh": 0}
        ],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "NORMAL": 1}, "material": 0}]}],
        "materials": [{"name": "oak"}], "cameras": [{}], "extensionsUsed": ["ACME_fur"]
    });
    let Loaded { mesh, warnings, .. } = flatten(json, &[("VEC3", &[0.0, 0.0, 1.0].repeat(3))]).unwrap();
    let expected = [[10, 0, 0], [10, 2, 0], [8, 0, 0], [10, 0, 5], [11, 0, 5], [10, 1, 5]];
    assert_eq!(points(&mesh), expected.map(|point| point.map(f64::from)));
    // The mirrored copy keeps its front on the side of its normals.
    assert_eq!(mesh.faces.indices(), [0, 1, 2, 3, 5, 4]);
    assert_eq!(mesh.attribute("normal").unwrap().values.number(17), Some(-1.0));
    assert_eq!(mesh.attribute("object").unwrap().values, Values::Text(vec!["turned".into(), "node2".into()]));
    assert_eq!(mesh.materials(), ["oak"]);
    let named = "1 other scene; 1 material, but for its name; 1 camera; the extension \"ACME_fur\"";
    assert_eq!(warnings[0].message, format!("left out, as one mesh cannot hold it: {named}"));
}

#[test]
fn every_mode_is_drawn_and_primitives_share_their_vertices() {
    let primitives: Vec<_> =
        (0..7).map(|mode| json!({"attributes": {"POSITION": 1}, "indices": 2, "mode": mode})).collect();
    let more = [("VEC3", &[0f32; 18][..]), ("SCALAR", &[1.0, 2.0, 3.0, 5.0])];
    let mesh = flatten(json!({"meshes": [{"primitives": primitives}]}), &more).unwrap().mesh;
    assert_eq!(mesh.positions.len(), 4);
    assert_eq!(mesh.faces.as_triangles().unwrap(), [[0, 1, 2], [0, 1, 2], [1, 3, 2], [1, 2, 0], [2, 3, 0]]);
    let ends = vec![0, 1, 2, 3, 0, 1, 1, 2, 2, 3, 3, 0, 0, 1, 1, 2, 2, 3];
    assert_eq!(mesh.elements[0].attributes[0].values, Values::U32(ends));
}

#[test]
fn attributes_that_only_some_primitives_have_are_joined() {
    let dressed = json!({"POSITION": 0, "TEXCOORD_0": 1, "COLOR_0": 0, "_ID": 2, "TANGENT": 0});
    let transform = json!({"KHR_texture_transform": {"scale": [2, 1], "offset": [0.5, 0]}});
    let json = json!({
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}, {"attributes": dressed, "material": 0}]}],
        "materials": [{"pbrMetallicRoughness": {"baseColorTexture": {"extensions": transform}}}]
    });
    let loaded = flatten(json, &[("VEC2", &[0.25; 6]), ("SCALAR", &[7.0; 3])]).unwrap();
    assert!(loaded.warnings[0].message.ends_with("the attribute \"TANGENT\""));
    let buffers = Buffers::new(loaded.mesh).unwrap();
    assert_eq!(buffers.texcoords().unwrap()[2..4], [[0.0, 0.0], [1.0, 0.75]]);
    assert_eq!(buffers.colors().unwrap()[2..5], [[1.0; 4], [0.0, 0.0, 0.0, 1.0], [1.0, 0.0, 0.0, 1.0]]);
    assert_eq!((&buffers.attributes[2].name[..], buffers.attributes[2].values.number(5)), ("id", Some(7.0)));
}

#[test]
fn instances_default_morph_weights_and_skins_are_applied() {
    let instancing = json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 0}}});
    let json = json!({"nodes": [{"mesh": 0, "scale": [2, 2, 2], "extensions": instancing}]});
    assert_eq!(points(&flatten(json, &[]).unwrap().mesh)[7], [2.0, 2.0, 0.0]);

    let morphed = json!({"attributes": {"POSITION": 0}, "targets": [{"POSITION": 0}]});
    let json = json!({"meshes": [{"primitives": [morphed], "weights": [0.5]}]});
    assert_eq!(points(&flatten(json, &[]).unwrap().mesh)[1], [1.5, 0.0, 0.0]);

    let json = json!({
        "nodes": [{"mesh": 0, "skin": 0, "translation": [99, 0, 0]}, {}, {"translation": [0, 0, 4]}],
        "skins": [{"joints": [1, 2]}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "JOINTS_0": 1, "WEIGHTS_0": 2}}]}]
    });
    let (joints, weights) = ([0.0, 1.0, 0.0, 0.0].repeat(3), [0.75, 0.25, 0.0, 0.0].repeat(3));
    assert_eq!(
        points(&flatten(json, &[("VEC4", &joints), ("VEC4", &weights)]).unwrap().mesh)[1],
        [1.0, 0.0, 1.0]
    );
}

#[test]
fn a_far_translation_gives_doubles() {
    let mesh =
        flatten(json!({"nodes": [{"mesh": 0, "translation": [5_123_456.012, 0, 0]}]}), &[]).unwrap().mesh;
    assert_eq!(mesh.positions.get(1)[0], 5_123_457.012);
    assert!(matches!(flatten(json!({}), &[]).unwrap().mesh.positions, Positions::F32(_)));
}

#[test]
fn bad_references_and_too_many_instances_are_refused_with_their_place() {
    let refused = |json, more: &[(&str, &[f32])], kind, place: &str| {
        let error = flatten(json, more).unwrap_err();
        assert!(error.kind() == kind && error.to_string().starts_with(place), "{error}");
    };
    refused(json!({"nodes": [{"mesh": 1}]}), &[], ErrorKind::Malformed, "/nodes/0: \"mesh\" is 1");
    refused(json!({"nodes": [{"children": [4]}]}), &[], ErrorKind::Malformed, "/nodes/0/children: 4 is none");
    let json = json!({"meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}]});
    refused(
        json,
        &[("SCALAR", &[0.0, 1.0, 3.0])],
        ErrorKind::Malformed,
        "/meshes/0/primitives/0: it uses vertex 3",
    );

    let doubling =
        |levels| (1..=levels).map(|next| json!({"children": [next, next]})).chain([json!({"mesh": 0})]);
    refused(json!({"nodes": doubling(60).collect::<Vec<_>>()}), &[], ErrorKind::Limit, "/nodes/");
    let json = json!({"nodes": doubling(14).collect::<Vec<_>>(), "meshes": [{"primitives": [{"attributes": {"POSITION": 1}}]}]});
    refused(json, &[("VEC3", &vec![0.0; 30_000])], ErrorKind::Limit, "/meshes/0: as one mesh");
}

#[test]
fn the_commands_see_a_scene_as_one_mesh_and_name_the_rest() {
    let scratch = Scratch::new();
    scratch.write("a.obj", TETRAHEDRON);
    scratch.run("convert a.obj -o a.glb").succeeds();
    scratch.run("compress a.glb --lossless").succeeds();
    for scene in ["a.glb", "a.glb.meshz"] {
        let named = format!("{scene}: left out, as one mesh cannot hold it: 1 material");
        let found =
            scratch.run(&format!("validate {scene} --json --png a.png -f")).succeeds().says(&named).json();
        assert_eq!((&found["triangles"], &found["closed"]), (&json!(4), &json!(true)));
        assert_eq!(
            scratch.run(&format!("compare {scene} a.obj --json")).succeeds().says(&named).json()["max"],
            0.0
        );
        scratch.run(&format!("convert {scene} -o a.off -f")).succeeds().says(&named);
        assert_eq!(geometry(&scratch.load("a.off")), geometry(&scratch.load("a.obj")));
        // From glTF to glTF it stays whole.
        assert_eq!(scratch.run(&format!("convert {scene} -o b.gltf -f")).succeeds().stderr, "");
    }
}
