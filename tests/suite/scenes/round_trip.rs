//! Any scene comes back, with any options.

use meshz::{Codec, Level, Precision, Values};
use serde_json::json;

use super::builder::{Gltf, any_scene, glb};
use super::same_scene::{assert_same, json, rows};
use super::{read, round_trip, with};
use crate::shapes::{self, Random};

/// `MESHZ_SCENE_SEEDS` asks for a longer search.
#[test]
fn any_scene_comes_back() {
    for seed in 0..std::env::var("MESHZ_SCENE_SEEDS").map_or(60, |seeds| seeds.parse().unwrap()) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let glb = any_scene(&mut random).glb();
        let bits = [None, Some(10), Some(14), Some(20)][random.below(4)];
        let mut options = with(bits.map_or(Precision::Lossless, Precision::Bits));
        options.level = [Level::Fast, Level::Balanced, Level::Balanced, Level::Max][random.below(4)];
        options.codec = (random.below(4) == 0).then(|| Codec::ALL[random.below(Codec::ALL.len())]);
        options.chunk_triangles = (random.below(5) == 0).then_some(10);
        options.keep_order = random.below(5) == 0;
        let (before, after) = round_trip(&glb, &options);
        assert_same(&before, &after, bits);
        if options.keep_order && bits.is_none() {
            let accessors = json(&before)["accessors"].as_array().map_or(0, Vec::len);
            (0..accessors).for_each(|number| {
                assert_eq!(before.accessor(number).unwrap(), after.accessor(number).unwrap())
            });
        }
        assert_same(&before, &read(&before.to_glb().unwrap()).unwrap(), None);
        assert_same(&before, &read(&before.to_gltf(None).unwrap().0).unwrap(), None);
    }
}

#[test]
fn sparse_interleaved_and_padded_accessors_give_their_values() {
    let mut gltf = Gltf::new();
    let woven = gltf.view(&[1, 2, 3, 0, 10, 0, 0, 0, 4, 5, 6, 0, 0xFF, 0xFF]);
    gltf.json["bufferViews"][woven]["byteStride"] = 8.into();
    let [places, values, matrix] =
        [&[1u8][..], &[7, 8, 9], &[1, 2, 0, 0, 3, 4]].map(|bytes| gltf.view(bytes));
    let sparse = json!({ "count": 1, "indices": { "bufferView": places, "componentType": 5121 }, "values": { "bufferView": values } });
    gltf.json["accessors"] = json!([
        { "bufferView": woven, "componentType": 5121, "count": 2, "type": "VEC3", "normalized": true },
        { "bufferView": woven, "byteOffset": 4.0, "componentType": 5122, "count": 2, "type": "SCALAR" },
        { "bufferView": woven, "componentType": 5121, "count": 2, "type": "VEC3", "sparse": sparse },
        { "componentType": 5121, "count": 2, "type": "VEC3", "sparse": sparse },
        { "bufferView": matrix, "componentType": 5121, "count": 1, "type": "MAT2" },
        { "componentType": 5126, "count": 2, "type": "SCALAR" },
    ]);
    let expected: [Values; 6] = [
        vec![1u8, 2, 3, 4, 5, 6].into(),
        vec![10i16, -1].into(),
        vec![1u8, 2, 3, 7, 8, 9].into(),
        vec![0u8, 0, 0, 7, 8, 9].into(),
        vec![1u8, 2, 3, 4].into(),
        vec![0f32; 2].into(),
    ];
    let (before, after) = round_trip(&gltf.glb(), &Default::default());
    for scene in [before, after] {
        expected
            .iter()
            .enumerate()
            .for_each(|(number, values)| assert_eq!(&scene.accessor(number).unwrap().values, values));
        assert!(scene.accessor(0).unwrap().normalized);
    }
}

#[test]
fn numbers_and_strings_of_the_json_keep_their_values() {
    let extras = r#"[123456789012345678901234567890,-9223372036854775809,18446744073709551615,0.1,0.10000000149011612,1.0,-0.0,5e-324,34962,"\"name\":\"\u0001é❤","1234567890123456789012"]"#;
    let file = glb(
        &format!(r#"{{"asset":{{"version":"2.0"}},"extras":{{"z":{extras},"a":{{"target":34963}}}}}}"#),
        &[],
    );
    let (_, after) = round_trip(&file, &Default::default());
    assert!(
        after.json().contains(&format!(r#"{{"z":{extras},"a":{{"target":34963}}}}"#)),
        "{}",
        after.json()
    );
}

#[test]
fn bounds_are_those_of_the_rounded_positions() {
    let mut gltf = Gltf::new();
    let primitive = gltf.primitive(&shapes::torus(7, 5));
    gltf.mesh(vec![primitive]);
    let (_, after) = round_trip(&gltf.glb(), &with(Precision::Bits(6)));
    let highest =
        (0..3).map(|axis| rows(&after, &0.into()).iter().map(|point| point[axis]).fold(f64::MIN, f64::max));
    assert_eq!(json(&after)["accessors"][0]["max"], json!(highest.collect::<Vec<_>>()));
}

#[test]
fn harmless_faults_are_kept_as_they_are() {
    let mut gltf = Gltf::new();
    let positions = gltf.floats(3, [0.0, 0.0, 0.0, f64::NAN, 1.0, 0.0, 0.0, f64::INFINITY, 1.0]);
    let [short, restart, fine] =
        [gltf.floats(2, [0.5; 4]), gltf.indices(&[0, 1, 65535, 2]), gltf.indices(&[0, 1, 2])];
    let other = gltf.floats(3, [f64::NAN; 9]);
    gltf.mesh(vec![json!({ "attributes": { "POSITION": positions, "TEXCOORD_0": short }, "indices": restart, "material": 9 })]);
    gltf.mesh(vec![
        json!({ "attributes": { "POSITION": other }, "indices": fine }),
        json!({ "attributes": {} }),
        json!(7),
    ]);
    gltf.push("nodes", json!({ "children": [0, 0, 99] }));
    gltf.push("accessors", json!({ "bufferView": 0, "componentType": 5126, "count": 0, "type": "VEC3" }));
    let (before, after) = round_trip(&gltf.glb(), &Default::default());
    assert_eq!(super::same_scene::meaning(&before), super::same_scene::meaning(&after));
    for number in [positions, short, restart, other] {
        assert_eq!(format!("{:?}", before.accessor(number)), format!("{:?}", after.accessor(number)));
    }
}
