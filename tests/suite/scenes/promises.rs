//! What users of other compressors lose, and what makes scenes small.

use meshz::{Distance, Mesh, PartKind, Precision, Scene};
use serde_json::{Value, json};

use super::builder::{Gltf, U8};
use super::same_scene::{assert_same, json, rows};
use super::{pack, round_trip, with};
use crate::shapes::{self, Random};
use crate::support::testdata;

fn fault(name: &str) -> (Scene, Scene) {
    round_trip(
        &std::fs::read(testdata(&format!("faults/glb-{name}.glb"))).unwrap(),
        &with(Precision::Bits(14)),
    )
}

/// For each vertex before, the nearest after.
fn partners(before: &Scene, after: &Scene, positions: usize) -> Vec<usize> {
    let [from, to] = [before, after].map(|scene| rows(scene, &positions.into()));
    let distance = |a: &[f64], b: &[f64]| (0..3).map(|axis| (a[axis] - b[axis]).abs()).sum::<f64>();
    let nearest = |point: &Vec<f64>| {
        (0..to.len()).min_by(|&a, &b| distance(point, &to[a]).total_cmp(&distance(point, &to[b])))
    };
    from.iter().map(|point| nearest(point).unwrap()).collect()
}

#[test]
fn weights_sum_to_one_and_zeros_stay_zero() {
    let (before, after) = fault("skin-weights-four-joints");
    assert_same(&before, &after, Some(14));
    let [old, new] = [&before, &after].map(|scene| rows(scene, &1.into()));
    for (old, partner) in old.iter().zip(partners(&before, &after, 2)) {
        assert_eq!(new[partner].iter().sum::<f64>(), 1.0);
        assert!(old.iter().zip(&new[partner]).all(|(&old, &new)| old > 0.0 || new == 0.0));
    }
}

#[test]
fn two_sets_of_weights_sum_to_one_together() {
    let (mut gltf, mut random) = (Gltf::new(), Random::new(1));
    let mut primitive = gltf.primitive(&shapes::torus(4, 3));
    let shares: Vec<[f64; 8]> = (0..12).map(|_| [0; 8].map(|_| random.unit().into())).collect();
    for (set, name) in ["WEIGHTS_0", "WEIGHTS_1"].into_iter().enumerate() {
        let weights =
            shares.iter().flat_map(|row| row[4 * set..][..4].iter().map(|x| x / row.iter().sum::<f64>()));
        primitive["attributes"][name] = gltf.floats(4, weights).into();
    }
    gltf.mesh(vec![primitive]);
    let (_, after) = round_trip(&gltf.glb(), &Default::default());
    let [first, second] = [2, 3].map(|accessor| rows(&after, &accessor.into()));
    assert!(first.iter().zip(second).all(|(first, second)| first.iter().chain(&second).sum::<f64>() == 1.0));
}

#[test]
fn ids_and_shared_accessors_stay_on_their_triangles() {
    for name in ["float-feature-ids", "primitives-share-some-accessors"] {
        let (before, after) = fault(name);
        assert_same(&before, &after, Some(14));
    }
}

