//! Draco and meshopt data inside glTF.

use meshz::{ErrorKind, Result, Scene, Values};
use optimesh::{indexcodec, vertexcodec, vertexfilter};
use serde_json::{Value, json};

use crate::draco::to_drc;
use crate::shapes;
use crate::support::{corpus, geometry};

fn read(json: &Value, data: &[u8]) -> Result<Scene> {
    Scene::read(json.to_string().as_bytes(), |_| Ok(data.to_vec()))
}

#[test]
fn a_draco_stream_fills_its_accessors_and_leaves_no_trace() {
    let mesh = shapes::torus(20, 15).with_colors(vec![255u8; 900]).unwrap();
    let stream = to_drc(&mesh).0;
    let name = "KHR_draco_mesh_compression";
    let extension = json!({name: {"bufferView": 0, "attributes": {"POSITION": 0, "COLOR_0": 1}}});
    let primitive = json!({"attributes": {"POSITION": 0, "COLOR_0": 1, "_ZERO": 3}, "indices": 2, "extensions": extension});
    // The counts and two of the types are wrong, as they are in real files.
    let accessor = |kind, code| json!({"type": kind, "componentType": code, "count": 1});
    let mut json = json!({
        "asset": {"version": "2.0"}, "extensionsUsed": [name], "extensionsRequired": [name],
        "buffers": [{"uri": "a.bin"}], "bufferViews": [{"buffer": 0, "byteLength": stream.len()}],
        "accessors": [accessor("VEC3", 5126), accessor("VEC3", 5126), accessor("SCALAR", 5121), accessor("VEC2", 5126)],
        "meshes": [{"primitives": [primitive]}]
    });
    let glb = read(&json, &stream).unwrap().to_glb().unwrap();
    assert!(!glb.windows(5).any(|word| word.eq_ignore_ascii_case(b"draco") || word == b"sions"));
    let scene = Scene::read(&glb, |_| unreachable!()).unwrap();
    assert_eq!(geometry(&scene.to_mesh().unwrap().mesh), geometry(&mesh));
    assert_eq!(scene.accessor(1).unwrap().values, Values::F32(vec![1.0; 900]));
    assert_eq!(scene.accessor(3).unwrap().values.len(), 600);

    let refused = |json: &Value, cause: &str| {
        let error = read(json, &stream).unwrap_err().to_string();
        assert!(error.starts_with(&format!("/meshes/0/primitives/0/extensions/{name}: {cause}")), "{error}");
    };
    json["accessors"][1]["type"] = "VEC4".into();
    refused(&json, "\"COLOR_0\" has 3 components");
    json["meshes"][0]["primitives"][0]["extensions"][name]["attributes"]["POSITION"] = 9.into();
    refused(&json, "the stream has no attribute 9");
    json["bufferViews"][0]["byteLength"] = 40.into();
    refused(&json, "the Draco data");
}

/// A file of one view, which is this stream of `count` items of `stride` bytes, and an accessor of its bytes.
fn meshopt(
    name: &str,
    stream: &[u8],
    mode: &str,
    filter: &str,
    (count, stride): (usize, usize),
) -> Result<Vec<u8>> {
    let extension = json!({
        "buffer": 0, "byteLength": stream.len(), "count": count, "byteStride": stride, "mode": mode, "filter": filter
    });
    let json = json!({
        "asset": {"version": "2.0"}, "extensionsUsed": [name],
        "buffers": [{"uri": "a.bin"}, {"byteLength": count * stride, "extensions": {name: {"fallback": true}}}],
        "bufferViews": [{"buffer": 1, "byteLength": count * stride, "extensions": {name: extension}}],
        "accessors": [{"bufferView": 0, "type": "SCALAR", "componentType": 5121, "count": count * stride}]
    });
    let scene = read(&json, stream)?;
    assert!(!scene.json().contains("meshopt"));
    Ok(scene.accessor(0)?.values.as_bytes().to_vec())
}

