//! A mesh written as glTF.

use meshz::{Attribute, Buffers, Domain, Format, Mesh, Scene, Values, WriteOptions};
use serde_json::{Value, json};

use crate::shapes::{self, Random};
use crate::support::{Scratch, geometry};

const PNG: &[u8] = b"\x89PNG one";

/// The scene of a mesh file that has these files beside it, after a way through a GLB, with its JSON and warnings.
fn dress(text: &str, files: &[(&str, &[u8])]) -> (Scene, Value, String) {
    let fetch = |name: &str| match files.iter().find(|file| file.0 == name) {
        Some(file) => Ok(file.1.to_vec()),
        None => Err(std::io::Error::other(format!("no {name}")).into()),
    };
    let scene = Scene::from_mesh(&meshz::read(text.as_bytes()).unwrap().mesh, fetch).unwrap();
    let warnings: Vec<_> = scene.warnings().iter().map(ToString::to_string).collect();
    let back = Scene::read(&scene.to_glb().unwrap(), |_| unreachable!()).unwrap();
    let json = serde_json::from_str(&back.json()).unwrap();
    (back, json, warnings.join("\n"))
}

fn column(scene: &Scene, json: &Value, name: &str) -> Values {
    let number = json["meshes"][0]["primitives"][0]["attributes"][name].as_u64().unwrap();
    scene.accessor(number as usize).unwrap().values
}

fn through(mesh: &Mesh, format: Format) -> Mesh {
    let mut file = Vec::new();
    meshz::write(mesh, &mut file, &WriteOptions::new(format)).unwrap();
    meshz::read(&file).unwrap().mesh
}

#[test]
fn dirty_meshes_and_every_shade_come_back() {
    for seed in 0..30 {
        let mesh = shapes::soup(&mut Random::new(seed), false);
        assert_eq!(
            geometry(&through(&mesh, [Format::Glb, Format::Gltf][seed as usize % 2])),
            geometry(&mesh)
        );
    }
    assert!(through(&Mesh::default(), Format::Glb).positions.is_empty());
    let shades: Vec<u8> = (0..=255).flat_map(|shade| [shade, 255 - shade, 0, shade]).collect();
    let mut cloud = Mesh::from_slices::<f32, u32>(&[0.0; 768], &[]).unwrap().with_colors(shades).unwrap();
    cloud.attributes.push(Attribute::new("class", Domain::Vertex, 1, vec![3u8; 256]));
    assert_eq!(through(&cloud, Format::Glb).attributes, cloud.attributes);
}

#[test]
fn an_obj_brings_its_materials_and_textures() {
    let obj = "mtllib look/a.mtl\nmtllib gone.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0.25 0.25\nvn 0 0 2\nvn 0 0 0\n\
        usemtl old oak\nf 1/1/1 2/1/1 3/1/2\nusemtl glass\nf 1/1/1 2/1/1 3/1/1\nusemtl odd\nf 1/1/1 2/1/1 3/1/1\n";
    let library = b"\xef\xbb\xbfnewmtl old oak\r\nKd 0 0 0\r\nmap_Kd -s 2 4 1 -clamp on old wall.png\r\nbump -bm 2 b.png\r\n\
        NEWMTL glass\nKd 0.5\nKs nonsense\nTr 0,75\nNs 30\nKe 0 2 0\nmap_Ke c.tga\n";
    let (scene, json, warnings) =
        dress(obj, &[("look/a.mtl", library), ("look/old wall.png", PNG), ("look/c.tga", b"x")]);
    let [oak, glass, odd] = [0, 1, 2].map(|number| &json["materials"][number]);
    assert_eq!((&oak["name"], &odd["name"], scene.image(0)), (&json!("old oak"), &json!("odd"), Some(PNG)));
    let base = &oak["pbrMetallicRoughness"];
    assert_eq!(base["baseColorFactor"], json!([1.0, 1.0, 1.0, 1.0]));
    let transform = &base["baseColorTexture"]["extensions"]["KHR_texture_transform"];
    assert_eq!(*transform, json!({"scale": [2.0, 4.0], "offset": [0.0, -3.0]}));
    assert_eq!(json["samplers"][0]["wrapS"], 33071);
    let expected =
        json!({"baseColorFactor": [0.5, 0.5, 0.5, 0.25], "metallicFactor": 0.0, "roughnessFactor": 0.5});
    assert_eq!((&glass["pbrMetallicRoughness"], &glass["alphaMode"]), (&expected, &json!("BLEND")));
    assert_eq!(glass["emissiveFactor"], json!([0.0, 1.0, 0.0]));
    assert_eq!(column(&scene, &json, "TEXCOORD_0"), Values::F32([0.25, 0.75].repeat(4)));
    assert_eq!(column(&scene, &json, "NORMAL"), Values::F32([0.0, 0.0, 1.0].repeat(4)));
    for named in ["no gone.mtl", "\"look/b.png\"", "\"look/c.tga\"", "the material \"odd\""] {
        assert!(warnings.contains(named), "{warnings}");
    }
    // The transform gives what the OBJ's own numbers do.
    assert_eq!(Buffers::new(scene.to_mesh().unwrap().mesh).unwrap().texcoords().unwrap()[0], [0.5, 1.0]);
}

