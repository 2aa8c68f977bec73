//! `meshz validate`, and the picture of `meshz inspect`.

use serde_json::json;

use crate::shapes;
use crate::support::{Scratch, TETRAHEDRON, corpus, geometry};

/// With [`TETRAHEDRON`], a second one on the edge from vertex 1 to vertex 4.
const NEIGHBOUR: &str = "v -1 0 0\nv 0 -2 0\nf 1 6 5\nf 1 5 4\nf 5 6 4\nf 1 4 6\n";

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("one.obj", TETRAHEDRON);
    scratch.write("two.obj", [TETRAHEDRON, NEIGHBOUR].concat());
    scratch
}

#[test]
fn the_requirement_sets_the_exit_code() {
    let scratch = scratch();
    scratch.write("flipped.obj", TETRAHEDRON.replace("f 1 3 2", "f 1 2 3"));
    scratch.write("pierced.obj", format!("{TETRAHEDRON}v -1 .2 .2\nv 2 .2 .2\nv 2 .2 1\nf 5 6 7\n"));
    scratch.save("torus.ply", &shapes::torus(9, 7));
    let requirements = ["manifold", "oriented", "closed", "stm", "no-intersections", "oriented,closed"];
    for (file, codes) in [
        ("one.obj", [0, 0, 0, 0, 0, 0]),
        ("two.obj", [1, 1, 1, 1, 0, 1]),
        ("flipped.obj", [0, 1, 0, 0, 0, 1]),
        ("pierced.obj", [0, 0, 1, 1, 1, 1]),
        ("torus.ply", [0, 0, 0, 1, 0, 0]),
    ] {
        scratch.run(&format!("validate {file}")).exits(codes[0]);
        for (requirement, code) in requirements.into_iter().zip(codes) {
            scratch.run(&format!("validate {file} --require {requirement}")).exits(code);
        }
    }
}

#[test]
fn places_are_numbered_as_in_the_file() {
    let scratch = scratch();
    let run = scratch.run("validate two.obj").says("two.obj is not a manifold");
    assert!(run.text().contains("1 non-manifold edge\n") && run.text().contains("edge 1-4 at (0, 0, 0)"));
    let found = scratch.run("validate two.obj --json").json();
    assert_eq!((&found["genus"], &found["self_intersections"]), (&json!(null), &json!(null)));
    assert_eq!(found["problems"][0]["examples"], json!([[1, 4]]));
    scratch.save("two.off", &scratch.load("two.obj"));
    assert_eq!(scratch.run("validate two.off --json").json()["problems"][0]["examples"], json!([[0, 3]]));
    scratch.save("two.stl", &scratch.load("two.obj"));
    assert!(scratch.run("validate two.stl").text().contains("edge from (0, 0, 0) to (0, 0, 4)"));
}

#[test]
fn welding_closes_seams_and_keeps_the_numbers_of_the_file() {
    let scratch = scratch();
    scratch.write("seam.obj", TETRAHEDRON.replace("f 1 4 3", "v 0 0 0\nv 9 9 9\nf 5 4 3"));
    let found = scratch.run("validate seam.obj --json").json();
    assert_eq!((&found["closed"], &found["coincident_vertices"]), (&json!(false), &json!(1)));
    let found = scratch.run("validate seam.obj --weld --json --require stm").succeeds().json();
    assert_eq!(found["problems"][0]["examples"], json!([6]));
}

#[test]
fn the_split_is_written_in_any_format() {
    let scratch = scratch();
    for out in ["out.obj", "out.ply", "out.meshz"] {
        let run =
            scratch.run(&format!("validate two.obj --split -o {out} --json --require closed")).succeeds();
        assert_eq!(run.json()["split"], json!({"added_vertices": 2, "added_by_cutting": 2}));
        scratch.run(&format!("validate {out} --require closed,oriented")).succeeds();
    }
    assert_eq!(geometry(&scratch.load("out.obj")), geometry(&scratch.load("two.obj")));
    scratch.run("validate two.obj --split -o out.stl").succeeds();
    scratch.run("validate out.stl --require solid").succeeds();
    let piped =
        scratch.pipe("validate - --split", scratch.read("two.obj")).succeeds().says("added 2 vertices");
    assert_eq!(piped.stdout, scratch.read("out.obj"));
}

