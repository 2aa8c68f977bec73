//! `compress`, `decompress`, `inspect` and `bench` on scenes.

use meshz::Scene;
use serde_json::json;

use super::builder::Gltf;
use super::read;
use super::same_scene::assert_same;
use crate::shapes;
use crate::support::Scratch;

const PICTURE: &[u8] = b"\x89PNG and no more";

fn torus() -> Gltf {
    let mut gltf = Gltf::new();
    let primitive = gltf.primitive(&shapes::torus(6, 5));
    gltf.mesh(vec![primitive]);
    gltf
}

/// A folder with `in/a.gltf`, its buffer, and an image at `uri`, which is not written.
fn with_image(uri: &str) -> Scratch {
    let (scratch, mut gltf) = (Scratch::new(), torus());
    gltf.json["buffers"] = json!([{ "byteLength": gltf.buffer.len(), "uri": "the%20data.bin" }]);
    gltf.json["images"] = json!([{ "uri": uri }, { "uri": uri, "name": "again" }]);
    scratch.write("in/a.gltf", format!("\u{FEFF}{:#}", gltf.json));
    scratch.write("in/the data.bin", &gltf.buffer);
    scratch
}

#[test]
fn a_gltf_comes_back_with_its_files_or_as_one_glb() {
    let scratch = with_image("maps/w%C3%A4ll.png");
    scratch.write("in/maps/wäll.png", PICTURE);
    scratch.run("compress -r in -o packed --lossless").succeeds();
    scratch.run("decompress -r packed -o out").succeeds();
    let made: Vec<_> = scratch.files().into_iter().filter(|name| !name.starts_with("in/")).collect();
    assert_eq!(made, ["out/a.bin", "out/a.gltf", "out/maps/wäll.png", "packed/a.gltf.meshz"]);
    let [before, after] =
        ["in/a.gltf", "out/a.gltf"].map(|name| Scene::read_file(scratch.path(name), None).unwrap());
    assert_same(&before, &after, None);
    assert_eq!(after.image(1), Some(PICTURE));

    scratch.run("decompress packed/a.gltf.meshz --format glb").succeeds();
    assert_same(&before, &read(&scratch.read("packed/a.glb")).unwrap(), None);
    let piped = scratch.pipe("decompress -", scratch.read("packed/a.gltf.meshz")).succeeds();
    assert!(piped.text().starts_with('{'));
    assert_same(&before, &read(&piped.stdout).unwrap(), None);

    scratch.write("out/b.bin", "somebody's work");
    scratch.run("decompress packed/a.gltf.meshz -o out/b.gltf").fails("--force");
    assert_eq!(scratch.read("out/b.bin"), b"somebody's work");
}

#[test]
fn references_stay_within_the_folder_or_the_root() {
    let scratch = with_image("../maps/wall.png");
    scratch.run("compress in/a.gltf").fails("in/a.gltf: /images/0/uri: cannot read \"../maps/wall.png\"");
    scratch.write("maps/wall.png", PICTURE);
    scratch.run("compress in/a.gltf").fails("--root");
    scratch.pipe("compress -", scratch.read("in/a.gltf")).fails("/buffers/0/uri: a pipe has no folder");
    scratch.run("compress in/a.gltf --root .").succeeds();
    scratch.run("decompress in/a.gltf.meshz -o out/").succeeds();
    assert_eq!(scratch.read("out/maps/wall.png"), PICTURE);
}

#[cfg(unix)]
#[test]
fn a_link_does_not_lead_out_of_the_folder() {
    let scratch = with_image("wall.png");
    scratch.write("private.png", PICTURE);
    std::os::unix::fs::symlink("../private.png", scratch.path("in/wall.png")).unwrap();
    scratch.run("compress in/a.gltf").fails("lies outside");
}

#[test]
fn an_image_at_a_url_stays_a_reference() {
    let scratch = with_image("https://example.invalid/wall.png");
    scratch.run("compress in/a.gltf --lossless").succeeds().says("is not fetched");
    let back = scratch.run("decompress in/a.gltf.meshz -o -").succeeds().json();
    assert_eq!(back["images"][0], json!({ "uri": "https://example.invalid/wall.png" }));
}

#[test]
fn pipes_threads_and_the_memory_limit_work_as_for_a_mesh() {
    let (scratch, glb) = (Scratch::new(), torus().glb());
    let packed = scratch.pipe("compress - --bits 12 --threads 1", glb.clone()).succeeds().stdout;
    assert_eq!(packed, scratch.pipe("compress - --bits 12 --threads 3", glb.clone()).succeeds().stdout);
    let back = scratch.pipe("decompress -", packed.clone()).succeeds().stdout;
    assert_same(&read(&glb).unwrap(), &read(&back).unwrap(), Some(12));
    scratch.pipe("decompress - --memory-limit 500", packed.clone()).fails("--memory-limit");
    scratch.pipe("decompress -", &packed[..packed.len() - 1]).fails("cut short");
    scratch.write("a.meshz", packed);
    scratch.run("decompress a.meshz --lod 0").fails("no levels of detail");
    scratch.run("decompress a.meshz").succeeds();
    assert_eq!(scratch.read("a.glb"), back);
}

#[test]
fn inspect_and_bench_take_a_scene() {
    let scratch = Scratch::new();
    scratch.write("a.glb", torus().glb());
    scratch.run("compress a.glb").succeeds();
    let [plain, packed] =
        ["a.glb", "a.glb.meshz"].map(|name| scratch.run(&format!("inspect {name} --json")).succeeds().json());
    assert_eq!(plain["scene"], packed["scene"]);
    assert_eq!([&packed["triangles"], &packed["vertices"], &packed["format_version"]], [60, 30, 2]);
    let parts: u64 =
        packed["parts"].as_array().unwrap().iter().map(|part| part["bytes"].as_u64().unwrap()).sum();
    let length = scratch.read("a.glb.meshz").len() as u64;
    assert_eq!(parts + packed["bytes"]["header"].as_u64().unwrap(), length);
    assert!(scratch.run("inspect a.glb.meshz").succeeds().text().contains("  json "));
    assert_eq!(scratch.run("bench a.glb --json").succeeds().json()["bytes"], length);
}
