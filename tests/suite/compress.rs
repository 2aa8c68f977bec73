//! `meshz compress`, `decompress` and `bench` on one file.

use meshz::{Attribute, Codec, Domain, Encoding, Format, Layout, Level, Mesh, Origin, Role};

use crate::shapes;
use crate::support::{Scratch, TETRAHEDRON, geometry};

fn with_torus() -> (Scratch, Mesh) {
    let (scratch, mesh) = (Scratch::new(), shapes::torus(24, 12));
    scratch.save("a.ply", &mesh);
    (scratch, mesh)
}

#[test]
fn a_file_comes_back_under_its_name_with_one_line_of_summary() {
    let (scratch, mesh) = with_torus();
    let run = scratch.run("compress a.ply").succeeds().says("a.ply -> a.ply.meshz: ").says("largest error");
    let (before, after) = (scratch.read("a.ply").len() as f64, scratch.read("a.ply.meshz").len() as f64);
    assert!(after < before / 4.0);
    assert_eq!((run.stderr.lines().count(), run.text()), (1, ""));
    run.says(&format!("{:.2} bits a vertex", 8.0 * after / mesh.positions.len() as f64));

    std::fs::remove_file(scratch.path("a.ply")).unwrap();
    assert_eq!(scratch.run("decompress a.ply.meshz").succeeds().stderr, "");
    assert_eq!(scratch.load("a.ply").faces.len(), mesh.faces.len());
    assert_eq!(scratch.files(), ["a.ply", "a.ply.meshz"]);
    assert_eq!(scratch.run("compress a.ply --force --quiet").succeeds().stderr, "");
}

#[test]
fn format_and_encoding_come_back_unless_others_are_asked_for() {
    let (scratch, _) = with_torus();
    scratch.run("convert a.ply -o text.stl --ascii").succeeds();
    scratch.run("compress text.stl -o b.meshz").succeeds();
    scratch.write("c.bin", scratch.read("b.meshz"));
    scratch.run("compress a.ply").succeeds();
    for (arguments, name, format, encoding) in [
        ("b.meshz", "b.stl", Format::Stl, Encoding::Text),
        ("c.bin --binary", "c.bin.stl", Format::Stl, Encoding::LittleEndian),
        ("b.meshz --format off", "b.off", Format::Off, Encoding::Text),
        ("a.ply.meshz --format obj", "a.obj", Format::Obj, Encoding::Text),
        ("a.ply.meshz -o d.ply", "d.ply", Format::Ply, Encoding::LittleEndian),
        ("a.ply.meshz -o e.ply --ascii", "e.ply", Format::Ply, Encoding::Text),
        ("a.ply.meshz -o new/", "new/a.ply", Format::Ply, Encoding::LittleEndian),
    ] {
        scratch.run(&format!("decompress {arguments}")).succeeds();
        assert_eq!(scratch.load(name).origin, Some(Origin::new(format, encoding)), "{arguments}");
    }
}

#[test]
fn a_mesh_passes_through_pipes() {
    let scratch = Scratch::new();
    let packed = scratch.pipe("compress - --lossless", TETRAHEDRON).succeeds().stdout;
    let back = meshz::read(&scratch.pipe("decompress -", packed).succeeds().stdout).unwrap().mesh;
    assert_eq!(geometry(&back), geometry(&meshz::read(TETRAHEDRON.as_bytes()).unwrap().mesh));
    assert_eq!(back.origin.unwrap().format, Format::Obj);
    assert!(scratch.files().is_empty());
}

#[test]
fn every_level_and_codec_can_be_named() {
    let (scratch, mesh) = with_torus();
    let levels = Level::ALL.iter().map(|level| ("level", level.name()));
    for (option, name) in levels.chain(Codec::ALL.iter().map(|codec| ("codec", codec.name()))) {
        scratch.run(&format!("compress a.ply -f --{option} {name}")).succeeds();
        assert_eq!(scratch.run("inspect a.ply.meshz --json").succeeds().json()[option], name);
        scratch.run("decompress a.ply.meshz -fo b.ply").succeeds();
        assert_eq!(scratch.load("b.ply").faces.len(), mesh.faces.len());
    }
}

