//! `verify` passes all that compression gives, and fails on the least change.

use meshz::{Agreement, Attribute, Codec, CompressOptions, Domain, Level, Mesh, Precision, Role};

use crate::formats::{RICH_OBJ, RICH_OFF, RICH_PLY, RICH_STL};
use crate::same_mesh::{compress, decompress, lossless};
use crate::shapes::{self, Random};
use crate::spelling::parse;
use crate::support::Scratch;

fn difference(original: &Mesh, file: &[u8]) -> Option<String> {
    meshz::verify(original, file, &Default::default()).unwrap().difference
}

fn with_bits(bits: u32) -> CompressOptions {
    let mut options = CompressOptions::default();
    options.precision = Precision::Bits(bits);
    (options.normal_bits, options.uv_bits, options.level) = (bits.max(2), bits.max(2), Level::Fast);
    options
}

/// Adds normals to the vertices and texture coordinates to the corners.
fn dressed(mut mesh: Mesh, random: &mut Random) -> Mesh {
    let mut numbers = |count: usize| (0..count).map(|_| random.unit() - 0.4).collect::<Vec<f32>>();
    let (normals, texcoords) = (numbers(3 * mesh.positions.len()), numbers(2 * mesh.faces.indices().len()));
    mesh.attributes.push(Attribute::new("normal", Domain::Vertex, 3, normals).with_role(Role::Normal));
    mesh.attributes.push(Attribute::new("texcoord", Domain::Corner, 2, texcoords).with_role(Role::TexCoord));
    mesh
}

#[test]
fn whatever_compression_gives_passes_however_coarse() {
    let mut random = Random::new(21);
    let mut meshes = [RICH_OBJ, RICH_OFF, RICH_PLY, RICH_STL].map(parse).to_vec();
    meshes.extend([Mesh::default(), shapes::torus(24, 16), dressed(shapes::torus(12, 9), &mut random)]);
    for round in 0..12 {
        let soup = shapes::soup(&mut random, true);
        meshes.push(if round % 2 == 0 { soup } else { dressed(soup, &mut random) });
    }
    let mut progressive = CompressOptions::default();
    progressive.codec = Some(Codec::Progressive);
    for (number, mesh) in meshes.iter().enumerate() {
        for options in
            [Default::default(), lossless(), progressive.clone(), with_bits(1), with_bits(3), with_bits(5)]
        {
            assert_eq!(difference(mesh, &compress(mesh, &options)), None, "{number}: {options:?}");
        }
    }
}

#[test]
fn the_least_change_is_named() {
    let obj = "# by me\nmtllib a.mtl\nv 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 2 0 0 0 1\nv 0 0 4 1 1 1\nv 7 7 7 1 1 1\n\
               vt 0 0\nvt 1 0.3\nvt 0.77 0.77\nvn 0 0.6 0.8\n\
               g left\nf 1/1/1 3/2/1 2/1/1\nf 1 2 4\ng right\nf 2 3 4\nf 1 4 3\ng spare\nl 1 2\ng unused\n";
    for options in [CompressOptions::default(), lossless()] {
        let file = compress(&parse(obj), &options);
        assert_eq!(difference(&parse(obj.replace("f 2 3 4\nf 1 4 3", "f 4 3 1\nf 3 4 2")), &file), None);
        for (from, to, words) in [
            ("v 0 2 0", "v 0 2.001 0", "vertex 2 at (0.0, 2.001, 0.0) is missing or has moved"),
            ("v 7 7 7 1 1 1\n", "", "the original lacks a vertex"),
            ("4 1 1 1", "4 1 1 0.999", "the vertex attribute \"color\" differs on vertex 3"),
            ("vt 1 0.3", "vt 1 0.301", "\"texcoord\" differs on face 0"),
            ("vt 0.77", "vt 0.78", "\"texcoord\" differs in a row that nothing uses"),
            ("0 0.6 0.8", "0.01 0.6 0.8", "\"normal\" differs"),
            ("0 0.6 0.8", "0 1.2 1.6", "\"normal\" differs"),
            ("g right", "g Right", "\"group\" differs on face 2"),
            ("g unused", "g idle", "\"group\" differs in a row"),
            ("g left", "g left\ns 1", "\"smoothing\" is missing"),
            ("f 2 3 4", "f 2 4 3", "face 2 at (1.0, 0.0, 0.0) is flipped"),
            ("f 2 3 4\n", "", "the original lacks a face"),
            ("f 2 3 4\n", "f 2 3 4\nf 2 3 4\n", "face 3 at (1.0, 0.0, 0.0) is missing"),
            ("l 1 2", "l 1 3", "row 0 of the element \"line\""),
            ("by me", "by you", "the comment \"by you\" is missing"),
            ("# by me\n", "", "the original lacks the comment"),
            ("a.mtl", "b.mtl", "b.mtl"),
        ] {
            let found = difference(&parse(obj.replace(from, to)), &file).unwrap_or_default();
            assert!(found.contains(words), "{to}: {found}");
        }
    }
    let file = compress(&parse(obj), &lossless());
    assert!(difference(&parse(obj.replace("v 0 2 0", "v -0 2 0")), &file).is_some());
}

#[test]
fn faces_cannot_trade_vertices_that_lie_on_one_point() {
    let points = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    let file = compress(&parse(format!("{points}f 2 4 3\n")), &lossless());
    assert!(
        difference(&parse(format!("{points}f 5 4 6\n")), &file).unwrap().contains("connected in another way")
    );
}