#[test]
fn a_library_may_be_in_utf16() {
    let library: Vec<u8> =
        "\u{feff}newmtl a\r\nKd 0.5\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let (_, json, _) = dress("mtllib a.mtl\nv 0 0 0\nusemtl a\nf 1 1 1\n", &[("a.mtl", &library)]);
    assert_eq!(json["materials"][0]["pbrMetallicRoughness"]["baseColorFactor"][0], 0.5);
}

#[test]
fn a_ply_brings_its_textures() {
    let ply = |property: &str, numbers: [&str; 2]| {
        format!(
            "ply\nformat ascii 1.0\ncomment TextureFile a.png\ncomment TextureFile b.jpg\nelement vertex 3\n\
            property float x\nproperty float y\nproperty float z\nelement face 2\nproperty list uchar int vertex_indices\n\
            property list uchar float texcoord\n{property}end_header\n0 0 0\n1 0 0\n0 1 0\n\
            3 0 1 2 6 0 0 1 0 0 1 {}\n3 0 2 1 6 0 0 0 1 1 0 {}\n",
            numbers[0], numbers[1]
        )
    };
    let files = [("a.png", PNG), ("b.jpg", b"\xff\xd8\xff two")];
    let (scene, json, warnings) = dress(&ply("property int texnumber\n", ["1", "0"]), &files);
    assert_eq!((scene.image(0), scene.image(1), &warnings[..]), (Some(files[1].1), Some(PNG), ""));
    assert_eq!(json["materials"][1]["pbrMetallicRoughness"]["baseColorTexture"]["index"], 1);
    assert_eq!(dress(&ply("", ["", ""]), &files).0.image(0), Some(PNG));
}

#[test]
fn survey_coordinates_keep_their_millimetres() {
    let obj =
        "v 500000.001 5123456.012 10\nv 500100.002 5123456.013 11\nv 500000.003 5123556.014 12\nf 1 2 3\n";
    let (scene, json, _) = dress(obj, &[]);
    assert!(json["nodes"][0]["translation"][1].as_f64().unwrap() > 5e6);
    assert!((scene.to_mesh().unwrap().mesh.positions.get(2)[1] - 5_123_556.014).abs() < 1e-5);
}

#[test]
fn lines_and_points_are_drawn_and_numbers_that_gltf_forbids_are_not() {
    let (scene, json, warnings) =
        dress("v 0 0 0\nv 1 0 0\nv 0 1 0\nv nan 0 0\nf 1 2 3\nf 1 2 4\nl 1 2 3\np 2\n", &[]);
    assert_eq!([0, 1, 2].map(|at| json["meshes"][0]["primitives"][at]["mode"].as_u64().unwrap()), [4, 1, 0]);
    let mesh = scene.to_mesh().unwrap().mesh;
    assert_eq!((mesh.faces.len(), mesh.elements[0].count), (1, 2));
    assert!(warnings.ends_with("not finite, and their faces"), "{warnings}");
}

#[test]
fn the_commands_find_textures_within_the_root_or_the_bundle() {
    let scratch = Scratch::new();
    let obj = "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl a\nf 1/1 2/1 3/1\n";
    let library = "newmtl a\nmap_Kd ../look/a.png\nmap_Ke C:\\mine\\glow.png\n";
    let files =
        [("models/a.mtl", library.as_bytes()), ("look/a.png", PNG), ("models/glow.png", b"\x89PNG glow")];
    files.iter().for_each(|(name, bytes)| scratch.write(name, bytes));
    scratch.write("models/a.obj", obj);
    let images = |name: &str| {
        let scene = Scene::read_file(scratch.path(name), None).unwrap();
        (0..3).filter_map(|number| scene.image(number)).map(<[u8]>::len).collect::<Vec<_>>()
    };
    scratch.run("convert models/a.obj -o near.glb").succeeds().says("a wider --root allows it");
    scratch.run("convert models/a.obj -o all.gltf --root .").succeeds();
    assert_eq!((images("near.glb"), images("all.gltf")), (vec![9], vec![8, 9]));

    let mesh =
        meshz::compress(&meshz::read(obj.as_bytes()).unwrap().mesh, &Default::default()).unwrap().bytes;
    let files = files.map(|(name, bytes)| meshz::NamedFile::new(name, bytes));
    scratch
        .write("far/a.meshz", meshz::bundle(&meshz::NamedFile::new("models/a.obj", mesh), &files).unwrap());
    scratch.run("convert far/a.meshz -o converted.glb").succeeds();
    scratch.run("decompress far/a.meshz -o decompressed.glb").succeeds();
    assert_eq!((images("converted.glb"), images("decompressed.glb")), (vec![8, 9], vec![8, 9]));
}