#[test]
fn the_precision_bounds_how_far_vertices_move() {
    let (scratch, mesh) = with_torus();
    let bounds = mesh.positions.bounds();
    for (option, limit) in [
        ("--error 0.01", 0.01),
        ("--error 0.1%", 0.001 * bounds.diagonal()),
        ("--bits 8", 3f64.sqrt() / 2.0 * bounds.longest_side() / 255.0 * 1.0001),
        ("--lossless", 0.0),
    ] {
        scratch.run(&format!("compress a.ply -f --keep-order {option}")).succeeds();
        scratch.run("decompress a.ply.meshz -fo b.ply").succeeds();
        let back = scratch.load("b.ply");
        assert_eq!(back.faces, mesh.faces);
        let distance =
            |(a, b): ([f64; 3], [f64; 3])| (0..3).map(|k| (a[k] - b[k]).powi(2)).sum::<f64>().sqrt();
        let moved = mesh.positions.iter().zip(back.positions.iter()).map(distance).fold(0.0, f64::max);
        assert!((limit / 2.0..=limit).contains(&moved), "{option}: {moved}");
    }
}

#[test]
fn vertices_that_land_on_one_point_are_warned_of() {
    let (scratch, _) = with_torus();
    scratch.run("compress a.ply -q --bits 2").succeeds().says("warning: a.ply: ").says("more --bits");
    scratch.run("compress a.ply -fq --error 30%").succeeds().says("a smaller --error");
    assert_eq!(scratch.run("compress a.ply -fq --bits 14").succeeds().stderr, "");
}

#[test]
fn lossless_refuses_to_drop_what_the_reader_does_not_model() {
    let scratch = Scratch::new();
    scratch.write("a.obj", format!("{TETRAHEDRON}cstype bezier\ndeg 3\ncurv 0 1 1 2 3 4\nend\n"));
    scratch.run("compress a.obj --lossless").fails("a.obj: line 9: ").says("--lossless");
    assert_eq!(scratch.files(), ["a.obj"]);
    scratch.run("compress a.obj").succeeds().says("warning: a.obj: line 9: ");
}

#[test]
fn bad_options_are_refused_before_any_work() {
    let (scratch, _) = with_torus();
    for (options, cause) in [
        ("--bits 0", "--bits"),
        ("--bits 31", "--bits"),
        ("--error -1", "above zero"),
        ("--error nan", "above zero"),
        ("--bits 12 --lossless", "cannot be used with"),
        ("--bits 12 --error 1", "cannot be used with"),
        ("--lossless --uv-bits 8", "cannot be used with"),
        ("--level best", "fast"),
        ("--threads many", "--threads"),
    ] {
        scratch.run(&format!("compress a.ply {options}")).fails(cause);
    }
    assert_eq!(scratch.files(), ["a.ply"]);
}

#[test]
fn chunks_do_not_depend_on_threads() {
    let (scratch, _) = with_torus();
    let packed = |threads| {
        scratch
            .run(&format!("compress a.ply -o - --chunk-triangles 100 --threads {threads}"))
            .succeeds()
            .stdout
    };
    assert_eq!(packed(1), packed(3));
    assert!(scratch.pipe("inspect - --json", packed(2)).succeeds().json()["chunks"].as_u64() > Some(1));
}

