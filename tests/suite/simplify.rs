//! `meshz simplify` and `meshz compare`.

use meshz::{Mesh, Method, SimplifyOptions, Target, ValidateOptions};

use crate::shapes;
use crate::support::{Scratch, corpus};

fn with_torus() -> Scratch {
    let scratch = Scratch::new();
    scratch.save("torus.ply", &shapes::torus(30, 20));
    scratch
}

#[test]
fn the_report_agrees_with_the_file_and_with_compare() {
    let scratch = with_torus();
    for name in ["small.obj", "small.stl", "small.meshz"] {
        let report =
            scratch.run(&format!("simplify torus.ply -o {name} --ratio 0.25 --json")).succeeds().json();
        assert_eq!((&report["triangles"], &report["vertices"]), (&300.into(), &150.into()));
        let found = scratch.run(&format!("compare torus.ply {name} --json")).succeeds().json();
        let share = report["error"].as_f64().unwrap() / found["max"].as_f64().unwrap();
        assert!((1.0..1.15).contains(&share) && found["same_topology"] == true, "{report} {found}");
    }
    scratch.run("compare torus.ply small.obj --png heat.png").succeeds();
    assert!(scratch.read("heat.png").starts_with(b"\x89PNG"));
}

#[test]
fn a_chain_is_written_coarsest_first() {
    let scratch = with_torus();
    let report = scratch.run("simplify torus.ply -o t.off --triangles 400 --lods 3 --json").succeeds().json();
    for (level, triangles) in [100, 200, 400].into_iter().enumerate() {
        let name = format!("t.lod{level}.off");
        assert_eq!(report["lods"][level]["path"], name);
        assert_eq!(scratch.load(&name).faces.len(), triangles);
    }
    scratch.run("simplify torus.ply -o t.off --lods 3").fails("t.lod0.off");
    scratch.run("simplify torus.ply -o - --lods 3").fails("a file for each level");
}

#[test]
fn a_missed_budget_writes_the_best_and_says_why() {
    let scratch = with_torus();
    scratch.run("simplify torus.ply -o tiny.ply --triangles 4").exits(1).says("--method cluster");
    assert!((14..100).contains(&scratch.load("tiny.ply").faces.len()));
}

#[test]
fn a_pipe_holds_only_the_mesh() {
    let scratch = with_torus();
    let run = scratch.pipe("simplify - --grid 6 --format off", scratch.read("torus.ply")).succeeds();
    assert!(!meshz::read(run.text().as_bytes()).unwrap().mesh.faces.is_empty());
    run.says("grid 6");
}

#[test]
fn thin_parts_are_written_as_lines() {
    let scratch = Scratch::new();
    scratch.write("needle.obj", "v 0 0 0\nv 9 0 0\nv 9 0.1 0\nf 1 2 3\n");
    for name in ["thin.obj", "thin.ply"] {
        scratch.run(&format!("simplify needle.obj -o {name} --grid 3 --keep-thin")).succeeds();
        assert_eq!(scratch.load(name).elements[0].count, 1);
    }
    scratch.run("simplify needle.obj -o thin.stl --grid 3").fails("no triangle is left");
}

#[test]
fn options_that_do_not_fit_are_refused() {
    let scratch = with_torus();
    scratch.run("simplify torus.ply -o a.ply --ratio 1.5").fails("above 0 and up to 1");
    scratch.run("simplify torus.ply -o a.ply --ratio 0.5 --triangles 9").fails("cannot be used with");
    scratch.run("simplify torus.ply -o a.ply --keep-thin").fails("needs --method cluster");
    assert_eq!(scratch.files(), ["torus.ply"]);
}

#[test]
#[ignore = "needs MESHZ_CORPUS"]
fn collapse_keeps_the_topology_of_real_meshes() {
    let corpus = corpus();
    let topology = |mesh: &Mesh| {
        let found = meshz::validate(mesh, &ValidateOptions::default()).unwrap();
        (found.components.len(), found.boundary_loops, found.genus, found.closed)
    };
    for name in [
        "art/spider.obj",
        "art/suzanne.obj",
        "cad/featuretype.stl",
        "topo/teapot.obj",
        "topo/truck.obj",
        "topo/beetle.obj",
    ] {
        let mesh = meshz::read_file(corpus.join(name)).unwrap().mesh;
        let mut options = SimplifyOptions::default();
        (options.method, options.target, options.measure_error) =
            (Method::Collapse, Target::Ratio(0.01), false);
        assert_eq!(topology(&meshz::simplify(&mesh, &options).unwrap().mesh), topology(&mesh), "{name}");
    }
}