#[test]
fn extras_and_the_view_of_an_unknown_extension_are_kept() {
    let file = std::fs::read(testdata("faults/glb-extras-and-vendor-extensions.glb")).unwrap();
    let back = meshz::decompress_glb(&pack(&file, &Default::default()), &Default::default()).unwrap();
    let [before, after] = [&file, &back].map(|glb| super::read(glb).unwrap());
    assert_same(&before, &after, Some(14));
    assert!(after.json().contains(r#""serial":9007199254740993"#));
    let payload = |glb: &[u8], scene: &Scene| {
        let [start, length] = ["byteOffset", "byteLength"]
            .map(|key| json(scene)["bufferViews"][2][key].as_u64().unwrap() as usize);
        glb[28 + u32::from_le_bytes(glb[12..16].try_into().unwrap()) as usize + start..][..length].to_vec()
    };
    assert_eq!(payload(&file, &before), payload(&back, &after));
}

#[test]
fn far_texture_coordinates_do_not_coarsen_the_others() {
    let (before, after) = fault("uv-far-outside-unit-square");
    let [old, new] = [&before, &after].map(|scene| rows(scene, &0.into()));
    assert!(old.concat().iter().any(|x| x.abs() > 4.0));
    for (old, partner) in old.iter().zip(partners(&before, &after, 1)) {
        assert!(old.iter().zip(&new[partner]).all(|(old, new)| (old - new).abs() <= 1.0 / 2000.0), "{old:?}");
    }
}

#[test]
fn a_texture_transform_makes_coordinates_finer() {
    let (mut gltf, mut random) = (Gltf::new(), Random::new(1));
    let mut primitive = gltf.primitive(&shapes::torus(5, 4));
    primitive["attributes"]["TEXCOORD_0"] = gltf.floats(2, (0..40).map(|_| random.unit().into())).into();
    let transform = json!({ "index": 0, "extensions": { "KHR_texture_transform": { "scale": [1, -50] } } });
    primitive["material"] = gltf.push("materials", json!({ "normalTexture": transform })).into();
    gltf.mesh(vec![primitive]);
    let (before, after) = round_trip(&gltf.glb(), &Default::default());
    let [old, new] = [&before, &after].map(|scene| rows(scene, &2.into()));
    for (old, partner) in old.iter().zip(partners(&before, &after, 0)) {
        assert!((old[1] - new[partner][1]).abs() * 50.0 <= 0.51 / 4095.0);
    }
}

fn moved(mesh: &Mesh, change: impl Fn([f64; 3]) -> [f64; 3]) -> Mesh {
    Mesh::new(mesh.positions.iter().map(change).collect::<Vec<_>>(), mesh.faces.clone())
}

#[test]
fn no_crack_opens_between_meshes_of_any_size_or_their_morph_targets() {
    let small = moved(&shapes::torus(5, 4), |point| point.map(|x| x * 0.37 + 0.123));
    let shared = small.positions.get(7);
    for (factor, precision) in
        [(3.3, Precision::Auto), (1000.0, Precision::Bits(11)), (0.01, Precision::Bits(8))]
    {
        let mut gltf = Gltf::new();
        let large =
            moved(&small, |point| [0, 1, 2].map(|axis| shared[axis] + (point[axis] - shared[axis]) * factor));
        for mesh in [&small, &large] {
            let mut primitive = gltf.primitive(mesh);
            let target = gltf.floats(3, (0..60).map(|at| if at / 3 == 7 { 0.0123 } else { 0.0 }));
            primitive["targets"] = json!([{ "POSITION": target }]);
            gltf.mesh(vec![primitive]);
        }
        let (_, after) = round_trip(&gltf.glb(), &with(precision));
        let [one, other] = [0, 3].map(|first| {
            let [points, moves] = [first, first + 2].map(|accessor| rows(&after, &accessor.into()));
            let moving: Vec<_> = points.into_iter().zip(moves).filter(|(_, by)| by != &[0.0; 3]).collect();
            assert_eq!(moving.len(), 1);
            moving
        });
        assert_eq!(one, other);
    }
}

#[test]
fn scenes_compressed_apart_meet_under_one_error() {
    let point = [1234.567, -0.891, 70000.1];
    let landed = [0.3, 50.0].map(|size| {
        let (mut gltf, mut options) = (Gltf::new(), with(Precision::Error(Distance::Units(0.02))));
        let torus = shapes::torus(5, 4);
        let first = torus.positions.get(0);
        let primitive =
            gltf.primitive(&moved(&torus, |p| [0, 1, 2].map(|k| point[k] + (p[k] - first[k]) * size)));
        gltf.mesh(vec![primitive]);
        options.keep_order = true;
        let (before, after) = round_trip(&gltf.glb(), &options);
        let [old, new] = [&before, &after].map(|scene| rows(scene, &0.into()));
        for (old, new) in old.iter().zip(&new) {
            assert!((0..3).map(|k| (old[k] - new[k]).powi(2)).sum::<f64>().sqrt() <= 0.02);
        }
        new[0].clone()
    });
    assert_eq!(landed[0], landed[1]);
}

#[test]
fn the_order_is_kept_where_something_may_depend_on_it() {
    let keeps_order = |change: &dyn Fn(&mut Gltf, &mut Value), asked: bool| {
        let mut gltf = Gltf::new();
        let mut primitive = gltf.primitive(&shapes::torus(6, 5));
        primitive["attributes"]["_NUMBER"] = gltf.accessor(U8, 1, (0..30).map(f64::from)).into();
        change(&mut gltf, &mut primitive);
        gltf.mesh(vec![primitive]);
        let mut options = with(Precision::Auto);
        options.keep_order = asked;
        let (before, after) = round_trip(&gltf.glb(), &options);
        [1, 2].iter().all(|&accessor| before.accessor(accessor).unwrap() == after.accessor(accessor).unwrap())
    };
    let blended = json!({ "alphaMode": "BLEND" });
    assert!(!keeps_order(&|_, _| {}, false));
    assert!(!keeps_order(&|gltf, _| gltf.json["extensionsUsed"] = json!(["KHR_materials_sheen"]), false));
    assert!(keeps_order(&|_, _| {}, true));
    assert!(keeps_order(&|gltf, it| it["material"] = gltf.push("materials", blended.clone()).into(), false));
    assert!(keeps_order(&|_, it| it["extensions"] = json!({ "CESIUM_primitive_outline": {} }), false));
    assert!(keeps_order(&|gltf, _| gltf.json["extensions"] = json!({ "ACME_welds": [[0, 4]] }), false));
    assert!(keeps_order(
        &|_, it| it["extensions"] = json!({ "EXT_mesh_features": { "featureIds": [{}] } }),
        false
    ));
    let variant = |gltf: &mut Gltf, it: &mut Value| {
        let mapping = json!({ "material": gltf.push("materials", blended.clone()), "variants": [0] });
        it["extensions"] = json!({ "KHR_materials_variants": { "mappings": [mapping] } });
    };
    assert!(keeps_order(&variant, false));
}

fn part_bytes(file: &[u8], kind: PartKind) -> Vec<u64> {
    meshz::inspect_bundle(file)
        .unwrap()
        .parts
        .iter()
        .filter(|part| part.kind == kind)
        .map(|part| part.bytes)
        .collect()
}

#[test]
fn tiny_primitives_share_a_mesh_and_copies_are_stored_once() {
    let scene = |copies: usize| {
        let (mut gltf, mut random) = (Gltf::new(), Random::new(1));
        let shapes: Vec<_> =
            (0..40).map(|_| Mesh::new([0; 3].map(|_| random.point()).to_vec(), vec![[0, 1, 2]])).collect();
        for shape in shapes.iter().cycle().take(40 * copies) {
            let primitive = gltf.primitive(shape);
            gltf.mesh(vec![primitive]);
        }
        pack(&gltf.glb(), &Default::default())
    };
    let (once, thrice) = (scene(1), scene(3));
    assert!(once.len() < 40 * 50, "{}", once.len());
    assert_eq!(part_bytes(&once, PartKind::Mesh).len(), 1);
    assert!(part_bytes(&thrice, PartKind::Mesh)[0] < part_bytes(&once, PartKind::Mesh)[0] * 5 / 4);
}

#[test]
fn a_collision_shape_that_repeats_a_mesh_costs_little() {
    let (mut gltf, mut random) = (Gltf::new(), Random::new(1));
    let torus = shapes::fanned(&shapes::torus(12, 9));
    let rough: Vec<_> =
        torus.positions.iter().map(|point| point.map(|x| x + 0.1 * f64::from(random.unit()))).collect();
    let primitive = gltf.primitive(&Mesh::new(rough.clone(), torus.faces.clone()));
    gltf.mesh(vec![primitive]);
    let alone = pack(&gltf.glb(), &with(Precision::Bits(10))).len();
    let corners = torus.faces.indices().iter().flat_map(|&vertex| rough[vertex as usize].map(|x| x + 1e-4));
    let attributes = json!({ "POSITION": gltf.floats(3, corners) });
    let indices = gltf.indices(&(0..torus.faces.indices().len() as u32).collect::<Vec<_>>());
    gltf.mesh(vec![json!({ "attributes": attributes, "indices": indices })]);
    let both = pack(&gltf.glb(), &with(Precision::Bits(10))).len();
    assert!(both < alone + 150, "{alone} {both}");
    let (before, after) = round_trip(&gltf.glb(), &with(Precision::Bits(10)));
    assert_same(&before, &after, Some(10));
}

#[test]
fn a_smooth_rotation_costs_a_byte_or_so_a_key() {
    let mut gltf = Gltf::new();
    let turn = |key: usize| {
        let (sine, cosine) = (key as f64 / 40.0).sin_cos();
        [0.6 * sine, 0.0, 0.8 * sine, cosine]
    };
    let output = gltf.floats(4, (0..1000).flat_map(turn));
    gltf.track("rotation", "LINEAR", 1000, output);
    let (before, after) = round_trip(&gltf.glb(), &Default::default());
    assert_same(&before, &after, Some(14));
    let bytes = part_bytes(&pack(&gltf.glb(), &Default::default()), PartKind::Accessors)[0];
    assert!(bytes < 1200, "{bytes}");
}
