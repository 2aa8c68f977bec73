//! Bundles, `verify` on files and trees, and resuming a batch.

use std::fs;

use meshz::NamedFile;

use crate::support::{Scratch, TETRAHEDRON};

const FILES: [(&str, &str); 4] = [
    ("models/a b.mtl", "newmtl wall\r\nmap_Kd ..\\textures\\wall.png\r\nbump -bm 2 C:\\art\\BUMP.png\r\n"),
    ("models/bump.png", "\0bump"),
    ("page.jpg", "\0page"),
    ("textures/wall.png", "\0wall"),
];

/// Two OBJs that share a library, a PLY with a texture, and a file that belongs to none.
fn scans() -> Scratch {
    let scratch = Scratch::new();
    FILES.iter().for_each(|(name, bytes)| scratch.write(&format!("scans/{name}"), bytes));
    for name in ["scans/models/a.obj", "scans/models/b.obj"] {
        scratch.write(name, format!("mtllib a b.mtl\nusemtl wall\n{TETRAHEDRON}"));
    }
    scratch.save("scans/c.ply", &crate::spelling::parse(format!("# TextureFile page.jpg\n{TETRAHEDRON}")));
    scratch.write("scans/notes.txt", "measured in May");
    scratch
}

#[test]
fn the_readmes_recipe_restores_the_textures() {
    let scratch = scans();
    let recipe: Vec<&str> = include_str!("../../README.md")
        .lines()
        .filter_map(|line| line.strip_prefix("meshz ")?.split('#').next())
        .filter(|command| command.contains(" archive"))
        .collect();
    let [compress, verify, decompress] = recipe[..] else { panic!("{recipe:?}") };
    let run = scratch
        .run(compress)
        .succeeds()
        .says("holds 4 of them in bundles")
        .says("not in the archive: scans/notes.txt\n");
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    scratch
        .run(verify)
        .succeeds()
        .says("3 whole")
        .says("does not hold 1 other file of scans: scans/notes.txt\n");
    fs::remove_dir_all(scratch.path("scans")).unwrap();
    assert!(!scratch.run(decompress).succeeds().stderr.contains("warning"));
    for (name, bytes) in FILES {
        assert_eq!(scratch.read(&format!("restored/{name}")), bytes.as_bytes());
    }
    assert_eq!(scratch.load("restored/models/a.obj").referenced_files(), ["a b.mtl"]);
    scratch.run("verify -r restored archive").succeeds();
}

#[test]
fn without_the_option_the_files_that_stay_outside_are_named() {
    let scratch = scans();
    scratch.run("compress -r scans -o archive").succeeds().says("--bundle").says("wall.png").says("page.jpg");
    scratch.run("verify scans/c.ply archive").succeeds().says("does not hold page.jpg");
    scratch.run("decompress archive/c.ply.meshz -o c.ply").succeeds().says("page.jpg do not work from there");
}

#[test]
fn references_stay_within_the_root_and_files_within_the_output_folder() {
    let scratch = scans();
    scratch.run("compress scans/models/a.obj --bundle -o a.meshz").fails("--root");
    scratch.run("compress scans/models/a.obj --bundle --root scans --verify -o a.meshz").succeeds();
    // Beside its files, a mesh needs none of them.
    assert_eq!(scratch.run("decompress a.meshz -o scans/models/copy.obj").succeeds().stderr, "");
    scratch.run("decompress a.meshz -o out/").succeeds().says("now start with models/");
    assert_eq!(scratch.load("out/a.obj").referenced_files(), ["models/a b.mtl"]);
    assert_eq!(scratch.read("out/textures/wall.png"), b"\0wall");
    assert!(!scratch.path("textures").exists());
    for command in [
        "inspect a.meshz",
        "validate a.meshz",
        "compare a.meshz out/a.obj",
        "decompress a.meshz --lod 0 -o out/b.obj",
    ] {
        scratch.run(command).succeeds();
    }
    scratch.run("decompress a.meshz -o -").succeeds().says("3 bundled files");
    scratch.run("simplify a.meshz --ratio 1 -o small.obj").succeeds().says("bundled files");
}

#[test]
fn a_different_file_is_replaced_only_by_force() {
    let scratch = scans();
    scratch.run("compress scans/c.ply --bundle -o c.meshz").succeeds();
    scratch.write("out/page.jpg", "mine");
    scratch.run("decompress c.meshz -o out/c.ply").fails("page.jpg: already exists");
    assert!(!scratch.path("out/c.ply").exists() && scratch.read("out/page.jpg") == b"mine");
    scratch.run("convert c.meshz -o out/c.ply --force").succeeds();
    assert_eq!(scratch.read("out/page.jpg"), b"\0page");
}