#[test]
fn writing_chunk_by_chunk_gives_the_mesh_that_writing_it_whole_does() {
    let (scratch, torus) = with_torus();
    let (mut colored, mut seamed) = (torus.clone(), torus);
    let colors: Vec<_> = (0..3 * colored.positions.len()).map(|at| at as u8).collect();
    colored.attributes.push(Attribute::new("color", Domain::Vertex, 3, colors).with_role(Role::Color));
    scratch.save("b.ply", &colored);
    // Indexed attributes need the whole mesh.
    let rows = Layout::Indexed((0..seamed.faces.indices().len() as u32).map(|corner| corner % 2).collect());
    let texcoords = Attribute::new("texcoord", Domain::Corner, 2, vec![0f32, 0.0, 1.0, 1.0]);
    seamed.attributes.push(texcoords.with_role(Role::TexCoord).with_layout(rows));
    scratch.save("c.obj", &seamed);
    for arguments in ["a.ply", "a.ply --keep-order", "b.ply", "c.obj"] {
        scratch.run(&format!("compress {arguments} -fo d.meshz --chunk-triangles 100")).succeeds();
        for format in ["ply", "ply --ascii", "obj", "stl", "stl --ascii", "off"] {
            let [pieces, whole] = ["decompress", "convert"]
                .map(|command| scratch.run(&format!("{command} d.meshz -o - --format {format}")).succeeds());
            let mesh = |bytes| meshz::read(bytes).unwrap().mesh;
            assert!(mesh(&pieces.stdout) == mesh(&whole.stdout), "{arguments} as {format}");
            assert_eq!(pieces.stderr, whole.stderr);
        }
    }
}

#[test]
fn a_damaged_file_leaves_no_output() {
    let (scratch, _) = with_torus();
    let packed = scratch.run("compress a.ply -o - --chunk-triangles 100").succeeds().stdout;
    let mut flipped = packed.clone();
    flipped[packed.len() - 20] ^= 4;
    for (bytes, cause) in [
        (&packed[..packed.len() - 1], "cut short"),
        (&flipped, "checksum"),
        (TETRAHEDRON.as_bytes(), ".meshz"),
    ] {
        scratch.write("bad", bytes);
        scratch.run("decompress bad -o b.ply").fails("meshz: bad: ").says(cause);
        assert_eq!(scratch.files(), ["a.ply", "bad"]);
    }
}

#[test]
fn the_memory_limit_refuses_a_mesh_and_names_its_option() {
    let (scratch, _) = with_torus();
    scratch.run("compress a.ply -o b.meshz").succeeds();
    for command in ["decompress b.meshz", "convert b.meshz -o b.ply", "inspect b.meshz --symbols"] {
        scratch.run(&format!("{command} --memory-limit 1K")).fails("--memory-limit");
    }
    scratch.run("decompress b.meshz --memory-limit 1M").succeeds();
}

#[test]
fn bench_measures_the_file_that_compress_writes() {
    let (scratch, mesh) = with_torus();
    let found = scratch.run("bench a.ply --bits 11 --threads 1 --json").succeeds().json();
    assert_eq!(found["bytes"], scratch.run("compress a.ply --bits 11 -o -").stdout.len());
    assert_eq!((&found["triangles"], &found["threads"]), (&mesh.faces.len().into(), &1.into()));
    assert!(found["encode_seconds"].as_f64() > Some(0.0) && found["decode_seconds"].as_f64() > Some(0.0));

    let table = scratch.run("bench a.ply --all-codecs").succeeds();
    let names = table.text().lines().skip(1).map(|line| line.split(' ').next().unwrap());
    assert!(names.eq(Codec::ALL.iter().map(|codec| codec.name())), "{}", table.text());
    assert_eq!(scratch.files(), ["a.ply"]);
}

#[test]
fn cancelled_work_fails_as_such() {
    let (mesh, mut options) = (crate::shapes::torus(9, 7), meshz::CompressOptions::default());
    let (file, mut decoding) =
        (meshz::compress(&mesh, &options).unwrap().bytes, meshz::DecompressOptions::default());
    let progress = meshz::Progress::default();
    progress.cancel();
    (options.progress, decoding.progress) = (Some(progress.clone()), Some(progress));
    assert_eq!(meshz::compress(&mesh, &options).unwrap_err().kind(), meshz::ErrorKind::Cancelled);
    assert_eq!(meshz::decompress(&file, &decoding).unwrap_err().kind(), meshz::ErrorKind::Cancelled);
}
