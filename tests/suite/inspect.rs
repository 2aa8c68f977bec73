//! `meshz inspect`.

use serde_json::json;

use crate::shapes;
use crate::support::{Scratch, TETRAHEDRON};

const SHED: &str = "mtllib garden shed.mtl\nmtllib absent.mtl\nv 0 0 0\nv 1 0 0\nv 1 2 0\nv 0 2 4\nvt 0 0\n\
    usemtl wall\nf 1/1 2/1 3/1 4/1\nusemtl roof\nf 1/1 4/1 3/1\n";

#[test]
fn a_mesh_and_its_meshz_tell_the_same() {
    let scratch = Scratch::new();
    scratch.write("x/a.obj", SHED);
    scratch
        .write("x/garden shed.mtl", "newmtl wall\nKd 0.5\nmap_Kd maps\\wall.png\nbump -bm 2 old wall.png\n");
    scratch.write("x/maps/wall.png", "");
    scratch.run("compress x/a.obj --lossless --keep-order").succeeds();
    for (name, format) in [("x/a.obj", "obj"), ("x/a.obj.meshz", "meshz")] {
        let found = scratch.run(&format!("inspect {name} --json")).succeeds().json();
        let expected = json!({
            "format": format,
            "vertices": 4,
            "faces": 2,
            "triangles": 3,
            "bounds": { "min": [0.0, 0.0, 0.0], "max": [1.0, 2.0, 4.0] },
            "materials": ["wall", "roof"],
            "referenced_files": ["garden shed.mtl", "maps\\wall.png", "old wall.png", "absent.mtl"],
            "missing_files": ["old wall.png", "absent.mtl"],
        });
        expected
            .as_object()
            .unwrap()
            .iter()
            .for_each(|(key, value)| assert_eq!(&found[key], value, "{name}: {key}"));
        let texcoord = json!({ "name": "texcoord", "domain": "corner", "type": "float32", "width": 2 });
        assert!(found["attributes"].as_array().unwrap().contains(&texcoord), "{found}");

        let run = scratch.run(&format!("inspect {name}")).succeeds();
        assert!(
            ["roof\n", "shed.mtl\n", "absent.mtl (missing)\n"].iter().all(|line| run.text().contains(line)),
            "{}",
            run.text()
        );
        assert!(
            scratch.pipe("inspect - --json", scratch.read(name)).succeeds().json()["missing_files"].is_null()
        );
    }
}

#[test]
fn a_meshz_tells_how_it_was_made_and_where_its_bytes_go() {
    let (scratch, mesh) = (Scratch::new(), shapes::torus(24, 12));
    scratch.save("a.ply", &mesh);
    scratch.run("compress a.ply --level fast --bits 10").succeeds();
    let found = scratch.run("inspect a.ply.meshz --json --symbols").succeeds().json();
    let length = scratch.read("a.ply.meshz").len() as u64;
    assert_eq!(
        ["format_version", "codec", "level", "bits", "chunks", "original_format"]
            .map(|key| found[key].clone()),
        [json!(1), json!("cut-border"), json!("fast"), json!(10), json!(1), json!("ply")]
    );
    let step = found["step"].as_f64().unwrap();
    assert!((step * 1023.0 / mesh.positions.bounds().longest_side() - 1.0).abs() < 1e-3);
    assert!((0.1 * step..step).contains(&found["max_error"].as_f64().unwrap()));
    assert!(found["max_cut_border"].as_u64() > Some(3) && found["max_parts"].as_u64() > Some(0));
    assert_eq!(found["lods"], json!([{ "vertices": 288, "triangles": 576, "end_byte": length }]));

    let parts = ["header", "connectivity", "positions", "attributes", "other"];
    assert_eq!(parts.iter().map(|part| found["bytes"][part].as_u64().unwrap()).sum::<u64>(), length);
    assert_eq!(found["bytes"]["total"], length);
    let symbols: u64 =
        found["symbols"].as_object().unwrap().values().map(|count| count.as_u64().unwrap()).sum();
    assert!(symbols >= 575, "one for each triangle but the first: {symbols}");
    scratch.run("inspect a.ply --symbols").fails("only a .meshz");
}

#[test]
fn only_the_header_is_read_but_a_wrong_length_is_reported() {
    let scratch = Scratch::new();
    let mut packed = scratch.pipe("compress -", TETRAHEDRON).succeeds().stdout;
    let header = scratch.pipe("inspect - --json", packed.clone()).json()["bytes"]["header"].as_u64().unwrap();
    packed[header as usize..].fill(0xff);
    scratch.write("a.meshz", &packed);
    assert_eq!(scratch.run("inspect a.meshz --json").succeeds().json()["triangles"], 4);

    for (length, cause) in [(packed.len() - 1, "cut short"), (packed.len() + 5, "its data ends after")] {
        packed.resize(length, 0);
        scratch.write("a.meshz", &packed);
        scratch.run("inspect a.meshz").fails(cause);
        scratch.pipe("inspect -", packed.clone()).fails(cause);
    }
}

#[test]
fn names_in_a_file_stay_text() {
    let (scratch, name) = (Scratch::new(), "a\x1b[2J\u{9b}\u{202e}\"\nb");
    let mut mesh = shapes::sphere(0);
    let values = vec![0u8; mesh.positions.len()];
    mesh.attributes.push(meshz::Attribute::new(name, meshz::Domain::Vertex, 1, values));
    scratch.write("a.meshz", meshz::compress(&mesh, &Default::default()).unwrap().bytes);
    let (table, json) = (scratch.run("inspect a.meshz").succeeds(), scratch.run("inspect a.meshz --json"));
    assert!(table.text().contains(r#"a\u{1b}[2J\u{9b}\u{202e}"\nb: 1 x uint8"#), "{}", table.text());
    assert!(json.text().is_ascii());
    assert_eq!(json.json()["attributes"][0]["name"], name);
}