fn encoded(encode: impl Fn(&mut [u8]) -> usize) -> Vec<u8> {
    let mut stream = vec![0; 1 << 12];
    let length = encode(&mut stream);
    stream[..length].to_vec()
}

#[test]
fn meshopt_streams_of_every_mode_are_decoded() {
    let indices = [0u32, 1, 2, 2, 1, 3];
    let triangles = encoded(|to| indexcodec::encode_index_buffer(to, &indices));
    let sequence = encoded(|to| indexcodec::encode_index_sequence(to, &indices));
    for (name, stride) in [("EXT_meshopt_compression", 2), ("KHR_meshopt_compression", 4)] {
        let expected: Vec<u8> =
            indices.iter().flat_map(|index| index.to_le_bytes().into_iter().take(stride)).collect();
        assert_eq!(meshopt(name, &triangles, "TRIANGLES", "NONE", (6, stride)).unwrap(), expected);
        assert_eq!(meshopt(name, &sequence, "INDICES", "NONE", (6, stride)).unwrap(), expected);
        let mut normal = [0i8; 4];
        vertexfilter::encode_filter_oct8(&mut normal, 8, &[0.0, 0.0, -1.0, 0.0]);
        let vertices = encoded(|to| vertexcodec::encode_vertex_buffer(to, &normal.map(|x| x as u8), 1, 4));
        assert_eq!(meshopt(name, &vertices, "ATTRIBUTES", "OCTAHEDRAL", (1, 4)).unwrap(), [0, 0, 129, 0]);
    }
}

#[test]
fn bad_meshopt_streams_are_refused_without_a_panic() {
    let name = "KHR_meshopt_compression";
    let mut random = shapes::Random::new(1);
    let noise: Vec<u8> =
        (0..96).map(|_| [0, 0x80, 0x7f, 0xff, random.next() as u8][random.below(5)]).collect();
    let vertices = encoded(|to| vertexcodec::encode_vertex_buffer(to, &noise, 12, 8));
    let triangles =
        encoded(|to| indexcodec::encode_index_buffer(to, &[0, 1, 2, 2, 1, 900, 7, 80000, 2, 5, 6, 7]));
    for at in 0..vertices.len() {
        let filter = ["OCTAHEDRAL", "QUATERNION", "EXPONENTIAL", "COLOR"][at % 4];
        for (stream, mode, filter, stride) in
            [(&vertices, "ATTRIBUTES", filter, 8), (&triangles, "TRIANGLES", "NONE", 4)]
        {
            let (mut changed, at) = (stream.clone(), at % stream.len());
            changed[at] = random.next() as u8;
            meshopt(name, &changed, mode, filter, (12, stride))
                .iter()
                .for_each(|it| assert_eq!(it.len(), 12 * stride));
            let error = meshopt(name, &stream[..at], mode, filter, (12, stride)).unwrap_err();
            assert!(error.to_string().starts_with("/bufferViews/0/extensions/"), "{error}");
        }
    }
    assert_eq!(
        meshopt(name, &vertices, "ATTRIBUTES", "NONE", (1 << 28, 8)).unwrap_err().kind(),
        ErrorKind::Limit
    );
    for (mode, filter, size) in
        [("ATTRIBUTES", "NONE", (12, 6)), ("ATTRIBUTES", "X", (12, 8)), ("TRIANGLES", "NONE", (4, 2))]
    {
        assert_eq!(meshopt(name, &vertices, mode, filter, size).unwrap_err().kind(), ErrorKind::Malformed);
    }
}

#[test]
#[ignore = "needs MESHZ_CORPUS"]
fn outside_compressed_scenes_flatten_to_sound_meshes() {
    let folder = corpus().join("../gltf");
    for row in std::fs::read_to_string(folder.join("index.tsv"))
        .unwrap()
        .lines()
        .filter(|row| row.starts_with("draco-") || row.starts_with("meshopt-"))
    {
        let path = folder.join(row.split('\t').next().unwrap());
        meshz::read_file(&path).unwrap_or_else(|error| panic!("{error}")).mesh.check().unwrap();
    }
}