#[test]
fn points_that_crowd_are_paired_one_to_one() {
    let mut random = Random::new(2);
    // Many lie on the border between two steps of the grid, and could have gone to either.
    let mut points: Vec<[f32; 3]> =
        (0..3000).map(|_| [(); 3].map(|()| random.below(15) as f32 / 2.0)).collect();
    let cloud = |points: &[[f32; 3]]| Mesh::new(points.to_vec(), meshz::Faces::new());
    let file = compress(&cloud(&points), &with_bits(3));
    random.shuffle(&mut points);
    assert_eq!(difference(&cloud(&points), &file), None);
    points.iter_mut().filter(|point| point[0] == 0.0).for_each(|point| point[0] = 1.0);
    assert!(difference(&cloud(&points), &file).is_some());
}

#[test]
fn compare_tells_orientation_and_attributes() {
    let mesh = dressed(shapes::torus(12, 9), &mut Random::new(3));
    let looks = |other: &Mesh| {
        let found = meshz::compare(&mesh, other).unwrap();
        [found.orientation, found.normals, found.texcoords, found.colors].map(Agreement::is_same)
    };
    assert_eq!(
        looks(&decompress(&compress(&mesh, &Default::default()))),
        [Some(true), Some(true), Some(true), None]
    );
    let mut changed = mesh.clone();
    changed.faces.indices_mut().swap(0, 1);
    assert_eq!(looks(&changed)[..3], [Some(false), Some(true), Some(false)]);
    changed.attributes.clear();
    assert_eq!(meshz::compare(&mesh, &changed).unwrap().normals, Agreement::OnlyFirst);

    let scratch = Scratch::new();
    scratch.write("red.obj", "v 0 0 0 1 0 0\nv 1 0 0 1 0 0\nv 0 1 0 1 0 0\nf 1 2 3\n");
    scratch.write("blue.obj", "v 0 0 0.5 0 0 1\nv 1 0 0.5 0 0 1\nv 0 1 0.5 0 0 1\nf 1 3 2\n");
    let run = scratch.run("compare red.obj blue.obj --within 0.51").succeeds();
    assert_eq!(run.text().matches("different in 100% of places").count(), 2, "{}", run.text());
    scratch.run("compare red.obj blue.obj --within 30%").exits(1).says("not within 0.424");
    scratch.run("convert red.obj -o red.ply").succeeds();
    let found = scratch.run("compare red.obj red.ply --within 0 --json").succeeds().json();
    assert_eq!([&found["same_colors"], &found["same_orientation"], &found["within"]], [true; 3]);
}

#[test]
fn the_least_change_to_a_scene_is_named() {
    let json = r#"{"asset": {"version": "2.0"}, "nodes": [{"name": "lid", "mesh": 0}], "images": [{"uri": "a.png"}],
        "buffers": [{"uri": "a.bin", "byteLength": 144}], "bufferViews": [{"buffer": 0, "byteLength": 144}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3"},
            {"bufferView": 0, "byteOffset": 48, "componentType": 5126, "count": 4, "type": "VEC3"},
            {"bufferView": 0, "byteOffset": 96, "componentType": 5125, "count": 6, "type": "SCALAR"},
            {"bufferView": 0, "byteOffset": 120, "componentType": 5126, "count": 1, "type": "SCALAR"},
            {"bufferView": 0, "byteOffset": 124, "componentType": 5126, "count": 1, "type": "VEC3"}],
        "animations": [{"samplers": [{"input": 3, "output": 4}], "channels": [{"sampler": 0, "target": {"node": 0, "path": "scale"}}]}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "COLOR_0": 1}, "indices": 2}]}]}"#;
    let mut random = Random::new(4);
    let mut words: Vec<u32> = (0..36).map(|_| random.unit().to_bits()).collect();
    words[24..30].copy_from_slice(&[0, 1, 2, 2, 1, 3]);
    let scene = |json: &str, words: &[u32], image: &[u8]| {
        let buffer: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        meshz::Scene::read(json.as_bytes(), |name| {
            Ok(if name == "a.bin" { buffer.clone() } else { image.to_vec() })
        })
        .unwrap()
    };
    let original = scene(json, &words, b"\x89PNG 1");
    for options in [CompressOptions::default(), lossless()] {
        let file = meshz::compress_scene(&original, &options).unwrap().bytes;
        let difference = |scene| {
            meshz::verify_scene(&scene, &file, &Default::default()).unwrap().difference.unwrap_or_default()
        };
        let changed = |change: &dyn Fn(&mut [u32])| {
            let mut words = words.clone();
            change(&mut words);
            difference(scene(json, &words, b"\x89PNG 1"))
        };
        let nudged = |at: usize| changed(&|words| words[at] = (f32::from_bits(words[at]) + 0.002).to_bits());
        assert_eq!(changed(&|words| words[24..30].rotate_left(3)), "");
        for (found, words) in [
            (nudged(4), "/meshes/0: vertex 1"),
            (nudged(13), "\"COLOR_0\" differs on vertex 0"),
            (nudged(30), "/accessors/3"),
            (nudged(32), "/accessors/4"),
            (changed(&|words| words.swap(24, 25)), "is flipped"),
            (difference(scene(&json.replace("lid", "Lid"), &words, b"\x89PNG 1")), "/nodes/0/name"),
            (difference(scene(json, &words, b"\x89PNG 2")), "/images/0"),
        ] {
            assert!(found.contains(words), "{words}: {found}");
        }
    }
}

#[test]
#[ignore = "needs MESHZ_CORPUS"]
fn the_corpus_passes() {
    let corpus = crate::support::corpus();
    for path in crate::support::corpus_meshes(&corpus) {
        let mesh = meshz::read_file(corpus.join(&path)).unwrap().mesh;
        for options in [CompressOptions::default(), lossless()] {
            assert_eq!(difference(&mesh, &compress(&mesh, &options)), None, "{path}");
        }
    }
}