#[test]
fn outputs_that_clash_are_refused_before_any_work() {
    let scratch = scratch();
    scratch.run("validate two.obj --split").fails("name the output with -o");
    scratch.run("validate two.obj -o out.obj").fails("--split");
    scratch.run("validate two.obj --split -o - --json").fails("only one of");
    scratch.run("validate two.obj --split -o a --png ./a").fails("the same file");
    scratch.run("validate two.obj --png one.obj").fails("--force");
    assert_eq!(scratch.files(), ["one.obj", "two.obj"]);
}

#[test]
fn a_damaged_meshz_is_an_error() {
    let scratch = scratch();
    scratch.run("compress one.obj").succeeds();
    let mut bytes = scratch.read("one.obj.meshz");
    scratch.pipe("validate - --require stm", bytes.clone()).succeeds();
    *bytes.last_mut().unwrap() ^= 1;
    scratch.pipe("validate -", bytes).exits(2);
}

#[test]
fn pictures_are_written_beside_the_reports() {
    let scratch = scratch();
    scratch.run("validate two.obj --png problems.png").exits(1);
    assert_eq!(scratch.run("inspect two.obj --json --png view.png").succeeds().json()["triangles"], 8);
    for picture in ["problems.png", "view.png"] {
        assert!(scratch.read(picture).starts_with(b"\x89PNG"));
    }
}

/// The index counts polygons as fans, and three vertices for each facet of an STL.
#[test]
#[ignore = "needs MESHZ_CORPUS"]
fn the_census_equals_the_index_of_the_corpus_and_every_split_is_a_manifold() {
    use meshz::ProblemKind::*;
    let corpus = corpus();
    let index = std::fs::read_to_string(corpus.join("index.tsv")).unwrap();
    let census = |mesh: &meshz::Mesh| meshz::validate(mesh, &meshz::ValidateOptions::default()).unwrap();
    let rows = index.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>());
    for row in rows.filter(|row| !row[1].is_empty()) {
        let mesh = meshz::read_file(corpus.join(row[0])).unwrap().mesh;
        let found = census(&shapes::fanned(&mesh));
        let vertices = if row[0].ends_with(".stl") { 3 * found.triangles } else { found.vertices };
        let counts = |kinds: [_; 3]| kinds.map(|kind| found.count(kind).to_string()).join(" ");
        let ours = format!(
            "{vertices} {} {} {} {} {} {} {}",
            found.triangles,
            found.components.len(),
            counts([BoundaryEdges, NonmanifoldEdges, NonmanifoldVertices]),
            found.boundary_loops,
            found.genus.map(|genus| genus.to_string()).unwrap_or_default(),
            found.orientable,
            counts([DegenerateFaces, DuplicateFaces, UnreferencedVertices]),
        );
        assert_eq!(ours, [&row[1..3], &row[4..14]].concat().join(" ").to_lowercase(), "{}", row[0]);
        if !found.manifold {
            let split = meshz::split_nonmanifold(&mesh).unwrap();
            let corners = |mesh: &meshz::Mesh| -> Vec<[f64; 3]> {
                mesh.faces.indices().iter().map(|&vertex| mesh.positions.get(vertex as usize)).collect()
            };
            assert!(census(&split.mesh).manifold && corners(&split.mesh) == corners(&mesh), "{}", row[0]);
            assert!(split.added_vertices <= split.added_by_cutting);
            println!("{}\t{}\t{}", row[0], split.added_vertices, split.added_by_cutting);
        }
    }
}

#[test]
fn the_strip_tree_of_a_mesh_without_holes_or_handles_is_checked() {
    let scratch = Scratch::new();
    scratch.save("ball.ply", &shapes::sphere(2));
    scratch.save("torus.ply", &shapes::torus(9, 7));
    scratch.run("compress ball.ply torus.ply --codec strip-tree").succeeds();
    let nodes =
        |file| scratch.run(&format!("validate {file} --json")).succeeds().json()["strip_tree_nodes"].clone();
    assert_eq!(nodes("ball.ply.meshz"), json!(shapes::sphere(2).positions.len() - 2));
    assert_eq!([nodes("torus.ply.meshz"), nodes("ball.ply")], [json!(null), json!(null)]);
    assert!(scratch.run("validate ball.ply.meshz").succeeds().text().contains("valid by Proposition 6"));
}
