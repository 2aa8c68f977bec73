//! Files in the forms that other programs write, and conversions into the forms that they read.

use std::io::Write;

use meshz::{Domain, Encoding, ErrorKind, Format, Mesh, ValueType, Values};

use crate::spelling::{numbers, parse, rewritten, to_bytes};
use crate::support::{Scratch, TETRAHEDRON};

const QUADS: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 2 0 0\nv 2 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n\
                     usemtl a\nf 1/1 2/2 3/3 4/4\nusemtl b\nf 2/1 5/2 6/3 3/4\n";

fn text(mesh: &Mesh, format: Format) -> String {
    String::from_utf8(to_bytes(mesh, format, Encoding::Text).0).unwrap()
}

/// A text PLY of one triangle, whose vertices have these properties with these values.
fn ply(comments: &str, properties: &[String], values: &str) -> String {
    let properties: String = properties.iter().map(|property| format!("property {property}\n")).collect();
    format!(
        "ply\nformat ascii 1.0\n{comments}element vertex 3\nproperty float x\nproperty float y\nproperty float z\n\
         {properties}element face 1\nproperty list uchar int vertex_indices\nend_header\n\
         0 0 0 {values}\n1 0 0 {values}\n0 1 0 {values}\n3 0 1 2\n"
    )
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_comment_is_kept_wherever_it_stands() {
    let stl = "solid part #1\nfacet normal 0 0 1 #a\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1.#INF 0\n\
               endloop\nendfacet\n#b\nendsolid part #1\n#c";
    for file in [
        "v 0 0 0 #a\nv 1 0 0\nv 0 1 0\n#b\nusemtl x #1\nf 1 2 3\n#c".to_owned(),
        "OFF\n3 1 0\n0 0 0#a\n1 0 0\n0 1.#INF 0\n#b\n3 0 1 2\n#c\n".to_owned(),
        "OFF\n3 1 0\n0 0 #a\n0\n1 0 0\n0 1 0\n#b\n3 0 1 2\n#c\n".to_owned(),
        ply("", &[], "").replace("1 0 0 ", "1 0 0 #a\n#b") + "#c",
        ply("", &[], "").replace("1 0 0 ", "1 0 #a\n#b\n0") + "#c",
        stl.to_owned(),
    ] {
        let loaded = meshz::read(file.as_bytes()).unwrap();
        assert_eq!(loaded.warnings, [], "{file}");
        for mesh in [rewritten(&loaded.mesh), loaded.mesh] {
            let comments = &mesh.metadata.iter().find(|entry| entry.key == "comment").unwrap().value;
            assert_eq!(String::from_utf8_lossy(comments).replace(' ', ""), "a\nb\nc", "{file}");
        }
    }
}

#[test]
fn a_comment_that_ends_in_a_backslash_swallows_nothing() {
    let obj = text(&parse(ply("comment in C:\\scans\\\n", &[], "")), Format::Obj);
    assert!(obj.starts_with("# in C:\\scans\\\n\nv 0 0 0\n"), "{obj}");
    assert_eq!(text(&parse(&obj), Format::Obj), obj);
}

#[test]
fn zbrush_colours_and_masks_are_read_and_come_back() {
    let mesh = parse(TETRAHEDRON.replace("f 1 3", "#MRGB ffff0000ff00ff00\n#MRGB 7f0000ffff808080\nf 1 3"));
    assert_eq!(numbers(&mesh, "color"), [255, 0, 0, 0, 255, 0, 0, 0, 255, 128, 128, 128].map(f64::from));
    assert_eq!(numbers(&mesh, "mask"), [255.0, 255.0, 127.0, 255.0]);
    assert_eq!(rewritten(&mesh), mesh);
    assert!(text(&mesh, Format::Obj).starts_with("v 0 0 0 1 0 0\n"));
}

#[test]
fn each_colour_of_an_off_keeps_its_spelling() {
    for (bytes, meaning) in [("0 200 100", [0, 200, 100]), ("255 0 0", [255, 0, 0]), ("1 0 0", [255, 0, 0])] {
        let file =
            format!("OFF\n3 3 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2 {bytes}\n3 0 1 2\n3 0 2 1 0.0 0.2 1.0\n");
        assert_eq!(text(&parse(&file), Format::Off), file);
        let colors = parse(text(&parse(&file), Format::Ply));
        assert_eq!(colors.attributes.len(), 1);
        assert_eq!(
            numbers(&colors, "color"),
            [meaning, [0; 3], [0, 51, 255]].concat().into_iter().map(f64::from).collect::<Vec<_>>()
        );
    }
}

#[test]
fn homogeneous_coordinates_are_divided_and_come_back() {
    let file = "4OFF\n3 1 0\n0 0 0 1\n2 0 0 2\n0.1 0.7 -5.3 3\n3 0 1 2\n";
    let mesh = parse(file);
    assert_eq!(
        [mesh.positions.get(1), mesh.positions.get(2)],
        [[1.0, 0.0, 0.0], [0.1 / 3.0, 0.7 / 3.0, -5.3 / 3.0]]
    );
    assert_eq!(text(&mesh, Format::Off), file);
    assert!(text(&mesh, Format::Obj).starts_with("v 0 0 0\nv 1 0 0\n"));
}

#[test]
fn the_rows_of_an_off_may_wrap_or_share_lines() {
    let plain = parse("OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2 9 8 7\n");
    for rows in [
        "0 0 0\n1 0 0\n0 1 0\n3 0 1\n2 9 8 7",
        "0 0 0 1 0 0 0 1 0\n3\n0\n1\n2 9 8 7",
        "0\n0 0\n1 0 0\n0 1 0 3 0 1 2 9 8 7",
    ] {
        assert_eq!(parse(format!("OFF\n3 1 0\n{rows}\n")), plain, "{rows}");
    }
}

#[test]
fn gzip_is_read_within_the_memory_limit() {
    let (first, second) = TETRAHEDRON.as_bytes().split_at(20);
    let file = [gzip(first), gzip(second), vec![0; 9]].concat();
    assert_eq!(parse(&file), parse(TETRAHEDRON));
    let kind = |bytes: &[u8]| meshz::read(bytes).unwrap_err().kind();
    let mut damaged = gzip(TETRAHEDRON.as_bytes());
    assert_eq!((kind(&damaged[..30]), kind(&gzip(&file))), (ErrorKind::Truncated, ErrorKind::Unsupported));
    *damaged.iter_mut().nth_back(6).unwrap() ^= 1;
    assert_eq!(kind(&damaged), ErrorKind::Damaged);

    let scratch = Scratch::new();
    scratch.write("in/a.obj.gz", &file);
    scratch.run("inspect in/a.obj.gz --memory-limit 30").fails("--memory-limit");
    scratch.run("compress -r in -o out").succeeds();
    scratch.run("decompress out/a.obj.meshz").succeeds();
    assert_eq!(scratch.load("out/a.obj").faces.len(), 4);
}

#[test]
fn every_level_of_a_colour_survives_printing_and_truncation() {
    let mut mesh = Mesh::new(vec![[0f32; 3]; 256], meshz::Faces::new());
    let levels: Vec<u8> = (0..=255).flat_map(|level| [level; 3]).collect();
    mesh.attributes.push(
        meshz::Attribute::new("color", Domain::Vertex, 3, levels.clone()).with_role(meshz::Role::Color),
    );
    let obj = text(&mesh, Format::Obj);
    for (level, line) in (0..=255).zip(obj.lines()) {
        let word = line.rsplit(' ').next().unwrap();
        let (single, double) = (word.parse::<f32>().unwrap(), word.parse::<f64>().unwrap());
        assert_eq!(
            [(single * 255.0) as u8, (f64::from(single) * 255.0) as u8, (double * 255.0) as u8],
            [level; 3]
        );
    }
    let printed = |places: usize| -> String {
        (0..=255)
            .map(|level| format!("v 0 0 0{}\n", format!(" {:.places$}", f64::from(level) / 255.0).repeat(3)))
            .collect()
    };
    for file in [obj, printed(3), printed(4), printed(6), printed(17)] {
        assert_eq!(parse(text(&parse(file), Format::Ply)).attributes[0].values, Values::U8(levels.clone()));
    }
    assert!(text(&mesh, Format::Off).ends_with("\n0 0 0 254 254 254 255\n0 0 0 255 255 255 255\n"));
}

#[test]
fn seams_in_polygons_split_vertices_unless_polygons_are_to_be_split() {
    let scratch = Scratch::new();
    scratch.write("a.obj", QUADS);
    for (options, vertices, faces, domain) in [
        ("", 8, 2, Domain::Vertex),
        ("--triangulate", 6, 4, Domain::Corner),
        ("--triangulate --split-vertices", 8, 4, Domain::Vertex),
    ] {
        let run = scratch.run(&format!("convert a.obj -fo a.ply {options}")).succeeds();
        assert_eq!(run.stderr.contains("--triangulate"), options.is_empty(), "{}", run.stderr);
        let mesh = scratch.load("a.ply");
        assert_eq!(
            (mesh.positions.len(), mesh.faces.len(), mesh.attributes[0].domain),
            (vertices, faces, domain)
        );
    }
    scratch.run("convert a.obj -o a.off").succeeds().says("--split-vertices");
    scratch.run("convert a.obj -o b.obj --triangulate --split-vertices").succeeds();
    assert!(scratch.read("b.obj").ends_with(b"usemtl b\nf 7/7 5/5 6/6\nf 7/7 6/6 8/8\n"));
    scratch.run("convert a.obj -o a.meshz --float").fails("leave out");
}

#[test]
fn faces_without_texture_coordinates_get_no_empty_list() {
    let obj = "v 0 0 0\nv 1 0 0\nv 1 1 0\nvt 0.5 1\nf 1/1 2/1 3/1\nf 1 3 2\n";
    assert!(text(&parse(obj), Format::Ply).ends_with("3 0 2 1 6 0 0 0 0 0 0\n"));
}

#[test]
fn float_gives_the_types_that_every_program_reads() {
    let scratch = Scratch::new();
    scratch.write("a.obj", "v 0.123456789 0 0 0.123456 0 1\nvn 0.123456789 0 1\n");
    let types = |name| {
        scratch.load(name).attributes.iter().map(|found| found.values.value_type()).collect::<Vec<_>>()
    };
    scratch.run("convert a.obj -o a.ply").succeeds().says("--float");
    assert_eq!(
        (scratch.load("a.ply").positions.get(0)[0], types("a.ply")),
        (0.123456789, vec![ValueType::F32; 2])
    );
    for source in ["a.obj", "a.ply"] {
        scratch.run(&format!("convert {source} -fo b.ply --float")).succeeds().says("move by up to");
        assert_eq!(scratch.load("b.ply").positions, vec![[0.123_456_79f32, 0.0, 0.0]].into());
        assert_eq!(types("b.ply"), [ValueType::U8, ValueType::F32]);
    }
}

#[test]
fn a_binary_stl_says_how_far_vertices_move_and_that_they_merge() {
    let mesh = parse("v 0 5000000.1 0\nv 0 5000000.2 0\nv 1 5000000.1 0\nf 1 2 3\n");
    let message = to_bytes(&mesh, Format::Stl, Encoding::LittleEndian).1[0].to_string();
    assert!(message.contains("up to 0.2 (20% of the diagonal), and two of them merge"), "{message}");
}

#[test]
fn textures_follow_between_obj_and_ply() {
    let scratch = Scratch::new();
    scratch.write("a.obj", format!("mtllib art/a.mtl\n{QUADS}"));
    scratch.write("art/a.mtl", "newmtl a\nmap_Kd one.png\nnewmtl b\nmap_Kd -s 1 1 1 deep\\two too.png\n");
    ["art/one.png", "art/deep/two too.png"].iter().for_each(|name| scratch.write(name, "\0"));
    scratch.run("convert a.obj -o b.ply").succeeds().says("polygons are split");
    assert_eq!(scratch.load("b.ply").referenced_files(), ["art/one.png", "art/deep/two too.png"]);
    assert_eq!(numbers(&scratch.load("b.ply"), "texnumber"), [0.0, 0.0, 1.0, 1.0]);

    scratch.write("c.mtl", "mine");
    scratch.run("convert b.ply -o c.obj").fails("c.mtl: already exists");
    assert_eq!(scratch.run("convert b.ply -o d.obj").succeeds().stderr, "");
    let found = scratch.run("inspect d.obj --json").json();
    assert_eq!(
        found["referenced_files"],
        serde_json::json!(["d.mtl", "art/one.png", "art/deep/two too.png"])
    );
    assert_eq!(
        (found["missing_files"].as_array().unwrap().len(), scratch.load("d.obj").materials().len()),
        (0, 2)
    );

    scratch.write("far/art/a.mtl", "another library");
    for command in
        ["convert a.obj -o far/a.obj", "convert a.obj -o far/a.ply", "simplify d.obj --ratio 1 -o far/d.obj"]
    {
        scratch.run(command).succeeds().says("do not work from there");
    }
}

#[test]
fn warnings_are_few_and_short() {
    let scratch = Scratch::new();
    let properties: Vec<String> = (0..60).map(|number| format!("float f_rest_{number}")).collect();
    scratch.write("splat.ply", ply("", &properties, &"1 ".repeat(60)));
    let run = scratch.run("convert splat.ply -o a.obj").succeeds().says("and 57 more");
    assert!(run.stderr.len() < 160, "{}", run.stderr);

    scratch.write("curve.obj", format!("{TETRAHEDRON}# 4 faces\ncstype bezier\n"));
    for command in ["inspect curve.obj", "validate curve.obj", "compare curve.obj curve.obj"] {
        assert_eq!(scratch.run(command).succeeds().stderr, "");
    }
    assert!(scratch.run("inspect curve.obj").text().contains("free-form"));
    scratch.run("convert curve.obj -o a.stl").succeeds().says("free-form");
    assert_eq!(scratch.run("convert a.stl -o a.ply").succeeds().stderr, "");
}