/// A bundle whose two files have any names of eight bytes, with a checksum that holds.
fn forged(names: [&str; 2]) -> Vec<u8> {
    let mesh = crate::same_mesh::compress(&crate::spelling::parse(TETRAHEDRON), &Default::default());
    let stand_ins = ["AAAAAAAA", "BBBBBBBB"];
    let mut file =
        meshz::bundle(&NamedFile::new("", mesh), &stand_ins.map(|name| NamedFile::new(name, name))).unwrap();
    let end = meshz::inspect_bundle(&file[..]).unwrap().header_bytes as usize - 8;
    for (stand_in, name) in stand_ins.iter().zip(names) {
        let at = file.windows(8).position(|bytes| bytes == stand_in.as_bytes()).unwrap();
        file[at..at + 8].copy_from_slice(name.as_bytes());
    }
    let checksum = xxhash_rust::xxh3::xxh3_64(&file[..end]);
    file[end..end + 8].copy_from_slice(&checksum.to_le_bytes());
    file
}

#[test]
fn names_that_climb_or_collide_write_nothing() {
    let scratch = Scratch::new();
    fs::create_dir(scratch.path("out")).unwrap();
    for names in [
        ["fine.png", "../a.png"],
        ["fine.png", "a/../../"],
        ["fine.png", "..\\a.png"],
        ["fine.png", "/dev/nul"],
        ["fine.png", "fine.png"],
        ["fine.png", "mesh.obj"],
    ] {
        scratch.write("a.meshz", forged(names));
        scratch.run("decompress a.meshz -o out/mesh.obj --force").exits(2);
        assert_eq!(scratch.files(), ["a.meshz"], "{names:?}");
    }
    scratch.write("ab.meshz", forged(["fine.png", "ab.meshz"]));
    scratch.run("decompress ab.meshz --force").fails("is also an input");
}

#[cfg(unix)]
#[test]
fn links_lead_nowhere_in_either_direction() {
    let scratch = scans();
    scratch.write("private/a.png", "secret");
    scratch.write("a.meshz", forged(["fine.png", "to/a.png"]));
    for link in [
        "ln -s ../private out/to",
        "mkdir out/to; ln -s ../../private/a.png out/to/a.png",
        "ln -s ../private/b out/fine.png",
    ] {
        scratch
            .shell(&format!("rm -rf out; mkdir out; {link}; meshz decompress a.meshz -fo out/a.obj"))
            .fails("is a link");
        assert!(scratch.read("private/a.png") == b"secret" && !scratch.path("private/b").exists());
    }
    scratch
        .shell("ln -sf ../private/a.png scans/page.jpg; meshz compress scans/c.ply --bundle")
        .fails("lies outside");
}

#[test]
fn verify_names_a_changed_texture_and_an_original_without_a_counterpart() {
    let scratch = scans();
    scratch.run("compress -r scans -o archive --bundle --verify").succeeds();
    scratch.write("scans/page.jpg", "\0pagf");
    scratch.write("scans/new.obj", TETRAHEDRON);
    let run = scratch.run("verify -r scans archive").exits(1);
    assert!(run.text().contains("c.ply: the bundled page.jpg differs"), "{}", run.text());
    assert!(run.text().contains("new.obj: there is no archive/new.obj.meshz"), "{}", run.text());
    let run = scratch.run("verify -r scans archive --json").exits(1);
    let oks: Vec<_> = run
        .text()
        .lines()
        .map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap()["ok"].clone())
        .collect();
    assert_eq!(oks, [false, false, true, true]);

    scratch.write("scans/new.obj", format!("{TETRAHEDRON}cstype bezier\n"));
    scratch.run("compress scans/new.obj -o new.meshz --verify").exits(1).says("free-form");
    assert!(!scratch.path("new.meshz").exists());
    scratch.run("verify archive/c.ply.meshz scans/c.ply").fails("name the original first");
}

#[test]
fn an_interrupted_batch_is_resumed() {
    let scratch = scans();
    scratch.run("compress -r scans -o archive --bundle").succeeds();
    fs::remove_file(scratch.path("archive/models/b.obj.meshz")).unwrap();
    scratch
        .run("compress -r scans -o archive --bundle --skip-existing")
        .succeeds()
        .says("1 of 3 files")
        .says("2 were there")
        .says("4 of them");
    scratch.write("restored/c.ply", "mine");
    scratch.run("decompress -r archive -o restored --skip-existing").succeeds().says("2 of 3 files");
    assert_eq!(scratch.read("restored/c.ply"), b"mine");

    scratch.write("scans/models/a.obj", TETRAHEDRON);
    scratch
        .run("compress -r scans -o archive --bundle --skip-existing --verify")
        .exits(1)
        .says("failed: scans/models/a.obj");
}
